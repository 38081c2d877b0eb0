//! Random structures and formulas that are aimed at single rules.

use itertools::Itertools;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use super::closures;
use crate::testing::Case;
use crate::testing::notation::*;
use crate::{Budget, Builder, Comparison, Element, Formula, Kind, Quantifier, Structure, Var};

/// A formula whose variables are numbers that pick among those in scope.
#[derive(Clone, Debug)]
pub(super) enum Sketch {
    Atom(&'static str, [usize; 3]),
    Not(Box<Sketch>),
    And(Vec<Sketch>),
    Iff(Box<[Sketch; 2]>),
    Quantified(Quantifier, Box<Sketch>),
}

impl Sketch {
    /// At most `room` more variables are bound inside each other.
    pub(super) fn formula(&self, scope: usize, room: usize) -> Formula {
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
                    _ => closures::named(name, [x, y, vars[third / 2 % scope]])
                        .unwrap_or_else(|| holds(name, [x, y])),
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

pub(super) fn sketches(atoms: &'static [&'static str]) -> impl Strategy<Value = Sketch> + Clone {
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
pub(super) fn structures(kinds: &'static [Kind]) -> impl Strategy<Value = Structure> {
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

pub(super) const GRAPHS: &[Kind] = &[Kind::Graph, Kind::Digraph];
pub(super) const LINKS: &[&str] = &["E", "E", "E", "E", "=", "Red", "succ", "R"];

/// Queries with two or three parameters, and four variables in all.
pub(super) fn cases(
    kinds: &'static [Kind],
    atoms: &'static [&'static str],
) -> impl Strategy<Value = Case> {
    cases_on(structures(kinds), atoms, [3, 4])
}

/// A conjunction in which variables are mostly said not to be linked.
pub(super) fn apart(picks: &[([usize; 2], usize)], vars: &[Var]) -> Formula {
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

/// Picks a number below the bound that it is given.
fn picker(seed: u64) -> impl FnMut(usize) -> usize {
    let mut draws =
        (0_u64..).map(move |it| xxhash_rust::xxh3::xxh3_64_with_seed(&it.to_le_bytes(), seed));
    move |bound| draws.next().unwrap() as usize % bound
}

/// `size` elements in a random numbering, with `arcs` between them, a few red ones, and a `R/3`.
fn assemble(
    kind: Kind,
    size: usize,
    arcs: &[[usize; 2]],
    pick: &mut impl FnMut(usize) -> usize,
) -> Structure {
    let budget = Budget::default();
    let names = (0..size)
        .map(Element::at)
        .sorted_by_cached_key(|_| pick(1 << 20))
        .collect_vec();
    let mut builder = Builder::numbered(kind, size as u128, &budget).unwrap();
    for &[from, to] in arcs
        .iter()
        .filter(|[from, to]| from != to || kind == Kind::Digraph)
    {
        builder.add_edge(names[from], names[to]).unwrap();
    }
    let mut some = |count: usize| (0..count).map(|_| names[pick(size)]).collect_vec();
    builder.set_relation("Red", 1, &some(size / 2)).unwrap();
    builder.set_relation("R", 3, &some(3 * size)).unwrap();
    // In a poset this order is a linear extension.
    if pick(2) == 0 {
        builder.set_order(&names).unwrap();
    }
    builder.finish().unwrap().with_chains()
}

/// Each new vertex is joined to an end of a few edges, so that the degrees are heavy-tailed.
pub(super) fn network(kind: Kind, size: usize, seed: u64) -> Structure {
    let mut pick = picker(seed);
    let (most, mut arcs) = (2 + pick(6), vec![[0, 1]]);
    for vertex in 2..size {
        for _ in 0..pick(most + 1) {
            let other = arcs[pick(arcs.len())][pick(2)];
            arcs.push(if pick(3) == 0 {
                [other, vertex]
            } else {
                [vertex, other]
            });
        }
    }
    assemble(kind, size, &arcs, &mut pick)
}

/// A planar triangulation in which each new vertex goes into a random face.
pub(super) fn stacked(size: usize) -> Structure {
    let mut pick = picker(0);
    let (mut faces, mut arcs) = (vec![[0, 1, 2]], vec![[0, 1], [1, 2], [0, 2]]);
    for new in 3..size {
        let [a, b, c] = faces.swap_remove(pick(faces.len()));
        faces.extend([[a, b, new], [a, c, new], [b, c, new]]);
        arcs.extend([[a, new], [b, new], [c, new]]);
    }
    assemble(Kind::Graph, size, &arcs, &mut pick)
}

/// Up to `width` chains, each of whose elements may lie above one of the last few.
pub(super) fn narrow_poset(width: usize, size: usize, seed: u64) -> Structure {
    let mut pick = picker(seed);
    let (mut tops, mut arcs, reach) = (vec![None; width], Vec::new(), 1 + pick(size.min(40)));
    for element in 0..size {
        arcs.extend(
            tops[pick(width)]
                .replace(element)
                .map(|below| [below, element]),
        );
        arcs.extend((pick(3) == 0).then(|| [element.saturating_sub(1 + pick(reach)), element]));
    }
    assemble(Kind::Poset, size, &arcs, &mut pick)
}

pub(super) fn networks(sizes: std::ops::RangeInclusive<usize>) -> impl Strategy<Value = Structure> {
    let kinds = select(&[Kind::Graph, Kind::Graph, Kind::Digraph][..]);
    (kinds, sizes, any::<u64>()).prop_map(|(kind, size, seed)| network(kind, size, seed))
}

pub(super) fn narrow_posets(
    sizes: std::ops::RangeInclusive<usize>,
) -> impl Strategy<Value = Structure> {
    (1..=3_usize, sizes, any::<u64>())
        .prop_map(|(width, size, seed)| narrow_poset(width, size, seed))
}

/// Queries on `structures` with so many variables on each branch, and up to `parameters` of them free.
pub(super) fn cases_on(
    structures: impl Strategy<Value = Structure>,
    atoms: &'static [&'static str],
    [parameters, variables]: [usize; 2],
) -> impl Strategy<Value = Case> {
    let conjuncts = vec(sketches(atoms), 1..3).prop_map(Sketch::And);
    (structures, conjuncts, 1..=parameters).prop_map(move |(structure, sketch, parameters)| {
        let vars = elements::<8>().into_iter().take(parameters);
        let query = define(vars, sketch.formula(parameters, variables - parameters));
        Case { structure, query }
    })
}
