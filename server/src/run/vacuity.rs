//! Finds out whether a true `forall` holds only because nothing meets its premise.
//!
//! This is a further question to the engine. If that gets no answer, the verdict makes no remark. It has a time of its
//! own, so it never costs a later case of a `for` its answer.

use std::time::{Duration, Instant};

use ordo_engine::{Class, Definition, Engine, Formula, OrderUse, Solver, Validity};
use ordo_syntax::internal::CommandId;

use super::{Outcome, Runner, Status, Verdict};
use crate::lowering::{Case, Question};
use crate::resources::panics::guarded;

/// The questions of one command may take this long together, and half as long again as its verdicts.
pub(super) const PATIENCE: Duration = Duration::from_secs(1);

/// Nearly every premise is met in a structure of this size, which enumeration finds before a prover has started.
const TINY: usize = 3;
const GLANCE: Duration = Duration::from_millis(5);

impl Runner<'_> {
    /// Notes it in the `verdict` of a case, and takes its time from what is left for that.
    pub(super) fn note_vacuity(&mut self, id: CommandId, case: &Case, verdict: &mut Verdict) {
        let Status::Answered(Outcome::Truth { holds: true, .. } | Outcome::Proved { .. }) =
            verdict.status
        else {
            return;
        };
        let started = Instant::now();
        self.time_for_vacuity += verdict.time / 2;
        verdict.is_vacuous = guarded(|| self.is_vacuous(id, case)) == Ok(Some(true));
        self.time_for_vacuity = self.time_for_vacuity.saturating_sub(started.elapsed());
    }

    fn is_vacuous(&self, id: CommandId, case: &Case) -> Option<bool> {
        let (Question::Sentence(sentence), command) = (&case.question, self.analysis.command(id))
        else {
            return None;
        };
        let time = Some(self.time_for_vacuity.min(self.time)).filter(|it| !it.is_zero())?;
        let budget = |time| self.settings.budget(self.cancel).with_time(time);
        let premise = self
            .analysis
            .lowering(command.span)
            .premise(command.body()?, &case.numbers)?;
        let Some(class) = &case.class else {
            let structure = self
                .with_numbers(&case.numbers)
                .structure(command.subjects().pop()?)
                .ok()?;
            // The engines might pick another order than they did for the verdict.
            let is_order_free =
                Definition::new([], premise.clone()).measures().order == OrderUse::None;
            (is_order_free || structure.has_fixed_order()).then_some(())?;
            return Some(
                !Solver::new(&budget(time))
                    .check(&structure, &premise)
                    .ok()?
                    .value
                    .holds,
            );
        };
        // The alphabet of `words` is that of the formula, so the sentence must still be mentioned.
        let mention = (*class == Class::Words(None))
            .then(|| Formula::or([Formula::truth(true), sentence.clone()]));
        let claim = mention
            .into_iter()
            .fold(!premise, |denial, it| Formula::and([denial, it]));
        let answer = |engine, time| {
            let answer = Solver::new(&budget(time))
                .with_engine(engine)
                .prove(&claim, class, TINY);
            answer.ok().map(|it| it.value)
        };
        let is_met = matches!(
            answer(Engine::Reference, GLANCE),
            Some(Validity::Refuted(_))
        );
        Some(!is_met && matches!(answer(Engine::Sat, time)?, Validity::Proved(_)))
    }
}
