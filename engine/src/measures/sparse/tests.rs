//! Holds each step of the construction to its definition.

use std::collections::BTreeSet;

use itertools::{Itertools, iproduct};
use proptest::collection::vec;
use proptest::prelude::*;

use super::reach::{RADII, Search, least_reach};
use super::walk;
use crate::primitives::Partition;
use crate::structure::Order;
use crate::testing::for_all_of;
use crate::{Budget, Builder, Element, Family, Kind, Structure};

type Edges = Vec<(Element, Element)>;

fn graph(size: usize, edges: &[(Element, Element)]) -> Structure {
    let budget = Budget::default();
    let mut builder = Builder::numbered(Kind::Graph, size as u128, &budget).unwrap();
    edges
        .iter()
        .for_each(|&(a, b)| builder.add_edge(a, b).unwrap());
    builder.finish().unwrap()
}

/// A graph, perhaps with a hub, and an order of it.
fn ordered(most: usize) -> impl Strategy<Value = (Edges, Vec<Element>)> {
    let orders = (1..=most).prop_flat_map(|size| Just((0..size).collect_vec()).prop_shuffle());
    (
        orders,
        vec(any::<([usize; 2], bool)>(), 0..2 * most),
        any::<bool>(),
    )
        .prop_map(|(order, picks, has_hub)| {
            let ends = picks
                .iter()
                .map(|&([a, b], at_hub)| [if has_hub && at_hub { 0 } else { a }, b]);
            let edges = ends.map(|ends| ends.map(|it| Element::at(it % order.len())).into());
            let edges = edges.filter(|(a, b)| a != b).collect();
            (edges, order.into_iter().map(Element::at).collect())
        })
}

/// The paths of at most `radius` edges from `start` through larger elements to a smaller one, each
/// without `start`.
fn paths(edges: &Edges, order: &Order, start: Element, radius: usize) -> Vec<Vec<Element>> {
    let links: BTreeSet<_> = edges.iter().flat_map(|&(a, b)| [(a, b), (b, a)]).collect();
    let (mut open, mut found) = (vec![vec![start]], Vec::new());
    while let Some(path) = open.pop() {
        let last = path[path.len() - 1];
        if order.position(last) < order.position(start) {
            found.push(path[1..].to_vec());
        } else if path.len() <= radius {
            let onward = links
                .iter()
                .filter(|(a, b)| *a == last && !path.contains(b));
            open.extend(onward.map(|&(_, next)| [&path[..], &[next]].concat()));
        }
    }
    found
}

fn strongly_reachable(edges: &Edges, order: &Order, start: Element, radius: usize) -> Vec<Element> {
    let ends = paths(edges, order, start, radius)
        .into_iter()
        .filter_map(|mut path| path.pop());
    ends.chain([start]).sorted().dedup().collect()
}

fn colouring(edges: &Edges, sequence: &[Element], radius: usize) -> usize {
    let order = Order::of(sequence.to_vec());
    let sizes = sequence
        .iter()
        .map(|&it| strongly_reachable(edges, &order, it, radius).len());
    sizes.max().unwrap_or(0)
}

fn admissibility(edges: &Edges, sequence: &[Element], radius: usize) -> usize {
    let order = Order::of(sequence.to_vec());
    let of = |&start: &Element| {
        // For each set of elements, the most disjoint paths inside it.
        let mut most = vec![0; 1 << sequence.len()];
        let as_set = |path: &Vec<Element>| path.iter().map(|it| 1 << it.index()).sum::<usize>();
        let sets: BTreeSet<_> = paths(edges, &order, start, radius)
            .iter()
            .map(as_set)
            .collect();
        for (set, path) in iproduct!(0..most.len(), &sets).filter(|&(set, path)| path & !set == 0) {
            most[set] = most[set].max(1 + most[set & !path]);
        }
        1 + most[most.len() - 1]
    };
    sequence.iter().map(of).max().unwrap_or(0)
}

fn is_forest(size: usize, edges: &Edges) -> bool {
    let mut parts = Partition::new(size);
    edges.iter().all(|(a, b)| parts.unite(a.index(), b.index()))
}

fn linked(edges: &Edges, a: Element, b: Element) -> bool {
    edges.contains(&(a, b)) || edges.contains(&(b, a))
}

#[test]
fn reach_is_as_defined() {
    for_all_of(300, ordered(9), |(edges, sequence)| {
        let (budget, structure) = (Budget::default(), graph(sequence.len(), edges));
        let (gaifman, order) = (
            structure.gaifman(&budget).unwrap(),
            Order::of(sequence.clone()),
        );
        let reaches = structure.reach(sequence, &budget).unwrap();
        for (radius, reach) in (1..=RADII).zip(reaches) {
            let mut search = Search::new(&gaifman, &order);
            for &start in sequence {
                search.run(start, radius, &mut budget.meter()).unwrap();
                let found = search
                    .reached
                    .iter()
                    .map(|it| it.element)
                    .chain([start])
                    .sorted();
                prop_assert!(found.eq(strongly_reachable(edges, &order, start, radius)));
            }
            let exact = colouring(edges, sequence, radius);
            prop_assert_eq!([reach.colouring.lower, reach.colouring.upper], [exact; 2]);
            let bounds = reach.admissibility.lower..=reach.admissibility.upper;
            prop_assert!(bounds.contains(&admissibility(edges, sequence, radius)));
        }
        Ok(())
    });
}

#[test]
fn the_tree_raises_admissibility_no_more_than_the_theorem_allows() {
    for_all_of(
        300,
        (ordered(9), any::<bool>()),
        |((edges, sequence), is_fixed)| {
            let mut structure = graph(sequence.len(), edges);
            if *is_fixed {
                structure = structure.with_order(sequence).unwrap();
            }
            let found = structure.sparse_order(&Budget::default()).unwrap();
            let (order, grown) = (&found.sparsity_order, [&edges[..], &found.tree].concat());
            prop_assert!(!is_fixed || order == sequence);
            for radius in 1..=3 {
                let bound = 2 + 2 * colouring(edges, order, 2 * radius);
                prop_assert!(admissibility(&grown, order, radius) <= bound);
            }
            Ok(())
        },
    );
}

#[test]
fn the_spanning_tree_has_one_edge_into_the_subtree_of_each_child() {
    for_all_of(300, ordered(20), |(edges, sequence)| {
        let size = sequence.len();
        let structure = graph(size, edges).with_order(sequence).unwrap();
        let spanning = structure.sparse_order(&Budget::default()).unwrap().spanning;
        prop_assert!(spanning.iter().all(|&(a, b)| linked(edges, a, b)));
        for (position, &element) in sequence.iter().enumerate() {
            let later = &sequence[position + 1..];
            let mut subtrees = Partition::new(size);
            for (a, b) in edges
                .iter()
                .filter(|(a, b)| later.contains(a) && later.contains(b))
            {
                subtrees.unite(a.index(), b.index());
            }
            let mut entered = |edges: &Edges| {
                let ends = later.iter().filter(|&&it| linked(edges, element, it));
                ends.map(|it| subtrees.leader(it.index()))
                    .sorted()
                    .collect_vec()
            };
            prop_assert!(entered(edges).into_iter().dedup().eq(entered(&spanning)));
        }
        Ok(())
    });
}

#[test]
fn the_path_stays_in_the_cube_of_a_tree_of_degree_three() {
    for_all_of(300, ordered(30), |(edges, sequence)| {
        let structure = graph(sequence.len(), edges);
        let found = structure.sparse_order(&Budget::default()).unwrap();
        prop_assert!(
            found.tree.len() + 1 == sequence.len() && is_forest(sequence.len(), &found.tree)
        );
        let ends = found.tree.iter().flat_map(|&(a, b)| [a, b]);
        prop_assert!(ends.counts().into_values().all(|degree| degree <= 3));
        for order in [&found.order, &found.sparsity_order] {
            prop_assert!(order.iter().copied().sorted().eq(structure.elements()));
        }
        for (&from, to) in found.order.iter().tuple_windows() {
            let grow = |ball: Vec<Element>, _| {
                let is_near =
                    |&b: &Element| ball.iter().any(|&a| a == b || linked(&found.tree, a, b));
                structure.elements().filter(is_near).collect()
            };
            prop_assert!((0..3).fold(vec![from], grow).contains(to));
        }
        Ok(())
    });
}

#[test]
fn the_walk_follows_the_tree_and_visits_each_element_up_to_three_times() {
    for_all_of(200, ordered(30), |(edges, sequence)| {
        let found = graph(sequence.len(), edges)
            .walk_order(&Budget::default())
            .unwrap();
        let mut steps = found.walk.iter().tuple_windows();
        prop_assert!(steps.all(|(&a, &b)| linked(&found.construction.tree, a, b)));
        let visits = found.walk.iter().counts();
        prop_assert!(visits.len() == sequence.len() && visits.values().all(|&it| it <= 3));
        Ok(())
    });
}

#[test]
fn a_shortened_walk_never_jumps_three_steps() {
    let walks = vec(1..=3_usize, 1..20).prop_flat_map(|visits| {
        let steps = visits
            .iter()
            .zip(0..)
            .flat_map(|(&count, it)| vec![Element(it); count]);
        Just(steps.collect_vec()).prop_shuffle()
    });
    for_all_of(500, walks, |steps| {
        let (shorter, late) = walk::shortened(steps, 3, 20);
        let (numbers, visits) = (walk::visit_numbers(steps, 20), steps.iter().counts());
        let is_jumped = |step: usize| {
            let lost = if late.contains(&steps[step]) { 3 } else { 2 };
            visits[&steps[step]] == 3 && numbers[step] == lost
        };
        let kept = (0..steps.len()).filter(|&step| !is_jumped(step));
        prop_assert!(kept.map(|step| steps[step]).eq(shorter));
        prop_assert!(!(2..steps.len()).any(|step| (step - 2..=step).all(is_jumped)));
        Ok(())
    });
}

#[test]
fn the_figures_of_the_paper() {
    let edges = |paths: &[&[u32]]| -> Edges {
        let steps = paths.iter().flat_map(|path| path.iter().tuple_windows());
        steps
            .map(|(&a, &b)| (Element(a.min(b)), Element(a.max(b))))
            .sorted()
            .collect()
    };
    // The figures take the edge 3–14 for U where this takes 3–10, which is as good.
    let spanning = edges(&[
        &[0, 1, 11, 6, 2, 8, 12],
        &[8, 16],
        &[11, 19],
        &[2, 14, 10, 3],
        &[1, 21, 15, 4, 5],
        &[15, 7, 9],
        &[15, 13, 18],
        &[17, 15, 20],
        &[15, 22],
    ]);
    let tree = edges(&[
        &[0, 1, 11, 6, 2, 8, 12, 16],
        &[6, 19],
        &[8, 14, 10, 3],
        &[11, 21, 15, 4, 5],
        &[4, 7, 9],
        &[7, 13, 18],
        &[13, 17, 20, 22],
    ]);
    let figure = graph(
        23,
        &[spanning.clone(), edges(&[&[0, 21], &[3, 14]])].concat(),
    );
    let figure = figure.with_order(&figure.elements().collect_vec()).unwrap();
    let found = figure.sparse_order(&Budget::default()).unwrap();
    let plain = |edges: Edges| {
        edges
            .iter()
            .map(|&(a, b)| (a.min(b), a.max(b)))
            .sorted()
            .collect_vec()
    };
    assert_eq!((plain(found.spanning), plain(found.tree)), (spanning, tree));
}

#[test]
fn the_heuristic_orders_keep_sparse_graphs_sparse() {
    let budget = Budget::default();
    let family = |family| Builder::family(Kind::Graph, family, &budget).unwrap();
    let bounds = |builder: Builder| {
        let graph = builder.finish().unwrap().gaifman(&budget).unwrap();
        least_reach(&graph, &budget).unwrap()
    };
    let (branching, size) = (30, 5000);
    assert_eq!(bounds(family(Family::Tree { branching, size })), [2, 2, 2]);
    // A hub with a path of three edges to each element of a grid.
    let mut spider = family(Family::Grid(20, 20));
    spider.add_numbers(400..=1200).unwrap();
    for (a, b) in (0..400).flat_map(|i| [(i, 400 + i), (400 + i, 800 + i), (800 + i, 1200)]) {
        spider.add_edge(Element(a), Element(b)).unwrap();
    }
    let [first, second, third] = bounds(spider);
    assert!(first == 3 && second <= 8 && third <= 12, "{second} {third}");
}
