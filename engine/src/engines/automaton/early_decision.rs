//! Decides a set quantifier before the whole structure is read.
//!
//! Take "the graph is disconnected": `∃X. X has a member & X lacks an element & no edge leaves X`.
//! Let the piece hold a whole component {a, b}, which is gone, and one more element c. The choice
//! X = {a, b} is still open, since X might get a member outside the piece with an edge that leaves.
//! But the quantifier may choose the outside part of X too. Suppose that part to be empty:
//!
//! | conjunct | value |
//! |---|---|
//! | X has a member | true, by a |
//! | X lacks an element | true, by c |
//! | no edge leaves X | true: none leaves a or b, and `x in X` is false for c and for every x outside |
//!
//! So the quantifier is true, whatever follows. Two *extensions* of a choice are tried in this way: by
//! nothing outside the piece, and by everything.
//!
//! This is sound because the evaluation has three values. It settles only the atoms that the extension
//! settles, `x in X` for an x outside and some `subset`s, and takes every other open atom as unknown.
//! "True" then holds in every structure that contains the piece, with the extended set as the witness.
//!
//! Without it, the tables of "D is connected" would keep every D that has already fallen apart. Those
//! are cheap, so the costs in a table would drift apart and no table would ever repeat.

use super::atoms::{Distance, OpenAtom};
use super::cache::Key;
use super::state::View;
use super::{Automaton, Rule, State};
use crate::resources::Exhausted;

/// The set of the quantifier at `distance` has all that is outside the piece, or none of it.
#[derive(Clone, Copy)]
struct Extension {
    distance: Distance,
    is_full: bool,
}

/// What the cache holds for "unknown": any open state will do.
const UNKNOWN: State = State::at(1);

impl Automaton<'_> {
    /// Whether one of the ascending `choices` of a set quantifier has an extension that is sure to
    /// succeed. The choices without slots get the empty one, and those with the last mask the full one.
    pub(super) fn succeeds_early(&mut self, choices: &[(u32, State)]) -> Result<bool, Exhausted> {
        debug_assert!(choices.is_sorted());
        let largest = choices.last().map_or(0, |&(mask, _)| mask);
        for (wanted, is_full, rule) in [
            (0, false, Rule::DecideByEmptyExtension),
            (largest, true, Rule::DecideByFullExtension),
        ] {
            let extension = Extension {
                distance: 0,
                is_full,
            };
            for &(_, choice) in choices.iter().filter(|(mask, _)| *mask == wanted) {
                if self.value_under(choice, extension)? == Some(true) {
                    self.budget.note(rule);
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// `None` if the value depends on more than the extension.
    fn value_under(
        &mut self,
        state: State,
        extension: Extension,
    ) -> Result<Option<bool>, Exhausted> {
        if state.is_constant() {
            return Ok(state.value());
        }
        let key = Key::extension(state, extension.distance, extension.is_full);
        let value = match self.cache.get(key) {
            Some(known) => known.value(),
            None => {
                let value = self.unsigned_value_under(state, extension)?;
                self.cache.put(key, value.map_or(UNKNOWN, State::constant));
                value
            }
        };
        Ok(value.map(|value| value == state.is_positive()))
    }

    fn unsigned_value_under(
        &mut self,
        state: State,
        extension: Extension,
    ) -> Result<Option<bool>, Exhausted> {
        let copy = self.states.copy(state);
        self.meter.spend(8 + copy.size())?;
        Ok(match copy.view() {
            View::And(operands) => {
                let fails = self.reaches(1, operands.iter().map(|it| (!it, 1)), extension)?;
                fails.map(|fails| !fails)
            }
            View::Iff([left, right]) => {
                let left = self.value_under(left, extension)?;
                let both = left.zip(self.value_under(right, extension)?);
                both.map(|(left, right)| left == right)
            }
            View::AtLeast(branches) => {
                let inside = branches
                    .slots()
                    .iter()
                    .map(|slot| (slot, 1))
                    .chain(branches.gone());
                match self.reaches(branches.threshold, inside, extension)? {
                    // Nobody knows how many values lie outside, so only their failure settles it.
                    Some(false) => self
                        .value_under(branches.outside(), extension)?
                        .filter(|holds| !holds),
                    other => other,
                }
            }
            View::SomeSet(choices) => {
                let distance = extension.distance + 1;
                self.reaches(
                    1,
                    choices.iter().map(|(_, it)| (it, 1)),
                    Extension {
                        distance,
                        ..extension
                    },
                )?
            }
            View::Atom(atom) => extension.value_of(atom),
        })
    }

    /// Whether the true ones among these states with counts number at least `threshold`.
    fn reaches(
        &mut self,
        threshold: u32,
        counted: impl Iterator<Item = (State, u32)>,
        extension: Extension,
    ) -> Result<Option<bool>, Exhausted> {
        let (mut sure, mut possible) = (0_u32, 0_u32);
        for (state, count) in counted {
            let value = self.value_under(state, extension)?;
            sure = sure.saturating_add(if value == Some(true) { count } else { 0 });
            possible = possible.saturating_add(if value == Some(false) { 0 } else { count });
            if sure >= threshold {
                return Ok(Some(true));
            }
        }
        Ok((possible < threshold).then_some(false))
    }
}

impl Extension {
    fn value_of(self, atom: OpenAtom) -> Option<bool> {
        use OpenAtom::*;
        match atom {
            Member { set } => (set == self.distance).then_some(self.is_full),
            Subset { whole, .. } if self.is_full => (whole == self.distance).then_some(true),
            Subset { part, .. } => (part == self.distance).then_some(true),
            Waiting
            | Relation { .. }
            | Size { .. }
            | Residue { .. }
            | Less(_)
            | Successor(_)
            | Incident { .. }
            | Linked { .. } => None,
        }
    }
}
