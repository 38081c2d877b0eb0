//! Recognises that the absence of a set of edges says that a graph has no cycle.
//!
//! One clause says that the set is not empty. Each other is about the edges at one vertex, and together they allow
//! none of those or any two, but not just one. That is tried out, so it may be written in any way. Then each cycle
//! is such a set, and each such set has a cycle.

use itertools::Itertools;

use super::quantifier::{Body, Demand, Guard, Split, guard, implies, never, weaken};
use crate::engines::sat::circuit::{Bit, Circuit};
use crate::engines::sat::grounding::structure::GroundStructure;
use crate::engines::sat::program::graph::Shape;
use crate::engines::sat::program::tuning::Rule;
use crate::resources::Exhausted;
use crate::value::Element;

/// The most gates that are evaluated in trying out the clauses.
const EFFORT: usize = 20_000_000;

pub(super) fn demand(
    circuit: &mut Circuit,
    body: &Body,
    ground: &GroundStructure,
) -> Result<Option<Demand>, Exhausted> {
    let ends = |edge: usize| <[_; 2]>::from(ground.ends(Element::at(edge))).map(Element::index);
    let is_start =
        |it: &&Split| it.members[0].is_empty() && it.gates.is_empty() && it.unless.is_empty();
    let (starts, others): (Vec<_>, Vec<_>) = body.clauses.iter().partition(is_start);
    let usable = (0..body.set.len())
        .filter(|&it| body.allowed[it] != never())
        .collect_vec();
    let is_start = |edge: &usize| starts[0].members[1].binary_search(&(*edge as u32)).is_ok();
    if starts.len() != 1
        || !usable.iter().all(is_start)
        || usable.iter().any(|&it| ends(it)[0] == ends(it)[1])
    {
        return Ok(None);
    }
    let mut clauses = vec![Vec::new(); ground.size];
    for clause in others {
        let members = [false, true].map(|has| {
            let members = clause.members[usize::from(has)].iter();
            members.map(move |&it| body.set.input(it as usize).signed(has))
        });
        let bit = circuit.or(members
            .into_iter()
            .flatten()
            .chain(clause.gates.iter().copied()))?;
        let edges: Option<Vec<_>> = circuit
            .support(&[bit])?
            .into_iter()
            .map(|it| body.set.member(it))
            .collect();
        let common = edges.and_then(|edges| {
            let mut options = ends(*edges.first()?).into_iter();
            options.find(|end| edges.iter().all(|&it| ends(it).contains(end)))
        });
        match common.filter(|_| clause.unless.is_empty()) {
            Some(vertex) => clauses[vertex].push(bit),
            None => return Ok(None),
        }
    }
    let (mut present, mut effort) = (vec![never(); ground.size], EFFORT);
    for (vertex, own) in clauses.iter().enumerate() {
        let edges = ground.incident(Element::at(vertex)).map(Element::index);
        let edges = edges
            .filter(|&it| body.allowed[it] != never())
            .collect_vec();
        let cone = circuit.cone(own)?;
        effort = effort.saturating_sub(cone.len().saturating_mul(edges.len().pow(2) / 2));
        for chosen in (0..=2).flat_map(|count| edges.iter().combinations(count)) {
            let image = |input| {
                body.set
                    .member(input)
                    .map_or(input, |it| Bit::constant(chosen.contains(&&it)))
            };
            let values = circuit.substitute(own, &cone, image)?;
            if effort == 0 || circuit.and(values)? != Bit::constant(chosen.len() != 1) {
                return Ok(None);
            }
        }
        edges
            .iter()
            .for_each(|&it| weaken(&mut present[vertex], &body.allowed[it]));
    }
    let edge = |&edge: &usize| {
        let is_own = |it: &Bit| {
            ends(edge)
                .iter()
                .all(|&end| !implies(&present[end], &guard([*it])))
        };
        let own: Guard = body.allowed[edge].iter().copied().filter(is_own).collect();
        (ends(edge).map(|it| it as u32), own)
    };
    circuit.budget.note(Rule::DemandForestOfEdges);
    Ok(Some(Demand {
        shape: Shape::Forest,
        edges: usable.iter().map(edge).collect(),
        vertices: present.into_iter().map(|it| [it.clone(), it]).collect(),
    }))
}
