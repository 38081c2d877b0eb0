//! Writes the body of one definition, and chooses the names in it.
//!
//! Parentheses are there for the reader as well as the parser: `a | (b & c)` keeps them, and a
//! quantifier loses them only as the last operand and the only one with a quantifier.

use indexmap::IndexMap;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::structure::element;
use crate::logic::{
    Atom, Binder, Closure, Comparison, Definition, Formula, Node, Quantified, Quantifier, Sizes,
    Sort, SumTest, Summand, Symbol, Term, Var,
};

/// A subformula with at most this many nodes is written out wherever it stands.
const SHORT: usize = 16;

/// A longer one that is nested this deeply is declared on its own, which bounds the recursion here.
const DEEPEST: usize = 32;

/// What the names of called formulas start with, and those of variables never.
const CALLEE: &str = "phi";

const RESERVED: &str = "import relation constant graph digraph poset structure word formula check \
    assert list count minimize maximize verify assume find distinguish not and or forall exists in \
    notin subset true false edge edges where succ inc card distinct";

/// The outermost sign of a piece of text, as far as it matters for parentheses.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Sign {
    /// As in `E(x, y)` or `!(…)`.
    Prefix,
    /// As in `x < y`.
    Infix,
    /// Perhaps negated. It takes in everything to its right.
    Quantifier,
    /// A conjunction that does not end in a quantifier.
    And,
    Or,
    Other,
}

struct Text(Sign, String);

impl Text {
    /// In parentheses, unless it is an atom, a negation or has one of the `bare` signs.
    fn operand(self, bare: &[Sign]) -> String {
        match matches!(self.0, Sign::Prefix | Sign::Infix) || bare.contains(&self.0) {
            true => self.1,
            false => format!("({})", self.1),
        }
    }
}

#[derive(Default)]
pub(super) struct Printer {
    /// The relations, constants and named formulas, which no variable may hide.
    symbols: FxHashSet<Symbol>,
    /// The subformulas that occur twice; `None` if all are written out.
    repeated: Option<FxHashSet<Formula>>,
    callees: IndexMap<Definition, String, FxBuildHasher>,
    /// Innermost last. No two have the same name.
    scope: Vec<(Var, String)>,
    depth: usize,
}

impl Printer {
    /// For these definitions and all that they call.
    pub(super) fn new<'a>(definitions: impl IntoIterator<Item = &'a Definition>) -> Self {
        let mut printer = Self::default();
        for vocabulary in definitions.into_iter().map(Definition::vocabulary) {
            printer.symbols.extend(vocabulary.relation_names().cloned());
            printer.symbols.extend(vocabulary.constants);
        }
        printer
    }

    /// Writes the repeated and the deep parts of `root` as calls.
    pub(super) fn abridging(self, root: &Formula) -> Self {
        let operands = root.subformulas().flat_map(|it| it.node().operands());
        let repeated = Some(operands.duplicates().cloned().collect());
        Self { repeated, ..self }
    }

    /// Calls these definitions by these names.
    pub(super) fn naming(mut self, named: &[(String, Definition)]) -> Self {
        for (name, definition) in named {
            self.symbols.insert(name.as_str().into());
            self.callees.insert(definition.clone(), name.clone());
        }
        self
    }

    /// The definitions that have been called so far, by number, with their names.
    pub(super) fn callee(&self, number: usize) -> Option<(String, Definition)> {
        let (definition, name) = self.callees.get_index(number)?;
        Some((name.clone(), definition.clone()))
    }

    /// The list of parameters, and the body.
    pub(super) fn definition(&mut self, definition: &Definition) -> (String, String) {
        self.scope.clear();
        let parameters = definition
            .parameters()
            .iter()
            .map(|it| self.bind(it))
            .join(", ");
        (parameters, self.node(definition.body()).1)
    }

    fn is_abridged(&self, formula: &Formula) -> bool {
        let is_due = |repeated: &FxHashSet<_>| self.depth >= DEEPEST || repeated.contains(formula);
        self.repeated.as_ref().is_some_and(is_due) && nodes_left(formula, SHORT).is_none()
    }

    fn formula(&mut self, formula: &Formula) -> Text {
        if self.is_abridged(formula) {
            let arguments = formula.free().iter().map(|&var| var.into()).collect_vec();
            return self.call(&formula.abstracted(), &arguments);
        }
        self.depth += 1;
        let text = self.node(formula);
        self.depth -= 1;
        text
    }

    fn node(&mut self, formula: &Formula) -> Text {
        match formula.node() {
            Node::Truth(value) => Text(Sign::Prefix, value.to_string()),
            Node::Atom(atom) => self.atom(atom),
            Node::Not(body) => self.negation(body),
            Node::And(operands) if operands.is_empty() => Text(Sign::Prefix, "true".into()),
            Node::Or(operands) if operands.is_empty() => Text(Sign::Prefix, "false".into()),
            Node::And(operands) => self.chain(operands, Sign::And, " & "),
            Node::Or(operands) => match self.implication(operands) {
                Some(text) => text,
                None => self.chain(operands, Sign::Or, " | "),
            },
            Node::Iff(left, right) => {
                self.chain(&[left.clone(), right.clone()], Sign::Other, " <-> ")
            }
            Node::Quantified(quantified) => self.quantified(quantified),
            Node::Call(definition, arguments) => self.call(definition, arguments),
            Node::Closure(closure) => self.closure(closure),
            Node::Sizes(sizes) => self.sizes(sizes),
        }
    }

    fn negation(&mut self, body: &Formula) -> Text {
        if let Node::Atom(Atom::Equal(a, b)) = body.node() {
            return self.infix(a, "!=", b);
        }
        match self.formula(body) {
            Text(sign @ (Sign::Prefix | Sign::Quantifier), text) => Text(sign, format!("!{text}")),
            Text(_, text) => Text(Sign::Prefix, format!("!({text})")),
        }
    }

    fn chain(&mut self, operands: &[Formula], sign: Sign, connective: &str) -> Text {
        let (last, others) = operands.split_last().expect("a chain has an operand");
        if others.is_empty() {
            return self.formula(last);
        }
        let is_lone = others.iter().all(|it| it.shape().rank == 0);
        let mut texts = others
            .iter()
            .map(|it| self.formula(it).operand(&[]))
            .collect_vec();
        let last = self.formula(last);
        let is_open = is_lone && last.0 == Sign::Quantifier;
        texts.push(if is_open { last.1 } else { last.operand(&[]) });
        let sign = if is_open && sign == Sign::And {
            Sign::Other
        } else {
            sign
        };
        Text(sign, texts.join(connective))
    }

    /// `!a | b` as `a -> b`, unless it starts with `x != y` or a negated quantifier.
    fn implication(&mut self, operands: &[Formula]) -> Option<Text> {
        let [first, conclusion] = operands else {
            return None;
        };
        let Node::Not(premise) = first.node() else {
            return None;
        };
        if self.is_abridged(first)
            || matches!(
                premise.node(),
                Node::Atom(Atom::Equal(..)) | Node::Quantified(_)
            )
        {
            return None;
        }
        let premise = self.formula(premise).operand(&[Sign::And]);
        let conclusion = self
            .formula(conclusion)
            .operand(&[Sign::Or, Sign::Quantifier]);
        Some(Text(Sign::Other, format!("{premise} -> {conclusion}")))
    }

    /// A run of like quantifiers over everything is written as one.
    fn quantified(&mut self, first: &Quantified) -> Text {
        let (word, can_run) = match first.quantifier {
            Quantifier::Exists => ("exists".to_owned(), true),
            Quantifier::Forall => ("forall".to_owned(), true),
            Quantifier::Counting(count) => {
                let (sign, number) = comparison(count);
                (format!("exists{sign}{number}"), false)
            }
        };
        let range = first
            .within
            .as_ref()
            .map(|set| match first.binder.var.sort().is_set() {
                true => format!(" subset {}", self.term(set)),
                false => format!(" in {}", self.term(set)),
            });
        let outer = (self.scope.len(), self.depth);
        let (mut variables, mut body) = (vec![self.bind(&first.binder)], &first.body);
        while let Node::Quantified(next) = body.node()
            && (can_run && range.is_none() && !self.is_abridged(body))
            && (next.quantifier == first.quantifier && next.within.is_none())
        {
            variables.push(self.bind(&next.binder));
            (body, self.depth) = (&next.body, self.depth + 1);
        }
        let Text(_, body) = self.formula(body);
        self.scope.truncate(outer.0);
        self.depth = outer.1;
        let head = variables.join(" ") + &range.unwrap_or_default();
        Text(Sign::Quantifier, format!("{word} {head}. {body}"))
    }

    fn call(&mut self, definition: &Definition, arguments: &[Term]) -> Text {
        let name = self.name_of(definition);
        self.applied(&name, arguments)
    }

    fn name_of(&mut self, definition: &Definition) -> String {
        if !self.callees.contains_key(definition) {
            let name = self.unused(format!("{CALLEE}{}", self.callees.len() + 1));
            self.callees.insert(definition.clone(), name);
        }
        self.callees[definition].clone()
    }

    /// A step that only applies a relation or a set of edges to its two ends needs no declaration.
    fn closure(&mut self, closure: &Closure) -> Text {
        let (step, arguments) = (&closure.step, &closure.arguments[..]);
        let sign = if closure.reflexive { '*' } else { '+' };
        let parameters = step.parameters().iter().map(|it| Some(it.var));
        if let Node::Atom(atom) = step.body().node()
            && atom.terms().into_iter().map(Term::var).eq(parameters)
        {
            if let (Atom::Relation(name, _), [_, _]) = (atom, arguments) {
                return self.applied(&format!("{name}{sign}"), arguments);
            } else if let (Atom::Linked(..), [from, to, set @ Term::Var(_)]) = (atom, arguments)
                && set.sort().is_set()
            {
                return self.applied(&format!("{}{sign}", self.term(set)), [from, to]);
            }
        }
        let name = self.name_of(step);
        self.applied(&format!("{name}{sign}"), arguments)
    }

    /// What is negative goes to the other side of the sign.
    fn sizes(&mut self, Sizes { summands, test }: &Sizes) -> Text {
        if summands.is_empty() {
            return Text(Sign::Prefix, test.holds(0).to_string());
        }
        let (sign, bound) = match *test {
            SumTest::AtLeast(bound) => (">=", bound),
            SumTest::Exactly(bound) => ("=", bound),
            SumTest::Residue { modulus, remainder } => {
                let factor =
                    |it: &Summand| i128::from(it.coefficient).rem_euclid(modulus.max(1).into());
                let terms = summands.iter().map(|it| self.size(factor(it), it));
                let sum = match (terms.collect_vec().join(" + "), &summands[..]) {
                    (size, [only]) if factor(only) == 1 => size,
                    (sum, _) => format!("({sum})"),
                };
                return Text(Sign::Infix, format!("{sum} % {modulus} = {remainder}"));
            }
        };
        let mut sides = [Vec::new(), Vec::new()];
        for summand in summands {
            let size = self.size(i128::from(summand.coefficient).abs(), summand);
            sides[usize::from(summand.coefficient < 0)].push(size);
        }
        if bound != 0 {
            sides[usize::from(bound > 0)].push(bound.unsigned_abs().to_string());
        }
        let [left, right] = sides.map(|terms| match terms.is_empty() {
            true => "0".to_owned(),
            false => terms.join(" + "),
        });
        Text(Sign::Infix, format!("{left} {sign} {right}"))
    }

    /// The size of the summand's set, times `factor`.
    fn size(&mut self, factor: i128, summand: &Summand) -> String {
        let variable = self.bind(&summand.binder);
        let Text(_, body) = self.formula(&summand.body);
        self.scope.pop();
        match factor {
            1 => format!("|{{{variable} | {body}}}|"),
            _ => format!("{factor} * |{{{variable} | {body}}}|"),
        }
    }

    fn atom(&self, atom: &Atom) -> Text {
        match atom {
            Atom::Relation(name, terms) => self.applied(name, terms),
            Atom::Equal(a, b) => self.infix(a, "=", b),
            Atom::Less(x, y) => self.infix(x, "<", y),
            Atom::Successor(x, y) => self.applied("succ", [x, y]),
            Atom::Member(member, set) => self.infix(member, "in", set),
            Atom::Subset(part, set) => self.infix(part, "subset", set),
            Atom::Incident(x, edge) => self.applied("inc", [x, edge]),
            // The language cannot apply `{}`.
            Atom::Linked(.., set) if set.is_empty_set() => Text(Sign::Prefix, "false".into()),
            Atom::Linked(x, y, edge) if !edge.sort().is_set() => {
                self.applied(&format!("{{{}}}", self.term(edge)), [x, y])
            }
            Atom::Linked(x, y, set) => self.applied(&self.term(set), [x, y]),
            Atom::Cardinality(set, size) => {
                let (set, (sign, number)) = (self.term(set), comparison(*size));
                Text(Sign::Infix, format!("card({set}) {sign} {number}"))
            }
            Atom::Residue {
                set,
                modulus,
                remainder,
            } => {
                let set = self.term(set);
                Text(
                    Sign::Infix,
                    format!("card({set}) % {modulus} = {remainder}"),
                )
            }
        }
    }

    fn infix(&self, left: &Term, sign: &str, right: &Term) -> Text {
        let (left, right) = (self.term(left), self.term(right));
        Text(Sign::Infix, format!("{left} {sign} {right}"))
    }

    fn applied<'t>(&self, head: &str, terms: impl IntoIterator<Item = &'t Term>) -> Text {
        match terms.into_iter().map(|it| self.term(it)).join(", ") {
            list if list.is_empty() => Text(Sign::Prefix, head.into()),
            list => Text(Sign::Prefix, format!("{head}({list})")),
        }
    }

    fn term(&self, term: &Term) -> String {
        match term {
            Term::Var(var) => match self.scope.iter().rfind(|(other, _)| other == var) {
                Some((_, name)) => name.clone(),
                None => self.unused(plain_name(*var)),
            },
            Term::Constant(name) | Term::Relation(name) => name.to_string(),
            Term::Element(name) => element(name),
            Term::Set(names) => format!("{{{}}}", names.iter().map(|it| element(it)).format(", ")),
            Term::NoEdges => "{}".into(),
        }
    }

    /// Brings a variable into scope, and returns it as a quantifier or a parameter list has it.
    fn bind(&mut self, Binder { name, var }: &Binder) -> String {
        let name = match suits(name, var.sort()) && !self.is_taken(name) {
            true => name.to_string(),
            false => self.unused(plain_name(*var)),
        };
        self.scope.push((*var, name.clone()));
        match var.sort() {
            Sort::Element | Sort::Set => name,
            Sort::Edge => format!("edge {name}"),
            Sort::EdgeSet => format!("edges {name}"),
        }
    }

    fn is_taken(&self, name: &str) -> bool {
        self.symbols.contains(name) || self.scope.iter().any(|(_, other)| other == name)
    }

    /// `name` with as many primes as it needs.
    fn unused(&self, mut name: String) -> String {
        while self.is_taken(&name) {
            name.push('\'');
        }
        name
    }
}

/// What is left of `most` after one for each node of the formula's tree; `None` if it has more.
fn nodes_left(formula: &Formula, most: usize) -> Option<usize> {
    let mut operands = formula.node().operands().into_iter();
    operands.try_fold(most.checked_sub(1)?, |left, it| nodes_left(it, left))
}

fn plain_name(var: Var) -> String {
    let letter = match var.sort() {
        Sort::Element => 'x',
        Sort::Set => 'X',
        Sort::Edge => 'e',
        Sort::EdgeSet => 'F',
    };
    format!("{letter}{}", var.index())
}

/// Whether Ordo reads `name` as a variable of this sort.
fn suits(name: &str, sort: Sort) -> bool {
    let mut letters = name.trim_end_matches('\'').chars();
    let shows_sort = |first: char| sort.needs_edges() || first.is_uppercase() == sort.is_set();
    letters
        .next()
        .is_some_and(|first| unicode_ident::is_xid_start(first) && shows_sort(first))
        && letters.all(unicode_ident::is_xid_continue)
        && !name.starts_with(CALLEE)
        && !RESERVED.split(' ').contains(&name)
}

fn comparison(comparison: Comparison) -> (&'static str, u64) {
    match comparison {
        Comparison::AtLeast(number) => (">=", number),
        Comparison::AtMost(number) => ("<=", number),
        Comparison::Exactly(number) => ("=", number),
    }
}
