//! Decides claims about trees, and about the graphs of bounded pathwidth, treewidth and clique-width.
//!
//! A [`grammar`] builds each graph of the class from pieces, and the [`automaton`](crate::engines::automaton) of the
//! negated claim has finitely many states on pieces. The search applies the rules to the pieces that it has, the
//! smallest first. It keeps a piece only if no kept one of its shape *covers* it, that is, is accepted in every graph in
//! which it is. If a complete piece is accepted, its [`graph`] is a smallest counterexample. Else the search ends, and
//! the [`check`] confirms that the kept states cover all.

mod check;
mod grammar;
mod graph;
#[cfg(test)]
mod tests;
mod unions;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use itertools::Itertools;
use rustc_hash::FxHashMap;
use tracing::debug;

use self::grammar::{Grammar, Leaf, Step};
use super::Decision;
use crate::answer::{Class, Proof};
use crate::engines::automaton::{
    Alphabet, Automaton, Letter, State, Tuning, ensure_covered, with_prepared,
};
use crate::error::Unknown;
use crate::logic::{Definition, OrderUse, Prefix, Term};
use crate::resources::{Budget, Exhausted, Meter, Reservation};
use crate::structure::{EDGES, Structure};

/// The values of opening quantifiers become colours of the pieces while this many bits describe those of a shape. That
/// makes more shapes, and exponentially fewer states of each.
const MOST_OPENING_BITS: usize = 8;

const BYTES_A_PIECE: usize = 128;

pub(super) fn is_decidable(sentence: &Definition, class: &Class) -> bool {
    let vocabulary = sentence.vocabulary();
    let suits = match class {
        Class::Trees | Class::Pathwidth(_) | Class::Treewidth(_) => true,
        // With sets of edges, a clique holds every graph.
        Class::Cliquewidth(_) => !vocabulary.has_edge_terms,
        _ => false,
    };
    suits
        && sentence.measures().order == OrderUse::None
        && vocabulary
            .relations
            .iter()
            .all(|(name, arity)| *arity == 1 || **name == *EDGES)
        && ensure_covered(sentence).is_ok()
}

/// `denial` is the negated claim, which [`is_decidable`]. A counterexample has the relations that show its
/// [membership](super::members).
pub(super) fn decide(
    denial: &Definition,
    class: &Class,
    budget: &Budget,
) -> Result<Decision<Structure>, Unknown> {
    let slots = match *class {
        Class::Pathwidth(width) | Class::Treewidth(width) => width.saturating_add(1),
        _ => 2,
    };
    let prefix = Prefix::of(denial.body());
    let is_opened = prefix.truth_if_found
        && prefix.search.parameters().len().saturating_mul(slots) <= MOST_OPENING_BITS;
    with_prepared(
        if is_opened { &prefix.search } else { denial },
        budget,
        |query| {
            let (alphabet, vocabulary) = (Alphabet::of(query), query.vocabulary());
            let is_edges = |mark: &Term| matches!(mark, Term::Relation(name) if **name == *EDGES);
            let marks = alphabet
                .marks
                .iter()
                .positions(|it| !is_edges(it))
                .collect_vec();
            let symbols = marks
                .iter()
                .map(|&it| alphabet.marks[it].clone())
                .collect_vec();
            let sorts = symbols
                .iter()
                .map(Term::sort)
                .chain(query.parameters().iter().map(|it| it.var.sort()));
            let grammar = &Grammar::new(class, sorts.collect(), vocabulary.has_edge_terms, budget)?;
            debug!(
                "{} rules build the class, from {} shapes",
                grammar.rules.len(),
                grammar.shapes.len()
            );
            let mut run = Run {
                automaton: Automaton::new(
                    query,
                    &alphabet,
                    &grammar.operations,
                    Tuning::TUNED,
                    budget,
                ),
                marks,
                parameters: query.parameters().len(),
                leaves: FxHashMap::default(),
                meter: budget.meter(),
            };
            let mut search = Search::new(grammar, budget);
            let found = search.run(&mut run).map_err(|exhausted| {
                let progress = format!(
                    "no counterexample has fewer than {} elements",
                    search.size.max(1)
                );
                Unknown::after(exhausted, progress)
            })?;
            debug!(
                "{} states are kept, of pieces of up to {} vertices",
                search.kept.len(),
                search.size
            );
            if let Some(last) = found {
                let graph = graph::of(grammar, &search.kept, last, budget)?;
                let structure = graph.structure(&symbols, &denial.vocabulary(), class, budget);
                return Ok(Decision::Refuted(
                    structure.map_err(|it| Unknown::not_covered(it.to_string()))?,
                ));
            }
            assert!(
                check::is_closed(grammar, &search.states(), &mut run)?,
                "a proof by closure passes its check"
            );
            Ok(Decision::Proved(Proof::Closure {
                states: search.kept.len(),
            }))
        },
    )
}

/// The automaton, on the steps of a grammar.
struct Run<'a> {
    automaton: Automaton<'a>,
    /// For the first bits of a colour, their positions among the marks of the alphabet. The parameters follow.
    marks: Vec<usize>,
    parameters: usize,
    leaves: FxHashMap<Leaf, State>,
    meter: Meter<'a>,
}

impl Run<'_> {
    fn leaf(&mut self, leaf: Leaf) -> Result<State, Exhausted> {
        if let Some(&known) = self.leaves.get(&leaf) {
            return Ok(known);
        }
        let (colour, counts) = match leaf {
            Leaf::Nothing => (0, false),
            Leaf::Vertex { colour, counts } => (colour, counts),
            Leaf::Edge(colour) => (colour, true),
        };
        let has = |bit: usize| colour >> bit & 1 == 1;
        let letter = Letter {
            is_element: matches!(leaf, Leaf::Vertex { .. }),
            is_edge: matches!(leaf, Leaf::Edge(_)),
            counts,
            marks: (0..self.marks.len())
                .filter(|&it| has(it))
                .map(|it| self.marks[it] as u32)
                .collect(),
        };
        let state = self.automaton.leaf(
            &letter,
            &(self.marks.len()..)
                .take(self.parameters)
                .map(has)
                .collect_vec(),
        )?;
        Ok(*self.leaves.entry(leaf).or_insert(state))
    }

    /// The state after `steps`, from those of the pieces that they take.
    fn after(&mut self, steps: &[Step], takes: &[State]) -> Result<State, Exhausted> {
        self.meter.spend(16 * steps.len())?;
        let start = takes
            .first()
            .copied()
            .map_or_else(|| self.leaf(Leaf::Nothing), Ok)?;
        steps.iter().try_fold(start, |state, step| {
            let (join, other) = match *step {
                Step::Rename(rename) => return self.automaton.rename(rename, state),
                Step::Attach(join, leaf) => (join, self.leaf(leaf)?),
                Step::Join(join) => (join, takes[1]),
            };
            let joining = self.automaton.joining(join);
            self.automaton.join(&joining, state, other)
        })
    }

    /// `state`, and what the `symmetries` of its shape make of it.
    fn images(&mut self, state: State, symmetries: &[Step]) -> Result<Vec<State>, Exhausted> {
        let others: Vec<State> = symmetries
            .iter()
            .map(|&it| self.after(&[it], &[state]))
            .try_collect()?;
        Ok([state].into_iter().chain(others).unique().collect())
    }

    /// Whether `state` is accepted only where one of `others` is.
    fn is_covered(&mut self, state: State, others: &[State]) -> Result<bool, Exhausted> {
        self.meter.spend(8 + 4 * others.len())?;
        if state == State::FALSE || others.contains(&state) {
            return Ok(true);
        }
        for &other in others {
            if self.automaton.is_subsumed(state, other)? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

/// What a rule gives.
#[derive(Clone, Copy)]
struct Piece {
    rule: usize,
    /// Positions among the kept pieces, as many as the rule takes.
    parts: [usize; 2],
    state: State,
    size: usize,
}

struct Search<'a> {
    grammar: &'a Grammar<'a>,
    /// All that were ever pending.
    found: Vec<Piece>,
    pending: BinaryHeap<Reverse<(usize, usize)>>,
    /// For a shape and a state, the fewest vertices with which it was found.
    least: FxHashMap<(usize, State), usize>,
    kept: Vec<Piece>,
    /// For each shape: the positions of its kept pieces, and the images of their states.
    by_shape: Vec<Vec<usize>>,
    covers: Vec<Vec<State>>,
    /// All smaller pieces are covered.
    size: usize,
    memory: Reservation<'a>,
}

impl<'a> Search<'a> {
    fn new(grammar: &'a Grammar<'a>, budget: &'a Budget) -> Self {
        Self {
            grammar,
            found: Vec::new(),
            pending: BinaryHeap::new(),
            least: FxHashMap::default(),
            kept: Vec::new(),
            by_shape: vec![Vec::new(); grammar.shapes.len()],
            covers: vec![Vec::new(); grammar.shapes.len()],
            size: 0,
            memory: budget.empty_reservation(),
        }
    }

    /// Those that are kept, for each shape.
    fn states(&self) -> Vec<Vec<State>> {
        self.by_shape
            .iter()
            .map(|all| all.iter().map(|&it| self.kept[it].state).collect())
            .collect()
    }

    fn apply(&mut self, number: usize, parts: [usize; 2], run: &mut Run) -> Result<(), Exhausted> {
        let rule = &self.grammar.rules[number];
        let (mut states, mut size) = ([State::FALSE; 2], 0_usize);
        for (state, &part) in states.iter_mut().zip(&parts[..rule.takes.len()]) {
            (*state, size) = (
                self.kept[part].state,
                size.saturating_add(self.kept[part].size),
            );
        }
        let (state, size) = (
            run.after(&rule.steps, &states[..rule.takes.len()])?,
            size.saturating_add_signed(rule.growth),
        );
        if state != State::FALSE
            && self
                .least
                .get(&(rule.gives, state))
                .is_none_or(|&it| size < it)
        {
            self.memory.grow(BYTES_A_PIECE)?;
            self.least.insert((rule.gives, state), size);
            self.pending.push(Reverse((size, self.found.len())));
            self.found.push(Piece {
                rule: number,
                parts,
                state,
                size,
            });
        }
        Ok(())
    }

    /// The position of a smallest complete piece that is accepted.
    fn run(&mut self, run: &mut Run) -> Result<Option<usize>, Exhausted> {
        let grammar = self.grammar;
        let mut users = vec![Vec::new(); grammar.shapes.len()];
        for (number, rule) in grammar.rules.iter().enumerate() {
            rule.takes
                .iter()
                .enumerate()
                .for_each(|(side, &it)| users[it].push((number, side)));
            if rule.takes.is_empty() {
                self.apply(number, [0; 2], run)?;
            }
        }
        while let Some(Reverse((size, next))) = self.pending.pop() {
            let (piece, own) = (self.found[next], self.kept.len());
            let shape = grammar.rules[piece.rule].gives;
            self.size = size;
            if run.is_covered(piece.state, &self.covers[shape])? {
                continue;
            }
            self.kept.push(piece);
            if grammar.is_complete(shape) && run.automaton.accepts(piece.state)? {
                return Ok(Some(own));
            }
            self.memory
                .grow(BYTES_A_PIECE + 8 * grammar.symmetries[shape].len())?;
            self.covers[shape].extend(run.images(piece.state, &grammar.symmetries[shape])?);
            self.by_shape[shape].push(own);
            for &(rule, side) in &users[shape] {
                let others = grammar.rules[rule].takes.get(1 - side);
                for at in 0..others.map_or(1, |&it| self.by_shape[it].len()) {
                    let mut parts = [others.map_or(0, |&it| self.by_shape[it][at]); 2];
                    parts[side] = own;
                    self.apply(rule, parts, run)?;
                }
            }
        }
        Ok(None)
    }
}
