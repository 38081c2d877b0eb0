//! Writes a structure, and the names of its elements.

use itertools::Itertools;

use crate::structure::{Element, Kind, Structure, number};

impl Structure {
    /// A declaration of this structure under `name`, on one line. A word is written as a plain
    /// structure with a fixed order.
    pub fn declaration(&self, name: &str) -> String {
        let kind = match self.kind() {
            Kind::Word => Kind::Structure,
            kind => kind,
        };
        let arrow = if kind == Kind::Graph { "--" } else { "->" };
        let literal = |x: Element| element(&self.name(x));
        let is_numbered = |x: Element| number(&self.name(x)) == Some(x.0.into());
        let mut statements = Vec::new();
        if self.size() > 1 && self.elements().all(is_numbered) {
            statements.push(format!("0..{}", self.size() - 1));
        } else if self.size() > 0 {
            statements.push(self.elements().map(literal).join(" "));
        }
        let statement = |(from, to)| format!("{} {arrow} {}", literal(from), literal(to));
        match kind {
            Kind::Poset => statements.extend(self.covers().map(statement)),
            Kind::Graph | Kind::Digraph => statements.extend(self.edges().map(statement)),
            Kind::Structure | Kind::Word => {}
        }
        for (name, ..) in self
            .relations()
            .filter(|it| Some(it.0) != kind.edge_symbol())
        {
            let tuples = self.tuples(name).sorted().map(|tuple| match tuple[..] {
                [member] => literal(member),
                _ => format!("({})", tuple.into_iter().map(literal).format(", ")),
            });
            statements.push(format!("{name} = {{{}}}", tuples.format(", ")));
        }
        for (name, element) in self.constants() {
            statements.push(format!("{name} = {}", literal(element)));
        }
        if self.has_fixed_order() {
            statements.push(format!(
                "order = [{}]",
                self.sequence().map(literal).format(", ")
            ));
        }
        format!("{kind} {name} {{ {} }}", statements.join("; "))
    }
}

/// As in `relation E/2, Red/1`. An empty relation shows its arity only in this way.
pub(crate) fn relations<'a>(symbols: impl Iterator<Item = (&'a str, usize)>) -> String {
    let symbols = symbols.map(|(name, arity)| format!("{name}/{arity}"));
    format!("relation {}", symbols.format(", "))
}

/// Anything but a number is quoted, since it might be a reserved word.
pub(super) fn element(name: &str) -> String {
    match number(name) {
        Some(_) => name.to_owned(),
        None => format!("\"{}\"", name.replace('\\', "\\\\").replace('"', "\\\"")),
    }
}
