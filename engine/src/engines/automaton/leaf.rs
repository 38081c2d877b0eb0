//! The state of a formula on a single element or edge. This is the only place that reads the
//! formula: all that a variable can be on a leaf is "here" or not.

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::atoms::{Distance, OpenAtom};
use super::operation::OUTSIDE;
use super::state::Operands;
use super::{Automaton, Labels, Letter, State};
use crate::logic::{
    Atom, Comparison, Definition, Formula, Node, Quantified, Sizes, Sort, SumTest, Term,
};
use crate::resources::{Exhausted, Reservation};

impl Automaton<'_> {
    /// `here` tells for each parameter whether it is the leaf or, if it is a set, contains it.
    pub(crate) fn leaf(&mut self, letter: &Letter, here: &[bool]) -> Result<State, Exhausted> {
        let (query, memory) = (self.query, self.budget.empty_reservation());
        Leaf {
            automaton: self,
            letter,
            known: FxHashMap::default(),
            depth: 0,
            memory,
        }
        .call(
            query,
            here.iter().map(|&here| Binding { here, depth: None }),
        )
    }
}

/// What a term is on the leaf.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Binding {
    here: bool,
    /// For a quantified set, the number of set quantifiers down to its own.
    depth: Option<u16>,
}

/// For each free variable of a subformula, whether it is here, and its [distance](Leaf::distance).
type Context = SmallVec<[(bool, Distance); 6]>;

struct Leaf<'a, 'b> {
    automaton: &'b mut Automaton<'a>,
    letter: &'b Letter,
    known: FxHashMap<(&'a Formula, Context), State>,
    /// The set quantifiers around the current subformula.
    depth: u16,
    memory: Reservation<'a>,
}

impl<'a> Leaf<'a, '_> {
    fn call(
        &mut self,
        definition: &'a Definition,
        arguments: impl Iterator<Item = Binding>,
    ) -> Result<State, Exhausted> {
        let mut frame = vec![Binding::default(); definition.frame()];
        for (binder, argument) in definition.parameters().iter().zip(arguments) {
            frame[binder.var.index()] = argument;
        }
        self.formula(definition.body(), &mut frame)
    }

    fn formula(&mut self, formula: &'a Formula, frame: &mut [Binding]) -> Result<State, Exhausted> {
        self.automaton.meter.spend(8)?;
        let key = (
            formula,
            formula
                .free()
                .iter()
                .map(|var| frame[var.index()])
                .map(|binding| (binding.here, self.distance(binding)))
                .collect(),
        );
        if let Some(&state) = self.known.get(&key) {
            return Ok(state);
        }
        let state = match formula.node() {
            Node::Truth(value) => State::constant(*value),
            Node::Atom(atom) => self.atom(atom, frame)?,
            Node::Not(body) => !self.formula(body, frame)?,
            Node::And(operands) => self.all(operands, State::TRUE, frame)?,
            Node::Or(operands) => !self.all(operands, State::FALSE, frame)?,
            Node::Iff(left, right) => {
                let (left, right) = (self.formula(left, frame)?, self.formula(right, frame)?);
                self.automaton.states.iff(left, right)?
            }
            Node::Quantified(quantified) => self.quantified(quantified, frame)?,
            Node::Sizes(sizes) => self.sizes(sizes, frame)?,
            Node::Closure(_) => unreachable!("a prepared query has no closure"),
            Node::Call(definition, arguments) => {
                let bindings: Vec<Binding> = arguments
                    .iter()
                    .map(|term| self.binding(term, frame))
                    .collect();
                self.call(definition, bindings.into_iter())?
            }
        };
        self.memory.grow(128 + 8 * key.1.len())?;
        self.known.insert(key, state);
        Ok(state)
    }

    /// That every operand has the value `sign`.
    fn all(
        &mut self,
        operands: &'a [Formula],
        sign: State,
        frame: &mut [Binding],
    ) -> Result<State, Exhausted> {
        let mut states = Operands::new();
        for operand in operands {
            match self.formula(operand, frame)?.signed_like(sign) {
                State::FALSE => return Ok(State::FALSE),
                state if operands.len() == 1 => return Ok(state),
                state => states.push(state),
            }
        }
        self.automaton.states.and(&states)
    }

    fn quantified(
        &mut self,
        quantified: &'a Quantified,
        frame: &mut [Binding],
    ) -> Result<State, Exhausted> {
        let sort = quantified.binder.var.sort();

        let (comparison, sought) = quantified.quantifier.as_count();
        let sign = State::constant(sought);
        let outside = self.branch(quantified, sign, false, frame)?;
        let here = if self.fits(sort) {
            Some(self.branch(quantified, sign, true, frame)?)
        } else {
            None
        };
        let states = &mut self.automaton.states;
        if sort.is_set() {
            let mask = u32::from(sort == Sort::Set);
            let mut choices = [(0, outside)]
                .into_iter()
                .chain(here.map(|here| (mask, here)))
                .collect();
            return Ok(states.some_set(&mut choices)?.signed_like(sign));
        }
        self.compare(comparison, |leaf, threshold| {
            let states = &mut leaf.automaton.states;
            match here {
                Some(here) if sort == Sort::Element => {
                    states.at_least(threshold, outside, &[here], &mut smallvec![])
                }
                Some(here) => states.at_least(threshold, outside, &[], &mut smallvec![(here, 1)]),
                None => states.at_least(threshold, outside, &[], &mut smallvec![]),
            }
        })
    }

    /// Whether the leaf can be a value of this sort, or a member of one.
    fn fits(&self, sort: Sort) -> bool {
        if sort.needs_edges() {
            self.letter.is_edge
        } else {
            self.letter.is_element
        }
    }

    fn sizes(&mut self, sizes: &'a Sizes, frame: &mut [Binding]) -> Result<State, Exhausted> {
        let SumTest::Residue { modulus, remainder } = sizes.test else {
            unreachable!("a prepared query compares no sizes");
        };
        let mut sum = 0;
        for summand in &sizes.summands {
            let var = summand.binder.var;
            if self.letter.counts && self.fits(var.sort()) {
                let own = Binding {
                    here: true,
                    depth: None,
                };
                let hidden = std::mem::replace(&mut frame[var.index()], own);
                let is_counted = self.formula(&summand.body, frame)?.value();
                frame[var.index()] = hidden;
                if is_counted.expect("the leaf decides a prepared summand") {
                    sum += i128::from(summand.coefficient);
                }
            }
        }
        self.residue(modulus, remainder, sum)
    }

    /// That a sum, to which the leaf adds `summand`, leaves `remainder`.
    fn residue(&mut self, modulus: u64, remainder: u64, summand: i128) -> Result<State, Exhausted> {
        if modulus == 1 || remainder >= modulus {
            return Ok(State::constant(remainder == 0));
        }
        self.automaton.states.atom(OpenAtom::Residue {
            modulus,
            remainder,
            so_far: summand.rem_euclid(modulus.into()) as u64,
        })
    }

    /// That the variable is within its bound and the body has the value `sign`.
    fn branch(
        &mut self,
        quantified: &'a Quantified,
        sign: State,
        here: bool,
        frame: &mut [Binding],
    ) -> Result<State, Exhausted> {
        let var = quantified.binder.var;
        let within = quantified
            .within
            .as_ref()
            .map(|set| self.binding(set, frame));
        let is_set = var.sort().is_set();
        self.depth += u16::from(is_set);
        let own = Binding {
            here,
            depth: is_set.then_some(self.depth),
        };
        let bound = within.map(|set| self.inclusion(own, set, var.sort()));
        let hidden = std::mem::replace(&mut frame[var.index()], own);
        let body = self.formula(&quantified.body, frame);
        frame[var.index()] = hidden;
        self.depth -= u16::from(is_set);
        let body = body?.signed_like(sign);
        match bound.transpose()? {
            Some(bound) => self.automaton.states.and(&[bound, body]),
            None => Ok(body),
        }
    }

    /// That a value of `sort` is a member, or a subset, of a set.
    fn inclusion(&mut self, value: Binding, set: Binding, sort: Sort) -> Result<State, Exhausted> {
        let (part, whole) = (self.distance(value), self.distance(set));
        let open = match sort.is_set() {
            true => OpenAtom::Subset { part, whole },
            false => OpenAtom::Member { set: whole },
        };
        match (value.here, set.here) {
            (true, false) => Ok(State::FALSE),
            (true, true) if !sort.is_set() => Ok(State::TRUE),
            _ => self.automaton.states.atom(open),
        }
    }

    /// Spells a comparison out by lower bounds. No structure has as many as `u32::MAX` objects.
    fn compare(
        &mut self,
        comparison: Comparison,
        at_least: impl Fn(&mut Self, u32) -> Result<State, Exhausted>,
    ) -> Result<State, Exhausted> {
        let mut reaches = |threshold: u64| match threshold {
            0 => Ok(State::TRUE),
            _ => at_least(self, threshold.try_into().unwrap_or(u32::MAX)),
        };
        match comparison.range() {
            (least, None) => reaches(least),
            (0, Some(too_many)) => Ok(!reaches(too_many)?),
            (least, Some(too_many)) => {
                let both = [reaches(least)?, !reaches(too_many)?];
                self.automaton.states.and(&both)
            }
        }
    }

    fn atom(&mut self, atom: &Atom, frame: &[Binding]) -> Result<State, Exhausted> {
        let terms = atom.terms();
        let bindings: SmallVec<[Binding; 4]> =
            terms.iter().map(|term| self.binding(term, frame)).collect();
        let here: SmallVec<[bool; 4]> = bindings.iter().map(|binding| binding.here).collect();
        let place = |index: usize| if here[index] { 0 } else { OUTSIDE };
        let so_far = u32::from(here[0] && self.letter.counts);
        let Automaton {
            alphabet, states, ..
        } = &mut *self.automaton;
        match atom {
            Atom::Relation(name, _) if here.iter().all(|&here| here) => Ok(State::constant(
                alphabet.bears(self.letter, &Term::Relation(name.clone())),
            )),
            Atom::Relation(name, _) => match alphabet.links.get_index_of(name) {
                Some(link) => {
                    let labels = &(0..here.len()).map(place).collect::<Labels>();
                    let link = link as u32;
                    states.atom(OpenAtom::Relation { link, labels })
                }
                None => states.atom(OpenAtom::Waiting),
            },
            Atom::Equal(..) if here[0] != here[1] => Ok(State::FALSE),
            Atom::Equal(..) if here[0] && !terms[0].sort().is_set() => Ok(State::TRUE),
            Atom::Equal(..) => states.atom(OpenAtom::Waiting),
            Atom::Member(..) | Atom::Subset(..) => {
                self.inclusion(bindings[0], bindings[1], terms[0].sort())
            }
            Atom::Less(..) | Atom::Successor(..) if here[0] && here[1] => Ok(State::FALSE),
            Atom::Less(..) => states.atom(OpenAtom::Less([place(0), place(1)])),
            Atom::Successor(..) => states.atom(OpenAtom::Successor([place(0), place(1)])),
            Atom::Incident(..) => states.atom(OpenAtom::Incident {
                place: place(0),
                is_the_edge: here[1],
            }),
            Atom::Linked(..) => states.atom(OpenAtom::Linked {
                places: [place(0), place(1)],
                is_member: here[2],
            }),
            Atom::Cardinality(_, comparison) => self.compare(*comparison, |leaf, threshold| {
                leaf.automaton
                    .states
                    .atom(OpenAtom::Size { threshold, so_far })
            }),
            &Atom::Residue {
                modulus, remainder, ..
            } => self.residue(modulus, remainder, so_far.into()),
        }
    }

    fn binding(&self, term: &Term, frame: &[Binding]) -> Binding {
        match term.var() {
            Some(var) => frame[var.index()],
            None => Binding {
                here: self.automaton.alphabet.bears(self.letter, term),
                depth: None,
            },
        }
    }

    fn distance(&self, binding: Binding) -> Distance {
        binding
            .depth
            .map_or(u32::MAX, |depth| (self.depth - depth).into())
    }
}
