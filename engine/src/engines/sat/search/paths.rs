//! Refutes a model in which a node of a [network](crate::engines::sat::circuit::network) is wrongly
//! taken to be reached.
//!
//! An arc is *crossed* if it is open and its tail is reached. The clauses say that a node is reached just
//! if an arc into it is crossed. So a node that they take to be unreached is unreached, but the nodes of a
//! cycle can all claim to be reached, each from the one before. Take start → a → b ⇄ c, where a model
//! opens only the two arcs between b and c, and claims that c is reached:
//!
//! | set of nodes | the clause that is added |
//! |---|---|
//! | {b, c}, from which open arcs lead to c | if c is reached, then a → b is crossed |
//! | {a, b, c}, beyond the first closed arc from the start | if c is reached, then start → a is crossed |
//!
//! Each is valid, since a path from the start into a set crosses an arc that enters it, and each is false
//! in the model. These are the loop formulas of Lin and Zhao ("ASSAT: computing answer sets of a logic
//! program by SAT solvers", 2004). There is a set of the second kind for each number of closed arcs, so
//! that a long path does not take a round for each arc.

use itertools::Itertools;

use super::backend::Literal;
use super::clauses::Clauses;
use crate::engines::sat::circuit::network::{Arc, Network, START};
use crate::engines::sat::circuit::{Bit, Circuit};
use crate::engines::sat::tuning::Rule;
use crate::resources::Exhausted;

/// A node, with the literal that says that it is reached.
pub(super) type Claim = (u32, Literal);

/// Literals that are true in the model just found, each with a false bit that it should imply; none only
/// if all true claims are right.
pub(super) fn refutations(
    circuit: &mut Circuit,
    clauses: &Clauses,
) -> Result<Vec<(Literal, Bit)>, Exhausted> {
    let mut refutations = Vec::new();
    for (&gate, claims) in &clauses.claims {
        circuit.meter.spend(4 * claims.len())?;
        let is_made = |claim: &Claim| clauses.backend.value(claim.1);
        let mut wrong = claims.iter().copied().filter(is_made).collect_vec();
        if wrong.is_empty() {
            continue;
        }
        let network = circuit.network(gate);
        let decided = |arc: Arc| Arc {
            is_open: Bit::constant(clauses.value(arc.is_open)),
            ..arc
        };
        let arcs = network.arcs().map(decided).collect_vec();
        let distances = circuit.distances(network.nodes, &arcs, START)?;
        wrong.retain(|&(node, _)| distances[node as usize] > 0);
        if !wrong.is_empty() {
            circuit.budget.note(Rule::RefuteClaim);
            refutations.extend(from_start(circuit, gate, &network, &distances, &wrong)?);
            refutations.extend(into_claims(circuit, clauses, gate, &network, &wrong)?);
        }
    }
    Ok(refutations)
}

/// A node at distance d needs, for each i < d, a crossed arc from distance i to distance i + 1.
fn from_start(
    circuit: &mut Circuit,
    gate: Bit,
    network: &Network,
    distances: &[u32],
    wrong: &[Claim],
) -> Result<Vec<(Literal, Bit)>, Exhausted> {
    let distance = |node: u32| distances[node as usize] as usize;
    let farthest = wrong.iter().map(|claim| distance(claim.0)).max();
    let mut layers = vec![Vec::new(); farthest.unwrap_or(0)];
    let onwards = |arc: &Arc| distance(arc.tail) < distance(arc.head);
    for arc in network.arcs().filter(onwards) {
        if let Some(layer) = layers.get_mut(distance(arc.tail)) {
            layer.push(arc);
        }
    }
    let (mut all_crossed, mut needed) = (Bit::TRUE, Vec::new());
    for layer in layers {
        let is_crossed = circuit.is_crossed(gate, layer)?;
        all_crossed = circuit.and([all_crossed, is_crossed])?;
        needed.push(all_crossed);
    }
    let refute = |&(node, literal): &Claim| (literal, needed[distance(node) - 1]);
    Ok(wrong.iter().map(refute).collect())
}

/// A node needs a crossed arc into the set of the nodes from which open arcs lead to it.
fn into_claims(
    circuit: &mut Circuit,
    clauses: &Clauses,
    gate: Bit,
    network: &Network,
    wrong: &[Claim],
) -> Result<Vec<(Literal, Bit)>, Exhausted> {
    // For each node, the last of the sets that has it. The start is in none.
    let mut set_of: Vec<Option<usize>> = vec![None; network.nodes];
    let (mut is_entered, mut refutations) = (Vec::new(), Vec::new());
    for &(node, literal) in wrong {
        if set_of[node as usize].is_none() && is_entered.len() < circuit.tuning.counterexamples {
            let set = Some(is_entered.len());
            set_of[node as usize] = set;
            let (mut pending, mut closed) = (vec![node], Vec::new());
            while let Some(head) = pending.pop() {
                for arc in network.arcs_into(head) {
                    circuit.meter.spend(4)?;
                    if !clauses.value(arc.is_open) {
                        closed.push(arc);
                    } else if std::mem::replace(&mut set_of[arc.tail as usize], set) != set {
                        pending.push(arc.tail);
                    }
                }
            }
            closed.retain(|arc| set_of[arc.tail as usize] != set);
            is_entered.push(circuit.is_crossed(gate, closed)?);
        }
        refutations.extend(set_of[node as usize].map(|set| (literal, is_entered[set])));
    }
    Ok(refutations)
}
