//! Writes a structure as source text of the Ordo language.

use std::sync::Arc;

use itertools::Itertools;

use super::{Element, Kind, Relation, Structure, names};
use crate::resources::{Budget, Exhausted};
use crate::value::Symbol;

impl Structure {
    /// A declaration of this structure under `name`, on one line. A word is written as a plain
    /// structure with a fixed order.
    pub fn declaration(&self, name: &str) -> String {
        let kind = if self.kind == Kind::Word {
            Kind::Structure
        } else {
            self.kind
        };
        let arrow = if kind == Kind::Graph { "--" } else { "->" };
        let own = kind.edge_symbol();
        let mut statements = Vec::new();
        if self.size() > 1
            && self
                .elements()
                .all(|x| names::number(&self.name(x)) == Some(x.0.into()))
        {
            statements.push(format!("0..{}", self.size() - 1));
        } else if self.size() > 0 {
            statements.push(
                self.elements()
                    .map(|element| self.literal(element))
                    .join(" "),
            );
        }
        let statement = |(from, to)| format!("{} {arrow} {}", self.literal(from), self.literal(to));
        match kind {
            Kind::Poset => statements.extend(self.covers().map(statement)),
            Kind::Graph | Kind::Digraph => statements.extend(self.edges().map(statement)),
            Kind::Structure | Kind::Word => {}
        }
        for (name, relation) in self
            .relations
            .iter()
            .filter(|(name, _)| Some(&***name) != own)
        {
            statements.push(format!("{name} = {{{}}}", self.tuple_list(relation)));
        }
        for (name, element) in self.constants() {
            statements.push(format!("{name} = {}", self.literal(element)));
        }
        if self.has_fixed_order() {
            let mut sequence = self.sequence().map(|element| self.literal(element));
            statements.push(format!("order = [{}]", sequence.join(", ")));
        }
        format!("{kind} {name} {{ {} }}", statements.join("; "))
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

    fn tuple_list(&self, relation: &Relation) -> String {
        let mut tuples = relation.tuples().sorted().map(|tuple| match tuple[..] {
            [member] => self.literal(member),
            _ => format!("({})", tuple.iter().map(|&x| self.literal(x)).join(", ")),
        });
        tuples.join(", ")
    }

    /// Anything but a number is quoted, since it might be a reserved word.
    fn literal(&self, element: Element) -> String {
        let name = self.name(element);
        match names::number(&name) {
            Some(_) => name.into_owned(),
            None => format!("\"{}\"", name.replace('\\', "\\\\").replace('"', "\\\"")),
        }
    }
}
