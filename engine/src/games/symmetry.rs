//! Elements and positions that no formula tells apart. Hashes only suggest them; each is confirmed on
//! the tuples.

use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;
use std::hash::{BuildHasher, Hash};

use super::Rule;
use super::board::{Board, Position};
use crate::resources::{Budget, Exhausted};
use crate::structure::Element;

/// What a tuple takes, with its entries in the indexes.
const BYTES_A_TUPLE: usize = 128;

fn hash(value: impl Hash) -> u64 {
    xxhash_rust::xxh3::xxh3_64(&FxBuildHasher.hash_one(value).to_le_bytes())
}

/// The tuples of the common relations on one side.
pub(super) struct Tuples {
    /// Each with the number of its relation.
    all: Vec<(usize, Vec<Element>)>,
    neighbours: Vec<Vec<Element>>,
    /// Swapping two elements of a class is an automorphism.
    twins: Vec<Vec<Element>>,
    /// The elements of a class are in the same tuples by themselves.
    colours: Vec<Vec<Element>>,
}

impl Tuples {
    pub(super) fn new(board: &Board, side: usize) -> Result<Self, Exhausted> {
        let structure = board.structures[side];
        board.memory.grow(structure.size() * 2 * BYTES_A_TUPLE)?;
        let (mut all, mut incident) = (Vec::new(), vec![Vec::new(); structure.size()]);
        for (number, (_, relation)) in board.relations.iter().enumerate() {
            board.memory.grow(
                relation[side]
                    .len()
                    .saturating_mul(BYTES_A_TUPLE + 4 * relation[side].arity().pow(2)),
            )?;
            for tuple in relation[side].tuples() {
                board.spend(tuple.len())?;
                tuple
                    .iter()
                    .for_each(|element| incident[element.index()].push(all.len()));
                all.push((number, tuple));
            }
        }
        let (mut neighbours, mut twins, mut colours) = (
            Vec::new(),
            Vec::<Vec<Element>>::new(),
            FxHashMap::<_, Vec<_>>::default(),
        );
        let mut alike = FxHashMap::<u64, Vec<usize>>::default();
        for x in structure.elements() {
            let own = || incident[x.index()].iter().map(|&it| &all[it]);
            board.spend(8 + own().len())?;
            let row = own()
                .flat_map(|(_, tuple)| tuple)
                .copied()
                .filter(|&it| it != x)
                .sorted_unstable()
                .dedup()
                .collect_vec();
            let colour = own()
                .filter(|(_, tuple)| tuple.iter().all_equal())
                .map(|(number, _)| *number)
                .dedup()
                .collect_vec();
            let open = row
                .iter()
                .fold(hash(&colour), |sum, it| sum.wrapping_add(hash(it)));
            let (keys, mut class) = ([open, open.wrapping_add(hash(x))], None);
            for &other in keys.iter().filter_map(|key| alike.get(key)).flatten() {
                let y = twins[other][0];
                let swapped = |it: &Element| it.exchanged(x, y);
                let mut both = own().chain(incident[y.index()].iter().map(|&it| &all[it]));
                let fault = both.position(|(number, tuple)| {
                    !board.relations[*number].1[side]
                        .contains(&tuple.iter().map(swapped).collect::<SmallVec<[_; 8]>>())
                });
                board.spend(1 + fault.unwrap_or(0))?;
                if fault.is_none() {
                    class = Some(other);
                    break;
                }
            }
            match class {
                Some(class) => twins[class].push(x),
                None => {
                    keys.iter()
                        .for_each(|&key| alike.entry(key).or_default().push(twins.len()));
                    twins.push(vec![x]);
                }
            }
            colours.entry(colour).or_default().push(x);
            neighbours.push(row);
        }
        if twins.len() < structure.size() {
            board.budget.note(Rule::SkipTwins);
        }
        Ok(Self {
            all,
            neighbours,
            twins,
            colours: colours.into_values().sorted().collect(),
        })
    }

    /// See [`Board::candidates`].
    pub(super) fn representatives(
        &self,
        taken: &[Element],
        is_last: bool,
        budget: &Budget,
    ) -> Vec<Element> {
        let rows = taken.iter().map(|it| &self.neighbours[it.index()]);
        if !is_last || rows.clone().map(Vec::len).sum::<usize>() >= self.twins.len() {
            return self
                .twins
                .iter()
                .filter_map(|class| class.iter().copied().find(|it| !taken.contains(it)))
                .collect();
        }
        budget.note(Rule::SkipFarElements);
        let mut near = rows
            .flatten()
            .copied()
            .filter(|it| !taken.contains(it))
            .sorted_unstable()
            .dedup()
            .collect_vec();
        let is_far = |it: &Element| !taken.contains(it) && near.binary_search(it).is_err();
        let far = self
            .colours
            .iter()
            .filter_map(|class| class.iter().copied().find(is_far))
            .collect_vec();
        near.extend(far);
        near
    }
}

/// The pebbles and tuples under a numbering that tends not to depend on the given one. Positions with
/// equal certificates are isomorphic; the converse may fail.
pub(super) fn certificate(
    board: &Board,
    tuples: &Tuples,
    position: &Position,
) -> Result<Vec<Vec<usize>>, Exhausted> {
    let size = tuples.neighbours.len();
    let mut colours = vec![0_u64; size];
    for (number, pebble) in position.pebbles.iter().enumerate() {
        colours[pebble.index()] = hash((colours[pebble.index()], number + 1));
    }
    let (mut classes, mut singled_out) = (0, 0);
    while classes < size && singled_out < size {
        board.spend(8 * (size + tuples.all.len()))?;
        let mut next = colours.iter().map(hash).collect_vec();
        for (number, tuple) in &tuples.all {
            let whole = tuple
                .iter()
                .fold(*number as u64, |sum, it| hash((sum, colours[it.index()])));
            for (place, element) in tuple.iter().enumerate() {
                next[element.index()] = next[element.index()].wrapping_add(hash((whole, place)));
            }
        }
        colours = next;
        let sorted = (0..size)
            .sorted_unstable_by_key(|&it| colours[it])
            .collect_vec();
        let found = sorted
            .iter()
            .dedup_by(|a, b| colours[**a] == colours[**b])
            .count();
        let tie = sorted
            .into_iter()
            .tuple_windows()
            .find(|&(a, b)| colours[a] == colours[b]);
        if let Some((chosen, _)) = tie.filter(|_| found <= classes) {
            (colours[chosen], singled_out) = (!colours[chosen], singled_out + 1);
        }
        classes = found;
    }
    let mut numbers = vec![0; size];
    for (number, element) in (0..size)
        .sorted_unstable_by_key(|&it| colours[it])
        .enumerate()
    {
        numbers[element] = number;
    }
    let renumbered = |head: usize, elements: &[Element]| {
        [head]
            .into_iter()
            .chain(elements.iter().map(|it| numbers[it.index()]))
            .collect_vec()
    };
    let all = tuples
        .all
        .iter()
        .map(|(number, tuple)| renumbered(*number, tuple))
        .sorted_unstable();
    Ok([renumbered(size, &position.pebbles)]
        .into_iter()
        .chain(all)
        .collect())
}

/// True only if they are.
pub(super) fn are_isomorphic(
    board: &Board,
    first: &Position,
    second: &Position,
) -> Result<bool, Exhausted> {
    let [a, b] = board.structures;
    if a.size() != b.size() || board.relations.iter().any(|(_, [a, b])| a.len() != b.len()) {
        return Ok(false);
    } else if let Some([left, right]) = &board.tuples {
        return Ok(certificate(board, left, first)? == certificate(board, right, second)?);
    }
    let image = |&element: &Element| b.order().at(a.order().position(element));
    for (_, [from, to]) in &board.relations {
        for tuple in from.tuples() {
            board.spend(tuple.len())?;
            if !to.contains(&tuple.iter().map(image).collect_vec()) {
                return Ok(false);
            }
        }
    }
    Ok(first
        .pebbles
        .iter()
        .map(image)
        .eq(second.pebbles.iter().copied()))
}
