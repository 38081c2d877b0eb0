//! Attacks every method's proofs by enumerating the members of each class, under each order.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;

use itertools::Itertools;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use super::{Claim, Prover, axioms, members};
use crate::engines::method::Method;
use crate::engines::reference::{Reference, satisfies};
use crate::testing::notation::*;
use crate::testing::{Case, Extensions, Scale, for_all, for_all_of};
use crate::{
    Atom, Budget, Builder, Class, Comparison, Definition, Element, Formula, Kind, Proof,
    Quantifier, Solver, Sort, Structure, Term, Validity, Var,
};

/// With the vertices 0 to `size` − 1.
pub(super) fn graph(size: usize, edges: &[(usize, usize)]) -> Structure {
    let budget = &Budget::default();
    let mut builder = Builder::numbered(Kind::Graph, size as u128, budget).unwrap();
    edges
        .iter()
        .for_each(|&(a, b)| builder.add_edge(Element::at(a), Element::at(b)).unwrap());
    builder.finish().unwrap()
}

/// The number of vertices, and the edges.
pub(super) type Plain = (usize, Vec<(usize, usize)>);

/// One of each isomorphism class, the smallest first.
pub(super) fn all_graphs(most: usize) -> Vec<Plain> {
    let least = |(size, edges): &Plain| {
        let code = |order: Vec<usize>| {
            edges
                .iter()
                .map(|&(a, b)| {
                    1_u64 << (order[a] * size + order[b]) | 1 << (order[b] * size + order[a])
                })
                .sum::<u64>()
        };
        (*size, (0..*size).permutations(*size).map(code).min())
    };
    let labelled = (1..=most).flat_map(|size| {
        (0..size)
            .tuple_combinations()
            .powerset()
            .map(move |edges| (size, edges))
    });
    labelled.unique_by(least).collect()
}

/// By trying all orders, for at most five vertices.
pub(super) fn is_member((size, edges): &Plain, class: &Class) -> bool {
    let has = |a, b| edges.contains(&(a, b)) || edges.contains(&(b, a));
    let mut orders = (0..*size).permutations(*size);
    match *class {
        Class::Trees => {
            edges.len() + 1 == *size && is_member(&(*size, edges.clone()), &Class::Treewidth(1))
        }
        Class::Pathwidth(width) => orders.any(|order| {
            let outside = |at| {
                order[at..]
                    .iter()
                    .filter(|&&b| order[..at].iter().any(|&a| has(a, b)))
                    .count()
            };
            (0..*size).all(|at| outside(at) <= width)
        }),
        Class::Treewidth(width) => orders.any(|order| {
            let mut filled = edges.clone();
            (0..*size).all(|at| {
                let is_near = |&b: &usize| {
                    filled.contains(&(order[at], b)) || filled.contains(&(b, order[at]))
                };
                let later = order[at + 1..]
                    .iter()
                    .copied()
                    .filter(is_near)
                    .collect_vec();
                filled.extend(later.iter().copied().tuple_combinations::<(_, _)>());
                later.len() <= width
            })
        }),
        Class::Cliquewidth(1) => edges.is_empty(),
        Class::Cliquewidth(2) => {
            let is_path = |it: Vec<usize>| {
                (0..4)
                    .tuple_combinations()
                    .all(|(a, b)| has(it[a], it[b]) == (a + 1 == b))
            };
            !(0..*size).permutations(4).any(is_path)
        }
        _ => true,
    }
}

pub(super) const NARROW: [Class; 10] = [
    Class::Trees,
    Class::Pathwidth(0),
    Class::Pathwidth(1),
    Class::Pathwidth(2),
    Class::Treewidth(0),
    Class::Treewidth(1),
    Class::Treewidth(2),
    Class::Cliquewidth(1),
    Class::Cliquewidth(2),
    Class::Cliquewidth(3),
];

/// That the graph is this one.
pub(super) fn describes((size, edges): &Plain) -> Formula {
    let var = |at: usize| Var::new(at as u16, Sort::Element);
    let is_all = forall(
        [var(*size)],
        or((0..*size).map(|it| equal(var(*size), var(it)))),
    );
    (0..*size).rfold(is_all, |rest, b| {
        let fits = (0..b).flat_map(|a| {
            [
                !equal(var(a), var(b)),
                edge(var(a), var(b)).signed(edges.contains(&(a, b))),
            ]
        });
        exists([var(b)], and(fits.chain([rest])))
    })
}

#[test]
fn the_sentences_of_a_class_hold_for_just_its_members() {
    let budget = &Budget::default();
    let is_found = |graph: &Plain, class: &Class, is_ordered| {
        let sentence = and(members::sentences(class, is_ordered)
            .into_iter()
            .chain([describes(graph)]));
        Solver::new(budget)
            .find(Kind::Graph, graph.0, &sentence)
            .unwrap()
            .value
            .is_some()
    };
    for (at, (graph, class)) in all_graphs(4).iter().cartesian_product(&NARROW).enumerate() {
        assert_eq!(
            is_found(graph, class, at % 3 == 0),
            is_member(graph, class),
            "{graph:?} in {class:?}"
        );
    }
    let prism = (
        6,
        vec![
            (0, 1),
            (0, 2),
            (1, 2),
            (3, 4),
            (3, 5),
            (4, 5),
            (0, 3),
            (1, 4),
            (2, 5),
        ],
    );
    assert_eq!(
        [3, 4].map(|it| is_found(&prism, &Class::Cliquewidth(it), false)),
        [false, true]
    );
}

#[test]
fn the_axioms_hold_in_every_structure() {
    let scale = Scale {
        sizes: 1..=3,
        parameters: 1,
        set_variables: false,
        extensions: Extensions::ALL,
        assignments: 100,
    };
    let confirmed = Cell::new(0);
    for_all(200, scale, |Case { structure, query }| {
        let ordered = &structure
            .with_order(&structure.elements().collect_vec())
            .unwrap();
        for axiom in [
            axioms::basic(structure.kind(), query),
            axioms::finite(query),
        ]
        .concat()
        {
            // An axiom about a step with sets as arguments can be too much to enumerate.
            let holds = satisfies(
                ordered,
                &define([], axiom),
                &[],
                &Budget::default().part_in_steps(50_000),
            );
            prop_assert_ne!(holds, Ok(false));
            confirmed.update(|it| it + usize::from(holds.is_ok()));
        }
        Ok(())
    });
    assert!(confirmed.get() > 200);
}

fn bound(prefix: &[(Var, u8)], matrix: Formula) -> Formula {
    let close = |body: Formula, &(var, pick): &(Var, u8)| {
        let quantifier = match pick % 12 {
            0 if !var.sort().is_set() => Quantifier::Counting(Comparison::AtLeast(2)),
            1 if !var.sort().is_set() => Quantifier::Counting(Comparison::Exactly(1)),
            0..7 => Quantifier::Exists,
            _ => Quantifier::Forall,
        };
        match body.free().contains(&var) {
            true => Formula::quantified(quantifier, var.named("v"), None, body),
            false => body,
        }
    };
    prefix.iter().fold(matrix, close)
}

/// Implications between two prefixes on almost one matrix. Many are valid, and many more nearly so.
pub(super) fn nearly_valid(atoms: Vec<Formula>) -> impl Strategy<Value = Formula> {
    let vars = atoms
        .iter()
        .flat_map(|it| it.free().to_vec())
        .unique()
        .collect_vec();
    let matrix = select(atoms.clone()).prop_recursive(2, 6, 3, |inner| {
        prop_oneof![
            2 => vec(inner.clone(), 2..4).prop_map(and),
            2 => (inner.clone(), inner.clone()).prop_map(|(left, right)| left.implies(right)),
            1 => (inner.clone(), inner).prop_map(|(left, right)| left.iff(right)),
        ]
    });
    let prefix = || {
        (
            Just(vars.clone()).prop_shuffle(),
            vec(any::<u8>(), vars.len()),
        )
            .prop_map(|(a, b)| a.into_iter().zip(b).collect_vec())
    };
    (matrix, prefix(), prefix(), select(atoms), 0..4).prop_map(
        |(matrix, first, second, atom, change)| {
            let changed = match change {
                0 => or([matrix.clone(), atom]),
                1 => matrix.substituted(|it| {
                    if it.index() < 2 {
                        Var::new(1 - it.index() as u16, Sort::Element)
                    } else {
                        it
                    }
                    .into()
                }),
                _ => matrix.clone(),
            };
            bound(&first, matrix).implies(bound(&second, changed))
        },
    )
}

fn closure(reflexive: bool, step: Formula, ends: [Var; 2]) -> Formula {
    Formula::closure(
        define(elements::<2>(), step),
        reflexive,
        ends.map(Term::from).into(),
    )
}

pub(super) fn binary_atoms(name: &str) -> Vec<Formula> {
    let [x, y, z] = elements();
    let related = [[x, y], [y, x], [y, z], [x, z], [x, y]].map(|it| holds(name, it));
    let paths = [
        closure(true, related[0].clone(), [x, y]),
        closure(false, related[0].clone(), [y, z]),
    ];
    related
        .into_iter()
        .chain(paths)
        .chain([equal(x, y), less(x, y), succ(y, z)])
        .collect()
}

pub(super) fn word_atoms() -> Vec<Formula> {
    let ([x, y], set) = (elements(), Var::new(3, Sort::Set));
    let (set, has) = (Term::from(set), |it: Var| {
        Formula::atom(Atom::Member(it.into(), set.into()))
    });
    let is_odd = Formula::atom(Atom::Residue {
        set,
        modulus: 2,
        remainder: 1,
    });
    let run = closure(false, and([succ(x, y), holds("P_a", [y])]), [x, y]);
    vec![
        holds("P_a", [x]),
        holds("P_b", [y]),
        less(x, y),
        succ(x, y),
        succ(y, x),
        equal(x, Term::Constant("c".into())),
        has(x),
        has(y),
        is_odd,
        run,
    ]
}

/// Holds the answers to `smallest`, which gives the size of a smallest counterexample with at most `reach` elements.
fn attack(
    count: u32,
    atoms: Vec<Formula>,
    class: &Class,
    reach: usize,
    smallest: impl Fn(&Definition) -> Option<usize>,
) -> BTreeMap<&'static str, usize> {
    let tally = RefCell::new(BTreeMap::new());
    for_all_of(
        count,
        nearly_valid(atoms).prop_map(|it| define([], it)),
        |sentence| {
            // With a bound of 1, the prover meets the false claims too.
            let answer = Solver::new(&Budget::default().part_in_steps(50_000_000)).prove(
                sentence.body(),
                class,
                1,
            );
            let (kind, size) = match answer.map(|it| it.value) {
                Ok(Validity::Refuted(found)) => {
                    ("refuted", Some(found.size()).filter(|&it| it <= reach))
                }
                Ok(Validity::Proved(Proof::Instances {
                    is_finite: true, ..
                })) => ("finite", None),
                Ok(Validity::Proved(Proof::Instances { .. })) => ("instances", None),
                Ok(Validity::Proved(_)) => ("automata", None),
                Ok(Validity::Bounded(_)) => ("bounded", smallest(sentence).filter(|&it| it > 1)),
                Err(crate::Error::Unknown(_)) => return Ok(()),
                Err(error) => panic!("{error}"),
            };
            prop_assert_eq!(size, smallest(sentence), "{}", kind);
            *tally.borrow_mut().entry(kind).or_default() += 1;
            Ok(())
        },
    );
    tally.into_inner()
}

fn smallest(kind: Kind, reach: usize, denial: Formula) -> Option<usize> {
    let found = Reference.find(
        kind,
        reach,
        &define([], denial),
        "model",
        &Budget::default(),
    );
    found.unwrap().map(|it| it.size())
}

#[test]
fn proofs_by_instances_hold() {
    let classes = [
        (Class::Graphs, Kind::Graph, 4),
        (Class::Digraphs, Kind::Digraph, 3),
        (Class::Posets, Kind::Poset, 3),
    ];
    for (class, kind, reach) in classes {
        let atoms = binary_atoms(kind.edge_symbol().unwrap());
        let tally = attack(30, atoms, &class, reach, |it| {
            smallest(kind, reach, !it.body().clone())
        });
        assert!(
            ["instances", "refuted", "bounded"]
                .iter()
                .all(|it| tally.contains_key(it)),
            "{tally:?}"
        );
    }
}

#[test]
fn proofs_about_edges_hold() {
    let ([x, y], edge) = (elements(), Var::new(2, Sort::Edge));
    let atoms = vec![inc(x, edge), inc(y, edge), equal(edge, edge), !equal(x, y)];
    let enumerated = |it: &Definition| smallest(Kind::Graph, 3, !it.body().clone());
    let tally = attack(60, atoms, &Class::Graphs, 3, enumerated);
    assert!(
        tally.contains_key("instances") && tally.contains_key("refuted"),
        "{tally:?}"
    );
}

#[test]
fn words_are_decided() {
    let [x] = elements();
    let [a, b] = ["P_a", "P_b"].map(|it| holds(it, [x]));
    let alphabets = [
        (Some(vec!['a', 'b']), a.clone().iff(!b.clone())),
        (Some(vec!['a', 'z']), !b.clone()),
        (None, !and([a, b])),
    ];
    for (alphabet, rule) in alphabets {
        let enumerated = |it: &Definition| {
            smallest(
                Kind::Structure,
                3,
                and([forall([x], rule.clone()), !it.body().clone()]),
            )
        };
        let tally = attack(80, word_atoms(), &Class::Words(alphabet), 3, enumerated);
        assert_eq!(tally.keys().collect_vec(), [&"automata", &"refuted"]);
        assert_eq!(tally.values().sum::<usize>() % 80, 0);
    }
}

/// Without its axioms for finite structures, the prover could not do this.
#[test]
fn a_finite_poset_has_a_minimal_element() {
    let [x, y] = elements();
    let goal = define(
        [],
        exists([x], forall([y], holds("Leq", [y, x]).implies(equal(x, y)))),
    );
    let claim = Claim {
        kind: Kind::Poset,
        hypotheses: Vec::new(),
        goal,
    };
    let proof = Prover::new(claim).prove(2, 0, &Budget::default());
    assert!(
        matches!(
            proof,
            Some(Proof::Instances {
                is_finite: true,
                ..
            })
        ),
        "{proof:?}"
    );
}

#[test]
fn an_order_or_a_further_relation_is_searched_within_the_class() {
    let ([x, y, z], budget) = (elements(), &Budget::default());
    let size = |sentence: &Formula, class| match Solver::new(budget)
        .prove(sentence, &class, 4)
        .unwrap()
        .value
    {
        Validity::Refuted(found) => Some((
            found.size(),
            found.has_fixed_order(),
            found.relations().count(),
        )),
        _ => None,
    };
    let rising = !exists(
        [x, y, z],
        and([less(x, y), less(y, z), edge(x, y), edge(y, z), edge(x, z)]),
    );
    assert_eq!(
        [Class::Trees, Class::Pathwidth(2)].map(|it| size(&rising, it)),
        [None, Some((3, true, 1))]
    );
    let marked = !exists([x, y], and([holds("R", [x, y]), edge(x, y)]));
    assert_eq!(
        [1, 2].map(|it| size(&marked, Class::Cliquewidth(it))),
        [None, Some((2, false, 2))]
    );
}

/// The witness of the first quantifier over edges must not serve the second where there is no edge.
#[test]
fn a_graph_need_not_have_an_edge() {
    let ([x, y], edge) = (elements(), Var::new(2, Sort::Edge));
    let (is_used, has_edge) = (
        exists([edge, x], inc(x, edge)),
        exists([edge], Formula::truth(true)),
    );
    let premises = [is_used.clone(), or([is_used, exists([x, y], !equal(x, y))])];
    let is_proved = premises.map(|premise| {
        let goal = define([], premise.implies(has_edge.clone()));
        let claim = Claim {
            kind: Kind::Graph,
            hypotheses: Vec::new(),
            goal,
        };
        Prover::new(claim).prove(2, 0, &Budget::default()).is_some()
    });
    assert_eq!(is_proved, [true, false]);
}
