//! Tree decompositions and clique-width expressions, found by heuristics. Their widths are upper
//! bounds; what is said of a decomposition or an expression itself is exact.

pub(super) mod bounds;
mod elimination;
mod expression;
pub(super) mod orders;
#[cfg(test)]
mod tests;

pub(crate) use self::bounds::degeneracy;
pub(crate) use self::elimination::{Elimination, eliminate};
pub use self::expression::labelling::Operation;
pub(super) use self::expression::labelling::spell;
pub(crate) use self::expression::{Expression, Part, expression};
pub use self::orders::{CliquewidthOrder, TreewidthOrder};
use super::gaifman::Gaifman;

/// Scatters numbers, for ties that must not follow the numbering and for fingerprints of sets.
fn scatter(number: u64) -> u64 {
    let mixed = (number ^ 0x9E37_79B9_7F4A_7C15).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    (mixed ^ mixed >> 29)
        .wrapping_mul(0x94D0_49BB_1331_11EB)
        .rotate_left(31)
}
