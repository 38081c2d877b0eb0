//! Finds the order in which the nodes of a program are forgotten.
//!
//! Two graphs are decomposed. One has the nodes themselves, with an edge between any two that must meet in a
//! table. In the other, all nodes about one element are merged, so that it is a minor of the structure's own
//! graph where the formula is local. The order with the smaller estimate of its tables is taken.

use itertools::Itertools;

use super::state::SLOTS;
use crate::engines::sat::program::graph::Shape;
use crate::engines::sat::program::tuning::Rule;
use crate::engines::sat::program::{Context, Home, Lit, Program};
use crate::measures::gaifman::Gaifman;
use crate::measures::width::{self, Elimination, Improver, each_bag};
use crate::primitives::Lists;
use crate::resources::{Budget, Exhausted};
use crate::value::Element;

/// The most nodes in a table.
const WIDEST: usize = 56;

/// About the number of partitions of so many vertices that the paths in a sparse graph can make.
const PARTITIONS_A_VERTEX: f64 = 1.9;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Variable,
    Clause(usize),
    Counter(usize),
    /// A vertex that is always present, or the constant, which has no vertex.
    Fixed,
}

/// The nodes of a program. Each variable is the node with its number.
pub(super) struct Nodes {
    pub(super) kinds: Vec<Kind>,
    homes: Vec<Home>,
    /// For each graph, the node of each vertex.
    pub(super) of_vertices: Vec<Vec<usize>>,
    /// For each node, its vertices, each as its graph and its number there.
    pub(super) vertices: Lists<(usize, usize)>,
    pub(super) links: Gaifman,
}

impl Nodes {
    fn of(program: &Program, budget: &Budget) -> Result<Self, Exhausted> {
        let mut kinds = vec![Kind::Variable; program.variables.len()];
        let mut homes = program.variables.iter().map(|it| it.home).collect_vec();
        kinds[0] = Kind::Fixed;
        let mut add = |kind, home| {
            kinds.push(kind);
            homes.push(home);
            kinds.len() - 1
        };
        let mut pairs = Vec::new();
        let mut link = |a: usize, b: usize| {
            if a != b && a.min(b) > 0 {
                pairs.push((Element::at(a), Element::at(b)));
            }
        };
        for (at, row) in program.rows.iter().enumerate() {
            if let Some([a, b]) = row.pair() {
                link(a.index(), b.index());
                continue;
            }
            let kind = if row.is_clause() {
                Kind::Clause
            } else {
                Kind::Counter
            };
            let node = add(kind(at), row.home);
            row.lits().for_each(|lit| link(node, lit.index()));
        }
        let mut of_vertices = Vec::new();
        for graph in &program.graphs {
            let nodes = graph.vertices.iter().map(|it| match it.is_present {
                Lit::TRUE => add(Kind::Fixed, it.home),
                lit => lit.index(),
            });
            let nodes = nodes.collect_vec();
            for edge in &graph.edges {
                let [from, to] = edge.ends().map(|end| nodes[end]);
                link(from, to);
                link(from, edge.is_open.index());
                link(to, edge.is_open.index());
            }
            of_vertices.push(nodes);
        }
        let vertices = of_vertices.iter().enumerate().flat_map(|(graph, nodes)| {
            (nodes.iter().enumerate()).map(move |(at, &node)| (node, (graph, at)))
        });
        Ok(Self {
            vertices: Lists::new(kinds.len(), vertices),
            links: Gaifman::of_pairs(kinds.len(), &pairs, &mut budget.meter())?,
            kinds,
            homes,
            of_vertices,
        })
    }

    /// An estimate of the entries in all tables along `order`; `None` if a table would not fit a state.
    fn estimate(
        &self,
        program: &Program,
        order: &[Element],
        budget: &Budget,
    ) -> Result<Option<f64>, Exhausted> {
        let (mut sum, mut fits) = (0.0, true);
        fits &= each_bag(&self.links, order, WIDEST, budget, |position, bag| {
            let nodes = bag.iter().map(|&at| order[at as usize].index());
            let nodes = nodes.chain([order[position].index()]);
            let (mut entries, mut vertices) = (1.0, 0);
            for node in nodes.clone() {
                let has_partner = |other: usize| {
                    other != node
                        && self.homes[other].is_some()
                        && self.homes[other] == self.homes[node]
                };
                entries *= match self.kinds[node] {
                    Kind::Clause(_) if nodes.clone().any(has_partner) => 1.5,
                    Kind::Variable | Kind::Clause(_) => 2.0,
                    Kind::Counter(row) => {
                        let row = &program.rows[row];
                        1.0 + row.slack().min(row.least.into()) as f64
                    }
                    Kind::Fixed => 1.0,
                };
                vertices += self.vertices[node].len() as u32;
            }
            fits &= vertices <= SLOTS;
            sum += entries * PARTITIONS_A_VERTEX.powi(vertices.saturating_sub(2) as i32);
            Ok(())
        })?;
        Ok(fits.then_some(sum))
    }
}

/// A graph whose vertices are groups of nodes, and the search for its decomposition.
struct Candidate {
    graph: Gaifman,
    groups: Lists<Element>,
    /// The factor by which a table grows with each group.
    growth: f64,
    elimination: Elimination,
    improver: Option<Improver>,
}

/// The best order so far, and the search for a better one.
pub(crate) struct Order {
    pub(super) nodes: Nodes,
    pub(super) sequence: Vec<Element>,
    /// Of the entries in all tables. It is infinite while no order fits.
    pub(crate) estimate: f64,
    candidates: Vec<Candidate>,
}

impl Order {
    /// `None` if the tables cannot take the program.
    pub(crate) fn new(program: &Program, context: Context) -> Result<Option<Self>, Exhausted> {
        let budget = context.budget;
        if program.graphs.iter().any(|it| it.shape == Shape::Acyclic) {
            return Ok(None);
        }
        let mut order = Self {
            nodes: Nodes::of(program, budget)?,
            sequence: Vec::new(),
            estimate: f64::INFINITY,
            candidates: Vec::new(),
        };
        let size = order.nodes.kinds.len();
        order.add_candidate(program, &(0..size).collect_vec(), budget)?;
        if order.estimate > context.tuning().entries_a_node * size as f64 {
            let mut firsts = rustc_hash::FxHashMap::default();
            let homes = order.nodes.homes.iter().enumerate();
            let leaders =
                homes.map(|(node, home)| home.map_or(node, |it| *firsts.entry(it).or_insert(node)));
            let leaders = leaders.collect_vec();
            if leaders.iter().enumerate().any(|(node, &it)| it != node) {
                budget.note(Rule::MergeHomes);
                order.add_candidate(program, &leaders, budget)?;
            }
            if let Some(elements) = context.elimination_order {
                order.consider(program, order.along(elements), budget)?;
            }
        }
        Ok((!order.candidates.is_empty() || order.estimate.is_finite()).then_some(order))
    }

    /// The nodes in the order of their elements. Of the others, those with few links come first.
    fn along(&self, elements: &[Element]) -> Vec<Element> {
        let mut positions = vec![0; elements.len()];
        (elements.iter().zip(0..)).for_each(|(it, at)| positions[it.index()] = at);
        let rank = |node: &Element| match self.nodes.homes[node.index()] {
            Some(home) => positions[home.index()] + 1,
            None if self.nodes.links.degree(*node) <= 4 => 0,
            None => u32::MAX,
        };
        self.nodes.links.elements().sorted_by_key(rank).collect()
    }

    /// `leaders` has the same node for all of a group.
    fn add_candidate(
        &mut self,
        program: &Program,
        leaders: &[usize],
        budget: &Budget,
    ) -> Result<(), Exhausted> {
        let (links, size) = (&self.nodes.links, leaders.len());
        let leader = |node: Element| Element::at(leaders[node.index()]);
        let pairs = links.elements().flat_map(|from| {
            let neighbours = links.neighbours(from).iter();
            neighbours.map(move |&to| (leader(from), leader(to)))
        });
        let pairs = pairs.filter(|(from, to)| from < to).collect_vec();
        let graph = Gaifman::of_pairs(size, &pairs, &mut budget.meter())?;
        // Variables come last in a group, when their rows need no other.
        let members = (0..size)
            .rev()
            .map(|node| (leaders[node], Element::at(node)));
        let merged = size as f64
            / leaders
                .iter()
                .enumerate()
                .filter(|(at, it)| at == *it)
                .count() as f64;
        if let Some(elimination) =
            width::by_degree(&graph, (WIDEST as f64 / merged) as usize, budget)?
        {
            let has_graphs = f64::from(u8::from(!program.graphs.is_empty()));
            let candidate = Candidate {
                groups: Lists::new(size, members),
                growth: (1.0 + merged) * (1.0 + has_graphs / 2.0),
                graph,
                elimination,
                improver: None,
            };
            self.consider(program, candidate.sequence(), budget)?;
            self.candidates.push(candidate);
        }
        Ok(())
    }

    fn consider(
        &mut self,
        program: &Program,
        sequence: Vec<Element>,
        budget: &Budget,
    ) -> Result<(), Exhausted> {
        let estimate = self.nodes.estimate(program, &sequence, budget)?;
        if let Some(estimate) = estimate.filter(|&it| it < self.estimate) {
            (self.sequence, self.estimate) = (sequence, estimate);
        }
        Ok(())
    }

    /// Looks for a better order, for up to `steps` steps, but for fewer than the tables would take.
    pub(crate) fn improve(
        &mut self,
        program: &Program,
        steps: usize,
        budget: &Budget,
    ) -> Result<(), Exhausted> {
        let stint = (steps / 16).max(8 * self.nodes.kinds.len());
        let mut spent = 0;
        for at in (0..self.candidates.len()).cycle() {
            if spent >= steps || spent as f64 > 2.0 * self.estimate {
                break;
            }
            let stint = stint.min(self.estimate as usize / 4 + 1);
            let it = &mut self.candidates[at];
            let improver = match &mut it.improver {
                Some(improver) => improver,
                none => none.insert(Improver::new(
                    &it.graph,
                    &it.elimination,
                    it.growth,
                    budget,
                )?),
            };
            it.elimination = improver.run(&it.graph, stint, budget)?;
            spent += stint;
            let sequence = it.sequence();
            self.consider(program, sequence, budget)?;
        }
        Ok(())
    }

    /// For each variable, the last position of it or of a row that it is in.
    pub(crate) fn ranks(&self, program: &Program) -> Option<Vec<u32>> {
        self.estimate.is_finite().then(|| {
            let mut ranks = vec![0; program.variables.len()];
            for (node, position) in self.sequence.iter().zip(0..) {
                match self.nodes.kinds[node.index()] {
                    Kind::Variable => ranks[node.index()] = position,
                    Kind::Clause(row) | Kind::Counter(row) => {
                        (program.rows[row].lits()).for_each(|lit| ranks[lit.index()] = position);
                    }
                    Kind::Fixed => {}
                }
            }
            ranks
        })
    }
}

impl Candidate {
    fn sequence(&self) -> Vec<Element> {
        let groups = self
            .elimination
            .order
            .iter()
            .map(|it| &self.groups[it.index()]);
        groups.flatten().copied().collect()
    }
}
