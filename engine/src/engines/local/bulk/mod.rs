//! Evaluates a query for all assignments at once, where loops would visit too many of them.
//!
//! | the block | method |
//! |---|---|
//! | up to eight variables, over a narrow poset and sets alone | [`posets`] eliminates its quantifiers |
//! | two variables, with quantifiers that reach one of them only through atoms | [`rows`] computes the matrix of its solutions |
//! | three to six variables, without quantifiers between more than two | [`patterns`] counts them along the order of the degrees |
//! | anything else | loops, over one of each class of [`twins`] |
//!
//! First an order that only breaks a symmetry is removed. The methods take a subformula in one variable
//! as a set, and one in two as a relation: [`parts`] makes those. Outside posets, a search still takes its solutions
//! from the loops, so that they are the same whoever wins the race; it only learns here where there are
//! none.

mod crew;
mod numbering;
mod parts;
mod patterns;
pub(super) mod posets;
mod rows;
mod twins;

use num_bigint::BigUint;
use rustc_hash::{FxHashMap, FxHashSet};

use self::crew::Crew;
use self::parts::{Direction, Link};
use super::Rule;
use super::normalise::binders::Forest;
use super::normalise::block::Block;
use super::normalise::form::{Forms, Head, NodeId, Operand, Quota};
use super::query::Query;
use super::rival::Rival;
use crate::resources::{Budget, Exhausted};
use crate::structure::Element;
use crate::value::Row;

/// Why a method gave no answer.
#[derive(Clone, Copy)]
enum Stop {
    Exhausted(Exhausted),
    /// It does not cover the block, or the block is too large for it.
    Declined,
}

impl From<Exhausted> for Stop {
    fn from(exhausted: Exhausted) -> Self {
        Self::Exhausted(exhausted)
    }
}

/// Declines unless `holds`.
fn require(holds: bool) -> Result<(), Stop> {
    holds.then_some(()).ok_or(Stop::Declined)
}

/// `None` if the method declined.
fn offered<T>(outcome: Result<T, Stop>) -> Result<Option<T>, Exhausted> {
    match outcome {
        Ok(answer) => Ok(Some(answer)),
        Err(Stop::Declined) => Ok(None),
        Err(Stop::Exhausted(exhausted)) => Err(exhausted),
    }
}

pub(super) struct Bulk<'q, 'a> {
    query: &'q mut Query<'a>,
    rival: &'q Rival,
    crew: Crew<'a>,
    links: FxHashMap<Link, Direction>,
    /// The nodes, with the domains of their arguments, whose tables have been made.
    tabulated: FxHashSet<(NodeId, Vec<usize>)>,
}

impl<'q, 'a> Bulk<'q, 'a> {
    pub(super) fn new(query: &'q mut Query<'a>, rival: &'q Rival) -> Self {
        Self {
            crew: Crew::new(query),
            query,
            rival,
            links: FxHashMap::default(),
            tabulated: FxHashSet::default(),
        }
    }

    fn forms(&self) -> &Forms<'a> {
        &self.query.rewriter.forms
    }

    fn budget(&self) -> &'a Budget {
        self.query.database().budget
    }

    /// The work so far, in steps of a few nanoseconds.
    #[cfg(test)]
    pub(super) fn steps(&self) -> usize {
        self.query.steps + self.crew.steps()
    }

    /// The number of solutions of the query.
    pub(super) fn count(&mut self) -> Result<BigUint, Exhausted> {
        let block = self.query.block.clone();
        if let Some(count) = offered(posets::count(self))? {
            return Ok(count);
        }
        let (conjuncts, parts) = block.split(&mut self.query.rewriter.forms.meter)?;
        let sentences = Block {
            variables: Vec::new(),
            conjuncts,
        };
        self.tabulate(&sentences)?;
        let mut product = self.query.count(sentences)?;
        let is_whole = parts.len() == 1;
        for part in parts {
            if product != BigUint::ZERO {
                product *= self.count_part(part, is_whole)?;
            }
        }
        Ok(product)
    }

    /// It `is_whole` if the query has no other part.
    fn count_part(&mut self, part: Block, is_whole: bool) -> Result<BigUint, Exhausted> {
        let Some(unordered) = self.query.rewriter.without_order(&part, true)? else {
            return self.count_block(part, is_whole);
        };
        self.budget().note(Rule::OrderInCount);
        let (mut sum, is_whole) = (BigUint::ZERO, is_whole && unordered.cases.len() == 1);
        for (case, factor) in unordered.cases {
            sum += self.count_block(case, is_whole)? * factor;
        }
        debug_assert_eq!(&sum % unordered.divisor, BigUint::ZERO);
        Ok(sum / unordered.divisor)
    }

    fn count_block(&mut self, block: Block, is_whole: bool) -> Result<BigUint, Exhausted> {
        if !self.query.may_be_slow(block.clone())? {
            return self.query.count(block);
        }
        let counted = match block.variables.len() {
            2 => offered(rows::count(self, &block))?,
            _ => offered(patterns::count(self, &block))?,
        };
        if let Some(count) = counted {
            return Ok(count);
        }
        self.tabulate(&block)?;
        if is_whole {
            self.rival.dismiss();
        }
        twins::count(self.query, block)
    }

    /// The first `limit` solutions of the query.
    pub(super) fn list(&mut self, limit: usize) -> Result<Vec<Row>, Exhausted> {
        if let Some(tuples) = offered(posets::list(self, limit))? {
            return self.query.rows(&tuples);
        }
        let (block, mut forest) = (
            self.query.block.clone(),
            self.query.arrange_for_list(limit)?,
        );
        if offered(self.filter(&block, &mut forest))?.is_none() {
            let (_, parts) = block.clone().split(&mut self.query.rewriter.forms.meter)?;
            for part in parts {
                if offered(self.has_solution(part))? == Some(false) {
                    self.budget().note(Rule::Refutation);
                    return Ok(Vec::new());
                }
            }
        }
        self.tabulate(&block)?;
        self.rival.dismiss();
        let tuples = self.query.tuples(forest, limit, usize::MAX)?;
        self.query.rows(&tuples)
    }

    /// Lets the outer of two loops pass over the values for which the inner finds nothing.
    fn filter(&mut self, block: &Block, forest: &mut Forest) -> Result<(), Stop> {
        let ([tree], 2) = (&mut forest.trees[..], block.variables.len()) else {
            return Err(Stop::Declined);
        };
        let sums = rows::sums(self, block, tree.root.variable)?;
        self.budget().note(Rule::Filter);
        let forms = &mut self.query.rewriter.forms;
        forms.database.memory.grow(size_of_val(&sums[..]))?;
        let members = (0..sums.len()).filter(|&it| sums[it] > 0).map(Element::at);
        let set = forms.database.add_set(members.collect(), sums.len());
        let root = [Operand::Variable(tree.root.variable)];
        tree.below
            .conditions
            .push(forms.apply(Head::Relation(set), root[..].into()));
        Ok(())
    }

    /// Whether a block without free variables has a solution, if a count can tell.
    fn has_solution(&mut self, mut block: Block) -> Result<bool, Stop> {
        let rewriter = &mut self.query.rewriter;
        // The variables of a conjunct that says "there is" can be counted with the others.
        let mut next = 0;
        while next < block.conjuncts.len() && block.variables.len() < patterns::MOST_VARIABLES {
            let (variable, conjunct) = (rewriter.fresh(), &block.conjuncts[next]);
            match rewriter.forms.body(conjunct, variable) {
                Some((binding, Quota::SOME, inside)) if conjunct.positive => {
                    block.variables.push(binding);
                    block.conjuncts.splice(next..=next, inside);
                }
                _ => next += 1,
            }
        }
        require(block.variables.len() > 1)?;
        let block = block.numbered(&rewriter.forms);
        let cases = rewriter
            .without_order(&block, false)?
            .map_or(vec![(block, 1)], |it| it.cases);
        for (case, _) in cases {
            let count = match case.variables.len() {
                2 => rows::count(self, &case)?,
                _ => patterns::count(self, &case)?,
            };
            if count != BigUint::ZERO {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
