//! A Hamiltonian path in the cube of T (Sekanina; Karaganis), in linear time.
//!
//! A tour of the tree lists an element of even depth on entering it, and one of odd depth on leaving
//! it. Of any three steps of the tour in a row, one then lists an element.

use super::subcubic_tree::SubcubicTree;
use crate::resources::{Budget, Exhausted};
use crate::structure::Element;

pub(super) fn in_cube(tree: &SubcubicTree, budget: &Budget) -> Result<Vec<Element>, Exhausted> {
    let (_memory, mut meter) = (budget.reserve(20 * tree.size())?, budget.meter());
    let mut path = Vec::with_capacity(tree.size());
    for visit in tree.tour() {
        meter.spend(2)?;
        let is_listed = if visit.depth % 2 == 0 {
            visit.is_first
        } else {
            visit.is_last
        };
        path.extend(is_listed.then_some(visit.element));
    }
    Ok(path)
}
