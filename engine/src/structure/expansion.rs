//! Adds symbols to a structure without a clash of names.

use std::sync::Arc;

use super::{Element, Relation, Structure};
use crate::resources::{Budget, Exhausted};
use crate::value::Symbol;

impl Structure {
    /// Adds a relation under a name that is new. `cells` has its tuples one after another.
    pub(crate) fn add_relation(
        &mut self,
        name: Symbol,
        arity: usize,
        cells: &[Element],
        budget: &Budget,
    ) -> Result<(), Exhausted> {
        let relation = Relation::new(arity, cells, &mut budget.meter())?;
        self.relations.insert(name, Arc::new(relation));
        Ok(())
    }

    /// Adds a constant under a name that is new.
    pub(crate) fn add_constant(&mut self, name: Symbol, value: Element) {
        self.constants.insert(name, value);
    }

    /// This structure without its order and with more `relations`, each as its name, arity and
    /// cells. Its own symbols get primes until they differ from those and from the `taken` names,
    /// and a letter that makes no name is dropped.
    pub(crate) fn expansion(
        &self,
        relations: &[(String, usize, Vec<Element>)],
        taken: &[&str],
        budget: &Budget,
    ) -> Result<Self, Exhausted> {
        let is_new = |name: &str| taken.contains(&name) || relations.iter().any(|it| it.0 == name);
        let renamed = |name: &Symbol| -> Symbol {
            let mut primed = (0..).map(|primes| format!("{name}{}", "'".repeat(primes)));
            let is_own =
                |it: &str| self.relations.contains_key(it) || self.constants.contains_key(it);
            let is_free = |it: &String| !is_new(it) && (**it == **name || !is_own(it));
            primed.find(is_free).unwrap_or_default().into()
        };
        let is_name = |name: &str| {
            name.chars()
                .all(|it| it.is_alphanumeric() || "_'".contains(it))
        };
        let own = self.relations.iter().filter(|(name, _)| is_name(name));
        let mut expansion = Self {
            relations: own.map(|(name, it)| (renamed(name), it.clone())).collect(),
            constants: self
                .constants
                .iter()
                .map(|(name, &it)| (renamed(name), it))
                .collect(),
            order: None,
            picked: Arc::default(),
            elimination_order: None,
            ..self.clone()
        };
        for (name, arity, cells) in relations {
            let relation = Relation::new(*arity, cells, &mut budget.meter())?;
            expansion
                .relations
                .insert(name.as_str().into(), Arc::new(relation));
        }
        Ok(expansion)
    }
}
