//! When one state is at least as good as another, whatever comes of the piece.
//!
//! The test compares the two game trees branch by branch. It is sound and not complete.

use std::collections::VecDeque;

use itertools::Itertools;

use super::state::{Branches, Form, Words};
use super::{Automaton, State};
use crate::resources::Exhausted;

/// The cache's number for this test; joins and renamings count up from 0.
const IMPLIES: u32 = u32::MAX;

impl Automaton<'_> {
    /// Whether `stronger` is accepted only if `weaker` is, after any further operations. Both are
    /// states of one subformula on one piece.
    #[inline]
    pub(crate) fn implies(&mut self, stronger: State, weaker: State) -> Result<bool, Exhausted> {
        if stronger == weaker || stronger == State::FALSE || weaker == State::TRUE {
            return Ok(true);
        } else if stronger.is_decided() || weaker.is_decided() {
            return Ok(false);
        }
        let (stronger, weaker) = if stronger.is_negated() {
            (!weaker, !stronger)
        } else {
            (stronger, weaker)
        };
        let key = [IMPLIES, stronger.0, weaker.0];
        if let Some(known) = self.cache.get(key) {
            return Ok(known == State::TRUE);
        }
        let holds = self.implies_open(stronger, weaker)?;
        self.cache.put(key, State::decided(holds));
        Ok(holds)
    }

    fn implies_open(&mut self, stronger: State, weaker: State) -> Result<bool, Exhausted> {
        let (form, words) = self.states.read(stronger);
        let (stronger, weaker) = (
            Words::from_slice(words),
            Words::from_slice(self.states.read(weaker).1),
        );
        self.meter.spend(8 + stronger.len())?;
        match form {
            Form::And => self.each_implies(&stronger, &weaker),
            Form::AtLeast => {
                let (stronger, weaker) = (Branches::new(&stronger), Branches::new(&weaker));
                if !self.each_implies(stronger.slots, weaker.slots)?
                    || !self.implies(stronger.outside, weaker.outside)?
                {
                    return Ok(false);
                }
                for &[state, count] in stronger.gone {
                    let is_matched = match stronger.bound {
                        1 => {
                            self.implies_some(state, weaker.gone.iter().map(|&[other, _]| other))?
                        }
                        _ => weaker
                            .gone
                            .iter()
                            .any(|&[other, more]| other == state && more >= count),
                    };
                    if !is_matched {
                        return Ok(false);
                    }
                }
                Ok(true)
            }
            Form::SomeSet => {
                let choices = weaker.as_chunks::<2>().0;
                for &[mask, state] in stronger.as_chunks().0 {
                    let alike =
                        choices[choices.partition_point(|&[other, _]| other < mask)..].iter();
                    let alike = alike.take_while(|&&[other, _]| other == mask);
                    if !self.implies_some(state, alike.map(|&[_, other]| other))? {
                        return Ok(false);
                    }
                }
                Ok(true)
            }
            Form::Size => Ok(stronger[1] <= weaker[1]),
            _ => Ok(false),
        }
    }

    fn each_implies(&mut self, stronger: &[u32], weaker: &[u32]) -> Result<bool, Exhausted> {
        for (&stronger, &weaker) in stronger.iter().zip(weaker) {
            if !self.implies(State(stronger), State(weaker))? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn implies_some(
        &mut self,
        stronger: u32,
        candidates: impl Iterator<Item = u32>,
    ) -> Result<bool, Exhausted> {
        for weaker in candidates {
            self.meter.tick()?;
            if self.implies(State(stronger), State(weaker))? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// A bit set for each of `states`, such that a state [implies](Self::implies) another only if
    /// its bits are among the other's. Each bit says that the branch at some position is true, or is
    /// not false, or that a set quantifier there has some choices left.
    pub(crate) fn signatures(&mut self, states: Vec<State>) -> Result<Vec<u128>, Exhausted> {
        let mut signatures = vec![0_u128; states.len()];
        let mut bit = 0;
        let mut columns = VecDeque::from([states]);
        for _ in 0..self.tuning.signature_positions {
            let Some(column) = columns.pop_front() else {
                break;
            };
            self.meter.spend(4 * column.len())?;
            for test in [|state| state == State::TRUE, |state| state != State::FALSE]
                as [fn(State) -> bool; 2]
            {
                if bit < u128::BITS && column.iter().any(|&state| test(state) != test(column[0])) {
                    signatures
                        .iter_mut()
                        .zip(&column)
                        .for_each(|(bits, &state)| *bits |= u128::from(test(state)) << bit);
                    bit += 1;
                }
            }
            let mut open = column.iter().copied().filter(|state| !state.is_decided());
            let Some(sample) = open
                .next()
                .filter(|&first| open.any(|other| other != first))
            else {
                continue;
            };
            let (form, words) = self.states.read(sample);
            let positions = match form {
                Form::And => 0..words.len(),
                Form::AtLeast => 2..3 + words[1] as usize,
                Form::SomeSet => {
                    let masks = self.telling_masks(&column, (u128::BITS - bit) as usize / 2);
                    for (bits, &state) in signatures.iter_mut().zip(&column) {
                        *bits |= self.choices(state, &masks).checked_shl(bit).unwrap_or(0);
                    }
                    bit += masks.len() as u32;
                    continue;
                }
                _ => continue,
            };
            columns.extend(
                positions
                    .take(
                        self.tuning
                            .signature_positions
                            .saturating_sub(columns.len()),
                    )
                    .map(|position| {
                        let branch = |&state: &State| match state.is_decided() {
                            true => state,
                            false => State(self.states.read(state).1[position]).signed_like(state),
                        };
                        column.iter().map(branch).collect()
                    }),
            );
        }
        Ok(signatures)
    }

    /// Up to `count` masks, ascending, that some of these set quantifiers have left and others not.
    fn telling_masks(&self, column: &[State], count: usize) -> Vec<u32> {
        let sample = column
            .iter()
            .step_by(column.len().div_ceil(self.tuning.signature_sample))
            .filter(|state| !state.is_decided());
        let masks = sample
            .clone()
            .flat_map(|&state| self.states.read(state).1.iter().step_by(2).dedup());
        let size = sample.count();
        let counted = masks.sorted_unstable().dedup_with_count();
        let telling: Vec<u32> = counted
            .filter(|&(holders, _)| holders < size)
            .map(|(_, &mask)| mask)
            .collect();
        let stride = telling.len().div_ceil(count.max(1)).max(1);
        telling.into_iter().step_by(stride).take(count).collect()
    }

    /// Which of `masks` a set quantifier has left; for a universal one, which it has not.
    fn choices(&self, state: State, masks: &[u32]) -> u128 {
        let all = (1 << masks.len()) - 1;
        let mut left = all;
        if !state.is_decided() {
            let mut own = self.states.read(state).1.iter().step_by(2).peekable();
            for (bit, mask) in masks.iter().enumerate() {
                while own.next_if(|&other| other < mask).is_some() {}
                left ^= u128::from(own.peek() != Some(&mask)) << bit;
            }
        }
        if state.is_negated() { all ^ left } else { left }
    }
}
