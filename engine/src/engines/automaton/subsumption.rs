//! Tells when one state is at least as good as another, whatever comes of the piece.
//!
//! Take "D is dominating", `∀x. x in D | ∃y in D. E(x, y)`, on a piece with one slot s, and two
//! choices of D that both leave s out and dominate all that is gone:
//!
//! | choice | the branch for x = s | the branch for an x outside |
//! |---|---|---|
//! | D has a gone neighbour of s | true | open |
//! | D has none | open: a neighbour outside may be in D | open, in the same way |
//!
//! Whatever completes the second to a dominating set completes the first too. The first state
//! *subsumes* the second: it is the weaker demand on the rest. A search for a smallest D can drop the
//! second, unless that is cheaper.
//!
//! The test compares the two game trees branch by branch. It is sound by induction, since `&`, "at
//! least k" and "some set" are monotone in their branches, a negation turns the comparison round, and
//! later operations treat alike the branches that it pairs: those of one operand, of one slot, of the
//! outside, of gone values, or of sets with the same slots. `<->` is not monotone, so there the states
//! must be equal. The test is not complete, and what it misses only costs time.

use super::atoms::OpenAtom;
use super::cache::Key;
use super::state::{Branches, List, View};
use super::{Automaton, State};
use crate::resources::Exhausted;

impl Automaton<'_> {
    /// True only if, after any further operations, `stronger` is accepted only when `weaker` is. Both
    /// are states of one subformula on one piece.
    #[inline]
    pub(crate) fn is_subsumed(
        &mut self,
        stronger: State,
        weaker: State,
    ) -> Result<bool, Exhausted> {
        if stronger == weaker || stronger == State::FALSE || weaker == State::TRUE {
            return Ok(true);
        } else if stronger.is_constant() || weaker.is_constant() {
            return Ok(false);
        }
        debug_assert_eq!(stronger.is_positive(), weaker.is_positive());
        let (stronger, weaker) = match stronger.is_positive() {
            true => (stronger, weaker),
            false => (!weaker, !stronger),
        };
        let key = Key::subsumption(stronger, weaker);
        if let Some(known) = self.cache.get(key) {
            return Ok(known == State::TRUE);
        }
        let holds = self.is_open_subsumed(stronger, weaker)?;
        self.cache.put(key, State::constant(holds));
        Ok(holds)
    }

    fn is_open_subsumed(&mut self, stronger: State, weaker: State) -> Result<bool, Exhausted> {
        use OpenAtom::Size;
        let (stronger, weaker) = (self.states.copy(stronger), self.states.copy(weaker));
        self.meter.spend(8 + stronger.size())?;
        match (stronger.view(), weaker.view()) {
            (View::And(stronger), View::And(weaker)) => self.is_each_subsumed(stronger, weaker),
            (View::AtLeast(stronger), View::AtLeast(weaker)) => {
                self.are_branches_subsumed(stronger, weaker)
            }
            (View::SomeSet(stronger), View::SomeSet(weaker)) => {
                for (mask, state) in stronger.iter() {
                    if !self.is_subsumed_by_some(state, weaker.with_mask(mask))? {
                        return Ok(false);
                    }
                }
                Ok(true)
            }
            (View::Atom(Size { so_far: fewer, .. }), View::Atom(Size { so_far: more, .. })) => {
                Ok(fewer <= more)
            }
            (View::Iff(_) | View::Atom(_), _) => Ok(false),
            (View::And(_) | View::AtLeast(_) | View::SomeSet(_), _) => {
                unreachable!("both are states of one subformula")
            }
        }
    }

    fn are_branches_subsumed(
        &mut self,
        stronger: Branches,
        weaker: Branches,
    ) -> Result<bool, Exhausted> {
        if !self.is_each_subsumed(stronger.slots(), weaker.slots())?
            || !self.is_subsumed(stronger.outside(), weaker.outside())?
        {
            return Ok(false);
        }
        for (state, count) in stronger.gone() {
            let is_matched = match stronger.threshold {
                1 => self.is_subsumed_by_some(state, weaker.gone().map(|(other, _)| other))?,
                // Two values must not be matched with one.
                _ => weaker
                    .gone()
                    .any(|(other, more)| other == state && more >= count),
            };
            if !is_matched {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn is_each_subsumed(&mut self, stronger: List, weaker: List) -> Result<bool, Exhausted> {
        debug_assert_eq!(stronger.len(), weaker.len());
        for (stronger, weaker) in stronger.iter().zip(weaker.iter()) {
            if !self.is_subsumed(stronger, weaker)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn is_subsumed_by_some(
        &mut self,
        stronger: State,
        candidates: impl Iterator<Item = State>,
    ) -> Result<bool, Exhausted> {
        for weaker in candidates {
            self.meter.tick()?;
            if self.is_subsumed(stronger, weaker)? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
