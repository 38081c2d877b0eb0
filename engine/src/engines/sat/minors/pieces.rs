//! Minors of a graph, and how one is cut into pieces at up to two vertices.
//!
//! A *piece* is what lies on one side of the cut, together with the cut. Where that is two vertices, the other
//! side is contracted to an edge between them. So each piece is a minor again.

use itertools::Itertools;

use crate::primitives::{Partition, search_tree};
use crate::resources::{Exhausted, Meter};

#[derive(Clone)]
pub(super) struct Minor {
    /// Each in ascending order, without the vertex itself.
    pub(super) neighbours: Vec<Vec<usize>>,
    /// For each vertex, those of the first graph that it was contracted from.
    pub(super) sets: Vec<Vec<usize>>,
}

impl Minor {
    pub(super) fn new(size: usize, edges: impl IntoIterator<Item = [usize; 2]>) -> Self {
        let mut neighbours = vec![Vec::new(); size];
        for [a, b] in edges.into_iter().filter(|it| it[0] != it[1]) {
            neighbours[a].push(b);
            neighbours[b].push(a);
        }
        for own in &mut neighbours {
            own.sort_unstable();
            own.dedup();
        }
        let sets = (0..size).map(|it| vec![it]).collect();
        Self { neighbours, sets }
    }

    pub(super) fn size(&self) -> usize {
        self.neighbours.len()
    }

    pub(super) fn edges(&self) -> impl Iterator<Item = [usize; 2]> {
        let rows = self.neighbours.iter().enumerate();
        rows.flat_map(|(a, row)| row.iter().filter(move |&&b| a < b).map(move |&b| [a, b]))
    }

    /// The minor with a vertex for each of the `groups`, which are connected and disjoint.
    fn quotient(&self, groups: &[Vec<usize>]) -> Self {
        let members = groups
            .iter()
            .enumerate()
            .flat_map(|(at, group)| group.iter().map(move |&it| (it, at)));
        let numbers: rustc_hash::FxHashMap<usize, usize> = members.clone().collect();
        let edges = members.flat_map(|(vertex, at)| {
            let others = self.neighbours[vertex]
                .iter()
                .filter_map(|it| numbers.get(it));
            others.map(move |&other| [at, other])
        });
        let set = |group: &Vec<usize>| {
            group
                .iter()
                .flat_map(|&it| &self.sets[it])
                .copied()
                .collect()
        };
        Self {
            sets: groups.iter().map(set).collect(),
            ..Self::new(groups.len(), edges)
        }
    }

    /// The classes that these `edges` make of the vertices that are not `left_out`.
    fn classes(
        &self,
        edges: impl Iterator<Item = [usize; 2]>,
        left_out: &[usize],
    ) -> Vec<Vec<usize>> {
        let mut partition = Partition::new(self.size());
        for [a, b] in edges.filter(|it| !it.iter().any(|end| left_out.contains(end))) {
            partition.unite(a, b);
        }
        let mut classes = vec![Vec::new(); self.size()];
        for vertex in (0..self.size()).filter(|it| !left_out.contains(it)) {
            classes[partition.leader(vertex)].push(vertex);
        }
        classes.retain(|it| !it.is_empty());
        classes
    }

    pub(super) fn contracted(&self, edges: &[[usize; 2]]) -> Self {
        self.quotient(&self.classes(edges.iter().copied(), &[]))
    }

    /// The largest k up to 3 such that it has more than k vertices, and fewer than k do not disconnect it.
    pub(super) fn connectivity(&self) -> usize {
        let is_cut = |cut: Vec<usize>| self.classes(self.edges(), &cut).len() > 1;
        let fails = |&size: &usize| {
            self.size() <= size + 1 || (0..self.size()).combinations(size).any(is_cut)
        };
        (0..3).find(fails).unwrap_or(3)
    }

    /// Fewer than `least` vertices that disconnect it, if there are any. Of two, neither would do alone.
    pub(super) fn cut(
        &self,
        least: usize,
        meter: &mut Meter,
    ) -> Result<Option<Vec<usize>>, Exhausted> {
        let mut cut = (least > 0 && self.classes(self.edges(), &[]).len() > 1).then(Vec::new);
        let firsts = (0..self.size()).map(Some).filter(|_| least > 2);
        for first in (least > 1).then_some(None).into_iter().chain(firsts) {
            if cut.is_none() {
                meter.spend(16 * self.size())?;
                cut = self
                    .cut_vertex(first)
                    .map(|it| first.into_iter().chain([it]).collect());
            }
        }
        Ok(cut)
    }

    /// Contracts many vertices with fewer than `least` neighbours at once, each into one of those. That keeps
    /// each minor whose [connectivity](Self::connectivity) is `least`.
    pub(super) fn without_low_degrees(&self, least: usize) -> Option<Self> {
        let mut is_taken = vec![false; self.size()];
        let edges = (0..self.size()).filter_map(|vertex| {
            let own = &self.neighbours[vertex];
            let &first = own
                .first()
                .filter(|_| own.len() < least && own.iter().all(|&it| !is_taken[it]))?;
            is_taken[vertex] = true;
            Some([vertex, first])
        });
        let edges = edges.collect_vec();
        (!edges.is_empty()).then(|| self.contracted(&edges))
    }

    /// One that disconnects what is connected without the vertex `removed`.
    fn cut_vertex(&self, removed: Option<usize>) -> Option<usize> {
        let is_left = |it: &usize| Some(*it) != removed;
        let neighbours = |at: usize| self.neighbours[at].iter().copied().filter(is_left);
        let mut edges = search_tree(self.size(), (0..self.size()).filter(is_left), neighbours);
        // The last child of the root has nothing to be separated from but its siblings.
        edges.pop();
        edges.iter().find(|it| it.separates).map(|it| it.parent)
    }
}

/// The pieces at a cut, which are made one at a time. One of them has each minor of the whole that fewer vertices
/// than the cut has, or as many, do not disconnect.
pub(super) struct Pieces {
    whole: Minor,
    cut: Vec<usize>,
    /// The smallest is the last, and comes first.
    sides: Vec<Vec<usize>>,
    /// The side that is contracted for the next piece.
    other: Vec<usize>,
}

impl Pieces {
    pub(super) fn new(whole: Minor, cut: Vec<usize>) -> Self {
        let mut sides = whole.classes(whole.edges(), &cut);
        sides.sort_by_key(|it| std::cmp::Reverse(it.len()));
        let other = sides[0].clone();
        Self {
            whole,
            cut,
            sides,
            other,
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.sides.is_empty()
    }

    pub(super) fn next(&mut self) -> Option<Minor> {
        let (Minor { neighbours, sets }, side) = (&self.whole, self.sides.pop()?);
        let vertices = [&self.cut[..], &side].concat();
        let number = |vertex: usize| {
            let own = self.cut.iter().position(|&it| it == vertex);
            own.unwrap_or_else(|| self.cut.len() + side.partition_point(|&it| it < vertex))
        };
        let edges = side.iter().flat_map(|&at| {
            neighbours[at]
                .iter()
                .map(move |&it| [number(at), number(it)])
        });
        let across = (self.cut.len() == 2).then_some([0, 1]);
        let mut piece = Minor {
            sets: vertices.iter().map(|&it| sets[it].clone()).collect(),
            ..Minor::new(vertices.len(), edges.chain(across))
        };
        if across.is_some() {
            piece.sets[0].extend(self.other.iter().flat_map(|&it| &sets[it]));
        }
        self.other = side;
        Some(piece)
    }
}
