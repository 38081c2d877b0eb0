//! Recognises atoms in other notations, such as `x ~ y`, `(x, y) in E` and `|X| ≡ 0 (mod 2)`.

use std::ops::Range;

use super::view::{View, before};
use crate::token::Kind;
use crate::{Diagnostic, Edit, Span};

pub(super) fn recognise(view: &View, at: usize) -> Option<Diagnostic> {
    let recognisers = [
        infix_relation,
        tuple_in_relation,
        congruence,
        remainder,
        closure,
        member_of_range,
        chain,
        square_brackets,
        unwritable_letter,
    ];
    recognisers.iter().find_map(|recognise| recognise(view, at))
}

/// The elements of `x ~ y ~ z`, if one starts an atom at `at` and the same sign follows each but the last.
fn operands(view: &View, at: usize) -> Option<Vec<Range<usize>>> {
    let is_operand = |at| view.is_element(at) || view.is_set(at) && view.kind(at) == Kind::Name;
    if !is_operand(at) || !view.may_start_atom(at) {
        return None;
    }
    let mut end = view.after_primary(at);
    let (sign, mut operands) = (view.text(end), Vec::new());
    operands.push(at..end);
    while view.text(end) == sign && is_operand(end + 1) {
        let start = end + 1;
        end = view.after_primary(start);
        operands.push(start..end);
    }
    let goes_on = view.kind(end).is_infix() || view.is_operator(end) && view.text(end) != "%";
    (operands.len() > 1 && !goes_on).then_some(operands)
}

/// The conjunction of `atom` for each two neighbours.
fn links(view: &View, operands: &[Range<usize>], atom: impl Fn(&str, &str) -> String) -> String {
    let text = |run: &Range<usize>| view.text_of(run.clone());
    let pairs = operands.windows(2);
    let atoms: Vec<_> = pairs.map(|it| atom(text(&it[0]), text(&it[1]))).collect();
    match &atoms[..] {
        [only] => only.clone(),
        _ => format!("({})", atoms.join(" & ")),
    }
}

/// `x ~ y`, `x -- y` or `x E y`.
fn infix_relation(view: &View, at: usize) -> Option<Diagnostic> {
    let operands = operands(view, at)?;
    let (sign, run) = (operands[0].end, at..operands.last()?.end);
    let written = view.text(sign);
    if !operands.iter().all(|it| view.is_element(it.start)) {
        return None;
    }
    let atoms = |relation: &str| links(view, &operands, |x, y| format!("{relation}({x}, {y})"));
    let is_relation =
        view.kind(sign) == Kind::Name && (view.is_capital(sign) || view.declarations.has(written));
    let has_number = operands
        .iter()
        .any(|it| view.kind(it.start) == Kind::Number);
    let adjacency = format!("adjacency is written with `E`, not `{written}`");
    Some(match written {
        _ if is_relation => {
            view.rewriting(run, "a relation stands before its arguments", &atoms(written))
        }
        "~" | "∼" => view.rewriting(run, adjacency, &atoms("E")).with_help(format!(
            "write `{}`; if `{written}` stands for another relation, such as an equivalence, write its name in the place of `E`",
            atoms("E")
        )),
        "–" | "—" if has_number => return None,
        "--" | "–" | "—" | "adj" | "adjacent" => view.rewriting(run, adjacency, &atoms("E")),
        "≁" => view.rewriting(run, adjacency, &atoms("!E")),
        "!" => {
            let unequal = links(view, &operands, |x, y| format!("{x} != {y}"));
            let message = "`!` negates a formula, and cannot stand between two elements";
            let help = format!("write `{unequal}` if they differ, or `{}` if they are adjacent", atoms("E"));
            (view.rewriting(run.clone(), message, &unequal).with_help(help))
                .with_fix(format!("Write `{}`", atoms("E")), vec![view.edit(run, &atoms("E"))])
        }
        _ => return None,
    })
}

/// The atom for the `(x, y) in R` at `at`, and the position after it.
pub(super) fn tuple_as_atom(view: &View, at: usize) -> Option<(String, usize)> {
    let members = view.members(at).filter(|it| it.len() > 1)?;
    let sign = view.after_primary(at);
    let negation = match view.kind(sign) {
        Kind::In => "",
        Kind::NotIn => "!",
        _ => return None,
    };
    let mut end = view.after_term(sign + 1);
    let relation = match view.after_primary(sign + 1) == end {
        true => view.text_of(sign + 1..end).to_owned(),
        false => format!("({})", view.text_of(sign + 1..end)),
    };
    if relation == "E" && view.is_application(sign + 1) && view.is_capital(sign + 3) {
        end = view.after_primary(end);
    }
    let members: Vec<_> = members.into_iter().map(|it| view.text_of(it)).collect();
    let atom = format!("{negation}{relation}({})", members.join(", "));
    (view.kind(at) == Kind::OpenParen && end > sign + 1).then_some((atom, end))
}

fn tuple_in_relation(view: &View, at: usize) -> Option<Diagnostic> {
    if view.is_application(before(at)) || !view.may_start_atom(at) {
        return None;
    }
    let (atom, end) = tuple_as_atom(view, at)?;
    Some(view.rewriting(at..end, "a tuple is not a term", &atom))
}

/// The text of a number, in parentheses if it has an operator.
fn factor(view: &View, run: Range<usize>) -> String {
    match view.level(run.clone()).any(|at| view.is_operator(at)) {
        true => format!("({})", view.text_of(run)),
        false => view.text_of(run).to_owned(),
    }
}

const REMAINDER: &str = "a remainder is written with `%`, not `mod`";

/// `|X| ≡ 1 (mod 2)`, at its sign.
fn congruence(view: &View, at: usize) -> Option<Diagnostic> {
    let sign = match view.text(at) {
        "≡" | "=" | "==" => "=",
        "≢" | "≠" | "!=" => "!=",
        _ => return None,
    };
    let after = view.after_term(at + 1);
    let has_parentheses = view.kind(after) == Kind::OpenParen;
    let word = after + usize::from(has_parentheses);
    let start = view.term_before(at).filter(|_| view.text(word) == "mod")?;
    let last = view.after_term(word + 1);
    let end = last + usize::from(has_parentheses);
    let (value, modulus) = (factor(view, at + 1..after), factor(view, word + 1..last));
    let remainder = match (value.parse::<u64>(), modulus.parse::<u64>()) {
        (Ok(value), Ok(modulus)) => value.checked_rem(modulus)?.to_string(),
        _ if value == "0" => value,
        _ if view.text_of(at + 1..after).contains(['|', '(']) => {
            let left = view.text_of(start..at);
            let text = format!("({left} - {value}) % {modulus} {sign} 0");
            return Some(view.rewriting(start..end, REMAINDER, &text));
        }
        _ => format!("{value} % {modulus}"),
    };
    let text = format!("{} % {modulus} {sign} {remainder}", factor(view, start..at));
    Some(view.rewriting(start..end, REMAINDER, &text))
}

/// `|X| mod 2`, at its `mod`.
fn remainder(view: &View, at: usize) -> Option<Diagnostic> {
    let is_operator =
        view.text(at) == "mod" && !view.is_binder(before(at)) && !view.is_variable(at);
    let start = view.term_before(at).filter(|_| is_operator)?;
    let end = view.after_primary(at + 1);
    let rewritten = |left: &str| format!("{left} % {}", view.text_of(at + 1..end));
    let (whole, last) = (factor(view, start..at), view.text_of(start..at));
    let finding = view.rewriting(start..end, REMAINDER, &rewritten(&whole));
    if !view.kind(at + 1).starts_term() {
        return None;
    } else if whole == last {
        return Some(finding);
    }
    // In `|X| + 1 mod 2` the sum or its last part may be meant.
    let other = rewritten(last);
    Some(finding.with_fix(
        format!("Write `{other}`"),
        vec![view.edit(start..end, &other)],
    ))
}

/// `E * (x, y)` or `E*(x)`.
fn closure(view: &View, at: usize) -> Option<Diagnostic> {
    let sign = view.after_primary(at);
    let is_closure = view.kind(at) == Kind::Name
        && !view.is_number(at)
        && matches!(view.kind(sign), Kind::Star | Kind::Plus)
        && view.kind(sign + 1) == Kind::OpenParen;
    let args = view.members(sign + 1).filter(|_| is_closure)?;
    let end = view.after_primary(sign + 1);
    if !view.may_start_atom(at) || view.kind(end).is_infix() || view.is_operator(end) {
        return None;
    }
    let head = format!("{}{}", view.text_of(at..sign), view.text(sign));
    if args.len() > 1 {
        let text = format!("{head}{}", view.text_of(sign + 1..end));
        return Some(view.rewriting(at..end, "a closure is written without spaces", &text));
    }
    let message = format!(
        "the closure `{head}` takes two elements, but has {} here",
        args.len()
    );
    let help = format!(
        "`{head}(x, y)` says that y can be reached from x; the set of all such y is `{{y | {head}(x, y)}}`"
    );
    Some(view.finding(at..end, message, help))
}

/// `i in 1..k` as an atom.
fn member_of_range(view: &View, at: usize) -> Option<Diagnostic> {
    let sign = view.after_term(at);
    let is_atom =
        sign > at && matches!(view.kind(sign), Kind::In | Kind::NotIn) && view.may_start_atom(at);
    let end = view.after_term(sign + 1);
    let dots = (view.level(sign + 1..end)).find(|&it| is_atom && view.kind(it) == Kind::DotDot)?;
    let message = "a range bounds a quantifier, and is not a set";
    if !view.is_number(at) {
        let help =
            "list the elements, as in `x in {1, 2, 3}`; a number is compared, as in `1 <= i <= k`";
        return Some(view.finding(sign + 1..end, message, help));
    }
    let parts = [sign + 1..dots, at..sign, dots + 1..end].map(|it| view.text_of(it));
    let text = match view.kind(sign) {
        Kind::In => parts.join(" <= "),
        _ => format!("!({})", parts.join(" <= ")),
    };
    Some(view.rewriting(at..end, message, &text))
}

/// `x = y = z` or `x != y != z`.
fn chain(view: &View, at: usize) -> Option<Diagnostic> {
    let operands = operands(view, at).filter(|it| it.len() > 2)?;
    let (sign, run) = (operands[0].end, at..operands.last()?.end);
    let message = "only `<`, `<=`, `>` and `>=` form chains";
    let neighbours = links(view, &operands, |x, y| {
        format!("{x} {} {y}", view.text(sign))
    });
    match view.kind(sign) {
        Kind::EQUAL | Kind::Subset | Kind::ProperSubset => {
            Some(view.rewriting(run, message, &neighbours))
        }
        Kind::NOT_EQUAL => {
            let all: Vec<_> = operands.into_iter().map(|it| view.text_of(it)).collect();
            let distinct = format!("distinct({})", all.join(", "));
            let help = format!(
                "write `{distinct}` if all differ, or `{neighbours}` if only neighbours must"
            );
            let finding = view
                .rewriting(run.clone(), message, &distinct)
                .with_help(help);
            Some(finding.with_fix(
                format!("Write `{neighbours}`"),
                vec![view.edit(run, &neighbours)],
            ))
        }
        _ => None,
    }
}

/// `[φ -> ψ]` or `x [1]`.
fn square_brackets(view: &View, at: usize) -> Option<Diagnostic> {
    let closer = view
        .partner(at)
        .filter(|_| view.kind(at) == Kind::OpenBracket)?;
    let is_index = view.kind(before(at)) == Kind::Name
        && view.after_term(at + 1) == closer
        && (view.is_attached(at) || view.kind(at + 1) != Kind::Name || view.is_variable(at + 1));
    if is_index {
        let (name, index) = (view.text(at - 1), view.text_of(at..closer + 1));
        let gap = Span::new(view.span(at - 1).end, view.span(at).start);
        return (!view.is_attached(at)).then(|| {
            let help = format!("write `{name}{index}`");
            view.finding(
                at..closer + 1,
                "an index follows its name without a space",
                help,
            )
            .with_fix("Remove the space", vec![Edit::new(gap, "")])
        });
    } else if view.members(at)?.len() > 1
        && view.is_operand(at + 1..closer)
        && !view.kind(at + 1).is_quantifier()
    {
        return None;
    }
    let edits = vec![
        view.edit(at..at + 1, "("),
        Edit::new(view.span(closer), ")"),
    ];
    let help = "square brackets hold an index, as in `x[1]`";
    let finding = view.finding(at..at + 1, "formulas are grouped with `(` and `)`", help);
    Some(finding.with_fix("Write parentheses", edits))
}

/// `P_+(x)`.
fn unwritable_letter(view: &View, at: usize) -> Option<Diagnostic> {
    let letter = view.text(at + 1);
    let is_letter =
        view.text(at) == "P_" && view.is_attached(at + 1) && letter.chars().count() == 1;
    (is_letter && view.kind(at + 2) == Kind::OpenParen).then(|| {
        view.finding(
            at..at + 2,
            format!("the letter `{letter}` has no relation that a formula can name"),
            "only a character that can be part of a name follows `P_`; spell the word with such letters, as in `\"aabb\"` for `\"(())\"`",
        )
    })
}
