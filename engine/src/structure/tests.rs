//! Holds chain indexes and chain covers to their definitions.

use itertools::{Itertools, iproduct};
use proptest::collection::vec;
use proptest::prelude::*;

use super::{BELOW, Binary, Builder, Chains, Element, Family, Kind, Structure};
use crate::Budget;
use crate::testing::for_all_of;

/// A size, and edges that point upwards along a scrambled numbering.
fn acyclic(most: usize) -> impl Strategy<Value = (Vec<Element>, Vec<(Element, Element)>)> {
    let orders = (1..=most).prop_flat_map(|size| Just((0..size).collect_vec()).prop_shuffle());
    (orders, vec(any::<[usize; 2]>(), 0..3 * most)).prop_map(|(order, picks)| {
        let order = order.into_iter().map(Element::at).collect_vec();
        let ends = picks.iter().map(|pick| pick.map(|it| it % order.len()));
        let edges = ends
            .filter(|[a, b]| a != b)
            .map(|[a, b]| (order[a.min(b)], order[a.max(b)]));
        (order.clone(), edges.collect())
    })
}

fn closure(size: usize, edges: &[(Element, Element)]) -> Vec<Vec<bool>> {
    let mut reaches = vec![vec![false; size]; size];
    (0..size).for_each(|i| reaches[i][i] = true);
    edges
        .iter()
        .for_each(|(a, b)| reaches[a.index()][b.index()] = true);
    for (middle, a, b) in iproduct!(0..size, 0..size, 0..size) {
        reaches[a][b] |= reaches[a][middle] && reaches[middle][b];
    }
    reaches
}

fn poset(size: usize, edges: &[(Element, Element)]) -> Structure {
    let budget = Budget::default();
    let mut builder = Builder::numbered(Kind::Poset, size as u128, &budget).unwrap();
    edges
        .iter()
        .for_each(|&(a, b)| builder.add_edge(a, b).unwrap());
    builder.finish().unwrap()
}

#[test]
fn many_names_of_any_length_are_found_again() {
    let name = |number: usize| format!("{}{number}", "é".repeat(number % 9));
    let mut names = super::names::set::NameSet::default();
    for number in 0..70_000 {
        assert_eq!(names.find(&name(number)), None);
        names.push(&name(number));
    }
    assert!((0..70_000).all(|it| names.find(&name(it)) == Some(it) && names.get(it) == name(it)));
}

#[test]
fn chains_hold_just_the_pairs_of_the_closure() {
    for_all_of(300, acyclic(24), |(order, edges)| {
        let (budget, size) = (Budget::default(), order.len());
        let generators = Binary::directed(edges.iter().copied(), &mut budget.meter()).unwrap();
        let chains = Chains::new(&generators, order, &budget).unwrap();
        let reaches = closure(size, edges);
        let all = iproduct!(order.iter().copied(), order.iter().copied());
        let expected = all.clone().filter(|(a, b)| reaches[a.index()][b.index()]);
        prop_assert!(chains.pairs().sorted().eq(expected.clone().sorted()));
        prop_assert!(
            all.filter(|&(a, b)| chains.contains(a, b))
                .eq(expected.clone())
        );
        prop_assert_eq!(chains.len(), expected.count());
        for (&element, chain) in iproduct!(order, 0..chains.width()) {
            let is_below = |&at: &usize| reaches[chains.order().at(at).index()][element.index()];
            let below = chains.span(chain).start..chains.below(element)[chain] as usize;
            prop_assert!(chains.span(chain).filter(is_below).eq(below));
        }
        let next = |&lower: &Element| chains.next_above(lower).map(move |higher| (lower, higher));
        prop_assert_eq!(
            closure(size, &order.iter().flat_map(next).collect_vec()),
            reaches
        );
        Ok(())
    });
}

#[test]
fn a_cover_has_as_many_chains_as_the_largest_antichain() {
    for_all_of(400, acyclic(11), |(order, edges)| {
        let (budget, size) = (Budget::default(), order.len());
        let reaches = closure(size, edges);
        let is_antichain =
            |set: &Vec<usize>| iproduct!(set, set).all(|(&a, &b)| a == b || !reaches[a][b]);
        let width = (0..size)
            .powerset()
            .filter(is_antichain)
            .map(|set| set.len())
            .max();
        let built = poset(size, edges);
        for structure in [built.listed(&budget).unwrap(), built] {
            let cover = structure.chain_cover(&budget).unwrap().unwrap();
            prop_assert_eq!(Some(cover.len()), width);
            prop_assert!(cover.concat().into_iter().sorted().eq(structure.elements()));
            let mut steps = cover.iter().flat_map(|chain| chain.iter().tuple_windows());
            prop_assert!(steps.all(|(a, b)| reaches[a.index()][b.index()]));
        }
        Ok(())
    });
}

#[test]
fn both_forms_of_a_poset_give_the_same_structures() {
    for_all_of(200, acyclic(9), |(order, edges)| {
        let budget = Budget::default();
        let built = poset(order.len(), edges);
        let derived = |source: &Structure| {
            let kinds = [Kind::Graph, Kind::Digraph, Kind::Poset].map(|kind| {
                let copy = || Builder::from_edges(kind, source, &budget).unwrap();
                let complement = copy().complement().and_then(Builder::finish);
                let union = copy().union(copy()).and_then(Builder::finish);
                [complement, union].map(|it| it.map(|it| it.declaration("A")).ok())
            });
            let mut grown = Builder::from_structure(Kind::Structure, source, &budget).unwrap();
            let new = grown.add_element("new").unwrap();
            let grown = grown.finish().unwrap();
            let has_new = grown.relation(BELOW).unwrap().contains(&[new, new]);
            (
                source.declaration("A"),
                kinds,
                grown.declaration("A"),
                has_new,
            )
        };
        prop_assert_eq!(derived(&built), derived(&built.listed(&budget).unwrap()));
        Ok(())
    });
}

#[test]
fn a_narrow_poset_takes_memory_by_its_width_and_a_wide_one_by_its_pairs() {
    let build = |family| {
        let budget = Budget::default().with_memory(32 << 20);
        let builder = Builder::family(Kind::Poset, family, &budget).unwrap();
        builder.finish().unwrap()
    };
    let lattice = build(Family::Grid(4, 25_000));
    assert_eq!(lattice.chains().map(Chains::width), Some(4));
    assert_eq!(lattice.relation(BELOW).unwrap().len(), 3_125_125_000);
    let star = build(Family::Star(100_000));
    assert_eq!(star.binary(BELOW).map(Binary::len), Some(200_001));
}

#[test]
fn a_stack_of_diamonds_needs_two_chains() {
    let diamonds = (0..3000).map(|i| 3 * i);
    let edges = diamonds.flat_map(|i| [(i, i + 1), (i, i + 2), (i + 1, i + 3), (i + 2, i + 3)]);
    let edges = edges.map(|(a, b)| (Element(a), Element(b))).collect_vec();
    assert_eq!(poset(9001, &edges).chains().map(Chains::width), Some(2));
}
