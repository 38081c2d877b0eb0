//! The short texts that stand at the end of an item's first line.

use std::ops::RangeInclusive;

use itertools::Itertools;
use ordo_engine::Measures;
use ordo_syntax::internal::{CommandId, CommandKind, FileId, Formula, Span, VerifyRange};
use rustc_hash::FxHashMap;

use crate::analysis::Analysis;
use crate::report::rank_of;
use crate::run::{Mark, Outcome, Results, Status};

pub(crate) struct Hint {
    pub(crate) offset: usize,
    pub(crate) label: String,
    /// The command, if its verdict has more to say than the label.
    pub(crate) more: Option<CommandId>,
}

/// The hints of the root on these lines, in source order: those of formulas and, if wanted, the verdicts.
pub(crate) fn hints_on(
    analysis: &Analysis,
    results: &Results,
    lines: RangeInclusive<usize>,
    with_verdicts: bool,
) -> Vec<Hint> {
    let text = analysis.text(FileId::ROOT);
    let place = |item: Span| {
        lines
            .contains(&text.line_of(item.start))
            .then(|| text.line_end(item.start))
    };
    let invariance = invariance_notes(analysis, results);
    let formulas = analysis.formulas().filter_map(|(formula, measures)| {
        let offset = place(formula.span)?;
        let notes = invariance.get(&formula.span).into_iter().flatten().unique();
        let label = [&complexity(formula, &measures)]
            .into_iter()
            .chain(notes)
            .join(" · ");
        Some((
            formula.span,
            Hint {
                offset,
                label,
                more: None,
            },
        ))
    });
    let commands = analysis.commands().filter_map(|(id, command)| {
        let offset = place(command.span).filter(|_| with_verdicts)?;
        let mark = results.mark(analysis, id)?;
        let more = matches!(mark, Mark::Done(verdict) if verdict.overflows_line()).then_some(id);
        Some((
            command.span,
            Hint {
                offset,
                label: mark.label(),
                more,
            },
        ))
    });
    let mut hints: Vec<(Span, Hint)> = formulas.chain(commands).collect();
    hints.sort_by_key(|(item, _)| item.start);
    hints.into_iter().map(|(_, hint)| hint).collect()
}

/// What the current verdicts say of the root's formulas, by the place of each. A claim names its
/// range unless that is all structures; a refutation does where another range is in play.
fn invariance_notes(analysis: &Analysis, results: &Results) -> FxHashMap<Span, Vec<String>> {
    let verdicts = analysis.commands().filter_map(|(id, command)| {
        let (&CommandKind::Verify { formula, range, .. }, Mark::Done(verdict)) =
            (&command.kind, results.mark(analysis, id)?)
        else {
            return None;
        };
        let formula = &analysis.program[formula];
        match &verdict.status {
            // A verdict on some values of its numbers says nothing of the formula.
            Status::Answered(Outcome::Cases) => None,
            Status::Answered(_) if formula.numbers().next().is_some() => None,
            Status::Answered(outcome) if formula.file == FileId::ROOT => {
                Some((formula.span, (range, outcome)))
            }
            _ => None,
        }
    });
    let notes = verdicts
        .into_group_map()
        .into_iter()
        .map(|(formula, verdicts)| {
            let note = |&(range, outcome): &(VerifyRange, &Outcome)| {
                let (claim, is_whole) = match outcome {
                    Outcome::Proved { .. } => (
                        "invariant: proved".to_owned(),
                        range == VerifyRange::Structures,
                    ),
                    Outcome::Bounded(bound) => (
                        format!("invariant up to {bound}"),
                        range == VerifyRange::Structures,
                    ),
                    _ => ("not invariant".to_owned(), verdicts.len() == 1),
                };
                if is_whole {
                    claim
                } else {
                    format!("{claim} on {}", range_name(analysis, range))
                }
            };
            (formula, verdicts.iter().map(note).collect())
        });
    notes.collect()
}

pub(super) fn range_name(analysis: &Analysis, range: VerifyRange) -> &str {
    match range {
        VerifyRange::Graphs => "graphs",
        VerifyRange::Structures => "structures",
        VerifyRange::Structure(structure) => &analysis.program[structure].name,
    }
}

fn complexity(formula: &Formula, measures: &Measures) -> String {
    format!("{} · rank {}", measures.logic, rank_of(formula, measures))
}
