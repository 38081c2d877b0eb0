//! The normal form: hash-consed nodes, used through signed literals.
//!
//! A node numbers its free variables from 0 as they first occur, and a literal applies it to
//! arguments. Renaming and negation therefore cost nothing, a call needs no node of its own, and
//! formulas that differ only in their variables share one node and one memo table. `|` is a negated
//! `&`, and `∀` a negated `∃`. No literal inside a node is a truth value, and no atom but a closure is
//! ground there.

use std::ops::Not;

use indexmap::{IndexMap, IndexSet};
use itertools::Itertools;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::database::{Database, RelationId, Tuples};
use super::step::{Meaning, Step};
use crate::logic::SumTest;
use crate::resources::{Exhausted, Meter};
use crate::structure::Element;

/// A conjunction with more operands stays an operand of the conjunction around it, so that a chain
/// of definitions is not copied at each link.
const FLATTENED: usize = 32;

/// Nodes up to this weight may be copied into their users. Heavier ones stay shared.
const LIGHT: u32 = 256;

/// What a quantifier multiplies the weight of its body by.
const QUANTIFIER_WEIGHT: u32 = 4;

/// A closure is tested after the other atoms and the tables, which may save its index.
const CLOSURE_WEIGHT: u32 = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Variable(pub(crate) u32);

impl Variable {
    pub(crate) fn at(index: usize) -> Self {
        Self(index as u32)
    }

    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// A variable where it is bound, with the number of its values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Binding {
    pub(crate) variable: Variable,
    pub(crate) domain: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Operand {
    Value(Element),
    Variable(Variable),
}

impl Operand {
    pub(crate) fn variable(self) -> Option<Variable> {
        match self {
            Self::Variable(variable) => Some(variable),
            Self::Value(_) => None,
        }
    }

    pub(crate) fn value(self) -> Option<Element> {
        match self {
            Self::Value(value) => Some(value),
            Self::Variable(_) => None,
        }
    }

    /// This operand of a node, in the terms of a literal that has these `arguments`.
    pub(crate) fn under(self, arguments: &[Self]) -> Self {
        self.variable()
            .map_or(self, |variable| arguments[variable.index()])
    }
}

pub(crate) type Arguments = SmallVec<[Operand; 4]>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct NodeId(u32);

/// The number of a [`Step`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct StepId(pub(super) u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Head {
    True,
    Relation(RelationId),
    Equal,
    Less,
    Successor,
    /// The partial order of a narrow poset.
    Below,
    /// The closure of a step. Its arguments are the two ends, and then the fixed ones.
    Closure(StepId),
    Node(NodeId),
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Literal {
    pub(crate) head: Head,
    pub(crate) positive: bool,
    pub(crate) arguments: Arguments,
}

impl Literal {
    pub(crate) fn truth(value: bool) -> Self {
        Self {
            head: Head::True,
            positive: value,
            arguments: Arguments::new(),
        }
    }

    /// This literal if `positive`, else its negation.
    pub(crate) fn signed(self, positive: bool) -> Self {
        if positive { self } else { !self }
    }

    pub(crate) fn is_atom(&self) -> bool {
        !matches!(self.head, Head::Node(_))
    }

    pub(crate) fn variables(&self) -> impl Iterator<Item = Variable> + Clone + '_ {
        self.arguments.iter().filter_map(|term| term.variable())
    }

    /// Its different variables, in ascending order.
    pub(crate) fn scope(&self) -> SmallVec<[Variable; 4]> {
        self.variables().sorted().dedup().collect()
    }

    /// The same without a negation.
    pub(crate) fn unsigned(&self) -> Self {
        self.clone().signed(self.positive)
    }

    pub(crate) fn mentions(&self, variable: Variable) -> bool {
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
pub(crate) struct Quota {
    pub(crate) least: u64,
    pub(crate) most: Option<u64>,
}

impl Quota {
    pub(crate) const SOME: Self = Self::at_least(1);

    pub(crate) const fn at_least(least: u64) -> Self {
        Self { least, most: None }
    }

    pub(crate) fn admits(self, count: u64) -> bool {
        self.least <= count && self.most.is_none_or(|most| count <= most)
    }

    /// The count from which further growth changes nothing.
    pub(crate) fn threshold(self) -> u64 {
        self.most.map_or(self.least, |most| most.saturating_add(1))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Connective {
    And,
    Iff,
    /// The quota of values in the domain satisfies all operands. The bound variable comes after the
    /// free ones, and each operand mentions it.
    Quantifier {
        domain: usize,
        quota: Quota,
    },
    /// The number of values in the domain that satisfy all operands. The bound variable comes after the free
    /// ones. It has no truth value, and stands only as an operand of a sum.
    Size {
        domain: usize,
    },
    /// The operands, each times its coefficient, add up to a number that passes the test.
    Sum(SumTest),
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) struct Compound {
    pub(crate) arity: usize,
    pub(crate) connective: Connective,
    pub(crate) operands: Vec<Literal>,
    /// For a sum, one for each operand.
    pub(crate) coefficients: Vec<i128>,
    /// The free variables that are fixed arguments of a closure inside.
    fixed: Vec<Variable>,
    /// A guess at the cost of one evaluation: the expanded size, with quantifiers multiplying and
    /// tabled operands counting as atoms.
    weight: u32,
}

impl Compound {
    pub(crate) fn is_light(&self) -> bool {
        self.weight <= LIGHT
    }

    /// Whether the node is evaluated once for each element, and looked up after that.
    pub(crate) fn is_tabled(&self) -> bool {
        self.arity <= 1 && (!self.is_boolean() || !self.is_light())
    }

    /// Whether it only combines the truth values of its operands.
    pub(crate) fn is_boolean(&self) -> bool {
        matches!(self.connective, Connective::And | Connective::Iff)
    }

    pub(crate) fn is_quantifier(&self) -> bool {
        matches!(self.connective, Connective::Quantifier { .. })
    }
}

/// All nodes of one query.
pub(crate) struct Forms<'a> {
    pub(crate) database: Database<'a>,
    pub(crate) meter: Meter<'a>,
    nodes: IndexSet<Compound, FxBuildHasher>,
    pub(super) steps: IndexMap<Meaning, Step, FxBuildHasher>,
}

impl<'a> Forms<'a> {
    pub(crate) fn new(database: Database<'a>) -> Self {
        Self {
            meter: database.budget.meter(),
            database,
            nodes: IndexSet::default(),
            steps: IndexMap::default(),
        }
    }

    pub(crate) fn node(&self, id: NodeId) -> &Compound {
        &self.nodes[id.0 as usize]
    }

    pub(crate) fn step(&self, id: StepId) -> &Step {
        &self.steps[id.0 as usize]
    }

    pub(super) fn meaning(&self, id: StepId) -> &Meaning {
        let entry = self.steps.get_index(id.0 as usize);
        entry.expect("the step has this number").0
    }

    /// The variables of `literal` for each value of which some closure needs an index of its own.
    pub(crate) fn fixed_variables(&self, literal: &Literal) -> SmallVec<[Variable; 4]> {
        let arguments = &literal.arguments;
        match (literal.head, self.node_of(literal)) {
            (Head::Closure(_), _) => arguments[2..]
                .iter()
                .filter_map(|it| it.variable())
                .collect(),
            (_, Some(node)) => node
                .fixed
                .iter()
                .filter_map(|it| arguments[it.index()].variable())
                .collect(),
            (_, None) => SmallVec::new(),
        }
    }

    /// The node of a literal that is no atom.
    pub(crate) fn node_of(&self, literal: &Literal) -> Option<&Compound> {
        match literal.head {
            Head::Node(id) => Some(self.node(id)),
            _ => None,
        }
    }

    pub(crate) fn weight(&self, literal: &Literal) -> u32 {
        match self.node_of(literal) {
            Some(node) if node.is_tabled() => 2,
            Some(node) => node.weight,
            None if matches!(literal.head, Head::Closure(_)) => CLOSURE_WEIGHT,
            None => 1,
        }
    }

    /// `head(arguments)`, or its truth value if it is an atom that needs no variable's value.
    pub(crate) fn apply(&self, head: Head, mut arguments: Arguments) -> Literal {
        if let Some(value) = self.fold(head, &arguments) {
            return Literal::truth(value);
        }
        let is_symmetric = match head {
            Head::Relation(id) => {
                matches!(self.database.tuples(id), Tuples::Pairs(pairs) if pairs.is_symmetric())
            }
            Head::Closure(id) => self.step(id).is_symmetric,
            _ => head == Head::Equal,
        };
        if is_symmetric {
            arguments[..2].sort_unstable();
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
            Head::Closure(id) => {
                (self.step(id).loops.is_none() && arguments[0] == arguments[1]).then_some(true)
            }
            Head::Relation(id) if self.database.len(id) == 0 => Some(false),
            Head::Relation(id) if self.database.is_loopless(id) && arguments[0] == arguments[1] => {
                Some(false)
            }
            Head::Relation(id) => Some(self.database.contains(id, &values()?)),
            _ if arguments[0] == arguments[1] => Some(matches!(head, Head::Equal | Head::Below)),
            Head::Below => values().map(|pair| self.database.chains().contains(pair[0], pair[1])),
            Head::Equal => values().map(|_| false),
            Head::Less => positions().map(|(x, y)| x < y),
            Head::Successor => positions().map(|(x, y)| x + 1 == y),
        }
    }

    /// The operands of a node with `arguments` for its variables, the bound one last.
    pub(crate) fn open(&self, node: &Compound, arguments: &[Operand]) -> Vec<Literal> {
        let instance = |operand: &Literal| {
            let terms = operand.arguments.iter().map(|term| term.under(arguments));
            self.apply(operand.head, terms.collect())
                .signed(operand.positive)
        };
        node.operands.iter().map(instance).collect()
    }

    /// The connective and the operands of a conjunction or an equivalence, or of the negation of one.
    pub(crate) fn parts(&self, literal: &Literal) -> Option<(Connective, Vec<Literal>)> {
        let node = self.node_of(literal).filter(|it| it.is_boolean())?;
        Some((node.connective, self.open(node, &literal.arguments)))
    }

    /// For a quantifier: `variable` as the one that it binds, its quota and its conjuncts.
    pub(crate) fn body(
        &self,
        literal: &Literal,
        variable: Variable,
    ) -> Option<(Binding, Quota, Vec<Literal>)> {
        let node = self.node_of(literal)?;
        let Connective::Quantifier { domain, quota } = node.connective else {
            return None;
        };
        let mut arguments = literal.arguments.clone();
        arguments.push(Operand::Variable(variable));
        Some((
            Binding { variable, domain },
            quota,
            self.open(node, &arguments),
        ))
    }

    /// For an operand of a sum: `variable` as the one that it counts, and its conjuncts.
    pub(crate) fn counted(&self, size: &Literal, variable: Variable) -> (Binding, Vec<Literal>) {
        let Some((Connective::Size { domain }, node)) =
            self.node_of(size).map(|it| (it.connective, it))
        else {
            unreachable!("the operands of a sum are sizes");
        };
        let mut arguments = size.arguments.clone();
        arguments.push(Operand::Variable(variable));
        (Binding { variable, domain }, self.open(node, &arguments))
    }

    /// `literals`, and the operands of all nodes that they lead to. Each node is looked into once, and the
    /// step of a closure is not.
    pub(crate) fn within<'l>(&'l self, literals: &'l [Literal]) -> Vec<&'l Literal> {
        let (mut found, mut seen) = (literals.iter().collect_vec(), vec![false; self.nodes.len()]);
        let mut next = 0;
        while let Some(literal) = found.get(next) {
            next += 1;
            if let Head::Node(id) = literal.head
                && !std::mem::replace(&mut seen[id.0 as usize], true)
            {
                found.extend(&self.node(id).operands);
            }
        }
        found
    }

    pub(crate) fn renamed(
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
    pub(crate) fn conjuncts(&self, literal: Literal) -> Vec<Literal> {
        match self.conjunction(&literal) {
            Some(node) => self.open(node, &literal.arguments),
            None if literal == Literal::truth(true) => Vec::new(),
            None => vec![literal],
        }
    }

    /// The operands of a light disjunction.
    pub(crate) fn disjuncts(&self, literal: &Literal) -> Option<Vec<Literal>> {
        let node = self.conjunction(&!literal.clone())?;
        let negated = || self.open(node, &literal.arguments).into_iter();
        node.is_light().then(|| negated().map(Not::not).collect())
    }

    /// The two cases of a light equivalence, each as a conjunction.
    pub(crate) fn cases(&self, literal: &Literal) -> Option<[Vec<Literal>; 2]> {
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

    fn conjunction(&self, literal: &Literal) -> Option<&Compound> {
        self.node_of(literal)
            .filter(|node| literal.positive && node.connective == Connective::And)
    }

    pub(crate) fn and(&mut self, operands: Vec<Literal>) -> Result<Literal, Exhausted> {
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
        self.join_mirrored_closures(&mut flat);
        let refutes =
            |operand: &Literal| operand.head == Head::True || flat.contains(&!operand.clone());
        if flat.iter().any(refutes) {
            return Ok(Literal::truth(false));
        }
        if flat.len() <= 1 {
            return Ok(flat.pop().unwrap_or(Literal::truth(true)));
        }
        self.close(
            Connective::And,
            None,
            flat.into_iter().collect(),
            Vec::new(),
        )
    }

    pub(crate) fn or(&mut self, operands: Vec<Literal>) -> Result<Literal, Exhausted> {
        Ok(!self.and(operands.into_iter().map(Not::not).collect())?)
    }

    pub(crate) fn iff(&mut self, left: Literal, right: Literal) -> Result<Literal, Exhausted> {
        let positive = left.positive == right.positive;
        let [left, right] = [left, right].map(|side| Literal {
            positive: true,
            ..side
        });
        let same = match (left.head, right.head) {
            (Head::True, _) => right,
            (_, Head::True) => left,
            _ if left == right => Literal::truth(true),
            _ => self.close(Connective::Iff, None, vec![left, right], Vec::new())?,
        };
        Ok(same.signed(positive))
    }

    /// The quota of values of `bound` satisfies `body`. Conjuncts without the variable move out.
    pub(crate) fn bind(
        &mut self,
        Binding { variable, domain }: Binding,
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
            self.close(quantifier, Some(variable), inside, Vec::new())?
        });
        self.and(outside)
    }

    /// The number of values of `bound` that satisfy `body`, as an operand for [`sum`](Self::sum).
    pub(super) fn size(&mut self, bound: Binding, body: Literal) -> Result<Literal, Exhausted> {
        let (size, conjuncts) = (
            Connective::Size {
                domain: bound.domain,
            },
            self.conjuncts(body),
        );
        self.close(size, Some(bound.variable), conjuncts, Vec::new())
    }

    /// That these sizes, each times its coefficient, pass `test`.
    pub(super) fn sum(
        &mut self,
        terms: Vec<(i128, Literal)>,
        test: SumTest,
    ) -> Result<Literal, Exhausted> {
        let (coefficients, sizes) = terms.into_iter().unzip();
        self.close(Connective::Sum(test), None, sizes, coefficients)
    }

    fn close(
        &mut self,
        connective: Connective,
        bound: Option<Variable>,
        mut operands: Vec<Literal>,
        coefficients: Vec<i128>,
    ) -> Result<Literal, Exhausted> {
        let variables = operands.iter().flat_map(Literal::variables);
        let free: IndexSet<Variable, FxBuildHasher> =
            variables.filter(|&found| Some(found) != bound).collect();
        let mut weight = 0_u32;
        let mut bytes = 2 * size_of::<Compound>() + size_of_val(&coefficients[..]);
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
        let fixed = operands.iter().flat_map(|it| self.fixed_variables(it));
        let fixed = fixed
            .filter(|it| it.index() < free.len())
            .sorted()
            .dedup()
            .collect();
        let (index, is_new) = self.nodes.insert_full(Compound {
            arity: free.len(),
            connective,
            operands,
            coefficients,
            fixed,
            weight: weight.saturating_mul(bound.map_or(1, |_| QUANTIFIER_WEIGHT)),
        });
        if is_new {
            self.database.memory.grow(bytes)?;
        }
        let arguments = free.into_iter().map(Operand::Variable).collect();
        Ok(self.apply(Head::Node(NodeId(index as u32)), arguments))
    }
}
