//! Attacks every proof by enumerating structures and orders.

use std::cell::RefCell;
use std::collections::BTreeMap;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use super::composition::Prover;
use super::replay::replay;
use super::{Rule, Tuning, small_model, swap, verify_with};
use crate::engines::method::Method;
use crate::engines::reference::Reference;
use crate::resources::rules::{Firings, Rule as _};
use crate::solver::roster::confirming;
use crate::testing::notation::*;
use crate::testing::{Case, Extensions, Scale, cases, for_all, for_all_of};
use crate::{
    Atom, Budget, Builder, Cancel, Comparison, Definition, Engine, Family, Formula, Invariance,
    Kind, OrderUse, Proof, Quantifier, Range, Solver, Sort, SumTest, Term, Var,
};

const SET: fn() -> Var = || Var::new(3, Sort::Set);
const EDGE: fn() -> Var = || Var::new(4, Sort::Edge);

/// No search comes before an attempt at a proof, so the attempts meet formulas that are not invariant.
const BRIEF: Tuning = Tuning {
    tiny: 0,
    steps: 2_000_000,
    first_attempts: 1,
    attempts: 1,
    ..Tuning::TUNED
};

fn unary_atoms() -> Vec<Formula> {
    let ([x, y, z], red) = (elements(), || Term::Relation("Red".into()));
    let rare = [
        Atom::Member(x.into(), SET().into()),
        Atom::Subset(SET().into(), red()),
        Atom::Cardinality(red(), Comparison::AtLeast(2)),
        Atom::Cardinality(red(), Comparison::Exactly(1)),
        Atom::Residue {
            set: SET().into(),
            modulus: 2,
            remainder: 1,
        },
        Atom::Less(Term::Constant("c".into()), y.into()),
    ];
    let common = [
        less(x, y),
        less(x, y),
        less(y, z),
        less(y, x),
        succ(x, y),
        equal(x, z),
        holds("Red", [x]),
        holds("Red", [y]),
    ];
    common.into_iter().chain(rare.map(Formula::atom)).collect()
}

fn graph_atoms() -> Vec<Formula> {
    let [x, y, z] = elements();
    let orders = [less(x, y), less(x, y), less(y, z), less(z, x)];
    orders
        .into_iter()
        .chain([
            edge(x, y),
            edge(x, y),
            edge(y, z),
            edge(z, x),
            equal(x, z),
            inc(x, EDGE()),
            inc(y, EDGE()),
        ])
        .collect()
}

/// Binds the free variable that `pick` chooses, if there is one.
fn bind(pick: u8, body: Formula) -> Formula {
    let Some(&var) = usize::from(pick / 16)
        .checked_rem(body.free().len())
        .map(|at| &body.free()[at])
    else {
        return body;
    };
    let quantifier = match pick % 16 {
        0 if !var.sort().is_set() => Quantifier::Counting(Comparison::Exactly(1)),
        1 if !var.sort().is_set() => Quantifier::Counting(Comparison::AtLeast(2)),
        2 if !var.sort().is_set() => Quantifier::Counting(Comparison::AtMost(1)),
        0..12 => Quantifier::Exists,
        _ => Quantifier::Forall,
    };
    Formula::quantified(quantifier, var.named("v"), None, body)
}

fn definition(body: Formula) -> Definition {
    Definition::new(
        body.free()
            .iter()
            .map(|var| var.named("p"))
            .collect::<Vec<_>>(),
        body,
    )
}

pub(super) fn definitions(atoms: Vec<Formula>) -> impl Strategy<Value = Definition> {
    let matrix = select(atoms).prop_recursive(3, 8, 3, |inner| {
        prop_oneof![
            4 => vec(inner.clone(), 2..4).prop_map(and),
            1 => vec(inner.clone(), 2..3).prop_map(or),
            2 => inner.clone().prop_map(|body| !body),
            1 => (inner.clone(), inner.clone()).prop_map(|(left, right)| left.iff(right)),
            2 => (any::<u8>(), inner).prop_map(|(pick, body)| bind(pick, body)),
        ]
    });
    let closed = (matrix, vec(any::<u8>(), 2..5))
        .prop_map(|(body, picks)| picks.into_iter().fold(body, |body, pick| bind(pick, body)));
    let call = |body: Formula| {
        Formula::call(
            definition(body.clone()),
            body.free().iter().map(|&var| var.into()).collect(),
        )
    };
    let closed = closed.boxed();
    let composed = (closed.clone(), closed.clone(), any::<u8>())
        .prop_map(move |(a, b, pick)| bind(pick, or([call(a), !call(b)])));
    prop_oneof![3 => closed, 1 => composed].prop_map(definition)
}

fn size(invariance: &Invariance) -> Option<usize> {
    match invariance {
        Invariance::Refuted(example) => Some(example.structure.size()),
        _ => None,
    }
}

/// Holds the answer on `asked` to enumeration on `attack`, and returns how often each kind came up.
fn attack(
    count: u32,
    atoms: Vec<Formula>,
    asked: Range,
    attack: Range,
) -> BTreeMap<&'static str, usize> {
    let tally = RefCell::new(BTreeMap::new());
    for_all_of(count, definitions(atoms), |formula| {
        let budget = Budget::default();
        let answer = match formula.measures().order {
            OrderUse::None => Solver::new(&budget).verify(formula, asked).unwrap().value,
            _ => verify_with(BRIEF, formula, asked, &budget).unwrap().0,
        };
        if let Invariance::Refuted(example) = &answer {
            replay(formula, example, &confirming(Engine::Sat), &budget).unwrap();
        }
        let enumerated = size(&Reference.verify(formula, attack, &budget).unwrap());
        let reach = match attack {
            Range::Graphs(bound) | Range::Structures(bound) => bound,
            Range::One(structure) => structure.size(),
        };
        match answer {
            Invariance::Bounded(bound) => prop_assert!(enumerated.is_none_or(|size| size > bound)),
            _ => prop_assert_eq!(
                enumerated,
                size(&answer).filter(|&size| size <= reach),
                "{:?}",
                answer
            ),
        }
        if let (Some(size), Some(bound), false) = (
            enumerated,
            small_model::bound(formula),
            matches!(attack, Range::One(_)),
        ) {
            prop_assert!(
                size <= bound,
                "a smallest counterexample has {size} elements, not {bound}"
            );
        }
        let kind = match answer {
            Invariance::Proved(Proof::Automaton) => "automaton",
            Invariance::Proved(Proof::SmallModel(_)) => "small model",
            Invariance::Proved(Proof::Composition) => "composition",
            Invariance::Proved(Proof::AllOrders) => "all orders",
            Invariance::Proved(Proof::OrderFree) => "order-free",
            Invariance::Proved(Proof::Instances { .. }) => "instances",
            Invariance::Proved(Proof::Words { .. } | Proof::Closure { .. }) => "abstraction",
            Invariance::Bounded(_) => "bounded",
            Invariance::Refuted(_) => "refuted",
        };
        *tally.borrow_mut().entry(kind).or_default() += 1;
        Ok(())
    });
    tally.into_inner()
}

#[track_caller]
fn assert_all_came_up(tally: &BTreeMap<&str, usize>, kinds: &[&str]) {
    assert!(
        kinds.iter().all(|kind| tally.get(kind) >= Some(&3)),
        "{tally:?}"
    );
}

#[test]
fn unary_vocabularies_are_decided() {
    let tally = attack(
        250,
        unary_atoms(),
        Range::Structures(1),
        Range::Structures(4),
    );
    assert_all_came_up(&tally, &["automaton", "composition", "refuted"]);
}

#[test]
fn proofs_on_graphs_hold() {
    let tally = attack(250, graph_atoms(), Range::Graphs(2), Range::Graphs(4));
    assert_all_came_up(
        &tally,
        &["small model", "composition", "bounded", "refuted"],
    );
}

#[test]
fn proofs_on_structures_hold() {
    let tally = attack(
        120,
        graph_atoms(),
        Range::Structures(2),
        Range::Structures(3),
    );
    assert_all_came_up(&tally, &["small model", "refuted"]);
}

#[test]
fn proofs_on_one_structure_hold() {
    let budget = Budget::default();
    for kind in [Kind::Graph, Kind::Digraph] {
        let cycle = Builder::family(kind, Family::Cycle(4), &budget)
            .unwrap()
            .finish()
            .unwrap();
        let tally = attack(120, graph_atoms(), Range::One(&cycle), Range::One(&cycle));
        assert_all_came_up(&tally, &["all orders", "refuted"]);
    }
}

/// These methods are for structures too large to enumerate, so they are called on small ones here.
#[test]
fn proofs_for_a_large_structure_hold_on_a_small_one() {
    let budget = Budget::default();
    for kind in [Kind::Graph, Kind::Digraph] {
        let cycle = Builder::family(kind, Family::Cycle(4), &budget).unwrap();
        let cycle = cycle.finish().unwrap();
        let (range, tally) = (Range::One(&cycle), RefCell::new(BTreeMap::new()));
        for_all_of(400, definitions(graph_atoms()), |formula| {
            let mut prover = Prover::new(range, BRIEF);
            let method = match prover.prove(formula, &budget) {
                Some(Proof::SmallModel(_)) => "small model",
                Some(Proof::Automaton) => "automaton",
                Some(Proof::Composition) => "composition",
                Some(_) => "swap",
                None if prover.composes_by_search(formula, &budget) => "callees' orders",
                None => return Ok(()),
            };
            let enumerated = Reference.verify(formula, range, &budget).unwrap();
            prop_assert_eq!(size(&enumerated), None, "proved by {}", method);
            *tally.borrow_mut().entry(method).or_default() += 1;
            Ok(())
        });
        assert_all_came_up(
            &tally.into_inner(),
            &["small model", "automaton", "composition", "callees' orders"],
        );
    }
}

#[test]
fn proofs_hold_for_the_whole_logic_on_every_kind_of_structure() {
    let scale = Scale {
        sizes: 2..=4,
        parameters: 2,
        set_variables: true,
        extensions: Extensions::ALL,
        assignments: 300,
    };
    let tally = RefCell::new(BTreeMap::new());
    let holds = |case: &Case| {
        let (formula, range) = (&case.query, Range::One(&case.structure));
        if formula.measures().order == OrderUse::None {
            return Ok(());
        }
        let budget = Budget::default();
        let is_refuted = size(&Reference.verify(formula, range, &budget).unwrap()).is_some();
        let answer = Solver::new(&budget).verify(formula, range).unwrap().value;
        prop_assert_eq!(size(&answer).is_some(), is_refuted);
        let mut prover = Prover::new(range, BRIEF);
        let method = match prover.prove(formula, &budget) {
            Some(Proof::SmallModel(_)) => "small model",
            Some(Proof::Automaton) => "automaton",
            Some(_) => "composition",
            None if prover.composes_by_search(formula, &budget) => "composition",
            None => return Ok(()),
        };
        prop_assert!(!is_refuted, "proved by {method}");
        *tally.borrow_mut().entry(method).or_default() += 1;
        Ok(())
    };
    for_all(1000, scale.clone(), holds);
    // Few random formulas that use the order are invariant and have a small model.
    let scale = Scale {
        sizes: 4..=4,
        set_variables: false,
        assignments: 20,
        ..scale
    };
    for_all_of(300, cases(scale).prop_map(on_a_rising_pair), holds);
    assert_all_came_up(
        &tally.into_inner(),
        &["small model", "automaton", "composition"],
    );
}

/// Turns φ(x, y) into `∃x∃y. x < y & (φ(x, y) | φ(y, x))`, which is invariant if φ is.
fn on_a_rising_pair(Case { structure, query }: Case) -> Case {
    let [x, y] = [20, 21].map(|index| Var::new(index, Sort::Element));
    let applied = |pair: [Var; 2]| {
        let mut pair = pair.into_iter();
        let vars = query
            .parameters()
            .iter()
            .map(|binder| match binder.var.sort() {
                Sort::Element => pair.next().unwrap_or(binder.var),
                _ => binder.var,
            });
        call(&query, vars)
    };
    let query = definition(exists(
        [x, y],
        and([less(x, y), or([applied([x, y]), applied([y, x])])]),
    ));
    Case { structure, query }
}

/// Read as an atom that a substructure keeps, a closure or a sum would give too low a bound.
#[test]
fn closures_and_sums_of_sizes_have_no_small_models() {
    let [x, y] = elements();
    let first_is_red = exists([x], and([holds("Red", [x]), forall([y], !less(y, x))]));
    let universe = |test| Formula::sizes([(1, x.named("x"), Formula::truth(true))], test);
    let beyond = |step: Formula| {
        let closure =
            Formula::closure(define([x, y], step.clone()), true, vec![x.into(), y.into()]);
        exists([x, y], and([closure, !step, !equal(x, y)]))
    };
    let five = SumTest::Residue {
        modulus: 6,
        remainder: 5,
    };
    let red_pair = exists([x, y], and([less(x, y), holds("Red", [x])]));
    let budget = Budget::default();
    let verify = |parts: [Formula; 2], bound| {
        let formula = define([], and(parts));
        assert_eq!(small_model::bound(&formula), None);
        let answer = Solver::new(&budget).verify(&formula, Range::Graphs(bound));
        answer.unwrap().value
    };
    for (condition, least) in [(universe(SumTest::AtLeast(5)), 5), (beyond(edge(x, y)), 3)] {
        let parts = [condition, red_pair.clone()];
        assert!(matches!(
            verify(parts.clone(), least - 1),
            Invariance::Bounded(_)
        ));
        assert_eq!(size(&verify(parts, least)), Some(least));
    }
    // The word automaton takes these, and looks beyond the bound.
    for (condition, least) in [(universe(five), 5), (beyond(succ(x, y)), 3)] {
        assert_eq!(
            size(&verify([condition, first_is_red.clone()], 1)),
            Some(least)
        );
    }
    let invariant = verify([beyond(succ(x, y)), universe(five)], 1);
    assert!(matches!(invariant, Invariance::Proved(Proof::Automaton)));
}

#[test]
fn the_empty_set_is_empty_in_every_proof() {
    let ([x, y], empty) = (elements(), || Term::Set([].into()));
    let with =
        |atoms: Vec<Formula>, more: [Atom; 3]| [atoms, more.map(Formula::atom).into()].concat();
    let unary = [
        Atom::Member(x.into(), empty()),
        Atom::Member(y.into(), empty()),
        Atom::Equal(Term::Relation("Red".into()), empty()),
    ];
    let tally = attack(
        120,
        with(unary_atoms(), unary),
        Range::Structures(1),
        Range::Structures(3),
    );
    assert_all_came_up(&tally, &["automaton", "refuted"]);
    let binary = [
        Atom::Member(x.into(), empty()),
        Atom::Member(EDGE().into(), Term::NoEdges),
        Atom::Linked(x.into(), y.into(), Term::NoEdges),
    ];
    let tally = attack(
        120,
        with(graph_atoms(), binary),
        Range::Graphs(2),
        Range::Graphs(3),
    );
    assert_all_came_up(&tally, &["small model", "refuted"]);
}

#[test]
fn every_rule_fires_and_keeps_the_answers() {
    let firings = Firings::default();
    let budget = Budget::default().with_firings(&firings);
    let cycle = Builder::family(Kind::Graph, Family::Cycle(4), &budget).unwrap();
    let cycle = cycle.finish().unwrap();
    let as_if_large = Tuning {
        few_elements: 0,
        ..BRIEF
    };
    let ordered = |it: &Definition| it.measures().order != OrderUse::None;
    let formulas =
        definitions(graph_atoms()).prop_filter("there must be something to verify", ordered);
    for_all_of(200, formulas, |formula| {
        for (range, reach) in [(Range::One(&cycle), 4), (Range::Graphs(2), 2)] {
            let enumerated = size(&Reference.verify(formula, range, &budget).unwrap());
            for tuning in [BRIEF, as_if_large] {
                let (answer, _) = verify_with(tuning, formula, range, &budget).unwrap();
                prop_assert_eq!(size(&answer).filter(|&size| size <= reach), enumerated);
            }
        }
        Ok(())
    });
    let [x, y, z] = elements();
    let has_nearest = exists(
        [y],
        and([edge(x, y), !exists([z], and([edge(x, z), less(z, y)]))]),
    );
    let formula = &define([], forall([x], has_nearest));
    assert!(swap::prove_by_parts(formula, Range::Graphs(2), Tuning::TUNED, &budget).is_some());
    firings.assert_fired(Rule::ALL);
}

/// Exchanging x and y in the body changes nothing, unless the last pick spoils that.
#[test]
fn proofs_for_nearly_symmetric_pairs_hold() {
    let [x, y, z] = elements();
    let atoms = vec![
        edge(x, y),
        edge(x, z),
        edge(y, z),
        equal(x, z),
        less(z, x),
        Formula::closure(define([x, y], edge(x, y)), true, vec![x.into(), z.into()]),
    ];
    let formula = |(atoms, picks): (Vec<Formula>, [u8; 4])| {
        let matrix = or([
            and([atoms[0].clone(), !atoms[1].clone()]),
            atoms[2].clone().signed(picks[0] % 2 == 0),
        ]);
        let half = if picks[1] % 2 == 0 {
            exists([z], matrix)
        } else {
            forall([z], matrix)
        };
        let other = half.substituted(|it| if it == x { y } else { x }.into());
        let body = match picks[3] % 4 {
            0 => and([half, other]),
            1 => or([half, other]),
            2 => half.iff(other),
            _ => half.implies(other),
        };
        definition(bind(picks[2], exists([y], and([less(x, y), body]))))
    };
    let proved = std::cell::Cell::new(0);
    for_all_of(
        60,
        (vec(select(atoms), 3), any::<[u8; 4]>()).prop_map(formula),
        |formula| {
            let budget = &Budget::default();
            if swap::prove_by_parts(formula, Range::Graphs(0), BRIEF, budget).is_some() {
                prop_assert_eq!(
                    size(&Reference.verify(formula, Range::Graphs(4), budget).unwrap()),
                    None
                );
                proved.update(|it| it + 1);
            }
            Ok(())
        },
    );
    assert!(proved.get() > 5);
}

#[test]
fn the_bound_counts_what_a_formula_hides() {
    let [x, y, z] = elements();
    let bound = |body| small_model::bound(&definition(body));
    let rising = || exists([x, y], and([less(x, y), edge(x, y)]));
    assert_eq!(bound(rising()), Some(2));
    assert_eq!(bound(exists([y], less(x, y))), Some(2));
    assert_eq!(
        bound(exists([EDGE(), x, y], and([less(x, y), inc(x, EDGE())]))),
        Some(4)
    );
    assert_eq!(
        bound(and([exactly(3, z, holds("Red", [z])), rising()])),
        Some(9)
    );
    assert_eq!(
        bound(forall([z], or([holds("Red", [z]), rising()]))),
        Some(3)
    );
    assert_eq!(bound(forall([x], exists([y], less(x, y)))), None);
    assert_eq!(bound(exists([x, y], succ(x, y))), None);
}

#[test]
fn the_bound_follows_signs_and_dependencies() {
    let [x, y, z] = elements();
    let bound = |body| small_model::bound(&definition(body));
    let red = |var| holds("Red", [var]);
    let one = || exists([x], red(x));
    let two = || exists([x, y], less(x, y));
    let three = || exists([x, y, z], and([less(x, y), less(y, z)]));
    // Different values of z take different branches, so the witnesses of both are kept.
    let branches = or([and([red(z), one()]), and([!red(z), two()])]);
    assert_eq!(bound(forall([z], branches)), Some(3 + 1));
    assert_eq!(bound(exactly(1, z, and([red(z), !three()]))), Some(4 + 3));
    assert_eq!(bound(or([two().iff(one()), three()])), Some(3 + 2));
    let has_later = definition(exists([y], less(x, y)));
    let call = Formula::call(has_later, vec![z.into()]);
    assert_eq!(bound(forall([z], call)), None);
}

#[test]
fn a_false_counterexample_fails_its_replay() {
    let ([x, y], budget) = (elements(), Budget::default());
    let formula = definition(exists([y], and([less(x, y), inc(y, EDGE())])));
    let Invariance::Refuted(mut example) = Reference
        .verify(&formula, Range::Graphs(2), &budget)
        .unwrap()
    else {
        panic!("it is not invariant");
    };
    for finder in [Engine::Reference, Engine::Sat, Engine::Treewidth] {
        assert_eq!(
            replay(&formula, &example, &confirming(finder), &budget),
            Ok(())
        );
        example.orders.reverse();
        assert!(replay(&formula, &example, &confirming(finder), &budget).is_err());
        example.orders.reverse();
    }
    let cancel = Cancel::default();
    cancel.cancel();
    let stopped = replay(
        &formula,
        &example,
        &confirming(Engine::Sat),
        &budget.with_cancel(cancel),
    );
    assert_eq!(
        stopped.unwrap_err().to_string(),
        "stopped: a counterexample with 2 elements is still to be confirmed"
    );
}

#[test]
fn the_automaton_does_not_replay_its_own_counterexample() {
    let [x, y] = elements();
    let (formula, budget) = (definition(exists([y], less(x, y))), Budget::default());
    let (answer, finder) =
        super::on_class(&formula, Range::Structures(1), 1, Tuning::TUNED, &budget).unwrap();
    assert_eq!((size(&answer), finder), (Some(2), None));
}
