//! Translates the core logic into the normal form.
//!
//! Without set variables every set is ground, so a subformula is translated once for each choice of
//! the sets that are passed to it. The elements that are passed to it are put in afterwards, which rebuilds
//! only a light node. So a heavy call with a constant is translated again with that value in place, since the
//! best order of its variables depends on it.

use std::borrow::Cow;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};

use super::database::RelationId;
use super::form::{Binding, Head, Literal, Operand, Quota, Variable};
use super::rewrite::Rewriter;
use super::sum::Addend;
use crate::engines::local::Rule;
use crate::logic::{
    Atom, Closure, Comparison, Definition, Formula, Node, Quantified, Quantifier, Sizes, Term, Var,
};
use crate::resources::Exhausted;
use crate::structure::{BELOW, Element, Kind};

/// The most calls that are translated again. Any number of choices of constants may reach a definition.
const MOST_REPEATED: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Ground {
    Set(RelationId),
    Element(Element),
}

/// The values of the set parameters of the definition that is being translated, and perhaps of others.
type Known = FxHashMap<Var, Ground>;

/// A formula with what is known of its free variables.
type Instance = (Formula, SmallVec<[(Var, Ground); 2]>);

/// Forgets the value of a variable that is bound again.
fn hide(known: &mut Cow<Known>, var: Var) {
    if known.contains_key(&var) {
        known.to_mut().remove(&var);
    }
}

/// The body of `query`, in which the variable i is its parameter i.
pub(crate) fn translate(rewriter: &mut Rewriter, query: &Definition) -> Result<Literal, Exhausted> {
    let mut translator = Translator {
        rewriter,
        done: FxHashMap::default(),
        repeated: 0,
    };
    let body = translator.formula(query.body(), &Known::default())?;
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
    done: FxHashMap<Instance, Literal>,
    /// The calls that were translated again.
    repeated: usize,
}

impl Translator<'_, '_> {
    fn formula(&mut self, formula: &Formula, known: &Known) -> Result<Literal, Exhausted> {
        let forms = &mut self.rewriter.forms;
        forms.meter.spend(32 + formula.free().len())?;
        let passed = formula
            .free()
            .iter()
            .filter_map(|var| Some((*var, *known.get(var)?)));
        let key = (formula.clone(), passed.collect());
        if let Some(literal) = self.done.get(&key) {
            return Ok(literal.clone());
        }
        let literal = match formula.node() {
            Node::Truth(value) => Ok(Literal::truth(*value)),
            Node::Atom(atom) => self.atom(atom, known),
            Node::Not(body) => self.formula(body, known).map(|body| !body),
            Node::And(operands) => self.junction(true, operands, known),
            Node::Or(operands) => self.junction(false, operands, known),
            Node::Iff(left, right) => self.iff(left, right, known),
            Node::Quantified(quantified) => self.quantified(quantified, known),
            Node::Closure(closure) => self.closure(closure, known),
            Node::Sizes(sizes) => self.sizes(sizes, known),
            Node::Call(definition, arguments) => self.call(definition, arguments, known),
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
        known: &Known,
    ) -> Result<Literal, Exhausted> {
        let mut conjuncts = Vec::with_capacity(operands.len());
        for operand in operands {
            conjuncts.push(self.formula(operand, known)?.signed(is_and));
        }
        Ok(self.rewriter.forms.and(conjuncts)?.signed(is_and))
    }

    fn iff(
        &mut self,
        left: &Formula,
        right: &Formula,
        known: &Known,
    ) -> Result<Literal, Exhausted> {
        let (left, right) = (self.formula(left, known)?, self.formula(right, known)?);
        self.rewriter.forms.iff(left, right)
    }

    /// Takes a run of `∃`, or of `∀`, as one block.
    fn quantified(&mut self, first: &Quantified, known: &Known) -> Result<Literal, Exhausted> {
        let counts = matches!(first.quantifier, Quantifier::Counting(_));
        let mut block = Vec::new();
        let mut taken = FxHashSet::default();
        let mut conjuncts = Vec::new();
        let (mut last, mut inside) = (first, Cow::Borrowed(known));
        loop {
            let var = last.binder.var;
            taken.insert(var.index());
            hide(&mut inside, var);
            self.rewriter.forms.meter.spend(16)?;
            block.push(Binding {
                variable: variable(var),
                domain: self.rewriter.forms.database.domain(var.sort())?,
            });
            if let Some(set) = &last.within {
                conjuncts.push(self.atom(&Atom::Member(var.into(), set.clone()), &inside)?);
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
        let body = self.formula(&last.body, &inside)?;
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
        known: &Known,
    ) -> Result<Literal, Exhausted> {
        let mut passed = Known::default();
        let mut values = FxHashMap::default();
        for (binder, term) in definition.parameters().iter().zip(arguments) {
            if term.sort().is_set() {
                passed.insert(binder.var, Ground::Set(self.set(term, known)?));
            } else {
                values.insert(variable(binder.var), self.operand(term, known));
            }
        }
        let mut body = self.formula(definition.body(), &passed)?;
        let node = self.rewriter.forms.node_of(&body);
        if node.is_some_and(|it| !it.is_light() && !it.is_tabled()) && self.repeated < MOST_REPEATED
        {
            let vars = definition.parameters().iter().map(|it| it.var);
            let value = |var| Some((var, Ground::Element(values.get(&variable(var))?.value()?)));
            let before = passed.len();
            passed.extend(vars.filter_map(value));
            if passed.len() > before {
                self.rewriter
                    .forms
                    .database
                    .budget
                    .note(Rule::CallWithValues);
                self.repeated += 1;
                body = self.formula(definition.body(), &passed)?;
            }
        }
        self.substitute(&body, &values)
    }

    /// The step is a call whose arguments, but for the sets, are the variables from 0 on.
    #[inline(never)]
    fn closure(&mut self, closure: &Closure, known: &Known) -> Result<Literal, Exhausted> {
        let (mut passed, mut values, mut arguments) =
            (Known::default(), FxHashMap::default(), Vec::new());
        for (binder, term) in closure.step.parameters().iter().zip(&closure.arguments) {
            if term.sort().is_set() {
                passed.insert(binder.var, Ground::Set(self.set(term, known)?));
            } else {
                values.insert(
                    variable(binder.var),
                    Operand::Variable(Variable::at(arguments.len())),
                );
                arguments.push(self.operand(term, known));
            }
        }
        let body = self.formula(closure.step.body(), &passed)?;
        let step = self.substitute(&body, &values)?;
        self.rewriter.closure(&step, closure.reflexive, &arguments)
    }

    #[inline(never)]
    fn sizes(&mut self, sizes: &Sizes, known: &Known) -> Result<Literal, Exhausted> {
        let mut addends = Vec::new();
        for summand in &sizes.summands {
            let (var, mut inside) = (summand.binder.var, Cow::Borrowed(known));
            hide(&mut inside, var);
            addends.push(Addend {
                coefficient: summand.coefficient.into(),
                bound: Binding {
                    variable: variable(var),
                    domain: self.rewriter.forms.database.domain(var.sort())?,
                },
                body: self.formula(&summand.body, &inside)?,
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
    fn atom(&mut self, atom: &Atom, known: &Known) -> Result<Literal, Exhausted> {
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
                let relation = self.rewriter.forms.database.incidence([true; 2])?;
                (Head::Relation(relation), atom.terms())
            }
            Atom::Member(member, set) => (Head::Relation(self.set(set, known)?), smallvec![member]),
            Atom::Less(..) => (Head::Less, atom.terms()),
            Atom::Successor(..) => (Head::Successor, atom.terms()),
            Atom::Equal(a, b) if a.sort().is_set() => {
                let same = self.is_subset(a, b, known)? && self.is_subset(b, a, known)?;
                return Ok(Literal::truth(same));
            }
            Atom::Equal(..) => (Head::Equal, atom.terms()),
            Atom::Subset(a, b) => return Ok(Literal::truth(self.is_subset(a, b, known)?)),
            Atom::Linked(from, to, edge) if !edge.sort().is_set() => {
                return self.leads([from, to], edge, known);
            }
            // The only ground edge set is the empty one.
            Atom::Linked(..) => return Ok(Literal::truth(false)),
            Atom::Cardinality(set, comparison) => {
                return Ok(Literal::truth(comparison.holds(self.size(set, known)?)));
            }
            Atom::Residue {
                set,
                modulus,
                remainder,
            } => {
                return Ok(Literal::truth(
                    self.size(set, known)? % modulus == *remainder,
                ));
            }
        };
        let arguments = terms
            .into_iter()
            .map(|term| self.operand(term, known))
            .collect();
        Ok(self.rewriter.forms.apply(head, arguments))
    }

    /// That `edge` leads from the first of `ends` to the second. In a graph it leads both ways.
    fn leads(
        &mut self,
        ends: [&Term; 2],
        edge: &Term,
        known: &Known,
    ) -> Result<Literal, Exhausted> {
        let ([from, to], edge) = (
            ends.map(|end| self.operand(end, known)),
            self.operand(edge, known),
        );
        let forms = &mut self.rewriter.forms;
        let is_graph = forms.database.structure.kind() == Kind::Graph;
        let mut conjuncts = Vec::new();
        for (end, wanted) in [(from, [true, is_graph]), (to, [is_graph, true])] {
            let relation = forms.database.incidence(wanted)?;
            conjuncts.push(forms.apply(Head::Relation(relation), smallvec![end, edge]));
        }
        conjuncts
            .extend(is_graph.then(|| forms.apply(Head::Equal, smallvec![from, to]).signed(false)));
        forms.and(conjuncts)
    }

    fn operand(&self, term: &Term, known: &Known) -> Operand {
        match term.var().map(|var| (var, known.get(&var))) {
            Some((_, Some(&Ground::Element(value)))) => Operand::Value(value),
            Some((var, _)) => Operand::Variable(variable(var)),
            None => Operand::Value(self.rewriter.forms.database.element(term)),
        }
    }

    fn set(&mut self, term: &Term, known: &Known) -> Result<RelationId, Exhausted> {
        let forms = &mut self.rewriter.forms;
        match term {
            Term::Var(var) => match known[var] {
                Ground::Set(set) => return Ok(set),
                Ground::Element(_) => unreachable!("the formula is well formed"),
            },
            Term::Set(names) => forms.meter.spend(names.len())?,
            _ => {}
        }
        forms.database.set(term)
    }

    fn size(&mut self, term: &Term, known: &Known) -> Result<u64, Exhausted> {
        let set = self.set(term, known)?;
        Ok(self.rewriter.forms.database.len(set) as u64)
    }

    fn is_subset(&mut self, a: &Term, b: &Term, known: &Known) -> Result<bool, Exhausted> {
        let (a, b) = (self.set(a, known)?, self.set(b, known)?);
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
