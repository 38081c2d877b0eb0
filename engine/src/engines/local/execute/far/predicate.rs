//! What the atoms of a term say, and for which few values one with a known argument can hold.

use std::sync::Arc;

use fixedbitset::FixedBitSet;

use crate::engines::local::execute::worker::Worker;
use crate::engines::local::normalise::form::{Arguments, Operand, Variable};
use crate::engines::local::plan::Lookup;
use crate::resources::Exhausted;
use crate::structure::{Binary, Chains, Element, Order, Rows, Wide};

#[derive(Clone)]
pub(super) enum Predicate<'a> {
    Member(&'a FixedBitSet),
    /// The routine with this number. It has one argument, or only ones that have values.
    Routine(usize),
    /// With the index by each argument.
    Pair(&'a Binary, [&'a Rows<Element>; 2]),
    Tuple(&'a Wide, Arc<[&'a Rows<u32>]>),
    Equal,
    Successor(&'a Order),
    Less(&'a Order),
    Below(&'a Chains),
    /// With the order in which its rows are runs, if it is read in ranges. Then the end `side` is an outer
    /// variable, and the other is that of the loop.
    Closure(Lookup, Option<&'a Order>),
    /// The number, at most the second, that the routine with the first counts. Its arguments are as for
    /// [`Routine`](Self::Routine). An atom with it is no formula.
    Size(usize, usize),
}

/// An atom is false unless `variable` takes a value in `row`, which is that of `key`.
#[derive(Clone, Copy)]
pub(super) struct Link<'a> {
    pub(super) key: Element,
    pub(super) variable: Variable,
    pub(super) row: Row<'a>,
}

#[derive(Clone, Copy)]
pub(super) enum Row<'a> {
    One(Element),
    Elements(&'a [Element]),
    /// One argument of the tuples with these numbers.
    Tuples(&'a Wide, &'a [u32], u32),
}

impl Row<'_> {
    #[inline]
    pub(super) fn len(self) -> usize {
        match self {
            Self::One(_) => 1,
            Self::Elements(row) => row.len(),
            Self::Tuples(_, numbers, _) => numbers.len(),
        }
    }

    #[inline]
    pub(super) fn append_to(self, values: &mut Vec<Element>) {
        match self {
            Self::One(value) => values.push(value),
            Self::Elements(row) => values.extend_from_slice(row),
            Self::Tuples(relation, numbers, position) => {
                values.extend(
                    numbers
                        .iter()
                        .map(|&it| relation.tuple(it)[position as usize]),
                );
            }
        }
    }
}

impl<'a> Predicate<'a> {
    pub(super) fn is(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Member(a), Self::Member(b)) => std::ptr::eq(*a, *b),
            (Self::Routine(a), Self::Routine(b)) | (Self::Size(a, _), Self::Size(b, _)) => a == b,
            (Self::Closure(a, first), Self::Closure(b, second)) => {
                (a.site, a.side, first.is_some()) == (b.site, b.side, second.is_some())
            }
            (Self::Pair(a, _), Self::Pair(b, _)) => std::ptr::eq(*a, *b),
            (Self::Tuple(a, _), Self::Tuple(b, _)) => std::ptr::eq(*a, *b),
            _ => std::mem::discriminant(self) == std::mem::discriminant(other),
        }
    }

    /// The order along which an atom with one known argument changes only a few times.
    pub(super) fn axis(&self) -> Option<&'a Order> {
        match *self {
            Self::Less(order) => Some(order),
            Self::Below(chains) => Some(chains.order()),
            Self::Closure(_, order) => order,
            _ => None,
        }
    }

    /// The truth of an atom with these values.
    #[inline]
    pub(super) fn holds(&self, values: &[Element], worker: &mut Worker) -> Result<bool, Exhausted> {
        Ok(match self {
            Self::Member(set) => set.contains(values[0].index()),
            Self::Routine(number) => {
                let arguments: Arguments = values.iter().copied().map(Operand::Value).collect();
                worker.call(*number, &arguments)?
            }
            Self::Closure(lookup, _) => worker.leads(*lookup, values)?,
            Self::Size(..) => unreachable!("a size is no formula"),
            Self::Pair(pairs, _) => pairs.contains(values[0], values[1]),
            Self::Tuple(relation, _) => relation.contains(values),
            Self::Equal => values[0] == values[1],
            Self::Successor(order) => order.position(values[0]) + 1 == order.position(values[1]),
            Self::Less(order) => order.position(values[0]) < order.position(values[1]),
            Self::Below(chains) => chains.contains(values[0], values[1]),
        })
    }

    /// For a sparse predicate with both a value and a variable among its arguments: the shortest row
    /// for the innermost variable. `size` is that of the universe.
    #[inline]
    pub(super) fn link(&self, arguments: &[Operand], size: usize) -> Option<Link<'a>> {
        let (key, variable, keyed) = match (self, arguments) {
            (Self::Tuple(relation, indexes), _) => return wide_link(relation, indexes, arguments),
            (_, &[Operand::Value(key), Operand::Variable(variable)]) => (key, variable, 0),
            (_, &[Operand::Variable(variable), Operand::Value(key)]) => (key, variable, 1),
            _ => return None,
        };
        let row = match self {
            Self::Pair(_, indexes) => Row::Elements(indexes[keyed].row(key)),
            Self::Equal => Row::One(key),
            Self::Successor(order) => match (order.position(key) + 1).checked_sub(2 * keyed) {
                Some(position) if position < size => Row::One(order.at(position)),
                _ => Row::Elements(&[]),
            },
            _ => return None,
        };
        Some(Link { key, variable, row })
    }
}

fn wide_link<'a>(
    relation: &'a Wide,
    indexes: &[&'a Rows<u32>],
    arguments: &[Operand],
) -> Option<Link<'a>> {
    let variables = arguments
        .iter()
        .zip(0..)
        .filter_map(|(it, at)| Some((it.variable()?, at)));
    let (variable, position) = variables.max()?;
    let keyed = arguments.iter().zip(indexes);
    let rows = keyed.filter_map(|(it, index)| it.value().map(|key| (key, index.row(key))));
    let (key, numbers) = rows.min_by_key(|(_, numbers)| numbers.len())?;
    let row = Row::Tuples(relation, numbers, position);
    Some(Link { key, variable, row })
}
