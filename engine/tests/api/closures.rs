//! Closures and sums of sizes: their measures, their text, and known values.

use ordo_engine::{
    Atom, Budget, Builder, Definition, Engine, Error, Family, Formula, Kind, Solver, Sort,
    Structure, SumTest, Term, Var,
};

use crate::notation::*;
use crate::{family, graph};

fn closure(step: &Definition, reflexive: bool, vars: &[Var]) -> Formula {
    let terms = vars.iter().copied().map(Term::from).collect();
    Formula::closure(step.clone(), reflexive, terms)
}

fn sum<const N: usize>(summands: [(i64, Var, Formula); N], test: SumTest) -> Formula {
    Formula::sizes(
        summands.map(|(times, var, body)| (times, var.named("z"), body)),
        test,
    )
}

fn modulo(modulus: u64, remainder: u64) -> SumTest {
    SumTest::Residue { modulus, remainder }
}

#[track_caller]
fn assert_count(structure: &Structure, query: &Definition, expected: u32) {
    let budget = Budget::default();
    for engine in [Engine::Reference, Engine::Local] {
        let count = Solver::new(&budget)
            .with_engine(engine)
            .count(structure, query);
        assert_eq!(count.unwrap().value, expected.into(), "{engine}");
    }
}

#[test]
fn ranks_logics_and_text() {
    let [x, y, z] = elements();
    let [set, link, links] = [(3, Sort::Set), (4, Sort::Edge), (5, Sort::EdgeSet)]
        .map(|(index, sort)| Var::new(index, sort));
    let linked = Formula::atom(Atom::Linked(x.into(), y.into(), links.into()));
    let member = Formula::atom(Atom::Member(z.into(), set.into()));
    let joined = closure(&define([x, y], edge(x, y)), true, &[x, y]);
    let hop = define([x, y], exists([z], and([edge(x, z), edge(z, y)])));
    let truth = || Formula::truth(true);
    for (formula, rank, logic, text) in [
        (joined.clone(), 2, "FO+TC", "E*(x0, x1)"),
        (closure(&hop, false, &[y, y]), 3, "FO+TC", "phi1+(x1, x1)"),
        (
            exists(
                [links],
                closure(&define([x, y, links], linked), true, &[y, x, links]),
            ),
            3,
            "MSO2",
            "exists edges v. v*(x1, x0)",
        ),
        (
            sum([(-2, z, edge(x, z))], SumTest::AtLeast(-3)),
            1,
            "FO+C",
            "3 >= 2 * |{z | E(x0, z)}|",
        ),
        (
            sum([(1, x, joined), (1, link, truth())], SumTest::Exactly(0)),
            3,
            "FO+TC+C",
            "|{z | E*(z, x1)}| + |{edge z | true}| = 0",
        ),
        (
            exists(
                [set],
                sum([(2, z, member), (-1, z, truth())], SumTest::AtLeast(0)),
            ),
            2,
            "MSO1+C",
            "exists X3. 2 * |{z | z in X3}| >= |{z | true}|",
        ),
        (
            sum([(1, z, edge(x, z))], modulo(2, 0)),
            1,
            "CMSO1",
            "|{z | E(x0, z)}| % 2 = 0",
        ),
        (
            sum([(-1, link, truth())], modulo(3, 1)),
            1,
            "CMSO2",
            "(2 * |{edge z | true}|) % 3 = 1",
        ),
        (sum([], SumTest::AtLeast(1)), 1, "FO+C", "false"),
    ] {
        assert_eq!(formula.to_string().lines().next(), Some(text));
        let measures = define([x, y], formula).measures();
        assert_eq!(
            (measures.quantifier_rank, measures.plain_rank),
            (rank, None),
            "{text}"
        );
        assert_eq!(measures.logic.to_string(), logic, "{text}");
    }
}

#[test]
fn a_rank_offset_counts_in_the_formulas_around() {
    let [x, y] = elements();
    let rank = |body| define([], body).measures().quantifier_rank;
    let some = || exists([y], edge(x, y));
    assert_eq!(rank(forall([x], some().with_rank_offset(-1))), 1);
    assert_eq!(rank(forall([x], some().with_rank_offset(-5))), 1);
    assert_eq!(
        rank(forall([x], and([some(), edge(x, x).with_rank_offset(2)]))),
        3
    );
    assert_count(
        &graph(Family::Star(3)),
        &define([x], some().with_rank_offset(-1)),
        4,
    );
}

#[test]
fn known_closures() {
    let ([x, y, z], budget) = (elements(), Budget::default());
    let part = |it| Builder::family(Kind::Graph, it, &budget).unwrap();
    let two = part(Family::Cycle(3))
        .union(part(Family::Path(4)))
        .unwrap()
        .finish()
        .unwrap();
    let step = define([x, y], edge(x, y));
    let hop = define([x, y], exists([z], and([edge(x, z), edge(z, y)])));
    let pairs = |step, reflexive| define([x, y], closure(step, reflexive, &[x, y]));
    assert_count(&two, &pairs(&step, true), 9 + 16);
    assert_count(&two, &pairs(&hop, true), 9 + 4 + 4);
    assert_count(
        &family(Kind::Digraph, Family::Path(5)),
        &pairs(&step, false),
        10,
    );
    assert_count(
        &family(Kind::Digraph, Family::Cycle(5)),
        &pairs(&step, false),
        25,
    );
    assert_count(&graph(Family::Empty(3)), &pairs(&step, true), 3);
    assert_count(&graph(Family::Empty(3)), &pairs(&step, false), 0);
    // The cut vertices are the inner ones of the path.
    let avoiding = define([x, y, z], and([edge(x, y), !equal(y, z)]));
    let apart = and([
        edge(z, x),
        edge(z, y),
        !closure(&avoiding, true, &[x, y, z]),
    ]);
    assert_count(&two, &define([z], exists([x, y], apart)), 2);
}

#[test]
fn known_sums() {
    let ([x, z], star) = (elements(), graph(Family::Star(4)));
    let degree = |times, test| define([x], sum([(times, z, edge(x, z))], test));
    assert_count(&star, &degree(-1, modulo(3, 2)), 5);
    assert_count(&star, &degree(1, modulo(2, 2)), 0);
    assert_count(&star, &degree(-3, SumTest::AtLeast(-4)), 4);
    assert_count(
        &star,
        &degree(i64::MIN, SumTest::Exactly(4 * i128::from(i64::MIN))),
        1,
    );
    assert_count(&star, &degree(i64::MAX, SumTest::AtLeast(i128::MAX)), 0);
    assert_count(&star, &degree(i64::MIN, SumTest::AtLeast(i128::MIN)), 5);
    assert_count(&star, &define([x], sum([], SumTest::Exactly(0))), 5);
}

#[test]
fn wrong_sorts_are_refused() {
    let ([x, y], set) = (elements(), Var::new(2, Sort::Set));
    let truth = || Formula::truth(true);
    for formula in [
        closure(&define([x], truth()), true, &[x]),
        closure(&define([x, set], truth()), true, &[x, set]),
        closure(&define([x, y], truth()), true, &[x, y, y]),
        sum([(1, set, truth())], SumTest::AtLeast(0)),
        sum(
            [(1, Var::new(0, Sort::Edge), edge(x, y))],
            SumTest::AtLeast(0),
        ),
        sum([], modulo(0, 0)),
    ] {
        let budget = Budget::default();
        let answer =
            Solver::new(&budget).count(&graph(Family::Path(2)), &define([x, y, set], formula));
        assert!(matches!(answer, Err(Error::Malformed(_))));
    }
}

#[test]
fn deep_closures_and_sums_need_no_deep_stack() {
    let ([x, y, z], path) = (elements(), graph(Family::Path(4)));
    let first = define([x, y], edge(x, y));
    let closed = (0..300).fold(first.clone(), |step, _| {
        define([x, y], closure(&step, false, &[x, y]))
    });
    // Each level is `E(x, y)` again, and calls the one before twice.
    let summed = (0..300).fold(first, |inner, _| {
        let size = |ends| and([equal(z, y), call(&inner, ends)]);
        define(
            [x, y],
            sum(
                [(1, z, size([x, z])), (1, z, size([z, x]))],
                SumTest::AtLeast(1),
            ),
        )
    });
    for (query, expected) in [(closed, 16_u32), (summed, 6)] {
        let budget = Budget::default();
        let count = Solver::new(&budget)
            .with_engine(Engine::Local)
            .count(&path, &query);
        assert_eq!(count.unwrap().value, expected.into());
    }
}
