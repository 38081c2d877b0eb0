//! Counts the solutions of a block without listing them, if its parts have at most two variables each.
//!
//! Take the induced paths a – b – c, which are `E(a, b) & E(b, c) & a != c & !E(a, c)`.
//!
//! 1. [`expression`] reads the block as a Boolean combination of colours and links, which together make
//!    the [`host`] graph. Its vertices are ordered by descending degree.
//! 2. [`polynomial`] removes the negations by inclusion and exclusion. What is left are *patterns*:
//!    connected graphs, whose homomorphisms into the host are to be counted. Here the count is
//!    #paths − #edges − #triangles. Patterns that are isomorphic are counted once.
//! 3. [`weights`] folds the leaves of a pattern into weights on the host's vertices, and the triangles
//!    that hang on one edge into weights on its arcs. The paths become Σ deg(b)².
//! 4. What does not fold, here the triangle, is a *core*. Its [`plan`] splits on which variable has the
//!    first value in the order, once for each orbit of its automorphisms, and [`run`] carries that out.
//!
//! With d the degeneracy of the host and m its size, a block of up to four variables takes O(d²m log m)
//! steps, since its cores are the triangle, the 4-cycle and the 4-clique (Chiba and Nishizeki).

mod expression;
mod host;
mod pattern;
mod plan;
mod polynomial;
mod run;
mod vector;
mod weights;

use std::iter::Sum;
use std::ops::{AddAssign, Mul};

use itertools::Itertools;
use num_bigint::{BigInt, BigUint};
use tracing::debug;

use self::expression::Parts;
use self::host::Host;
use self::pattern::Pattern;
use self::weights::Weights;
use super::crew::Crew;
use super::{Bulk, Stop, require};
use crate::engines::local::normalise::block::Block;
use crate::engines::local::query::SLOTS;
use crate::engines::local::{Rule, Tuning};

/// Larger blocks have too many patterns.
pub(super) const MOST_VARIABLES: usize = SLOTS;

/// A type with room for the homomorphisms of any pattern that send one variable to a given vertex.
trait Number:
    Copy + Default + Eq + Send + Sync + AddAssign + Mul<Output = Self> + Sum + From<u32> + Into<u128>
{
}

impl Number for u64 {}
impl Number for u128 {}

pub(super) fn count(bulk: &mut Bulk, block: &Block) -> Result<BigUint, Stop> {
    require((1..=MOST_VARIABLES).contains(&block.variables.len()))?;
    let (expression, parts) = Parts::read(&mut bulk.query.rewriter, block)?;
    // On a dense relation, the loops test a word of candidates at once, and may be the quicker.
    let allowance = bulk.query.worst_case(block.clone())?;
    let host = Host::new(bulk, &parts)?;
    let (crew, tuning, size) = (&bulk.crew, bulk.query.tuning, block.variables.len());
    let allowance = if tuning.is_eager {
        f64::INFINITY
    } else {
        allowance
    };
    let (patterns, polynomial) =
        crew.alone(|steps| polynomial::expand(&expression, size, &host, steps))?;
    debug!("counting {} patterns in {host}", patterns.len());
    let bits = (size - 1) as f64 * (host.max_degree() as f64 + 1.0).log2() + 8.0;
    require(bits + (host.size() as f64).log2() < 127.0)?;
    let counts = match bits <= f64::from(tuning.short_numbers_up_to) {
        true => count_all::<u64>(&patterns, &host, crew, tuning, allowance),
        false => count_all::<u128>(&patterns, &host, crew, tuning, allowance),
    }?;
    crew.budget.note(Rule::Patterns);
    let product = |(numbers, &times): (&Vec<usize>, &i64)| {
        numbers
            .iter()
            .fold(BigInt::from(times), |all, &it| all * counts[it])
    };
    let total: BigInt = polynomial.iter().map(product).sum();
    debug_assert!(total >= BigInt::ZERO);
    Ok(total.into_parts().1)
}

/// Declines if a core is likely to take more steps than `allowance`.
fn count_all<N: Number>(
    patterns: &[Pattern],
    host: &Host,
    crew: &Crew,
    tuning: Tuning,
    allowance: f64,
) -> Result<Vec<u128>, Stop> {
    let mut weights = Weights::<N>::new(host, crew);
    let count = |pattern| {
        let core = weights.fold(pattern);
        weights.compute(&core)?;
        run::count(&core, &weights, tuning, allowance)
    };
    patterns.iter().map(count).try_collect()
}
