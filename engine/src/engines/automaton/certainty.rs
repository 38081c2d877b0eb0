//! Decides a set quantifier early, by trying the two simplest ways to continue one of its choices:
//! with nothing outside the piece, or with everything.
//!
//! Without this, "some set is closed under neighbours" would stay open to the end after a component
//! has closed, since the rest might yet spoil the set. The doomed states would crowd the tables, and
//! their cheaper costs would keep the tables from ever repeating.

use super::state::{Branches, Form, Wait, Words};
use super::{Automaton, Rule, State};
use crate::resources::Exhausted;

/// The cache's number for this evaluation.
const SUPPOSE: u32 = u32::MAX - 1;

/// The set of the quantifier that lies `distance` set quantifiers out holds all of the outside, or
/// none of it.
#[derive(Clone, Copy)]
struct Supposition {
    distance: u32,
    holds_all: bool,
}

/// What the cache holds for "not decided": any open state will do.
const OPEN: State = State(2);

impl Automaton<'_> {
    /// Whether one of the ascending `choices` of a [`Form::SomeSet`] is sure to succeed.
    pub(super) fn is_certain(&mut self, choices: &[(u32, u32)]) -> Result<bool, Exhausted> {
        let largest = choices.last().map_or(0, |&(mask, _)| mask);
        for (wanted, holds_all) in [(0, false), (largest, true)] {
            for &(_, choice) in choices.iter().filter(|(mask, _)| *mask == wanted) {
                if self.suppose(
                    State(choice),
                    Supposition {
                        distance: 0,
                        holds_all,
                    },
                )? == Some(true)
                {
                    self.budget.note(match holds_all {
                        false => Rule::DecideByEmptyExtension,
                        true => Rule::DecideByFullExtension,
                    });
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    fn suppose(
        &mut self,
        state: State,
        supposition: Supposition,
    ) -> Result<Option<bool>, Exhausted> {
        if state.is_decided() {
            return Ok(Some(state == State::TRUE));
        }
        let key = [
            SUPPOSE,
            state.positive().0,
            supposition.distance << 1 | u32::from(supposition.holds_all),
        ];
        let value = match self.cache.get(key) {
            Some(known) => known.is_decided().then_some(known == State::TRUE),
            None => {
                let value = self.suppose_open(state, supposition)?;
                self.cache.put(key, value.map_or(OPEN, State::decided));
                value
            }
        };
        Ok(value.map(|value| value != state.is_negated()))
    }

    /// Ignores the sign.
    fn suppose_open(
        &mut self,
        state: State,
        supposition: Supposition,
    ) -> Result<Option<bool>, Exhausted> {
        let Supposition {
            distance,
            holds_all,
        } = supposition;
        let (form, words) = self.states.read(state);
        let words = Words::from_slice(words);
        self.meter.spend(8 + words.len())?;
        Ok(match form {
            Form::And => self
                .reaches(
                    1,
                    words.iter().map(|&operand| [operand ^ 1, 1]),
                    supposition,
                )?
                .map(|fails| !fails),
            Form::Iff => {
                let first = self.suppose(State(words[0]), supposition)?;
                first
                    .zip(self.suppose(State(words[1]), supposition)?)
                    .map(|(first, second)| first == second)
            }
            Form::AtLeast => {
                let Branches {
                    bound,
                    outside,
                    slots,
                    gone,
                } = Branches::new(&words);
                let inside = slots
                    .iter()
                    .map(|&slot| [slot, 1])
                    .chain(gone.iter().copied());
                match self.reaches(bound, inside, supposition)? {
                    Some(false) => self.suppose(outside, supposition)?.filter(|holds| !holds),
                    other => other,
                }
            }
            Form::SomeSet => {
                let choices = words.iter().skip(1).step_by(2).map(|&choice| [choice, 1]);
                self.reaches(
                    1,
                    choices,
                    Supposition {
                        distance: distance + 1,
                        holds_all,
                    },
                )?
            }
            Form::Waiting if words[0] == Wait::Member as u32 => {
                (words[2] == distance).then_some(holds_all)
            }
            Form::Waiting if words[0] == Wait::Subset as u32 => {
                (words[1 + usize::from(holds_all)] == distance).then_some(true)
            }
            _ => None,
        })
    }

    /// Whether the true ones among these states with counts number at least `bound`.
    fn reaches(
        &mut self,
        bound: u32,
        counted: impl Iterator<Item = [u32; 2]>,
        supposition: Supposition,
    ) -> Result<Option<bool>, Exhausted> {
        let (mut sure, mut possible) = (0_u32, 0_u32);
        for [state, count] in counted {
            let value = self.suppose(State(state), supposition)?;
            sure = sure.saturating_add(if value == Some(true) { count } else { 0 });
            possible = possible.saturating_add(if value == Some(false) { 0 } else { count });
            if sure >= bound {
                return Ok(Some(true));
            }
        }
        Ok((possible < bound).then_some(false))
    }
}
