//! Removes the set quantifiers that only describe a least or a greatest fixed point.
//!
//! "x does not reach y" is written `∃X. x in X & y notin X & ∀u ∀v. u in X & E(u, v) → v in X`. Two of its
//! conjuncts are *rules*: they put elements into X, and more members never excuse that. The third is a *goal*:
//! it only gets harder as X grows. So if any X will do, the least one that obeys the rules will, and the
//! quantifier can go. For a greatest fixed point, such as the 2-core, the same is done with the complement of X.
//!
//! | the rules | the least set |
//! |---|---|
//! | each ask for at most one member | a closure, here `E*(x, y)`, whose work is shared between the values of x |
//! | have no free variable | a new unary relation, which is worked out once |
//!
//! A conjunct `∃z. z in X & …` is neither, but becomes a rule when its `∃` is moved in front of that of X.
//! [`body`] brings a formula into a form in which all that shows, and [`least`] builds the set.
//!
//! `∃x. P(x) & E*(x, y)` is such a set too, and gets the same one search from all its starts. A closure that
//! depends on a variable only by [`avoiding`] it gets one search for all values.

mod avoiding;
mod body;
mod least;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use self::body::{Body, Variables};
use crate::logic::{
    Atom, Definition, Formula, Node, OrderUse, Quantified, Quantifier, Sort, Term, Var,
};
use crate::resources::rules::rules;
use crate::resources::{Budget, Exhausted, Meter, Reservation};
use crate::structure::Structure;
use crate::value::Symbol;

const BYTES_A_NODE: usize = 320;

rules! {
    /// The ways in which a set quantifier is removed.
    pub(crate) enum Rule {
        /// The complement of the set is a least fixed point.
        Complement,
        /// An `∃` moves in front of the set quantifier.
        MoveWitnessOut,
        /// The set quantifier is distributed over a disjunction.
        SplitCases,
        /// The set is what a closure reaches from a term.
        ReachFromTerm,
        /// The set is what a closure reaches from elements that depend on other variables.
        ReachFromSome,
        /// The set is what a closure reaches from one of its starts, with steps to all others.
        ReachFromOne,
        /// The set is a new relation.
        Tabulate,
        /// A closure from a quantified start is such a set.
        JoinStarts,
        /// A closure that avoids an element is read off one depth-first search.
        AvoidByOneSearch,
    }
}

/// What a new symbol stands for. It may speak of the symbols before it.
#[derive(Clone, PartialEq)]
pub(crate) enum Meaning {
    /// A unary relation: the least set that satisfies this.
    Least(Definition),
    /// A constant: an element that satisfies this, or any if there is none.
    Example(Definition),
    /// A binary relation: the edges from parent to child in a depth-first search of this symmetric relation. With
    /// `true`, only those to a child whose subtree nothing else joins to the rest.
    Children(Symbol, bool),
}

impl Meaning {
    fn definition(&self) -> Option<&Definition> {
        match self {
            Self::Least(definition) | Self::Example(definition) => Some(definition),
            Self::Children(..) => None,
        }
    }
}

/// A query that has the same solutions as another, on a structure with more symbols.
pub(crate) struct Rewritten {
    pub(crate) query: Definition,
    pub(crate) symbols: Vec<(Symbol, Meaning)>,
}

impl Rewritten {
    /// Whether the rule of [`avoiding`] was used. That makes a test fast, but a count of both ends slow.
    pub(crate) fn avoids(&self) -> bool {
        self.symbols
            .iter()
            .any(|it| matches!(it.1, Meaning::Children(..)))
    }

    /// That of its deepest formula.
    pub(crate) fn depth(&self) -> usize {
        let own = self
            .symbols
            .iter()
            .filter_map(|it| it.1.definition())
            .map(Definition::depth);
        own.fold(self.query.depth(), usize::max)
    }
}

/// `None` if nothing changes. `avoids` allows the rule of [`avoiding`]. Without a `structure`, the result has no new
/// symbols, and holds on every structure that has an element.
pub(crate) fn without_fixed_points(
    query: &Definition,
    structure: Option<&Structure>,
    avoids: bool,
    budget: &Budget,
) -> Result<Option<Rewritten>, Exhausted> {
    let mut rewriter = Rewriter {
        structure,
        avoids,
        budget,
        meter: budget.meter(),
        memory: budget.empty_reservation(),
        symbols: Vec::new(),
        done: FxHashMap::default(),
        has_changed: false,
    };
    // The empty structure has no value for a constant.
    if structure.is_some_and(|it| it.size() == 0) {
        return Ok(None);
    }
    let query = query.with_body(rewriter.formula(query.body(), &[])?);
    let symbols = rewriter.symbols;
    Ok(rewriter.has_changed.then_some(Rewritten { query, symbols }))
}

/// Variables with the terms that they stand for. A later entry hides an earlier one.
type Scope = Vec<(Var, Term)>;

struct Rewriter<'a> {
    structure: Option<&'a Structure>,
    avoids: bool,
    budget: &'a Budget,
    meter: Meter<'a>,
    memory: Reservation<'a>,
    symbols: Vec<(Symbol, Meaning)>,
    done: FxHashMap<(Formula, Scope), Formula>,
    has_changed: bool,
}

impl Rewriter<'_> {
    /// `known` has variables whose values are terms without a variable, as in the call `closed(Red)`.
    fn formula(&mut self, formula: &Formula, known: &[(Var, Term)]) -> Result<Formula, Exhausted> {
        if !formula.shape().binds_sets && !formula.shape().has_closure {
            return Ok(formula.clone());
        }
        // Calls that pass different terms on could make exponentially many copies.
        let is_kept =
            |it: &&(Var, Term)| self.done.len() < 10_000 && formula.free().contains(&it.0);
        let key = (
            formula.clone(),
            known.iter().filter(is_kept).cloned().collect_vec(),
        );
        if let Some(done) = self.done.get(&key) {
            return Ok(done.clone());
        }
        self.meter
            .spend(64 * (1 + formula.node().operands().len()))?;
        self.memory.grow(BYTES_A_NODE)?;
        let inner = known_inside(formula, &key.1);
        let plain = formula.with_children(|child| self.formula(child, &inner))?;
        let rewritten = self.replacement(&plain, &key.1)?.unwrap_or(plain);
        self.done.insert(key, rewritten.clone());
        Ok(rewritten)
    }

    #[inline(never)]
    fn replacement(
        &mut self,
        formula: &Formula,
        known: &Scope,
    ) -> Result<Option<Formula>, Exhausted> {
        let quantified = match formula.node() {
            Node::Quantified(quantified) => quantified,
            Node::Closure(closure) => {
                let found = self.avoiding(closure, &mut Variables::beside(formula));
                self.has_changed |= found.is_some();
                return Ok(found);
            }
            _ => return Ok(None),
        };
        let is_open_set = |var: &Var| var.sort().is_set() && known.iter().all(|it| it.0 != *var);
        let is_existential = match quantified.quantifier {
            _ if formula.free().iter().any(is_open_set) => return Ok(None),
            Quantifier::Exists => true,
            Quantifier::Forall => false,
            Quantifier::Counting(_) => return Ok(None),
        };
        let variables = &mut Variables::beside(formula);
        let found = match quantified.binder.var.sort() {
            Sort::Set => self.set_quantifier(quantified, is_existential, known, variables),
            Sort::Element => self.quantified_start(quantified, is_existential, variables),
            Sort::Edge | Sort::EdgeSet => None,
        };
        self.meter.spend(256 * variables.steps())?;
        if found.is_some() {
            self.memory.grow(BYTES_A_NODE * variables.steps())?;
            self.has_changed = true;
        }
        Ok(found.map(|it| if is_existential { it } else { !it }))
    }

    /// A formula which says that some set gives the body the value `sign`.
    fn set_quantifier(
        &mut self,
        quantified: &Quantified,
        sign: bool,
        known: &Scope,
        variables: &mut Variables,
    ) -> Option<Formula> {
        let body = Body::of(quantified, sign, known, variables)?;
        let options = [(body.complemented(), true), (body, false)];
        // Each `∃` that moves out is a further loop.
        for (body, is_complement) in options
            .into_iter()
            .sorted_by_key(|it| (it.0.witnesses(), it.1))
        {
            let symbols = self.symbols.len();
            if let Some(found) = self.without_set(vec![body], variables) {
                if is_complement {
                    self.budget.note(Rule::Complement);
                }
                return Some(found);
            }
            self.symbols.truncate(symbols);
        }
        None
    }

    /// For `∃x. start(x) & step*(x, y)`, or with the closure the other way round.
    fn quantified_start(
        &mut self,
        quantified: &Quantified,
        sign: bool,
        variables: &mut Variables,
    ) -> Option<Formula> {
        let var = quantified.binder.var;
        let within = quantified
            .within
            .iter()
            .map(|it| Formula::atom(Atom::inclusion(var, it.clone())));
        let conjuncts = within.chain(quantified.body.conjuncts(sign)).collect_vec();
        let (inside, outside): (Vec<_>, Vec<_>) = conjuncts
            .into_iter()
            .partition(|it| it.free().contains(&var));
        let (starts, links): (Vec<_>, Vec<_>) =
            inside.into_iter().partition(|it| it.free() == [var]);
        let [link] = &links[..] else {
            return None;
        };
        let Node::Closure(closure) = link.node() else {
            return None;
        };
        let side = (closure
            .arguments
            .iter()
            .positions(|it| it.var() == Some(var))
            .exactly_one())
        .ok()?;
        let end = closure.arguments.get(1_usize.checked_sub(side)?)?.clone();
        let ends = [
            variables.fresh(Sort::Element)?,
            variables.fresh(Sort::Element)?,
        ];
        let between = |from: Var, to: Var| {
            let ends = [[from, to], [to, from]][side].map(Term::from);
            let arguments = ends
                .into_iter()
                .chain(closure.arguments[2..].iter().cloned());
            Formula::call(closure.step.clone(), arguments.collect())
        };
        let mut start = Formula::and(starts);
        start = match closure.reflexive {
            true => start.substituted(|_| ends[1].into()),
            false => exists([var], Formula::and([start, between(var, ends[1])])),
        };
        (start.free().iter().all(|&it| it == ends[1]) && !closure.step.body().shape().has_closure)
            .then_some(())?;
        let reached = self.reached_from_one(start, between(ends[0], ends[1]), ends)?;
        self.budget.note(Rule::JoinStarts);
        let reached = reached.substituted(|it| {
            if it == ends[1] {
                end.clone()
            } else {
                it.into()
            }
        });
        Some(Formula::and(outside.into_iter().chain([reached])))
    }

    /// `None` if its value would depend on an order that another engine picks.
    fn symbol(&mut self, meaning: Meaning) -> Option<Symbol> {
        let uses_order = meaning
            .definition()
            .is_some_and(|it| it.body().shape().order != OrderUse::None);
        let structure = self.structure?;
        (structure.has_fixed_order() || !uses_order).then_some(())?;
        if let Some((name, _)) = self.symbols.iter().find(|it| it.1 == meaning) {
            return Some(name.clone());
        }
        let names =
            (0..).map(|primes| format!("fixed_point_{}{}", self.symbols.len(), "'".repeat(primes)));
        let is_free =
            |it: &String| structure.relation(it).is_none() && structure.constant(it).is_none();
        let name = Symbol::from(names.into_iter().find(is_free)?);
        self.symbols.push((name.clone(), meaning));
        Some(name)
    }
}

/// What is known of the variables of the children of `formula`.
fn known_inside(formula: &Formula, known: &Scope) -> Scope {
    match formula.node() {
        Node::Call(callee, arguments) => {
            let values = arguments.iter().map(|it| meaning(it, known));
            let pairs = callee.parameters().iter().map(|it| it.var).zip(values);
            pairs.filter(|it| it.1.var().is_none()).collect()
        }
        Node::Quantified(it) => known
            .iter()
            .filter(|own| own.0 != it.binder.var)
            .cloned()
            .collect(),
        Node::Closure(_) | Node::Sizes(_) => Scope::new(),
        Node::Truth(_)
        | Node::Atom(_)
        | Node::Not(_)
        | Node::And(_)
        | Node::Or(_)
        | Node::Iff(..) => known.clone(),
    }
}

fn meaning(term: &Term, scope: &[(Var, Term)]) -> Term {
    let entry = scope.iter().rfind(|it| term.var() == Some(it.0));
    entry.map_or(term, |it| &it.1).clone()
}

fn exists(vars: impl IntoIterator<Item = Var>, body: Formula) -> Formula {
    let bind = |body, var: Var| Formula::quantified(Quantifier::Exists, var.named(""), None, body);
    vars.into_iter().fold(body, bind)
}
