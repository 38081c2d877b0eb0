//! The verdicts of a `for` in words: a row for the line of its command, and a table.

use itertools::Itertools;

use super::State;
use super::summary::GLIMPSE;
use crate::run::{Outcome, Repeated, Status, Value, Verdict};
use crate::wording::printable;

/// The most cases that each get a sign of their own in a lens.
const SIGNS: usize = 12;

impl Repeated {
    /// Such as `= [false, true, false, true] for n = 3..6`.
    pub(super) fn row(&self) -> String {
        match self.cases.is_empty() {
            true => "= no cases".into(),
            false => {
                let words = self.cases.iter().take(GLIMPSE).map(|(_, it)| word(it));
                let more = (self.cases.len() > GLIMPSE).then(|| "…".into());
                format!("= [{}] {}", words.chain(more).join(", "), self.range())
            }
        }
    }

    /// The same with a sign for each truth value, `✗ ✓ ✗ ✓ for n = 3..6`, or for many `✗ ×1, ✓ ×29 for n = 1..30`.
    /// `None` if the values are others.
    pub(super) fn marks(&self) -> Option<String> {
        let mut verdicts = self.cases.iter().map(|(_, it)| it);
        if self.cases.is_empty() || verdicts.any(|it| State::of_value(it) == State::Value) {
            return None;
        }
        let mut signs = self
            .cases
            .iter()
            .filter_map(|(_, it)| it.headline().chars().next());
        let signs = match self.cases.len() {
            ..=SIGNS => signs.join(" "),
            _ => {
                let counts = signs.counts();
                "✗!?~✓"
                    .chars()
                    .filter_map(|it| Some(format!("{it} ×{}", counts.get(&it)?)))
                    .join(", ")
            }
        };
        Some(format!("{signs} {}", self.range()))
    }

    /// Such as `for n = 3..6`, and whether a case is vacuous.
    fn range(&self) -> String {
        let values = match &self.cases[..] {
            [(first @ Value::Number(_), _), .., (last, _)] => format!("{first}..{last}"),
            all => printable(&all.iter().take(GLIMPSE).map(|(value, _)| value).join(", ")),
        };
        match self.cases.iter().filter(|(_, it)| it.is_vacuous).count() {
            0 => format!("for {} = {values}", self.variable),
            count => format!("for {} = {values} · {count} vacuous", self.variable),
        }
    }

    /// Whether [`row`](Self::row) says all that matters.
    pub(super) fn is_plain(&self) -> bool {
        self.cases.len() <= GLIMPSE
            && self.cases.iter().all(|(_, verdict)| {
                let is_short = matches!(
                    verdict.status,
                    Status::Answered(
                        Outcome::Truth { .. } | Outcome::Count(_) | Outcome::Optimum(_)
                    )
                );
                is_short && !verdict.is_vacuous && verdict.is_met() != Some(false)
            })
    }

    /// A line for each case.
    pub(super) fn lines(&self) -> Vec<String> {
        let names = self
            .cases
            .iter()
            .map(|(value, _)| printable(&value.to_string()));
        let width = names
            .clone()
            .map(|it| it.chars().count())
            .max()
            .unwrap_or(0);
        let line = |(name, (_, verdict)): (String, &(Value, Verdict))| {
            format!("{} = {name:width$}  {}", self.variable, verdict.line())
        };
        names.zip(&self.cases).map(line).collect()
    }

    /// The headings, and then a row for each case.
    pub(crate) fn table(&self) -> Vec<Vec<String>> {
        let headings = [&self.variable, "verdict", "witness"].map(String::from);
        let rows = self.cases.iter().map(|(value, verdict)| {
            [
                printable(&value.to_string()),
                verdict.headline(),
                verdict.evidence(),
            ]
        });
        let rows = [headings].into_iter().chain(rows).collect_vec();
        let has_witness = rows[1..].iter().any(|[.., witness]| !witness.is_empty());
        rows.into_iter()
            .map(|row| row[..2 + usize::from(has_witness)].to_vec())
            .collect()
    }
}

fn word(verdict: &Verdict) -> String {
    match &verdict.status {
        Status::Answered(outcome) => outcome.as_expected().unwrap_or("many".into()),
        _ => "?".into(),
    }
}
