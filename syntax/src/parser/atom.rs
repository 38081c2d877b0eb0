//! The grammar of atomic formulas.

use super::cursor::Cursor;
use super::lookahead::Ahead;
use super::quantifier::meant_quantifier;
use super::term::{TERM_HELP, arguments, term};
use crate::ast::{Applied, Builtin, Card, Compound, ExprKind, Infix, Term};
use crate::lexer::syntax_error;
use crate::token::Kind;
use crate::{Code, Comparison, Diagnostic, FileId, MAX_DISTINCT, Operator};

/// An atom, or `None` if none starts here.
pub(super) fn atom(cursor: &mut Cursor) -> Option<ExprKind> {
    match (cursor.kind(0), cursor.kind(1)) {
        (Kind::Bool(value), _) => {
            cursor.bump();
            Some(ExprKind::Bool(value))
        }
        (Kind::Builtin(name), Kind::OpenParen) => builtin(cursor, name),
        (Kind::Card, Kind::OpenParen) => comparison(cursor).map(|it| card(cursor, it)),
        (first, Kind::OpenParen) if first.is_name_like() => {
            Some(ExprKind::Apply(cursor.name()?, arguments(cursor)?))
        }
        (Kind::OpenParen, _) if !Ahead::of(cursor).is_term_in_parentheses() => None,
        _ if meant_quantifier(cursor).is_some() => None,
        _ => comparison(cursor),
    }
}

fn builtin(cursor: &mut Cursor, builtin: Builtin) -> Option<ExprKind> {
    let name = cursor.bump();
    let args = arguments(cursor)?;
    if builtin == Builtin::Distinct && args.len() > MAX_DISTINCT {
        let message = format!(
            "`distinct` takes at most {MAX_DISTINCT} arguments, but this has {}",
            args.len()
        );
        let error = Diagnostic::error(Code::Limit, FileId::ROOT, name, message);
        cursor.slip(
            error.with_help("to ask for many different elements, count them: `exists>=300 x. φ`"),
        );
    }
    Some(ExprKind::Builtin(builtin, args))
}

/// Gives `card(X) <= 3` and `card(X) % 2 = 1` their own node.
fn card(cursor: &mut Cursor, general: ExprKind) -> ExprKind {
    let text = cursor.source();
    let literal = |term: &Term| text[term.span().range()].parse().ok();
    let parts = || {
        let (left, comparison, right) = match &general {
            ExprKind::Infix(parts) => match &**parts {
                (left, Infix::Equal, right) => (left, Comparison::Equal, right),
                (left, Infix::NotEqual, right) => (left, Comparison::NotEqual, right),
                _ => return None,
            },
            ExprKind::Order(left, links) if links.len() == 1 => {
                (&**left, Comparison::Inequality(links[0].0), &links[0].2)
            }
            _ => return None,
        };
        let (size, modulus) = match left.compound()? {
            Compound::Operation(size, rest) => match &rest[..] {
                [(Operator::Remainder, modulus)] => (size, Some(literal(modulus)?)),
                _ => return None,
            },
            _ => (left, None),
        };
        let Compound::Size(args) = size.compound()? else {
            return None;
        };
        Some((args.clone(), modulus, comparison, literal(right)?))
    };
    match parts() {
        Some((args, modulus, comparison, value)) => ExprKind::Card(Box::new(Card {
            args,
            modulus,
            comparison,
            value,
            general,
        })),
        None => general,
    }
}

/// An atom that starts with a term, or a name alone.
fn comparison(cursor: &mut Cursor) -> Option<ExprKind> {
    let left = term(cursor)?;
    let operand = |cursor: &mut Cursor| {
        let operand = term(cursor);
        if operand.is_none() {
            cursor.expected("a term", TERM_HELP);
        }
        operand
    };
    let atom = if let Some(sign) = infix(cursor) {
        match operand(cursor) {
            Some(right) => ExprKind::Infix(Box::new((left, sign, right))),
            None => ExprKind::Error(vec![left]),
        }
    } else {
        let mut links = Vec::new();
        let mut complete = true;
        while let Kind::Compare(Comparison::Inequality(sign)) = cursor.kind(0) {
            let span = cursor.bump();
            match operand(cursor) {
                Some(right) => links.push((sign, span, right)),
                None => complete = false,
            }
        }
        match (links.is_empty(), complete) {
            (false, _) => ExprKind::Order(Box::new(left), links),
            (true, true) => return Some(alone(cursor, left)),
            (true, false) => ExprKind::Error(vec![left]),
        }
    };
    if cursor.kind(0).is_infix() {
        let error = syntax_error(
            cursor.token(0).span,
            "only `<`, `<=`, `>` and `>=` form chains",
        );
        cursor.lose(error.with_help("join two atoms with `&`, as in `x = y & y = z`"));
    }
    Some(atom)
}

/// An atom whose first term is compared with nothing.
fn alone(cursor: &mut Cursor, head: Term) -> ExprKind {
    let closure = match cursor.kind(0) {
        Kind::Closure { reflexive } => Some(reflexive),
        _ => None,
    };
    if closure.is_some() {
        cursor.bump();
    }
    let is_number = match head.bare().compound() {
        Some(Compound::Operation(_, rest)) => !rest[0].0.is_on_sets(),
        Some(Compound::Size(_)) => true,
        _ => false,
    };
    if !is_number && let Some(args) = arguments(cursor) {
        return ExprKind::Applied(Box::new(Applied {
            head,
            closure,
            args,
        }));
    } else if let Term::Name(name) = head {
        return ExprKind::Apply(name, Vec::new());
    }
    let help = match is_number {
        true => "a number is not a formula; write `|X| <= 3` or `|X| % 2 = 1`",
        false => "an element or a set is not a formula; write `x = 0` or `x in {0, 1}`",
    };
    cursor.expected("a comparison", help);
    ExprKind::Error(vec![head])
}

pub(super) fn infix(cursor: &mut Cursor) -> Option<Infix> {
    let sign = match cursor.kind(0) {
        Kind::EQUAL => Infix::Equal,
        Kind::NOT_EQUAL => Infix::NotEqual,
        Kind::In => Infix::In,
        Kind::NotIn => Infix::NotIn,
        Kind::Subset => Infix::Subset,
        Kind::ProperSubset => Infix::ProperSubset,
        Kind::Not if cursor.kind(1) == Kind::In => {
            let span = cursor.bump().to(cursor.token(0).span);
            cursor.slip(
                syntax_error(span, "the opposite of `in` is `notin`")
                    .with_replacement(span, "notin"),
            );
            Infix::NotIn
        }
        _ => return None,
    };
    cursor.bump();
    Some(sign)
}
