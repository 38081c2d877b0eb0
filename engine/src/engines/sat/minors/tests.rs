//! Holds the theory of minors to published counts, and to the solver without it.

use itertools::Itertools;
use proptest::collection::vec;
use proptest::prelude::*;

use super::Rule;
use super::pieces::Minor;
use super::planarity::is_planar;
use crate::engines::method::{Method, Problem};
use crate::engines::sat::Sat;
use crate::resources::rules::{Firings, Rule as _};
use crate::testing::for_all_of;
use crate::testing::notation::*;
use crate::{Atom, Budget, Builder, Definition, Element, Formula, Goal, Kind, Sort, Var};

fn planar(size: usize, edges: impl IntoIterator<Item = [usize; 2]>) -> bool {
    is_planar(
        &Minor::new(size, edges).neighbours,
        &mut Budget::default().meter(),
    )
    .unwrap()
}

/// The counts are those of OEIS A066537.
#[test]
fn the_labelled_planar_graphs_are_counted() {
    for (size, expected) in [(4, 64), (5, 1023), (6, 32_071)] {
        let graphs = (0..size).array_combinations().powerset();
        assert_eq!(
            graphs.filter(|it| planar(size, it.iter().copied())).count(),
            expected
        );
    }
}

/// A triangulation is planar with any of its subgraphs, and no longer with a further edge.
#[test]
fn triangulations_are_planar_and_full() {
    for_all_of(200, vec(any::<[u16; 2]>(), 2..60), |picks| {
        let (mut edges, mut faces) = (vec![[0, 1], [1, 2], [0, 2]], vec![[0, 1, 2]; 2]);
        for (new, pick) in (3..).zip(picks) {
            let [a, b, c] = faces.swap_remove(usize::from(pick[0]) % faces.len());
            faces.extend([[a, b, new], [a, c, new], [b, c, new]]);
            edges.extend([[a, new], [b, new], [c, new]]);
        }
        let size = picks.len() + 3;
        let names = (0..size)
            .sorted_by_key(|&it| picks[it % picks.len()][1])
            .collect_vec();
        let named = |edge: &[usize; 2]| edge.map(|it| names[it]);
        let some = edges
            .iter()
            .zip(picks.iter().cycle())
            .filter(|it| it.1[1] % 4 > 0);
        prop_assert!(
            planar(size, edges.iter().map(named)) && planar(size, some.map(|it| named(it.0)))
        );
        for further in (0..size)
            .array_combinations()
            .filter(|it| !edges.contains(it))
            .step_by(size / 2)
        {
            prop_assert!(!planar(size, edges.iter().chain([&further]).map(named)));
        }
        Ok(())
    });
}

/// That `count` sets are branch sets, with the `touching` pairs. The pair numbered `overlap` may share vertices.
fn model(count: usize, touching: &[bool], overlap: usize) -> Definition {
    let ([x, y], part) = (elements(), Var::new(2, Sort::Set));
    let sets = (0..count)
        .map(|at| Var::new(3 + at as u16, Sort::Set))
        .collect_vec();
    let has = |set: Var, it: Var| Formula::atom(Atom::Member(it.into(), set.into()));
    let connected = sets.iter().map(|&set| {
        let rest = |it| and([has(set, it), !has(part, it)]);
        let is_inside = forall([x], has(part, x).implies(has(set, x)));
        let leaves = exists([x, y], and([has(part, x), edge(x, y), rest(y)]));
        !exists(
            [part],
            and([
                is_inside,
                exists([x], has(part, x)),
                exists([x], rest(x)),
                !leaves,
            ]),
        )
    });
    let pairs = sets.iter().tuple_combinations().zip(touching).enumerate();
    let pairs = pairs.map(|(at, ((&a, &b), &touches))| {
        let apart = (at != overlap).then(|| !exists([x], and([has(a, x), has(b, x)])));
        and(apart
            .into_iter()
            .chain(touches.then(|| exists([x, y], and([has(a, x), edge(x, y), has(b, y)])))))
    });
    define(sets.clone(), and(connected.chain(pairs)))
}

/// A search for one solution uses the theory, and an optimisation does not.
#[test]
fn every_rule_fires_and_keeps_the_answers() {
    let firings = Firings::default();
    let budget = &Budget::default().with_firings(&firings);
    let patterns = (
        3..=5_usize,
        vec(prop::bool::weighted(0.85), 10),
        0..30_usize,
    );
    let hosts = (4..=7_usize, vec(any::<[u8; 2]>(), 5..26));
    for_all_of(
        120,
        (patterns, hosts),
        |((count, touching, overlap), (size, pairs))| {
            let mut builder = Builder::numbered(Kind::Graph, *size as u128, budget).unwrap();
            for [a, b] in pairs
                .iter()
                .map(|it| it.map(|end| Element::at(usize::from(end) % size)))
            {
                if a != b {
                    builder.add_edge(a, b).unwrap();
                }
            }
            let problem = Problem {
                structure: &builder.finish().unwrap(),
                query: &model(*count, touching, *overlap),
                budget,
            };
            let expected = Sat::TUNED
                .optimise(problem, Goal::Minimize)
                .unwrap()
                .is_some();
            prop_assert_eq!(
                Sat::TUNED.list(problem, 1).unwrap().len(),
                usize::from(expected)
            );
            Ok(())
        },
    );
    firings.assert_fired(Rule::ALL);
}
