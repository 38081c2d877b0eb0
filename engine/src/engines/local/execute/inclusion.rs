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
        // Members with the number of their links, from the fewest on.
        let mut best = SmallVec::<[(usize, Element); 4]>::new();
        for member in others.take(ready).chain(own) {
            self.spend(1)?;
            let links: usize = inclusion.links.iter().map(|it| it.row(member).len()).sum();
            if best
                .get(inclusion.needed - 1)
                .is_some_and(|worst| worst.0 <= links)
            {
                continue;
            }
            self.assign(search.variable, member);
            if self.holds(&inclusion.membership)? {
                best.truncate(inclusion.needed - 1);
                best.insert(best.partition_point(|it| it.0 <= links), (links, member));
                if best
                    .get(inclusion.needed - 1)
                    .is_some_and(|worst| worst.0 < few)
                {
                    break;
                }
            }
        }
        if best.len() < inclusion.needed || best.iter().map(|it| it.0).sum::<usize>() >= ready {
            return Ok(None);
        }
        if let ([(_, member)], [link], false) =
            (&best[..], &inclusion.links[..], inclusion.is_reflexive)
        {
            return Ok(Some(link.row(*member)));
        }
        for (_, member) in best {
            inclusion
                .links
                .iter()
                .for_each(|it| buffer.extend_from_slice(it.row(member)));
            buffer.extend(inclusion.is_reflexive.then_some(member));
        }
        // This sort merges the rows, which ascend already.
        buffer.sort();
        buffer.dedup();
        self.spend(buffer.len())?;
        Ok(Some(buffer))
    }
}
