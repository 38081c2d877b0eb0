//! The state of the union of two pieces, from the states of the pieces.

use smallvec::{SmallVec, smallvec};

use super::cache::Key;
use super::state::{Branches, Choices, Counted, Masked, Operands, View};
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
        if left.is_constant() {
            return Ok(left);
        } else if right.is_constant() {
            return Ok(right);
        }
        debug_assert_eq!(left.is_positive(), right.is_positive());
        let key = Key::join(joining.id, left, right);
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
        let (left, right) = (self.states.copy(left), self.states.copy(right));
        self.meter.spend(8 + left.size() + right.size())?;
        match (left.view(), right.view()) {
            (View::And(left), View::And(right)) => {
                debug_assert_eq!(left.len(), right.len());
                let mut operands = Operands::new();
                for (left, right) in left.iter().zip(right.iter()) {
                    match self.join(joining, left, right)? {
                        State::FALSE => return Ok(State::FALSE),
                        operand => operands.push(operand),
                    }
                }
                self.states.and(&operands)
            }
            (View::Iff(left), View::Iff(right)) => {
                let first = self.join(joining, left[0], right[0])?;
                let second = self.join(joining, left[1], right[1])?;
                self.states.iff(first, second)
            }
            (View::AtLeast(left), View::AtLeast(right)) => {
                self.unite_branches(joining, left, right)
            }
            (View::SomeSet(left), View::SomeSet(right)) => self.unite_choices(joining, left, right),
            (View::Atom(left), View::Atom(right)) => {
                self.states.unite_atoms(joining.join, left, right)
            }
            (
                View::And(_) | View::Iff(_) | View::AtLeast(_) | View::SomeSet(_) | View::Atom(_),
                _,
            ) => unreachable!("both are states of one subformula"),
        }
    }

    /// A value is in a shared slot, or in one piece and outside the other, or outside both.
    fn unite_branches(
        &mut self,
        joining: &Joining,
        left: Branches,
        right: Branches,
    ) -> Result<State, Exhausted> {
        debug_assert_eq!(left.threshold, right.threshold);
        let has_slots = left.slots().len() + right.slots().len() > 0;
        let count = if has_slots {
            joining.join.slots as usize
        } else {
            0
        };
        let mut operands: SmallVec<[[State; 2]; 16]> =
            smallvec![[left.outside(), right.outside()]; count];
        for (index, side) in [left, right].into_iter().enumerate() {
            for (state, &slot) in side.slots().iter().zip(&joining.join.labels[index]) {
                operands[slot as usize][index] = state;
            }
        }
        let is_enough = |state| state == State::TRUE && left.threshold == 1;
        let mut slots = Operands::new();
        for [left, right] in operands {
            match self.join(joining, left, right)? {
                state if is_enough(state) => return Ok(state),
                state => slots.push(state),
            }
        }
        let mut gone = Counted::new();
        for (state, count) in left.gone() {
            gone.push((self.join(joining, state, right.outside())?, count));
        }
        for (state, count) in right.gone() {
            gone.push((self.join(joining, left.outside(), state)?, count));
        }
        let outside = self.join(joining, left.outside(), right.outside())?;
        self.states
            .at_least(left.threshold, outside, &slots, &mut gone)
    }

    /// A set is a set on each side, and the two agree on the shared slots.
    fn unite_choices(
        &mut self,
        joining: &Joining,
        left: Choices,
        right: Choices,
    ) -> Result<State, Exhausted> {
        let Joining { join, shared, .. } = *joining;
        let mut right: Masked = right
            .iter()
            .map(|(mask, state)| (join.spread(1, mask), state))
            .collect();
        right.sort_unstable_by_key(|(mask, _)| mask & shared);
        let memory = self.budget.empty_reservation();
        let mut choices = Masked::new();
        for (mask, state) in left.iter() {
            let mask = join.spread(0, mask);
            let first = right.partition_point(|(other, _)| other & shared < mask & shared);
            for &(other, partner) in right[first..]
                .iter()
                .take_while(|(other, _)| other & shared == mask & shared)
            {
                self.meter.tick()?;
                match self.join(joining, state, partner)? {
                    State::TRUE => return Ok(State::TRUE),
                    State::FALSE => {}
                    union => {
                        if choices.len() == choices.capacity() && choices.len() >= 1 << 12 {
                            memory.grow(4 * size_of_val(&choices[..]))?;
                        }
                        choices.push((mask | other, union));
                    }
                }
            }
        }
        self.states.some_set(&mut choices)
    }
}
