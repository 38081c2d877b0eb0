//! Computes a formula in two variables as the rows of its matrix.
//!
//! Fix one variable, the *root* x. Then "y is at distance at most 2 from x" is a set of values of y,
//! which is the *row* of x. It is made from simpler rows:
//!
//! | formula | its row |
//! |---|---|
//! | `E(x, y)` | A, the neighbours of x |
//! | `∃z (E(x, z) & E(z, y))` | B, those y for which the number of neighbours in A is at least 1 |
//! | `x = y \| E(x, y) \| ∃z …` | the union of {x}, A and B |
//!
//! [`program`] finds such a recipe, and [`batch`] runs it for 256 roots at once, with a bit for each.
//! It does not start afresh for the next 256, but changes each line's [`vector`] where they differ. So a hub's
//! neighbourhood is paid for when the hub enters or leaves a row, not for each root beside it, and the
//! [`order`] of the roots keeps those beside the same hubs together. [`sums`](mod@sums) adds the rows up.
//!
//! Whatever the order, a batch costs at most one pass over the relations for each line of the recipe, and for
//! each bit of a count.

mod batch;
mod count;
mod lanes;
mod order;
mod program;
mod sums;
mod vector;

use std::collections::hash_map::Entry;

use itertools::Itertools;
use num_bigint::BigUint;
use rustc_hash::FxHashMap;
use tracing::debug;

use self::batch::{Batch, Inputs};
use self::count::Unlinked;
use self::program::Program;
use self::sums::{Accumulator, ByColumn, ByRow, InOrder, Total};
use super::numbering::Numbering;
use super::{Bulk, Stop, offered, require};
use crate::engines::local::Rule;
use crate::engines::local::normalise::block::Block;
use crate::engines::local::normalise::form::{Binding, Head, Literal, Variable};
use crate::structure::Element;

/// Each thread gets about this many runs of batches, to even out the load.
const RUNS_A_THREAD: usize = 16;

/// The number of solutions of a block with two variables.
pub(super) fn count(bulk: &mut Bulk, block: &Block) -> Result<BigUint, Stop> {
    let has_order = bulk
        .forms()
        .within(&block.conjuncts)
        .iter()
        .any(|it| it.head == Head::Less);
    if let Some((program, _)) = offered(compile(bulk, block, None))? {
        return Ok(run(bulk, &program, |_| Total::default())?
            .0
            .iter()
            .map(|it| it.total)
            .sum::<u64>()
            .into());
    }
    require(
        has_order
            && block
                .variables
                .iter()
                .all(|it| it.domain == bulk.query.database().structure.size()),
    )?;
    // The pairs with x < y, those with y < x, and those with x = y.
    let cases = [
        compile(bulk, block, Some(true))?,
        compile(bulk, block, Some(false))?,
    ];
    bulk.budget().note(Rule::RowsInOrder);
    let order = bulk.query.database().structure.order();
    let mut count = BigUint::ZERO;
    for ((program, root), first_is_less) in cases.iter().zip([true, false]) {
        let ascends = (*root == block.variables[0]) == first_is_less;
        let start = |numbering: Option<&Numbering>| {
            let old = |new| numbering.map_or(Element::at(new), |it| it.olds()[new]);
            InOrder::new((0..root.domain).map(|it| order.position(old(it))), ascends)
        };
        let (sums, _) = run(bulk, program, start)?;
        count += sums.iter().map(|it| it.total).sum::<u64>();
    }
    Ok(match bulk.query.rewriter.with_equalities(block, &[0, 0])? {
        Some(diagonal) => count + bulk.query.count(diagonal)?,
        None => count,
    })
}

/// For each value of one `variable` of such a block, the number of its solutions. It declines a block
/// without a quantifier, for which a loop that can stop early is as good.
pub(super) fn sums(bulk: &mut Bulk, block: &Block, variable: Variable) -> Result<Vec<u32>, Stop> {
    let (program, root) = compile(bulk, block, None)?;
    require(program.counts().next().is_some())?;
    let (sums, numbering) = if root.variable == variable {
        let (shares, numbering) = run(bulk, &program, |_| ByRow::new(root.domain))?;
        (added(shares.into_iter().map(|it| it.sums)), numbering)
    } else {
        let (shares, numbering) = run(bulk, &program, |_| {
            ByColumn::new(program.lines[program.output].1)
        })?;
        (added(shares.into_iter().map(|it| it.sums)), numbering)
    };
    Ok(match numbering.filter(|_| sums.len() == root.domain) {
        Some(numbering) => numbering.restore(&sums),
        None => sums,
    })
}

/// The shorter recipe, with its root. `first_is_less` is how the two variables are taken to compare.
fn compile(
    bulk: &mut Bulk,
    block: &Block,
    first_is_less: Option<bool>,
) -> Result<(Program, Binding), Stop> {
    let [first, second] = block.variables[..] else {
        return Err(Stop::Declined);
    };
    // A loop visits few pairs if an atom links the two variables, or gives one its value.
    let is_guard = |it: &Literal| it.positive && (program::is_link(it) || it.head == Head::Equal);
    require(!block.conjuncts.iter().any(is_guard))?;
    let mut programs = Vec::new();
    for (ends, root_is_less) in [
        ([first, second], first_is_less),
        ([second, first], first_is_less.map(|it| !it)),
    ] {
        let program = Program::new(
            &mut bulk.query.rewriter,
            &block.conjuncts,
            ends,
            root_is_less,
        );
        programs.extend(offered(program)?.map(|it| (it, ends[0])));
    }
    let cost = |(it, _): &(Program, _)| (it.counts_unlinked(), it.counts().count());
    let (program, root) = programs
        .into_iter()
        .min_by_key(cost)
        .ok_or(Stop::Declined)?;
    // Where one neighbourhood must lie within another, a loop over one row is quicker than exact counts.
    require(
        !program.counts_unlinked()
            || bulk.query.tuning.is_eager
            || !bulk.query.has_plain_inclusion(block.clone())?,
    )?;
    Ok((program, root))
}

/// Adds all rows to sums, one for each thread. Where there are hubs, all variables with the domain of the
/// root are renumbered first. That numbering is given to `start`, and returned with the sums.
fn run<S: Accumulator + Send>(
    bulk: &mut Bulk,
    program: &Program,
    start: impl Fn(Option<&Numbering>) -> S + Sync,
) -> Result<(Vec<S>, Option<Numbering>), Stop> {
    let colours = program
        .colours
        .iter()
        .map(|it| bulk.members(it))
        .try_collect()?;
    let stored: Vec<_> = program
        .links
        .iter()
        .map(|it| bulk.store(it))
        .try_collect()?;
    let links = stored
        .iter()
        .map(|it| it.rows(bulk.forms()))
        .try_collect()?;
    let mut inputs = Inputs {
        program,
        output: program.output,
        colours,
        links,
        unlinked: FxHashMap::default(),
    };
    let (crew, hub_from) = (&bulk.crew, bulk.query.tuning.hub_from);
    crew.budget.note(Rule::Rows);
    debug!(
        "computing {} rows in {} lines",
        program.roots,
        program.lines.len()
    );
    let Some(numbering) =
        crew.alone(|steps| order::of_roots(&inputs, hub_from, crew.budget, steps))?
    else {
        return Ok((sweep_all(bulk, inputs, || start(None))?, None));
    };
    let (memory, mut renumbered) = (crew.budget.empty_reservation(), FxHashMap::default());
    for ((link, rows), &direction) in program.links.iter().zip(&inputs.links).zip(&stored) {
        if let Entry::Vacant(entry) = renumbered.entry(direction) {
            memory.grow(8 * (rows.len() + link.domains[0]))?;
            entry.insert(numbering.rows(rows, link.domains, crew)?);
        }
    }
    inputs.links = stored.iter().map(|it| &renumbered[it]).collect();
    for (colour, members) in program.colours.iter().zip(&mut inputs.colours) {
        if colour.domains == [program.roots] {
            *members = numbering.set(members);
        }
    }
    Ok((
        sweep_all(bulk, inputs, || start(Some(&numbering)))?,
        Some(numbering),
    ))
}

/// Finds what the quantifiers need to know beforehand, from the first on, and then sums the output.
fn sweep_all<S: Accumulator + Send>(
    bulk: &Bulk,
    mut inputs: Inputs,
    start: impl Fn() -> S + Sync,
) -> Result<Vec<S>, Stop> {
    let program = inputs.program;
    let memory = bulk.budget().empty_reservation();
    for (number, count) in program.counts() {
        if let Some(line) = count.unlinked {
            bulk.budget().note(Rule::Unlinked);
            let [values, columns] = [line, number].map(|it| program.lines[it].1);
            memory.grow(4 * program.roots + 16 * columns)?;
            inputs.output = line;
            let shares = sweep(bulk, &inputs, || ByRow::new(program.roots))?;
            let totals = added(shares.into_iter().map(|it| it.sums));
            let losses = count
                .changes
                .iter()
                .filter(|it| !it.is_gain)
                .map(|it| inputs.links[it.link]);
            let unlinked = Unlinked::new(totals, losses, values, columns);
            inputs.unlinked.insert(number, unlinked);
        }
    }
    inputs.output = program.output;
    sweep(bulk, &inputs, start)
}

/// Sums the rows of the last line of `inputs`.
fn sweep<S: Accumulator + Send>(
    bulk: &Bulk,
    inputs: &Inputs,
    start: impl Fn() -> S + Sync,
) -> Result<Vec<S>, Stop> {
    let (crew, tuning, columns) = (
        &bulk.crew,
        bulk.query.tuning,
        inputs.program.lines[inputs.output].1,
    );
    let _memory = crew
        .budget
        .reserve(4 * (1 + crew.threads) * columns.max(inputs.program.roots))?;
    let asked = (0..=inputs.output)
        .filter_map(|it| inputs.asked(it))
        .collect_vec();
    let mut roots = (0..inputs.program.roots).map(Element::at).collect_vec();
    for asked in &asked {
        roots.sort_by_key(|&it| asked(it));
    }
    let alike = roots.chunk_by(|&a, &b| asked.iter().all(|it| it(a) == it(b)));
    let batches = alike.flat_map(|it| it.chunks(tuning.lanes)).collect_vec();
    let runs = batches
        .chunks(batches.len().div_ceil(RUNS_A_THREAD * crew.threads).max(1))
        .collect_vec();
    let states = crew.fold(
        runs.len(),
        || Ok((Batch::new(inputs, crew.budget)?, start())),
        |(batch, sum), run, steps| {
            for roots in runs[run] {
                let roots = sum.arranged(roots);
                sum.add(&roots, batch.advance(&roots, steps)?, steps)?;
            }
            Ok(())
        },
    )?;
    Ok(states
        .into_iter()
        .map(|(batch, sum)| sum.finished(batch.output()))
        .collect())
}

/// The sum of the threads' shares, place by place.
fn added(shares: impl IntoIterator<Item = Vec<u32>>) -> Vec<u32> {
    let add = |mut all: Vec<u32>, share: Vec<u32>| {
        all.iter_mut().zip(share).for_each(|(sum, own)| *sum += own);
        all
    };
    shares.into_iter().reduce(add).unwrap_or_default()
}
