//! Lowers atomic formulas.

use itertools::Itertools;
use ordo_engine::{Atom, Formula, Term};
use ordo_syntax::internal as syntax;
use ordo_syntax::internal::{Expr, ExprKind, Inequality};

use super::scope::Scope;
use super::{Fault, Lowered, Lowering, Result, joined};

impl Lowering<'_> {
    pub(super) fn atom(&mut self, expr: &Expr, scope: &mut Scope) -> Result<Lowered> {
        let atom = Formula::atom;
        let unless = |negated: bool, formula: Formula| if negated { !formula } else { formula };
        Ok(Lowered::Open(match &expr.kind {
            ExprKind::Bool(value) => Formula::truth(*value),
            ExprKind::Relation { symbol, args } => {
                let terms = self.singles(args, scope)?;
                self.relation(*symbol, terms)
            }
            ExprKind::Call { formula, args } => return self.call(*formula, args, expr.span, scope),
            ExprKind::Closure { step, reflexive } => self.closure(step, *reflexive, scope)?,
            ExprKind::Numbers { first, links } => {
                return self.compared_numbers(first, links, scope);
            }
            ExprKind::Equal {
                left,
                right,
                negated,
            } => {
                let (left, right) = (self.set(left, scope)?, self.set(right, scope)?);
                unless(*negated, self.equal(&left, &right, scope)?)
            }
            ExprKind::Distinct(args) => {
                if self.expansions > 0 {
                    self.spend(args.len() * args.len() / 2, expr.span)?;
                }
                let operands = args.iter().map(|it| self.set(it, scope));
                let operands: Vec<_> = operands.collect::<Result<_>>()?;
                let pairs = operands.iter().tuple_combinations();
                let pairs = pairs.map(|(a, b)| Ok(!self.equal(a, b, scope)?));
                Formula::and(pairs.collect::<Result<Vec<_>>>()?)
            }
            ExprKind::Order { first, links } => {
                self.spend(links.len(), expr.span)?;
                let mut left = self.single(first, scope)?.term;
                let mut chain = Vec::new();
                for (sign, right) in links {
                    let b = self.single(right, scope)?.term;
                    let a = std::mem::replace(&mut left, b.clone());
                    chain.push(match sign {
                        Inequality::Less => atom(Atom::Less(a, b)),
                        Inequality::Greater => atom(Atom::Less(b, a)),
                        Inequality::LessEqual => !atom(Atom::Less(b, a)),
                        Inequality::GreaterEqual => !atom(Atom::Less(a, b)),
                    });
                }
                joined(true, chain)
            }
            ExprKind::Succ(x, y) => {
                let (x, y) = (self.single(x, scope)?, self.single(y, scope)?);
                atom(Atom::Successor(x.term, y.term))
            }
            ExprKind::Member {
                member,
                set,
                negated,
            } => {
                let (member, set) = (self.single(member, scope)?, self.set(set, scope)?);
                unless(*negated, self.member(&member, &set, scope)?)
            }
            ExprKind::Subset {
                left,
                right,
                proper,
            } => {
                let (left, right) = (self.set(left, scope)?, self.set(right, scope)?);
                match proper {
                    true => self.proper_subset(&left, &right, scope)?,
                    false => self.subset(&left, &right, scope)?,
                }
            }
            ExprKind::Incident { element, edge } => {
                let (element, edge) = (self.single(element, scope)?, self.single(edge, scope)?);
                atom(Atom::Incident(element.term, edge.term))
            }
            ExprKind::EdgeIn { set, from, to } => {
                let ends = [self.single(from, scope)?.term, self.single(to, scope)?.term];
                let set = self.set(set, scope)?;
                self.linked(&ends, &set, scope)?
            }
            ExprKind::Not(..)
            | ExprKind::And(..)
            | ExprKind::Or(..)
            | ExprKind::Implies(..)
            | ExprKind::Iff(..)
            | ExprKind::Quantified(..)
            | ExprKind::Invalid => return Err(Fault::Broken),
        }))
    }

    fn singles(&mut self, terms: &[syntax::Term], scope: &Scope) -> Result<Vec<Term>> {
        let terms = terms.iter().map(|term| Ok(self.single(term, scope)?.term));
        terms.collect()
    }
}
