//! Takes the steps of a schedule on a stack of tables.

use super::schedule::{Leaf, Schedule, Step};
use super::tables::{Keep, Move, Table, TableId, Tables, TransitionId};
use crate::engines::method::Problem;
use crate::logic::{Definition, Sort};
use crate::resources::Exhausted;
use crate::structure::Element;
use crate::value::{Row, Value};

pub(super) struct Pass<'a> {
    pub(super) tables: Tables<'a>,
    stack: Vec<TableId>,
    /// By the kind of the leaf, once it is made.
    leaves: Vec<Option<TransitionId>>,
}

impl<'a> Pass<'a> {
    pub(super) fn new(problem: Problem<'a>, schedule: &'a Schedule<'a>, keep: Keep) -> Self {
        let tables = Tables::new(problem, schedule, keep);
        Self {
            tables,
            stack: Vec::new(),
            leaves: vec![None; schedule.leaves.len()],
        }
    }

    #[inline]
    pub(super) fn leaf(&mut self, leaf: Leaf) -> Result<TransitionId, Exhausted> {
        match &mut self.leaves[leaf.kind as usize] {
            Some(known) => Ok(*known),
            unknown => Ok(*unknown.insert(self.tables.make(Move::Leaf(leaf.kind))?)),
        }
    }

    /// Returns the transition to the new top of the stack.
    #[inline]
    pub(super) fn take(&mut self, step: Step) -> Result<TransitionId, Exhausted> {
        let transition = match step {
            Step::Push(leaf) => self.leaf(leaf)?,
            Step::Attach(id, leaf) => {
                let (left, right) = (self.pop(), self.leaf(leaf)?);
                self.tables
                    .make(Move::Join(id, left, self.tables.transition(right).table))?
            }
            Step::Join(id) => {
                let (right, left) = (self.pop(), self.pop());
                self.tables.make(Move::Join(id, left, right))?
            }
            Step::Rename(id) => {
                let table = self.pop();
                self.tables.make(Move::Rename(id, table))?
            }
        };
        self.stack.push(self.tables.transition(transition).table);
        Ok(transition)
    }

    /// The number of entries that a transition leads to. With none, nothing satisfies the query.
    #[inline]
    pub(super) fn entries(&self, transition: TransitionId) -> usize {
        self.tables
            .table(self.tables.transition(transition).table)
            .len()
    }

    /// The stack, for [`resume`](Self::resume).
    pub(super) fn snapshot(&self) -> Vec<Table> {
        self.stack
            .iter()
            .map(|&id| self.tables.table(id).clone())
            .collect()
    }

    /// Goes on from a snapshot, with all else forgotten.
    pub(super) fn resume(&mut self, snapshot: &[Table]) -> Result<(), Exhausted> {
        self.leaves.fill(None);
        self.stack = self.tables.clear(snapshot)?;
        Ok(())
    }

    /// After the last step: the last table, and which of its entries satisfy the query.
    pub(super) fn finish(&mut self) -> Result<(Table, Vec<usize>), Exhausted> {
        let id = self.pop();
        debug_assert!(self.stack.is_empty(), "a schedule leaves one piece");
        Ok((self.tables.table(id).clone(), self.tables.accepted(id)?))
    }

    fn pop(&mut self) -> TableId {
        self.stack
            .pop()
            .expect("a schedule pushes each piece that it uses")
    }
}

/// The assignment in which each of these leaves belongs to the parameters of its bits.
pub(super) fn row(query: &Definition, schedule: &Schedule, choices: &[(Leaf, u32)]) -> Row {
    let values = query
        .parameters()
        .iter()
        .enumerate()
        .map(|(index, binder)| {
            let chosen = choices
                .iter()
                .filter(|(_, choice)| choice >> index & 1 == 1)
                .map(|(leaf, _)| leaf.object);
            let sort = binder.var.sort();
            if sort.needs_edges() {
                let mut edges: Vec<_> = chosen
                    .map(|object| schedule.edges[object as usize])
                    .collect();
                edges.sort_unstable();
                if sort == Sort::Edge {
                    Value::Edge(edges[0].0, edges[0].1)
                } else {
                    Value::EdgeSet(edges)
                }
            } else {
                let mut elements: Vec<_> = chosen.map(Element).collect();
                elements.sort_unstable();
                elements.dedup();
                if sort == Sort::Element {
                    Value::Element(elements[0])
                } else {
                    Value::Set(elements)
                }
            }
        });
    values.collect()
}
