//! Finds *Chvátal–Gomory cuts*: sums of rows, rounded up.
//!
//! A vertex cover of the triangle has a + b ≥ 1, b + c ≥ 1 and c + a ≥ 1, which a = b = c = ½ meets. Half of each
//! row gives a + b + c ≥ 1½. The left side is whole in a solution, so a + b + c ≥ 2.
//!
//! In general, any multipliers u ≥ 0 give Σ ⌈u·a⌉·x ≥ ⌈u·b⌉, where each x may first be replaced by 1 − x. The
//! simplex method suggests them: the fractional parts of those that isolate a variable with a fractional value.
//! They are used only if they have a small common denominator, and the cut is worked out in whole numbers.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::relaxation::{Inequality, Relaxation};
use crate::engines::sat::program::gcd;
use crate::resources::{Exhausted, Meter};

const LARGEST_DENOMINATOR: i64 = 2000;
const LARGEST_WEIGHT: i64 = 200;

/// A sum of more rows, or a cut with more terms, slows the simplex method more than it helps.
const LONGEST: usize = 500;

/// The least distance between the point and a cut.
const LEAST_DEPTH: f64 = 2e-3;

/// The mean number of chosen cuts on the variables of a further one, beyond which it is passed over.
const MOST_OVERLAP: usize = 2;

/// The most multiples of one sum that are tried.
const MULTIPLES: usize = 3;

/// Cuts that `point`, the optimum just found, breaks. At most `tries` variables are isolated.
pub(super) fn cuts(
    relaxation: &mut Relaxation,
    point: &[f64],
    tries: usize,
    meter: &mut Meter,
) -> Result<Vec<Inequality>, Exhausted> {
    let fractional = (0..point.len()).filter(|&at| (point[at] - 0.5).abs() < 0.499);
    let fractional = fractional
        .filter(|&at| relaxation.simplex.is_basic(at))
        .collect_vec();
    let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
    let mut weights = vec![0; point.len()];
    let stride = fractional.len().div_ceil(tries).max(1);
    for &variable in fractional
        .iter()
        .skip(relaxation.simplex.pivots % stride)
        .step_by(stride)
    {
        let mut multipliers = Vec::new();
        relaxation.simplex.multipliers_of(variable).each(|row, it| {
            let part = it - it.floor();
            multipliers.extend(((part - 0.5).abs() < 0.5 - 1e-7).then_some((row, part)));
        });
        meter.spend(relaxation.simplex.take_work() + 8 * multipliers.len())?;
        let Some((numerators, denominator)) = as_fractions(&multipliers) else {
            continue;
        };
        if !seen.insert(xxhash_rust::xxh3::xxh3_64(&fingerprint(&numerators))) {
            continue;
        }
        meter.spend(
            8 * numerators
                .iter()
                .map(|it| relaxation.rows[it.0].terms.len())
                .sum::<usize>(),
        )?;
        // The cut is the deeper, the nearer the right side is to the whole number below it.
        let remainder = (point[variable] * denominator as f64).round() as i64;
        let rest = |multiple: &i64| multiple * remainder % denominator;
        let multiples = (1..denominator)
            .filter(|it| rest(it) != 0)
            .k_smallest_by_key(MULTIPLES, rest);
        let cuts = multiples.filter_map(|multiple| {
            let sum = numerators
                .iter()
                .map(|&(row, it)| (&relaxation.rows[row], it * multiple % denominator));
            let cut = rounded(sum, denominator, point, &mut weights)?;
            Some((depth(&cut, point), cut))
        });
        found.extend(
            cuts.max_by(|a, b| a.0.total_cmp(&b.0))
                .filter(|it| it.0 > LEAST_DEPTH),
        );
    }
    found.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut uses = vec![0; point.len()];
    let is_chosen = |cut: &Inequality| {
        let overlap: usize = cut.terms.iter().map(|it| uses[it.0 as usize]).sum();
        let is_chosen = overlap <= MOST_OVERLAP * cut.terms.len();
        (cut.terms.iter()).for_each(|it| uses[it.0 as usize] += usize::from(is_chosen));
        is_chosen
    };
    Ok(found
        .into_iter()
        .map(|it| it.1)
        .unique()
        .filter(is_chosen)
        .collect())
}

fn fingerprint(numerators: &[(usize, i64)]) -> Vec<u8> {
    numerators
        .iter()
        .flat_map(|it| (it.0 as u32).to_le_bytes())
        .collect()
}

/// The numerators of `multipliers`, and their common denominator.
fn as_fractions(multipliers: &[(usize, f64)]) -> Option<(Vec<(usize, i64)>, i64)> {
    (1..=LONGEST).contains(&multipliers.len()).then_some(())?;
    let mut common = 1;
    for &(_, multiplier) in multipliers {
        common *= denominator(multiplier * common as f64)?;
        (common <= LARGEST_DENOMINATOR).then_some(())?;
    }
    let numerator = |&(row, it): &(usize, f64)| (row, (it * common as f64).round() as i64);
    Some((multipliers.iter().map(numerator).collect(), common))
}

/// By continued fractions.
fn denominator(number: f64) -> Option<i64> {
    let (mut rest, mut before, mut denominator) = (number.fract(), 0.0, 1.0);
    while (number * denominator - (number * denominator).round()).abs() > 1e-6 {
        rest = rest.recip();
        (before, denominator) = (denominator, before + rest.floor() * denominator);
        rest = rest.fract();
        (denominator <= LARGEST_DENOMINATOR as f64).then_some(())?;
    }
    Some(denominator as i64)
}

/// The cut for a `sum` of rows with multipliers that are not negative. `weights` is all zero, and stays so.
fn rounded<'r>(
    sum: impl Iterator<Item = (&'r Inequality, i64)>,
    denominator: i64,
    point: &[f64],
    weights: &mut [i64],
) -> Option<Inequality> {
    let (mut least, mut variables) = (0, Vec::new());
    for (row, multiplier) in sum.filter(|it| it.1 > 0) {
        least += multiplier * row.least;
        for &(variable, weight) in &row.terms {
            variables.extend((weights[variable as usize] == 0).then_some(variable));
            weights[variable as usize] += multiplier * weight;
        }
    }
    let up = |number: i64| -(-number).div_euclid(denominator);
    let (mut terms, mut shift) = (Vec::new(), 0);
    for variable in variables {
        let mut weight = std::mem::take(&mut weights[variable as usize]);
        if point[variable as usize] > 0.5 {
            least -= weight;
            weight = -up(-weight);
            shift += weight;
        } else {
            weight = up(weight);
        }
        terms.extend((weight != 0).then_some((variable, weight)));
    }
    (terms.len() <= LONGEST).then_some(())?;
    terms.sort_unstable();
    let cut = tightened(terms, up(least) + shift)?;
    cut.terms
        .iter()
        .all(|it| it.1.abs() <= LARGEST_WEIGHT)
        .then_some(cut)
}

/// The same solutions, with no weight beyond what the row can lack, and in lowest terms.
fn tightened(mut terms: Vec<(u32, i64)>, least: i64) -> Option<Inequality> {
    let lowest = |terms: &[(u32, i64)]| terms.iter().map(|it| it.1.min(0)).sum::<i64>();
    let lack = Some(least - lowest(&terms)).filter(|&it| it > 0)?;
    terms
        .iter_mut()
        .for_each(|it| it.1 = it.1.clamp(-lack, lack));
    let divisor = terms
        .iter()
        .fold(0, |all, it| gcd(all, it.1.unsigned_abs()));
    (divisor > 0).then_some(())?;
    terms.iter_mut().for_each(|it| it.1 /= divisor as i64);
    let least = (lack as u64).div_ceil(divisor) as i64 + lowest(&terms);
    Some(Inequality { terms, least })
}

fn depth(cut: &Inequality, point: &[f64]) -> f64 {
    let sum: f64 = cut
        .terms
        .iter()
        .map(|it| it.1 as f64 * point[it.0 as usize])
        .sum();
    let norm = cut
        .terms
        .iter()
        .map(|it| (it.1 * it.1) as f64)
        .sum::<f64>()
        .sqrt();
    (cut.least as f64 - sum) / norm
}
