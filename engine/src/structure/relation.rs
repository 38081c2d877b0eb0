//! Relations, stored sorted and indexed by each argument. Indexes that not every question needs are
//! built on first use, in linear time and under the budget.
//!
//! A relation does not know the size of its universe: an element past its tables is in no tuple.

use std::cmp::Ordering;
use std::sync::OnceLock;

use itertools::Itertools;

use super::{Chains, Element};
use crate::resources::{Exhausted, Meter};

/// A row up to this long is searched from end to end.
const SCANNED: usize = 16;

#[derive(Debug)]
pub(crate) enum Relation {
    Unary(Unary),
    Binary(Binary),
    Wide(Wide),
    /// A narrow partial order.
    Chains(Chains),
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
            _ => Self::Wide(Wide::new(arity, cells, meter)?),
        })
    }

    pub(crate) fn arity(&self) -> usize {
        match self {
            Self::Unary(_) => 1,
            Self::Binary(_) | Self::Chains(_) => 2,
            Self::Wide(wide) => wide.arity,
        }
    }

    /// The number of tuples.
    pub(crate) fn len(&self) -> usize {
        match self {
            Self::Unary(unary) => unary.members.len(),
            Self::Binary(binary) => binary.len(),
            Self::Wide(wide) => wide.len(),
            Self::Chains(chains) => chains.len(),
        }
    }

    pub(crate) fn contains(&self, tuple: &[Element]) -> bool {
        match self {
            Self::Unary(unary) => unary.members.binary_search(&tuple[0]).is_ok(),
            Self::Binary(binary) => binary.contains(tuple[0], tuple[1]),
            Self::Wide(wide) => wide.contains(tuple),
            Self::Chains(chains) => chains.contains(tuple[0], tuple[1]),
        }
    }

    /// The tuples, ascending in their first element.
    pub(crate) fn tuples(&self) -> Box<dyn Iterator<Item = Vec<Element>> + '_> {
        match self {
            Self::Unary(unary) => Box::new(unary.members.iter().map(|&member| vec![member])),
            Self::Binary(binary) => Box::new(binary.pairs().map(|(from, to)| vec![from, to])),
            Self::Wide(wide) => Box::new(wide.cells.chunks(wide.arity).map(<[_]>::to_vec)),
            Self::Chains(chains) => Box::new(chains.pairs().map(|(from, to)| vec![from, to])),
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
            Self::Wide(wide) => 8 * wide.cells.len() + 4 * (wide.arity + 1) * wide.starts.len(),
            Self::Chains(chains) => chains.bytes(),
        }
    }
}

#[derive(Debug, Default)]
pub(crate) struct Unary {
    members: Vec<Element>,
}

impl Unary {
    pub(crate) fn new(mut members: Vec<Element>) -> Self {
        members.sort_unstable();
        members.dedup();
        Self { members }
    }

    /// In ascending order.
    pub(crate) fn members(&self) -> &[Element] {
        &self.members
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
        let mut forward = Rows::group(pairs, meter)?;
        forward.sort_and_dedup(|to| to, meter)?;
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

    /// The same relation, which is known to be symmetric if it is.
    pub(crate) fn noting_symmetry(mut self, meter: &mut Meter) -> Result<Self, Exhausted> {
        let mirrored = self
            .pairs()
            .map(|(from, to)| meter.spend(4).map(|()| self.contains(to, from)));
        self.symmetric = mirrored.process_results(|mut all| all.all(|it| it))?;
        Ok(self)
    }

    /// The y with `(element, y)` in the relation, in ascending order.
    #[inline]
    pub(crate) fn successors(&self, element: Element) -> &[Element] {
        self.forward.row(element)
    }

    /// For each value of the argument `position`, the values of the other, in ascending order.
    pub(crate) fn index(
        &self,
        position: usize,
        meter: &mut Meter,
    ) -> Result<&Rows<Element>, Exhausted> {
        if position == 0 || self.symmetric {
            return Ok(&self.forward);
        }
        let reversed = self.pairs().map(|(from, to)| (to, from));
        Rows::cached(&self.backward, reversed, meter)
    }

    /// Whether the relation is known to be symmetric.
    pub(crate) fn is_symmetric(&self) -> bool {
        self.symmetric
    }

    /// The number of pairs.
    pub(crate) fn len(&self) -> usize {
        self.forward.values.len()
    }

    #[inline]
    pub(crate) fn contains(&self, from: Element, to: Element) -> bool {
        let (mut row, mut sought) = (self.successors(from), to);
        // A symmetric pair is looked for from the end with the shorter row.
        if row.len() > SCANNED && self.symmetric && self.successors(to).len() < row.len() {
            (row, sought) = (self.successors(to), from);
        }
        match row.len() {
            ..=SCANNED => row.iter().fold(false, |found, &it| found | (it == sought)),
            _ => row.binary_search(&sought).is_ok(),
        }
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
    /// For each element, the number of the first tuple that does not begin with a smaller one.
    starts: Vec<u32>,
    /// For each argument, the numbers of the tuples by their value there.
    indexes: Vec<OnceLock<Rows<u32>>>,
}

impl Wide {
    fn new(arity: usize, cells: &[Element], meter: &mut Meter) -> Result<Self, Exhausted> {
        let tuple = |number: u32| &cells[number as usize * arity..][..arity];
        let mut groups = Rows::group(cells.iter().copied().step_by(arity).zip(0..), meter)?;
        groups.sort_and_dedup(tuple, meter)?;
        let mut sorted = Vec::with_capacity(groups.values.len() * arity);
        for number in groups.values {
            meter.spend(arity)?;
            sorted.extend_from_slice(tuple(number));
        }
        Ok(Self {
            arity,
            cells: sorted,
            starts: groups.starts,
            indexes: (0..arity).map(|_| OnceLock::new()).collect(),
        })
    }

    #[inline]
    pub(crate) fn tuple(&self, number: u32) -> &[Element] {
        &self.cells[number as usize * self.arity..][..self.arity]
    }

    /// The number of tuples.
    pub(crate) fn len(&self) -> usize {
        self.cells.len() / self.arity
    }

    /// For each value of the argument `position`, the numbers of its tuples, in ascending order.
    pub(crate) fn index(
        &self,
        position: usize,
        meter: &mut Meter,
    ) -> Result<&Rows<u32>, Exhausted> {
        let column = self.cells.chunks(self.arity).map(|tuple| tuple[position]);
        Rows::cached(&self.indexes[position], column.zip(0..), meter)
    }

    pub(crate) fn contains(&self, tuple: &[Element]) -> bool {
        let numbers = self.starts.get(tuple[0].index()..tuple[0].index() + 2);
        let Some(&[mut low, mut high]) = numbers else {
            return false;
        };
        while low < high {
            let middle = low.midpoint(high);
            match self.tuple(middle).cmp(tuple) {
                Ordering::Less => low = middle + 1,
                Ordering::Equal => return true,
                Ordering::Greater => high = middle,
            }
        }
        false
    }
}

/// A list of values for each element, in compressed sparse rows.
#[derive(Debug)]
pub(crate) struct Rows<T> {
    /// Row i is `values[starts[i]..starts[i + 1]]`.
    starts: Vec<u32>,
    values: Vec<T>,
    longest: OnceLock<u32>,
}

impl<T: Copy + Ord> Rows<T> {
    /// Rows of these lengths, whose `values` stand one after another.
    pub(crate) fn of_lengths(lengths: impl Iterator<Item = u32>, values: Vec<T>) -> Self {
        let ends = lengths.scan(0, |end, len| {
            *end += len;
            Some(*end)
        });
        Self {
            starts: std::iter::once(0).chain(ends).collect(),
            values,
            longest: OnceLock::new(),
        }
    }

    /// The number of values in all rows.
    pub(crate) fn len(&self) -> usize {
        self.values.len()
    }

    /// The rows in `cell`, which are grouped from `entries` if it is empty.
    fn cached<'c>(
        cell: &'c OnceLock<Self>,
        entries: impl Iterator<Item = (Element, T)> + Clone,
        meter: &mut Meter,
    ) -> Result<&'c Self, Exhausted> {
        if let Some(rows) = cell.get() {
            return Ok(rows);
        }
        let rows = Self::group(entries, meter)?;
        Ok(cell.get_or_init(|| rows))
    }

    /// A counting sort of values by their key, which keeps their order within each row.
    pub(crate) fn group(
        entries: impl Iterator<Item = (Element, T)> + Clone,
        meter: &mut Meter,
    ) -> Result<Self, Exhausted> {
        // Row i is counted at i + 2, so that filling it moves `starts[i + 1]` to its end.
        let mut starts = vec![0_u32; 2];
        entries.clone().try_for_each(|(key, _)| {
            if starts.len() < key.index() + 3 {
                starts.resize(key.index() + 3, 0);
            }
            starts[key.index() + 2] += 1;
            meter.tick()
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
            meter.tick()
        })?;
        starts.pop();
        Ok(Self {
            starts,
            values,
            longest: OnceLock::new(),
        })
    }

    /// Sorts each row by `key`, and keeps one of the values with the same.
    pub(crate) fn sort_and_dedup<K: Ord>(
        &mut self,
        key: impl Fn(T) -> K,
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        let (mut start, mut kept) = (0, 0);
        for boundary in &mut self.starts[1..] {
            let end = *boundary as usize;
            meter.spend(1 + end - start)?;
            self.values[start..end].sort_unstable_by_key(|&value| key(value));
            let first = kept;
            for index in start..end {
                if kept == first || key(self.values[kept - 1]) != key(self.values[index]) {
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

    /// The length of the longest row.
    pub(crate) fn longest(&self) -> usize {
        let lengths = || self.starts.windows(2).map(|bounds| bounds[1] - bounds[0]);
        *self.longest.get_or_init(|| lengths().max().unwrap_or(0)) as usize
    }

    /// The keys whose rows are not empty, in ascending order.
    pub(crate) fn keys(&self, meter: &mut Meter) -> Result<Vec<Element>, Exhausted> {
        let mut keys = Vec::new();
        for (index, bounds) in self.starts.windows(2).enumerate() {
            meter.tick()?;
            if bounds[0] < bounds[1] {
                keys.push(Element::at(index));
            }
        }
        Ok(keys)
    }

    #[inline]
    pub(crate) fn row(&self, key: Element) -> &[T] {
        match self.starts.get(key.index()..key.index() + 2) {
            Some(&[start, end]) => &self.values[start as usize..end as usize],
            _ => &[],
        }
    }
}
