//! Bounds the steps that plain enumeration would take.

use rustc_hash::FxHashMap;

use crate::logic::{Definition, Formula, Node, Sort};
use crate::structure::Structure;

/// A deeper formula is not worth a stack of its own to find out that it takes long.
const DEEPEST: usize = 64;

pub(crate) fn enumeration_steps(structure: &Structure, query: &Definition) -> f64 {
    if query.depth() > DEEPEST {
        return f64::INFINITY;
    }
    let sorts = query.parameters().iter().map(|binder| binder.var.sort());
    let assignments: f64 = sorts.map(|sort| values(structure, sort)).product();
    assignments * steps(structure, query.body(), &mut FxHashMap::default())
}

fn values(structure: &Structure, sort: Sort) -> f64 {
    let members = match sort.needs_edges() {
        true => structure.edge_count(),
        false => structure.size(),
    } as f64;
    if sort.is_set() {
        members.exp2()
    } else {
        members
    }
}

fn steps<'f>(
    structure: &Structure,
    formula: &'f Formula,
    known: &mut FxHashMap<&'f Formula, f64>,
) -> f64 {
    if let Some(&steps) = known.get(formula) {
        return steps;
    }
    let below: f64 = match formula.node() {
        Node::Quantified(it) => {
            values(structure, it.binder.var.sort()) * steps(structure, &it.body, known)
        }
        Node::Call(definition, _) => steps(structure, definition.body(), known),
        Node::Closure(it) => {
            values(structure, Sort::Element).powi(2) * steps(structure, it.step.body(), known)
        }
        Node::Sizes(it) => (it.summands.iter())
            .map(|it| values(structure, it.binder.var.sort()) * steps(structure, &it.body, known))
            .sum(),
        node @ (Node::Truth(_)
        | Node::Atom(_)
        | Node::Not(_)
        | Node::And(_)
        | Node::Or(_)
        | Node::Iff(..)) => node
            .operands()
            .into_iter()
            .map(|it| steps(structure, it, known))
            .sum(),
    };
    known.insert(formula, 1.0 + below);
    1.0 + below
}
