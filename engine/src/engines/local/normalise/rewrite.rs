//! The rules that push quantifiers inwards.
//!
//! Take `∃x ∃y (Red(x) & ∃z (E(y, z) & E(z, v)))`, where v has a value. As written it loops over all
//! pairs x, y. Merged, it is one block of x, y and z. That splits, since nothing links x to the
//! others. Then z, which has few candidates beside v, is nested outermost. The result is
//! `(∃x Red(x)) & ∃z (E(z, v) & ∃y E(y, z))`, which costs the degree of v.
//!
//! Every quantifier of the normal form is made by [`Rewriter::exists`] or [`Rewriter::count`], from
//! a body that is already normal, so a rule added here applies at every depth. Each rule is an
//! equivalence wherever no domain is empty, and that case is settled first.
//!
//! - merge: `∃x (φ & ∃y ψ)` is `∃x∃y (φ & ψ)`, so that the block can be reordered;
//! - split: parts of a block that share no variable are quantified separately;
//! - distribute: `∃x (φ | ψ)` is `∃x φ | ∃x ψ`, and likewise for the two cases of `<->`;
//! - nest: the variable with the best guard goes outermost, and the rest is split again;
//! - those of [abundance](super::abundance) and [unordered](super::unordered).
//!
//! `sat` pushes quantifiers inwards too, but without a structure and in their given order. These rules
//! merge and reorder them by the guards of the structure at hand.
//!
//! Only light nodes are taken apart, so each rule costs a bounded amount for each node of the input.

use std::collections::VecDeque;

use itertools::Itertools;

use super::block::Block;
use super::database::Database;
use super::form::{Arguments, Binding, Connective, Forms, Head, Literal, Operand, Quota, Variable};
use super::inference::Guards;
use super::sum::Addend;
use crate::engines::local::Rule;
use crate::resources::Exhausted;

/// The most atoms that are copied into each case of a disjunction.
const MOST_COPIED: usize = 8;

pub(crate) struct Rewriter<'a> {
    pub(crate) forms: Forms<'a>,
    pub(crate) guards: Guards<'a>,
    /// The last variable that was made up. Those of the core logic have 16 bits.
    fresh: Variable,
}

impl<'a> Rewriter<'a> {
    pub(crate) fn new(database: Database<'a>) -> Self {
        Self {
            guards: Guards::new(database.budget),
            forms: Forms::new(database),
            fresh: Variable(1 << 16),
        }
    }

    /// The quota of values of `bound` satisfies `body`.
    pub(crate) fn count(
        &mut self,
        bound: Binding,
        quota: Quota,
        body: Literal,
    ) -> Result<Literal, Exhausted> {
        match quota {
            Quota::SOME => self.exists(vec![bound], body),
            _ => self.quantify(bound, quota, body),
        }
    }

    /// Some values of `variables` satisfy `body`.
    pub(crate) fn exists(
        &mut self,
        variables: Vec<Binding>,
        body: Literal,
    ) -> Result<Literal, Exhausted> {
        if variables.iter().any(|bound| bound.domain == 0) {
            return Ok(Literal::truth(false));
        }
        let block = self.merge(variables, body)?;
        let block = self.without_order_in_quantifier(block)?;
        self.split(block)
    }

    /// A variable that occurs nowhere yet.
    pub(crate) fn fresh(&mut self) -> Variable {
        self.fresh.0 += 1;
        self.fresh
    }

    /// A tabled quantifier stays whole: looking it up beats any order of its variables.
    fn merge(&mut self, mut variables: Vec<Binding>, body: Literal) -> Result<Block, Exhausted> {
        let mut pending = VecDeque::from(self.forms.conjuncts(body));
        let mut conjuncts = Vec::new();
        while let Some(conjunct) = pending.pop_front() {
            self.forms.meter.spend(16)?;
            if let Some(node) = self.forms.node_of(&conjunct)
                && let Connective::Quantifier { domain, quota } = node.connective
                && (conjunct.positive && quota == Quota::SOME)
                && (node.is_light() && !node.is_tabled())
                && variables.iter().any(|it| conjunct.mentions(it.variable))
            {
                self.forms.database.budget.note(Rule::Merge);
                let (variable, arguments) = extend(&mut self.fresh, &conjunct);
                variables.push(Binding { variable, domain });
                pending.extend(self.forms.open(node, &arguments));
            } else {
                conjuncts.push(conjunct);
            }
        }
        Ok(Block {
            variables,
            conjuncts,
        })
    }

    fn split(&mut self, block: Block) -> Result<Literal, Exhausted> {
        let (mut conjuncts, parts) = block.split(&mut self.forms.meter)?;
        if parts.len() > 1 {
            self.forms.database.budget.note(Rule::Split);
        }
        for part in parts {
            conjuncts.push(if let Some(cases) = self.distribute(&part)? {
                cases
            } else if let Some(count) = self.count_alike(&part)? {
                count
            } else {
                self.nest(part)?
            });
        }
        self.forms.and(conjuncts)
    }

    fn distribute(&mut self, block: &Block) -> Result<Option<Literal>, Exhausted> {
        // Atoms that guard nothing, such as `z != x`, go into each case.
        let is_copied = |it: &&Literal| it.is_atom() && (!it.positive || it.arguments.len() == 1);
        let (copied, others): (Vec<_>, Vec<_>) = block.conjuncts.iter().partition(is_copied);
        let ([only], true) = (&others[..], copied.len() <= MOST_COPIED) else {
            return Ok(None);
        };
        let disjuncts = match (self.forms.disjuncts(only), self.forms.cases(only)) {
            (Some(disjuncts), _) => {
                self.forms.database.budget.note(Rule::DistributeOr);
                disjuncts
            }
            (_, Some([first, second])) if first.iter().all(Literal::is_atom) => {
                self.forms.database.budget.note(Rule::DistributeIff);
                vec![self.forms.and(first)?, self.forms.and(second)?]
            }
            _ => return Ok(None),
        };
        let mut cases = Vec::new();
        for disjunct in disjuncts {
            let case = copied.iter().copied().cloned().chain([disjunct]);
            let case = self.forms.and(case.collect())?;
            cases.push(self.exists(block.variables.clone(), case)?);
        }
        self.forms.or(cases).map(Some)
    }

    fn nest(&mut self, mut block: Block) -> Result<Literal, Exhausted> {
        let first = block.take_first(&self.forms, &mut self.guards)?;
        let body = self.split(block)?;
        self.quantify(first, Quota::SOME, body)
    }

    /// Rebuilds a light node that is applied to a value, or to one variable twice. That folds its
    /// ground atoms, and tables the quantifiers that are left with one free variable. A value that is a fixed
    /// argument of a closure moves into its step.
    pub(crate) fn specialise(&mut self, literal: Literal) -> Result<Literal, Exhausted> {
        if let Head::Closure(id) = literal.head
            && literal.arguments[2..].iter().any(|it| it.value().is_some())
        {
            let meaning = self.forms.meaning(id).clone();
            let mut closure = self.closure(&meaning.step, meaning.reflexive, &literal.arguments)?;
            if meaning.is_mutual {
                closure = self.forms.mutual(&closure);
            }
            return Ok(closure.signed(literal.positive));
        }
        let is_general = || literal.variables().unique().count() == literal.arguments.len();
        let Some(node) = self
            .forms
            .node_of(&literal)
            .filter(|node| node.is_light() && !node.is_tabled() && !is_general())
        else {
            return Ok(literal);
        };
        self.forms.database.budget.note(Rule::Specialise);
        let (connective, coefficients) = (node.connective, node.coefficients.clone());
        let (variable, arguments) = extend(&mut self.fresh, &literal);
        let mut operands = Vec::new();
        for operand in self.forms.open(node, &arguments) {
            let is_size = matches!(connective, Connective::Sum(_));
            operands.push(if is_size {
                operand
            } else {
                self.specialise(operand)?
            });
        }
        let rebuilt = match connective {
            Connective::And => self.forms.and(operands),
            Connective::Iff => self.forms.iff(operands[0].clone(), operands[1].clone()),
            Connective::Quantifier { domain, quota } => {
                let body = self.forms.and(operands)?;
                self.count(Binding { variable, domain }, quota, body)
            }
            Connective::Sum(test) => {
                let terms = coefficients.into_iter().zip(&operands);
                let addends = terms
                    .map(|(coefficient, size)| self.addend(coefficient, size))
                    .try_collect()?;
                self.sum(addends, test)
            }
            Connective::Size { .. } => unreachable!("a size stands only in a sum"),
        };
        Ok(rebuilt?.signed(literal.positive))
    }

    /// An operand of a sum, with its conjuncts specialised.
    fn addend(&mut self, coefficient: i128, size: &Literal) -> Result<Addend, Exhausted> {
        let variable = self.fresh();
        let (bound, conjuncts) = self.forms.counted(size, variable);
        let conjuncts = conjuncts
            .into_iter()
            .map(|it| self.specialise(it))
            .try_collect()?;
        let body = self.forms.and(conjuncts)?;
        Ok(Addend {
            coefficient,
            bound,
            body,
        })
    }
}

/// A new variable, and the arguments of `literal` followed by it.
fn extend(fresh: &mut Variable, literal: &Literal) -> (Variable, Arguments) {
    fresh.0 += 1;
    let mut arguments = literal.arguments.clone();
    arguments.push(Operand::Variable(*fresh));
    (*fresh, arguments)
}
