//! Random set quantifiers that say, or nearly say, that something is reached, connected or without a cycle.
//!
//! The engines recognise those and treat them in ways of their own. A random formula almost never is one, and
//! the formulas on which a recogniser could go wrong differ from one in a single test.

use itertools::Itertools;
use proptest::collection::vec;
use proptest::prelude::*;

use super::notation::*;
use super::{Case, structures};
use crate::solver::enumeration_steps;
use crate::{
    Atom, Budget, Builder, Comparison, Element, Formula, Kind, Quantifier, Sort, Structure, Term,
    Var,
};

/// What the tests in a quantifier may depend on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Outer {
    /// A set of elements and a set of edges.
    Sets,
    /// Two elements.
    Elements,
}

/// Makes the choices for one formula.
struct Sketch {
    picks: std::vec::IntoIter<u8>,
    outer: Outer,
}

fn var(index: u16, sort: Sort) -> Var {
    Var::new(index, sort)
}

fn has(set: Var, member: impl Into<Term>) -> Formula {
    Formula::atom(Atom::Member(member.into(), set.into()))
}

fn counting(comparison: Comparison, var: Var, body: Formula) -> Formula {
    Formula::quantified(Quantifier::Counting(comparison), var.named("v"), None, body)
}

impl Sketch {
    fn pick(&mut self, options: u8) -> u8 {
        self.picks.next().unwrap_or(0) % options
    }

    /// The `usual` number, or now and then one of the others below `options`.
    fn mostly(&mut self, usual: u8, options: u8) -> u8 {
        if self.pick(8) == 7 {
            self.pick(options)
        } else {
            usual
        }
    }

    /// One of six tests on an element.
    fn test(&self, number: u8, element: Var) -> Formula {
        let (set, [p, q]) = (
            var(10, Sort::Set),
            [12, 13].map(|it| var(it, Sort::Element)),
        );
        match (number, self.outer) {
            (0, Outer::Sets) => has(set, element),
            (1, Outer::Sets) => !has(set, element),
            (2, Outer::Sets) => or([has(set, element), holds("Red", [element])]),
            (0, Outer::Elements) => !equal(element, p),
            (1, Outer::Elements) => edge(q, element),
            (2, Outer::Elements) | (3, _) => !holds("Red", [element]),
            _ => Formula::truth(true),
        }
    }

    /// Mostly the test `usual` or none.
    fn perhaps(&mut self, usual: u8, element: Var) -> Formula {
        let usual = [usual, usual, usual, 5][usize::from(self.pick(4))];
        let number = self.mostly(usual, 6);
        self.test(number, element)
    }

    fn link(&self, number: u8, x: Var, y: Var) -> Formula {
        match (number, self.outer) {
            (0, Outer::Sets) => Formula::atom(Atom::Linked(
                x.into(),
                y.into(),
                var(11, Sort::EdgeSet).into(),
            )),
            (1, _) => or([edge(x, y), edge(y, x)]),
            (2, _) => holds("S", [x, y]),
            _ => edge(x, y),
        }
    }

    fn some_end(&mut self, usual: u8, is_in: impl Fn(Term) -> Formula) -> Formula {
        let [x] = elements();
        match (self.pick(8), self.outer) {
            (0, _) => is_in(Term::Constant("c".into())),
            (1..4, Outer::Elements) => {
                is_in(var(12 + u16::from(self.pick(2)), Sort::Element).into())
            }
            (4, Outer::Elements) => or([12, 13].map(|it| is_in(var(it, Sort::Element).into()))),
            _ => {
                let number = self.mostly(usual, 6);
                exists([x], and([is_in(x.into()), self.test(number, x)]))
            }
        }
    }

    /// That some set has a start, lacks an end, and is not left by a step.
    fn cut(&mut self) -> Formula {
        let ([x, y], [a, b]) = (elements(), [5, 6].map(|it| var(it, Sort::Set)));
        let (usual, link, has_partner) = (self.pick(6), self.pick(6), self.pick(5) == 0);
        let lacks = |it: Term| if has_partner { has(b, it) } else { !has(a, it) };
        let step = and([
            self.link(link, x, y),
            self.perhaps(usual, x),
            self.perhaps(usual, y),
        ]);
        let is_closed = match self.pick(4) {
            0 => forall([x, y], step.implies(has(a, x).iff(has(a, y)))),
            1 => forall([y], exists([x], and([has(a, x), step])).implies(has(a, y))),
            _ => !exists([x, y], and([has(a, x), step, lacks(y.into())])),
        };
        let mut all = vec![
            self.some_end(usual, |it| has(a, it)),
            self.some_end(usual, lacks),
            is_closed,
            forall([x], has(a, x).implies(self.perhaps(usual, x))),
        ];
        if !has_partner {
            return exists([a], and(all));
        }
        all.push(forall(
            [x],
            or([has(a, x), has(b, x)]).iff(self.perhaps(usual, x)),
        ));
        all.push(forall(
            [x],
            !and([has(a, x), has(b, x), self.perhaps(5, x)]),
        ));
        exists([a, b], and(all))
    }

    /// That each member of some set has supporters in it.
    fn core(&mut self) -> Formula {
        let ([x, y, z], a) = (elements(), var(5, Sort::Set));
        let (usual, link) = (self.pick(6), self.pick(6));
        let mut supports = |it: Var| and([has(a, it), self.link(link, x, it), self.perhaps(5, it)]);
        let (first, second) = (supports(y), supports(z));
        let is_supported = match self.pick(10) {
            0 | 1 => exists([y], first),
            2 | 3 => exists([y, z], and([!equal(y, z), first, second])),
            4 | 5 => exactly(self.mostly(2, 4).into(), y, first),
            6 => or([
                counting(Comparison::AtLeast(2), y, first),
                self.perhaps(3, x),
            ]),
            _ => counting(Comparison::AtLeast(self.mostly(2, 4).into()), y, first),
        };
        let start = self.some_end(5, |it| has(a, it));
        exists(
            [a],
            and([
                start,
                forall(
                    [x],
                    has(a, x).implies(and([self.perhaps(usual, x), is_supported])),
                ),
            ]),
        )
    }

    /// That some set of edges has no loose end.
    fn circuit(&mut self) -> Formula {
        let ([x], [e, f], set) = (
            elements(),
            [3, 4].map(|it| var(it, Sort::Edge)),
            var(5, Sort::EdgeSet),
        );
        let (usual, at) = (self.pick(6), |it: Var| and([has(set, it), inc(x, it)]));
        let is_not_loose = match self.pick(3) {
            0 => !exactly(self.mostly(1, 4).into(), e, at(e)),
            1 => exists([e], at(e)).implies(exactly(self.mostly(2, 4).into(), e, at(e))),
            _ => forall([e], at(e).implies(exists([f], and([at(f), !equal(e, f)])))),
        };
        let is_allowed = exists([e], at(e)).implies(self.perhaps(usual, x));
        exists(
            [set],
            and([
                exists([e], has(set, e)),
                forall([x], and([is_not_loose, is_allowed])),
            ]),
        )
    }

    fn conjunct(&mut self) -> Formula {
        let [x, y] = elements();
        let found = match self.pick(12) {
            0..5 => self.cut(),
            5..9 => self.core(),
            9 => self.circuit(),
            10 => !forall(
                [x],
                or([
                    self.test(0, x),
                    exists([y], and([edge(x, y), self.test(0, y)])),
                ]),
            ),
            _ => exists(
                [x, y],
                and([edge(x, y), self.test(0, x), self.perhaps(0, y)]),
            ),
        };
        if self.mostly(0, 2) == 1 {
            found
        } else {
            !found
        }
    }
}

/// A graph with what [`structures`] has, and about as many edges as a cycle needs.
fn graphs() -> impl Strategy<Value = Structure> {
    (3..=6_usize, vec(any::<[u8; 2]>(), 3..12), any::<u8>()).prop_map(|(size, pairs, salt)| {
        let budget = Budget::default();
        let mut builder = Builder::numbered(Kind::Graph, size as u128, &budget).unwrap();
        let element = |it: u8| Element::at(usize::from(it) % size);
        for [a, b] in pairs
            .iter()
            .map(|it| it.map(element))
            .filter(|it| it[0] != it[1])
        {
            builder.add_edge(a, b).unwrap();
        }
        builder
            .set_relation(
                "S",
                2,
                &pairs.concat().into_iter().map(element).collect_vec(),
            )
            .unwrap();
        builder.set_relation("Red", 1, &[element(salt)]).unwrap();
        builder.set_constant("c", element(salt / 8));
        builder.finish().unwrap()
    })
}

/// The parameters of each query are those of its tests.
pub(crate) fn demands(outer: Outer) -> impl Strategy<Value = Case> {
    let case = move |(structure, picks): (_, Vec<u8>)| {
        let mut sketch = Sketch {
            picks: picks.into_iter(),
            outer,
        };
        let body = and((0..=sketch.pick(3) / 2).map(|_| sketch.conjunct()));
        let query = define(body.free().to_vec(), body);
        Case { structure, query }
    };
    let is_fit = |Case { structure, query }: &Case| {
        structure.provides(&query.vocabulary()).is_ok() && enumeration_steps(structure, query) < 2e6
    };
    let cases = (
        prop_oneof![3 => graphs(), 1 => structures(2..=5)],
        vec(any::<u8>(), 60),
    )
        .prop_map(case);
    cases.prop_filter("`reference` must be able to answer", is_fit)
}
