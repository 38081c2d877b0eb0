//! Holds the ranks to the game as a textbook plays it, and the sentences to `reference`.

use std::ops::RangeInclusive;

use itertools::Itertools;
use proptest::prelude::*;
use proptest::sample::select;

use super::{Rule, Tuning, distinguish_with};
use crate::engines::reference;
use crate::resources::rules::{Firings, Rule as _};
use crate::testing::{for_all_of, structures};
use crate::{Budget, Builder, Definition, Element, Engine, Family, Kind, Solver, Structure};

/// Whether the pairs are a partial isomorphism, and the second player keeps that for `rounds`.
fn survives([a, b]: [&Structure; 2], pairs: &mut Vec<[Element; 2]>, rounds: usize) -> bool {
    let names = a.relations().chain(b.relations()).map(|(name, ..)| name);
    let mut common = names.filter_map(|name| a.relation(name).zip(b.relation(name)));
    let keeps_relations = common.all(|(left, right)| {
        let mut tuples = (0..left.arity())
            .map(|_| pairs.iter())
            .multi_cartesian_product();
        tuples.all(|tuple| {
            left.contains(&tuple.iter().map(|it| it[0]).collect_vec())
                == right.contains(&tuple.iter().map(|it| it[1]).collect_vec())
        })
    });
    let keeps_order = pairs.iter().tuple_combinations().all(|(x, y)| {
        let [left, right] = [(a, 0), (b, 1)].map(|(it, side)| {
            it.order()
                .position(x[side])
                .cmp(&it.order().position(y[side]))
        });
        if a.has_fixed_order() && b.has_fixed_order() {
            left == right
        } else {
            left.is_eq() == right.is_eq()
        }
    });
    let mut answers = |pair| {
        pairs.push(pair);
        (survives([a, b], pairs, rounds - 1), pairs.pop()).0
    };
    keeps_relations
        && keeps_order
        && (rounds == 0
            || (a.elements().all(|x| b.elements().any(|y| answers([x, y])))
                && b.elements().all(|y| a.elements().any(|x| answers([x, y])))))
}

fn constants([a, b]: [&Structure; 2]) -> Vec<[Element; 2]> {
    let pairs = a
        .constants()
        .filter_map(|(name, x)| Some([x, b.constant(name)?]));
    pairs.collect()
}

fn rank(structures: [&Structure; 2], bound: usize, engine: Engine) -> Option<usize> {
    let budget = Budget::default();
    let found = Solver::new(&budget)
        .with_engine(engine)
        .distinguish(structures, bound)
        .unwrap()
        .value?;
    let sentence = Definition::new([], found.sentence);
    assert_eq!(
        sentence.measures().quantifier_rank,
        found.rank as u64,
        "{}",
        found.text
    );
    if structures.iter().all(|it| it.size() < 12) {
        let values = structures.map(|it| reference::satisfies(it, &sentence, &[], &budget));
        assert_eq!(values, [Ok(true), Ok(false)], "{}", found.text);
    }
    assert_eq!(found.first_move.is_some(), found.rank > 0, "{}", found.text);
    if let Some((side, element)) = found.first_move
        && structures.iter().all(|it| it.size() < 7)
    {
        for answer in structures[1 - side].elements() {
            let mut pairs = constants(structures);
            pairs.push([[element, answer], [answer, element]][side]);
            let is_lost = !survives(structures, &mut pairs, found.rank - 1);
            assert!(is_lost, "{}", found.text);
        }
    }
    Some(found.rank)
}

fn agrees(pair: &[Structure; 2], bound: usize) -> Result<(), TestCaseError> {
    let [a, b] = pair;
    let expected = (0..=bound).find(|&rounds| !survives([a, b], &mut constants([a, b]), rounds));
    for engine in [Engine::Games, Engine::Reference] {
        prop_assert_eq!(
            rank([a, b], bound, engine),
            expected,
            "{}\n{}",
            a.declaration("A"),
            b.declaration("B")
        );
    }
    Ok(())
}

fn family(family: Family) -> Structure {
    Builder::family(Kind::Graph, family, &Budget::default())
        .unwrap()
        .finish()
        .unwrap()
}

fn word(text: &str, times: u64) -> Structure {
    Builder::word(text, times, &Budget::default())
        .unwrap()
        .finish()
        .unwrap()
}

/// Structures with few edges or colours, so that games last.
fn plain(kind: Kind, sizes: RangeInclusive<usize>) -> impl Strategy<Value = Structure> {
    let picks = || prop::collection::vec(any::<[usize; 2]>(), 0..4);
    (sizes, picks(), picks(), select(&[0, 1, 2][..])).prop_map(
        move |(size, edges, colours, shape)| {
            let budget = Budget::default();
            let family = [Family::Empty, Family::Path, Family::Star][shape](size as u64);
            let mut builder = Builder::family(kind, family, &budget).unwrap();
            for [from, to] in edges
                .into_iter()
                .skip(1)
                .map(|ends| ends.map(|it| Element::at(it % size)))
                .filter(|[from, to]| from != to)
            {
                builder.add_edge(from, to).unwrap();
            }
            builder
                .set_relation(
                    "Red",
                    1,
                    &colours
                        .iter()
                        .skip(2)
                        .map(|it| Element::at(it[0] % size))
                        .collect_vec(),
                )
                .unwrap();
            builder.finish().unwrap()
        },
    )
}

#[test]
fn structures_of_every_kind() {
    for_all_of(
        300,
        [structures(0..=4).boxed(), structures(0..=4).boxed()],
        |pair| agrees(pair, 3),
    );
}

#[test]
fn graphs_with_symmetries() {
    for kind in [Kind::Graph, Kind::Digraph] {
        for_all_of(150, [plain(kind, 3..=5), plain(kind, 3..=5)], |pair| {
            agrees(pair, 4)
        });
    }
}

#[test]
fn words() {
    let words = || {
        prop::collection::vec(select(&["a", "a", "a", "a", "b"][..]), 0..9)
            .prop_map(|it| word(&it.concat(), 1))
    };
    for_all_of(200, [words(), words()], |pair| agrees(pair, 3));
}

#[test]
fn every_rule_fires_and_keeps_the_answers() {
    let firings = Firings::default();
    let budget = Budget::default().with_firings(&firings);
    let eager = Tuning {
        symmetric_from: 1,
        drafts: 4,
        remembered_values: 4,
        ..Tuning::TUNED
    };
    let graph = || plain(Kind::Graph, 3..=6);
    let text = || {
        prop::collection::vec(select(&["a", "a", "b"][..]), 0..7)
            .prop_map(|it| word(&it.concat(), 1))
    };
    let copies = graph().prop_map(|it| [it.clone(), it]);
    for_all_of(
        200,
        prop_oneof![4 => [graph(), graph()], 2 => [text(), text()], 1 => copies],
        |pair| {
            let found = distinguish_with(eager, pair.each_ref(), 3, false, &budget).unwrap();
            let expected =
                (0..=3).find(|&rounds| !survives(pair.each_ref(), &mut Vec::new(), rounds));
            prop_assert_eq!(found.as_ref().map(|it| it.rank), expected);
            if let Some(found) = found {
                let sentence = Definition::new([], found.sentence);
                let values = pair
                    .each_ref()
                    .map(|it| reference::satisfies(it, &sentence, &[], &budget));
                prop_assert_eq!(values, [Ok(true), Ok(false)]);
            }
            Ok(())
        },
    );
    firings.assert_fired(Rule::ALL);
}

/// Two linear orders agree up to rank k just if both have at least 2ᵏ − 1 elements.
#[test]
fn known_ranks() {
    for (shorter, expected) in [(0, 1), (2, 2), (3, 3), (14, 4), (15, 5), (30, 5), (31, 6)] {
        assert_eq!(
            rank(
                [&word("a", shorter), &word("a", shorter + 1)],
                9,
                Engine::Games
            ),
            Some(expected)
        );
    }
    assert_eq!(
        rank([&word("ab", 5000), &word("ab", 5001)], 6, Engine::Games),
        None
    );
    assert_eq!(
        rank([&word("ab", 5000), &word("ba", 5000)], 6, Engine::Games),
        Some(2)
    );
    let cliques = [20, 21].map(|size| family(Family::Complete(size)));
    assert_eq!(rank(cliques.each_ref(), 99, Engine::Games), Some(21));
    assert_eq!(
        rank(
            [&family(Family::Grid(5, 6)), &family(Family::Grid(6, 5))],
            99,
            Engine::Games
        ),
        None
    );
}
