//! The operations that build all graphs of a class, as rules over the *shapes* of pieces.
//!
//! A shape is what the rest of a graph must know of a piece in order to fit it. For treewidth k, it is the graph on the
//! piece's slots, so that two pieces agree on their edges and no edge is given twice. There are three rules:
//!
//! | rule | takes | gives |
//! |---|---|---|
//! | start | nothing | any graph on k + 1 slots, which is *open*; or a smaller one |
//! | absorb | an open piece, and a piece whose k slots are some of its own | an open piece |
//! | forget | any piece with a slot | the piece without that slot, and not open |
//!
//! These follow a decomposition in which each bag has k + 1 vertices, and neighbours share k. Every graph of treewidth at
//! most k with enough vertices has one (Bodlaender, 1996). For pathwidth a piece absorbs only once. For trees k is 1,
//! and the two slots are adjacent. Clique-width has its own rules, in [`unions`](super::unions).
//!
//! A vertex has a *colour*: a bit for each unary relation, constant and parameter. A shape also tells which constants and
//! other single values are *placed* in what is gone. Of the shapes that differ by a renaming of slots, only one is used.

use std::iter;

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::FxBuildHasher;

use crate::answer::Class;
use crate::engines::automaton::{Fact, GONE, Join, JoinId, Labels, Operations, Rename, RenameId};
use crate::logic::Sort;
use crate::resources::{Budget, Exhausted, Meter, Reservation};

/// The most slots or labels, and bits of a colour. Far fewer exhaust any budget.
const MOST_SLOTS: usize = 8;
const MOST_BITS: usize = 16;

const BYTES_A_STEP: usize = 96;

pub(super) type Colour = u32;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Shape {
    /// For each slot or label: its colour, and a bit for each that it is adjacent to.
    pub(super) slots: Vec<(Colour, u32)>,
    pub(super) placed: Colour,
    pub(super) is_open: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Leaf {
    Nothing,
    /// Of the leaves of one vertex, exactly one counts it.
    Vertex {
        colour: Colour,
        counts: bool,
    },
    Edge(Colour),
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Step {
    /// Joins a leaf.
    Attach(JoinId, Leaf),
    /// Joins the second piece.
    Join(JoinId),
    Rename(RenameId),
}

/// Its steps start from the first piece that it takes, or from nothing.
pub(super) struct Rule {
    pub(super) takes: Vec<usize>,
    pub(super) steps: Vec<Step>,
    pub(super) gives: usize,
    /// What it adds to the vertices of those pieces, or takes away because they share some.
    pub(super) growth: isize,
}

pub(super) struct Grammar<'a> {
    /// The sort of each bit of a colour.
    sorts: Vec<Sort>,
    has_edge_leaves: bool,
    pub(super) shapes: IndexSet<Shape, FxBuildHasher>,
    /// For each shape, the steps that rename its slots and leave it as it is, but for the identity.
    pub(super) symmetries: Vec<Vec<Step>>,
    pub(super) rules: Vec<Rule>,
    pub(super) operations: Operations,
    /// Whether the pieces have labels, and no slots.
    pub(super) has_labels: bool,
    pub(super) meter: Meter<'a>,
    memory: Reservation<'a>,
}

impl Shape {
    pub(super) fn links(&self, a: usize, b: usize) -> bool {
        self.slots[a].1 >> b & 1 == 1
    }

    /// With only these slots, in this order.
    pub(super) fn on(&self, slots: &[usize]) -> Self {
        let row = |a: usize| {
            slots
                .iter()
                .positions(|&b| self.links(a, b))
                .map(|it| 1 << it)
                .sum()
        };
        let slots = slots
            .iter()
            .map(|&it| (self.slots[it].0, row(it)))
            .collect();
        Self { slots, ..*self }
    }

    fn colours(&self) -> Colour {
        self.slots.iter().fold(self.placed, |all, it| all | it.0)
    }
}

/// All that have only bits of `mask`.
pub(super) fn subsets(mask: u32) -> impl Iterator<Item = u32> + Clone {
    iter::successors(Some(0_u32), move |&it| {
        (it != mask).then(|| it.wrapping_sub(mask) & mask)
    })
}

fn labels(slots: impl IntoIterator<Item = usize>) -> Labels {
    slots.into_iter().map(|it| it as u32).collect()
}

/// The facts that say that these pairs are edges.
pub(super) fn edges(pairs: impl Iterator<Item = (usize, usize)>) -> Vec<Fact> {
    let arcs = pairs.flat_map(|(a, b)| [[0, a as u32, b as u32], [0, b as u32, a as u32]]);
    arcs.sorted().map(|it| Fact::from_slice(&it)).collect()
}

impl<'a> Grammar<'a> {
    /// `class` is the trees, or one of bounded width.
    pub(super) fn new(
        class: &Class,
        sorts: Vec<Sort>,
        has_edge_leaves: bool,
        budget: &'a Budget,
    ) -> Result<Self, Exhausted> {
        let width = match *class {
            Class::Pathwidth(width) | Class::Treewidth(width) | Class::Cliquewidth(width) => width,
            _ => 1,
        };
        if width >= MOST_SLOTS || sorts.len() > MOST_BITS {
            return Err(Exhausted::Memory);
        }
        let mut grammar = Self {
            sorts,
            has_edge_leaves,
            shapes: IndexSet::default(),
            symmetries: Vec::new(),
            rules: Vec::new(),
            operations: Operations::default(),
            has_labels: matches!(class, Class::Cliquewidth(_)),
            meter: budget.meter(),
            memory: budget.empty_reservation(),
        };
        match grammar.has_labels {
            true => grammar.add_unions(width)?,
            false => grammar.add_bags(class, width)?,
        }
        Ok(grammar)
    }

    /// The bits of a colour that have one of these sorts.
    pub(super) fn bits(&self, sorts: &[Sort]) -> Colour {
        self.sorts
            .iter()
            .positions(|it| sorts.contains(it))
            .map(|it| 1 << it)
            .sum()
    }

    pub(super) fn singles(&self) -> Colour {
        self.bits(&[Sort::Element, Sort::Edge])
    }

    /// Whether a piece of this shape is a graph of the class, with a value for each constant and parameter.
    pub(super) fn is_complete(&self, shape: usize) -> bool {
        let shape = &self.shapes[shape];
        shape.placed == self.singles() && (self.has_labels || shape.slots.is_empty())
    }

    pub(super) fn attach(&mut self, join: Join, leaf: Leaf) -> Step {
        Step::Attach(self.operations.add_join(&join), leaf)
    }

    /// A join of two pieces that brings no new edge. Each comes with the new numbers of its slots.
    fn overlay(sides: [Labels; 2]) -> Join {
        let slots = sides.iter().flatten().max().map_or(0, |it| it + 1);
        Join {
            labels: sides,
            slots,
            ..Join::default()
        }
    }

    /// Puts the slots in this order.
    fn reordering(&mut self, order: &[usize]) -> Option<Step> {
        let images = labels((0..order.len()).sorted_by_key(|&it| order[it]));
        (!order.is_sorted()).then(|| match self.has_labels {
            true => self.renaming(images, None),
            false => self.attach(Self::overlay([images, Labels::new()]), Leaf::Nothing),
        })
    }

    pub(super) fn renaming(&mut self, labels: Labels, forget: Option<u32>) -> Step {
        Step::Rename(self.operations.add_rename(&Rename {
            labels,
            forget,
            ..Rename::default()
        }))
    }

    /// The orders of the slots of `shape` that make it least, and what it is then.
    fn least(&mut self, shape: &Shape) -> Result<(Vec<Vec<usize>>, Shape), Exhausted> {
        let count = shape.slots.len();
        self.meter
            .spend((1..=count).product::<usize>() * (32 + 2 * count * count))?;
        let orders = (0..count)
            .permutations(count)
            .min_set_by_key(|it| shape.on(it));
        let least = shape.on(&orders[0]);
        Ok((orders, least))
    }

    /// The steps give a piece of this `shape`, which is then renamed.
    pub(super) fn add_rule(
        &mut self,
        takes: &[usize],
        mut steps: Vec<Step>,
        shape: &Shape,
        growth: isize,
    ) -> Result<(), Exhausted> {
        let gives = match self.shapes.get_index_of(shape) {
            Some(known) => known,
            None => {
                let (orders, least) = self.least(shape)?;
                steps.extend(self.reordering(&orders[0]));
                if !self.shapes.contains(&least) {
                    let own = self.least(&least)?.0;
                    self.memory.grow(BYTES_A_STEP * (4 + own.len()))?;
                    let own = own.iter().filter_map(|it| self.reordering(it)).collect();
                    self.symmetries.push(own);
                }
                self.shapes.insert_full(least).0
            }
        };
        self.meter.spend(256 * (1 + steps.len()))?;
        self.memory.grow(BYTES_A_STEP * (2 + steps.len()))?;
        let takes = takes.to_vec();
        self.rules.push(Rule {
            takes,
            steps,
            gives,
            growth,
        });
        Ok(())
    }

    fn add_bags(&mut self, class: &Class, width: usize) -> Result<(), Exhausted> {
        let mut graphs = vec![Shape::default()];
        for count in 1..=width + 1 {
            graphs = self.extended(&graphs)?;
            graphs.retain(|it| *class != Class::Trees || count == 1 || it.links(0, 1));
            for graph in &graphs {
                let is_open = count > width;
                let steps = (0..count)
                    .map(|slot| self.introduction(graph, slot))
                    .collect();
                self.add_rule(
                    &[],
                    steps,
                    &Shape {
                        is_open,
                        ..graph.clone()
                    },
                    count as isize,
                )?;
            }
        }
        // Each shape meets those before it, which include the new ones of earlier turns.
        let (mut next, stays_open) = (0, !matches!(class, Class::Pathwidth(_)));
        while let Some(shape) = self.shapes.get_index(next).cloned() {
            (0..shape.slots.len()).try_for_each(|slot| self.add_forgetting(next, &shape, slot))?;
            for earlier in 0..next {
                self.meter.spend(8)?;
                self.add_absorptions([next, earlier], stays_open)?;
                self.add_absorptions([earlier, next], stays_open)?;
            }
            next += 1;
        }
        Ok(())
    }

    /// The graphs that have one more vertex.
    fn extended(&mut self, graphs: &[Shape]) -> Result<Vec<Shape>, Exhausted> {
        let mut all = IndexSet::<Shape, FxBuildHasher>::default();
        for graph in graphs {
            let (new, free) = (graph.slots.len(), !(graph.colours() & self.singles()));
            for (colour, row) in subsets(self.bits(&[Sort::Element, Sort::Set]) & free)
                .cartesian_product(0..1 << new)
            {
                let older = graph
                    .slots
                    .iter()
                    .enumerate()
                    .map(|(at, it)| (it.0, it.1 | (row >> at & 1) << new));
                let slots = older.chain([(colour, row)]).collect();
                if all.insert(self.least(&Shape { slots, ..*graph })?.1) {
                    self.memory.grow(2 * BYTES_A_STEP)?;
                }
            }
        }
        Ok(all.into_iter().collect())
    }

    /// Adds a slot of `graph` to those before it.
    fn introduction(&mut self, graph: &Shape, slot: usize) -> Step {
        let facts = edges(
            (0..slot)
                .filter(|&it| graph.links(it, slot))
                .map(|it| (it, slot)),
        );
        let (colour, join) = (
            graph.slots[slot].0,
            Self::overlay([labels(0..slot), labels([slot])]),
        );
        self.attach(
            Join { facts, ..join },
            Leaf::Vertex {
                colour,
                counts: false,
            },
        )
    }

    /// The vertex is counted, and its edges to the other slots are read, just before it is forgotten.
    fn add_forgetting(
        &mut self,
        number: usize,
        shape: &Shape,
        slot: usize,
    ) -> Result<(), Exhausted> {
        let (count, colour, singles) = (shape.slots.len(), shape.slots[slot].0, self.singles());
        let counted = self.attach(
            Self::overlay([labels(0..count), labels([slot])]),
            Leaf::Vertex {
                colour,
                counts: true,
            },
        );
        let mut ways = vec![(vec![counted], shape.placed | colour & singles)];
        for other in (0..count).filter(|&it| shape.links(slot, it)) {
            if !self.has_edge_leaves {
                break;
            }
            let join = self.operations.add_join(&Join {
                edge: Some(([slot as u32, other as u32], true)),
                ..Self::overlay([labels(0..count), Labels::new()])
            });
            let bits = self.bits(&[Sort::Edge, Sort::EdgeSet]);
            self.memory
                .grow(BYTES_A_STEP * (ways.len() << bits.count_ones()))?;
            let extend = |(steps, placed): (Vec<Step>, Colour)| {
                let with = move |it| {
                    (
                        [&steps[..], &[Step::Attach(join, Leaf::Edge(it))]].concat(),
                        placed | it & singles,
                    )
                };
                subsets(bits & !placed).map(with)
            };
            ways = ways.into_iter().flat_map(extend).collect();
        }
        let image = |it: usize| {
            if it == slot {
                GONE
            } else {
                (it - usize::from(it > slot)) as u32
            }
        };
        let forgetting = self.renaming((0..count).map(image).collect(), Some(slot as u32));
        let slots = shape
            .on(&(0..count).filter(|&it| it != slot).collect_vec())
            .slots;
        for (mut steps, placed) in ways {
            steps.push(forgetting);
            let (slots, is_open) = (slots.clone(), false);
            self.add_rule(
                &[number],
                steps,
                &Shape {
                    slots,
                    placed,
                    is_open,
                },
                0,
            )?;
        }
        Ok(())
    }

    fn add_absorptions(&mut self, takes: [usize; 2], stays_open: bool) -> Result<(), Exhausted> {
        let [bag, child] = takes.map(|it| &self.shapes[it]);
        let count = child.slots.len();
        if !bag.is_open || count + 1 != bag.slots.len() || bag.colours() & child.placed != 0 {
            return Ok(());
        }
        self.meter
            .spend((1..=count + 1).product::<usize>() * (32 + 2 * count * count))?;
        let fitting = (0..=count)
            .permutations(count)
            .filter(|it| bag.on(it).slots == child.slots);
        let (fitting, mut union) = (fitting.collect_vec(), bag.clone());
        (union.placed, union.is_open) = (bag.placed | child.placed, stays_open);
        for images in fitting {
            let join = self
                .operations
                .add_join(&Self::overlay([labels(0..=count), labels(images)]));
            self.add_rule(&takes, vec![Step::Join(join)], &union, -(count as isize))?;
        }
        Ok(())
    }
}
