//! The structure that a formula is grounded on: a given one, or one whose facts are bits.

use std::collections::BTreeMap;

use itertools::Itertools;

use crate::engines::sat::circuit::Bit;
use crate::logic::{Sort, Symbol, Vocabulary};
use crate::resources::{Budget, Exhausted, Meter, Reservation};
use crate::structure::{EDGES, Element, Kind, Relation, Structure};

/// An edge in the list, and twice in the index.
const BYTES_AN_EDGE: usize = 24;

/// A bit for every possible fact.
#[derive(Default)]
pub(crate) struct Tables {
    /// Tuples are in lexicographic order.
    pub(crate) relations: BTreeMap<Symbol, Vec<Bit>>,
    /// For each element, whether it is the value.
    pub(crate) constants: BTreeMap<Symbol, Vec<Bit>>,
    /// The same for the elements that the formula names outright.
    pub(crate) named: BTreeMap<Symbol, Vec<Bit>>,
}

#[derive(Clone, Copy)]
pub(crate) enum Facts<'a> {
    Given(&'a Structure),
    Open(&'a Tables),
}

/// Edges are numbered, and a number of either sort is held as an [`Element`].
pub(crate) struct GroundStructure<'a> {
    pub(crate) facts: Facts<'a>,
    pub(crate) size: usize,
    is_graph: bool,
    /// The pairs that are or may be edges, in ascending order; none if the formula has no edge terms.
    edges: Vec<(Element, Element)>,
    /// Each end with the number of its edge, in ascending order.
    ends: Vec<(Element, Element)>,
    _memory: Reservation<'a>,
}

impl<'a> GroundStructure<'a> {
    pub(crate) fn given(
        structure: &'a Structure,
        vocabulary: &Vocabulary,
        budget: &'a Budget,
    ) -> Result<Self, Exhausted> {
        let edges = vocabulary.has_edge_terms.then(|| structure.edges());
        let (kind, size) = (structure.kind(), structure.size());
        Self::new(Facts::Given(structure), kind, size, edges, budget)
    }

    pub(crate) fn open(
        tables: &'a Tables,
        kind: Kind,
        size: usize,
        vocabulary: &Vocabulary,
        budget: &'a Budget,
    ) -> Result<Self, Exhausted> {
        let edges = vocabulary
            .has_edge_terms
            .then(|| possible_edges(kind, size));
        Self::new(Facts::Open(tables), kind, size, edges, budget)
    }

    fn new(
        facts: Facts<'a>,
        kind: Kind,
        size: usize,
        pairs: Option<impl Iterator<Item = (Element, Element)>>,
        budget: &'a Budget,
    ) -> Result<Self, Exhausted> {
        let (memory, mut meter) = (budget.empty_reservation(), budget.meter());
        let (mut edges, mut ends) = (Vec::new(), Vec::new());
        for (number, (from, to)) in pairs.into_iter().flatten().enumerate() {
            meter.spend(4)?;
            memory.grow(BYTES_AN_EDGE)?;
            edges.push((from, to));
            ends.extend([(from, Element::at(number)), (to, Element::at(number))]);
        }
        ends.sort_unstable();
        ends.dedup();
        Ok(Self {
            facts,
            size,
            is_graph: kind == Kind::Graph,
            edges,
            ends,
            _memory: memory,
        })
    }

    /// The number of values of an element or edge variable, or of possible members of a set.
    pub(crate) fn domain(&self, sort: Sort) -> usize {
        if sort.needs_edges() {
            self.edges.len()
        } else {
            self.size
        }
    }

    pub(crate) fn ends(&self, edge: Element) -> (Element, Element) {
        self.edges[edge.index()]
    }

    pub(crate) fn edge(&self, from: Element, to: Element) -> Option<Element> {
        let pair = if self.is_graph && to < from {
            (to, from)
        } else {
            (from, to)
        };
        self.edges.binary_search(&pair).ok().map(Element::at)
    }

    /// The edges with this end, in ascending order.
    pub(crate) fn incident(&self, end: Element) -> impl ExactSizeIterator<Item = Element> {
        let from = self.ends.partition_point(|&(other, _)| other < end);
        let len = self.ends[from..].partition_point(|&(other, _)| other == end);
        self.ends[from..][..len].iter().map(|&(_, edge)| edge)
    }

    /// The other end of each edge with this end.
    pub(crate) fn neighbours(&self, end: Element) -> impl ExactSizeIterator<Item = Element> {
        self.incident(end).map(move |edge| match self.ends(edge) {
            (from, to) if from == end => to,
            (from, _) => from,
        })
    }

    /// Whether the element or edge with this number exists.
    pub(crate) fn has(&self, sort: Sort, number: Element) -> Bit {
        match self.facts {
            Facts::Open(_) if sort.needs_edges() => {
                self.fact(EDGES, &<[_; 2]>::from(self.ends(number)))
            }
            _ => Bit::TRUE,
        }
    }

    pub(crate) fn fact(&self, name: &str, tuple: &[Element]) -> Bit {
        match self.facts {
            Facts::Given(structure) => Bit::constant(relation(structure, name).contains(tuple)),
            Facts::Open(tables) => tables.relations[name][rank(tuple, self.size)],
        }
    }

    /// The values at `position` of the tuples that have the `known` values, if an index offers at
    /// most `limit` tuples.
    pub(crate) fn column(
        &self,
        name: &str,
        position: usize,
        known: &[Option<Element>],
        limit: usize,
        meter: &mut Meter,
    ) -> Result<Column, Exhausted> {
        let Facts::Given(structure) = self.facts else {
            return Ok(Column::Unindexed);
        };
        let mut keys = known
            .iter()
            .enumerate()
            .filter_map(|(at, value)| Some((at, (*value)?)));
        let listed = |values: &[Element]| Column::of(values.iter().copied(), limit);
        Ok(match relation(structure, name) {
            Relation::Unary(unary) => listed(unary.members()),
            Relation::Binary(binary) => match keys.next() {
                Some((at, key)) => listed(binary.index(at, meter)?.row(key)),
                None => Column::Unindexed,
            },
            Relation::Chains(_) => Column::Unindexed,
            Relation::Wide(wide) => {
                let rows = keys
                    .clone()
                    .map(|(at, key)| Ok(wide.index(at, meter)?.row(key)));
                match rows.process_results(|rows| rows.min_by_key(|row| row.len()))? {
                    None => Column::Unindexed,
                    Some(row) if row.len() > limit => Column::Long,
                    Some(row) => {
                        meter.spend(row.len())?;
                        let tuples = row.iter().map(|&number| wide.tuple(number));
                        let fitting =
                            tuples.filter(|tuple| keys.clone().all(|(at, key)| tuple[at] == key));
                        Column::Values(fitting.map(|tuple| tuple[position]).collect())
                    }
                }
            }
        })
    }
}

/// What an index knows of the values that can make an atom true.
pub(crate) enum Column {
    /// They are among these, which may repeat.
    Values(Vec<Element>),
    /// It has more than were asked for.
    Long,
    Unindexed,
}

impl Column {
    pub(crate) fn of(values: impl ExactSizeIterator<Item = Element>, limit: usize) -> Self {
        match values.len() <= limit {
            true => Self::Values(values.collect()),
            false => Self::Long,
        }
    }
}

pub(crate) fn relation<'s>(structure: &'s Structure, name: &str) -> &'s Relation {
    structure
        .relation(name)
        .expect("the structure has the formula's relations")
}

/// The pairs that can be edges in a structure of this kind, in ascending order.
pub(crate) fn possible_edges(kind: Kind, size: usize) -> impl Iterator<Item = (Element, Element)> {
    let elements = (0..size).map(Element::at);
    let pairs = elements.clone().cartesian_product(elements);
    pairs.filter(move |(from, to)| kind != Kind::Graph || from < to)
}

/// All tuples over `size` elements, in the order of a table.
pub(crate) fn tuples(size: usize, arity: usize) -> impl Iterator<Item = Vec<Element>> {
    (0..arity)
        .map(|_| (0..size).map(Element::at))
        .multi_cartesian_product()
}

/// The place of a tuple in a table.
pub(crate) fn rank(tuple: &[Element], size: usize) -> usize {
    tuple
        .iter()
        .fold(0, |rank, element| rank * size + element.index())
}

/// An empty table, with its memory reserved.
pub(crate) fn table(
    size: usize,
    arity: usize,
    memory: &Reservation,
) -> Result<Vec<Bit>, Exhausted> {
    let len = size.saturating_pow(arity.try_into().unwrap_or(u32::MAX));
    memory.grow(len.saturating_mul(size_of::<Bit>()))?;
    Ok(Vec::new())
}
