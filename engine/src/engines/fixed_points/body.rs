//! The body of a quantifier over a set X, with negations pushed inwards as far as X occurs.
//!
//! Calls that are given X are expanded, and each bound variable gets an index of its own, so that quantifiers can
//! be moved without a clash.

use itertools::Itertools;

use super::{Scope, exists, meaning};
use crate::logic::{Atom, Comparison, Formula, Node, Quantified, Quantifier, Sort, Term, Var};

/// The most nodes that are made for one quantifier. It also bounds the depth of the recursion.
const MOST_STEPS: usize = 1000;
const DEEPEST: usize = 24;

/// The most clauses of one disjunction.
const MOST_CLAUSES: usize = 16;

/// Hands out indexes that a formula does not use, and counts the work on it.
pub(super) struct Variables {
    next: usize,
    steps: usize,
}

impl Variables {
    pub(super) fn beside(formula: &Formula) -> Self {
        let used = formula.free().iter().map(|var| var.index() + 1);
        Self {
            next: used.fold(formula.shape().frame, usize::max),
            steps: 0,
        }
    }

    pub(super) fn fresh(&mut self, sort: Sort) -> Option<Var> {
        self.next += 1;
        Some(Var::new(u16::try_from(self.next - 1).ok()?, sort))
    }

    pub(super) fn steps(&self) -> usize {
        self.steps
    }

    /// `None` when the work is too much.
    pub(super) fn spend(&mut self, steps: usize) -> Option<()> {
        self.steps += steps;
        (self.steps <= MOST_STEPS).then_some(())
    }
}

#[derive(Clone)]
pub(super) enum Body {
    /// It does not speak of X.
    Outer(Formula),
    /// The element is in X, or is not.
    Member(Term, bool),
    All(Vec<Body>),
    Any(Vec<Body>),
    /// So many values, 1 or more, satisfy the body.
    AtLeast(u64, Var, Box<Body>),
    /// Fewer than so many values, 1 or more, do not satisfy the body.
    AllBut(u64, Var, Box<Body>),
}

/// For all values of `vars`, one of the `cases` holds. None of those is a plain `∀`, `&` or `|`.
#[derive(Clone, Default)]
pub(super) struct Clause {
    pub(super) vars: Vec<Var>,
    pub(super) cases: Vec<Body>,
}

impl Body {
    /// That X is in the range of `quantified` and gives its body the value `sign`. `None` if X is an argument of a
    /// closure, or occurs in a sum of sizes, a remainder or another set quantifier.
    pub(super) fn of(
        quantified: &Quantified,
        sign: bool,
        known: &Scope,
        variables: &mut Variables,
    ) -> Option<Self> {
        let set = variables.fresh(Sort::Set)?;
        let mut reader = Reader {
            set,
            variables,
            depth: 0,
        };
        let within = quantified
            .within
            .iter()
            .map(|it| reader.subset(&set.into(), &meaning(it, known), true));
        let mut all: Vec<Self> = within.collect::<Option<_>>()?;
        let scope = [&known[..], &[(quantified.binder.var, set.into())]].concat();
        all.push(reader.formula(&quantified.body, sign, &scope)?);
        Some(Self::All(all))
    }

    /// What it says of the complement of X.
    pub(super) fn complemented(&self) -> Self {
        let each = |all: &[Self]| all.iter().map(Self::complemented).collect();
        match self {
            Self::Outer(_) => self.clone(),
            Self::Member(term, is_in) => Self::Member(term.clone(), !is_in),
            Self::All(all) => Self::All(each(all)),
            Self::Any(all) => Self::Any(each(all)),
            Self::AtLeast(count, var, body) => {
                Self::AtLeast(*count, *var, body.complemented().into())
            }
            Self::AllBut(count, var, body) => {
                Self::AllBut(*count, *var, body.complemented().into())
            }
        }
    }

    /// Whether a further member can make it true.
    pub(super) fn can_rise(&self) -> bool {
        match self {
            Self::Outer(_) => false,
            Self::Member(_, is_in) => *is_in,
            Self::All(all) | Self::Any(all) => all.iter().any(Self::can_rise),
            Self::AtLeast(.., body) | Self::AllBut(.., body) => body.can_rise(),
        }
    }

    /// The number of `∃` outside any `∀` that ask for a member.
    pub(super) fn witnesses(&self) -> usize {
        match self {
            Self::All(all) | Self::Any(all) => all.iter().map(Self::witnesses).sum(),
            Self::AtLeast(.., body) if body.can_rise() => 1 + body.witnesses(),
            Self::Outer(_) | Self::Member(..) | Self::AtLeast(..) | Self::AllBut(..) => 0,
        }
    }

    /// Clauses whose conjunction it is.
    pub(super) fn clauses(&self, variables: &mut Variables) -> Option<Vec<Clause>> {
        let clauses = match self {
            Self::All(all) => all
                .iter()
                .map(|it| it.clauses(variables))
                .collect::<Option<Vec<_>>>()?
                .concat(),
            Self::Any(all) => all
                .iter()
                .try_fold(vec![Clause::default()], |clauses, case| {
                    let pairs = clauses.iter().cartesian_product(case.clauses(variables)?);
                    let both = pairs.map(|(a, b)| Clause {
                        vars: [&a.vars[..], &b.vars].concat(),
                        cases: [&a.cases[..], &b.cases].concat(),
                    });
                    Some(both.collect_vec()).filter(|it| it.len() <= MOST_CLAUSES)
                })?,
            Self::AllBut(1, var, body) => {
                let mut clauses = body.clauses(variables)?;
                clauses.iter_mut().for_each(|it| it.vars.push(*var));
                clauses
            }
            Self::Outer(_) | Self::Member(..) | Self::AtLeast(..) | Self::AllBut(..) => {
                vec![Clause {
                    vars: Vec::new(),
                    cases: vec![self.clone()],
                }]
            }
        };
        variables.spend(clauses.len())?;
        Some(clauses)
    }

    /// The formula in which `has` says what is in X.
    pub(super) fn formula(&self, has: &impl Fn(&Term) -> Formula) -> Formula {
        let at_least = |count, var: Var, body| match count {
            1 => exists([var], body),
            _ => Formula::quantified(
                Quantifier::Counting(Comparison::AtLeast(count)),
                var.named(""),
                None,
                body,
            ),
        };
        match self {
            Self::Outer(formula) => formula.clone(),
            Self::Member(term, is_in) => has(term).signed(*is_in),
            Self::All(all) => Formula::and(all.iter().map(|it| it.formula(has))),
            Self::Any(all) => Formula::or(all.iter().map(|it| it.formula(has))),
            Self::AtLeast(count, var, body) => at_least(*count, *var, body.formula(has)),
            Self::AllBut(count, var, body) => !at_least(*count, *var, !body.formula(has)),
        }
    }
}

impl Clause {
    pub(super) fn formula(&self, has: &impl Fn(&Term) -> Formula) -> Formula {
        let failures = self.cases.iter().map(|it| !it.formula(has));
        !exists(self.vars.iter().copied(), Formula::and(failures))
    }
}

struct Reader<'v> {
    set: Var,
    variables: &'v mut Variables,
    depth: usize,
}

impl Reader<'_> {
    /// That `formula` has the value `sign`.
    fn formula(&mut self, formula: &Formula, sign: bool, scope: &Scope) -> Option<Body> {
        self.variables.spend(1 + formula.free().len() / 8)?;
        let image = |var: Var| meaning(&var.into(), scope);
        if formula
            .free()
            .iter()
            .all(|&var| image(var).var() != Some(self.set))
        {
            return Some(Body::Outer(formula.substituted(image).signed(sign)));
        }
        self.depth += 1;
        (self.depth <= DEEPEST).then_some(())?;
        let body = match formula.node() {
            Node::Not(body) => self.formula(body, !sign, scope)?,
            Node::And(operands) | Node::Or(operands) => {
                let all = operands.iter().map(|it| self.formula(it, sign, scope));
                junction(
                    all.collect::<Option<_>>()?,
                    sign == matches!(formula.node(), Node::And(_)),
                )
            }
            Node::Iff(left, right) => {
                let mut half = |side: bool| {
                    let cases = [
                        self.formula(left, side, scope)?,
                        self.formula(right, side != sign, scope)?,
                    ];
                    Some(Body::Any(cases.into()))
                };
                Body::All(vec![half(true)?, half(false)?])
            }
            Node::Call(callee, arguments) => {
                let values = arguments.iter().map(|it| meaning(it, scope));
                self.formula(
                    callee.body(),
                    sign,
                    &callee
                        .parameters()
                        .iter()
                        .map(|it| it.var)
                        .zip(values)
                        .collect(),
                )?
            }
            Node::Quantified(quantified) => self.quantified(quantified, sign, scope)?,
            Node::Atom(atom) => self.atom(atom, sign, scope)?,
            Node::Truth(_) | Node::Closure(_) | Node::Sizes(_) => return None,
        };
        self.depth -= 1;
        Some(body)
    }

    fn quantified(&mut self, quantified: &Quantified, sign: bool, scope: &Scope) -> Option<Body> {
        let (own, (comparison, sought)) = (quantified.binder.var, quantified.quantifier.as_count());
        (!own.sort().is_set()).then_some(())?;
        self.counted(comparison, own.sort(), sign, |this, var, sign| {
            let within = quantified
                .within
                .iter()
                .map(|it| this.member(var, &meaning(it, scope), sign));
            let mut all = within.collect_vec();
            let scope = [&scope[..], &[(own, var.into())]].concat();
            all.push(this.formula(&quantified.body, sign == sought, &scope)?);
            Some(junction(all, sign))
        })
    }

    /// That the number of values of a variable that pass a `test` passes `comparison`, or not. The test is
    /// asked for with a sign.
    fn counted(
        &mut self,
        comparison: Comparison,
        sort: Sort,
        sign: bool,
        mut test: impl FnMut(&mut Self, Var, bool) -> Option<Body>,
    ) -> Option<Body> {
        let (least, too_many) = comparison.range();
        let bounds = (least > 0)
            .then_some((least, sign))
            .into_iter()
            .chain(too_many.map(|it| (it, !sign)));
        let all = bounds.map(|(count, is_reached)| {
            let var = self.variables.fresh(sort)?;
            let body = test(self, var, is_reached)?.into();
            Some(if is_reached {
                Body::AtLeast(count, var, body)
            } else {
                Body::AllBut(count, var, body)
            })
        });
        Some(junction(all.collect::<Option<_>>()?, sign))
    }

    fn member(&self, member: impl Into<Term>, set: &Term, sign: bool) -> Body {
        match set.var() == Some(self.set) {
            true => Body::Member(member.into(), sign),
            false => {
                Body::Outer(Formula::atom(Atom::Member(member.into(), set.clone())).signed(sign))
            }
        }
    }

    fn subset(&mut self, part: &Term, whole: &Term, sign: bool) -> Option<Body> {
        self.counted(
            Comparison::AtMost(0),
            Sort::Element,
            sign,
            |this, var, sign| {
                Some(junction(
                    vec![this.member(var, part, sign), this.member(var, whole, !sign)],
                    sign,
                ))
            },
        )
    }

    fn atom(&mut self, atom: &Atom, sign: bool, scope: &Scope) -> Option<Body> {
        let terms = atom
            .terms()
            .into_iter()
            .map(|it| meaning(it, scope))
            .collect_vec();
        match atom {
            Atom::Member(..) => Some(self.member(terms[0].clone(), &terms[1], sign)),
            Atom::Subset(..) => self.subset(&terms[0], &terms[1], sign),
            Atom::Equal(..) => {
                let both = [
                    self.subset(&terms[0], &terms[1], sign)?,
                    self.subset(&terms[1], &terms[0], sign)?,
                ];
                Some(junction(both.into(), sign))
            }
            Atom::Cardinality(_, comparison) => {
                self.counted(*comparison, Sort::Element, sign, |this, var, sign| {
                    Some(this.member(var, &terms[0], sign))
                })
            }
            Atom::Relation(..)
            | Atom::Less(..)
            | Atom::Successor(..)
            | Atom::Incident(..)
            | Atom::Linked(..)
            | Atom::Residue { .. } => None,
        }
    }
}

fn junction(all: Vec<Body>, is_and: bool) -> Body {
    match <[Body; 1]>::try_from(all) {
        Ok([only]) => only,
        Err(all) if is_and => Body::All(all),
        Err(all) => Body::Any(all),
    }
}
