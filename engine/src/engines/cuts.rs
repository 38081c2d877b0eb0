//! Rewrites a closure as a quantifier over sets.
//!
//! A *cut* between x and y is a set that has x, lacks y, and that no step leaves. `E*(x, y)` is false
//! just if there is one. The set does not depend on x and y, so its quantifier can go in front of theirs:
//!
//! ```text
//! ∃x ∃y. !E*(x, y)      becomes      ∃Y. no step leaves Y  &  (∃x. x in Y)  &  (∃y. y notin Y)
//! ```
//!
//! That is how one would say "disconnected" by hand, with one set quantifier and not one for each pair.
//! In general the quantifier of a negated closure moves outwards through conjunctions, calls, and each
//! `∃` over elements or edges whose variable is no fixed argument of the step.
//!
//! If there is a cut, then the elements that x reaches are one. So Y may be confined to x and the
//! elements at which a step can end. With the step `E(u, v) & v in X`, and under `∃x in X`, that gives
//! `Y subset X`, and leaves far fewer sets to try.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::logic::{
    Atom, Closure, Definition, Formula, Node, Quantified, Quantifier, Sort, Term, Var,
};
use crate::resources::{Budget, Exhausted, Meter, Reservation};

const BYTES_A_NODE: usize = 320;

/// Which closures are rewritten.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Closures {
    All,
    /// Those for which one set quantifier takes the place of a search from every element: it passes
    /// the quantifier of the start, and is left without a free element or edge. The step has no closure.
    FromEveryStart,
}

/// An equivalent query with the same parameters. It can be several times as deep.
pub(crate) fn with_cuts(
    query: &Definition,
    which: Closures,
    budget: &Budget,
) -> Result<Definition, Exhausted> {
    let mut rewriter = Rewriter {
        which,
        meter: budget.meter(),
        memory: budget.empty_reservation(),
        done: FxHashMap::default(),
        without_cut: FxHashSet::default(),
    };
    Ok(query.with_body(rewriter.formula(query.body())?))
}

/// Variables whose indexes a formula does not use.
#[derive(Clone, Copy)]
struct Fresh {
    set: Var,
    member: Var,
    other: Var,
}

impl Fresh {
    fn beside(formula: &Formula) -> Result<Self, Exhausted> {
        let used = formula.free().iter().map(|var| var.index() + 1);
        let first = used.fold(formula.shape().frame, usize::max);
        let last = u16::try_from(first + 2).map_err(|_| Exhausted::Memory)?;
        Ok(Self {
            set: Var::new(last - 2, Sort::Set),
            member: Var::new(last - 1, Sort::Element),
            other: Var::new(last, Sort::Element),
        })
    }

    fn has(self, element: impl Into<Term>) -> Formula {
        Formula::atom(Atom::Member(element.into(), self.set.into()))
    }
}

/// The formula "some set that no step leaves satisfies the conjuncts", while its quantifier moves.
struct Cut {
    fresh: Fresh,
    step: Definition,
    /// The values of the step's parameters after the first two.
    fixed: Vec<Term>,
    conjuncts: Vec<Formula>,
    /// The start of the closure, until its quantifier is passed.
    start: Option<Term>,
    /// Formulas in `fresh.member`. All hold of the start, if the set must have it.
    tests_of_start: Vec<Formula>,
}

struct Rewriter<'a> {
    which: Closures,
    meter: Meter<'a>,
    memory: Reservation<'a>,
    done: FxHashMap<Formula, Formula>,
    /// The arguments for which [`cut`](Self::cut) has found none.
    without_cut: FxHashSet<(Formula, bool)>,
}

impl Rewriter<'_> {
    fn formula(&mut self, formula: &Formula) -> Result<Formula, Exhausted> {
        if !formula.shape().has_closure {
            return Ok(formula.clone());
        } else if let Some(known) = self.done.get(formula) {
            return Ok(known.clone());
        }
        self.account(1 + formula.node().operands().len())?;
        let rewritten = match self.with_cut_in_front(formula)? {
            Some(rewritten) => rewritten,
            None => formula.with_children(|child| self.formula(child))?,
        };
        self.done.insert(formula.clone(), rewritten.clone());
        Ok(rewritten)
    }

    fn account(&mut self, nodes: usize) -> Result<(), Exhausted> {
        self.meter.spend(64 * nodes)?;
        self.memory.grow(BYTES_A_NODE * nodes)
    }

    /// `formula` as the quantifier of a cut or its negation, if such a quantifier moves just so far.
    #[inline(never)]
    fn with_cut_in_front(&mut self, formula: &Formula) -> Result<Option<Formula>, Exhausted> {
        let sign = match formula.node() {
            Node::Closure(_) => false,
            Node::Quantified(quantified) => quantified.quantifier == Quantifier::Exists,
            Node::Truth(_)
            | Node::Atom(_)
            | Node::Not(_)
            | Node::And(_)
            | Node::Or(_)
            | Node::Iff(..)
            | Node::Call(..)
            | Node::Sizes(_) => return Ok(None),
        };
        let takes_all = self.which == Closures::All;
        if !takes_all && formula.free().iter().any(|var| !var.sort().is_set()) {
            return Ok(None);
        }
        let cut = self.cut(formula, sign, Fresh::beside(formula)?)?;
        let cut = cut.filter(|cut| takes_all || cut.start.is_none());
        Ok(cut.map(|cut| cut.formula().signed(sign)))
    }

    /// A cut that says that `formula` has the value `sign`.
    fn cut(
        &mut self,
        formula: &Formula,
        sign: bool,
        fresh: Fresh,
    ) -> Result<Option<Box<Cut>>, Exhausted> {
        if !formula.shape().has_closure || self.without_cut.contains(&(formula.clone(), sign)) {
            return Ok(None);
        }
        let cut = match formula.node() {
            Node::Closure(closure) if !sign => self.of_closure(closure, fresh)?,
            Node::Not(body) => self.cut(body, !sign, fresh)?,
            Node::And(operands) | Node::Or(operands) if formula.is_conjunction(sign) => {
                self.of_conjunction(operands, sign, fresh)?
            }
            Node::Quantified(quantified) if can_be_passed(quantified, sign) => {
                let cut = self.cut(&quantified.body, sign, fresh)?;
                let var = Some(quantified.binder.var);
                cut.filter(|cut| cut.fixed.iter().all(|term| term.var() != var))
                    .map(|cut| cut.past_quantifier(quantified))
            }
            Node::Call(callee, arguments) => {
                let cut = self.cut(callee.body(), sign, Fresh::beside(callee.body())?)?;
                cut.map(|cut| cut.past_call(callee, arguments, fresh))
            }
            Node::Truth(_)
            | Node::Atom(_)
            | Node::And(_)
            | Node::Or(_)
            | Node::Iff(..)
            | Node::Quantified(_)
            | Node::Closure(_)
            | Node::Sizes(_) => None,
        };
        match &cut {
            Some(cut) => self.account(cut.conjuncts.len() + cut.tests_of_start.len())?,
            None => {
                self.account(1)?;
                self.without_cut.insert((formula.clone(), sign));
            }
        }
        Ok(cut)
    }

    #[inline(never)]
    fn of_closure(
        &mut self,
        closure: &Closure,
        fresh: Fresh,
    ) -> Result<Option<Box<Cut>>, Exhausted> {
        if self.which != Closures::All && closure.step.body().shape().has_closure {
            return Ok(None);
        }
        let step = closure.step.with_body(self.formula(closure.step.body())?);
        self.account(16 + step.parameters().len())?;
        Ok(Some(Cut::new(closure, step, fresh)))
    }

    #[inline(never)]
    fn of_conjunction(
        &mut self,
        operands: &[Formula],
        sign: bool,
        fresh: Fresh,
    ) -> Result<Option<Box<Cut>>, Exhausted> {
        for (at, operand) in operands.iter().enumerate() {
            self.meter.tick()?;
            if let Some(mut cut) = self.cut(operand, sign, fresh)? {
                for other in operands[..at].iter().chain(&operands[at + 1..]) {
                    cut.conjuncts.extend(self.formula(other)?.conjuncts(sign));
                }
                return Ok(Some(cut));
            }
        }
        Ok(None)
    }
}

impl Cut {
    /// The negation of `closure`, with `step` for its own.
    #[inline(never)]
    fn new(closure: &Closure, step: Definition, fresh: Fresh) -> Box<Self> {
        let [start, end] = [0, 1].map(|at| closure.arguments[at].clone());
        let mut cut = Box::new(Self {
            fresh,
            step,
            fixed: closure.arguments[2..].to_vec(),
            conjuncts: vec![!fresh.has(end)],
            start: Some(start.clone()),
            tests_of_start: Vec::new(),
        });
        if closure.reflexive {
            cut.conjuncts.push(fresh.has(start.clone()));
            let is_start = Atom::Equal(fresh.member.into(), start);
            cut.tests_of_start.push(Formula::atom(is_start));
        } else {
            let is_next = cut.step_between(start, fresh.member);
            let has_next = forall(fresh.member, is_next.implies(fresh.has(fresh.member)));
            cut.conjuncts.push(has_next);
            cut.tests_of_start.push(Formula::truth(false));
        }
        cut
    }

    fn step_between(&self, from: Term, to: Var) -> Formula {
        let arguments = [from, to.into()].into_iter().chain(self.fixed.clone());
        Formula::call(self.step.clone(), arguments.collect())
    }

    /// The cut for `∃` of this one. Conjuncts without the variable stay outside the `∃`.
    #[inline(never)]
    fn past_quantifier(mut self: Box<Self>, quantified: &Quantified) -> Box<Self> {
        let (var, fresh) = (quantified.binder.var, self.fresh);
        let mentions = |formula: &mut Formula| formula.free().contains(&var);
        let within = quantified.within.iter();
        let within = within.map(|set| Formula::atom(Atom::inclusion(var, set.clone())));
        let inside = within
            .chain(self.conjuncts.extract_if(.., mentions))
            .collect_vec();
        self.tests_of_start.retain_mut(|test| !mentions(test));
        if self.start.take_if(|it| it.var() == Some(var)).is_some() {
            let is_test = |it: &&Formula| it.shape().rank == 0 && !it.free().contains(&fresh.set);
            let image = |other| Term::from(if other == var { fresh.member } else { other });
            let tests = inside.iter().filter(is_test);
            self.tests_of_start
                .extend(tests.map(|test| test.substituted(image)));
        }
        let (binder, body) = (quantified.binder.clone(), Formula::and(inside));
        self.conjuncts
            .push(Formula::quantified(Quantifier::Exists, binder, None, body));
        self
    }

    /// This cut, which is for the body of `callee`, in the variables of a caller.
    #[inline(never)]
    fn past_call(
        mut self: Box<Self>,
        callee: &Definition,
        arguments: &[Term],
        fresh: Fresh,
    ) -> Box<Self> {
        let mut images = images(callee, arguments.iter().cloned());
        // A parameter that the body does not use may have the index of a fresh variable.
        images.insert(self.fresh.set, fresh.set.into());
        images.insert(self.fresh.member, fresh.member.into());
        for formula in self.conjuncts.iter_mut().chain(&mut self.tests_of_start) {
            *formula = formula.substituted(|var| images[&var].clone());
        }
        for term in self.fixed.iter_mut().chain(&mut self.start) {
            *term = term.var().map_or(&*term, |var| &images[&var]).clone();
        }
        self.fresh = fresh;
        self
    }

    /// Formulas in `fresh.member` that hold of the end of every step.
    fn tests_of_ends(&self) -> Vec<Formula> {
        let ends = [self.fresh.other, self.fresh.member].map(Term::from);
        let images = images(&self.step, ends.into_iter().chain(self.fixed.clone()));
        let from = self.step.parameters()[0].var;
        (self.step.body().conjuncts(true))
            .iter()
            .filter(|test| test.shape().rank == 0 && !test.free().contains(&from))
            .map(|test| test.substituted(|var| images[&var].clone()))
            .collect()
    }

    fn formula(&self) -> Formula {
        let fresh @ Fresh { set, member, other } = self.fresh;
        let leads = Formula::and([fresh.has(other), self.step_between(other.into(), member)]);
        let is_closed = forall(other, forall(member, leads.implies(fresh.has(member))));
        let tests = [self.tests_of_ends(), self.tests_of_start.clone()];
        let is_confined = tests.iter().all(|it| !it.is_empty()).then(|| {
            let is_allowed = Formula::or(tests.map(Formula::and).into_iter().dedup());
            forall(member, fresh.has(member).implies(is_allowed))
        });
        let all = is_confined.into_iter().chain(self.conjuncts.clone());
        let body = Formula::and(all.chain([is_closed]));
        Formula::quantified(Quantifier::Exists, set.named(""), None, body)
    }
}

/// Whether `quantified` with the value `sign` is an `∃` over elements or edges, whose range can be
/// written inside it.
fn can_be_passed(quantified: &Quantified, sign: bool) -> bool {
    let var = quantified.binder.var;
    let existential = match sign {
        true => Quantifier::Exists,
        false => Quantifier::Forall,
    };
    let range = quantified.within.as_ref().and_then(Term::var);
    quantified.quantifier == existential
        && !var.sort().is_set()
        && range.is_none_or(|set| set.index() != var.index())
}

/// The argument for each parameter.
fn images(callee: &Definition, arguments: impl Iterator<Item = Term>) -> FxHashMap<Var, Term> {
    let parameters = callee.parameters().iter().map(|binder| binder.var);
    parameters.zip(arguments).collect()
}

fn forall(var: Var, body: Formula) -> Formula {
    Formula::quantified(Quantifier::Forall, var.named(""), None, body)
}
