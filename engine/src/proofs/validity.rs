//! Gives the methods turns on one claim about a class, and confirms their counterexamples.
//!
//! The first turns are short and counted in steps, so an easy claim gets the same answer in every run. Then a decision
//! procedure has the rest of the budget. Without one, the search goes up to its bound, and the prover has a last turn.

use std::time::Duration;

use itertools::Itertools;
use tracing::debug;

use super::{Claim, Decision, Letters, Others, Prover, axioms, confirm, members, narrow, words};
use crate::answer::{Class, Engine, Validity};
use crate::engines::automaton::ensure_covered;
use crate::engines::method::Method;
use crate::engines::sat::Sat;
use crate::error::{Error, Unknown};
use crate::logic::{Definition, Formula, OrderUse, Prefix};
use crate::resources::Budget;
use crate::structure::{Builder, Kind, Structure};

/// The steps of a short turn: some tenths of a second.
const SHORT_TURN: u64 = 60_000_000;

/// The first turn of a decision procedure is shorter, as its steps take longer.
const FIRST_TURN: u64 = 6_000_000;

/// The size up to which the short turn of the search goes.
const SMALL: usize = 6;

/// The most time for the last turn of the prover. It also takes at most half of what is left.
const LAST_TURN: Duration = Duration::from_secs(3);

pub(crate) struct Question<'a> {
    sentence: &'a Definition,
    class: &'a Class,
    /// Only words have them.
    letters: Option<Letters>,
    pub(crate) claim: Claim,
    is_ordered: bool,
}

/// An answer, and the engine whose code gave it. A counterexample is still to be [confirmed](Question::confirmed).
type Found = (Validity, Option<Engine>);

impl<'a> Question<'a> {
    pub(crate) fn new(sentence: &'a Definition, class: &'a Class) -> Result<Self, Error> {
        let (kind, letters) = match class {
            Class::Words(Some(none)) if none.is_empty() => {
                return Err(Error::Malformed("words need a letter".into()));
            }
            Class::Cliquewidth(0) => {
                return Err(Error::Malformed("clique-width is at least 1".into()));
            }
            Class::Words(alphabet) => (
                Kind::Structure,
                Some(Letters::of(sentence, alphabet.as_deref())?),
            ),
            Class::Structures => (Kind::Structure, None),
            Class::Digraphs => (Kind::Digraph, None),
            Class::Posets => (Kind::Poset, None),
            Class::Graphs
            | Class::Trees
            | Class::Pathwidth(_)
            | Class::Treewidth(_)
            | Class::Cliquewidth(_) => (Kind::Graph, None),
        };
        let vocabulary = sentence.vocabulary();
        if let Some(name) = vocabulary.relation_names().find(|it| it.starts_with(' ')) {
            return Err(Error::Malformed(format!(
                "the name `{name}` starts with a space"
            )));
        }
        Ok(Self {
            sentence,
            class,
            claim: Claim {
                kind,
                hypotheses: letters.iter().map(Letters::axiom).collect(),
                goal: sentence.clone(),
            },
            letters,
            is_ordered: sentence.measures().order != OrderUse::None,
        })
    }

    /// Whether the class is all structures of a kind, or the words among them.
    pub(crate) fn has_axioms(&self) -> bool {
        members::sentences(self.class, false).is_empty()
    }

    fn membership(&self) -> Vec<Formula> {
        [
            self.claim.hypotheses.clone(),
            members::sentences(self.class, self.is_ordered),
        ]
        .concat()
    }

    /// Looks for a counterexample of up to `bound` elements.
    pub(crate) fn search(
        &self,
        method: &dyn Method,
        bound: usize,
        budget: &Budget,
    ) -> Result<Validity, Unknown> {
        let denial = !self.sentence.body().clone();
        let sought = Prefix::with_conjunct(&denial, Formula::and(self.membership()));
        let sought = Definition::new([], sought);
        let found = method.find(self.claim.kind, bound, &sought, "counterexample", budget)?;
        Ok(found.map_or(Validity::Bounded(bound), |it| Validity::Refuted(it.into())))
    }

    fn on_words(&self, budget: &Budget) -> Result<Option<Found>, Error> {
        let answer = match words::decide(&self.claim, 0, budget)? {
            Decision::Proved(proof) => Validity::Proved(proof),
            Decision::Refuted(word) if self.has_axioms() => {
                let mut builder =
                    word.builder(self.claim.kind, &self.sentence.vocabulary(), budget)?;
                builder.set_natural_order();
                Validity::Refuted(builder.finish()?.into())
            }
            Decision::Refuted(_) | Decision::Open => return Ok(None),
        };
        // No engine shares code with these automata.
        Ok(Some((answer, None)))
    }

    fn decide(&self, budget: &Budget) -> Result<Option<Found>, Error> {
        if !narrow::is_decidable(self.sentence, self.class) {
            return self.on_words(budget);
        }
        let denial = self.sentence.with_body(!self.sentence.body().clone());
        Ok(match narrow::decide(&denial, self.class, budget)? {
            Decision::Proved(proof) => Some((Validity::Proved(proof), Some(Engine::Treewidth))),
            Decision::Refuted(graph) => {
                Some((Validity::Refuted(graph.into()), Some(Engine::Treewidth)))
            }
            Decision::Open => None,
        })
    }

    fn is_decidable(&self) -> bool {
        let is_unary = self.sentence.vocabulary().is_unary();
        narrow::is_decidable(self.sentence, self.class)
            || (is_unary && self.has_axioms() && ensure_covered(self.sentence).is_ok())
    }

    pub(crate) fn answer(&self, bound: usize, budget: &Budget) -> Result<Found, Error> {
        let (is_decidable, short) = (self.is_decidable(), || budget.part_in_steps(SHORT_TURN));
        let mut prover = Prover::new(self.claim.clone());
        let mut prove = |attempts, budget: &Budget| {
            Some((
                Validity::Proved(prover.prove(attempts, 0, budget)?),
                Some(Engine::Sat),
            ))
        };
        let refute = |bound| match self.search(&Sat::TUNED, bound, &short()) {
            Ok(refuted @ Validity::Refuted(_)) => Some((refuted, Some(Engine::Sat))),
            _ => None,
        };
        let decide = || self.decide(&budget.part_in_steps(FIRST_TURN)).ok()?;
        let small = if is_decidable {
            SMALL
        } else {
            bound.min(SMALL)
        };
        let early = (is_decidable.then(decide).flatten())
            .or_else(|| prove(1, budget))
            .or_else(|| refute(small))
            .or_else(|| (!is_decidable).then(decide).flatten())
            .or_else(|| prove(if is_decidable { 1 } else { 2 }, budget));
        if let Some(found) = early {
            return Ok(found);
        } else if is_decidable {
            debug!("no answer so far; deciding with the rest of the budget");
            return self.decide_at_length(budget);
        }
        debug!("no proof so far; searching up to {bound} elements");
        let searched = self.search(&Sat::TUNED, bound, budget)?;
        let last = budget.part(LAST_TURN.min(budget.time_left() / 2));
        let proved = matches!(searched, Validity::Bounded(_)).then(|| prove(1, &last));
        Ok(proved.flatten().unwrap_or((searched, Some(Engine::Sat))))
    }

    /// If the procedure runs out of memory, or out of most of the time, the search may still find a counterexample.
    fn decide_at_length(&self, budget: &Budget) -> Result<Found, Error> {
        let stopped = match self.decide(&budget.part(budget.time_left() / 4 * 3)) {
            Ok(Some(found)) => return Ok(found),
            Ok(None) => Unknown::not_covered("the automaton does not take this formula"),
            Err(Error::Unknown(unknown)) => unknown,
            Err(error) => return Err(error),
        };
        let rest = budget.part(budget.time_left().min(LAST_TURN));
        match (
            self.search(&Sat::TUNED, usize::MAX, &rest),
            stopped.exhausted,
        ) {
            (Ok(refuted), _) => Ok((refuted, Some(Engine::Sat))),
            (Err(own), exhausted) if stopped.detail.is_none() => {
                Err(Unknown { exhausted, ..own }.into())
            }
            (Err(_), _) => Err(budget
                .check()
                .err()
                .map_or(stopped.clone(), |it| Unknown {
                    exhausted: Some(it),
                    ..stopped
                })
                .into()),
        }
    }

    /// The counterexample as it is shown, once other engines agree that it is a member in which the sentence fails.
    pub(crate) fn confirmed(
        &self,
        found: &Structure,
        others: Others,
        budget: &Budget,
    ) -> Result<Structure, Error> {
        let rules = axioms::of_kind(self.claim.kind, &self.sentence.vocabulary());
        for rule in self.membership().into_iter().chain(rules) {
            confirm(
                found,
                (&Definition::new([], rule), &[]),
                true,
                others,
                budget,
            )?;
        }
        let vocabulary = self.sentence.vocabulary();
        let mut builder = match self.claim.kind {
            Kind::Structure => Builder::numbered(Kind::Structure, found.size() as u128, budget)?,
            kind => Builder::from_edges(kind, found, budget)?,
        };
        for (name, arity) in vocabulary
            .relations
            .iter()
            .filter(|it| self.claim.kind.edge_symbol() != Some(&it.0))
        {
            builder.set_relation(name, *arity, &found.tuples(name).flatten().collect_vec())?;
        }
        found
            .constants()
            .for_each(|(name, element)| builder.set_constant(name, element));
        if self.is_ordered {
            builder.set_order(&found.sequence().collect_vec())?;
        }
        let shown = match &self.letters {
            Some(letters) => letters.word(&builder.finish()?, budget)?,
            None => builder.finish()?,
        };
        confirm(&shown, (self.sentence, &[]), false, others, budget)?;
        Ok(shown)
    }
}
