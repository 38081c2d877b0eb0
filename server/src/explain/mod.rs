//! Why a sentence has its value: the path through the formula that decides it.
//!
//! The path follows the author's own tree, through calls. Each step claims the value of one
//! subformula under values for its free variables. Such a claim is the engine's answer, or follows
//! from its answers by the meaning of one connective.

mod atoms;
mod judge;
mod near_misses;
mod numbers;
mod quantifiers;
mod unjustified;
mod walk;

use std::sync::Arc;
use std::time::Duration;

use ordo_engine::{Budget, OrderUse};
use ordo_syntax::internal::{Code, CommandId, CommandKind, Goal, Keyword};

use self::judge::{BoundVariable, Judge};
pub(crate) use self::unjustified::add_unjustified_use;
use self::walk::{Frame, Walk};
use crate::analysis::Analysis;
use crate::lowering::{Case, Question};
use crate::resources::memo::Interrupted;
use crate::resources::panics::guarded;
use crate::resources::settings::Explaining;
use crate::run::{Counterexample, Explanation, Outcome, Runner, Status, Verdict, text_key};

/// The most steps of an explanation.
const ROOM: usize = 24;

/// An explanation may take this long, or [`PATIENCE_FACTOR`] times as long as the verdict did.
const PATIENCE: Duration = Duration::from_secs(2);
const PATIENCE_FACTOR: u32 = 10;

/// Runs a command, and explains its verdict if the settings ask for that.
pub(crate) fn run_and_explain(runner: &Runner, id: CommandId) -> Result<Arc<Verdict>, Interrupted> {
    let (mut verdict, analysis) = (runner.run(id)?, runner.analysis);
    if let Some(asked) = to_explain(analysis, id, &verdict)
        && runner.settings.explaining.covers(asked.is_failure)
    {
        match guarded(|| explain(runner, asked)) {
            Ok(explanation) => Arc::make_mut(&mut verdict).explanation = explanation,
            Err(message) => verdict = Arc::new(Status::Fault(Code::Internal, message).into()),
        }
    }
    match runner.settings.explaining {
        Explaining::Always => add_unjustified_use(runner, id, verdict),
        Explaining::Failures | Explaining::Never => Ok(verdict),
    }
}

/// One question of a `check`, an `assert` or a refuted `verify φ on CLASS`, with its answer.
struct Asked<'a> {
    id: CommandId,
    case: &'a Case,
    /// The value of the variable after `for`.
    shown: Option<String>,
    holds: bool,
    is_failure: bool,
    /// The structure in which a `verify` has failed.
    counterexample: Option<Counterexample>,
    time: Duration,
}

/// Of the cases of a `for`, the first that is false, or else the first.
fn to_explain<'a>(analysis: &'a Analysis, id: CommandId, verdict: &Verdict) -> Option<Asked<'a>> {
    let (position, shown, own) = match &verdict.repeated {
        None => (0, None, verdict),
        Some(repeated) => {
            let cases = repeated.cases.iter().enumerate();
            let answered = cases.filter(|(_, (_, own))| truth(own).is_some());
            let (position, (value, own)) = answered.min_by_key(|(_, (_, own))| truth(own))?;
            (position, Some(value.to_string()), own)
        }
    };
    let (holds, keyword) = (truth(own)?, analysis.command(id).keyword);
    let (counterexample, is_failure) = match &own.status {
        Status::Answered(Outcome::Counterexample(it)) => {
            (Some(it.clone()), own.is_met() != Some(true))
        }
        _ => (None, keyword == Keyword::Assert && !holds),
    };
    let (id, case) = analysis.case(id, position)?;
    Some(Asked {
        id,
        case,
        shown,
        holds,
        is_failure,
        counterexample,
        time: own.time,
    })
}

/// The value of a command's sentence in one structure, if that is what its verdict gives.
fn truth(verdict: &Verdict) -> Option<bool> {
    match verdict.status {
        Status::Answered(Outcome::Truth { holds, .. }) => Some(holds),
        Status::Answered(Outcome::Counterexample(_)) => Some(false),
        _ => None,
    }
}

fn explain(runner: &Runner, asked: Asked) -> Option<Explanation> {
    let (
        analysis,
        Asked {
            id,
            case,
            holds,
            time,
            ..
        },
    ) = (runner.analysis, &asked);
    let (id, holds, command) = (*id, *holds, &analysis.program[*id]);
    let (mut body, Question::Sentence(sentence)) = (command.body()?, &case.question) else {
        return None;
    };
    let structure = &match &asked.counterexample {
        Some(it) => (*it.found.structure).clone(),
        None => runner
            .with_numbers(&case.numbers)
            .structure(command.subjects().pop()?)
            .ok()?,
    };
    let patience = PATIENCE
        .max(PATIENCE_FACTOR * *time)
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
        analysis,
        structure: ordered.as_ref().unwrap_or(structure),
        budget: &budget,
    };
    let mut walk = Walk::new(analysis, &judge);
    let repeated = asked
        .shown
        .clone()
        .map(|it| BoundVariable::shown(&command.variables[0], case.numbers[0], it));
    let mut frame = Frame::of_command(command.span, repeated.into_iter().collect());
    // The verdict has named a side that holds, so the explanation keeps to the same values.
    if let Some((_, row)) = asked
        .counterexample
        .as_ref()
        .and_then(|it| it.true_side.as_ref())
    {
        let equivalence = body.equivalence()?;
        let variables = equivalence.prefix.iter().flat_map(|it| &it.variables);
        judge.bind(
            &mut frame.scope,
            &variables.collect::<Vec<_>>(),
            row.clone(),
        )?;
        body = equivalence.matrix;
    }
    let mut remarks = Vec::new();
    let value = if needs_order {
        judge.holds(body, &frame.scope)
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
            walk.explain(
                body,
                &frame,
                value,
                walk::Spot::root(ROOM, frame.scope.len()),
            )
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

/// Whether a command may have an explanation, given its verdict so far.
pub(crate) fn can_be_explained(
    analysis: &Analysis,
    id: CommandId,
    verdict: Option<&Verdict>,
) -> bool {
    match &analysis.program[id].kind {
        CommandKind::Query(query) => matches!(query.goal, Goal::Check | Goal::Assert),
        CommandKind::Prove { .. } => {
            verdict.is_none_or(|it| to_explain(analysis, id, it).is_some())
        }
        _ => false,
    }
}
