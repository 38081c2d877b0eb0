//! Translates the core logic into the normal form.
//!
//! Without set variables every set is ground, so a subformula is translated once for each choice of
//! the sets that are passed to it. The elements that are passed to it make no difference.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};

use super::database::RelationId;
use super::form::{Binding, Head, Literal, Operand, Quota, Variable};
use super::rewrite::Rewriter;
use super::sum::Addend;
use crate::logic::{
    Atom, Closure, Comparison, Definition, Formula, Node, Quantified, Quantifier, Sizes, Term, Var,
};
use crate::resources::Exhausted;
use crate::structure::BELOW;

/// The values of the set parameters of the definition that is being translated.
type Sets = FxHashMap<Var, RelationId>;

/// The body of `query`, in which the variable i is its parameter i.
pub(crate) fn translate(rewriter: &mut Rewriter, query: &Definition) -> Result<Literal, Exhausted> {
    let mut translator = Translator {
        rewriter,
        done: FxHashMap::default(),
    };
    let body = translator.formula(query.body(), &Sets::default())?;
    let numbered = query.parameters().iter().enumerate();
    let values = numbered
        .map(|(index, binder)| (variable(binder.var), Operand::Variable(Variable::at(index))));
    translator.substitute(&body, &values.collect())
}

fn variable(var: Var) -> Variable {
    Variable::at(var.index())
}

struct Translator<'t, 'a> {
    rewriter: &'t mut Rewriter<'a>,
    done: FxHashMap<(Formula, SmallVec<[RelationId; 4]>), Literal>,
}

impl Translator<'_, '_> {
    fn formula(&mut self, formula: &Formula, sets: &Sets) -> Result<Literal, Exhausted> {
        let forms = &mut self.rewriter.forms;
        forms.meter.spend(32 + formula.free().len())?;
        let passed = formula.free().iter().filter_map(|var| sets.get(var));
        let key = (formula.clone(), passed.copied().collect());
        if let Some(literal) = self.done.get(&key) {
            return Ok(literal.clone());
        }
        let literal = match formula.node() {
            Node::Truth(value) => Ok(Literal::truth(*value)),
            Node::Atom(atom) => self.atom(atom, sets),
            Node::Not(body) => self.formula(body, sets).map(|body| !body),
            Node::And(operands) => self.junction(true, operands, sets),
            Node::Or(operands) => self.junction(false, operands, sets),
            Node::Iff(left, right) => self.iff(left, right, sets),
            Node::Quantified(quantified) => self.quantified(quantified, sets),
            Node::Closure(closure) => self.closure(closure, sets),
            Node::Sizes(sizes) => self.sizes(sizes, sets),
            Node::Call(definition, arguments) => self.call(definition, arguments, sets),
        }?;
        let bytes = 2 * size_of_val(&key) + 2 * size_of::<Literal>();
        let memory = &self.rewriter.forms.database.memory;
        memory.grow(bytes + size_of_val(&literal.arguments[..]))?;
        self.done.insert(key, literal.clone());
        Ok(literal)
    }

    fn junction(
        &mut self,
        is_and: bool,
        operands: &[Formula],
        sets: &Sets,
    ) -> Result<Literal, Exhausted> {
        let mut conjuncts = Vec::with_capacity(operands.len());
        for operand in operands {
            conjuncts.push(self.formula(operand, sets)?.signed(is_and));
        }
        Ok(self.rewriter.forms.and(conjuncts)?.signed(is_and))
    }

    fn iff(&mut self, left: &Formula, right: &Formula, sets: &Sets) -> Result<Literal, Exhausted> {
        let (left, right) = (self.formula(left, sets)?, self.formula(right, sets)?);
        self.rewriter.forms.iff(left, right)
    }

    /// Takes a run of `∃`, or of `∀`, as one block.
    fn quantified(&mut self, first: &Quantified, sets: &Sets) -> Result<Literal, Exhausted> {
        let counts = matches!(first.quantifier, Quantifier::Counting(_));
        let mut block = Vec::new();
        let mut taken = FxHashSet::default();
        let mut conjuncts = Vec::new();
        let mut last = first;
        loop {
            let var = last.binder.var;
            taken.insert(var.index());
            self.rewriter.forms.meter.spend(16)?;
            block.push(Binding {
                variable: variable(var),
                domain: self.rewriter.forms.database.domain(var.sort())?,
            });
            if let Some(set) = &last.within {
                conjuncts.push(self.atom(&Atom::Member(var.into(), set.clone()), sets)?);
            }
            match last.body.node() {
                Node::Quantified(next)
                    if !counts
                        && next.quantifier == first.quantifier
                        && !taken.contains(&next.binder.var.index()) =>
                {
                    last = next;
                }
                _ => break,
            }
        }
        let body = self.formula(&last.body, sets)?;
        conjuncts.push(body.signed(first.quantifier != Quantifier::Forall));
        let body = self.rewriter.forms.and(conjuncts)?;
        let (quota, positive) = match first.quantifier {
            Quantifier::Exists => (Quota::SOME, true),
            Quantifier::Forall => (Quota::SOME, false),
            Quantifier::Counting(Comparison::AtLeast(0)) => return Ok(Literal::truth(true)),
            Quantifier::Counting(Comparison::AtLeast(least)) => (Quota::at_least(least), true),
            Quantifier::Counting(few @ (Comparison::AtMost(_) | Comparison::Exactly(0))) => {
                (Quota::at_least(few.threshold()), false)
            }
            Quantifier::Counting(Comparison::Exactly(least)) => {
                let most = Some(least);
                (Quota { least, most }, true)
            }
        };
        let literal = match counts {
            true => self.rewriter.count(block[0], quota, body),
            false => self.rewriter.exists(block, body),
        };
        Ok(literal?.signed(positive))
    }

    fn call(
        &mut self,
        definition: &Definition,
        arguments: &[Term],
        sets: &Sets,
    ) -> Result<Literal, Exhausted> {
        let mut passed = Sets::default();
        let mut values = FxHashMap::default();
        for (binder, term) in definition.parameters().iter().zip(arguments) {
            if term.sort().is_set() {
                passed.insert(binder.var, self.set(term, sets)?);
            } else {
                values.insert(variable(binder.var), self.operand(term));
            }
        }
        let body = self.formula(definition.body(), &passed)?;
        self.substitute(&body, &values)
    }

    /// The step is a call whose arguments, but for the sets, are the variables from 0 on.
    #[inline(never)]
    fn closure(&mut self, closure: &Closure, sets: &Sets) -> Result<Literal, Exhausted> {
        let (mut passed, mut values, mut arguments) =
            (Sets::default(), FxHashMap::default(), Vec::new());
        for (binder, term) in closure.step.parameters().iter().zip(&closure.arguments) {
            if term.sort().is_set() {
                passed.insert(binder.var, self.set(term, sets)?);
            } else {
                values.insert(
                    variable(binder.var),
                    Operand::Variable(Variable::at(arguments.len())),
                );
                arguments.push(self.operand(term));
            }
        }
        let body = self.formula(closure.step.body(), &passed)?;
        let step = self.substitute(&body, &values)?;
        self.rewriter.closure(&step, closure.reflexive, &arguments)
    }

    #[inline(never)]
    fn sizes(&mut self, sizes: &Sizes, sets: &Sets) -> Result<Literal, Exhausted> {
        let mut addends = Vec::new();
        for summand in &sizes.summands {
            let var = summand.binder.var;
            addends.push(Addend {
                coefficient: summand.coefficient.into(),
                bound: Binding {
                    variable: variable(var),
                    domain: self.rewriter.forms.database.domain(var.sort())?,
                },
                body: self.formula(&summand.body, sets)?,
            });
        }
        self.rewriter.sum(addends, sizes.test)
    }

    fn substitute(
        &mut self,
        literal: &Literal,
        values: &FxHashMap<Variable, Operand>,
    ) -> Result<Literal, Exhausted> {
        let value = |term: &Operand| term.variable().map_or(*term, |found| values[&found]);
        let arguments = literal.arguments.iter().map(value).collect();
        let instance = self.rewriter.forms.apply(literal.head, arguments);
        self.rewriter.specialise(instance.signed(literal.positive))
    }

    #[inline(never)]
    fn atom(&mut self, atom: &Atom, sets: &Sets) -> Result<Literal, Exhausted> {
        let structure = self.rewriter.forms.database.structure;
        let (head, terms): (_, SmallVec<[&Term; 4]>) = match atom {
            Atom::Relation(name, _) if **name == *BELOW && structure.chains().is_some() => {
                (Head::Below, atom.terms())
            }
            Atom::Relation(name, _) => {
                let relation = self.rewriter.forms.database.relation(name)?;
                (Head::Relation(relation), atom.terms())
            }
            Atom::Incident(..) => {
                let relation = self.rewriter.forms.database.incidence()?;
                (Head::Relation(relation), atom.terms())
            }
            Atom::Member(member, set) => (Head::Relation(self.set(set, sets)?), smallvec![member]),
            Atom::Less(..) => (Head::Less, atom.terms()),
            Atom::Successor(..) => (Head::Successor, atom.terms()),
            Atom::Equal(a, b) if a.sort().is_set() => {
                let same = self.is_subset(a, b, sets)? && self.is_subset(b, a, sets)?;
                return Ok(Literal::truth(same));
            }
            Atom::Equal(..) => (Head::Equal, atom.terms()),
            Atom::Subset(a, b) => return Ok(Literal::truth(self.is_subset(a, b, sets)?)),
            // The only ground edge set is the empty one.
            Atom::Linked(..) => return Ok(Literal::truth(false)),
            Atom::Cardinality(set, comparison) => {
                return Ok(Literal::truth(comparison.holds(self.size(set, sets)?)));
            }
            Atom::Residue {
                set,
                modulus,
                remainder,
            } => {
                return Ok(Literal::truth(
                    self.size(set, sets)? % modulus == *remainder,
                ));
            }
        };
        let arguments = terms.into_iter().map(|term| self.operand(term)).collect();
        Ok(self.rewriter.forms.apply(head, arguments))
    }

    fn operand(&self, term: &Term) -> Operand {
        match term.var() {
            Some(var) => Operand::Variable(variable(var)),
            None => Operand::Value(self.rewriter.forms.database.element(term)),
        }
    }

    fn set(&mut self, term: &Term, sets: &Sets) -> Result<RelationId, Exhausted> {
        let forms = &mut self.rewriter.forms;
        match term {
            Term::Var(var) => return Ok(sets[var]),
            Term::Set(names) => forms.meter.spend(names.len())?,
            _ => {}
        }
        forms.database.set(term)
    }

    fn size(&mut self, term: &Term, sets: &Sets) -> Result<u64, Exhausted> {
        let set = self.set(term, sets)?;
        Ok(self.rewriter.forms.database.len(set) as u64)
    }

    fn is_subset(&mut self, a: &Term, b: &Term, sets: &Sets) -> Result<bool, Exhausted> {
        let (a, b) = (self.set(a, sets)?, self.set(b, sets)?);
        let forms = &mut self.rewriter.forms;
        for &member in forms.database.column(a, 0)? {
            forms.meter.spend(4)?;
            if !forms.database.contains(b, &[member]) {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
