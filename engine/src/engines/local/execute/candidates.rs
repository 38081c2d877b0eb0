//! Takes the candidates for a variable from the source of its search.
//!
//! Lists and windows cost nothing to measure, so the shortest is always known. A union has to be
//! gathered, which is tried under an allowance of steps and given up beyond it.

use std::mem;
use std::ops::Range;

use fixedbitset::FixedBitSet;
use smallvec::SmallVec;

use super::worker::Worker;
use crate::engines::local::Rule;
use crate::engines::local::normalise::guard::Anchor;
use crate::engines::local::plan::{Key, List, Lookup, Source, Union};
use crate::resources::Exhausted;
use crate::structure::{Element, Order, Wide};

/// More values than this are sorted through a bit set, which can be interrupted.
const SORTED_AT_ONCE: usize = 1 << 15;

/// A list up to this long is searched from end to end.
const SHORT: usize = 8;

/// A larger buffer is not kept for reuse, and is reserved from the budget.
pub(crate) const SPARE_CAPACITY: usize = 1 << 10;

/// Different values of a variable.
#[derive(Clone, Copy)]
pub(crate) enum Candidates<'c> {
    /// The numbers from the first up to the second, which is left out.
    Span(usize, usize),
    List(&'c [Element]),
}

impl Candidates<'_> {
    #[inline]
    pub(crate) fn len(self) -> usize {
        match self {
            Self::Span(start, end) => end - start,
            Self::List(list) => list.len(),
        }
    }

    #[inline]
    pub(crate) fn get(self, index: usize) -> Element {
        match self {
            Self::Span(start, _) => Element::at(start + index),
            Self::List(list) => list[index],
        }
    }

    /// Removes and returns the first `count`, or all if there are fewer.
    #[inline]
    pub(crate) fn take(&mut self, count: usize) -> Self {
        let count = count.min(self.len());
        let (head, rest) = match *self {
            Self::Span(start, end) => (
                Self::Span(start, start + count),
                Self::Span(start + count, end),
            ),
            Self::List(list) => (Self::List(&list[..count]), Self::List(&list[count..])),
        };
        *self = rest;
        head
    }
}

/// The state of a worker while it gathers a union.
#[derive(Default)]
pub(crate) struct Gathering {
    /// The values that the enclosing unions are at.
    via: Vec<Element>,
    too_long: usize,
    refused: usize,
    /// Whether the values are those of the first union, and no more.
    pub(crate) is_exact: bool,
}

/// The shortest run of candidates that a source has ready.
pub(crate) struct Shortest<'a> {
    pub(crate) candidates: Candidates<'a>,
    /// The test that they are known to pass.
    pub(crate) passed: Option<usize>,
    /// Whether they lie within all windows.
    pub(crate) is_windowed: bool,
    /// Whether they follow a listed order. If not, they ascend.
    pub(crate) follows_order: bool,
    /// The values within all windows, if those are consecutive numbers.
    pub(crate) span: Option<(usize, usize)>,
}

impl<'a> Worker<'a, '_> {
    #[inline]
    fn anchor(&self, anchor: Anchor) -> Element {
        match anchor {
            Anchor::Operand(operand) => self.value(operand),
            Anchor::Via(depth) => self.gathering.via[self.gathering.via.len() - 1 - depth],
        }
    }

    /// The positions in the order that lie within all windows.
    #[inline(always)]
    pub(crate) fn window(&self, source: &Source) -> Range<usize> {
        let (mut start, mut end) = (0, source.domain as i64);
        for window in &source.windows {
            let position = self.context.order.position(self.anchor(window.anchor)) as i64;
            start = start.max(position + window.from);
            end = end.min(position + window.to + 1);
        }
        if start < end {
            start as usize..end as usize
        } else {
            0..0
        }
    }

    #[inline(always)]
    pub(crate) fn shortest(&mut self, source: &Source<'a>) -> Shortest<'a> {
        self.steps += 1 + source.windows.len() + source.lists.len();
        let order = self.context.order;
        let Range { start, end } = self.window(source);
        let has_windows = !source.windows.is_empty();
        let (candidates, span) = match order {
            Order::Listed { sequence, .. } if has_windows => {
                (Candidates::List(&sequence[start..end]), None)
            }
            _ => (Candidates::Span(start, end), Some((start, end))),
        };
        let mut best = Shortest {
            candidates,
            passed: None,
            is_windowed: true,
            follows_order: span.is_none(),
            span,
        };
        let narrows = has_windows && span.is_some();
        let narrowed = |list: &'a [Element]| {
            if !narrows {
                return Candidates::List(list);
            }
            let below = |limit| match list.len() {
                ..=SHORT => list.iter().filter(|it| it.index() < limit).count(),
                _ => list.partition_point(|it| it.index() < limit),
            };
            Candidates::List(
                &list[below(start)..if end == source.domain {
                    list.len()
                } else {
                    below(end)
                }],
            )
        };
        for (list, test) in &source.lists {
            let candidates = match *list {
                List::Fixed(list) => narrowed(list),
                List::Row(rows, key) => narrowed(rows.row(self.anchor(key))),
                List::One(anchor) => {
                    let value = self.anchor(anchor).index();
                    let is_inside = !narrows || (start..end).contains(&value);
                    Candidates::Span(value, value + usize::from(is_inside))
                }
            };
            if candidates.len() <= best.candidates.len() {
                best.candidates = candidates;
                best.passed = *test;
                best.is_windowed = span.is_some();
                best.follows_order = false;
            }
        }
        best
    }

    /// The members of one of `unions` in ascending order, unless none can be had for `allowance`
    /// and from rows shorter than `too_long`. Then it tells the longest row in the way. The buffer is to be [recycled](Self::recycle).
    pub(crate) fn gather(
        &mut self,
        source: &Source<'a>,
        allowance: usize,
        too_long: usize,
    ) -> Result<Result<Vec<Element>, usize>, Exhausted> {
        (self.gathering.too_long, self.gathering.refused) = (too_long, 0);
        self.gathering.is_exact = true;
        let mut values = self.buffers.pop().unwrap_or_default();
        if self.any_union(source, allowance, &mut values)?.is_none() {
            self.recycle(values);
            return Ok(Err(self.gathering.refused));
        }
        self.sort(&mut values, source.domain)?;
        Ok(Ok(values))
    }

    pub(crate) fn recycle(&mut self, mut buffer: Vec<Element>) {
        if buffer.capacity() <= SPARE_CAPACITY {
            buffer.clear();
            self.buffers.push(buffer);
        }
    }

    /// Like all that follow, this adds to `values` and tells the cost, or `None` if that would be
    /// more than `allowance`.
    fn any_union(
        &mut self,
        source: &Source<'a>,
        allowance: usize,
        values: &mut Vec<Element>,
    ) -> Result<Option<usize>, Exhausted> {
        let before = values.len();
        for union in &source.unions {
            let cost = match union {
                Union::Join(cases) => self.join(cases, allowance, values)?,
                Union::Through(sources) => self.through(sources, allowance, values)?,
                Union::Closure {
                    lookup,
                    positive,
                    known,
                } => self.reached(*lookup, *positive, known, allowance, values)?,
                Union::Projection {
                    relation,
                    position,
                    keys,
                } => self.project(relation, *position, keys, allowance, values)?,
            };
            if cost.is_some() {
                return Ok(cost);
            }
            values.truncate(before);
            self.gathering.is_exact = false;
        }
        Ok(None)
    }

    fn append(
        &mut self,
        source: &Source<'a>,
        allowance: usize,
        values: &mut Vec<Element>,
    ) -> Result<Option<usize>, Exhausted> {
        let mut ready = self.shortest(source).candidates;
        let len = ready.len();
        if !source.unions.is_empty()
            && let Some(cost) = self.any_union(source, allowance.min(len), values)?
        {
            return Ok(Some(cost));
        }
        if len > allowance || len >= self.gathering.too_long {
            self.gathering.refused = self.gathering.refused.max(len);
            return Ok(None);
        }
        while ready.len() > 0 {
            let piece = ready.take(SORTED_AT_ONCE);
            self.spend(piece.len())?;
            match piece {
                Candidates::Span(start, end) => values.extend((start..end).map(Element::at)),
                Candidates::List(list) => values.extend_from_slice(list),
            }
        }
        Ok(Some(len))
    }

    fn join(
        &mut self,
        cases: &[Source<'a>],
        allowance: usize,
        values: &mut Vec<Element>,
    ) -> Result<Option<usize>, Exhausted> {
        let mut total = 0;
        for case in cases {
            match self.append(case, allowance - total, values)? {
                Some(cost) => total += cost,
                None => return Ok(None),
            }
        }
        Ok(Some(total))
    }

    fn through(
        &mut self,
        [outer, inner]: &[Source<'a>; 2],
        allowance: usize,
        values: &mut Vec<Element>,
    ) -> Result<Option<usize>, Exhausted> {
        let mut stops = self.buffers.pop().unwrap_or_default();
        let mut total = self.append(outer, allowance, &mut stops)?;
        if total.is_some() && !outer.unions.is_empty() {
            self.sort(&mut stops, outer.domain)?;
        }
        for &stop in &stops {
            let Some(spent) = total else { break };
            self.spend(1)?;
            self.gathering.via.push(stop);
            let cost = self.append(inner, allowance - spent, values);
            self.gathering.via.pop();
            total = cost?.map(|cost| spent + cost);
        }
        self.recycle(stops);
        Ok(total)
    }

    fn reached(
        &mut self,
        lookup: Lookup,
        positive: bool,
        known: &[Anchor],
        allowance: usize,
        values: &mut Vec<Element>,
    ) -> Result<Option<usize>, Exhausted> {
        let known: SmallVec<[Element; 4]> = known.iter().map(|&it| self.anchor(it)).collect();
        let (size, too_long) = (self.context.size, self.gathering.too_long);
        let row = self.row(lookup, known[0], &known[1..])?;
        let len = if positive {
            row.len()
        } else {
            size - row.len()
        };
        let is_short = len <= allowance && len < too_long;
        if is_short && positive {
            values.extend(row.members());
        } else if is_short && let Some(others) = row.others(size) {
            values.extend(others);
        } else {
            self.gathering.refused = self.gathering.refused.max(len);
            return Ok(None);
        }
        self.context.budget.note(Rule::ClosureGuard);
        self.spend(len).map(|()| Some(len))
    }

    fn project(
        &mut self,
        relation: &Wide,
        position: usize,
        keys: &[Key],
        allowance: usize,
        values: &mut Vec<Element>,
    ) -> Result<Option<usize>, Exhausted> {
        let rows = keys
            .iter()
            .map(|key| key.index.row(self.anchor(key.anchor)));
        let shortest = rows.min_by_key(|row| row.len());
        let Some(numbers) = shortest.filter(|row| row.len() <= allowance) else {
            return Ok(None);
        };
        for &number in numbers {
            self.spend(keys.len())?;
            let tuple = relation.tuple(number);
            let matches = |key: &Key| tuple[key.position] == self.anchor(key.anchor);
            if keys.iter().all(matches) {
                values.push(tuple[position]);
            }
        }
        Ok(Some(numbers.len()))
    }

    /// Also drops repeats.
    pub(crate) fn sort(
        &mut self,
        values: &mut Vec<Element>,
        domain: usize,
    ) -> Result<(), Exhausted> {
        if values.len() <= SORTED_AT_ONCE {
            values.sort_unstable();
            values.dedup();
            return self.spend(values.len());
        }
        let _memory = self.context.budget.reserve(domain / 8)?;
        let mut bits = FixedBitSet::with_capacity(domain);
        for value in mem::take(values) {
            self.spend(1)?;
            bits.insert(value.index());
        }
        for index in bits.ones() {
            self.spend(1)?;
            values.push(Element::at(index));
        }
        Ok(())
    }
}
