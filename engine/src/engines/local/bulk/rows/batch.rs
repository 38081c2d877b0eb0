//! Runs a recipe for a batch of roots, by changing the rows of the batch before.
//!
//! A line keeps the row of the batch's first root, its *base*, in full. For the other roots it keeps only
//! the *mixed* columns, where some of them differ from the first. So each line passes two short lists to
//! those that use it: the columns where the base has *flipped* since the last batch, and the mixed ones.
//! A column that is on neither list of any operand has its old base in every lane, and is not looked at.
//!
//! Lanes beyond the last root repeat the first, so they never make a column mixed.

use fixedbitset::FixedBitSet;

use super::lanes::Lanes;
use super::program::{Line, Program, Use};
use crate::engines::local::bulk::Stop;
use crate::engines::local::bulk::crew::Steps;
use crate::engines::local::normalise::form::Quota;
use crate::resources::{Budget, Exhausted, Reservation};
use crate::structure::{Element, Rows};

/// A recipe with the sets and relations that it names.
pub(super) struct Inputs<'i> {
    pub(super) program: &'i Program,
    pub(super) colours: Vec<FixedBitSet>,
    pub(super) links: Vec<&'i Rows<Element>>,
}

impl Inputs<'_> {
    /// The colours that some line asks of the root.
    pub(super) fn colours_of_roots(&self) -> Vec<&FixedBitSet> {
        let colours = self
            .program
            .lines
            .iter()
            .filter_map(|(line, _)| match line {
                Line::RootColour(colour) => Some(&self.colours[*colour]),
                _ => None,
            });
        colours.collect()
    }
}

/// The rows of one line, for the roots of a batch.
#[derive(Default)]
pub(super) struct LineRows {
    /// For each column, its base, and in the higher bits its place in `mixed` from 1, or 0.
    cells: Vec<u32>,
    pub(super) mixed: Vec<(Element, Lanes)>,
    pub(super) flipped: Vec<Element>,
    /// For a quantifier: the partners of each column under the first root.
    partners: Vec<u32>,
}

impl LineRows {
    #[inline]
    pub(super) fn base(&self, column: Element) -> bool {
        self.cells[column.index()] & 1 == 1
    }

    #[inline(always)]
    fn get(&self, column: Element) -> Lanes {
        match self.cells[column.index()] {
            cell @ ..2 => Lanes::all(cell == 1),
            cell => self.mixed[cell as usize / 2 - 1].1,
        }
    }

    /// A column may be set again in one batch, to the same lanes.
    #[inline(always)]
    fn set(&mut self, column: Element, lanes: Lanes) {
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
    fn conjoin(&mut self, column: Element, operands: &[Use], vectors: &[Self]) {
        if self.cells[column.index()] < 2 {
            let mut lanes = Lanes::all(true);
            for &(line, positive) in operands {
                lanes = lanes & (vectors[line].get(column) ^ Lanes::all(!positive));
            }
            self.set(column, lanes);
        }
    }

    fn changes(&self) -> impl Iterator<Item = Element> {
        self.mixed
            .iter()
            .map(|it| it.0)
            .chain(self.flipped.iter().copied())
    }

    fn forget_changes(&mut self) {
        self.mixed
            .drain(..)
            .for_each(|(column, _)| self.cells[column.index()] &= 1);
        self.flipped.clear();
    }
}

/// What one line has gathered for the columns that it has met in this batch.
#[derive(Default)]
struct Gathered {
    /// For each column, its place in `columns` from 1, or 0.
    places: Vec<u32>,
    /// Each with the number of its partners under the first root that are mixed.
    columns: Vec<(Element, u32)>,
    /// For each of them, the planes of a number.
    planes: Vec<Lanes>,
}

impl Gathered {
    #[inline(always)]
    fn place(&mut self, column: Element, width: usize) -> usize {
        let place = &mut self.places[column.index()];
        if *place == 0 {
            self.columns.push((column, 0));
            (0..width).for_each(|_| self.planes.push(Lanes::NONE));
            *place = self.columns.len() as u32;
        }
        *place as usize - 1
    }

    #[inline(always)]
    fn drain(&mut self, width: usize, mut visit: impl FnMut(Element, u32, &[Lanes])) {
        for ((column, mixed), planes) in self.columns.drain(..).zip(self.planes.chunks(width)) {
            self.places[column.index()] = 0;
            visit(column, mixed, planes);
        }
        self.planes.clear();
    }
}

pub(super) struct Batch<'i> {
    inputs: &'i Inputs<'i>,
    vectors: Vec<LineRows>,
    gathered: Gathered,
    /// The first root of the last batch. Before the first batch, every row is empty.
    last: Option<Element>,
    memory: Reservation<'i>,
}

impl<'i> Batch<'i> {
    pub(super) fn new(inputs: &'i Inputs<'i>, budget: &'i Budget) -> Result<Self, Exhausted> {
        let domains = inputs.program.lines.iter().map(|it| it.1);
        let memory = budget.reserve(12 * domains.clone().sum::<usize>())?;
        let vector = |(line, domain): &(Line, usize)| LineRows {
            cells: vec![0; *domain],
            partners: vec![
                0;
                if matches!(line, Line::Count(..)) {
                    *domain
                } else {
                    0
                }
            ],
            ..LineRows::default()
        };
        Ok(Self {
            inputs,
            vectors: inputs.program.lines.iter().map(vector).collect(),
            gathered: Gathered {
                places: vec![0; domains.max().unwrap_or(0)],
                ..Gathered::default()
            },
            last: None,
            memory,
        })
    }

    pub(super) fn output(&self) -> &LineRows {
        &self.vectors[self.inputs.program.output]
    }

    /// Moves on to `roots`, which agree on every colour that a line asks of the root.
    pub(super) fn advance(
        &mut self,
        roots: &[Element],
        steps: &mut Steps,
    ) -> Result<&LineRows, Stop> {
        let (inputs, first) = (self.inputs, roots[0]);
        for (number, (line, domain)) in inputs.program.lines.iter().enumerate() {
            let (earlier, later) = self.vectors.split_at_mut(number);
            let (own, gathered) = (&mut later[0], &mut self.gathered);
            own.forget_changes();
            // Only the first batch, and a root of another colour, makes a line look at every column.
            let is_new = |colour: usize| {
                self.last.is_none_or(|it| {
                    inputs.colours[colour][it.index()] != inputs.colours[colour][first.index()]
                })
            };
            let every = |is_due: bool| (0..if is_due { *domain } else { 0 }).map(Element::at);
            let all = every(self.last.is_none());
            match *line {
                Line::Colour(colour) => {
                    all.for_each(|it| own.set(it, Lanes::all(inputs.colours[colour][it.index()])))
                }
                Line::RootColour(colour) => {
                    let lanes = Lanes::all(inputs.colours[colour][first.index()]);
                    every(is_new(colour)).for_each(|it| own.set(it, lanes));
                }
                Line::Link(link) => {
                    follow(own, inputs.links[link], roots, self.last, gathered, steps)?
                }
                Line::And(ref operands) => {
                    let changes = operands.iter().flat_map(|&(it, _)| earlier[it].changes());
                    all.chain(changes)
                        .for_each(|it| own.conjoin(it, operands, earlier));
                }
                Line::Iff(left, right) => {
                    let [left, right] = [&earlier[left], &earlier[right]];
                    let changes = all.chain(left.changes()).chain(right.changes());
                    changes.for_each(|it| own.set(it, !(left.get(it) ^ right.get(it))));
                }
                Line::Count(ref parts, quota) => {
                    let parts = parts
                        .iter()
                        .map(|&(link, line)| (inputs.links[link], &earlier[line]));
                    // The plain quantifier gets code of its own, for numbers of one bit.
                    match quota.threshold().ilog2() as usize + 1 {
                        1 => count(own, parts, (Quota::SOME, 1), gathered, steps)?,
                        width => count(own, parts, (quota, width), gathered, steps)?,
                    }
                }
            }
            steps.spend(1 + 4 * (own.mixed.len() + own.flipped.len()))?;
        }
        self.last = Some(first);
        let entries = self
            .vectors
            .iter()
            .map(|it| it.mixed.capacity() + it.cells.len() / 3);
        let bytes = size_of::<(Element, Lanes)>()
            * (entries.sum::<usize>() + self.gathered.planes.capacity());
        self.memory
            .grow(bytes.saturating_sub(self.memory.bytes()))?;
        Ok(self.output())
    }
}

/// Sets `own` to the rows of `roots` in a relation.
fn follow(
    own: &mut LineRows,
    rows: &Rows<Element>,
    roots: &[Element],
    last: Option<Element>,
    gathered: &mut Gathered,
    steps: &mut Steps,
) -> Result<(), Stop> {
    let spare = !Lanes::before(roots.len());
    let lanes = (0..).map(|lane| Lanes::only(lane) | spare & Lanes::all(lane == 0));
    for (root, lanes) in roots
        .iter()
        .copied()
        .zip(lanes)
        .chain(last.map(|it| (it, Lanes::NONE)))
    {
        steps.spend(1 + rows.row(root).len())?;
        for &column in rows.row(root) {
            let place = gathered.place(column, 1);
            gathered.planes[place] = gathered.planes[place] | lanes;
        }
    }
    gathered.drain(1, |column, _, planes| own.set(column, planes[0]));
    Ok(())
}

/// Sets `own` to the columns with a quota of partners. In a lane, the partners of a column are those under
/// the first root that are not mixed, and the mixed ones that have this lane. The threshold of
/// the quota has `width` bits.
#[inline(always)]
fn count<'v>(
    own: &mut LineRows,
    parts: impl Iterator<Item = (&'v Rows<Element>, &'v LineRows)>,
    (quota, width): (Quota, usize),
    gathered: &mut Gathered,
    steps: &mut Steps,
) -> Result<(), Stop> {
    for (rows, source) in parts {
        for &partner in &source.flipped {
            steps.spend(1 + rows.row(partner).len())?;
            let change = if source.base(partner) { 1 } else { -1 };
            for &column in rows.row(partner) {
                let partners = &mut own.partners[column.index()];
                *partners = partners.wrapping_add_signed(change);
                gathered.place(column, width);
            }
        }
        for &(partner, lanes) in &source.mixed {
            steps.spend(1 + rows.row(partner).len())?;
            for &column in rows.row(partner) {
                let place = gathered.place(column, width);
                if lanes.has(0) {
                    gathered.columns[place].1 += 1;
                }
                lanes.add_to(&mut gathered.planes[place * width..][..width]);
            }
        }
    }
    gathered.drain(width, |column, mixed, planes| {
        let everywhere = u64::from(own.partners[column.index()] - mixed);
        let at_least = |bound: u64| Lanes::at_least(planes, bound.saturating_sub(everywhere));
        let too_many = quota.most.map_or(Lanes::NONE, |most| at_least(most + 1));
        own.set(column, at_least(quota.least) & !too_many);
    });
    Ok(())
}
