//! The elements and links of a structure that a picture has room for.

use std::collections::VecDeque;

use indexmap::IndexMap;
use itertools::Itertools;
use ordo_engine::{Element, Kind, Structure};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Link, Panel, PanelNode, Role, Shape};
use crate::run::{Datum, Witness};

/// A structure with more elements than this shows only a part, of [`PART`] elements.
pub(super) const WHOLE: usize = 500;
const PART: usize = 85;

/// The most tuples of arity 3 or more that get a node.
const TUPLES: usize = 100;

pub(super) struct Excerpt {
    pub(super) panel: Panel,
    /// The node of each element that is shown.
    pub(super) nodes: FxHashMap<Element, usize>,
    /// Says what is left out.
    pub(super) note: Option<String>,
}

/// The relations that link elements, each with its tuples. A poset has its covers for its order.
fn relations(
    structure: &Structure,
) -> impl Iterator<Item = (&str, Box<dyn Iterator<Item = Vec<Element>> + '_>)> {
    let links = structure.relations().filter(|(_, arity, _)| *arity > 1);
    links.map(|(name, ..)| -> (_, Box<dyn Iterator<Item = _>>) {
        match (structure.kind(), name) {
            (Kind::Poset, "Leq") => (
                name,
                Box::new(
                    structure
                        .covers()
                        .map(|(lower, higher)| vec![lower, higher]),
                ),
            ),
            _ => (name, Box::new(structure.tuples(name))),
        }
    })
}

pub(super) fn of(structure: &Structure, witness: &Witness) -> Excerpt {
    let (elements, mut note) = match structure.size() {
        ..=WHOLE => (structure.elements().collect(), None),
        size => {
            let seeds = seeds(structure, witness);
            let centre = if seeds.is_empty() {
                "the first"
            } else {
                "the witness"
            };
            let part = around(structure, seeds);
            let note = format!(
                "Only {} of the {size} elements are shown, around {centre}.",
                part.len()
            );
            (part, Some(note))
        }
    };
    let nodes: FxHashMap<Element, usize> = elements.iter().copied().zip(0..).collect();
    let node = |&element: &Element| PanelNode {
        name: structure.name(element).into_owned(),
        ..PanelNode::default()
    };
    let mut panel = Panel {
        nodes: elements.iter().map(node).collect(),
        ..Panel::default()
    };
    panel.shape = match structure.kind() {
        Kind::Poset => Shape::Hasse,
        Kind::Word => Shape::Strip,
        _ => Shape::Network,
    };
    let (mut arrows, mut wide) = (IndexMap::<[usize; 2], Vec<&str>>::new(), 0);
    for (name, tuples) in relations(structure) {
        for tuple in tuples {
            let ends = tuple
                .iter()
                .filter_map(|element| nodes.get(element).copied())
                .collect_vec();
            match ends[..] {
                _ if ends.len() < tuple.len() => ends
                    .iter()
                    .for_each(|&end| panel.nodes[end].is_border = true),
                [from, to] => arrows.entry([from, to]).or_default().push(name),
                _ => {
                    wide += 1;
                    if wide <= TUPLES {
                        panel.add_tuple(name, &ends);
                    }
                }
            }
        }
    }
    if wide > TUPLES {
        let more = format!("Only {TUPLES} of {wide} tuples with three or more elements are shown.");
        note = Some(note.into_iter().chain([more]).join(" "));
    }
    let own = if structure.kind() == Kind::Poset {
        "Leq"
    } else {
        "E"
    };
    for (&[from, to], names) in &arrows {
        let is_mutual = from != to
            && arrows.get(&[to, from]) == Some(names)
            && structure.kind() != Kind::Digraph;
        let is_graph_edge = structure.kind() == Kind::Graph && names.contains(&own);
        let labels = names
            .iter()
            .filter(|&&name| name != own)
            .map(|&name| name.to_owned())
            .collect_vec();
        let is_plain =
            is_mutual || (labels.is_empty() && (is_graph_edge || structure.kind() == Kind::Poset));
        let has_twin = is_mutual && to < from
            || (is_graph_edge && labels.is_empty() && arrows.get(&[to, from]) != Some(names));
        if !has_twin {
            let is_edge = names.contains(&own);
            let labels = if is_edge && !labels.is_empty() {
                [vec![own.to_owned()], labels].concat()
            } else {
                labels
            };
            panel.links.push(Link {
                is_directed: !is_plain,
                is_edge,
                labels,
                ..Link::between([from, to])
            });
        }
    }
    Excerpt { panel, nodes, note }
}

impl Panel {
    /// A node for the tuple, with a numbered link to each of its elements.
    fn add_tuple(&mut self, name: &str, ends: &[usize]) {
        let own = self.nodes.len();
        self.nodes.push(PanelNode {
            name: name.to_owned(),
            role: Role::Tuple,
            ..PanelNode::default()
        });
        for &end in ends.iter().unique() {
            let labels = ends
                .iter()
                .positions(|&it| it == end)
                .map(|at| (at + 1).to_string())
                .collect();
            self.links.push(Link {
                labels,
                ..Link::between([own, end])
            });
        }
    }
}

/// The elements of a witness, and the first member of each of its sets.
fn seeds(structure: &Structure, witness: &Witness) -> Vec<Element> {
    let single = witness.iter().filter_map(|(_, value)| match value {
        Datum::Set(members) => members.first(),
        value => Some(value),
    });
    let names = single.flat_map(|value| match value {
        Datum::Element(name) => vec![name],
        Datum::Edge(from, to) => vec![from, to],
        Datum::Set(_) => Vec::new(),
    });
    names
        .filter_map(|name| structure.element(name))
        .unique()
        .collect()
}

/// The elements nearest to `seeds`, or else to the first, in ascending order. Each takes in a few
/// neighbours at its turn, so that a hub does not crowd out the rest.
fn around(structure: &Structure, mut seeds: Vec<Element>) -> Vec<Element> {
    let tuples = relations(structure).flat_map(|(_, tuples)| tuples);
    let mut pairs = tuples
        .flat_map(|tuple| (1..tuple.len()).map(move |at| (tuple[at - 1], tuple[at])))
        .collect_vec();
    if structure.kind() == Kind::Word || pairs.is_empty() {
        pairs.extend(structure.elements().tuple_windows::<(_, _)>());
    }
    pairs.extend_from_within(..);
    let half = pairs.len() / 2;
    pairs[half..]
        .iter_mut()
        .for_each(|(from, to)| std::mem::swap(from, to));
    pairs.sort_unstable();
    seeds.extend(structure.elements().next().filter(|_| seeds.is_empty()));
    let first = |element: Element| (element, pairs.partition_point(|&(from, _)| from < element));
    let mut seen: FxHashSet<Element> = seeds.iter().copied().collect();
    let mut queue: VecDeque<_> = seeds.into_iter().map(first).collect();
    while let Some((element, start)) = queue.pop_front().filter(|_| seen.len() < PART) {
        let row = pairs[start..]
            .iter()
            .take_while(|(from, _)| *from == element);
        let new = row
            .zip(start..)
            .filter(|((_, to), _)| !seen.contains(to))
            .map(|(&(_, to), at)| (to, at))
            .dedup_by(|a, b| a.0 == b.0);
        let turn = new.take(TURN.min(PART - seen.len())).collect_vec();
        seen.extend(turn.iter().map(|&(next, _)| next));
        queue.extend(turn.iter().map(|&(next, _)| first(next)));
        queue.extend(turn.get(TURN - 1).map(|&(_, at)| (element, at)));
    }
    seen.into_iter().sorted().collect()
}

/// The most neighbours that an element takes in at one turn.
const TURN: usize = 8;
