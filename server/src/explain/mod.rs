//! Why a sentence has its value: the path through the formula that decides it.
//!
//! The path follows the author's own tree, through calls. Each step claims the value of one
//! subformula under values for its free variables. Such a claim is the engine's answer, or follows
//! from its answers by the meaning of one connective.

mod judge;
mod near_misses;
mod quantifiers;
mod walk;

use std::sync::Arc;
use std::time::Duration;

use ordo_engine::{Budget, OrderUse, Structure};
use ordo_syntax::{Code, CommandId, CommandKind, Diagnostic, FileId, Goal, Location, Span, Target};

use self::judge::Judge;
use self::walk::{Frame, Walk};
use crate::analysis::{Analysis, Question};
use crate::resources::memo::Key;
use crate::run::{Datum, Outcome, Runner, Status, Verdict};

/// The most steps of an explanation.
const ROOM: usize = 24;

/// An explanation may take this long, or [`PATIENCE_FACTOR`] times as long as the verdict did.
const PATIENCE: Duration = Duration::from_secs(2);
const PATIENCE_FACTOR: u32 = 10;

#[derive(Clone, Debug)]
pub(crate) struct Explanation {
    /// Of the text that the steps point into.
    text: Key,
    pub(crate) steps: Vec<Step>,
    /// Sentences that bear on all steps.
    pub(crate) remarks: Vec<String>,
}

#[derive(Clone, Debug)]
pub(crate) struct Step {
    /// A step gives the reason for the last one before it that is less deep.
    pub(crate) depth: usize,
    /// The fingerprint of the declaration that it stands in, if that is not the command.
    item: Option<Key>,
    /// From the start of that item.
    span: Span,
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

impl Runner<'_> {
    /// Explains a `check` or an `assert` that took `time` to find that it `holds`, or not.
    pub(crate) fn explain(
        &self,
        id: CommandId,
        structure: &Structure,
        holds: bool,
        time: Duration,
    ) -> Option<Explanation> {
        let analysis = self.analysis;
        let (CommandKind::Query(query), Some(Question::Sentence(sentence))) = (
            &analysis.program[id].kind,
            &analysis.plan.commands[id.0].question,
        ) else {
            return None;
        };
        let patience = PATIENCE
            .max(PATIENCE_FACTOR * time)
            .min(self.settings.timeout);
        let budget: Budget = self.settings.budget(self.cancel).with_time(patience);
        let uses_order = ordo_engine::Definition::new([], sentence.clone())
            .measures()
            .order
            != OrderUse::None;
        // The parts of an invariant formula need not be, so all are read under one order.
        let needs_order = uses_order && !structure.has_fixed_order();
        let ordered = needs_order
            .then(|| {
                structure
                    .with_order(&structure.elements().collect::<Vec<_>>())
                    .ok()
            })
            .flatten();
        let judge = Judge {
            lowering: analysis.lowering(),
            structure: ordered.as_ref().unwrap_or(structure),
            budget: &budget,
        };
        let mut walk = Walk::new(analysis, &judge);
        let frame = Frame::of_command(analysis.program[id].span);
        let mut remarks = Vec::new();
        let value = if needs_order {
            judge.holds(&query.body, &frame.scope)
        } else {
            Some(holds)
        };
        let walked = match value {
            Some(value) => {
                remarks.extend(needs_order.then(|| "Here `<` and `succ` follow the order in which the elements are first named.".to_owned()));
                remarks.extend(
                    (value != holds)
                        .then(|| "The verdict is the opposite under another order.".to_owned()),
                );
                walk.explain(&query.body, &frame, value, walk::Spot::root(ROOM))
            }
            None => None,
        };
        remarks.extend(
            walked
                .is_none()
                .then(|| "The rest of the explanation did not fit the budget.".to_owned()),
        );
        Some(Explanation {
            text: analysis.text_key(id),
            steps: walk.steps,
            remarks,
        })
    }
}

impl Analysis {
    pub(crate) fn can_be_explained(&self, id: CommandId) -> bool {
        matches!(&self.program[id].kind, CommandKind::Query(query) if matches!(query.goal, Goal::Check | Goal::Assert))
    }

    /// Covers the text of a command, and of all formulas that it reaches.
    fn text_key(&self, id: CommandId) -> Key {
        let command = &self.program[id];
        let callees = self
            .occurrences_in(command.file, command.span)
            .iter()
            .filter_map(|it| match it.target {
                Target::Formula(callee) => Some(self.definitions.keys[callee.0]),
                _ => None,
            });
        Key::of((
            &self.text(command.file).as_str()[command.span.range()],
            callees.collect::<Vec<_>>(),
        ))
    }

    /// That of a verdict, unless the text has since been reworded.
    pub(crate) fn explanation<'v>(
        &self,
        id: CommandId,
        verdict: &'v Verdict,
    ) -> Option<&'v Explanation> {
        verdict
            .explanation
            .as_ref()
            .filter(|it| it.text == self.text_key(id))
    }

    /// Where a step of a current explanation stands.
    pub(crate) fn place_of(&self, id: CommandId, step: &Step) -> Location {
        let (file, item) = match step.item.and_then(|key| self.definitions.known.get(&key)) {
            Some(&formula) => (self.program[formula].file, self.program[formula].span),
            None => (self.program[id].file, self.program[id].span),
        };
        Location::new(
            file,
            Span::new(item.start + step.span.start, item.start + step.span.end),
        )
    }

    /// `diagnostic` with a label for each step of the command's explanation.
    pub(crate) fn with_steps(
        &self,
        diagnostic: Diagnostic,
        id: CommandId,
        verdict: &Verdict,
    ) -> Diagnostic {
        let steps = self
            .explanation(id, verdict)
            .into_iter()
            .flat_map(|it| &it.steps);
        steps.fold(diagnostic, |diagnostic, step| {
            let place = self.place_of(id, step);
            diagnostic.with_label(place.file, place.span, &step.message)
        })
    }

    /// A note that carries the explanation of a command that has not failed.
    pub(crate) fn explanation_note(&self, id: CommandId, verdict: &Verdict) -> Option<Diagnostic> {
        let (Status::Answered(Outcome::Truth { holds, .. }), Some(_)) =
            (&verdict.status, self.explanation(id, verdict))
        else {
            return None;
        };
        let note = Diagnostic::information(
            Code::Explanation,
            FileId::ROOT,
            self.program[id].keyword_span,
            format!("why this is {holds}"),
        );
        Some(self.with_steps(note, id, verdict))
    }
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
