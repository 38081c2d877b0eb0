//! Clique-width expressions, as binary trees over the elements.
//!
//! Under each node, the elements fall into *classes* by their neighbours outside it. Any tree gives
//! an expression whose labels are those classes, so finding an expression is finding a tree.
//!
//! On the path a – b – c – d, take the tree ((a b) c) d. Under (a b), b has the neighbour c outside and a
//! has none, which needs no class. So one class suffices there, and likewise at each other node.

pub(super) mod labelling;
mod modules;
mod quotient;

use smallvec::SmallVec;

use crate::primitives::scatter;
use crate::resources::{Budget, Exhausted};
use crate::structure::{Binary, Element, Order, Rows, Structure};

/// A binary tree in postfix order: a leaf, or `None` for the union of the two trees before it.
pub(super) type Tree = Vec<Option<Element>>;

/// The neighbours of each element, once for each direction of each relation.
pub(super) type Views<'a> = [&'a Rows<Element>];

pub(crate) enum Part {
    /// It has one class.
    Leaf(Element),
    /// For each class of the left operand and then of the right one, its class in the union, or
    /// `None` if it has no neighbour outside.
    Union(SmallVec<[Option<u32>; 4]>),
}

impl Part {
    pub(super) fn leaf(&self) -> Option<Element> {
        match self {
            Self::Leaf(element) => Some(*element),
            Self::Union(_) => None,
        }
    }
}

#[derive(Default)]
pub(crate) struct Expression {
    /// In postfix order.
    pub(crate) parts: Vec<Part>,
    /// The most under any node.
    pub(crate) classes: usize,
}

/// An expression for these binary relations with at most `most` classes, if one is found. With an
/// `order`, its leaves follow that.
pub(crate) fn expression(
    structure: &Structure,
    relations: &[&Binary],
    order: Option<&Order>,
    most: usize,
    budget: &Budget,
) -> Result<Option<Expression>, Exhausted> {
    let (size, views) = (structure.size(), views(relations, budget)?);
    let mut best = None;
    if size == 0 {
        return Ok(Some(Expression::default()));
    } else if matches!(order, None | Some(Order::Natural)) {
        improve(&mut best, &source_tree(structure), &views, most, budget)?;
    }
    let tree = match order {
        _ if best.as_ref().is_some_and(|best| best.classes == 1) => None,
        Some(order) => Some(chain((0..size).map(|position| order.at(position)))),
        None => modules::tree(
            size,
            &views,
            best.as_ref().map_or(most, |best| best.classes - 1),
            budget,
        )?,
    };
    tree.map(|tree| improve(&mut best, &tree, &views, most, budget))
        .transpose()?;
    Ok(best)
}

pub(super) fn views<'a>(
    relations: &[&'a Binary],
    budget: &Budget,
) -> Result<Vec<&'a Rows<Element>>, Exhausted> {
    let directions = |relation: &Binary| if relation.is_symmetric() { 0..1 } else { 0..2 };
    let each = relations
        .iter()
        .flat_map(|&relation| directions(relation).map(move |position| (relation, position)));
    each.map(|(relation, position)| relation.index(position, &mut budget.meter()))
        .collect()
}

/// Replaces `best` by the expression of `tree` if that has fewer classes, and at most `most`.
pub(super) fn improve(
    best: &mut Option<Expression>,
    tree: &Tree,
    views: &Views,
    most: usize,
    budget: &Budget,
) -> Result<(), Exhausted> {
    let most = best.as_ref().map_or(most, |best| best.classes - 1);
    *best = Expression::of(tree, views, most, budget)?.or(best.take());
    Ok(())
}

/// Adds the elements one at a time.
pub(super) fn chain(elements: impl IntoIterator<Item = Element>) -> Tree {
    let mut tree: Tree = elements
        .into_iter()
        .flat_map(|element| [Some(element), None])
        .collect();
    if !tree.is_empty() {
        tree.remove(1);
    }
    tree
}

/// The unions that the structure was built by, with a chain inside each operand that is no union.
fn source_tree(structure: &Structure) -> Tree {
    let size = structure.size();
    // The size of the union at the gap before each element; the smallest are made first.
    let mut spans = vec![0; size];
    structure
        .unions()
        .iter()
        .for_each(|&[start, middle, end]| spans[middle as usize] = end - start);
    let (mut tree, mut open) = (Vec::with_capacity(2 * size), Vec::new());
    for (element, span) in structure.elements().zip(spans) {
        while open.pop_if(|inner| *inner <= span).is_some() {
            tree.push(None);
        }
        open.extend((element.index() > 0).then_some(span));
        tree.push(Some(element));
    }
    tree.extend(open.iter().map(|_| None));
    tree
}

/// The size and fingerprint of a set of elements.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Tally(u64, u64);

impl Tally {
    fn plus(self, other: Self) -> Self {
        Self(self.0 + other.0, self.1.wrapping_add(other.1))
    }

    fn of(element: Element) -> Self {
        Self(1, scatter(element.0.into()))
    }
}

struct Class {
    /// One of the least degree, so that comparing it is cheap.
    member: Element,
    members: Tally,
    /// The neighbours outside, in each view.
    outside: SmallVec<[Tally; 2]>,
}

impl Expression {
    /// `None` if a node has more than `most` classes. Fingerprints propose which classes merge, and
    /// the neighbours themselves confirm it, at a cost that the merged class pays once.
    pub(super) fn of(
        tree: &Tree,
        views: &Views,
        most: usize,
        budget: &Budget,
    ) -> Result<Option<Self>, Exhausted> {
        if most == 0 {
            return Ok(None);
        }
        let (_memory, mut meter) = (budget.reserve(64 * tree.len())?, budget.meter());
        let positions = super::elimination::sweep::positions(
            &tree.iter().flatten().copied().collect::<Vec<_>>(),
        );
        let degree = |element| {
            views
                .iter()
                .map(|view| view.row(element).len())
                .sum::<usize>()
        };
        let mut expression = Self {
            parts: Vec::with_capacity(tree.len()),
            classes: 1,
        };
        // For each operand, the position of its first leaf and its classes.
        let (mut stack, mut leaves) = (Vec::<(u32, Vec<Class>)>::new(), 0);
        for node in tree {
            if let Some(member) = *node {
                meter.spend(8 + degree(member))?;
                let others = |view: &&Rows<Element>| {
                    let others = view.row(member).iter().filter(|&&other| other != member);
                    others.fold(Tally::default(), |tally, &other| {
                        tally.plus(Tally::of(other))
                    })
                };
                stack.push((
                    leaves,
                    vec![Class {
                        member,
                        members: Tally::of(member),
                        outside: views.iter().map(others).collect(),
                    }],
                ));
                leaves += 1;
                expression.parts.push(Part::Leaf(member));
                continue;
            }
            let (Some((_, mut right)), Some((start, mut left))) = (stack.pop(), stack.pop()) else {
                unreachable!("a union follows its operands");
            };
            meter.spend(8 + 8 * views.len() * (left.len() + right.len()).pow(2))?;
            lose_neighbours(&mut left, &right, views);
            lose_neighbours(&mut right, &left, views);
            let is_outside =
                |other: &&Element| !(start..leaves).contains(&positions[other.index()]);
            let are_alike = |a: &Class, b: &Class| {
                let same = |view: &&Rows<Element>| {
                    view.row(a.member)
                        .iter()
                        .filter(is_outside)
                        .eq(view.row(b.member).iter().filter(is_outside))
                };
                a.outside == b.outside && views.iter().all(same)
            };
            let mut classes: Vec<Class> = Vec::new();
            let numbers = left.into_iter().chain(right).map(|class| {
                class.outside.iter().any(|tally| tally.0 > 0).then(|| {
                    match classes.iter().position(|other| are_alike(other, &class)) {
                        Some(number) => {
                            let merged = &mut classes[number];
                            merged.members = merged.members.plus(class.members);
                            merged.member =
                                std::cmp::min_by_key(merged.member, class.member, |&member| {
                                    degree(member)
                                });
                            number as u32
                        }
                        None => {
                            classes.push(class);
                            classes.len() as u32 - 1
                        }
                    }
                })
            });
            expression.parts.push(Part::Union(numbers.collect()));
            expression.classes = expression.classes.max(classes.len());
            if classes.len() > most {
                return Ok(None);
            }
            stack.push((start, classes));
        }
        Ok(Some(expression))
    }

    pub(crate) fn leaves(&self) -> impl Iterator<Item = Element> {
        self.parts.iter().filter_map(Part::leaf)
    }
}

/// Takes the members of `others` off the outside neighbours of `classes`.
fn lose_neighbours(classes: &mut [Class], others: &[Class], views: &Views) {
    for class in classes {
        for (view, outside) in views.iter().zip(&mut class.outside) {
            for other in others
                .iter()
                .filter(|other| view.row(class.member).binary_search(&other.member).is_ok())
            {
                *outside = Tally(
                    outside.0 - other.members.0,
                    outside.1.wrapping_sub(other.members.1),
                );
            }
        }
    }
}
