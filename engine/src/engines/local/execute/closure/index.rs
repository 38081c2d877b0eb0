//! Tells where the paths of one graph lead from an element, which is the element's *row*.
//!
//! The elements stand in a sequence, component after component, so a row is a few runs of positions in it.
//! Where the step is symmetric, it is the one run of the element's own component. Otherwise it is a
//! [label](super::labels), or else a search finds it, which stops at the components that have one. Once the
//! searches have cost as much as the graph, labels are made again under a larger allowance.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use fixedbitset::FixedBitSet;

use super::components::Condensation;
use super::graph::Graph;
use super::labels::{self, Labels, Run};
use crate::engines::local::Rule;
use crate::engines::local::execute::worker::Context;
use crate::resources::Exhausted;
use crate::structure::Element;

pub(super) struct Index {
    /// The elements that are vertices, in ascending order, unless all are. The others have no steps.
    vertices: Option<Vec<Element>>,
    graph: Condensation,
    /// The elements that are vertices, by component, and within one in ascending order.
    sequence: Vec<Element>,
    /// The first position of each component, and the end of the last.
    starts: Vec<u32>,
    /// The elements with a step to themselves, in ascending order. `None` if the closure is reflexive.
    loops: Option<Vec<Element>>,
    /// `None` if no arc joins two components, or if such arcs do not count, as in a mutual closure.
    labels: Option<Labels>,
    more_labels: OnceLock<Option<Labels>>,
    /// Whether the index lasts as long as the query, and so may take more of its memory later.
    is_lasting: bool,
    /// The steps of all searches so far.
    searched: AtomicUsize,
}

impl Index {
    /// Adds its cost to `steps`.
    pub(super) fn new(
        mut graph: Graph,
        mut loops: Option<Vec<Element>>,
        is_lasting: bool,
        is_mutual: bool,
        context: &Context,
        steps: &mut usize,
    ) -> Result<Self, Exhausted> {
        let (budget, tuning, meter) = (context.budget, context.tuning, &mut context.budget.meter());
        loops.iter_mut().for_each(|it| it.sort_unstable());
        let mut vertices = None;
        if !is_lasting && graph.len() * tuning.renumber_from < graph.size() {
            budget.note(Rule::ClosureRenumbering);
            let mut old = graph.renumber(loops.as_deref().unwrap_or_default())?;
            old.retain(|it| it.index() < context.size);
            vertices = Some(old);
        }
        let mut condensed = graph.condensed()?;
        *steps += 4 * graph.size() + 2 * graph.len();
        condensed
            .components
            .truncate(vertices.as_ref().map_or(context.size, Vec::len));
        condensed.components.shrink_to_fit();
        // Component i is counted at i + 2, so that filling it moves `starts[i + 1]` to its end.
        let mut starts = vec![0; condensed.len + 2];
        condensed
            .components
            .iter()
            .for_each(|&it| starts[it as usize + 2] += 1);
        (1..starts.len()).for_each(|index| starts[index] += starts[index - 1]);
        let mut sequence = vec![Element(0); condensed.components.len()];
        for (vertex, &component) in condensed.components.iter().enumerate() {
            meter.tick()?;
            let next = &mut starts[component as usize + 1];
            sequence[*next as usize] = vertices
                .as_ref()
                .map_or(Element::at(vertex), |it| it[vertex]);
            *next += 1;
        }
        starts.pop();
        drop(graph);
        let allowance = tuning.runs_an_arc * (condensed.len + condensed.arcs.len());
        let labels = (condensed.arcs.len() > 0 && !is_mutual).then(|| {
            let _memory = budget.reserve(Labels::most_bytes(condensed.len, allowance))?;
            Labels::new(&condensed, &starts, allowance, meter)
        });
        Ok(Self {
            vertices,
            labels: labels.transpose()?,
            graph: condensed,
            sequence,
            starts,
            loops,
            more_labels: OnceLock::new(),
            is_lasting,
            searched: AtomicUsize::new(0),
        })
    }

    pub(super) fn bytes(&self) -> usize {
        let numbers = 3 * self.sequence.len()
            + 2 * self.starts.len()
            + self.graph.arcs.len()
            + self.loops.as_ref().map_or(0, Vec::len);
        size_of::<Self>() + 4 * numbers + self.labels.as_ref().map_or(0, Labels::bytes)
    }

    /// Whether the closure is symmetric, so that the index serves both directions.
    pub(super) fn is_symmetric(&self) -> bool {
        self.labels.is_none()
    }

    /// The elements that have a position, in the order of those.
    pub(super) fn sequence(&self) -> &[Element] {
        &self.sequence
    }

    /// `None` for an element that is no vertex.
    #[inline]
    pub(super) fn component(&self, element: Element) -> Option<u32> {
        let vertex = match &self.vertices {
            Some(vertices) => vertices.binary_search(&element).ok()?,
            None => element.index(),
        };
        Some(self.graph.components[vertex])
    }

    /// The positions of a component.
    #[inline]
    pub(super) fn run(&self, component: u32) -> Run {
        (
            self.starts[component as usize],
            self.starts[component as usize + 1],
        )
    }

    /// Whether `element` is in its own row.
    pub(super) fn returns(&self, element: Element) -> bool {
        let is_shared = |component| matches!(self.run(component), (start, end) if start + 1 < end);
        self.loops.as_ref().is_none_or(|loops| {
            self.component(element).is_some_and(is_shared) || loops.binary_search(&element).is_ok()
        })
    }

    /// Whether `member` is in the row of `key`, unless that takes a search.
    #[inline]
    pub(super) fn contains(&self, key: Element, member: Element) -> Option<bool> {
        if key == member {
            return Some(self.returns(key));
        }
        match (self.component(key), self.component(member)) {
            (Some(from), Some(to)) if from > to && !self.is_symmetric() => {
                Some(labels::contains(self.label(from)?, self.run(to).0))
            }
            (from, to) => Some(from.is_some() && from == to),
        }
    }

    #[inline]
    fn label(&self, component: u32) -> Option<&[Run]> {
        let more = self
            .more_labels
            .get()
            .and_then(|it| it.as_ref()?.get(component));
        more.or_else(|| self.labels.as_ref()?.get(component))
    }

    /// Sets `runs` to the positions of `component` and of all that it reaches. Adds its cost to `steps`.
    pub(super) fn reach(
        &self,
        component: u32,
        runs: &mut Vec<Run>,
        context: &Context,
        steps: &mut usize,
    ) -> Result<(), Exhausted> {
        runs.clear();
        if self.is_symmetric() {
            runs.push(self.run(component));
        } else if let Some(label) = self.label(component) {
            runs.extend(label);
            *steps += label.len();
        } else {
            let cost = self.search(component, runs, context)?;
            *steps += cost;
            let due = context.tuning.search_an_arc * (self.graph.len + self.graph.arcs.len());
            let before = self.searched.fetch_add(cost, Relaxed);
            if self.is_lasting && (before..before + cost).contains(&due) {
                self.label_more(context)?;
            }
        }
        Ok(())
    }

    /// Returns its cost.
    fn search(
        &self,
        start: u32,
        runs: &mut Vec<Run>,
        context: &Context,
    ) -> Result<usize, Exhausted> {
        context.budget.note(Rule::ClosureSearch);
        // The runs are united whenever they are twice as many as can be left of them.
        let below = start as usize + 1;
        let _memory = context.budget.reserve(64 * below)?;
        let (mut meter, mut cost) = (context.budget.meter(), below / 512);
        let (mut seen, mut pending) = (FixedBitSet::with_capacity(below), vec![start]);
        while let Some(component) = pending.pop() {
            let read = match self.label(component) {
                Some(label) => {
                    runs.extend(label);
                    label.len()
                }
                None => {
                    runs.push(self.run(component));
                    let successors = self.graph.successors(component);
                    pending.extend(successors.iter().filter(|&&it| !seen.put(it as usize)));
                    successors.len()
                }
            };
            cost += 4 + read;
            meter.spend(4 + read)?;
            if runs.len() > below {
                labels::unite(runs);
            }
        }
        labels::unite(runs);
        Ok(cost)
    }

    /// Takes at most a quarter of the memory that is left.
    fn label_more(&self, context: &Context) -> Result<(), Exhausted> {
        context.budget.note(Rule::ClosureLabels);
        let room = context.memory.available() / (4 * Labels::most_bytes(0, 1));
        let allowance = context.tuning.most_runs.min(room);
        let Ok(memory) = context
            .budget
            .reserve(Labels::most_bytes(self.graph.len, allowance))
        else {
            return Ok(());
        };
        let labels = Labels::new(
            &self.graph,
            &self.starts,
            allowance,
            &mut context.budget.meter(),
        )?;
        drop(memory);
        self.more_labels
            .get_or_init(|| context.memory.grow(labels.bytes()).ok().map(|()| labels));
        Ok(())
    }
}
