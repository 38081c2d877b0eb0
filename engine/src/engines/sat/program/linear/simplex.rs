//! The dual simplex method, in floating point. Nothing that it returns is trusted.
//!
//! It minimises c·x where each x lies between two bounds, and each row has a *surplus* variable s = a·x with a
//! lower bound. As many variables as there are rows are *basic*. The others are at a bound, and the equations
//! then give the basic ones their values. The *reduced cost* of a variable says how the objective changes if it
//! leaves its bound, and the method keeps those from promising any gain. Each *pivot* takes a basic variable
//! that is out of its bounds, and exchanges it for another. So when rows are added or bounds are changed, it goes
//! on from where it was.
//!
//! The leaving variable is chosen by the steepest edge (Forrest and Goldfarb), and the entering one by a ratio
//! test that may send others to their opposite bounds (Fourer). Costs are perturbed, so that ties are rare.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::factors::Factors;
use super::vector::Vector;
use crate::primitives::{Lists, Random};
use crate::resources::{Exhausted, Meter};

/// A value this close to its bounds is within them.
const FEASIBLE: f64 = 1e-7;

/// A reduced cost may have the wrong sign by this much.
const OPTIMAL: f64 = 1e-10;

/// No smaller entry is a pivot.
const LEAST_PIVOT: f64 = 1e-7;

const NONBASIC: u32 = u32::MAX;

pub(super) enum Outcome {
    Optimal,
    /// With multipliers for the rows whose sum should show it.
    Infeasible(Vec<f64>),
    /// The errors of rounding, or the pivots, were too many.
    Failed,
}

#[derive(Clone, Copy)]
struct Variable {
    bounds: [f64; 2],
    value: f64,
    cost: f64,
    reduced_cost: f64,
    /// The squared length of its row in the inverse of the basis.
    weight: f64,
    /// Its place in the basis.
    position: u32,
}

impl Variable {
    /// Its distance from its bounds; negative if it is below them.
    fn excess(&self) -> f64 {
        self.value - self.value.clamp(self.bounds[0], self.bounds[1])
    }

    /// Positive numbers have the order of their bits.
    fn urgency(&self) -> Option<u64> {
        let excess = self.excess();
        (excess.abs() > FEASIBLE).then(|| (excess * excess / self.weight).to_bits())
    }
}

pub(super) struct Simplex {
    /// The number of variables that are no surplus. They come first.
    width: usize,
    variables: Vec<Variable>,
    rows: Vec<Box<[(u32, f64)]>>,
    /// `None` after the rows have changed.
    columns: Option<Lists<(u32, f64)>>,
    basis: Vec<u32>,
    /// `None` if the basis must be factored again.
    factors: Option<Factors>,
    /// The basic variables that are out of their bounds, by urgency, and some that no longer are.
    queue: BinaryHeap<(u64, u32)>,
    /// The row of the inverse of the basis at the leaving variable.
    multipliers: Vector,
    /// The same row of the tableau, by variable.
    tableau_row: Vector,
    column: Vector,
    scratch: Vector,
    pub(super) pivots: usize,
}

impl Simplex {
    /// Each variable is from 0 to 1. The perturbation lowers the optimum by at most a hundredth.
    pub(super) fn new(costs: impl ExactSizeIterator<Item = f64>) -> Self {
        let (width, mut random) = (costs.len(), Random::default());
        let size = (0.005 / width as f64).min(1e-5);
        let variable = |cost: f64| {
            let noise = size * (1.0 + random.fraction());
            let cost = if cost > 0.0 { cost - noise } else { noise };
            Variable {
                bounds: [0.0, 1.0],
                value: 0.0,
                cost,
                reduced_cost: cost,
                weight: 1.0,
                position: NONBASIC,
            }
        };
        Self {
            width,
            variables: costs.map(variable).collect(),
            rows: Vec::new(),
            columns: None,
            basis: Vec::new(),
            factors: None,
            queue: BinaryHeap::new(),
            multipliers: Vector::default(),
            tableau_row: Vector::default(),
            column: Vector::default(),
            scratch: Vector::default(),
            pivots: 0,
        }
    }

    pub(super) fn add_row(&mut self, entries: Box<[(u32, f64)]>, least: f64) {
        self.variables.push(Variable {
            bounds: [least, f64::INFINITY],
            value: 0.0,
            cost: 0.0,
            reduced_cost: 0.0,
            weight: 1.0,
            position: self.basis.len() as u32,
        });
        self.basis.push(self.variables.len() as u32 - 1);
        self.rows.push(entries);
        (self.columns, self.factors) = (None, None);
    }

    /// Whether the surplus of a row is basic, so that the optimum does not rest on the row.
    pub(super) fn is_loose(&self, row: usize) -> bool {
        self.variables[self.width + row].position != NONBASIC
    }

    /// The others must be [loose](Self::is_loose).
    pub(super) fn retain_rows(&mut self, is_kept: &[bool]) {
        let mut verdicts = std::iter::repeat_n(&true, self.width).chain(is_kept);
        self.variables.retain(|_| verdicts.next() == Some(&true));
        let mut verdicts = is_kept.iter();
        self.rows.retain(|_| verdicts.next() == Some(&true));
        self.basis.clear();
        for (variable, number) in self.variables.iter_mut().zip(0..) {
            if variable.position != NONBASIC {
                variable.position = self.basis.len() as u32;
                self.basis.push(number);
            }
        }
        (self.columns, self.factors) = (None, None);
    }

    /// `None` frees the variable again.
    pub(super) fn fix(&mut self, variable: usize, value: Option<bool>) {
        self.variables[variable].bounds =
            value.map_or([0.0, 1.0], |it| [f64::from(u8::from(it)); 2]);
    }

    pub(super) fn value(&self, variable: usize) -> f64 {
        self.variables[variable].value
    }

    pub(super) fn is_basic(&self, variable: usize) -> bool {
        self.variables[variable].position != NONBASIC
    }

    /// For each row, by how much the optimum grows with its bound.
    pub(super) fn duals(&self) -> impl Iterator<Item = f64> {
        self.variables[self.width..]
            .iter()
            .map(|it| it.reduced_cost - it.cost)
    }

    /// The multipliers of the rows whose sum has this basic variable and no other. The last solve must
    /// have been optimal.
    pub(super) fn multipliers_of(&mut self, variable: usize) -> &Vector {
        self.multipliers.clear();
        if let Some(factors) = &mut self.factors {
            self.multipliers
                .set(self.variables[variable].position as usize, 1.0);
            factors.solve_transposed(&mut self.multipliers);
        }
        &self.multipliers
    }

    /// About the steps since the last call.
    pub(super) fn take_work(&mut self) -> usize {
        let vectors = [
            &mut self.multipliers,
            &mut self.tableau_row,
            &mut self.column,
            &mut self.scratch,
        ];
        let own: usize = vectors.into_iter().map(Vector::take_work).sum();
        200 + own + self.factors.as_mut().map_or(0, Factors::take_work)
    }

    /// An estimate of the memory for the factors.
    pub(super) fn bytes(&self) -> usize {
        96 * self.factors.as_ref().map_or(0, Factors::entries)
    }

    /// It can be called again after it has run out of time.
    pub(super) fn solve(&mut self, meter: &mut Meter) -> Result<Outcome, Exhausted> {
        let (last, mut resets) = (self.pivots + 20 * self.variables.len(), 0);
        let mut has_values = false;
        while self.pivots < last {
            meter.spend(self.take_work())?;
            if self.factors.as_ref().is_none_or(Factors::is_stale) {
                self.factors = None;
                while !self.factor(meter)? {
                    self.reset();
                    resets += 1;
                }
                has_values = false;
            }
            if resets > 2 {
                break;
            } else if !std::mem::replace(&mut has_values, true) {
                self.find_values();
            }
            let mut queued = std::iter::from_fn(|| self.queue.pop());
            let is_current =
                |it: &(u64, u32)| self.variables[it.1 as usize].urgency() == Some(it.0);
            let Some((_, leaving)) = queued.find(is_current) else {
                return Ok(Outcome::Optimal);
            };
            let leaving = leaving as usize;
            self.find_row(leaving);
            let excess = self.variables[leaving].excess();
            let Some((entering, flipped)) = self.ratio_test(excess) else {
                let mut ray = vec![0.0; self.rows.len()];
                self.multipliers
                    .each(|row, it| ray[row] = it * excess.signum());
                return Ok(Outcome::Infeasible(ray));
            };
            self.pivots += 1;
            self.pivot(leaving, entering, &flipped);
        }
        Ok(Outcome::Failed)
    }

    /// Makes the surplus variables the basis.
    fn reset(&mut self) {
        self.variables
            .iter_mut()
            .for_each(|it| (it.position, it.weight) = (NONBASIC, 1.0));
        for (position, variable) in self.basis.iter_mut().enumerate() {
            *variable = (self.width + position) as u32;
            self.variables[self.width + position].position = position as u32;
        }
    }

    /// Factors the basis, and computes the reduced costs afresh. Tells whether the basis is regular.
    fn factor(&mut self, meter: &mut Meter) -> Result<bool, Exhausted> {
        let (height, width) = (self.rows.len(), self.width);
        let columns = self.columns.get_or_insert_with(|| {
            let entries = self.rows.iter().zip(0..).flat_map(|(row, at)| {
                let own = row.iter().map(move |it| (it.0 as usize, (at, it.1)));
                own.chain([(width + at as usize, (at, -1.0))])
            });
            Lists::new(width + height, entries)
        });
        let basic = self.basis.iter().enumerate();
        let entries =
            basic.flat_map(|(at, &it)| columns[it as usize].iter().map(move |&it| (at, it)));
        let Some(mut factors) = Factors::new(height, &Lists::new(height, entries), meter)? else {
            return Ok(false);
        };
        for (vector, len) in [
            (&mut self.multipliers, height),
            (&mut self.column, height),
            (&mut self.scratch, height),
            (&mut self.tableau_row, width + height),
        ] {
            vector.clear();
            vector.resize(len);
        }
        for (position, &variable) in self.basis.iter().enumerate() {
            let cost = self.variables[variable as usize].cost;
            if cost != 0.0 {
                self.scratch.set(position, cost);
            }
        }
        factors.solve_transposed(&mut self.scratch);
        for (at, variable) in self.variables.iter_mut().enumerate() {
            let prices = columns[at]
                .iter()
                .map(|it| it.1 * self.scratch.get(it.0 as usize));
            variable.reduced_cost = match variable.position {
                NONBASIC => variable.cost - prices.sum::<f64>(),
                _ => 0.0,
            };
        }
        self.scratch.clear();
        self.factors = Some(factors);
        Ok(true)
    }

    /// Puts each other variable at the bound that its reduced cost asks for, and computes the basic ones.
    fn find_values(&mut self) {
        let (Some(columns), Some(factors)) = (&self.columns, &mut self.factors) else {
            return;
        };
        for (at, it) in self.variables.iter_mut().enumerate() {
            if it.position != NONBASIC {
                it.value = 0.0;
                continue;
            } else if at >= self.width && it.reduced_cost < 0.0 {
                it.cost -= std::mem::take(&mut it.reduced_cost);
            }
            let stays_high = it.value == it.bounds[1] && it.reduced_cost <= 10.0 * OPTIMAL;
            it.value = it.bounds[usize::from(stays_high || it.reduced_cost < -10.0 * OPTIMAL)];
            if it.value != 0.0 {
                self.scratch.add_multiple(-it.value, &columns[at]);
            }
        }
        factors.solve(&mut self.scratch);
        (self.scratch).drain(|at, value| self.variables[self.basis[at] as usize].value = value);
        let urgent = |&it: &u32| Some((self.variables[it as usize].urgency()?, it));
        self.queue = self.basis.iter().filter_map(urgent).collect();
    }

    fn find_row(&mut self, leaving: usize) {
        self.multipliers_of(leaving);
        self.tableau_row.clear();
        let mut weight = 0.0;
        self.multipliers.each(|row, multiplier| {
            weight += multiplier * multiplier;
            self.tableau_row.add_multiple(multiplier, &self.rows[row]);
            self.tableau_row.set(self.width + row, -multiplier);
        });
        self.variables[leaving].weight = weight;
    }

    /// The entering variable, and those that go to their other bound; `None` if nothing can undo `excess`.
    fn ratio_test(&self, excess: f64) -> Option<(usize, Vec<usize>)> {
        let mut candidates = Vec::new();
        self.tableau_row.each(|at, entry| {
            let it = &self.variables[at];
            let sign = if it.value == it.bounds[0] { 1.0 } else { -1.0 };
            let slope = sign * entry * excess.signum();
            if slope > LEAST_PIVOT && it.position == NONBASIC && it.bounds[0] < it.bounds[1] {
                let ratio = (sign * it.reduced_cost).max(0.0) / slope;
                candidates.push(Reverse(((ratio + 0.0).abs().to_bits(), at)));
            }
        });
        let mut candidates = BinaryHeap::from(candidates);
        let size = |at: usize| self.tableau_row.get(at).abs();
        let (mut left, mut flipped) = (excess.abs(), Vec::new());
        let (ratio, mut entering) = loop {
            let Reverse((ratio, at)) = candidates.pop()?;
            left -= size(at) * (self.variables[at].bounds[1] - self.variables[at].bounds[0]);
            if left <= FEASIBLE {
                break (f64::from_bits(ratio), at);
            }
            flipped.push(at);
        };
        // Of those that are about as near, the largest pivot is the most accurate.
        let mut farthest = ratio + OPTIMAL / size(entering);
        while let Some(Reverse((ratio, at))) = candidates.pop()
            && f64::from_bits(ratio) <= farthest
        {
            farthest = farthest.min(f64::from_bits(ratio) + OPTIMAL / size(at));
            entering = if size(at) > size(entering) {
                at
            } else {
                entering
            };
        }
        Some((entering, flipped))
    }

    fn pivot(&mut self, leaving: usize, entering: usize, flipped: &[usize]) {
        let (Some(columns), Some(factors)) = (&self.columns, &mut self.factors) else {
            return;
        };
        let (variables, basis, queue) = (&mut self.variables, &mut self.basis, &mut self.queue);
        let (position, entry) = (
            variables[leaving].position as usize,
            self.tableau_row.get(entering),
        );
        let excess = variables[leaving].excess();
        let bound = variables[leaving].bounds[usize::from(excess > 0.0)];
        self.column.clear();
        self.column.add_multiple(1.0, &columns[entering]);
        factors.solve(&mut self.column);
        let pivot = self.column.get(position);
        if (pivot - entry).abs() > 1e-6 * entry.abs() + 1e-9 {
            self.factors = None;
            return;
        }

        let mut rise = variables[entering].reduced_cost / entry;
        if rise * excess < 0.0 {
            variables[entering].cost -= variables[entering].reduced_cost;
            rise = 0.0;
        }
        self.tableau_row.each(|at, entry| {
            if variables[at].position == NONBASIC {
                variables[at].reduced_cost -= rise * entry;
            }
        });
        (
            variables[entering].reduced_cost,
            variables[leaving].reduced_cost,
        ) = (0.0, -rise);

        if !flipped.is_empty() {
            for &at in flipped {
                let it = &mut variables[at];
                let change = it.bounds[0] + it.bounds[1] - 2.0 * it.value;
                it.value += change;
                self.scratch.add_multiple(change, &columns[at]);
            }
            factors.solve(&mut self.scratch);
            self.scratch.drain(|at, change| {
                let it = &mut variables[basis[at] as usize];
                it.value -= change;
                queue.extend(it.urgency().map(|urgency| (urgency, basis[at])));
            });
        }

        self.multipliers
            .each(|row, multiplier| self.scratch.set(row, multiplier));
        factors.solve(&mut self.scratch);
        let (step, weight) = (
            (variables[leaving].value - bound) / pivot,
            variables[leaving].weight,
        );
        self.column.each(|at, entry| {
            let (it, ratio) = (&mut variables[basis[at] as usize], entry / pivot);
            it.value -= step * entry;
            it.weight =
                (it.weight + ratio * (ratio * weight - 2.0 * self.scratch.get(at))).max(1e-4);
            queue.extend(
                it.urgency()
                    .filter(|_| at != position)
                    .map(|it| (it, basis[at])),
            );
        });
        self.scratch.clear();
        (variables[leaving].value, variables[leaving].position) = (bound, NONBASIC);
        let it = &mut variables[entering];
        (it.position, it.weight) = (position as u32, (weight / (pivot * pivot)).max(1e-4));
        it.value += step;
        basis[position] = entering as u32;
        queue.extend(it.urgency().map(|urgency| (urgency, entering as u32)));
        factors.replace(position, &self.column);
    }
}
