//! Explains notation that Ordo does not have, and offers what to write instead.
//!
//! The parser gives up on `deg(x) >= 2` at the `>=`, and can only say that it did not expect it. This
//! module looks again at each item that has a syntax error, and sees a function symbol. Such an
//! observation is a *finding*: a diagnostic whose fixes are the *readings* of the notation, usually one,
//! and none if Ordo cannot say the same. A *recogniser* is a function that looks for one kind of finding.
//!
//! An item gets one message for all its findings, in place of the parser's errors. Each of its fixes
//! rewrites the whole item, and is offered only if the result parses; see [`repair`].
//!
//! Nothing here runs on text without errors. A recogniser must match only text that is never valid,
//! since it also sees the sound parts of a faulty item.

mod atom;
mod command;
mod function;
mod latex;
mod prose;
mod quantifier;
mod repair;
mod sign;
mod structure;
mod view;

pub(crate) use self::command::entailment_help;
use self::repair::Repairer;
use self::view::{Declarations, View};
use crate::ast::{Item, ItemKind};
use crate::lexer::LINE_BREAKS;
use crate::{Diagnostic, Parsed, Span};

/// The bytes of the longest item that is looked at.
const LONGEST_ITEM: usize = 4096;

/// How many further findings of an item get a label.
const MOST_LABELS: usize = 8;

/// Replaces the errors of the faulty items in which a notation is recognised.
pub(crate) fn advise(parsed: &mut Parsed) {
    if parsed.diagnostics.is_empty() {
        return;
    }
    let advice = {
        let declarations = Declarations::of(parsed);
        let mut repairer = Repairer::new(&declarations);
        let mut advice: Vec<(Span, Diagnostic)> = Vec::new();
        let items = parsed.items.iter().enumerate();
        let faulty = items.filter(|(_, item)| item.faulty && is_short(item.span));
        for (index, item) in faulty {
            if advice.last().is_none_or(|it| it.0.end <= item.span.start) {
                advice.extend(explain(parsed, index, &mut repairer));
            }
        }
        advice
    };
    for (passage, finding) in advice {
        replace_errors(parsed, passage, finding);
    }
}

fn is_short(span: Span) -> bool {
    span.range().len() <= LONGEST_ITEM
}

/// The findings in the item at `index`, from left to right.
fn findings(parsed: &Parsed, index: usize, declarations: &Declarations) -> Vec<Diagnostic> {
    let view = View::new(parsed, index, declarations);
    if let Some(latex) = latex::recognise(&view) {
        return vec![latex];
    }
    let mut findings: Vec<_> = command::recognise(&view).into_iter().collect();
    for at in 0..view.len() {
        if (findings.last()).is_some_and(|last| last.span.contains(view.span(at))) {
            continue;
        }
        let in_place = match view.is_in_formula(at) {
            true => prose::recognise(&view, at)
                .or_else(|| quantifier::recognise(&view, at))
                .or_else(|| function::recognise(&view, at))
                .or_else(|| atom::recognise(&view, at)),
            false => structure::recognise(&view, at),
        };
        findings.extend(in_place.or_else(|| sign::recognise(&view, at)));
    }
    findings
}

/// The one message for the item at `index`, and the *passage* that it speaks for: the item, with
/// those after it that a finding reaches into, as the one for `assert find …` does.
fn explain(parsed: &Parsed, index: usize, repairer: &mut Repairer) -> Option<(Span, Diagnostic)> {
    let own = parsed.items[index].span;
    repairer.pay_for(own.range().len())?;
    let mut found = findings(parsed, index, repairer.declarations);
    let reach = found.iter().fold(own, |span, it| span.to(it.span));
    let reached = parsed.items[index..].iter();
    let reached = reached.take_while(|it| it.span.start < reach.end);
    let passage = reached.fold(reach, |span, it| span.to(it.span));
    let errors = &parsed.diagnostics[errors_in(parsed, passage)];
    if !is_short(passage) {
        return None;
    } else if found.is_empty() {
        // The same slip several times, as in `forall x: exists y: φ`, is one fault.
        let [first, others @ ..] = errors else {
            return None;
        };
        if others.is_empty() || others.iter().any(|it| it.message != first.message) {
            return None;
        }
        found = errors.to_vec();
    }
    let repairs = repairer.repairs(&parsed.text()[passage.range()]);
    let is_repaired = !repairs.texts.is_empty();
    let is_decisive = |finding: &Diagnostic| match is_repaired {
        true => finding.fixes.len() > 1,
        false => finding.fixes.is_empty(),
    };
    // What cannot be repaired may be a consequence of an earlier fault, which the parser has named.
    // And a finding that the parser has made itself adds nothing without a fix.
    let is_known = |finding: &Diagnostic| errors.iter().any(|it| it.message == finding.message);
    if !is_repaired
        && (errors.first()?.span.end < found[0].span.start || found.iter().all(is_known))
    {
        return None;
    }
    let mut finding = found.remove(found.iter().position(is_decisive).unwrap_or(0));
    if is_repaired {
        for other in found.iter().take(MOST_LABELS) {
            finding = finding.with_label(other.file, other.span, "this is rewritten too");
        }
    }
    repairs.attach(&mut finding, parsed.text(), passage);
    Some((passage, finding))
}

/// The positions of the diagnostics that start in `passage`.
fn errors_in(parsed: &Parsed, passage: Span) -> std::ops::Range<usize> {
    let before = |offset| (parsed.diagnostics).partition_point(|it| it.span.start < offset);
    before(passage.start)..before(passage.end)
}

fn replace_errors(parsed: &mut Parsed, passage: Span, finding: Diagnostic) {
    let first = (parsed.items).partition_point(|it| it.span.start < passage.start);
    let inside = |item: &&mut Item| item.span.start < passage.end;
    for (index, item) in parsed.items[first..]
        .iter_mut()
        .take_while(inside)
        .enumerate()
    {
        item.faulty = true;
        // The tree of an item in which the parser was lost holds a misreading of the notation, even
        // before the place of its error. The resolver must not report that.
        if index > 0 || item.guessed_from.is_some() {
            item.guessed_from = Some(item.span.start);
        }
    }
    let errors = errors_in(parsed, passage);
    parsed.diagnostics.splice(errors, [finding]);
}

/// The command after the item at `index`, if it starts on the same line or is indented under it.
fn continuation(parsed: &Parsed, index: usize) -> Option<&Item> {
    let (item, next) = (&parsed.items[index], parsed.items.get(index + 1)?);
    let gap = &parsed.text()[item.span.end..next.span.start];
    (matches!(next.kind, ItemKind::Command(..)) && !gap.ends_with(LINE_BREAKS)).then_some(next)
}
