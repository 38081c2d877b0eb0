//! The type of a move: the facts of its pebble, and the set of the types of the moves after it.
//!
//! Take the path a – b – c and a triangle, with two rounds to play. After a first pebble on a, the second
//! can go next to it or not, so that move has the type {adjacent, apart}. A first pebble on b has the
//! type {adjacent}, and so has every first move in the triangle. The path has a type that the triangle
//! lacks, and that type spells out a sentence: `∃x∃y. x != y & !E(x, y)`.
//!
//! By induction on the rounds, the second player survives just if both sides offer the same set of
//! types, since she can then answer each move by one of its type.
//!
//! Types are interned, so they compare as numbers. That is meaningful between positions with as many
//! pebbles and rounds, whose earlier pebbles have the same facts. Finding the types for k rounds visits
//! up to nᵏ positions.

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::board::{Board, Position};
use super::words::Words;
use super::{Rule, symmetry};
use crate::resources::Exhausted;
use crate::structure::Element;

pub(super) type Type = u32;

/// One move of each type that is possible onto a free element, by type.
pub(super) type Moves = Vec<(Type, Element)>;

/// Numbers for lists of numbers.
#[derive(Default)]
pub(super) struct Interner(IndexSet<Box<[u32]>, FxBuildHasher>);

impl Interner {
    pub(super) fn number(&mut self, list: &[u32], board: &Board) -> Result<u32, Exhausted> {
        board.spend(1 + list.len())?;
        if let Some(known) = self.0.get_index_of(list) {
            return Ok(known as u32);
        }
        board.memory.grow(96 + size_of_val(list))?;
        Ok(self.0.insert_full(list.into()).0 as u32)
    }

    pub(super) fn list(&self, number: u32) -> &[u32] {
        &self.0[number as usize]
    }
}

pub(super) struct Types<'b, 'a> {
    pub(super) board: &'b Board<'a>,
    interner: Interner,
    words: Option<Words>,
    buffer: Vec<u32>,
}

impl<'b, 'a> Types<'b, 'a> {
    pub(super) fn new(board: &'b Board<'a>) -> Result<Self, Exhausted> {
        let mut types = Self {
            board,
            interner: Interner::default(),
            words: None,
            buffer: Vec::new(),
        };
        if board.letters.is_some() {
            let mut letters = |side: usize| -> Result<Vec<Type>, Exhausted> {
                let bare = Position {
                    side,
                    pebbles: Default::default(),
                };
                board.structures[side]
                    .sequence()
                    .map(|it| types.of(&bare.with(it), []))
                    .collect()
            };
            let letters = [letters(0)?, letters(1)?];
            board.budget.note(Rule::ComposeWords);
            types.words = Some(Words::new(letters));
        }
        Ok(types)
    }

    /// Whether the second player survives `rounds` from these positions.
    pub(super) fn agree(
        &mut self,
        first: &Position,
        second: &Position,
        rounds: usize,
    ) -> Result<bool, Exhausted> {
        debug_assert_eq!(first.pebbles.len(), second.pebbles.len());
        for last in 0..first.pebbles.len() {
            if self
                .board
                .facts(last)?
                .iter()
                .any(|fact| self.board.holds(fact, first) != self.board.holds(fact, second))
            {
                return Ok(false);
            }
        }
        let mut types = |position| {
            Ok::<_, Exhausted>(self.moves(position, rounds)?.into_iter().map(|(it, _)| it))
        };
        Ok(types(first)?.eq(types(second)?))
    }

    /// The moves when `rounds` are left, their own included.
    pub(super) fn moves(&mut self, position: &Position, rounds: usize) -> Result<Moves, Exhausted> {
        let mut moves = Moves::new();
        match &mut self.words {
            _ if rounds == 0 => {}
            Some(words) => {
                for (element, gaps) in words.moves(self.board, position, rounds - 1)? {
                    moves.push((self.of(&position.with(element), gaps)?, element));
                }
            }
            None => {
                for element in self.candidates(position, rounds)? {
                    let next = position.with(element);
                    let after = self.moves(&next, rounds - 1)?;
                    moves.push((
                        self.of(&next, after.into_iter().map(|(it, _)| it))?,
                        element,
                    ));
                }
            }
        }
        moves.sort_unstable();
        moves.dedup_by_key(|(it, _)| *it);
        Ok(moves)
    }

    fn candidates(&self, position: &Position, rounds: usize) -> Result<Vec<Element>, Exhausted> {
        let (board, side) = (self.board, position.side);
        let all = board.candidates(side, &position.pebbles, rounds == 1)?;
        let is_worth_it = rounds >= board.tuning.symmetric_from
            && all.len() > 1
            && board.structures[side].size() <= board.tuning.orbits_up_to;
        let Some(tuples) = board.tuples.as_ref().filter(|_| is_worth_it) else {
            return Ok(all);
        };
        let (mut seen, count) = (FxHashSet::default(), all.len());
        let orbits = all.into_iter().map(|it| {
            Ok(seen
                .insert(symmetry::certificate(
                    board,
                    &tuples[side],
                    &position.with(it),
                )?)
                .then_some(it))
        });
        let orbits = orbits.flatten_ok().collect::<Result<Vec<_>, Exhausted>>()?;
        if orbits.len() < count {
            board.budget.note(Rule::SkipOrbit);
        }
        Ok(orbits)
    }

    /// The type of the last move, given what tells how the game can go on.
    fn of(
        &mut self,
        position: &Position,
        sequel: impl IntoIterator<Item = Type>,
    ) -> Result<Type, Exhausted> {
        let (board, facts) = (self.board, self.board.facts(position.pebbles.len() - 1)?);
        board.spend(facts.len())?;
        self.buffer.clear();
        self.buffer.extend(facts.chunks(32).map(|facts| {
            facts.iter().fold(0, |bits, fact| {
                2 * bits + u32::from(board.holds(fact, position))
            })
        }));
        self.buffer.extend(sequel);
        self.interner.number(&self.buffer, board)
    }
}
