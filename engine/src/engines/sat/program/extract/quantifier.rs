//! Takes apart the body of a quantifier over one set Y, so that its clauses can be recognised.
//!
//! A bit is *outer* if it does not depend on Y. A *guard* is a conjunction of outer bits, and a *term* is a guard
//! together with some members that Y has or lacks.

use itertools::Itertools;
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::flatten::{Clause, Flattener};
use super::partner;
use crate::engines::sat::circuit::{Bit, Circuit, Gate, Variable};
use crate::engines::sat::program::graph::Shape;
use crate::resources::Exhausted;

/// In ascending order, and without a repeat. One that is false is just [`Bit::FALSE`].
pub(crate) type Guard = SmallVec<[Bit; 3]>;

/// The deepest nesting of the gates that are multiplied out.
const DEEPEST: usize = 12;

/// The conjunction of `bits`.
pub(super) fn guard(bits: impl IntoIterator<Item = Bit>) -> Guard {
    let mut guard: Guard = bits.into_iter().filter(|&it| it != Bit::TRUE).collect();
    guard.sort_unstable();
    guard.dedup();
    match guard.first() == Some(&Bit::FALSE) || guard.windows(2).any(|it| it[0] == !it[1]) {
        true => never(),
        false => guard,
    }
}

pub(super) fn never() -> Guard {
    Guard::from_slice(&[Bit::FALSE])
}

pub(super) fn both(a: &Guard, b: &Guard) -> Guard {
    guard(a.iter().chain(b).copied())
}

/// Whether the bits of `a` show that it implies `b`.
pub(super) fn implies(a: &Guard, b: &Guard) -> bool {
    *a == never() || b.iter().all(|it| a.contains(it))
}

/// Weakens `common` so that `other` implies it too.
pub(super) fn weaken(common: &mut Guard, other: &Guard) {
    match *common == never() {
        true => common.clone_from(other),
        false if *other == never() => {}
        false => common.retain(|it| other.contains(it)),
    }
}

/// What the absence of a set Y says of a graph whose vertices are the possible members.
pub(crate) struct Demand {
    pub(in crate::engines::sat::program) shape: Shape,
    /// For each vertex, when it must be present, and when it may be. The two differ only for a connected graph.
    pub(crate) vertices: Vec<[Guard; 2]>,
    pub(crate) edges: Vec<([u32; 2], Guard)>,
}

/// The edges for `arcs`, each with the guard that it has beyond those of its ends. `None` unless each arc whose
/// ends are present has a reverse that is open just when it is.
pub(super) fn edges(
    arcs: Vec<([u32; 2], Guard)>,
    present: &[Guard],
) -> Option<Vec<([u32; 2], Guard)>> {
    let mut sides = [Vec::new(), Vec::new()];
    for ([from, to], own) in arcs {
        let ends = both(&present[from as usize], &present[to as usize]);
        if both(&own, &ends) != never() {
            let rest = guard(own.into_iter().filter(|it| !ends.contains(it)));
            sides[usize::from(to < from)].push(([from.min(to), from.max(to)], rest));
        }
    }
    let [forward, backward] =
        sides.map(|it| it.into_iter().sorted_unstable().dedup().collect_vec());
    (forward == backward).then_some(forward)
}

#[derive(Clone, Default, PartialEq, Eq)]
pub(super) struct Term {
    /// The members that Y lacks, and those that it has, in ascending order.
    pub(super) members: [SmallVec<[u32; 2]>; 2],
    pub(super) guard: Guard,
}

impl Term {
    /// Its one member, if it says nothing else of Y than that Y `has` it or lacks it.
    pub(super) fn single(&self, has: bool) -> Option<u32> {
        let only = self.members[usize::from(has)].iter().exactly_one().ok();
        only.copied()
            .filter(|_| self.members[usize::from(!has)].is_empty())
    }

    pub(super) fn and(&self, other: &Self) -> Option<Self> {
        let members = [0, 1].map(|at| {
            let all = self.members[at].iter().merge(&other.members[at]);
            all.dedup().copied().collect::<SmallVec<_>>()
        });
        let guard = both(&self.guard, &other.guard);
        let is_possible = guard != never() && !members[0].iter().any(|it| members[1].contains(it));
        is_possible.then_some(Self { members, guard })
    }
}

/// A clause of the body, by the kinds of its bits.
#[derive(Default)]
pub(super) struct Split {
    /// The members that satisfy it by not being in Y, and those that do by being in it.
    pub(super) members: [SmallVec<[u32; 2]>; 2],
    /// That none of its outer bits holds.
    pub(super) unless: Guard,
    pub(super) gates: Clause,
}

pub(crate) struct Body {
    pub(crate) set: Variable,
    /// The gates and inputs that depend on Y.
    inner: FxHashSet<Bit>,
    /// For each member, when Y may have it.
    pub(super) allowed: Vec<Guard>,
    /// The other clauses.
    pub(super) clauses: Vec<Split>,
}

impl Body {
    /// `None` unless `block` is one set, or two of which one is the [`partner`] of the other.
    pub(crate) fn of(
        circuit: &mut Circuit,
        block: &[Variable],
        body: Bit,
    ) -> Result<Option<Self>, Exhausted> {
        let found = match *block {
            [set] if set.sort.is_set() => Some((set, body)),
            [set, second] if set.sort.is_set() && set.sort == second.sort => {
                partner::without(circuit, second, body)?.map(|body| (set, body))
            }
            _ => None,
        };
        let Some((set, body)) = found else {
            return Ok(None);
        };
        let mut inner = FxHashSet::default();
        for bit in circuit.cone(&[body])? {
            let mut operands = circuit.gate(bit).operands().iter();
            if set.member(bit).is_some() || operands.any(|it| inner.contains(&it.unsigned())) {
                inner.insert(bit);
            }
        }
        let is_outer = |bit: Bit| !inner.contains(&bit.unsigned());
        let (mut allowed, mut clauses) = (vec![Guard::new(); set.len()], Vec::new());
        for clause in Flattener::new(circuit).clauses(circuit, body, is_outer)? {
            let (mut split, mut outer) = (Split::default(), Vec::new());
            for bit in clause {
                match set.member(bit) {
                    Some(member) => {
                        split.members[usize::from(bit.is_positive())].push(member as u32)
                    }
                    None if is_outer(bit) => outer.push(bit),
                    None => split.gates.push(bit),
                }
            }
            if let ([member], [], []) = (
                &split.members[0][..],
                &split.members[1][..],
                &split.gates[..],
            ) {
                let some = circuit.or(outer)?;
                let own = &mut allowed[*member as usize];
                *own = both(own, &guard(circuit.conjuncts(some)?));
                continue;
            }
            split.unless = guard(outer.into_iter().map(|it| !it));
            clauses.push(split);
        }
        Ok(Some(Self {
            set,
            inner,
            allowed,
            clauses,
        }))
    }

    /// Terms whose disjunction is that of the bits of `clause`, but for the outer ones and for the members
    /// that it wants out of Y. `None` if they are too many.
    pub(super) fn rest(
        &self,
        circuit: &mut Circuit,
        clause: &Split,
    ) -> Result<Option<Vec<Term>>, Exhausted> {
        let members = clause.members[1]
            .iter()
            .map(|&it| self.set.input(it as usize));
        self.terms(circuit, members.chain(clause.gates.iter().copied()))
    }

    /// Terms whose disjunction is that of `bits`, without those that no allowed Y meets.
    pub(super) fn terms(
        &self,
        circuit: &mut Circuit,
        bits: impl IntoIterator<Item = Bit>,
    ) -> Result<Option<Vec<Term>>, Exhausted> {
        let (mut all, mut steps) = (Vec::new(), 1024 + 16 * circuit.gate_count());
        let before = steps;
        for bit in bits {
            let Some(terms) = self.expand(circuit, bit, DEEPEST, &mut steps) else {
                return Ok(None);
            };
            all.extend(terms);
        }
        circuit.meter.spend(16 * (before - steps))?;
        let is_allowed = |term: &Term| {
            let mut members = term.members[1].iter();
            members.all(|&it| both(&self.allowed[it as usize], &term.guard) != never())
        };
        all.retain(is_allowed);
        Ok(Some(all))
    }

    fn expand(
        &self,
        circuit: &Circuit,
        bit: Bit,
        depth: usize,
        steps: &mut usize,
    ) -> Option<Vec<Term>> {
        *steps = steps.checked_sub(1)?;
        let mut term = Term::default();
        if let Some(member) = self.set.member(bit) {
            term.members[usize::from(bit.is_positive())].push(member as u32);
            return Some(vec![term]);
        } else if !self.inner.contains(&bit.unsigned()) {
            term.guard = match circuit.gate(bit) {
                Gate::And(operands) if bit.is_positive() => guard(operands.iter().copied()),
                _ => guard([bit]),
            };
            return Some(vec![term]);
        }
        let depth = depth.checked_sub(1)?;
        let mut product = |bits: &[Bit]| {
            bits.iter().try_fold(vec![Term::default()], |terms, &bit| {
                let factors = self.expand(circuit, bit, depth, steps)?;
                let size = terms
                    .first()
                    .map_or(0, |it| it.members[0].len() + it.members[1].len());
                *steps = steps
                    .checked_sub(terms.len().saturating_mul(factors.len() * (1 + size / 4)))?;
                Some(
                    terms
                        .iter()
                        .cartesian_product(&factors)
                        .filter_map(|(a, b)| a.and(b))
                        .collect(),
                )
            })
        };
        let cases: Option<Vec<_>> = match *circuit.gate(bit) {
            Gate::And(ref operands) if bit.is_positive() => return product(operands),
            Gate::And(ref operands) => operands.iter().map(|&it| product(&[!it])).collect(),
            Gate::Xor([a, b]) => {
                let b = b.signed_like(bit);
                [[a, !b], [!a, b]].iter().map(|it| product(it)).collect()
            }
            _ => None,
        };
        Some(cases?.concat())
    }
}
