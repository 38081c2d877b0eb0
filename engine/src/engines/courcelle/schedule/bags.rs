//! The schedule of an elimination order: elements are forgotten in that order, which is also `<`.
//!
//! Before an element is forgotten, the pieces that have it as a slot are united, its remaining
//! neighbours are introduced, and its edges are read. So a slot is always next to a gone element,
//! and for a post-order of an elimination tree the slots are the bags of its tree decomposition.
//! On the path a – b – c that is: take a, join b, forget a, join c, forget b, forget c.
//! Slots are kept in the order, so the one to forget is always the first.

use itertools::Itertools;
use smallvec::{SmallVec, smallvec};

use super::{Recorder, Schedule, Step};
use crate::engines::automaton::{Fact, GONE, Join, JoinId, Labels, Rename};
use crate::engines::courcelle::{Rule, Tuning};
use crate::engines::method::Problem;
use crate::error::Unknown;
use crate::measures::gaifman::Gaifman;
use crate::resources::Exhausted;
use crate::structure::{EDGES, Element, Kind, Relation, Structure};

/// A set's slots fit one word, with a bit to spare.
pub(crate) const MOST_SLOTS: usize = 31;

#[derive(Default)]
struct Piece {
    /// Positions in the order, ascending.
    slots: SmallVec<[u32; 12]>,
    has_gone: bool,
    /// Whether nothing was forgotten before this piece began.
    is_prefix: bool,
}

struct Walk<'a, 'b> {
    recorder: Recorder<'a>,
    structure: &'a Structure,
    links: Vec<&'a Relation>,
    order: &'b [Element],
    positions: Vec<u32>,
    introduced: Vec<bool>,
    /// For each position, how many pieces below the top have it as their first slot.
    waiting: Vec<u32>,
    below: Vec<Piece>,
    top: Piece,
}

/// `graph` is the Gaifman graph of the query's relations.
pub(crate) fn schedule<'a>(
    problem: Problem<'a>,
    tuning: Tuning,
    graph: &Gaifman,
    order: &[Element],
) -> Result<Schedule<'a>, Unknown> {
    let structure = problem.structure;
    let _memory = problem.budget.reserve(9 * order.len())?;
    let mut positions = vec![0; order.len()];
    order
        .iter()
        .zip(0..)
        .for_each(|(element, position)| positions[element.index()] = position);
    let mut recorder = Recorder::new(problem, tuning)?;
    let start = recorder.nothing();
    recorder.record(Step::Push(start))?;
    let mut walk = Walk {
        links: recorder
            .schedule
            .alphabet
            .links
            .iter()
            .filter_map(|name| structure.relation(name))
            .collect(),
        recorder,
        structure,
        order,
        positions,
        introduced: vec![false; order.len()],
        waiting: vec![0; order.len()],
        below: Vec::new(),
        top: Piece {
            is_prefix: true,
            ..Piece::default()
        },
    };
    let edges = structure
        .binary(EDGES)
        .filter(|_| problem.query.vocabulary().has_edge_terms);
    let alone = walk.recorder.rename(Rename {
        labels: smallvec![GONE],
        forget: Some(0),
        ..Rename::default()
    });
    let mut appending: Option<JoinId> = None;
    for (&element, position) in order.iter().zip(0..) {
        let neighbours = graph.neighbours(element);
        if neighbours.is_empty() && !edges.is_some_and(|edges| edges.contains(element, element)) {
            // One step and no new operation, for words of millions of letters.
            let id = match appending {
                Some(id) => id,
                None => {
                    let repeats = walk.top.has_gone;
                    let id = walk.unite(
                        &Piece {
                            has_gone: true,
                            ..Piece::default()
                        },
                        None,
                    )?;
                    if repeats {
                        problem.budget.note(Rule::AppendIsolated);
                        appending = Some(id);
                    }
                    id
                }
            };
            let leaf = walk.recorder.element(element, true, Some(alone));
            walk.recorder.record(Step::Attach(id, leaf))?;
            continue;
        }
        appending = None;
        walk.recorder.meter.spend(neighbours.len())?;
        let later = neighbours
            .iter()
            .map(|neighbour| walk.positions[neighbour.index()]);
        let later: SmallVec<[u32; 12]> = later
            .filter(|&other| other > position)
            .sorted_unstable()
            .collect();
        walk.gather(position)?;
        for &slot in [position].iter().chain(&later) {
            walk.introduce(slot)?;
        }
        for (edges, &other) in edges
            .iter()
            .cartesian_product([position].iter().chain(&later))
        {
            let neighbour = order[other as usize];
            if edges.contains(element, neighbour) {
                walk.read_edge(position, other)?;
            }
            if structure.kind() != Kind::Graph
                && other != position
                && edges.contains(neighbour, element)
            {
                walk.read_edge(other, position)?;
            }
        }
        walk.forget()?;
    }
    Ok(walk.recorder.schedule)
}

impl Walk<'_, '_> {
    /// Makes the top piece the only one that has the element at `position`.
    fn gather(&mut self, position: u32) -> Result<(), Unknown> {
        while self.waiting[position as usize] > 0 {
            self.merge()?;
        }
        if self
            .top
            .slots
            .first()
            .is_some_and(|&first| first != position)
        {
            let piece = std::mem::replace(
                &mut self.top,
                Piece {
                    slots: smallvec![position],
                    ..Piece::default()
                },
            );
            self.waiting[piece.slots[0] as usize] += 1;
            self.below.push(piece);
            let leaf = self.leaf(position);
            self.recorder.record(Step::Push(leaf))?;
        }
        Ok(())
    }

    fn merge(&mut self) -> Result<(), Unknown> {
        let Some(left) = self.below.pop() else {
            return Ok(());
        };
        self.waiting[left.slots[0] as usize] -= 1;
        let right = std::mem::replace(&mut self.top, left);
        let id = self.unite(&right, None)?;
        Ok(self.recorder.record(Step::Join(id))?)
    }

    fn introduce(&mut self, position: u32) -> Result<(), Unknown> {
        if !self.top.slots.contains(&position) {
            let id = self.unite(
                &Piece {
                    slots: smallvec![position],
                    ..Piece::default()
                },
                None,
            )?;
            let leaf = self.leaf(position);
            self.recorder.record(Step::Attach(id, leaf))?;
        }
        Ok(())
    }

    fn read_edge(&mut self, from: u32, to: u32) -> Result<(), Unknown> {
        let ends = [from, to].map(|end| self.top.slots.partition_point(|&slot| slot < end) as u32);
        let undirected = self.structure.kind() == Kind::Graph;
        let id = self.unite(&Piece::default(), Some((ends, undirected)))?;
        let (from, to) = (self.order[from as usize], self.order[to as usize]);
        let leaf = if undirected && to < from {
            self.recorder.edge(to, from)
        } else {
            self.recorder.edge(from, to)
        };
        Ok(self.recorder.record(Step::Attach(id, leaf))?)
    }

    /// Forgets the first slot, then unites the piece with its elder siblings, to keep the stack low.
    fn forget(&mut self) -> Result<(), Unknown> {
        let Piece {
            slots,
            has_gone,
            is_prefix,
        } = &mut self.top;
        debug_assert!(slots.is_sorted());
        slots.remove(0);
        let labels = [GONE].into_iter().chain(0..slots.len() as u32).collect();
        let has_gone = std::mem::replace(has_gone, true);
        let id = self.recorder.rename(Rename {
            labels,
            forget: Some(0),
            has_gone,
            is_prefix: *is_prefix,
        });
        self.recorder.record(Step::Rename(id))?;
        while self.below.last().is_some_and(|left| {
            self.top
                .slots
                .first()
                .is_none_or(|&first| first == left.slots[0])
        }) {
            self.merge()?;
        }
        Ok(())
    }

    fn leaf(&mut self, position: u32) -> super::Leaf {
        let counts = !std::mem::replace(&mut self.introduced[position as usize], true);
        self.recorder
            .element(self.order[position as usize], counts, None)
    }

    /// Adds `right` to the top piece, and returns the join that does it.
    fn unite(&mut self, right: &Piece, edge: Option<([u32; 2], bool)>) -> Result<JoinId, Unknown> {
        let left = std::mem::take(&mut self.top);
        let slots: SmallVec<[u32; 12]> = left
            .slots
            .iter()
            .merge(&right.slots)
            .dedup()
            .copied()
            .collect();
        if slots.len() > MOST_SLOTS {
            return Err(Unknown::not_covered(format!(
                "a bag has more than {MOST_SLOTS} elements"
            )));
        }
        let number = |position: &u32| slots.partition_point(|slot| slot < position) as u32;
        let only = |side: &Piece, other: &Piece| -> Labels {
            side.slots
                .iter()
                .filter(|slot| !other.slots.contains(slot))
                .map(number)
                .collect()
        };
        let facts = self.facts(&slots, [&only(&left, right), &only(right, &left)])?;
        let id = self.recorder.join(Join {
            labels: [&left, right].map(|side| side.slots.iter().map(number).collect()),
            slots: slots.len() as u32,
            facts,
            edge,
            has_gone: [left.has_gone, right.has_gone],
            is_prefix: left.is_prefix,
        })?;
        self.top = Piece {
            slots,
            has_gone: left.has_gone || right.has_gone,
            is_prefix: left.is_prefix,
        };
        Ok(id)
    }

    /// The tuples among `slots` that have a member in each of `sides`.
    fn facts(&mut self, slots: &[u32], sides: [&Labels; 2]) -> Result<Vec<Fact>, Exhausted> {
        let element = |slot: &u32| self.order[slots[*slot as usize] as usize];
        let meter = &mut self.recorder.meter;
        let mut facts = Vec::new();
        for (relation, link) in self.links.iter().zip(0..) {
            match relation {
                Relation::Binary(_) | Relation::Chains(_) => {
                    let pairs = sides[0]
                        .iter()
                        .cartesian_product(sides[1])
                        .flat_map(|(a, b)| [(a, b), (b, a)]);
                    let linked =
                        pairs.filter(|(from, to)| relation.contains(&[element(from), element(to)]));
                    facts.extend(linked.map(|(&from, &to)| Fact::from_slice(&[link, from, to])));
                }
                Relation::Wide(wide) => {
                    // The side in fewer tuples is searched, so that a hub costs nothing.
                    let mut rows = [Vec::new(), Vec::new()];
                    for argument in 0..relation.arity() {
                        let index = wide.index(argument, meter)?;
                        rows.iter_mut().zip(sides).for_each(|(rows, side)| {
                            rows.extend(side.iter().map(|slot| index.row(element(slot))))
                        });
                    }
                    let fewer = rows
                        .iter()
                        .min_by_key(|rows| rows.iter().map(|row| row.len()).sum::<usize>());
                    for &number in fewer.into_iter().flatten().copied().flatten() {
                        meter.spend(relation.arity())?;
                        let slot = |member: &Element| {
                            Some(slots.binary_search(&self.positions[member.index()]).ok()? as u32)
                        };
                        let tuple: Option<Fact> = wide.tuple(number).iter().map(slot).collect();
                        let spans = |tuple: &Fact| {
                            sides
                                .iter()
                                .all(|side| tuple.iter().any(|slot| side.contains(slot)))
                        };
                        facts.extend(
                            tuple
                                .filter(spans)
                                .map(|tuple| [link].into_iter().chain(tuple).collect::<Fact>()),
                        );
                    }
                }
                Relation::Unary(_) => {}
            }
        }
        Ok(facts)
    }
}
