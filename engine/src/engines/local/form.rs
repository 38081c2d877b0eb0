//! The normal form: hash-consed nodes, used through signed literals.
//!
//! A node numbers its free variables from 0 as they first occur, and a literal applies it to
//! arguments. Renaming and negation therefore cost nothing, a call needs no node of its own, and
//! formulas that differ only in their variables share one node and one memo table. `|` is a negated
//! `&`, and `∀` a negated `∃`. No literal inside a node is ground and atomic, or a truth value.

use std::ops::Not;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::database::{Database, RelationId, Tuples};
use crate::resources::{Exhausted, Meter};
use crate::structure::Element;

/// A conjunction with more operands stays an operand of the conjunction around it, so that a chain
/// of definitions is not copied at each link.
const FLATTENED: usize = 32;

/// Nodes up to this weight may be copied into their users. Heavier ones stay shared.
const LIGHT: u32 = 256;

/// What a quantifier multiplies the weight of its body by.
const QUANTIFIER_WEIGHT: u32 = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Variable(pub(super) u32);

impl Variable {
    pub(super) fn at(index: usize) -> Self {
        Self(index as u32)
    }

    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

/// A variable where it is bound, with the number of its values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Bound {
    pub(super) variable: Variable,
    pub(super) domain: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Operand {
    Value(Element),
    Variable(Variable),
}

impl Operand {
    pub(super) fn variable(self) -> Option<Variable> {
        match self {
            Self::Variable(variable) => Some(variable),
            Self::Value(_) => None,
        }
    }

    pub(super) fn value(self) -> Option<Element> {
        match self {
            Self::Value(value) => Some(value),
            Self::Variable(_) => None,
        }
    }

    /// This operand of a node, in the terms of a literal that has these `arguments`.
    pub(super) fn under(self, arguments: &[Self]) -> Self {
        self.variable()
            .map_or(self, |variable| arguments[variable.index()])
    }
}

pub(super) type Arguments = SmallVec<[Operand; 4]>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct NodeId(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Head {
    True,
    Relation(RelationId),
    Equal,
    Less,
    Successor,
    /// The partial order of a narrow poset.
    Below,
    Node(NodeId),
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Literal {
    pub(super) head: Head,
    pub(super) positive: bool,
    pub(super) arguments: Arguments,
}

impl Literal {
    pub(super) fn truth(value: bool) -> Self {
        Self {
            head: Head::True,
            positive: value,
            arguments: Arguments::new(),
        }
    }

    /// This literal if `positive`, else its negation.
    pub(super) fn signed(self, positive: bool) -> Self {
        if positive { self } else { !self }
    }

    pub(super) fn is_atom(&self) -> bool {
        !matches!(self.head, Head::Node(_))
    }

    pub(super) fn variables(&self) -> impl Iterator<Item = Variable> + '_ {
        self.arguments.iter().filter_map(|term| term.variable())
    }

    pub(super) fn mentions(&self, variable: Variable) -> bool {
        self.arguments.contains(&Operand::Variable(variable))
    }
}

impl Not for Literal {
    type Output = Self;

    fn not(self) -> Self {
        let positive = !self.positive;
        Self { positive, ..self }
    }
}

/// A number of values from `least` to `most`. `least` is at least 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Quota {
    pub(super) least: u64,
    pub(super) most: Option<u64>,
}

impl Quota {
    pub(super) const SOME: Self = Self::at_least(1);

    pub(super) const fn at_least(least: u64) -> Self {
        Self { least, most: None }
    }

    pub(super) fn admits(self, count: u64) -> bool {
        self.least <= count && self.most.is_none_or(|most| count <= most)
    }

    /// The count from which further growth changes nothing.
    pub(super) fn threshold(self) -> u64 {
        self.most.map_or(self.least, |most| most.saturating_add(1))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Connective {
    And,
    Iff,
    /// The quota of values in the domain satisfies all operands. The bound variable comes after the
    /// free ones, and each operand mentions it.
    Quantifier {
        domain: usize,
        quota: Quota,
    },
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub(super) struct Node {
    pub(super) arity: usize,
    pub(super) connective: Connective,
    pub(super) operands: Vec<Literal>,
    /// A guess at the cost of one evaluation: the expanded size, with quantifiers multiplying and
    /// tabled operands counting as atoms.
    weight: u32,
}

impl Node {
    pub(super) fn is_light(&self) -> bool {
        self.weight <= LIGHT
    }

    /// Whether the node is evaluated once for each element, and looked up after that.
    pub(super) fn is_tabled(&self) -> bool {
        let is_quantifier = matches!(self.connective, Connective::Quantifier { .. });
        self.arity <= 1 && (is_quantifier || !self.is_light())
    }
}

/// All nodes of one query.
pub(super) struct Forms<'a> {
    pub(super) database: Database<'a>,
    pub(super) meter: Meter<'a>,
    nodes: IndexSet<Node, FxBuildHasher>,
}

impl<'a> Forms<'a> {
    pub(super) fn new(database: Database<'a>) -> Self {
        Self {
            meter: database.budget.meter(),
            database,
            nodes: IndexSet::default(),
        }
    }

    pub(super) fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id.0 as usize]
    }

    /// The node of a literal that is no atom.
    pub(super) fn node_of(&self, literal: &Literal) -> Option<&Node> {
        match literal.head {
            Head::Node(id) => Some(self.node(id)),
            _ => None,
        }
    }

    pub(super) fn weight(&self, literal: &Literal) -> u32 {
        match self.node_of(literal) {
            Some(node) if node.is_tabled() => 2,
            Some(node) => node.weight,
            None => 1,
        }
    }

    /// `head(arguments)`, or its truth value if it is an atom that needs no variable's value.
    pub(super) fn apply(&self, head: Head, mut arguments: Arguments) -> Literal {
        if let Some(value) = self.fold(head, &arguments) {
            return Literal::truth(value);
        }
        let is_symmetric = match head {
            Head::Relation(id) => {
                matches!(self.database.tuples(id), Tuples::Pairs(pairs) if pairs.is_symmetric())
            }
            _ => head == Head::Equal,
        };
        if is_symmetric {
            arguments.sort_unstable();
        }
        Literal {
            head,
            positive: true,
            arguments,
        }
    }

    fn fold(&self, head: Head, arguments: &[Operand]) -> Option<bool> {
        let values = || -> Option<SmallVec<[Element; 4]>> {
            arguments.iter().map(|it| it.value()).collect()
        };
        let order = self.database.structure.order();
        let positions = || values().map(|pair| (order.position(pair[0]), order.position(pair[1])));
        match head {
            Head::True => Some(true),
            Head::Node(_) => None,
            Head::Relation(id) if self.database.len(id) == 0 => Some(false),
            Head::Relation(id) => Some(self.database.contains(id, &values()?)),
            _ if arguments[0] == arguments[1] => Some(matches!(head, Head::Equal | Head::Below)),
            Head::Below => values().map(|pair| self.database.chains().contains(pair[0], pair[1])),
            Head::Equal => values().map(|_| false),
            Head::Less => positions().map(|(x, y)| x < y),
            Head::Successor => positions().map(|(x, y)| x + 1 == y),
        }
    }

    /// The operands of a node with `arguments` for its variables, the bound one last.
    pub(super) fn open(&self, node: &Node, arguments: &[Operand]) -> Vec<Literal> {
        let instance = |operand: &Literal| {
            let terms = operand.arguments.iter().map(|term| term.under(arguments));
            self.apply(operand.head, terms.collect())
                .signed(operand.positive)
        };
        node.operands.iter().map(instance).collect()
    }

    pub(super) fn renamed(
        &self,
        literal: &Literal,
        name: impl Fn(Variable) -> Variable,
    ) -> Literal {
        let renamed = |it: &Operand| {
            it.variable()
                .map_or(*it, |old| Operand::Variable(name(old)))
        };
        let arguments = literal.arguments.iter().map(renamed).collect();
        self.apply(literal.head, arguments).signed(literal.positive)
    }

    /// Literals whose conjunction is `literal`.
    pub(super) fn conjuncts(&self, literal: Literal) -> Vec<Literal> {
        match self.conjunction(&literal) {
            Some(node) => self.open(node, &literal.arguments),
            None if literal == Literal::truth(true) => Vec::new(),
            None => vec![literal],
        }
    }

    /// The operands of a light disjunction.
    pub(super) fn disjuncts(&self, literal: &Literal) -> Option<Vec<Literal>> {
        let node = self.conjunction(&!literal.clone())?;
        let negated = || self.open(node, &literal.arguments).into_iter();
        node.is_light().then(|| negated().map(Not::not).collect())
    }

    /// The two cases of a light equivalence, each as a conjunction.
    pub(super) fn cases(&self, literal: &Literal) -> Option<[Vec<Literal>; 2]> {
        let node = self
            .node_of(literal)
            .filter(|it| it.connective == Connective::Iff && it.is_light())?;
        let sides = self.open(node, &literal.arguments);
        let case = |left: bool| {
            vec![
                sides[0].clone().signed(left),
                sides[1].clone().signed(left == literal.positive),
            ]
        };
        let mut cases = [case(true), case(false)];
        // Mirror images become one node.
        cases
            .iter_mut()
            .for_each(|case| case.sort_by_key(|side| !side.positive));
        Some(cases)
    }

    fn conjunction(&self, literal: &Literal) -> Option<&Node> {
        self.node_of(literal)
            .filter(|node| literal.positive && node.connective == Connective::And)
    }

    pub(super) fn and(&mut self, operands: Vec<Literal>) -> Result<Literal, Exhausted> {
        let mut flat = IndexSet::<Literal, FxBuildHasher>::default();
        for operand in operands {
            match self.conjunction(&operand) {
                Some(node) if node.operands.len() <= FLATTENED => {
                    flat.extend(self.open(node, &operand.arguments));
                }
                _ => flat.extend([operand]),
            }
            self.meter.spend(16)?;
        }
        flat.shift_remove(&Literal::truth(true));
        let refutes =
            |operand: &Literal| operand.head == Head::True || flat.contains(&!operand.clone());
        if flat.iter().any(refutes) {
            return Ok(Literal::truth(false));
        }
        if flat.len() <= 1 {
            return Ok(flat.pop().unwrap_or(Literal::truth(true)));
        }
        self.close(Connective::And, None, flat.into_iter().collect())
    }

    pub(super) fn or(&mut self, operands: Vec<Literal>) -> Result<Literal, Exhausted> {
        Ok(!self.and(operands.into_iter().map(Not::not).collect())?)
    }

    pub(super) fn iff(&mut self, left: Literal, right: Literal) -> Result<Literal, Exhausted> {
        let positive = left.positive == right.positive;
        let [left, right] = [left, right].map(|side| Literal {
            positive: true,
            ..side
        });
        let same = match (left.head, right.head) {
            (Head::True, _) => right,
            (_, Head::True) => left,
            _ if left == right => Literal::truth(true),
            _ => self.close(Connective::Iff, None, vec![left, right])?,
        };
        Ok(same.signed(positive))
    }

    /// The quota of values of `bound` satisfies `body`. Conjuncts without the variable move out.
    pub(super) fn bind(
        &mut self,
        Bound { variable, domain }: Bound,
        quota: Quota,
        body: Literal,
    ) -> Result<Literal, Exhausted> {
        let conjuncts = self.conjuncts(body).into_iter();
        let (inside, mut outside): (Vec<_>, _) =
            conjuncts.partition(|conjunct| conjunct.mentions(variable));
        outside.push(if inside.is_empty() || quota.least > domain as u64 {
            Literal::truth(quota.admits(domain as u64))
        } else {
            let quantifier = Connective::Quantifier { domain, quota };
            self.close(quantifier, Some(variable), inside)?
        });
        self.and(outside)
    }

    fn close(
        &mut self,
        connective: Connective,
        bound: Option<Variable>,
        mut operands: Vec<Literal>,
    ) -> Result<Literal, Exhausted> {
        let variables = operands.iter().flat_map(Literal::variables);
        let free: IndexSet<Variable, FxBuildHasher> =
            variables.filter(|&found| Some(found) != bound).collect();
        let mut weight = 0_u32;
        let mut bytes = 2 * size_of::<Node>();
        for operand in &mut operands {
            self.meter.spend(16 + 4 * operand.arguments.len())?;
            weight = weight.saturating_add(self.weight(operand));
            bytes += size_of::<Literal>() + size_of_val(&operand.arguments[..]);
            for term in &mut operand.arguments {
                if let Operand::Variable(variable) = term {
                    *variable = Variable::at(free.get_index_of(variable).unwrap_or(free.len()));
                }
            }
        }
        let (index, is_new) = self.nodes.insert_full(Node {
            arity: free.len(),
            connective,
            operands,
            weight: weight.saturating_mul(bound.map_or(1, |_| QUANTIFIER_WEIGHT)),
        });
        if is_new {
            self.database.memory.grow(bytes)?;
        }
        let arguments = free.into_iter().map(Operand::Variable).collect();
        Ok(self.apply(Head::Node(NodeId(index as u32)), arguments))
    }
}
