//! The state of the union of two pieces, from the states of the pieces.

use smallvec::{SmallVec, smallvec};

use super::state::{Branches, Form, Pairs, Words};
use super::{Automaton, Join, JoinId, State};
use crate::resources::Exhausted;

/// A join with what is derived from it once.
pub(crate) struct Joining<'a> {
    id: JoinId,
    join: &'a Join,
    shared: u32,
}

impl<'a> Automaton<'a> {
    pub(crate) fn joining(&self, id: JoinId) -> Joining<'a> {
        let join = &self.operations[id];
        Joining {
            id,
            join,
            shared: join.shared(),
        }
    }

    /// The two states must agree on the parameters' values in the shared slots.
    #[inline]
    pub(crate) fn join(
        &mut self,
        joining: &Joining,
        left: State,
        right: State,
    ) -> Result<State, Exhausted> {
        if left.is_decided() {
            return Ok(left);
        } else if right.is_decided() {
            return Ok(right);
        }
        let key = [joining.id.0 << 1, left.positive().0, right.positive().0];
        let union = match self.cache.get(key) {
            Some(known) => known,
            None => {
                let union = self.unite_open(joining, left, right)?;
                self.cache.put(key, union);
                union
            }
        };
        Ok(union.signed_like(left))
    }

    /// Ignores the signs.
    fn unite_open(
        &mut self,
        joining: &Joining,
        left: State,
        right: State,
    ) -> Result<State, Exhausted> {
        let (form, words) = self.states.read(left);
        let (left, right) = (
            Words::from_slice(words),
            Words::from_slice(self.states.read(right).1),
        );
        self.meter.spend(8 + left.len() + right.len())?;
        match form {
            Form::And => {
                let mut operands = Words::new();
                for (&left, &right) in left.iter().zip(&right) {
                    match self.join(joining, State(left), State(right))? {
                        State::FALSE => return Ok(State::FALSE),
                        operand => operands.push(operand.0),
                    }
                }
                self.states.and(&operands)
            }
            Form::Iff => {
                let first = self.join(joining, State(left[0]), State(right[0]))?;
                let second = self.join(joining, State(left[1]), State(right[1]))?;
                self.states.iff(first, second)
            }
            Form::AtLeast => {
                self.unite_branches(joining, [Branches::new(&left), Branches::new(&right)])
            }
            Form::SomeSet => self.unite_choices(joining, left.as_chunks().0, right.as_chunks().0),
            atom => self.states.unite_atoms(atom, joining.join, &left, &right),
        }
    }

    /// A value is in a shared slot, or in one piece and outside the other, or outside both.
    fn unite_branches(
        &mut self,
        joining: &Joining,
        sides: [Branches; 2],
    ) -> Result<State, Exhausted> {
        let [left, right] = &sides;
        let has_slots = !left.slots.is_empty() || !right.slots.is_empty();
        let count = if has_slots {
            joining.join.slots as usize
        } else {
            0
        };
        let mut operands: SmallVec<[[State; 2]; 16]> =
            smallvec![[left.outside, right.outside]; count];
        for (index, side) in sides.iter().enumerate() {
            for (&state, &slot) in side.slots.iter().zip(&joining.join.labels[index]) {
                operands[slot as usize][index] = State(state);
            }
        }
        let is_enough = |state| state == State::TRUE && left.bound == 1;
        let mut slots = Words::new();
        for [left, right] in operands {
            match self.join(joining, left, right)? {
                state if is_enough(state) => return Ok(state),
                state => slots.push(state.0),
            }
        }
        let mut gone = Pairs::new();
        for &[state, count] in left.gone {
            gone.push((self.join(joining, State(state), right.outside)?.0, count));
        }
        for &[state, count] in right.gone {
            gone.push((self.join(joining, left.outside, State(state))?.0, count));
        }
        let outside = self.join(joining, left.outside, right.outside)?;
        self.states.at_least(left.bound, outside, &slots, &mut gone)
    }

    /// A set is a set on each side, and the two agree on the shared slots.
    fn unite_choices(
        &mut self,
        joining: &Joining,
        left: &[[u32; 2]],
        right: &[[u32; 2]],
    ) -> Result<State, Exhausted> {
        let Joining { join, shared, .. } = *joining;
        let mut right: Pairs = right
            .iter()
            .map(|&[mask, state]| (join.spread(1, mask), state))
            .collect();
        right.sort_unstable_by_key(|(mask, _)| mask & shared);
        let memory = self.budget.empty_reservation();
        let mut choices = Pairs::new();
        for &[mask, state] in left {
            let mask = join.spread(0, mask);
            let first = right.partition_point(|(other, _)| other & shared < mask & shared);
            for &(other, partner) in right[first..]
                .iter()
                .take_while(|(other, _)| other & shared == mask & shared)
            {
                self.meter.tick()?;
                match self.join(joining, State(state), State(partner))? {
                    State::TRUE => return Ok(State::TRUE),
                    State::FALSE => {}
                    union => {
                        if choices.len() == choices.capacity() && choices.len() >= 1 << 12 {
                            memory.grow(4 * size_of_val(&choices[..]))?;
                        }
                        choices.push((mask | other, union.0));
                    }
                }
            }
        }
        self.states.some_set(&mut choices)
    }
}
