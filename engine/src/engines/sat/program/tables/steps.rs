//! Turns an order of the nodes into steps on a stack of tables.
//!
//! To forget a node, the tables of its children in the elimination tree are joined, and its later neighbours
//! are brought in. Then all that involves it and no earlier node is applied, and its fields are cleared.

use itertools::Itertools;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::order::{Kind, Nodes, Order};
use super::state::{Change, Connection, Counter, Cube, Link, SLOTS, slot_mask};
pub(super) use super::state::{Checks, Join};
use crate::engines::sat::program::graph::{Edge, Shape};
use crate::engines::sat::program::tuning::Rule;
use crate::engines::sat::program::{Lit, Program, Purpose};
use crate::measures::width::each_bag;
use crate::primitives::Lists;
use crate::resources::{Budget, Exhausted};
use crate::value::Element;

pub(super) enum Step {
    /// Pushes a table without nodes.
    Start,
    /// Adds a copy of each entry with this bit set.
    Branch(u64),
    Change(Change),
    Check(Checks),
    /// Moves the value of a variable from its bit to what the entries hold.
    Settle {
        bit: u64,
        variable: usize,
    },
    /// Leaves one entry for each state. `flags` has the bits of the clauses.
    Merge {
        subtracted: u64,
        flags: u64,
    },
    /// Replaces the last two tables by one.
    Join(Join, Checks),
}

/// The nodes of a table.
type Scope = SmallVec<[usize; 16]>;

/// What two nodes have to do with each other, apart from counters and cycles.
#[derive(Clone, Copy)]
enum Tie {
    /// A clause of two literals.
    Pair([Lit; 2]),
    /// The node of a clause, and one of its literals.
    Member(usize, Lit),
    /// An edge that is always open, in a graph that must be connected.
    Edge(usize, Edge),
}

/// Calls `take` on each step. The last leaves one table, without nodes.
pub(super) fn each(
    program: &Program,
    order: &Order,
    purpose: Purpose,
    budget: &Budget,
    mut take: impl FnMut(Step) -> Result<(), Exhausted>,
) -> Result<(), Exhausted> {
    let (nodes, sequence) = (&order.nodes, &order.sequence);
    let (size, memory) = (sequence.len(), budget.empty_reservation());
    let (mut bags, mut parents) = (vec![Scope::new(); size + 1], vec![size; size]);
    each_bag(
        &nodes.links,
        sequence,
        usize::MAX,
        budget,
        |position, bag| {
            let node = sequence[position].index();
            bags[node] = (bag.iter().map(|&at| sequence[at as usize].index())).collect();
            parents[node] = bags[node].first().copied().unwrap_or(size);
            memory.grow(256 + 8 * bag.len())
        },
    )?;
    let mut writer = Writer::new(program, order, purpose, budget);
    for node in sequence.iter().rev().map(|it| it.index()) {
        writer.allot(node, &bags[node]).ok_or(Exhausted::Memory)?;
    }
    // Small tables are joined first, so that a large one is gone through once.
    let by_size = (0..size)
        .sorted_by_key(|&node| bags[node].len())
        .collect_vec();
    let children = Lists::new(size + 1, by_size.iter().map(|&node| (parents[node], node)));
    let mut path: Vec<(usize, usize, Option<Scope>)> = vec![(size, 0, None)];
    while let Some((node, done, scope)) = path.pop() {
        if let Some(&child) = children[node].get(done) {
            path.extend([(node, done + 1, scope), (child, 0, None)]);
            continue;
        }
        let Some((_, _, siblings)) = path.last_mut() else {
            break;
        };
        let scope = scope.unwrap_or_else(|| {
            writer.steps.push(Step::Start);
            Scope::new()
        });
        let scope = writer.forget(node, scope);
        *siblings = Some(match siblings.take() {
            Some(earlier) => writer.join(earlier, scope),
            None => scope,
        });
        writer.steps.drain(..).try_for_each(&mut take)?;
    }
    Ok(())
}

struct Writer<'a> {
    program: &'a Program,
    nodes: &'a Nodes,
    purpose: Purpose,
    budget: &'a Budget,
    positions: Vec<usize>,
    /// By their nodes, the smaller first.
    ties: FxHashMap<(usize, usize), SmallVec<[Tie; 1]>>,
    /// For each node, the edges of which it is the first node to be forgotten, each with its graph.
    edges: Lists<(usize, Edge)>,
    /// For each node, its bits.
    fields: Vec<u64>,
    /// For each graph, the slot of each vertex.
    slots: Vec<Vec<u32>>,
    /// For each graph, the bit of [`Connection::is_complete`].
    completions: Vec<u64>,
    steps: Vec<Step>,
}

impl<'a> Writer<'a> {
    fn new(program: &'a Program, order: &'a Order, purpose: Purpose, budget: &'a Budget) -> Self {
        let nodes = &order.nodes;
        let mut positions = vec![0; nodes.kinds.len()];
        (order.sequence.iter().enumerate()).for_each(|(at, it)| positions[it.index()] = at);
        let mut ties = FxHashMap::<_, SmallVec<_>>::default();
        let mut tie =
            |a: usize, b: usize, tie| ties.entry((a.min(b), a.max(b))).or_default().push(tie);
        for pair in program.rows.iter().filter_map(|row| row.pair()) {
            tie(pair[0].index(), pair[1].index(), Tie::Pair(pair));
        }
        for (node, kind) in nodes.kinds.iter().enumerate() {
            if let &Kind::Clause(row) = kind {
                (program.rows[row].lits())
                    .for_each(|it| tie(node, it.index(), Tie::Member(node, it)));
            }
        }
        let (mut edges, mut completions, mut next) = (Vec::new(), Vec::new(), 1_u64 << 63);
        for (number, graph) in program.graphs.iter().enumerate() {
            let is_connected = graph.shape == Shape::Connected;
            completions.push(next * u64::from(is_connected));
            // With too many, no bit is left for a variable, and the allotment fails.
            next = (next >> u8::from(is_connected)).max(1);
            for &edge in &graph.edges {
                let [from, to] = edge.ends().map(|end| nodes.of_vertices[number][end]);
                if is_connected && edge.is_open == Lit::TRUE && from != to {
                    tie(from, to, Tie::Edge(number, edge));
                    continue;
                }
                let involved = [from, to, edge.is_open.index()]
                    .into_iter()
                    .filter(|&it| it > 0);
                let first = involved.min_by_key(|&node| positions[node]);
                edges.push((first.expect("a vertex has a node"), (number, edge)));
            }
        }
        Self {
            program,
            nodes,
            purpose,
            budget,
            ties,
            edges: Lists::new(positions.len(), edges.iter().copied()),
            fields: vec![0; positions.len()],
            positions,
            slots: (program.graphs.iter().map(|it| vec![0; it.vertices.len()])).collect(),
            completions,
            steps: Vec::new(),
        }
    }

    /// Gives a node the bits and slots that none of its `bag` has; `None` if there are none.
    fn allot(&mut self, node: usize, bag: &[usize]) -> Option<()> {
        let taken = bag.iter().map(|&other| self.fields[other]);
        let taken = taken
            .chain(self.completions.iter().copied())
            .fold(0, |all, it| all | it);
        let field = match self.nodes.kinds[node] {
            Kind::Variable | Kind::Clause(_) => 1,
            Kind::Counter(row) => self.counter(node, row).mask(),
            Kind::Fixed => 0,
        };
        let mut places = (0..=field.leading_zeros().min(63)).map(|shift| field << shift);
        self.fields[node] = places
            .find(|it| it & taken == 0)
            .filter(|_| taken != u64::MAX)?;
        let mut taken = self.slots_where(bag, |_| true);
        for &(graph, vertex) in &self.nodes.vertices[node] {
            let slot = (0..SLOTS).find(|&slot| taken & slot_mask(slot) == 0)?;
            self.slots[graph][vertex] = slot;
            taken |= slot_mask(slot);
        }
        Some(())
    }

    fn counter(&self, node: usize, row: usize) -> Counter {
        let row = &self.program.rows[row];
        let (slack, least) = (row.slack() as u64, u64::from(row.least));
        Counter {
            shift: self.fields[node].trailing_zeros() % 64,
            limit: slack.min(least),
            counts_false: slack < least,
        }
    }

    /// All bits of the slots of those vertices in `scope` whose graph is `chosen`.
    fn slots_where(&self, scope: &[usize], is_chosen: impl Fn(usize) -> bool) -> u64 {
        let vertices = scope.iter().flat_map(|&node| &self.nodes.vertices[node]);
        let chosen = vertices.filter(|it| is_chosen(it.0));
        chosen.fold(0, |all, &(graph, at)| {
            all | slot_mask(self.slots[graph][at])
        })
    }

    fn connection(&self, graph: usize, scope: &[usize]) -> Connection {
        match self.completions[graph] {
            0 => Connection::default(),
            is_complete => Connection {
                is_complete,
                slots: self.slots_where(scope, |it| it == graph),
            },
        }
    }

    fn flags(&self, scope: &[usize]) -> u64 {
        let clauses = scope
            .iter()
            .filter(|&&it| matches!(self.nodes.kinds[it], Kind::Clause(_)));
        clauses.fold(0, |all, &node| all | self.fields[node])
    }

    /// That `lit`, which is not the constant false, is true.
    fn cube(&self, lit: Lit) -> Cube {
        let bit = self.fields[lit.index()];
        let (set, clear) = if lit.is_positive() {
            (bit, 0)
        } else {
            (0, bit)
        };
        Cube { set, clear }
    }

    fn link(&self, graph: usize, edge: Edge) -> Link {
        Link {
            is_open: self.cube(edge.is_open),
            slots: edge.ends().map(|end| self.slots[graph][end]),
            forbids_cycles: self.completions[graph] == 0,
        }
    }

    /// For the ties between some nodes and `others`.
    fn checks(&self, some: &[usize], others: &[usize]) -> Checks {
        let mut checks = Checks::default();
        let pairs = some.iter().cartesian_product(others);
        for &tie in pairs
            .filter_map(|(&a, &b)| self.ties.get(&(a.min(b), a.max(b))))
            .flatten()
        {
            match tie {
                Tie::Pair([a, b]) => checks.forbidden.push(self.cube(!a).and(self.cube(!b))),
                Tie::Edge(graph, edge) => checks.links.push(self.link(graph, edge)),
                Tie::Member(clause, lit) => {
                    let (bit, fails) = (self.fields[clause], self.cube(!lit));
                    match checks.clauses.iter_mut().find(|it| it.0 == bit) {
                        Some(known) => known.1 = known.1.and(fails),
                        None => checks.clauses.push((bit, fails)),
                    }
                }
            }
        }
        checks
    }

    fn introduce(&mut self, node: usize, scope: &mut Scope) {
        match self.nodes.kinds[node] {
            Kind::Clause(_) if self.purpose == Purpose::Minimise => {}
            Kind::Variable | Kind::Clause(_) => self.steps.push(Step::Branch(self.fields[node])),
            Kind::Counter(_) | Kind::Fixed => {}
        }
        for &(graph, at) in &self.nodes.vertices[node] {
            let is_present = self.cube(self.program.graphs[graph].vertices[at].is_present);
            let enter = Change::Enter(
                is_present,
                self.slots[graph][at],
                self.connection(graph, &[]),
            );
            self.steps.push(Step::Change(enter));
        }
        let checks = self.checks(&[node], scope);
        self.steps
            .extend((!checks.is_empty()).then_some(Step::Check(checks)));
        scope.push(node);
    }

    /// Counts the weight of `variable` in the `row` of a `node`.
    fn count(&mut self, node: usize, row: usize, variable: usize) {
        let (counter, terms) = (self.counter(node, row), &self.program.rows[row].terms);
        let (lit, weight) = terms[terms.partition_point(|it| it.0.index() < variable)];
        let counts = self.cube(lit.signed(!counter.counts_false));
        self.budget.note(Rule::CountInState);
        self.steps
            .push(Step::Change(Change::Count(counts, weight.into(), counter)));
    }

    fn forget(&mut self, node: usize, mut scope: Scope) -> Scope {
        let nodes = self.nodes;
        let neighbours = nodes
            .links
            .neighbours(Element::at(node))
            .iter()
            .map(|it| it.index());
        let later: Scope = neighbours
            .filter(|&it| self.positions[it] > self.positions[node])
            .collect();
        for other in [node].into_iter().chain(later.iter().copied()) {
            if !scope.contains(&other) {
                self.introduce(other, &mut scope);
            }
        }
        for &other in &later {
            match (nodes.kinds[node], nodes.kinds[other]) {
                (Kind::Counter(row), _) => self.count(node, row, other),
                (_, Kind::Counter(row)) => self.count(other, row, node),
                _ => {}
            }
        }
        for &(graph, edge) in &self.edges[node] {
            self.steps
                .push(Step::Change(Change::Link(self.link(graph, edge))));
        }
        for &(graph, at) in &nodes.vertices[node] {
            self.budget.note(match self.completions[graph] {
                0 => Rule::ForestInState,
                _ => Rule::ConnectionInState,
            });
            let leave = Change::Leave(self.slots[graph][at], self.connection(graph, &scope));
            self.steps.push(Step::Change(leave));
        }
        let (bit, mut subtracted) = (self.fields[node], 0);
        match nodes.kinds[node] {
            Kind::Variable => self.steps.push(Step::Settle {
                bit,
                variable: node,
            }),
            Kind::Clause(_) if self.purpose == Purpose::Count => subtracted = bit,
            Kind::Clause(row) | Kind::Counter(row) => {
                let counter = match nodes.kinds[node] {
                    Kind::Clause(_) => Counter {
                        shift: bit.trailing_zeros(),
                        limit: 1,
                        counts_false: false,
                    },
                    _ => self.counter(node, row),
                };
                self.steps.push(Step::Change(Change::Close(counter)));
            }
            Kind::Fixed => {}
        }
        scope.retain(|it| *it != node);
        let flags = self.flags(&scope);
        self.steps.push(Step::Merge { subtracted, flags });
        scope
    }

    fn join(&mut self, left: Scope, right: Scope) -> Scope {
        let (shared, new): (Vec<_>, Vec<_>) = right.into_iter().partition(|it| left.contains(it));
        let old = left
            .iter()
            .copied()
            .filter(|it| !shared.contains(it))
            .collect_vec();
        let scope: Scope = left.iter().chain(&new).copied().collect();
        let connected = (0..self.completions.len()).filter(|&it| self.completions[it] != 0);
        let mut join = Join {
            flags: self.flags(&scope),
            forests: self.slots_where(&scope, |graph| self.completions[graph] == 0),
            connections: connected
                .map(|graph| self.connection(graph, &scope))
                .collect(),
            ..Join::default()
        };
        for node in shared {
            match self.nodes.kinds[node] {
                Kind::Clause(_) if self.purpose == Purpose::Minimise => {}
                Kind::Variable | Kind::Clause(_) | Kind::Fixed => join.agreed |= self.fields[node],
                Kind::Counter(row) => join.counters.push(self.counter(node, row)),
            }
        }
        self.steps.push(Step::Join(join, self.checks(&old, &new)));
        scope
    }
}
