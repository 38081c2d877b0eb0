//! Decides order-invariance over a unary vocabulary.
//!
//! Reordering a structure permutes the letters of its word, and swaps of neighbours generate all
//! permutations. So a formula is invariant exactly when, in its minimal automaton, `ab` and `ba`
//! lead to the same state from every state. If they do not, a shortest word `u ab v` that `u ba v`
//! disagrees with is a smallest counterexample; a search over pairs of states finds it.
//!
//! For example, "the first element is red" goes from its start to acceptance for good by a red letter
//! r, and to rejection for good by any other letter n. So `rn` and `nr` disagree, on two elements.
//! "Some red element comes before another" only counts red letters up to 2, and all its letters commute.

use std::collections::VecDeque;

use indexmap::IndexMap;
use itertools::Itertools;
use rustc_hash::FxBuildHasher;

use super::WordAutomaton;
use crate::answer::Counterexample;
use crate::engines::automaton::{Alphabet, with_prepared};
use crate::error::{Error, Unknown};
use crate::logic::{Definition, Term};
use crate::resources::{Budget, Exhausted};
use crate::structure::{Builder, Element, Kind, Structure};
use crate::value::Value;

/// A smallest counterexample, as a structure of `kind`; `None` proves that there is none.
///
/// Every relation of `formula` must be unary, and it must name no element.
pub(crate) fn decide_invariance(
    formula: &Definition,
    kind: Kind,
    budget: &Budget,
) -> Result<Option<Counterexample>, Unknown> {
    with_prepared(formula, budget, |formula| {
        Ok(counterexample(formula, kind, budget)?)
    })
}

fn counterexample(
    formula: &Definition,
    kind: Kind,
    budget: &Budget,
) -> Result<Option<Counterexample>, Exhausted> {
    let alphabet = Alphabet::of(formula);
    assert!(alphabet.is_free(), "each word must be a structure");
    let automaton = WordAutomaton::new(formula, &alphabet, budget)?;
    let Some((word, swap)) = shortest_disagreement(&automaton, budget)? else {
        return Ok(None);
    };
    let positions = |bit: usize| {
        word.iter()
            .positions(|letter| letter >> bit & 1 == 1)
            .map(Element::at)
            .collect_vec()
    };
    let structure =
        model(kind, word.len(), &alphabet, positions, budget).map_err(|error| match error {
            Error::Unknown(unknown) => unknown.exhausted.unwrap_or(Exhausted::Memory),
            _ => Exhausted::Memory,
        })?;
    let values = formula
        .parameters()
        .iter()
        .zip(alphabet.marks.len()..)
        .map(|(binder, bit)| {
            let members = positions(bit);
            if binder.var.sort().is_set() {
                Value::Set(members)
            } else {
                Value::Element(members[0])
            }
        });
    let mut orders = [
        structure.elements().collect_vec(),
        structure.elements().collect_vec(),
    ];
    let last = word
        .iter()
        .fold(0, |state, &letter| automaton.next(state, letter));
    orders[usize::from(automaton.accepting[last as usize])].swap(swap, swap + 1);
    Ok(Some(Counterexample {
        structure,
        orders,
        witness: formula.assignment(values.collect()),
    }))
}

fn model(
    kind: Kind,
    size: usize,
    alphabet: &Alphabet,
    positions: impl Fn(usize) -> Vec<Element>,
    budget: &Budget,
) -> Result<Structure, Error> {
    let mut builder = Builder::numbered(kind, size as u128, budget)?;
    for (bit, mark) in alphabet.marks.iter().enumerate() {
        match mark {
            Term::Relation(name) => builder.set_relation(name, 1, &positions(bit))?,
            Term::Constant(name) => builder.set_constant(name, positions(bit)[0]),
            Term::Var(_) | Term::Element(_) | Term::Set(_) | Term::NoEdges => {
                unreachable!("the alphabet is free")
            }
        }
    }
    builder.finish()
}

/// How the search came to a pair of states.
#[derive(Clone, Copy)]
enum Origin {
    Start,
    /// From this earlier pair by one letter, or by the first letter of the swap.
    Letter(usize, usize),
    /// From this earlier pair, halfway through the swap, by the letter that completes it.
    Swapped(usize, usize),
}

/// A shortest word whose acceptance changes when the letters at `swap` and `swap + 1` trade places.
fn shortest_disagreement(
    automaton: &WordAutomaton,
    budget: &Budget,
) -> Result<Option<(Vec<usize>, usize)>, Exhausted> {
    /// The states of the two words, or those of the common prefix and the letter that opens the swap.
    #[derive(Clone, Copy, PartialEq, Eq, Hash)]
    enum Position {
        Pair(u32, u32),
        Swapping(u32, usize),
    }
    let (memory, mut meter) = (budget.empty_reservation(), budget.meter());
    let mut seen = IndexMap::<Position, Origin, FxBuildHasher>::from_iter([(
        Position::Pair(0, 0),
        Origin::Start,
    )]);
    let next = |state, letter| automaton.next(state, letter);
    let mut index = 0;
    while let Some((&position, _)) = seen.get_index(index) {
        if let Position::Pair(first, second) = position
            && automaton.accepting[first as usize] != automaton.accepting[second as usize]
        {
            let (mut word, mut after_swap) = (VecDeque::new(), 0);
            loop {
                let (Origin::Letter(earlier, letter) | Origin::Swapped(earlier, letter)) =
                    seen[index]
                else {
                    let swap = word.len() - after_swap - 2;
                    return Ok(Some((word.into(), swap)));
                };
                if let Origin::Swapped(..) = seen[index] {
                    after_swap = word.len();
                }
                word.push_front(letter);
                index = earlier;
            }
        }
        let known = seen.len();
        meter.spend(4 * automaton.letters)?;
        for letter in 0..automaton.letters {
            match position {
                Position::Pair(first, second) => {
                    let origin = Origin::Letter(index, letter);
                    let pair = (next(first, letter), next(second, letter));
                    // Two words that have met again can never disagree.
                    if first == second || pair.0 != pair.1 {
                        seen.entry(Position::Pair(pair.0, pair.1)).or_insert(origin);
                    }
                    if first == second {
                        seen.entry(Position::Swapping(first, letter))
                            .or_insert(origin);
                    }
                }
                Position::Swapping(state, opening) => {
                    let pair = (
                        next(next(state, opening), letter),
                        next(next(state, letter), opening),
                    );
                    if pair.0 != pair.1 {
                        seen.entry(Position::Pair(pair.0, pair.1))
                            .or_insert(Origin::Swapped(index, letter));
                    }
                }
            }
        }
        memory.grow(96 * (seen.len() - known))?;
        index += 1;
    }
    Ok(None)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engines::reference::satisfies;
    use crate::logic::{Atom, Comparison, Formula, Quantifier, Sort, Var};

    fn bind(quantifier: Quantifier, index: u16, body: Formula) -> Formula {
        Formula::quantified(
            quantifier,
            Var::new(index, Sort::Element).named("x"),
            None,
            body,
        )
    }

    fn x(index: u16) -> Term {
        Var::new(index, Sort::Element).into()
    }

    fn red(index: u16) -> Formula {
        Formula::atom(Atom::Relation("Red".into(), vec![x(index)]))
    }

    /// The size of a smallest counterexample, which must be one.
    fn refutation(sentence: Formula) -> Option<usize> {
        let (formula, budget) = (Definition::new([], sentence), Budget::default());
        let example = decide_invariance(&formula, Kind::Structure, &budget).unwrap()?;
        let under = |order| {
            satisfies(
                &example.structure.with_order(order).unwrap(),
                &formula,
                &[],
                &budget,
            )
        };
        assert_eq!(
            [under(&example.orders[0]), under(&example.orders[1])],
            [Ok(true), Ok(false)]
        );
        Some(example.structure.size())
    }

    #[test]
    fn counterexamples_are_smallest_and_proofs_have_none() {
        let red_pair = |link: fn(Term, Term) -> Atom| {
            let pair = Formula::and([red(0), red(1), Formula::atom(link(x(0), x(1)))]);
            bind(Quantifier::Exists, 0, bind(Quantifier::Exists, 1, pair))
        };
        assert_eq!(refutation(red_pair(Atom::Less)), None);
        assert_eq!(refutation(red_pair(Atom::Successor)), Some(3));
        let large = bind(
            Quantifier::Counting(Comparison::AtLeast(12)),
            0,
            Formula::truth(true),
        );
        assert_eq!(
            refutation(Formula::and([large, red_pair(Atom::Successor)])),
            Some(12)
        );
    }
}
