//! Narrows the values of a quantified variable to those that the indexes offer.
//!
//! The body is read with the variable marked as sought: an atom offers a row of an index, `&` its
//! shortest offer, `|` the union, and an inner `∃` the union over its own candidates. Every value
//! that is left out makes the body false. A look has a limit on its size and work, which grows until
//! it succeeds, so the cost is in proportion to the number of candidates.

use itertools::Either;

use super::atoms::known;
use super::meaning::Meaning;
use super::structure::{Column, Facts};
use super::{Frame, Grounder, frame};
use crate::engines::sat::tuning::Rule;
use crate::logic::{Atom, Closure, Formula, Node, Quantified, Sort, Var};
use crate::resources::Exhausted;
use crate::structure::{Element, Order};

/// Candidates, which may repeat; `None` stands for every value.
type Offer = Option<Vec<Element>>;

impl Grounder<'_, '_> {
    /// The values of `var` that may satisfy `body`. Its place in `frame` is overwritten.
    pub(crate) fn values(
        &mut self,
        var: Var,
        body: &Formula,
        frame: &mut Frame,
    ) -> Result<impl Iterator<Item = Element> + use<>, Exhausted> {
        if let Some(values) = self.candidates(var, body, frame)? {
            self.circuit.budget.note(Rule::NarrowToCandidates);
            return Ok(Either::Left(values.into_iter()));
        }
        let sort = var.sort();
        let order = if sort == Sort::Element {
            self.order.clone()
        } else {
            Order::Natural
        };
        // The two ends of the order come first, so that `∃y. y < x` and `∃y. x < y` stop at once.
        let len = self.ground.domain(sort);
        let ends = (0..len.min(1)).chain((1..len).next_back());
        let positions = ends.chain(1..len.saturating_sub(1));
        Ok(Either::Right(
            positions.map(move |position| order.at(position)),
        ))
    }

    #[inline(never)]
    fn candidates(
        &mut self,
        var: Var,
        body: &Formula,
        frame: &mut Frame,
    ) -> Result<Offer, Exhausted> {
        if matches!(self.ground.facts, Facts::Open(_)) {
            return Ok(None);
        }
        frame[var.index()] = Meaning::Sought;
        let domain = self.ground.domain(var.sort());
        let tuning = self.circuit.tuning;
        let mut limit = tuning.first_candidates;
        loop {
            let mut look = Look {
                grounder: self,
                limit,
                steps: limit * tuning.steps_a_candidate,
                is_cut_short: false,
            };
            let offer = look.offer(body, true, frame)?;
            if offer.is_some() || !look.is_cut_short || limit >= domain {
                return Ok(offer.map(distinct));
            }
            self.circuit.budget.note(Rule::WidenLook);
            limit *= tuning.candidate_growth;
        }
    }
}

struct Look<'g, 'a, 'c> {
    grounder: &'g mut Grounder<'a, 'c>,
    limit: usize,
    steps: usize,
    /// Whether a higher limit might give more.
    is_cut_short: bool,
}

impl Look<'_, '_, '_> {
    /// The values for which `formula` can have the truth value `positive`.
    fn offer(
        &mut self,
        formula: &Formula,
        positive: bool,
        frame: &Frame,
    ) -> Result<Offer, Exhausted> {
        self.grounder.circuit.meter.spend(4 + frame.len())?;
        if !formula
            .free()
            .iter()
            .any(|var| frame[var.index()] == Meaning::Sought)
        {
            return Ok(None);
        }
        if self.steps == 0 {
            self.is_cut_short = true;
            return Ok(None);
        }
        self.steps -= 1;
        match formula.node() {
            Node::Atom(atom) if positive => self.atom(atom, frame),
            Node::Not(body) => self.offer(body, !positive, frame),
            Node::And(operands) if positive => {
                self.shortest(operands.iter().map(|it| (it, true)), frame)
            }
            Node::And(operands) => self.union(operands, |this, it| this.offer(it, false, frame)),
            Node::Iff(left, right) => self.union([true, false], |this, side| {
                this.shortest([(left, side), (right, side == positive)], frame)
            }),
            Node::Quantified(quantified) if positive => self.through(quantified, frame),
            Node::Closure(closure) if positive => self.reached(closure, frame),
            Node::Call(definition, terms) => {
                let arguments = self.grounder.meanings(terms, frame)?;
                self.offer(
                    definition.body(),
                    positive,
                    &self::frame(definition, &arguments),
                )
            }
            Node::Truth(_)
            | Node::Atom(_)
            | Node::Or(_)
            | Node::Quantified(_)
            | Node::Closure(_)
            | Node::Sizes(_) => Ok(None),
        }
    }

    /// Once there is an offer, only atoms are asked for a better one.
    fn shortest<'f>(
        &mut self,
        conjuncts: impl IntoIterator<Item = (&'f Formula, bool)>,
        frame: &Frame,
    ) -> Result<Offer, Exhausted> {
        let mut best: Offer = None;
        for (conjunct, positive) in conjuncts {
            if best.is_none() || matches!(conjunct.node(), Node::Atom(_)) {
                let offer = self.offer(conjunct, positive, frame)?;
                best = best.into_iter().chain(offer).min_by_key(Vec::len);
            }
        }
        Ok(best)
    }

    fn union<T>(
        &mut self,
        cases: impl IntoIterator<Item = T>,
        mut offer: impl FnMut(&mut Self, T) -> Result<Offer, Exhausted>,
    ) -> Result<Offer, Exhausted> {
        let mut all = Vec::new();
        for case in cases {
            let Some(values) = offer(self, case)? else {
                return Ok(None);
            };
            all.extend(values);
            if all.len() > self.limit {
                self.is_cut_short = true;
                return Ok(None);
            }
        }
        Ok(Some(all))
    }

    fn through(&mut self, quantified: &Quantified, frame: &Frame) -> Result<Offer, Exhausted> {
        let (var, body) = (quantified.binder.var, &quantified.body);
        let mut inner = frame.clone();
        inner[var.index()] = Meaning::Unknown;
        let direct = self.offer(body, true, &inner)?;
        if direct.is_some() || var.sort().is_set() {
            return Ok(direct);
        }
        let hide = |&meaning| {
            if meaning == Meaning::Sought {
                Meaning::Unknown
            } else {
                meaning
            }
        };
        let mut turned: Frame = inner.iter().map(hide).collect();
        turned[var.index()] = Meaning::Sought;
        let Some(steps) = self.offer(body, true, &turned)? else {
            return Ok(None);
        };
        self.grounder
            .circuit
            .budget
            .note(Rule::LookThroughQuantifier);
        self.union(distinct(steps), |this, step| {
            inner[var.index()] = Meaning::One(step);
            this.offer(body, true, &inner)
        })
    }

    /// What a closure reaches, if nothing but its end is still open.
    #[inline(never)]
    fn reached(&mut self, closure: &Closure, frame: &Frame) -> Result<Offer, Exhausted> {
        let is_known = |it: &Meaning| matches!(it, Meaning::One(_) | Meaning::Bits(_));
        let arguments = self.grounder.meanings(&closure.arguments, frame)?;
        let [start, Meaning::Sought, ref fixed @ ..] = arguments[..] else {
            return Ok(None);
        };
        if !is_known(&start) || !fixed.iter().all(is_known) {
            return Ok(None);
        }
        let reached = self.grounder.reached(closure, start, fixed)?;
        let members = self.grounder.vectors.entries(reached);
        if members.len() > self.limit {
            self.is_cut_short = true;
            return Ok(None);
        }
        self.grounder.circuit.budget.note(Rule::NarrowToReached);
        self.grounder.circuit.meter.spend(members.len())?;
        Ok(Some(members.iter().map(|&(member, _)| member).collect()))
    }

    #[inline(never)]
    fn atom(&mut self, atom: &Atom, frame: &Frame) -> Result<Offer, Exhausted> {
        use Meaning::{Bits, One, Sought};
        let (grounder, limit) = (&mut *self.grounder, self.limit);
        let (meanings, ground) = (grounder.meanings(atom.terms(), frame)?, grounder.ground);
        let column = match (atom, &meanings[..]) {
            (Atom::Relation(name, _), _) => match meanings.iter().position(|&it| it == Sought) {
                Some(position) => ground.column(
                    name,
                    position,
                    &known(&meanings),
                    limit,
                    &mut grounder.circuit.meter,
                )?,
                None => Column::Unindexed,
            },
            (Atom::Equal(..), &[Sought, One(other)] | &[One(other), Sought]) => {
                Column::Values(vec![other])
            }
            (Atom::Member(..), &[Sought, set @ Bits(_)]) => Column::of(
                grounder
                    .vectors
                    .entries(set)
                    .iter()
                    .map(|&(member, _)| member),
                limit,
            ),
            (Atom::Successor(..), &[Sought, One(y)]) => {
                Column::of(grounder.shifted(y, -1).into_iter(), limit)
            }
            (Atom::Successor(..), &[One(x), Sought]) => {
                Column::of(grounder.shifted(x, 1).into_iter(), limit)
            }
            (Atom::Incident(..), &[Sought, One(edge)])
            | (Atom::Linked(..), &[Sought, _, One(edge)] | &[_, Sought, One(edge)]) => {
                Column::Values(<[_; 2]>::from(ground.ends(edge)).into())
            }
            (Atom::Incident(..), &[One(x), Sought])
            | (Atom::Linked(..), &[One(x), _, Sought] | &[_, One(x), Sought]) => {
                Column::of(ground.incident(x), limit)
            }
            (Atom::Linked(..), &[Sought, One(end), _] | &[One(end), Sought, _]) => {
                Column::of(ground.neighbours(end), limit)
            }
            (
                Atom::Equal(..)
                | Atom::Less(..)
                | Atom::Successor(..)
                | Atom::Member(..)
                | Atom::Subset(..)
                | Atom::Incident(..)
                | Atom::Linked(..)
                | Atom::Cardinality(..)
                | Atom::Residue { .. },
                _,
            ) => Column::Unindexed,
        };
        self.is_cut_short |= matches!(column, Column::Long);
        let Column::Values(values) = column else {
            return Ok(None);
        };
        self.grounder.circuit.meter.spend(values.len())?;
        Ok(Some(values))
    }
}

fn distinct(mut values: Vec<Element>) -> Vec<Element> {
    values.sort_unstable();
    values.dedup();
    values
}
