//! Recognises that the absence of a set says that a graph has no cycle.
//!
//! "X meets every cycle" denies that there is a Y outside X that has something, and in which each member has two
//! neighbours. So one clause says that Y is not empty, and the others ask for *supporters* of a member: any two of a
//! list, as a threshold or as all their pairs. If each member is on the lists of its supporters, there is such a Y
//! just if there is a cycle. A clause against three supporters changes nothing, since on a shortest cycle each
//! vertex has two. If one supporter is enough, the lists are a digraph, and the cycle is directed.

use itertools::Itertools;

use super::quantifier::{
    Body, Demand, Guard, Split, Term, both, edges, guard, implies, never, weaken,
};
use crate::engines::sat::circuit::{Bit, Circuit, Gate};
use crate::engines::sat::program::graph::Shape;
use crate::engines::sat::program::tuning::Rule;
use crate::resources::Exhausted;

/// Members in ascending order, each with the guard under which it counts.
type Supporters = Vec<(u32, Guard)>;

/// The most terms that come from multiplying the clauses of one member.
const LARGEST_PRODUCT: usize = 4096;

pub(super) fn demand(circuit: &mut Circuit, body: &Body) -> Result<Option<Demand>, Exhausted> {
    let size = body.set.len();
    let (mut needs, mut limits, mut starts) = (vec![Vec::new(); size], Vec::new(), None);
    for clause in &body.clauses {
        let is_limit =
            |it: &Bit| !it.is_positive() && matches!(circuit.gate(*it), Gate::AtLeast(..));
        match clause.members[0][..] {
            _ if clause.members[1].is_empty() && clause.gates.iter().all(is_limit) => {
                limits.push(clause)
            }
            [member] if clause.unless.is_empty() => needs[member as usize].push(clause),
            [] if clause.unless.is_empty() && starts.is_none() => starts = Some(clause),
            _ => return Ok(None),
        }
    }
    let starts = starts.map(|it| body.rest(circuit, it)).transpose()?;
    let Some(starts) = starts.flatten().and_then(singles) else {
        return Ok(None);
    };
    let (mut lists, mut needed) = (vec![Supporters::new(); size], None);
    for member in (0..size).filter(|&it| body.allowed[it] != never()) {
        match supporters(circuit, body, &needs[member], member as u32)? {
            Some((_, list)) if list.is_empty() => {}
            Some((count, list)) if *needed.get_or_insert(count) == count => lists[member] = list,
            _ => return Ok(None),
        }
    }
    let mut ways = [vec![never(); size], vec![never(); size]];
    let mut arcs = Vec::new();
    for (list, from) in lists.iter().zip(0..) {
        for (to, guard) in list {
            weaken(&mut ways[0][from as usize], guard);
            weaken(&mut ways[1][*to as usize], guard);
            arcs.push(([from, *to], guard.clone()));
        }
    }
    let present = (0..size).map(|at| both(&body.allowed[at], &both(&ways[0][at], &ways[1][at])));
    let present = present.collect_vec();
    let is_start =
        |(at, own): (usize, &Guard)| match starts.binary_search_by_key(&(at as u32), |it| it.0) {
            Ok(found) => implies(own, &starts[found].1),
            Err(_) => *own == never(),
        };
    if !present.iter().enumerate().all(is_start) {
        return Ok(None);
    }
    for limit in limits {
        if needed == Some(1) || !is_harmless(circuit, body, limit, &lists)? {
            return Ok(None);
        }
    }
    let (shape, rule, edges) = match needed {
        Some(1) => {
            for ([from, to], own) in &mut arcs {
                own.retain(|it| {
                    [*from, *to]
                        .iter()
                        .all(|&end| !present[end as usize].contains(it))
                });
            }
            (Shape::Acyclic, Rule::DemandAcyclic, Some(arcs))
        }
        _ if arcs.iter().any(|it| it.0[0] == it.0[1]) => return Ok(None),
        _ => (Shape::Forest, Rule::DemandForest, edges(arcs, &present)),
    };
    Ok(edges.map(|edges| {
        circuit.budget.note(rule);
        let vertices = present.into_iter().map(|it| [it.clone(), it]).collect();
        Demand {
            shape,
            vertices,
            edges,
        }
    }))
}

/// `None` unless each term is one member, and no two are the same one.
fn singles(terms: Vec<Term>) -> Option<Supporters> {
    let list: Option<Supporters> = terms
        .into_iter()
        .map(|it| Some((it.single(true)?, it.guard)))
        .collect();
    let list = list?.into_iter().sorted_unstable().collect_vec();
    list.windows(2).all(|it| it[0].0 != it[1].0).then_some(list)
}

/// The bound and the operands of the threshold that is all that `clause` has beside a member.
fn threshold(
    circuit: &mut Circuit,
    body: &Body,
    clause: &Split,
) -> Result<Option<(u32, Supporters)>, Exhausted> {
    let ([], &[gate]) = (&clause.members[1][..], &clause.gates[..]) else {
        return Ok(None);
    };
    let Gate::AtLeast(least, operands) = circuit.gate(gate).clone() else {
        return Ok(None);
    };
    let mut terms = Vec::new();
    for &operand in operands.iter() {
        match body.terms(circuit, [operand])? {
            Some(own) if own.len() <= 1 => terms.extend(own),
            _ => return Ok(None),
        }
    }
    Ok(singles(terms).map(|list| (least, list)))
}

/// How many of which supporters the `clauses` of a `member` ask for, if that is all that they do.
fn supporters(
    circuit: &mut Circuit,
    body: &Body,
    clauses: &[&Split],
    member: u32,
) -> Result<Option<(usize, Supporters)>, Exhausted> {
    if let [only] = clauses
        && let Some((least, list)) = threshold(circuit, body, only)?
    {
        return Ok((least == 2 && only.gates[0].is_positive()).then_some((2, list)));
    } else if clauses.is_empty() {
        return Ok(Some((1, vec![(member, Guard::new())])));
    }
    let mut terms = vec![Term::default()];
    for clause in clauses {
        match body.rest(circuit, clause)? {
            Some(factors) if terms.len() == 1 || terms.len() * factors.len() <= LARGEST_PRODUCT => {
                terms = terms
                    .iter()
                    .cartesian_product(&factors)
                    .filter_map(|(a, b)| a.and(b))
                    .collect();
            }
            _ => return Ok(None),
        }
    }
    let count = terms.first().map_or(1, |it| it.members[1].len());
    if !(1..=2).contains(&count)
        || terms
            .iter()
            .any(|it| it.members.each_ref().map(|it| it.len()) != [0, count])
    {
        return Ok(None);
    }
    let mut guards = std::collections::BTreeMap::new();
    for term in &terms {
        for &other in &term.members[1] {
            weaken(guards.entry(other).or_insert_with(never), &term.guard);
        }
    }
    let is_plain =
        |it: &Term| it.guard == guard(it.members[1].iter().flat_map(|it| guards[it].clone()));
    let choices = terms.iter().map(|it| &it.members[1]).unique().count();
    let all = if count == 1 {
        guards.len()
    } else {
        guards.len() * (guards.len() - 1) / 2
    };
    Ok((choices == all && terms.iter().all(is_plain))
        .then(|| (count, guards.into_iter().collect())))
}

/// Whether `clause` only forbids a member to have three of its supporters.
fn is_harmless(
    circuit: &mut Circuit,
    body: &Body,
    clause: &Split,
    lists: &[Supporters],
) -> Result<bool, Exhausted> {
    let members = &clause.members[0];
    if members.iter().any(|&it| lists[it as usize].is_empty()) {
        return Ok(true);
    } else if !clause.gates.is_empty() {
        let found = threshold(circuit, body, clause)?;
        let is_own = |list: &Supporters| members.iter().any(|&it| lists[it as usize] == *list);
        return Ok(found.is_some_and(|(least, list)| least >= 3 && is_own(&list)));
    }
    let is_counted = |it: &&(u32, Guard)| members.contains(&it.0) && implies(&clause.unless, &it.1);
    Ok(members
        .iter()
        .any(|&it| lists[it as usize].iter().filter(is_counted).count() >= 3))
}
