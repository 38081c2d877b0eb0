//! Runs the commands that ask several questions: those with a `for`, and `minimize k in 1..9`.
//!
//! All questions of a command share its time, and their answers its memory. Once either is spent, the
//! rest are unknown.

use std::ops::RangeInclusive;
use std::time::{Duration, Instant};

use ordo_engine::{Exhausted, Unknown};
use ordo_syntax::internal::{CommandId, Keyword, Repetition, StructureId};

use super::Runner;
use super::verdict::{Expected, Outcome, Repeated, Status, Value, Verdict};
use crate::lowering::{Case, Question};
use crate::resources::memo::Interrupted;

impl Runner<'_> {
    /// The verdict of a command, for all values of its `for`.
    pub(super) fn repeated(mut self, id: CommandId) -> Result<Verdict, Interrupted> {
        let (analysis, command) = (self.analysis, self.analysis.command(id));
        let Some(lowered) = analysis.cases(id) else {
            return Ok(Status::Broken.into());
        };
        let questions: Vec<(Value, CommandId, &Case)> = match &command.repetition {
            None => return self.case(id, &lowered[0]),
            Some(Repetition::Numbers(_)) => {
                let cases = lowered.iter();
                cases
                    .map(|it| (Value::Number(it.numbers[0]), id, it))
                    .collect()
            }
            Some(Repetition::Structures(cases)) => {
                let name = |it: StructureId| Value::Structure(analysis.program[it].name.clone());
                let cases = cases.iter();
                cases.map(|&(it, id)| (name(it), id, &lowered[0])).collect()
            }
        };
        let (variable, tell) = (&command.variables[0].name, self.progress);
        let mut cases = Vec::with_capacity(questions.len());
        let mut room = Some(self.settings.bytes_among(2));
        for (value, id, case) in questions {
            let Some(left) = room else {
                cases.push((value, out_of(Exhausted::Memory)));
                continue;
            };
            tell(format!("{variable} = {value}"));
            let progress = |text| tell(format!("{variable} = {value}, {text}"));
            let mut runner = self.telling(&progress);
            let verdict = runner.case(id, case)?;
            (self.time, self.time_for_vacuity) = (runner.time, runner.time_for_vacuity);
            room = left.checked_sub(verdict.status.bytes());
            cases.push((value, verdict));
        }
        Ok(Repeated {
            variable: variable.clone(),
            cases,
        }
        .into())
    }

    fn case(&mut self, id: CommandId, case: &Case) -> Result<Verdict, Interrupted> {
        let mut verdict = match &case.question {
            Question::Numbers(values) => self.optimised(id, case, values.clone())?,
            question => self.timed(id, case, question, &case.numbers)?,
        };
        verdict.expected = case.expected.clone().map(|value| Expected {
            is_met: match &verdict.status {
                Status::Answered(outcome) => outcome.as_expected().map(|it| it == value),
                _ => None,
            },
            value,
        });
        Ok(verdict)
    }

    /// Tries the numbers from the best to the worst, until one makes the formula true.
    fn optimised(
        &mut self,
        id: CommandId,
        case: &Case,
        mut values: RangeInclusive<u64>,
    ) -> Result<Verdict, Interrupted> {
        let (analysis, command) = (self.analysis, self.analysis.command(id));
        let name = &command.binders()[0].name;
        let (mut last, mut time) = (Verdict::from(Status::Broken), Duration::ZERO);
        let mut first = None;
        while let Some(value) = match command.keyword {
            Keyword::Maximize => values.next_back(),
            _ => values.next(),
        } {
            (self.progress)(format!("trying {name} = {value}"));
            let (numbers, started) = ([&case.numbers[..], &[value]].concat(), Instant::now());
            let sentence = analysis.lowering(command.span).sentence(command, &numbers);
            self.time = self.time.saturating_sub(started.elapsed());
            last = match sentence.map_err(|fault| fault.told(&analysis.program)) {
                Ok(sentence) => self.timed(id, case, &Question::Sentence(sentence), &numbers)?,
                Err(Some((code, message))) => return Ok(Status::Fault(code, message).into()),
                Err(None) => return Ok(Status::Broken.into()),
            };
            time += last.time;
            last.time = time;
            let is_first = *first.get_or_insert(value) == value;
            match &mut last.status {
                Status::Answered(Outcome::Truth { holds: false, .. }) => continue,
                Status::Answered(Outcome::Truth { witness, .. }) => {
                    let optimum = Some((value, std::mem::take(witness)));
                    last.status = Status::Answered(Outcome::Optimum(optimum));
                }
                Status::Unknown(reason) if is_first => *reason += &format!(" at {name} = {value}"),
                Status::Unknown(reason) => {
                    *reason += &format!(" at {name} = {value}; all that were tried before it fail");
                }
                Status::Fault(_, message) => *message = format!("for {name} = {value}: {message}"),
                _ => {}
            }
            return Ok(last);
        }
        last.status = Status::Answered(Outcome::Optimum(None));
        Ok(last)
    }

    /// Asks one question, and takes its time from what is left.
    fn timed(
        &mut self,
        id: CommandId,
        case: &Case,
        question: &Question,
        numbers: &[u64],
    ) -> Result<Verdict, Interrupted> {
        if self.cancel.is_cancelled() {
            return Err(Interrupted);
        } else if self.time.is_zero() && !self.settings.timeout.is_zero() {
            return Ok(out_of(Exhausted::Time));
        }
        let (runner, started) = (self.with_numbers(numbers), Instant::now());
        let mut verdict = runner.answer(id, case, question)?;
        let (program, subjects) = (&self.analysis.program, self.analysis.command(id).subjects());
        // Only a declared structure has a time of its own.
        let spent = match subjects.iter().any(|&it| program[it].is_inline) {
            true => started.elapsed(),
            false => verdict.time,
        };
        self.note_vacuity(id, case, &mut verdict);
        for subject in subjects
            .into_iter()
            .filter(|&it| program[it].has_variables())
        {
            if let Some(key) = runner.structure_key(subject) {
                self.store.structures.forget(key);
            }
        }
        self.time = self.time.saturating_sub(spent);
        Ok(verdict)
    }
}

fn out_of(part: Exhausted) -> Verdict {
    Status::Unknown(Unknown::from(part).to_string()).into()
}
