//! Proves or refutes that a formula is order-invariant.
//!
//! The proofs are tried first, each on a part of the time, since a search that runs out would hide
//! them: [composition](Prover::compose), the word automaton, and the [`small_model`] bound. What
//! they leave open goes to the SAT search. No counterexample is shown before its [`replay`].

mod replay;
mod small_model;
#[cfg(test)]
mod tests;

use std::time::Duration;

use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use self::replay::replay;
use crate::answer::{Invariance, Proof, Range};
use crate::automaton::decide_invariance;
use crate::budget::Budget;
use crate::error::Unknown;
use crate::logic::{Definition, Node, OrderUse};
use crate::method::Method;
use crate::sat::Sat;
use crate::structure::Kind;

/// The most time for an attempt at a proof that the user did not ask to wait for. An attempt also
/// takes at most a quarter of what is left.
const ATTEMPT: Duration = Duration::from_secs(3);

/// A small-model bound beyond this is searched only if the user's own bound reaches it.
const AFFORDABLE: usize = 32;

/// `formula` uses the order.
pub(crate) fn verify(
    formula: &Definition,
    range: Range,
    budget: &Budget,
) -> Result<Invariance, Unknown> {
    let attempt = || budget.part(ATTEMPT.min(budget.time_left() / 4));
    let (Range::Graphs(bound) | Range::Structures(bound)) = range else {
        if let Some(proof) = Prover::new(range, &attempt()).prove(formula) {
            return Ok(Invariance::Proved(proof));
        }
        return Sat.verify(formula, range, budget);
    };
    if Prover::new(range, &attempt()).compose(formula) {
        return Ok(Invariance::Proved(Proof::Composition));
    } else if let Some(decided) = by_automaton(formula, range, &attempt()) {
        return Ok(decided);
    }
    let size = small_model::bound(formula);
    if let Some(size) = size.filter(|&size| size <= bound) {
        return by_small_model(formula, range, size, budget);
    }
    let searched = Sat.verify(formula, range, budget)?;
    let beyond =
        size.filter(|&size| size <= AFFORDABLE && matches!(searched, Invariance::Bounded(_)));
    Ok(beyond
        .and_then(|size| by_small_model(formula, range, size, &attempt()).ok())
        .unwrap_or(searched))
}

/// The least range of every size that includes `range`, searched up to `bound`.
fn class(range: Range, bound: usize) -> Range<'static> {
    match range {
        Range::Graphs(_) => Range::Graphs(bound),
        Range::One(structure) if structure.kind() == Kind::Graph => Range::Graphs(bound),
        Range::One(_) | Range::Structures(_) => Range::Structures(bound),
    }
}

/// Decides the question on the [`class`] of `range`, if the vocabulary is unary.
fn by_automaton(formula: &Definition, range: Range, budget: &Budget) -> Option<Invariance> {
    let vocabulary = formula.vocabulary();
    let is_unary =
        vocabulary.elements.is_empty() && vocabulary.relations.iter().all(|(_, arity)| *arity == 1);
    let kind = if matches!(class(range, 0), Range::Graphs(_)) {
        Kind::Graph
    } else {
        Kind::Structure
    };
    Some(
        match is_unary
            .then(|| decide_invariance(formula, kind, budget))?
            .ok()?
        {
            Some(counterexample) => Invariance::Refuted(Box::new(counterexample)),
            None => Invariance::Proved(Proof::Automaton),
        },
    )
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

/// Looks for proofs alone. Running out of its budget means that none was found.
struct Prover<'a> {
    range: Range<'a>,
    budget: &'a Budget,
    callees: FxHashMap<&'a Definition, bool>,
}

impl<'a> Prover<'a> {
    fn new(range: Range<'a>, budget: &'a Budget) -> Self {
        Self {
            range,
            budget,
            callees: FxHashMap::default(),
        }
    }

    /// A proof that does not try the orders of one structure on `formula` itself.
    fn prove(&mut self, formula: &'a Definition) -> Option<Proof> {
        if self.compose(formula) {
            return Some(Proof::Composition);
        }
        self.budget.check().ok()?;
        let decided = by_automaton(formula, self.range, self.budget).or_else(|| {
            let size = small_model::bound(formula).filter(|&size| size <= AFFORDABLE)?;
            by_small_model(formula, self.range, size, self.budget).ok()
        });
        match decided? {
            Invariance::Proved(proof) => Some(proof),
            Invariance::Bounded(_) | Invariance::Refuted(_) => None,
        }
    }

    /// Whether `formula` reaches the order only through calls of formulas that are proved on the
    /// range. Each call then has the same value under every order, for all arguments.
    fn compose(&mut self, formula: &'a Definition) -> bool {
        let (mut pending, mut seen, mut callees) =
            (vec![formula.body()], FxHashSet::default(), Vec::new());
        while let Some(next) = pending.pop() {
            match next.node() {
                _ if next.shape().order == OrderUse::None || !seen.insert(next) => {}
                Node::Atom(_) => return false,
                Node::Call(callee, _) => callees.push(callee),
                node => pending.extend(node.operands()),
            }
        }
        callees.into_iter().all(|callee| self.is_proved(callee))
    }

    fn is_proved(&mut self, callee: &'a Definition) -> bool {
        if let Some(&known) = self.callees.get(callee) {
            return known;
        }
        let is_proved = self.prove(callee).is_some()
            || (matches!(self.range, Range::One(_))
                && self.budget.check().is_ok()
                && matches!(
                    Sat.verify(callee, self.range, self.budget),
                    Ok(Invariance::Proved(_))
                ));
        self.callees.insert(callee, is_proved);
        is_proved
    }
}
