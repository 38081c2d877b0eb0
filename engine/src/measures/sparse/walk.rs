//! A 3-walk along T, and the jumps that shorten a k-walk to a (k-1)-walk, in linear time.

use super::subcubic_tree::SubcubicTree;
use crate::resources::{Budget, Exhausted};
use crate::structure::Element;

/// The tour of the tree, up to the last element that is new.
pub(super) fn along(tree: &SubcubicTree, budget: &Budget) -> Result<Vec<Element>, Exhausted> {
    let (_memory, mut meter) = (budget.reserve(32 * tree.size())?, budget.meter());
    let (mut walk, mut length) = (Vec::with_capacity(2 * tree.size()), 0);
    for visit in tree.tour() {
        meter.tick()?;
        walk.push(visit.element);
        if visit.is_first {
            length = walk.len();
        }
    }
    walk.truncate(length);
    Ok(walk)
}

/// For each step, how often its element has been visited by then.
pub(super) fn visit_numbers(walk: &[Element], size: usize) -> Vec<u8> {
    let mut counts = vec![0; size];
    let count = |element: &Element| {
        counts[element.index()] += 1;
        counts[element.index()]
    };
    walk.iter().map(count).collect()
}

/// A (k-1)-walk, and P_k: the elements whose last visit it jumps over. The others that are visited
/// k times lose the one before the last. No three steps in a row are jumped over.
///
/// The steps are paired off as (0, 1), (2, 3), …, and an element's last two visits link two pairs.
/// The links form paths and cycles. Along each in one direction, the step that is arrived at goes.
pub(super) fn shortened(walk: &[Element], k: u8, size: usize) -> (Vec<Element>, Vec<Element>) {
    let numbers = visit_numbers(walk, size);
    let mut before_last = vec![0; size];
    let mut partners: Vec<Option<u32>> = vec![None; walk.len() + 1];
    for (step, element) in walk.iter().enumerate() {
        if numbers[step] == k - 1 {
            before_last[element.index()] = step;
        } else if numbers[step] == k {
            let other = before_last[element.index()];
            (partners[step], partners[other]) = (Some(other as u32), Some(step as u32));
        }
    }
    let mut is_jumped = vec![false; walk.len()];
    for only_paths in [true, false] {
        for start in 0..walk.len() {
            if only_paths && partners[start ^ 1].is_some() {
                continue;
            }
            let mut from = start;
            while let Some(to) = partners[from].take() {
                (partners[to as usize], is_jumped[to as usize]) = (None, true);
                from = to as usize ^ 1;
            }
        }
    }
    let steps = || (0..walk.len()).map(|step| (walk[step], is_jumped[step], numbers[step]));
    let kept = steps().filter_map(|(element, is_jumped, _)| (!is_jumped).then_some(element));
    let late = steps()
        .filter_map(|(element, is_jumped, number)| (is_jumped && number == k).then_some(element));
    (kept.collect(), late.collect())
}
