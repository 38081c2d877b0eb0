//! Proves a formula invariant as a [`Claim`]: swapping two neighbours in the order keeps its value.
//!
//! If that fails for the whole formula, its subformulas are tried from the bottom up. Those that are invariant are
//! *parts*, in which nothing needs to be swapped. In `∃z. Red(z) & ∃x∃y. x < y & twins(x, y)`, the second conjunct is one.

use itertools::Itertools;
use tracing::debug;

use super::{Rule, Tuning, claim, class, kind};
use crate::answer::{Counterexample, Invariance, Proof, Range};
use crate::engines::method::Method;
use crate::engines::sat::Sat;
use crate::logic::{Definition, Node, OrderUse, Sort};
use crate::proofs::words::{self, Word};
use crate::proofs::{Claim, Decision, Parts, Prover, swapped_pair};
use crate::resources::Budget;
use crate::structure::Element;
use crate::value::Value;

/// The most subformulas that are tried as parts.
const MOST_PARTS: usize = 48;

/// Decides the question on the [`class`] of `range`, for a formula with only unary relations.
pub(super) fn on_words(formula: &Definition, range: Range, budget: &Budget) -> Option<Invariance> {
    match words::decide(&claim(formula, range, budget).ok()?, 0, budget).ok()? {
        Decision::Proved(Proof::Words { abstracted: 0, .. }) => {
            Some(Invariance::Proved(Proof::Automaton))
        }
        Decision::Proved(proof) => Some(Invariance::Proved(proof)),
        Decision::Refuted(word) => Some(Invariance::Refuted(
            counterexample(formula, range, &word, budget)?.into(),
        )),
        Decision::Open => None,
    }
}

fn counterexample(
    formula: &Definition,
    range: Range,
    word: &Word,
    budget: &Budget,
) -> Option<Counterexample> {
    let structure = word
        .builder(kind(range), &formula.vocabulary(), budget)
        .ok()?
        .finish()
        .ok()?;
    let [a, b] = swapped_pair().map(|it| word.positions(&it)[0].index());
    let mut orders = [(); 2].map(|()| (0..word.length).map(Element::at).collect_vec());
    orders[1].swap(a, b);
    let values = formula.parameters().iter().map(|it| {
        match (it.var.sort(), word.positions(&it.var.into())) {
            (Sort::Set, members) => Value::Set(members.to_vec()),
            (_, positions) => Value::Element(positions[0]),
        }
    });
    let witness = formula.assignment(values.collect());
    Some(Counterexample {
        structure,
        orders,
        witness,
    })
}

/// Whether a structure of a few elements shows that there is no proof.
pub(super) fn is_refuted_at_once(
    formula: &Definition,
    range: Range,
    tuning: Tuning,
    budget: &Budget,
) -> bool {
    let search = || {
        Sat::TUNED.verify(
            formula,
            class(range, tuning.tiny),
            &budget.part_in_steps(tuning.steps),
        )
    };
    formula.vocabulary().elements.is_empty() && matches!(search(), Ok(Invariance::Refuted(_)))
}

/// The automaton has one turn, and the prover makes so many `attempts`.
pub(super) fn prove(
    formula: &Definition,
    range: Range,
    parts: &Parts,
    attempts: usize,
    tuning: Tuning,
    budget: &Budget,
) -> Option<Proof> {
    let claim = Claim::of_invariance(formula, kind(range), parts, budget).ok()??;
    let used = formula
        .body()
        .subformulas()
        .filter(|it| parts.contains(it))
        .count();
    let steps = tuning.steps.saturating_mul(attempts as u64);
    if let Ok(Decision::Proved(proof)) = words::decide(&claim, used, &budget.part_in_steps(steps)) {
        budget.note(Rule::AbstractToWords);
        return Some(proof);
    }
    Prover::new(claim)
        .prove(attempts, used, budget)
        .inspect(|_| budget.note(Rule::Instantiate))
}

/// Tries the subformulas first.
pub(super) fn prove_by_parts(
    formula: &Definition,
    range: Range,
    tuning: Tuning,
    budget: &Budget,
) -> Option<Proof> {
    let is_tried = |node: &Node| {
        matches!(
            node,
            Node::Quantified(_) | Node::Closure(_) | Node::Sizes(_)
        )
    };
    let ordered = formula
        .body()
        .subformulas()
        .skip(1)
        .filter(|it| it.shape().order != OrderUse::None && is_tried(it.node()));
    let (mut parts, half) = (Parts::default(), budget.part(budget.time_left() / 2));
    for part in ordered
        .sorted_by_key(|it| it.shape().depth)
        .take(MOST_PARTS)
    {
        let own = &part.abstracted();
        if half.check().is_ok()
            && !is_refuted_at_once(own, range, tuning, &half)
            && prove(own, range, &parts, tuning.first_attempts, tuning, &half).is_some()
        {
            parts.insert(part.clone());
        }
    }
    debug!("{} subformulas are invariant", parts.len());
    let proof = prove(formula, range, &parts, tuning.attempts, tuning, budget)?;
    if !parts.is_empty() {
        budget.note(Rule::ProveParts);
    }
    Some(proof)
}
