//! The size within which a formula that is not invariant must have a counterexample.
//!
//! If a first-order formula with an ∃*∀* prefix is true, it stays true in every induced substructure
//! that keeps its witnesses, its parameters and the constants (Bernays and Schönfinkel). An order
//! restricts to an order, and a graph to a graph. So if both the formula and its negation have such
//! a prefix, the witnesses of the one under the first order and of the other under the second span
//! a counterexample. A successor does not restrict to a successor, nor a size modulo a number, a
//! comparison of sizes or a closure.
//!
//! For `∃x∃y. x < y & E(x, y)`, the formula needs 2 witnesses and its negation, which is universal,
//! none. So the search may stop at 2 elements: it finds no counterexample among graphs, and the single
//! arc among digraphs.
//!
//! The prefix is never built. Each subformula gets its [`Witnesses`] once for each sign, so the cost
//! is linear in the formula with its calls unexpanded.

#[cfg(test)]
mod tests;

use rustc_hash::FxHashMap;

use crate::logic::{Atom, Comparison, Definition, Formula, Node, Quantified, Sort, Var};

/// `None` if the formula or its negation has no ∃*∀* prefix that this analysis finds.
pub(super) fn bound(formula: &Definition) -> Option<usize> {
    let vocabulary = formula.vocabulary();
    let mut analysis = Analysis::default();
    let [holds, fails] = [true, false].map(|sign| analysis.witnesses(formula.body(), sign));
    let parameters = formula
        .parameters()
        .iter()
        .map(|binder| binder.var.sort())
        .filter(|sort| !sort.is_set());
    let named = parameters.map(elements).sum::<u64>() + vocabulary.constants.len() as u64;
    let size = holds?
        .for_one
        .saturating_add(fails?.for_one)
        .saturating_add(named);
    size.try_into()
        .ok()
        .filter(|_| vocabulary.elements.is_empty())
}

/// The elements that make up a value of this sort, or a member of one.
fn elements(sort: Sort) -> u64 {
    if sort.needs_edges() { 2 } else { 1 }
}

/// How many elements a substructure must keep for a true subformula to stay true.
#[derive(Clone, Default)]
struct Witnesses {
    /// For one assignment.
    for_one: u64,
    /// For all assignments at once that agree on `depend_on`.
    for_all: u64,
    depend_on: Vec<Var>,
}

impl Witnesses {
    fn of(count: u64, formula: &Formula) -> Self {
        let depend_on = if count == 0 {
            Vec::new()
        } else {
            formula.free().to_vec()
        };
        Self {
            for_one: count,
            for_all: count,
            depend_on,
        }
    }

    /// Of a conjunction if `both` must hold, else of a disjunction.
    fn with(mut self, other: Self, both: bool) -> Self {
        self.for_one = if both {
            self.for_one.saturating_add(other.for_one)
        } else {
            self.for_one.max(other.for_one)
        };
        self.for_all = self.for_all.saturating_add(other.for_all);
        self.depend_on.extend(other.depend_on);
        self.depend_on.sort_unstable();
        self.depend_on.dedup();
        self
    }
}

#[derive(Default)]
struct Analysis<'a> {
    known: FxHashMap<(&'a Formula, bool), Option<Witnesses>>,
}

impl<'a> Analysis<'a> {
    /// For `formula` if `sign` is true, else for its negation.
    fn witnesses(&mut self, formula: &'a Formula, sign: bool) -> Option<Witnesses> {
        if let Some(known) = self.known.get(&(formula, sign)) {
            return known.clone();
        }
        let witnesses = self.derive(formula, sign);
        self.known.insert((formula, sign), witnesses.clone());
        witnesses
    }

    fn derive(&mut self, formula: &'a Formula, sign: bool) -> Option<Witnesses> {
        match formula.node() {
            Node::Truth(_) => Some(Witnesses::default()),
            Node::Atom(atom) => Some(Witnesses::of(atom_witnesses(atom, sign)?, formula)),
            Node::Not(body) => self.witnesses(body, !sign),
            node @ (Node::And(operands) | Node::Or(operands)) => {
                let both = matches!(node, Node::And(_)) == sign;
                let mut each = operands.iter().map(|operand| self.witnesses(operand, sign));
                each.try_fold(Witnesses::default(), |all, one| Some(all.with(one?, both)))
            }
            Node::Iff(left, right) => {
                let mut case = |first: bool| {
                    Some(
                        self.witnesses(left, first)?
                            .with(self.witnesses(right, first == sign)?, true),
                    )
                };
                Some(case(true)?.with(case(false)?, false))
            }
            Node::Quantified(quantified) => self.quantified(formula, quantified, sign),
            Node::Closure(_) | Node::Sizes(_) => None,
            Node::Call(callee, arguments) => {
                let mut witnesses = self.witnesses(callee.body(), sign)?;
                let passed = callee.parameters().iter().zip(arguments);
                let needed = passed.filter(|(binder, _)| witnesses.depend_on.contains(&binder.var));
                witnesses.depend_on = needed.filter_map(|(_, argument)| argument.var()).collect();
                Some(witnesses)
            }
        }
    }

    fn quantified(
        &mut self,
        formula: &'a Formula,
        quantified: &'a Quantified,
        sign: bool,
    ) -> Option<Witnesses> {
        let Quantified {
            quantifier,
            binder,
            body,
            ..
        } = quantified;
        if binder.var.sort().is_set() {
            return None;
        }
        let (comparison, sought) = quantifier.as_count();
        let (lower, has_upper) = demands(comparison, sign);
        let mut witnesses = Witnesses::default();
        if lower > 0 {
            let each = self
                .witnesses(body, sought)?
                .for_one
                .saturating_add(elements(binder.var.sort()));
            witnesses = Witnesses::of(lower.saturating_mul(each), formula);
        }
        if has_upper {
            // No value may come to satisfy the body, so all that fail it must keep failing it.
            let failing = self
                .witnesses(body, !sought)
                .filter(|failing| !failing.depend_on.contains(&binder.var))?;
            // A wrong count is too high or too low, so it needs only one of the two parts.
            witnesses = witnesses.with(
                Witnesses {
                    for_one: failing.for_all,
                    ..failing
                },
                sign,
            );
        }
        Some(witnesses)
    }
}

/// For a count to keep passing `comparison`, or with a false `sign` failing it: how many of the
/// counted must be kept at most, and whether it may matter that none is added.
fn demands(comparison: Comparison, sign: bool) -> (u64, bool) {
    match (comparison, sign) {
        (Comparison::AtLeast(bound), true) => (bound, false),
        (Comparison::AtLeast(bound), false) => (0, bound > 0),
        (Comparison::AtMost(_), true) => (0, true),
        (Comparison::AtMost(_), false) => (comparison.threshold(), false),
        (Comparison::Exactly(bound), true) => (bound, true),
        (Comparison::Exactly(bound), false) => (comparison.threshold(), bound > 0),
    }
}

/// A set is a parameter or a relation here, and is restricted with the structure.
fn atom_witnesses(atom: &Atom, sign: bool) -> Option<u64> {
    match atom {
        Atom::Successor(..) | Atom::Residue { .. } => None,
        Atom::Cardinality(set, comparison) => Some(
            demands(*comparison, sign)
                .0
                .saturating_mul(elements(set.sort())),
        ),
        Atom::Equal(set, _) | Atom::Subset(set, _) if set.sort().is_set() && !sign => {
            Some(elements(set.sort()))
        }
        Atom::Equal(..)
        | Atom::Subset(..)
        | Atom::Relation(..)
        | Atom::Less(..)
        | Atom::Member(..)
        | Atom::Incident(..)
        | Atom::Linked(..) => Some(0),
    }
}
