//! Each kind of question, with its known answer.

use itertools::Itertools;
use num_bigint::BigUint;
use ordo_engine::{
    Assignment, Atom, Budget, Builder, Definition, Element, Engine, Error, Family, Formula, Goal,
    Invariance, Kind, Proof, Quantifier, Range, Solver, Sort, Structure, Term, Value, Var, limits,
};

use crate::notation::*;
use crate::{ENGINES, family, graph};

fn show(structure: &Structure, assignment: &Assignment) -> String {
    let name = |element: &Element| structure.name(*element);
    let value = |value: &Value| match value {
        Value::Element(element) => name(element).into(),
        Value::Edge(from, to) => format!("{}-{}", name(from), name(to)),
        Value::Set(members) => format!("{{{}}}", members.iter().map(name).join(" ")),
        Value::EdgeSet(edges) => format!("{} edges", edges.len()),
    };
    let entries = assignment.iter();
    entries
        .map(|it| format!("{}={}", it.0, value(&it.1)))
        .join(" ")
}

/// The engines that take elements in order give this truth value and this witness.
#[track_caller]
fn assert_verdict(structure: &Structure, sentence: &Formula, holds: bool, witness: &str) {
    let budget = Budget::default();
    for engine in [Engine::Reference, Engine::Local] {
        let solver = Solver::new(&budget).with_engine(engine);
        let truth = solver.check(structure, sentence).unwrap().value;
        let verdict = (truth.holds, show(structure, &truth.witness));
        assert_eq!(verdict, (holds, witness.into()), "{engine}");
    }
}

fn member(x: Var, set: Var) -> Formula {
    Formula::atom(Atom::Member(x.into(), set.into()))
}

fn dominating() -> Definition {
    let ([x, y], set) = (elements(), Var::new(2, Sort::Set));
    let beside = exists([y], and([member(y, set), edge(x, y)]));
    define([set], forall([x], or([member(x, set), beside])))
}

#[test]
fn the_opening_quantifiers_get_witnesses() {
    let [x, y] = elements();
    let path = graph(Family::Path(4));
    assert_verdict(&path, &exists([x, y], edge(x, y)), true, "v=0 v'=1");
    assert_verdict(&path, &exists([x], edge(x, x)), false, "");
    assert_verdict(&path, &forall([x], exactly(1, y, edge(x, y))), false, "v=1");
    assert_verdict(&path, &forall([x], exists([y], edge(x, y))), true, "");
    let e = Var::new(2, Sort::Edge);
    let inner = forall([x], inc(x, e).implies(exactly(2, y, edge(x, y))));
    assert_verdict(&path, &exists([e], inner), true, "v=1-2");
    let centre = exactly(1, x, exactly(2, y, edge(x, y)));
    assert_verdict(&graph(Family::Path(3)), &centre, true, "v=1");
    assert_verdict(&path, &centre, false, "");
}

#[test]
fn witnesses_are_found_through_calls_negations_and_bounds() {
    let [x, y] = elements();
    let path = graph(Family::Path(4));
    let isolated = define([y], forall([x], !edge(y, x)));
    assert_verdict(&path, &!forall([x], call(&isolated, [x])), true, "v=0 v'=1");
    let set = Var::new(2, Sort::Set);
    let within = |var: Var, name, body| {
        Formula::quantified(Quantifier::Forall, var.named(name), Some(set.into()), body)
    };
    let independent = define([set], within(x, "x", within(y, "y", !edge(x, y))));
    let members = Term::Set(["3", "0", "2"].map(Into::into).into());
    let sentence = Formula::call(independent, vec![members]);
    assert_verdict(&path, &sentence, false, "x=2 y=3");
}

#[test]
fn the_empty_universe() {
    let [x, y] = elements();
    let nothing = graph(Family::Empty(0));
    assert_verdict(&nothing, &exists([x], Formula::truth(true)), false, "");
    assert_verdict(&nothing, &forall([x], Formula::truth(false)), true, "");
    assert_verdict(&nothing, &exactly(0, x, exists([y], equal(x, y))), true, "");
}

#[test]
fn a_word_has_the_letters_that_do_not_occur() {
    let [x, y] = elements();
    let budget = Budget::default();
    let word = Builder::word("aab", 1, &budget).unwrap().finish().unwrap();
    let ab = and([holds("P_a", [x]), succ(x, y), holds("P_b", [y])]);
    assert_verdict(&word, &exists([x, y], ab), true, "v=1 v'=2");
    assert_verdict(&word, &exists([x], holds("P_z", [x])), false, "");
}

#[test]
fn both_engines_take_the_deepest_formula() {
    let [x, y] = elements();
    let mut chain = define([x], edge(x, x));
    for _ in 0..limits::DEPTH / 2 - 2 {
        chain = define([x], exactly(1, y, call(&chain, [y])));
    }
    let looped = family(Kind::Digraph, Family::Cycle(1));
    assert_verdict(&looped, &exists([x], call(&chain, [x])), true, "v=0");
}

#[test]
fn an_edge_is_unordered_only_in_a_graph() {
    let budget = Budget::default();
    let edges = define([Var::new(0, Sort::Edge)], Formula::truth(true));
    for engine in ENGINES {
        let solver = Solver::new(&budget).with_engine(engine);
        let count = |kind| solver.count(&family(kind, Family::Path(4)), &edges);
        assert_eq!(count(Kind::Graph).unwrap().value, 3_u32.into());
        assert_eq!(count(Kind::Structure).unwrap().value, 6_u32.into());
    }
}

#[test]
fn a_listing_says_whether_there_is_more() {
    let [x, y] = elements();
    let (budget, path) = (Budget::default(), graph(Family::Path(3)));
    for engine in ENGINES {
        let solver = Solver::new(&budget).with_engine(engine);
        for (limit, len, truncated) in [(0, 0, true), (3, 3, true), (4, 4, false)] {
            let answer = solver.list(&path, &define([x, y], edge(x, y)), limit);
            let listing = answer.unwrap().value;
            assert_eq!((listing.rows.len(), listing.truncated), (len, truncated));
            assert!(listing.rows.is_sorted());
        }
    }
}

#[test]
fn counts_are_exact_and_the_engine_suits_the_logic() {
    let budget = Budget::default();
    let solver = Solver::new(&budget);
    let free = define(elements::<30>(), Formula::truth(true));
    let tuples = solver.count(&graph(Family::Empty(1000)), &free).unwrap();
    let expected = BigUint::from(10_u32).pow(90);
    assert_eq!((tuples.value, tuples.engine), (expected, Engine::Local));
    let sets = solver
        .count(&graph(Family::Cycle(5)), &dominating())
        .unwrap();
    assert_eq!(
        (sets.value, sets.engine),
        (21_u32.into(), Engine::Reference)
    );
}

#[test]
fn optima() {
    let (budget, ring) = (Budget::default(), graph(Family::Cycle(6)));
    let best = |query: &Definition, goal| {
        let answer = Solver::new(&budget).optimise(&ring, query, goal)?;
        Ok(answer.value.map(|it| (it.size, show(&ring, &it.witness))))
    };
    assert_eq!(
        best(&dominating(), Goal::Minimize),
        Ok(Some((2, "p={0 3}".into())))
    );
    assert_eq!(best(&dominating(), Goal::Maximize).unwrap().unwrap().0, 6);
    let never = |sort| define([Var::new(0, sort)], Formula::truth(false));
    assert_eq!(best(&never(Sort::EdgeSet), Goal::Minimize), Ok(None));
    let no_set = best(&never(Sort::Element), Goal::Minimize);
    assert!(matches!(no_set, Err(Error::Malformed(_))));
}

#[test]
fn invariance() {
    let [x, y] = elements();
    let budget = Budget::default();
    let solver = Solver::new(&budget);
    let verify = |body, range| solver.verify(&define([], body), range).unwrap().value;
    let upwards = || exists([x, y], and([less(x, y), edge(x, y)]));
    let path = graph(Family::Path(3));
    assert!(matches!(
        verify(exists([x], edge(x, x)), Range::Structures(3)),
        Invariance::Proved(Proof::OrderFree)
    ));
    assert!(matches!(
        verify(upwards(), Range::Graphs(4)),
        Invariance::Proved(Proof::SmallModel(2))
    ));
    let enumerated = solver
        .with_engine(Engine::Reference)
        .verify(&define([], upwards()), Range::Graphs(4));
    assert!(matches!(enumerated.unwrap().value, Invariance::Bounded(4)));
    assert!(matches!(
        verify(
            forall([x, y], succ(x, y).implies(!edge(x, x))),
            Range::One(&path)
        ),
        Invariance::Proved(Proof::AllOrders)
    ));
    let Invariance::Refuted(found) = verify(upwards(), Range::Structures(4)) else {
        panic!("one arc can point either way");
    };
    assert_eq!(found.structure.size(), 2);
    let truths = found.orders.map(|order| {
        let ordered = found.structure.with_order(&order).unwrap();
        solver.check(&ordered, &upwards()).unwrap().value.holds
    });
    assert_eq!(truths, [true, false]);
}

#[test]
fn smallest_models() {
    let [x, y, z] = elements();
    let budget = Budget::default();
    let find = |kind, bound, sentence: &Formula| {
        let model = Solver::new(&budget).find(kind, bound, sentence).unwrap();
        model.value.map(|it| (it.size(), it.has_fixed_order()))
    };
    let cubic = forall([x], exactly(3, y, edge(x, y)));
    assert_eq!(find(Kind::Graph, 3, &cubic), None);
    assert_eq!(find(Kind::Graph, 5, &cubic), Some((4, false)));
    assert_eq!(find(Kind::Digraph, 5, &cubic), Some((3, false)));
    let downwards = exists([x, y], and([less(x, y), holds("Leq", [y, x])]));
    assert_eq!(find(Kind::Poset, 3, &downwards), Some((2, true)));
    let gap = and([
        holds("Leq", [x, y]),
        holds("Leq", [y, z]),
        !holds("Leq", [x, z]),
    ]);
    assert_eq!(find(Kind::Poset, 3, &exists([x, y, z], gap)), None);
}

#[test]
fn a_shortest_word_has_the_letters_that_are_mentioned_and_one_more() {
    let [x, y] = elements();
    let budget = Budget::default();
    let has = |name| holds(name, [x]);
    let followed = |first, second| and([has(first), succ(x, y), holds(second, [y])]);
    let neither = !or([has("P_a"), has("P_c")]);
    let is_first = !exists([y], less(y, x));
    let ends_with_ca = exists(
        [x, y],
        and([followed("P_c", "P_a"), !exists([x], less(y, x))]),
    );
    for engine in [Engine::Sat, Engine::Reference] {
        let solver = Solver::new(&budget).with_engine(engine);
        let find = |sentence: Formula| {
            let word = solver.find(Kind::Word, 3, &sentence)?.value;
            Ok::<_, Error>(word.map_or("none".into(), |it| it.declaration("W")))
        };
        let starts_with_neither = exists([x], and([is_first.clone(), neither.clone()]));
        for (sentence, expected) in [
            (Formula::truth(true), r#"word W = "a""#),
            (exists([x], and([has("P_a"), has("P_c")])), "none"),
            (
                exists([x], and([has("P_a"), has("Red")])),
                r#"word W = "a" { Red = {0} }"#,
            ),
            (
                and([starts_with_neither, ends_with_ca.clone()]),
                r#"word W = "bca""#,
            ),
        ] {
            assert_eq!(find(sentence).unwrap(), expected);
        }
        let binary = find(exists([x], holds("P_a", [x, x])));
        assert!(matches!(binary, Err(Error::Malformed(_))));
    }
}
