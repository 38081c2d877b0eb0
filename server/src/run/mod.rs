//! Builds the structures of an analysis and runs its commands, and keeps what that yields.

mod ask;
mod build;
mod census;
mod claim;
mod conjecture;
mod diagnostics;
mod explanation;
mod export;
mod named;
mod orders;
mod profile;
mod progress;
mod repetition;
mod results;
mod structures;
mod trail;
mod vacuity;
mod verdict;

use std::sync::Arc;
use std::time::{Duration, Instant};

use ordo_engine::{Budget, Cancel, Engine, Error, Exhausted, OrderUse, Structure};
use ordo_syntax::internal::{Code, CommandId, CommandKind, Keyword, Severity, StructureId};
use tracing::debug;

pub(crate) use self::build::{Failure, load_fault};
pub(crate) use self::census::{Finding, Judge, LONGEST};
pub(crate) use self::diagnostics::{
    built_diagnostics, structure_diagnostics, universe, unknown_elements,
};
pub(crate) use self::explanation::{
    Cases, Explanation, ExplanationStep, current_explanation, place_of_step, text_key,
};
pub(crate) use self::named::{Named, Unavailable};
pub(crate) use self::progress::Listener;
pub(crate) use self::results::{Mark, Results, Store};
pub(crate) use self::trail::{OrderTrail, order_uses};
use self::verdict::witness;
pub(crate) use self::verdict::{
    Counterexample, Datum, Found, Level, Outcome, Refutation, Repeated, Side, Status, Value,
    Verdict, Witness,
};
use crate::analysis::Analysis;
use crate::lowering::{self, Case, Question};
use crate::resources::memo::Interrupted;
use crate::resources::panics::guarded;
use crate::resources::settings::Settings;
use crate::wording::printable;

#[derive(Clone, Copy)]
pub(crate) struct Runner<'a> {
    pub(crate) analysis: &'a Analysis,
    pub(crate) store: &'a Store,
    pub(crate) settings: &'a Settings,
    pub(crate) cancel: &'a Cancel,
    pub(crate) progress: Listener<'a>,
    /// The values of the command's variables that are numbers, by depth. A source in the command may
    /// need them.
    pub(crate) numbers: &'a [u64],
    /// What is left of the command's time, and of that for the [`vacuity`] of its verdicts.
    time: Duration,
    time_for_vacuity: Duration,
}

/// Why a command ends without an answer.
enum Halt {
    Interrupted,
    /// More memory might give one.
    OutOfMemory(Status),
    Status(Status),
}

impl Halt {
    /// Keeps what an optimisation on `structure` had found.
    fn on(structure: &Structure, error: Error) -> Self {
        let bounds = match &error {
            Error::Unknown(unknown) => unknown.bounds.clone(),
            _ => None,
        };
        let mut halt = error.into();
        if let (Self::Status(status) | Self::OutOfMemory(status), Some(bounds)) =
            (&mut halt, bounds)
            && let Status::Unknown(reason) = status
        {
            *status = Status::Unfinished {
                reason: std::mem::take(reason),
                bounds: [bounds.lower, bounds.upper],
                best: witness(structure, &bounds.witness),
            };
        }
        halt
    }
}

impl From<Interrupted> for Halt {
    fn from(_: Interrupted) -> Self {
        Self::Interrupted
    }
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Self::Status(match error {
            Error::Unknown(unknown) if unknown.exhausted == Some(Exhausted::Cancelled) => {
                return Self::Interrupted;
            }
            Error::Unknown(unknown) if unknown.exhausted == Some(Exhausted::Memory) => {
                return Self::OutOfMemory(Status::Unknown(unknown.to_string()));
            }
            Error::Unknown(unknown) => Status::Unknown(unknown.to_string()),
            error => Status::Fault(build::code(&error), printable(&error.to_string())),
        })
    }
}

impl<'a> Runner<'a> {
    pub(crate) fn new(
        analysis: &'a Analysis,
        store: &'a Store,
        settings: &'a Settings,
        cancel: &'a Cancel,
    ) -> Self {
        Self {
            analysis,
            store,
            settings,
            cancel,
            progress: &|_| {},
            numbers: &[],
            time: settings.timeout,
            time_for_vacuity: vacuity::PATIENCE,
        }
    }

    /// The same runner, telling `progress` how far it has come.
    pub(crate) fn telling(self, progress: Listener<'a>) -> Self {
        Self { progress, ..self }
    }

    /// The same runner, for a command whose variables have these values.
    pub(crate) fn with_numbers(self, numbers: &'a [u64]) -> Self {
        Self { numbers, ..self }
    }

    /// The verdict of a command. A `verify` runs once, however many commands need it.
    pub(crate) fn run(&self, id: CommandId) -> Result<Arc<Verdict>, Interrupted> {
        let command = self.analysis.command(id);
        let name = || {
            let place = self.analysis.file_and_line(command.file, command.span);
            format!("{place}: {}", command.keyword.as_str())
        };
        let compute = || {
            debug!("{} starts", name());
            let started = Instant::now();
            let time = self.settings.timeout;
            let verdict = Self { time, ..*self }.repeated(id);
            let end = if verdict.is_ok() {
                "ends"
            } else {
                "is interrupted"
            };
            debug!("{} {end} after {:.1?}", name(), started.elapsed());
            verdict
        };
        match command.keyword {
            Keyword::Verify => self.store.verifications.get_or_compute(
                self.analysis.command_key(id),
                self.cancel,
                compute,
            ),
            _ => compute().map(Arc::new),
        }
    }

    /// The verdict on one question of a case.
    fn answer(
        &self,
        id: CommandId,
        case: &Case,
        question: &Question,
    ) -> Result<Verdict, Interrupted> {
        let mut verdict = contained(|verdict| self.fill(id, case, question, verdict))?;
        // An element that is written in the command has a diagnostic at its own place.
        if matches!(verdict.status, Status::Fault(Code::UnknownElement, _))
            && !unknown_elements(self.analysis, id, self.store).is_empty()
        {
            verdict.status = Status::Broken;
        }
        Ok(verdict)
    }

    /// Answers a question, noting its level and time in `verdict` even if it ends early.
    fn fill(
        &self,
        id: CommandId,
        case: &Case,
        question: &Question,
        verdict: &mut Verdict,
    ) -> Result<(Outcome, (Engine, String)), Halt> {
        let (command, bound) = (&self.analysis.program[id], case.bound);
        if let CommandKind::Distinguish { left, right, .. } = command.kind {
            return self.game([left, right], bound, &command.order, verdict);
        }
        let subject = command.subjects().pop();
        let subject = subject.map(|it| self.subject(it)).transpose()?;
        let doubts = match &command.kind {
            CommandKind::Query(query) => self.doubts(&command.order, query.structure)?,
            CommandKind::Verify { .. }
            | CommandKind::Assume { .. }
            | CommandKind::Prove { .. }
            | CommandKind::Find { .. }
            | CommandKind::Distinguish { .. }
            | CommandKind::Invalid => orders::Doubts::default(),
        };
        let started = Instant::now();
        let answer = self.with_budget(command.keyword, |budget| {
            let solver = self.settings.solver(budget);
            match (&command.kind, question, &subject) {
                (CommandKind::Query(query), _, Some(structure)) => {
                    verdict.level = Some(doubts.level);
                    let ask = |structure: &Structure, limit| {
                        ask::query(solver, structure, query.goal, question, limit)
                    };
                    let compared =
                        self.compare_orders(&doubts, query.structure, structure, budget, &ask);
                    compared.and_then(|()| {
                        let mut reply = ask(structure, self.settings.limit);
                        if let (Ok((outcome, _)), Some(_)) = (&mut reply, &case.expected) {
                            ask::count_rows(solver, structure, question, outcome)?;
                        }
                        reply.map_err(|error| Halt::on(structure, error))
                    })
                }
                (&CommandKind::Verify { range, .. }, Question::Open(formula, _), _) => {
                    ask::verify(solver, formula, range, subject.as_ref(), bound).map_err(Halt::from)
                }
                (CommandKind::Prove { .. }, Question::Sentence(sentence), _) => {
                    let class = case.class.as_ref().ok_or(Halt::Status(Status::Broken))?;
                    let claim = claim::Claim {
                        analysis: self.analysis,
                        command,
                        case,
                        sentence,
                    };
                    claim.prove(solver, class).map_err(Halt::from)
                }
                (&CommandKind::Find { kind, .. }, Question::Sentence(sentence), _) => {
                    let order = ordo_engine::Definition::new([], sentence.clone())
                        .measures()
                        .order;
                    verdict.level = Some(if order == OrderUse::None {
                        Level::OrderFree
                    } else {
                        Level::FixedOrder
                    });
                    ask::find(solver, lowering::kind(kind), bound, sentence).map_err(Halt::from)
                }
                // The lowering gives each sound command the question and the subject that it needs.
                (
                    CommandKind::Query(..)
                    | CommandKind::Verify { .. }
                    | CommandKind::Assume { .. }
                    | CommandKind::Prove { .. }
                    | CommandKind::Find { .. }
                    | CommandKind::Distinguish { .. }
                    | CommandKind::Invalid,
                    ..,
                ) => Err(Halt::Status(Status::Broken)),
            }
        });
        verdict.time = started.elapsed();
        answer
    }

    fn game(
        &self,
        ids: [StructureId; 2],
        bound: u64,
        order: &ordo_syntax::internal::OrderUse,
        verdict: &mut Verdict,
    ) -> Result<(Outcome, (Engine, String)), Halt> {
        let structures = [self.subject(ids[0])?, self.subject(ids[1])?];
        let doubts = [self.doubts(order, ids[0])?, self.doubts(order, ids[1])?];
        verdict.level = Some(doubts[0].level.max(doubts[1].level));
        let started = Instant::now();
        let answer = self.with_budget(Keyword::Distinguish, |budget| {
            let ask = |side: usize, structure: &Structure| {
                let mut pair = structures.each_ref();
                pair[side] = structure;
                ask::distinguish(self.settings.solver(budget), pair, bound)
            };
            let compared = (0..2).try_for_each(|side| {
                self.compare_orders(
                    &doubts[side],
                    ids[side],
                    &structures[side],
                    budget,
                    &|it, _| ask(side, it),
                )
            });
            compared.and_then(|()| Ok(ask(0, &structures[0])?))
        });
        verdict.time = started.elapsed();
        answer
    }

    fn with_budget<T>(
        &self,
        keyword: Keyword,
        mut work: impl FnMut(&Budget) -> Result<T, Halt>,
    ) -> Result<T, Halt> {
        let settings = Settings {
            timeout: self.time,
            ..*self.settings
        };
        settings.with_budget(
            self.cancel,
            |budget| progress::watched(keyword, budget, self.progress, &mut work),
            |outcome| matches!(outcome, Err(Halt::OutOfMemory(_))),
        )?
    }

    fn subject(&self, id: StructureId) -> Result<Structure, Halt> {
        let built = self.build(id)?.ok_or(Halt::Status(Status::Broken))?;
        // The faults of a source that depends on the command's numbers are shown nowhere else.
        let mut errors = built
            .findings
            .iter()
            .filter(|it| it.severity == Severity::Error);
        if let Some(error) = errors
            .next()
            .filter(|_| self.analysis.program[id].has_variables())
        {
            return Err(Halt::Status(Status::Fault(
                error.code,
                error.message.clone(),
            )));
        }
        built
            .structure
            .clone()
            .map_err(|failure| self.unavailable(id, failure))
    }

    fn unavailable(&self, id: StructureId, failure: Failure) -> Halt {
        match failure {
            Failure::Broken => Halt::Status(Status::Broken),
            Failure::OutOfBudget(unknown) if unknown.exhausted == Some(Exhausted::Cancelled) => {
                Halt::Interrupted
            }
            Failure::OutOfBudget(unknown) => {
                let name = &self.analysis.program[id].name;
                Halt::Status(Status::Unknown(format!("{unknown} while building {name}")))
            }
        }
    }
}

/// The verdict that `fill` arrives at. A panic in it is a fault of this command alone.
fn contained(
    fill: impl FnOnce(&mut Verdict) -> Result<(Outcome, (Engine, String)), Halt>,
) -> Result<Verdict, Interrupted> {
    let mut verdict = Verdict::from(Status::Broken);
    match guarded(|| fill(&mut verdict)) {
        Ok(Ok((outcome, engine))) => {
            (verdict.status, verdict.engine) = (Status::Answered(outcome), Some(engine))
        }
        Ok(Err(Halt::Interrupted)) => return Err(Interrupted),
        Ok(Err(Halt::Status(status @ (Status::Broken | Status::Fault(..))))) => {
            verdict = status.into()
        }
        Ok(Err(Halt::Status(status) | Halt::OutOfMemory(status))) => verdict.status = status,
        Err(message) => verdict = Status::Fault(Code::Internal, message).into(),
    }
    Ok(verdict)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_is_an_error_on_its_command() {
        let verdict = contained(|_| panic!("index {} is out of range", 7)).unwrap();
        let Status::Fault(Code::Internal, message) = verdict.status else {
            panic!("{verdict:?}");
        };
        assert!(message.ends_with("index 7 is out of range"), "{message}");
    }
}
