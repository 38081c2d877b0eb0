//! Random structures of every kind.
//!
//! Beside the relations of its kind, each has `Red/1`, `Blue/1`, `S/2` and `R/3`, and the constant
//! `c` unless it is empty. A poset also has an `E`.

use std::ops::RangeInclusive;

use itertools::{Itertools, iproduct};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use crate::{Budget, Builder, Element, Error, Kind, Structure};

/// What becomes of the pairs that were drawn.
#[derive(Clone, Copy, Debug)]
enum Shape {
    Sparse,
    /// With an edge between one element and all others.
    Hub,
    /// All other pairs.
    Complement,
    /// About a third of all pairs.
    Scattered,
}

#[derive(Clone, Copy, Debug)]
enum Ordering {
    Unfixed,
    Natural,
    Shuffled,
}

#[derive(Debug)]
struct Sketch {
    kind: Kind,
    size: usize,
    edges: (Shape, Vec<[u16; 2]>),
    pairs: (Shape, Vec<[u16; 2]>),
    colours: [Vec<u16>; 2],
    triples: Vec<[u16; 3]>,
    ordering: Ordering,
    /// Picks the letters, the hub, the constant and the shuffle.
    salt: u16,
}

pub(crate) fn structures(sizes: RangeInclusive<usize>) -> impl Strategy<Value = Structure> {
    use {Kind::*, Ordering::*, Shape::*};
    let most = *sizes.end();
    let pairs = || {
        let shape = select(&[Sparse, Sparse, Hub, Complement, Scattered][..]);
        (shape, vec(any::<[u16; 2]>(), 0..=3 * most / 2))
    };
    let colour = || vec(any::<u16>(), 0..=most);
    let parts = (
        select(&[Graph, Digraph, Poset, Structure, Word][..]),
        sizes,
        pairs(),
        pairs(),
        [colour(), colour()],
        vec(any::<[u16; 3]>(), 0..=4 * most),
        select(&[Unfixed, Natural, Shuffled][..]),
        any::<u16>(),
    );
    parts.prop_map(
        |(kind, size, edges, pairs, colours, triples, ordering, salt)| {
            let sketch = Sketch {
                kind,
                size,
                edges,
                pairs,
                colours,
                triples,
                ordering,
                salt,
            };
            sketch.build().expect("every sketch is a structure")
        },
    )
}

impl Sketch {
    fn build(&self) -> Result<Structure, Error> {
        let budget = Budget::default();
        let mut builder = match self.kind {
            Kind::Word => {
                let letter = |index| ['a', 'b'][self.noise(index) % 2];
                Builder::word(&(0..self.size).map(letter).join(""), 1, &budget)?
            }
            kind => Builder::numbered(kind, self.size as u128, &budget)?,
        };
        let edges = self.shaped(&self.edges);
        if matches!(self.kind, Kind::Graph | Kind::Poset) {
            for (&from, &to) in edges.iter().tuples().filter(|(from, to)| from != to) {
                // Along any one order, the edges have no cycle.
                let ends = [from, to].map(|end| (self.noise(end.index()), end));
                builder.add_edge(ends[0].min(ends[1]).1, ends[0].max(ends[1]).1)?;
            }
        }
        if !matches!(self.kind, Kind::Graph | Kind::Word) {
            builder.set_relation("E", 2, &edges)?;
        }
        builder.set_relation("Red", 1, &self.elements(&self.colours[0]))?;
        builder.set_relation("Blue", 1, &self.elements(&self.colours[1]))?;
        builder.set_relation("S", 2, &self.shaped(&self.pairs))?;
        builder.set_relation("R", 3, &self.elements(self.triples.as_flattened()))?;
        if let [constant] = self.elements(&[self.salt])[..] {
            builder.set_constant("c", constant);
        }
        match self.ordering {
            Ordering::Natural => builder.set_natural_order(),
            Ordering::Shuffled if self.kind != Kind::Word => {
                let shuffled = (0..self.size).sorted_by_key(|index| self.noise(index + 1));
                builder.set_order(&shuffled.map(Element::at).collect_vec())?;
            }
            _ => {}
        }
        builder.finish()
    }

    fn elements(&self, picks: &[u16]) -> Vec<Element> {
        let index = |&pick: &u16| usize::from(pick).checked_rem(self.size);
        picks.iter().filter_map(index).map(Element::at).collect()
    }

    /// The cells of a binary relation.
    fn shaped(&self, (shape, picks): &(Shape, Vec<[u16; 2]>)) -> Vec<Element> {
        let drawn = self.elements(picks.as_flattened());
        let drawn: Vec<(Element, Element)> = drawn.into_iter().tuples().sorted().collect();
        let hub = self.elements(&[self.salt / 2]).pop();
        let has = |&(from, to): &(Element, Element)| {
            let is_drawn = drawn.binary_search(&(from, to)).is_ok();
            match shape {
                Shape::Sparse => is_drawn,
                Shape::Hub => is_drawn || Some(from) == hub || Some(to) == hub,
                Shape::Complement => !is_drawn && drawn.binary_search(&(to, from)).is_err(),
                Shape::Scattered => {
                    let noise = self.noise(from.index() * self.size + to.index());
                    is_drawn != noise.is_multiple_of(3)
                }
            }
        };
        let all = (0..self.size).map(Element::at);
        let pairs = iproduct!(all.clone(), all).filter(has);
        pairs.flat_map(<[Element; 2]>::from).collect()
    }

    fn noise(&self, index: usize) -> usize {
        xxhash_rust::xxh3::xxh3_64_with_seed(&index.to_le_bytes(), self.salt.into()) as usize
    }
}
