//! Finds an edge set that every model of a sentence has, so that symmetry is broken on it first.
//!
//! In a model of `∀v ∃F. F is a cycle through all vertices but v`, there is such a cycle for the vertex 0. All
//! numberings of that cycle are alike, and comparing its edges first leaves the solver about one. A comparison
//! that starts with the graph's own edges leaves it thousands.

use crate::engines::sat::circuit::{Bit, Variable};
use crate::engines::sat::grounding::meaning::Meaning;
use crate::engines::sat::grounding::{Frame, Grounder, frame};
use crate::logic::{Formula, Node, Quantifier, Sort};
use crate::resources::Exhausted;
use crate::structure::Element;

/// The most subformulas that are looked at.
const EFFORT: usize = 200;

pub(super) struct Witness {
    pub(super) edges: Variable,
    /// That it is a witness. The sentence implies that some value of `edges` makes this true.
    pub(super) condition: Bit,
    /// Whether the condition singles out the element 0.
    pub(super) fixes_first: bool,
}

/// `formula` is in normal form, and the structure is not empty.
pub(super) fn find(
    grounder: &mut Grounder,
    formula: &Formula,
    start: Frame,
) -> Result<Option<Witness>, Exhausted> {
    let mut pending = vec![(formula, true, start, false)];
    for _ in 0..EFFORT {
        let Some((formula, sign, mut own, fixes_first)) = pending.pop() else {
            break;
        };
        match formula.node() {
            _ if !formula.shape().binds_edge_sets => {}
            Node::Not(body) => pending.push((body, !sign, own, fixes_first)),
            Node::And(all) if sign => pending.extend(
                all.iter()
                    .rev()
                    .map(|it| (it, sign, own.clone(), fixes_first)),
            ),
            Node::Call(callee, terms) => {
                let arguments = grounder.meanings(terms, &own)?;
                pending.push((callee.body(), sign, frame(callee, &arguments), fixes_first));
            }
            Node::Quantified(it) if it.quantifier == Quantifier::Exists => {
                match (it.binder.var.sort(), sign) {
                    (Sort::Element, false) => {
                        own[it.binder.var.index()] = Meaning::One(Element(0));
                        pending.push((&it.body, false, own, true));
                    }
                    (Sort::EdgeSet, true) => {
                        let (edges, meaning) = grounder.variable(Sort::EdgeSet)?;
                        own[it.binder.var.index()] = meaning;
                        let both = [
                            grounder.is_value(edges)?,
                            grounder.formula(&it.body, &mut own)?,
                        ];
                        let condition = grounder.circuit.and(both)?;
                        return Ok(Some(Witness {
                            edges,
                            condition,
                            fixes_first,
                        }));
                    }
                    _ => {}
                }
            }
            _ => {}
        }
    }
    Ok(None)
}
