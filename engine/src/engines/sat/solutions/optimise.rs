//! Makes as many wishes true as can be, from unsatisfiable cores.
//!
//! A *wish* is a literal that should be true, such as "x is in X" for a largest X. A *core* is a set
//! of wishes that no model grants together. For an independent set of the path a – b – c, the wishes
//! {a, b} are a core, so every model denies one: the lower bound becomes 1, and the two are replaced by
//! the wish "at most one of a and b is denied". The model {a, c} grants that and c, so it is a best one.
//!
//! This is OLL (Morgado, Dodaro and Marques-Silva, "Core-guided MaxSAT with soft cardinality
//! constraints", 2014) with the refinements of RC2 (Ignatiev, Morgado and Marques-Silva, 2019): cliques
//! of wishes that exclude each other, minimised cores and exhausted sums. Cores are relaxed only when
//! no further disjoint one exists, and the model at that point improves the incumbent.
//!
//! Invariant: the cost of any model is `lower` plus the number of current wishes that it denies,
//! counting those that relaxed cores still owe. Refinement only adds valid clauses, so cores stay cores.

use std::mem;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};
use tracing::debug;

use super::totalizer::Totalizer;
use crate::engines::sat::circuit::{Bit, Circuit, Gate};
use crate::engines::sat::search::Search;
use crate::engines::sat::search::backend::{Effort, Literal};
use crate::engines::sat::search::clauses::Clauses;
use crate::engines::sat::tuning::{Rule, Tuning};
use crate::resources::{Budget, Exhausted};

/// What is known of the least number of denied wishes.
#[derive(Default)]
pub(crate) struct Progress<T> {
    pub(crate) lower: usize,
    /// The best model so far, with its cost.
    pub(crate) best: Option<(usize, T)>,
}

/// Works until `progress` has a best model, or there is none. The `wishes` are inputs or their
/// negations, in ascending order. `read` takes from a model what is to be kept, and `report` hears the
/// bounds as they change.
pub(crate) fn optimise<T>(
    circuit: &mut Circuit,
    root: Bit,
    wishes: &[Bit],
    read: impl Fn(&Clauses) -> T,
    report: &dyn Fn(usize, usize),
    progress: &mut Progress<T>,
) -> Result<(), Exhausted> {
    let record = |clauses: &Clauses, best: &mut Option<(usize, T)>| {
        let cost = wishes.iter().filter(|&&wish| !clauses.value(wish)).count();
        if best.as_ref().is_none_or(|(best, _)| cost < *best) {
            debug!("a model denies {cost} wishes");
            *best = Some((cost, read(clauses)));
        }
    };
    let search = Search::new(circuit, Bit::TRUE)?;
    let mut cores = Cores::new(circuit, search, root, wishes)?;
    if !finds_any(&mut cores.search, circuit, wishes)? {
        return Ok(());
    }
    record(&cores.search.clauses, &mut progress.best);
    while let Some(&(cost, _)) = progress.best.as_ref().filter(|it| progress.lower < it.0) {
        report(progress.lower, cost);
        let outcome = cores.step(circuit, Effort::Full, |model| {
            record(model, &mut progress.best)
        });
        progress.lower = cores.lower;
        outcome?;
    }
    Ok(())
}

/// Looks for a first model: a greedy one if refinement soon accepts it, else the one that denies every
/// wish, else any.
fn finds_any<'a>(
    search: &mut Search<'a>,
    circuit: &mut Circuit<'a>,
    wishes: &[Bit],
) -> Result<bool, Exhausted> {
    // With no assumption the solver would start with trivial models, such as the set of everything.
    let idle = search.clauses.backend.literal()?;
    for _ in 0..circuit.tuning.greedy_rounds {
        let is_found = search.clauses.backend.solve(&[idle], Effort::Full)? == Some(true);
        if !is_found || !search.refine(circuit)? {
            return Ok(is_found);
        }
    }
    let denials = search
        .clauses
        .literals(circuit, wishes.iter().map(|&wish| !wish))?;
    let effort = circuit.tuning.exhausting_effort;
    if search.attempt(circuit, &denials, effort)? == Some(true) {
        circuit.budget.note(Rule::DenyEveryWish);
        return Ok(true);
    }
    search.solve(circuit, &[])
}

pub(crate) struct Cores<'a> {
    tuning: &'a Tuning,
    budget: &'a Budget,
    pub(crate) search: Search<'a>,
    /// Each model denies at least so many of the first wishes.
    pub(crate) lower: usize,
    unrelaxed: Vec<Vec<Literal>>,
    wishes: Vec<Literal>,
    sums: Vec<Totalizer>,
    /// For a wish that bounds a sum, the sum and the most that it allows.
    bounds: FxHashMap<Literal, (usize, usize)>,
}

impl<'a> Cores<'a> {
    /// `search` has no clauses yet.
    pub(crate) fn new(
        circuit: &mut Circuit<'a>,
        mut search: Search<'a>,
        root: Bit,
        wishes: &[Bit],
    ) -> Result<Self, Exhausted> {
        debug_assert!(wishes.is_sorted());
        search.clauses.prefer(wishes)?;
        search.clauses.require(circuit, root)?;
        let (mut merged, mut lower) = (Vec::new(), 0);
        for clique in cliques(circuit, root, wishes)? {
            if clique.len() > 1 {
                circuit.budget.note(Rule::MergeClique);
            }
            lower += clique.len() - 1;
            let some = circuit.or(clique)?;
            merged.push(search.clauses.literal(circuit, some)?);
        }
        Ok(Self {
            tuning: circuit.tuning,
            budget: circuit.budget,
            search,
            lower,
            unrelaxed: Vec::new(),
            wishes: merged,
            sums: Vec::new(),
            bounds: FxHashMap::default(),
        })
    }

    /// Asks the solver for all wishes once. That gives a core, a refinement, or a model for `record`.
    pub(crate) fn step(
        &mut self,
        circuit: &mut Circuit<'a>,
        effort: Effort,
        record: impl FnOnce(&Clauses),
    ) -> Result<(), Exhausted> {
        match self.search.clauses.backend.solve(&self.wishes, effort)? {
            Some(true) if !self.search.refine(circuit)? => {
                record(&self.search.clauses);
                mem::take(&mut self.unrelaxed)
                    .into_iter()
                    .try_for_each(|core| self.relax(core))?;
            }
            Some(false) => {
                self.lower += 1;
                match self.take_core()? {
                    core if core.is_empty() => self.lower = usize::MAX,
                    core => self.unrelaxed.push(core),
                }
            }
            Some(true) | None => {}
        }
        Ok(())
    }

    /// Removes a small subset of the wishes that the refutation just found needs.
    fn take_core(&mut self) -> Result<Vec<Literal>, Exhausted> {
        let backend = &mut self.search.clauses.backend;
        let mut core = self
            .wishes
            .iter()
            .copied()
            .filter(|&wish| backend.failed(wish))
            .collect_vec();
        while core.len() > self.tuning.minimised_core {
            let before = core.len();
            core.reverse();
            if backend.solve(&core, self.tuning.minimising_effort)? == Some(false) {
                core.retain(|&wish| backend.failed(wish));
            }
            if core.len() == before {
                break;
            }
            self.budget.note(Rule::TrimCore);
        }
        let mut untried = if core.len() <= self.tuning.minimised_core {
            mem::take(&mut core)
        } else {
            Vec::new()
        };
        while let Some(wish) = untried.pop() {
            let others = [&core[..], &untried].concat();
            if !others.is_empty()
                && backend.solve(&others, self.tuning.minimising_effort)? == Some(false)
            {
                self.budget.note(Rule::MinimiseCore);
                untried.retain(|&other| backend.failed(other));
            } else {
                core.push(wish);
            }
        }
        let taken: FxHashSet<Literal> = core.iter().copied().collect();
        self.wishes.retain(|wish| !taken.contains(wish));
        Ok(core)
    }

    /// Replaces a core by the wish that only one of its wishes is denied.
    fn relax(&mut self, core: Vec<Literal>) -> Result<(), Exhausted> {
        let backend = &mut self.search.clauses.backend;
        self.budget.note(Rule::RelaxCore);
        let denials = core.iter().map(|&wish| !wish).collect_vec();
        backend.add(denials.iter().copied())?;
        for wish in &core {
            if let Some((sum, most)) = self.bounds.remove(wish) {
                self.budget.note(Rule::RaiseSum);
                self.bound(sum, most + 1)?;
            }
        }
        let backend = &mut self.search.clauses.backend;
        let (mut sum, mut most) = (Totalizer::new(&denials), 1);
        while let Some(more) = sum.more_than(backend, most)?
            && backend.solve(&[!more], self.tuning.exhausting_effort)? == Some(false)
        {
            self.budget.note(Rule::ExhaustSum);
            backend.add([more])?;
            (self.lower, most) = (self.lower + 1, most + 1);
        }
        self.sums.push(sum);
        self.bound(self.sums.len() - 1, most)
    }

    fn bound(&mut self, sum: usize, most: usize) -> Result<(), Exhausted> {
        if let Some(more) = self.sums[sum].more_than(&mut self.search.clauses.backend, most)? {
            self.wishes.push(!more);
            self.bounds.insert(!more, (sum, most));
        }
        Ok(())
    }
}

/// Splits `wishes` into groups in which conjuncts of `root` forbid every two at once.
fn cliques(circuit: &mut Circuit, root: Bit, wishes: &[Bit]) -> Result<Vec<Vec<Bit>>, Exhausted> {
    let mut rivals = vec![Vec::new(); wishes.len()];
    for conjunct in circuit.conjuncts(root)? {
        circuit.meter.spend(8)?;
        if let Gate::And(operands) = circuit.gate(conjunct)
            && let [a, b] = operands[..]
            && let (Ok(a), Ok(b)) = (wishes.binary_search(&a), wishes.binary_search(&b))
        {
            rivals[a].push(b);
            rivals[b].push(a);
        }
    }
    rivals.iter_mut().for_each(|row| row.sort_unstable());
    let mut is_taken = vec![false; wishes.len()];
    let mut cliques = Vec::new();
    for seed in (0..wishes.len()).sorted_by_key(|&wish| rivals[wish].len()) {
        if is_taken[seed] {
            continue;
        }
        let mut clique = vec![seed];
        let options = rivals[seed].iter().filter(|&&rival| !is_taken[rival]);
        for &option in options.sorted_by_key(|&&rival| rivals[rival].len()) {
            circuit.meter.spend(8 * clique.len())?;
            if clique
                .iter()
                .all(|member| rivals[option].binary_search(member).is_ok())
            {
                clique.push(option);
            }
        }
        clique.iter().for_each(|&member| is_taken[member] = true);
        cliques.push(clique.into_iter().map(|member| wishes[member]).collect());
    }
    Ok(cliques)
}
