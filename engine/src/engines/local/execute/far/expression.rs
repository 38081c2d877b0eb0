//! Hash-consed terms with whole numbers as values. A formula is a term that is 0 or 1.
//!
//! A bound variable is numbered by its depth, and only values are ever substituted, so no variable
//! needs renaming and equal residues are one term.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::linear::Linear;
use super::predicate::Predicate;
use crate::engines::local::normalise::form::{Arguments, Binding, Variable};
use crate::primitives::Signed;
use crate::structure::Element;

/// An upper bound that bounds nothing.
pub(super) const ANY: i64 = i64::MAX;

/// The number of an operation. Only a formula may have a negation.
pub(super) type Expression = Signed;

pub(super) const ONE: Expression = Signed::TRUE;
pub(super) const ZERO: Expression = Signed::FALSE;

pub(super) type Factors = SmallVec<[Expression; 6]>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Operation {
    /// The number of a predicate, and its arguments.
    Atom(usize, Arguments),
    /// Formulas from small to large, then sums.
    Product(Factors),
    Same(Expression, Expression),
    Sum(Binding, Expression),
    /// Whether a sum of terms, each with its coefficient, is from the first bound to the second.
    Within(Vec<(Expression, i64)>, i64, i64),
    /// Whether such a sum, modulo the first number, is the second.
    Congruent(Vec<(Expression, i64)>, u64, u64),
}

#[derive(Clone, Copy)]
pub(super) struct Facts {
    /// A bit for each free variable.
    pub(super) free: u32,
    /// The free variables that an order compares with a value.
    pub(super) bounded: u32,
    /// Whether an order compares two variables.
    pub(super) is_ordered: bool,
    pub(super) is_formula: bool,
    /// Of the values in atoms with a variable, that with the shortest row, after the row's length.
    pub(super) hub: Option<(u32, Element)>,
    /// The nodes, as a tree.
    pub(super) size: u32,
    /// The largest value.
    most: u64,
}

impl Facts {
    const CONSTANT: Self = Self {
        free: 0,
        bounded: 0,
        is_ordered: false,
        is_formula: true,
        hub: None,
        size: 1,
        most: 1,
    };

    fn with(self, other: Self) -> Self {
        Self {
            free: self.free | other.free,
            bounded: self.bounded | other.bounded,
            is_ordered: self.is_ordered || other.is_ordered,
            is_formula: self.is_formula && other.is_formula,
            hub: self.hub.into_iter().chain(other.hub).min(),
            size: self.size.saturating_add(other.size),
            most: self.most.saturating_mul(other.most),
        }
    }
}

#[inline]
pub(super) fn bit(variable: Variable) -> u32 {
    1 << variable.0
}

#[derive(Clone)]
pub(super) struct Expressions<'a> {
    pub(super) predicates: Vec<Predicate<'a>>,
    /// Elements of the structure.
    pub(super) size: usize,
    nodes: IndexSet<Operation, FxBuildHasher>,
    facts: Vec<Facts>,
}

impl Expressions<'_> {
    /// What a node takes, with its table entry and a few operands.
    pub(super) const BYTES_A_NODE: usize = 256;

    pub(super) fn new(size: usize) -> Self {
        Self {
            predicates: Vec::new(),
            size,
            nodes: IndexSet::from_iter([Operation::Product(Factors::new())]),
            facts: vec![Facts::CONSTANT],
        }
    }

    pub(super) fn len(&self) -> usize {
        self.facts.len()
    }

    /// Forgets all but the first `len` nodes.
    pub(super) fn truncate(&mut self, len: usize) {
        self.nodes.truncate(len);
        self.facts.truncate(len);
    }

    #[inline]
    pub(super) fn node(&self, term: Expression) -> &Operation {
        &self.nodes[term.index()]
    }

    #[inline]
    pub(super) fn facts(&self, term: Expression) -> &Facts {
        &self.facts[term.index()]
    }

    pub(super) fn operands(&self, term: Expression) -> Factors {
        match self.node(term) {
            Operation::Atom(..) => Factors::new(),
            Operation::Product(factors) => factors.clone(),
            Operation::Same(left, right) => Factors::from_slice(&[*left, *right]),
            Operation::Sum(_, body) => Factors::from_slice(&[*body]),
            Operation::Within(parts, ..) | Operation::Congruent(parts, ..) => {
                parts.iter().map(|&(part, _)| part).collect()
            }
        }
    }

    /// Expressions whose product is `term`.
    pub(super) fn factors(&self, term: Expression) -> Factors {
        match self.node(term) {
            Operation::Product(factors) if term.is_positive() => factors.clone(),
            _ => Factors::from_slice(&[term]),
        }
    }

    pub(super) fn atom(&mut self, predicate: usize, arguments: Arguments) -> Expression {
        self.intern(Operation::Atom(predicate, arguments))
    }

    pub(super) fn product(&mut self, operands: &[Expression]) -> Expression {
        match *operands {
            [] => return ONE,
            [only] | [ONE, only] | [only, ONE] => return only,
            _ => {}
        }
        let mut factors: Factors = operands.iter().flat_map(|&it| self.factors(it)).collect();
        let facts = |term: &Expression| self.facts(*term);
        factors.sort_unstable_by_key(|it| (!facts(it).is_formula, facts(it).size, *it));
        factors.dedup_by(|a, b| a == b && facts(a).is_formula);
        if factors.contains(&ZERO) || factors.windows(2).any(|pair| pair[0] == !pair[1]) {
            return ZERO;
        }
        match factors[..] {
            [only] => only,
            _ => self.intern(Operation::Product(factors)),
        }
    }

    pub(super) fn same(&mut self, left: Expression, right: Expression) -> Expression {
        let positive = left.is_positive() == right.is_positive();
        let [a, b] = [left.min(right), left.max(right)].map(|it| it.signed(it.is_positive()));
        let same = match a {
            ONE => b,
            _ if a == b => ONE,
            _ => self.intern(Operation::Same(a, b)),
        };
        same.signed(positive)
    }

    pub(super) fn sum(&mut self, bound: Binding, body: Expression) -> Expression {
        self.intern(Operation::Sum(bound, body))
    }

    /// Whether `sum`, in which each term counts values of one variable, is from `least` to `most`.
    #[inline]
    pub(super) fn within(&mut self, mut sum: Linear, least: i64, most: i64) -> Expression {
        sum.normalise();
        let constant = sum.constant as i64;
        let (least, most) = (
            least - constant,
            if most == ANY { ANY } else { most - constant },
        );
        if sum.parts.is_empty() {
            return Expression::constant((least..=most).contains(&0));
        }
        let mut parts: Vec<_> = sum
            .parts
            .iter()
            .map(|&(term, times)| (term, times as i64))
            .collect();
        let extremes = parts
            .iter()
            .map(|&(term, times)| times * self.facts(term).most as i64);
        let (low, high) = extremes.fold((0, 0), |(low, high), it| {
            (low + it.min(0), high + it.max(0))
        });
        let (least, most) = (least.max(low), if most >= high { ANY } else { most });
        if least > high.min(most) || (least == low && most == ANY) {
            return Expression::constant(least <= high.min(most));
        }
        if low == 0 && most == ANY {
            parts
                .iter_mut()
                .for_each(|(_, times)| *times = least.min(*times));
        }
        match parts[..] {
            [(only, times)] if self.facts(only).is_formula => {
                let [off, on] = [0, times].map(|value| (least..=most).contains(&value));
                if off == on {
                    Expression::constant(on)
                } else {
                    only.signed(on)
                }
            }
            _ => self.intern(Operation::Within(parts, least, most)),
        }
    }

    /// Whether such a `sum` leaves `remainder`, which is below `modulus`.
    pub(super) fn congruent(
        &mut self,
        mut sum: Linear,
        modulus: u64,
        remainder: u64,
    ) -> Expression {
        sum.normalise();
        let remainder = (i128::from(remainder) - sum.constant).rem_euclid(modulus.into()) as u64;
        if sum.parts.is_empty() {
            return Expression::constant(remainder == 0);
        }
        let parts = sum.parts.iter().map(|&(term, times)| (term, times as i64));
        self.intern(Operation::Congruent(parts.collect(), modulus, remainder))
    }

    fn intern(&mut self, node: Operation) -> Expression {
        let (index, is_new) = self.nodes.insert_full(node);
        let term = Expression::at(index);
        if is_new {
            self.facts.push(self.examine(term));
        }
        term
    }

    fn examine(&self, term: Expression) -> Facts {
        let operands = self.operands(term).into_iter();
        let mut facts = operands.fold(Facts::CONSTANT, |all, it| all.with(*self.facts(it)));
        match self.node(term) {
            Operation::Atom(predicate, arguments) => {
                let predicate = &self.predicates[*predicate];
                let variables = arguments.iter().filter_map(|it| it.variable());
                facts.free = variables.clone().fold(0, |free, it| free | bit(it));
                let link = predicate.link(arguments, self.size);
                facts.hub = link.map(|link| (link.row.len() as u32, link.key));
                match (predicate.axis(), variables.count()) {
                    (Some(_), 1) => facts.bounded = facts.free,
                    (Some(_), _) => facts.is_ordered = true,
                    (None, _) => {}
                }
                if let Predicate::Size(_, most) = *predicate {
                    (facts.is_formula, facts.most) = (false, most as u64);
                }
            }
            Operation::Sum(bound, _) => {
                facts.free &= !bit(bound.variable);
                facts.bounded &= !bit(bound.variable);
                facts.most = facts.most.saturating_mul(bound.domain as u64);
                facts.is_formula = false;
            }
            Operation::Within(..) | Operation::Congruent(..) => {
                (facts.is_formula, facts.most) = (true, 1)
            }
            Operation::Product(_) | Operation::Same(..) => {}
        }
        facts
    }
}
