//! The state of a piece after a slot is forgotten or labels are renamed.

use super::cache::Key;
use super::state::{Counted, Masked, Operands, View};
use super::{Automaton, Rename, RenameId, State};
use crate::resources::Exhausted;

impl Automaton<'_> {
    pub(crate) fn rename(&mut self, id: RenameId, state: State) -> Result<State, Exhausted> {
        self.rewrite((id, &self.operations[id]), state)
    }

    #[inline]
    fn rewrite(
        &mut self,
        operation: (RenameId, &Rename),
        state: State,
    ) -> Result<State, Exhausted> {
        if state.is_constant() {
            return Ok(state);
        }
        let key = Key::rename(operation.0, state);
        let renamed = match self.cache.get(key) {
            Some(known) => known,
            None => {
                let renamed = self.rewrite_open(operation, state)?;
                self.cache.put(key, renamed);
                renamed
            }
        };
        Ok(renamed.signed_like(state))
    }

    /// Ignores the sign.
    fn rewrite_open(
        &mut self,
        operation: (RenameId, &Rename),
        state: State,
    ) -> Result<State, Exhausted> {
        let rename = operation.1;
        let copy = self.states.copy(state);
        self.meter.spend(8 + copy.size())?;
        match copy.view() {
            View::And(operands) => {
                let mut renamed = Operands::new();
                for operand in operands.iter() {
                    match self.rewrite(operation, operand)? {
                        State::FALSE => return Ok(State::FALSE),
                        operand => renamed.push(operand),
                    }
                }
                self.states.and(&renamed)
            }
            View::Iff([first, second]) => {
                let first = self.rewrite(operation, first)?;
                let second = self.rewrite(operation, second)?;
                self.states.iff(first, second)
            }
            View::AtLeast(branches) => {
                let (mut slots, mut gone) = (Operands::new(), Counted::new());
                for (branch, slot) in branches.slots().iter().zip(0..) {
                    match self.rewrite(operation, branch)? {
                        State::TRUE if branches.threshold == 1 => return Ok(State::TRUE),
                        renamed if rename.forget == Some(slot) => gone.push((renamed, 1)),
                        renamed => slots.push(renamed),
                    }
                }
                for (branch, count) in branches.gone() {
                    gone.push((self.rewrite(operation, branch)?, count));
                }
                let outside = self.rewrite(operation, branches.outside())?;
                self.states
                    .at_least(branches.threshold, outside, &slots, &mut gone)
            }
            View::SomeSet(choices) => {
                let mut renamed = Masked::new();
                for (mask, choice) in choices.iter() {
                    renamed.push((rename.squeeze(mask), self.rewrite(operation, choice)?));
                }
                let state = self.states.some_set(&mut renamed)?;
                let is_true = !state.is_constant() && self.succeeds_early(&renamed)?;
                Ok(if is_true { State::TRUE } else { state })
            }
            View::Atom(atom) => self.states.rename_atom(rename, atom),
        }
    }
}
