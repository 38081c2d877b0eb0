//! Holds both engines to `reference`, under the order that each picks.

use std::time::Duration;

use proptest::prelude::*;

use super::layout::{Tree, locked};
use super::{Layout, Rule, Tuning};
use crate::engines::automaton;
use crate::engines::method::{Method, Problem};
use crate::engines::reference::Reference;
use crate::error::Unknown;
use crate::measures::width::Elimination;
use crate::resources::rules::{Firings, Rule as _};
use crate::resources::{Budget, limits};
use crate::structure::Element;
use crate::testing::notation::*;
use crate::testing::{
    Case, Extensions, Scale, answers_match, cases, for_all, for_all_of, problems, reachability,
};
use crate::{Atom, Builder, Engine, Family, Formula, Kind, Solver, Sort, SumTest, Var};

const COVERED: Extensions = Extensions {
    comparisons: false,
    ..Extensions::ALL
};
const MONADIC: Scale = Scale {
    sizes: 0..=6,
    parameters: 2,
    set_variables: true,
    extensions: COVERED,
    assignments: 6_000,
};
const FIRST_ORDER: Scale = Scale {
    sizes: 5..=11,
    parameters: 2,
    set_variables: false,
    extensions: Extensions::NONE,
    assignments: 3_000,
};

/// Takes the paths that only large tables reach otherwise.
const CRAMPED: Tuning = Tuning {
    automaton: automaton::Tuning {
        smallest_cache: 16,
        largest_cache: 256,
        signature_positions: 8,
        signature_sample: 2,
    },
    working_set: 1000,
    signatures_from: 2,
    ..Tuning::TUNED
};

type LayOut = fn(Problem) -> Result<Layout, Unknown>;

fn order(layout: &Layout) -> Vec<Element> {
    match &layout.tree {
        Tree::Decomposition(_, elimination) => locked(elimination).order.clone(),
        Tree::Expression(expression) => expression.leaves().collect(),
    }
}

fn agrees(lay_out: LayOut, case: &Case) -> Result<(), TestCaseError> {
    agrees_under(&Budget::default(), Tuning::TUNED, lay_out, case)
}

fn agrees_under(
    budget: &Budget,
    tuning: Tuning,
    lay_out: LayOut,
    Case { structure, query }: &Case,
) -> Result<(), TestCaseError> {
    let problem = Problem {
        structure,
        query,
        budget,
    };
    let layout = match lay_out(problem) {
        Ok(layout) => Layout { tuning, ..layout },
        Err(declined) => {
            let vocabulary = query.vocabulary();
            prop_assert!(
                vocabulary.has_edge_terms || vocabulary.relations.iter().any(|it| it.1 > 2),
                "{declined}"
            );
            return Ok(());
        }
    };
    let ordered = match structure.has_fixed_order() {
        true => structure.clone(),
        false => structure.with_order(&order(&layout)).unwrap(),
    };
    let all = Reference
        .list(
            Problem {
                structure: &ordered,
                ..problem
            },
            usize::MAX,
        )
        .unwrap();
    answers_match(&layout, problem, all)
}

#[test]
fn treewidth_with_set_variables() {
    for_all(1200, MONADIC, |case| agrees(Layout::by_treewidth, case));
}

#[test]
fn treewidth_on_larger_structures() {
    for_all(400, FIRST_ORDER, |case| agrees(Layout::by_treewidth, case));
}

#[test]
fn cliquewidth_with_set_variables() {
    for_all(2000, MONADIC, |case| agrees(Layout::by_cliquewidth, case));
}

#[test]
fn cliquewidth_on_larger_structures() {
    for_all(800, FIRST_ORDER, |case| {
        agrees(Layout::by_cliquewidth, case)
    });
}

#[test]
fn paths_that_depend_on_sets() {
    for_all_of(100, reachability(), |case| {
        agrees(Layout::by_treewidth, case)
    });
}

#[test]
fn a_comparison_of_sizes_is_declined() {
    let ([x], budget) = (elements(), &Budget::default());
    let path = Builder::family(Kind::Graph, Family::Path(3), budget).unwrap();
    let loops = Formula::sizes([(1, x.named("x"), edge(x, x))], SumTest::AtLeast(1));
    let problem = Problem {
        structure: &path.finish().unwrap(),
        query: &define([], !loops),
        budget,
    };
    for lay_out in [Layout::by_treewidth, Layout::by_cliquewidth] {
        let why = lay_out(problem).err().unwrap().to_string();
        assert!(why.contains("comparison of sizes"), "{why}");
    }
}

#[test]
fn closures_that_are_too_deep_as_cuts_are_declined() {
    let ([x, y], budget) = (elements(), &Budget::default());
    let closed = |step| {
        define(
            [x, y],
            Formula::closure(step, true, vec![x.into(), y.into()]),
        )
    };
    let query = (0..limits::DEPTH / 4).fold(define([x, y], edge(x, y)), |step, _| closed(step));
    let path = Builder::family(Kind::Graph, Family::Path(2), budget).unwrap();
    let solver = Solver::new(budget).with_engine(Engine::Treewidth);
    let why = solver
        .count(&path.finish().unwrap(), &query)
        .unwrap_err()
        .to_string();
    assert!(why.contains("too deep"), "{why}");
}

#[test]
fn every_rule_fires_and_keeps_the_answers() {
    let firings = Firings::default();
    let budget = Budget::default().with_firings(&firings);
    for_all_of(
        400,
        prop_oneof![6 => cases(MONADIC), 6 => problems(), 1 => reachability()],
        |case| {
            agrees_under(&budget, Tuning::TUNED, Layout::by_treewidth, case)?;
            agrees_under(&budget, CRAMPED, Layout::by_treewidth, case)?;
            agrees_under(&budget, CRAMPED, Layout::by_cliquewidth, case)
        },
    );
    firings.assert_fired(Rule::ALL);
    firings.assert_fired(automaton::Rule::ALL);
}

/// The run starts on the natural order of a random graph, which is far too wide to get to its end.
#[test]
fn a_long_run_starts_again_on_a_better_decomposition() {
    let budget = &Budget::default();
    let family = Family::Random {
        size: 70,
        edges: 85,
        seed: 1,
    };
    let structure = &Builder::family(Kind::Graph, family, budget)
        .unwrap()
        .finish()
        .unwrap();
    let ([x, y], set) = (elements(), Var::new(2, Sort::Set));
    let has = |it: Var| Formula::atom(Atom::Member(it.into(), set.into()));
    let query = &define(
        [set],
        forall([x], or([has(x), exists([y], and([edge(x, y), has(y)]))])),
    );
    let problem = Problem {
        structure,
        query,
        budget,
    };
    let mut layout = Layout::by_treewidth(problem).unwrap();
    let (expected, narrow) = (layout.count(problem).unwrap(), layout.width());
    let Tree::Decomposition(graph, elimination) = &layout.tree else {
        panic!("it is a decomposition");
    };
    let natural: Vec<Element> = structure.elements().collect();
    *locked(elimination) = Elimination::of(graph, &natural, 30, budget)
        .unwrap()
        .unwrap();
    (layout.may_restart, layout.tuning.narrowed_after) = (true, Duration::ZERO);
    let wide = layout.width();
    assert!(wide > 2 * narrow, "{wide} and {narrow}");
    assert_eq!(layout.count(problem), Ok(expected));
    assert!(layout.width() < wide);
}
