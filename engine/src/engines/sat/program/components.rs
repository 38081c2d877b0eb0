//! Counts solutions by a search that splits what is left into components, and remembers their counts.
//!
//! Take the independent sets of the path a – b – c – d – e. If c is false, the rest falls into the *components*
//! {a, b} and {d, e}, with 3 solutions each. If c is true, then b and d are false, and a and e are free. So there
//! are 3·3 + 2·2 = 13.
//!
//! A component is known by its variables, and by how much is missing in each of its rows that has a variable
//! with a value. Its count is kept under a 128-bit hash of those (after Thurley, "sharpSAT", 2006).

use num_bigint::BigUint;
use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::xxh3_128;

use super::tuning::Rule;
use super::{Lit, Program};
use crate::primitives::{Count, Lists};
use crate::resources::{Budget, Exhausted, Meter, Reservation};

const BYTES_A_COUNT: usize = 112;

struct Component {
    variables: Vec<u32>,
    key: u128,
    /// The variable to try both values of.
    branch: Lit,
}

/// A component whose solutions are being counted, for one value of its branch variable after the other.
struct Frame<'a> {
    component: Component,
    /// The length of the trail before the branch.
    trail: usize,
    is_second: bool,
    /// The count for the first value.
    first: Count,
    /// For the present value: the product so far, and the components that are still to come.
    product: Count,
    pending: Vec<Component>,
    _memory: Reservation<'a>,
}

/// The counts that are known, and the state of a search. The program has no graph.
pub(super) struct Components<'a> {
    program: &'a Program,
    occurrences: Lists<(u32, u32)>,
    budget: &'a Budget,
    known: FxHashMap<u128, Count>,
    memory: Reservation<'a>,
    is_open: Vec<bool>,
    /// The literals that are true, in the order in which they became so.
    trail: Vec<Lit>,
    /// For each row: the weight that it still lacks, and the weight that may still turn false.
    missing: Vec<i64>,
    slacks: Vec<i64>,
    /// For each variable and for each row, the last split that met it.
    visits: [Vec<u64>; 2],
    splits: u64,
    /// For each variable, how much the rows that are not met depend on it.
    scores: Vec<u32>,
}

impl<'a> Components<'a> {
    pub(super) fn new(program: &'a Program, budget: &'a Budget) -> Self {
        let (variables, rows) = (program.variables.len(), &program.rows);
        Self {
            program,
            occurrences: program.occurrences(),
            budget,
            known: FxHashMap::default(),
            memory: budget.empty_reservation(),
            is_open: vec![true; variables],
            trail: Vec::new(),
            missing: rows.iter().map(|it| it.least.into()).collect(),
            slacks: rows.iter().map(|it| it.slack()).collect(),
            visits: [vec![0; variables], vec![0; rows.len()]],
            splits: 0,
            scores: vec![0; variables],
        }
    }

    /// It branches on the variables of the highest `ranks` first. If its `turn` ends first, what it has
    /// learnt serves the next call.
    pub(super) fn count(
        &mut self,
        ranks: Option<&[u32]>,
        turn: &Budget,
    ) -> Result<BigUint, Exhausted> {
        let meter = &mut turn.meter();
        self.undo(0);
        let whole = Component {
            variables: (1..self.is_open.len() as u32).collect(),
            key: 0,
            branch: Lit::at(1),
        };
        let mut stack = vec![self.frame(whole, ranks, meter)?];
        let mut result = Count::ZERO;
        while let Some(mut frame) = stack.pop() {
            if let Some(next) = frame.pending.pop().filter(|_| frame.product != Count::ZERO) {
                let known = self.known.get(&next.key);
                known.inspect(|it| frame.product = frame.product.product(it));
                let is_new = known.is_none();
                stack.push(frame);
                match is_new {
                    true => stack.push(self.frame(next, ranks, meter)?),
                    false => self.budget.note(Rule::RecallComponent),
                }
                continue;
            }
            self.undo(frame.trail);
            if !frame.is_second {
                (frame.is_second, frame.first) = (true, std::mem::take(&mut frame.product));
                self.enter(&mut frame, ranks, meter)?;
                stack.push(frame);
                continue;
            }
            result = frame.first;
            result.add(frame.product);
            if let Some(outer) = stack.last_mut() {
                outer.product = outer.product.product(&result);
                self.remember(frame.component.key, result.clone());
            }
        }
        Ok(result.into())
    }

    /// When half of the memory is used, all counts are forgotten.
    fn remember(&mut self, key: u128, count: Count) {
        let bytes = BYTES_A_COUNT + 8 * count.words();
        if self.memory.bytes() < self.memory.available() && self.memory.grow(bytes).is_ok() {
            self.known.insert(key, count);
        } else {
            (self.known, self.memory) = (FxHashMap::default(), self.budget.empty_reservation());
        }
    }

    fn frame(
        &mut self,
        component: Component,
        ranks: Option<&[u32]>,
        meter: &mut Meter,
    ) -> Result<Frame<'a>, Exhausted> {
        let mut frame = Frame {
            _memory: self.budget.reserve(256 + 16 * component.variables.len())?,
            component,
            trail: self.trail.len(),
            is_second: false,
            first: Count::ZERO,
            product: Count::ZERO,
            pending: Vec::new(),
        };
        self.enter(&mut frame, ranks, meter)?;
        Ok(frame)
    }

    /// Gives the branch variable its value, and splits what is left.
    fn enter(
        &mut self,
        frame: &mut Frame,
        ranks: Option<&[u32]>,
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        frame.pending.clear();
        if !self.assume(frame.component.branch.signed(frame.is_second), meter)? {
            return Ok(());
        }
        self.splits += 1;
        let mut free = 0;
        for &variable in &frame.component.variables {
            if self.is_open[variable as usize] && self.visits[0][variable as usize] != self.splits {
                match self.component(variable, ranks, meter)? {
                    Some(component) => frame.pending.push(component),
                    None => free += 1,
                }
            }
        }
        // Small ones come first, since one without a solution saves the rest.
        frame
            .pending
            .sort_by_key(|it| std::cmp::Reverse(it.variables.len()));
        frame.product = Count::power_of_two(free);
        Ok(())
    }

    /// That of an open variable; `None` if the variable is free.
    fn component(
        &mut self,
        first: u32,
        ranks: Option<&[u32]>,
        meter: &mut Meter,
    ) -> Result<Option<Component>, Exhausted> {
        let (mut variables, mut begun, mut next) = (vec![first], Vec::new(), 0);
        (self.visits[0][first as usize], self.scores[first as usize]) = (self.splits, 0);
        while let Some(&variable) = variables.get(next) {
            next += 1;
            let rows = [0, 1].map(|sign| &self.occurrences[2 * variable as usize + sign]);
            meter.spend(4 + 2 * (rows[0].len() + rows[1].len()))?;
            for at in rows.into_iter().flatten().map(|it| it.0 as usize) {
                if self.missing[at] <= 0
                    || std::mem::replace(&mut self.visits[1][at], self.splits) == self.splits
                {
                    continue;
                }
                let row = &self.program.rows[at];
                let mut open = 0;
                // A row that is close to failing counts for more.
                let score = 1 + (64 >> self.slacks[at].min(8));
                for other in row.lits().map(Lit::index).filter(|&it| self.is_open[it]) {
                    if std::mem::replace(&mut self.visits[0][other], self.splits) != self.splits {
                        variables.push(other as u32);
                        self.scores[other] = 0;
                    }
                    self.scores[other] = self.scores[other].saturating_add(score);
                    open += 1;
                }
                begun.extend(
                    (open < row.terms.len()).then_some([at as u32, self.missing[at] as u32]),
                );
            }
        }
        if self.scores[first as usize] == 0 {
            return Ok(None);
        }
        variables.sort_unstable();
        begun.sort_unstable();
        let words = variables.iter().chain(&[0]).chain(begun.as_flattened());
        let rank = |&&it: &&u32| {
            (
                ranks.map(|ranks| ranks[it as usize]),
                self.scores[it as usize],
            )
        };
        Ok(Some(Component {
            key: xxh3_128(&words.flat_map(|it| it.to_le_bytes()).collect::<Vec<u8>>()),
            branch: Lit::at(*variables.iter().max_by_key(rank).unwrap_or(&first) as usize),
            variables,
        }))
    }

    /// Makes `lit` true with all that follows, and tells whether each row can still hold.
    fn assume(&mut self, lit: Lit, meter: &mut Meter) -> Result<bool, Exhausted> {
        let mut next = self.trail.len();
        self.assign(lit);
        while let Some(&lit) = self.trail.get(next) {
            next += 1;
            let word = (!lit).word() as usize;
            meter.spend(4 + 4 * self.occurrences[word].len())?;
            for position in 0..self.occurrences[word].len() {
                let at = self.occurrences[word][position].0 as usize;
                let row = &self.program.rows[at];
                if self.slacks[at] < 0 {
                    return Ok(false);
                } else if self.missing[at] > 0 && self.slacks[at] < row.least.into() {
                    meter.spend(row.terms.len())?;
                    for &(other, weight) in &row.terms {
                        if self.is_open[other.index()] && self.slacks[at] < weight.into() {
                            self.assign(other);
                        }
                    }
                }
            }
        }
        Ok(true)
    }

    fn assign(&mut self, lit: Lit) {
        self.trail.push(lit);
        self.account(lit, -1);
    }

    fn undo(&mut self, len: usize) {
        while self.trail.len() > len
            && let Some(lit) = self.trail.pop()
        {
            self.account(lit, 1);
        }
    }

    fn account(&mut self, lit: Lit, sign: i64) {
        self.is_open[lit.index()] = sign > 0;
        for &(row, weight) in &self.occurrences[lit.word() as usize] {
            self.missing[row as usize] += sign * i64::from(weight);
        }
        for &(row, weight) in &self.occurrences[(!lit).word() as usize] {
            self.slacks[row as usize] += sign * i64::from(weight);
        }
    }
}
