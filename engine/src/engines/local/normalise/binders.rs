//! Arranges the binders of a query into an elimination forest.
//!
//! Unlike quantified variables, binders are all reported, so they keep one frame between them. The
//! solutions of a tree are those of its root, each with the product of the solutions of its subtrees.

use itertools::Itertools;

use super::block::Block;
use super::form::{Binding, Literal, Variable};
use super::guard::Guard;
use super::inference::Role;
use super::rewrite::Rewriter;
use crate::resources::Exhausted;

/// A binder takes guards through this many later ones at most.
const LOOKAHEAD: usize = 8;

/// Conditions on variables that have values, and independent trees of further binders.
#[derive(Clone)]
pub(crate) struct Forest {
    pub(crate) conditions: Vec<Literal>,
    pub(crate) trees: Vec<Tree>,
}

#[derive(Clone)]
pub(crate) struct Tree {
    pub(crate) root: Binding,
    pub(crate) guard: Guard,
    pub(crate) below: Forest,
    /// The only variable that the solutions depend on, if the tree can meet a value of it twice and
    /// is more than an index look-up.
    pub(crate) key: Option<Variable>,
}

/// The forest of a block that has `depth` binders above it.
pub(crate) fn arrange(
    rewriter: &mut Rewriter,
    block: Block,
    depth: usize,
) -> Result<Forest, Exhausted> {
    let (conditions, parts) = block.split(&mut rewriter.forms.meter)?;
    let mut trees = Vec::new();
    for mut part in parts {
        let key = key(&part).filter(|_| depth > 1);
        let root = part.take_first(&rewriter.forms, &mut rewriter.guards)?;
        let guard = guard(rewriter, root, &part)?;
        let below = arrange(rewriter, part, depth + 1)?;
        trees.push(Tree {
            root,
            guard,
            below,
            key,
        });
    }
    Ok(Forest { conditions, trees })
}

fn key(block: &Block) -> Option<Variable> {
    if matches!((&block.variables[..], &block.conjuncts[..]), ([_], [only]) if only.is_atom()) {
        return None;
    }
    let places = block.places();
    let variables = block.conjuncts.iter().flat_map(Literal::variables);
    let mut outer = variables.filter(|variable| !places.contains_key(variable));
    outer.all_equal_value().ok()
}

/// The guard on `root`, when the variables of `rest` come after it.
fn guard(rewriter: &mut Rewriter, root: Binding, rest: &Block) -> Result<Guard, Exhausted> {
    let places = rest.places();
    let roles = Role::seeking(root.variable, |other| places.contains_key(&other));
    let Rewriter { forms, guards, .. } = rewriter;
    let direct = guards.of_all(forms, &rest.conjuncts, &roles)?;
    // Among atoms alone, the root is already as near to the known values as any later binder.
    if direct.is_local()
        || !(1..=LOOKAHEAD).contains(&rest.variables.len())
        || rest.conjuncts.iter().all(Literal::is_atom)
    {
        return Ok(direct);
    }
    let body = forms.and(rest.conjuncts.clone())?;
    let extensible = rewriter.exists(rest.variables.clone(), body)?;
    let ahead = rewriter.guards.of(&rewriter.forms, &extensible, &roles)?;
    Ok(Guard::meet([direct, ahead]))
}
