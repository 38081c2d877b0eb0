//! Folds the easy parts of a pattern into weights on the host.
//!
//! A homomorphism counts with the product of the weights of its vertices and arcs. A leaf c at a is
//! dropped, and the weight of each image of a is multiplied by the ways to place c. An *ear*, a vertex c
//! whose two neighbours a and b are adjacent, is folded into the weight of the arc from a to b likewise.
//! So the diamond is a triangle in which one arc weighs as many as there are triangles on it.
//!
//! A label of a folded pattern is the number of a weight. Patterns share the weights that they have in
//! common, and each is computed once.

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::FxBuildHasher;

use super::Number;
use super::host::{Host, TypeSet};
use super::pattern::Pattern;
use super::run::chunks;
use crate::engines::local::Rule;
use crate::engines::local::bulk::Stop;
use crate::engines::local::bulk::crew::Crew;
use crate::resources::Reservation;

/// The number of a weight.
pub(super) type Label = u64;

/// The weight that is 1 on each vertex, or on each arc.
pub(super) const ONE: Label = 1;

#[derive(Clone, PartialEq, Eq, Hash)]
enum Recipe {
    /// 1 on the vertices of these types, or on the arcs.
    Vertices(TypeSet),
    Arcs(TypeSet),
    Product(Vec<Label>),
    /// On a: the sum over c of the weight of the arc from a to c, times that of c.
    Leaf {
        arc: Label,
        vertex: Label,
    },
    /// On the arc from a to b: the sum over c of the weights of the arcs from both to c, times that of c.
    Ear {
        arcs: [Label; 2],
        vertex: Label,
    },
}

pub(super) struct Weights<'w, N> {
    pub(super) host: &'w Host<'w>,
    pub(super) crew: &'w Crew<'w>,
    /// That of the label i stands at i − 2.
    recipes: IndexSet<Recipe, FxBuildHasher>,
    /// By label. [`ONE`] has none, nor has a label that has not been computed.
    tables: Vec<Option<Vec<N>>>,
    memory: Reservation<'w>,
}

/// An entry of a table, where no table stands for [`ONE`].
#[inline(always)]
pub(super) fn weight<N: Number>(table: Option<&[N]>, index: usize) -> N {
    table.map_or(1.into(), |it| it[index])
}

impl<'w, N: Number> Weights<'w, N> {
    pub(super) fn new(host: &'w Host<'w>, crew: &'w Crew<'w>) -> Self {
        Self {
            host,
            crew,
            recipes: IndexSet::default(),
            tables: vec![None; 2],
            memory: crew.budget.empty_reservation(),
        }
    }

    /// Of a label that has been computed.
    #[inline]
    pub(super) fn table(&self, label: Label) -> Option<&[N]> {
        debug_assert!(label == ONE || self.tables[label as usize].is_some());
        self.tables[label as usize].as_deref()
    }

    fn label(&mut self, recipe: Recipe) -> Label {
        match recipe {
            Recipe::Vertices(types) if types == self.host.all_vertices => ONE,
            Recipe::Arcs(types) if types == self.host.all_arcs => ONE,
            _ => self.recipes.insert_full(recipe).0 as Label + 2,
        }
    }

    fn multiply(&mut self, label: &mut Label, recipe: Recipe) {
        let mut factors = vec![self.label(recipe)];
        match label.checked_sub(2).map(|it| &self.recipes[it as usize]) {
            None => return *label = factors[0],
            Some(Recipe::Product(others)) => factors.extend(others),
            Some(_) => factors.push(*label),
        }
        factors.sort_unstable();
        *label = self.label(Recipe::Product(factors));
    }

    /// The core of a connected pattern whose labels are types. It may be a single vertex. The last
    /// triangle stays, since counting it needs no table.
    pub(super) fn fold(&mut self, types: &Pattern) -> Pattern {
        let mut pattern = types.clone();
        for own in 0..types.size {
            pattern.vertices[own] = self.label(Recipe::Vertices(types.vertices[own]));
            for other in types.neighbours(own) {
                pattern.arcs[own][other] = self.label(Recipe::Arcs(types.arcs[own][other]));
            }
        }
        loop {
            let around = (0..pattern.size).map(|it| (it, pattern.neighbours(it).collect_vec()));
            let folds = |(_, around): &(_, Vec<usize>)| match around[..] {
                [a, b] => pattern.size > 3 && pattern.arcs[a][b] != 0,
                _ => around.len() == 1,
            };
            let Some((own, around)) = around.filter(folds).min_by_key(|it| it.1.len()) else {
                return pattern;
            };
            let vertex = pattern.vertices[own];
            if let [a, b] = around[..] {
                self.crew.budget.note(Rule::Ear);
                for [a, b] in [[a, b], [b, a]] {
                    let arcs = [pattern.arcs[a][own], pattern.arcs[b][own]];
                    self.multiply(&mut pattern.arcs[a][b], Recipe::Ear { arcs, vertex });
                }
            } else {
                self.crew.budget.note(Rule::Pendant);
                let arc = pattern.arcs[around[0]][own];
                self.multiply(
                    &mut pattern.vertices[around[0]],
                    Recipe::Leaf { arc, vertex },
                );
            }
            pattern = pattern.without(&[own]);
        }
    }

    /// Makes the tables of all labels of a folded pattern.
    pub(super) fn compute(&mut self, pattern: &Pattern) -> Result<(), Stop> {
        let labels = pattern.vertices.iter().chain(pattern.arcs.as_flattened());
        labels
            .into_iter()
            .try_for_each(|&it| self.compute_table(it))
    }

    fn compute_table(&mut self, label: Label) -> Result<(), Stop> {
        self.tables.resize(self.recipes.len() + 2, None);
        if label <= ONE || self.tables[label as usize].is_some() {
            return Ok(());
        }
        let (host, recipe) = (self.host, self.recipes[label as usize - 2].clone());
        let inputs = match recipe {
            Recipe::Vertices(_) | Recipe::Arcs(_) => Vec::new(),
            Recipe::Product(ref factors) => factors.clone(),
            Recipe::Leaf { arc, vertex } => vec![arc, vertex],
            Recipe::Ear { arcs, vertex } => vec![arcs[0], arcs[1], vertex],
        };
        inputs.iter().try_for_each(|&it| self.compute_table(it))?;
        let _room = self
            .crew
            .budget
            .reserve(2 * size_of::<N>() * (host.heads.len() + host.size()))?;
        let among = |types: TypeSet, own: &[u8]| {
            own.iter()
                .map(|&it| N::from((types >> it & 1) as u32))
                .collect()
        };
        let table: Vec<N> = match recipe {
            Recipe::Vertices(types) => among(types, &host.vertex_types),
            Recipe::Arcs(types) => among(types, &host.arc_types),
            Recipe::Product(factors) => {
                let tables = factors
                    .iter()
                    .filter_map(|&it| self.table(it))
                    .collect_vec();
                let product =
                    |index: usize| tables.iter().fold(1.into(), |all: N, it| all * it[index]);
                (0..tables[0].len()).map(product).collect()
            }
            Recipe::Leaf { arc, vertex } => {
                let (arcs, vertices) = (self.table(arc), self.table(vertex));
                let ways = |arc| weight(arcs, arc) * weight(vertices, host.heads[arc] as usize);
                (0..host.size() as u32)
                    .map(|it| host.arcs(it).map(ways).sum())
                    .collect()
            }
            Recipe::Ear { arcs, vertex } => self.ears(arcs, vertex)?,
        };
        self.crew.alone(|steps| steps.spend(table.len()))?;
        self.memory.grow(size_of_val(&table[..]))?;
        self.tables[label as usize] = Some(table);
        Ok(())
    }

    fn ears(&self, [first, second]: [Label; 2], vertex: Label) -> Result<Vec<N>, Stop> {
        let (host, forwards) = (self.host, self.ears_to_later([first, second], vertex)?);
        let backwards = (first != second)
            .then(|| self.ears_to_later([second, first], vertex))
            .transpose()?;
        let mut values = forwards.iter().zip(backwards.as_ref().unwrap_or(&forwards));
        let mut table = vec![N::default(); host.heads.len()];
        // A vertex is reached from its earlier neighbours in the order in which its row has them.
        let mut next = (0..host.size() as u32)
            .map(|it| host.arcs(it).start)
            .collect_vec();
        for own in 0..host.size() as u32 {
            for (arc, (&there, &back)) in
                (host.earlier(own).end..host.arcs(own).end).zip(&mut values)
            {
                let opposite = &mut next[host.heads[arc] as usize];
                (table[arc], table[*opposite]) = (there, back);
                *opposite += 1;
            }
        }
        Ok(table)
    }

    /// The weight of an ear on each arc that leads to a later vertex. Each row is read once for each
    /// earlier neighbour of its vertex.
    fn ears_to_later(&self, arcs: [Label; 2], vertex: Label) -> Result<Vec<N>, Stop> {
        let (host, chunks) = (self.host, chunks(self.host.size()));
        let ([first, second], vertices) = (arcs.map(|it| self.table(it)), self.table(vertex));
        let _memory = self
            .crew
            .budget
            .reserve(self.crew.threads * host.size() * size_of::<N>())?;
        let start = || Ok(vec![N::default(); host.size()]);
        let pieces = self.crew.map(chunks.len(), start, |marks, chunk, steps| {
            let mut piece = Vec::new();
            for own in chunks[chunk].clone() {
                for arc in host.arcs(own) {
                    let apex = host.heads[arc] as usize;
                    marks[apex] = weight(first, arc) * weight(vertices, apex);
                }
                for &other in &host.heads[host.earlier(own).end..host.arcs(own).end] {
                    let (row, marks) = (host.arcs(other), &marks[..]);
                    steps.spend(1 + row.len())?;
                    let heads = host.heads[row.clone()].iter().map(|&it| marks[it as usize]);
                    piece.push(match second {
                        None => heads.sum(),
                        Some(second) => heads.zip(&second[row]).map(|(mark, &it)| mark * it).sum(),
                    });
                }
                host.heads[host.arcs(own)]
                    .iter()
                    .for_each(|&it| marks[it as usize] = N::default());
            }
            Ok(piece)
        })?;
        Ok(pieces.concat())
    }
}
