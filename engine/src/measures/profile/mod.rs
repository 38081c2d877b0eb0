//! The measures of a structure that tell which questions about it are tractable.

mod comparability;

use super::gaifman::UNSEEN;
use super::interval::Interval;
use super::width::{bounds, minors, orders, spell};
use crate::error::Error;
use crate::measures::sparse;
use crate::resources::Budget;
use crate::structure::Structure;

/// A larger graph is represented by a part of this size when minors are sought.
const MINOR_SAMPLE: usize = 20_000;

/// A narrow poset with more pairs than this is measured without listing them.
const LISTED_PAIRS: usize = 4_000_000;

/// Measures of a structure's Gaifman graph, which links the elements of each tuple.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Profile {
    /// Its edges.
    pub edges: usize,
    /// Its connected components.
    pub components: usize,
    /// The most neighbours of an element.
    pub max_degree: usize,
    /// The largest least degree of a subgraph.
    pub degeneracy: usize,
    /// Its treewidth.
    pub treewidth: Interval,
    /// The clique-width of the graph that [`CliquewidthOrder`](crate::CliquewidthOrder) describes.
    pub cliquewidth: Interval,
    /// Upper bounds on its generalised colouring numbers col_1, col_2 and col_3. The first is exact.
    pub colouring: [usize; 3],
    /// The size of a largest antichain, if the structure is a poset.
    pub poset_width: Option<usize>,
}

impl Structure {
    /// Measures the structure, in time close to linear.
    pub fn profile(&self, budget: &Budget) -> Result<Profile, Error> {
        let links = self.relations().filter(|(_, arity, _)| *arity > 1).count();
        let profile = match self.chains() {
            Some(chains) if links == 1 && chains.len() > LISTED_PAIRS => {
                comparability::profile(chains, budget)?
            }
            _ => self.listed(budget)?.graph_profile(budget)?,
        };
        Ok(Profile {
            poset_width: self.chain_cover(budget)?.map(|cover| cover.len()),
            ..profile
        })
    }

    fn graph_profile(&self, budget: &Budget) -> Result<Profile, Error> {
        let (graph, meter) = (self.gaifman(budget)?, &mut budget.meter());
        let (mut distances, mut components) = (vec![UNSEEN; self.size()], 0);
        for element in self.elements() {
            if distances[element.index()] == UNSEEN {
                graph.explore(element, usize::MAX, &mut distances, meter)?;
                components += 1;
            }
        }
        let degeneracy = bounds::degeneracy(&graph, budget)?;
        let upper = orders::narrow_order(&graph, budget)?.1;
        let minor = match self.size() {
            _ if degeneracy == upper => upper,
            ..=MINOR_SAMPLE => minors::lower_bound(&graph, upper, budget)?,
            _ => minors::lower_bound(&graph.sample(MINOR_SAMPLE, meter)?, upper, budget)?,
        };
        let edges = self.own_edges(&graph);
        let labels = match self.narrow_expression(edges, budget)? {
            Some(found) => spell(&found, edges, false, budget)?.1,
            // Backwards along a sweep, each element of the front has its own label.
            None => self.size().min(orders::swept(&graph, budget)?.1 + 2),
        };
        let is_undirected = std::ptr::eq(edges, graph.edges());
        let lower = match labels {
            3.. if is_undirected && bounds::has_induced_path(&graph) => 3,
            _ if edges.pairs().any(|(from, to)| from != to) => 2,
            _ => self.size().min(1),
        };
        Ok(Profile {
            edges: graph.edge_count(),
            components,
            max_degree: self
                .elements()
                .map(|element| graph.degree(element))
                .max()
                .unwrap_or(0),
            degeneracy,
            treewidth: Interval {
                lower: degeneracy.max(minor),
                upper,
            },
            cliquewidth: Interval {
                lower,
                upper: labels,
            },
            // Backwards along an elimination order, an element reaches only its bag.
            colouring: sparse::least_reach(&graph, budget)?.map(|bound| bound.min(upper + 1)),
            poset_width: None,
        })
    }
}
