//! Brings the rows of a quantifier up to date.
//!
//! Take `∃≥3 z !(E(x, z) <-> E(y, z))`. A neighbour of x is a partner of each y that it is not linked to,
//! so y has deg(x) partners to begin with. It loses those of its own neighbours that are beside x, and
//! gains the others. The first number is the same for a whole batch. Gains and losses are kept for each
//! column under the first root, and only mixed values have to be counted lane by lane.

use std::cmp::Reverse;

use super::lanes::Lanes;
use super::vector::{Gathered, LineRows};
use crate::engines::local::bulk::Stop;
use crate::engines::local::bulk::crew::Steps;
use crate::engines::local::normalise::form::Quota;
use crate::structure::{Element, Rows};

/// What is known beforehand of a quantifier that counts values which are not linked to the column.
pub(super) struct Unlinked {
    /// For each root, the partners of a column without any link.
    pub(super) totals: Vec<u32>,
    /// All columns, from those that can lose the most partners on, each after that number.
    losers: Vec<(u32, Element)>,
}

impl Unlinked {
    /// `losses` are the links along which one of so many `columns` can lose a partner, of so many `values`.
    pub(super) fn new<'r>(
        totals: Vec<u32>,
        losses: impl Iterator<Item = &'r Rows<Element>>,
        values: usize,
        columns: usize,
    ) -> Self {
        let mut losers: Vec<_> = (0..columns).map(|it| (0, Element::at(it))).collect();
        for column in losses.flat_map(|rows| (0..values).flat_map(|it| rows.row(Element::at(it)))) {
            losers[column.index()].0 += 1;
        }
        losers.sort_by_key(|it| Reverse(it.0));
        Self { totals, losers }
    }

    /// The total of `root`, and the columns for which it matters that the `last` had another. A column that
    /// has more than enough partners under both, whatever it loses, is not among them.
    pub(super) fn between(
        &self,
        last: Option<Element>,
        root: Element,
        quota: Quota,
    ) -> (u32, &[(u32, Element)]) {
        let total = self.totals[root.index()];
        let len = match last.map(|it| self.totals[it.index()]) {
            None => self.losers.len(),
            Some(before) if before == total => 0,
            Some(before) => self.losers.partition_point(|it| {
                u64::from(it.0) + quota.threshold() > before.min(total).into()
            }),
        };
        (total, &self.losers[..len])
    }
}

/// A link, the values that it starts from, and whether the columns gain them or lose them.
pub(super) type Source<'v> = (&'v Rows<Element>, &'v LineRows, bool);

/// `unlinked` is what [`Unlinked::between`] gives.
pub(super) fn update(
    own: &mut LineRows,
    sources: &[Source],
    unlinked: Option<(u32, &[(u32, Element)])>,
    quota: Quota,
    gathered: &mut Gathered,
    steps: &mut Steps,
) -> Result<(), Stop> {
    let (total, due) = unlinked.unwrap_or_default();
    for (row, change) in flips(sources) {
        steps.spend(1 + 2 * row.len())?;
        row.iter().for_each(|it| own.partners[it.index()] += change);
    }
    // No more than `total` can be lost, and gains beyond the threshold change nothing.
    let mixed = sources.iter().map(|it| it.1.mixed.len() as u64).sum();
    let width = quota
        .threshold()
        .max(total.into())
        .min(mixed)
        .max(1)
        .ilog2() as usize
        + 1;
    let stride = if unlinked.is_some() { 2 * width } else { width };
    // The plain quantifier gets code of its own.
    match stride {
        1 => gather(sources, [1, 1], gathered, steps)?,
        _ => gather(sources, [width, stride], gathered, steps)?,
    }
    let mut difference = [Lanes::NONE; 34];
    gathered.drain(stride, |column, mixed, planes| {
        let (gains, losses) = planes.split_at(width);
        let mut everywhere = i64::from(total) + i64::from(own.partners[column.index()] - mixed);
        let mut planes = gains;
        if !losses.is_empty() {
            // Adding the complement of the losses adds 2^width − 1 too much.
            Lanes::sum(
                gains,
                losses.iter().map(|&it| !it),
                &mut difference[..=width],
            );
            (planes, everywhere) = (&difference[..=width], everywhere - ((1 << width) - 1));
        }
        let at_least =
            |bound: u64| Lanes::at_least(planes, (bound as i64 - everywhere).max(0) as u64);
        let too_many = quota.most.map_or(Lanes::NONE, |most| at_least(most + 1));
        own.set(column, at_least(quota.least) & !too_many);
    });
    // The columns that are left have the same partners in every lane.
    steps.spend(due.len())?;
    flips(sources)
        .flat_map(|it| it.0)
        .chain(due.iter().map(|it| &it.1))
        .for_each(|&column| {
            let partners = total.wrapping_add_signed(own.partners[column.index()]);
            own.set(column, Lanes::all(quota.admits(partners.into())));
        });
    Ok(())
}

/// For each value that has entered or left a base: its columns, and the change in their partners.
fn flips<'v>(sources: &[Source<'v>]) -> impl Iterator<Item = (&'v [Element], i32)> {
    sources.iter().flat_map(|&(rows, source, is_gain)| {
        let flip = move |&value: &Element| {
            (
                rows.row(value),
                if source.base(value) == is_gain { 1 } else { -1 },
            )
        };
        source.flipped.iter().map(flip)
    })
}

/// Counts the mixed values. Each column that one is linked to gets `stride` planes: `width` for its gains,
/// and then any for its losses.
#[inline(always)]
fn gather(
    sources: &[Source],
    [width, stride]: [usize; 2],
    gathered: &mut Gathered,
    steps: &mut Steps,
) -> Result<(), Stop> {
    for &(rows, source, is_gain) in sources {
        let (sign, offset) = if is_gain { (1, 0) } else { (-1, width) };
        for &(value, lanes) in &source.mixed {
            let row = rows.row(value);
            steps.spend(1 + row.len() * stride)?;
            gathered.make_room(row.len() * stride)?;
            for &column in row {
                let place = gathered.place(column, stride);
                if lanes.has(0) {
                    gathered.columns[place].1 += sign;
                }
                lanes.add_to(&mut gathered.planes[place * stride + offset..][..width]);
            }
        }
    }
    Ok(())
}
