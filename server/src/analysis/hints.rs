//! The short texts that stand at the end of an item's first line.

use std::ops::RangeInclusive;

use ordo_engine::Measures;
use ordo_syntax::{CommandId, FileId, Span};

use super::{Analysis, Mark, Results};

pub(crate) struct Hint {
    pub(crate) offset: usize,
    pub(crate) label: String,
    /// The command, if its verdict has more to say than the label.
    pub(crate) more: Option<CommandId>,
}

impl Analysis {
    /// The hints of the root on these lines, in source order.
    pub(crate) fn hints(&self, results: &Results, lines: RangeInclusive<usize>) -> Vec<Hint> {
        let text = self.text(FileId::ROOT);
        let place = |item: Span| {
            lines
                .contains(&text.line_of(item.start))
                .then(|| text.line_end(item.start))
        };
        let formulas = self.formulas().filter_map(|(formula, measures)| {
            let offset = place(formula.span)?;
            Some((
                formula.span,
                Hint {
                    offset,
                    label: complexity(&measures),
                    more: None,
                },
            ))
        });
        let commands = self.commands().filter_map(|(id, command)| {
            let offset = place(command.span)?;
            let mark = results.mark(self, id)?;
            let more =
                matches!(mark, Mark::Done(verdict) if verdict.overflows_line()).then_some(id);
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
}

impl Mark {
    pub(crate) fn label(&self) -> String {
        match self {
            Self::Running => "… running".into(),
            Self::Stopped => "? stopped".into(),
            Self::Done(verdict) => verdict.line(),
        }
    }
}

fn complexity(measures: &Measures) -> String {
    format!("{} · rank {}", measures.logic, rank(measures))
}

/// `3`, or `1 (4 without counting)`.
pub(super) fn rank(measures: &Measures) -> String {
    let rank = measures.quantifier_rank;
    match measures.plain_rank {
        Some(plain) if plain != rank => format!("{rank} ({plain} without counting)"),
        _ => rank.to_string(),
    }
}
