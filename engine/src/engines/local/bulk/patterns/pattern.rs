//! Small graphs with a label on each vertex and arc.

use itertools::Itertools;

use super::MOST_VARIABLES as MOST;

/// The vertices are variables. What a label means is up to the module that uses it.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Pattern {
    pub(super) size: usize,
    pub(super) vertices: [u64; MOST],
    /// 0 where there is no edge. An edge has a label in each direction.
    pub(super) arcs: [[u64; MOST]; MOST],
}

impl Pattern {
    /// Without edges.
    pub(super) fn new(size: usize, label: u64) -> Self {
        let vertices = std::array::from_fn(|it| if it < size { label } else { 0 });
        Self {
            size,
            vertices,
            ..Self::default()
        }
    }

    pub(super) fn neighbours(&self, vertex: usize) -> impl Iterator<Item = usize> {
        self.arcs[vertex].iter().positions(|&it| it != 0)
    }

    /// The labels from `a` to `b` and back.
    pub(super) fn edge(&self, a: usize, b: usize) -> [u64; 2] {
        [self.arcs[a][b], self.arcs[b][a]]
    }

    /// The subgraph on the vertices that are `kept`, numbered in that order.
    pub(super) fn on(&self, kept: &[usize]) -> Self {
        let mut part = Self::new(kept.len(), 0);
        for (new, &old) in kept.iter().enumerate() {
            part.vertices[new] = self.vertices[old];
            part.arcs[new]
                .iter_mut()
                .zip(kept)
                .for_each(|(arc, &it)| *arc = self.arcs[old][it]);
        }
        part
    }

    /// The subgraph on all vertices but those that are `gone`.
    pub(super) fn without(&self, gone: &[usize]) -> Self {
        self.on(&(0..self.size).filter(|it| !gone.contains(it)).collect_vec())
    }

    pub(super) fn components(&self) -> Vec<Self> {
        let (mut left, mut components) = ((0..self.size).collect_vec(), Vec::new());
        while let Some(first) = left.pop() {
            let (mut members, mut next) = (vec![first], 0);
            while let Some(&member) = members.get(next) {
                members.extend(left.extract_if(.., |it| self.arcs[member][*it] != 0));
                next += 1;
            }
            components.push(self.on(&members));
        }
        components
    }

    /// The same for all patterns that are isomorphic: the least of the numberings that sort the vertices
    /// by their labels and those of their arcs.
    pub(super) fn canonical(&self) -> Self {
        let look = |&vertex: &usize| {
            let mut arcs = self.arcs[vertex];
            arcs.sort_unstable();
            (self.vertices[vertex], arcs)
        };
        let sorted = (0..self.size).sorted_by_key(look).collect_vec();
        let alike = sorted.chunk_by(|a, b| look(a) == look(b));
        let numberings = alike
            .map(|it| it.iter().copied().permutations(it.len()))
            .multi_cartesian_product();
        numberings
            .map(|it| self.on(&it.concat()))
            .min()
            .unwrap_or_default()
    }
}
