//! Grounds closures.
//!
//! For `step*(x, y, X)`, the steps that may follow x, and those that may follow them, are grounded to the
//! arcs of a [network](crate::engines::sat::circuit::network). That gives the set of all that x reaches, with
//! a bit for each member, and every y is looked up in it. If no step depends on the solver, all the bits are
//! constants, and this was a plain search.
//!
//! The steps from an element are grounded once. Elements that are sure to reach each other share their set,
//! so a connected graph is searched once.

use indexmap::{IndexMap, IndexSet};
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::meaning::Meaning;
use super::{BYTES_A_MEMO, Frame, Grounder, frame};
use crate::engines::sat::circuit::Bit;
use crate::engines::sat::circuit::network::{Arc, START};
use crate::engines::sat::tuning::Rule;
use crate::logic::{Closure, Definition};
use crate::resources::Exhausted;
use crate::structure::Element;

/// An arc in the list of a search, with its share of the nodes.
const BYTES_AN_ARC: usize = 64;

/// By a step and the meanings of its fixed arguments.
pub(super) type Digraphs = IndexMap<(Definition, Frame), Digraph, FxBuildHasher>;

/// What has been grounded of the steps between all elements.
#[derive(Default)]
pub(super) struct Digraph {
    /// The set of the elements that follow each one.
    successors: FxHashMap<Element, Meaning>,
    /// The set that a start reaches, by whether it may take no step.
    reached: FxHashMap<(Meaning, bool), Meaning>,
}

/// A step with its fixed arguments, and its place among the [`Digraphs`].
struct Steps<'s> {
    step: &'s Definition,
    fixed: &'s [Meaning],
    index: usize,
}

/// A network whose node i + 1 is the element at index i.
#[derive(Default)]
struct Explored {
    elements: IndexSet<Element, FxBuildHasher>,
    arcs: Vec<Arc>,
}

impl Explored {
    fn add(&mut self, tail: u32, head: Element, is_open: Bit) {
        let head = self.elements.insert_full(head).0 as u32 + 1;
        self.arcs.push(Arc {
            head,
            tail,
            is_open,
        });
    }
}

impl Grounder<'_, '_> {
    #[inline(never)]
    pub(super) fn closure(&mut self, closure: &Closure, frame: &Frame) -> Result<Bit, Exhausted> {
        let arguments = self.meanings(&closure.arguments, frame)?;
        let reached = self.reached(closure, arguments[0], &arguments[2..])?;
        self.member(arguments[1], reached)
    }

    /// The set of the elements to which `closure` leads from `start`.
    pub(super) fn reached(
        &mut self,
        closure: &Closure,
        start: Meaning,
        fixed: &[Meaning],
    ) -> Result<Meaning, Exhausted> {
        let step = &closure.step;
        let entry = (self.memos(step.body()).digraphs).entry((step.clone(), fixed.into()));
        let index = entry.index();
        if let Some(&known) = entry.or_default().reached.get(&(start, closure.reflexive)) {
            return Ok(known);
        }
        let steps = Steps { step, fixed, index };
        let memory = self.circuit.budget.empty_reservation();
        let mut explored = Explored::default();
        for &(first, is_start) in self.vectors.entries(start).iter() {
            if closure.reflexive {
                explored.add(START, first, is_start);
                continue;
            }
            let successors = self.successors(&steps, first)?;
            for &(next, is_step) in self.vectors.entries(successors).iter() {
                explored.add(START, next, self.circuit.and([is_start, is_step])?);
            }
        }
        let (mut tail, mut reserved) = (START, 0);
        while let Some(&element) = explored.elements.get_index(tail as usize) {
            tail += 1;
            let successors = self.successors(&steps, element)?;
            for &(next, is_step) in self.vectors.entries(successors).iter() {
                explored.add(tail, next, is_step);
            }
            let added = explored.arcs.len() - std::mem::replace(&mut reserved, explored.arcs.len());
            self.circuit.meter.spend(8 + 4 * added)?;
            memory.grow(BYTES_AN_ARC * added)?;
        }
        self.keep_reached(&steps, closure.reflexive, start, explored)
    }

    /// Makes the set of all that is reached, and remembers it for each start that has the same.
    #[inline(never)]
    fn keep_reached(
        &mut self,
        steps: &Steps,
        reflexive: bool,
        start: Meaning,
        Explored { elements, arcs }: Explored,
    ) -> Result<Meaning, Exhausted> {
        let nodes = elements.len() + 1;
        let reverse = |arc: &Arc| Arc {
            head: arc.tail,
            tail: arc.head,
            ..*arc
        };
        let reversed = arcs.iter().map(reverse).collect_vec();
        let bits = self.circuit.reach(nodes, arcs)?;
        let members = elements.iter().copied().zip(bits[1..].iter().copied());
        let reached = self.vector(members.clone().sorted_unstable())?;
        let mut starts = vec![start];
        if let Meaning::One(first) = start
            && let Some(index) = elements.get_index_of(&first)
        {
            let back = self.circuit.distances(nodes, &reversed, index as u32 + 1)?;
            for ((element, is_reached), &distance) in members.zip(&back[1..]) {
                if is_reached == Bit::TRUE && distance == 0 && element != first {
                    starts.push(Meaning::One(element));
                }
            }
        }
        if starts.len() > 1 {
            self.circuit.budget.note(Rule::ShareSearch);
        }
        self.circuit
            .memory
            .grow(BYTES_A_MEMO * (2 + starts.len()))?;
        let entries = starts.into_iter().map(|it| ((it, reflexive), reached));
        self.digraph(steps).reached.extend(entries);
        Ok(reached)
    }

    fn digraph(&mut self, steps: &Steps) -> &mut Digraph {
        &mut self.memos(steps.step.body()).digraphs[steps.index]
    }

    /// The set of the elements to which one step leads from `element`.
    #[inline(never)]
    fn successors(&mut self, steps: &Steps, element: Element) -> Result<Meaning, Exhausted> {
        if let Some(&known) = self.digraph(steps).successors.get(&element) {
            return Ok(known);
        }
        self.circuit.meter.spend(steps.step.frame())?;
        let arguments = [&[Meaning::One(element), Meaning::Unknown], steps.fixed].concat();
        let (next, body) = (steps.step.parameters()[1].var, steps.step.body());
        let members = self.members(next, body, &mut frame(steps.step, &arguments))?;
        let successors = self.vector(members.into_iter().sorted_unstable())?;
        self.circuit.memory.grow(BYTES_A_MEMO)?;
        self.digraph(steps).successors.insert(element, successors);
        Ok(successors)
    }
}
