//! The steps that assemble a structure for the automaton, on a stack of pieces.

pub(super) mod bags;
pub(super) mod classes;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Tuning;
use crate::engines::automaton::{Alphabet, Join, JoinId, Letter, Operations, Rename, RenameId};
use crate::engines::method::Problem;
use crate::logic::{OrderUse, Term};
use crate::resources::{Exhausted, Meter, Reservation};
use crate::structure::{Element, Relation, Structure};

/// A letter, and the renaming that forgets its element at once, if any.
pub(super) type LeafKind = (Letter, Option<RenameId>);

#[derive(Clone, Copy, Debug)]
pub(super) struct Leaf {
    /// A position in [`Schedule::leaves`].
    pub(super) kind: u32,
    /// An element, or a position in [`Schedule::edges`].
    pub(super) object: u32,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Step {
    Push(Leaf),
    /// Joins the top piece with a leaf on its right.
    Attach(JoinId, Leaf),
    /// Joins the top two pieces; the top one is the right one.
    Join(JoinId),
    Rename(RenameId),
}

/// The steps leave one piece, which is the whole structure and has no slots.
pub(super) struct Schedule<'a> {
    pub(super) tuning: Tuning,
    pub(super) alphabet: Alphabet,
    pub(super) operations: Operations,
    pub(super) leaves: IndexSet<LeafKind, FxBuildHasher>,
    pub(super) edges: Vec<(Element, Element)>,
    pub(super) steps: Vec<Step>,
    memory: Reservation<'a>,
}

/// Writes a [`Schedule`].
pub(super) struct Recorder<'a> {
    pub(super) schedule: Schedule<'a>,
    pub(super) meter: Meter<'a>,
    order: OrderUse,
    /// For each element, a position in `mark_sets`.
    marks: Vec<u32>,
    mark_sets: Vec<Vec<u32>>,
    kinds: FxHashMap<(u32, bool, Option<RenameId>), u32>,
}

impl<'a> Recorder<'a> {
    pub(super) fn new(problem: Problem<'a>, tuning: Tuning) -> Result<Self, Exhausted> {
        let Problem {
            structure,
            query,
            budget,
        } = problem;
        let alphabet = Alphabet::of(query);
        let memory = budget.reserve(4 * structure.size())?;
        let mut meter = budget.meter();
        let (mut marks, mut mark_sets) = (vec![0_u32; structure.size()], vec![Vec::new()]);
        for (mark, number) in alphabet.marks.iter().zip(0..) {
            let mut extended = FxHashMap::default();
            for element in bearers(structure, mark) {
                meter.spend(4)?;
                let set = &mut marks[element.index()];
                if mark_sets[*set as usize].last() != Some(&number) {
                    *set = *extended.entry(*set).or_insert_with(|| {
                        mark_sets.push([&mark_sets[*set as usize][..], &[number]].concat());
                        mark_sets.len() as u32 - 1
                    });
                }
            }
            memory.grow(extended.len() * (64 + 4 * number as usize))?;
        }
        let schedule = Schedule {
            tuning,
            alphabet,
            operations: Operations::default(),
            leaves: IndexSet::default(),
            edges: Vec::new(),
            steps: Vec::new(),
            memory,
        };
        Ok(Self {
            schedule,
            meter,
            order: query.body().shape().order,
            marks,
            mark_sets,
            kinds: FxHashMap::default(),
        })
    }

    pub(super) fn nothing(&mut self) -> Leaf {
        Leaf {
            kind: self.kind((Letter::default(), None)),
            object: 0,
        }
    }

    /// Exactly one leaf of each element `counts` it.
    pub(super) fn element(
        &mut self,
        element: Element,
        counts: bool,
        forget: Option<RenameId>,
    ) -> Leaf {
        let key = (self.marks[element.index()], counts, forget);
        let kind = self.kinds.get(&key).copied().unwrap_or_else(|| {
            let letter = Letter::element(self.mark_sets[key.0 as usize].iter().copied(), counts);
            let kind = self.kind((letter, forget));
            *self.kinds.entry(key).or_insert(kind)
        });
        Leaf {
            kind,
            object: element.0,
        }
    }

    pub(super) fn edge(&mut self, from: Element, to: Element) -> Leaf {
        self.schedule.edges.push((from, to));
        let letter = Letter {
            is_edge: true,
            counts: true,
            ..Letter::default()
        };
        Leaf {
            kind: self.kind((letter, None)),
            object: self.schedule.edges.len() as u32 - 1,
        }
    }

    /// Drops what the formula cannot see, so that more joins are alike.
    pub(super) fn join(&mut self, mut join: Join) -> Result<JoinId, Exhausted> {
        join.is_prefix &= self.order != OrderUse::None;
        join.has_gone = join
            .has_gone
            .map(|has_gone| has_gone && self.order != OrderUse::None);
        join.facts.sort_unstable();
        join.facts.dedup();
        self.meter.spend(32 + 8 * join.facts.len())?;
        let known = self.schedule.operations.len();
        let id = self.schedule.operations.add_join(&join);
        let added = self.schedule.operations.len() - known;
        self.schedule
            .memory
            .grow(added * (2 * size_of::<Join>() + size_of_val(&join.facts[..])))?;
        Ok(id)
    }

    pub(super) fn rename(&mut self, mut rename: Rename) -> RenameId {
        rename.is_prefix &= self.order != OrderUse::None;
        rename.has_gone &= self.order != OrderUse::None;
        self.schedule.operations.add_rename(&rename)
    }

    pub(super) fn record(&mut self, step: Step) -> Result<(), Exhausted> {
        let steps = &mut self.schedule.steps;
        if steps.len() == steps.capacity() {
            // This also pays for the edges and the renamings, of which there is at most one a step.
            self.schedule.memory.grow(2 * size_of_val(&steps[..]))?;
        }
        steps.push(step);
        self.meter.spend(4)
    }

    fn kind(&mut self, kind: LeafKind) -> u32 {
        self.schedule.leaves.insert_full(kind).0 as u32
    }
}

/// The elements that bear a mark, perhaps with repeats.
fn bearers<'a>(structure: &'a Structure, mark: &'a Term) -> Box<dyn Iterator<Item = Element> + 'a> {
    match mark {
        Term::Constant(name) => Box::new(structure.constant(name).into_iter()),
        Term::Element(name) => Box::new(structure.element(name).into_iter()),
        Term::Set(names) => Box::new(names.iter().filter_map(|name| structure.element(name))),
        Term::Relation(name) => match structure.relation(name) {
            Some(Relation::Unary(unary)) => Box::new(unary.members().iter().copied()),
            Some(binary @ (Relation::Binary(_) | Relation::Chains(_))) => {
                Box::new(structure.elements().filter(|&x| binary.contains(&[x, x])))
            }
            wide @ (Some(Relation::Wide(_)) | None) => {
                let tuples = wide.into_iter().flat_map(Relation::tuples);
                Box::new(
                    tuples
                        .filter(|tuple| tuple.iter().all(|&x| x == tuple[0]))
                        .map(|tuple| tuple[0]),
                )
            }
        },
        Term::Var(_) | Term::NoEdges => Box::new(std::iter::empty()),
    }
}
