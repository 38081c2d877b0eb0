//! Finds out whether a true `forall` holds only because nothing meets its premise.
//!
//! This is a further question to the engine, with a time of its own. If that gets no answer, the verdict makes no remark.

use std::time::Duration;

use ordo_engine::{Class, Definition, Engine, Formula, OrderUse, Solver, Structure, Validity};

use super::Runner;

/// The question may take this long, or as long as the verdict did.
const PATIENCE: Duration = Duration::from_millis(500);

/// Nearly every premise is met in a structure of this size, which enumeration finds before a prover has started.
const TINY: usize = 3;
const GLANCE: Duration = Duration::from_millis(5);

impl Runner<'_> {
    /// For a `sentence` that took `time` to be found true in `structure`.
    pub(super) fn is_vacuous_in(
        &self,
        structure: &Structure,
        sentence: &Formula,
        time: Duration,
    ) -> bool {
        let Some(premise) = sentence.premise() else {
            return false;
        };
        // The engines might pick another order than they did for the verdict.
        let is_order_free = Definition::new([], premise.clone()).measures().order == OrderUse::None;
        let budget = self
            .settings
            .budget(self.cancel)
            .with_time(self.patience(time));
        (is_order_free || structure.has_fixed_order())
            && Solver::new(&budget)
                .check(structure, &premise)
                .is_ok_and(|it| !it.value.holds)
    }

    /// For a `sentence` that took `time` to be proved on `class`.
    pub(super) fn is_vacuous_on(&self, class: &Class, sentence: &Formula, time: Duration) -> bool {
        let Some(denial) = sentence.premise().map(|it| !it) else {
            return false;
        };
        // The alphabet of `words` is that of the formula, so the sentence must still be mentioned.
        let claim = &match class {
            Class::Words(None) => Formula::and([
                denial,
                Formula::or([Formula::truth(true), sentence.clone()]),
            ]),
            _ => denial,
        };
        let answer = |engine, time| {
            let budget = self.settings.budget(self.cancel).with_time(time);
            let answer = Solver::new(&budget)
                .with_engine(engine)
                .prove(claim, class, TINY);
            answer.ok().map(|it| it.value)
        };
        !matches!(
            answer(Engine::Reference, GLANCE),
            Some(Validity::Refuted(_))
        ) && matches!(
            answer(Engine::Sat, self.patience(time)),
            Some(Validity::Proved(_))
        )
    }

    /// Within what the verdict has left of the command's time.
    fn patience(&self, time: Duration) -> Duration {
        PATIENCE.max(time).min(self.time.saturating_sub(time))
    }
}
