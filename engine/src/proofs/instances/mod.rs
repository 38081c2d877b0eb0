//! Proves first-order claims by instances, with the SAT solver.
//!
//! Take the claim `∃y ∀x. P(y) → P(x)`. Its denial says `∀y ∃x. P(y) & !P(x)`. To the solver, each quantified
//! formula is just a variable, and *lemmas* tie it to its instances:
//!
//! | round | what is wrong with the solver's model | the lemma |
//! |---|---|---|
//! | 1 | the `∀` fails for the one element c | the instance for y = c, which says that `P(c)` and `∃x. !P(x)` |
//! | 2 | that `∃` has no witness | a new term d with `!P(d)` |
//! | 3 | the `∀` fails for d | the instance for y = d, which says that `P(d)` |
//!
//! Now the clauses have no model. In general, each round reads a finite structure off the solver's [`model`], and adds
//! the lemmas that it breaks (Ge and de Moura, "Complete instantiation for quantified formulas in satisfiability modulo
//! theories", 2009). Instances with the oldest terms come first, so that none is put off for ever. If nothing is broken,
//! no proof of this kind exists. A proof is returned only after its [`check`].
//!
//! Sets and edges are further sorts of terms, and a closure or a sum of sizes is a relation of which only the axioms tell.

mod check;
mod ground;
mod model;
#[cfg(test)]
mod tests;

use itertools::Itertools;
use tracing::debug;

use self::check::{Lemma, is_refutation};
use self::ground::Ground;
use self::model::Model;
use super::axioms;
use super::claim::Claim;
use super::nodes::{Nodes, Use};
use crate::answer::Proof;
use crate::engines::fixed_points::without_fixed_points;
use crate::engines::sat::Effort;
use crate::logic::OrderUse;
use crate::resources::{Budget, Exhausted};

/// The steps of the first attempt with each strength, and the factor by which they grow.
const FIRST_STEPS: u64 = 2_000_000;
const GROWTH: u64 = 4;

/// What an attempt may use. A weaker one is often far quicker.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Strength {
    /// The quantified subformulas of the goal that are free of the order are taken as relations.
    Abstract,
    Basic,
    Finite,
}

/// A claim as nodes, with the axioms of a strength.
pub(super) struct Problem<'a> {
    pub(super) nodes: Nodes<'a>,
    /// The first is the denial of the goal.
    pub(super) roots: Vec<Use>,
    is_opaque: Vec<bool>,
}

impl<'a> Problem<'a> {
    pub(super) fn new(
        claim: &Claim,
        strength: Strength,
        budget: &'a Budget,
    ) -> Result<Self, Exhausted> {
        let rewritten = without_fixed_points(&claim.goal, None, false, budget)?;
        let claim = Claim {
            goal: rewritten.map_or_else(|| claim.goal.clone(), |it| it.query),
            ..claim.clone()
        };
        let mut nodes = Nodes::new(budget);
        let mut roots = claim.denial(&mut nodes)?;
        let finite = (strength == Strength::Finite).then(|| axioms::finite(&claim.goal));
        for axiom in axioms::basic(claim.kind, &claim.goal)
            .iter()
            .chain(finite.iter().flatten())
        {
            roots.push(nodes.closed(axiom)?);
        }
        let mut is_opaque = (0..nodes.len())
            .map(|it| strength == Strength::Abstract && !nodes.uses_order(it))
            .collect_vec();
        let mut pending = roots[1..].iter().collect_vec();
        while let Some(&Use { node, .. }) = pending.pop() {
            if std::mem::take(&mut is_opaque[node]) {
                pending.extend(nodes.kind(node).uses());
            }
        }
        Ok(Self {
            nodes,
            roots,
            is_opaque,
        })
    }

    /// Lemmas that contradict the roots; `None` if there are none.
    fn search(&self, budget: &Budget) -> Result<Option<Vec<Lemma>>, Exhausted> {
        let mut ground = Ground::new(&self.nodes, &self.roots, budget)?;
        while ground.solver.solve(&[], Effort::Full)? == Some(true) {
            let mut model = Model::new(&ground, &self.is_opaque, budget.meter())?;
            let (mut lemmas, mut generation) = (model.clashes(), 0);
            let mut unwitnessed = model.quantifiers(true);
            unwitnessed.retain(|&it| ground.entries[it].witnesses.is_empty() && lemmas.is_empty());
            if lemmas.is_empty() && unwitnessed.is_empty() {
                let all: Vec<_> = model
                    .quantifiers(false)
                    .into_iter()
                    .map(|it| model.objections(it))
                    .try_collect()?;
                let oldest = all.into_iter().flatten().min_set_by_key(|it| it.0);
                generation = oldest.first().map_or(0, |it| it.0);
                lemmas = oldest.into_iter().flat_map(|it| it.1).collect();
            }
            let mut has_grown = !unwitnessed.is_empty();
            unwitnessed
                .into_iter()
                .try_for_each(|it| ground.add_witnesses(it))?;
            for lemma in lemmas {
                has_grown |= ground.add(lemma, generation)?;
            }
            if !has_grown {
                return Ok(None);
            }
        }
        ground.proof().map(Some)
    }
}

/// A search for a proof that can be given more and more steps.
pub(crate) struct Prover {
    claim: Claim,
    /// Those that may still have a proof.
    strengths: Vec<Strength>,
    steps: u64,
}

impl Prover {
    pub(crate) fn new(claim: Claim) -> Self {
        let is_ordered = claim.goal.measures().order != OrderUse::None;
        let strengths = is_ordered
            .then_some(Strength::Abstract)
            .into_iter()
            .chain([Strength::Basic, Strength::Finite]);
        Self {
            claim,
            strengths: strengths.collect(),
            steps: FIRST_STEPS,
        }
    }

    /// Makes up to so many more `attempts` with each strength. The claim has `parts` that are known to be invariant.
    pub(crate) fn prove(
        &mut self,
        attempts: usize,
        parts: usize,
        budget: &Budget,
    ) -> Option<Proof> {
        for _ in 0..attempts {
            for strength in self.strengths.clone() {
                let problem = Problem::new(&self.claim, strength, budget).ok()?;
                let outcome = problem.search(&budget.part_in_steps(self.steps));
                debug!(
                    "{strength:?} instances within {} steps: {:?}",
                    self.steps,
                    outcome.as_ref().map(|it| it.as_ref().map(Vec::len))
                );
                match outcome {
                    Ok(Some(lemmas)) => {
                        let is_right =
                            is_refutation(&problem.nodes, &problem.roots, &lemmas, budget).ok()?;
                        assert!(is_right, "a proof by instances passes its check");
                        return Some(summary(&lemmas, strength, parts));
                    }
                    Ok(None) | Err(Exhausted::Memory) => {
                        self.strengths.retain(|&it| it != strength)
                    }
                    Err(_) => budget.check().ok()?,
                }
            }
            self.strengths.first()?;
            self.steps = self.steps.saturating_mul(GROWTH);
        }
        None
    }
}

fn summary(lemmas: &[Lemma], strength: Strength, parts: usize) -> Proof {
    let quantified = lemmas.iter().filter_map(|lemma| match lemma {
        Lemma::Witnesses(fact, terms) | Lemma::Instance(fact, terms) => {
            Some(fact.terms.iter().chain(terms))
        }
        Lemma::Connective(_) | Lemma::Equality(_) => None,
    });
    Proof::Instances {
        instances: quantified.clone().count(),
        terms: quantified.flatten().unique().count(),
        is_finite: strength == Strength::Finite,
        parts,
    }
}
