//! Keeps a narrow partial order as its generators, until an operation needs all its pairs.

use std::sync::Arc;

use super::Builder;
use crate::error::Error;
use crate::structure::{BELOW, Element, Kind, Relation};

impl Builder<'_> {
    /// Adds the pairs x ≠ y of `order`, which is stored as chains. A poset needs only generators.
    pub(super) fn add_partial_order(&mut self, order: Arc<Relation>) -> Result<(), Error> {
        self.implied.push((0, order.clone()));
        let (Kind::Poset, Relation::Chains(chains)) = (self.kind, &*order) else {
            return self.list_implied_arcs();
        };
        let mut meter = self.budget.meter();
        for lower in (0..chains.size()).map(Element::at) {
            meter.spend(chains.width())?;
            for higher in chains.next_above(lower) {
                self.push_arc(lower, higher)?;
            }
        }
        Ok(())
    }

    /// Makes `arcs` hold all that it stands for.
    pub(super) fn list_implied_arcs(&mut self) -> Result<(), Error> {
        let mut meter = self.budget.meter();
        for (first, order) in std::mem::take(&mut self.implied) {
            let Relation::Chains(chains) = &*order else {
                continue;
            };
            self.reserve_arcs((chains.len() - chains.size()) as u128)?;
            let shift = |element: Element| Element::at(first + element.index());
            for (lower, higher) in chains.pairs().filter(|(lower, higher)| lower != higher) {
                meter.tick()?;
                self.arcs.push((shift(lower), shift(higher)));
            }
        }
        Ok(())
    }

    /// Chains cover the whole universe, so those of a copied structure end when it gains elements.
    pub(super) fn list_outgrown_chains(&mut self) -> Result<(), Error> {
        if let Some(Relation::Chains(chains)) = self.relations.get(BELOW).map(Arc::as_ref)
            && chains.size() < self.names.len()
        {
            crate::resources::limits::tuples(chains.len() as u128)?;
            let pairs = Relation::Binary(chains.listed(self.budget)?);
            self.relations.insert(BELOW.into(), Arc::new(pairs));
        }
        Ok(())
    }
}
