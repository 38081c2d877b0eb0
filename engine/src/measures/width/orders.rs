//! Orders that keep a structure narrow, each with the certificate that it does.

use super::elimination::each_bag;
use super::elimination::sweep;
use super::expression::labelling::{Operation, spell};
use super::expression::{Expression, chain, views};
use super::{Elimination, Gaifman, eliminate, expression};
use crate::error::Error;
use crate::resources::{Budget, Exhausted};
use crate::structure::{Binary, Element, Structure};

/// Beyond these, only a sweep is tried. Greedy elimination of a small graph has no limit.
const WIDEST: usize = 100;
const SMALL: usize = 400;
const MOST_CLASSES: usize = 64;

/// An order whose successor relation raises the width of a tree decomposition by at most 2.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TreewidthOrder {
    /// Every element once.
    pub order: Vec<Element>,
    /// The width of the decomposition of the Gaifman graph that the order comes from.
    pub width: usize,
    /// The bags of a decomposition of the Gaifman graph with the successor edges.
    pub bags: Vec<Vec<Element>>,
    /// Its tree, as pairs of positions in `bags`.
    pub tree: Vec<(usize, usize)>,
}

/// An order that a clique-width expression generates with at most twice its labels.
///
/// The expression builds `E` of a graph or digraph, `Leq` of a poset, and else the Gaifman graph, in
/// each case without loops. In a graph, one `Connect` stands for both directions.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CliquewidthOrder {
    /// Every element once.
    pub order: Vec<Element>,
    /// The labels of an expression with these leaves.
    pub width: usize,
    /// The labels of `expression`.
    pub ordered_width: usize,
    /// It builds the order too.
    pub expression: Vec<Operation>,
}

impl Structure {
    /// A post-order of an elimination tree that heuristics find.
    pub fn treewidth_order(&self, budget: &Budget) -> Result<TreewidthOrder, Error> {
        let graph = self.gaifman(budget)?;
        let (order, _) = narrow_order(&graph, budget)?;
        let Elimination { order, width, .. } =
            Elimination::of(&graph, &order, usize::MAX, budget)?.ok_or(Exhausted::Memory)?;
        let memory = budget.empty_reservation();
        let (mut bags, mut tree) = (Vec::new(), Vec::new());
        // For each finished subtree without its parent yet: that parent, its first and last
        // position, and its topmost bag.
        let mut finished: Vec<(usize, [usize; 2], usize)> = Vec::new();
        // An element's bag is copied for each child, with the child and the element before the
        // child's subtree. The roots are the children of an empty bag.
        let mut close = |position: usize, bag: Vec<usize>, parent: usize| {
            let eldest = finished
                .iter()
                .rposition(|child| child.0 != position)
                .map_or(0, |other| other + 1);
            let mut children: Vec<_> = finished
                .drain(eldest..)
                .map(|(_, span, top)| (span, Some(top)))
                .collect();
            if children.is_empty() && position < order.len() {
                children.push(([position, position], None));
            }
            finished.extend(
                children
                    .first()
                    .map(|&([first, _], _)| (parent, [first, position], bags.len())),
            );
            for (number, ([first, child], top)) in children.into_iter().enumerate() {
                memory.grow(96 + 4 * bag.len())?;
                let mut copy: Vec<Element> = bag
                    .iter()
                    .copied()
                    .chain([child])
                    .chain(first.checked_sub(1))
                    .map(|at| order[at])
                    .collect();
                copy.sort_unstable();
                copy.dedup();
                tree.extend(
                    top.into_iter()
                        .chain((number > 0).then(|| bags.len() - 1))
                        .map(|other| (other, bags.len())),
                );
                bags.push(copy);
            }
            Ok(())
        };
        each_bag(&graph, &order, usize::MAX, budget, |position, later| {
            let bag = later.iter().map(|&at| at as usize);
            close(
                position,
                bag.clone().chain([position]).collect(),
                bag.min().unwrap_or(order.len()),
            )
        })?;
        close(order.len(), Vec::new(), order.len())?;
        Ok(TreewidthOrder {
            order,
            width,
            bags,
            tree,
        })
    }

    /// The order of the leaves of an expression that heuristics find.
    pub fn cliquewidth_order(&self, budget: &Budget) -> Result<CliquewidthOrder, Error> {
        let graph = self.gaifman(budget)?;
        let listed = self.listed(budget)?;
        let edges = listed.own_edges(&graph);
        let found = match self.narrow_expression(edges, budget)? {
            Some(found) => found,
            None => {
                let tree = chain(narrow_order(&graph, budget)?.0);
                Expression::of(&tree, &views(&[edges], budget)?, usize::MAX, budget)?
                    .ok_or(Exhausted::Memory)?
            }
        };
        let (expression, ordered_width) = spell(&found, edges, true, budget)?;
        let width = spell(&found, edges, false, budget)?.1;
        Ok(CliquewidthOrder {
            order: found.leaves().collect(),
            width,
            ordered_width,
            expression,
        })
    }

    pub(crate) fn gaifman(&self, budget: &Budget) -> Result<Gaifman, Exhausted> {
        let links: Vec<&str> = self
            .relations()
            .filter(|(_, arity, _)| *arity > 1)
            .map(|(name, ..)| name)
            .collect();
        Gaifman::new(self, &links, budget)
    }

    /// The relation whose clique-width is meant, in a [`listed`](Self::listed) structure.
    pub(crate) fn own_edges<'a>(&'a self, graph: &'a Gaifman) -> &'a Binary {
        self.kind()
            .edge_symbol()
            .and_then(|name| self.binary(name))
            .unwrap_or(graph.edges())
    }

    pub(crate) fn narrow_expression(
        &self,
        edges: &Binary,
        budget: &Budget,
    ) -> Result<Option<Expression>, Exhausted> {
        expression(self, &[edges], None, MOST_CLASSES, budget)
    }
}

/// An elimination order of any graph, and a bound on its width.
pub(crate) fn narrow_order(
    graph: &Gaifman,
    budget: &Budget,
) -> Result<(Vec<Element>, usize), Exhausted> {
    let most = if graph.size() <= SMALL { SMALL } else { WIDEST };
    match eliminate(graph, most, budget)? {
        Some(found) => Ok((found.order, found.width)),
        None => swept(graph, budget),
    }
}

/// The sweep with the smallest front, and the size of that.
pub(crate) fn swept(graph: &Gaifman, budget: &Budget) -> Result<(Vec<Element>, usize), Exhausted> {
    let orders = sweep::sweeps(graph, graph.size().min(2048), budget)?.into_iter();
    let measured =
        orders.map(|order| sweep::separation(graph, &order, budget).map(|front| (order, front)));
    Ok(measured
        .collect::<Result<Vec<_>, _>>()?
        .into_iter()
        .min_by_key(|(_, front)| *front)
        .unwrap_or_default())
}
