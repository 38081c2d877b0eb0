//! Tarski's definition of truth, clause by clause.

use std::borrow::Cow;
use std::cell::RefCell;
use std::collections::BTreeSet;

use smallvec::SmallVec;

use crate::logic::{
    Atom, Binder, Closure, Definition, Formula, Node, Quantified, Quantifier, Sizes, Sort, Term,
};
use crate::resources::{Budget, Exhausted, Meter};
use crate::structure::{Element, Kind, Relation, Structure};
use crate::value::Value;

/// The values of the variables of one definition, by index.
type Frame = Vec<Option<Value>>;

/// Is given each value in turn, and says whether to go on.
type Visit<'a, T> = &'a mut dyn FnMut(T) -> Result<bool, Exhausted>;

pub(super) struct Semantics<'a> {
    structure: &'a Structure,
    budget: &'a Budget,
    meter: RefCell<Meter<'a>>,
}

impl<'a> Semantics<'a> {
    pub(super) fn new(structure: &'a Structure, budget: &'a Budget) -> Self {
        let meter = RefCell::new(budget.meter());
        Self {
            structure,
            budget,
            meter,
        }
    }

    pub(super) fn satisfies(
        &self,
        definition: &Definition,
        row: &[Value],
    ) -> Result<bool, Exhausted> {
        let mut frame = vec![None; definition.frame()];
        for (binder, value) in definition.parameters().iter().zip(row) {
            self.spend(value.size())?;
            frame[binder.var.index()] = Some(value.clone());
        }
        self.holds(definition.body(), &mut frame)
    }

    /// Extends `row` by each assignment to `binders`, and tells whether `visit` went on to the end.
    pub(super) fn each_assignment(
        &self,
        binders: &[Binder],
        row: &mut Vec<Value>,
        visit: &mut dyn FnMut(&[Value]) -> Result<bool, Exhausted>,
    ) -> Result<bool, Exhausted> {
        let Some((binder, rest)) = binders.split_first() else {
            return visit(row);
        };
        self.each_value(binder.var.sort(), &mut |value| {
            row.push(value);
            let go_on = self.each_assignment(rest, row, visit);
            row.pop();
            go_on
        })
    }

    fn each_value(&self, sort: Sort, visit: Visit<Value>) -> Result<bool, Exhausted> {
        let (elements, edges) = (self.structure.elements(), self.structure.edges());
        match sort {
            Sort::Element => self.each(elements.map(Value::Element), visit),
            Sort::Edge => self.each(edges.map(|(from, to)| Value::Edge(from, to)), visit),
            Sort::Set => self.each(subsets(elements).map(Value::Set), visit),
            Sort::EdgeSet => self.each(subsets(edges).map(Value::EdgeSet), visit),
        }
    }

    fn each(
        &self,
        values: impl Iterator<Item = Value>,
        visit: Visit<Value>,
    ) -> Result<bool, Exhausted> {
        for value in values {
            self.spend(1)?;
            if !visit(value)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn holds(&self, formula: &Formula, frame: &mut Frame) -> Result<bool, Exhausted> {
        self.spend(1)?;
        match formula.node() {
            Node::Truth(value) => Ok(*value),
            Node::Atom(atom) => self.atom(atom, frame),
            Node::Not(body) => Ok(!self.holds(body, frame)?),
            Node::And(operands) => Ok(!self.some_is(false, operands, frame)?),
            Node::Or(operands) => self.some_is(true, operands, frame),
            Node::Iff(left, right) => Ok(self.holds(left, frame)? == self.holds(right, frame)?),
            Node::Quantified(quantified) => self.quantified(quantified, frame),
            Node::Call(definition, arguments) => {
                self.satisfies(definition, &self.values(arguments, frame)?)
            }
            Node::Closure(closure) => self.closure(closure, frame),
            Node::Sizes(sizes) => self.sizes(sizes, frame),
        }
    }

    /// Gathers the elements that one step or more lead to, until the target is among them.
    fn closure(&self, closure: &Closure, frame: &Frame) -> Result<bool, Exhausted> {
        let mut row = self.values(&closure.arguments, frame)?;
        let (source, target) = (row[0].clone(), row[1].clone());
        if closure.reflexive && source == target {
            return Ok(true);
        }
        let memory = self.budget.empty_reservation();
        let (mut reached, mut pending) = (BTreeSet::new(), vec![source]);
        while let Some(from) = pending.pop() {
            for to in self.structure.elements().map(Value::Element) {
                (row[0], row[1]) = (from.clone(), to.clone());
                if self.satisfies(&closure.step, &row)? && reached.insert(to.clone()) {
                    if to == target {
                        return Ok(true);
                    }
                    memory.grow(4 * size_of::<Value>())?;
                    pending.push(to);
                }
            }
        }
        Ok(false)
    }

    fn sizes(&self, sizes: &Sizes, frame: &mut Frame) -> Result<bool, Exhausted> {
        let mut sum = 0;
        for summand in &sizes.summands {
            let var = summand.binder.var;
            let hidden = frame[var.index()].take();
            self.each_value(var.sort(), &mut |value| {
                frame[var.index()] = Some(value);
                if self.holds(&summand.body, frame)? {
                    sum += i128::from(summand.coefficient);
                }
                Ok(true)
            })?;
            frame[var.index()] = hidden;
        }
        Ok(sizes.test.holds(sum))
    }

    fn some_is(
        &self,
        truth: bool,
        operands: &[Formula],
        frame: &mut Frame,
    ) -> Result<bool, Exhausted> {
        for operand in operands {
            if self.holds(operand, frame)? == truth {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn quantified(&self, quantified: &Quantified, frame: &mut Frame) -> Result<bool, Exhausted> {
        let var = quantified.binder.var;
        let within = match &quantified.within {
            Some(set) => Some(self.value(set, frame)?.into_owned()),
            None => None,
        };
        let (sought, enough) = match quantified.quantifier {
            Quantifier::Exists => (true, 1),
            Quantifier::Forall => (false, 1),
            Quantifier::Counting(comparison) => (true, comparison.threshold()),
        };
        let hidden = frame[var.index()].take();
        let mut found = 0;
        self.each_value(var.sort(), &mut |value| {
            if within.as_ref().is_none_or(|set| is_within(&value, set)) {
                frame[var.index()] = Some(value);
                found += u64::from(self.holds(&quantified.body, frame)? == sought);
            }
            Ok(found < enough)
        })?;
        frame[var.index()] = hidden;
        Ok(match quantified.quantifier {
            Quantifier::Exists => found > 0,
            Quantifier::Forall => found == 0,
            Quantifier::Counting(comparison) => comparison.holds(found),
        })
    }

    fn atom(&self, atom: &Atom, frame: &Frame) -> Result<bool, Exhausted> {
        let value = |term| self.value(term, frame);
        let element = |term| match *value(term)? {
            Value::Element(element) => Ok(element),
            _ => unreachable!("the formula is well formed"),
        };
        let position = |term| Ok(self.structure.order().position(element(term)?));
        Ok(match atom {
            Atom::Relation(name, terms) => {
                let tuple: SmallVec<[Element; 4]> =
                    terms.iter().map(element).collect::<Result<_, _>>()?;
                self.relation(name).contains(&tuple)
            }
            Atom::Equal(a, b) => value(a)? == value(b)?,
            Atom::Less(x, y) => position(x)? < position(y)?,
            Atom::Successor(x, y) => position(x)? + 1 == position(y)?,
            Atom::Member(a, b) | Atom::Subset(a, b) => is_within(&*value(a)?, &*value(b)?),
            Atom::Incident(x, edge) => {
                let x = element(x)?;
                matches!(*value(edge)?, Value::Edge(from, to) if x == from || x == to)
            }
            Atom::Linked(x, y, edges) => {
                let (x, y) = (element(x)?, element(y)?);
                let edge = match self.structure.kind() {
                    Kind::Graph => Value::Edge(x.min(y), x.max(y)),
                    _ => Value::Edge(x, y),
                };
                let edges = value(edges)?;
                *edges == edge || matches!(*edges, Value::EdgeSet(_)) && is_within(&edge, &edges)
            }
            Atom::Cardinality(set, comparison) => comparison.holds(value(set)?.size() as u64),
            Atom::Residue {
                set,
                modulus,
                remainder,
            } => value(set)?.size() as u64 % modulus == *remainder,
        })
    }

    fn values(&self, terms: &[Term], frame: &Frame) -> Result<Vec<Value>, Exhausted> {
        let value = |term| Ok(self.value(term, frame)?.into_owned());
        terms.iter().map(value).collect()
    }

    fn value<'f>(&self, term: &Term, frame: &'f Frame) -> Result<Cow<'f, Value>, Exhausted> {
        const PROVIDED: &str = "the structure has all that the formula speaks of";
        let named = |name: &str| self.structure.element(name).expect(PROVIDED);
        let value = match term {
            Term::Var(var) => {
                Cow::Borrowed(frame[var.index()].as_ref().expect("the formula is closed"))
            }
            Term::Constant(name) => Cow::Owned(Value::Element(
                self.structure.constant(name).expect(PROVIDED),
            )),
            Term::Element(name) => Cow::Owned(Value::Element(named(name))),
            Term::Relation(name) => match self.relation(name) {
                Relation::Unary(unary) => Cow::Owned(Value::Set(unary.members().to_vec())),
                _ => unreachable!("{PROVIDED}"),
            },
            Term::Set(names) => {
                let mut members: Vec<Element> = names.iter().map(|name| named(name)).collect();
                members.sort_unstable();
                members.dedup();
                Cow::Owned(Value::Set(members))
            }
            Term::NoEdges => Cow::Owned(Value::EdgeSet(Vec::new())),
        };
        self.spend(value.size())?;
        Ok(value)
    }

    fn relation(&self, name: &str) -> &Relation {
        self.structure
            .relation(name)
            .expect("the structure has the formula's relations")
    }

    fn spend(&self, steps: usize) -> Result<(), Exhausted> {
        self.meter.borrow_mut().spend(steps)
    }
}

/// Whether `value` is a member, or a subset, of `set`.
fn is_within(value: &Value, set: &Value) -> bool {
    fn all_in<T: Ord>(members: &[T], set: &[T]) -> bool {
        members
            .iter()
            .all(|member| set.binary_search(member).is_ok())
    }
    match (value, set) {
        (Value::Element(element), Value::Set(set)) => all_in(&[*element], set),
        (Value::Edge(from, to), Value::EdgeSet(set)) => all_in(&[(*from, *to)], set),
        (Value::Set(members), Value::Set(set)) => all_in(members, set),
        (Value::EdgeSet(members), Value::EdgeSet(set)) => all_in(members, set),
        _ => unreachable!("the formula is well formed"),
    }
}

/// All subsets of `items`, in the order of a binary counter. An item is read only when the counter
/// reaches it.
pub(super) fn subsets<T: Clone>(
    mut items: impl Iterator<Item = T>,
) -> impl Iterator<Item = Vec<T>> {
    let mut digits: Vec<(T, bool)> = Vec::new();
    std::iter::successors(Some(Vec::new()), move |_| {
        let carries = digits.iter().take_while(|(_, chosen)| *chosen).count();
        if carries == digits.len() {
            digits.push((items.next()?, false));
        }
        digits[..=carries]
            .iter_mut()
            .for_each(|(_, chosen)| *chosen = !*chosen);
        Some(
            digits
                .iter()
                .filter(|(_, chosen)| *chosen)
                .map(|(item, _)| item.clone())
                .collect(),
        )
    })
}
