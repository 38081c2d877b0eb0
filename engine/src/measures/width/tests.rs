//! Checks decompositions, expressions and orders against their definitions.

use std::collections::BTreeSet;

use itertools::{Itertools, iproduct};
use proptest::prelude::*;

use super::expression::labelling;
use super::minors::lower_bound;
use super::{Decomposition, Elimination, Gaifman, Operation};
use crate::primitives::scatter;
use crate::testing::{Case, Extensions, Scale, for_all, for_all_of, structures};
use crate::{Budget, Builder, Element, Family, Interval, Kind, Structure};

const SCALE: Scale = Scale {
    sizes: 0..=24,
    parameters: 0,
    set_variables: false,
    extensions: Extensions::NONE,
    assignments: 1,
};

type Pairs = BTreeSet<(Element, Element)>;

/// The edges and the order that an expression builds, and its labels.
fn evaluate(operations: &[Operation]) -> (Pairs, Pairs, usize) {
    let (mut edges, mut order, mut labels) = (Pairs::new(), Pairs::new(), BTreeSet::new());
    let mut stack: Vec<Vec<(Element, usize)>> = Vec::new();
    for &operation in operations {
        let top = stack.last().cloned().unwrap_or_default();
        let between = |i, j| {
            iproduct!(&top, &top)
                .filter(move |(a, b)| (a.1, b.1) == (i, j))
                .map(|(a, b)| (a.0, b.0))
        };
        match operation {
            Operation::Node(element, label) => stack.push(vec![(element, label)]),
            Operation::Union => {
                stack.pop();
                stack.last_mut().unwrap().extend(&top);
            }
            Operation::Connect(i, j) => edges.extend(between(i, j)),
            Operation::Precede(i, j) => order.extend(between(i, j)),
            Operation::Relabel(i, j) => stack
                .last_mut()
                .unwrap()
                .iter_mut()
                .filter(|it| it.1 == i)
                .for_each(|it| it.1 = j),
        }
        labels.extend(stack.last().unwrap().iter().map(|it| it.1));
    }
    assert!(stack.len() <= 1);
    (edges, order, labels.len())
}

#[test]
fn a_treewidth_order_comes_with_a_decomposition() {
    for_all(600, SCALE, |Case { structure, .. }| {
        let budget = Budget::default();
        let found = structure.treewidth_order(&budget).unwrap();
        prop_assert!(
            found
                .order
                .iter()
                .copied()
                .sorted()
                .eq(structure.elements())
        );
        prop_assert!(found.bags.iter().all(|bag| bag.len() <= found.width + 3));
        let graph = structure.gaifman(&budget).unwrap();
        for (a, b) in graph
            .edges()
            .pairs()
            .chain(found.order.iter().copied().tuple_windows())
        {
            prop_assert!(
                found
                    .bags
                    .iter()
                    .any(|bag| bag.contains(&a) && bag.contains(&b))
            );
        }
        // A forest in which the bags of each element, and all bags, have one more node than edges.
        let mut roots = (0..found.bags.len()).collect_vec();
        for &(a, b) in &found.tree {
            let (from, to) = (roots[a], roots[b]);
            prop_assert_ne!(from, to);
            roots
                .iter_mut()
                .filter(|root| **root == from)
                .for_each(|root| *root = to);
        }
        prop_assert!(roots.iter().all_equal());
        for element in structure.elements() {
            let holds = |bag: usize| found.bags[bag].contains(&element);
            let links = found
                .tree
                .iter()
                .filter(|&&(a, b)| holds(a) && holds(b))
                .count();
            prop_assert_eq!(
                (0..found.bags.len()).filter(|&bag| holds(bag)).count(),
                links + 1
            );
        }
        Ok(())
    });
}

#[test]
fn expressions_build_their_graph_and_their_order() {
    for_all(600, SCALE, |Case { structure, .. }| {
        let budget = Budget::default();
        let graph = structure.gaifman(&budget).unwrap();
        let listed = structure.listed(&budget).unwrap();
        let own = listed.own_edges(&graph);
        let expected: Pairs = own.pairs().filter(|(a, b)| a != b).collect();
        let closed = |edges: Pairs| -> Pairs {
            edges
                .iter()
                .flat_map(|&(a, b)| [(a, b), if own.is_symmetric() { (b, a) } else { (a, b) }])
                .collect()
        };
        let found = structure.cliquewidth_order(&budget).unwrap();
        let (edges, order, labels) = evaluate(&found.expression);
        prop_assert_eq!(&closed(edges), &expected);
        prop_assert_eq!(
            order,
            found.order.iter().copied().tuple_combinations().collect()
        );
        prop_assert!(
            found
                .order
                .iter()
                .copied()
                .sorted()
                .eq(structure.elements())
        );
        prop_assert!(labels == found.ordered_width && labels <= 2 * found.width);
        let plain = structure.narrow_expression(own, &budget).unwrap().unwrap();
        let (edges, _, labels) =
            evaluate(&labelling::spell(&plain, own, false, &budget).unwrap().0);
        prop_assert_eq!((closed(edges), labels), (expected, found.width));
        Ok(())
    });
}

/// By the least width with which each set of vertices can be eliminated first.
fn treewidth(graph: &Gaifman) -> usize {
    let around = |it| {
        graph
            .neighbours(it)
            .iter()
            .fold(0, |all, it| all | 1 << it.index())
    };
    let links: Vec<usize> = graph.elements().map(around).collect();
    let members = |set: usize| (0..links.len()).filter(move |it| set >> it & 1 == 1);
    let mut widths = vec![0];
    for set in 1..1 << links.len() {
        let width = members(set).map(|last| {
            let grown = |it: &usize| {
                Some(members(it & set).fold(*it, |all, it| all | links[it])).filter(|new| new != it)
            };
            let reached = std::iter::successors(Some(1 << last), grown)
                .last()
                .unwrap();
            ((reached & !set).count_ones() as usize).max(widths[set ^ 1 << last])
        });
        widths.push(width.min().unwrap());
    }
    widths[widths.len() - 1]
}

#[test]
fn the_bounds_enclose_the_treewidth() {
    for_all(
        100,
        Scale {
            sizes: 1..=10,
            ..SCALE
        },
        |Case { structure, .. }| {
            let budget = Budget::default();
            let (graph, profile) = (
                structure.gaifman(&budget).unwrap(),
                structure.profile(&budget).unwrap(),
            );
            prop_assert!(
                (profile.treewidth.lower..=profile.treewidth.upper).contains(&treewidth(&graph))
            );
            prop_assert!(profile.cliquewidth.lower <= profile.cliquewidth.upper);
            // With no upper bound to stop at, the search must still not pass the treewidth.
            prop_assert!(lower_bound(&graph, usize::MAX, &budget).unwrap() <= treewidth(&graph));
            Ok(())
        },
    );
}

/// Contraction alone never shows more than 5 for a planar graph.
#[test]
fn added_edges_raise_the_lower_bound() {
    let budget = Budget::default();
    let grid = shuffled(
        Builder::family(Kind::Graph, Family::Grid(12, 12), &budget).unwrap(),
        1,
    );
    let Interval { lower, upper } = grid.profile(&budget).unwrap().treewidth;
    assert!(
        (6..=12).contains(&lower) && upper == 12,
        "{lower} to {upper}"
    );
}

#[test]
fn a_decomposition_is_accepted_just_if_it_is_one() {
    for_all_of(
        300,
        (structures(0..=9), any::<usize>()),
        |(structure, pick)| {
            let budget = Budget::default();
            let Decomposition { mut bags, tree } = structure.decomposition(&budget).unwrap();
            let width = bags.iter().map(Vec::len).max().unwrap().saturating_sub(1);
            prop_assert_eq!(width, structure.profile(&budget).unwrap().treewidth.upper);
            let given = structure.with_decomposition(&bags, &tree, &budget).unwrap();
            let graph = given.gaifman(&budget).unwrap();
            prop_assert!(
                Elimination::of(&graph, graph.given_order().unwrap(), width, &budget)
                    .unwrap()
                    .is_some()
            );

            let (bag, toggled) = (
                pick % bags.len(),
                Element::at(pick / 64 % structure.size().max(1)),
            );
            match bags[bag].iter().position(|&it| it == toggled) {
                Some(at) => drop(bags[bag].remove(at)),
                None => bags[bag].extend((structure.size() > 0).then_some(toggled)),
            }
            let is_subtree = |it: Element| {
                let links = tree
                    .iter()
                    .filter(|(a, b)| bags[*a].contains(&it) && bags[*b].contains(&it));
                links.count() + 1 == bags.iter().filter(|bag| bag.contains(&it)).count()
            };
            let is_covered = |(a, b)| bags.iter().any(|bag| bag.contains(&a) && bag.contains(&b));
            let is_valid =
                structure.elements().all(is_subtree) && graph.edges().pairs().all(is_covered);
            prop_assert_eq!(
                structure.with_decomposition(&bags, &tree, &budget).is_ok(),
                is_valid
            );
            Ok(())
        },
    );
}

fn shuffled(builder: Builder, seed: u64) -> Structure {
    let (graph, budget) = (builder.finish().unwrap(), Budget::default());
    let mut copy = Builder::new(Kind::Graph, &budget);
    for element in graph
        .elements()
        .sorted_by_key(|element| scatter(seed << 32 | u64::from(element.0)))
    {
        copy.add_element(&graph.name(element)).unwrap();
    }
    for (a, b) in graph.edges() {
        let [a, b] = [a, b].map(|end| copy.element(&graph.name(end)).unwrap());
        copy.add_edge(a, b).unwrap();
    }
    copy.finish().unwrap()
}

#[test]
fn widths_do_not_depend_on_the_numbering() {
    let budget = Budget::default();
    let make = |family| Builder::family(Kind::Graph, family, &budget).unwrap();
    let exactly = |width| Interval {
        lower: width,
        upper: width,
    };
    for seed in 0..3 {
        let profile = |builder| shuffled(builder, seed).profile(&budget).unwrap();
        assert_eq!(profile(make(Family::Grid(6, 60))).treewidth.upper, 6);
        let tree = profile(make(Family::Tree {
            branching: 3,
            size: 200,
        }));
        assert_eq!((tree.treewidth, tree.cliquewidth), (exactly(1), exactly(3)));
        assert_eq!(
            profile(make(Family::Path(60)).complement().unwrap()).cliquewidth,
            exactly(3)
        );
        let parts = make(Family::Complete(9))
            .union(make(Family::Bipartite(4, 5)))
            .unwrap();
        let nested = make(Family::Empty(7))
            .join(parts)
            .unwrap()
            .union(make(Family::Star(3)))
            .unwrap();
        assert_eq!(
            profile(nested.complement().unwrap()).cliquewidth,
            exactly(2)
        );
        assert_eq!(profile(make(Family::Empty(5))).cliquewidth, exactly(1));
    }
}
