//! A sentence as Ordo source text, and as a [`Formula`].

use itertools::Itertools;

use super::board::{Fact, Predicate};
use super::sentence::{Id, Node, Sentences};
use crate::logic::{Atom, Formula, Quantifier, Sort, Term, Var};

/// The name of each pebble. No variable hides a symbol.
fn names(sentences: &Sentences) -> Vec<String> {
    let board = sentences.board;
    let is_free = |name: &String| {
        !board
            .constants
            .iter()
            .chain(board.relations.iter().map(|(name, _)| name))
            .any(|it| **it == **name)
    };
    let variables = ["x", "y", "z", "u", "v", "w"]
        .map(String::from)
        .into_iter()
        .chain((7..).map(|number| format!("x{number}")));
    board
        .constants
        .iter()
        .map(ToString::to_string)
        .chain(variables.filter(is_free))
        .take(super::MOST_PEBBLES)
        .collect()
}

pub(super) fn source(sentences: &Sentences, root: Id) -> String {
    Writer {
        sentences,
        names: names(sentences),
    }
    .formula(root, true)
}

pub(super) fn formula(sentences: &Sentences, id: Id) -> Formula {
    let board = sentences.board;
    let term = |&pebble: &u8| match board.constants.get(usize::from(pebble)) {
        Some(name) => Term::Constant(name.clone()),
        None => Var::new(pebble.into(), Sort::Element).into(),
    };
    match sentences.node(id) {
        Node::Literal(Fact(predicate, pebbles), sign) => {
            let atom = Formula::atom(match predicate {
                Predicate::Relation(number) => Atom::Relation(
                    board.relations[*number].0.clone(),
                    pebbles.iter().map(term).collect(),
                ),
                Predicate::Less => Atom::Less(term(&pebbles[0]), term(&pebbles[1])),
                Predicate::Equal => Atom::Equal(term(&pebbles[0]), term(&pebbles[1])),
            });
            if *sign { atom } else { !atom }
        }
        Node::Junction(true, parts) => Formula::and(parts.iter().map(|&it| formula(sentences, it))),
        Node::Junction(false, parts) => Formula::or(parts.iter().map(|&it| formula(sentences, it))),
        Node::Quantifier(is_exists, pebble, body) => {
            let quantifier = if *is_exists {
                Quantifier::Exists
            } else {
                Quantifier::Forall
            };
            Formula::quantified(
                quantifier,
                Var::new((*pebble).into(), Sort::Element).named(format!("x{pebble}")),
                None,
                formula(sentences, *body),
            )
        }
    }
}

struct Writer<'s, 'b, 'a> {
    sentences: &'s Sentences<'b, 'a>,
    names: Vec<String>,
}

impl Writer<'_, '_, '_> {
    /// The formula if `sign`, else its negation.
    fn formula(&self, id: Id, sign: bool) -> String {
        match self.sentences.node(id) {
            Node::Literal(fact, own) => self.literal(fact, *own == sign),
            Node::Junction(is_and, parts) if parts.is_empty() => (*is_and == sign).to_string(),
            Node::Junction(is_and, parts) if *is_and == sign => self.joined(parts, " & ", sign),
            Node::Junction(_, parts) => {
                let premise = |&part: &Id| match self.sentences.node(part) {
                    Node::Literal(fact, own) if self.only_denies(part, sign) => {
                        Some(self.literal(fact, *own != sign))
                    }
                    _ => None,
                };
                let (mut premises, mut rest): (Vec<Id>, Vec<Id>) =
                    parts.iter().partition(|it| premise(it).is_some());
                rest.extend(premises.pop_if(|_| rest.is_empty()));
                let premises = premises.iter().filter_map(premise).join(" & ");
                let arrow = if premises.is_empty() { "" } else { " -> " };
                format!("{premises}{arrow}{}", self.joined(&rest, " | ", sign))
            }
            Node::Quantifier(is_exists, ..) if *is_exists != sign && self.only_denies(id, sign) => {
                format!("!{}", self.formula(id, !sign))
            }
            Node::Quantifier(is_exists, ..) => {
                let (mut names, mut body) = (Vec::new(), id);
                while let &Node::Quantifier(same, pebble, inner) = self.sentences.node(body)
                    && same == *is_exists
                {
                    names.push(self.names[usize::from(pebble)].as_str());
                    body = inner;
                }
                format!(
                    "{} {}. {}",
                    if *is_exists == sign {
                        "exists"
                    } else {
                        "forall"
                    },
                    names.join(" "),
                    self.formula(body, sign)
                )
            }
        }
    }

    /// Whether it is made of negated atoms and equalities, so that its negation is the easier to read.
    fn only_denies(&self, id: Id, sign: bool) -> bool {
        match self.sentences.node(id) {
            Node::Literal(fact, own) => (*own == sign) == (fact.0 == Predicate::Equal),
            Node::Junction(_, parts) => parts.iter().all(|&part| self.only_denies(part, sign)),
            Node::Quantifier(.., body) => self.only_denies(*body, sign),
        }
    }

    /// The only quantifier of a junction stands last, and needs no parentheses.
    fn joined(&self, parts: &[Id], connective: &str, sign: bool) -> String {
        let is_lone = parts
            .iter()
            .filter(|&&it| self.sentences.shape(it).has_quantifier)
            .count()
            == 1;
        let written = parts.iter().map(|&part| match self.sentences.node(part) {
            Node::Literal(..) => self.formula(part, sign),
            Node::Quantifier(..) if is_lone => self.formula(part, sign),
            _ => format!("({})", self.formula(part, sign)),
        });
        written.format(connective).to_string()
    }

    fn literal(&self, Fact(predicate, pebbles): &Fact, sign: bool) -> String {
        let mut names = pebbles.iter().map(|&it| &self.names[usize::from(it)]);
        match (predicate, sign) {
            (Predicate::Relation(number), _) => format!(
                "{}{}({})",
                if sign { "" } else { "!" },
                self.sentences.board.relations[*number].0,
                names.join(", ")
            ),
            (Predicate::Less, true) => names.join(" < "),
            (Predicate::Less, false) => format!("!({})", names.join(" < ")),
            (Predicate::Equal, _) => names.join(if sign { " = " } else { " != " }),
        }
    }
}
