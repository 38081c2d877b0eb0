//! Proves a formula invariant from the formulas that it calls.
//!
//! If a formula reaches the order only through calls of formulas that are invariant on the range,
//! each call has one value under all orders, for all arguments, and so has the whole. The step of a
//! closure counts as a call. Each callee is tried once on the [`class`](super::class) of the range, and at most once on the one structure.

use rustc_hash::{FxHashMap, FxHashSet};
use tracing::debug;

use super::{Rule, Tuning, by_automaton, by_small_model, by_swap, small_model};
use crate::answer::{Invariance, Proof, Range};
use crate::engines::method::Method;
use crate::engines::sat::Sat;
use crate::logic::{Definition, Node, OrderUse};
use crate::resources::Budget;

/// Looks for proofs alone. Running out of a budget means that none was found.
pub(super) struct Prover<'a> {
    range: Range<'a>,
    tuning: Tuning,
    /// Whether a proof was found. A failure may be for want of time, which loses a proof at worst.
    on_class: FxHashMap<&'a Definition, bool>,
    on_structure: FxHashMap<&'a Definition, bool>,
}

impl<'a> Prover<'a> {
    pub(super) fn new(range: Range<'a>, tuning: Tuning) -> Self {
        Self {
            range,
            tuning,
            on_class: FxHashMap::default(),
            on_structure: FxHashMap::default(),
        }
    }

    /// A proof on the class, whose cost does not grow with the size of a structure.
    pub(super) fn prove(&mut self, formula: &'a Definition, budget: &Budget) -> Option<Proof> {
        if self.composes(formula, budget) {
            return Some(Proof::Composition);
        }
        budget.check().ok()?;
        let affordable = match self.range {
            Range::One(structure) => self.tuning.affordable.min(structure.size()),
            Range::Graphs(_) | Range::Structures(_) => self.tuning.affordable,
        };
        // A method that does not finish leaves time for the next, and for the callers' own.
        let half = || budget.part(budget.time_left() / 2);
        let decided = by_automaton(formula, self.range, &half()).or_else(|| {
            let size = small_model::bound(formula).filter(|&size| size <= affordable)?;
            by_small_model(formula, self.range, size, &half()).ok()
        });
        match decided {
            Some(Invariance::Proved(proof)) => Some(proof),
            Some(Invariance::Bounded(_) | Invariance::Refuted(_)) => None,
            None => by_swap(formula, self.range, self.tuning, &half()),
        }
    }

    /// Whether `formula` is composed of formulas that are proved on the class.
    pub(super) fn composes(&mut self, formula: &'a Definition, budget: &Budget) -> bool {
        let Some(callees) = ordered_callees(formula) else {
            return false;
        };
        debug!("trying composition, from {} calls", callees.len());
        let composes = callees.iter().all(|it| self.holds_on_class(it, budget));
        if composes {
            budget.note(Rule::Compose);
        }
        composes
    }

    /// The same where the range is one structure, whose orders may be searched for a callee.
    pub(super) fn composes_by_search(&mut self, formula: &'a Definition, budget: &Budget) -> bool {
        ordered_callees(formula)
            .is_some_and(|callees| callees.iter().all(|it| self.holds_on_structure(it, budget)))
    }

    fn holds_on_class(&mut self, callee: &'a Definition, budget: &Budget) -> bool {
        if let Some(&known) = self.on_class.get(callee) {
            return known;
        }
        let holds = self.prove(callee, budget).is_some();
        self.on_class.insert(callee, holds);
        holds
    }

    fn holds_on_structure(&mut self, callee: &'a Definition, budget: &Budget) -> bool {
        if let Some(&known) = self.on_structure.get(callee) {
            return known;
        }
        let holds = self.holds_on_class(callee, budget)
            || self.composes_by_search(callee, budget)
            || self.holds_by_search(callee, budget);
        self.on_structure.insert(callee, holds);
        holds
    }

    fn holds_by_search(&self, callee: &Definition, budget: &Budget) -> bool {
        budget.note(Rule::SearchCallee);
        let search = || Sat::TUNED.verify(callee, self.range, budget);
        budget.check().is_ok() && matches!(search(), Ok(Invariance::Proved(_)))
    }
}

/// The formulas through which `formula` reaches the order; `None` if it has an order atom itself.
fn ordered_callees(formula: &Definition) -> Option<Vec<&Definition>> {
    let (mut pending, mut seen, mut callees) =
        (vec![formula.body()], FxHashSet::default(), Vec::new());
    while let Some(next) = pending.pop() {
        match next.node() {
            _ if next.shape().order == OrderUse::None || !seen.insert(next) => {}
            Node::Atom(_) => return None,
            Node::Call(callee, _) => callees.push(callee),
            Node::Closure(closure) => callees.push(&closure.step),
            node @ (Node::Truth(_)
            | Node::Not(_)
            | Node::And(_)
            | Node::Or(_)
            | Node::Iff(..)
            | Node::Quantified(_)
            | Node::Sizes(_)) => pending.extend(node.operands()),
        }
    }
    Some(callees)
}
