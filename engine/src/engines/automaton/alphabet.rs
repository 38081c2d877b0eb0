//! What a formula can see of a single element, and which of its relations link several.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use crate::logic::{Definition, Node, Symbol, Term};

#[derive(Debug, Default)]
pub(crate) struct Alphabet {
    /// An element bears the mark of a constant or literal that it is or is in, and that of
    /// `Term::Relation(R)` if `R(x, …, x)` holds of it. The empty set has no mark.
    pub(crate) marks: IndexSet<Term, FxBuildHasher>,
    /// The relations of arity 2 or more.
    pub(crate) links: IndexSet<Symbol, FxBuildHasher>,
}

/// A leaf. The default is the empty piece.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Letter {
    /// Whether it is an element, which is then slot 0.
    pub(crate) is_element: bool,
    /// Whether it is an edge.
    pub(crate) is_edge: bool,
    /// An element can be a leaf of several pieces. Exactly one of these counts it.
    pub(crate) counts: bool,
    /// Positions in [`Alphabet::marks`].
    pub(crate) marks: SmallVec<[u32; 4]>,
}

impl Letter {
    pub(crate) fn element(marks: impl IntoIterator<Item = u32>, counts: bool) -> Self {
        Self {
            is_element: true,
            is_edge: false,
            counts,
            marks: marks.into_iter().collect(),
        }
    }
}

impl Alphabet {
    pub(crate) fn of(query: &Definition) -> Self {
        let mut alphabet = Self::default();
        for formula in query.body().subformulas() {
            let node = formula.node();
            if let Node::Atom(atom) = node
                && let Some((name, arity)) = atom.relation()
            {
                alphabet.marks.insert(Term::Relation(name.clone()));
                if arity > 1 {
                    alphabet.links.insert(name.clone());
                }
            }
            let ground = node
                .terms()
                .into_iter()
                .filter(|term| term.var().is_none() && !term.is_empty_set());
            alphabet.marks.extend(ground.cloned());
        }
        alphabet
    }

    pub(super) fn bears(&self, letter: &Letter, mark: &Term) -> bool {
        self.marks
            .get_index_of(mark)
            .is_some_and(|index| letter.marks.contains(&(index as u32)))
    }
}
