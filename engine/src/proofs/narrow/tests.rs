//! Holds the decision procedure to the enumeration of small graphs.

use std::cell::Cell;

use itertools::Itertools;
use proptest::prelude::*;
use rustc_hash::FxHashMap;

use super::check::is_closed;
use super::{Grammar, Run, Search, decide, is_decidable};
use crate::engines::automaton::{Alphabet, Automaton, Tuning};
use crate::engines::reference::satisfies;
use crate::proofs::tests::{NARROW, all_graphs, describes, graph, is_member};
use crate::proofs::{Decision, Question};
use crate::solver::roster::confirming;
use crate::testing::notation::*;
use crate::testing::{Case, Extensions, for_all_of, sentences_on};
use crate::{Budget, Class, Comparison, Definition, Engine, Formula, Quantifier, Term};

/// The size of a smallest member that satisfies `sought`, which is confirmed; `None` if that takes too long.
fn smallest(sought: &Definition, class: &Class) -> Option<Option<usize>> {
    let (budget, claim) = (
        &Budget::default(),
        &sought.with_body(!sought.body().clone()),
    );
    Some(
        match decide(sought, class, &budget.part_in_steps(20_000_000)).ok()? {
            Decision::Refuted(found) => {
                let question = Question::new(claim, class).unwrap();
                Some(
                    question
                        .confirmed(&found, &confirming(Engine::Treewidth), budget)
                        .unwrap()
                        .size(),
                )
            }
            _ => None,
        },
    )
}

#[test]
fn the_rules_build_just_the_members() {
    for (graph, class) in all_graphs(4).iter().cartesian_product(&NARROW) {
        let expected = is_member(graph, class).then_some(graph.0);
        assert_eq!(
            smallest(&define([], describes(graph)), class),
            Some(expected),
            "{graph:?} in {class:?}"
        );
    }
}

#[test]
fn random_sentences_are_decided_rightly() {
    let ([x], graphs, tally) = (elements(), all_graphs(5), [0; 2].map(Cell::new));
    let members = NARROW.each_ref().map(|class| {
        graphs
            .iter()
            .filter(|it| is_member(it, class))
            .map(|it| graph(it.0, &it.1))
            .collect_vec()
    });
    let complete = graph(5, &(0..5).tuple_combinations().collect_vec());
    let cases = (
        sentences_on(complete, 3000, Extensions::ALL),
        0..NARROW.len(),
        1..6_u64,
        any::<bool>(),
    );
    for_all_of(400, cases, |(Case { query, .. }, class, least, sign)| {
        // Most random sentences have a model of one vertex.
        let is_large = Formula::quantified(
            Quantifier::Counting(Comparison::AtLeast(*least)),
            x.named("x"),
            None,
            Formula::truth(true),
        );
        let body = query.body().clone().signed(*sign);
        let sought = &define([], crate::logic::Prefix::with_conjunct(&body, is_large));
        let is_asked =
            is_decidable(sought, &NARROW[*class]) && sought.vocabulary().elements.is_empty();
        if let Some(found) = is_asked
            .then(|| smallest(sought, &NARROW[*class]))
            .flatten()
        {
            let expected = members[*class]
                .iter()
                .find(|it| satisfies(it, sought, &[], &Budget::default()).unwrap());
            prop_assert_eq!(found.filter(|&it| it <= 5), expected.map(|it| it.size()));
            tally[usize::from(found.is_some())].update(|it| it + 1);
        }
        Ok(())
    });
    assert!(tally.iter().all(|it| it.get() > 30), "{tally:?}");
}

#[test]
fn unary_relations_and_constants_may_mean_anything() {
    let ([x, y], [c, d]) = (elements(), ["c", "d"].map(|it| Term::Constant(it.into())));
    let apart = and([
        !equal(c.clone(), d.clone()),
        forall(
            [x],
            holds("Red", [x]).iff(or([equal(x, c.clone()), equal(x, d)])),
        ),
    ]);
    let alternates = forall(
        [x, y],
        edge(x, y).implies(holds("Red", [x]).iff(!holds("Red", [y]))),
    );
    let sought = &define(
        [],
        and([apart, alternates, forall([x], exists([y], edge(x, y)))]),
    );
    let twice = &define(
        [],
        exists([x, y], and([equal(x, c.clone()), equal(y, c), edge(x, y)])),
    );
    for class in [
        Class::Trees,
        Class::Pathwidth(1),
        Class::Treewidth(2),
        Class::Cliquewidth(2),
    ] {
        assert_eq!(
            [sought, twice].map(|it| smallest(it, &class)),
            [Some(Some(3)), Some(None)],
            "{class:?}"
        );
    }
}

#[test]
fn a_set_of_states_that_lacks_one_is_rejected() {
    let ([x, y, z], budget) = (elements(), &Budget::default());
    let query = &define(
        [],
        exists([x, y, z], and([edge(x, y), edge(y, z), edge(x, z)])),
    );
    let alphabet = Alphabet::of(query);
    for (class, is_valid) in [(Class::Treewidth(1), true), (Class::Treewidth(2), false)] {
        let grammar = &Grammar::new(&class, Vec::new(), false, budget).unwrap();
        let mut run = Run {
            automaton: Automaton::new(query, &alphabet, &grammar.operations, Tuning::TUNED, budget),
            marks: Vec::new(),
            parameters: 0,
            leaves: FxHashMap::default(),
            meter: budget.meter(),
        };
        let mut search = Search::new(grammar, budget);
        assert_eq!(search.run(&mut run).unwrap().is_none(), is_valid);
        let states = search.states();
        assert_eq!(is_closed(grammar, &states, &mut run), Ok(is_valid));
        for shape in (0..states.len()).filter(|&it| !states[it].is_empty()) {
            let mut fewer = states.clone();
            fewer[shape].pop();
            assert_eq!(is_closed(grammar, &fewer, &mut run), Ok(false));
        }
    }
}
