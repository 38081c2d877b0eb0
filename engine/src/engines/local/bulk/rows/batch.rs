//! Runs a recipe for one batch of roots after another.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::count::{self, Unlinked};
use super::lanes::Lanes;
use super::program::{Line, Program};
use super::vector::{Gathered, LineRows};
use crate::engines::local::bulk::Stop;
use crate::engines::local::bulk::crew::Steps;
use crate::resources::{Budget, Exhausted, Reservation};
use crate::structure::{Element, Rows};

/// A recipe with the sets and relations that it names.
pub(super) struct Inputs<'i> {
    pub(super) program: &'i Program,
    /// The last line that is run, whose rows are wanted.
    pub(super) output: usize,
    pub(super) colours: Vec<FixedBitSet>,
    pub(super) links: Vec<&'i Rows<Element>>,
    /// By the number of the line of a quantifier that counts unlinked values.
    pub(super) unlinked: FxHashMap<usize, Unlinked>,
}

impl Inputs<'_> {
    pub(super) fn lines(&self) -> impl Iterator<Item = &(Line, usize)> + Clone {
        self.program.lines.iter().take(self.output + 1)
    }

    /// What the line with this number asks of a root, if anything. All roots of a batch must agree on that,
    /// so that it is a constant.
    pub(super) fn asked(&self, number: usize) -> Option<impl Fn(Element) -> u32> {
        let colour = match self.program.lines[number].0 {
            Line::RootColour(colour) => Some(&self.colours[colour]),
            _ => None,
        };
        let totals = self.unlinked.get(&number).map(|it| &it.totals);
        let of = move |root: Element| {
            totals.map_or(colour.is_some_and(|it| it[root.index()]).into(), |it| {
                it[root.index()]
            })
        };
        (colour.is_some() || totals.is_some()).then_some(of)
    }
}

pub(super) struct Batch<'i> {
    inputs: &'i Inputs<'i>,
    vectors: Vec<LineRows>,
    gathered: Gathered<'i>,
    /// The first root of the last batch. Before the first batch, every row is empty.
    last: Option<Element>,
    memory: Reservation<'i>,
}

impl<'i> Batch<'i> {
    pub(super) fn new(inputs: &'i Inputs<'i>, budget: &'i Budget) -> Result<Self, Exhausted> {
        let domains = inputs.lines().map(|it| it.1);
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
            vectors: inputs.lines().map(vector).collect(),
            gathered: Gathered::new(domains.max().unwrap_or(0), budget)?,
            last: None,
            memory,
        })
    }

    pub(super) fn output(&self) -> &LineRows {
        &self.vectors[self.inputs.output]
    }

    /// Moves on to `roots`, which agree on all that is [asked](Inputs::asked) of them.
    pub(super) fn advance(
        &mut self,
        roots: &[Element],
        steps: &mut Steps,
    ) -> Result<&LineRows, Stop> {
        let (inputs, first) = (self.inputs, roots[0]);
        for (number, (line, domain)) in inputs.lines().enumerate() {
            let (earlier, later) = self.vectors.split_at_mut(number);
            let (own, gathered) = (&mut later[0], &mut self.gathered);
            own.forget_changes();
            let room = own.mixed.capacity();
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
                Line::Count(ref count) => {
                    let changes = count
                        .changes
                        .iter()
                        .map(|it| (inputs.links[it.link], &earlier[it.line], it.is_gain));
                    let unlinked = inputs
                        .unlinked
                        .get(&number)
                        .map(|it| it.between(self.last, first, count.quota));
                    count::update(
                        own,
                        &changes.collect::<Vec<_>>(),
                        unlinked,
                        count.quota,
                        gathered,
                        steps,
                    )?;
                }
            }
            if own.mixed.capacity() > room {
                self.memory
                    .grow((own.mixed.capacity() - room) * size_of::<(Element, Lanes)>())?;
            }
            steps.spend(1 + 4 * (own.mixed.len() + own.flipped.len()))?;
        }
        self.last = Some(first);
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
        gathered.make_room(rows.row(root).len())?;
        for &column in rows.row(root) {
            let place = gathered.place(column, 1);
            gathered.planes[place] = gathered.planes[place] | lanes;
        }
    }
    gathered.drain(1, |column, _, planes| own.set(column, planes[0]));
    Ok(())
}
