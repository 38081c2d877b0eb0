//! Turns a sentence into a circuit over the possible edges on a fixed set of vertices.
//!
//! The grounder of `sat` does not serve here. It makes a gate of each set quantifier and leaves that to
//! a search, whereas this one gathers the quantifiers of a block and has them eliminated at once. It
//! also needs no indexes and no unknown elements, since no edge is known and every vertex is tried.

use std::rc::Rc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::Rule;
use super::circuit::{Choice, Circuit, Gate, TooLarge, Wire, Wires};
use super::eliminate::Eliminator;
use crate::logic::{
    Atom, Closure, Comparison, Definition, Formula, Node, Quantified, Quantifier, Sizes, Sort,
    Term, Var,
};

/// A vertex is the pair of it with itself, and an edge has its smaller end first.
type Pair = (usize, usize);

#[derive(Clone, PartialEq, Eq, Hash)]
enum Meaning {
    Single(Pair),
    /// For each pair of its sort, in the order of [`Grounder::pairs`], whether it is a member.
    Set(Rc<[Wire]>),
}

/// By the index of the variable.
type Frame = Vec<Meaning>;

pub(super) fn sentence(
    circuit: &mut Circuit,
    sentence: &Definition,
    size: usize,
) -> Result<Wire, TooLarge> {
    let mut grounder = Grounder {
        circuit,
        size,
        depth: 0,
        known: FxHashMap::default(),
        paths: FxHashMap::default(),
        eliminator: Eliminator::default(),
    };
    let mut frame = grounder.frame(sentence, &[], &Frame::new());
    grounder.ground(sentence.body(), &mut frame)
}

struct Grounder<'c, 'a> {
    circuit: &'c mut Circuit<'a>,
    size: usize,
    /// The blocks of set quantifiers that are open.
    depth: u8,
    /// By the meanings of the free variables. The depth is no part of the key, since a result has no
    /// choices but those in these meanings.
    known: FxHashMap<(Formula, Vec<Meaning>), Wire>,
    /// By a step and the meanings of its fixed arguments: for any two vertices, whether one step or more
    /// lead from the first to the second.
    paths: FxHashMap<(Definition, Vec<Meaning>), Vec<Vec<Wire>>>,
    eliminator: Eliminator,
}

/// The place of a pair among those of its sort.
fn position((low, high): Pair) -> usize {
    if low == high {
        low
    } else {
        high * (high - 1) / 2 + low
    }
}

/// The value of a variable for a vertex or an edge.
fn single(term: &Term, frame: &Frame) -> Pair {
    match term.var().map(|var| &frame[var.index()]) {
        Some(&Meaning::Single(pair)) => pair,
        _ => unreachable!("the formula is well formed"),
    }
}

impl Grounder<'_, '_> {
    /// All vertices, or all possible edges.
    fn pairs(&self, sort: Sort) -> impl Iterator<Item = Pair> + use<> {
        let lows = move |high| {
            if sort.needs_edges() {
                0..high
            } else {
                high..high + 1
            }
        };
        (0..self.size).flat_map(move |high| lows(high).map(move |low| (low, high)))
    }

    /// Whether the graph has this vertex or edge.
    fn presence(&mut self, pair: Pair) -> Result<Wire, TooLarge> {
        match pair.0 == pair.1 {
            true => Ok(Wire::TRUE),
            false => self.circuit.intern(Gate::Edge(position(pair))),
        }
    }

    /// Whether a quantifier with this bound ranges over the pair.
    fn in_range(&mut self, bound: Option<&[Wire]>, pair: Pair) -> Result<Wire, TooLarge> {
        bound.map_or_else(|| self.presence(pair), |set| Ok(set[position(pair)]))
    }

    fn frame(&self, callee: &Definition, arguments: &[Term], outer: &Frame) -> Frame {
        let mut frame = vec![Meaning::Single((0, 0)); callee.frame()];
        for (parameter, argument) in callee.parameters().iter().zip(arguments) {
            frame[parameter.var.index()] = self.meaning(argument, outer);
        }
        frame
    }

    /// A sentence over `E` has no terms but variables and empty sets.
    fn meaning(&self, term: &Term, frame: &Frame) -> Meaning {
        if let Some(var) = term.var() {
            return frame[var.index()].clone();
        }
        debug_assert!(term.is_empty_set());
        Meaning::Set(self.pairs(term.sort()).map(|_| Wire::FALSE).collect())
    }

    fn set(&self, term: &Term, frame: &Frame) -> Rc<[Wire]> {
        match self.meaning(term, frame) {
            Meaning::Set(members) => members,
            Meaning::Single(_) => unreachable!("the formula is well formed"),
        }
    }

    fn ground(&mut self, formula: &Formula, frame: &mut Frame) -> Result<Wire, TooLarge> {
        self.circuit.spend(1)?;
        match formula.node() {
            Node::Truth(value) => Ok(Wire::constant(*value)),
            Node::Atom(atom) => self.atom(atom, frame),
            Node::Not(body) => Ok(!self.ground(body, frame)?),
            Node::And(operands) | Node::Or(operands) => {
                let (is_and, mut wires) = (matches!(formula.node(), Node::And(_)), Wires::new());
                for operand in operands {
                    wires.push(self.ground(operand, frame)?.signed(is_and));
                    if wires.last() == Some(&Wire::FALSE) {
                        break;
                    }
                }
                Ok(self.circuit.and(wires)?.signed(is_and))
            }
            Node::Iff(left, right) => {
                let (left, right) = (self.ground(left, frame)?, self.ground(right, frame)?);
                self.circuit.choose(left, right, !right)
            }
            Node::Closure(closure) => self.closure(closure, frame),
            Node::Sizes(sizes) => {
                self.remembered(formula, frame, |this, frame| this.sizes(sizes, frame))
            }
            Node::Call(callee, arguments) => {
                let mut inner = self.frame(callee, arguments, frame);
                self.remembered(callee.body(), &mut inner, |this, frame| {
                    this.ground(callee.body(), frame)
                })
            }
            Node::Quantified(quantified) if quantified.binder.var.sort().is_set() => self
                .remembered(formula, frame, |this, frame| {
                    let is_exists = quantified.quantifier == Quantifier::Exists;
                    this.depth = this.depth.checked_add(1).ok_or(TooLarge)?;
                    let body = this.open(formula, is_exists, frame, &mut 0)?;
                    let result = this.eliminator.exists(this.circuit, body, this.depth)?;
                    debug_assert!(this.circuit.last_choice(result).depth < this.depth);
                    this.depth -= 1;
                    Ok(result.signed(is_exists))
                }),
            Node::Quantified(quantified) => {
                self.remembered(formula, frame, |this, frame| this.expand(quantified, frame))
            }
        }
    }

    fn remembered(
        &mut self,
        formula: &Formula,
        frame: &mut Frame,
        make: impl FnOnce(&mut Self, &mut Frame) -> Result<Wire, TooLarge>,
    ) -> Result<Wire, TooLarge> {
        let key = (
            formula.clone(),
            formula
                .free()
                .iter()
                .map(|var| frame[var.index()].clone())
                .collect(),
        );
        if let Some(&known) = self.known.get(&key) {
            return Ok(known);
        }
        let wire = make(self, frame)?;
        self.circuit.reserve_entry()?;
        self.known.insert(key, wire);
        Ok(wire)
    }

    /// The formula, or its negation, with choices for all existential sets among its conjuncts, of
    /// which the current block has `sets` so far. One block for them all is far cheaper than nesting.
    fn open(
        &mut self,
        formula: &Formula,
        positive: bool,
        frame: &mut Frame,
        sets: &mut u8,
    ) -> Result<Wire, TooLarge> {
        self.circuit.spend(1)?;
        match formula.node() {
            Node::Not(body) => self.open(body, !positive, frame, sets),
            Node::And(operands) | Node::Or(operands)
                if positive == matches!(formula.node(), Node::And(_)) =>
            {
                let wires: Wires = operands
                    .iter()
                    .map(|it| self.open(it, positive, frame, sets))
                    .try_collect()?;
                self.circuit.and(wires)
            }
            Node::Call(callee, arguments) => self.open(
                callee.body(),
                positive,
                &mut self.frame(callee, arguments, frame),
                sets,
            ),
            Node::Quantified(Quantified {
                quantifier,
                binder,
                within,
                body,
            }) if binder.var.sort().is_set() && positive == (*quantifier == Quantifier::Exists) => {
                let (bound, mut members) =
                    (within.as_ref().map(|set| self.set(set, frame)), Vec::new());
                let mut conditions = Vec::new();
                for pair @ (low, high) in self.pairs(binder.var.sort()) {
                    let choice = Choice {
                        depth: self.depth,
                        member: (high * (high + 1) / 2 + low) as u16,
                        set: *sets,
                    };
                    let allowed = self.in_range(bound.as_deref(), pair)?;
                    let chosen = self.circuit.intern(Gate::Choice(choice))?;
                    members.push(chosen);
                    // As a condition beside the body, this leaves the members constant in each case.
                    conditions.push(self.circuit.or([!chosen, allowed])?);
                }
                if *sets > 0 {
                    self.circuit.budget.note(Rule::ExtendBlock);
                }
                *sets = sets.checked_add(1).ok_or(TooLarge)?;
                let hidden =
                    std::mem::replace(&mut frame[binder.var.index()], Meaning::Set(members.into()));
                let wire = self.open(body, positive, frame, sets);
                frame[binder.var.index()] = hidden;
                self.circuit.and(conditions.into_iter().chain([wire?]))
            }
            Node::Truth(_)
            | Node::Atom(_)
            | Node::And(_)
            | Node::Or(_)
            | Node::Iff(..)
            | Node::Quantified(_)
            | Node::Closure(_)
            | Node::Sizes(_) => Ok(self.ground(formula, frame)?.signed(positive)),
        }
    }

    fn expand(&mut self, quantified: &Quantified, frame: &mut Frame) -> Result<Wire, TooLarge> {
        let (var, (comparison, sought)) = (quantified.binder.var, quantified.quantifier.as_count());
        let bound = quantified.within.as_ref().map(|set| self.set(set, frame));
        let cases = self.cases(var, bound.as_deref(), &quantified.body, sought, frame)?;
        match comparison.range() {
            (1, None) => self.circuit.or(cases),
            (0, Some(1)) => Ok(!self.circuit.or(cases)?),
            _ => self.compare(cases, comparison),
        }
    }

    /// For each value of `var`, whether it is within `bound` and gives `body` the value `sought`.
    fn cases(
        &mut self,
        var: Var,
        bound: Option<&[Wire]>,
        body: &Formula,
        sought: bool,
        frame: &mut Frame,
    ) -> Result<Vec<Wire>, TooLarge> {
        let (hidden, mut cases) = (frame[var.index()].clone(), Vec::new());
        for pair in self.pairs(var.sort()) {
            let allowed = self.in_range(bound, pair)?;
            frame[var.index()] = Meaning::Single(pair);
            let body = self.ground(body, frame)?.signed(sought);
            cases.push(self.circuit.and([allowed, body])?);
        }
        frame[var.index()] = hidden;
        Ok(cases)
    }

    fn closure(&mut self, closure: &Closure, frame: &Frame) -> Result<Wire, TooLarge> {
        let Closure {
            step,
            reflexive,
            arguments,
        } = closure;
        let [from, to] = [0, 1].map(|at| single(&arguments[at], frame).0);
        if *reflexive && from == to {
            return Ok(Wire::TRUE);
        }
        let fixed = arguments[2..].iter().map(|it| self.meaning(it, frame));
        let key = (step.clone(), fixed.collect());
        if let Some(paths) = self.paths.get(&key) {
            return Ok(paths[from][to]);
        }
        let [tail, head] = [0, 1].map(|at| step.parameters()[at].var);
        let (mut inner, mut paths) = (self.frame(step, arguments, frame), Vec::new());
        for vertex in self.pairs(Sort::Element) {
            self.circuit.reserve_entry()?;
            inner[tail.index()] = Meaning::Single(vertex);
            paths.push(self.cases(head, None, step.body(), true, &mut inner)?);
        }
        self.circuit.transitive(&mut paths)?;
        Ok(self.paths.entry(key).or_insert(paths)[from][to])
    }

    fn sizes(&mut self, sizes: &Sizes, frame: &mut Frame) -> Result<Wire, TooLarge> {
        let mut terms = Vec::new();
        for summand in &sizes.summands {
            let cases = self.cases(summand.binder.var, None, &summand.body, true, frame)?;
            terms.extend(cases.into_iter().map(|wire| (wire, summand.coefficient)));
        }
        // What depends on the same members stands together, so that each is done with when it is eliminated.
        terms.sort_by_key(|&(wire, _)| (self.circuit.last_choice(wire), wire.unsigned()));
        self.circuit.sum(&terms, sizes.test)
    }

    fn compare(&mut self, mut wires: Vec<Wire>, comparison: Comparison) -> Result<Wire, TooLarge> {
        wires.retain(|&it| it != Wire::FALSE);
        let (least, too_many) = comparison.range();
        let bounds = [
            self.circuit.at_least(&wires, least)?,
            !self
                .circuit
                .at_least(&wires, too_many.unwrap_or(u64::MAX))?,
        ];
        self.circuit.and(bounds)
    }

    fn atom(&mut self, atom: &Atom, frame: &Frame) -> Result<Wire, TooLarge> {
        let single = |term| single(term, frame);
        let edge = |x, y| {
            let (x, y) = (single(x).0, single(y).0);
            (x != y).then_some((x.min(y), x.max(y)))
        };
        Ok(match atom {
            Atom::Relation(_, terms) => {
                edge(&terms[0], &terms[1]).map_or(Ok(Wire::FALSE), |it| self.presence(it))?
            }
            Atom::Equal(a, b) if !a.sort().is_set() => Wire::constant(single(a) == single(b)),
            Atom::Equal(a, b) | Atom::Subset(a, b) => {
                let (a, b, is_equal) = (
                    self.set(a, frame),
                    self.set(b, frame),
                    matches!(atom, Atom::Equal(..)),
                );
                let agree = |(&a, &b): (&Wire, &Wire)| {
                    self.circuit
                        .choose(a, b, if is_equal { !b } else { Wire::TRUE })
                };
                let wires: Wires = a.iter().zip(b.iter()).map(agree).try_collect()?;
                self.circuit.and(wires)?
            }
            Atom::Less(x, y) => Wire::constant(single(x) < single(y)),
            Atom::Successor(x, y) => Wire::constant(single(x).0 + 1 == single(y).0),
            Atom::Member(member, set) => self.set(set, frame)[position(single(member))],
            Atom::Incident(x, edge) => {
                Wire::constant([single(edge).0, single(edge).1].contains(&single(x).0))
            }
            Atom::Linked(x, y, only) if !only.sort().is_set() => {
                Wire::constant(edge(x, y) == Some(single(only)))
            }
            Atom::Linked(x, y, set) => {
                edge(x, y).map_or(Wire::FALSE, |it| self.set(set, frame)[position(it)])
            }
            Atom::Cardinality(set, comparison) => {
                self.compare(self.set(set, frame).to_vec(), *comparison)?
            }
            Atom::Residue {
                set,
                modulus,
                remainder,
            } => {
                let members = self.set(set, frame);
                self.circuit.residue(&members, *modulus, *remainder)?
            }
        })
    }
}
