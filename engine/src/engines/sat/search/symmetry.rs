//! Finds set variables that can trade places, and puts them in lexicographic order.
//!
//! A colouring by the sets R, G and B is still one after any permutation of them, so a refutation
//! would have to deal with each colouring six times. Demanding R ≥ G ≥ B, as words of bits, leaves one.
//!
//! Two sets are interchangeable if swapping them maps the circuit to an equivalent one. Most
//! conjuncts map to each other, which hash-consing shows; the solver has a short try at the rest.
//! Swaps that work generate every permutation of a class, so any model can be sorted (Crawford,
//! Ginsberg, Luks and Roy, "Symmetry-breaking predicates for search problems", 1996). The comparison
//! starts on a clique of places that constrain each other, where it decides the most.

use std::cmp::Reverse;

use itertools::Itertools;

use crate::engines::sat::tuning::Rule;

use super::backend::Effort;
use super::clauses::Clauses;
use crate::engines::sat::circuit::{Bit, Circuit, Variable};
use crate::resources::Exhausted;

/// A constraint that some model of `root` meets, if it has any, whatever its other inputs are.
pub(crate) fn order_sets(
    circuit: &mut Circuit,
    variables: &[Variable],
    root: Bit,
) -> Result<Bit, Exhausted> {
    let sets = variables
        .iter()
        .filter(|it| it.sort.is_set() && it.len() > 0)
        .collect_vec();
    if sets.len() < 2 {
        return Ok(Bit::TRUE);
    }
    let conjuncts = circuit.conjuncts(root)?;
    let cone = circuit.cone(&conjuncts)?;
    let mut classes: Vec<Vec<Variable>> = Vec::new();
    'sets: for &set in sets {
        let alike = classes
            .iter_mut()
            .rev()
            .filter(|class| class[0].sort == set.sort);
        for class in alike.take(circuit.tuning.classes_tried) {
            if can_swap(circuit, &conjuncts, &cone, [class[0], set])? {
                class.push(set);
                continue 'sets;
            }
        }
        classes.push(vec![set]);
    }
    let mut constraints = Vec::new();
    for class in classes.iter().filter(|class| class.len() > 1) {
        circuit.budget.note(Rule::OrderSets);
        let links = links(circuit, &conjuncts, class[0])?;
        let places = clique_first(circuit, &links)?;
        for (a, b) in class.iter().tuple_windows() {
            let pairs = places.iter().map(|&place| (a.input(place), b.input(place)));
            constraints.push(not_below(circuit, &pairs.collect_vec())?);
        }
    }
    circuit.and(constraints)
}

/// Whether the first bits of `pairs` are lexicographically at least the second.
pub(crate) fn not_below(circuit: &mut Circuit, pairs: &[(Bit, Bit)]) -> Result<Bit, Exhausted> {
    pairs.iter().rev().try_fold(Bit::TRUE, |rest, &(a, b)| {
        let clauses = [
            circuit.or([a, !b])?,
            circuit.or([a, rest])?,
            circuit.or([!b, rest])?,
        ];
        circuit.and(clauses)
    })
}

fn can_swap(
    circuit: &mut Circuit,
    conjuncts: &[Bit],
    cone: &[Bit],
    [a, b]: [Variable; 2],
) -> Result<bool, Exhausted> {
    let swap = |input| match (a.member(input), b.member(input)) {
        (Some(member), _) => b.input(member),
        (_, Some(member)) => a.input(member),
        _ => input,
    };
    let images = circuit.substitute(conjuncts, cone, swap)?;
    let pairs = conjuncts.iter().zip(images);
    let (old, new): (Vec<Bit>, Vec<Bit>) = pairs
        .filter(|(_, image)| conjuncts.binary_search(image).is_err())
        .unzip();
    if new.is_empty() {
        return Ok(true);
    }
    // A swap is its own inverse, so one implication gives the other.
    let before = circuit.and(old)?;
    let mut clauses = Clauses::new(circuit)?;
    clauses.require(circuit, before)?;
    for image in new {
        let broken = clauses.literal(circuit, !image)?;
        let conflicts = circuit.tuning.swap_conflicts + circuit.cone(&[image])?.len();
        let effort = Effort::Conflicts(conflicts.min(circuit.tuning.most_swap_conflicts));
        if clauses.backend.solve(&[broken], effort)? != Some(false) {
            return Ok(false);
        }
    }
    circuit.budget.note(Rule::ProveSwap);
    Ok(true)
}

/// For each place of `set`, those with which it shares a small conjunct, in ascending order.
fn links(
    circuit: &mut Circuit,
    conjuncts: &[Bit],
    set: Variable,
) -> Result<Vec<Vec<usize>>, Exhausted> {
    let memory = circuit
        .budget
        .reserve(set.len() * size_of::<Vec<usize>>())?;
    let mut links = vec![Vec::new(); set.len()];
    for &conjunct in conjuncts {
        let cone = circuit.small_cone(conjunct)?.unwrap_or_default();
        let places = cone
            .into_iter()
            .filter_map(|bit| set.member(bit))
            .collect_vec();
        if (2..=circuit.tuning.widest_link).contains(&places.len()) {
            memory.grow(places.len() * size_of_val(&places[..]))?;
            for (&a, &b) in places.iter().tuple_combinations() {
                links[a].push(b);
                links[b].push(a);
            }
        }
    }
    for row in &mut links {
        circuit.meter.spend(1 + row.len())?;
        row.sort_unstable();
        row.dedup();
    }
    Ok(links)
}

/// A large clique, and then always the place with the most links to those before it.
fn clique_first(circuit: &mut Circuit, links: &[Vec<usize>]) -> Result<Vec<usize>, Exhausted> {
    let weight = |place: usize| (links[place].len(), Reverse(place));
    let mut order = Vec::new();
    let busiest = (0..links.len())
        .k_largest_by_key(circuit.tuning.compared_places, |&place| weight(place))
        .collect_vec();
    for &seed in &busiest {
        let neighbours = links[seed].iter().copied();
        let mut common = neighbours
            .k_largest_by_key(circuit.tuning.clique_neighbours, |&place| weight(place))
            .collect_vec();
        let mut clique = vec![seed];
        while !common.is_empty() && clique.len() + common.len() > order.len() {
            circuit.meter.spend(8 * common.len().pow(2))?;
            let linked = |place: usize| {
                let is_linked = move |other: &usize| links[place].binary_search(other).is_ok();
                common.iter().copied().filter(is_linked)
            };
            let score = |&place: &usize| (linked(place).count(), weight(place));
            let next = common.iter().copied().max_by_key(score).unwrap_or(seed);
            clique.push(next);
            common = linked(next).collect();
        }
        if clique.len() > order.len() {
            order = clique;
        }
    }
    while order.len() < busiest.len() {
        let neighbours = order.iter().flat_map(|&place| &links[place]);
        circuit.meter.spend(8 * neighbours.clone().count())?;
        let counts = neighbours.chain(&busiest).counts().into_iter();
        let unused = counts.filter(|(place, _)| !order.contains(place));
        let next = unused.max_by_key(|&(&place, count)| (count, weight(place)));
        order.extend(next.map(|(&place, _)| place));
    }
    Ok(order)
}
