//! What is to be proved: that a goal follows from axioms.
//!
//! Order-invariance is such a claim too. If two orders give a formula different values, then so do two that differ
//! only in a pair of neighbours a and b. The swapped order can be defined from the first:
//!
//! ```text
//! x <′ y    is    (x < y & !(x = a & y = b)) | (x = b & y = a)
//! ```
//!
//! So the goal is `succ(a, b) & φ → φ′`, where φ′ has `<′` for `<`. The converse is the same claim about `<′`.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::axioms::{self, exists, variables};
use super::nodes::{Argument, Nodes, Use};
use crate::logic::{Atom, Definition, Formula, Node, OrderUse, Sort, Term};
use crate::resources::{Budget, Exhausted, Meter};
use crate::structure::Kind;

/// Subformulas that have one value under all orders, whatever the values of their variables.
pub(crate) type Parts = FxHashSet<Formula>;

#[derive(Clone)]
pub(crate) struct Claim {
    /// What the structures are.
    pub(super) kind: Kind,
    /// Sentences that single out the class among them.
    pub(super) hypotheses: Vec<Formula>,
    /// It is claimed for all values of its parameters.
    pub(super) goal: Definition,
}

/// The constants a and b. No symbol of a formula that is read from text has such a name.
pub(crate) fn swapped_pair() -> [Term; 2] {
    [" a", " b"].map(|name| Term::Constant(name.into()))
}

impl Claim {
    /// `None` if the formula has a symbol that the claim needs.
    pub(crate) fn of_invariance(
        formula: &Definition,
        kind: Kind,
        parts: &Parts,
        budget: &Budget,
    ) -> Result<Option<Self>, Exhausted> {
        let ([x, y, z], [a, b]) = (variables(), swapped_pair());
        if formula
            .vocabulary()
            .constants
            .iter()
            .any(|it| it.starts_with(' '))
        {
            return Ok(None);
        }
        let is = |first: &Term, second: &Term| {
            Formula::and(
                [(x, first), (y, second)]
                    .map(|(var, term)| Formula::atom(Atom::Equal(var.into(), term.clone()))),
            )
        };
        let less = Formula::atom(Atom::Less(x.into(), y.into()));
        let before = Formula::or([Formula::and([less, !is(&a, &b)]), is(&b, &a)]);
        let before = Definition::new([x, y].map(|it| it.named("")), before);
        let call = |ends: [_; 2]| Formula::call(before.clone(), ends.map(Term::Var).into());
        let next = Formula::and([
            call([x, y]),
            !exists([z], Formula::and([call([x, z]), call([z, y])])),
        ]);
        let mut swap = Swap {
            next: before.with_body(next),
            before,
            parts,
            done: FxHashMap::default(),
            meter: budget.meter(),
        };
        let premise = Formula::and([Formula::atom(Atom::Successor(a, b)), formula.body().clone()]);
        Ok(Some(Self {
            kind,
            hypotheses: Vec::new(),
            goal: formula.with_body(premise.implies(swap.formula(formula.body())?)),
        }))
    }

    /// Formulas that contradict each other if the claim holds: the negated goal, the hypotheses, that the empty
    /// sets are empty, and that the parameters for edges are edges.
    pub(super) fn denial(&self, nodes: &mut Nodes) -> Result<Vec<Use>, Exhausted> {
        let mut roots = vec![nodes.closed(self.goal.body())?.signed(false)];
        for hypothesis in &self.hypotheses {
            roots.push(nodes.closed(hypothesis)?);
        }
        let empty: Vec<Term> = nodes
            .symbols
            .iter()
            .filter(|it| it.is_empty_set())
            .cloned()
            .collect();
        for set in empty {
            roots.push(nodes.closed(&axioms::is_empty(set))?);
        }
        let edges = nodes.symbols.iter().positions(|it| it.sort() == Sort::Edge);
        for parameter in edges.collect_vec() {
            roots.push(nodes.is_real_edge(Argument::Symbol(parameter))?);
        }
        Ok(roots)
    }
}

struct Swap<'a> {
    before: Definition,
    next: Definition,
    parts: &'a Parts,
    done: FxHashMap<Formula, Formula>,
    meter: Meter<'a>,
}

impl Swap<'_> {
    fn formula(&mut self, formula: &Formula) -> Result<Formula, Exhausted> {
        if formula.shape().order == OrderUse::None || self.parts.contains(formula) {
            return Ok(formula.clone());
        } else if let Some(known) = self.done.get(formula) {
            return Ok(known.clone());
        }
        self.meter
            .spend(64 * (1 + formula.node().operands().len()))?;
        let swapped = match formula.node() {
            Node::Atom(Atom::Less(x, y)) => {
                Formula::call(self.before.clone(), vec![x.clone(), y.clone()])
            }
            Node::Atom(Atom::Successor(x, y)) => {
                Formula::call(self.next.clone(), vec![x.clone(), y.clone()])
            }
            _ => formula.with_children(|child| self.formula(child))?,
        };
        self.done.insert(formula.clone(), swapped.clone());
        Ok(swapped)
    }
}
