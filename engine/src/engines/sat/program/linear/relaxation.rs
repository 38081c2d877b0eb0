//! The linear relaxation of a program, with bounds that are exact.
//!
//! The [simplex method](super::simplex) only suggests a multiplier y ≥ 0 for each row a·x ≥ b. For any such y,
//! each solution costs at least Σ y·b + Σ r·x, where r is the cost of x less its weight in Σ y·a. With the
//! multipliers rounded to fractions of 2³², that is worked out in whole numbers (Neumaier and Shcherbina, "Safe
//! bounds in linear and mixed-integer linear programming", 2004). So an error of rounding can weaken a bound,
//! but not make it wrong.

use itertools::Itertools;

use super::simplex::{Outcome, Simplex};
use crate::engines::sat::program::{Lit, Program, Row};
use crate::resources::{Budget, Exhausted, Meter, Reservation};

const ONE: i128 = 1 << 32;

/// Larger multipliers are cut down to this, so that no sum overflows.
const LARGEST_MULTIPLIER: f64 = 1e9;

/// The solves after which a cut that has been loose in all of them is removed.
const PATIENCE: u32 = 4;

const BYTES_A_TERM: usize = 96;
const BYTES_A_ROW: usize = 320;

/// A row over variables, whose weights may be negative.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Inequality {
    pub(super) terms: Vec<(u32, i64)>,
    pub(super) least: i64,
}

impl From<&Row> for Inequality {
    fn from(row: &Row) -> Self {
        let negated = row.terms.iter().filter(|it| !it.0.is_positive());
        let term = |&(lit, weight): &(Lit, u32)| {
            let sign = if lit.is_positive() { 1 } else { -1 };
            (lit.index() as u32, sign * i64::from(weight))
        };
        Self {
            terms: row.terms.iter().map(term).collect(),
            least: i64::from(row.least) - negated.map(|it| i64::from(it.1)).sum::<i64>(),
        }
    }
}

/// What is proved of the solutions that have the fixed values.
pub(super) struct Bound {
    /// A lower bound on their cost, times [`ONE`].
    scaled: i128,
    /// For each variable, how much that grows if it is true and not false.
    gains: Vec<i128>,
}

impl Bound {
    pub(super) fn cost(&self) -> usize {
        usize::try_from((self.scaled + ONE - 1).div_euclid(ONE).max(0)).unwrap_or(usize::MAX)
    }

    pub(super) fn fraction(&self) -> f64 {
        self.scaled as f64 / ONE as f64
    }

    /// The value of an open variable in each of those solutions that cost less than `cost`, if that follows.
    pub(super) fn forces(&self, variable: usize, cost: usize) -> Option<bool> {
        let gain = self.gains[variable];
        (self.scaled + gain.abs() > (cost as i128 - 1) * ONE).then_some(gain < 0)
    }
}

pub(super) enum Solved {
    Bounded(Bound),
    /// No solution has the fixed values.
    Refuted,
    Failed,
}

pub(super) struct Relaxation<'a> {
    pub(super) simplex: Simplex,
    pub(super) rows: Vec<Inequality>,
    /// For each row that may be removed, the number of solves since it was last tight.
    ages: Vec<Option<u32>>,
    costs: Vec<bool>,
    fixed: Vec<Option<bool>>,
    memory: Reservation<'a>,
}

impl<'a> Relaxation<'a> {
    /// Without rows.
    pub(super) fn new(program: &Program, budget: &'a Budget) -> Self {
        let costs = program
            .variables
            .iter()
            .map(|it| it.is_costly)
            .collect_vec();
        let mut relaxation = Self {
            simplex: Simplex::new(costs.iter().map(|&it| f64::from(u8::from(it)))),
            rows: Vec::new(),
            ages: Vec::new(),
            fixed: vec![None; costs.len()],
            costs,
            memory: budget.empty_reservation(),
        };
        relaxation.fix(0, Some(true));
        relaxation
    }

    /// The row must hold in every solution. A *cut* is removed again when it is of no use.
    pub(super) fn add(&mut self, row: Inequality, is_cut: bool) {
        let entries = row.terms.iter().map(|it| (it.0, it.1 as f64));
        self.simplex.add_row(entries.collect(), row.least as f64);
        self.rows.push(row);
        self.ages.push(is_cut.then_some(0));
    }

    pub(super) fn remove_old_cuts(&mut self) {
        let is_kept = |(row, age): (usize, &Option<u32>)| {
            *age < Some(PATIENCE) || !self.simplex.is_loose(row)
        };
        let is_kept = self.ages.iter().enumerate().map(is_kept).collect_vec();
        if is_kept.contains(&false) {
            self.simplex.retain_rows(&is_kept);
            let mut verdicts = is_kept.iter().cycle();
            self.rows.retain(|_| verdicts.next() == Some(&true));
            self.ages.retain(|_| verdicts.next() == Some(&true));
        }
    }

    pub(super) fn fixed(&self) -> &[Option<bool>] {
        &self.fixed
    }

    pub(super) fn fix(&mut self, variable: usize, value: Option<bool>) {
        self.fixed[variable] = value;
        self.simplex.fix(variable, value);
    }

    /// The optimum that was last found. Values that are nearly whole are made so.
    pub(super) fn point(&self) -> Vec<f64> {
        let value = |at| match self.simplex.value(at) {
            ..1e-6 => 0.0,
            0.999_999.. => 1.0,
            value => value,
        };
        (0..self.costs.len()).map(value).collect()
    }

    pub(super) fn solve(&mut self, meter: &mut Meter) -> Result<Solved, Exhausted> {
        let terms = self.rows.iter().map(|it| it.terms.len()).sum::<usize>();
        let bytes = BYTES_A_TERM * terms + BYTES_A_ROW * (self.rows.len() + self.costs.len());
        (self.memory).grow((bytes + self.simplex.bytes()).saturating_sub(self.memory.bytes()))?;
        meter.spend(4 * terms + 16 * self.costs.len())?;
        Ok(match self.simplex.solve(meter)? {
            Outcome::Optimal => {
                for (row, age) in self.ages.iter_mut().enumerate() {
                    *age = age.map(|age| (age + 1) * u32::from(self.simplex.is_loose(row)));
                }
                Solved::Bounded(self.bound(self.simplex.duals(), ONE))
            }
            // Without costs, a positive bound is a contradiction.
            Outcome::Infeasible(ray) => match self.bound(ray.into_iter(), 0).scaled {
                1.. => Solved::Refuted,
                _ => Solved::Failed,
            },
            Outcome::Failed => Solved::Failed,
        })
    }

    /// `unit` is the scaled cost of a costly variable.
    fn bound(&self, multipliers: impl Iterator<Item = f64>, unit: i128) -> Bound {
        let mut gains = self
            .costs
            .iter()
            .map(|&it| unit * i128::from(it))
            .collect_vec();
        let mut scaled = 0;
        for (row, multiplier) in self.rows.iter().zip(multipliers).filter(|it| it.1 > 0.0) {
            let multiplier = i128::from((multiplier.min(LARGEST_MULTIPLIER) * ONE as f64) as i64);
            scaled += multiplier * i128::from(row.least);
            for &(variable, weight) in &row.terms {
                gains[variable as usize] -= multiplier * i128::from(weight);
            }
        }
        let taken = gains
            .iter()
            .zip(&self.fixed)
            .filter(|(gain, fixed)| fixed.unwrap_or(**gain < 0));
        scaled += taken.map(|it| it.0).sum::<i128>();
        Bound { scaled, gains }
    }
}
