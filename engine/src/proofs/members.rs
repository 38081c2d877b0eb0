//! First-order sentences which say that a graph is in a class, with the help of an order and of further relations.
//!
//! A graph is in the class if and only if these can be chosen so that the sentence holds. So the search for a small
//! counterexample can choose them, and whoever finds one can show its membership.
//!
//! | class | the sentence |
//! |---|---|
//! | trees | each vertex but the last has exactly one later neighbour |
//! | pathwidth k | each initial segment has at most k neighbours outside it |
//! | treewidth k | [`FILL`] has each edge from its earlier end, and links the at most k vertices that it leads to from one |
//! | clique-width k | pieces and their labels grow over time, as in Heule and Szeider, "A SAT approach to clique-width", 2015 |

use super::axioms::{always, equal, exists, holds, is_linear, variables};
use crate::answer::Class;
use crate::logic::{Atom, Comparison, Formula, Quantifier, Term, Var};
use crate::structure::EDGES;

/// No symbol of a formula that is read from text starts with a space.
pub(super) const FILL: &str = " fill";

/// They hold of a time, which is an element, and two vertices.
pub(super) const SAME_PIECE: &str = " piece";
pub(super) const SAME_LABEL: &str = " label";

/// The helping order, where the claim has an order of its own.
const BEFORE: &str = " before";

fn counted(comparison: Comparison, var: Var, all: impl IntoIterator<Item = Formula>) -> Formula {
    Formula::quantified(
        Quantifier::Counting(comparison),
        var.named(""),
        None,
        Formula::and(all),
    )
}

fn never(all: impl IntoIterator<Item = Formula>) -> Formula {
    always(!Formula::and(all))
}

/// None for the classes that are a kind of structure. The helping order is `<`, unless the claim `is_ordered`.
pub(super) fn sentences(class: &Class, is_ordered: bool) -> Vec<Formula> {
    let [x, y, z] = variables();
    let before = |[a, b]: [Var; 2]| match is_ordered {
        true => holds(BEFORE, [a, b]),
        false => Formula::atom(Atom::Less(a.into(), b.into())),
    };
    let at_most = |count: usize| Comparison::AtMost(count as u64);
    let mut all = match *class {
        Class::Trees => {
            let has_parent = counted(
                Comparison::Exactly(1),
                y,
                [holds(EDGES, [x, y]), before([x, y])],
            );
            vec![always(exists([y], before([x, y])).implies(has_parent))]
        }
        Class::Pathwidth(width) => {
            let is_near = exists([z], Formula::and([holds(EDGES, [y, z]), !before([x, z])]));
            vec![always(counted(
                at_most(width),
                y,
                [before([x, y]), is_near],
            ))]
        }
        Class::Treewidth(width) => vec![
            never([holds(EDGES, [x, y]), before([x, y]), !holds(FILL, [x, y])]),
            never([
                holds(FILL, [x, y]),
                holds(FILL, [x, z]),
                before([y, z]),
                !holds(FILL, [y, z]),
            ]),
            never([holds(FILL, [x, y]), !before([x, y])]),
            always(counted(at_most(width), y, [holds(FILL, [x, y])])),
        ],
        Class::Cliquewidth(width) => derivation(at_most(width), before),
        _ => return Vec::new(),
    };
    all.extend(is_linear(before).into_iter().filter(|_| is_ordered));
    all
}

/// At each time the vertices are split into pieces, and each piece into few labels. Both only merge. An edge whose ends
/// were in different pieces until now comes with all edges between their labels.
fn derivation(few: Comparison, before: impl Fn([Var; 2]) -> Formula) -> Vec<Formula> {
    let [t, u, v, w, x, s] = variables();
    let at = |name: &str, vars: [Var; 3]| {
        Formula::atom(Atom::Relation(name.into(), vars.map(Term::from).into()))
    };
    let (piece, label) = (|vars| at(SAME_PIECE, vars), |vars| at(SAME_LABEL, vars));
    let equivalences = [SAME_PIECE, SAME_LABEL].into_iter().flat_map(|name| {
        [
            never([equal(u, v), !at(name, [t, u, v])]),
            never([
                at(name, [t, u, v]),
                at(name, [t, u, w]),
                !at(name, [t, v, w]),
            ]),
            never([at(name, [t, u, v]), before([t, w]), !at(name, [w, u, v])]),
        ]
    });
    let is_first = !exists([w], Formula::and([label([t, v, w]), before([w, v])]));
    let had_met = exists([s], Formula::and([before([s, t]), piece([s, u, v])]));
    let others = [
        never([label([t, u, v]), !piece([t, u, v])]),
        always(exists([t], piece([t, u, v]))),
        always(counted(few, v, [piece([t, u, v]), is_first])),
        !exists(
            [t, u, v],
            Formula::and([
                holds(EDGES, [u, v]),
                !had_met,
                exists(
                    [w],
                    Formula::and([
                        label([t, u, w]),
                        exists([x], Formula::and([label([t, v, x]), !holds(EDGES, [w, x])])),
                    ]),
                ),
            ]),
        ),
    ];
    equivalences.chain(others).collect()
}
