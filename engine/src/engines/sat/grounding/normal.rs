//! Rewrites a formula into the few shapes that are grounded, with quantifiers pushed inwards.
//!
//! The result has `!`, flat `&`, `<->`, calls, closures, sums of sizes, and
//! unbounded `∃` and `∃≥k` for k ≥ 2. A conjunct without the variable leaves a quantifier over elements or
//! edges, so `∃x∃y. X(x) & !X(y)` costs 2n and not n². Calls stay shared. A closure that would be searched
//! from every element, as in `∀x∀y. F*(x, y)`, becomes the quantifier of a [cut](crate::engines::cuts).
//!
//! Shallow operands come first. Those with set quantifiers come last, in the author's order, since their depth
//! says nothing of their cost.
//!
//! Each step is an equivalence on every structure, the empty one included, since no quantifier over
//! elements or edges is ever dropped.
//!
//! `local` pushes quantifiers inwards too, but on its own form, with the structure at hand: it merges
//! and reorders them by their guards. This rewriting knows no structure, keeps the order of the
//! quantifiers, and has sets. The editor's refactoring works on the user's text, with its sugar.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::engines::cuts::{Closures, with_cuts};
use crate::engines::sat::tuning::{Rule, Tuning};
use crate::logic::{
    Atom, Comparison, Definition, Formula, Node, Quantified, Quantifier, Term, Var,
};
use crate::resources::{Budget, Exhausted, Meter, Reservation};

const BYTES_A_NODE: usize = 320;

pub(crate) fn normalise(
    query: &Definition,
    tuning: &Tuning,
    budget: &Budget,
) -> Result<Definition, Exhausted> {
    let mut normaliser = Normaliser {
        tuning,
        budget,
        meter: budget.meter(),
        memory: budget.empty_reservation(),
        done: FxHashMap::default(),
        bindings: FxHashMap::default(),
    };
    let normal = normaliser.definition(query)?;
    let with_cuts = with_cuts(&normal, Closures::FromEveryStart, budget)?;
    if with_cuts == normal {
        return Ok(normal);
    }
    budget.note(Rule::QuantifyCut);
    normaliser.definition(&with_cuts)
}

struct Normaliser<'a> {
    tuning: &'a Tuning,
    budget: &'a Budget,
    meter: Meter<'a>,
    memory: Reservation<'a>,
    done: FxHashMap<Formula, Formula>,
    /// The results of [`bind`](Self::bind).
    bindings: FxHashMap<(Var, u64, Formula), Formula>,
}

impl Normaliser<'_> {
    fn definition(&mut self, definition: &Definition) -> Result<Definition, Exhausted> {
        Ok(definition.with_body(self.formula(definition.body())?))
    }

    fn formula(&mut self, formula: &Formula) -> Result<Formula, Exhausted> {
        if let Some(normal) = self.done.get(formula) {
            return Ok(normal.clone());
        }
        self.account(formula)?;
        let normal = match formula.node() {
            // As the empty conjunction, it vanishes among the operands of another.
            Node::Truth(value) => signed(&Formula::and([]), *value),
            Node::Atom(_) => formula.clone(),
            Node::Not(body) => signed(&self.formula(body)?, false),
            Node::And(operands) => self.junction(operands, true)?,
            Node::Or(operands) => self.junction(operands, false)?,
            Node::Iff(left, right) => self.formula(left)?.iff(self.formula(right)?),
            Node::Quantified(quantified) => self.quantified(formula, quantified)?,
            Node::Closure(_) | Node::Sizes(_) => {
                formula.with_children(|child| self.formula(child))?
            }
            Node::Call(definition, terms) => {
                Formula::call(self.definition(definition)?, terms.clone())
            }
        };
        self.done.insert(formula.clone(), normal.clone());
        Ok(normal)
    }

    fn account(&mut self, formula: &Formula) -> Result<(), Exhausted> {
        let size = formula.free().len() + formula.node().operands().len();
        self.meter.spend(64 + 8 * size)?;
        self.memory.grow(BYTES_A_NODE + 8 * size)
    }

    fn junction(&mut self, operands: &[Formula], is_and: bool) -> Result<Formula, Exhausted> {
        let mut conjuncts = Vec::new();
        for operand in operands {
            conjuncts.push(signed(&self.formula(operand)?, is_and));
        }
        Ok(signed(&self.and(conjuncts), is_and))
    }

    fn quantified(
        &mut self,
        whole: &Formula,
        quantified: &Quantified,
    ) -> Result<Formula, Exhausted> {
        let var = quantified.binder.var;
        let hides_bound = |bound: &Var| bound.index() == var.index();
        if let Some(bound) = quantified
            .within
            .as_ref()
            .and_then(Term::var)
            .filter(hides_bound)
        {
            self.budget.note(Rule::RenameRange);
            return self.formula(&with_bound_renamed(whole, quantified, bound));
        }
        let body = self.formula(&quantified.body)?;
        let (comparison, sought) = quantified.quantifier.as_count();
        let body = signed(&body, sought);
        let within = quantified
            .within
            .iter()
            .map(|set| Formula::atom(Atom::inclusion(var, set.clone())));
        let body = self.and(within.chain([body]));
        let (least, too_many) = comparison.range();
        let mut conjuncts = Vec::new();
        if least > 0 {
            conjuncts.push(self.bind(var, least, &body)?);
        }
        if let Some(count) = too_many {
            conjuncts.push(signed(&self.bind(var, count, &body)?, false));
        }
        Ok(self.and(conjuncts))
    }

    /// At least `least` values of `var`, which is 1 or more, satisfy `body`.
    fn bind(&mut self, var: Var, least: u64, body: &Formula) -> Result<Formula, Exhausted> {
        let quantifier = match least {
            1 => Quantifier::Exists,
            _ => Quantifier::Counting(Comparison::AtLeast(least)),
        };
        let quantify = |body| Formula::quantified(quantifier, var.named(""), None, body);
        let mentions = |formula: &Formula| formula.free().contains(&var);
        if var.sort().is_set() {
            return Ok(if mentions(body) {
                quantify(body.clone())
            } else {
                self.budget.note(Rule::DropUnusedSet);
                body.clone()
            });
        }
        if let Some(swapped) = self.bind_below_set(var, least, body)? {
            return Ok(swapped);
        }
        let key = (var, least, body.clone());
        if let Some(bound) = self.bindings.get(&key) {
            return Ok(bound.clone());
        }
        self.account(body)?;
        let (inside, mut outside): (Vec<_>, _) =
            conjuncts(body).iter().cloned().partition(mentions);
        let inside = self.and(inside);
        let quantified = match conjuncts(&signed(&inside, false)) {
            cases @ [_, _, ..] if least == 1 => {
                self.budget.note(Rule::DistributeExists);
                let mut refuted = Vec::new();
                for case in cases {
                    refuted.push(signed(&self.bind(var, 1, &signed(case, false))?, false));
                }
                signed(&self.and(refuted), false)
            }
            _ if least == 1 => {
                let joined = outside
                    .extract_if(.., |conjunct| self.belongs_with(conjunct, &inside))
                    .collect_vec();
                if !joined.is_empty() {
                    self.budget.note(Rule::KeepTestInside);
                }
                quantify(self.and(joined.into_iter().chain([inside])))
            }
            _ => quantify(inside),
        };
        if !outside.is_empty() {
            self.budget.note(Rule::MoveConjunctOut);
        }
        outside.push(quantified);
        let bound = self.and(outside);
        self.bindings.insert(key, bound.clone());
        Ok(bound)
    }

    /// `∃x ∃Y (x in Y & φ)` as `∃Y ((∃x. x in Y) & φ)`, if x occurs only in tests without another element.
    fn bind_below_set(
        &mut self,
        var: Var,
        least: u64,
        body: &Formula,
    ) -> Result<Option<Formula>, Exhausted> {
        let is_test = |it: &Formula| {
            it.shape().rank == 0
                && it
                    .free()
                    .iter()
                    .all(|&other| other == var || other.sort().is_set())
        };
        let (own, outside): (Vec<_>, Vec<_>) = conjuncts(body)
            .iter()
            .partition(|it| it.free().contains(&var));
        let (mut tests, others): (Vec<_>, Vec<_>) = own.into_iter().partition(|it| is_test(it));
        let (1, [other]) = (least, &others[..]) else {
            return Ok(None);
        };
        let Node::Quantified(inner) = other.node() else {
            return Ok(None);
        };
        let set = inner.binder.var;
        let is_captured = tests
            .iter()
            .flat_map(|it| it.free())
            .any(|it| it.index() == set.index());
        let (more, rest): (Vec<_>, Vec<_>) = conjuncts(&inner.body)
            .iter()
            .partition(|it| it.free().contains(&var));
        if !set.sort().is_set() || is_captured || !more.iter().all(|it| is_test(it)) {
            return Ok(None);
        }
        self.budget.note(Rule::MoveElementIn);
        tests.extend(more);
        let some = self.bind(var, 1, &self.and(tests.into_iter().cloned()))?;
        let swapped = self.bind(set, 1, &self.and(rest.into_iter().cloned().chain([some])))?;
        Ok(Some(
            self.and(outside.into_iter().cloned().chain([swapped])),
        ))
    }

    /// Whether `conjunct` is a small test on a set, about elements that `inside` depends on anyway.
    /// Moving it out would save nothing, and would hide the clauses of `∀x∀y. E(x, y) → X(x) | X(y)`
    /// behind a gate for each x.
    fn belongs_with(&self, conjunct: &Formula, inside: &Formula) -> bool {
        let (sets, others): (Vec<Var>, Vec<Var>) =
            conjunct.free().iter().partition(|var| var.sort().is_set());
        conjunct.shape().depth <= self.tuning.small_test
            && !sets.is_empty()
            && !others.is_empty()
            && others.iter().all(|var| inside.free().contains(var))
    }

    fn and(&self, operands: impl IntoIterator<Item = Formula>) -> Formula {
        let mut flat = Vec::new();
        for operand in operands {
            match conjuncts(&operand) {
                short if short.len() <= self.tuning.flattened_conjuncts => {
                    flat.extend_from_slice(short)
                }
                _ => flat.push(operand),
            }
        }
        let flat = flat.into_iter().unique().sorted_by_key(|it| {
            if binds_sets(it) {
                usize::MAX
            } else {
                it.shape().depth
            }
        });
        flat.exactly_one().unwrap_or_else(Formula::and)
    }
}

fn binds_sets(formula: &Formula) -> bool {
    formula.shape().binds_sets || formula.shape().binds_edge_sets
}

/// Formulas whose conjunction is `formula`.
pub(crate) fn conjuncts(formula: &Formula) -> &[Formula] {
    match formula.node() {
        Node::And(operands) => operands,
        _ => std::slice::from_ref(formula),
    }
}

fn signed(formula: &Formula, positive: bool) -> Formula {
    match formula.node() {
        _ if positive => formula.clone(),
        Node::Not(body) => body.clone(),
        _ => !formula.clone(),
    }
}

/// `∃X ⊆ X. body` as a call, in which the outer X has another index.
fn with_bound_renamed(whole: &Formula, quantified: &Quantified, bound: Var) -> Formula {
    let is_unused = |&index: &u16| whole.free().iter().all(|var| var.index() != index.into());
    let index = (0..=u16::MAX).find(is_unused).unwrap_or(u16::MAX);
    let renamed = Var::new(index, bound.sort());
    let Quantified {
        quantifier,
        binder,
        body,
        ..
    } = quantified;
    let inner = Formula::quantified(
        *quantifier,
        binder.clone(),
        Some(renamed.into()),
        body.clone(),
    );
    let free = whole.free().iter();
    let parameters = free
        .clone()
        .map(|&var| if var == bound { renamed } else { var }.named(""));
    Formula::call(
        Definition::new(parameters, inner),
        free.map(|&var| var.into()).collect(),
    )
}
