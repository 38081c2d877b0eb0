//! The schedule of a clique-width expression: no slots, and labels for the classes of elements that
//! the rest of the structure cannot tell apart. `<` is the order of the leaves.
//!
//! A join keeps the labels of its two operands apart, and the automaton knows which operand is the
//! left one. This is the doubling of labels by which an expression also generates its leaf order.

use itertools::iproduct;
use smallvec::smallvec;

use super::{Leaf, Recorder, Schedule, Step};
use crate::engines::automaton::{Fact, GONE, Join, Rename};
use crate::engines::courcelle::Tuning;
use crate::engines::method::Problem;
use crate::measures::width::Part;
use crate::resources::Exhausted;
use crate::structure::Element;

/// Every relation of the query has arity 1 or 2. Without `parts`, the structure is empty.
pub(crate) fn schedule<'a>(
    problem: Problem<'a>,
    tuning: Tuning,
    parts: &[Part],
) -> Result<Schedule<'a>, Exhausted> {
    let mut recorder = Recorder::new(problem, tuning)?;
    let links: Vec<_> = recorder
        .schedule
        .alphabet
        .links
        .iter()
        .filter_map(|name| problem.structure.relation(name))
        .collect();
    let forget = recorder.rename(Rename {
        labels: smallvec![0],
        forget: Some(0),
        ..Rename::default()
    });
    // For each piece, a member of each class.
    let mut pieces: Vec<Vec<Element>> = Vec::new();
    // A leaf is held back, since a union that follows it can attach it in one step.
    let mut held: Option<Leaf> = parts.is_empty().then(|| recorder.nothing());
    for part in parts {
        let classes = match part {
            Part::Leaf(element) => {
                let leaf = recorder.element(*element, true, Some(forget));
                held.replace(leaf)
                    .map(|earlier| recorder.record(Step::Push(earlier)))
                    .transpose()?;
                pieces.push(vec![*element]);
                continue;
            }
            Part::Union(classes) => classes,
        };
        let right = pieces.pop().unwrap_or_default();
        let left = pieces.pop().unwrap_or_default();
        let members = [&left[..], &right[..]].concat();
        let (split, count) = (left.len() as u32, members.len() as u32);
        let pairs = iproduct!(0..split, split..count).flat_map(|(a, b)| [(a, b), (b, a)]);
        let facts =
            iproduct!(links.iter().zip(0..), pairs).filter_map(|((relation, link), (from, to))| {
                let is_linked = relation.contains(&[members[from as usize], members[to as usize]]);
                is_linked.then(|| Fact::from_slice(&[link, from, to]))
            });
        let is_prefix = pieces.is_empty();
        let join = recorder.join(Join {
            labels: [(0..split).collect(), (split..count).collect()],
            facts: facts.collect(),
            has_gone: [true; 2],
            is_prefix,
            ..Join::default()
        })?;
        recorder.record(
            held.take()
                .map_or(Step::Join(join), |leaf| Step::Attach(join, leaf)),
        )?;
        let labels = classes.iter().map(|class| class.unwrap_or(GONE)).collect();
        let rename = recorder.rename(Rename {
            labels,
            forget: None,
            has_gone: true,
            is_prefix,
        });
        recorder.record(Step::Rename(rename))?;
        let member_of = |class| {
            classes
                .iter()
                .position(|&other| other == Some(class))
                .map(|index| members[index])
        };
        pieces.push((0..).map_while(member_of).collect());
    }
    held.map(|leaf| recorder.record(Step::Push(leaf)))
        .transpose()?;
    Ok(recorder.schedule)
}
