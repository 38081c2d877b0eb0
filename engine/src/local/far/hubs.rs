//! The hub rule: derives the table of a term that names hubs from that of a term with fewer.
//!
//! The far-apart rule is applied to the hub with the shortest row after all. The term differs from
//! what comes of it only near that hub, so its table costs that neighbourhood, not the universe. An
//! element beside a large hub and a small one thus pays for the small one alone, and only once for
//! all elements like it.

use super::apart::{Mode, Reducer, Stop};
use super::linear::Linear;
use super::table::{Base, Sums};
use super::term::Term;
use crate::budget::Reservation;
use crate::local::form::Bound;

/// A hub whose row has one value in so many is as quick to deal with by a scan.
const SHARE: usize = 8;

/// The longest line of tables that rest on each other.
const LONGEST_LINE: usize = 24;

impl<'a> Reducer<'_, 'a, '_> {
    /// `None` if the term is to be scanned.
    pub(super) fn without_hub(
        &mut self,
        term: Term,
        bound: Bound,
        memory: &Reservation,
    ) -> Result<Option<Sums<'a>>, Stop> {
        let facts = self.facts(term);
        let is_small =
            |&(len, _): &(u32, _)| SHARE * len as usize <= bound.domain || self.is_eager();
        // Under an order, each neighbour of the hub would leave a bound of its own in the term.
        let is_fit = !facts.is_ordered && self.pending <= LONGEST_LINE;
        let Some((_, hub)) = facts.hub.filter(|it| is_fit && is_small(it)) else {
            return Ok(None);
        };
        let largest = 4 * self.facts(self.summand.body).size as usize + 64;
        let (mark, mut simpler, mut longest) = (self.summand.near.len(), Linear::of(term), 0);
        loop {
            let mut next = Linear::default();
            for (term, times) in simpler.terms() {
                let weigh = |this: &mut Self| this.weigh(term, times, &mut next);
                self.in_mode(Mode::Without { hub, longest }, weigh)?;
            }
            next.normalise();
            let is_settled = next == simpler;
            simpler = next;
            // Where the hub has many hubs around it, they have to go with it.
            let facts = simpler.parts.iter().map(|&(term, _)| self.facts(term));
            let size: usize = facts.clone().map(|it| it.size as usize).sum();
            match facts.filter_map(|it| it.hub).min() {
                Some((len, _)) if is_settled && size > largest => longest = 4 * len as usize,
                Some(_) if !is_settled => {}
                _ => break,
            }
        }
        let mut near = self.take_near(mark, bound)?;
        let axis = self.axis(bound);
        near.sort_unstable_by_key(|&value| axis.position(value));
        memory.grow(256 + 20 * near.len())?;
        let mut base = Base(simpler.constant, Vec::new());
        for &(term, times) in &simpler.parts {
            base.1.push((self.table(term, bound)?.clone(), times));
        }
        let (mut positions, mut sums) = (Vec::new(), vec![0_i128]);
        for value in near {
            let position = axis.position(value);
            let change = self
                .value(term, bound, value)?
                .wrapping_sub(base.sum(position..position + 1));
            if change != 0 {
                positions.push(position as u32);
                sums.push(change.wrapping_add(sums[sums.len() - 1]));
            }
        }
        Ok(Some(Sums::Changes {
            base,
            positions,
            sums,
        }))
    }
}
