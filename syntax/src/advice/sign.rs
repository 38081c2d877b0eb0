//! Recognises single signs and words from other notations, such as `⊇`, `⊃` and `xor`.

use super::function::is_predicate;
use super::view::{View, before};
use crate::lexer::syntax_error;
use crate::token::{Kind, respelling};
use crate::{Diagnostic, Edit};

/// What a sign may mean, in terms of one that Ordo has.
#[derive(Clone, Copy)]
enum Reading {
    /// The same as this sign, wherever it stands.
    Same(&'static str),
    /// This connective, if the sign stands between formulas.
    Connective(&'static str),
    /// This sign, if it stands between terms.
    Relation(&'static str),
    /// This sign between the same terms in the other order: `X ⊇ Y` is `Y ⊆ X`.
    Converse(&'static str),
    /// The negation of this sign between the same terms.
    Negated(&'static str),
    /// `!(φ <-> ψ)`
    ExclusiveOr,
    /// `ψ -> φ`
    ConverseImplication,
    /// `(A \ B) ∪ (B \ A)`
    SymmetricDifference,
}

/// The readings of a sign, and what to say about it. An empty help shows the first reading.
fn entry(sign: &str) -> Option<(&'static [Reading], &'static str)> {
    use Reading::{Connective, Converse, Negated, Relation, Same};
    Some(match sign {
        "~" | "∼" | "￢" => (
            &[Same("!")],
            "before a formula it is negation, `!φ`; between two elements it is adjacency, `E(x, y)`",
        ),
        "^" => (
            &[Connective("&"), Reading::ExclusiveOr],
            "for “and”, write `&`; for “exclusive or”, `!(φ <-> ψ)`; the complement of a set is `V \\ X`, and there are no powers",
        ),
        "⊂" => (
            &[Same("⊆"), Same("⊊")],
            "books differ on whether the two sets may be equal: write `⊆` if they may, and `⊊` if not",
        ),
        "⊃" => (
            &[Connective("→"), Converse("⊆"), Converse("⊊")],
            "between formulas it is implication, `→`; between sets, write `Y ⊆ X` if they may be equal, and `Y ⊊ X` if not",
        ),
        "≡" => (
            &[Connective("↔"), Relation("=")],
            "write `↔` between formulas, `=` between elements or sets, and `|X| % 2 = 0` for a congruence",
        ),
        "≢" => (
            &[Reading::ExclusiveOr, Relation("≠")],
            "write `¬(φ ↔ ψ)` for formulas, and `≠` between elements or sets",
        ),
        "⊻" | "↮" | "xor" => (
            &[Reading::ExclusiveOr],
            "“exclusive or” is written `!(φ <-> ψ)`",
        ),
        "⊕" => (
            &[Reading::ExclusiveOr, Reading::SymmetricDifference],
            "“exclusive or” is written `!(φ <-> ψ)`, and the symmetric difference of sets `(A \\ B) ∪ (B \\ A)`",
        ),
        "△" | "∆" => (
            &[Reading::SymmetricDifference],
            "the symmetric difference of sets is written `(A \\ B) ∪ (B \\ A)`",
        ),
        "←" | "⇐" | "⟸" => (
            &[Reading::ConverseImplication],
            "the premise comes first: `φ ← ψ` is written `ψ → φ`",
        ),
        "⊇" => (&[Converse("⊆")], "the smaller set comes first: `Y ⊆ X`"),
        "⊋" => (&[Converse("⊊")], "the smaller set comes first: `Y ⊊ X`"),
        "∋" => (&[Converse("∈")], "the member comes first: `x ∈ X`"),
        "∌" => (&[Converse("∉")], "the member comes first: `x ∉ X`"),
        "⊈" => (&[Negated("⊆")], "write `¬(X ⊆ Y)`"),
        "≰" => (&[Negated("≤")], "write `¬(x ≤ y)`"),
        "≮" => (&[Negated("<")], "write `¬(x < y)`"),
        "implies" => (&[Connective("->")], ""),
        "iff" => (&[Connective("<->")], ""),
        "subseteq" => (&[Relation("subset")], ""),
        "intersect" | "cap" => (&[Relation("inter")], ""),
        "cup" => (&[Relation("union")], ""),
        "setminus" => (&[Relation("minus")], ""),
        "⩽" | "≦" => (&[Same("≤")], ""),
        "⩾" | "≧" => (&[Same("≥")], ""),
        "∊" => (&[Same("∈")], ""),
        "⫋" => (&[Same("⊊")], ""),
        "⌀" => (&[Same("∅")], ""),
        "∣" | "│" => (&[Same("|")], ""),
        "≔" | "≝" | "≜" => (&[Same("=")], ""),
        "−" => (&[Same("-")], ""),
        "∗" => (&[Same("*")], ""),
        "⁺" => (&[Same("+")], ""),
        "′" | "’" => (&[Same("'")], ""),
        "·" | "⋅" | "×" => (
            &[Reading::Relation("*")],
            "numbers are multiplied with `*`; “and” is `&`, and a set holds no pairs",
        ),
        "≺" | "⪯" | "≼" | "⊑" | "⊏" => (
            &[],
            "the order of a poset is `Leq(x, y)`, and the linear order of a structure `x <= y`",
        ),
        "≅" | "≃" | "≈" => (
            &[],
            "equality is `=`; two structures are compared with `distinguish A B up to 4`",
        ),
        "⋀" => (
            &[],
            "a conjunction over numbers is a quantifier with a range: `exists x[1..3]. forall i j in 1..3. i < j -> E(x[i], x[j])`",
        ),
        "⋁" => (
            &[],
            "a disjunction over numbers is a quantifier with a range: `exists X[1..3]. forall x. exists i in 1..3. x in X[i]`",
        ),
        "⋃" | "⋂" => (
            &[],
            "describe the members, as in `{x | exists i in 1..k. x in X[i]}`; two sets are combined with `∪` and `∩`",
        ),
        "∑" => (
            &[],
            "count with the size of a set, as in `|{y | E(x, y)}|`, or with the `count` command",
        ),
        "□" | "◇" | "◊" => (
            &[],
            "quantify over the successors of x: `forall y. E(x, y) -> φ`, or `exists y. E(x, y) & φ`",
        ),
        _ => return None,
    })
}

pub(super) fn recognise(view: &View, at: usize) -> Option<Diagnostic> {
    let (token, sign) = (view.tokens[at], view.text(at));
    let respelt = |right: &str| {
        view.rewriting(
            at..at + 1,
            format!("Ordo writes `{right}`, not `{sign}`"),
            right,
        )
    };
    if view.text_of(at..at + 2) == "<-" && view.is_in_formula(at) {
        let help =
            "the premise comes first: `φ <- ψ` is written `ψ -> φ`; and no number is negative";
        return Some(view.finding(at..at + 2, "Ordo has no `<-`", help));
    } else if let Some(finding) = compared_formulas(view, at) {
        return Some(finding);
    } else if token.misspelt {
        let is_minus = token.kind == Kind::DashDash && view.is_in_formula(at);
        let mut finding = respelt(if is_minus { "-" } else { respelling(sign)? });
        finding.help = None;
        return Some(finding);
    } else if let Some(finding) = comment(view, at).or_else(|| invisible(view, at)) {
        return Some(finding);
    } else if token.kind != Kind::Unknown && !is_infix_word(view, at) {
        return None;
    }
    let (readings, help) = entry(sign)?;
    let message = match (readings, help) {
        ([Reading::Same(right) | Reading::Connective(right) | Reading::Relation(right)], "") => {
            let mut finding = respelt(right);
            finding.help = None;
            return Some(finding);
        }
        ([] | [_], _) => format!("Ordo has no `{sign}`"),
        _ => format!("`{sign}` has several meanings, so Ordo does not read it"),
    };
    let fitting = readings.iter().filter_map(|&it| rewrite(view, at, it));
    let finding = view.finding(at..at + 1, message, help);
    Some(fitting.fold(finding, |finding, (shown, edit)| {
        finding.with_fix(format!("Write `{shown}`"), vec![edit])
    }))
}

/// `E(x, y) = E(y, x)`
fn compared_formulas(view: &View, at: usize) -> Option<Diagnostic> {
    let negation = match view.kind(at) {
        Kind::EQUAL => "",
        Kind::NOT_EQUAL => "!",
        _ => return None,
    };
    let left = view
        .primary_before(at)
        .filter(|&it| view.is_in_formula(it))?;
    if !view.is_application(left) || !is_predicate(view, left) {
        return None;
    }
    let message = format!("`{}` compares terms, not formulas", view.text(at));
    let finding = view.finding(
        at..at + 1,
        message,
        "write `φ <-> ψ` if they agree, and `!(φ <-> ψ)` if they differ",
    );
    Some(match lone_operands(view, at) {
        Some((start, end)) => {
            let text = format!(
                "{} <-> {}",
                view.text_of(start..at),
                view.text_of(at + 1..end)
            );
            let text = if negation.is_empty() {
                text
            } else {
                format!("!({text})")
            };
            finding.with_fix(
                format!("Write `{text}`"),
                vec![view.edit(start..end, &text)],
            )
        }
        None => finding,
    })
}

/// Whether a name stands between two operands, where no name can.
fn is_infix_word(view: &View, at: usize) -> bool {
    let previous = before(at);
    let follows_operand = matches!(view.kind(previous), Kind::Bool(_))
        || view.primary_before(at).is_some() && !view.is_binder(previous);
    view.kind(at) == Kind::Name
        && view.is_in_formula(at)
        && follows_operand
        && view.kind(at + 1).starts_formula()
        && !view.is_variable(at)
        && !view.declarations.has(view.text(at))
}

/// The text that a reading gives and its edit, if the reading fits what stands around the sign.
fn rewrite(view: &View, at: usize, reading: Reading) -> Option<(String, Edit)> {
    let terms = || {
        let (start, end) = (view.term_before(at)?, view.after_term(at + 1));
        let is_term = |at| {
            view.is_element(at)
                || view.is_set(at)
                || view.is_number(at)
                || matches!(view.kind(at), Kind::OpenBar | Kind::Card)
        };
        (is_term(start) && is_term(at + 1)).then_some((start, end))
    };
    // In `x ∈ X ⊃ y ∈ X` the terms beside the sign belong to two atoms.
    let sides = |(start, end): (usize, usize)| {
        let is_whole = view.may_start_atom(start) && !view.kind(end).is_infix();
        is_whole.then(|| {
            (
                start..end,
                view.text_of(start..at),
                view.text_of(at + 1..end),
            )
        })
    };
    let is_between_formulas = || terms().and_then(sides).is_none();
    let (run, text) = match reading {
        Reading::Same(sign) => (at..at + 1, sign.to_owned()),
        Reading::Connective(sign) => {
            let is_power = view.text(at) == "^" && view.is_attached(at) && view.text(at - 1) != ")";
            (is_between_formulas() && !is_power).then(|| (at..at + 1, sign.to_owned()))?
        }
        Reading::Relation("*") => {
            let is_number = |at| {
                view.is_number(at)
                    || view.text(at) == "|"
                    || matches!(view.kind(at), Kind::Number | Kind::Card)
            };
            is_number(at + 1).then(|| (at..at + 1, "*".to_owned()))?
        }
        Reading::Relation(sign) => sides(terms()?).map(|_| (at..at + 1, sign.to_owned()))?,
        Reading::Converse(sign) => {
            let (run, left, right) = sides(terms()?)?;
            (run, format!("{right} {sign} {left}"))
        }
        Reading::Negated(sign) => {
            let (run, left, right) = sides(terms()?)?;
            (run, format!("¬({left} {sign} {right})"))
        }
        Reading::SymmetricDifference => {
            let (start, end) = terms().filter(|&(start, _)| view.is_set(start))?;
            let is_simple = view.after_primary(start) == at && view.after_primary(at + 1) == end;
            let is_atom = view.kind(before(start)).is_infix() && view.kind(end).is_infix();
            let (a, b) = (view.text_of(start..at), view.text_of(at + 1..end));
            (is_simple && !is_atom).then(|| (start..end, format!("({a} \\ {b}) ∪ ({b} \\ {a})")))?
        }
        Reading::ExclusiveOr | Reading::ConverseImplication => {
            let (start, end) = lone_operands(view, at)?;
            let (left, right) = (view.text_of(start..at), view.text_of(at + 1..end));
            let text = match reading {
                Reading::ExclusiveOr => format!("!({left} <-> {right})"),
                _ => format!("{right} → {left}"),
            };
            (start..end, text)
        }
    };
    let edit = view.edit(run, &text);
    Some((text, edit))
}

/// The extent of the two formulas around the sign at `at`, if no other connective competes for them. Books
/// do not agree on how tightly `⊕` binds.
fn lone_operands(view: &View, at: usize) -> Option<(usize, usize)> {
    let opener = view.enclosing(at);
    let is_start = |&it: &usize| {
        view.enclosing(it) == opener
            && (view.starts_formula(it)
                || Some(before(it)) == opener
                || matches!(view.kind(before(it)), Kind::Dot | Kind::SuchThat))
    };
    let (start, end) = ((0..at).rev().find(is_start)?, view.end_of_scope(at));
    let is_formula = |run: std::ops::Range<usize>| {
        let is_term = view.is_set(run.start) && view.after_term(run.start) == run.end
            || view.is_element(run.start) && run.len() == 1;
        !run.is_empty() && !is_term && view.is_operand(run)
    };
    (is_formula(start..at) && is_formula(at + 1..end)).then_some((start, end))
}

/// A comment as LaTeX, SQL or a shell writes it.
fn comment(view: &View, at: usize) -> Option<Diagnostic> {
    let sign = view.text(at);
    if !matches!(sign, "%" | "--") {
        return None;
    }
    let is_word = |at: usize| {
        view.kind(at).is_name_like() && !view.tokens[at].starts_line && !view.starts_clause(at)
    };
    let follows_formula = match view.primary_before(at) {
        Some(start) if view.kind(start) == Kind::Name => {
            view.is_application(start) || !view.is_variable(start) && view.may_start_atom(start)
        }
        Some(start) => view.kind(start) == Kind::OpenParen && !view.is_operand(start + 1..at - 1),
        None => true,
    };
    let is_edge = sign == "--" && (view.enclosing(at).is_some() || view.is_element(before(at)));
    let is_outside =
        !view.is_in_formula(at) && view.enclosing(at).is_none() && !view.is_number(at + 1);
    let is_prose = is_word(at + 1) && is_word(at + 2) && !view.is_variable(at + 1);
    let is_remainder = matches!(view.kind(at + 1), Kind::Number | Kind::OpenParen);
    if is_edge || is_remainder && at > 0 || !(follows_formula || is_outside || is_prose) {
        return None;
    }
    let message = format!("a comment starts with `//`, not `{sign}`");
    Some(syntax_error(view.rest_of_line(at), message).with_replacement(view.span(at), "//"))
}

/// A character that has no width, as text pasted from a PDF or a web page may hold.
fn invisible(view: &View, at: usize) -> Option<Diagnostic> {
    let character = view.text(at).chars().next()?;
    let is_invisible = matches!(character, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}'..='\u{2064}' | '\u{feff}');
    is_invisible.then(|| {
        let message = format!(
            "the invisible character U+{:04X} stands here",
            u32::from(character)
        );
        view.finding(
            at..at + 1,
            message,
            "it probably came with pasted text; remove it",
        )
        .with_fix("Remove it", vec![Edit::new(view.span(at), "")])
    })
}
