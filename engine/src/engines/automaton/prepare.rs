//! Rewrites a query into what a [`leaf`](super::leaf) can read.
//!
//! A closure becomes the quantifier of a [cut](crate::engines::cuts). In a sum of sizes modulo a
//! number, each summand must be decided by the leaf of the element or edge that it counts. So any
//! other gets a set of its own:
//!
//! ```text
//! |{y | E(x, y)}| % 2 = 0      becomes      ∃Z. (∀y. y in Z <-> E(x, y))  &  |{y | y in Z}| % 2 = 0
//! ```
//!
//! A comparison of sizes, such as `|X| = |Y|`, has no finite automaton.

use rustc_hash::FxHashMap;

use crate::engines::cuts::{Closures, with_cuts};
use crate::error::Unknown;
use crate::logic::{
    Atom, Definition, Formula, Node, Quantifier, Sizes, Sort, SumTest, Summand, Var,
};
use crate::resources::{Budget, Exhausted, Meter, Reservation, limits, stack};

const BYTES_A_NODE: usize = 320;

/// Says why the automaton does not cover `query`, if it does not.
pub(crate) fn ensure_covered(query: &Definition) -> Result<(), Unknown> {
    let compares = |formula: &Formula| matches!(formula.node(), Node::Sizes(sizes) if !matches!(sizes.test, SumTest::Residue { .. }));
    match query.body().shape().has_sizes && query.body().subformulas().any(compares) {
        true => Err(Unknown::not_covered(
            "the automaton takes no comparison of sizes, since that is beyond monadic second-order logic",
        )),
        false => Ok(()),
    }
}

/// Calls `work` on an equivalent query that the automaton can read, with room on the stack for it.
pub(crate) fn with_prepared<T: Send>(
    query: &Definition,
    budget: &Budget,
    work: impl FnOnce(&Definition) -> Result<T, Unknown> + Send,
) -> Result<T, Unknown> {
    ensure_covered(query)?;
    let shape = query.body().shape();
    if !shape.has_closure && !shape.has_sizes {
        return work(query);
    }
    let mut namer = Namer {
        meter: budget.meter(),
        memory: budget.empty_reservation(),
        done: FxHashMap::default(),
    };
    let named = within_limit(query.with_body(namer.formula(query.body())?))?;
    let prepared = stack::with_room(named.depth(), || with_cuts(&named, Closures::All, budget));
    let prepared = within_limit(prepared??)?;
    stack::with_room(prepared.depth(), || work(&prepared))?
}

fn within_limit(query: Definition) -> Result<Definition, Unknown> {
    match query.body().shape().depth <= limits::DEPTH {
        true => Ok(query),
        false => Err(Unknown::not_covered(
            "the formula is too deep for the automaton once its closures and sums are written with sets",
        )),
    }
}

/// Gives summands their sets.
struct Namer<'a> {
    meter: Meter<'a>,
    memory: Reservation<'a>,
    done: FxHashMap<Formula, Formula>,
}

impl Namer<'_> {
    fn formula(&mut self, formula: &Formula) -> Result<Formula, Exhausted> {
        if !formula.shape().has_sizes {
            return Ok(formula.clone());
        } else if let Some(known) = self.done.get(formula) {
            return Ok(known.clone());
        }
        let nodes = 1 + 4 * formula.node().operands().len();
        self.meter.spend(64 * nodes)?;
        self.memory.grow(BYTES_A_NODE * nodes)?;
        let mut named = formula.with_children(|child| self.formula(child))?;
        if let Node::Sizes(sizes) = named.node() {
            named = self.with_sets(sizes, named.free())?;
        }
        self.done.insert(formula.clone(), named.clone());
        Ok(named)
    }

    #[inline(never)]
    fn with_sets(&mut self, sizes: &Sizes, free: &[Var]) -> Result<Formula, Exhausted> {
        let counted = sizes.summands.iter().map(|summand| summand.binder.var);
        let used = counted.chain(free.iter().copied());
        let first = used.map(|var| var.index() + 1).max().unwrap_or(0);
        let (mut sum, mut sets) = (Vec::new(), Vec::new());
        for summand in &sizes.summands {
            let (binder, mut body) = (summand.binder.clone(), summand.body.clone());
            if !is_decided_by_leaf(summand) {
                let index = u16::try_from(first + sets.len()).map_err(|_| Exhausted::Memory)?;
                let set = match binder.var.sort().needs_edges() {
                    true => Var::new(index, Sort::EdgeSet),
                    false => Var::new(index, Sort::Set),
                };
                let member = Formula::atom(Atom::inclusion(binder.var, set.into()));
                let agrees = std::mem::replace(&mut body, member.clone()).iff(member);
                let meaning = Formula::quantified(Quantifier::Forall, binder.clone(), None, agrees);
                sets.push((set, meaning));
            }
            sum.push((summand.coefficient, binder, body));
        }
        let mut formula = Formula::sizes(sum, sizes.test);
        for (set, meaning) in sets {
            self.meter.spend(64 + formula.free().len())?;
            self.memory.grow(2 * size_of_val(formula.free()))?;
            let body = Formula::and([meaning, formula]);
            formula = Formula::quantified(Quantifier::Exists, set.named(""), None, body);
        }
        Ok(formula)
    }
}

/// Whether it counts everything, nothing, or the members of a set.
fn is_decided_by_leaf(summand: &Summand) -> bool {
    let counted = Some(summand.binder.var);
    let node = summand.body.node();
    matches!(node, Node::Truth(_))
        || matches!(node, Node::Atom(Atom::Member(member, _)) if member.var() == counted)
}
