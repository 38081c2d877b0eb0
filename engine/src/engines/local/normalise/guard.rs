//! Guards: descriptions of a set that holds every value of a variable that satisfies a formula.
//!
//! A larger set is always sound, so the constructors keep guards small by forgetting parts of them.

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::database::{Database, RelationId};
use super::form::{Operand, StepId, Variable};
use crate::resources::Exhausted;

/// The most alternatives that a union gets room for.
const WIDEST_JOIN: usize = 256;

/// The most nodes in a guard that is made of others, beyond a few for each alternative.
pub(crate) const LARGEST: usize = 32;

/// The most parts of an intersection that [`Guard::pruned`] keeps.
const BEST_PARTS: usize = 8;

/// An offset beyond any universe.
pub(crate) const FAR: i64 = 1 << 40;

/// A value that is known when candidates are sought.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Anchor {
    Operand(Operand),
    /// The value that an enclosing [`Guard::Through`] is at, counted from the innermost.
    Via(usize),
}

/// The elements whose position in the order is `from` to `to` places after that of the anchor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Window {
    pub(crate) anchor: Anchor,
    pub(crate) from: i64,
    pub(crate) to: i64,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Guard {
    Equal(Anchor),
    Window(Window),
    /// The values at `position` of the tuples that have the `known` values at their positions.
    Index {
        relation: RelationId,
        position: usize,
        known: SmallVec<[(usize, Anchor); 1]>,
    },
    /// The values of one end of a closure for which it holds, or if it is not `positive`, fails.
    Closure {
        step: StepId,
        positive: bool,
        /// The other end.
        side: usize,
        /// The value of that end, and those of the fixed arguments.
        known: SmallVec<[Anchor; 1]>,
    },
    /// The intersection; everything if there are no parts.
    Meet(Vec<Guard>),
    /// The union; nothing if there are no parts.
    Join(Vec<Guard>),
    /// The union of `inner` over the values of `outer`, which lie in `domain`.
    Through {
        domain: usize,
        outer: Box<Guard>,
        inner: Box<Guard>,
    },
}

impl Guard {
    pub(crate) const ALL: Self = Self::Meet(Vec::new());

    /// Guards whose intersection is this one.
    pub(crate) fn into_parts(self) -> Vec<Self> {
        match self {
            Self::Meet(parts) => parts,
            _ => vec![self],
        }
    }

    pub(crate) fn meet(guards: impl IntoIterator<Item = Self>) -> Self {
        let mut parts = guards.into_iter().flat_map(Self::into_parts).collect_vec();
        if parts.len() > 1 {
            parts = distinct(parts);
        }
        <[Self; 1]>::try_from(parts).map_or_else(Self::Meet, |[only]| only)
    }

    /// What all alternatives share is factored out, and so survives if the rest is too large.
    pub(crate) fn join(guards: impl IntoIterator<Item = Self>) -> Self {
        let cases = guards.into_iter().map(Self::into_parts).collect_vec();
        let mut shared = cases.first().cloned().unwrap_or_default();
        shared.retain(|part| cases.iter().all(|case| case.contains(part)));
        let alternatives = cases.into_iter().flat_map(|case| {
            match Self::meet(case.into_iter().filter(|part| !shared.contains(part))) {
                Self::Join(alternatives) => alternatives,
                other => vec![other],
            }
        });
        let alternatives = distinct(alternatives);
        let is_all = alternatives.contains(&Self::ALL);
        let largest = LARGEST + 4 * alternatives.len().min(WIDEST_JOIN);
        let union = Self::Join(alternatives);
        if !is_all && union.size() <= largest {
            shared.push(union);
        }
        Self::meet(shared)
    }

    /// The union of `inner` over the values that `outer` gives `variable`.
    pub(crate) fn through(variable: Variable, domain: usize, outer: Self, mut inner: Self) -> Self {
        inner.each_anchor(0, &mut |anchor, depth| {
            if *anchor == Anchor::Operand(Operand::Variable(variable)) {
                *anchor = Anchor::Via(depth);
            }
        });
        Self::Through {
            domain,
            outer: outer.into(),
            inner: inner.into(),
        }
    }

    /// This guard from inside a node, in the terms of a literal that has these `arguments`.
    pub(crate) fn under(mut self, arguments: &[Operand]) -> Self {
        self.each_anchor(0, &mut |anchor, _| {
            if let Anchor::Operand(operand) = anchor {
                *operand = operand.under(arguments);
            }
        });
        self
    }

    /// `visit` is also told inside how many `inner` guards the anchor stands.
    fn each_anchor(&mut self, depth: usize, visit: &mut impl FnMut(&mut Anchor, usize)) {
        match self {
            Self::Equal(anchor) | Self::Window(Window { anchor, .. }) => visit(anchor, depth),
            Self::Index { known, .. } => known.iter_mut().for_each(|(_, it)| visit(it, depth)),
            Self::Closure { known, .. } => known.iter_mut().for_each(|it| visit(it, depth)),
            Self::Meet(parts) | Self::Join(parts) => {
                for part in parts {
                    part.each_anchor(depth, visit);
                }
            }
            Self::Through { outer, inner, .. } => {
                outer.each_anchor(depth, visit);
                inner.each_anchor(depth + 1, visit);
            }
        }
    }

    /// Forgets the least promising parts of a long intersection.
    pub(crate) fn pruned(mut self, database: &Database) -> Self {
        if let Self::Meet(parts) = &mut self
            && parts.len() > BEST_PARTS
        {
            let domain = database.largest_domain();
            parts.sort_by_cached_key(|part| part.estimate(domain, database) as u64);
            parts.truncate(BEST_PARTS);
        }
        self
    }

    pub(crate) fn size(&self) -> usize {
        1 + match self {
            Self::Meet(parts) | Self::Join(parts) => parts.iter().map(Self::size).sum(),
            Self::Through { outer, inner, .. } => outer.size() + inner.size(),
            _ => 0,
        }
    }

    /// Whether all candidates lie within a few tuples of known values.
    pub(crate) fn is_local(&self) -> bool {
        match self {
            Self::Equal(_) => true,
            Self::Window(window) => window.from == window.to,
            Self::Index { known, .. } => !known.is_empty(),
            Self::Closure { .. } => false,
            Self::Meet(parts) => parts.iter().any(Self::is_local),
            Self::Join(parts) => parts.iter().all(Self::is_local),
            Self::Through { outer, inner, .. } => outer.is_local() && inner.is_local(),
        }
    }

    /// A bound on the number of candidates, whatever the known values are.
    pub(crate) fn most(&self, database: &Database) -> Result<u64, Exhausted> {
        let of = |parts: &[Self]| -> Result<Vec<u64>, _> {
            parts.iter().map(|it| it.most(database)).collect()
        };
        Ok(match self {
            Self::Equal(_) => 1,
            Self::Window(window) => window.from.abs_diff(window.to) + 1,
            Self::Index {
                relation, known, ..
            } => {
                let mut degrees = known
                    .iter()
                    .map(|(key, _)| database.max_degree(*relation, *key));
                degrees.fold_ok(database.len(*relation), usize::min)? as u64
            }
            Self::Closure { .. } => u64::MAX,
            Self::Meet(parts) => of(parts)?.into_iter().fold(u64::MAX, u64::min),
            Self::Join(parts) => of(parts)?.into_iter().fold(0, u64::saturating_add),
            Self::Through { outer, inner, .. } => {
                outer.most(database)?.saturating_mul(inner.most(database)?)
            }
        })
    }

    /// A guess at the number of candidates among `domain` values.
    pub(crate) fn estimate(&self, domain: usize, database: &Database) -> f64 {
        let all = domain as f64;
        let of = |part: &Self| part.estimate(domain, database);
        all.min(match self {
            Self::Window(window) if window.from < window.to => all / 2.0,
            Self::Equal(_) | Self::Window(_) => 1.0,
            Self::Closure { positive, .. } => all / if *positive { 4.0 } else { 2.0 },
            Self::Index {
                relation, known, ..
            } => {
                let degrees = known
                    .iter()
                    .map(|(key, _)| database.degree(*relation, *key));
                degrees.fold(database.len(*relation) as f64, f64::min)
            }
            Self::Meet(parts) => {
                let has = |is_side: fn(&Window) -> bool| {
                    let mut parts = parts.iter();
                    parts.any(|part| matches!(part, Self::Window(window) if is_side(window)))
                };
                let is_between = has(|it| it.to == FAR) && has(|it| it.from == -FAR);
                let widest = if is_between { all / 8.0 } else { all };
                parts.iter().map(of).fold(widest, f64::min)
            }
            Self::Join(parts) => parts.iter().map(of).sum(),
            Self::Through {
                domain,
                outer,
                inner,
            } => outer.estimate(*domain, database) * of(inner),
        })
    }
}

fn distinct(guards: impl IntoIterator<Item = Guard>) -> Vec<Guard> {
    let set: IndexSet<Guard, FxBuildHasher> = guards.into_iter().collect();
    set.into_iter().collect()
}
