//! Verdicts in words: one line for a hint, and the whole result for hover and the terminal.

use std::time::Duration;

use itertools::Itertools;

use crate::run::{
    Counterexample, Datum, Level, Mark, Outcome, Refutation, Side, Status, Verdict, Witness,
};
use crate::wording::{counted, element, printable, shortened};

/// Characters in a one-line summary, before the ellipsis.
const LINE: usize = 80;

/// Characters in a lens, which shares its line with buttons.
const BRIEF: usize = 48;

/// The members of a set or list that a one-line summary looks at; more would not fit.
pub(super) const GLIMPSE: usize = LINE / 2;

impl Verdict {
    /// Such as `✓ true · x = c, y = d`.
    pub(crate) fn line(&self) -> String {
        let line = match self.evidence() {
            _ if self.has_long_row() => self.compact(),
            none if none.is_empty() => self.headline(),
            evidence => format!("{} · {evidence}", self.headline()),
        };
        shortened(&line, LINE)
    }

    fn has_long_row(&self) -> bool {
        self.repeated.is_some() && self.headline().chars().count() > LINE
    }

    /// The headline, but for a `for` one in which a case that went wrong shows at the start.
    fn compact(&self) -> String {
        let Some(repeated) = self.repeated.as_ref().filter(|it| !it.cases.is_empty()) else {
            return self.headline();
        };
        match (repeated.marks(), self.is_met()) {
            (marks, Some(false)) => format!(
                "✗ not as expected · {}",
                marks.unwrap_or_else(|| repeated.row())
            ),
            (Some(marks), Some(true)) => format!("{marks} · as expected"),
            (Some(marks), None) => marks,
            (None, _) => self.headline(),
        }
    }

    /// The start of its witness, rows, model or sentence, on one line.
    pub(super) fn evidence(&self) -> String {
        let evidence = match &self.status {
            _ if self.repeated.is_some() => String::new(),
            Status::Answered(Outcome::Rows { rows, .. }) => rows
                .iter()
                .take(GLIMPSE)
                .map(|row| tuple(row, GLIMPSE))
                .join(", "),
            Status::Answered(Outcome::Model(found)) => printable(&shortened(&found.source, LINE)),
            Status::Answered(Outcome::Counterexample(Counterexample {
                true_side: Some((side, _)),
                ..
            })) => only(*side).into(),
            Status::Answered(Outcome::Distinguished { formula, .. }) => shortened(formula, LINE),
            _ => self
                .witness()
                .map(|witness| bindings(witness, GLIMPSE).join(", "))
                .unwrap_or_default(),
        };
        shortened(&evidence, LINE)
    }

    /// Whether [`line`](Self::line) leaves out something that [`details`](Self::details) has.
    pub(crate) fn overflows_line(&self) -> bool {
        let has_example = matches!(
            self.status,
            Status::OrderDependent(..)
                | Status::Answered(Outcome::Refuted(_) | Outcome::Counterexample(_))
        );
        let has_cases =
            self.has_long_row() || self.repeated.as_ref().is_some_and(|it| !it.is_plain());
        has_example || has_cases || self.is_truncated() || self.line().ends_with('…')
    }

    /// Whether it is a list that has more rows than the limit.
    pub(crate) fn is_truncated(&self) -> bool {
        matches!(
            self.status,
            Status::Answered(Outcome::Rows {
                truncated: true,
                ..
            })
        )
    }

    /// The value, and the invariance level where it is in question.
    pub(crate) fn headline(&self) -> String {
        let value = match &self.status {
            Status::Answered(outcome) => match &self.repeated {
                Some(repeated) => repeated.row(),
                None if self.is_vacuous => {
                    let word = outcome.as_expected().unwrap_or_default();
                    format!("✓ {word} · vacuous: nothing meets its premise")
                }
                None => value(outcome),
            },
            Status::Unknown(reason) | Status::Unfinished { reason, .. } => {
                return format!("? {}", printable(reason));
            }
            Status::OrderDependent(..) => return "✗ depends on the order".into(),
            Status::Broken => return "! not run: it depends on an error".into(),
            Status::Fault(..) => return "! error".into(),
        };
        let has_no_cases = self.repeated.as_ref().is_some_and(|it| it.cases.is_empty());
        let value = match (self.is_met().filter(|_| !has_no_cases), &self.expected) {
            (Some(false), Some(expected)) => format!("{value} · expected {}", expected.value),
            (Some(false), None) => format!("{value} · not as expected"),
            (Some(true), _) => format!("{value} · as expected"),
            (None, _) => value,
        };
        match self.level.filter(|&level| level > Level::FixedOrder) {
            Some(level) => format!("{value} · invariance {}", level.name()),
            None => value,
        }
    }

    /// All that stands behind the headline, a line each.
    pub(crate) fn details(&self) -> Vec<String> {
        if let Some(repeated) = &self.repeated {
            return repeated.lines();
        }
        let witness = self
            .witness()
            .into_iter()
            .flat_map(|witness| bindings(witness, usize::MAX));
        match &self.status {
            Status::Answered(Outcome::Rows {
                variables,
                rows,
                truncated,
                ..
            }) => {
                let cell = |(name, value)| format!("{name} = {}", datum(value, usize::MAX));
                let lines = rows
                    .iter()
                    .map(|row| variables.iter().zip(row).map(cell).join(", "));
                lines
                    .chain(truncated.then(|| "… and more; raise the limit to see them".into()))
                    .collect()
            }
            Status::Answered(Outcome::Model(found)) => vec![printable(&found.source)],
            Status::Answered(Outcome::Distinguished { formula, .. }) => vec![formula.clone()],
            Status::Answered(Outcome::Refuted(refutation)) => {
                let [holds, fails] = refutation.orders.each_ref().map(|order| chain(order));
                let orders = [
                    format!("true under {holds}"),
                    format!("false under {fails}"),
                ];
                [printable(&refutation.found.source)]
                    .into_iter()
                    .chain(witness)
                    .chain(orders)
                    .collect()
            }
            Status::Answered(Outcome::Counterexample(it)) => {
                let side = it
                    .true_side
                    .iter()
                    .map(|(side, _)| format!("{} there", only(*side)));
                let source = printable(&it.found.source);
                [source].into_iter().chain(witness).chain(side).collect()
            }
            Status::OrderDependent(structure, [first, second]) => {
                vec![
                    format!("these orders of {structure} give different values:"),
                    chain(first),
                    chain(second),
                ]
            }
            Status::Unfinished { .. } => {
                let heading = "the best assignment found:".to_owned();
                [heading].into_iter().chain(witness).collect()
            }
            Status::Fault(_, message) => vec![printable(message)],
            _ => witness.collect(),
        }
    }

    /// Such as `local, 0.04 ms`, if an engine answered.
    pub(crate) fn provenance(&self) -> Option<String> {
        self.engine
            .as_ref()
            .map(|(engine, _)| format!("{engine}, {}", duration(self.time)))
    }

    pub(crate) fn witness(&self) -> Option<&Witness> {
        match &self.status {
            Status::Answered(
                Outcome::Truth { witness, .. } | Outcome::Optimum(Some((_, witness))),
            ) => Some(witness),
            Status::Answered(Outcome::Refuted(refutation)) => Some(&refutation.witness),
            Status::Answered(Outcome::Counterexample(it)) => Some(&it.witness),
            Status::Unfinished { best, .. } => Some(best),
            _ => None,
        }
    }
}

impl Mark {
    pub(crate) fn label(&self) -> String {
        match self {
            Self::Running(None) => "… running".into(),
            Self::Running(Some(progress)) => format!("… running · {}", printable(progress)),
            Self::Stopped => "? stopped".into(),
            Self::Done(verdict) => verdict.line(),
        }
    }

    /// The same without a witness, for a lens.
    pub(crate) fn brief(&self) -> String {
        match self {
            Self::Done(verdict) => shortened(&verdict.compact(), BRIEF),
            Self::Running(_) | Self::Stopped => shortened(&self.label(), BRIEF),
        }
    }
}

fn value(outcome: &Outcome) -> String {
    match outcome {
        Outcome::Truth { holds: true, .. } => "✓ true".into(),
        Outcome::Truth { holds: false, .. } => "✗ false".into(),
        Outcome::Rows {
            rows,
            truncated: true,
            ..
        } => format!("= more than {}", counted(rows.len(), "row")),
        Outcome::Rows { rows, .. } => format!("= {}", counted(rows.len(), "row")),
        Outcome::Count(count) => format!("= {count}"),
        Outcome::Optimum(Some((size, _))) => format!("= {size}"),
        Outcome::Optimum(None) => "= none".into(),
        Outcome::Cases => "= several values".into(),
        Outcome::Proved {
            is_on_one: true, ..
        } => "✓ proved for every order of this structure".into(),
        Outcome::Proved { .. } => "✓ proved for every size".into(),
        Outcome::Bounded(bound) => format!(
            "~ bounded · no counterexample up to {}",
            counted(bound, "element")
        ),
        Outcome::Refuted(Refutation { found, .. })
        | Outcome::Counterexample(Counterexample { found, .. }) => {
            format!(
                "✗ refuted on {}",
                counted(found.structure.size(), "element")
            )
        }
        Outcome::Model(found) => format!("= {}", counted(found.structure.size(), "element")),
        Outcome::Distinguished { rank, .. } => format!("= rank {rank}"),
        Outcome::Alike { bound } => format!("= none up to rank {bound}"),
        Outcome::NoModel { bound } => format!("= none up to {}", counted(bound, "element")),
    }
}

fn only(side: Side) -> &'static str {
    match side {
        Side::Left => "only the left side holds",
        Side::Right => "only the right side holds",
    }
}

fn duration(time: Duration) -> String {
    match time.as_secs_f64() {
        seconds if seconds >= 1.0 => format!("{seconds:.1} s"),
        seconds if seconds >= 0.01 => format!("{:.0} ms", seconds * 1e3),
        seconds => format!("{:.2} ms", seconds * 1e3),
    }
}

fn bindings(witness: &Witness, members: usize) -> impl Iterator<Item = String> {
    witness
        .iter()
        .map(move |(name, value)| format!("{name} = {}", datum(value, members)))
}

fn tuple(row: &[Datum], members: usize) -> String {
    match row {
        [value] => datum(value, members),
        _ => format!(
            "({})",
            row.iter().map(|value| datum(value, members)).join(", ")
        ),
    }
}

/// A value, shortened to fit into a sentence.
pub(crate) fn glimpse(value: &Datum) -> String {
    const SHOWN: usize = 10;
    match value {
        Datum::Set(all) if all.len() > SHOWN => format!(
            "{}, … ({} in all)}}",
            datum(value, SHOWN).trim_end_matches('}'),
            all.len()
        ),
        _ => datum(value, SHOWN),
    }
}

/// Writes the first `members` members of a set.
fn datum(value: &Datum, members: usize) -> String {
    match value {
        Datum::Element(name) => element(name),
        Datum::Edge(from, to) => format!("({}, {})", element(from), element(to)),
        Datum::Set(all) => format!(
            "{{{}}}",
            all.iter()
                .take(members)
                .map(|x| datum(x, members))
                .join(", ")
        ),
    }
}

pub(crate) fn chain(order: &[String]) -> String {
    order.iter().map(|name| element(name)).join(" < ")
}
