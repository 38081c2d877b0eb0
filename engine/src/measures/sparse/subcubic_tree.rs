//! The tree T of degree at most 3, in linear time.
//!
//! Each tree of U hangs from its least element in L. An element keeps the edge to its least child,
//! and its children are joined in a path along L. The roots have one edge then, and are joined too.

use crate::resources::{Budget, Exhausted};
use crate::structure::Element;

pub(super) struct SubcubicTree {
    /// The least element of L.
    root: Option<Element>,
    /// For each element: its least child in U, and its next sibling.
    children: Vec<[Option<Element>; 2]>,
}

/// An element is met when a tour of the tree enters it, and again after each child.
#[derive(Clone, Copy)]
pub(super) struct Visit {
    pub(super) element: Element,
    pub(super) depth: usize,
    pub(super) is_first: bool,
    pub(super) is_last: bool,
}

impl SubcubicTree {
    pub(super) fn new(
        spanning: &[(Element, Element)],
        order: &[Element],
        budget: &Budget,
    ) -> Result<Self, Exhausted> {
        let parents = parents(spanning, order, budget)?;
        let mut tree = Self {
            root: None,
            children: vec![[None; 2]; order.len()],
        };
        for &element in order.iter().rev() {
            let least = match parents[element.index()] {
                Some(parent) => &mut tree.children[parent.index()][0],
                None => &mut tree.root,
            };
            tree.children[element.index()][1] = least.replace(element);
        }
        Ok(tree)
    }

    pub(super) fn size(&self) -> usize {
        self.children.len()
    }

    /// The edges F.
    pub(super) fn edges(&self) -> impl Iterator<Item = (Element, Element)> {
        let numbered = (0..).map(Element).zip(&self.children);
        numbered
            .flat_map(|(parent, children)| children.iter().flatten().map(move |&it| (parent, it)))
    }

    /// Goes round the tree from its root, along each edge twice.
    pub(super) fn tour(&self) -> impl Iterator<Item = Visit> {
        let mut path: Vec<(Element, u8)> = self.root.map(|root| (root, 0)).into_iter().collect();
        std::iter::from_fn(move || {
            let (element, met) = path.pop()?;
            let mut children = self.children[element.index()].into_iter().flatten();
            let (next, depth) = (children.nth(met.into()), path.len());
            if let Some(child) = next {
                path.extend([(element, met + 1), (child, 0)]);
            }
            Some(Visit {
                element,
                depth,
                is_first: met == 0,
                is_last: next.is_none(),
            })
        })
    }
}

/// Strips leaves off the forest, keeping for each element only the sum of its neighbours.
fn parents(
    spanning: &[(Element, Element)],
    order: &[Element],
    budget: &Budget,
) -> Result<Vec<Option<Element>>, Exhausted> {
    let mut meter = budget.meter();
    // The number of neighbours that are left, and their exclusive or.
    let mut left = vec![[0_u32; 2]; order.len()];
    for (own, other) in spanning.iter().flat_map(|&(a, b)| [(a, b), (b, a)]) {
        meter.tick()?;
        let [count, sum] = left[own.index()];
        left[own.index()] = [count + 1, sum ^ other.0];
    }
    // A leaf waits for its turn, so the least element of a tree is the last to have one.
    let mut had_turn = vec![false; order.len()];
    let mut parents = vec![None; order.len()];
    for &element in order.iter().rev() {
        had_turn[element.index()] = true;
        let mut leaf = element.index();
        while let ([1, parent], true) = (left[leaf], had_turn[leaf]) {
            meter.spend(4)?;
            parents[leaf] = Some(Element(parent));
            left[leaf] = [0, 0];
            let [count, sum] = left[parent as usize];
            left[parent as usize] = [count - 1, sum ^ leaf as u32];
            leaf = parent as usize;
        }
    }
    Ok(parents)
}
