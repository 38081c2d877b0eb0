//! Orders the variables of a block, and splits it into independent parts.
//!
//! Alternating the two yields an elimination tree of the block, in which each conjunct sits at the
//! last of its variables. Either step is linear in the size of the block.

use indexmap::IndexMap;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::form::{Binding, Forms, Literal, Variable};
use super::inference::{Guards, Role};
use crate::engines::local::Rule;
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

    /// Removes the variable to be bound first: the earliest that has nearly the fewest candidates. The
    /// fixed arguments of closures go before all others, so that each index is made once. Next comes a
    /// [`gateway`](Self::gateway) that has a guard.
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
        let (gateway, mut estimates) = (self.gateway(&places), Vec::new());
        let fixed = self
            .conjuncts
            .iter()
            .flat_map(|it| forms.fixed_variables(it));
        let fixed: FxHashSet<usize> = fixed.filter_map(|it| places.get(&it).copied()).collect();
        let mut has_guarded_gateway = false;
        for (bound, conjuncts) in self.variables.iter().zip(occurrences) {
            let roles = Role::seeking(bound.variable, |other| places.contains_key(&other));
            let guard = guards.of_all(forms, conjuncts, &roles)?;
            has_guarded_gateway |= gateway == Some(estimates.len()) && guard.is_local();
            estimates.push(guard.estimate(bound.domain, &forms.database).max(1.0));
        }
        for (place, estimate) in estimates.iter_mut().enumerate() {
            if !fixed.is_empty() && !fixed.contains(&place) {
                forms.database.budget.note(Rule::FixedFirst);
                *estimate = f64::INFINITY;
            }
        }
        let fewest = estimates.iter().copied().fold(f64::INFINITY, f64::min);
        let is_near = |&estimate: &f64| estimate <= TOLERANCE * fewest;
        let first = estimates.iter().position(is_near).unwrap_or(0);
        let gateway = gateway.filter(|&it| has_guarded_gateway && fixed.is_empty() && it != first);
        if gateway.is_some() {
            forms.database.budget.note(Rule::Gateway);
        }
        Ok(self.variables.remove(gateway.unwrap_or(first)))
    }

    /// The place of the only variable that shares a conjunct with the only outer variable, if there are such.
    ///
    /// Once it has a value, the rest of the block depends on nothing else, and is solved once for each value.
    /// So a path from a constant to x is followed from x, and costs one pass over the relation for each link.
    fn gateway(&self, places: &FxHashMap<Variable, usize>) -> Option<usize> {
        let is_outer = |it: &Variable| !places.contains_key(it);
        let linking = self
            .conjuncts
            .iter()
            .filter(|it| it.variables().any(|it| is_outer(&it)));
        let variables = linking.flat_map(Literal::variables);
        variables.clone().filter(is_outer).all_equal_value().ok()?;
        let place = variables
            .filter_map(|it| places.get(&it))
            .all_equal_value()
            .ok()?;
        (self.variables.len() > 2).then_some(*place)
    }
}
