//! Finds the permutations of its variables that leave a block as it is.
//!
//! A search for one solution uses them to pass over those that only permute an earlier one. If a
//! symmetry fixes every binder before x and takes x to y, then the first solution has x ≤ y. So a
//! search for a triangle looks at each once, not six times. These bounds only narrow candidates and
//! are no tests, which leaves every other rule free to ignore them.

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::binders::{Forest, Tree};
use super::block::Block;
use super::form::{Binding, Connective, Forms, Literal, Operand, Variable};
use super::guard::{Anchor, FAR, Guard, Window};
use crate::engines::local::Rule;

/// More binders have too many permutations.
const MOST_BINDERS: usize = 6;

/// Numbers literals so that those which differ only in the order of operands get the same number.
pub(crate) struct Shapes<'f, 'a> {
    forms: &'f Forms<'a>,
    numbers: FxHashMap<(Literal, u32), usize>,
    shapes: IndexSet<Shape, FxBuildHasher>,
}

#[derive(PartialEq, Eq, Hash)]
enum Shape {
    /// An atom, or a node that is not looked into.
    Whole(Literal),
    Compound(bool, Connective, Vec<usize>),
}

impl<'f, 'a> Shapes<'f, 'a> {
    pub(crate) fn new(forms: &'f Forms<'a>) -> Self {
        Self {
            forms,
            numbers: FxHashMap::default(),
            shapes: IndexSet::default(),
        }
    }

    /// The numbers of `conjuncts` under a renaming of their variables, in ascending order.
    pub(crate) fn renamed<'l>(
        &mut self,
        conjuncts: impl IntoIterator<Item = &'l Literal>,
        name: impl Fn(Variable) -> Variable,
    ) -> Vec<usize> {
        let number = |it| self.number(self.forms.renamed(it, &name), 0);
        conjuncts.into_iter().map(number).sorted().dedup().collect()
    }

    /// `literal` stands inside `depth` others.
    fn number(&mut self, literal: Literal, depth: u32) -> usize {
        let key = (literal, depth);
        if let Some(&number) = self.numbers.get(&key) {
            return number;
        }
        let (forms, literal) = (self.forms, &key.0);
        let shape = match forms.node_of(literal) {
            // The operands of a sum cannot trade places without their coefficients.
            Some(node) if node.is_light() && !node.is_tabled() && node.coefficients.is_empty() => {
                let mut arguments = literal.arguments.clone();
                arguments.push(Operand::Variable(Variable(u32::MAX - depth)));
                let operands = forms.open(node, &arguments).into_iter();
                let numbers = operands.map(|it| self.number(it, depth + 1)).sorted();
                Shape::Compound(literal.positive, node.connective, numbers.collect())
            }
            _ => Shape::Whole(literal.clone()),
        };
        let number = self.shapes.insert_full(shape).0;
        self.numbers.insert(key, number);
        number
    }
}

/// The symmetries of `conjuncts`. Each has, for each place in `variables`, the place of its image.
pub(crate) fn symmetries(
    forms: &Forms,
    variables: &[Binding],
    conjuncts: &[Literal],
) -> Vec<Vec<usize>> {
    let mut shapes = Shapes::new(forms);
    let own = shapes.renamed(conjuncts, |it| it);
    let is_symmetry = |images: &Vec<usize>| {
        let moves = || variables.iter().zip(images.iter().map(|&it| variables[it]));
        let image = |it| {
            moves()
                .find(|(from, _)| from.variable == it)
                .map_or(it, |(_, to)| to.variable)
        };
        moves().all(|(from, to)| from.domain == to.domain)
            && conjuncts
                .iter()
                .all(|it| own.binary_search(&shapes.renamed([it], image)[0]).is_ok())
    };
    let all = (0..variables.len()).permutations(variables.len());
    all.filter(is_symmetry).collect()
}

/// Bounds the loops of `forest`, which is the arrangement of `block`. Loops must go through their
/// values in ascending order.
pub(crate) fn narrow(forms: &Forms, block: &Block, forest: &mut Forest) {
    let mut order = Vec::new();
    let mut pending = forest.trees.iter().rev().collect_vec();
    while let Some(tree) = pending.pop() {
        order.push(tree.root);
        pending.extend(tree.below.trees.iter().rev());
    }
    if order.len() > MOST_BINDERS {
        return;
    }
    let first_move = |images: Vec<usize>| (0..).zip(images).find(|(from, to)| from != to);
    let moves = symmetries(forms, &order, &block.conjuncts)
        .into_iter()
        .filter_map(first_move);
    let bounds = moves
        .map(|(from, to)| (order[from].variable, order[to].variable))
        .unique()
        .collect_vec();
    if !bounds.is_empty() {
        forms.database.budget.note(Rule::Symmetry);
    }
    for tree in &mut forest.trees {
        narrow_tree(tree, &bounds, &[]);
    }
}

/// Only the values of `outer` may bear on a tree.
fn narrow_tree(tree: &mut Tree, bounds: &[(Variable, Variable)], outer: &[Variable]) {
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
        .for_each(|below| narrow_tree(below, bounds, &outer));
}
