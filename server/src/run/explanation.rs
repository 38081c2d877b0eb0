//! An explanation as it is kept with its verdict, and how it is found again in an edited text.
//! `explain/` makes it.

use std::sync::Arc;

use ordo_syntax::internal::{CommandId, Location, Span};

use super::verdict::{Datum, Verdict};
use crate::analysis::Analysis;
use crate::resources::memo::Key;

#[derive(Clone, Debug)]
pub(crate) struct Explanation {
    /// Of the text that the steps point into.
    pub(crate) text: Key,
    pub(crate) steps: Vec<ExplanationStep>,
    /// Sentences that bear on all steps.
    pub(crate) remarks: Vec<String>,
}

#[derive(Clone, Debug)]
pub(crate) struct ExplanationStep {
    /// A step gives the reason for the last one before it that is less deep.
    pub(crate) depth: usize,
    /// The fingerprint of the declaration that it stands in, if that is not the command.
    pub(crate) item: Option<Key>,
    /// From the start of that item.
    pub(crate) span: Span,
    pub(crate) formula: String,
    /// Values for its free variables.
    pub(crate) given: Vec<(String, Arc<Datum>)>,
    pub(crate) holds: bool,
    pub(crate) cases: Option<Cases>,
    /// All that in a sentence.
    pub(crate) message: String,
}

/// The values of a quantifier's variables that satisfy a part of its body.
#[derive(Clone, Debug)]
pub(crate) struct Cases {
    pub(crate) variables: Vec<String>,
    pub(crate) condition: String,
    pub(crate) rows: Vec<Vec<Datum>>,
    pub(crate) truncated: bool,
}

impl Explanation {
    /// Each sentence with its depth.
    pub(crate) fn lines(&self) -> impl Iterator<Item = (usize, &str)> {
        let steps = self
            .steps
            .iter()
            .map(|step| (step.depth, step.message.as_str()));
        steps.chain(self.remarks.iter().map(|remark| (0, remark.as_str())))
    }
}

/// Covers the text of a command, and of all formulas that it reaches.
pub(crate) fn text_key(analysis: &Analysis, id: CommandId) -> Key {
    analysis.definitions.command_key(id)
}

/// That of a verdict, unless the text has since been reworded.
pub(crate) fn current_explanation<'v>(
    analysis: &Analysis,
    id: CommandId,
    verdict: &'v Verdict,
) -> Option<&'v Explanation> {
    verdict
        .explanation
        .as_ref()
        .filter(|it| it.text == text_key(analysis, id))
}

/// Where a step of a current explanation stands.
pub(crate) fn place_of_step(
    analysis: &Analysis,
    id: CommandId,
    step: &ExplanationStep,
) -> Location {
    let (file, item) = match step
        .item
        .and_then(|key| analysis.definitions.formula_with(key))
    {
        Some(formula) => (
            analysis.program[formula].file,
            analysis.program[formula].span,
        ),
        None => (analysis.program[id].file, analysis.program[id].span),
    };
    Location::new(
        file,
        Span::new(item.start + step.span.start, item.start + step.span.end),
    )
}
