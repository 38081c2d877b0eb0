//! The diagnostics that come from verdicts.

use itertools::Itertools;
use ordo_syntax::internal::{Code, CommandId, Diagnostic, FileId, Keyword};

use crate::analysis::Analysis;
use crate::run::{Outcome, Status, Verdict, current_explanation, place_of_step};
use crate::wording::{printable, shortened};

/// Characters of a counterexample in a diagnostic; hover and the terminal have all of it.
const EXCERPT: usize = 400;

/// The error that running a command revealed.
pub(crate) fn fault_of(
    analysis: &Analysis,
    id: CommandId,
    verdict: &Verdict,
) -> Option<Diagnostic> {
    match &verdict.status {
        Status::Fault(code, message) => Some(on_command(analysis, id, *code, message.clone())),
        _ => None,
    }
}

/// A failed `assert`, a refuted `verify`, a missed `expect` or a result that depends on the order.
pub(crate) fn failure_of(
    analysis: &Analysis,
    id: CommandId,
    verdict: &Verdict,
) -> Option<Diagnostic> {
    let (code, message) = match &verdict.repeated {
        None => failure(analysis.program[id].keyword, verdict)?,
        Some(repeated) => repeated.cases.iter().find_map(|(value, verdict)| {
            let (code, message) = failure(analysis.program[id].keyword, verdict)?;
            let value = printable(&value.to_string());
            Some((
                code,
                format!("for {} = {value}: {message}", repeated.variable),
            ))
        })?,
    };
    Some(with_steps(
        analysis,
        on_command(analysis, id, code, message),
        id,
        verdict,
    ))
}

/// The same for one case.
fn failure(keyword: Keyword, verdict: &Verdict) -> Option<(Code, String)> {
    let (code, summary) = match &verdict.status {
        Status::Answered(outcome) if verdict.is_met() == Some(false) => {
            let (expected, found) = (&verdict.expected.as_ref()?.value, outcome.as_expected()?);
            let [expected, found] = [expected, &found].map(|it| shortened(it, EXCERPT));
            let message = format!("expected {expected}, but the result is {found}");
            return Some((Code::ExpectationMissed, message));
        }
        Status::Answered(Outcome::Truth { holds: false, .. }) if keyword == Keyword::Assert => {
            (Code::AssertionFailed, "the assertion is false")
        }
        Status::Answered(Outcome::Refuted(_)) if verdict.expected.is_none() => {
            (Code::Refuted, "refuted: the formula is not order-invariant")
        }
        Status::Answered(Outcome::Counterexample(_)) if verdict.expected.is_none() => (
            Code::Refuted,
            "refuted: the sentence fails in this structure",
        ),
        Status::OrderDependent(..) => (Code::OrderDependent, "the result depends on the order"),
        _ => return None,
    };
    let mut details = verdict
        .details()
        .into_iter()
        .map(|line| shortened(&line, EXCERPT));
    let message = match (code, details.len()) {
        (_, 0) => summary.to_owned(),
        (Code::AssertionFailed, _) => format!("{summary} for {}", details.join(", ")),
        _ => format!("{summary}\n{}", details.join("\n")),
    };
    Some((code, message))
}

/// `diagnostic` with a label for each step of the command's explanation.
fn with_steps(
    analysis: &Analysis,
    diagnostic: Diagnostic,
    id: CommandId,
    verdict: &Verdict,
) -> Diagnostic {
    let steps = current_explanation(analysis, id, verdict)
        .into_iter()
        .flat_map(|it| &it.steps);
    steps.fold(diagnostic, |diagnostic, step| {
        let place = place_of_step(analysis, id, step);
        diagnostic.with_label(place.file, place.span, &step.message)
    })
}

/// A note that carries the explanation of a command that has not failed.
pub(crate) fn explanation_note(
    analysis: &Analysis,
    id: CommandId,
    verdict: &Verdict,
) -> Option<Diagnostic> {
    current_explanation(analysis, id, verdict)?;
    let message = match &verdict.status {
        Status::Answered(Outcome::Truth { holds, .. }) => format!("why this is {holds}"),
        Status::Answered(Outcome::Counterexample(_)) => {
            "why this fails in the counterexample".to_owned()
        }
        _ => return None,
    };
    let note = Diagnostic::information(
        Code::Explanation,
        FileId::ROOT,
        analysis.program[id].keyword_span,
        message,
    );
    Some(with_steps(analysis, note, id, verdict))
}

fn on_command(analysis: &Analysis, id: CommandId, code: Code, message: String) -> Diagnostic {
    let command = &analysis.program[id];
    Diagnostic::error(
        code,
        command.file,
        analysis.first_line(command.file, command.span),
        message,
    )
}
