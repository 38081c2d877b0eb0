//! Lowers set terms, by saying what their members are.
//!
//! `x in A ∩ {y | E(u, y)}` becomes `x in A & E(u, x)`, and `S ⊆ T` becomes `forall z. z in S -> z in T`.
//! So a set term needs no set variable, and adds nothing to the logic.
//!
//! The rank stays that of the text: the z above does not count, and the y does.

use ordo_engine::{Atom, Formula, Quantifier, Sort, Term};
use ordo_syntax::internal as syntax;
use ordo_syntax::internal::{Operator, Span, SymbolId, TermKind};

use super::scope::{Binding, Defined, Plain, Scope, sort};
use super::{Fault, Lowering, Result, joined};

/// A set. For [`Lowering::equal`], it may also be an element or an edge.
pub(super) struct Set<'t> {
    pub(super) span: Span,
    sort: Sort,
    pub(super) form: Form<'t>,
}

pub(super) enum Form<'t> {
    Plain(Term),
    Defined(Defined),
    /// It means something only in the scope in which it is written.
    Written(&'t syntax::Term),
}

impl Set<'_> {
    pub(super) fn plain(Plain { term, sort }: Plain, span: Span) -> Self {
        let form = Form::Plain(term);
        Self { span, sort, form }
    }

    pub(super) fn member_sort(&self) -> Sort {
        match self.sort {
            Sort::Element | Sort::Set => Sort::Element,
            Sort::Edge | Sort::EdgeSet => Sort::Edge,
        }
    }

    /// Its members, if it lists them and is no term of the core logic.
    fn listed(&self) -> Option<&[syntax::Term]> {
        match &self.form {
            Form::Written(syntax::Term {
                kind: TermKind::Set(members),
                ..
            }) => Some(members),
            _ => None,
        }
    }
}

impl Lowering<'_> {
    pub(super) fn set<'t>(&mut self, term: &'t syntax::Term, scope: &Scope) -> Result<Set<'t>> {
        let form = match (self.plain(term, scope)?, term.depth()) {
            (Some(plain), _) => Form::Plain(plain.term),
            (None, None) => Form::Written(term),
            (None, Some(depth)) => match &scope.bindings[depth] {
                Binding::Defined(defined) => Form::Defined(defined.clone()),
                _ => return Err(Fault::Broken),
            },
        };
        let (span, sort) = (term.span, sort(term.sort)?);
        Ok(Set { span, sort, form })
    }

    /// That a new variable of the core logic, the last of `scope` from now on, is in the set.
    pub(crate) fn membership(&mut self, term: &syntax::Term, scope: &mut Scope) -> Result<Formula> {
        let set = self.set(term, scope)?;
        let member = scope.fresh(MEMBER, set.member_sort(), term.span)?;
        self.member(&member, &set, scope)
    }

    pub(super) fn member(
        &mut self,
        member: &Plain,
        set: &Set,
        scope: &mut Scope,
    ) -> Result<Formula> {
        let own = self.mention(member).term;
        let term = match &set.form {
            Form::Plain(set) => return Ok(Formula::atom(Atom::Member(own, set.clone()))),
            Form::Defined(defined) => {
                let others = defined.arguments.iter().map(|it| self.mention(it).term);
                let arguments = [own].into_iter().chain(others).collect();
                return Ok(Formula::call(defined.definition.clone(), arguments));
            }
            Form::Written(term) => term,
        };
        self.spend(1, set.span)?;
        match &term.kind {
            TermKind::All => Ok(Formula::truth(true)),
            TermKind::Set(listed) => {
                self.any_listed(listed, scope, |other| Atom::Equal(own.clone(), other))
            }
            TermKind::Comprehension(it) => {
                let within = it
                    .bound
                    .as_ref()
                    .map(|it| self.deeper(it.span(), |this| this.is_within(member, it, scope)));
                let mut operands: Vec<_> = within.transpose()?.into_iter().collect();
                scope.bindings.push(Binding::Plain(member.clone()));
                operands.push(self.formula(&it.body, scope)?.with_rank_offset(1));
                scope.bindings.pop();
                Ok(joined(true, operands))
            }
            _ => self.combined(term, scope, &|this, part, scope| {
                this.member(member, part, scope)
            }),
        }
    }

    /// That an edge of the set leads from the first of `ends` to the second.
    pub(super) fn linked(
        &mut self,
        ends: &[Term; 2],
        set: &Set,
        scope: &mut Scope,
    ) -> Result<Formula> {
        let [from, to] = ends.clone();
        let leads = |edge| Atom::Linked(from.clone(), to.clone(), edge);
        match &set.form {
            Form::Plain(set) => return Ok(Formula::atom(Atom::Linked(from, to, set.clone()))),
            Form::Written(term) => match &term.kind {
                TermKind::All => return Ok(self.relation(SymbolId::E, ends.to_vec())),
                TermKind::Set(listed) => return self.any_listed(listed, scope, leads),
                TermKind::Operation(..) => {
                    return self.combined(term, scope, &|this, part, scope| {
                        this.linked(ends, part, scope)
                    });
                }
                _ => {}
            },
            Form::Defined(_) => {}
        }
        self.unwritten(Quantifier::Exists, set, None, scope, |this, edge, scope| {
            let leads = Formula::atom(leads(edge.term.clone()));
            Ok(Formula::and([leads, this.member(edge, set, scope)?]))
        })
    }

    fn any_listed(
        &mut self,
        listed: &[syntax::Term],
        scope: &Scope,
        atom: impl Fn(Term) -> Atom,
    ) -> Result<Formula> {
        let mut operands = Vec::with_capacity(listed.len());
        for term in listed {
            self.spend(1, term.span)?;
            operands.push(Formula::atom(atom(self.single(term, scope)?.term)));
        }
        Ok(joined(false, operands))
    }

    /// That something is in `A ∪ B \ C`, given what it means to be in each `part`.
    fn combined(
        &mut self,
        term: &syntax::Term,
        scope: &mut Scope,
        is_in: &dyn Fn(&mut Self, &Set, &mut Scope) -> Result<Formula>,
    ) -> Result<Formula> {
        let TermKind::Operation(first, rest) = &term.kind else {
            return Err(Fault::Broken);
        };
        let mut operand = |part: &syntax::Term| {
            self.spend(1, part.span)?;
            let set = self.set(part, scope)?;
            self.deeper(part.span, |this| is_in(this, &set, scope))
        };
        let (mut is_and, mut operands) = (true, vec![operand(first)?]);
        for (operator, part) in rest {
            let narrows = *operator != Operator::Union;
            if narrows != is_and {
                (is_and, operands) = (narrows, vec![joined(is_and, operands)]);
            }
            let is_in = operand(part)?;
            operands.push(match operator {
                Operator::Difference => !is_in,
                _ => is_in,
            });
        }
        Ok(joined(is_and, operands))
    }

    pub(super) fn subset(&mut self, left: &Set, right: &Set, scope: &mut Scope) -> Result<Formula> {
        if let Some(listed) = left.listed() {
            let mut operands = Vec::with_capacity(listed.len());
            for term in listed {
                let member = self.single(term, scope)?;
                operands.push(self.member(&member, right, scope)?);
            }
            return Ok(joined(true, operands));
        }
        let within = match (&left.form, &right.form) {
            (Form::Plain(a), Form::Plain(b)) => {
                return Ok(Formula::atom(Atom::Subset(a.clone(), b.clone())));
            }
            (Form::Plain(set), _) => Some(set.clone()),
            _ => None,
        };
        let is_bounded = within.is_some();
        self.unwritten(Quantifier::Forall, left, within, scope, |this, z, scope| {
            let conclusion = this.member(z, right, scope)?;
            Ok(match is_bounded {
                true => conclusion,
                false => this.member(z, left, scope)?.implies(conclusion),
            })
        })
    }

    pub(super) fn proper_subset(
        &mut self,
        left: &Set,
        right: &Set,
        scope: &mut Scope,
    ) -> Result<Formula> {
        let is_subset = self.subset(left, right, scope)?;
        Ok(Formula::and([is_subset, !self.subset(right, left, scope)?]))
    }

    pub(super) fn equal(&mut self, left: &Set, right: &Set, scope: &mut Scope) -> Result<Formula> {
        if let (Form::Plain(a), Form::Plain(b)) = (&left.form, &right.form) {
            return Ok(Formula::atom(Atom::Equal(a.clone(), b.clone())));
        } else if left.listed().or(right.listed()).is_some() {
            let is_subset = self.subset(left, right, scope)?;
            return Ok(Formula::and([is_subset, self.subset(right, left, scope)?]));
        }
        self.unwritten(Quantifier::Forall, left, None, scope, |this, z, scope| {
            let sides = [left, right].into_iter().filter(|side| !is_empty(side));
            let sides = sides.map(|side| this.member(z, side, scope));
            let mut sides = sides.collect::<Result<Vec<_>>>()?.into_iter();
            let first = sides.next().ok_or(Fault::Broken)?;
            Ok(match sides.next() {
                Some(second) => first.iff(second),
                None => !first,
            })
        })
    }

    /// A quantifier that the user has not written, over what may be a member of `set`.
    pub(super) fn unwritten(
        &mut self,
        quantifier: Quantifier,
        set: &Set,
        within: Option<Term>,
        scope: &mut Scope,
        body: impl FnOnce(&mut Self, &Plain, &mut Scope) -> Result<Formula>,
    ) -> Result<Formula> {
        let mark = scope.mark();
        self.spend(1, set.span)?;
        let member = scope.fresh(MEMBER, set.member_sort(), set.span)?;
        let body = body(self, &member, scope)?;
        let binder = scope.binders_since(mark).swap_remove(0);
        scope.restore(mark);
        let quantified = Formula::quantified(quantifier, binder, within, body);
        // Under a conjunction, its variable is no part of a witness.
        Ok(Formula::and([quantified]).with_rank_offset(-1))
    }
}

/// The name of each variable that the user has not written.
pub(super) const MEMBER: &str = "z";

fn is_empty(set: &Set) -> bool {
    match &set.form {
        Form::Plain(Term::Set(names)) => names.is_empty(),
        Form::Plain(term) => *term == Term::NoEdges,
        Form::Defined(_) | Form::Written(_) => false,
    }
}
