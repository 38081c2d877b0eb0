//! Bit sets that rule out most pairs of states before [`subsumption`](super::subsumption) is tested.
//!
//! Each bit says that the branch at some position of the game tree is true, or is not false, or that
//! a set quantifier there has a choice left for some mask. A state is subsumed only by one that has
//! all its bits. A signature never decides that a state is dropped, so it cannot change an answer.

use std::collections::VecDeque;

use itertools::Itertools;

use super::state::View;
use super::{Automaton, State};
use crate::resources::Exhausted;

impl Automaton<'_> {
    /// One for each of `states`, which are states of the query on one piece.
    pub(crate) fn signatures(&mut self, states: Vec<State>) -> Result<Vec<u128>, Exhausted> {
        let mut signatures = vec![0_u128; states.len()];
        let (mut bit, most) = (0, self.tuning.signature_positions);
        // A column has the branch of each state at one position.
        let mut columns = VecDeque::from([states]);
        for _ in 0..most {
            let Some(column) = columns.pop_front() else {
                break;
            };
            self.meter.spend(4 * column.len())?;
            for test in [|state| state == State::TRUE, |state| state != State::FALSE]
                as [fn(State) -> bool; 2]
            {
                if bit < u128::BITS && column.iter().any(|&state| test(state) != test(column[0])) {
                    for (bits, &state) in signatures.iter_mut().zip(&column) {
                        *bits |= u128::from(test(state)) << bit;
                    }
                    bit += 1;
                }
            }
            let mut open = column.iter().copied().filter(|state| !state.is_constant());
            let Some(sample) = open
                .next()
                .filter(|&first| open.any(|other| other != first))
            else {
                continue;
            };
            let sample = self.states.view(sample);
            if let View::SomeSet(_) = sample {
                let masks = self.telling_masks(&column, (u128::BITS - bit) as usize / 2);
                for (bits, &state) in signatures.iter_mut().zip(&column) {
                    *bits |= self.choices(state, &masks).checked_shl(bit).unwrap_or(0);
                }
                bit += masks.len() as u32;
            }
            for position in 0..sample
                .aligned()
                .len()
                .min(most.saturating_sub(columns.len()))
            {
                let branch = |&state: &State| match state.is_constant() {
                    true => state,
                    false => self
                        .states
                        .view(state)
                        .aligned()
                        .get(position)
                        .signed_like(state),
                };
                columns.push_back(column.iter().map(branch).collect());
            }
        }
        Ok(signatures)
    }

    /// Those of an open set quantifier, ascending and with repeats.
    fn masks(&self, state: State) -> impl Iterator<Item = u32> {
        let View::SomeSet(choices) = self.states.view(state) else {
            unreachable!("a column has states of one subformula");
        };
        choices.iter().map(|(mask, _)| mask)
    }

    /// Up to `count` masks, ascending, that some of these set quantifiers have left and others not.
    fn telling_masks(&self, column: &[State], count: usize) -> Vec<u32> {
        let sample = column
            .iter()
            .step_by(column.len().div_ceil(self.tuning.signature_sample))
            .filter(|state| !state.is_constant());
        let masks = sample.clone().flat_map(|&state| self.masks(state).dedup());
        let size = sample.count();
        let counted = masks.sorted_unstable().dedup_with_count();
        let telling: Vec<u32> = counted
            .filter(|&(holders, _)| holders < size)
            .map(|(_, mask)| mask)
            .collect();
        let stride = telling.len().div_ceil(count.max(1)).max(1);
        telling.into_iter().step_by(stride).take(count).collect()
    }

    /// Which of `masks` a set quantifier has left; for a universal one, which it has not.
    fn choices(&self, state: State, masks: &[u32]) -> u128 {
        let all = (1 << masks.len()) - 1;
        let mut left = all;
        if !state.is_constant() {
            let mut own = self.masks(state).peekable();
            for (bit, mask) in masks.iter().enumerate() {
                while own.next_if(|other| other < mask).is_some() {}
                left ^= u128::from(own.peek() != Some(mask)) << bit;
            }
        }
        if state.is_positive() {
            left
        } else {
            all ^ left
        }
    }
}
