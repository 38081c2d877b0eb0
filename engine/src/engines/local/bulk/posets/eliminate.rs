//! Removes the innermost variable z of a formula: under a quantifier, or from a sum.
//!
//! Its atoms are sets, and *thresholds* z ≥ tᵢ(xᵢ). First the chain of z is split into *classes*, on each
//! of which the sets are constant. Along a class, the formula can then only change at a threshold.
//!
//! - **There is a z.** The least one is the first of its class, or the first from some threshold on. So
//!   those *test points* are put in for z. Each is a monotone function of one variable.
//! - **There are k.** The thresholds cut the chain into segments, and only the first k members of a class
//!   in each segment matter. A test point counts if it lies in the segment that it was made for.
//! - **The sum over z** telescopes. With W(p) the weight of the class before p, it is W(end) times the
//!   last value of the formula, less W(tᵢ) times its change at each threshold.
//!
//! Thresholds that coincide are taken in the order of their numbers.

use std::rc::Rc;

use indexmap::IndexMap;
use itertools::{Itertools, iproduct};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::formulas::{FALSE, Formula, Formulas, Gate, Slot, TRUE, has};
use crate::engines::local::Rule;
use crate::engines::local::bulk::Stop;
use crate::engines::local::normalise::form::Quota;
use crate::resources::Reservation;

/// A place on the chain of z, for each value of one variable. They ascend, up to the chain's length.
#[derive(Clone)]
struct Point(Slot, Rc<[u32]>);

impl Point {
    fn fixed(place: u32) -> Self {
        Self(Slot::FIXED, [place].into())
    }

    fn then(&self, step: impl Fn(usize) -> u32) -> Self {
        Self(self.0, self.1.iter().map(|&it| step(it as usize)).collect())
    }
}

/// Values of z for which a formula is `body`, which has no set on z.
struct Class<'b> {
    body: Formula,
    /// For each place, and the end: the first member from there on, or the end.
    next: Vec<u32>,
    _memory: Reservation<'b>,
}

impl Class<'_> {
    /// The first member from `point` on, after it has been moved by `skipped` places.
    fn from(&self, point: &Point, skipped: usize) -> Point {
        point.then(|it| self.next[(it + skipped).min(self.next.len() - 1)])
    }
}

/// A formula times a weight for each of some variables. All arithmetic on weights wraps.
#[derive(Clone)]
pub(super) struct Summand {
    pub(super) formula: Formula,
    /// By depth. That of [`Slot::FIXED`] is a plain factor.
    weights: Vec<Option<Rc<[u128]>>>,
}

impl Summand {
    pub(super) fn of(formula: Formula) -> Self {
        Self {
            formula,
            weights: vec![None; Slot::DEPTHS],
        }
    }

    pub(super) fn weights(&self, slot: Slot) -> Option<Rc<[u128]>> {
        self.weights[usize::from(slot.depth)].clone()
    }
}

impl<'b> Formulas<'b, '_> {
    /// That the number of values passes `quota`. There is a body for each chain, with its variable.
    pub(super) fn quantified(
        &mut self,
        quota: Quota,
        bodies: &[(Slot, Formula)],
    ) -> Result<Formula, Stop> {
        let mut cases = Vec::new();
        for &(z, body) in bodies {
            match quota {
                Quota::SOME => cases.push(self.exists(z, body)?),
                _ => self.count_points(z, body, quota.threshold(), &mut cases)?,
            }
        }
        let too_many = quota
            .most
            .map_or(Ok(FALSE), |most| self.several(most + 1, cases.clone()))?;
        let enough = self.several(quota.least, cases)?;
        self.and(vec![enough, !too_many])
    }

    pub(super) fn exists(&mut self, z: Slot, body: Formula) -> Result<Formula, Stop> {
        let (inside, mut outside): (Vec<_>, Vec<_>) = self
            .conjuncts(body)
            .into_iter()
            .partition(|&it| self.mentions(it, z));
        if inside.is_empty() {
            return Ok(body);
        }
        let (atoms, others): (Vec<Formula>, Vec<Formula>) =
            inside.iter().partition(|&&it| self.is_atom(it));
        let mut cases = Vec::new();
        match others[..] {
            // The cases of one disjunction have fewer classes between them than it has.
            [only] if self.conjuncts(!only).len() > 1 => {
                for negated in self.conjuncts(!only) {
                    let case = self.and([&atoms[..], &[!negated]].concat())?;
                    cases.push(self.exists(z, case)?);
                }
            }
            _ => {
                let inside = self.and(inside)?;
                for class in self.classes(z, inside)? {
                    cases.push(self.exists_in(z, &class)?);
                }
            }
        }
        outside.push(self.or(cases)?);
        self.and(outside)
    }

    fn exists_in(&mut self, z: Slot, class: &Class) -> Result<Formula, Stop> {
        let (conjuncts, thresholds) = (self.conjuncts(class.body), self.atoms(z, class.body));
        let (lower, upper): (Vec<Formula>, Vec<Formula>) =
            thresholds.iter().partition(|it| it.is_positive());
        let mut points = lower.iter().map(|&it| self.threshold(it)).collect_vec();
        points.extend((!lower.iter().any(|it| conjuncts.contains(it))).then(|| Point::fixed(0)));
        let (points, mut parts) = (points.iter().map(|it| class.from(it, 0)), Vec::new());
        if conjuncts
            .iter()
            .all(|&it| self.is_atom(it) || !self.mentions(it, z))
        {
            // In an interval, each test point must come before each upper bound.
            self.budget.note(Rule::PosetInterval);
            let ends = upper
                .iter()
                .map(|&it| self.threshold(it))
                .chain(upper.is_empty().then(|| Point::fixed(z.len)));
            for (point, end) in iproduct!(points, ends.collect_vec()) {
                parts.push(!self.not_before(&point, &end)?);
            }
            parts.extend(conjuncts.iter().filter(|&&it| !self.mentions(it, z)));
            return self.and(parts);
        }
        self.budget.note(Rule::PosetTestPoints);
        for point in points {
            parts.push(self.at_point(z, class.body, &point)?);
        }
        self.or(parts)
    }

    /// Adds formulas of which as many hold as `body` has solutions, or else at least `enough`.
    fn count_points(
        &mut self,
        z: Slot,
        body: Formula,
        enough: u64,
        cases: &mut Vec<Formula>,
    ) -> Result<(), Stop> {
        self.budget.note(Rule::PosetCounting);
        for class in self.classes(z, body)? {
            let thresholds = self.thresholds(z, class.body).into_iter().map(|it| it.1);
            let starts = [Point::fixed(0)]
                .into_iter()
                .chain(thresholds)
                .collect_vec();
            for (own, start) in starts.iter().enumerate() {
                let later: Vec<_> = (0..starts.len())
                    .map(|it| self.precedes((start, own), (&starts[it], it)))
                    .try_collect()?;
                let mut point = class.from(start, 0);
                for _ in 0..enough {
                    let mut conjuncts = vec![self.at_point(z, class.body, &point)?];
                    for (other, &is_later) in
                        starts.iter().zip(&later).filter(|(_, it)| **it != FALSE)
                    {
                        let is_passed = self.not_before(&point, other)?;
                        conjuncts.push(!self.and(vec![is_later, is_passed])?);
                    }
                    match self.and(conjuncts)? {
                        FALSE => break,
                        case => cases.push(case),
                    }
                    point = class.from(&point, 1);
                }
            }
        }
        Ok(())
    }

    /// Summands without `z`, which together are the sum of `summand` over it. Their weights take `memory`.
    pub(super) fn sum_out(
        &mut self,
        mut summand: Summand,
        z: Slot,
        memory: &Reservation,
    ) -> Result<Vec<Summand>, Stop> {
        self.budget.note(Rule::PosetSum);
        let weights = summand.weights[usize::from(z.depth)].take();
        let mut terms = IndexMap::<(Formula, Slot), Vec<u128>, FxBuildHasher>::default();
        for class in self.classes(z, summand.formula)? {
            let mut before = vec![0_u128];
            for place in 0..z.len as usize {
                let weight = weights.as_ref().map_or(1, |it| it[place]);
                before.push(
                    before[place].wrapping_add(if class.next[place] as usize == place {
                        weight
                    } else {
                        0
                    }),
                );
            }
            let thresholds = self.thresholds(z, class.body);
            let mut values = vec![(
                self.replace(class.body, z, &mut |_, _| Ok(TRUE))?,
                Point::fixed(z.len),
                1,
            )];
            for (own, (atom, point)) in thresholds.iter().enumerate() {
                let mut passed = FxHashMap::default();
                for (number, (other, earlier)) in thresholds.iter().enumerate() {
                    passed.insert(*other, self.precedes((earlier, number), (point, own))?);
                }
                let below = self.replace(class.body, z, &mut |_, it| Ok(passed[&it]))?;
                let above = self.replace(class.body, z, &mut |_, it| {
                    Ok(if it == *atom { TRUE } else { passed[&it] })
                })?;
                if below != above {
                    values.extend([(below, point.clone(), 1), (above, point.clone(), u128::MAX)]);
                }
            }
            for (formula, Point(slot, places), sign) in
                values.into_iter().filter(|it| it.0 != FALSE)
            {
                self.charge(2 * places.len(), 0)?;
                if !terms.contains_key(&(formula, slot)) {
                    memory.grow(16 * (places.len() + Slot::DEPTHS))?;
                }
                let sums = terms
                    .entry((formula, slot))
                    .or_insert_with(|| vec![0; places.len()]);
                sums.iter_mut().zip(&*places).for_each(|(sum, &it)| {
                    *sum = sum.wrapping_add(before[it as usize].wrapping_mul(sign))
                });
            }
        }
        let weighted = |((formula, slot), mut sums): ((Formula, Slot), Vec<u128>)| {
            let mut term = Summand {
                formula,
                ..summand.clone()
            };
            let weights = &mut term.weights[usize::from(slot.depth)];
            sums.iter_mut()
                .zip(weights.iter().flat_map(|it| it.iter()))
                .for_each(|(sum, &it)| *sum = sum.wrapping_mul(it));
            *weights = Some(sums.into());
            term
        };
        Ok(terms.into_iter().map(weighted).collect())
    }

    /// The classes of `z` on which `formula` is not false.
    fn classes(&mut self, z: Slot, formula: Formula) -> Result<Vec<Class<'b>>, Stop> {
        let set = |atom: Formula| match *self.gate(atom) {
            Gate::Member(_, set) => Some((atom.unsigned(), self.sets[set].clone())),
            _ => None,
        };
        let sets: FxHashMap<_, _> = self.atoms(z, formula).into_iter().filter_map(set).collect();
        // Each place gets a number for the sets that it is in, and each number the first place that has it.
        let (mut numbers, mut firsts) = (vec![0_u32; z.len as usize], vec![0]);
        for set in sets.values() {
            self.charge(numbers.len(), 0)?;
            let mut refined = vec![u32::MAX; 2 * firsts.len()];
            firsts.clear();
            for (place, number) in numbers.iter_mut().enumerate() {
                let entry = &mut refined[2 * *number as usize + usize::from(has(set, place))];
                if *entry == u32::MAX {
                    *entry = firsts.len() as u32;
                    firsts.push(place);
                }
                *number = *entry;
            }
        }
        let mut bodies = Vec::new();
        for first in firsts {
            let mut decide = |_: &mut Self, atom| {
                Ok(sets
                    .get(&atom)
                    .map_or(atom, |it| TRUE.signed(has(it, first))))
            };
            bodies.push(self.replace(formula, z, &mut decide)?);
        }
        let different = bodies
            .iter()
            .copied()
            .filter(|&it| it != FALSE)
            .unique()
            .collect_vec();
        let class = |body| {
            let _memory = self.budget.reserve(size_of_val(&numbers[..]))?;
            let mut next = vec![z.len; numbers.len() + 1];
            for (place, &number) in numbers.iter().enumerate().rev() {
                next[place] = if bodies[number as usize] == body {
                    place as u32
                } else {
                    next[place + 1]
                };
            }
            self.charge(numbers.len(), 0).map(|()| Class {
                body,
                next,
                _memory,
            })
        };
        different.into_iter().map(class).collect()
    }

    /// The atoms on `z`, each with the signs that it has once negations are pushed inwards.
    fn atoms(&self, z: Slot, formula: Formula) -> Vec<Formula> {
        let (mut pending, mut seen, mut atoms) = (vec![formula], FxHashSet::default(), Vec::new());
        while let Some(own) = pending.pop() {
            match self.gate(own) {
                _ if !self.mentions(own, z) || !seen.insert(own) => {}
                Gate::Member(..) | Gate::Above(..) => atoms.push(own),
                Gate::And(operands) | Gate::Several(_, operands) => {
                    pending.extend(operands.iter().map(|it| it.signed(own.is_positive())))
                }
            }
        }
        atoms
    }

    /// The atoms on `z` of a formula that has no set on it, without their signs.
    fn thresholds(&self, z: Slot, formula: Formula) -> Vec<(Formula, Point)> {
        let atoms = self
            .atoms(z, formula)
            .into_iter()
            .map(Formula::unsigned)
            .unique();
        atoms.map(|it| (it, self.threshold(it))).collect()
    }

    fn threshold(&self, atom: Formula) -> Point {
        match *self.gate(atom) {
            Gate::Above(_, outer, table) => Point(outer, self.tables[table].clone()),
            _ => unreachable!("a class has no set on its variable"),
        }
    }

    fn not_before(&mut self, a: &Point, b: &Point) -> Result<Formula, Stop> {
        self.at_least((a.0, &a.1), (b.0, &b.1))
    }

    /// That the first threshold comes before the second. Each has its number.
    fn precedes(
        &mut self,
        (a, first): (&Point, usize),
        (b, second): (&Point, usize),
    ) -> Result<Formula, Stop> {
        match first.cmp(&second) {
            std::cmp::Ordering::Less => self.not_before(b, a),
            std::cmp::Ordering::Equal => Ok(FALSE),
            std::cmp::Ordering::Greater => Ok(!self.not_before(a, b)?),
        }
    }

    /// That `point` is on the chain and satisfies `body` there.
    fn at_point(&mut self, z: Slot, body: Formula, point: &Point) -> Result<Formula, Stop> {
        let is_beyond = self.not_before(point, &Point::fixed(z.len))?;
        let holds = self.replace(body, z, &mut |this, atom| {
            this.not_before(point, &this.threshold(atom))
        })?;
        self.and(vec![!is_beyond, holds])
    }

    /// `formula` with the `image` of each atom on `z`, which is given it without a sign.
    fn replace(
        &mut self,
        formula: Formula,
        z: Slot,
        image: &mut dyn FnMut(&mut Self, Formula) -> Result<Formula, Stop>,
    ) -> Result<Formula, Stop> {
        self.replace_once(formula, z, image, &mut FxHashMap::default())
    }

    fn replace_once(
        &mut self,
        formula: Formula,
        z: Slot,
        image: &mut dyn FnMut(&mut Self, Formula) -> Result<Formula, Stop>,
        known: &mut FxHashMap<Formula, Formula>,
    ) -> Result<Formula, Stop> {
        let own = formula.unsigned();
        if !self.mentions(own, z) {
            return Ok(formula);
        } else if let Some(known) = known.get(&own) {
            return Ok(known.signed(formula.is_positive()));
        }
        let replaced = match self.gate(own).clone() {
            Gate::Member(..) | Gate::Above(..) => image(self, own)?,
            Gate::And(operands) => {
                let mut images = Vec::new();
                for operand in operands {
                    if images.last() != Some(&FALSE) {
                        images.push(self.replace_once(operand, z, image, known)?);
                    }
                }
                self.and(images)?
            }
            Gate::Several(least, operands) => {
                let images = operands
                    .into_iter()
                    .map(|it| self.replace_once(it, z, image, known))
                    .try_collect()?;
                self.several(least, images)?
            }
        };
        known.insert(own, replaced);
        Ok(replaced.signed(formula.is_positive()))
    }
}
