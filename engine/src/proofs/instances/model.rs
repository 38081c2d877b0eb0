//! Reads a finite structure off a model of the SAT solver, and finds the lemmas that it breaks.
//!
//! Only the *relevant* facts count: the roots, and for each relevant fact one true literal of each clause that its value
//! leaves open. The structure has their terms, merged by their equations. An atom that is not relevant is false in it,
//! and a quantifier that is not relevant is evaluated.

use std::collections::VecDeque;

use indexmap::IndexMap;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::check::{Fact, Lemma, Statement, Term, Terms, statement};
use super::ground::{Choice, Ground};
use crate::logic::Sort;
use crate::proofs::nodes::{Kind, Use};
use crate::resources::{Exhausted, Meter};

/// The most values that a counting quantifier is given terms for.
const MOST_WITNESSES: u64 = 40;

pub(super) struct Model<'m> {
    ground: &'m Ground<'m>,
    /// For each node, whether its meaning is ignored.
    is_opaque: &'m [bool],
    /// The relevant facts that are no connectives.
    relevant: Vec<Choice>,
    /// For each term: the oldest that it is equal to, and an equation on the way there.
    leaders: FxHashMap<Term, (Term, Option<usize>)>,
    /// The leaders, the oldest first.
    domain: Vec<Term>,
    /// For facts about leaders: the value, and whether it is that of a relevant fact.
    values: FxHashMap<Fact, (bool, bool)>,
    meter: Meter<'m>,
}

/// Instances that refute a model, with their generation.
pub(super) type Objection = (usize, Vec<Lemma>);

impl<'m> Model<'m> {
    pub(super) fn new(
        ground: &'m Ground<'m>,
        is_opaque: &'m [bool],
        mut meter: Meter<'m>,
    ) -> Result<Self, Exhausted> {
        let is_true = |choice: Choice| ground.solver.value(ground.literal(choice));
        let (mut is_relevant, mut relevant) = (vec![false; ground.facts.len()], Vec::new());
        let mut pending: VecDeque<Choice> = ground.roots.iter().copied().collect();
        while let Some((fact, value)) = pending.pop_front() {
            if std::mem::replace(&mut is_relevant[fact], true) {
                continue;
            } else if !matches!(
                ground.nodes.kind(ground.facts[fact].node),
                Kind::And(_) | Kind::Iff(_)
            ) {
                relevant.push((fact, value));
            }
            for clause in &ground.entries[fact].duties[usize::from(value)] {
                meter.spend(16 * (1 + clause.len()))?;
                // What is relevant already, or has no quantifier, asks for the least.
                let cost = |it: &Choice| (!is_relevant[it.0], ground.facts[it.0].node);
                pending.extend(
                    clause
                        .iter()
                        .copied()
                        .filter(|&it| is_true(it))
                        .min_by_key(cost),
                );
            }
        }
        let mut model = Self {
            ground,
            is_opaque,
            relevant,
            leaders: FxHashMap::default(),
            domain: Vec::new(),
            values: FxHashMap::default(),
            meter,
        };
        model.merge_terms();
        Ok(model)
    }

    fn kind(&self, fact: usize) -> &'m Kind {
        self.ground.nodes.kind(self.ground.facts[fact].node)
    }

    fn merge_terms(&mut self) {
        let ground = self.ground;
        let mut equations = IndexMap::<Term, Vec<usize>, FxBuildHasher>::default();
        let is_element = |it: &Term| ground.terms[*it].0 == Sort::Element;
        let symbols = 0..ground.nodes.symbols.len();
        equations.extend(symbols.map(|it| (it, Vec::new())));
        for &(fact, value) in &self.relevant {
            let is_equation = value && *self.kind(fact) == Kind::Equal;
            let terms = ground.facts[fact].terms.iter();
            terms.for_each(|&it| {
                equations
                    .entry(it)
                    .or_default()
                    .extend(is_equation.then_some(fact))
            });
        }
        // A witness need not occur in any fact, as for `∃x. true`.
        for &(fact, _) in self.relevant.iter().filter(|it| it.1) {
            ground.entries[fact]
                .witnesses
                .clone()
                .for_each(|it| _ = equations.entry(it).or_default());
        }
        if !equations.keys().any(is_element) {
            equations.insert(ground.nodes.symbols.len(), Vec::new());
        }
        for &leader in equations
            .keys()
            .sorted_by_key(|&&it| (ground.terms[it].1, it))
        {
            if self.leaders.contains_key(&leader) {
                continue;
            }
            self.domain.push(leader);
            let mut pending = VecDeque::from([(leader, None)]);
            while let Some((term, equation)) = pending.pop_front() {
                if let std::collections::hash_map::Entry::Vacant(place) = self.leaders.entry(term) {
                    place.insert((leader, equation));
                    let others = equations[&term]
                        .iter()
                        .map(|&it| (other_side(&ground.facts[it], term), Some(it)));
                    pending.extend(others);
                }
            }
        }
    }

    fn reduced(&self, fact: &Fact) -> Fact {
        let terms = fact
            .terms
            .iter()
            .map(|it| self.leaders.get(it).map_or(*it, |it| it.0))
            .collect();
        Fact { terms, ..*fact }
    }

    /// The denials of the equations that lead from each term of `fact` to its leader.
    fn reasons(&self, fact: &Fact) -> impl Iterator<Item = Statement> {
        let step = |&(term, _): &(Term, _)| {
            let equation = &self.ground.facts[self.leaders[&term].1?];
            Some((other_side(equation, term), Some(equation)))
        };
        let paths = fact
            .terms
            .clone()
            .into_iter()
            .flat_map(move |it| std::iter::successors(Some((it, None)), step));
        paths.filter_map(|(_, equation)| Some((equation?.clone(), false)))
    }

    /// Lemmas against relevant facts that say different things of equal terms. This is called first.
    pub(super) fn clashes(&mut self) -> Vec<Lemma> {
        let (mut firsts, mut lemmas) = (FxHashMap::<Fact, Choice>::default(), Vec::new());
        for &(number, value) in &self.relevant {
            let (fact, reduced) = (
                &self.ground.facts[number],
                self.reduced(&self.ground.facts[number]),
            );
            let mut clause = vec![(fact.clone(), !value)];
            if *self.kind(number) == Kind::Equal {
                if value || reduced.terms[0] != reduced.terms[1] {
                    continue;
                }
            } else {
                let &mut (first, own) = firsts.entry(reduced).or_insert((number, value));
                if own == value {
                    continue;
                }
                clause.push((self.ground.facts[first].clone(), value));
            }
            let reasons = clause
                .iter()
                .flat_map(|it| self.reasons(&it.0).collect_vec())
                .unique()
                .collect_vec();
            lemmas.push(Lemma::Equality([clause, reasons].concat()));
        }
        self.values.extend(
            firsts
                .into_iter()
                .map(|(fact, (_, value))| (fact, (value, true))),
        );
        lemmas
    }

    /// The relevant quantifiers with this value whose meaning counts.
    pub(super) fn quantifiers(&self, value: bool) -> Vec<usize> {
        let counts = |&&(fact, own): &&Choice| {
            own == value && self.quantifier(self.ground.facts[fact].node).is_some()
        };
        self.relevant.iter().filter(counts).map(|it| it.0).collect()
    }

    fn quantifier(&self, node: usize) -> Option<(usize, Sort, &'m Use)> {
        match self.ground.nodes.kind(node) {
            Kind::AtLeast(count @ ..=MOST_WITNESSES, sort, body) if !self.is_opaque[node] => {
                Some((*count as usize, *sort, body))
            }
            _ => None,
        }
    }

    fn holds(&mut self, (fact, value): &Statement) -> Result<bool, Exhausted> {
        self.meter.spend(24)?;
        let fact = self.reduced(fact);
        let own = match self.ground.nodes.kind(fact.node) {
            Kind::Equal => fact.terms[0] == fact.terms[1],
            Kind::And(all) => self.first_false(all, &fact.terms)?.is_none(),
            Kind::Iff([a, b]) => {
                self.holds(&statement(a, &fact.terms))? == self.holds(&statement(b, &fact.terms))?
            }
            _ => match (self.values.get(&fact), self.quantifier(fact.node)) {
                (Some(known), _) => known.0,
                (None, None) => false,
                (None, Some((count, ..))) => {
                    let own = self.satisfying(&fact, count)?.len() == count;
                    self.values.insert(fact, (own, false));
                    own
                }
            },
        };
        Ok(own == *value)
    }

    fn first_false(&mut self, all: &[Use], slots: &[Term]) -> Result<Option<Statement>, Exhausted> {
        for own in all.iter().map(|it| statement(it, slots)) {
            if !self.holds(&own)? {
                return Ok(Some(own));
            }
        }
        Ok(None)
    }

    /// The oldest leaders that satisfy the body of a quantifier, up to `most`.
    fn satisfying(&mut self, fact: &Fact, most: usize) -> Result<Terms, Exhausted> {
        let (mut found, mut slots) = (Terms::new(), fact.terms.clone());
        let Some((_, sort, body)) = self.quantifier(fact.node) else {
            return Ok(found);
        };
        for at in 0..self.domain.len() {
            let term = self.domain[at];
            slots.push(term);
            if found.len() < most
                && self.ground.terms[term].0 == sort
                && self.holds(&statement(body, &slots))?
            {
                found.push(term);
            }
            slots.pop();
        }
        Ok(found)
    }

    /// Against a quantifier that the solver has made false, for the values that make it true.
    pub(super) fn objections(&mut self, number: usize) -> Result<Vec<Objection>, Exhausted> {
        let fact = &self.ground.facts[number];
        let count = self.quantifier(fact.node).map_or(1, |it| it.0);
        let mut objections = Vec::new();
        for terms in self.satisfying(fact, usize::MAX)?.windows(count) {
            let mut objection = (self.ground.entries[number].generation, Vec::new());
            self.instantiate(fact, terms.into(), &mut objection)?;
            objections.push(objection);
        }
        Ok(objections)
    }

    fn instantiate(
        &mut self,
        fact: &Fact,
        terms: Terms,
        objection: &mut Objection,
    ) -> Result<(), Exhausted> {
        objection
            .1
            .push(Lemma::Instance(fact.clone(), terms.clone()));
        for (term, (.., body)) in terms
            .into_iter()
            .cartesian_product(self.quantifier(fact.node))
        {
            objection.0 = objection.0.max(self.ground.terms[term].1 + 1);
            self.justify(
                statement(body, &[&fact.terms[..], &[term]].concat()),
                objection,
            )?;
        }
        Ok(())
    }

    /// Adds the instances that show the solver why a statement holds, as far as that is because something exists.
    fn justify(
        &mut self,
        (fact, value): Statement,
        objection: &mut Objection,
    ) -> Result<(), Exhausted> {
        self.meter.spend(64)?;
        let parts = match (
            self.ground.nodes.kind(fact.node),
            self.quantifier(fact.node),
        ) {
            (Kind::And(all), _) if value => {
                all.iter().map(|it| statement(it, &fact.terms)).collect()
            }
            (Kind::And(all), _) => Vec::from_iter(
                self.first_false(all, &fact.terms)?
                    .map(|(it, value)| (it, !value)),
            ),
            (Kind::Iff(both), _) => {
                let facts = both.iter().map(|it| statement(it, &fact.terms).0);
                facts
                    .map(|it| Ok((it.clone(), self.holds(&(it, true))?)))
                    .collect::<Result<_, Exhausted>>()?
            }
            (_, Some((count, ..)))
                if value && self.values.get(&self.reduced(&fact)) == Some(&(true, false)) =>
            {
                let terms = self.satisfying(&fact, count)?;
                return self.instantiate(&fact, terms, objection);
            }
            _ => Vec::new(),
        };
        parts
            .into_iter()
            .try_for_each(|it| self.justify(it, objection))
    }
}

fn other_side(equation: &Fact, term: Term) -> Term {
    equation.terms[usize::from(equation.terms[0] == term)]
}
