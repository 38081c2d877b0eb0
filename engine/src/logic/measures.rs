//! The complexity of a formula, as if its calls were expanded.
//!
//! Each node derives its [`Shape`] from those of its children when it is built, so nothing is
//! expanded and nothing recurses.

use std::fmt;

use super::{
    Atom, Comparison, Definition, Node, Quantified, Quantifier, Sizes, Sort, SumTest, Var,
};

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
    /// First-order, with transitive closures. The logics with set variables can express those anyway.
    FoTc,
    /// [`Fo`](Self::Fo) with comparisons of sizes.
    FoC,
    /// [`FoTc`](Self::FoTc) with comparisons of sizes.
    FoTcC,
    /// [`Mso1`](Self::Mso1) with comparisons of sizes.
    Mso1C,
    /// [`Mso2`](Self::Mso2) with comparisons of sizes.
    Mso2C,
    /// [`Cmso1`](Self::Cmso1) with comparisons of sizes.
    Cmso1C,
    /// [`Cmso2`](Self::Cmso2) with comparisons of sizes.
    Cmso2C,
}

impl fmt::Display for Logic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Fo => "FO",
            Self::Mso1 => "MSO1",
            Self::Mso2 => "MSO2",
            Self::Cmso1 => "CMSO1",
            Self::Cmso2 => "CMSO2",
            Self::FoTc => "FO+TC",
            Self::FoC => "FO+C",
            Self::FoTcC => "FO+TC+C",
            Self::Mso1C => "MSO1+C",
            Self::Mso2C => "MSO2+C",
            Self::Cmso1C => "CMSO1+C",
            Self::Cmso2C => "CMSO2+C",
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
    /// The deepest nesting of bound variables. A closure binds two.
    pub quantifier_rank: u64,
    /// For formulas of [`Logic::Fo`], the rank with counting spelled out in ∃ and ∀.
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
        let edge_sets = shape.binds_edge_sets || shape.modular_on_edges || takes(Sort::EdgeSet);
        let (plain, comparing) = match (shape.modular, edge_sets) {
            (true, true) => (Logic::Cmso2, Logic::Cmso2C),
            (true, false) => (Logic::Cmso1, Logic::Cmso1C),
            (false, true) => (Logic::Mso2, Logic::Mso2C),
            (false, false) if shape.binds_sets || takes(Sort::Set) => (Logic::Mso1, Logic::Mso1C),
            (false, false) if shape.has_closure => (Logic::FoTc, Logic::FoTcC),
            (false, false) => (Logic::Fo, Logic::FoC),
        };
        let logic = if shape.compares_sizes {
            comparing
        } else {
            plain
        };
        Self {
            quantifier_rank: shape.reported_rank,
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
    /// Nodes on the longest branch. A closure counts as three, with its two variables.
    pub(crate) depth: usize,
    /// One more than the largest index of a variable that is bound here.
    pub(crate) frame: usize,
    pub(crate) binds_sets: bool,
    pub(crate) binds_edge_sets: bool,
    pub(crate) order: OrderUse,
    pub(crate) has_closure: bool,
    /// Whether a sum of sizes occurs, with any test.
    pub(crate) has_sizes: bool,
    /// Whether such a sum is compared with a number, which no monadic formula can do.
    pub(crate) compares_sizes: bool,
    pub(crate) rank: u64,
    /// The rank with the offsets of [`Formula::with_rank_offset`](super::Formula::with_rank_offset).
    pub(super) reported_rank: u64,
    modular: bool,
    /// Whether a sum that counts edges is taken modulo a number, which needs a set of edges.
    modular_on_edges: bool,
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
            Node::Closure(_) => shape = shape.closed(),
            Node::Sizes(sizes) => shape = shape.summed(sizes),
            Node::Truth(_) | Node::And(_) | Node::Or(_) => {}
        }
        shape
    }

    pub(super) fn with_rank_offset(mut self, offset: i8) -> Self {
        self.reported_rank = self.reported_rank.saturating_add_signed(offset.into());
        self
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
        shape.plain_rank = shape.plain_rank.saturating_add(spelled_out);
        shape.with_variable(var).nested(1)
    }

    /// A closure says that a sequence exists.
    fn closed(self) -> Self {
        Self {
            depth: self.depth + 2,
            frame: 0,
            has_closure: true,
            ..self.existential().nested(2)
        }
    }

    /// A sum may bound each size from both sides, as `exists=` does.
    fn summed(self, sizes: &Sizes) -> Self {
        let mut vars = sizes.summands.iter().map(|it| it.binder.var);
        let some = vars.clone().fold(self.existential(), Self::with_variable);
        let mut shape = some.max(&some.negated()).nested(1);
        shape.has_sizes = true;
        match sizes.test {
            SumTest::AtLeast(_) | SumTest::Exactly(_) => shape.compares_sizes = true,
            SumTest::Residue { .. } => {
                shape.modular = true;
                shape.modular_on_edges |= vars.any(|var| var.sort().needs_edges());
            }
        }
        shape
    }

    fn with_variable(mut self, var: Var) -> Self {
        self.frame = self.frame.max(var.index() + 1);
        self.binds_sets |= var.sort() == Sort::Set;
        self.binds_edge_sets |= var.sort() == Sort::EdgeSet;
        self
    }

    /// Under so many more bound variables.
    fn nested(mut self, variables: u8) -> Self {
        self.rank += u64::from(variables);
        self.reported_rank += u64::from(variables);
        self.width = self.width.max(variables.into());
        self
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
            modular_on_edges: self.modular_on_edges || other.modular_on_edges,
            has_closure: self.has_closure || other.has_closure,
            has_sizes: self.has_sizes || other.has_sizes,
            compares_sizes: self.compares_sizes || other.compares_sizes,
            rank: self.rank.max(other.rank),
            reported_rank: self.reported_rank.max(other.reported_rank),
            plain_rank: self.plain_rank.max(other.plain_rank),
            width: self.width.max(other.width),
            existential_blocks: self.existential_blocks.max(other.existential_blocks),
            universal_blocks: self.universal_blocks.max(other.universal_blocks),
        }
    }
}
