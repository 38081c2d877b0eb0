//! The truth value of a state when its piece is the whole structure.

use super::state::View;
use super::{Automaton, State};
use crate::resources::Exhausted;

impl Automaton<'_> {
    /// The piece has no slots left, and every parameter that is not a set lies in it.
    pub(crate) fn accepts(&mut self, state: State) -> Result<bool, Exhausted> {
        if let Some(value) = state.value() {
            return Ok(value);
        } else if let Some(&known) = self.accepted.get(&state.unsigned()) {
            return Ok(known == state.is_positive());
        }
        let copy = self.states.copy(state);
        self.meter.spend(8 + copy.size())?;
        let value = match copy.view() {
            View::And(operands) => self.accepted_weight(operands.iter().map(|it| (!it, 1)))? == 0,
            View::Iff([left, right]) => self.accepts(left)? == self.accepts(right)?,
            View::AtLeast(branches) => {
                debug_assert_eq!(branches.slots().len(), 0);
                self.accepted_weight(branches.gone())? >= branches.threshold.into()
            }
            View::SomeSet(choices) => {
                self.accepted_weight(choices.iter().map(|(_, it)| (it, 1)))? > 0
            }
            View::Atom(atom) => atom.holds_in_the_end(),
        };
        self.accepted.insert(state.unsigned(), value);
        Ok(value == state.is_positive())
    }

    fn accepted_weight(
        &mut self,
        mut weighted: impl Iterator<Item = (State, u32)>,
    ) -> Result<u64, Exhausted> {
        weighted.try_fold(0, |total, (state, weight)| {
            Ok(total + u64::from(self.accepts(state)?) * u64::from(weight))
        })
    }
}
