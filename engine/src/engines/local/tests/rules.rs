//! Holds each rule by itself, and all together, to `reference`, on structures with hubs and far pairs.

use itertools::Itertools;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use super::samples::*;
use super::{EAGER, LOOPS, agrees, hold};
use crate::engines::local::{Local, Rule, Tuning};
use crate::resources::rules::Rule as _;
use crate::testing::Case;
use crate::testing::notation::*;
use crate::{Budget, Builder, Comparison, Element, Formula, Kind, Quantifier, Var};

/// No loop is avoided, so that only the rules on formulas are at work.
const PLAIN: Tuning = Tuning {
    long_from: usize::MAX,
    bit_rows_from: usize::MAX,
    ..LOOPS.0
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

/// `∃≥k z β` or `∃=k z β` with either sign, where β is any table over five atoms of x, y and z.
#[test]
fn the_inclusion_rule() {
    let tables = (any::<[u8; 4]>(), any::<[bool; 4]>(), 1..4_u64);
    let cases = (networks(6..=14), tables).prop_map(|(structure, (rows, choices, count))| {
        let [x, y, z] = elements();
        let [is_exact, is_turned, spares_x, spares_y] = choices;
        let atoms = [
            edge(x, z),
            if is_turned { edge(z, y) } else { edge(y, z) },
            holds("Red", [z]),
        ];
        let row = |bits: u8| {
            and((0..2 + usize::from(bits > 200)).map(|it| {
                if bits >> it & 1 == 1 {
                    atoms[it].clone()
                } else {
                    !atoms[it].clone()
                }
            }))
        };
        let spared = [(spares_x, x), (spares_y, y)]
            .into_iter()
            .filter(|it| it.0)
            .map(|it| !equal(z, it.1));
        let body = and(spared.chain([or(rows[..2].iter().map(|&it| row(it)).chain([row(1)]))]));
        let few = if is_exact {
            Comparison::Exactly(count)
        } else {
            Comparison::AtMost(count - 1)
        };
        let body = Formula::quantified(Quantifier::Counting(few), z.named("z"), None, body);
        Case {
            structure,
            query: define([x, y], if rows[2] < 40 { !body } else { body }),
        }
    });
    let engines = [PLAIN, HUBS].map(|tuning| {
        Local(Tuning {
            include_from: 2,
            ..tuning
        })
    });
    hold(400, cases, &engines, &[Rule::Inclusion]);
}

#[test]
fn alike_variables_under_a_quantifier() {
    let links = vec(
        select(
            &[
                less as fn(Var, Var) -> Formula,
                less,
                |x, y| !equal(x, y),
                |x, y| !less(x, y),
            ][..],
        ),
        3,
    );
    let cases = (
        networks(5..=8),
        sketches(&["E", "E", "Red", "="]),
        links,
        2..=3_usize,
        0..8_usize,
    );
    let cases = cases.prop_map(|(structure, sketch, links, size, odd)| {
        let [x, y, a, b, c] = elements();
        let own = define([x, y], sketch.formula(2, 0));
        let vars = &[a, b, c][..size];
        let pairs = vars
            .iter()
            .tuple_combinations()
            .zip(links)
            .map(|((&a, &b), link)| link(a, b));
        let each = vars.iter().map(|&it| call(&own, [x, it]));
        let body = and(pairs
            .chain(each)
            .chain(vars.get(odd).map(|&it| holds("Red", [it]))));
        Case {
            structure,
            query: define([x], exists([a, b, c], body)),
        }
    });
    hold(
        300,
        cases,
        &[Local(PLAIN)],
        &[Rule::OrderInQuantifier, Rule::AlikeVariables],
    );
}

/// The tests of this folder that say which rules must fire in them leave none out.
#[test]
fn each_rule_is_demanded_by_a_test() {
    let tests = [
        include_str!("agreement.rs"),
        include_str!("bulk.rs"),
        include_str!("closures.rs"),
        include_str!("rules.rs"),
    ]
    .concat();
    for rule in Rule::ALL {
        let is_named = [",", "]"]
            .iter()
            .any(|end| tests.contains(&format!("Rule::{rule:?}{end}")));
        assert!(is_named, "{rule:?}");
    }
}
