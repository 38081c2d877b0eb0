//! Recognises formulas that are partly written in English, such as `for all x` and `if φ then ψ`.

use super::view::{View, before};
use crate::Diagnostic;
use crate::token::Kind;

pub(super) fn recognise(view: &View, at: usize) -> Option<Diagnostic> {
    let is_free = |at| !view.declarations.has(view.text(at));
    let phrase = |length: usize, right: &str| {
        let run = at..at + length;
        let message = format!("Ordo writes `{right}`, not `{}`", view.text_of(run.clone()));
        let mut finding = view.rewriting(run, message, right);
        finding.help = None;
        if right == "." {
            finding.fixes[0].edits[0].span.start = view.span(before(at)).end;
        }
        finding
    };
    Some(match (view.text(at), view.text(at + 1)) {
        _ if !is_free(at) => return None,
        ("for", "all" | "every" | "each") if !view.is_binder(at) => phrase(2, "forall"),
        ("for", "some") | ("there", "exists" | "exist" | "is") if !view.is_binder(at) => {
            phrase(2, "exists")
        }
        ("such", "that") if view.kind(at + 2).starts_formula() => phrase(2, "."),
        ("s", ".") if view.text_of(at..at + 4) == "s.t." => phrase(4, "."),
        ("if", _) => conditional(view, at)?,
        (subject, "is") if view.is_variable(at) && !view.is_binder(at) && is_free(at + 1) => {
            let end = at + 3;
            let ends_atom = view.kind(end).is_connective() || end == view.end_of_scope(at);
            let atom = format!("{}({subject})", view.text(at + 2));
            (view.kind(at + 2) == Kind::Name && ends_atom)
                .then(|| view.rewriting(at..end, "a property stands before its argument", &atom))?
        }
        _ => return None,
    })
}

/// `if φ then ψ`, where ψ reaches as far as it can.
fn conditional(view: &View, at: usize) -> Option<Diagnostic> {
    let end = view.end_of_scope(at);
    let word = |word: &str| view.level(at + 1..end).find(|&it| view.text(it) == word);
    let then = word("then")?;
    let message = "Ordo has no `if`";
    let is_whole =
        view.starts_formula(at) || matches!(view.kind(before(at)), Kind::Dot | Kind::OpenParen);
    if !is_whole || word("else").is_some() {
        let help = "write `φ -> ψ`, and with an `else`, `(φ -> ψ) & (!φ -> χ)`";
        return Some(view.finding(at..at + 1, message, help));
    }
    let premise = at + 1..then - usize::from(view.kind(then - 1) == Kind::Comma);
    let text = format!(
        "{} -> {}",
        view.as_operand(premise),
        view.as_operand(then + 1..end)
    );
    Some(view.rewriting(at..end, message, &text))
}
