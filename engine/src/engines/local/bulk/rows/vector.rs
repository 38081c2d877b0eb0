//! The rows of one line for a batch of roots, as changes to those of the batch before.
//!
//! A line keeps the row of the batch's first root, its *base*, in full. For the other roots it keeps only
//! the *mixed* columns, where some of them differ from the first. So each line passes two short lists to
//! those that use it: the columns where the base has *flipped* since the last batch, and the mixed ones.
//! A column that is on neither list of any operand has its old base in every lane, and is not looked at.
//!
//! Lanes beyond the last root repeat the first, so they never make a column mixed.

use super::lanes::Lanes;
use super::program::Use;
use crate::resources::{Budget, Exhausted, Reservation};
use crate::structure::Element;

/// The rows of one line, for the roots of a batch.
#[derive(Default)]
pub(super) struct LineRows {
    /// For each column, its base, and in the higher bits its place in `mixed` from 1, or 0.
    pub(super) cells: Vec<u32>,
    pub(super) mixed: Vec<(Element, Lanes)>,
    pub(super) flipped: Vec<Element>,
    /// For a quantifier: the partners that links give each column under the first root, less those they take.
    pub(super) partners: Vec<i32>,
}

impl LineRows {
    #[inline]
    pub(super) fn base(&self, column: Element) -> bool {
        self.cells[column.index()] & 1 == 1
    }

    #[inline(always)]
    pub(super) fn get(&self, column: Element) -> Lanes {
        match self.cells[column.index()] {
            cell @ ..2 => Lanes::all(cell == 1),
            cell => self.mixed[cell as usize / 2 - 1].1,
        }
    }

    /// A column may be set again in one batch, to the same lanes.
    #[inline(always)]
    pub(super) fn set(&mut self, column: Element, lanes: Lanes) {
        let (cell, base) = (&mut self.cells[column.index()], lanes.has(0));
        if *cell > 1 {
            return;
        } else if *cell != u32::from(base) {
            *cell ^= 1;
            self.flipped.push(column);
        }
        if !(lanes ^ Lanes::all(base)).is_empty() {
            self.mixed.push((column, lanes));
            *cell += 2 * self.mixed.len() as u32;
        }
    }

    #[inline(always)]
    pub(super) fn conjoin(&mut self, column: Element, operands: &[Use], vectors: &[Self]) {
        if self.cells[column.index()] < 2 {
            let mut lanes = Lanes::all(true);
            for &(line, positive) in operands {
                lanes = lanes & (vectors[line].get(column) ^ Lanes::all(!positive));
            }
            self.set(column, lanes);
        }
    }

    pub(super) fn changes(&self) -> impl Iterator<Item = Element> {
        self.mixed
            .iter()
            .map(|it| it.0)
            .chain(self.flipped.iter().copied())
    }

    pub(super) fn forget_changes(&mut self) {
        self.mixed
            .drain(..)
            .for_each(|(column, _)| self.cells[column.index()] &= 1);
        self.flipped.clear();
    }
}

/// What one line has gathered for the columns that it has met in this batch.
pub(super) struct Gathered<'b> {
    /// For each column, its place in `columns` from 1, or 0.
    places: Vec<u32>,
    /// Each with the share of mixed values in its [`partners`](LineRows::partners).
    pub(super) columns: Vec<(Element, i32)>,
    /// For each of them, the planes of a number.
    pub(super) planes: Vec<Lanes>,
    memory: Reservation<'b>,
}

impl<'b> Gathered<'b> {
    pub(super) fn new(columns: usize, budget: &'b Budget) -> Result<Self, Exhausted> {
        Ok(Self {
            memory: budget.reserve(20 * columns)?,
            places: vec![0; columns],
            columns: Vec::new(),
            planes: Vec::new(),
        })
    }

    /// Reserves so many more planes.
    #[inline(always)]
    pub(super) fn make_room(&mut self, planes: usize) -> Result<(), Exhausted> {
        let (len, capacity) = (self.planes.len(), self.planes.capacity());
        if len + planes > capacity {
            let wanted = (len + planes).max(2 * capacity);
            self.memory.grow((wanted - capacity) * size_of::<Lanes>())?;
            self.planes.reserve_exact(wanted - len);
        }
        Ok(())
    }

    #[inline(always)]
    pub(super) fn place(&mut self, column: Element, width: usize) -> usize {
        let place = &mut self.places[column.index()];
        if *place == 0 {
            self.columns.push((column, 0));
            (0..width).for_each(|_| self.planes.push(Lanes::NONE));
            *place = self.columns.len() as u32;
        }
        *place as usize - 1
    }

    #[inline(always)]
    pub(super) fn drain(&mut self, width: usize, mut visit: impl FnMut(Element, i32, &[Lanes])) {
        for ((column, mixed), planes) in self.columns.drain(..).zip(self.planes.chunks(width)) {
            self.places[column.index()] = 0;
            visit(column, mixed, planes);
        }
        self.planes.clear();
    }
}
