//! Tree decompositions and clique-width expressions, found by heuristics. Their widths are upper
//! bounds; what is said of a decomposition or an expression itself is exact.

pub(super) mod bounds;
mod decomposition;
mod elimination;
mod expression;
pub(super) mod minors;
pub(super) mod orders;
mod small;
#[cfg(test)]
mod tests;

pub(crate) use self::bounds::degeneracy;
pub use self::decomposition::Decomposition;
pub(crate) use self::elimination::{Elimination, GROWTH, Improver, by_degree, each_bag, eliminate};
pub use self::expression::labelling::Operation;
pub(super) use self::expression::labelling::spell;
pub(crate) use self::expression::{Expression, Part, expression};
pub use self::orders::{CliquewidthOrder, TreewidthOrder};
use super::gaifman::Gaifman;
