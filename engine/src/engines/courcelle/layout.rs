//! Picks the decomposition or expression that a query runs on. Only the relations that the query
//! mentions count.

use std::fmt;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use tracing::debug;

use super::Tuning;
use super::schedule::Schedule;
use super::schedule::{bags, classes};
use super::tables::MOST_PARAMETERS;
use crate::answer::Engine;
use crate::engines::automaton::ensure_covered;
use crate::engines::method::Problem;
use crate::error::Unknown;
use crate::logic::{OrderUse, Vocabulary};
use crate::measures::gaifman::Gaifman;
use crate::measures::width::{self, Elimination, Expression};
use crate::structure::{BELOW, Order};

/// The way in which a structure is assembled from pieces, for one query.
pub(crate) struct Layout {
    pub(super) tree: Tree,
    pub(super) tuning: Tuning,
    pub(super) may_restart: bool,
}

pub(super) enum Tree {
    /// A run may put a better elimination in.
    Decomposition(Gaifman, Mutex<Elimination>),
    Expression(Expression),
}

impl Layout {
    fn new(tree: Tree) -> Self {
        let tuning = Tuning::TUNED;
        Self {
            tree,
            tuning,
            may_restart: false,
        }
    }

    /// Lets a long run start again on a better decomposition. Its witness and its order then depend on the clock.
    pub(crate) fn with_restarts(self) -> Self {
        Self {
            may_restart: true,
            ..self
        }
    }

    pub(crate) fn by_treewidth(problem: Problem) -> Result<Self, Unknown> {
        let Problem {
            structure, budget, ..
        } = problem;
        let vocabulary = vocabulary(problem)?;
        let (links, most) = (links(&vocabulary), bags::MOST_SLOTS - 1);
        if let Some(chains) = structure.chains().filter(|_| links.contains(&BELOW))
            && let least = (chains.size() - 1) / chains.width()
            && least > most
        {
            let why = format!("the longest chain makes the treewidth at least {least}");
            return Err(Unknown::not_covered(why));
        }
        let start = Instant::now();
        let graph = Gaifman::new(structure, &links, budget)?;
        let (found, which) = match fixed_order(problem) {
            Some(order) => {
                let order = (0..structure.size())
                    .map(|position| order.at(position))
                    .collect();
                (
                    Elimination::along(&graph, order, most, budget)?,
                    " along the fixed order",
                )
            }
            None => (width::eliminate(&graph, most, budget)?, ""),
        };
        log(
            "a tree decomposition",
            found.as_ref().map(|it| it.width),
            most,
            start,
        );
        match found {
            Some(elimination) => Ok(Self::new(Tree::Decomposition(graph, elimination.into()))),
            None => Err(Unknown::not_covered(format!(
                "no tree decomposition{which} of width at most {most} was found (the treewidth is at least {})",
                width::degeneracy(&graph, budget)?
            ))),
        }
    }

    pub(crate) fn by_cliquewidth(problem: Problem) -> Result<Self, Unknown> {
        Self::with_classes(problem, Tuning::TUNED.most_classes)
    }

    /// An expression with at most `most` classes.
    pub(crate) fn with_classes(problem: Problem, most: usize) -> Result<Self, Unknown> {
        let vocabulary = vocabulary(problem)?;
        if vocabulary.has_edge_terms {
            return Err(Unknown::not_covered(
                "the cliquewidth engine takes no variables for edges or edge sets",
            ));
        } else if let Some((name, arity)) =
            vocabulary.relations.iter().find(|(_, arity)| *arity > 2)
        {
            let why = format!(
                "the cliquewidth engine takes no relation of arity above 2, such as {name}/{arity}"
            );
            return Err(Unknown::not_covered(why));
        }
        let links = links(&vocabulary);
        let listed = match links.contains(&BELOW) {
            true => problem.structure.listed(problem.budget)?,
            false => problem.structure.clone(),
        };
        let relations: Vec<_> = links
            .iter()
            .filter_map(|name| listed.binary(name))
            .collect();
        let (order, start) = (fixed_order(problem), Instant::now());
        let found = width::expression(problem.structure, &relations, order, most, problem.budget)?;
        log(
            "an expression",
            found.as_ref().map(|it| it.classes),
            most,
            start,
        );
        let which = if order.is_some() {
            " along the fixed order"
        } else {
            ""
        };
        let why =
            || format!("no clique-width expression{which} with at most {most} classes was found");
        found
            .map(|expression| Self::new(Tree::Expression(expression)))
            .ok_or_else(|| Unknown::not_covered(why()))
    }

    /// Of the decomposition, or the classes of the expression.
    pub(crate) fn width(&self) -> usize {
        match &self.tree {
            Tree::Decomposition(_, elimination) => locked(elimination).width,
            Tree::Expression(expression) => expression.classes,
        }
    }

    /// Whether it decomposes a graph of average degree below 4.
    pub(crate) fn is_sparse(&self) -> bool {
        matches!(&self.tree, Tree::Decomposition(graph, _) if graph.edge_count() < 2 * graph.size())
    }

    pub(crate) fn engine(&self) -> Engine {
        match &self.tree {
            Tree::Decomposition(..) => Engine::Treewidth,
            Tree::Expression(_) => Engine::Cliquewidth,
        }
    }

    pub(super) fn schedule<'a>(&self, problem: Problem<'a>) -> Result<Schedule<'a>, Unknown> {
        match &self.tree {
            Tree::Decomposition(graph, elimination) => {
                bags::schedule(problem, self.tuning, graph, &locked(elimination).order)
            }
            Tree::Expression(expression) => {
                Ok(classes::schedule(problem, self.tuning, &expression.parts)?)
            }
        }
    }
}

impl fmt::Display for Layout {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.tree {
            Tree::Decomposition(..) => write!(f, "a tree decomposition of width {}", self.width()),
            Tree::Expression(expression) => write!(
                f,
                "a clique-width expression with {} classes",
                expression.classes
            ),
        }
    }
}

pub(super) fn locked(elimination: &Mutex<Elimination>) -> MutexGuard<'_, Elimination> {
    elimination.lock().unwrap_or_else(PoisonError::into_inner)
}

fn log(sought: &str, width: Option<usize>, most: usize, start: Instant) {
    let time = start.elapsed();
    match width {
        Some(width) => debug!("found {sought} of width {width} in {time:.1?}"),
        None => debug!("gave up on {sought} of width at most {most} after {time:.1?}"),
    }
}

/// That of the query, if the automaton takes it.
fn vocabulary(problem: Problem) -> Result<Vocabulary, Unknown> {
    ensure_covered(problem.query)?;
    match problem.query.parameters().len() {
        ..=MOST_PARAMETERS => Ok(problem.query.vocabulary()),
        _ => Err(Unknown::not_covered(format!(
            "the automaton takes at most {MOST_PARAMETERS} outermost variables"
        ))),
    }
}

fn links(vocabulary: &Vocabulary) -> Vec<&str> {
    vocabulary
        .relations
        .iter()
        .filter(|(_, arity)| *arity > 1)
        .map(|(name, _)| &**name)
        .collect()
}

/// The order that the layout must follow, if the query sees a fixed one.
fn fixed_order<'a>(problem: Problem<'a>) -> Option<&'a Order> {
    let sees_order = problem.query.body().shape().order != OrderUse::None;
    (sees_order && problem.structure.has_fixed_order()).then(|| problem.structure.order())
}
