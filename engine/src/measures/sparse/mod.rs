//! A successor relation that keeps a sparse structure sparse: Section 5 of *Model-Checking on
//! Ordered Structures*, a module for each step.
//!
//! 1. The [`sparsity_order`] L, whose worth [`reach`] measures.
//! 2. The [`spanning_tree`] U, and from it the [`subcubic_tree`] T.
//! 3. A [`hamiltonian_path`] in the cube of T.
//! 4. Or else a [`walk`] along T, and the [`interpretation`] of a successor in it.

mod hamiltonian_path;
mod interpretation;
mod reach;
mod spanning_tree;
mod sparsity_order;
mod subcubic_tree;
#[cfg(test)]
mod tests;
mod walk;

pub use self::reach::Reach;
pub(crate) use self::reach::least_reach;
pub(crate) use self::sparsity_order::by_admissibility;
use self::subcubic_tree::SubcubicTree;
use crate::error::Error;
use crate::resources::{Budget, Exhausted};
use crate::structure::{Element, Order, Structure};

/// An order whose successor relation keeps the generalised colouring numbers of the Gaifman graph
/// bounded, with the steps that lead to it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SparseOrder {
    /// Every element once.
    pub order: Vec<Element>,
    /// L: the structure's fixed order, or else one with small colouring numbers.
    pub sparsity_order: Vec<Element>,
    /// The edges of U, a spanning forest of the Gaifman graph.
    pub spanning: Vec<(Element, Element)>,
    /// The edges F of T, a tree of degree at most 3 on all elements. With them the admissibility
    /// adm_r under L is at most 2 + 2·col_2r without them.
    pub tree: Vec<(Element, Element)>,
}

/// A successor relation that first-order logic defines from a walk along T.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct WalkOrder {
    /// Its `order` is the one that `next` defines.
    pub construction: SparseOrder,
    /// It follows T, and visits each element one to three times.
    pub walk: Vec<Element>,
    /// Ordo source that declares the structure with the walk as `Walked`, and an order-free
    /// first-order formula `next(x, y)`.
    pub source: String,
}

impl Structure {
    /// An order in which each element is within three edges of T of the next, in near-linear time.
    pub fn sparse_order(&self, budget: &Budget) -> Result<SparseOrder, Error> {
        let (mut found, tree) = self.trees(budget)?;
        found.order = hamiltonian_path::in_cube(&tree, budget)?;
        Ok(found)
    }

    /// An order whose successor relation needs no edge beside those of T.
    pub fn walk_order(&self, budget: &Budget) -> Result<WalkOrder, Error> {
        let (mut construction, tree) = self.trees(budget)?;
        let walk = walk::along(&tree, budget)?;
        let source;
        (construction.order, source) = interpretation::of_walk(self, &walk, budget)?;
        Ok(WalkOrder {
            construction,
            walk,
            source,
        })
    }

    /// The order of [`sparse_order`](Self::sparse_order).
    pub(crate) fn sparse_successor(&self, budget: &Budget) -> Result<Order, Exhausted> {
        let (_, tree) = self.trees(budget)?;
        Ok(Order::of(hamiltonian_path::in_cube(&tree, budget)?))
    }

    /// Steps 1 and 2.
    fn trees(&self, budget: &Budget) -> Result<(SparseOrder, SubcubicTree), Exhausted> {
        let graph = self.gaifman(budget)?;
        let _memory = budget.reserve(64 * self.size())?;
        let sparsity_order = match self.has_fixed_order() {
            true => self.sequence().collect(),
            false => by_admissibility(&graph, budget)?,
        };
        let spanning = spanning_tree::edges(&graph, &sparsity_order, budget)?;
        let tree = SubcubicTree::new(&spanning, &sparsity_order, budget)?;
        let found = SparseOrder {
            order: Vec::new(),
            tree: tree.edges().collect(),
            sparsity_order,
            spanning,
        };
        Ok((found, tree))
    }
}
