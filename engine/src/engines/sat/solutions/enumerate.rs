//! Lists and counts the models of a circuit, as far as they differ on given inputs.
//!
//! Each model that is found is blocked by a clause. So that these never pile up, the space is split
//! into cubes: one with many models is halved, and the clauses of a finished one are retired. A count
//! is a product over the parts of the circuit that share no input, and an input that nothing reads
//! is a factor.

use std::collections::BTreeMap;

use fixedbitset::FixedBitSet;
use itertools::Itertools;
use num_bigint::BigUint;

use crate::engines::sat::circuit::{Bit, Circuit};
use crate::engines::sat::grounding::parameters::Parameters;
use crate::engines::sat::search::Search;
use crate::engines::sat::search::backend::Literal;
use crate::engines::sat::search::clauses::Clauses;
use crate::engines::sat::tuning::Rule;
use crate::primitives::Partition;
use crate::resources::Exhausted;

/// Calls `visit` on one model of `search` for each value of `inputs`, while it returns true.
pub(crate) fn each_model<'a>(
    circuit: &mut Circuit<'a>,
    mut search: Search<'a>,
    inputs: &[Bit],
    mut visit: impl FnMut(&Clauses) -> Result<bool, Exhausted>,
) -> Result<(), Exhausted> {
    let crowded = circuit.tuning.crowded_cube;
    let literals = search.clauses.literals(circuit, inputs.iter().copied())?;
    let mut cubes: Vec<(Vec<Literal>, Vec<FixedBitSet>)> = vec![Default::default()];
    while let Some((cube, mut models)) = cubes.pop() {
        let switch = search.clauses.backend.literal()?;
        let assumptions = [&[switch], &cube[..]].concat();
        let memory = circuit.budget.empty_reservation();
        let mut blocked = 0;
        while models.len() < crowded {
            for model in &models[blocked..] {
                memory.grow(2 * size_of_val(&literals[..]))?;
                let other = literals
                    .iter()
                    .enumerate()
                    .map(|(at, it)| it.signed(!model[at]));
                search.clauses.backend.add_while(switch, other);
            }
            blocked = models.len();
            if !search.solve(circuit, &assumptions)? {
                break;
            }
            if !visit(&search.clauses)? {
                return Ok(());
            }
            models.push(
                literals
                    .iter()
                    .positions(|&it| search.clauses.backend.value(it))
                    .collect(),
            );
        }
        search.clauses.backend.retire(switch);
        if models.len() == crowded {
            circuit.budget.note(Rule::SplitCube);
            let ones = |at: usize| models.iter().filter(|model| model[at]).count();
            let fairest = (0..literals.len()).min_by_key(|&at| ones(at).abs_diff(crowded / 2));
            let at = fairest.expect("models differ on some input");
            let (with, without) = models.into_iter().partition(|model| model[at]);
            cubes.push(([&cube[..], &[literals[at]]].concat(), with));
            cubes.push(([&cube[..], &[!literals[at]]].concat(), without));
        }
    }
    Ok(())
}

/// The number of values of `parameters` that make `body` true.
pub(crate) fn count(
    circuit: &mut Circuit,
    parameters: &Parameters,
    body: Bit,
) -> Result<BigUint, Exhausted> {
    let support = circuit.support(&[body])?;
    let mut count = BigUint::from(1_u32);
    let mut conditions = vec![body];
    for (variable, &condition) in parameters.variables.iter().zip(&parameters.conditions) {
        let is_read = |input: &Bit| support.binary_search(input).is_ok();
        circuit.meter.spend(variable.len())?;
        let read = variable.inputs().filter(is_read).count();
        if read > 0 && !variable.sort.is_set() {
            conditions.push(condition);
            continue;
        }
        if read < variable.len() {
            circuit.budget.note(Rule::MultiplyUnread);
        }
        match variable.sort.is_set() {
            true => count <<= variable.len() - read,
            false => count *= variable.len(),
        }
    }
    let root = circuit.and(conditions)?;
    if count == BigUint::ZERO || Search::solved(circuit, &parameters.variables, root)?.is_none() {
        return Ok(BigUint::ZERO);
    }
    let conjuncts = circuit.conjuncts(root)?;
    let parts = parts(circuit, conjuncts)?;
    if parts.len() > 1 {
        circuit.budget.note(Rule::MultiplyParts);
    }
    for part in parts {
        if matches!(part[..], [only] if circuit.is_input(only)) {
            continue;
        }
        let (inputs, root) = (circuit.support(&part)?, circuit.and(part)?);
        let mut models = 0_u64;
        let search = Search::new(circuit, root)?;
        each_model(circuit, search, &inputs, |_| {
            models += 1;
            Ok(true)
        })?;
        count *= models;
    }
    Ok(count)
}

/// Groups `conjuncts` so that no two groups share a gate.
fn parts(circuit: &mut Circuit, conjuncts: Vec<Bit>) -> Result<Vec<Vec<Bit>>, Exhausted> {
    let cone = circuit.cone(&conjuncts)?;
    let mut partition = Partition::new(cone.len());
    let position = |bit: Bit| cone.partition_point(|&gate| gate < bit.unsigned());
    for &gate in &cone {
        circuit
            .meter
            .spend(16 * circuit.gate(gate).operands().len())?;
        for &operand in circuit.gate(gate).operands() {
            partition.unite(position(gate), position(operand));
        }
    }
    let mut parts = BTreeMap::<usize, Vec<Bit>>::new();
    for conjunct in conjuncts {
        circuit.meter.spend(16)?;
        parts
            .entry(partition.leader(position(conjunct)))
            .or_default()
            .push(conjunct);
    }
    Ok(parts.into_values().collect())
}
