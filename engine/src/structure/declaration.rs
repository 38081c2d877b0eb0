//! Writes a structure as source text of the Ordo language.

use itertools::Itertools;

use super::{Binary, Element, Kind, Relation, Structure, names};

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
        if let Some(edges) = own.and_then(|name| self.binary(name)) {
            let written = edges
                .pairs()
                .filter(|&(from, to)| self.is_written(edges, from, to));
            let statement =
                |(from, to)| format!("{} {arrow} {}", self.literal(from), self.literal(to));
            statements.extend(written.map(statement));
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
        if let Some(order) = &self.order {
            let mut sequence = (0..self.size()).map(|position| self.literal(order.at(position)));
            statements.push(format!("order = [{}]", sequence.join(", ")));
        }
        format!("{kind} {name} {{ {} }}", statements.join("; "))
    }

    /// Whether a pair needs an edge statement: a graph has each edge once, a poset only its covers.
    fn is_written(&self, edges: &Binary, from: Element, to: Element) -> bool {
        let between =
            |&middle: &Element| middle != from && middle != to && edges.contains(middle, to);
        match self.kind {
            Kind::Graph => from < to,
            Kind::Poset => from != to && !edges.successors(from).iter().any(between),
            _ => true,
        }
    }

    fn tuple_list(&self, relation: &Relation) -> String {
        let mut tuples = relation.tuples().map(|tuple| match tuple[..] {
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
