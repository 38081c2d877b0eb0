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

use std::time::Duration;

use self::composition::Prover;
pub(crate) use self::replay::replay;
use crate::answer::{Engine, Invariance, Proof, Range};
use crate::engines::automaton::decide_invariance;
use crate::engines::method::Method;
use crate::engines::sat::Sat;
use crate::error::Unknown;
use crate::logic::Definition;
use crate::resources::Budget;
use crate::structure::{Kind, Structure};

/// The most time for an attempt at a proof that the user did not ask to wait for. An attempt also
/// takes at most a quarter of what is left.
const ATTEMPT: Duration = Duration::from_secs(3);

/// A small-model bound beyond this is searched only if the user's own bound reaches it.
const AFFORDABLE: usize = 32;

/// A search on this many elements is as a rule quicker than any other method.
const FEW_ELEMENTS: usize = 6;

/// The automaton's alphabet doubles with each relation, constant and parameter. With more than this
/// many, a search on [`FEW_ELEMENTS`] is the cheaper proof.
const FEW_MARKS: usize = 6;

/// The answer for a `formula` that uses the order, and the engine whose code gave it.
pub(crate) fn verify(
    formula: &Definition,
    range: Range,
    budget: &Budget,
) -> Result<(Invariance, Engine), Unknown> {
    match range {
        Range::One(structure) => Ok((on_structure(formula, structure, budget)?, Engine::Sat)),
        Range::Graphs(bound) | Range::Structures(bound) => on_class(formula, range, bound, budget),
    }
}

fn attempt(budget: &Budget) -> Budget {
    budget.part(ATTEMPT.min(budget.time_left() / 4))
}

/// The answer on all graphs or all structures, and the engine whose code gave it.
fn on_class(
    formula: &Definition,
    range: Range,
    bound: usize,
    budget: &Budget,
) -> Result<(Invariance, Engine), Unknown> {
    if Prover::new(range).composes(formula, &attempt(budget)) {
        return Ok((Invariance::Proved(Proof::Composition), Engine::Sat));
    } else if let Some(decided) = by_automaton(formula, range, &attempt(budget)) {
        // The word automaton is the one that `treewidth` runs.
        return Ok((decided, Engine::Treewidth));
    }
    let size = small_model::bound(formula);
    if let Some(size) = size.filter(|&size| size <= bound) {
        return Ok((by_small_model(formula, range, size, budget)?, Engine::Sat));
    }
    let searched = Sat.verify(formula, range, budget)?;
    let beyond = size
        .filter(|&size| size <= AFFORDABLE && matches!(searched, Invariance::Bounded(_)))
        .and_then(|size| by_small_model(formula, range, size, &attempt(budget)).ok());
    Ok((beyond.unwrap_or(searched), Engine::Sat))
}

fn on_structure(
    formula: &Definition,
    structure: &Structure,
    budget: &Budget,
) -> Result<Invariance, Unknown> {
    let range = Range::One(structure);
    if structure.size() <= FEW_ELEMENTS
        && let Ok(decided) = Sat.verify(formula, range, &attempt(budget))
    {
        return Ok(decided);
    }
    let mut prover = Prover::new(range);
    if let Some(proof) = prover.prove(formula, &attempt(budget)) {
        Ok(Invariance::Proved(proof))
    } else if prover.composes_by_search(formula, &attempt(budget)) {
        Ok(Invariance::Proved(Proof::Composition))
    } else {
        Sat.verify(formula, range, budget)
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
fn by_automaton(formula: &Definition, range: Range, budget: &Budget) -> Option<Invariance> {
    let vocabulary = formula.vocabulary();
    let is_unary =
        vocabulary.elements.is_empty() && vocabulary.relations.iter().all(|(_, arity)| *arity == 1);
    let marks =
        vocabulary.relations.len() + vocabulary.constants.len() + formula.parameters().len();
    let has_small_models = || small_model::bound(formula).is_some_and(|it| it <= FEW_ELEMENTS);
    if !is_unary || (marks > FEW_MARKS && has_small_models()) {
        return None;
    }
    let kind = match class(range, 0) {
        Range::Graphs(_) => Kind::Graph,
        _ => Kind::Structure,
    };
    Some(match decide_invariance(formula, kind, budget).ok()? {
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
    Ok(match Sat.verify(formula, class(range, size), budget)? {
        Invariance::Bounded(_) => Invariance::Proved(Proof::SmallModel(size)),
        refuted => refuted,
    })
}
