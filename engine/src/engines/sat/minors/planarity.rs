//! Tests whether a graph is planar, by the left-right criterion of de Fraysseix and Rosenstiehl.
//!
//! A depth-first search makes each edge a *tree edge*, which leads down, or a *back edge*, which returns to an
//! ancestor. The graph is planar just if each back edge can be put to the left or the right of the tree without a
//! crossing. A second search goes through the edges of each vertex from the one that returns highest up, and keeps
//! the back edges that are still open on a stack of *conflicts*: two lists that must be on different sides. It takes
//! linear time but for a sort (Brandes, "The left-right planarity test", 2009).

use crate::resources::{Exhausted, Meter};

#[derive(Clone, Copy)]
struct Edge {
    head: usize,
    is_back: bool,
    /// The two least depths that back edges return to from it or below, if they are less than that of its tail.
    lows: [usize; 2],
}

/// Back edges on one side, as the deepest and the least deep of a linked list.
type Side = Option<[usize; 2]>;

pub(super) fn is_planar(neighbours: &[Vec<usize>], meter: &mut Meter) -> Result<bool, Exhausted> {
    let (size, ends) = (
        neighbours.len(),
        neighbours.iter().map(Vec::len).sum::<usize>(),
    );
    meter.spend(16 * (size + ends))?;
    let mut test = Test {
        depths: vec![None; size],
        edges: Vec::new(),
        exits: vec![Vec::new(); size],
        next: vec![None; ends / 2],
        conflicts: Vec::new(),
    };
    Ok((0..size).all(|root| {
        test.depths[root].is_some() || {
            test.orient(neighbours, root);
            test.place(root).is_some()
        }
    }))
}

struct Test {
    depths: Vec<Option<usize>>,
    edges: Vec<Edge>,
    /// For each vertex, the edges that leave it.
    exits: Vec<Vec<usize>>,
    /// For a back edge, the next in its list, which returns no deeper.
    next: Vec<Option<usize>>,
    conflicts: Vec<[Side; 2]>,
}

impl Test {
    fn orient(&mut self, neighbours: &[Vec<usize>], root: usize) {
        self.depths[root] = Some(0);
        // Each vertex has the number of its neighbours that are done, and the edge that led to it.
        let mut path: Vec<(usize, usize, Option<usize>)> = vec![(root, 0, None)];
        while let Some((vertex, done, entry)) = path.pop() {
            let depth = path.len();
            let Some(&head) = neighbours[vertex].get(done) else {
                let nesting = |it: &Edge| (it.lows[0], it.lows[1] < depth);
                self.exits[vertex].sort_by_key(|&it| nesting(&self.edges[it]));
                let lows = self.exits[vertex]
                    .iter()
                    .flat_map(|&it| self.edges[it].lows);
                let lows = lows.fold(
                    [depth.saturating_sub(1); 2],
                    |[first, second], low| match low.cmp(&first) {
                        std::cmp::Ordering::Less => [low, first],
                        std::cmp::Ordering::Equal => [first, second],
                        std::cmp::Ordering::Greater => [first, second.min(low)],
                    },
                );
                entry.into_iter().for_each(|it| self.edges[it].lows = lows);
                continue;
            };
            path.push((vertex, done + 1, entry));
            let known = self.depths[head];
            if known.is_none_or(|it| it + 1 < depth) {
                self.exits[vertex].push(self.edges.len());
                if known.is_none() {
                    self.depths[head] = Some(depth + 1);
                    path.push((head, 0, Some(self.edges.len())));
                }
                let (is_back, lows) = (known.is_some(), [known.unwrap_or(depth), depth]);
                self.edges.push(Edge {
                    head,
                    is_back,
                    lows,
                });
            }
        }
    }

    fn low(&self, edge: usize) -> usize {
        self.edges[edge].lows[0]
    }

    /// `None` if a crossing cannot be avoided.
    fn place(&mut self, root: usize) -> Option<()> {
        // Each vertex has the number of its edges that are begun, and the conflicts before the last of those.
        let mut path = vec![(root, 0_usize, 0)];
        while let Some((vertex, begun, bottom)) = path.pop() {
            let depth = path.len();
            if begun > 1 && self.low(self.exits[vertex][begun - 1]) < depth {
                self.constrain(
                    self.exits[vertex][begun - 1],
                    self.low(self.exits[vertex][0]),
                    bottom,
                )?;
            }
            let Some(&edge) = self.exits[vertex].get(begun) else {
                self.close(depth.saturating_sub(1));
                continue;
            };
            path.push((vertex, begun + 1, self.conflicts.len()));
            match self.edges[edge].is_back {
                true => self.conflicts.push([None, Some([edge; 2])]),
                false => path.push((self.edges[edge].head, 0, 0)),
            }
        }
        Some(())
    }

    /// Puts `other`, whose edges return no deeper, behind `side`.
    fn append(&mut self, side: &mut Side, other: Side) {
        match (side.as_mut(), other) {
            (Some([_, last]), Some([first, end])) => {
                self.next[std::mem::replace(last, end)] = Some(first)
            }
            (Some(_), None) => {}
            (None, _) => *side = other,
        }
    }

    /// The back edges of `edge`, which are the conflicts from `bottom` on, must be on one side. Those of its earlier
    /// siblings that return deeper than it must be on the other. The first sibling returns to `least`.
    fn constrain(&mut self, edge: usize, least: usize, bottom: usize) -> Option<()> {
        let [mut others, mut own] = [None; 2];
        while self.conflicts.len() > bottom {
            match self.conflicts.pop()? {
                [Some(_), Some(_)] => return None,
                [left, right] => {
                    let side = left.or(right).filter(|it| self.low(it[1]) > least);
                    self.append(&mut own, side);
                }
            }
        }
        while let Some(&[left, right]) = self.conflicts.last() {
            let clashes = |side: Side| side.is_some_and(|it| self.low(it[0]) > self.low(edge));
            let [clashing, rest] = match (clashes(left), clashes(right)) {
                (true, true) => return None,
                (true, false) => [left, right],
                (false, true) => [right, left],
                (false, false) => break,
            };
            self.conflicts.pop();
            self.append(&mut own, rest);
            self.append(&mut others, clashing);
        }
        self.conflicts.extend(own.or(others).map(|_| [others, own]));
        Some(())
    }

    /// Removes the back edges that return to `depth`.
    fn close(&mut self, depth: usize) {
        while let Some(conflict) = self.conflicts.pop() {
            let trimmed = conflict.map(|side| {
                let [first, last] = side?;
                let mut list = std::iter::successors(Some(first), |&it| self.next[it]);
                Some([list.find(|&it| self.low(it) < depth)?, last])
            });
            if trimmed != [None; 2] {
                return self.conflicts.push(trimmed);
            }
        }
    }
}
