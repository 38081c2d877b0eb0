//! Turns the search for a word into one for a plain structure.
//!
//! The words that satisfy `∃x. P_a(x) & !P_c(x)` are sought over a, c and one more letter, b. They are the
//! structures in which no element is in both `P_a` and `P_c`, read in their order, with b for each element
//! that is in neither. The sentence cannot tell further letters from b, so none could give a shorter word.

use std::collections::BTreeMap;

use crate::error::Error;
use crate::logic::{Atom, Definition, Formula, Quantifier, Sort, Symbol, Var};
use crate::resources::Budget;
use crate::structure::{Builder, Kind, Structure, letter};

/// The letters of an alphabet, as far as a sentence can tell them apart.
pub(crate) struct Letters {
    /// Those that it mentions, with their relations.
    mentioned: BTreeMap<char, Symbol>,
    /// The relations of letters that the alphabet lacks.
    absent: Vec<Symbol>,
    /// One that stands for all the others, if there are any.
    other: Option<char>,
}

impl Letters {
    /// Without an `alphabet`, any letter may occur.
    pub(crate) fn of(sentence: &Definition, alphabet: Option<&[char]>) -> Result<Self, Error> {
        let (mut mentioned, mut absent) = (BTreeMap::new(), Vec::new());
        for (name, arity) in sentence.vocabulary().relations {
            match letter(&name) {
                None => {}
                Some(_) if arity != 1 => {
                    return Err(Error::Malformed(format!(
                        "`{name}` cannot have arity {arity} in a word"
                    )));
                }
                Some(letter) if alphabet.is_none_or(|it| it.contains(&letter)) => {
                    _ = mentioned.insert(letter, name)
                }
                Some(_) => absent.push(name),
            }
        }
        let is_free = |letter: &char| !mentioned.contains_key(letter);
        let other = match alphabet {
            Some(alphabet) => alphabet.iter().copied().find(is_free),
            None => ('a'..=char::MAX)
                .filter(|it| it.is_alphabetic())
                .find(is_free),
        };
        Ok(Self {
            mentioned,
            absent,
            other,
        })
    }

    /// That each element has one letter of the alphabet.
    pub(crate) fn axiom(&self) -> Formula {
        let x = Var::new(0, Sort::Element);
        let has = |name: &Symbol| Formula::atom(Atom::Relation(name.clone(), vec![x.into()]));
        let all: Vec<Formula> = self.mentioned.values().map(has).collect();
        let has_one = self.other.is_none().then(|| Formula::or(all.clone()));
        let rules = self
            .absent
            .iter()
            .map(|it| !has(it))
            .chain(has_one)
            .chain([at_most_one(&all)]);
        Formula::quantified(Quantifier::Forall, x.named("x"), None, Formula::and(rules))
    }

    /// The word that a model of the [`axiom`](Self::axiom) stands for. A fixed order of the model is the natural one.
    pub(crate) fn word(&self, model: &Structure, budget: &Budget) -> Result<Structure, Error> {
        let mut text = vec![None; model.size()];
        for (&letter, name) in &self.mentioned {
            model
                .tuples(name)
                .for_each(|tuple| text[tuple[0].index()] = Some(letter));
        }
        let mut word = Builder::from_structure(Kind::Word, model, budget)?;
        let rest: Vec<_> = model
            .elements()
            .filter(|it| text[it.index()].is_none())
            .collect();
        if let Some(other) = self.other.filter(|_| !rest.is_empty()) {
            word.set_relation(&format!("P_{other}"), 1, &rest)?;
        }
        word.set_natural_order();
        word.finish()
    }
}

/// Of n formulas, in space n log n.
fn at_most_one(formulas: &[Formula]) -> Formula {
    if formulas.len() < 2 {
        return Formula::truth(true);
    }
    let halves = <[_; 2]>::from(formulas.split_at(formulas.len() / 2));
    let both = Formula::and(halves.map(|half| Formula::or(half.iter().cloned())));
    Formula::and(halves.map(at_most_one).into_iter().chain([!both]))
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;
    use proptest::prelude::*;

    use crate::engines::reference::satisfies;
    use crate::testing::notation::*;
    use crate::testing::{Case, Extensions, for_all_of, sentences_on};
    use crate::{Budget, Builder, Definition, Kind, Solver, Structure};

    /// The sentences mention a and b at most, and the words that are tried have two more letters.
    #[test]
    fn no_word_is_shorter_than_the_one_that_is_found() {
        let ([x], budget) = (elements(), &Budget::default());
        let word = |text: &str| Builder::word(text, 1, budget).unwrap().finish().unwrap();
        let texts =
            (1..=3).flat_map(|length| (0..length).map(|_| 'a'..='d').multi_cartesian_product());
        let words = texts
            .map(|text| word(&String::from_iter(text)))
            .collect_vec();
        let cases = (sentences_on(word("aba"), 100, Extensions::ALL), 0..3_u64);
        for_all_of(150, cases, |(Case { query, .. }, count)| {
            // Most random sentences have a model of one letter.
            let body = and([exactly(*count, x, holds("P_b", [x])), query.body().clone()]);
            let sentence = Definition::new([], body.clone());
            let is_model = |it: &&Structure| satisfies(it, &sentence, &[], budget) == Ok(true);
            let found = Solver::new(budget)
                .find(Kind::Word, 3, &body)
                .unwrap()
                .value;
            let expected = words.iter().find(is_model).map(Structure::size);
            prop_assert_eq!(found.iter().find(is_model).map(Structure::size), expected);
            prop_assert!(
                found.is_none_or(|it| is_model(&&it) && it.declaration("A").starts_with("word"))
            );
            Ok(())
        });
    }
}
