//! Holds each rule by itself, and all together, to `reference`, on structures with hubs and far pairs.

use itertools::Itertools;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use super::{ALONE, EAGER, agrees, hold};
use crate::engines::local::{Local, Rule, Tuning};
use crate::testing::Case;
use crate::testing::notation::*;
use crate::{Budget, Builder, Comparison, Element, Formula, Kind, Quantifier, Structure, Var};

/// No loop is avoided, so that only the rules on formulas are at work.
const PLAIN: Tuning = Tuning {
    long_from: usize::MAX,
    bit_rows_from: usize::MAX,
    ..ALONE.0
};

/// Every loop is avoided, and no element is a hub.
const APART: Tuning = Tuning {
    long_from: 0,
    gather_from: usize::MAX,
    trial: 0,
    hub_from: usize::MAX,
    is_eager: true,
    ..PLAIN
};

const HUBS: Tuning = Tuning {
    hub_from: 3,
    ..APART
};

/// A formula whose variables are numbers that pick among those in scope.
#[derive(Clone, Debug)]
enum Sketch {
    Atom(&'static str, [usize; 3]),
    Not(Box<Sketch>),
    And(Vec<Sketch>),
    Iff(Box<[Sketch; 2]>),
    Quantified(Quantifier, Box<Sketch>),
}

impl Sketch {
    /// At most `room` more variables are bound inside each other.
    fn formula(&self, scope: usize, room: usize) -> Formula {
        let vars: [Var; 8] = elements();
        match self {
            Self::Atom(name, [first, second, third]) => {
                // The first is most often the innermost, and the second differs from it.
                let x = if first % 4 == 0 {
                    first / 4 % scope
                } else {
                    scope - 1
                };
                let y = (x + 1 + second % (scope - 1).max(1)) % scope;
                let [x, y] = if third % 2 == 0 {
                    [vars[x], vars[y]]
                } else {
                    [vars[y], vars[x]]
                };
                match *name {
                    "=" => equal(x, y),
                    "<" => less(x, y),
                    "succ" => succ(x, y),
                    "Red" => holds(name, [x]),
                    "R" => holds(name, [x, y, vars[third / 2 % scope]]),
                    _ => holds(name, [x, y]),
                }
            }
            Self::Not(body) => !body.formula(scope, room),
            Self::And(operands) => and(operands.iter().map(|it| it.formula(scope, room))),
            Self::Iff(sides) => sides[0]
                .formula(scope, room)
                .iff(sides[1].formula(scope, room)),
            Self::Quantified(_, body) if room == 0 => body.formula(scope, room),
            Self::Quantified(quantifier, body) => {
                let body = body.formula(scope + 1, room - 1);
                Formula::quantified(*quantifier, vars[scope].named("v"), None, body)
            }
        }
    }
}

fn sketches(atoms: &'static [&'static str]) -> impl Strategy<Value = Sketch> + Clone {
    let signed = |(sketch, positive)| {
        if positive {
            sketch
        } else {
            Sketch::Not(Box::new(sketch))
        }
    };
    let atom =
        (select(atoms), any::<[usize; 3]>()).prop_map(|(name, picks)| Sketch::Atom(name, picks));
    let counts = (1..9_u64, any::<bool>()).prop_map(|(count, is_exact)| {
        Quantifier::Counting(if is_exact {
            Comparison::Exactly(count)
        } else {
            Comparison::AtLeast(count)
        })
    });
    let quantifiers = prop_oneof![3 => Just(Quantifier::Exists), 1 => counts];
    (atom, any::<bool>()).prop_map(signed).prop_recursive(4, 24, 3, move |inner| {
        let conjunction = vec(inner.clone(), 2..4).prop_map(Sketch::And);
        let quantified = (quantifiers.clone(), conjunction.clone());
        let node = prop_oneof![
            2 => conjunction,
            1 => [inner.clone(), inner].prop_map(|sides| Sketch::Iff(sides.into())),
            4 => quantified.prop_map(|(quantifier, body)| Sketch::Quantified(quantifier, body.into())),
        ];
        (node, any::<bool>()).prop_map(signed)
    })
}

/// A few edges, of which many end at the first two elements. A poset gets many more.
fn structures(kinds: &'static [Kind]) -> impl Strategy<Value = Structure> {
    let picks = vec((any::<[usize; 3]>(), 0..5_usize), 2..14);
    let orders = (7..=10_usize)
        .prop_flat_map(|size| Just((0..size).map(Element::at).collect_vec()).prop_shuffle());
    (select(kinds), orders, picks, any::<bool>()).prop_map(|(kind, order, picks, is_ordered)| {
        let budget = Budget::default();
        let mut builder = Builder::numbered(kind, order.len() as u128, &budget).unwrap();
        let mut triples = Vec::new();
        for (mut ends, hub) in picks {
            ends[0] = if hub < 2 { hub } else { ends[0] };
            let ends = ends.map(|end| end % order.len());
            triples.extend(ends.map(|end| order[end]));
            let pairs = ends.into_iter().tuple_windows().filter(|(a, b)| a != b);
            for (a, b) in pairs.take(if kind == Kind::Poset { 2 } else { 1 }) {
                let (a, b) = if kind == Kind::Poset {
                    (a.min(b), a.max(b))
                } else {
                    (a, b)
                };
                builder.add_edge(order[a], order[b]).unwrap();
            }
        }
        builder.set_relation("Red", 1, &triples[1..5]).unwrap();
        builder.set_relation("R", 3, &triples).unwrap();
        if is_ordered {
            builder.set_order(&order).unwrap();
        }
        builder.finish().unwrap().with_chains()
    })
}

const GRAPHS: &[Kind] = &[Kind::Graph, Kind::Digraph];
const LINKS: &[&str] = &["E", "E", "E", "E", "=", "Red", "succ", "R"];

/// Queries with two or three parameters, and four variables in all.
fn cases(kinds: &'static [Kind], atoms: &'static [&'static str]) -> impl Strategy<Value = Case> {
    let conjuncts = vec(sketches(atoms), 1..3).prop_map(Sketch::And);
    (structures(kinds), conjuncts, 1..=3_usize).prop_map(|(structure, sketch, parameters)| {
        let vars = elements::<3>().into_iter().take(parameters);
        let query = define(vars, sketch.formula(parameters, 4 - parameters));
        Case { structure, query }
    })
}

#[test]
fn the_far_apart_rule() {
    hold(
        500,
        cases(GRAPHS, LINKS),
        &[Local(APART)],
        &[Rule::FarApart],
    );
}

#[test]
fn a_sentence_inside_a_residue_is_evaluated() {
    let [x, y, z, other] = elements();
    let budget = Budget::default();
    let mut builder = Builder::numbered(Kind::Graph, 7, &budget).unwrap();
    builder.add_edge(Element::at(0), Element::at(1)).unwrap();
    builder.set_relation("Red", 1, &[Element::at(0)]).unwrap();
    let plain = exists([other], and([!holds("Red", [z]), !holds("Red", [other])]));
    let case = Case {
        structure: builder.finish().unwrap(),
        query: define([x, y, z], !(!(!plain).iff(!edge(z, y))).iff(equal(z, x))),
    };
    agrees(&case, &[Local(APART), Local(HUBS)]).unwrap();
}

#[test]
fn the_hub_rule() {
    let everywhere = Tuning {
        hub_from: 2,
        ..APART
    };
    hold(
        500,
        cases(GRAPHS, LINKS),
        &[Local(HUBS), Local(everywhere)],
        &[Rule::Hub],
    );
}

#[test]
fn the_range_rule() {
    let engines = [Local(APART), Local(HUBS)];
    hold(
        400,
        cases(GRAPHS, &["E", "E", "<", "<", "=", "Red"]),
        &engines,
        &[Rule::Ranges],
    );
    hold(
        400,
        cases(&[Kind::Poset], &["Leq", "Leq", "<", "=", "Red"]),
        &engines,
        &[Rule::Ranges],
    );
}

#[test]
fn runs_on_chains() {
    let cases = cases(
        &[Kind::Poset],
        &["Leq", "Leq", "Leq", "Leq", "=", "<", "succ", "Red"],
    );
    hold(800, cases, &[Local(PLAIN)], &[Rule::Galloping]);
}

/// A conjunction in which variables are mostly said not to be linked.
fn apart(picks: &[([usize; 2], usize)], vars: &[Var]) -> Formula {
    let [.., via] = elements::<6>();
    and(picks.iter().map(|&([a, b], kind)| {
        let (x, y) = (vars[a % vars.len()], vars[b % vars.len()]);
        match kind % 8 {
            0 | 1 => !equal(x, y),
            2 | 3 => !edge(x, y),
            4 => !succ(x, y),
            5 => !exists([via], and([edge(x, via), edge(via, y)])),
            6 => edge(x, y),
            _ => holds("Red", [x]),
        }
    }))
}

#[test]
fn the_complement_rule() {
    let cases = (
        structures(GRAPHS),
        vec(any::<([usize; 2], usize)>(), 2..10),
        2..=4_usize,
    );
    let cases = cases.prop_map(|(structure, picks, count)| {
        let vars = &elements::<4>()[..count];
        let query = define(vars.iter().copied(), apart(&picks, vars));
        Case { structure, query }
    });
    let engine = Local(Tuning {
        is_eager: true,
        ..PLAIN
    });
    hold(
        300,
        cases,
        &[engine],
        &[
            Rule::Complement,
            Rule::MergeEqual,
            Rule::StoreLink,
            Rule::ReuseLink,
        ],
    );
}

#[test]
fn the_abundance_rule() {
    let cases = (
        structures(GRAPHS),
        vec(any::<(usize, usize)>(), 1..4),
        1..9_u64,
        any::<bool>(),
    );
    let cases = cases.prop_map(|(structure, picks, count, is_exact)| {
        let [x, y, z] = elements();
        let picks = picks
            .iter()
            .map(|&(other, kind)| ([2, other % 2], kind))
            .collect_vec();
        let comparison = if is_exact {
            Comparison::Exactly(count)
        } else {
            Comparison::AtLeast(count)
        };
        let body = Formula::quantified(
            Quantifier::Counting(comparison),
            z.named("z"),
            None,
            apart(&picks, &[x, y, z]),
        );
        Case {
            structure,
            query: define([x, y], body),
        }
    });
    hold(500, cases, &[Local(PLAIN)], &[Rule::Abundance]);
}

#[test]
fn symmetries_keep_the_first_solution() {
    let orders = Just([0, 1, 2, 3]).prop_shuffle();
    let cases = (
        structures(GRAPHS),
        vec(any::<([usize; 2], usize)>(), 1..4),
        orders,
    );
    let cases = cases.prop_map(|(structure, picks, images)| {
        let vars = elements::<4>();
        let orbit = std::iter::successors(Some(vars), |last| Some(images.map(|image| last[image])));
        let body = and(orbit.take(12).map(|vars| apart(&picks, &vars)));
        Case {
            structure,
            query: define(vars, body),
        }
    });
    let engines = [PLAIN, APART].map(|tuning| {
        Local(Tuning {
            symmetric_from: 0,
            ..tuning
        })
    });
    hold(200, cases, &engines, &[Rule::Symmetry]);
}

#[test]
fn all_rules_on_several_threads() {
    let engine = Local(Tuning {
        long_from: 4,
        trial: 4,
        hub_from: 3,
        is_eager: true,
        bit_rows_from: usize::MAX,
        ..EAGER.0
    });
    let atoms = &["E", "E", "E", "=", "Red", "succ", "<", "R"];
    hold(
        300,
        cases(GRAPHS, atoms),
        &[engine],
        &[Rule::FarApart, Rule::Hub],
    );
}
