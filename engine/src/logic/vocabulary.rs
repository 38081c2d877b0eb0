//! The symbols that a formula needs from a structure.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::{Definition, Node, Symbol, Term};
use crate::error::Error;
use crate::structure::{BELOW, EDGES, Relation, Structure};

/// The relations and constants of a formula. Edge variables put `E` among the relations.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Vocabulary {
    /// Relations with their arities.
    pub relations: BTreeSet<(Symbol, usize)>,
    /// Constants.
    pub constants: BTreeSet<Symbol>,
    /// The elements that the formula names outright.
    pub elements: BTreeSet<Symbol>,
    pub(crate) has_edge_terms: bool,
}

impl Vocabulary {
    /// Whether all relations are sets of elements, and no variable ranges over edges.
    pub(crate) fn is_unary(&self) -> bool {
        !self.has_edge_terms && self.relations.iter().all(|(_, arity)| *arity == 1)
    }

    pub(super) fn of(definition: &Definition) -> Self {
        let mut vocabulary = Self::default();
        for binder in definition.parameters() {
            vocabulary.add_term(&binder.var.into());
        }
        for formula in definition.body().subformulas() {
            let node = formula.node();
            match node {
                Node::Atom(atom) => {
                    let relation = atom.relation().map(|(name, arity)| (name.clone(), arity));
                    vocabulary.relations.extend(relation);
                }
                Node::Quantified(quantified) => vocabulary.add_term(&quantified.binder.var.into()),
                Node::Sizes(sizes) => {
                    for summand in &sizes.summands {
                        vocabulary.add_term(&summand.binder.var.into());
                    }
                }
                Node::Truth(_)
                | Node::Not(_)
                | Node::And(_)
                | Node::Or(_)
                | Node::Iff(..)
                | Node::Call(..)
                | Node::Closure(_) => {}
            }
            node.terms()
                .into_iter()
                .for_each(|term| vocabulary.add_term(term));
        }
        if vocabulary.has_edge_terms {
            vocabulary.relations.insert((EDGES.into(), 2));
        }
        vocabulary
    }

    /// Whether a variable or term is an edge or an edge set.
    pub fn has_edge_terms(&self) -> bool {
        self.has_edge_terms
    }

    /// The names of the relations.
    pub(crate) fn relation_names(&self) -> impl Iterator<Item = &Symbol> {
        self.relations.iter().map(|(name, _)| name)
    }

    /// Checks that the vocabulary has a meaning apart from any one structure.
    pub(crate) fn suits_any_structure(&self) -> Result<(), Error> {
        if let Some(name) = self.elements.first() {
            return Err(Error::UnknownElement(name.to_string()));
        }
        let mut seen = FxHashSet::default();
        for (name, arity) in &self.relations {
            if !seen.insert(name) || ([EDGES, BELOW].contains(&&**name) && *arity != 2) {
                return Err(Error::Malformed(format!(
                    "`{name}` cannot have arity {arity} here"
                )));
            }
        }
        Ok(())
    }

    fn add_term(&mut self, term: &Term) {
        self.has_edge_terms |= term.sort().needs_edges();
        match term {
            Term::Constant(name) => self.constants.extend([name.clone()]),
            Term::Relation(name) => self.relations.extend([(name.clone(), 1)]),
            Term::Element(name) => self.elements.extend([name.clone()]),
            Term::Set(names) => self.elements.extend(names.iter().cloned()),
            Term::Var(_) | Term::NoEdges => {}
        }
    }
}

impl Structure {
    /// Checks that everything a formula speaks of exists here.
    pub(crate) fn provides(&self, vocabulary: &Vocabulary) -> Result<(), Error> {
        for (name, arity) in &vocabulary.relations {
            match self.relation(name).map(Relation::arity) {
                Some(found) if found == *arity => {}
                Some(_) => return Err(Error::MissingSymbol(format!("{name}/{arity}"))),
                None => return Err(Error::MissingSymbol(name.to_string())),
            }
        }
        if let Some(name) = vocabulary
            .constants
            .iter()
            .find(|name| self.constant(name).is_none())
        {
            return Err(Error::MissingSymbol(name.to_string()));
        }
        match vocabulary
            .elements
            .iter()
            .find(|name| self.element(name).is_none())
        {
            Some(name) => Err(Error::UnknownElement(name.to_string())),
            None => Ok(()),
        }
    }
}
