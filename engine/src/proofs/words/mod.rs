//! Decides claims about words, and about structures with only unary relations.
//!
//! Such a structure with an order is a word, whose letters say which relations, constants and parameters are at a
//! position. By Büchi's theorem the words that deny the claim are a regular language. [`compile`] builds its
//! [`automaton`]. If that accepts nothing, the [`check`] goes over each step. Else its shortest word is a smallest
//! counterexample.
//!
//! A subformula with another relation, such as `E(v, y)` for a parameter v, is *abstracted* if it has at most one bound
//! variable: a new unary relation is put for it. What holds for all such relations holds for the one that it defines, so
//! a proof stays one. A counterexample then proves nothing.

mod automaton;
mod check;
mod compile;
#[cfg(test)]
mod tests;

use itertools::Itertools;
use tracing::debug;

use self::check::{Signed, is_refutation};
use self::compile::Compiler;
use super::Decision;
use super::claim::Claim;
use super::nodes::{Nodes, Use};
use crate::answer::Proof;
use crate::error::Error;
use crate::logic::{Sort, Term, Vocabulary};
use crate::resources::{Budget, Exhausted};
use crate::structure::{Builder, Element, Kind};

/// A word, as the positions of each symbol of a claim.
pub(crate) struct Word {
    pub(crate) length: usize,
    positions: Vec<(Term, Vec<Element>)>,
}

impl Word {
    /// The members of a set, or first of all the value of an element.
    pub(crate) fn positions(&self, symbol: &Term) -> &[Element] {
        let found = self.positions.iter().find(|it| it.0 == *symbol);
        found.map_or(
            if symbol.sort().is_set() {
                &[]
            } else {
                &[Element(0)]
            },
            |it| &it.1,
        )
    }

    /// It has the symbols of `vocabulary`, and no order. A relation that is not unary is empty or, in a poset, equality.
    pub(crate) fn builder<'a>(
        &self,
        kind: Kind,
        vocabulary: &Vocabulary,
        budget: &'a Budget,
    ) -> Result<Builder<'a>, Error> {
        let mut builder = Builder::numbered(kind, self.length as u128, budget)?;
        for (name, arity) in vocabulary
            .relations
            .iter()
            .filter(|it| kind.edge_symbol() != Some(&it.0))
        {
            let members = if *arity == 1 {
                self.positions(&Term::Relation(name.clone()))
            } else {
                &[]
            };
            builder.set_relation(name, *arity, members)?;
        }
        for name in &vocabulary.constants {
            builder.set_constant(name, self.positions(&Term::Constant(name.clone()))[0]);
        }
        Ok(builder)
    }
}

/// The automaton of the denial of `claim`, if it has one.
fn denial(
    compiler: &mut Compiler,
    nodes: &Nodes,
    roots: &[Use],
) -> Result<Option<Signed>, Exhausted> {
    let mut all = Vec::new();
    for root in roots {
        all.push(compiler.part(root, &[])?);
    }
    for track in nodes
        .symbols
        .iter()
        .positions(|it| it.sort() == Sort::Element)
    {
        all.push(Some(compiler.is_inhabited(track as u32)?));
    }
    all.into_iter()
        .collect::<Option<_>>()
        .map(|all| compiler.and(all))
        .transpose()
}

/// The claim has `parts` that are known to be invariant.
pub(crate) fn decide(
    claim: &Claim,
    parts: usize,
    budget: &Budget,
) -> Result<Decision<Word>, Exhausted> {
    let mut nodes = Nodes::new(budget);
    let roots = claim.denial(&mut nodes)?;
    let mut compiler = Compiler::new(&nodes, budget);
    let Some(last) = denial(&mut compiler, &nodes, &roots)? else {
        return Ok(Decision::Open);
    };
    let (steps, abstracted) = (&compiler.steps, compiler.abstracted.len());
    let states = steps
        .iter()
        .map(|it| it.0.transitions.len())
        .max()
        .unwrap_or(0);
    debug!(
        "{} automata of up to {states} states, with {abstracted} abstracted subformulas",
        steps.len()
    );
    Ok(match steps[last.0].0.shortest(last.1) {
        None => {
            assert!(
                is_refutation(steps, last, budget)?,
                "a proof by automata passes its check"
            );
            Decision::Proved(Proof::Words {
                states,
                abstracted,
                parts,
            })
        }
        Some(letters) if abstracted == 0 && !claim.goal.vocabulary().has_edge_terms => {
            let at = |track| {
                letters
                    .iter()
                    .positions(|it| it.contains(&track))
                    .map(Element::at)
                    .collect()
            };
            Decision::Refuted(Word {
                length: letters.len(),
                positions: nodes.symbols.iter().cloned().zip((0..).map(at)).collect(),
            })
        }
        Some(_) => Decision::Open,
    })
}
