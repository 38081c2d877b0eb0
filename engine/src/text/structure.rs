//! Writes a structure, and the names of its elements.

use itertools::Itertools;

use crate::structure::{Element, Kind, Structure, letter, number};

impl Structure {
    /// A declaration of this structure under `name`, on one line. A word that no string spells, such as
    /// one with two letters at a position, is written as a plain structure with a fixed order.
    pub fn declaration(&self, name: &str) -> String {
        let kind = match (self.kind(), self.spelling()) {
            (Kind::Word, Some(text)) => {
                let head = format!("word {name} = {}", quoted(&text));
                let body = self.assignments(|name| letter(name).is_none());
                return match body.is_empty() {
                    true => head,
                    false => format!("{head} {{ {} }}", body.join("; ")),
                };
            }
            (Kind::Word, None) => Kind::Structure,
            (kind, _) => kind,
        };
        let arrow = if kind == Kind::Graph { "--" } else { "->" };
        let literal = |x: Element| self.literal(x);
        let mut statements = Vec::new();
        if self.size() > 1 && self.is_numbered() {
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
        statements.extend(self.assignments(|name| Some(name) != kind.edge_symbol()));
        if self.has_fixed_order() {
            statements.push(format!(
                "order = [{}]",
                self.sequence().map(literal).format(", ")
            ));
        }
        format!("{kind} {name} {{ {} }}", statements.join("; "))
    }

    fn literal(&self, x: Element) -> String {
        element(&self.name(x))
    }

    fn is_numbered(&self) -> bool {
        self.elements()
            .all(|x| number(&self.name(x)) == Some(x.0.into()))
    }

    /// The string that builds the elements, the order and the letters of a word, if there is one.
    fn spelling(&self) -> Option<String> {
        if self.kind() != Kind::Word || !self.is_numbered() || !self.sequence().eq(self.elements())
        {
            return None;
        }
        let mut text = vec![None; self.size()];
        for (name, arity, _) in self.relations() {
            let Some(letter) = letter(name) else { continue };
            if arity > 1 || ['\n', '\r'].contains(&letter) {
                return None;
            }
            for tuple in self.tuples(name) {
                if text[tuple[0].index()].replace(letter).is_some() {
                    return None;
                }
            }
        }
        text.into_iter().collect()
    }

    /// Those of the constants, and of the relations with a name that `is_assigned`.
    fn assignments(&self, is_assigned: impl Fn(&str) -> bool) -> Vec<String> {
        let literal = |x: Element| self.literal(x);
        let mut statements = Vec::new();
        for (name, ..) in self.relations().filter(|it| is_assigned(it.0)) {
            let tuples = self.tuples(name).sorted().map(|tuple| match tuple[..] {
                [member] => literal(member),
                _ => format!("({})", tuple.into_iter().map(literal).format(", ")),
            });
            statements.push(format!("{name} = {{{}}}", tuples.format(", ")));
        }
        for (name, element) in self.constants() {
            statements.push(format!("{name} = {}", literal(element)));
        }
        statements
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
        None => quoted(name),
    }
}

fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
}
