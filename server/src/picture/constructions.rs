//! Pictures of the constructions of `ordo order`: the structure, and beside it what its order is read off.

use itertools::Itertools;
use ordo_engine::{
    CliquewidthOrder, Element, Kind, Operation, SparseOrder, Structure, TreewidthOrder,
};

use super::marks::{Form, Legend, Marker};
use super::{Link, Panel, PanelNode, Role, Scene, Shape, excerpt};
use crate::run::Witness;
use crate::wording::{counted, element};

/// The most elements. Of more, a picture shows only a part, in which a construction makes no sense.
pub(crate) const LARGEST_CONSTRUCTION: usize = excerpt::WHOLE;

pub(crate) enum Construction {
    /// With the walk that defines its successor, if that is asked for.
    Tree(SparseOrder, Vec<Element>),
    Decomposition(TreewidthOrder),
    Expression(CliquewidthOrder),
    /// Each from bottom to top.
    Chains(Vec<Vec<Element>>),
}

pub(crate) fn construction_scene(
    title: &str,
    structure: &Structure,
    construction: &Construction,
) -> Scene {
    const ORDERED: &str = "the structure with its order";
    let mut legend = Legend::default();
    let mut marker = Marker::new(structure, None, &Witness::new(), &mut legend);
    if structure.kind() == Kind::Word {
        marker.symbols();
    }
    let (note, panels) = match construction {
        Construction::Tree(found, walk) => tree(&mut marker, found, walk),
        Construction::Decomposition(found) => {
            let width = found
                .bags
                .iter()
                .map(|it| it.len().saturating_sub(1))
                .max()
                .unwrap_or(0);
            let note = format!(
                "Width {} without the successor, and {width} with it.",
                found.width
            );
            (
                note,
                vec![
                    marker.ordered(ORDERED, &found.order),
                    decomposition(structure, found),
                ],
            )
        }
        Construction::Expression(found) => {
            let note = format!(
                "Width {} without the order, and {} with it.",
                found.width, found.ordered_width
            );
            for remark in [
                "a:1 is the element a with the label 1, and ⊕ a disjoint union",
                "η(1,2) adds edges from label 1 to label 2",
                "<(1,2) puts label 1 before label 2, and ρ(1,2) turns 1 into 2",
            ] {
                marker.legend.add(Form::Remark, remark, remark.to_owned());
            }
            (
                note,
                vec![
                    marker.ordered(ORDERED, &found.order),
                    expression(structure, found),
                ],
            )
        }
        Construction::Chains(all) => {
            let note = format!(
                "A cover by {}, and none has fewer.",
                counted(all.len(), "chain")
            );
            (note, vec![chains(&mut marker, all)])
        }
    };
    let notes = [note].into_iter().chain(marker.note.take()).collect();
    legend.scene(title, notes, panels)
}

/// The spanning forest U in the structure, and the tree T that is made from it.
fn tree(marker: &mut Marker, found: &SparseOrder, walk: &[Element]) -> (String, Vec<Panel>) {
    let forest = marker
        .legend
        .add(Form::Edges, "U", "the spanning forest U".into());
    marker.join(forest, found.spanning.iter().copied());
    let spanned = Panel {
        caption: Some("the structure".into()),
        ..marker.panel.clone()
    };
    let ends = |(a, b): (Element, Element)| [marker.nodes[&a.min(b)], marker.nodes[&a.max(b)]];
    let steps = walk
        .iter()
        .copied()
        .tuple_windows()
        .map(ends)
        .zip(1_usize..)
        .into_group_map();
    let link = |&edge: &(Element, Element)| Link {
        labels: steps
            .get(&ends(edge))
            .into_iter()
            .flatten()
            .map(usize::to_string)
            .collect(),
        ..Link::between(ends(edge))
    };
    marker.panel.links = found.tree.iter().map(link).collect();
    marker.panel.nodes.retain(|it| it.role == Role::Element);
    marker.panel.shape = Shape::Network;
    let panels = vec![
        spanned,
        marker.ordered("the tree T with its successor", &found.order),
    ];
    if !walk.is_empty() {
        marker.legend.add(
            Form::Remark,
            "",
            "the numbers on T are the steps of the walk".into(),
        );
    }
    (
        "T has degree at most 3; a successor is within 3 steps in T.".into(),
        panels,
    )
}

fn text_node(name: String) -> PanelNode {
    PanelNode {
        name,
        role: Role::Text,
        ..PanelNode::default()
    }
}

fn decomposition(structure: &Structure, found: &TreewidthOrder) -> Panel {
    let bag = |members: &Vec<Element>| {
        text_node(
            members
                .iter()
                .map(|&it| element(&structure.name(it)))
                .join(", "),
        )
    };
    let neighbours = found
        .tree
        .iter()
        .flat_map(|&(a, b)| [(a, b), (b, a)])
        .into_group_map();
    let (mut links, mut is_reached) = (Vec::new(), vec![false; found.bags.len()]);
    for root in 0..found.bags.len() {
        let mut pending =
            Vec::from_iter((!std::mem::replace(&mut is_reached[root], true)).then_some(root));
        while let Some(parent) = pending.pop() {
            for &child in neighbours.get(&parent).into_iter().flatten() {
                if !std::mem::replace(&mut is_reached[child], true) {
                    links.push(Link::between([parent, child]));
                    pending.push(child);
                }
            }
        }
    }
    Panel {
        caption: Some("a tree decomposition of both".into()),
        shape: Shape::Rooted,
        nodes: found.bags.iter().map(bag).collect(),
        links,
        ..Panel::default()
    }
}

/// A node for each element and each union, with the operations that follow it.
fn expression(structure: &Structure, found: &CliquewidthOrder) -> Panel {
    let (mut nodes, mut links, mut roots) = (Vec::<PanelNode>::new(), Vec::new(), Vec::new());
    for &operation in &found.expression {
        let (sign, from, to) = match operation {
            Operation::Node(it, label) => {
                roots.push(nodes.len());
                nodes.push(text_node(format!(
                    "{}:{label}",
                    element(&structure.name(it))
                )));
                continue;
            }
            Operation::Union => {
                let operands = roots.split_off(roots.len().saturating_sub(2));
                links.extend(
                    operands
                        .into_iter()
                        .map(|it| Link::between([nodes.len(), it])),
                );
                roots.push(nodes.len());
                nodes.push(text_node("⊕".into()));
                continue;
            }
            Operation::Connect(from, to) => ("η", from, to),
            Operation::Precede(from, to) => ("<", from, to),
            Operation::Relabel(from, to) => ("ρ", from, to),
        };
        if let Some(last) = nodes.last_mut() {
            last.name += &format!(" {sign}({from},{to})");
        }
    }
    Panel {
        caption: Some("an expression that builds both".into()),
        shape: Shape::Rooted,
        nodes,
        links,
        ..Panel::default()
    }
}

/// The Hasse diagram with a column for each chain.
fn chains(marker: &mut Marker, chains: &[Vec<Element>]) -> Panel {
    for (column, chain) in chains.iter().enumerate() {
        let name = format!("chain {}", column + 1);
        let mark = marker.legend.add(
            Form::Edges,
            &name,
            format!("{name}: {}", counted(chain.len(), "element")),
        );
        let nodes = chain.iter().map(|it| marker.nodes[it]).collect_vec();
        nodes
            .iter()
            .for_each(|&node| marker.panel.nodes[node].column = Some(column));
        marker.join(mark, chain.iter().copied().tuple_windows());
    }
    marker.ranks(
        "the place in the order: one chain after another",
        chains.concat(),
    );
    std::mem::take(&mut marker.panel)
}
