//! Formulas without quantifiers, whose variables are places on chains.
//!
//! There are two atoms: a variable is in a set, and y ≥ t(x) for a monotone table t. The second is
//! always stored with the inner variable as y. That loses nothing, since x ≥ t(y) is y < t*(x), where
//! t*(x) is the number of y with t(y) ≤ x.
//!
//! Formulas are hash-consed, and so are their tables. A conjunction merges the atoms that have the same
//! variables into one, which is what keeps formulas small from one quantifier to the next.

use std::collections::BTreeMap;
use std::rc::Rc;

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::engines::local::bulk::crew::Steps;
use crate::engines::local::bulk::{Stop, require};
use crate::primitives::Signed;
use crate::resources::{Budget, Reservation};

/// The most gates, and the most inside each other.
const MOST_GATES: usize = 1 << 20;
const HIGHEST: u32 = 200;

/// A variable, which takes the values below `len`. An inner one has a greater depth.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Slot {
    pub(super) depth: u8,
    pub(super) len: u32,
}

impl Slot {
    /// What stands for a constant. No atom has it, since that would be true or false.
    pub(super) const FIXED: Self = Self { depth: 0, len: 1 };

    pub(super) const DEPTHS: usize = u32::BITS as usize;
}

/// The number of a gate, with a sign.
pub(super) type Formula = Signed;

pub(super) const TRUE: Formula = Signed::TRUE;
pub(super) const FALSE: Formula = Signed::FALSE;

/// A variable, and a key for each of its values. The keys ascend.
pub(super) type Keyed<'k> = (Slot, &'k [u32]);

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Gate {
    /// The variable is in the set with this number, which lacks 0.
    Member(Slot, usize),
    /// The first variable is at least the entry for the second, in the table with this number.
    Above(Slot, Slot, usize),
    And(Vec<Formula>),
    /// At least so many of the operands hold.
    Several(u64, Vec<Formula>),
}

pub(super) struct Formulas<'f, 's> {
    gates: IndexSet<Gate, FxBuildHasher>,
    /// For each gate: a bit for the depth of each of its variables, and its height.
    facts: Vec<(u32, u32)>,
    pub(super) sets: IndexSet<Rc<[u64]>, FxBuildHasher>,
    pub(super) tables: IndexSet<Rc<[u32]>, FxBuildHasher>,
    implications: FxHashMap<[Formula; 2], bool>,
    pub(super) budget: &'f Budget,
    memory: Reservation<'f>,
    steps: &'f mut Steps<'s>,
}

/// The values below `len` that satisfy `holds`, with a bit for each.
pub(super) fn bits(len: u32, holds: impl Fn(usize) -> bool) -> Vec<u64> {
    let word = |first: usize| {
        (first..(first + 64).min(len as usize))
            .map(|it| u64::from(holds(it)) << (it % 64))
            .fold(0, |all, it| all | it)
    };
    (0..len as usize).step_by(64).map(word).collect()
}

#[inline]
pub(super) fn has(bits: &[u64], value: usize) -> bool {
    bits[value / 64] >> (value % 64) & 1 == 1
}

impl<'f, 's> Formulas<'f, 's> {
    pub(super) fn new(budget: &'f Budget, steps: &'f mut Steps<'s>) -> Self {
        Self {
            gates: IndexSet::from_iter([Gate::And(Vec::new())]),
            facts: vec![(0, 0)],
            sets: IndexSet::default(),
            tables: IndexSet::default(),
            implications: FxHashMap::default(),
            budget,
            memory: budget.empty_reservation(),
            steps,
        }
    }

    /// Accounts for so many steps, and for bytes that are kept.
    #[inline]
    pub(super) fn charge(&mut self, steps: usize, bytes: usize) -> Result<(), Stop> {
        if bytes > 0 {
            self.memory.grow(bytes)?;
        }
        self.steps.spend(steps)
    }

    pub(super) fn gate(&self, formula: Formula) -> &Gate {
        &self.gates[formula.index()]
    }

    pub(super) fn mentions(&self, formula: Formula, slot: Slot) -> bool {
        self.facts[formula.index()].0 >> slot.depth & 1 == 1
    }

    pub(super) fn is_atom(&self, formula: Formula) -> bool {
        matches!(self.gate(formula), Gate::Member(..) | Gate::Above(..))
    }

    /// Formulas whose conjunction is `formula`.
    pub(super) fn conjuncts(&self, formula: Formula) -> Vec<Formula> {
        match self.gate(formula) {
            Gate::And(operands) if formula.is_positive() => operands.clone(),
            _ => vec![formula],
        }
    }

    fn intern(&mut self, gate: Gate) -> Result<Formula, Stop> {
        let (facts, size) = match &gate {
            Gate::Member(slot, _) => ((1 << slot.depth, 0), 0),
            Gate::Above(inner, outer, _) => ((1 << inner.depth | 1 << outer.depth, 0), 0),
            Gate::And(operands) | Gate::Several(_, operands) => {
                let facts = operands.iter().map(|it| self.facts[it.index()]);
                (
                    facts.fold((0, 0), |all, own| (all.0 | own.0, all.1.max(own.1 + 1))),
                    operands.len(),
                )
            }
        };
        let (index, is_new) = self.gates.insert_full(gate);
        self.facts.extend(is_new.then_some(facts));
        self.charge(32 + 8 * size, usize::from(is_new) * (128 + 4 * size))?;
        require(index < MOST_GATES && facts.1 <= HIGHEST).map(|()| Signed::at(index))
    }

    /// That the value of `slot` satisfies `holds`.
    pub(super) fn member(
        &mut self,
        slot: Slot,
        holds: impl Fn(usize) -> bool,
    ) -> Result<Formula, Stop> {
        self.charge(slot.len as usize / 2, 0)?;
        self.in_set(slot, bits(slot.len, holds))
    }

    /// The bits of `set` from `slot.len` on do not matter.
    fn in_set(&mut self, slot: Slot, mut set: Vec<u64>) -> Result<Formula, Stop> {
        let (positive, last) = (!has(&set, 0), set.len() - 1);
        set.iter_mut()
            .for_each(|it| *it ^= u64::from(!positive).wrapping_neg());
        set[last] &= u64::MAX >> (slot.len.wrapping_neg() % 64);
        if set.iter().all(|&it| it == 0) {
            return Ok(FALSE.signed(positive));
        }
        let (number, is_new) = self.sets.insert_full(set.into());
        self.charge(last, usize::from(is_new) * 8 * (last + 8))?;
        Ok(self.intern(Gate::Member(slot, number))?.signed(positive))
    }

    /// That the key of the first variable is at least that of the second.
    pub(super) fn at_least(
        &mut self,
        (a, left): Keyed,
        (b, right): Keyed,
    ) -> Result<Formula, Stop> {
        debug_assert!(left.is_sorted() && right.is_sorted());
        if a.depth == b.depth {
            self.member(a, |it| left[it] >= right[it])
        } else if a.depth > b.depth {
            self.above(a, b, ranks(left, right, 0))
        } else {
            Ok(!self.above(b, a, ranks(right, left, 1))?)
        }
    }

    fn above(&mut self, inner: Slot, outer: Slot, table: Vec<u32>) -> Result<Formula, Stop> {
        self.charge((inner.len + outer.len) as usize, 0)?;
        let (first, zeros) = (table[0], table.partition_point(|&it| it == 0));
        if first == table[table.len() - 1] {
            return self.in_set(inner, from(first as usize, inner.len));
        } else if table[zeros] == inner.len {
            return Ok(!self.in_set(outer, from(zeros, outer.len))?);
        }
        let (number, is_new) = self.tables.insert_full(table.into());
        self.charge(0, usize::from(is_new) * 4 * (outer.len as usize + 16))?;
        self.intern(Gate::Above(inner, outer, number))
    }

    pub(super) fn or(&mut self, operands: Vec<Formula>) -> Result<Formula, Stop> {
        Ok(!self.and(operands.into_iter().map(|it| !it).collect())?)
    }

    pub(super) fn and(&mut self, mut operands: Vec<Formula>) -> Result<Formula, Stop> {
        loop {
            operands = operands
                .into_iter()
                .flat_map(|it| self.conjuncts(it))
                .sorted()
                .dedup()
                .collect();
            if operands.contains(&FALSE) || operands.windows(2).any(|it| it[0] == !it[1]) {
                return Ok(FALSE);
            } else if operands.len() <= 1 {
                return Ok(operands.pop().unwrap_or(TRUE));
            }
            let (atoms, others): (Vec<Formula>, Vec<Formula>) =
                operands.iter().partition(|&&it| self.is_atom(it));
            let mut simpler = self.merged(&atoms)?;
            if simpler.len() < atoms.len() {
                simpler.extend(others);
            } else if atoms
                .iter()
                .tuple_combinations()
                .any(|(&a, &b)| self.implies(a, !b))
            {
                return Ok(FALSE);
            } else {
                for other in others {
                    simpler.push(self.beside(other, &atoms)?);
                }
            }
            simpler.sort_unstable();
            if simpler == operands {
                return self.intern(Gate::And(operands));
            }
            operands = simpler;
        }
    }

    /// One atom for all sets of a variable, and one for all bounds on it from one side by one other.
    fn merged(&mut self, atoms: &[Formula]) -> Result<Vec<Formula>, Stop> {
        let mut groups = BTreeMap::<_, Vec<_>>::new();
        for &atom in atoms {
            let (key, number) = match *self.gate(atom) {
                Gate::Member(slot, set) => ((slot, None), set),
                Gate::Above(inner, outer, table) => {
                    ((inner, Some((outer, atom.is_positive()))), table)
                }
                Gate::And(_) | Gate::Several(..) => unreachable!("these are atoms"),
            };
            groups.entry(key).or_default().push((atom, number));
        }
        let mut merged = Vec::new();
        for ((slot, bound), group) in groups {
            merged.push(match (&group[..], bound) {
                ([(only, _)], _) => *only,
                (_, None) => {
                    let mut set = from(0, slot.len);
                    for (atom, own) in group {
                        let flip = u64::from(!atom.is_positive()).wrapping_neg();
                        set.iter_mut()
                            .zip(&*self.sets[own])
                            .for_each(|(all, it)| *all &= it ^ flip);
                    }
                    self.in_set(slot, set)?
                }
                (_, Some((outer, is_lower))) => {
                    let mut table = self.tables[group[0].1].to_vec();
                    for (_, own) in &group[1..] {
                        let pairs = table.iter_mut().zip(&*self.tables[*own]);
                        pairs.for_each(|(all, &it)| {
                            *all = if is_lower { it.max(*all) } else { it.min(*all) }
                        });
                    }
                    self.above(slot, outer, table)?.signed(is_lower)
                }
            });
        }
        Ok(merged)
    }

    /// A formula that is the same as `formula` where all `atoms` hold. It looks into a disjunction, for
    /// the atoms that they decide.
    fn beside(&mut self, formula: Formula, atoms: &[Formula]) -> Result<Formula, Stop> {
        let (all, mut open) = (self.conjuncts(!formula), Vec::new());
        self.charge(4 * all.len() * atoms.len(), 0)?;
        for &own in &all {
            if atoms.iter().any(|&it| self.implies(it, !own)) {
                return Ok(TRUE);
            } else if !atoms.iter().any(|&it| self.implies(it, own)) {
                open.push(own);
            }
        }
        Ok(if open.len() == all.len() {
            formula
        } else {
            !self.and(open)?
        })
    }

    /// Whether an atom is seen to imply another formula, from their tables.
    fn implies(&mut self, atom: Formula, other: Formula) -> bool {
        let compare: &dyn Fn() -> bool =
            match (&self.gates[atom.index()], &self.gates[other.index()]) {
                (&Gate::Member(a, first), &Gate::Member(b, second)) if a == b => &{
                    let (first, second) = (&self.sets[first], &self.sets[second]);
                    let [left, right] =
                        [atom, other].map(|it| u64::from(!it.is_positive()).wrapping_neg());
                    move || {
                        first
                            .iter()
                            .zip(&**second)
                            .all(|(first, second)| (first ^ left) & !(second ^ right) == 0)
                    }
                },
                (&Gate::Above(a, x, first), &Gate::Above(b, y, second))
                    if (a, x, atom.is_positive()) == (b, y, other.is_positive()) =>
                {
                    &{
                        let [high, low] = if atom.is_positive() {
                            [first, second]
                        } else {
                            [second, first]
                        }
                        .map(|it| &self.tables[it]);
                        move || high.iter().zip(&**low).all(|(high, low)| high >= low)
                    }
                }
                _ => return false,
            };
        *self
            .implications
            .entry([atom, other])
            .or_insert_with(compare)
    }

    /// That at least `least` of `operands` hold.
    pub(super) fn several(
        &mut self,
        least: u64,
        mut operands: Vec<Formula>,
    ) -> Result<Formula, Stop> {
        let least = least.saturating_sub(operands.iter().filter(|&&it| it == TRUE).count() as u64);
        operands.retain(|&it| it != TRUE && it != FALSE);
        operands.sort_unstable();
        match least {
            0 => Ok(TRUE),
            1 => self.or(operands),
            _ if least > operands.len() as u64 => Ok(FALSE),
            _ if least == operands.len() as u64 => self.and(operands),
            _ => self.intern(Gate::Several(least, operands)),
        }
    }
}

/// The values from `first` on, as bits. The last word may have more than there are.
fn from(first: usize, len: u32) -> Vec<u64> {
    let word = |start: usize| {
        u64::MAX
            .checked_shl(first.saturating_sub(start).min(64) as u32)
            .unwrap_or(0)
    };
    (0..len as usize).step_by(64).map(word).collect()
}

/// For each of `bounds`, plus `more`, the number of `keys` that are less. Both ascend.
fn ranks(keys: &[u32], bounds: &[u32], more: u32) -> Vec<u32> {
    let (mut ranks, mut key, mut bound) = (vec![keys.len() as u32; bounds.len() + 1], 0, 0);
    // A merge without a branch on the comparison, which is hard to predict.
    while key < keys.len() && bound < bounds.len() {
        let is_less = keys[key] < bounds[bound] + more;
        ranks[bound] = key as u32;
        (key, bound) = (key + usize::from(is_less), bound + usize::from(!is_less));
    }
    ranks[bound] = keys.len() as u32;
    ranks.pop();
    ranks
}
