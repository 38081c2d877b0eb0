//! Answers the atoms of transitive closures.
//!
//! The first time that `step*(x, y, v)` is asked about with some value of v, loops list the [`pairs`] of the step's
//! [`graph`] for that value. Its [`components`] and their [`labels`] make an [`index`], which the [`store`]
//! keeps. All of that is linear in the arcs and the elements, or where a value has few arcs, nearly so in the
//! arcs alone. The index then tells whether one element leads to another, and has the [`row`] of all that
//! one leads to.
//!
//! The end that has its value first is the *key*. If that is y, the index is made of the reversed arcs.

mod components;
mod graph;
mod index;
mod labels;
mod pairs;
mod row;
mod store;

use std::sync::Arc;

use smallvec::SmallVec;

use self::graph::Graph;
use self::index::Index;
use self::labels::Run;
use self::row::Row;
pub(crate) use self::store::Store;
use super::worker::Worker;
use crate::engines::local::Rule;
use crate::engines::local::normalise::form::Operand;
use crate::engines::local::plan::{Check, Lookup, Search};
use crate::resources::{Exhausted, Reservation};
use crate::structure::{Element, Order};

/// What a worker remembers at one place where the plan asks about a closure.
pub(crate) struct Site<'a> {
    fixed: SmallVec<[Element; 2]>,
    /// The end that is the key.
    side: usize,
    index: Arc<Index>,
    /// The component whose reach is in `runs`.
    reached: Option<u32>,
    runs: Vec<Run>,
    /// The last member that took a search.
    sought: Option<Element>,
    memory: Reservation<'a>,
}

impl<'a> Worker<'a, '_> {
    /// Whether the closure holds of these values: its two ends, and its fixed arguments.
    pub(super) fn leads(&mut self, lookup: Lookup, values: &[Element]) -> Result<bool, Exhausted> {
        let (ends, fixed) = values.split_at(2);
        let side = self.sites[lookup.site]
            .as_ref()
            .map_or(lookup.side, |it| it.side);
        let (key, member) = (ends[side], ends[1 - side]);
        self.spend(4)?;
        let site = self.site(lookup, side, fixed)?;
        if let Some(truth) = site.index.contains(key, member) {
            return Ok(truth);
        }
        // Two searches for one member show that it is the end which stays, and so the better key.
        let is_new = site.reached != site.index.component(key);
        if is_new && site.sought.replace(member) == Some(member) {
            self.context.budget.note(Rule::ClosureTurn);
            return self.is_in_row(lookup, 1 - side, ends, fixed);
        }
        self.is_in_row(lookup, side, ends, fixed)
    }

    /// For two different ends that are vertices.
    fn is_in_row(
        &mut self,
        lookup: Lookup,
        side: usize,
        ends: &[Element],
        fixed: &[Element],
    ) -> Result<bool, Exhausted> {
        let site = self.site_with_reach(lookup, side, ends[side], fixed)?;
        let position = site
            .index
            .component(ends[1 - side])
            .map(|it| site.index.run(it).0);
        Ok(position.is_some_and(|it| labels::contains(&site.runs, it)))
    }

    /// The values of the other end, when the end `lookup.side` has the value `key`.
    pub(super) fn row(
        &mut self,
        lookup: Lookup,
        key: Element,
        fixed: &[Element],
    ) -> Result<Row<'_>, Exhausted> {
        let Site { index, runs, .. } = self.site_with_reach(lookup, lookup.side, key, fixed)?;
        let (sequence, returns) = (index.sequence(), index.returns(key));
        // The component of the key has the last positions. One that does not return is alone in it.
        Ok(match (index.component(key), runs.split_last()) {
            (Some(component), Some((&(start, end), runs))) => Row {
                sequence,
                runs,
                last: (start, end - u32::from(!returns)),
                representative: sequence[index.run(component).0 as usize],
                is_alone: false,
            },
            _ => Row {
                sequence,
                runs: &[],
                last: (0, 0),
                representative: key,
                is_alone: returns,
            },
        })
    }

    /// The number of values that pass the tests of `search`, if its one test is a closure.
    pub(super) fn count_by_closure(&mut self, search: &Search) -> Result<Option<usize>, Exhausted> {
        let [test] = &search.tests[..] else {
            return Ok(None);
        };
        let Check::Closure(lookup, arguments) = &test.check else {
            return Ok(None);
        };
        let own = Operand::Variable(search.variable);
        let mut places = (0..arguments.len()).filter(|&it| arguments[it] == own);
        let (Some(end @ (0 | 1)), None) = (places.next(), places.next()) else {
            return Ok(None);
        };
        self.context.budget.note(Rule::ClosureCount);
        let (values, side) = (self.values(arguments), 1 - end);
        let len = self
            .row(Lookup { side, ..**lookup }, values[side], &values[2..])?
            .len();
        Ok(Some(if test.positive {
            len
        } else {
            self.context.size - len
        }))
    }

    /// The order in which each row is a few runs, for a closure without fixed arguments.
    pub(super) fn order_of_rows(&mut self, lookup: Lookup) -> Result<&'a Order, Exhausted> {
        let context = self.context;
        let closure = &context.closures[lookup.closure];
        let cell = &closure.orders[if closure.is_symmetric { 0 } else { lookup.side }];
        if let Some(order) = cell.get() {
            return Ok(order);
        }
        context.memory.grow(8 * context.size)?;
        let sequence = self
            .site(lookup, lookup.side, &[])?
            .index
            .sequence()
            .to_vec();
        self.spend(sequence.len())?;
        Ok(cell.get_or_init(|| Order::of(sequence)))
    }

    /// The site with what `key` reaches in its runs, if that is a vertex.
    fn site_with_reach(
        &mut self,
        lookup: Lookup,
        side: usize,
        key: Element,
        fixed: &[Element],
    ) -> Result<&Site<'a>, Exhausted> {
        let (context, mut steps) = (self.context, 8);
        let site = self.site(lookup, side, fixed)?;
        if let Some(component) = site
            .index
            .component(key)
            .filter(|&it| site.reached != Some(it))
        {
            let capacity = site.runs.capacity();
            site.reached = None;
            site.index
                .reach(component, &mut site.runs, &context, &mut steps)?;
            site.reached = Some(component);
            if site.runs.capacity() > capacity {
                site.memory
                    .grow((site.runs.capacity() - capacity) * size_of::<Run>())?;
            }
        }
        steps += site.runs.len();
        self.spend(steps)?;
        self.site(lookup, side, fixed).map(|site| &*site)
    }

    #[inline]
    fn site(
        &mut self,
        lookup: Lookup,
        side: usize,
        fixed: &[Element],
    ) -> Result<&mut Site<'a>, Exhausted> {
        let is_ready = |site: &Site| site.side == side && site.fixed.iter().eq(fixed);
        if !self.sites[lookup.site].as_deref().is_some_and(is_ready) {
            self.sites[lookup.site] = None;
            let site = self.open_site(lookup.closure, side, fixed)?;
            self.sites[lookup.site] = Some(site.into());
        }
        Ok(self.sites[lookup.site]
            .as_mut()
            .expect("the site was just filled"))
    }

    #[inline(never)]
    fn open_site(
        &mut self,
        number: usize,
        side: usize,
        fixed: &[Element],
    ) -> Result<Site<'a>, Exhausted> {
        self.spend(32)?;
        let context = self.context;
        let closure = &context.closures[number];
        let own = if closure.is_symmetric { 0 } else { side };
        let key = |side| (closure.step, fixed.into(), side);
        let index = match context.store.get(&key(own)) {
            Some(index) => index,
            None => {
                let index = match context.store.get(&key(1 - own)) {
                    Some(opposite) if opposite.is_symmetric() => opposite,
                    _ => Arc::new(self.index(number, own == 1, fixed)?),
                };
                context.store.insert(key(own), index, &context)?
            }
        };
        // The store may forget an index with fixed arguments while it is in use here.
        let memory = context
            .budget
            .reserve(if fixed.is_empty() { 0 } else { index.bytes() })?;
        Ok(Site {
            fixed: fixed.into(),
            side,
            index,
            reached: None,
            runs: Vec::new(),
            sought: None,
            memory,
        })
    }

    /// The loops run on a worker of their own, since this one may be in the middle of gathering.
    fn index(
        &mut self,
        number: usize,
        is_reversed: bool,
        fixed: &[Element],
    ) -> Result<Index, Exhausted> {
        let context = self.context;
        let closure = &context.closures[number];
        let frame = [Element(0); 2].iter().chain(fixed).copied().collect();
        let mut worker = Worker::new(context, frame, self.stop);
        worker.last_step = self.last_step.saturating_sub(self.steps);
        let mut graph = Graph::new(closure.layers, is_reversed, context.budget)?;
        for piece in &closure.pieces {
            if piece.is_complement {
                let (mut exceptions, memory) = (Vec::new(), context.budget.empty_reservation());
                worker.each_pair(&piece.pairs, |from, to| {
                    exceptions.push((from, to));
                    memory.grow(4 * size_of::<Element>())
                })?;
                graph.add_all_but(piece.layers, &exceptions)?;
            } else {
                worker.each_pair(&piece.pairs, |from, to| graph.add(piece.layers, from, to))?;
            }
        }
        let loops = closure
            .loops
            .as_ref()
            .map(|it| worker.list_all(it, usize::MAX))
            .transpose()?;
        let elements = loops.as_ref().map(|it| it.cells().to_vec());
        let index = Index::new(
            graph,
            elements,
            fixed.is_empty(),
            closure.is_mutual,
            &context,
            &mut worker.steps,
        )?;
        self.spend(worker.steps)?;
        Ok(index)
    }
}
