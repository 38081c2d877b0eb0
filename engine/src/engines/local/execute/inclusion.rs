//! Takes the candidates for a variable from the members of an [`Inclusion`] that have the fewest links.

use smallvec::SmallVec;

use super::worker::Worker;
use crate::engines::local::plan::{Inclusion, Search};
use crate::resources::Exhausted;
use crate::structure::Element;

impl<'a: 'b, 'b> Worker<'a, '_> {
    /// Candidates in ascending order, if fewer than `ready` can be had. They may lie in `buffer`.
    #[inline]
    pub(super) fn included(
        &mut self,
        search: &Search,
        inclusion: &'a Inclusion<'a>,
        ready: usize,
        buffer: &'b mut Vec<Element>,
    ) -> Result<Option<&'b [Element]>, Exhausted> {
        let few = self.context.tuning.include_from;
        if ready < few {
            return Ok(None);
        }
        let key = self.value(inclusion.key);
        let others = inclusion
            .rows
            .row(key)
            .iter()
            .copied()
            .filter(|&it| it != key);
        let own = (key.index() < inclusion.domain).then_some(key);
        // The members with the fewest links, each after their number: twice as many as are needed.
        let (needed, mut best) = (inclusion.needed, SmallVec::<[(usize, Element); 4]>::new());
        for member in others.take(ready).chain(own) {
            self.spend(1)?;
            let links: usize = inclusion.links.iter().map(|it| it.row(member).len()).sum();
            if best
                .get(2 * needed - 1)
                .is_some_and(|worst| worst.0 <= links)
            {
                continue;
            }
            self.assign(search.variable, member);
            if self.holds(&inclusion.membership)? {
                best.truncate(2 * needed - 1);
                best.insert(best.partition_point(|it| it.0 <= links), (links, member));
                if best.get(needed - 1).is_some_and(|worst| worst.0 < few) {
                    break;
                }
            }
        }
        let Some((first, second)) = best.split_at_checked(needed) else {
            return Ok(None);
        };
        let links = first.iter().map(|it| it.0).sum::<usize>();
        let has_second = second.len() == needed && links >= few;
        match (first, &inclusion.links[..]) {
            _ if links >= ready => return Ok(None),
            ([(_, only)], [link]) if !inclusion.is_reflexive && !has_second => {
                return Ok(Some(link.row(*only)));
            }
            _ => {}
        }
        for &(_, member) in first {
            inclusion
                .links
                .iter()
                .for_each(|it| buffer.extend_from_slice(it.row(member)));
            buffer.extend(inclusion.is_reflexive.then_some(member));
        }
        self.spend(4 * buffer.len())?;
        if has_second {
            // A solution is linked to one of these members too, which is quicker to ask than its test.
            let is_linked = |value: &Element, member: Element| {
                let mut rows = inclusion.links.iter().map(|it| it.row(member));
                inclusion.is_reflexive && *value == member
                    || rows.any(|it| it.binary_search(value).is_ok())
            };
            buffer.retain(|value| second.iter().any(|it| is_linked(value, it.1)));
        }
        // This sort merges the rows, which ascend already.
        buffer.sort();
        buffer.dedup();
        Ok(Some(buffer))
    }
}
