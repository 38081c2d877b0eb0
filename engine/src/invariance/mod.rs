//! Proves or refutes that a formula is order-invariant.
//!
//! The proofs are tried first, each on a part of the time, since a search that runs out would hide
//! them: [`composition`], the word automaton, the [`small_model`] bound, and the claim about a [`swap`]. What they leave open
//! goes to the SAT search, after which that claim has a longer turn. No counterexample is shown before its [`replay()`].

mod composition;
mod replay;
mod small_model;
mod swap;
#[cfg(test)]
mod tests;
mod tuning;

use tracing::debug;

use self::composition::Prover;
pub(crate) use self::replay::replay;
use self::tuning::{Rule, Tuning};
use crate::answer::{Engine, Invariance, Proof, Range};
use crate::engines::method::Method;
use crate::engines::sat::Sat;
use crate::error::{Error, Unknown};
use crate::logic::Definition;
use crate::proofs::{Claim, Parts};
use crate::resources::Budget;
use crate::structure::{Kind, Structure};

/// The answer for a `formula` that uses the order, and the engine whose code gave it, if any did.
pub(crate) fn verify(
    formula: &Definition,
    range: Range,
    budget: &Budget,
) -> Result<(Invariance, Option<Engine>), Unknown> {
    verify_with(Tuning::TUNED, formula, range, budget)
}

fn verify_with(
    tuning: Tuning,
    formula: &Definition,
    range: Range,
    budget: &Budget,
) -> Result<(Invariance, Option<Engine>), Unknown> {
    match range {
        Range::One(structure) => Ok((
            on_structure(formula, structure, tuning, budget)?,
            Some(Engine::Sat),
        )),
        Range::Graphs(bound) | Range::Structures(bound) => {
            on_class(formula, range, bound, tuning, budget)
        }
    }
}

/// The claim that `formula` is invariant on the [`class`] of `range`.
pub(crate) fn claim(formula: &Definition, range: Range, budget: &Budget) -> Result<Claim, Error> {
    let claim = Claim::of_invariance(formula, kind(range), &Parts::default(), budget)?;
    claim.ok_or_else(|| Error::Malformed("the name of a constant starts with a space".into()))
}

fn attempt(tuning: Tuning, budget: &Budget) -> Budget {
    budget.part(tuning.attempt.min(budget.time_left() / 4))
}

/// The same on all graphs or all structures.
fn on_class(
    formula: &Definition,
    range: Range,
    bound: usize,
    tuning: Tuning,
    budget: &Budget,
) -> Result<(Invariance, Option<Engine>), Unknown> {
    let (turn, by_sat) = (
        || attempt(tuning, budget),
        |answer| Ok((answer, Some(Engine::Sat))),
    );
    if Prover::new(range, tuning).composes(formula, &turn()) {
        return by_sat(Invariance::Proved(Proof::Composition));
    } else if let Some(decided) = by_automaton(formula, range, &turn()) {
        return Ok((decided, None));
    }
    let size = small_model::bound(formula).filter(|&size| size <= bound.max(tuning.affordable));
    if size.is_none()
        && let Some(proof) = by_swap(formula, range, tuning, &turn())
    {
        return by_sat(Invariance::Proved(proof));
    }
    debug!("no proof so far; searching up to {bound} elements");
    let searched = Sat::TUNED.verify(
        formula,
        class(range, bound.min(size.unwrap_or(bound))),
        budget,
    )?;
    if matches!(searched, Invariance::Refuted(_)) {
        return by_sat(searched);
    }
    let decided = size.and_then(|size| {
        if size <= bound {
            return by_small_model(formula, range, size, &budget.part(budget.time_left() / 2)).ok();
        }
        budget.note(Rule::SearchBeyondBound);
        by_small_model(formula, range, size, &turn()).ok()
    });
    let proved = || swap::prove_by_parts(formula, range, tuning, &turn()).map(Invariance::Proved);
    by_sat(
        decided
            .or_else(proved)
            .unwrap_or(Invariance::Bounded(bound)),
    )
}

fn on_structure(
    formula: &Definition,
    structure: &Structure,
    tuning: Tuning,
    budget: &Budget,
) -> Result<Invariance, Unknown> {
    let range = Range::One(structure);
    if structure.size() <= tuning.few_elements
        && let Ok(decided) = Sat::TUNED.verify(formula, range, &attempt(tuning, budget))
    {
        budget.note(Rule::SearchOrdersFirst);
        return Ok(decided);
    }
    let mut prover = Prover::new(range, tuning);
    if let Some(proof) = prover.prove(formula, &attempt(tuning, budget)) {
        Ok(Invariance::Proved(proof))
    } else if prover.composes_by_search(formula, &attempt(tuning, budget)) {
        Ok(Invariance::Proved(Proof::Composition))
    } else {
        debug!("no proof so far; searching the orders of the structure");
        Sat::TUNED.verify(formula, range, budget)
    }
}

/// The least range of every size that includes `range`, searched up to `bound`.
fn class(range: Range, bound: usize) -> Range<'static> {
    match range {
        Range::Graphs(_) => Range::Graphs(bound),
        Range::One(structure) if structure.kind() == Kind::Graph => Range::Graphs(bound),
        Range::One(_) | Range::Structures(_) => Range::Structures(bound),
    }
}

fn kind(range: Range) -> Kind {
    match class(range, 0) {
        Range::Graphs(_) => Kind::Graph,
        _ => Kind::Structure,
    }
}

/// Decides the question on the [`class`] of `range`, if the automaton suits the vocabulary.
fn by_automaton(formula: &Definition, range: Range, budget: &Budget) -> Option<Invariance> {
    let vocabulary = formula.vocabulary();
    (vocabulary.is_unary() && vocabulary.elements.is_empty()).then_some(())?;
    debug!("trying the word automaton");
    swap::on_words(formula, range, budget).inspect(|_| budget.note(Rule::DecideOnWords))
}

/// A short turn for the claim about a swap, on the [`class`] of `range`.
fn by_swap(formula: &Definition, range: Range, tuning: Tuning, budget: &Budget) -> Option<Proof> {
    (!swap::is_refuted_at_once(formula, range, tuning, budget)).then_some(())?;
    swap::prove(
        formula,
        range,
        &Parts::default(),
        tuning.first_attempts,
        tuning,
        budget,
    )
}

/// Decides the question on the [`class`] of `range`, given the formula's small-model bound.
fn by_small_model(
    formula: &Definition,
    range: Range,
    size: usize,
    budget: &Budget,
) -> Result<Invariance, Unknown> {
    debug!("trying all structures up to the small-model bound of {size}");
    let searched = Sat::TUNED.verify(formula, class(range, size), &budget.checking())?;
    budget.note(Rule::SearchSmallModels);
    Ok(match searched {
        Invariance::Bounded(_) => Invariance::Proved(Proof::SmallModel(size)),
        refuted => refuted,
    })
}
