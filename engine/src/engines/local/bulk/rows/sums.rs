//! Adds up the rows of batch after batch, at the cost of what has changed in them.

use std::borrow::Cow;

use super::lanes::Lanes;
use super::vector::LineRows;
use crate::engines::local::bulk::Stop;
use crate::engines::local::bulk::crew::Steps;
use crate::structure::Element;

pub(super) trait Accumulator: Sized {
    /// The roots of a batch in the order in which their lanes are wanted.
    fn arranged<'r>(&self, roots: &'r [Element]) -> Cow<'r, [Element]> {
        roots.into()
    }

    fn add(&mut self, roots: &[Element], rows: &LineRows, steps: &mut Steps) -> Result<(), Stop>;

    /// `rows` are those of the last batch.
    fn finished(self, _rows: &LineRows) -> Self {
        self
    }
}

/// 1 for a column that is in the base now, and -1 for one that is not.
fn sign(rows: &LineRows, column: Element) -> i32 {
    if rows.base(column) { 1 } else { -1 }
}

/// The mixed columns, each with the lanes that differ from the base, and what they add to it there.
fn differences(rows: &LineRows) -> impl Iterator<Item = (Element, Lanes, i32)> {
    rows.mixed
        .iter()
        .map(|&(column, lanes)| match lanes.has(0) {
            true => (column, !lanes, -1),
            false => (column, lanes, 1),
        })
}

/// The size of the base, when it was `size` in the batch before.
fn resized(size: u32, rows: &LineRows) -> u32 {
    size.wrapping_add_signed(rows.flipped.iter().map(|&it| sign(rows, it)).sum())
}

/// The number of solutions.
#[derive(Default)]
pub(super) struct Total {
    pub(super) total: u64,
    base: u32,
}

impl Accumulator for Total {
    fn add(&mut self, roots: &[Element], rows: &LineRows, _: &mut Steps) -> Result<(), Stop> {
        self.base = resized(self.base, rows);
        let changes =
            differences(rows).map(|(_, lanes, sign)| i64::from(sign) * i64::from(lanes.len()));
        self.total +=
            (u64::from(self.base) * roots.len() as u64).wrapping_add_signed(changes.sum());
        Ok(())
    }
}

/// The number of solutions for each root.
pub(super) struct ByRow {
    pub(super) sums: Vec<u32>,
    base: u32,
}

impl ByRow {
    pub(super) fn new(roots: usize) -> Self {
        Self {
            sums: vec![0; roots],
            base: 0,
        }
    }
}

impl Accumulator for ByRow {
    fn add(&mut self, roots: &[Element], rows: &LineRows, steps: &mut Steps) -> Result<(), Stop> {
        self.base = resized(self.base, rows);
        let mut counts = [[Lanes::NONE; 32]; 2];
        for (_, lanes, sign) in differences(rows) {
            lanes.add_to(&mut counts[usize::from(sign > 0)]);
        }
        let width = (rows.mixed.len() + 1).ilog2() as usize + 1;
        for (lane, root) in roots.iter().enumerate() {
            let [less, more] = [0, 1].map(|it| {
                counts[it][..width]
                    .iter()
                    .rfold(0, |high, it| 2 * high + u32::from(it.has(lane)))
            });
            self.sums[root.index()] = self.base + more - less;
        }
        steps.spend(width * (rows.mixed.len() + roots.len()))
    }
}

/// The number of solutions for each column.
pub(super) struct ByColumn {
    /// While a column is in the base, its entry lacks `roots`, and may have wrapped.
    pub(super) sums: Vec<u32>,
    /// The number of roots so far.
    roots: i32,
}

impl ByColumn {
    pub(super) fn new(columns: usize) -> Self {
        Self {
            sums: vec![0; columns],
            roots: 0,
        }
    }

    fn change(&mut self, column: Element, by: i32) {
        let sum = &mut self.sums[column.index()];
        *sum = sum.wrapping_add_signed(by);
    }
}

impl Accumulator for ByColumn {
    fn add(&mut self, roots: &[Element], rows: &LineRows, _: &mut Steps) -> Result<(), Stop> {
        for &column in &rows.flipped {
            self.change(column, -sign(rows, column) * self.roots);
        }
        for (column, lanes, sign) in differences(rows) {
            self.change(column, sign * lanes.len() as i32);
        }
        self.roots += roots.len() as i32;
        Ok(())
    }

    fn finished(mut self, rows: &LineRows) -> Self {
        for column in (0..self.sums.len())
            .map(Element::at)
            .filter(|&it| rows.base(it))
        {
            self.change(column, self.roots);
        }
        self
    }
}

/// The number of solutions whose column comes after their root, or in which it comes before.
pub(super) struct InOrder {
    pub(super) total: u64,
    /// By value. A column counts if its place is below that of the root.
    places: Vec<u32>,
    /// A Fenwick tree of the base, by [`place`](Self::place).
    tree: Vec<i32>,
}

impl InOrder {
    /// Each value has one of `positions` in the order. The column comes after the root if the pair `ascends`.
    pub(super) fn new(positions: impl ExactSizeIterator<Item = usize>, ascends: bool) -> Self {
        let size = positions.len();
        let places = positions
            .map(|it| if ascends { size - 1 - it } else { it } as u32)
            .collect();
        Self {
            total: 0,
            places,
            tree: vec![0; size],
        }
    }

    fn place(&self, value: Element) -> usize {
        self.places[value.index()] as usize
    }
}

impl Accumulator for InOrder {
    fn arranged<'r>(&self, roots: &'r [Element]) -> Cow<'r, [Element]> {
        let mut roots = roots.to_vec();
        roots.sort_unstable_by_key(|&it| self.place(it));
        roots.into()
    }

    fn add(&mut self, roots: &[Element], rows: &LineRows, steps: &mut Steps) -> Result<(), Stop> {
        for &column in &rows.flipped {
            let mut node = self.place(column);
            while node < self.tree.len() {
                self.tree[node] += sign(rows, column);
                node |= node + 1;
            }
        }
        let (places, mut sum) = (
            roots.iter().map(|&it| self.place(it)).collect::<Vec<_>>(),
            0_i64,
        );
        for mut end in places.iter().copied() {
            while end > 0 {
                sum += i64::from(self.tree[end - 1]);
                end &= end - 1;
            }
        }
        for (column, lanes, sign) in differences(rows) {
            let place = self.place(column);
            let passing = !Lanes::before(places.partition_point(|&it| it <= place));
            sum += i64::from(sign) * i64::from((lanes & passing).len());
        }
        self.total += sum as u64;
        steps.spend(8 * (rows.flipped.len() + rows.mixed.len() + roots.len()))
    }
}
