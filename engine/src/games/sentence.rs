//! Formulas on pebbles, with negation on atoms only, and their values by Tarski's definition. Nothing
//! here knows types, so a sentence's check does not rest on the game.

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Rule;
use super::board::{Board, Fact, Position};
use crate::resources::Exhausted;
use crate::structure::Element;

/// What a remembered value takes.
const BYTES_A_VALUE: usize = 128;

pub(super) type Id = usize;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Subformula {
    Literal(Fact, bool),
    /// A conjunction if true, else a disjunction. No part is one of the same kind.
    Junction(bool, Vec<Id>),
    /// Existential if true, else universal; with the pebble that it binds.
    Quantifier(bool, u8, Id),
}

#[derive(Clone, Copy, Default)]
pub(super) struct Shape {
    /// A bit for each free pebble.
    pub(super) free: u128,
    /// Atoms and quantifiers, with negated atoms a little dearer.
    pub(super) length: usize,
    pub(super) has_quantifier: bool,
}

pub(super) struct Sentences<'b, 'a> {
    pub(super) board: &'b Board<'a>,
    nodes: IndexSet<Subformula, FxBuildHasher>,
    shapes: Vec<Shape>,
    /// Of quantifiers, by the elements under their free pebbles.
    values: FxHashMap<(Id, Position), bool>,
    most_values: usize,
}

impl<'b, 'a> Sentences<'b, 'a> {
    pub(super) fn new(board: &'b Board<'a>) -> Result<Self, Exhausted> {
        let most_values = board
            .tuning
            .remembered_values
            .min(board.memory.available() / 4 / BYTES_A_VALUE);
        board.memory.grow(most_values * BYTES_A_VALUE)?;
        Ok(Self {
            board,
            nodes: IndexSet::default(),
            shapes: Vec::new(),
            values: FxHashMap::default(),
            most_values,
        })
    }

    pub(super) fn node(&self, id: Id) -> &Subformula {
        &self.nodes[id]
    }

    pub(super) fn shape(&self, id: Id) -> Shape {
        self.shapes[id]
    }

    pub(super) fn add(&mut self, mut node: Subformula) -> Result<Id, Exhausted> {
        if let Subformula::Junction(is_and, parts) = &mut node {
            let flat = parts.iter().flat_map(|&part| match self.node(part) {
                Subformula::Junction(same, inner) if same == is_and => inner.clone(),
                _ => vec![part],
            });
            *parts = flat
                .unique()
                .sorted_by_key(|&part| self.shapes[part].has_quantifier)
                .collect();
            if let [only] = parts[..] {
                return Ok(only);
            }
        }
        let (shape, parts) = match &node {
            Subformula::Literal(Fact(_, pebbles), sign) => (
                Shape {
                    free: pebbles.iter().fold(0, |free, it| free | 1 << it),
                    length: 4 + usize::from(!sign),
                    has_quantifier: false,
                },
                0,
            ),
            Subformula::Junction(_, parts) => {
                let join = |a: Shape, b: Shape| Shape {
                    free: a.free | b.free,
                    length: a.length.saturating_add(b.length),
                    has_quantifier: a.has_quantifier || b.has_quantifier,
                };
                (
                    parts
                        .iter()
                        .map(|&it| self.shapes[it])
                        .fold(Shape::default(), join),
                    parts.len(),
                )
            }
            Subformula::Quantifier(_, pebble, body) => {
                let Shape { free, length, .. } = self.shapes[*body];
                (
                    Shape {
                        free: free & !(1 << pebble),
                        length: length.saturating_add(4),
                        has_quantifier: true,
                    },
                    0,
                )
            }
        };
        self.board.spend(1 + parts)?;
        let (id, is_new) = self.nodes.insert_full(node);
        if is_new {
            self.shapes.push(shape);
            self.board.memory.grow(160 + parts * size_of::<Id>())?;
        }
        Ok(id)
    }

    pub(super) fn negation(&mut self, id: Id) -> Result<Id, Exhausted> {
        let node = match self.node(id).clone() {
            Subformula::Literal(fact, sign) => Subformula::Literal(fact, !sign),
            Subformula::Junction(is_and, parts) => Subformula::Junction(
                !is_and,
                parts
                    .into_iter()
                    .map(|it| self.negation(it))
                    .try_collect()?,
            ),
            Subformula::Quantifier(is_exists, pebble, body) => {
                Subformula::Quantifier(!is_exists, pebble, self.negation(body)?)
            }
        };
        self.add(node)
    }

    /// Whether it is true at the first position and false at the second.
    pub(super) fn separates(
        &mut self,
        id: Id,
        [first, second]: &[Position; 2],
    ) -> Result<bool, Exhausted> {
        Ok(self.holds(id, first)? && !self.holds(id, second)?)
    }

    /// For a sentence that [`separates`](Self::separates) and opens with a quantifier: the side and the element that
    /// decide it. After that move, the body tells the positions apart whatever the answer is.
    pub(super) fn opening_move(
        &mut self,
        id: Id,
        starts: &[Position; 2],
    ) -> Result<Option<(usize, Element)>, Exhausted> {
        let &Subformula::Quantifier(is_exists, pebble, body) = self.node(id) else {
            return Ok(None);
        };
        let start = &starts[usize::from(!is_exists)];
        debug_assert_eq!(usize::from(pebble), start.pebbles.len());
        let is_last = !self.shapes[body].has_quantifier;
        let others = self.board.candidates(start.side, &start.pebbles, is_last)?;
        for &element in others.iter().chain(&start.pebbles) {
            if self.holds(body, &start.with(element))? == is_exists {
                return Ok(Some((start.side, element)));
            }
        }
        Ok(None)
    }

    pub(super) fn holds(&mut self, id: Id, position: &Position) -> Result<bool, Exhausted> {
        let mut values = std::mem::take(&mut self.values);
        let holds = self.value(id, &mut position.clone(), &mut values);
        self.values = values;
        holds
    }

    fn value(
        &self,
        id: Id,
        position: &mut Position,
        values: &mut FxHashMap<(Id, Position), bool>,
    ) -> Result<bool, Exhausted> {
        self.board.spend(1)?;
        let (is_exists, pebble, body) = match self.node(id) {
            Subformula::Literal(fact, sign) => return Ok(self.board.holds(fact, position) == *sign),
            Subformula::Junction(is_and, parts) => {
                for &part in parts {
                    if self.value(part, position, values)? != *is_and {
                        return Ok(!is_and);
                    }
                }
                return Ok(*is_and);
            }
            Subformula::Quantifier(is_exists, pebble, body) => {
                (*is_exists, usize::from(*pebble), *body)
            }
        };
        let free = position
            .pebbles
            .iter()
            .enumerate()
            .filter(|(number, _)| self.shapes[id].free >> number & 1 == 1);
        let key = (
            id,
            Position {
                side: position.side,
                pebbles: free.map(|(_, element)| *element).collect(),
            },
        );
        if let Some(&known) = values.get(&key) {
            return Ok(known);
        }
        let (taken, before) = (&key.1.pebbles, position.pebbles.len());
        let others =
            self.board
                .candidates(position.side, taken, !self.shapes[body].has_quantifier)?;
        debug_assert!(before <= pebble, "a quantifier binds a new pebble");
        // The pebbles in between are those of quantifiers that were dropped.
        position.pebbles.resize(pebble + 1, Element::at(0));
        let mut holds = !is_exists;
        for &element in others.iter().chain(taken) {
            position.pebbles[pebble] = element;
            if self.value(body, position, values)? == is_exists {
                holds = is_exists;
                break;
            }
        }
        position.pebbles.truncate(before);
        if values.len() >= self.most_values {
            self.board.budget.note(Rule::ForgetValues);
            values.clear();
        }
        values.insert(key, holds);
        Ok(holds)
    }
}
