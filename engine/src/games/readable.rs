//! Turns a sentence on pebbles into a [`Formula`] of the shape that a person would write.
//!
//! `∀y. !E(x, y) | x = y | Red(y)` becomes `∀y. E(x, y) & x != y -> Red(y)`, and `∀y. !E(x, y)`
//! becomes `!∃y. E(x, y)`.

use itertools::Itertools;

use super::board::{Fact, Predicate};
use super::sentence::{Id, Sentences, Subformula};
use crate::logic::{Atom, Formula, Quantifier, Sort, Term, Var};

pub(super) fn formula(sentences: &Sentences, root: Id) -> Formula {
    let board = sentences.board;
    let symbols = board
        .constants
        .iter()
        .chain(board.relations.iter().map(|(name, _)| name));
    let names = ["x", "y", "z", "u", "v", "w"]
        .map(String::from)
        .into_iter()
        .chain((7..).map(|number| format!("x{number}")));
    let names = names.filter(|name| !symbols.clone().any(|it| **it == **name));
    let names = names.take(super::MOST_PEBBLES).collect();
    Translation { sentences, names }.formula(root, true)
}

struct Translation<'s, 'b, 'a> {
    sentences: &'s Sentences<'b, 'a>,
    /// For the pebbles after the constants. None hides a symbol of the structures.
    names: Vec<String>,
}

impl Translation<'_, '_, '_> {
    /// The formula if `sign`, else its negation.
    fn formula(&self, id: Id, sign: bool) -> Formula {
        let all = |parts: &[Id], sign| parts.iter().map(|&it| self.formula(it, sign)).collect_vec();
        match self.sentences.node(id) {
            Subformula::Literal(fact, own) if *own == sign => self.atom(fact),
            Subformula::Literal(fact, _) => !self.atom(fact),
            Subformula::Junction(is_and, parts) if *is_and == sign => {
                Formula::and(all(parts, sign))
            }
            Subformula::Junction(_, parts) => {
                let is_premise = |&&part: &&Id| {
                    matches!(self.sentences.node(part), Subformula::Literal(..))
                        && self.only_denies(part, sign)
                };
                let (mut premises, mut rest): (Vec<Id>, Vec<Id>) =
                    parts.iter().partition(is_premise);
                rest.extend(premises.pop_if(|_| rest.is_empty()));
                let conclusion = Formula::or(all(&rest, sign));
                match premises.is_empty() {
                    true => conclusion,
                    false => Formula::and(all(&premises, !sign)).implies(conclusion),
                }
            }
            Subformula::Quantifier(is_exists, ..)
                if *is_exists != sign && self.only_denies(id, sign) =>
            {
                !self.formula(id, !sign)
            }
            Subformula::Quantifier(is_exists, ..) => self.run(id, *is_exists, sign),
        }
    }

    /// The same, with the opening quantifiers of one kind kept together.
    fn run(&self, id: Id, is_exists: bool, sign: bool) -> Formula {
        match *self.sentences.node(id) {
            Subformula::Quantifier(same, pebble, body) if same == is_exists => {
                let quantifier = match is_exists == sign {
                    true => Quantifier::Exists,
                    false => Quantifier::Forall,
                };
                let name = &self.names[usize::from(pebble) - self.sentences.board.constants.len()];
                let binder = variable(pebble).named(name.as_str());
                Formula::quantified(quantifier, binder, None, self.run(body, is_exists, sign))
            }
            _ => self.formula(id, sign),
        }
    }

    /// Whether it is made of negated atoms and equalities, so that its negation is the easier to read.
    fn only_denies(&self, id: Id, sign: bool) -> bool {
        match self.sentences.node(id) {
            Subformula::Literal(fact, own) => (*own == sign) == (fact.0 == Predicate::Equal),
            Subformula::Junction(_, parts) => {
                parts.iter().all(|&part| self.only_denies(part, sign))
            }
            Subformula::Quantifier(.., body) => self.only_denies(*body, sign),
        }
    }

    fn atom(&self, Fact(predicate, pebbles): &Fact) -> Formula {
        let board = self.sentences.board;
        let term = |&pebble: &u8| match board.constants.get(usize::from(pebble)) {
            Some(name) => Term::Constant(name.clone()),
            None => variable(pebble).into(),
        };
        Formula::atom(match predicate {
            Predicate::Relation(number) => Atom::Relation(
                board.relations[*number].0.clone(),
                pebbles.iter().map(term).collect(),
            ),
            Predicate::Less => Atom::Less(term(&pebbles[0]), term(&pebbles[1])),
            Predicate::Equal => Atom::Equal(term(&pebbles[0]), term(&pebbles[1])),
        })
    }
}

fn variable(pebble: u8) -> Var {
    Var::new(pebble.into(), Sort::Element)
}
