//! Relations, stored sorted and indexed by each argument. Indexes that not every question needs are
//! built on first use, in linear time.
//!
//! A relation does not know the size of its universe: an element past its tables is in no tuple.

use std::sync::OnceLock;

use fixedbitset::FixedBitSet;
use itertools::Itertools;

use super::Element;
use crate::budget::{Exhausted, Meter};

#[derive(Debug)]
pub(crate) enum Relation {
    Unary(Unary),
    Binary(Binary),
    Wide(Wide),
}

impl Relation {
    /// `cells` holds the tuples one after another, in any order and with repeats.
    pub(crate) fn new(
        arity: usize,
        cells: &[Element],
        meter: &mut Meter,
    ) -> Result<Self, Exhausted> {
        Ok(match arity {
            1 => Self::Unary(Unary::new(cells.to_vec())),
            2 => Self::Binary(Binary::directed(cells.iter().copied().tuples(), meter)?),
            _ => Self::Wide(Wide::new(arity, cells)),
        })
    }

    pub(crate) fn arity(&self) -> usize {
        match self {
            Self::Unary(_) => 1,
            Self::Binary(_) => 2,
            Self::Wide(wide) => wide.arity,
        }
    }

    /// The number of tuples.
    pub(crate) fn len(&self) -> usize {
        match self {
            Self::Unary(unary) => unary.members.len(),
            Self::Binary(binary) => binary.forward.values.len(),
            Self::Wide(wide) => wide.cells.len() / wide.arity,
        }
    }

    pub(crate) fn contains(&self, tuple: &[Element]) -> bool {
        match self {
            Self::Unary(unary) => unary.bits().contains(tuple[0].index()),
            Self::Binary(binary) => binary.contains(tuple[0], tuple[1]),
            Self::Wide(wide) => wide.contains(tuple),
        }
    }

    /// The tuples in ascending order.
    pub(crate) fn tuples(&self) -> Box<dyn Iterator<Item = Vec<Element>> + '_> {
        match self {
            Self::Unary(unary) => Box::new(unary.members.iter().map(|&member| vec![member])),
            Self::Binary(binary) => Box::new(binary.pairs().map(|(from, to)| vec![from, to])),
            Self::Wide(wide) => Box::new(wide.cells.chunks(wide.arity).map(<[_]>::to_vec)),
        }
    }

    pub(super) fn bytes(&self) -> usize {
        match self {
            Self::Unary(unary) => 4 * unary.members.len(),
            Self::Binary(binary) => {
                let one_way = 4 * (binary.forward.values.len() + binary.forward.starts.len());
                if binary.symmetric {
                    one_way
                } else {
                    2 * one_way
                }
            }
            Self::Wide(wide) => 8 * wide.cells.len(),
        }
    }
}

#[derive(Debug, Default)]
pub(crate) struct Unary {
    members: Vec<Element>,
    bits: OnceLock<FixedBitSet>,
}

impl Unary {
    pub(crate) fn new(mut members: Vec<Element>) -> Self {
        members.sort_unstable();
        members.dedup();
        Self {
            members,
            bits: OnceLock::new(),
        }
    }

    /// In ascending order.
    pub(crate) fn members(&self) -> &[Element] {
        &self.members
    }

    pub(crate) fn bits(&self) -> &FixedBitSet {
        self.bits
            .get_or_init(|| self.members.iter().map(|member| member.index()).collect())
    }
}

#[derive(Debug)]
pub(crate) struct Binary {
    forward: Rows<Element>,
    backward: OnceLock<Rows<Element>>,
    symmetric: bool,
}

impl Binary {
    pub(crate) fn directed(
        pairs: impl Iterator<Item = (Element, Element)> + Clone,
        meter: &mut Meter,
    ) -> Result<Self, Exhausted> {
        let mut forward = Rows::group(pairs, || meter.tick())?;
        forward.sort_and_dedup(meter)?;
        Ok(Self {
            forward,
            backward: OnceLock::new(),
            symmetric: false,
        })
    }

    /// The relation with each of `pairs` in both directions.
    pub(crate) fn symmetric(
        pairs: &[(Element, Element)],
        meter: &mut Meter,
    ) -> Result<Self, Exhausted> {
        let both_ways = pairs.iter().flat_map(|&(a, b)| [(a, b), (b, a)]);
        Ok(Self {
            symmetric: true,
            ..Self::directed(both_ways, meter)?
        })
    }

    /// The y with `(element, y)` in the relation, in ascending order.
    #[inline]
    pub(crate) fn successors(&self, element: Element) -> &[Element] {
        self.forward.row(element)
    }

    /// The x with `(x, element)` in the relation, in ascending order.
    #[inline]
    pub(crate) fn predecessors(&self, element: Element) -> &[Element] {
        if self.symmetric {
            return self.successors(element);
        }
        let reverse = || Rows::index(self.pairs().map(|(from, to)| (to, from)));
        self.backward.get_or_init(reverse).row(element)
    }

    #[inline]
    pub(crate) fn contains(&self, from: Element, to: Element) -> bool {
        self.successors(from).binary_search(&to).is_ok()
    }

    /// In ascending order.
    pub(crate) fn pairs(&self) -> impl Iterator<Item = (Element, Element)> + Clone {
        let sources = (0..self.forward.starts.len()).map(Element::at);
        sources.flat_map(|from| self.successors(from).iter().map(move |&to| (from, to)))
    }
}

/// A relation of arity 3 or more.
#[derive(Debug)]
pub(crate) struct Wide {
    arity: usize,
    /// The tuples in ascending order, one after another.
    cells: Vec<Element>,
    /// For each argument, the numbers of the tuples by their value there.
    indexes: Vec<OnceLock<Rows<u32>>>,
}

impl Wide {
    fn new(arity: usize, cells: &[Element]) -> Self {
        let tuples = cells.chunks_exact(arity).sorted_unstable().dedup();
        Self {
            arity,
            cells: tuples.flatten().copied().collect(),
            indexes: (0..arity).map(|_| OnceLock::new()).collect(),
        }
    }

    #[inline]
    pub(crate) fn tuple(&self, number: u32) -> &[Element] {
        &self.cells[number as usize * self.arity..][..self.arity]
    }

    /// The numbers of the tuples that have `element` as their argument `position`, ascending.
    pub(crate) fn matching(&self, position: usize, element: Element) -> &[u32] {
        let column = self
            .cells
            .iter()
            .skip(position)
            .step_by(self.arity)
            .copied();
        self.indexes[position]
            .get_or_init(|| Rows::index(column.zip(0..)))
            .row(element)
    }

    pub(crate) fn contains(&self, tuple: &[Element]) -> bool {
        let candidates = self.matching(0, tuple[0]);
        candidates
            .binary_search_by(|&number| self.tuple(number).cmp(tuple))
            .is_ok()
    }
}

/// A list of values for each element, in compressed sparse rows.
#[derive(Debug)]
pub(crate) struct Rows<T> {
    /// Row i is `values[starts[i]..starts[i + 1]]`.
    starts: Vec<u32>,
    values: Vec<T>,
}

impl<T: Copy + Ord> Rows<T> {
    /// Groups values by their key, keeping their order within each row.
    pub(crate) fn index(entries: impl Iterator<Item = (Element, T)> + Clone) -> Self {
        let Ok(rows) = Self::group::<std::convert::Infallible>(entries, || Ok(()));
        rows
    }

    /// A counting sort that calls `step` for each entry.
    fn group<E>(
        entries: impl Iterator<Item = (Element, T)> + Clone,
        mut step: impl FnMut() -> Result<(), E>,
    ) -> Result<Self, E> {
        // Row i is counted at i + 2, so that filling it moves `starts[i + 1]` to its end.
        let mut starts = vec![0_u32; 2];
        entries.clone().try_for_each(|(key, _)| {
            if starts.len() < key.index() + 3 {
                starts.resize(key.index() + 3, 0);
            }
            starts[key.index() + 2] += 1;
            step()
        })?;
        let mut total = 0;
        for start in &mut starts {
            total += *start;
            *start = total;
        }
        let filler = entries.clone().next().map(|(_, value)| value);
        let mut values = filler.map_or_else(Vec::new, |filler| vec![filler; total as usize]);
        entries.into_iter().try_for_each(|(key, value)| {
            let next = &mut starts[key.index() + 1];
            values[*next as usize] = value;
            *next += 1;
            step()
        })?;
        starts.pop();
        Ok(Self { starts, values })
    }

    fn sort_and_dedup(&mut self, meter: &mut Meter) -> Result<(), Exhausted> {
        let (mut start, mut kept) = (0, 0);
        for boundary in &mut self.starts[1..] {
            let end = *boundary as usize;
            meter.spend(1 + end - start)?;
            self.values[start..end].sort_unstable();
            let first = kept;
            for index in start..end {
                if kept == first || self.values[kept - 1] != self.values[index] {
                    self.values[kept] = self.values[index];
                    kept += 1;
                }
            }
            (start, *boundary) = (end, kept as u32);
        }
        self.values.truncate(kept);
        self.values.shrink_to_fit();
        Ok(())
    }

    #[inline]
    pub(crate) fn row(&self, key: Element) -> &[T] {
        match self.starts.get(key.index()..key.index() + 2) {
            Some(&[start, end]) => &self.values[start as usize..end as usize],
            _ => &[],
        }
    }
}
