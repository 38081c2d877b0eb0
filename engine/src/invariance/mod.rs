//! Proves or refutes that a formula is order-invariant.
//!
//! The proofs are tried first, each on a part of the time, since a search that runs out would hide
//! them: [`composition`], the word automaton, and the [`small_model`] bound. What they leave open
//! goes to the SAT search. No counterexample is shown before its [`replay()`].

mod composition;
mod replay;
mod small_model;
#[cfg(test)]
mod tests;
mod tuning;

use tracing::debug;

use self::composition::Prover;
pub(crate) use self::replay::replay;
use self::tuning::{Rule, Tuning};
use crate::answer::{Engine, Invariance, Proof, Range};
use crate::engines::automaton::decide_invariance;
use crate::engines::method::Method;
use crate::engines::sat::Sat;
use crate::error::Unknown;
use crate::logic::Definition;
use crate::resources::Budget;
use crate::structure::{Kind, Structure};

/// The answer for a `formula` that uses the order, and the engine whose code gave it.
pub(crate) fn verify(
    formula: &Definition,
    range: Range,
    budget: &Budget,
) -> Result<(Invariance, Engine), Unknown> {
    verify_with(Tuning::TUNED, formula, range, budget)
}

fn verify_with(
    tuning: Tuning,
    formula: &Definition,
    range: Range,
    budget: &Budget,
) -> Result<(Invariance, Engine), Unknown> {
    match range {
        Range::One(structure) => Ok((
            on_structure(formula, structure, tuning, budget)?,
            Engine::Sat,
        )),
        Range::Graphs(bound) | Range::Structures(bound) => {
            on_class(formula, range, bound, tuning, budget)
        }
    }
}

fn attempt(tuning: Tuning, budget: &Budget) -> Budget {
    budget.part(tuning.attempt.min(budget.time_left() / 4))
}

/// The answer on all graphs or all structures, and the engine whose code gave it.
fn on_class(
    formula: &Definition,
    range: Range,
    bound: usize,
    tuning: Tuning,
    budget: &Budget,
) -> Result<(Invariance, Engine), Unknown> {
    if Prover::new(range, tuning).composes(formula, &attempt(tuning, budget)) {
        return Ok((Invariance::Proved(Proof::Composition), Engine::Sat));
    } else if let Some(decided) = by_automaton(formula, range, tuning, &attempt(tuning, budget)) {
        // The word automaton is the one that `treewidth` runs.
        return Ok((decided, Engine::Treewidth));
    }
    let size = small_model::bound(formula);
    if let Some(size) = size.filter(|&size| size <= bound) {
        return Ok((by_small_model(formula, range, size, budget)?, Engine::Sat));
    }
    debug!("no proof so far; searching up to {bound} elements");
    let searched = Sat::TUNED.verify(formula, range, budget)?;
    let beyond = size
        .filter(|&size| size <= tuning.affordable && matches!(searched, Invariance::Bounded(_)))
        .inspect(|_| budget.note(Rule::SearchBeyondBound))
        .and_then(|size| by_small_model(formula, range, size, &attempt(tuning, budget)).ok());
    Ok((beyond.unwrap_or(searched), Engine::Sat))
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

/// Decides the question on the [`class`] of `range`, if the automaton suits the vocabulary.
fn by_automaton(
    formula: &Definition,
    range: Range,
    tuning: Tuning,
    budget: &Budget,
) -> Option<Invariance> {
    let vocabulary = formula.vocabulary();
    let is_unary =
        vocabulary.elements.is_empty() && vocabulary.relations.iter().all(|(_, arity)| *arity == 1);
    let marks =
        vocabulary.relations.len() + vocabulary.constants.len() + formula.parameters().len();
    let has_small_models =
        || small_model::bound(formula).is_some_and(|it| it <= tuning.quick_bound);
    if !is_unary {
        return None;
    } else if marks > tuning.few_marks && has_small_models() {
        budget.note(Rule::PreferSmallModel);
        return None;
    }
    let kind = match class(range, 0) {
        Range::Graphs(_) => Kind::Graph,
        _ => Kind::Structure,
    };
    debug!("trying the word automaton, with 2^{marks} letters");
    let found = decide_invariance(formula, kind, budget).ok()?;
    budget.note(Rule::DecideOnWords);
    Some(match found {
        Some(counterexample) => Invariance::Refuted(Box::new(counterexample)),
        None => Invariance::Proved(Proof::Automaton),
    })
}

/// Decides the question on the [`class`] of `range`, given the formula's small-model bound.
fn by_small_model(
    formula: &Definition,
    range: Range,
    size: usize,
    budget: &Budget,
) -> Result<Invariance, Unknown> {
    debug!("trying all structures up to the small-model bound of {size}");
    let searched = Sat::TUNED.verify(formula, class(range, size), budget)?;
    budget.note(Rule::SearchSmallModels);
    Ok(match searched {
        Invariance::Bounded(_) => Invariance::Proved(Proof::SmallModel(size)),
        refuted => refuted,
    })
}
