//! Turns the search for a word into one for a plain structure.
//!
//! The words that satisfy `∃x. P_a(x) & !P_c(x)` are sought over a, c and one more letter, b. They are the
//! structures in which no element is in both `P_a` and `P_c`, read in their order, with b for each element
//! that is in neither. The sentence cannot tell further letters from b, so none could give a shorter word.

use std::collections::BTreeMap;

use crate::error::Error;
use crate::logic::{Atom, Definition, Formula, Prefix, Quantifier, Sort, Symbol, Var};
use crate::resources::Budget;
use crate::structure::{Builder, Kind, Structure, letter};

/// The letters that a sentence mentions, with their relations.
pub(super) struct Letters(BTreeMap<char, Symbol>);

impl Letters {
    pub(super) fn of(sentence: &Definition) -> Result<Self, Error> {
        let mut letters = BTreeMap::new();
        for (name, arity) in sentence.vocabulary().relations {
            if let Some(letter) = letter(&name) {
                if arity != 1 {
                    let fault = format!("`{name}` cannot have arity {arity} in a word");
                    return Err(Error::Malformed(fault));
                }
                letters.insert(letter, name);
            }
        }
        Ok(Self(letters))
    }

    /// `sentence`, and that no element has two letters. An opening `∃` stays in front, where an engine
    /// can leave it to its search.
    pub(super) fn restrict(&self, sentence: &Definition) -> Definition {
        let x = Var::new(0, Sort::Element);
        let has = |name: &Symbol| Formula::atom(Atom::Relation(name.clone(), vec![x.into()]));
        let unique = at_most_one(&self.0.values().map(has).collect::<Vec<_>>());
        let unique = Formula::quantified(Quantifier::Forall, x.named("x"), None, unique);
        let prefix = Prefix::of(sentence.body());
        let query = match prefix.truth_if_found {
            true => &prefix.search,
            false => sentence,
        };
        let body = Formula::and([unique, query.body().clone()]);
        sentence.with_body(query.with_body(body).has_solution())
    }

    /// The word that a model of the [restricted](Self::restrict) sentence stands for. A fixed order of
    /// the model is the natural one.
    pub(super) fn word(&self, model: &Structure, budget: &Budget) -> Result<Structure, Error> {
        let mut text = vec![None; model.size()];
        for (&letter, name) in &self.0 {
            model
                .tuples(name)
                .for_each(|tuple| text[tuple[0].index()] = Some(letter));
        }
        let mut word = Builder::from_structure(Kind::Word, model, budget)?;
        let is_free = |letter: &char| letter.is_alphabetic() && !self.0.contains_key(letter);
        let other = ('a'..=char::MAX).find(is_free);
        let rest = model.elements().filter(|it| text[it.index()].is_none());
        match (other, rest.collect::<Vec<_>>()) {
            (_, rest) if rest.is_empty() => {}
            (Some(other), rest) => word.set_relation(&format!("P_{other}"), 1, &rest)?,
            (None, _) => return Err(Error::Limit("the formula leaves no letter free".into())),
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
