//! The complexity of a formula, as if its calls were expanded.
//!
//! Each node derives its [`Shape`] from those of its children when it is built, so nothing is
//! expanded and nothing recurses.

use std::fmt;

use super::{Atom, Comparison, Definition, Node, Quantified, Quantifier, Sort};

/// The weakest of the standard logics that contains a formula.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Logic {
    /// First-order, with counting quantifiers and edge variables.
    Fo,
    /// With variables for sets of elements.
    Mso1,
    /// With variables for sets of edges.
    Mso2,
    /// With sizes modulo a number, and no edge sets.
    Cmso1,
    /// With sizes modulo a number, and edge sets.
    Cmso2,
}

impl fmt::Display for Logic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Fo => "FO",
            Self::Mso1 => "MSO1",
            Self::Mso2 => "MSO2",
            Self::Cmso1 => "CMSO1",
            Self::Cmso2 => "CMSO2",
        })
    }
}

/// How much of the linear order a formula sees.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum OrderUse {
    /// Nothing.
    #[default]
    None,
    /// `succ` alone.
    Successor,
    /// `<`.
    Order,
}

/// What is known of a formula without a structure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Measures {
    /// The deepest nesting of bound variables.
    pub quantifier_rank: u64,
    /// For first-order formulas, the rank with counting spelled out in ∃ and ∀.
    pub plain_rank: Option<u64>,
    /// The logic.
    pub logic: Logic,
    /// The use of the order.
    pub order: OrderUse,
    /// The most blocks of like quantifiers on one branch, with negations pushed inwards:
    /// 1 for `∃x∃y`, 2 for `∀x∃y`.
    pub alternation_depth: u64,
    /// The most variables that one subformula needs at once.
    pub variables: usize,
}

impl Measures {
    pub(super) fn of(definition: &Definition) -> Self {
        let shape = definition.body().shape();
        let takes = |sort| {
            definition
                .parameters()
                .iter()
                .any(|binder| binder.var.sort() == sort)
        };
        let edge_sets = shape.binds_edge_sets || takes(Sort::EdgeSet);
        let logic = match (shape.modular, edge_sets) {
            (true, true) => Logic::Cmso2,
            (true, false) => Logic::Cmso1,
            (false, true) => Logic::Mso2,
            (false, false) if shape.binds_sets || takes(Sort::Set) => Logic::Mso1,
            (false, false) => Logic::Fo,
        };
        Self {
            quantifier_rank: shape.rank,
            plain_rank: (logic == Logic::Fo).then_some(shape.plain_rank),
            logic,
            order: shape.order,
            alternation_depth: shape.existential_blocks.max(shape.universal_blocks),
            variables: shape.width.max(definition.parameters().len()),
        }
    }
}

/// The measures of one node. All but `frame` look through calls.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Shape {
    /// Nodes on the longest branch.
    pub(crate) depth: usize,
    /// One more than the largest index of a variable that is bound here.
    pub(crate) frame: usize,
    pub(crate) binds_sets: bool,
    pub(crate) binds_edge_sets: bool,
    pub(crate) order: OrderUse,
    pub(crate) rank: u64,
    modular: bool,
    plain_rank: u64,
    width: usize,
    /// The most quantifier blocks on a branch that opens with ∃.
    existential_blocks: u64,
    universal_blocks: u64,
}

impl Shape {
    pub(super) fn of(node: &Node, free_variables: usize) -> Self {
        let children = node.children().into_iter();
        let mut shape = children.fold(Self::default(), |shape, child| shape.max(child.shape()));
        shape.depth += 1;
        shape.width = shape.width.max(free_variables);
        match node {
            Node::Atom(atom) => shape = shape.with_atom(atom),
            Node::Not(_) => shape = shape.negated(),
            Node::Iff(..) => shape = shape.max(&shape.negated()),
            Node::Quantified(quantified) => shape = shape.bind(quantified),
            Node::Call(..) => shape.frame = 0,
            Node::Truth(_) | Node::And(_) | Node::Or(_) => {}
        }
        shape
    }

    fn with_atom(mut self, atom: &Atom) -> Self {
        match atom {
            Atom::Less(..) => self.order = OrderUse::Order,
            Atom::Successor(..) => self.order = OrderUse::Successor,
            Atom::Residue { .. } => self.modular = true,
            Atom::Cardinality(_, size) => self.plain_rank = size.threshold(),
            Atom::Relation(..)
            | Atom::Equal(..)
            | Atom::Member(..)
            | Atom::Subset(..)
            | Atom::Incident(..)
            | Atom::Linked(..) => {}
        }
        self
    }

    fn bind(self, quantified: &Quantified) -> Self {
        let var = quantified.binder.var;
        let (mut shape, spelled_out) = match quantified.quantifier {
            Quantifier::Exists => (self.existential(), 1),
            Quantifier::Forall => (self.negated().existential().negated(), 1),
            Quantifier::Counting(comparison) => {
                let some = self.existential();
                let shape = match comparison {
                    Comparison::AtLeast(_) => some,
                    Comparison::AtMost(_) => some.negated(),
                    Comparison::Exactly(_) => some.max(&some.negated()),
                };
                (shape, comparison.threshold())
            }
        };
        shape.rank += 1;
        shape.plain_rank = shape.plain_rank.saturating_add(spelled_out);
        shape.width = shape.width.max(1);
        shape.frame = shape.frame.max(var.index() + 1);
        shape.binds_sets |= var.sort() == Sort::Set;
        shape.binds_edge_sets |= var.sort() == Sort::EdgeSet;
        shape
    }

    fn existential(self) -> Self {
        Self {
            existential_blocks: self.existential_blocks.max(self.universal_blocks + 1),
            universal_blocks: 0,
            ..self
        }
    }

    fn negated(self) -> Self {
        Self {
            existential_blocks: self.universal_blocks,
            universal_blocks: self.existential_blocks,
            ..self
        }
    }

    fn max(self, other: &Self) -> Self {
        Self {
            depth: self.depth.max(other.depth),
            frame: self.frame.max(other.frame),
            binds_sets: self.binds_sets || other.binds_sets,
            binds_edge_sets: self.binds_edge_sets || other.binds_edge_sets,
            order: self.order.max(other.order),
            modular: self.modular || other.modular,
            rank: self.rank.max(other.rank),
            plain_rank: self.plain_rank.max(other.plain_rank),
            width: self.width.max(other.width),
            existential_blocks: self.existential_blocks.max(other.existential_blocks),
            universal_blocks: self.universal_blocks.max(other.universal_blocks),
        }
    }
}
