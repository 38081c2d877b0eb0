//! Marks a panel with a witness, the unary relations, the constants and an order.

use indexmap::IndexMap;
use itertools::Itertools;
use ordo_engine::{Element, Kind, Structure};
use ordo_syntax::internal::StructureId;
use rustc_hash::{FxHashMap, FxHashSet};

use super::excerpt::{self, Excerpt};
use super::symbols::Tint;
use super::{Link, Panel, PanelNode, Scene, heading};
use crate::report::{chain, glimpse};
use crate::run::{Datum, Witness};
use crate::wording::{counted, enumerated};

/// The most unary relations and constants that are marked.
const SYMBOLS: usize = 24;

/// The most combinations of sets that the legend lists. The badges tell the others.
const COMBINATIONS: usize = 12;

/// An entry of the legend.
pub(super) struct Mark {
    pub(super) form: Form,
    pub(super) name: String,
    /// Its line in the legend.
    pub(super) text: String,
    pub(super) tint: Tint,
}

impl Mark {
    /// Of a thick link.
    pub(super) fn dashes(&self) -> &'static [u8] {
        if self.form == Form::Edges {
            self.tint.dashes()
        } else {
            &[]
        }
    }
}

impl PanelNode {
    pub(super) fn is_ringed(&self, legend: &[Mark]) -> bool {
        self.marks
            .iter()
            .any(|&it| legend[it].form == Form::Element)
    }

    pub(super) fn badges(&self, legend: &[Mark]) -> impl Iterator<Item = Tint> {
        let marks = self.marks.iter().map(|&it| &legend[it]);
        marks
            .filter(|it| matches!(it.form, Form::Set | Form::Relation))
            .map(|it| it.tint)
    }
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
    /// The fill of the nodes that are in several sets, and have the badge of each.
    Combination,
    /// A badge.
    Relation,
    /// A thick link, with its name beside it.
    Edge,
    /// Thick links, with dashes of their own.
    Edges,
    /// Numbers beside the nodes.
    Order,
    /// It only explains what the picture shows.
    Remark,
}

/// The marks of all panels of a scene.
#[derive(Default)]
pub(super) struct Legend(Vec<Mark>);

impl Legend {
    /// The position of the mark. One that another panel has too is listed once, without its value if that differs.
    pub(super) fn add(&mut self, form: Form, name: &str, text: String) -> usize {
        let text = heading(&text);
        if let Some(known) = self
            .0
            .iter()
            .position(|it| it.form == form && it.name == name)
        {
            if self.0[known].text != text {
                self.0[known].text = text.split([':', '=']).take(1).collect();
            }
            return known;
        }
        let tint = Tint::unlike(name, &self.tints(form == Form::Edges));
        self.0.push(Mark {
            form,
            name: name.to_owned(),
            text,
            tint,
        });
        self.0.len() - 1
    }

    /// Those that are taken for links, or else for nodes.
    fn tints(&self, of_links: bool) -> Vec<Tint> {
        let is_like = |mark: &&Mark| match mark.form {
            Form::Set | Form::Relation => !of_links,
            form => of_links && form == Form::Edges,
        };
        self.0
            .iter()
            .filter(is_like)
            .map(|mark| mark.tint)
            .collect()
    }

    pub(super) fn scene(
        mut self,
        title: &str,
        notes: Vec<String>,
        mut panels: Vec<Panel>,
    ) -> Scene {
        self.fill(&mut panels);
        Scene {
            title: heading(title),
            notes,
            panels,
            legend: self.0,
        }
    }

    /// Gives two nodes the same fill just if they are in the same sets. Without sets, the relations count.
    fn fill(&mut self, panels: &mut [Panel]) {
        let form = if self.0.iter().any(|it| it.form == Form::Set) {
            Form::Set
        } else {
            Form::Relation
        };
        let (mut taken, mut combinations) =
            (self.tints(false), IndexMap::<Vec<usize>, Tint>::new());
        for node in panels.iter_mut().flat_map(|it| &mut it.nodes) {
            let sets = node
                .marks
                .iter()
                .copied()
                .filter(|&it| self.0[it].form == form)
                .collect_vec();
            node.fill = match sets[..] {
                [] => None,
                [only] => Some(self.0[only].tint),
                _ => Some(*combinations.entry(sets).or_insert_with(|| {
                    taken.push(Tint::far_from(&taken));
                    taken[taken.len() - 1]
                })),
            };
        }
        combinations.sort_keys();
        for (sets, tint) in combinations.into_iter().take(COMBINATIONS) {
            let names = enumerated(sets.iter().map(|&it| self.0[it].name.clone()), false);
            let text = heading(&format!("in {names}"));
            self.0.push(Mark {
                form: Form::Combination,
                name: names,
                text,
                tint,
            });
        }
    }
}

/// Makes one panel.
pub(super) struct Marker<'a> {
    structure: &'a Structure,
    /// The node of each element that is shown.
    pub(super) nodes: FxHashMap<Element, usize>,
    pub(super) panel: Panel,
    /// Says what is left out.
    pub(super) note: Option<String>,
    pub(super) legend: &'a mut Legend,
}

impl<'a> Marker<'a> {
    /// With no marks yet. Of a large structure, it shows the part `around` some values.
    pub(super) fn new(
        structure: &'a Structure,
        id: Option<StructureId>,
        around: &Witness,
        legend: &'a mut Legend,
    ) -> Self {
        let Excerpt {
            mut panel,
            nodes,
            note,
        } = excerpt::of(structure, around);
        panel.structure = id;
        Self {
            structure,
            nodes,
            panel,
            note,
            legend,
        }
    }

    pub(super) fn elements(
        &mut self,
        form: Form,
        name: &str,
        text: String,
        elements: impl IntoIterator<Item = Element>,
    ) {
        let mark = self.legend.add(form, name, text);
        for &node in elements.into_iter().filter_map(|it| self.nodes.get(&it)) {
            self.panel.nodes[node].marks.push(mark);
        }
    }

    /// Marks the edges between these pairs, which count in both directions unless they are arcs.
    fn edges(&mut self, mark: usize, pairs: impl Iterator<Item = [Element; 2]>) {
        let node = |it: Element| self.nodes.get(&it).copied();
        let pairs: FxHashSet<_> = pairs
            .filter_map(|[from, to]| Some([node(from)?, node(to)?]))
            .collect();
        let is_graph = self.structure.kind() == Kind::Graph;
        let links = self.panel.links.iter_mut();
        for link in links.filter(|it| it.is_edge || it.labels.iter().any(|name| name == "E")) {
            let [from, to] = link.ends;
            if pairs.contains(&[from, to])
                || ((is_graph || !link.is_directed) && pairs.contains(&[to, from]))
            {
                link.marks.push(mark);
            }
        }
    }

    /// Marks one link between each of these pairs, and adds it if there is none.
    pub(super) fn join(&mut self, mark: usize, pairs: impl Iterator<Item = (Element, Element)>) {
        let links = &mut self.panel.links;
        let known: FxHashMap<_, usize> = links.iter().map(|it| it.ends).zip(0..).collect();
        for [from, to] in
            pairs.filter_map(|(from, to)| Some([*self.nodes.get(&from)?, *self.nodes.get(&to)?]))
        {
            match known.get(&[from, to]).or(known.get(&[to, from])) {
                Some(&link) => links[link].marks.push(mark),
                None => links.push(Link {
                    marks: vec![mark],
                    ..Link::between([from, to])
                }),
            }
        }
    }

    pub(super) fn witness(&mut self, witness: &Witness) {
        let structure = self.structure;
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
            let text = format!("{name} {sign} {}", glimpse(value));
            if matches!(form, Form::Edge | Form::Edges) {
                let edges = members.iter().filter_map(|member| match member {
                    Datum::Edge(from, to) => {
                        Some([structure.element(from)?, structure.element(to)?])
                    }
                    _ => None,
                });
                let mark = self.legend.add(form, name, text);
                self.edges(mark, edges);
            } else {
                let elements = members.iter().filter_map(|member| match member {
                    Datum::Element(name) => structure.element(name),
                    _ => None,
                });
                self.elements(form, name, text, elements);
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
                    for &node in members.filter_map(|it| self.nodes.get(&it)) {
                        self.panel.nodes[node]
                            .letter
                            .get_or_insert_default()
                            .push_str(letter);
                    }
                }
                None if room > 0 => {
                    room -= 1;
                    let text = format!("{name}: {}", counted(size, "element"));
                    self.elements(Form::Relation, name, text, members);
                }
                None => {}
            }
        }
        for (name, element) in structure.constants().take(SYMBOLS) {
            let value = glimpse(&Datum::Element(structure.name(element).into_owned()));
            self.elements(
                Form::Constant,
                name,
                format!("the constant {name} = {value}"),
                [element],
            );
        }
    }

    /// Puts its place in `order` beside each node.
    pub(super) fn ranks(&mut self, text: &str, order: impl IntoIterator<Item = Element>) {
        self.legend.add(Form::Order, text, text.to_owned());
        for (element, rank) in order.into_iter().zip(1..) {
            if let Some(&node) = self.nodes.get(&element) {
                self.panel.nodes[node].rank = Some(rank);
            }
        }
    }

    /// The finished panel, with the places of the structure's own order if its shape does not show them.
    pub(super) fn with_fixed_order(mut self) -> Panel {
        if self.structure.has_fixed_order() && self.structure.kind() != Kind::Word {
            self.ranks("the place in the fixed order", self.structure.sequence());
        }
        self.panel
    }

    /// A copy of the panel with the places of an order, and an arrow to each successor.
    pub(super) fn ordered(&mut self, caption: &str, order: &[Element]) -> Panel {
        self.ranks(
            "the place in the order; a dotted arrow leads to the successor",
            order.iter().copied(),
        );
        let mut panel = Panel {
            caption: Some(heading(caption)),
            ..self.panel.clone()
        };
        let nodes = order.iter().map(|it| self.nodes.get(it).copied());
        let steps = nodes
            .tuple_windows()
            .filter_map(|(from, to)| Some([from?, to?]));
        panel.links.extend(steps.map(|ends| Link {
            is_directed: true,
            is_step: true,
            ..Link::between(ends)
        }));
        panel
    }

    /// The same for an order of names, which follows the `caption`.
    pub(super) fn under(&mut self, caption: &str, order: &[String]) -> Panel {
        let elements = order.iter().filter_map(|it| self.structure.element(it));
        self.ordered(
            &format!("{caption} {}", chain(order)),
            &elements.collect_vec(),
        )
    }
}
