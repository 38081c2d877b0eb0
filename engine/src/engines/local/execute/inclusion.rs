//! Takes the candidates for a variable from the members of an [`Inclusion`] that have the fewest links.

use smallvec::SmallVec;

use super::candidates::{Candidates, Shortest};
use super::sweep::Job;
use super::worker::Worker;
use crate::engines::local::plan::{Inclusion, Search};
use crate::resources::Exhausted;
use crate::structure::Element;

/// Members, each after the number of its links, from the fewest on.
type Members = SmallVec<[(usize, Element); 4]>;

impl<'a> Worker<'a, '_> {
    /// The loop of a search that has an inclusion. `shortest` are the candidates that it has otherwise.
    #[inline(never)]
    pub(super) fn sweep_included<J: Job<'a>>(
        &mut self,
        search: &'a Search<'a>,
        inclusion: &'a Inclusion<'a>,
        shortest: Shortest,
        job: &J,
    ) -> Result<J::Sum, Exhausted> {
        let (mut shortest, mut values) = (shortest, self.buffers.pop().unwrap_or_default());
        if self.included(search, inclusion, &shortest, &mut values)? {
            shortest = Shortest {
                candidates: Candidates::List(&values),
                passed: None,
                is_windowed: shortest.span.is_some(),
                follows_order: false,
                span: None,
            };
        }
        let sum = self.sweep_over(search, shortest, job);
        self.recycle(values);
        sum
    }

    /// Puts candidates into `values` in ascending order, if fewer than the `shortest` can be had.
    fn included(
        &mut self,
        search: &Search,
        inclusion: &'a Inclusion<'a>,
        shortest: &Shortest,
        values: &mut Vec<Element>,
    ) -> Result<bool, Exhausted> {
        let (ready, mut members) = (shortest.candidates.len(), Members::new());
        if ready >= self.context.tuning.include_from {
            self.find_members(search, inclusion, ready, &mut members)?;
        }
        let Some((first, second)) = members.split_at_checked(inclusion.needed) else {
            return Ok(false);
        };
        let links = first.iter().map(|it| it.0).sum::<usize>();
        if links >= ready {
            return Ok(false);
        }
        self.spend(2 * links)?;
        // A solution is linked to one of the next members too, which is quicker to ask than its test.
        let is_linked = |value: Element, member: Element| {
            let mut rows = inclusion.links.iter().map(|it| it.row(member));
            inclusion.is_reflexive && value == member
                || rows.any(|it| it.binary_search(&value).is_ok())
        };
        let (start, end) = shortest.span.unwrap_or((0, usize::MAX));
        let mut offer = |value: Element| {
            if (start..end).contains(&value.index())
                && (second.len() < first.len() || second.iter().any(|it| is_linked(value, it.1)))
            {
                values.push(value);
            }
        };
        for &(_, member) in first {
            for rows in &inclusion.links {
                rows.row(member).iter().for_each(|&it| offer(it));
            }
            if inclusion.is_reflexive {
                offer(member);
            }
        }
        if values.len() > 1 {
            // This sort merges the rows, which ascend already.
            values.sort();
            values.dedup();
        }
        Ok(true)
    }

    /// Finds up to twice as many members as are needed, in so many `looks`.
    #[inline(always)]
    fn find_members(
        &mut self,
        search: &Search,
        inclusion: &'a Inclusion<'a>,
        looks: usize,
        best: &mut Members,
    ) -> Result<(), Exhausted> {
        let (key, wanted) = (self.value(inclusion.key), 2 * inclusion.needed);
        let row = inclusion.rows.row(key);
        let has_own = inclusion.membership.is_some() && key.index() < inclusion.domain;
        for index in 0..row.len().min(looks) + usize::from(has_own) {
            self.spend(1)?;
            let member = match row.get(index).filter(|_| index < looks) {
                Some(&member) if member == key && has_own => continue,
                member => member.copied().unwrap_or(key),
            };
            let links: usize = inclusion.links.iter().map(|it| it.row(member).len()).sum();
            if best.len() == wanted && best[wanted - 1].0 <= links {
                continue;
            } else if let Some(test) = &inclusion.membership {
                self.assign(search.variable, member);
                if !self.holds(test)? {
                    continue;
                }
            }
            best.truncate(wanted - 1);
            best.push((links, member));
            for place in (1..best.len()).rev() {
                if best[place - 1].0 > links {
                    best.swap(place - 1, place);
                }
            }
            if best.len() == wanted
                && best[inclusion.needed - 1].0 < self.context.tuning.include_from
            {
                break;
            }
        }
        Ok(())
    }
}
