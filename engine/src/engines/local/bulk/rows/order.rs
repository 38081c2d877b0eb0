//! Numbers the roots so that those whose rows pass the same hubs come together.
//!
//! A *hub* is a value that is the partner of many columns, so it is dear whenever it enters or leaves a
//! row. Each root gets the list of the largest hubs around it, with their distances, and the roots are
//! sorted by those lists. The order only bears on the time.

use std::cmp::Reverse;

use itertools::{Itertools, izip};

use super::batch::Inputs;
use super::program::{Count, Line};
use crate::engines::local::bulk::Stop;
use crate::engines::local::bulk::crew::Steps;
use crate::engines::local::bulk::numbering::Numbering;
use crate::resources::Budget;
use crate::structure::Element;

/// The hubs in a list, and the most links between a root and a hub on it.
const LISTED: usize = 8;
const FARTHEST: usize = 3;

/// Each entry is four times the rank of a hub, and its distance. They ascend, up to [`NO_HUB`].
type Hubs = [u32; LISTED];

const NO_HUB: u32 = u32::MAX;

/// `None` if there is no hub.
pub(super) fn of_roots(
    inputs: &Inputs,
    hub_from: usize,
    budget: &Budget,
    steps: &mut Steps,
) -> Result<Option<Numbering>, Stop> {
    let program = inputs.program;
    // For each line, the number of quantifiers inside each other.
    let (mut depths, mut followed) = (Vec::<usize>::new(), Vec::new());
    for (line, _) in inputs.lines() {
        depths.push(match line {
            Line::Colour(_) | Line::RootColour(_) | Line::Link(_) => 0,
            Line::And(operands) => operands.iter().map(|it| depths[it.0]).max().unwrap_or(0),
            Line::Iff(left, right) => depths[*left].max(depths[*right]),
            Line::Count(Count { changes, .. }) => {
                followed.extend(changes.iter().map(|it| inputs.links[it.link]));
                1 + changes.iter().map(|it| depths[it.line]).max().unwrap_or(0)
            }
        });
    }
    followed.retain(|it| it.longest() >= hub_from);
    if followed.is_empty() {
        return Ok(None);
    }
    let size = program
        .lines
        .iter()
        .map(|it| it.1)
        .fold(program.roots, usize::max);
    let _memory = budget.reserve(5 * size * size_of::<Hubs>())?;
    let weight = |value: usize| {
        followed
            .iter()
            .map(|it| it.row(Element::at(value)).len())
            .max()
    };
    let hubs = (0..size).filter(|&it| weight(it) >= Some(hub_from));
    let mut lists = vec![[NO_HUB; LISTED]; size];
    for (hub, rank) in hubs
        .sorted_by_cached_key(|&it| Reverse(weight(it)))
        .zip(0..)
    {
        lists[hub][0] = 4 * rank;
    }
    let beside = widened(inputs, &lists, steps)?;
    lists = beside.clone();
    for _ in 1..depths[inputs.output].clamp(2, FARTHEST) {
        lists = widened(inputs, &lists, steps)?;
    }
    // With one quantifier only the hubs beside a root are dear. The others just keep neighbours together.
    let (first, second) = if depths[inputs.output] > 1 {
        (lists, beside)
    } else {
        (beside, lists)
    };
    let mut roots = izip!(first, second, (0..program.roots).map(Element::at)).collect_vec();
    roots.sort_unstable();
    steps.spend(16 * roots.len())?;
    Ok(Some(Numbering::new(
        roots.into_iter().map(|it| it.2).collect(),
    )))
}

/// The lists for one link more.
fn widened(inputs: &Inputs, lists: &[Hubs], steps: &mut Steps) -> Result<Vec<Hubs>, Stop> {
    let mut wider = lists.to_vec();
    for rows in inputs.links.iter().unique_by(|it| std::ptr::from_ref(**it)) {
        for (value, list) in wider.iter_mut().enumerate() {
            let row = rows.row(Element::at(value));
            steps.spend(1 + row.len())?;
            for other in row {
                for &entry in &lists[other.index()] {
                    if entry >= list[LISTED - 1] {
                        break;
                    }
                    insert(list, entry + 1);
                }
            }
        }
    }
    Ok(wider)
}

/// Of two entries for one hub the nearer stays.
fn insert(list: &mut Hubs, entry: u32) {
    let place = list.iter().filter(|&&it| it / 4 < entry / 4).count();
    if list[place] / 4 == entry / 4 {
        list[place] = list[place].min(entry);
    } else {
        list.copy_within(place..LISTED - 1, place + 1);
        list[place] = entry;
    }
}
