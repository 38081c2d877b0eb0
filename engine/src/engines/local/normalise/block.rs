//! Orders the variables of a block, and splits it into independent parts.
//!
//! Alternating the two yields an elimination tree of the block, in which each conjunct sits at the
//! last of its variables. Either step is linear in the size of the block.

use indexmap::IndexMap;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::form::{Binding, Forms, Literal, Variable};
use super::inference::{Guards, Role};
use crate::primitives::Partition;
use crate::resources::{Exhausted, Meter};

/// A variable keeps its written place unless another has this many times fewer candidates.
const TOLERANCE: f64 = 2.5;

/// Variables to be bound, under a conjunction. Its other variables have values already.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Block {
    pub(crate) variables: Vec<Binding>,
    pub(crate) conjuncts: Vec<Literal>,
}

impl Block {
    /// A block of the variables from 0 on, which have these domains.
    pub(crate) fn over(domains: &[usize], conjuncts: Vec<Literal>) -> Self {
        let binding = |(index, &domain)| Binding {
            variable: Variable::at(index),
            domain,
        };
        let variables = domains.iter().enumerate().map(binding).collect();
        Self {
            variables,
            conjuncts,
        }
    }

    /// The place of each variable in `variables`.
    pub(crate) fn places(&self) -> FxHashMap<Variable, usize> {
        let variables = self.variables.iter().map(|bound| bound.variable);
        variables.zip(0..).collect()
    }

    /// The same block with the variables from 0 on. It must have no others.
    pub(crate) fn numbered(&self, forms: &Forms) -> Self {
        let places = self.places();
        let name = |it| Variable::at(places[&it]);
        let domains = self.variables.iter().map(|it| it.domain).collect_vec();
        Self::over(
            &domains,
            self.conjuncts
                .iter()
                .map(|it| forms.renamed(it, name))
                .collect(),
        )
    }

    /// The conjuncts without a variable of the block, and the connected components of the rest.
    pub(crate) fn split(self, meter: &mut Meter) -> Result<(Vec<Literal>, Vec<Self>), Exhausted> {
        meter.spend(8 * self.variables.len())?;
        let places = self.places();
        let place = |variable| places.get(&variable).copied();
        let mut components = Partition::new(self.variables.len());
        for conjunct in &self.conjuncts {
            meter.spend(8 + 4 * conjunct.arguments.len())?;
            for (a, b) in conjunct.variables().filter_map(place).tuple_windows() {
                components.unite(a, b);
            }
        }
        let mut parts = IndexMap::<usize, Self, FxBuildHasher>::default();
        for (place, bound) in self.variables.into_iter().enumerate() {
            parts
                .entry(components.leader(place))
                .or_default()
                .variables
                .push(bound);
        }
        let mut outside = Vec::new();
        for conjunct in self.conjuncts {
            let first = conjunct.variables().find_map(place);
            match first {
                Some(place) => parts[&components.leader(place)].conjuncts.push(conjunct),
                None => outside.push(conjunct),
            }
        }
        Ok((outside, parts.into_values().collect()))
    }

    /// Removes the variable to be bound first: the earliest that has nearly the fewest candidates.
    pub(crate) fn take_first(
        &mut self,
        forms: &Forms,
        guards: &mut Guards,
    ) -> Result<Binding, Exhausted> {
        if self.variables.len() == 1 {
            return Ok(self.variables.remove(0));
        }
        let places = self.places();
        let mut occurrences = vec![Vec::new(); self.variables.len()];
        for conjunct in &self.conjuncts {
            for place in conjunct.variables().filter_map(|found| places.get(&found)) {
                occurrences[*place].push(conjunct);
            }
        }
        let mut estimates = Vec::new();
        for (bound, conjuncts) in self.variables.iter().zip(occurrences) {
            let roles = Role::seeking(bound.variable, |other| places.contains_key(&other));
            let guard = guards.of_all(forms, conjuncts, &roles)?;
            estimates.push(guard.estimate(bound.domain, &forms.database).max(1.0));
        }
        let fewest = estimates.iter().copied().fold(f64::INFINITY, f64::min);
        let is_near = |&estimate: &f64| estimate <= TOLERANCE * fewest;
        let first = estimates.iter().position(is_near).unwrap_or(0);
        Ok(self.variables.remove(first))
    }
}
