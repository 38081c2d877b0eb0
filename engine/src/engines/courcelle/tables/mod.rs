//! The dynamic program's tables, and the transitions between them.
//!
//! A table lists the traces and states that the assignments on a piece lead to. Tables are interned
//! and transitions memoised, so once the tables along a regular structure repeat, a step is one
//! look-up. Costs are relative to the least in their table, which lets them repeat too.

mod dominance;
mod traces;

use std::rc::Rc;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;
use tracing::debug;

use self::traces::{Masks, Trace, Traces};
use super::Rule;
use super::schedule::Schedule;
use crate::answer::Goal;
use crate::engines::automaton::{Automaton, JoinId, RenameId, State};
use crate::engines::method::Problem;
use crate::resources::{Budget, Exhausted, Meter, Reservation};

/// A leaf is tried with every choice of which parameters hold it, so only so many fit.
pub(super) const MOST_PARAMETERS: usize = 24;

/// Which derivations of an entry a transition keeps.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Keep {
    All,
    /// A cheapest one, and no entry that another makes needless. Without a goal all cost nothing.
    Best(Option<Goal>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Entry {
    pub(super) trace: Trace,
    pub(super) cost: u32,
    pub(super) state: State,
}

/// In ascending order.
pub(super) type Table = Rc<[Entry]>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct TableId(u32);

#[derive(Clone, Copy, Debug)]
pub(super) struct TransitionId(u32);

/// An entry with those that it derives from. On a leaf, `left` has a bit for each parameter that
/// holds the leaf.
#[derive(Clone, Copy, Debug)]
pub(super) struct Arrow {
    pub(super) left: u32,
    pub(super) right: u32,
    pub(super) entry: u32,
}

pub(super) struct Transition {
    pub(super) table: TableId,
    /// With [`Keep::Best`], one for each entry, in their order.
    pub(super) arrows: Vec<Arrow>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Move {
    Leaf(u32),
    Join(JoinId, TableId, TableId),
    Rename(RenameId, TableId),
}

pub(super) struct Tables<'a> {
    schedule: &'a Schedule<'a>,
    budget: &'a Budget,
    meter: Meter<'a>,
    keep: Keep,
    automaton: Automaton<'a>,
    traces: Traces<'a>,
    tables: IndexSet<Table, FxBuildHasher>,
    transitions: IndexMap<Move, Transition, FxBuildHasher>,
    memory: Reservation<'a>,
    bytes: usize,
    working_set: usize,
}

/// A table in the making.
struct Draft<'a> {
    keep: Keep,
    /// With the least cost of each.
    entries: IndexMap<(Trace, State), u32, FxBuildHasher>,
    arrows: Vec<Arrow>,
    memory: Reservation<'a>,
}

impl Draft<'_> {
    #[inline]
    fn add(
        &mut self,
        Entry { trace, cost, state }: Entry,
        left: usize,
        right: usize,
    ) -> Result<(), Exhausted> {
        if state == State::FALSE {
            return Ok(());
        }
        let slot = self.entries.entry((trace, state));
        let arrow = Arrow {
            left: left as u32,
            right: right as u32,
            entry: slot.index() as u32,
        };
        let least = slot.or_insert(cost);
        if self.keep == Keep::All || arrow.entry as usize == self.arrows.len() {
            if self.arrows.len() == self.arrows.capacity() {
                let each = if self.keep == Keep::All { 32 } else { 96 };
                self.memory.grow(each * self.arrows.len())?;
            }
            self.arrows.push(arrow);
        } else if cost < *least {
            (*least, self.arrows[arrow.entry as usize]) = (cost, arrow);
        }
        Ok(())
    }
}

impl<'a> Tables<'a> {
    pub(super) fn new(problem: Problem<'a>, schedule: &'a Schedule<'a>, keep: Keep) -> Self {
        let Problem { query, budget, .. } = problem;
        let memory = budget.empty_reservation();
        Self {
            schedule,
            budget,
            meter: budget.meter(),
            keep,
            automaton: Automaton::new(
                query,
                &schedule.alphabet,
                &schedule.operations,
                schedule.tuning.automaton,
                budget,
            ),
            traces: Traces::new(query, budget),
            tables: IndexSet::default(),
            transitions: IndexMap::default(),
            working_set: schedule.tuning.working_set.min(memory.available() / 4),
            memory,
            bytes: 0,
        }
    }

    pub(super) fn table(&self, id: TableId) -> &Table {
        &self.tables[id.0 as usize]
    }

    pub(super) fn transition(&self, id: TransitionId) -> &Transition {
        &self.transitions[id.0 as usize]
    }

    pub(super) fn intern(&mut self, table: Table) -> Result<TableId, Exhausted> {
        debug_assert!(table.is_sorted());
        let bytes = 64 + size_of_val(&table[..]);
        let (index, is_new) = self.tables.insert_full(table);
        match is_new {
            true => self.charge(bytes)?,
            false => self.budget.note(Rule::RepeatTable),
        }
        Ok(TableId(index as u32))
    }

    pub(super) fn is_full(&self) -> bool {
        self.bytes > self.working_set
    }

    /// Forgets all tables and transitions but `live`, which get new numbers.
    pub(super) fn clear(&mut self, live: &[Table]) -> Result<Vec<TableId>, Exhausted> {
        self.budget.note(Rule::ClearTables);
        (self.tables, self.transitions) = Default::default();
        self.memory = self.budget.empty_reservation();
        let ids = live
            .iter()
            .map(|table| self.intern(table.clone()))
            .collect();
        self.bytes = 0;
        ids
    }

    /// The entries of the whole structure's table that satisfy the query.
    pub(super) fn accepted(&mut self, id: TableId) -> Result<Vec<usize>, Exhausted> {
        let mut accepted = Vec::new();
        for (index, entry) in self.tables[id.0 as usize].iter().enumerate() {
            if self.traces.is_complete(entry.trace) && self.automaton.accepts(entry.state)? {
                accepted.push(index);
            }
        }
        Ok(accepted)
    }

    #[inline]
    pub(super) fn make(&mut self, key: Move) -> Result<TransitionId, Exhausted> {
        self.meter.spend(4)?;
        match self.transitions.get_index_of(&key) {
            Some(index) => Ok(TransitionId(index as u32)),
            None => self.compute(key),
        }
    }

    fn compute(&mut self, key: Move) -> Result<TransitionId, Exhausted> {
        let memory = self.budget.empty_reservation();
        let mut draft = Draft {
            keep: self.keep,
            entries: IndexMap::default(),
            arrows: Vec::new(),
            memory,
        };
        let merges = match key {
            Move::Leaf(kind) => self.leaf(kind, &mut draft).map(|()| true),
            Move::Join(id, left, right) => self.join(id, [left, right], &mut draft),
            Move::Rename(id, table) => self.rename(id, table, &mut draft).map(|()| true),
        }?;
        let entries =
            draft
                .entries
                .iter()
                .map(|(&(trace, state), &cost)| Entry { trace, cost, state });
        let mut entries: Vec<(Entry, u32)> = entries.zip(0..).collect();
        self.meter.spend(16 * entries.len())?;
        entries.sort_unstable();
        let mut arrows = std::mem::take(&mut draft.arrows);
        if self.keep == Keep::All {
            let mut numbers = vec![0; entries.len()];
            entries
                .iter()
                .zip(0..)
                .for_each(|((_, drafted), number)| numbers[*drafted as usize] = number);
            arrows
                .iter_mut()
                .for_each(|arrow| arrow.entry = numbers[arrow.entry as usize]);
        } else {
            if merges {
                dominance::prune(
                    &mut self.automaton,
                    &self.schedule.tuning,
                    self.budget,
                    &mut self.meter,
                    &mut entries,
                )?;
            }
            arrows = entries
                .iter()
                .zip(0..)
                .map(|((_, drafted), entry)| Arrow {
                    entry,
                    ..arrows[*drafted as usize]
                })
                .collect();
        }
        drop(draft);
        let least = entries
            .iter()
            .map(|(entry, _)| entry.cost)
            .min()
            .unwrap_or(0);
        let table = self.intern(
            entries
                .iter()
                .map(|&(entry, _)| Entry {
                    cost: entry.cost - least,
                    ..entry
                })
                .collect(),
        )?;
        arrows.shrink_to_fit();
        self.charge(128 + size_of_val(&arrows[..]))?;
        Ok(TransitionId(
            self.transitions
                .insert_full(key, Transition { table, arrows })
                .0 as u32,
        ))
    }

    fn leaf(&mut self, kind: u32, draft: &mut Draft) -> Result<(), Exhausted> {
        let (letter, forget) = &self.schedule.leaves[kind as usize];
        let sorts = self.traces.sorts().iter();
        let fits: Vec<bool> = sorts
            .map(|sort| {
                if sort.needs_edges() {
                    letter.is_edge
                } else {
                    letter.is_element
                }
            })
            .collect();
        let open = fits
            .iter()
            .rfold(0_usize, |bits, &fits| bits << 1 | usize::from(fits));
        let choices = std::iter::successors(Some(0), |choice: &usize| {
            (*choice != open).then(|| choice.wrapping_sub(open) & open)
        });
        for choice in choices {
            let here: Vec<bool> = (0..fits.len())
                .map(|parameter| choice >> parameter & 1 == 1)
                .collect();
            let (mut trace, mut state) = (
                self.traces.leaf(&here)?,
                self.automaton.leaf(letter, &here)?,
            );
            if let Some(id) = *forget {
                trace = self.traces.rename(trace, &self.schedule.operations[id])?;
                state = self.automaton.rename(id, state)?;
            }
            // To maximise is to leave out the fewest.
            let costs = |goal| letter.counts && fits[0] && here[0] == (goal == Goal::Minimize);
            let cost = matches!(self.keep, Keep::Best(Some(goal)) if costs(goal)).into();
            draft.add(Entry { trace, cost, state }, choice, 0)?;
        }
        Ok(())
    }

    /// Returns whether the join can have made one entry dominate another; a new slot alone cannot.
    fn join(
        &mut self,
        id: JoinId,
        sides: [TableId; 2],
        draft: &mut Draft,
    ) -> Result<bool, Exhausted> {
        let join = &self.schedule.operations[id];
        let shared = join.shared();
        let [left, right] = sides.map(|side| self.table(side).clone());
        let _memory = self.budget.reserve(64 * right.len())?;
        let common = |masks: &Masks| -> Masks { masks.iter().map(|mask| mask & shared).collect() };
        let mut partners: Vec<_> = groups(&right)
            .map(|(start, group)| (self.traces.spread(group[0].trace, join, 1), start, group))
            .map(|(masks, start, group)| (common(&masks), masks, start, group))
            .collect();
        partners.sort_unstable_by(|a, b| (&a.0, a.2).cmp(&(&b.0, b.2)));
        let joining = self.automaton.joining(id);
        for (start, group) in groups(&left) {
            let masks = self.traces.spread(group[0].trace, join, 0);
            let wanted = common(&masks);
            let agreeing =
                partners[partners.partition_point(|partner| partner.0 < wanted)..].iter();
            for (_, other_masks, other_start, others) in
                agreeing.take_while(|partner| partner.0 == wanted)
            {
                self.meter.spend(16)?;
                let Some(trace) = self.traces.unite(&masks, other_masks)? else {
                    continue;
                };
                for (entry, index) in group.iter().zip(start..) {
                    self.meter.spend(8 * others.len())?;
                    for (other, other_index) in others.iter().zip(*other_start..) {
                        let state = self.automaton.join(&joining, entry.state, other.state)?;
                        draft.add(
                            Entry {
                                trace,
                                cost: entry.cost + other.cost,
                                state,
                            },
                            index,
                            other_index,
                        )?;
                    }
                }
            }
        }
        Ok(!(join.slots > 0 && shared == 0 && join.labels[1].len() == 1))
    }

    fn rename(&mut self, id: RenameId, table: TableId, draft: &mut Draft) -> Result<(), Exhausted> {
        for (start, group) in groups(&self.table(table).clone()) {
            let trace = self
                .traces
                .rename(group[0].trace, &self.schedule.operations[id])?;
            for (entry, index) in group.iter().zip(start..) {
                self.meter.spend(8)?;
                let state = self.automaton.rename(id, entry.state)?;
                draft.add(
                    Entry {
                        trace,
                        state,
                        ..*entry
                    },
                    index,
                    0,
                )?;
            }
        }
        Ok(())
    }

    fn charge(&mut self, bytes: usize) -> Result<(), Exhausted> {
        self.bytes += bytes;
        self.memory.grow(bytes)
    }
}

/// However the run ends, the log gets its size.
impl Drop for Tables<'_> {
    fn drop(&mut self) {
        debug!(
            "the automaton made {} states; {} tables are held, with up to {} entries",
            self.automaton.state_count(),
            self.tables.len(),
            self.tables.iter().map(|it| it.len()).max().unwrap_or(0),
        );
    }
}

/// The runs of entries with one trace, each with its first index.
fn groups(table: &[Entry]) -> impl Iterator<Item = (usize, &[Entry])> {
    table
        .chunk_by(|a, b| a.trace == b.trace)
        .scan(0, |next, group| {
            *next += group.len();
            Some((*next - group.len(), group))
        })
}
