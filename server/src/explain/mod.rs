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

use ordo_engine::{Budget, OrderUse};
use ordo_syntax::{Code, CommandId, CommandKind, Goal};

use self::judge::Judge;
use self::walk::{Frame, Walk};
use crate::analysis::{Analysis, Question};
use crate::resources::memo::Interrupted;
use crate::resources::panics::guarded;
use crate::run::{Explanation, Outcome, Runner, Status, Verdict, text_key};

/// The most steps of an explanation.
const ROOM: usize = 24;

/// An explanation may take this long, or [`PATIENCE_FACTOR`] times as long as the verdict did.
const PATIENCE: Duration = Duration::from_secs(2);
const PATIENCE_FACTOR: u32 = 10;

/// Runs a command, and explains its verdict if the settings ask for that.
pub(crate) fn run_and_explain(runner: &Runner, id: CommandId) -> Result<Arc<Verdict>, Interrupted> {
    let (mut verdict, analysis) = (runner.run(id)?, runner.analysis);
    if let Status::Answered(Outcome::Truth { holds, .. }) = verdict.status
        && runner
            .settings
            .explaining
            .covers(analysis.command(id).keyword, holds)
    {
        match guarded(|| explain(runner, id, holds, verdict.time)) {
            Ok(explanation) => Arc::make_mut(&mut verdict).explanation = explanation,
            Err(message) => verdict = Arc::new(Status::Fault(Code::Internal, message).into()),
        }
    }
    Ok(verdict)
}

/// Explains a `check` or an `assert` that took `time` to find that it `holds`, or not.
fn explain(runner: &Runner, id: CommandId, holds: bool, time: Duration) -> Option<Explanation> {
    let analysis = runner.analysis;
    let (CommandKind::Query(query), Some(Question::Sentence(sentence))) = (
        &analysis.program[id].kind,
        &analysis.plan.commands[id.0].question,
    ) else {
        return None;
    };
    let structure = &runner.structure(query.structure).ok()?;
    let patience = PATIENCE
        .max(PATIENCE_FACTOR * time)
        .min(runner.settings.timeout);
    let budget: Budget = runner.settings.budget(runner.cancel).with_time(patience);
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
            remarks.extend(needs_order.then(|| {
                "Here `<` and `succ` follow the order in which the elements are first named."
                    .to_owned()
            }));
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
        text: text_key(analysis, id),
        steps: walk.steps,
        remarks,
    })
}

pub(crate) fn can_be_explained(analysis: &Analysis, id: CommandId) -> bool {
    matches!(&analysis.program[id].kind, CommandKind::Query(query) if matches!(query.goal, Goal::Check | Goal::Assert))
}
