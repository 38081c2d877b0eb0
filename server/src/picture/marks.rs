//! Marks a panel with a witness, the unary relations, the constants and an order.

use itertools::Itertools;
use ordo_engine::{Element, Kind, Structure};

use super::excerpt::Excerpt;
use super::symbols::Tint;
use super::{Link, Panel, heading};
use crate::report::{chain, glimpse};
use crate::run::{Datum, Witness};
use crate::wording::counted;

/// The most unary relations and constants that are marked.
const SYMBOLS: usize = 24;

/// An entry of the legend.
pub(super) struct Mark {
    pub(super) form: Form,
    pub(super) name: String,
    /// Its line in the legend.
    pub(super) text: String,
    pub(super) tint: Tint,
}

/// No two differ in colour alone.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    /// A ring, and its name beside the node.
    Element,
    /// Its name beside the node.
    Constant,
    /// A filled node, with a badge.
    Set,
    /// A badge.
    Relation,
    /// A thick link, with its name beside it.
    Edge,
    /// Thick links, with dashes of their own.
    Edges,
    /// Numbers beside the nodes.
    Order,
}

pub(super) struct Marker<'a> {
    pub(super) structure: &'a Structure,
    pub(super) shown: &'a Excerpt,
    pub(super) panel: Panel,
    pub(super) legend: Vec<Mark>,
}

impl Marker<'_> {
    fn add(&mut self, form: Form, name: &str, text: String) -> usize {
        let is_like = |mark: &&Mark| {
            (mark.form == Form::Edges) == (form == Form::Edges)
                && matches!(mark.form, Form::Set | Form::Relation | Form::Edges)
        };
        let tint = Tint::unlike(
            name,
            &self
                .legend
                .iter()
                .filter(is_like)
                .map(|mark| mark.tint)
                .collect_vec(),
        );
        self.legend.push(Mark {
            form,
            name: name.to_owned(),
            text: heading(&text),
            tint,
        });
        self.legend.len() - 1
    }

    fn node(&self, name: &str) -> Option<usize> {
        self.shown
            .nodes
            .get(&self.structure.element(name)?)
            .copied()
    }

    fn mark(&mut self, element: Element, mark: usize) {
        if let Some(&node) = self.shown.nodes.get(&element) {
            self.panel.nodes[node].marks.push(mark);
        }
    }

    pub(super) fn witness(&mut self, witness: &Witness) {
        let is_graph = self.structure.kind() == Kind::Graph;
        let links = self
            .panel
            .links
            .iter()
            .enumerate()
            .filter(|(_, link)| link.is_edge || link.labels.iter().any(|it| it == "E"));
        let both = links.flat_map(|(index, link)| {
            let [from, to] = link.ends;
            [([from, to], index)]
                .into_iter()
                .chain((is_graph || !link.is_directed).then_some(([to, from], index)))
        });
        let links = both.into_group_map();
        for (name, value) in witness {
            let (form, members) = match value {
                Datum::Element(_) => (Form::Element, std::slice::from_ref(value)),
                Datum::Edge(..) => (Form::Edge, std::slice::from_ref(value)),
                Datum::Set(members) if matches!(members.first(), Some(Datum::Edge(..))) => {
                    (Form::Edges, &members[..])
                }
                Datum::Set(members) => (Form::Set, &members[..]),
            };
            let sign = if form == Form::Set && !name.starts_with(char::is_uppercase) {
                "∈"
            } else {
                "="
            };
            let mark = self.add(form, name, format!("{name} {sign} {}", glimpse(value)));
            for member in members {
                match member {
                    Datum::Element(name) => self
                        .structure
                        .element(name)
                        .into_iter()
                        .for_each(|element| self.mark(element, mark)),
                    Datum::Edge(from, to) => {
                        let found = self
                            .node(from)
                            .zip(self.node(to))
                            .and_then(|ends| links.get(&<[usize; 2]>::from(ends)));
                        found
                            .into_iter()
                            .flatten()
                            .for_each(|&link| self.panel.links[link].marks.push(mark));
                    }
                    Datum::Set(_) => {}
                }
            }
        }
    }

    pub(super) fn symbols(&mut self) {
        let structure = self.structure;
        let mut room = SYMBOLS;
        for (name, _, size) in structure.relations().filter(|(_, arity, _)| *arity == 1) {
            let members = structure.tuples(name).flatten();
            match name
                .strip_prefix("P_")
                .filter(|it| it.chars().count() == 1 && structure.kind() == Kind::Word)
            {
                Some(letter) => {
                    members
                        .filter_map(|it| self.shown.nodes.get(&it))
                        .for_each(|&node| {
                            self.panel.nodes[node]
                                .letter
                                .get_or_insert_default()
                                .push_str(letter);
                        })
                }
                None if room > 0 => {
                    room -= 1;
                    let mark = self.add(
                        Form::Relation,
                        name,
                        format!("{name}: {}", counted(size, "element")),
                    );
                    members.for_each(|element| self.mark(element, mark));
                }
                None => {}
            }
        }
        for (name, element) in structure.constants().take(SYMBOLS) {
            let value = glimpse(&Datum::Element(structure.name(element).into_owned()));
            let mark = self.add(
                Form::Constant,
                name,
                format!("the constant {name} = {value}"),
            );
            self.mark(element, mark);
        }
    }

    pub(super) fn fixed_order(&mut self) {
        self.add(Form::Order, "", "the place in the fixed order".into());
        for (element, rank) in self.structure.sequence().zip(1..) {
            if let Some(&node) = self.shown.nodes.get(&element) {
                self.panel.nodes[node].rank = Some(rank);
            }
        }
    }

    /// A copy of the panel with the places of an order, and an arrow to each successor.
    pub(super) fn ordered(&mut self, caption: &str, order: &[String]) -> Panel {
        if self.legend.iter().all(|mark| mark.form != Form::Order) {
            self.add(
                Form::Order,
                "",
                "the place in the order; a dotted arrow leads to the successor".into(),
            );
        }
        let mut panel = Panel {
            caption: Some(heading(&format!("{caption} {}", chain(order)))),
            ..self.panel.clone()
        };
        let nodes = order.iter().map(|name| self.node(name)).collect_vec();
        nodes.iter().zip(1..).for_each(|(node, rank)| {
            node.iter()
                .for_each(|&node| panel.nodes[node].rank = Some(rank))
        });
        let steps = nodes
            .into_iter()
            .tuple_windows()
            .filter_map(|(from, to)| Some([from?, to?]));
        panel.links.extend(steps.map(|ends| Link {
            ends,
            is_directed: true,
            is_real: false,
            is_edge: false,
            labels: Vec::new(),
            marks: Vec::new(),
        }));
        panel
    }
}
