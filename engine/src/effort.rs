//! Picks the engine for a question about one structure, from a bound on the steps that plain
//! enumeration would take.

use rustc_hash::FxHashMap;

use crate::logic::{Definition, Formula, Node, Sort};
use crate::method::{Engine, has_set_variables};
use crate::structure::Structure;

/// Enumeration that is this short ends before a circuit is built and a solver started.
const TINY: f64 = 5e3;

/// What `sat` spends on one solution, in steps of enumeration.
const STEPS_A_SOLUTION: f64 = 500.0;

/// Enumeration that is longer is never preferred, since there may be few solutions.
const BEARABLE: f64 = 3e7;

/// A deeper formula is not tiny, and is not worth a stack of its own to find that out.
const DEEPEST: usize = 64;

/// Which solutions a question needs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Solutions {
    Few,
    All,
}

pub(crate) fn suited(structure: &Structure, query: &Definition, solutions: Solutions) -> Engine {
    if !has_set_variables(query) {
        return Engine::Local;
    }
    if query.depth() > DEEPEST {
        return Engine::Sat;
    }
    let work = enumeration(structure, query);
    let is_all_cheap = solutions == Solutions::All && work.each <= STEPS_A_SOLUTION;
    match work.total() <= if is_all_cheap { BEARABLE } else { TINY } {
        true => Engine::Reference,
        false => Engine::Sat,
    }
}

/// The work of trying every assignment.
pub(crate) struct Enumeration {
    assignments: f64,
    /// The most steps for one.
    each: f64,
}

impl Enumeration {
    pub(crate) fn total(&self) -> f64 {
        self.assignments * self.each
    }
}

pub(crate) fn enumeration(structure: &Structure, query: &Definition) -> Enumeration {
    let sorts = query.parameters().iter().map(|binder| binder.var.sort());
    Enumeration {
        assignments: sorts.map(|sort| values(structure, sort)).product(),
        each: steps(structure, query.body(), &mut FxHashMap::default()),
    }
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
        node => node
            .operands()
            .into_iter()
            .map(|it| steps(structure, it, known))
            .sum(),
    };
    known.insert(formula, 1.0 + below);
    1.0 + below
}
