//! Ehrenfeucht–Fraïssé games: the least rank at which a sentence tells two structures apart.
//!
//! Two positions on the [`board`] agree on all formulas of rank k just if they have the same k-round
//! [`types`], which [`words`] get by composition. From the moves that win, [`separate`] makes a
//! [`sentence`] and shortens it, and [`readable`] gives that its final shape. [`symmetry`] spares the
//! moves that only repeat another.

mod board;
mod readable;
mod sentence;
mod separate;
mod symmetry;
#[cfg(test)]
mod tests;

mod tuning;
mod types;
mod words;

use tracing::debug;

use self::board::{Board, Position};
use self::tuning::{Rule, Tuning};
use self::types::Types;
use crate::answer::Distinction;
use crate::error::{Error, Unknown};
use crate::resources::{Budget, stack};
use crate::structure::Structure;
use crate::text;

/// The most pebbles, constants included.
const MOST_PEBBLES: usize = 120;

/// With `is_plain`, every move is tried, as the definition has it.
pub(crate) fn distinguish(
    structures: [&Structure; 2],
    bound: usize,
    is_plain: bool,
    budget: &Budget,
) -> Result<Option<Distinction>, Error> {
    distinguish_with(Tuning::TUNED, structures, bound, is_plain, budget)
}

fn distinguish_with(
    tuning: Tuning,
    structures: [&Structure; 2],
    bound: usize,
    is_plain: bool,
    budget: &Budget,
) -> Result<Option<Distinction>, Error> {
    // With more rounds than the smaller has elements, only isomorphic structures agree.
    let bound = bound.min(structures[0].size().min(structures[1].size()) + 1);
    let solve = || {
        let board = Board::new(structures, is_plain, tuning, budget)?;
        let (mut types, [first, second]) =
            (Types::new(&board)?, [0, 1].map(|side| board.start(side)));
        let most = MOST_PEBBLES.checked_sub(first.pebbles.len());
        for rank in 0..=bound {
            if most.is_none_or(|most| rank > most) {
                return Err(Unknown::not_covered(format!(
                    "a game has at most {MOST_PEBBLES} pebbles"
                ))
                .into());
            }
            let below = |exhausted| match rank {
                0 => Unknown::from(exhausted),
                _ => Unknown::after(
                    exhausted,
                    format!("no sentence of rank {} tells them apart", rank - 1),
                ),
            };
            if rank == tuning.symmetric_from
                && !is_plain
                && symmetry::are_isomorphic(&board, &first, &second).map_err(below)?
            {
                budget.note(Rule::StopAtIsomorphism);
                break;
            } else if !budget
                .at_size(rank, || types.agree(&first, &second, rank))
                .map_err(below)?
            {
                debug!("rank {rank} tells the structures apart");
                return explain(&mut types, [first, second], rank).map(Some);
            }
            debug!("the structures agree up to rank {rank}");
        }
        Ok(None)
    };
    stack::with_room(4 * bound.min(MOST_PEBBLES), solve)?
}

fn explain(types: &mut Types, starts: [Position; 2], rank: usize) -> Result<Distinction, Error> {
    let late = |exhausted| {
        Unknown::after(
            exhausted,
            format!("the rank is {rank}, but its sentence was not finished"),
        )
    };
    let (mut sentences, root) = separate::shortest(types, &starts, rank).map_err(late)?;
    if !sentences.separates(root, &starts).map_err(late)? {
        return Err(Error::Internal(
            "a sentence does not tell the structures apart".into(),
        ));
    }
    let sentence = readable::formula(&sentences, root);
    Ok(Distinction {
        rank,
        first_move: sentences.opening_move(root, &starts).map_err(late)?,
        text: text::unabridged(&sentence),
        sentence,
    })
}
