//! Reads off a circuit that its sets must be the branch sets of a minor.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::pieces::Minor;
use crate::engines::sat::circuit::{Bit, Circuit, Gate, Variable};
use crate::engines::sat::program::extract::flatten::Flattener;
use crate::engines::sat::program::extract::{Body, connected};
use crate::logic::Sort;
use crate::resources::Exhausted;

/// The numbers of branch sets for which theory is worth asking. A copy of the pattern is sought by brute force.
const SIZES: std::ops::RangeInclusive<usize> = 3..=9;

type Edges = Vec<[usize; 2]>;

/// In each solution of a circuit, `sets` are a model of `pattern` in `host`.
pub(super) struct Question {
    pub(super) sets: Vec<Variable>,
    pub(super) pattern: Minor,
    pub(super) host: Minor,
}

impl Question {
    pub(super) fn of(
        circuit: &mut Circuit,
        variables: &[Variable],
        root: Bit,
    ) -> Result<Option<Self>, Exhausted> {
        let all = variables
            .iter()
            .copied()
            .filter(|it| it.sort == Sort::Set && it.len() > 0)
            .collect_vec();
        if !SIZES.contains(&all.len()) {
            return Ok(None);
        }
        let gates = circuit.conjuncts(root)?;
        let is_gate = |it: &Bit| !it.is_positive() && matches!(circuit.gate(*it), Gate::Exists(..));
        let gates = gates.into_iter().filter(is_gate).collect_vec();
        let (mut sets, mut edges) = (Vec::new(), Vec::new());
        for gate in gates {
            if let Some((set, own)) =
                connected_set(circuit, &all, gate)?.filter(|it| !sets.contains(&it.0))
            {
                sets.push(set);
                edges.extend(own);
            }
        }
        if !SIZES.contains(&sets.len()) {
            return Ok(None);
        }
        let host = Minor::new(sets[0].len(), edges);
        let place = |bit: Bit| {
            sets.iter()
                .enumerate()
                .find_map(|(at, set)| Some((at, set.member(bit)?)))
        };
        let (mut apart, mut touching) = (FxHashSet::default(), Vec::new());
        for clause in Flattener::new(circuit).clauses(circuit, root, |_| false)? {
            let exclusive = match (&clause[..], clause.first().map(|&it| circuit.gate(it))) {
                (&[a, b], _) => vec![!a, !b],
                (&[only], Some(Gate::AtLeast(2, operands))) if !only.is_positive() => {
                    operands.to_vec()
                }
                _ => Vec::new(),
            };
            let places = exclusive
                .into_iter()
                .filter(|it| it.is_positive())
                .filter_map(place)
                .collect_vec();
            circuit
                .meter
                .spend(places.len().pow(2) + 8 * clause.len())?;
            let pairs = places
                .iter()
                .tuple_combinations()
                .filter(|(a, b)| a.1 == b.1 && a.0 != b.0);
            apart.extend(pairs.map(|(a, b)| (a.0.min(b.0), a.0.max(b.0), a.1)));
            let links = clause
                .iter()
                .map(|&it| linked_sets(circuit, it, &place, &host));
            touching.extend(links.dedup().exactly_one().ok().flatten());
        }
        let counts: FxHashMap<_, usize> = apart
            .iter()
            .map(|it| (it.0, it.1))
            .counts()
            .into_iter()
            .collect();
        let are_disjoint = (0..sets.len())
            .tuple_combinations()
            .all(|it| counts.get(&it) == Some(&host.size()));
        let pattern = Minor::new(sets.len(), touching);
        // A set that touches another is not empty.
        let are_inhabited = pattern.neighbours.iter().all(|it| !it.is_empty());
        Ok((are_disjoint && are_inhabited).then_some(Self {
            sets,
            pattern,
            host,
        }))
    }
}

/// The set that `gate` says to be connected, and the edges that may connect it.
fn connected_set(
    circuit: &mut Circuit,
    sets: &[Variable],
    gate: Bit,
) -> Result<Option<(Variable, Edges)>, Exhausted> {
    let Gate::Exists(block, body) = circuit.gate(gate).clone() else {
        return Ok(None);
    };
    let body = Body::of(circuit, &block, body)?.filter(|it| it.set.sort == Sort::Set);
    let demand = body.map(|it| connected::demand(circuit, &it)).transpose()?;
    Ok(demand
        .flatten()
        .filter(|it| it.edges.iter().all(|edge| edge.1.is_empty()))
        .and_then(|demand| {
            let is_it = |set: &&Variable| {
                let mut pairs = demand.vertices.iter().zip(set.inputs());
                pairs.all(|(guards, input)| guards.iter().all(|it| it[..] == [input]))
            };
            let edges = demand.edges.iter().map(|it| it.0.map(|end| end as usize));
            Some((*sets.iter().find(is_it)?, edges.collect()))
        }))
}

/// The two sets that an edge of `host` joins if `bit` is true: it says that one has some vertex, and that the
/// other has a neighbour of it.
fn linked_sets(
    circuit: &Circuit,
    bit: Bit,
    place: &impl Fn(Bit) -> Option<(usize, usize)>,
    host: &Minor,
) -> Option<[usize; 2]> {
    let member = |bit: Bit| place(bit).filter(|_| bit.is_positive());
    let (Gate::And(operands), true) = (circuit.gate(bit), bit.is_positive()) else {
        return None;
    };
    let &[first, second] = &operands[..] else {
        return None;
    };
    let (one, rest) = if circuit.is_input(first) {
        (first, second)
    } else {
        (second, first)
    };
    let (set, vertex) = member(one)?;
    let cases = match circuit.gate(rest) {
        Gate::And(cases) if !rest.is_positive() => cases.iter().map(|&it| !it).collect(),
        _ => vec![rest],
    };
    let neighbour =
        |it: Bit| member(it).filter(|it| host.neighbours[vertex].binary_search(&it.1).is_ok());
    let other = cases
        .into_iter()
        .map(|it| Some(neighbour(it)?.0))
        .all_equal_value()
        .ok()??;
    (other != set).then(|| [set.min(other), set.max(other)])
}
