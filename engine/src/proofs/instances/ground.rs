//! The lemmas so far, and their clauses in a SAT solver.

use std::ops::Range;

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::check::{Fact, Lemma, Statement, Terms, first_terms, statement};
use crate::engines::sat::{Backend, Effort, Literal};
use crate::logic::Sort;
use crate::proofs::nodes::{Kind, Nodes, Use};
use crate::resources::{Budget, Exhausted, Reservation};

const BYTES_A_STATEMENT: usize = 200;

/// A position in [`Ground::facts`], with a value.
pub(super) type Choice = (usize, bool);

/// What is kept for each fact.
pub(super) struct Entry {
    pub(super) literal: Literal,
    /// The most instances that lie behind it, one on top of the other.
    pub(super) generation: usize,
    /// For each value, the clauses that it must satisfy if it has that value, without itself.
    pub(super) duties: [Vec<Vec<Choice>>; 2],
    /// The terms that were made for the values that it says there are.
    pub(super) witnesses: Range<usize>,
}

pub(super) struct Ground<'a> {
    pub(super) nodes: &'a Nodes<'a>,
    budget: &'a Budget,
    pub(super) solver: Backend<'a>,
    pub(super) facts: IndexSet<Fact, FxBuildHasher>,
    pub(super) entries: Vec<Entry>,
    /// The sort and the generation of each term.
    pub(super) terms: Vec<(Sort, usize)>,
    pub(super) roots: Vec<Choice>,
    /// Each with its clauses.
    lemmas: Vec<(Lemma, Vec<Vec<Choice>>)>,
    instances: FxHashSet<(Fact, Terms)>,
    memory: Reservation<'a>,
}

impl<'a> Ground<'a> {
    pub(super) fn new(
        nodes: &'a Nodes<'a>,
        roots: &[Use],
        budget: &'a Budget,
    ) -> Result<Self, Exhausted> {
        let mut ground = Self {
            nodes,
            budget,
            solver: Backend::new(budget)?,
            facts: IndexSet::default(),
            entries: Vec::new(),
            terms: first_terms(nodes)
                .into_iter()
                .map(|sort| (sort, 0))
                .collect(),
            roots: Vec::new(),
            lemmas: Vec::new(),
            instances: FxHashSet::default(),
            memory: budget.empty_reservation(),
        };
        for root in roots {
            let choice = ground.choice(statement(root, &[]), 0)?;
            ground.solver.add([ground.literal(choice)])?;
            ground.roots.push(choice);
        }
        ground.define_from(0)?;
        Ok(ground)
    }

    pub(super) fn literal(&self, (fact, value): Choice) -> Literal {
        self.entries[fact].literal.signed(value)
    }

    fn choice(&mut self, (fact, value): Statement, generation: usize) -> Result<Choice, Exhausted> {
        self.memory.grow(BYTES_A_STATEMENT)?;
        let (number, is_new) = self.facts.insert_full(fact);
        if is_new {
            self.entries.push(Entry {
                literal: self.solver.literal()?,
                generation,
                duties: Default::default(),
                witnesses: 0..0,
            });
        }
        Ok((number, value))
    }

    /// Gives each connective from this fact on its clauses.
    fn define_from(&mut self, mut next: usize) -> Result<(), Exhausted> {
        while let Some(fact) = self.facts.get_index(next) {
            if matches!(self.nodes.kind(fact.node), Kind::And(_) | Kind::Iff(_)) {
                self.record(
                    Lemma::Connective(fact.clone()),
                    self.entries[next].generation,
                )?;
            }
            next += 1;
        }
        Ok(())
    }

    fn record(&mut self, lemma: Lemma, generation: usize) -> Result<(), Exhausted> {
        let own = match &lemma {
            Lemma::Connective(fact) | Lemma::Witnesses(fact, _) | Lemma::Instance(fact, _) => {
                Some(fact.clone())
            }
            Lemma::Equality(_) => None,
        };
        let (own, mut clauses) = (
            own.map(|it| self.choice((it, true), generation))
                .transpose()?,
            Vec::new(),
        );
        for clause in lemma
            .clauses(self.nodes)
            .expect("the search makes only lemmas that fit")
        {
            self.budget.meter().spend(1024 + 64 * clause.len())?;
            let clause: Vec<Choice> = clause
                .into_iter()
                .map(|it| self.choice(it, generation))
                .try_collect()?;
            self.solver
                .add(clause.iter().map(|&it| self.literal(it)).collect_vec())?;
            if let Some(&(fact, value)) =
                clause.iter().find(|it| Some(it.0) == own.map(|own| own.0))
            {
                let rest = clause.iter().copied().filter(|it| it.0 != fact).collect();
                self.entries[fact].duties[usize::from(!value)].push(rest);
            }
            clauses.push(clause);
        }
        self.lemmas.push((lemma, clauses));
        Ok(())
    }

    /// Tells whether it is new.
    pub(super) fn add(&mut self, lemma: Lemma, generation: usize) -> Result<bool, Exhausted> {
        if let Lemma::Instance(fact, terms) = &lemma
            && !self.instances.insert((fact.clone(), terms.clone()))
        {
            return Ok(false);
        }
        let first = self.facts.len();
        self.record(lemma, generation)?;
        self.define_from(first).map(|()| true)
    }

    /// Makes terms for the values that the fact with this number says there are.
    pub(super) fn add_witnesses(&mut self, number: usize) -> Result<(), Exhausted> {
        let (fact, generation) = (self.facts[number].clone(), self.entries[number].generation);
        if let &Kind::AtLeast(count, sort, _) = self.nodes.kind(fact.node) {
            self.entries[number].witnesses = self.terms.len()..self.terms.len() + count as usize;
            let terms = self.entries[number].witnesses.clone().collect();
            self.terms
                .extend(std::iter::repeat_n((sort, generation), count as usize));
            self.add(Lemma::Witnesses(fact, terms), generation)?;
        }
        Ok(())
    }

    /// Those of the lemmas that are needed, once they contradict the roots.
    pub(super) fn proof(self) -> Result<Vec<Lemma>, Exhausted> {
        let mut solver = Backend::new(self.budget)?;
        let literals: Vec<Literal> = self
            .entries
            .iter()
            .map(|_| solver.literal())
            .try_collect()?;
        let literal = |&(fact, value): &Choice| literals[fact].signed(value);
        self.roots
            .iter()
            .try_for_each(|it| solver.add([literal(it)]))?;
        let mut switches = Vec::new();
        for (_, clauses) in &self.lemmas {
            switches.push(solver.literal()?);
            let off = switches.last().map(|&it| !it);
            clauses
                .iter()
                .try_for_each(|it| solver.add(it.iter().map(literal).chain(off)))?;
        }
        solver.solve(&switches, Effort::Full)?;
        // The witnesses that a needed lemma speaks of are needed too.
        let (mut needed, mut used) = (Vec::new(), FxHashSet::default());
        for ((lemma, _), switch) in self.lemmas.into_iter().zip(switches).rev() {
            let is_used = matches!(&lemma, Lemma::Witnesses(_, terms) if terms.iter().any(|it| used.contains(it)));
            if is_used || solver.failed(switch) {
                if let Lemma::Witnesses(fact, terms) | Lemma::Instance(fact, terms) = &lemma {
                    used.extend(fact.terms.iter().chain(terms).copied());
                }
                needed.push(lemma);
            }
        }
        needed.reverse();
        Ok(needed)
    }
}
