//! The state of a piece after a slot is forgotten or labels are renamed.

use super::state::{Branches, Form, Pairs, Words};
use super::{Automaton, Rename, RenameId, State};
use crate::resources::Exhausted;

impl Automaton<'_> {
    pub(crate) fn rename(&mut self, id: RenameId, state: State) -> Result<State, Exhausted> {
        self.rewrite((id, &self.operations[id]), state)
    }

    #[inline]
    pub(super) fn rewrite(
        &mut self,
        operation: (RenameId, &Rename),
        state: State,
    ) -> Result<State, Exhausted> {
        if state.is_decided() {
            return Ok(state);
        }
        let key = [operation.0.0 << 1 | 1, state.positive().0, 0];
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
        let (form, words) = self.states.read(state);
        let mut words = Words::from_slice(words);
        self.meter.spend(8 + words.len())?;
        match form {
            Form::And => {
                for operand in &mut words {
                    match self.rewrite(operation, State(*operand))? {
                        State::FALSE => return Ok(State::FALSE),
                        renamed => *operand = renamed.0,
                    }
                }
                self.states.and(&words)
            }
            Form::Iff => {
                let first = self.rewrite(operation, State(words[0]))?;
                let second = self.rewrite(operation, State(words[1]))?;
                self.states.iff(first, second)
            }
            Form::AtLeast => {
                let branches = Branches::new(&words);
                let (mut slots, mut gone) = (Words::new(), Pairs::new());
                for (&branch, slot) in branches.slots.iter().zip(0..) {
                    match self.rewrite(operation, State(branch))? {
                        State::TRUE if branches.bound == 1 => return Ok(State::TRUE),
                        renamed if rename.forget == Some(slot) => gone.push((renamed.0, 1)),
                        renamed => slots.push(renamed.0),
                    }
                }
                for &[branch, count] in branches.gone {
                    gone.push((self.rewrite(operation, State(branch))?.0, count));
                }
                let outside = self.rewrite(operation, branches.outside)?;
                self.states
                    .at_least(branches.bound, outside, &slots, &mut gone)
            }
            Form::SomeSet => {
                let mut choices = Pairs::new();
                for &[mask, choice] in words.as_chunks().0 {
                    choices.push((
                        rename.squeeze(mask),
                        self.rewrite(operation, State(choice))?.0,
                    ));
                }
                let state = self.states.some_set(&mut choices)?;
                Ok(if !state.is_decided() && self.is_certain(&choices)? {
                    State::TRUE
                } else {
                    state
                })
            }
            atom => self.states.rename_atom(atom, rename, &mut words),
        }
    }
}
