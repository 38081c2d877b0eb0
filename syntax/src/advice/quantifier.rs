//! Recognises quantifiers in other notations, such as `∃y ≠ x`, `∀(x, y) ∈ E` and `∃x1 … x4`.

use std::ops::Range;

use super::atom::tuple_as_atom;
use super::view::{View, before};
use crate::Diagnostic;
use crate::token::Kind;

/// The most names that an ellipsis is written out as.
const MOST_NAMES: u64 = 16;

pub(super) fn recognise(view: &View, at: usize) -> Option<Diagnostic> {
    match view.kind(at) {
        kind if kind.is_quantifier() => comparison(view, at)
            .or_else(|| neighbour(view, at))
            .or_else(|| tuple(view, at)),
        Kind::OpenParen => enclosed_variables(view, at),
        Kind::OpenBrace => range_in_braces(view, at),
        Kind::Name => ellipsis(view, at),
        _ => None,
    }
}

/// `exists y != x. φ`
fn comparison(view: &View, at: usize) -> Option<Diagnostic> {
    let variable = view.first_variable(at);
    let (sign, right) = (variable + 1, variable + 2);
    let end = view.after_term(right);
    if view.kind(variable) != Kind::Name
        || !matches!(view.kind(sign), Kind::Compare(_))
        || end == right
    {
        return None;
    }
    let message = format!("a variable cannot be bounded with `{}`", view.text(sign));
    let name = view.text(variable);
    let is_literal = view.kind(right) == Kind::Number && view.kind(sign) != Kind::NOT_EQUAL;
    if view.is_number(right) || is_literal {
        let help = format!("a number is bounded by a range, as in `{name} in 1..k`");
        return Some(view.finding(variable..end, message, help));
    }
    // `∀x ≠ y` binds both if y is new.
    let is_new = view.kind(right) == Kind::Name
        && end == right + 1
        && !view.is_variable(right)
        && !view.declarations.has(view.text(right))
        && view.text(right) != "V";
    let names = match is_new {
        true => format!("{name}, {}", view.text(right)),
        false => name.to_owned(),
    };
    Some(guarded(
        view,
        at,
        variable..end,
        &names,
        view.text_of(variable..end),
        message,
    ))
}

/// `exists y ~ x. φ`. In `∃y ~ x = y` the sign is a negation.
fn neighbour(view: &View, at: usize) -> Option<Diagnostic> {
    let variable = view.first_variable(at);
    let (other, end) = (variable + 2, view.after_primary(variable + 2));
    let is_bound = matches!(view.text(variable + 1), "~" | "∼")
        && view.is_element(other)
        && (view.kind(end) == Kind::Dot || view.kind(end).starts_formula());
    is_bound.then(|| {
        let name = view.text(variable);
        let guard = format!("E({}, {name})", view.text_of(other..end));
        let message = format!(
            "a variable cannot be bounded with `{}`",
            view.text(variable + 1)
        );
        guarded(view, at, variable..end, name, &guard, message)
    })
}

/// `forall (x, y) in E. φ`
fn tuple(view: &View, at: usize) -> Option<Diagnostic> {
    let (guard, end) = tuple_as_atom(view, at + 1)?;
    let names = view.text_of(at + 2..view.partner(at + 1)?);
    let message = "a quantifier binds variables, not a tuple".to_owned();
    Some(guarded(view, at, at + 1..end, names, &guard, message))
}

/// The finding for the quantifier at `at`, whose `head` is meant to bind `names` and to restrict them by
/// the formula `guard`.
fn guarded(
    view: &View,
    at: usize,
    head: Range<usize>,
    names: &str,
    guard: &str,
    message: String,
) -> Diagnostic {
    let connective = match view.text(at) {
        "forall" => "->",
        "∀" => "→",
        "exists" => "&",
        _ => "∧",
    };
    let sign = view.text_of(at..head.start);
    let gap = if sign.ends_with(['∀', '∃', '∄']) {
        ""
    } else {
        " "
    };
    let help = format!("say it in the body: `{sign}{gap}{names}. {guard} {connective} φ`");
    let finding = view.finding(head.clone(), message, help);
    let title = format!("Move `{guard}` into the body");
    if matches!(view.kind(head.end), Kind::Dot | Kind::Colon) {
        let end = view.end_of_scope(at);
        let (open, close) = match view.is_operand(head.end + 1..end) {
            true => (" ", ""),
            false => (" (", ")"),
        };
        let mut start = view.edit(
            head.start..head.end + 1,
            &format!("{names}. {guard} {connective}{open}"),
        );
        start.span.end = view.span(head.end + 1).start;
        return finding.with_fix(title, vec![start, view.append(end, close)]);
    }
    match end_of_operand(view, head.end) {
        Some(end) => {
            let start = view.edit(head, &format!("{names} ({guard} {connective}"));
            finding.with_fix(title, vec![start, view.append(end, ")")])
        }
        None => finding,
    }
}

/// The end of the body that starts at `at`, of a quantifier without a dot.
fn end_of_operand(view: &View, at: usize) -> Option<usize> {
    let scope = view.end_of_scope(before(at));
    let end = (view
        .level(at..scope)
        .find(|&it| view.kind(it).is_connective()))
    .unwrap_or(scope);
    (at < end && view.is_operand(at..end)).then_some(end)
}

/// `(∀x y) φ`
fn enclosed_variables(view: &View, at: usize) -> Option<Diagnostic> {
    let names = at + 2..view.partner(at)?;
    let is_quantifier = view.kind(at + 1).is_quantifier()
        && names.len() > 1
        && names.clone().all(|it| view.kind(it) == Kind::Name)
        && view.kind(names.end + 1).starts_formula()
        && !view.starts_clause(names.end + 1)
        && !matches!(view.text(names.end + 1), "implies" | "iff" | "xor");
    is_quantifier.then(|| {
        let texts: Vec<_> = names.clone().map(|it| view.text(it)).collect();
        view.rewriting(
            names,
            "several variables need commas between them",
            &texts.join(", "),
        )
    })
}

/// `forall i in {1, …, k}`
fn range_in_braces(view: &View, at: usize) -> Option<Diagnostic> {
    let closer = view.partner(at)?;
    let inside = || view.level(at + 1..closer);
    let dots = inside().find(|&it| view.kind(it) == Kind::DotDot)?;
    if inside().any(|it| matches!(view.kind(it), Kind::SuchThat | Kind::Colon)) {
        return None;
    }
    let is_comma = |at| usize::from(view.kind(at) == Kind::Comma);
    let ends = [
        at + 1..dots - is_comma(dots - 1),
        dots + 1 + is_comma(dots + 1)..closer,
    ];
    let is_number = |run: &Range<usize>| {
        view.after_term(run.start) == run.end
            && (view.kind(run.start) == Kind::Number || view.is_number(run.start))
    };
    let is_bound = view.kind(before(at)) == Kind::In && view.is_binder(before(at - 1));
    let message = "a set lists each of its members";
    if !is_bound || !ends.iter().all(is_number) {
        let help =
            "write them all, as in `{1, 2, 3}`; a quantifier over numbers is `forall i in 1..k`";
        return Some(view.finding(at..closer + 1, message, help));
    }
    let range = ends.map(|it| view.text_of(it)).join("..");
    Some(view.rewriting(at..closer + 1, "a range of numbers has no braces", &range))
}

/// `x1, …, x4`
fn ellipsis(view: &View, at: usize) -> Option<Diagnostic> {
    let skip_comma = |at: usize| at + usize::from(view.kind(at) == Kind::Comma);
    let dots = skip_comma(at + 1);
    let last = skip_comma(dots + 1);
    if !matches!(view.text(dots), "..." | "…")
        || view.kind(last) != Kind::Name
        || view.is_number(at)
    {
        return None;
    }
    let message = "Ordo does not fill in names for an ellipsis";
    let numbered = |at: usize| {
        let stem = view.text(at).trim_end_matches(|c: char| c.is_ascii_digit());
        Some((stem, view.text(at)[stem.len()..].parse::<u64>().ok()?))
    };
    let help = "write each name, or bind a family: `exists x[1..4]. E(x[1], x[4])`";
    Some(match numbered(at).zip(numbered(last)) {
        Some(((stem, from), (same, to))) if stem == same && from < to && to - from < MOST_NAMES => {
            let names: Vec<_> = (from..=to).map(|index| format!("{stem}{index}")).collect();
            view.rewriting(at..last + 1, message, &names.join(", "))
                .with_help(help)
        }
        _ => view.finding(at..last + 1, message, help),
    })
}
