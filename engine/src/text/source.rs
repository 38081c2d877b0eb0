//! Writes a formula together with the declarations of those that it calls.

use std::fmt;

use itertools::Itertools;

use super::formula::Printer;
use crate::logic::{Definition, Formula};

/// Ordo source that may follow `check G |=`: the formula, and then on a line of its own each
/// `formula` that it calls.
///
/// A subformula that is long and occurs twice, or that is nested deeply, is declared as a `formula`
/// too. So the text is never exponentially long. Ordo does not read it back if such a declaration names
/// an element, which only a command may do.
///
/// A variable keeps the name that it was given, unless that does not suit its sort or is taken.
///
/// ```
/// use ordo_engine::{Atom, Definition, Formula, Sort, Var};
///
/// let x = Var::new(0, Sort::Element);
/// let red = Formula::atom(Atom::Relation("Red".into(), vec![x.into()]));
/// let call = Formula::call(Definition::new([x.named("x")], red.clone()), vec![x.into()]);
/// assert_eq!((!call).to_string(), "!phi1(x0)\nformula phi1(x) = Red(x)");
///
/// // Written out, this has 2⁶⁰ atoms.
/// let doubled = (0..60).fold(red, |half, _| half.clone().iff(half));
/// assert!(doubled.to_string().lines().count() < 60);
/// ```
impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let definition = self.abstracted();
        let mut printer = Printer::new([&definition]).abridging(self);
        let (_, body) = printer.definition(&definition);
        f.write_str(&followed_by_declarations(body, printer))
    }
}

/// The declaration `formula phi(…) = …`, and then those that it calls, as for a [`Formula`].
impl fmt::Display for Definition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut printer = Printer::new([self]).abridging(self.body());
        let first = declaration(&mut printer, "phi", self);
        f.write_str(&followed_by_declarations(first, printer))
    }
}

/// A formula with no declarations but those of its calls. It is as long and as deep as its tree.
pub(crate) fn unabridged(formula: &Formula) -> String {
    let definition = formula.abstracted();
    let mut printer = Printer::new([&definition]);
    let (_, body) = printer.definition(&definition);
    followed_by_declarations(body, printer)
}

/// A line for each of these definitions, unabridged. They call no others.
pub(crate) fn declarations(named: &[(String, Definition)]) -> String {
    let mut printer = Printer::new(named.iter().map(|(_, it)| it)).naming(named);
    let lines = named
        .iter()
        .map(|(name, it)| declaration(&mut printer, name, it));
    lines.format("\n").to_string()
}

/// The `check` or `count` of `query` on the structure with this name, unabridged.
#[cfg(test)]
pub(crate) fn command(query: &Definition, structure: &str) -> String {
    let mut printer = Printer::new([query]);
    let command = match printer.definition(query) {
        (parameters, body) if parameters.is_empty() => format!("check {structure} |= {body}"),
        (parameters, body) => format!("count {parameters} where {structure} |= {body}"),
    };
    followed_by_declarations(command, printer)
}

fn declaration(printer: &mut Printer, name: &str, definition: &Definition) -> String {
    match printer.definition(definition) {
        (parameters, body) if parameters.is_empty() => format!("formula {name} = {body}"),
        (parameters, body) => format!("formula {name}({parameters}) = {body}"),
    }
}

/// Writing one callee may name further ones. They queue up, so a chain of calls needs no stack.
fn followed_by_declarations(first: String, mut printer: Printer) -> String {
    let mut lines = vec![first];
    while let Some((name, callee)) = printer.callee(lines.len() - 1) {
        lines.push(declaration(&mut printer, &name, &callee));
    }
    lines.join("\n")
}
