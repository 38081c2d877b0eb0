//! Lets a search for one solution pass over those that only permute the binders of an earlier one.
//!
//! If a symmetry of the conjuncts fixes every binder before x and takes x to y, then the first
//! solution has x ≤ y. So a search for a triangle looks at each once, not six times. The bounds
//! only narrow candidates and are no tests, which leaves every other rule free to ignore them.

use itertools::Itertools;

use super::Rule;
use super::binders::{Forest, Tree};
use super::block::Block;
use super::form::{Forms, Operand, Variable};
use super::guard::{Anchor, FAR, Guard, Window};

/// More binders have too many permutations.
const MOST_BINDERS: usize = 6;

/// `forest` is the arrangement of `block`, and loops go through their values in ascending order.
pub(super) fn bound(forms: &Forms, block: &Block, forest: &mut Forest) {
    let mut order = Vec::new();
    let mut pending = forest.trees.iter().rev().collect_vec();
    while let Some(tree) = pending.pop() {
        order.push(tree.root);
        pending.extend(tree.below.trees.iter().rev());
    }
    if order.len() > MOST_BINDERS {
        return;
    }
    let mut bounds = Vec::new();
    for images in order.iter().permutations(order.len()) {
        let moves = || order.iter().zip(images.iter().copied());
        let image = |it| {
            moves()
                .find(|(from, _)| from.variable == it)
                .map_or(it, |(_, to)| to.variable)
        };
        if let Some((lower, higher)) = moves().find(|(from, to)| from != to)
            && !bounds.contains(&(lower.variable, higher.variable))
            && moves().all(|(from, to)| from.domain == to.domain)
            && block
                .conjuncts
                .iter()
                .all(|it| block.conjuncts.contains(&forms.renamed(it, image)))
        {
            forms.database.budget.note(Rule::Symmetry);
            bounds.push((lower.variable, higher.variable));
        }
    }
    forest
        .trees
        .iter_mut()
        .for_each(|tree| narrow(tree, &bounds, &[]));
}

/// Only the values of `outer` may bear on a tree.
fn narrow(tree: &mut Tree, bounds: &[(Variable, Variable)], outer: &[Variable]) {
    let own = tree.root.variable;
    let mut outer = outer
        .iter()
        .copied()
        .filter(|&it| tree.key.is_none_or(|key| key == it))
        .collect_vec();
    let windows = outer
        .iter()
        .filter(|&&lower| bounds.contains(&(lower, own)))
        .map(|&lower| {
            let anchor = Anchor::Operand(Operand::Variable(lower));
            Guard::Window(Window {
                anchor,
                from: 0,
                to: FAR,
            })
        });
    tree.guard = Guard::meet([tree.guard.clone()].into_iter().chain(windows));
    outer.push(own);
    tree.below
        .trees
        .iter_mut()
        .for_each(|below| narrow(below, bounds, &outer));
}
