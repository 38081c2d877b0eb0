//! Sorts verdicts into the few kinds that get a colour and a mark, and says which commands are tests and how they went.

use itertools::Itertools;
use ordo_syntax::internal::{CommandId, FileId, Keyword};
use serde::{Deserialize, Serialize};

use super::failure_of;
use crate::analysis::Analysis;
use crate::run::{Mark, Outcome, Status, Verdict, current_explanation};
use crate::wording::{printable, shortened};

/// Characters in the name of a test.
const NAME: usize = 100;

/// Characters in the message of a test.
const MESSAGE: usize = 20_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum State {
    /// It has no current verdict.
    Waiting,
    Running,
    /// Or proved.
    True,
    /// Or refuted, where that fails nothing.
    False,
    /// A number, rows, a structure, or the differing values of a `for`.
    Value,
    Bounded,
    /// Or stopped.
    Unknown,
    /// A false `assert`, a refuted `verify`, a missed `expect`, or a result that depends on the order.
    Failed,
    /// It could not be run.
    Error,
}

impl State {
    pub(crate) fn of(analysis: &Analysis, id: CommandId, verdict: &Verdict) -> Self {
        match failure_of(analysis, id, verdict) {
            Some(_) => Self::Failed,
            None => Self::of_value(verdict),
        }
    }

    pub(crate) fn of_mark(analysis: &Analysis, id: CommandId, mark: Option<&Mark>) -> Self {
        match mark {
            None => Self::Waiting,
            Some(Mark::Running(_)) => Self::Running,
            Some(Mark::Stopped) => Self::Unknown,
            Some(Mark::Done(verdict)) => Self::of(analysis, id, verdict),
        }
    }

    /// Whatever was asserted or expected.
    pub(super) fn of_value(verdict: &Verdict) -> Self {
        let outcome = match &verdict.status {
            Status::Answered(outcome) => outcome,
            Status::Unknown(_) | Status::Unfinished { .. } => return Self::Unknown,
            Status::OrderDependent(..) => return Self::Failed,
            Status::Broken | Status::Fault(..) => return Self::Error,
        };
        match outcome {
            Outcome::Truth { holds: true, .. } | Outcome::Proved { .. } => Self::True,
            Outcome::Truth { holds: false, .. }
            | Outcome::Refuted(_)
            | Outcome::Counterexample(_) => Self::False,
            Outcome::Bounded(_) => Self::Bounded,
            Outcome::Cases => {
                let cases = verdict.repeated.iter().flat_map(|it| &it.cases);
                let mut states = cases.map(|(_, case)| Self::of_value(case));
                match states.clone().contains(&Self::Bounded) {
                    true => Self::Bounded,
                    false => states.all_equal_value().unwrap_or(Self::Value),
                }
            }
            Outcome::Rows { .. }
            | Outcome::Count(_)
            | Outcome::Optimum(_)
            | Outcome::Model(_)
            | Outcome::NoModel { .. }
            | Outcome::Distinguished { .. }
            | Outcome::Alike { .. } => Self::Value,
        }
    }
}

/// Whether a command states what its answer should be.
pub(crate) fn is_test(analysis: &Analysis, id: CommandId) -> bool {
    let command = analysis.command(id);
    matches!(command.keyword, Keyword::Assert | Keyword::Verify) || command.expectation.is_some()
}

/// The text of a command of the root, on one line.
pub(crate) fn test_name(analysis: &Analysis, id: CommandId) -> String {
    printable(&shortened(
        &analysis.excerpt(FileId::ROOT, analysis.command(id).span),
        NAME,
    ))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum TestOutcome {
    Passed,
    Failed,
    /// It has no answer.
    Errored,
    /// It is `bounded` and was not expected to be. That is no failure, and no proof either.
    Skipped,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct TestResult {
    pub(crate) outcome: TestOutcome,
    /// The verdict, and on further lines what stands behind it.
    pub(crate) message: String,
    pub(crate) seconds: f64,
}

impl TestResult {
    pub(crate) fn new(analysis: &Analysis, id: CommandId, verdict: &Verdict) -> Self {
        let outcome = match State::of(analysis, id, verdict) {
            State::Failed => TestOutcome::Failed,
            State::Unknown | State::Error | State::Waiting | State::Running => TestOutcome::Errored,
            State::Bounded if verdict.is_met().is_none() => TestOutcome::Skipped,
            State::True | State::False | State::Value | State::Bounded => TestOutcome::Passed,
        };
        let details = (outcome != TestOutcome::Passed).then(|| verdict.details());
        let steps = current_explanation(analysis, id, verdict)
            .into_iter()
            .flat_map(|it| it.lines());
        let steps = steps.map(|(depth, line)| format!("{}{line}", "  ".repeat(depth)));
        let mut lines = [verdict.headline()]
            .into_iter()
            .chain(details.into_iter().flatten())
            .chain(steps);
        Self {
            outcome,
            message: shortened(&lines.join("\n"), MESSAGE),
            seconds: verdict.time.as_secs_f64(),
        }
    }
}
