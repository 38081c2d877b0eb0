//! Tree decompositions as bags, in which form they are read and written.

use itertools::Itertools;

use super::elimination::each_bag;
use super::orders::narrow_order;
use crate::error::Error;
use crate::primitives::{Lists, Partition};
use crate::resources::Budget;
use crate::structure::{Element, Structure};

/// A tree decomposition of a structure's Gaifman graph.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Decomposition {
    /// There is at least one.
    pub bags: Vec<Vec<Element>>,
    /// Its tree, as pairs of positions in `bags`.
    pub tree: Vec<(usize, usize)>,
}

impl Structure {
    /// One whose width is the upper bound of [`profile`](Self::profile). No bag lies within another.
    pub fn decomposition(&self, budget: &Budget) -> Result<Decomposition, Error> {
        let graph = self.gaifman(budget)?;
        let (order, memory) = (narrow_order(&graph, budget)?.0, budget.empty_reservation());
        let (mut bags, mut tree) = (Vec::<Vec<Element>>::new(), Vec::new());
        // For each position: the bag of each child, and the number of its elements that come later.
        let (mut below, mut last_root) = (vec![Vec::new(); order.len()], None);
        each_bag(&graph, &order, usize::MAX, budget, |position, later| {
            memory.grow(96 + 4 * later.len())?;
            let children: Vec<(usize, usize)> = std::mem::take(&mut below[position]);
            let holder = children.iter().find(|it| it.1 == later.len() + 1);
            let own = holder.map_or(bags.len(), |it| it.0);
            if own == bags.len() {
                let members = later
                    .iter()
                    .map(|&at| order[at as usize])
                    .chain([order[position]]);
                bags.push(members.sorted().collect());
            }
            tree.extend(
                children
                    .iter()
                    .filter(|it| it.0 != own)
                    .map(|it| (it.0, own)),
            );
            match later.first() {
                Some(&parent) => below[parent as usize].push((own, later.len())),
                None => tree.extend(last_root.replace(own).map(|other| (other, own))),
            }
            Ok(())
        })?;
        bags.resize(bags.len().max(1), Vec::new());
        Ok(Decomposition { bags, tree })
    }

    /// This structure with a decomposition that the engines use unless they find a better one. `tree` has pairs
    /// of positions in `bags`, and messages count the bags from 1.
    ///
    /// It is [`Error::InvalidStructure`] unless `tree` is a tree, the bags with any one element are a subtree that
    /// is not empty, and any two elements of a tuple share a bag.
    pub fn with_decomposition(
        &self,
        bags: &[Vec<Element>],
        tree: &[(usize, usize)],
        budget: &Budget,
    ) -> Result<Self, Error> {
        let invalid = |fault: String| Err(Error::InvalidStructure(fault));
        let name = |element: Element| format!("`{}`", self.name(element));
        let (total, mut meter) = (bags.iter().map(Vec::len).sum::<usize>(), budget.meter());
        let _memory = budget.reserve(8 * total + 64 * bags.len() + 16 * self.size())?;
        let mut partition = Partition::new(bags.len());
        for &(a, b) in tree {
            if a.max(b) >= bags.len() {
                return invalid(format!("there is no bag {}", a.max(b).saturating_add(1)));
            } else if !partition.unite(a, b) {
                return invalid(format!(
                    "the edge between the bags {} and {} closes a cycle",
                    a + 1,
                    b + 1
                ));
            }
        }
        if let Some(apart) = (1..bags.len()).find(|&it| partition.leader(it) != partition.leader(0))
        {
            return invalid(format!(
                "no path in the tree joins the bags 1 and {}",
                apart + 1
            ));
        } else if bags.iter().flatten().any(|it| it.index() >= self.size()) {
            return invalid("a bag has an element of another structure".into());
        }
        let bags = bags
            .iter()
            .map(|it| it.iter().copied().sorted().dedup().collect_vec())
            .collect_vec();
        let has = |bag: usize, element: Element| bags[bag].binary_search(&element).is_ok();
        let around = Lists::new(bags.len(), tree.iter().flat_map(|&(a, b)| [(a, b), (b, a)]));
        // For each element, the bag with it that is nearest to the first.
        let (mut tops, mut order) = (vec![None; self.size()], Vec::new());
        let mut pending = Vec::from_iter((!bags.is_empty()).then_some((0, None)));
        while let Some((bag, parent)) = pending.pop() {
            meter.spend(8 + 8 * bags[bag].len())?;
            for &element in bags[bag]
                .iter()
                .filter(|&&it| parent.is_none_or(|parent| !has(parent, it)))
            {
                if let Some(other) = tops[element.index()].replace(bag) {
                    let (element, first, second) =
                        (name(element), other.min(bag) + 1, other.max(bag) + 1);
                    return invalid(format!(
                        "{element} is in the bags {first} and {second}, but not in all between them"
                    ));
                }
                order.push(element);
            }
            pending.extend(
                around[bag]
                    .iter()
                    .filter(|&&it| Some(it) != parent)
                    .map(|&it| (it, Some(bag))),
            );
        }
        if let Some(lost) = self.elements().find(|it| tops[it.index()].is_none()) {
            return invalid(format!("{} is in no bag", name(lost)));
        }
        let is_at_top = |a: Element, b: Element| tops[a.index()].is_some_and(|top| has(top, b));
        for (a, b) in self.gaifman(budget)?.edges().pairs() {
            meter.spend(8)?;
            if !is_at_top(a, b) && !is_at_top(b, a) {
                return invalid(format!(
                    "{} and {} are adjacent, but no bag has both",
                    name(a),
                    name(b)
                ));
            }
        }
        order.reverse();
        Ok(self.with_elimination_order(order))
    }
}
