//! Carries out the plan of a core, for each vertex as the first top.

use std::mem;
use std::ops::Range;

use itertools::Itertools;
use tracing::debug;

use super::pattern::Pattern;
use super::plan::{Case, Last, Plan, Source, Step, Sum, Values};
use super::vector::{Read, Side, Vector, arcs_from};
use super::weights::{Label, Weights, weight};
use super::{MOST_VARIABLES, Number};
use crate::engines::local::bulk::crew::Steps;
use crate::engines::local::bulk::{Stop, offered, require};
use crate::engines::local::{Rule, Tuning};
use crate::resources::Reservation;

/// The steps for each arc that plans are first allowed, when they are compared.
const CHEAP: f64 = 32.0;

/// A row that is this many times as long as a vector is searched for its members, not read.
const SEARCHED: usize = 16;

/// The vertices in runs that are each a task for a thread. They grow longer, as the work for each vertex
/// grows less.
pub(super) fn chunks(size: usize) -> Vec<Range<u32>> {
    runs(size, |start| 1 + (start / 8).min(4096))
}

fn runs(size: usize, len: impl Fn(u32) -> u32) -> Vec<Range<u32>> {
    let next = |&start: &u32| (start < size as u32).then(|| (start + len(start)).min(size as u32));
    std::iter::successors(Some(0), next)
        .tuple_windows()
        .map(|(start, end)| start..end)
        .collect()
}

/// The homomorphisms of a folded pattern. It declines if they seem to take more steps than `allowance`.
pub(super) fn count<N: Number>(
    core: &Pattern,
    weights: &Weights<N>,
    tuning: Tuning,
    allowance: f64,
) -> Result<u128, Stop> {
    let (host, crew) = (weights.host, weights.crew);
    if core.size == 1 {
        let table = weights.table(core.vertices[0]);
        return Ok((0..host.size()).map(|it| weight(table, it).into()).sum());
    }
    crew.budget.note(Rule::Core);
    let (plan, chunks) = (
        best_plan(core, weights, tuning, allowance)?,
        chunks(host.size()),
    );
    let shares = crew.fold(
        chunks.len(),
        || Ok((Counter::new(plan.registers, weights)?, 0)),
        |(counter, sum), chunk, steps| {
            for top in chunks[chunk].clone() {
                *sum += counter.at(&plan.cases, top, steps)?;
            }
            Ok(())
        },
    )?;
    Ok(shares.iter().map(|it| it.1).sum())
}

/// If all variables compete, no hub is dear. On a graph with a dense centre and no large hub, it is often
/// quicker to let only some compete, and a sample tells.
fn best_plan<N: Number>(
    core: &Pattern,
    weights: &Weights<N>,
    tuning: Tuning,
    allowance: f64,
) -> Result<Plan, Stop> {
    let mut plans = Plan::choices(core)
        .iter()
        .map(|it| Plan::new(core, it))
        .collect_vec();
    let (size, arcs) = (weights.host.size() as f64, weights.host.heads.len() as f64);
    let is_dense = 64.0 * arcs >= size * size;
    if (core.size < 5 || plans.len() == 1) && !is_dense && !tuning.is_eager {
        return Ok(plans.swap_remove(0));
    }
    weights.crew.budget.note(Rule::SampledPlan);
    if tuning.is_eager {
        // So that the tests meet every plan.
        return Ok(plans.swap_remove(weights.host.size() % plans.len()));
    }
    // A poor plan is dear even on a sample, so none gets far beyond what the best one needs.
    let (mut counter, mut most) = (
        Counter::new(
            plans.iter().map(|it| it.registers).max().unwrap_or(0),
            weights,
        )?,
        CHEAP * (arcs + size),
    );
    loop {
        let mut best = None;
        for (number, plan) in plans.iter().enumerate() {
            if let Some(steps) = offered(counter.estimate(plan, most.min(allowance)))? {
                (best, most) = (Some(number), steps);
            }
        }
        if let Some(number) = best {
            debug!(
                "a core of {} variables will take about {most:.1e} steps",
                core.size
            );
            return Ok(plans.swap_remove(number));
        }
        require(most < allowance)?;
        most *= 4.0;
    }
}

/// One thread's registers, and the values of the tops.
struct Counter<'c, N> {
    weights: &'c Weights<'c, N>,
    registers: Vec<Vector<N>>,
    tops: [u32; MOST_VARIABLES],
    _memory: Reservation<'c>,
}

impl<'c, N: Number> Counter<'c, N> {
    fn new(registers: usize, weights: &'c Weights<'c, N>) -> Result<Self, Stop> {
        let size = weights.host.size();
        Ok(Self {
            _memory: weights
                .crew
                .budget
                .reserve(registers * size * (4 + size_of::<N>()))?,
            registers: (0..registers).map(|_| Vector::new(size)).collect(),
            tops: [0; MOST_VARIABLES],
            weights,
        })
    }

    /// The steps of a plan, from one vertex of each run of them. It declines once they seem more than `most`.
    fn estimate(&mut self, plan: &Plan, most: f64) -> Result<f64, Stop> {
        let (crew, size, mut total) = (self.weights.crew, self.weights.host.size(), 0.0);
        crew.alone(|steps| {
            for run in runs(size, |start| 4 + start / 2).into_iter().rev() {
                let (before, len) = (steps.done, run.len() as f64);
                steps.last = before.saturating_add(((most - total) / len) as usize);
                self.at(&plan.cases, run.start.midpoint(run.end - 1), steps)?;
                total += (steps.done - before) as f64 * len;
            }
            Ok(total)
        })
    }

    /// The homomorphisms whose first top is `top`.
    fn at(&mut self, cases: &[Case], top: u32, steps: &mut Steps) -> Result<u128, Stop> {
        cases
            .iter()
            .map(|it| Ok(self.case(it, 0, top, steps)?.into()))
            .sum()
    }

    /// The first vertex that is above all floors of `values`.
    #[inline]
    fn least(&self, values: Values) -> u32 {
        let (mut floors, mut least) = (values.floors, 0);
        while floors != 0 {
            least = least.max(self.tops[floors.trailing_zeros() as usize] + 1);
            floors &= floors - 1;
        }
        least
    }

    /// The weight of each vertex, whatever the floors are.
    #[inline]
    fn table(&self, values: Values) -> Option<&[N]> {
        match values.source {
            Source::Table(label) => self.weights.table(label),
            Source::Register(register) => Some(&self.registers[register].entries),
        }
    }

    #[inline]
    fn side(&self, values: Values) -> Option<Side<'_, N>> {
        match values.source {
            Source::Table(_) => None,
            Source::Register(register) => Some(Side {
                vector: &self.registers[register],
                least: self.least(values),
            }),
        }
    }

    #[inline]
    fn known_side(&self, values: Values) -> Side<'_, N> {
        self.side(values)
            .expect("the plan gave these values a register")
    }

    fn case(&mut self, case: &Case, depth: usize, top: u32, steps: &mut Steps) -> Result<N, Stop> {
        let mut product = N::from(case.times);
        for &values in &case.factors {
            product = product
                * weight(self.table(values), top as usize)
                * u32::from(top >= self.least(values)).into();
        }
        self.tops[depth] = top;
        if product == N::default() || !self.fill(&case.steps, steps)? {
            return Ok(N::default());
        }
        for part in &case.parts {
            if product != N::default() {
                product = product * self.sum(part, depth + 1, steps)?;
            }
        }
        Ok(product)
    }

    fn sum(&mut self, sum: &Sum, depth: usize, steps: &mut Steps) -> Result<N, Stop> {
        let (mut total, mut done) = (N::default(), 8);
        match &sum.last {
            _ if !self.fill(&sum.steps, steps)? => {}
            Last::Vertex(factors) => done += self.each_product(factors, |_, value| total += value),
            Last::Edge(ends, edge) => total = self.edges(*ends, *edge, &mut done),
            Last::Split(cases) => {
                for case in cases {
                    for index in 0..self.known_side(case.candidates).vector.support.len() {
                        let top = self.known_side(case.candidates).vector.support[index];
                        steps.spend(4)?;
                        total += self.case(case, depth, top, steps)?;
                    }
                }
            }
        }
        steps.spend(done).map(|()| total)
    }

    /// Runs the steps, and tells whether each has filled its register with something.
    fn fill(&mut self, plan: &[(Step, usize)], steps: &mut Steps) -> Result<bool, Stop> {
        for (step, register) in plan {
            let mut result = mem::take(&mut self.registers[*register]);
            result.clear();
            let done = match *step {
                Step::Attach { top, arc, among } => {
                    self.attach(self.tops[top], arc, among, &mut result)
                }
                Step::Push { from, edge, among } => {
                    self.push(self.known_side(from), edge, among, &mut result)
                }
                Step::Product(ref factors) => {
                    self.each_product(factors, |vertex, value| result.add(vertex, value))
                }
            };
            let len = result.support.len();
            self.registers[*register] = result;
            steps.spend(8 + done + 2 * len)?;
            if len == 0 {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Visits the product of `factors` at each vertex where it may not be 0. It tells the steps that it took,
    /// as `attach` and `push` do.
    fn each_product(&self, factors: &[Values], mut visit: impl FnMut(u32, N)) -> usize {
        let sides = factors.iter().filter_map(|&it| self.side(it));
        let shortest = sides
            .min_by_key(|it| it.vector.support.len())
            .expect("a leaf has a register");
        let mut tables = [None; MOST_VARIABLES];
        tables
            .iter_mut()
            .zip(factors)
            .for_each(|(table, &it)| *table = self.table(it));
        // All factors belong to one variable, and so have its floors.
        for vertex in shortest.members() {
            let weights = tables[..factors.len()]
                .iter()
                .map(|&it| weight(it, vertex as usize));
            visit(vertex, weights.fold(1.into(), N::mul));
        }
        factors.len() * shortest.vector.support.len()
    }

    fn attach(&self, top: u32, arc: Label, among: Values, result: &mut Vector<N>) -> usize {
        let (host, weights, table) = (
            self.weights.host,
            self.weights.table(arc),
            self.table(among),
        );
        let arcs = arcs_from(host, top, Read::All, self.least(among));
        let heads = &host.heads[arcs.clone()];
        if let Some(side) = self
            .side(among)
            .filter(|it| SEARCHED * it.vector.support.len() < arcs.len())
        {
            for (vertex, place) in side
                .members()
                .filter_map(|it| Some((it, heads.binary_search(&it).ok()?)))
            {
                result.add(
                    vertex,
                    side.at(vertex) * weight(weights, arcs.start + place),
                );
            }
            return SEARCHED * side.vector.support.len();
        }
        // Whether a neighbour is among the values is hard to predict, so there is no branch on it.
        result.support.resize(heads.len(), 0);
        let mut len = 0;
        for (&vertex, arc) in heads.iter().zip(arcs) {
            let value = weight(table, vertex as usize) * weight(weights, arc);
            (result.entries[vertex as usize], result.support[len]) = (value, vertex);
            len += usize::from(value != N::default());
        }
        result.support.truncate(len);
        heads.len()
    }

    fn push(
        &self,
        from: Side<N>,
        edge: [Label; 2],
        among: Values,
        result: &mut Vector<N>,
    ) -> usize {
        let (host, [forwards, backwards]) =
            (self.weights.host, edge.map(|it| self.weights.table(it)));
        let (least, target, mut steps) = (self.least(among), self.side(among), 0);
        let reads = target.map_or([Read::All, Read::Nothing], |it| {
            Read::cheapest(host, [from, it])
        });
        for vertex in from.members().take_while(|_| reads[0] != Read::Nothing) {
            let (arcs, value) = (arcs_from(host, vertex, reads[0], least), from.at(vertex));
            steps += 2 + 2 * arcs.len();
            for (&head, arc) in host.heads[arcs.clone()].iter().zip(arcs) {
                if target.is_none_or(|it| it.at(head) != N::default()) {
                    result.add(head, value * weight(forwards, arc));
                }
            }
        }
        for vertex in target
            .into_iter()
            .flat_map(Side::members)
            .take_while(|_| reads[1] != Read::Nothing)
        {
            result.add(
                vertex,
                from.around(host, vertex, reads[1], backwards, &mut steps),
            );
        }
        steps
    }

    fn edges(&self, ends: [Values; 2], edge: [Label; 2], steps: &mut usize) -> N {
        let (host, sides) = (self.weights.host, ends.map(|it| self.known_side(it)));
        let mut from = |side: usize, read: Read| -> N {
            let (own, other, weights) =
                (sides[side], sides[1 - side], self.weights.table(edge[side]));
            let mut sum = N::default();
            for &vertex in if read == Read::Nothing {
                &[][..]
            } else {
                &own.vector.support
            } {
                if vertex >= own.least {
                    sum += own.at(vertex) * other.around(host, vertex, read, weights, steps);
                }
            }
            sum
        };
        if ends[0] == ends[1] && edge[0] == edge[1] {
            return from(0, Read::Earlier) * 2.into();
        }
        let reads = Read::cheapest(host, sides);
        [from(0, reads[0]), from(1, reads[1])].into_iter().sum()
    }
}
