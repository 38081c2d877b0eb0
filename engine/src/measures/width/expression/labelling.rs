//! Spells an [`Expression`] out in the operations of clique-width, with few labels.
//!
//! Below a union, each class of each operand needs a label, and so do the elements that have no
//! further neighbour. A left and a right one share a label if the union adds no edge at either and
//! merges them. To generate the order of the leaves as well, no label is shared, which at most
//! doubles their number (Section 4 of *Model-Checking on Ordered Structures*).

use itertools::{Itertools, iproduct};

use crate::measures::width::{Expression, Part};
use crate::resources::{Budget, Exhausted};
use crate::structure::{Binary, Element};

/// A step of a clique-width expression in postfix order. All but `Node` and `Union` act on the
/// latest graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    /// A new graph of this one element, with this label.
    Node(Element, usize),
    /// The disjoint union of the latest two graphs.
    Union,
    /// An edge from each element with the first label to each with the second.
    Connect(usize, usize),
    /// Each element with the first label comes before each with the second.
    Precede(usize, usize),
    /// The first label becomes the second.
    Relabel(usize, usize),
}

/// A class, or `None` for the elements with no further neighbour.
type Class = Option<u32>;

/// The labels of a union's operands.
struct Groups {
    /// For each operand, its classes with their groups.
    operands: [Vec<(Class, usize)>; 2],
    /// For each group, its class in the union.
    targets: Vec<Class>,
    edges: Vec<(usize, usize)>,
}

/// The operations that build `edges`, and with `ordered` the order of the leaves too, and how many
/// labels they use.
pub(crate) fn spell(
    expression: &Expression,
    edges: &Binary,
    ordered: bool,
    budget: &Budget,
) -> Result<(Vec<Operation>, usize), Exhausted> {
    let (memory, mut meter) = (budget.empty_reservation(), budget.meter());
    // For each operand, its classes with a member of each.
    let (mut stack, mut unions) = (Vec::<Vec<(Class, Element)>>::new(), Vec::new());
    for part in &expression.parts {
        let numbers = match part {
            Part::Leaf(element) => {
                stack.push(vec![(Some(0), *element)]);
                continue;
            }
            Part::Union(numbers) => numbers,
        };
        let operands = stack.split_off(stack.len() - 2);
        meter.spend(16 * (operands[0].len() + operands[1].len()).pow(2))?;
        let mut numbers = numbers.iter();
        let mut groups = Groups {
            operands: Default::default(),
            targets: Vec::new(),
            edges: Vec::new(),
        };
        let (mut idle, mut members) = (Vec::<(Class, usize)>::new(), Vec::new());
        for side in 0..2 {
            for &(class, member) in &operands[side] {
                let target = class.and_then(|_| *numbers.next()?);
                let mut across = operands[1 - side].iter();
                let is_idle = !ordered
                    && !across.any(|&(_, other)| {
                        edges.contains(member, other) || edges.contains(other, member)
                    });
                let shared = idle
                    .iter()
                    .find(|(other, _)| is_idle && *other == target)
                    .map(|&(_, group)| group);
                let group = shared.unwrap_or(groups.targets.len());
                if shared.is_none() {
                    groups.targets.push(target);
                    idle.extend(is_idle.then_some((target, group)));
                }
                groups.operands[side].push((class, group));
                members.push((side, member, group));
            }
        }
        let pairs =
            iproduct!(&members, &members).filter(|(a, b)| a.0 != b.0 && edges.contains(a.1, b.1));
        groups.edges = pairs
            .filter(|(a, b)| !edges.is_symmetric() || a.0 < b.0)
            .map(|(a, b)| (a.2, b.2))
            .collect();
        let classes = members
            .iter()
            .map(|&(_, member, group)| (groups.targets[group], member));
        stack.push(
            classes
                .unique_by(|(class, _)| *class)
                .sorted_by_key(|(class, _)| *class)
                .collect(),
        );
        memory.grow(
            256 + 64
                * (members.len()
                    + groups.edges.len()
                    + usize::from(ordered) * members.len().pow(2)),
        )?;
        unions.push(groups);
    }
    // Downwards from the root, each operand is told which label each of its classes must end with.
    let (mut operations, mut width) = (Vec::new(), usize::from(!expression.parts.is_empty()));
    let mut wanted: Vec<Vec<(Class, usize)>> = vec![vec![(None, 0), (Some(0), 0)]];
    for part in expression.parts.iter().rev() {
        let ends = wanted.pop().unwrap_or_default();
        let end = |class: Class| {
            ends.iter()
                .find(|(other, _)| *other == class)
                .map_or(0, |&(_, label)| label)
        };
        let Some(groups) = matches!(part, Part::Union(_))
            .then(|| unions.pop())
            .flatten()
        else {
            operations.extend(
                part.leaf()
                    .map(|element| Operation::Node(element, end(Some(0)))),
            );
            continue;
        };
        meter.spend(16 * groups.targets.len().pow(2))?;
        let finals: Vec<usize> = groups.targets.iter().map(|&target| end(target)).collect();
        let mut spare = (0..).filter(|label| !finals.contains(label));
        let labels = finals.iter().enumerate().filter_map(|(group, label)| {
            if finals[..group].contains(label) {
                spare.next()
            } else {
                Some(*label)
            }
        });
        let labels: Vec<usize> = labels.collect();
        width = labels
            .iter()
            .fold(width, |width, label| width.max(label + 1));
        operations.extend(
            labels
                .iter()
                .zip(&finals)
                .filter(|(from, to)| from != to)
                .map(|(&from, &to)| Operation::Relabel(from, to)),
        );
        let [left, right] = groups.operands.map(|classes| {
            classes
                .into_iter()
                .map(|(class, group)| (class, labels[group]))
                .collect_vec()
        });
        operations.extend(
            iproduct!(&left, &right)
                .filter(|_| ordered)
                .map(|(a, b)| Operation::Precede(a.1, b.1)),
        );
        operations.extend(
            groups
                .edges
                .iter()
                .map(|&(from, to)| Operation::Connect(labels[from], labels[to])),
        );
        operations.push(Operation::Union);
        wanted.extend([left, right]);
    }
    operations.reverse();
    Ok((operations, width))
}
