//! The truth value of a state when its piece is the whole structure.

use super::state::{Branches, Form, Words};
use super::{Automaton, State};
use crate::resources::Exhausted;

impl Automaton<'_> {
    /// The piece has no slots left, and every parameter that is not a set lies in it.
    pub(crate) fn accepts(&mut self, state: State) -> Result<bool, Exhausted> {
        if state.is_decided() {
            return Ok(state == State::TRUE);
        } else if let Some(&known) = self.accepted.get(&state.positive()) {
            return Ok(known != state.is_negated());
        }
        let (form, words) = self.states.read(state);
        let words = Words::from_slice(words);
        self.meter.spend(8 + words.len())?;
        let value = match form {
            Form::And => {
                self.accepted_weight(words.iter().map(|&operand| (operand, 1)))?
                    == words.len() as u64
            }
            Form::Iff => self.accepts(State(words[0]))? == self.accepts(State(words[1]))?,
            Form::AtLeast => {
                let Branches { bound, gone, .. } = Branches::new(&words);
                self.accepted_weight(gone.iter().map(|&[branch, count]| (branch, count)))?
                    >= bound.into()
            }
            Form::SomeSet => {
                self.accepted_weight(words.iter().skip(1).step_by(2).map(|&choice| (choice, 1)))?
                    > 0
            }
            Form::Waiting => true,
            Form::Residue => words[1] == words[2],
            _ => false,
        };
        self.accepted.insert(state.positive(), value);
        Ok(value != state.is_negated())
    }

    fn accepted_weight(
        &mut self,
        mut weighted: impl Iterator<Item = (u32, u32)>,
    ) -> Result<u64, Exhausted> {
        weighted.try_fold(0, |total, (state, weight)| {
            Ok(total
                + if self.accepts(State(state))? {
                    u64::from(weight)
                } else {
                    0
                })
        })
    }
}
