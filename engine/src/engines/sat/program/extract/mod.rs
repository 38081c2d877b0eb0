//! Reads a program off a circuit.
//!
//! The circuit is [flattened](flatten) into clauses. A threshold in a clause becomes a row, and any other gate
//! gets a variable of its own, with clauses that tie the two. A negated quantifier gate that stands alone may
//! be a demand on a graph: that it be [`connected`], or have no [`cycles`] or [`edge_cycles`]. With any other negated quantifier, or
//! with a gate for reachability, there is no program.

pub(crate) mod connected;
mod cycles;
mod edge_cycles;
pub(crate) mod flatten;
mod partner;
mod quantifier;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use self::flatten::{Clause, Flattener};
pub(crate) use self::quantifier::Body;
use self::quantifier::{Demand, Guard};
use super::graph::{Edge, Graph, Shape, Vertex};
use super::{BYTES_A_TERM, Home, Lit, Program, Purpose, Row, Variable};
use crate::engines::sat::circuit::{Bit, Circuit, Gate, Place};
use crate::engines::sat::grounding::structure::GroundStructure;
use crate::engines::sat::search::clauses::witnessed;
use crate::logic::Sort;
use crate::measures::gaifman::Gaifman;
use crate::resources::Exhausted;
use crate::value::Element;

/// A row all of whose elements have so many neighbours has no home. It is not part of a narrow program.
const MOST_HOMES: usize = 32;

/// Why there is no program.
enum Failure {
    Exhausted(Exhausted),
    NotCovered,
}

impl From<Exhausted> for Failure {
    fn from(exhausted: Exhausted) -> Self {
        Self::Exhausted(exhausted)
    }
}

/// What a program is read from.
pub(crate) struct Source<'s> {
    pub(crate) root: Bit,
    /// Its first variables, as inputs or their negations, each with whether it is costly. They have all free
    /// inputs of `root`.
    pub(crate) inputs: Vec<(Bit, bool)>,
    pub(crate) ground: &'s GroundStructure<'s>,
    /// The elements that are next to each other.
    pub(crate) graph: &'s Gaifman,
}

/// A program whose solutions have just the values of the inputs that make the root true. For a count, each
/// such value has one solution.
pub(crate) fn extract(
    circuit: &mut Circuit,
    source: &Source,
    purpose: Purpose,
) -> Result<Option<Program>, Exhausted> {
    let mut extractor = Extractor {
        flattener: Flattener::new(circuit),
        circuit,
        source,
        purpose,
        program: Program::new(),
        places: vec![None],
        known: FxHashMap::default(),
        pending: vec![(Lit::FALSE, source.root)],
    };
    for &(input, is_costly) in &source.inputs {
        let lit = extractor.variable(extractor.circuit.place(input), is_costly);
        extractor
            .known
            .insert(input.unsigned(), (lit.signed_like(input), [true; 2]));
    }
    match extractor.run() {
        Ok(()) => Ok(Some(extractor.program)),
        Err(Failure::NotCovered) => Ok(None),
        Err(Failure::Exhausted(exhausted)) => Err(exhausted),
    }
}

struct Extractor<'e, 'a> {
    circuit: &'e mut Circuit<'a>,
    source: &'e Source<'e>,
    purpose: Purpose,
    flattener: Flattener,
    program: Program,
    /// For each variable.
    places: Vec<Option<Place>>,
    /// For a gate: its literal, whether that implies the gate, and whether its negation implies the gate's.
    known: FxHashMap<Bit, (Lit, [bool; 2])>,
    /// Each says that the literal or the bit is true.
    pending: Vec<(Lit, Bit)>,
}

impl Extractor<'_, '_> {
    fn run(&mut self) -> Result<(), Failure> {
        while let Some((otherwise, bit)) = self.pending.pop() {
            // A gate that has a literal keeps it, but for the one whose clauses these are.
            let is_whole = |it: Bit| {
                it.unsigned() != bit.unsigned() && self.known.contains_key(&it.unsigned())
            };
            for clause in self.flattener.clauses(self.circuit, bit, is_whole)? {
                self.circuit
                    .memory
                    .grow(BYTES_A_TERM * (2 + clause.len()))?;
                self.circuit.meter.spend(64 * clause.len())?;
                self.add(otherwise, clause, bit)?;
            }
        }
        Ok(())
    }

    /// Demands `otherwise` or `clause`, which is one of those of `whole`.
    fn add(&mut self, otherwise: Lit, mut clause: Clause, whole: Bit) -> Result<(), Failure> {
        let is_new = |it: &Bit| *it == whole || !self.known.contains_key(&it.unsigned());
        let is_threshold =
            |it: &Bit| matches!(self.circuit.gate(*it), Gate::AtLeast(..)) && is_new(it);
        let threshold = clause
            .iter()
            .position(is_threshold)
            .map(|at| clause.swap_remove(at));
        if let (&[only], None) = (&clause[..], threshold)
            && let Gate::Exists(block, body) = self.circuit.gate(only).clone()
        {
            if only.is_positive() && self.purpose == Purpose::Minimise {
                let body = witnessed(self.circuit, &block, body)?;
                self.pending.push((otherwise, body));
                return Ok(());
            } else if only.is_positive() || otherwise != Lit::FALSE {
                return Err(Failure::NotCovered);
            }
            let body = Body::of(self.circuit, &block, body)?.ok_or(Failure::NotCovered)?;
            let (demand, sort) = match connected::demand(self.circuit, &body)? {
                None if body.set.sort == Sort::EdgeSet => (
                    edge_cycles::demand(self.circuit, &body, self.source.ground)?,
                    Sort::Set,
                ),
                None => (cycles::demand(self.circuit, &body)?, Sort::Set),
                demand => (demand, body.set.sort),
            };
            return self.demand(demand.ok_or(Failure::NotCovered)?, sort);
        }
        let (least, operands) = match threshold.map(|it| (it, self.circuit.gate(it))) {
            Some((bit, Gate::AtLeast(least, operands))) if bit.is_positive() => {
                (*least, operands.to_vec())
            }
            Some((_, Gate::AtLeast(least, operands))) => (
                operands.len() as u32 - least + 1,
                operands.iter().map(|&it| !it).collect(),
            ),
            _ => (1, Vec::new()),
        };
        self.circuit.memory.grow(BYTES_A_TERM * operands.len())?;
        let weighted = (clause.into_iter().map(|it| (it, least)))
            .chain(operands.into_iter().map(|it| (it, 1)));
        let mut terms = smallvec::SmallVec::<[_; 8]>::from_iter([(otherwise, least)]);
        for (bit, weight) in weighted {
            terms.push((self.implying(bit)?, weight));
        }
        if let Some(mut row) = Row::new(terms, least, None) {
            row.home = self.home(&row);
            self.program.rows.push(row);
        }
        Ok(())
    }

    fn variable(&mut self, place: Option<Place>, is_costly: bool) -> Lit {
        self.places.push(place);
        let home = place.filter(|it| it.0 == Sort::Set).map(|it| Element(it.1));
        self.program.add_variable(Variable { is_costly, home })
    }

    /// A literal that implies `bit`. For a count, it is equivalent to it.
    fn implying(&mut self, bit: Bit) -> Result<Lit, Failure> {
        let gate = self.circuit.gate(bit);
        if bit.is_constant() {
            return Ok(bit);
        } else if matches!(gate, Gate::Reached(..)) {
            return Err(Failure::NotCovered);
        } else if !self.known.contains_key(&bit.unsigned()) {
            let is_input = self.circuit.is_input(bit);
            let lit = self.variable(self.circuit.place(bit), false);
            self.known.insert(bit.unsigned(), (lit, [is_input; 2]));
        }
        let (lit, implies) = self
            .known
            .get_mut(&bit.unsigned())
            .expect("it has a literal now");
        for sign in [true, false] {
            let is_needed = sign == bit.is_positive() || self.purpose == Purpose::Count;
            if is_needed && !std::mem::replace(&mut implies[usize::from(!sign)], true) {
                self.pending
                    .push((lit.signed(!sign), bit.unsigned().signed(sign)));
            }
        }
        Ok(lit.signed_like(bit))
    }

    /// A literal that is equivalent to `guard`.
    fn equivalent(&mut self, guard: &Guard) -> Result<Lit, Failure> {
        let bit = self.circuit.and(guard.iter().copied())?;
        self.implying(!bit)?;
        self.implying(bit)
    }

    fn demand(&mut self, demand: Demand, sort: Sort) -> Result<(), Failure> {
        let mut vertices = Vec::new();
        for (at, [least, most]) in demand.vertices.iter().enumerate() {
            let place = (sort, at as u32);
            let mut is_present = self.equivalent(most)?;
            if least != most && is_present != Lit::FALSE {
                // A path may use such a vertex or not, which would count twice.
                if self.purpose == Purpose::Count {
                    return Err(Failure::NotCovered);
                }
                let allowed = std::mem::replace(&mut is_present, self.variable(Some(place), false));
                self.program
                    .rows
                    .extend(Row::clause([!is_present, allowed]));
            }
            let is_needed = self.equivalent(least)?;
            self.program
                .rows
                .extend(Row::clause([!is_needed, is_present]));
            let home = (sort == Sort::Set).then(|| Element::at(at));
            vertices.push(Vertex { is_present, home });
        }
        let mut edges = Vec::new();
        for (ends, guard) in &demand.edges {
            let is_open = self.equivalent(guard)?;
            edges.push(Edge {
                ends: *ends,
                is_open,
            });
        }
        debug_assert!(
            demand.shape == Shape::Connected || demand.vertices.iter().all(|it| it[0] == it[1])
        );
        self.circuit
            .memory
            .grow(BYTES_A_TERM * (vertices.len() + edges.len()))?;
        self.program.graphs.push(Graph {
            shape: demand.shape,
            vertices,
            edges,
        });
        Ok(())
    }

    /// An element that each element of a long `row` is or is next to, and that is an end of each of its edges.
    fn home(&self, row: &Row) -> Home {
        let Source { ground, graph, .. } = self.source;
        let places = row
            .lits()
            .filter_map(|it| self.places[it.index()])
            .map(|it| (it.0, Element(it.1)));
        let is_near = |home: &Element| {
            places.clone().all(|(sort, at)| match sort {
                Sort::Set => at == *home || graph.neighbours(at).binary_search(home).is_ok(),
                _ => <[_; 2]>::from(ground.ends(at)).contains(home),
            })
        };
        let degree = |it: &(Sort, Element)| {
            if it.0 == Sort::Set {
                graph.degree(it.1)
            } else {
                0
            }
        };
        (row.pair().is_none()).then_some(())?;
        match places.clone().min_by_key(degree)? {
            (Sort::Set, at) => {
                let options = [at].into_iter().chain(graph.neighbours(at).iter().copied());
                (graph.degree(at) < MOST_HOMES).then_some(())?;
                // The element whose own neighbourhood the row is has the fewest neighbours.
                options.sorted_by_key(|&it| graph.degree(it)).find(is_near)
            }
            (_, edge) => <[_; 2]>::from(ground.ends(edge)).into_iter().find(is_near),
        }
    }
}
