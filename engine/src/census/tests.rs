//! Holds the circuits to `reference`.

use itertools::Itertools;
use proptest::prelude::*;

use super::{Census, Rule, Tuning};
use crate::engines::reference;
use crate::resources::rules::{Firings, Rule as _};
use crate::testing::notation::*;
use crate::testing::{Case, Extensions, for_all_of, problems, sentences_on};
use crate::{
    Atom, Budget, Builder, Definition, Element, Family, Formula, Kind, Quantifier, Sort, Structure,
    Var,
};

fn graph(size: usize, words: &[u64]) -> Structure {
    let budget = Budget::default();
    let mut builder = Builder::numbered(Kind::Graph, size as u128, &budget).unwrap();
    let pairs = (0..size).flat_map(|high| (0..high).map(move |low| (low, high)));
    for (_, (low, high)) in pairs
        .enumerate()
        .filter(|(bit, _)| words[bit / 64] << (bit % 64) >> 63 == 1)
    {
        builder
            .add_edge(Element::at(low), Element::at(high))
            .unwrap();
    }
    builder.finish().unwrap()
}

fn noise(seed: usize) -> u64 {
    xxhash_rust::xxh3::xxh3_64(&seed.to_le_bytes())
}

fn agrees(sentence: &Definition, size: usize, graphs: &[u64]) -> Result<(), TestCaseError> {
    agrees_under(&Budget::default(), Tuning::TUNED, sentence, size, graphs)
}

fn agrees_under(
    budget: &Budget,
    tuning: Tuning,
    sentence: &Definition,
    size: usize,
    graphs: &[u64],
) -> Result<(), TestCaseError> {
    let census = Census::compile_with(tuning, sentence, size, usize::MAX, budget).unwrap();
    for (words, holds) in graphs
        .chunks(Census::words(size))
        .zip_eq(census.decide(graphs))
    {
        prop_assert_eq!(
            reference::satisfies(&graph(size, words), sentence, &[], budget),
            Ok(holds),
            "on {:x?}",
            words
        );
    }
    Ok(())
}

#[test]
fn random_sentences_on_random_graphs() {
    for size in 0..=5 {
        let budget = Budget::default();
        let complete = Builder::family(Kind::Graph, Family::Complete(size), &budget)
            .unwrap()
            .finish()
            .unwrap();
        let graphs = (0..1 + 3 * size as usize)
            .map(noise)
            .chain([0, !0])
            .collect_vec();
        for_all_of(
            300,
            sentences_on(complete, 5000, Extensions::ALL),
            |Case { query, .. }| agrees(query, size as usize, &graphs),
        );
    }
}

#[test]
fn every_rule_fires_and_keeps_the_answers() {
    let firings = Firings::default();
    let budget = Budget::default().with_firings(&firings);
    let hasty = Tuning {
        implication_depth: 2,
        implication_steps: 6,
    };
    let graphs = (0..12).map(noise).chain([0, !0]).collect_vec();
    let cases = prop_oneof![
        sentences_on(graph(4, &[!0]), 5000, Extensions::ALL),
        problems()
    ];
    for_all_of(
        300,
        (cases, any::<bool>()),
        |(Case { query, .. }, is_exists)| {
            let quantifier = if *is_exists {
                Quantifier::Exists
            } else {
                Quantifier::Forall
            };
            let close = |body, set| Formula::quantified(quantifier, set, None, body);
            let sentence = define(
                [],
                query
                    .parameters()
                    .iter()
                    .cloned()
                    .fold(query.body().clone(), close),
            );
            agrees_under(&budget, Tuning::TUNED, &sentence, 4, &graphs)?;
            agrees_under(&budget, hasty, &sentence, 4, &graphs)
        },
    );
    firings.assert_fired(Rule::ALL);
}

#[test]
fn graphs_of_several_words_in_several_batches() {
    let [x, y, z] = elements();
    let twins = exists(
        [x, y],
        and([
            less(x, y),
            forall([z], or([less(z, x), edge(x, z).iff(edge(y, z))])),
        ]),
    );
    let graphs = (0..2 * 1100).map(noise).collect_vec();
    agrees(&define([], twins), 13, &graphs).unwrap();
}

/// Colours may overlap here, and only dropping the implied cases keeps that from taking 7⁹ steps.
#[test]
fn a_colouring_takes_few_steps_and_too_few_give_up() {
    let ([x, y], sets) = (
        elements(),
        [2, 3, 4].map(|index| Var::new(index, Sort::Set)),
    );
    let has = |set: Var, it: Var| Formula::atom(Atom::Member(it.into(), set.into()));
    let proper = forall(
        [x, y],
        edge(x, y).implies(and(sets.map(|set| !and([has(set, x), has(set, y)])))),
    );
    let sentence = define(
        [],
        exists(
            sets,
            and([forall([x], or(sets.map(|set| has(set, x)))), proper]),
        ),
    );
    let census = Census::compile(&sentence, 9, 30_000_000, &Budget::default()).unwrap();
    assert_eq!(
        census.decide(&[0b111110 << 58, 0b111111 << 58]),
        [true, false]
    );
    assert!(Census::compile(&sentence, 9, 1000, &Budget::default()).is_none());
    assert!(
        Census::compile(
            &define([], exists([x], holds("Red", [x]))),
            3,
            1000,
            &Budget::default()
        )
        .is_none()
    );
}
