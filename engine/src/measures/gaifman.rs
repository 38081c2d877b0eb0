//! The graph that links two elements when they stand in one tuple.

use std::sync::Arc;

use itertools::Itertools;

use crate::resources::{Budget, Exhausted, Meter};
use crate::structure::{Binary, Element, Relation, Structure};

pub(crate) struct Gaifman {
    size: usize,
    /// Symmetric and without loops.
    edges: Arc<Relation>,
    given_order: Option<Arc<[Element]>>,
}

impl Gaifman {
    /// Of these relations of `structure` alone.
    pub(crate) fn new(
        structure: &Structure,
        relations: &[&str],
        budget: &Budget,
    ) -> Result<Self, Exhausted> {
        let (size, given_order) = (structure.size(), structure.elimination_order().cloned());
        if let [name] = relations
            && structure.binary(name).is_some_and(Binary::is_symmetric)
            && let Some(edges) = structure.shared_relation(name)
        {
            return Ok(Self {
                size,
                edges,
                given_order,
            });
        }
        let relations = relations.iter().filter_map(|name| structure.relation(name));
        let pairs_of =
            |relation: &Relation| relation.len().saturating_mul(relation.arity().pow(2) / 2);
        let count = relations
            .clone()
            .map(pairs_of)
            .fold(0, usize::saturating_add);
        if count > u32::MAX as usize / 2 {
            return Err(Exhausted::Memory);
        }
        let _memory = budget.reserve(16 * count)?;
        let meter = &mut budget.meter();
        let mut pairs = Vec::new();
        for tuple in relations.flat_map(Relation::tuples) {
            meter.spend(4 * tuple.len().pow(2))?;
            pairs.extend(
                tuple
                    .into_iter()
                    .tuple_combinations()
                    .filter(|(a, b)| a != b),
            );
        }
        Ok(Self {
            given_order,
            ..Self::of_pairs(size, &pairs, meter)?
        })
    }

    /// `pairs` has no loops.
    pub(crate) fn of_pairs(
        size: usize,
        pairs: &[(Element, Element)],
        meter: &mut Meter,
    ) -> Result<Self, Exhausted> {
        Ok(Self {
            size,
            edges: Arc::new(Relation::Binary(Binary::symmetric(pairs, meter)?)),
            given_order: None,
        })
    }

    /// The elimination order of a decomposition that came with the structure.
    pub(crate) fn given_order(&self) -> Option<&[Element]> {
        self.given_order.as_deref()
    }

    pub(crate) fn size(&self) -> usize {
        self.size
    }

    pub(crate) fn elements(&self) -> impl ExactSizeIterator<Item = Element> + Clone + use<> {
        (0..self.size).map(Element::at)
    }

    pub(crate) fn edge_count(&self) -> usize {
        self.edges.len() / 2
    }

    #[inline]
    pub(super) fn edges(&self) -> &Binary {
        match &*self.edges {
            Relation::Binary(edges) => edges,
            _ => unreachable!("the edges are a binary relation"),
        }
    }

    /// In ascending order.
    #[inline]
    pub(crate) fn neighbours(&self, element: Element) -> &[Element] {
        self.edges().successors(element)
    }

    pub(crate) fn degree(&self, element: Element) -> usize {
        self.neighbours(element).len()
    }

    /// Visits up to `most` elements from `start` breadth first, noting their distances where
    /// `distances` has [`UNSEEN`].
    pub(super) fn explore(
        &self,
        start: Element,
        most: usize,
        distances: &mut [u32],
        meter: &mut Meter,
    ) -> Result<Vec<Element>, Exhausted> {
        distances[start.index()] = 0;
        let (mut seen, mut next) = (vec![start], 0);
        while let Some(&element) = seen.get(next) {
            next += 1;
            meter.spend(1 + self.degree(element))?;
            for &neighbour in self.neighbours(element) {
                if distances[neighbour.index()] == UNSEEN && seen.len() < most {
                    distances[neighbour.index()] = distances[element.index()] + 1;
                    seen.push(neighbour);
                }
            }
        }
        Ok(seen)
    }

    /// The subgraph on the first `most` elements around one of the highest degree.
    pub(super) fn sample(&self, most: usize, meter: &mut Meter) -> Result<Self, Exhausted> {
        let mut numbers = vec![UNSEEN; self.size];
        let centre = self.elements().max_by_key(|&element| self.degree(element));
        let ball = centre.map_or(Ok(Vec::new()), |centre| {
            self.explore(centre, most, &mut numbers, meter)
        })?;
        ball.iter()
            .zip(0..)
            .for_each(|(element, number)| numbers[element.index()] = number);
        let pairs = ball
            .iter()
            .flat_map(|&from| self.neighbours(from).iter().map(move |&to| (from, to)));
        let pairs =
            pairs.map(|(from, to)| (Element(numbers[from.index()]), Element(numbers[to.index()])));
        Self::of_pairs(
            ball.len(),
            &pairs.filter(|(from, to)| to < from).collect_vec(),
            meter,
        )
    }
}

pub(super) const UNSEEN: u32 = u32::MAX;
