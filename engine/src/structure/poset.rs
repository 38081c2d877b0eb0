//! What a partial order offers, whether it is stored as pairs or as [`Chains`].

use std::cmp::Reverse;
use std::sync::Arc;

use itertools::Itertools;

use super::cover::Cover;
use super::{BELOW, Binary, Chains, Element, Kind, Order, Relation, Structure};
use crate::error::Error;
use crate::resources::{Budget, Exhausted};

impl Structure {
    /// A cover of a poset by as few chains as its width, each from bottom to top. `None` for
    /// another kind of structure.
    pub fn chain_cover(&self, budget: &Budget) -> Result<Option<Vec<Vec<Element>>>, Error> {
        Ok(match (self.kind, self.chains()) {
            (Kind::Poset, Some(chains)) => {
                let members = |chain| chains.span(chain).map(|at| chains.order().at(at)).collect();
                Some((0..chains.width()).map(members).collect())
            }
            (Kind::Poset, None) => Some(self.cover(budget)?.chains().map(Vec::from).collect()),
            _ => None,
        })
    }

    /// The chains of a minimum cover of a poset, one after another.
    pub(crate) fn chain_order(&self, budget: &Budget) -> Result<Order, Exhausted> {
        Ok(match self.chains() {
            Some(chains) => chains.order().clone(),
            None => Order::of(self.cover(budget)?.sequence),
        })
    }

    /// Of a poset that is stored as pairs.
    fn cover(&self, budget: &Budget) -> Result<Cover, Exhausted> {
        let Some(pairs) = self.binary(BELOW) else {
            return Ok(Cover::default());
        };
        Cover::minimum(pairs, &self.bottom_up(pairs), budget)
    }

    fn bottom_up(&self, pairs: &Binary) -> Vec<Element> {
        let above = |&element: &Element| Reverse(pairs.successors(element).len());
        self.elements().sorted_by_key(above).collect()
    }

    pub(crate) fn chains(&self) -> Option<&Chains> {
        match self.relation(BELOW)? {
            Relation::Chains(chains) => Some(chains),
            _ => None,
        }
    }

    /// The same structure with every pair of its partial order stored.
    pub(crate) fn listed(&self, budget: &Budget) -> Result<Self, Exhausted> {
        let mut listed = self.clone();
        if let Some(chains) = self.chains() {
            let pairs = Relation::Binary(chains.listed(budget)?);
            listed.relations.insert(BELOW.into(), Arc::new(pairs));
        }
        Ok(listed)
    }

    /// The same structure with its partial order as chains, however wide it is.
    #[cfg(test)]
    pub(crate) fn with_chains(&self) -> Self {
        let mut indexed = self.clone();
        if let (Kind::Poset, Some(pairs)) = (self.kind, self.binary(BELOW)) {
            let chains = Chains::new(pairs, &self.bottom_up(pairs), &Budget::default()).unwrap();
            indexed
                .relations
                .insert(BELOW.into(), Arc::new(Relation::Chains(chains)));
            indexed.picked = Arc::default();
        }
        indexed
    }

    /// The pairs of a poset with nothing between them, in ascending order.
    pub fn covers(&self) -> impl Iterator<Item = (Element, Element)> {
        self.elements().flat_map(move |lower| {
            let mut higher = match (self.chains(), self.binary(BELOW)) {
                (Some(chains), _) => chains.next_above(lower).sorted().collect(),
                (_, Some(pairs)) => pairs.successors(lower).to_vec(),
                _ => Vec::new(),
            };
            higher.retain(|&it| it != lower);
            let order = self.relation(BELOW);
            let is_below = |a, b| a != b && order.is_some_and(|order| order.contains(&[a, b]));
            let is_least = |&&it: &&Element| !higher.iter().any(|&other| is_below(other, it));
            higher
                .iter()
                .filter(is_least)
                .map(|&it| (lower, it))
                .collect_vec()
        })
    }
}
