//! Types by composition, where there is an order and every relation is unary.
//!
//! Pebbles cut such a structure into gaps, and the game is the sum of the games on the gaps. The
//! k-round type of a word is the set of its cuts: a letter, with the (k − 1)-round types to its left
//! and right. That of a concatenation follows from those of its parts, so a scan finds all moves.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::board::{Board, Position};
use super::types::{Interner, Type};
use crate::resources::Exhausted;
use crate::structure::Element;

/// The type of every word for no rounds.
const ANY: Type = Type::MAX;

pub(super) struct Words {
    letters: [Vec<Type>; 2],
    /// The word's type for one round fewer, and then its cuts, sorted.
    types: Interner,
    products: FxHashMap<[Type; 2], Type>,
}

impl Words {
    pub(super) fn new(letters: [Vec<Type>; 2]) -> Self {
        Self {
            letters,
            types: Interner::default(),
            products: FxHashMap::default(),
        }
    }

    /// Each different move, with the types for `rounds` of all gaps after it.
    pub(super) fn moves(
        &mut self,
        board: &Board,
        position: &Position,
        rounds: usize,
    ) -> Result<Vec<(Element, Vec<Type>)>, Exhausted> {
        let (side, order) = (position.side, board.structures[position.side].order());
        let cuts = position
            .pebbles
            .iter()
            .map(|&it| order.position(it) + 1)
            .sorted()
            .dedup();
        let ends = [0]
            .into_iter()
            .chain(cuts)
            .chain([self.letters[side].len() + 1]);
        let (mut gaps, mut found, mut singles) = (Vec::new(), Vec::new(), FxHashMap::default());
        for (start, end) in ends.tuple_windows() {
            let (letters, empty) = (
                self.letters[side][start..end - 1].to_vec(),
                self.short(board, None, rounds)?,
            );
            let mut rights = vec![empty];
            for &letter in letters.iter().rev() {
                let single = singles
                    .get(&letter)
                    .copied()
                    .map_or_else(|| self.short(board, Some(letter), rounds), Ok)?;
                singles.insert(letter, single);
                rights.push(self.product(board, single, rights[rights.len() - 1])?);
            }
            let (whole, mut left, mut seen) =
                (rights.pop().unwrap_or(empty), empty, FxHashSet::default());
            for (place, (letter, right)) in
                (start..).zip(letters.into_iter().zip(rights.into_iter().rev()))
            {
                found.extend(seen.insert([left, letter, right]).then_some((
                    order.at(place),
                    gaps.len(),
                    [left, right],
                )));
                left = self.product(board, left, singles[&letter])?;
            }
            gaps.push(whole);
        }
        Ok(found
            .into_iter()
            .map(|(element, gap, halves)| {
                (element, [&gaps[..gap], &halves, &gaps[gap + 1..]].concat())
            })
            .collect())
    }

    /// Of the empty word, or of one letter.
    fn short(
        &mut self,
        board: &Board,
        letter: Option<Type>,
        rounds: usize,
    ) -> Result<Type, Exhausted> {
        let (mut own, mut empty) = (ANY, ANY);
        for _ in 0..rounds {
            let cut = letter.into_iter().flat_map(|letter| [empty, letter, empty]);
            own = self
                .types
                .number(&[own].into_iter().chain(cut).collect_vec(), board)?;
            empty = self.types.number(&[empty], board)?;
        }
        Ok(own)
    }

    fn product(&mut self, board: &Board, first: Type, second: Type) -> Result<Type, Exhausted> {
        board.spend(1)?;
        if first == ANY {
            return Ok(ANY);
        } else if let Some(&known) = self.products.get(&[first, second]) {
            return Ok(known);
        }
        let [a, b] = [first, second].map(|it| self.types.list(it).to_vec());
        let mut cuts = Vec::new();
        for (&left, &letter, &right) in a[1..].iter().tuples() {
            cuts.push([left, letter, self.product(board, right, b[0])?]);
        }
        for (&left, &letter, &right) in b[1..].iter().tuples() {
            cuts.push([self.product(board, a[0], left)?, letter, right]);
        }
        let list = [self.product(board, a[0], b[0])?]
            .into_iter()
            .chain(cuts.into_iter().sorted_unstable().dedup().flatten());
        let product = self.types.number(&list.collect_vec(), board)?;
        board.memory.grow(32)?;
        self.products.insert([first, second], product);
        Ok(product)
    }
}
