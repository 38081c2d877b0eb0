//! The hub rule: derives the table of a term that names hubs from that of a term with fewer.
//!
//! `E(g, y) | E(h, y)` is `E(g, y)` except beside h. So its table is that of `E(g, y)`, with corrections
//! at the neighbours of h.
//!
//! The far-apart rule is applied after all to the hub that is largest in the sparsity order L (one in
//! which each element reaches few smaller ones), and
//! to the larger ones that this brings up. What remains names only smaller hubs that are reached
//! from it through larger elements, and L keeps those few. The two terms differ only near the hub,
//! so the table costs that neighbourhood, not the universe.

use std::sync::{Mutex, OnceLock, PoisonError};

use super::apart::{Mode, Reducer, Stop};
use super::expression::{Expression, Operation};
use super::linear::Linear;
use super::table::{Base, Sums};
use crate::engines::local::Rule;
use crate::engines::local::normalise::form::Binding;
use crate::logic::Definition;
use crate::measures::gaifman::Gaifman;
use crate::measures::sparse;
use crate::resources::{Budget, Exhausted, Reservation};
use crate::structure::{BELOW, Element, Order, Structure};

/// A hub whose row has one value in so many is as quick to deal with by a scan.
const SHARE: usize = 8;

/// The longest line of tables that rest on each other.
const LONGEST_LINE: usize = 24;

pub(super) fn is_vast(row: u32, bound: Binding) -> bool {
    SHARE * row as usize > bound.domain
}

/// The order L for the sparse relations of a query, made when first needed.
pub(crate) struct Ranks<'a> {
    structure: &'a Structure,
    query: &'a Definition,
    positions: OnceLock<Vec<u32>>,
    making: Mutex<()>,
}

impl<'a> Ranks<'a> {
    pub(crate) fn new(structure: &'a Structure, query: &'a Definition) -> Self {
        Self {
            structure,
            query,
            positions: OnceLock::new(),
            making: Mutex::new(()),
        }
    }

    fn positions(&self, budget: &Budget) -> Result<&[u32], Exhausted> {
        let _alone = self.making.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(positions) = self.positions.get() {
            return Ok(positions);
        }
        let relations = self.query.vocabulary().relations;
        let names = relations
            .iter()
            .filter(|(_, arity)| *arity > 1)
            .map(|(name, _)| &**name);
        let links: Vec<_> = names
            .filter(|&name| name != BELOW || self.structure.chains().is_none())
            .collect();
        let graph = Gaifman::new(self.structure, &links, budget)?;
        let order = Order::of(sparse::by_admissibility(&graph, budget)?);
        Ok(self.positions.get_or_init(|| {
            graph
                .elements()
                .map(|it| order.position(it) as u32)
                .collect()
        }))
    }
}

/// The position of a value in L. That of an edge, whose row is short, is of no account.
#[inline]
pub(super) fn rank(positions: &[u32], value: Element) -> u32 {
    positions.get(value.index()).copied().unwrap_or(u32::MAX)
}

impl<'a> Reducer<'_, 'a, '_> {
    /// `None` if the term is to be scanned.
    pub(super) fn without_hub(
        &mut self,
        term: Expression,
        bound: Binding,
        memory: &Reservation,
    ) -> Result<Option<Sums<'a>>, Stop> {
        let (facts, context) = (self.facts(term), self.worker.context);
        let has_small_hub = facts
            .hub
            .is_some_and(|(row, _)| !is_vast(row, bound) || self.is_eager());
        // Under an order, each neighbour of the hub would leave a bound of its own in the term.
        if !has_small_hub || facts.is_ordered || self.pending > LONGEST_LINE {
            return Ok(None);
        }
        context.budget.note(Rule::Hub);
        let positions = context.ranks.positions(context.budget)?;
        let mode = Mode::Without {
            positions,
            from: self.largest_hub(term, positions),
        };
        let (mark, mut simpler) = (self.summand.near.len(), Linear::of(term));
        loop {
            let mut next = Linear::default();
            for (term, times) in simpler.terms() {
                self.in_mode(mode, |this| this.weigh(term, times, &mut next))?;
            }
            next.normalise();
            if std::mem::replace(&mut simpler, next) == simpler {
                break;
            }
        }
        let mut near = self.take_near(mark, bound)?;
        let axis = self.axis(bound);
        near.sort_unstable_by_key(|&value| axis.position(value));
        let mut base = Base(simpler.constant, Vec::new());
        for &(term, times) in &simpler.parts {
            base.1.push((self.table(term, bound)?.clone(), times));
        }
        let (mut positions, mut sums) = (Vec::new(), vec![0_i128]);
        for value in near {
            let position = axis.position(value);
            let change = self
                .value(term, bound, value)?
                .wrapping_sub(base.sum(position..position + 1));
            if change != 0 {
                positions.push(position as u32);
                sums.push(change.wrapping_add(sums[sums.len() - 1]));
            }
        }
        memory.grow(256 + 20 * sums.capacity())?;
        Ok(Some(Sums::Changes {
            base,
            positions,
            sums,
        }))
    }

    /// The largest rank of a hub that `term` names.
    fn largest_hub(&self, term: Expression, positions: &[u32]) -> u32 {
        let terms = &self.summand.terms;
        match (terms.facts(term).hub, terms.node(term)) {
            (None, _) => 0,
            (Some((_, hub)), Operation::Atom(..)) => rank(positions, hub),
            _ => terms
                .operands(term)
                .into_iter()
                .fold(0, |most, it| most.max(self.largest_hub(it, positions))),
        }
    }
}
