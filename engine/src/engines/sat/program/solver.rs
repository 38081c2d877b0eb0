//! Hands a program to the SAT solver, as a circuit whose graphs are checked on each model.

use std::iter;

use itertools::Itertools;

use super::minimise::Standing;
use super::tuning::Rule;
use super::{Context, Lit, Program, Row};
use crate::engines::sat::circuit::{Bit, Circuit};
use crate::engines::sat::search::Search;
use crate::engines::sat::search::backend::Effort;
use crate::engines::sat::search::clauses::Clauses;
use crate::engines::sat::solutions::enumerate;
use crate::engines::sat::solutions::optimise::Cores;
use crate::resources::Exhausted;

/// For one call of the solver, after which its steps are looked at.
const STINT: Effort = Effort::Conflicts(2000);

/// A circuit in which each literal of `program` is the bit with its number, and the bit for all its rows.
fn circuit<'a>(program: &Program, context: Context<'a>) -> Result<(Circuit<'a>, Bit), Exhausted> {
    let mut circuit = Circuit::new(context.sat, context.budget);
    for lit in program.lits() {
        let input = circuit.input(None)?;
        debug_assert_eq!(input, lit);
    }
    let rows: Vec<Bit> = (program.rows.iter().map(|row| gate(&mut circuit, row))).try_collect()?;
    let root = circuit.and(rows)?;
    Ok((circuit, root))
}

fn gate(circuit: &mut Circuit, row: &Row) -> Result<Bit, Exhausted> {
    let (enough, others): (Vec<_>, Vec<_>) = row.terms.iter().partition(|it| it.1 == row.least);
    let repeated = others
        .iter()
        .flat_map(|&&(lit, weight)| iter::repeat_n(lit, weight as usize));
    let sum = circuit.at_least(row.least.into(), repeated.collect())?;
    circuit.or(enough.iter().map(|it: &&(Lit, u32)| it.0).chain([sum]))
}

fn values(program: &Program, model: &Clauses) -> Vec<bool> {
    program
        .identity()
        .into_iter()
        .map(|lit| model.value(lit))
        .collect()
}

/// A search without clauses, that refutes each model which breaks the demand of a graph.
fn search<'a>(program: &'a Program, circuit: &mut Circuit<'a>) -> Result<Search<'a>, Exhausted> {
    let search = Search::new(circuit, Bit::TRUE)?;
    if program.graphs.is_empty() {
        return Ok(search);
    }
    Ok(search.with_cuts(Box::new(move |circuit, model| {
        let values = values(program, model);
        let point = values
            .iter()
            .map(|&it| f64::from(u8::from(it)))
            .collect_vec();
        let mut bits = Vec::new();
        for graph in program.graphs.iter().filter(|it| !it.is_met(&values)) {
            let cuts = graph.cuts(&point, &mut circuit.meter)?;
            assert!(!cuts.is_empty(), "a demand that is broken has a cut");
            for cut in cuts {
                bits.push(gate(circuit, &cut)?);
            }
        }
        Ok(bits)
    })))
}

/// An optimisation by cores that can be stopped and taken up again.
pub(super) struct Optimiser<'a> {
    circuit: Circuit<'a>,
    cores: Cores<'a>,
}

impl<'a> Optimiser<'a> {
    pub(super) fn new(program: &'a Program, context: Context<'a>) -> Result<Self, Exhausted> {
        let (mut circuit, root) = circuit(program, context)?;
        let wishes = program
            .lits()
            .filter(|&it| program.is_costly(it))
            .map(|it| !it)
            .collect_vec();
        let search = search(program, &mut circuit)?;
        let cores = Cores::new(&mut circuit, search, root, &wishes)?;
        Ok(Self { circuit, cores })
    }

    /// Works until `standing` is settled, or for about so many `steps`. After an error it must not be called again.
    pub(super) fn work(&mut self, standing: &mut Standing, steps: u64) -> Result<(), Exhausted> {
        let (Self { circuit, cores }, program) = (self, standing.program);
        let last = cores
            .search
            .clauses
            .backend
            .steps()
            .saturating_add(steps.try_into().unwrap_or(usize::MAX));
        while !standing.is_settled() && cores.search.clauses.backend.steps() < last {
            if standing.best().is_some() {
                cores.step(circuit, STINT, |model| {
                    standing.offer(values(program, model))
                })?;
                standing.raise(cores.lower);
                continue;
            }
            match cores.search.clauses.backend.solve(&[], STINT)? {
                Some(false) => standing.raise(usize::MAX),
                Some(true) if !cores.search.refine(circuit)? => {
                    standing.offer(values(program, &cores.search.clauses))
                }
                Some(true) | None => {}
            }
        }
        if standing.is_settled() {
            circuit.budget.note(Rule::SolveByCores);
        }
        Ok(())
    }
}

/// Visits the solutions one by one.
pub(super) fn count(program: &Program, context: Context) -> Result<u64, Exhausted> {
    let (mut circuit, root) = circuit(program, context)?;
    let mut search = search(program, &mut circuit)?;
    search.clauses.require(&mut circuit, root)?;
    let mut count = 0;
    enumerate::each_model(&mut circuit, search, &program.lits().collect_vec(), |_| {
        count += 1;
        Ok(true)
    })?;
    Ok(count)
}
