//! Recognises that the absence of a set says that a graph is connected.
//!
//! "X is connected" denies that there is a Y ⊆ X that has something, lacks something of X, and that no edge leaves
//! within X. However that is written, its clauses are of four kinds, where a, b, c and g are guards:
//!
//! | clause | meaning |
//! |---|---|
//! | one `⋁ (a(v) & Y(v))` | Y has a *source* |
//! | one `⋁ (b(v) & !Y(v))` | Y lacks a *target* |
//! | `Y(u) & g → Y(v)` | an *arc* from u to v |
//! | `Y(v) → c(v)` | Y is confined |
//!
//! If no arc leads out of the confines, there is no such Y just if each source reaches each target. A path through v
//! needs what all ways into v have in common, and all ways out. That is the guard under which v *may be present*.
//! If the sources are the targets and the arcs between present vertices come in pairs, the sources must lie in one
//! component. So must the targets and the source, if there is just one source and it is always there.

use super::quantifier::{Body, Demand, Guard, both, edges, implies, never, weaken};
use crate::engines::sat::circuit::Circuit;
use crate::engines::sat::program::graph::Shape;
use crate::engines::sat::program::tuning::Rule;
use crate::resources::Exhausted;

pub(crate) fn demand(circuit: &mut Circuit, body: &Body) -> Result<Option<Demand>, Exhausted> {
    // The targets and the sources, each as a guard for every member.
    let (mut ends, mut arcs) = ([None, None], Vec::new());
    for clause in &body.clauses {
        let Some(mut terms) = body.rest(circuit, clause)? else {
            return Ok(None);
        };
        if let ([from], [only]) = (&clause.members[0][..], &terms[..])
            && let Some(to) = only.single(true).filter(|_| only.guard.is_empty())
        {
            arcs.push(([*from, to], clause.unless.clone()));
            continue;
        }
        let lacking = clause.members[0]
            .iter()
            .map(|&it| !body.set.input(it as usize));
        terms.extend(body.terms(circuit, lacking)?.into_iter().flatten());
        let has = terms.first().is_some_and(|it| it.members[0].is_empty());
        let mut guards = vec![never(); body.set.len()];
        for term in terms {
            match term.single(has).map(|it| &mut guards[it as usize]) {
                Some(known) if *known == never() || *known == term.guard => *known = term.guard,
                _ => return Ok(None),
            }
        }
        if !clause.unless.is_empty() || ends[usize::from(has)].replace(guards).is_some() {
            return Ok(None);
        }
    }
    let [Some(targets), Some(sources)] = ends else {
        return Ok(None);
    };
    let sources: Vec<Guard> = sources
        .iter()
        .zip(&body.allowed)
        .map(|(a, b)| both(a, b))
        .collect();
    let found = joining(&sources, targets, arcs, &body.allowed);
    Ok(found.map(|(demand, rule)| {
        circuit.budget.note(rule);
        demand
    }))
}

fn joining(
    sources: &[Guard],
    mut targets: Vec<Guard>,
    mut arcs: Vec<([u32; 2], Guard)>,
    allowed: &[Guard],
) -> Option<(Demand, Rule)> {
    arcs.retain(|([from, _], guard)| both(guard, &allowed[*from as usize]) != never());
    arcs.iter()
        .all(|([_, to], guard)| implies(guard, &allowed[*to as usize]))
        .then_some(())?;
    let mut root = None;
    if sources != targets {
        let mut possible = (0..sources.len()).filter(|&it| sources[it] != never());
        let only = possible
            .next()
            .filter(|&it| sources[it].is_empty() && possible.next().is_none())?;
        targets[only].clear();
        root = Some(only as u32);
        // No shortest path returns to the root, so the arcs into it may as well be those out of it, reversed.
        arcs.retain(|([_, to], _)| Some(*to) != root);
    }
    let (mut entries, mut exits) = (sources.to_vec(), targets.clone());
    for ([from, to], guard) in &arcs {
        weaken(&mut exits[*from as usize], guard);
        weaken(&mut entries[*to as usize], guard);
    }
    let present: Vec<Guard> = entries
        .iter()
        .zip(&exits)
        .map(|(a, b)| both(a, b))
        .collect();
    let returns = arcs.iter().filter(|it| Some(it.0[0]) == root);
    let returns: Vec<_> = returns
        .map(|([from, to], guard)| ([*to, *from], guard.clone()))
        .collect();
    arcs.extend(returns);
    let demand = Demand {
        shape: Shape::Connected,
        edges: edges(arcs, &present)?,
        vertices: targets.into_iter().zip(present).map(Into::into).collect(),
    };
    Some((
        demand,
        root.map_or(Rule::DemandConnected, |_| Rule::DemandRooted),
    ))
}
