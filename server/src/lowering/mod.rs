//! Lowers resolved formulas to the engine's core logic.

mod definitions;

use itertools::Itertools;
use ordo_engine::{
    Atom, Binder, Comparison, Definition, Formula, Kind, Quantifier, Sort, Term, Var,
};
use ordo_syntax as syntax;
use ordo_syntax::{
    Bound, Expr, ExprKind, Inequality, Predicate, PredicateKind, Program, SymbolId, TermKind,
    Variable,
};

pub(crate) use self::definitions::Definitions;

pub(crate) fn kind(kind: syntax::StructureKind) -> Kind {
    match kind {
        syntax::StructureKind::Graph => Kind::Graph,
        syntax::StructureKind::Digraph => Kind::Digraph,
        syntax::StructureKind::Poset => Kind::Poset,
        syntax::StructureKind::Structure => Kind::Structure,
        syntax::StructureKind::Word => Kind::Word,
    }
}

/// Each method gives `None` for what is broken.
pub(crate) struct Lowering<'a> {
    pub(crate) program: &'a Program,
    pub(crate) definitions: &'a [Option<Definition>],
}

impl Lowering<'_> {
    pub(crate) fn definition(&self, parameters: &[Variable], body: &Expr) -> Option<Definition> {
        Some(Definition::new(
            binders(parameters, 0)?,
            self.formula(body, parameters.len())?,
        ))
    }

    /// The queries for the elements and the edges of an `interpret`.
    pub(crate) fn interpretation(
        &self,
        domain: Predicate,
        adjacent: Predicate,
    ) -> Option<[Definition; 2]> {
        let [x, y] = [0, 1].map(|index| Var::new(index, Sort::Element));
        let apply = |predicate: Predicate, vars: &[Var]| {
            let terms = vars.iter().map(|&var| var.into()).collect();
            match predicate.kind {
                PredicateKind::Formula(id) => {
                    Some(Formula::call(self.definitions[id.0].clone()?, terms))
                }
                PredicateKind::Relation(symbol) => Some(self.relation(symbol, terms)),
            }
        };
        let edge = Formula::and([
            apply(domain, &[x])?,
            apply(domain, &[y])?,
            apply(adjacent, &[x, y])?,
        ]);
        Some([
            Definition::new([x.named("x")], apply(domain, &[x])?),
            Definition::new([x.named("x"), y.named("y")], edge),
        ])
    }

    /// `depth` variables are in scope.
    pub(crate) fn formula(&self, expr: &Expr, depth: usize) -> Option<Formula> {
        let all = |operands: &[Expr]| -> Option<Vec<Formula>> {
            operands
                .iter()
                .map(|operand| self.formula(operand, depth))
                .collect()
        };
        Some(match &expr.kind {
            ExprKind::Not(body) => !self.formula(body, depth)?,
            ExprKind::And(operands) => Formula::and(all(operands)?),
            ExprKind::Or(operands) => Formula::or(all(operands)?),
            ExprKind::Implies(left, right) => self
                .formula(left, depth)?
                .implies(self.formula(right, depth)?),
            ExprKind::Iff(left, right) => {
                self.formula(left, depth)?.iff(self.formula(right, depth)?)
            }
            ExprKind::Quantified(quantified) => self.quantified(quantified, depth)?,
            atomic => self.atomic(atomic)?,
        })
    }

    fn quantified(&self, quantified: &syntax::Quantified, depth: usize) -> Option<Formula> {
        let quantifier = match quantified.quantifier {
            syntax::Quantifier::Forall => Quantifier::Forall,
            syntax::Quantifier::Exists => Quantifier::Exists,
            syntax::Quantifier::AtLeast(count) => Quantifier::Counting(Comparison::AtLeast(count)),
            syntax::Quantifier::AtMost(count) => Quantifier::Counting(Comparison::AtMost(count)),
            syntax::Quantifier::Exactly(count) => Quantifier::Counting(Comparison::Exactly(count)),
        };
        let within = match &quantified.bound {
            Some(Bound::In(set) | Bound::Subset(set)) => Some(self.term(set)?),
            None => None,
        };
        let body = self.formula(&quantified.body, depth + quantified.variables.len())?;
        let bind = |body, binder| Formula::quantified(quantifier, binder, within.clone(), body);
        Some(
            binders(&quantified.variables, depth)?
                .into_iter()
                .rfold(body, bind),
        )
    }

    /// The atoms that a quantifier's bound stands for.
    pub(crate) fn range(
        &self,
        quantified: &syntax::Quantified,
        depth: usize,
    ) -> Option<Vec<Formula>> {
        let Some(bound) = &quantified.bound else {
            return Some(Vec::new());
        };
        let atom = if matches!(bound, Bound::In(_)) {
            Atom::Member
        } else {
            Atom::Subset
        };
        let within = |(variable, depth): (&Variable, _)| {
            Some(Formula::atom(atom(
                var(depth, variable.sort)?.into(),
                self.term(bound.set())?,
            )))
        };
        quantified
            .variables
            .iter()
            .zip(depth..)
            .map(within)
            .collect()
    }

    fn atomic(&self, kind: &ExprKind) -> Option<Formula> {
        let term = |term| self.term(term);
        let terms = |terms: &[syntax::Term]| {
            terms
                .iter()
                .map(|term| self.term(term))
                .collect::<Option<Vec<_>>>()
        };
        let atom = Formula::atom;
        let unless = |negated: bool, formula: Formula| if negated { !formula } else { formula };
        Some(match kind {
            ExprKind::Bool(value) => Formula::truth(*value),
            ExprKind::Relation { symbol, args } => self.relation(*symbol, terms(args)?),
            ExprKind::Call { formula, args } => {
                Formula::call(self.definitions[formula.0].clone()?, terms(args)?)
            }
            ExprKind::Equal {
                left,
                right,
                negated,
            } => unless(*negated, atom(Atom::Equal(term(left)?, term(right)?))),
            ExprKind::Distinct(args) => {
                let pairs = terms(args)?.into_iter().tuple_combinations();
                Formula::and(pairs.map(|(a, b)| !atom(Atom::Equal(a, b))))
            }
            ExprKind::Order { first, links } => {
                let mut left = term(first)?;
                let mut chain = Vec::new();
                for (sign, right) in links {
                    let (a, b) = (std::mem::replace(&mut left, term(right)?), term(right)?);
                    chain.push(match sign {
                        Inequality::Less => atom(Atom::Less(a, b)),
                        Inequality::Greater => atom(Atom::Less(b, a)),
                        Inequality::LessEqual => !atom(Atom::Less(b, a)),
                        Inequality::GreaterEqual => !atom(Atom::Less(a, b)),
                    });
                }
                chain.into_iter().exactly_one().unwrap_or_else(Formula::and)
            }
            ExprKind::Succ(x, y) => atom(Atom::Successor(term(x)?, term(y)?)),
            ExprKind::Member {
                member,
                set,
                negated,
            } => unless(*negated, atom(Atom::Member(term(member)?, term(set)?))),
            ExprKind::Subset(a, b) => atom(Atom::Subset(term(a)?, term(b)?)),
            ExprKind::Incident { element, edge } => {
                atom(Atom::Incident(term(element)?, term(edge)?))
            }
            ExprKind::EdgeIn { set, from, to } => {
                atom(Atom::Linked(term(from)?, term(to)?, term(set)?))
            }
            ExprKind::Card {
                set,
                comparison,
                value,
            } => {
                let (negated, comparison) = size_test(*comparison, *value);
                unless(negated, atom(Atom::Cardinality(term(set)?, comparison)))
            }
            &ExprKind::CardModulo {
                ref set,
                modulus,
                remainder,
                negated,
            } => unless(
                negated,
                atom(Atom::Residue {
                    set: term(set)?,
                    modulus,
                    remainder,
                }),
            ),
            ExprKind::Not(..)
            | ExprKind::And(..)
            | ExprKind::Or(..)
            | ExprKind::Implies(..)
            | ExprKind::Iff(..)
            | ExprKind::Quantified(..)
            | ExprKind::Invalid => return None,
        })
    }

    fn relation(&self, symbol: SymbolId, terms: Vec<Term>) -> Formula {
        Formula::atom(Atom::Relation(
            self.program[symbol].name.as_str().into(),
            terms,
        ))
    }

    fn term(&self, term: &syntax::Term) -> Option<Term> {
        let name = |symbol: &SymbolId| self.program[*symbol].name.as_str().into();
        Some(match &term.kind {
            TermKind::Variable(depth) => var(*depth, term.sort)?.into(),
            TermKind::Constant(symbol) => Term::Constant(name(symbol)),
            TermKind::Relation(symbol) => Term::Relation(name(symbol)),
            TermKind::Element(name) => Term::Element(name.as_str().into()),
            TermKind::Set(_) if term.sort == syntax::Sort::EdgeSet => Term::NoEdges,
            TermKind::Set(members) => Term::Set(
                members
                    .iter()
                    .map(|member| member.value.as_str().into())
                    .collect(),
            ),
        })
    }
}

/// One of the engine's three comparisons, and whether it is negated.
fn size_test(comparison: syntax::Comparison, value: u64) -> (bool, Comparison) {
    match comparison {
        syntax::Comparison::Equal => (false, Comparison::Exactly(value)),
        syntax::Comparison::NotEqual => (true, Comparison::Exactly(value)),
        syntax::Comparison::Inequality(Inequality::LessEqual) => (false, Comparison::AtMost(value)),
        syntax::Comparison::Inequality(Inequality::Greater) => (true, Comparison::AtMost(value)),
        syntax::Comparison::Inequality(Inequality::GreaterEqual) => {
            (false, Comparison::AtLeast(value))
        }
        syntax::Comparison::Inequality(Inequality::Less) => (true, Comparison::AtLeast(value)),
    }
}

pub(crate) fn binders<'v>(
    variables: impl IntoIterator<Item = &'v Variable>,
    depth: usize,
) -> Option<Vec<Binder>> {
    let binder = |(variable, depth): (&Variable, _)| {
        Some(var(depth, variable.sort)?.named(variable.name.as_str()))
    };
    variables.into_iter().zip(depth..).map(binder).collect()
}

fn var(depth: usize, sort: syntax::Sort) -> Option<Var> {
    let sort = match sort {
        syntax::Sort::Element => Sort::Element,
        syntax::Sort::Set => Sort::Set,
        syntax::Sort::Edge => Sort::Edge,
        syntax::Sort::EdgeSet => Sort::EdgeSet,
    };
    Some(Var::new(depth.try_into().ok()?, sort))
}
