//! Writes a case as an `.ordo` file, so that a failure can be run again by hand.

use indexmap::IndexMap;
use itertools::Itertools;

use super::Case;
use crate::logic::{Node, Quantified};
use crate::{Atom, Binder, Comparison, Definition, Formula, Quantifier, Sort, Term, Var};

pub(super) fn file(Case { structure, query }: &Case) -> String {
    let mut printer = Printer::default();
    let body = printer.formula(query.body());
    let command = match query.parameters() {
        [] => format!("check A |= {body}"),
        binders => format!("count {} where A |= {body}", parameters(binders)),
    };
    // An empty relation does not show its arity.
    let mut arities = structure.relations().map(|it| format!("{}/{}", it.0, it.1));
    let head = [
        format!("relation {}", arities.join(", ")),
        structure.declaration("A"),
    ];
    let definitions = printer.definitions.into_values();
    head.into_iter()
        .chain(definitions)
        .chain([command])
        .join("\n")
}

/// A name that shows the sort.
pub(super) fn name(var: Var) -> String {
    let letter = match var.sort() {
        Sort::Element => 'x',
        Sort::Set => 'X',
        Sort::Edge => 'e',
        Sort::EdgeSet => 'F',
    };
    format!("{letter}{}", var.index())
}

fn binder(binder: &Binder) -> String {
    let keyword = match binder.var.sort() {
        Sort::Edge => "edge ",
        Sort::EdgeSet => "edges ",
        Sort::Element | Sort::Set => "",
    };
    format!("{keyword}{}", name(binder.var))
}

fn parameters(binders: &[Binder]) -> String {
    binders.iter().map(binder).join(", ")
}

fn comparison(comparison: Comparison) -> String {
    match comparison {
        Comparison::AtLeast(bound) => format!(">={bound}"),
        Comparison::AtMost(bound) => format!("<={bound}"),
        Comparison::Exactly(bound) => format!("={bound}"),
    }
}

/// `head(list)`, or `head` alone.
fn applied(head: &str, list: String) -> String {
    match list.is_empty() {
        true => head.into(),
        false => format!("{head}({list})"),
    }
}

#[derive(Default)]
struct Printer {
    /// Declarations, callees first.
    definitions: IndexMap<Definition, String>,
}

impl Printer {
    fn formula(&mut self, formula: &Formula) -> String {
        match formula.node() {
            Node::Truth(value) => value.to_string(),
            Node::Atom(it) => atom(it),
            Node::Not(body) => format!("!({})", self.formula(body)),
            Node::And(operands) => self.chain(operands, " & "),
            Node::Or(operands) => self.chain(operands, " | "),
            Node::Iff(left, right) => self.chain(&[left.clone(), right.clone()], " <-> "),
            Node::Quantified(quantified) => self.quantified(quantified),
            Node::Call(definition, arguments) => {
                let name = self.declare(definition);
                applied(&name, arguments.iter().map(term).join(", "))
            }
        }
    }

    fn chain(&mut self, operands: &[Formula], connective: &str) -> String {
        let mut operands = operands.iter().map(|operand| self.formula(operand));
        format!("({})", operands.join(connective))
    }

    fn quantified(&mut self, quantified: &Quantified) -> String {
        let word = match quantified.quantifier {
            Quantifier::Exists => "exists".into(),
            Quantifier::Forall => "forall".into(),
            Quantifier::Counting(count) => format!("exists{}", comparison(count)),
        };
        let bound = match &quantified.within {
            Some(set) if quantified.binder.var.sort().is_set() => format!(" subset {}", term(set)),
            Some(set) => format!(" in {}", term(set)),
            None => String::new(),
        };
        let body = self.formula(&quantified.body);
        format!("({word} {}{bound}. {body})", binder(&quantified.binder))
    }

    /// The name of a definition, which is declared if it is new.
    fn declare(&mut self, definition: &Definition) -> String {
        if !self.definitions.contains_key(definition) {
            let body = self.formula(definition.body());
            let name = format!("f{}", self.definitions.len());
            let head = applied(&name, parameters(definition.parameters()));
            let declaration = format!("formula {head} = {body}");
            self.definitions.insert(definition.clone(), declaration);
        }
        format!("f{}", self.definitions.get_index_of(definition).unwrap())
    }
}

fn atom(atom: &Atom) -> String {
    let terms = atom.terms().into_iter().map(term).collect_vec();
    match atom {
        Atom::Relation(name, _) => applied(name, terms.join(", ")),
        Atom::Equal(..) => terms.join(" = "),
        Atom::Less(..) => terms.join(" < "),
        Atom::Successor(..) => applied("succ", terms.join(", ")),
        Atom::Member(..) => terms.join(" in "),
        Atom::Subset(..) => terms.join(" subset "),
        Atom::Incident(..) => applied("inc", terms.join(", ")),
        Atom::Linked(..) => applied(&terms[2], terms[..2].join(", ")),
        Atom::Cardinality(_, size) => format!("card({}) {}", terms[0], comparison(*size)),
        Atom::Residue {
            modulus, remainder, ..
        } => format!("card({}) % {modulus} = {remainder}", terms[0]),
    }
}

fn term(term: &Term) -> String {
    match term {
        Term::Var(var) => name(*var),
        Term::Constant(name) | Term::Relation(name) | Term::Element(name) => name.to_string(),
        Term::Set(names) => format!("{{{}}}", names.join(", ")),
        Term::NoEdges => "{}".into(),
    }
}
