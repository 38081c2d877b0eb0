//! Makes a short sentence from a winning strategy.
//!
//! A formula that holds at one position and fails at several is a conjunction, chosen greedily: each
//! conjunct is the atom, or the quantifier for a winning move, that rules out the most. Then every part
//! that the sentence can do without is dropped. Several attempts break ties differently, and the
//! shortest wins. So the sentence is short, but not known to be the shortest.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Rule;
use super::board::Position;
use super::sentence::{Id, Sentences, Subformula};
use super::types::{Moves, Type, Types};
use crate::resources::Exhausted;
use crate::structure::Element;

pub(super) fn shortest<'b, 'a>(
    types: &mut Types<'b, 'a>,
    starts: &[Position; 2],
    rank: usize,
) -> Result<(Sentences<'b, 'a>, Id), Exhausted> {
    let board = types.board;
    let mut writer = Writer {
        sentences: Sentences::new(board)?,
        types,
        attempt: 0,
        draws: 0,
    };
    let mut best = writer.draft(starts, rank)?;
    board.within(board.tuning.shortening_steps, || {
        writer.trim(&mut best, starts)?;
        while writer.attempt < board.tuning.drafts {
            let mut other = writer.draft(starts, rank)?;
            writer.trim(&mut other, starts)?;
            best = std::cmp::min_by_key(best, other, |&it| writer.sentences.shape(it).length);
        }
        Ok(())
    });
    Ok((writer.sentences, best))
}

struct Writer<'t, 'b, 'a> {
    sentences: Sentences<'b, 'a>,
    types: &'t mut Types<'b, 'a>,
    attempt: u64,
    draws: u64,
}

impl Writer<'_, '_, '_> {
    /// The next attempt. Every other one starts from the second structure.
    fn draft(&mut self, starts: &[Position; 2], rank: usize) -> Result<Id, Exhausted> {
        let side = usize::from(self.attempt % 2 == 1);
        let draft = self.separate(&starts[side], vec![starts[1 - side].clone()], rank)?;
        self.attempt += 1;
        if side == 0 {
            Ok(draft)
        } else {
            self.sentences.negation(draft)
        }
    }

    fn draw(&mut self) -> u64 {
        self.draws += 1;
        xxhash_rust::xxh3::xxh3_64_with_seed(&self.draws.to_le_bytes(), self.attempt)
    }

    /// A formula of rank at most `rounds` that holds at `good` and at none of `bad`, given that there
    /// is one. Beyond the constants, all agree on the facts of every pebble but the last.
    fn separate(
        &mut self,
        good: &Position,
        mut bad: Vec<Position>,
        rounds: usize,
    ) -> Result<Id, Exhausted> {
        let (board, placed, mut parts) = (self.types.board, good.pebbles.len(), Vec::new());
        let first = if placed == board.constants.len() {
            0
        } else {
            placed - 1
        };
        let facts: Vec<_> = (first..placed)
            .map(|last| board.facts(last))
            .try_collect()?;
        loop {
            let scored = facts.iter().flat_map(|it| it.iter()).map(|fact| {
                let sign = board.holds(fact, good);
                (
                    bad.iter()
                        .filter(|it| board.holds(fact, it) != sign)
                        .count(),
                    sign,
                    fact,
                )
            });
            board.spend(bad.len() * facts.iter().map(|it| it.len()).sum::<usize>())?;
            // Every third attempt takes all true atoms before any false one, which often reads better.
            let best = scored
                .filter(|it| it.0 > 0)
                .rev()
                .max_by_key(|&(count, sign, _)| {
                    (sign && self.attempt.is_multiple_of(3), count, sign)
                });
            let Some((_, sign, fact)) = best else { break };
            bad.retain(|it| board.holds(fact, it) == sign);
            parts.push(
                self.sentences
                    .add(Subformula::Literal(fact.clone(), sign))?,
            );
        }
        // Half of the attempts try the shallow quantifiers first, and half go for the deepest at once.
        let shallowest = if matches!(self.attempt % 4, 1 | 2) {
            rounds.max(1)
        } else {
            1
        };
        for depth in shallowest..=rounds {
            if bad.is_empty() {
                break;
            }
            let own = self.types.moves(good, depth)?;
            let mut others: Vec<(Position, Moves)> = bad
                .into_iter()
                .map(|it| self.types.moves(&it, depth).map(|moves| (it, moves)))
                .try_collect()?;
            while let Some(part) = self.quantifier(good, &own, &others, depth)? {
                let values: Vec<bool> = others
                    .iter()
                    .map(|(position, _)| self.sentences.holds(part, position))
                    .try_collect()?;
                assert!(
                    values.contains(&false),
                    "a winning move rules a position out"
                );
                others = others
                    .into_iter()
                    .zip(values)
                    .filter_map(|(other, holds)| holds.then_some(other))
                    .collect();
                parts.push(part);
            }
            bad = others.into_iter().map(|(position, _)| position).collect();
        }
        self.sentences.add(Subformula::Junction(true, parts))
    }

    /// For the move, at `good` or at one of the others, that the most of the others lose by.
    fn quantifier(
        &mut self,
        good: &Position,
        own: &Moves,
        others: &[(Position, Moves)],
        rounds: usize,
    ) -> Result<Option<Id>, Exhausted> {
        let has =
            |moves: &Moves, wanted: Type| moves.binary_search_by_key(&wanted, |it| it.0).is_ok();
        let mut owners = FxHashMap::<Type, (usize, &Position, Element)>::default();
        for (position, moves) in others {
            self.types.board.spend(1 + moves.len())?;
            for &(kind, element) in moves {
                owners.entry(kind).or_insert((0, position, element)).0 += 1;
            }
        }
        let here = own.iter().map(|&(kind, element)| {
            (
                others.len() - owners.get(&kind).map_or(0, |it| it.0),
                kind,
                good,
                element,
            )
        });
        let there = owners
            .iter()
            .filter(|(kind, _)| !has(own, **kind))
            .map(|(&kind, &(count, position, element))| (count, kind, position, element));
        let winning = here.chain(there).filter(|it| it.0 > 0);
        let Some((_, kind, mover, element)) = winning.max_by_key(|it| (it.0, self.draw())) else {
            return Ok(None);
        };
        let is_exists = has(own, kind);
        let losers = others
            .iter()
            .filter(|(_, moves)| !has(moves, kind))
            .map(|(position, moves)| (position, moves));
        let losers = if is_exists {
            losers.collect_vec()
        } else {
            vec![(good, own)]
        };
        let mut seen = FxHashSet::default();
        let fresh = losers
            .iter()
            .flat_map(|(position, moves)| moves.iter().map(move |it| (position, it)));
        let fresh = fresh
            .filter(|(_, it)| seen.insert(it.0))
            .map(|(position, it)| position.with(it.1));
        let repeated = losers[0].0.pebbles.iter().map(|&it| losers[0].0.with(it));
        let mut body = self.separate(
            &mover.with(element),
            fresh.chain(repeated).collect(),
            rounds - 1,
        )?;
        if !is_exists {
            body = self.sentences.negation(body)?;
        }
        self.sentences
            .add(Subformula::Quantifier(
                is_exists,
                good.pebbles.len() as u8,
                body,
            ))
            .map(Some)
    }

    /// Drops one part after another for as long as the sentence still separates.
    fn trim(&mut self, root: &mut Id, starts: &[Position; 2]) -> Result<(), Exhausted> {
        let (mut place, mut has_changed) = (0, false);
        loop {
            match self.without(*root, &mut place.clone())? {
                Some(shorter) if self.sentences.separates(shorter, starts)? => {
                    self.types.board.budget.note(Rule::DropPart);
                    (*root, has_changed) = (shorter, true);
                }
                Some(_) => place += 1,
                None if has_changed => (place, has_changed) = (0, false),
                None => return Ok(()),
            }
        }
    }

    /// The formula without the part that `skipped` others come before; `None` if it has too few. A part
    /// is an operand, or a quantifier whose variable is not used.
    fn without(&mut self, id: Id, skipped: &mut usize) -> Result<Option<Id>, Exhausted> {
        self.types.board.spend(1)?;
        let is_due =
            |skipped: &mut usize| std::mem::replace(skipped, skipped.saturating_sub(1)) == 0;
        match self.sentences.node(id).clone() {
            Subformula::Literal(..) => {}
            Subformula::Quantifier(_, pebble, body)
                if self.sentences.shape(body).free >> pebble & 1 == 0 && is_due(skipped) =>
            {
                return Ok(Some(body));
            }
            Subformula::Quantifier(is_exists, pebble, body) => {
                return self
                    .without(body, skipped)?
                    .map(|body| {
                        self.sentences
                            .add(Subformula::Quantifier(is_exists, pebble, body))
                    })
                    .transpose();
            }
            Subformula::Junction(is_and, mut parts) => {
                for at in (0..parts.len()).rev() {
                    if is_due(skipped) {
                        parts.remove(at);
                    } else if let Some(shorter) = self.without(parts[at], skipped)? {
                        parts[at] = shorter;
                    } else {
                        continue;
                    }
                    return self
                        .sentences
                        .add(Subformula::Junction(is_and, parts))
                        .map(Some);
                }
            }
        }
        Ok(None)
    }
}
