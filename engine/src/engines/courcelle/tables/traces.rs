//! What the rest of the structure must know of an assignment to the query's parameters: their
//! *trace* on a piece, which is a word for each. Its bits are the slots that the parameter is or
//! contains, and [`PLACED`] says that an element or edge parameter is gone.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use crate::engines::automaton::{Join, Rename};
use crate::engines::courcelle::schedule::bags::MOST_SLOTS;
use crate::logic::{Definition, Sort};
use crate::resources::{Budget, Exhausted, Reservation};

const PLACED: u32 = 1 << MOST_SLOTS;

pub(crate) type Masks = SmallVec<[u32; 4]>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Trace(u32);

pub(crate) struct Traces<'a> {
    sorts: Vec<Sort>,
    all: IndexSet<Masks, FxBuildHasher>,
    memory: Reservation<'a>,
}

impl<'a> Traces<'a> {
    pub(crate) fn new(query: &Definition, budget: &'a Budget) -> Self {
        Self {
            sorts: query
                .parameters()
                .iter()
                .map(|binder| binder.var.sort())
                .collect(),
            all: IndexSet::default(),
            memory: budget.empty_reservation(),
        }
    }

    pub(crate) fn sorts(&self) -> &[Sort] {
        &self.sorts
    }

    /// `here` is as for [`Automaton::leaf`](crate::engines::automaton::Automaton::leaf).
    pub(crate) fn leaf(&mut self, here: &[bool]) -> Result<Trace, Exhausted> {
        let masks = self.sorts.iter().zip(here).map(|(sort, here)| match sort {
            Sort::Element | Sort::Set if *here => 1,
            Sort::Edge if *here => PLACED,
            _ => 0,
        });
        self.intern(masks.collect())
    }

    /// One side's trace, in the slots of the union.
    pub(crate) fn spread(&self, trace: Trace, join: &Join, side: usize) -> Masks {
        let masks = self.all[trace.0 as usize].iter();
        masks
            .map(|mask| join.spread(side, mask & !PLACED) | (mask & PLACED))
            .collect()
    }

    /// Unites two spread traces that agree on the shared slots, unless they put an element or edge
    /// parameter in two places.
    pub(crate) fn unite(
        &mut self,
        left: &Masks,
        right: &Masks,
    ) -> Result<Option<Trace>, Exhausted> {
        let masks = left
            .iter()
            .zip(right)
            .zip(&self.sorts)
            .map(|((left, right), sort)| {
                let is_single = left & right & PLACED == 0 && (left | right).count_ones() <= 1;
                (sort.is_set() || is_single).then_some(left | right)
            });
        masks
            .collect::<Option<Masks>>()
            .map(|masks| self.intern(masks))
            .transpose()
    }

    pub(crate) fn rename(&mut self, trace: Trace, rename: &Rename) -> Result<Trace, Exhausted> {
        let masks = self.all[trace.0 as usize]
            .iter()
            .zip(&self.sorts)
            .map(|(&mask, sort)| {
                let left = rename.squeeze(mask & !PLACED);
                if !sort.is_set() && mask != 0 && left == 0 {
                    PLACED
                } else {
                    left
                }
            });
        self.intern(masks.collect())
    }

    /// Whether every parameter has its whole value in a piece without slots.
    pub(crate) fn is_complete(&self, trace: Trace) -> bool {
        self.all[trace.0 as usize]
            .iter()
            .zip(&self.sorts)
            .all(|(&mask, sort)| sort.is_set() || mask == PLACED)
    }

    fn intern(&mut self, masks: Masks) -> Result<Trace, Exhausted> {
        let bytes = 96 + size_of_val(&masks[..]);
        let (index, is_new) = self.all.insert_full(masks);
        if is_new {
            self.memory.grow(bytes)?;
        }
        Ok(Trace(index as u32))
    }
}
