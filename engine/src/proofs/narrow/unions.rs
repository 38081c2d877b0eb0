//! The rules that build the graphs of clique-width at most k: a vertex, a union with its edges, and a merger of two labels.
//!
//! An expression can be rearranged so that each edge is added right after the union in which its ends meet (Courcelle
//! and Olariu, 2000). Adding the edges between two labels then adds none within one operand. So a shape tells which
//! pairs of labels have all their edges already, and a union may link two labels only if that is so in both operands.

use itertools::{Itertools, iproduct};

use super::grammar::{Grammar, Leaf, Shape, Step, edges, subsets};
use crate::engines::automaton::{Join, Labels};
use crate::logic::Sort;
use crate::resources::Exhausted;

/// With `count` labels, which are linked as `links` says.
fn shape(count: usize, placed: u32, links: impl Fn(usize, usize) -> bool) -> Shape {
    let row = |a| {
        (0..count)
            .filter(|&b| a != b && links(a, b))
            .map(|it| 1 << it)
            .sum()
    };
    Shape {
        slots: (0..count).map(|it| (0, row(it))).collect(),
        placed,
        is_open: false,
    }
}

impl Grammar<'_> {
    pub(super) fn add_unions(&mut self, width: usize) -> Result<(), Exhausted> {
        for colour in subsets(self.bits(&[Sort::Element, Sort::Set])) {
            let alone = Join {
                labels: [Labels::new(), [0].into_iter().collect()],
                slots: 1,
                ..Join::default()
            };
            let steps = vec![
                self.attach(
                    alone,
                    Leaf::Vertex {
                        colour,
                        counts: true,
                    },
                ),
                self.renaming([0].into_iter().collect(), Some(0)),
            ];
            self.add_rule(
                &[],
                steps,
                &shape(1, colour & self.singles(), |_, _| false),
                1,
            )?;
        }
        let mut next = 0;
        while let Some(own) = self.shapes.get_index(next).cloned() {
            let count = own.slots.len();
            for (kept, merged) in (0..count).tuple_combinations() {
                let image = |it: usize| {
                    if it == merged {
                        kept
                    } else {
                        it - usize::from(it > merged)
                    }
                };
                let members = |label| (0..count).filter(move |&it| image(it) == label);
                let links = |a, b| iproduct!(members(a), members(b)).all(|(a, b)| own.links(a, b));
                let step = self.renaming((0..count).map(|it| image(it) as u32).collect(), None);
                self.add_rule(&[next], vec![step], &shape(count - 1, own.placed, links), 0)?;
            }
            (0..=next).try_for_each(|earlier| self.add_unions_of([next, earlier], width))?;
            next += 1;
        }
        Ok(())
    }

    fn add_unions_of(&mut self, takes: [usize; 2], width: usize) -> Result<(), Exhausted> {
        let [left, right] = takes.map(|it| self.shapes[it].clone());
        let (split, others) = (left.slots.len(), right.slots.len());
        self.meter.spend(64)?;
        // The left operand keeps its labels. The right one shares some, and its new ones come in their order.
        for images in (0..width)
            .permutations(others)
            .filter(|_| left.placed & right.placed == 0)
        {
            self.meter.spend(64)?;
            let new = images
                .iter()
                .copied()
                .filter(|&it| it >= split)
                .collect_vec();
            let count = split + new.len();
            if !new.into_iter().eq(split..count) {
                continue;
            }
            let source = |label| images.iter().position(|&it| it == label);
            let is_whole = |a: usize, b: usize| {
                (a.max(b) >= split || left.links(a, b))
                    && source(a)
                        .zip(source(b))
                        .is_none_or(|(a, b)| right.links(a, b))
            };
            let crossing = |a: usize, b: usize| {
                let arcs = [(a, b), (b, a)].into_iter().filter(|it| it.0 < split);
                arcs.filter_map(|(a, b)| Some((a, split + source(b)?)))
                    .collect_vec()
            };
            let choices = (0..count)
                .tuple_combinations()
                .filter(|&(a, b)| is_whole(a, b) && !crossing(a, b).is_empty());
            for chosen in choices.powerset() {
                let join = self.operations.add_join(&Join {
                    labels: [0..split, split..split + others]
                        .map(|side| side.map(|it| it as u32).collect()),
                    facts: edges(chosen.iter().flat_map(|&(a, b)| crossing(a, b))),
                    ..Join::default()
                });
                let merger = self.renaming(
                    (0..split)
                        .chain(images.iter().copied())
                        .map(|it| it as u32)
                        .collect(),
                    None,
                );
                let links = |a: usize, b: usize| {
                    is_whole(a, b)
                        && (crossing(a, b).is_empty() || chosen.contains(&(a.min(b), a.max(b))))
                };
                self.add_rule(
                    &takes,
                    vec![Step::Join(join), merger],
                    &shape(count, left.placed | right.placed, links),
                    0,
                )?;
            }
        }
        Ok(())
    }
}
