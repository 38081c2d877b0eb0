//! Solves a program by dynamic programming along an elimination order.
//!
//! The *nodes* of a program are its variables, its rows of more than two literals, and the vertices that are
//! always present. They are forgotten one after another. A *table* has an entry for each [`state`] that the
//! forgotten nodes can leave on those around them: the values of variables, how far each row is met, and
//! which vertices are joined. For the rows `a + b ≥ 1` and `b + c ≥ 1`:
//!
//! | forget | states | least cost | solutions |
//! |---|---|---|---|
//! | a | b false; b true | 1; 0 | 1; 2 |
//! | b | c false; c true | 1; 1 | 2; 3 |
//! | c | | 1 | 5 |
//!
//! The [`order`] gives the [`steps`], and an [`algebra`] what an entry holds. This does for one ground program
//! what the automaton does for a formula. It takes fewer formulas, but its state is two words, and it sees the
//! program after the presolve.
//!
//! A clause has one bit. For a least cost, it says that the clause is met, and a join takes the "or" of two.
//! For a count, it asks for only those assignments that fail the clause so far, and 0 asks for all. Then a
//! join only multiplies entries with equal bits, and forgetting the clause subtracts one from the other.

mod algebra;
pub(super) mod order;
mod state;
mod steps;

use std::collections::hash_map::Entry;

use num_bigint::BigUint;
use rustc_hash::FxHashMap;
use tracing::debug;

use self::algebra::{Algebra, Cheapest, Counting};
use self::order::Order;
use self::state::State;
use self::steps::{Checks, Join, Step};
use super::tuning::Rule;
use super::{Context, Program, Purpose};
use crate::resources::{Budget, Exhausted, Meter, Reservation};

/// About the steps that a join takes for a pair of entries.
const STEPS_A_PAIR: u64 = 8;

/// About the steps for an entry of the estimate, and for a node.
const STEPS_AN_ENTRY: f64 = 25.0;
const STEPS_A_NODE: usize = 1500;

/// Tables can take as few steps as this part of their estimate.
const LEAST_SHARE: f64 = 0.02;

/// Improves the `order`, and returns what `run` makes of it unless that takes more than about so many `steps`. If
/// the estimate says that `more` are enough, it gets those.
pub(super) fn attempt<T>(
    program: &Program,
    order: &mut Order,
    [steps, more]: [u64; 2],
    context: Context,
    run: impl FnOnce(&Order, &Budget) -> Result<T, Exhausted>,
) -> Result<Option<T>, Exhausted> {
    let nodes = order.nodes.kinds.len();
    if order.estimate > context.tuning().entries_a_node * nodes as f64 {
        order.improve(
            program,
            (steps / 3).try_into().unwrap_or(usize::MAX),
            context.budget,
        )?;
        debug!("the tables are estimated at {:.1e} entries", order.estimate);
    }
    let expected = STEPS_AN_ENTRY * order.estimate + (STEPS_A_NODE * nodes) as f64;
    let steps = if expected <= more as f64 { more } else { steps };
    if LEAST_SHARE * order.estimate > steps as f64 {
        return Ok(None);
    }
    context.within(steps, |it| run(order, it.budget))
}

/// A cheapest solution, if there is any.
pub(super) fn cheapest(
    program: &Program,
    order: &Order,
    budget: &Budget,
) -> Result<Option<Vec<bool>>, Exhausted> {
    let mut algebra = Cheapest::new(program, budget);
    let best = run(&mut algebra, program, order, budget)?;
    Ok(best.map(|best| algebra.solution(best)))
}

pub(super) fn count(
    program: &Program,
    order: &Order,
    budget: &Budget,
) -> Result<BigUint, Exhausted> {
    let total = run(&mut Counting, program, order, budget)?;
    Ok(total.unwrap_or_default().into())
}

fn run<A: Algebra>(
    algebra: &mut A,
    program: &Program,
    order: &Order,
    budget: &Budget,
) -> Result<Option<A::Value>, Exhausted> {
    let mut run = Run {
        algebra,
        budget,
        meter: budget.meter(),
        stack: Vec::new(),
    };
    steps::each(program, order, A::PURPOSE, budget, |step| run.take(step))?;
    let last = run.pop().entries.into_iter().map(|(_, value)| value);
    Ok(last.reduce(|mut sum, value| {
        A::add(&mut sum, value);
        sum
    }))
}

struct Table<'a, V> {
    entries: Vec<(State, V)>,
    memory: Reservation<'a>,
}

struct Run<'a, A: Algebra> {
    algebra: &'a mut A,
    budget: &'a Budget,
    meter: Meter<'a>,
    stack: Vec<Table<'a, A::Value>>,
}

impl<'a, A: Algebra> Run<'a, A> {
    fn pop(&mut self) -> Table<'a, A::Value> {
        self.stack.pop().expect("a step has made the table")
    }

    /// The memory for an entry with this value, in a list that grows and in a hash table.
    fn bytes(value: &A::Value) -> usize {
        3 * size_of::<(State, A::Value)>() + A::heap_bytes(value)
    }

    fn take(&mut self, step: Step) -> Result<(), Exhausted> {
        let mut table = match step {
            Step::Start => Table {
                entries: vec![(State::default(), A::one())],
                memory: self.budget.empty_reservation(),
            },
            _ => self.pop(),
        };
        let entries = &mut table.entries;
        self.meter.spend(STEPS_A_NODE / 8 + 2 * entries.len())?;
        match step {
            Step::Start => {}
            Step::Branch(bit) => {
                (table.memory).grow(entries.iter().map(|it| Self::bytes(&it.1)).sum())?;
                let half = entries.len();
                entries.extend_from_within(..);
                entries[half..].iter_mut().for_each(|it| it.0.bits |= bit);
            }
            Step::Change(change) => entries.retain_mut(|it| change.apply(&mut it.0)),
            Step::Check(checks) => entries.retain_mut(|it| checks.apply(&mut it.0, A::PURPOSE)),
            Step::Settle { bit, variable } => {
                for (state, value) in entries.iter_mut().filter(|it| it.0.bits & bit != 0) {
                    state.bits ^= bit;
                    self.algebra.choose(value, variable);
                }
            }
            Step::Merge { subtracted, flags } => table = self.merged(table, subtracted, flags)?,
            Step::Join(join, checks) => {
                let left = self.pop();
                table = self.joined(left, table, &join, &checks)?;
            }
        }
        self.stack.push(table);
        Ok(())
    }

    /// One entry for each state. Those with the bit `subtracted` are taken from those without it.
    fn merged(
        &mut self,
        table: Table<'a, A::Value>,
        subtracted: u64,
        flags: u64,
    ) -> Result<Table<'a, A::Value>, Exhausted> {
        let mut sums = Sums::<A>::new(table.entries.len() / 2, self.budget);
        let mut taken = Vec::new();
        for (state, value) in table.entries {
            self.meter.spend(8)?;
            match state.bits & subtracted {
                0 => sums.add(state, value)?,
                _ => taken.push((state, value)),
            }
        }
        for (mut state, value) in taken {
            self.meter.spend(8)?;
            state.bits ^= subtracted;
            let sum = sums.values.get_mut(&state);
            A::subtract(sum.expect("some assignments are among all"), value);
        }
        self.finished(sums, flags)
    }

    /// Drops each entry that is zero, or no better than one that differs only in meeting one more clause.
    fn finished(
        &mut self,
        sums: Sums<'a, A>,
        flags: u64,
    ) -> Result<Table<'a, A::Value>, Exhausted> {
        let Sums { values, memory } = sums;
        let mut entries = Vec::with_capacity(values.len());
        if A::PURPOSE == Purpose::Minimise && flags != 0 {
            for (state, value) in &values {
                self.meter.spend(16)?;
                let mut better = state.with_one_more(flags).filter_map(|it| values.get(&it));
                match better.any(|other| A::is_as_good(other, value)) {
                    true => self.budget.note(Rule::DropDominatedState),
                    false => entries.push((*state, value.clone())),
                }
            }
        } else {
            entries.extend(values.into_iter().filter(|it| !A::is_zero(&it.1)));
        }
        for (_, value) in &mut entries {
            self.algebra.keep(value)?;
        }
        Ok(Table { entries, memory })
    }

    fn joined(
        &mut self,
        mut left: Table<'a, A::Value>,
        mut right: Table<'a, A::Value>,
        join: &Join,
        checks: &Checks,
    ) -> Result<Table<'a, A::Value>, Exhausted> {
        let key = |entry: &(State, A::Value)| entry.0.bits & join.agreed;
        let is_same = |a: &_, b: &_| key(a) == key(b);
        for table in [&mut left, &mut right] {
            self.meter.spend(12 * table.entries.len())?;
            table.entries.sort_unstable_by_key(key);
        }
        let groups = itertools::merge_join_by(
            left.entries.chunk_by(is_same),
            right.entries.chunk_by(is_same),
            |a, b| key(&a[0]).cmp(&key(&b[0])),
        );
        let groups: Vec<_> = groups.filter_map(|it| it.both()).collect();
        let pairs: u128 = (groups
            .iter()
            .map(|(a, b)| a.len() as u128 * b.len() as u128))
        .sum();
        if pairs > (self.budget.steps_left() / STEPS_A_PAIR).into() {
            return Err(Exhausted::Time);
        }
        let mut table = Table {
            entries: Vec::new(),
            memory: self.budget.empty_reservation(),
        };
        // States from different groups differ, so each group is summed alone, which stays in the cache.
        for (lefts, rights) in groups {
            let mut sums = Sums::<A>::new(lefts.len().max(rights.len()), self.budget);
            for (own, value) in lefts {
                self.meter.spend(STEPS_A_PAIR as usize * rights.len())?;
                for (other, factor) in rights {
                    if let Some(mut state) = join.of(*own, *other)
                        && checks.apply(&mut state, A::PURPOSE)
                    {
                        sums.add(state, A::times(value, factor))?;
                    }
                }
            }
            let group = self.finished(sums, join.flags)?;
            table.entries.extend(group.entries);
            table.memory.absorb(group.memory);
        }
        Ok(table)
    }
}

struct Sums<'a, A: Algebra> {
    values: FxHashMap<State, A::Value>,
    memory: Reservation<'a>,
}

impl<'a, A: Algebra + 'a> Sums<'a, A> {
    /// The number of entries for which memory is reserved at once.
    const BATCH: usize = 16;

    fn new(expected: usize, budget: &'a Budget) -> Self {
        Self {
            values: FxHashMap::with_capacity_and_hasher(expected, Default::default()),
            memory: budget.empty_reservation(),
        }
    }

    #[inline]
    fn add(&mut self, state: State, value: A::Value) -> Result<(), Exhausted> {
        let len = self.values.len();
        match self.values.entry(state) {
            Entry::Occupied(sum) => A::add(sum.into_mut(), value),
            Entry::Vacant(place) => {
                match len {
                    ..Self::BATCH => self.memory.grow(Run::<A>::bytes(&value))?,
                    _ if len.is_multiple_of(Self::BATCH) => {
                        self.memory.grow(Self::BATCH * Run::<A>::bytes(&value))?;
                    }
                    _ => {}
                }
                place.insert(value);
            }
        }
        Ok(())
    }
}
