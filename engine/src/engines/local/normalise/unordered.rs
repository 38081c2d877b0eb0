//! Removes an order that only breaks a symmetry, so that it costs nothing and hinders no other rule.
//!
//! The triangles with `x < y < z` are a sixth of all triangles, whatever the order is. In general, let a
//! block be φ & O, where O only compares its variables, and let Γ be the symmetries of φ. Each γ in Γ
//! maps the solutions of φ to themselves, so
//!
//! > |Γ| · #(φ & O) = Σ N(t), over the solutions t of φ, where N(t) = #{γ : γt satisfies O}.
//!
//! N(t) depends only on how the values of t compare. The rule works it out for each way in which they
//! can, and applies if N depends only on which values are equal. Then the right side is a sum of counts
//! without an order. For a quantifier it is enough that this holds of whether N is 0.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::block::Block;
use super::form::{Connective, Forms, Head, Literal, Operand, Quota, Variable};
use super::rewrite::Rewriter;
use super::symmetry::{Shapes, symmetries};
use crate::engines::local::Rule;
use crate::resources::Exhausted;

/// More variables can compare in too many ways.
const MOST_VARIABLES: usize = 5;

/// Blocks without an order, whose counts give that of one with an order.
pub(crate) struct Unordered {
    /// Each with the factor of its count.
    pub(crate) cases: Vec<(Block, usize)>,
    /// What the sum is divided by.
    pub(crate) divisor: usize,
}

/// For each variable of a block, the place of the first that has the same value.
type Equalities = Vec<usize>;

/// A formula that only compares the variables of a block, which it names by their places.
enum Comparison {
    Less(usize, usize),
    Equal(usize, usize),
    Not(Box<Self>),
    And(Vec<Self>),
    Iff(Vec<Self>),
}

impl Comparison {
    fn of(forms: &Forms, literal: &Literal, block: &Block) -> Option<Self> {
        let place = |index: usize| {
            let variable = literal.arguments[index].variable()?;
            block
                .variables
                .iter()
                .position(|it| it.variable == variable)
        };
        let comparison = match literal.head {
            Head::Less => Self::Less(place(0)?, place(1)?),
            Head::Equal => Self::Equal(place(0)?, place(1)?),
            Head::Node(id) if forms.node(id).is_light() => {
                let (connective, operands) = forms.parts(literal)?;
                let operands = operands.iter().map(|it| Self::of(forms, it, block));
                let join = if connective == Connective::And {
                    Self::And
                } else {
                    Self::Iff
                };
                join(operands.collect::<Option<_>>()?)
            }
            Head::True
            | Head::Relation(_)
            | Head::Successor
            | Head::Below
            | Head::Closure(_)
            | Head::Node(_) => {
                return None;
            }
        };
        Some(if literal.positive {
            comparison
        } else {
            Self::Not(comparison.into())
        })
    }

    fn has_order(&self) -> bool {
        match self {
            Self::Less(..) => true,
            Self::Equal(..) => false,
            Self::Not(body) => body.has_order(),
            Self::And(operands) | Self::Iff(operands) => operands.iter().any(Self::has_order),
        }
    }

    fn holds(&self, value: &impl Fn(usize) -> usize) -> bool {
        match self {
            Self::Less(a, b) => value(*a) < value(*b),
            Self::Equal(a, b) => value(*a) == value(*b),
            Self::Not(body) => !body.holds(value),
            Self::And(operands) => operands.iter().all(|it| it.holds(value)),
            Self::Iff(sides) => sides[0].holds(value) == sides[1].holds(value),
        }
    }
}

impl Rewriter<'_> {
    /// `block` without its order, if the rule applies. Unless it `counts`, the cases only have a
    /// solution exactly when the block has.
    pub(crate) fn without_order(
        &mut self,
        block: &Block,
        counts: bool,
    ) -> Result<Option<Unordered>, Exhausted> {
        let size = block.variables.len();
        if !(2..=MOST_VARIABLES).contains(&size) {
            return Ok(None);
        }
        let (mut comparisons, mut rest) = (Vec::new(), block.clone());
        rest.conjuncts.retain(|it| {
            Comparison::of(&self.forms, it, block)
                .map(|it| comparisons.push(it))
                .is_none()
        });
        let order = Comparison::And(comparisons);
        if !order.has_order() {
            return Ok(None);
        }
        let group = symmetries(&self.forms, &block.variables, &rest.conjuncts);
        // No atom compares an element with an edge, so they may be taken to differ.
        let is_mixed =
            |&(a, b): &(usize, usize)| block.variables[a].domain != block.variables[b].domain;
        let mixed = (0..size)
            .tuple_combinations()
            .filter(is_mixed)
            .collect_vec();
        // `None` where the rest of the block has no solution with these equalities.
        let mut factors = BTreeMap::<Equalities, Option<usize>>::new();
        for values in (0..size).map(|_| 0..size).multi_cartesian_product() {
            let has_gap = values
                .iter()
                .any(|&it| it > 0 && !values.contains(&(it - 1)));
            if has_gap || mixed.iter().any(|&(a, b)| values[a] == values[b]) {
                continue;
            }
            self.forms.meter.spend(16 * group.len())?;
            let passing = group
                .iter()
                .filter(|images| order.holds(&|it| values[images[it]]));
            let factor = passing.take(if counts { usize::MAX } else { 1 }).count();
            let equalities = values
                .iter()
                .map(|own| values.iter().take_while(|&it| it != own).count())
                .collect_vec();
            match factors.get(&equalities) {
                Some(&Some(known)) if known != factor => return Ok(None),
                Some(_) => {}
                None => {
                    let is_possible = self.with_equalities(&rest, &equalities)?.is_some();
                    factors.insert(equalities, is_possible.then_some(factor));
                }
            }
        }
        let factors = factors
            .into_iter()
            .filter_map(|(key, factor)| Some((key, factor?)))
            .collect_vec();
        let cases = self.cases(rest, &factors)?;
        Ok(Some(Unordered {
            cases,
            divisor: group.len(),
        }))
    }

    /// One block if the factor is the same wherever certain variables differ, and 0 elsewhere. Else a
    /// block for each way in which variables are equal.
    fn cases(
        &mut self,
        mut rest: Block,
        factors: &[(Equalities, usize)],
    ) -> Result<Vec<(Block, usize)>, Exhausted> {
        let counted = factors.iter().filter(|(_, factor)| *factor > 0);
        let pairs = (0..rest.variables.len()).tuple_combinations();
        // An inequality that the rest implies is left out.
        let is_needed = |&(a, b): &(usize, usize)| {
            counted.clone().all(|(it, _)| it[a] != it[b])
                && factors.iter().any(|(it, _)| it[a] == it[b])
        };
        let apart = pairs.filter(is_needed).collect_vec();
        let admitted = factors
            .iter()
            .filter(|(it, _)| apart.iter().all(|&(a, b)| it[a] != it[b]));
        if let Ok(factor @ 1..) = admitted.map(|(_, factor)| *factor).all_equal_value() {
            self.keep_apart(&mut rest, apart);
            return Ok(vec![(rest, factor)]);
        }
        let mut cases = Vec::new();
        for (equalities, factor) in counted {
            if let Some(mut case) = self.with_equalities(&rest, equalities)? {
                let pairs = (0..case.variables.len()).tuple_combinations().collect();
                self.keep_apart(&mut case, pairs);
                cases.push((case, *factor));
            }
        }
        Ok(cases)
    }

    fn keep_apart(&self, block: &mut Block, pairs: Vec<(usize, usize)>) {
        for (a, b) in pairs {
            let [a, b] = [a, b].map(|it| block.variables[it]);
            if a.domain == b.domain {
                let ends = [a, b].map(|it| Operand::Variable(it.variable));
                block
                    .conjuncts
                    .push(!self.forms.apply(Head::Equal, ends[..].into()));
            }
        }
    }

    /// `block` with one variable for those that are equal, unless that is plainly false.
    pub(crate) fn with_equalities(
        &mut self,
        block: &Block,
        equalities: &[usize],
    ) -> Result<Option<Block>, Exhausted> {
        let mut variables = block.variables.clone();
        let places = block.places();
        let name = |it| {
            places
                .get(&it)
                .map_or(it, |&place| block.variables[equalities[place]].variable)
        };
        let conjuncts = block
            .conjuncts
            .iter()
            .map(|it| self.forms.renamed(it, name))
            .collect();
        let body = self.forms.and(conjuncts)?;
        variables.retain(|it| name(it.variable) == it.variable);
        let conjuncts = self.forms.conjuncts(body.clone());
        Ok((body != Literal::truth(false)).then_some(Block {
            variables,
            conjuncts,
        }))
    }

    /// A block that has a solution exactly when `block` has, without its order if that can be had.
    pub(super) fn without_order_in_quantifier(&mut self, block: Block) -> Result<Block, Exhausted> {
        let cases = self.without_order(&block, false)?.map(|it| it.cases);
        Ok(
            match cases.and_then(|it| it.into_iter().exactly_one().ok()) {
                Some((case, _)) if case.variables == block.variables => {
                    self.forms.database.budget.note(Rule::OrderInQuantifier);
                    case
                }
                _ => block,
            },
        )
    }

    /// `∃x ∃y (x != y & φ(x) & φ(y))` is `∃≥2 x φ(x)`, and so for more variables.
    pub(super) fn count_alike(&mut self, block: &Block) -> Result<Option<Literal>, Exhausted> {
        let (size, first) = (block.variables.len(), block.variables[0]);
        if size < 2 || block.conjuncts.len() < size * (size - 1) / 2 {
            return Ok(None);
        }
        let places = block.places();
        let (mut own, mut apart) = (vec![Vec::new(); size], Vec::new());
        for conjunct in &block.conjuncts {
            let bound = conjunct
                .variables()
                .filter_map(|it| places.get(&it).copied());
            match bound.sorted().dedup().collect_vec()[..] {
                [place] => own[place].push(conjunct),
                [a, b] if conjunct.head == Head::Equal && !conjunct.positive => apart.push((a, b)),
                _ => return Ok(None),
            }
        }
        let mut shapes = Shapes::new(&self.forms);
        let name = |it: Variable| {
            if places.contains_key(&it) {
                first.variable
            } else {
                it
            }
        };
        if apart.into_iter().unique().count() < size * (size - 1) / 2
            || !block.variables.iter().map(|it| it.domain).all_equal()
            || !own
                .iter()
                .map(|it| shapes.renamed(it.iter().copied(), name))
                .all_equal()
        {
            return Ok(None);
        }
        self.forms.database.budget.note(Rule::AlikeVariables);
        let body = self.forms.and(own[0].iter().copied().cloned().collect())?;
        self.count(first, Quota::at_least(size as u64), body)
            .map(Some)
    }
}
