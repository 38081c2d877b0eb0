//! Solves linear systems with a sparse square matrix, whose columns are replaced one at a time.
//!
//! Gaussian elimination writes the matrix as L·D·U, up to the order of its rows and columns: L and U are
//! triangular with ones on the diagonal, and D is diagonal. Rows and columns with one entry go first, since
//! they need no arithmetic. In what remains, the *pivot* is in a shortest column and there in a short row
//! (Markowitz). A replaced column is kept as one more factor, until the matrix is factored again.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use itertools::Itertools;

use super::vector::Vector;
use crate::primitives::Lists;
use crate::resources::{Exhausted, Meter};

/// A pivot is at least this part of the largest entry in its column, which limits the errors of rounding.
const STABLE: f64 = 0.1;

/// A smaller entry counts as zero.
const TINY: f64 = 1e-10;

const NONE: u32 = u32::MAX;

type Entries = Lists<(u32, f64)>;

pub(super) struct Factors {
    /// For each row and for each column, the number of its pivot.
    numbers: [Vec<u32>; 2],
    /// For each pivot, its row and its column.
    places: [Vec<u32>; 2],
    reciprocals: Vec<f64>,
    /// L and U, by columns.
    columns: [Entries; 2],
    /// L and U, by rows.
    rows: [Entries; 2],
    replacements: Vec<Replacement>,
    replaced_entries: usize,
    work: Vector,
}

/// A new column, in terms of those before.
struct Replacement {
    column: usize,
    pivot: f64,
    others: Box<[(u32, f64)]>,
}

impl Factors {
    /// `None` if the matrix with these `columns` is singular, or nearly so.
    pub(super) fn new(
        size: usize,
        columns: &Entries,
        meter: &mut Meter,
    ) -> Result<Option<Self>, Exhausted> {
        meter.spend(1000 + 16 * columns.total())?;
        let mut pivots = Pivots {
            numbers: [vec![NONE; size], vec![NONE; size]],
            places: Default::default(),
            reciprocals: Vec::with_capacity(size),
            lower: Vec::new(),
            upper: Vec::with_capacity(columns.total()),
        };
        pivots.take_singles(size, columns);
        if !pivots.take_rest(size, columns, meter)? {
            return Ok(None);
        }
        let Pivots { numbers, .. } = &pivots;
        let halves = [(&pivots.lower, &numbers[0]), (&pivots.upper, &numbers[1])];
        let [[lower_columns, lower_rows], [upper_rows, upper_columns]] =
            halves.map(|(entries, numbers)| {
                let entries = entries
                    .iter()
                    .map(|&(own, other, value)| (own, numbers[other as usize], value));
                [
                    Lists::new(
                        size,
                        entries.clone().map(|it| (it.0 as usize, (it.1, it.2))),
                    ),
                    Lists::new(size, entries.map(|it| (it.1 as usize, (it.0, it.2)))),
                ]
            });
        let mut work = Vector::default();
        work.resize(size);
        Ok(Some(Self {
            numbers: pivots.numbers,
            places: pivots.places,
            reciprocals: pivots.reciprocals,
            columns: [lower_columns, upper_columns],
            rows: [lower_rows, upper_rows],
            replacements: Vec::new(),
            replaced_entries: 0,
            work,
        }))
    }

    pub(super) fn entries(&self) -> usize {
        self.reciprocals.len() + self.columns[0].total() + self.columns[1].total()
    }

    /// About the steps of the solves since the last call, one of which was transposed.
    pub(super) fn take_work(&mut self) -> usize {
        self.work.take_work() + self.replaced_entries / 2 + 2 * self.replacements.len()
    }

    /// Whether the replacements have cost the solves more than it takes to factor again.
    pub(super) fn is_stale(&self) -> bool {
        let count = self.replacements.len();
        count >= 400 || count * (self.replaced_entries + 4 * count) > 100 * self.entries() + 2000
    }

    /// Replaces `vector` by the x for which the matrix times x is `vector`.
    pub(super) fn solve(&mut self, vector: &mut Vector) {
        vector.drain(|row, value| self.work.set(self.numbers[0][row] as usize, value));
        self.work.solve_downwards(&self.columns[0]);
        self.work.scale(&self.reciprocals);
        self.work.solve_upwards(&self.columns[1]);
        (self.work).drain(|pivot, value| vector.set(self.places[1][pivot] as usize, value));
        for it in &self.replacements {
            let value = vector.get(it.column);
            if value.abs() > 1e-13 {
                vector.set(it.column, value / it.pivot);
                vector.add_multiple(-value / it.pivot, &it.others);
            }
        }
    }

    /// The same for the transposed matrix.
    pub(super) fn solve_transposed(&mut self, vector: &mut Vector) {
        for it in self.replacements.iter().rev() {
            let others = it
                .others
                .iter()
                .map(|&(at, value)| value * vector.get(at as usize));
            let value = vector.get(it.column) - others.sum::<f64>();
            if value != 0.0 || vector.get(it.column) != 0.0 {
                vector.set(it.column, value / it.pivot);
            }
        }
        vector.drain(|column, value| self.work.set(self.numbers[1][column] as usize, value));
        self.work.solve_downwards(&self.rows[1]);
        self.work.scale(&self.reciprocals);
        self.work.solve_upwards(&self.rows[0]);
        (self.work).drain(|pivot, value| vector.set(self.places[0][pivot] as usize, value));
    }

    /// Replaces a `column` by the one that [`solve`](Self::solve) has turned into `solved`.
    pub(super) fn replace(&mut self, column: usize, solved: &Vector) {
        let mut others = Vec::new();
        solved.each(|at, value| others.extend((at != column).then_some((at as u32, value))));
        self.replaced_entries += others.len();
        self.replacements.push(Replacement {
            column,
            pivot: solved.get(column),
            others: others.into(),
        });
    }
}

/// The elimination so far.
struct Pivots {
    numbers: [Vec<u32>; 2],
    places: [Vec<u32>; 2],
    reciprocals: Vec<f64>,
    /// The entries of L, each as a pivot, a row and a value.
    lower: Vec<(u32, u32, f64)>,
    /// The entries of U, each as a pivot, a column and a value.
    upper: Vec<(u32, u32, f64)>,
}

impl Pivots {
    /// Returns its number.
    fn add(&mut self, place: [u32; 2], value: f64) -> u32 {
        let number = self.reciprocals.len() as u32;
        for (side, line) in place.into_iter().enumerate() {
            self.numbers[side][line as usize] = number;
            self.places[side].push(line);
        }
        self.reciprocals.push(value.recip());
        number
    }

    /// Takes each entry that is the last of its row or column.
    fn take_singles(&mut self, size: usize, columns: &Entries) {
        let entries = (0..size).flat_map(|column| {
            (columns[column].iter())
                .map(move |&(row, value)| (row as usize, (column as u32, value)))
        });
        let lines = [&Lists::new(size, entries), columns];
        let mut counts = lines.map(|it| (0..size).map(|at| it[at].len() as u32).collect_vec());
        for side in [1, 0] {
            let mut pending = counts[side].iter().positions(|&it| it == 1).collect_vec();
            while let Some(line) = pending.pop() {
                let is_open = |it: &&(u32, f64)| self.numbers[1 - side][it.0 as usize] == NONE;
                let Some(&(across, pivot)) = lines[side][line].iter().find(is_open) else {
                    continue;
                };
                let mut place = [across; 2];
                place[side] = line as u32;
                let number = self.add(place, pivot);
                for &(other, value) in &lines[1 - side][across as usize] {
                    if self.numbers[side][other as usize] == NONE {
                        [&mut self.lower, &mut self.upper][side].push((
                            number,
                            other,
                            value / pivot,
                        ));
                        counts[side][other as usize] -= 1;
                        pending
                            .extend((counts[side][other as usize] == 1).then_some(other as usize));
                    }
                }
            }
        }
    }

    /// Tells whether each remaining column has a pivot.
    fn take_rest(
        &mut self,
        size: usize,
        given: &Entries,
        meter: &mut Meter,
    ) -> Result<bool, Exhausted> {
        let open = (0..size)
            .filter(|&it| self.numbers[1][it] == NONE)
            .collect_vec();
        if open.is_empty() {
            return Ok(true);
        }
        // A row lists the positions in `open` of its columns, with some that are finished.
        let (mut columns, mut rows) = (Vec::new(), vec![Vec::<u32>::new(); size]);
        for (&column, at) in open.iter().zip(0..) {
            let entries = given[column].iter().copied();
            let entries = entries
                .filter(|it| self.numbers[0][it.0 as usize] == NONE)
                .collect_vec();
            entries.iter().for_each(|it| rows[it.0 as usize].push(at));
            columns.push(entries);
        }
        let mut counts = rows.iter().map(|it| it.len() as u32).collect_vec();
        let mut queue: BinaryHeap<_> = (columns.iter().map(Vec::len).zip(0..))
            .map(Reverse)
            .collect();
        let mut slots = vec![NONE; size];
        while let Some(Reverse((len, at))) = queue.pop() {
            if self.numbers[1][open[at]] != NONE || len != columns[at].len() {
                continue;
            }
            let mut column = std::mem::take(&mut columns[at]);
            let largest = column.iter().fold(0.0, |most, it| it.1.abs().max(most));
            if largest < TINY {
                return Ok(false);
            }
            let rank = |it: &(u32, f64)| (it.1.abs() < STABLE * largest, counts[it.0 as usize]);
            let best = column
                .iter()
                .position_min_by_key(|it| rank(it))
                .unwrap_or(0);
            let (row, pivot) = column.swap_remove(best);
            let number = self.add([row, open[at] as u32], pivot);
            for &(other, value) in &column {
                self.lower.push((number, other, value / pivot));
                counts[other as usize] -= 1;
            }
            for other in std::mem::take(&mut rows[row as usize]) {
                let entries = &mut columns[other as usize];
                let Some(found) = entries.iter().position(|it| it.0 == row) else {
                    continue;
                };
                meter.spend(entries.len() + column.len())?;
                let factor = entries.swap_remove(found).1 / pivot;
                if factor.abs() > 1e-14 {
                    self.upper
                        .push((number, open[other as usize] as u32, factor));
                    (entries.iter().zip(0..)).for_each(|(it, slot)| slots[it.0 as usize] = slot);
                    for &(row, value) in &column {
                        match entries
                            .get_mut(slots[row as usize] as usize)
                            .filter(|it| it.0 == row)
                        {
                            Some(entry) => entry.1 -= factor * value,
                            None => {
                                entries.push((row, -factor * value));
                                rows[row as usize].push(other);
                                counts[row as usize] += 1;
                            }
                        }
                    }
                }
                queue.push(Reverse((entries.len(), other as usize)));
            }
        }
        Ok(true)
    }
}
