//! Holds `local` to `reference` on random cases.

use itertools::Itertools;
use proptest::prelude::*;

use super::{BULK, EAGER, LOOPS, hold};
use crate::engines::local::{Local, Rule, Tuning, ordered};
use crate::engines::method::{Problem, has_set_variables};
use crate::engines::reference::satisfies;
use crate::logic::Prefix;
use crate::testing::{Case, Extensions, Scale, cases, for_all};
use crate::{Budget, Engine, Error, Solver};

const SMALL: Scale = Scale {
    sizes: 0..=7,
    parameters: 4,
    set_variables: false,
    extensions: Extensions::NONE,
    assignments: 8_000,
};

const AVOIDING: Local = Local(Tuning {
    long_from: 0,
    hub_from: 3,
    is_eager: true,
    bit_rows_from: 32,
    ..LOOPS.0
});

const ENGINES: &[Local] = &[LOOPS, EAGER, AVOIDING, BULK];

#[test]
fn lists_and_counts_on_small_structures() {
    hold(
        2000,
        cases(SMALL),
        ENGINES,
        &[
            Rule::Merge,
            Rule::Split,
            Rule::DistributeOr,
            Rule::DistributeIff,
            Rule::Specialise,
            Rule::ExactGuard,
            Rule::Gateway,
        ],
    );
}

#[test]
fn lists_and_counts_with_three_variables() {
    let scale = Scale {
        sizes: 12..=24,
        parameters: 2,
        assignments: 14_000,
        ..SMALL
    };
    hold(500, cases(scale), ENGINES, &[]);
}

#[test]
fn lists_and_counts_on_rows_of_several_words() {
    let scale = Scale {
        sizes: 62..=140,
        parameters: 2,
        assignments: 20_000,
        ..SMALL
    };
    hold(250, cases(scale), ENGINES, &[]);
}

#[test]
fn lists_and_counts_on_rows_of_several_blocks() {
    let scale = Scale {
        sizes: 510..=530,
        parameters: 1,
        assignments: 290_000,
        ..SMALL
    };
    hold(16, cases(scale), ENGINES, &[]);
}

#[test]
fn sentences_and_their_witnesses() {
    let scale = Scale {
        parameters: 0,
        ..SMALL
    };
    for_all(1500, scale, |Case { structure, query }| {
        let budget = Budget::default();
        let sentence = query.body();
        let solver = Solver::new(&budget).with_engine(Engine::Local);
        let truth = solver.check(structure, sentence).unwrap().value;
        let structure = &ordered(Problem {
            structure,
            query,
            budget: &budget,
        })
        .unwrap();
        prop_assert_eq!(Ok(truth.holds), satisfies(structure, query, &[], &budget));
        let prefix = Prefix::of(sentence);
        let unique = Prefix::of_unique(sentence).filter(|_| truth.holds);
        let found = (truth.holds == prefix.truth_if_found).then_some(prefix.search);
        let row = truth.witness.into_iter().map(|it| it.1).collect_vec();
        match unique.or(found) {
            Some(search) => {
                prop_assert_eq!(row.len(), search.parameters().len());
                prop_assert_eq!(satisfies(structure, &search, &row, &budget), Ok(true));
            }
            None => prop_assert_eq!(row, []),
        }
        Ok(())
    });
}

#[test]
fn just_the_queries_with_set_variables_are_declined() {
    let scale = Scale {
        sizes: 0..=4,
        set_variables: true,
        assignments: 2_000,
        ..SMALL
    };
    for_all(400, scale, |Case { structure, query }| {
        let budget = Budget::default();
        let solver = Solver::new(&budget);
        let structure = &ordered(Problem {
            structure,
            query,
            budget: &budget,
        })
        .unwrap();
        let count = |engine| solver.with_engine(engine).count(structure, query);
        let expected = count(Engine::Reference).unwrap().value;
        match count(Engine::Local) {
            Err(Error::Unknown(unknown)) => {
                prop_assert!(has_set_variables(query) && unknown.exhausted.is_none());
            }
            answer => prop_assert_eq!(answer.unwrap().value, expected),
        }
        Ok(())
    });
}
