//! The ways of writing a formula, and declarations and binders in each.

use ordo_syntax::internal::{Formula, Program, Sort, Variable};

use super::tree::{Form, Names, Tree};
use super::writer::Writer;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Notation {
    Ascii,
    /// ASCII with `not`, `and` and `or`.
    Words,
    Unicode,
    Latex,
}

/// How tightly a form binds, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Binding {
    Quantifier,
    Iff,
    Implies,
    Or,
    And,
    /// An atom with a sign between its terms.
    Infix,
    Tight,
}

/// Such as `formula covers(X) = ∀x y. E(x, y) → x ∈ X ∨ y ∈ X`.
pub(crate) fn declaration(program: &Program, formula: &Formula, notation: Notation) -> String {
    let mut names = Names::default();
    let mut scope = names.scope(program, &formula.params);
    let body = Tree::of(program, &formula.body, &mut scope, &mut names).written(
        &names,
        notation,
        Binding::Quantifier,
    );
    if notation == Notation::Latex {
        let head = Tree::Atom(Form::Applied(formula.name.clone()), scope);
        return format!(
            "{} := {body}",
            head.written(&names, notation, Binding::Tight)
        );
    }
    match &formula.params[..] {
        [] => format!("formula {} = {body}", formula.name),
        _ => format!(
            "formula {}({}) = {body}",
            formula.name,
            parameters(program, formula).join(", ")
        ),
    }
}

/// Each as it is declared: `x`, `edge e`, `k: nat` or `X[1..k]`.
pub(crate) fn parameters(program: &Program, formula: &Formula) -> Vec<String> {
    let mut names = Names::default();
    names.scope(program, &formula.params);
    let mut writer = Writer::new(&names, Notation::Ascii);
    let declared = formula
        .params
        .iter()
        .enumerate()
        .map(|(index, param)| match param.indices {
            Some(_) => format!("{}{}", sort_word(param.sort), writer.family(index)),
            None => binder(param),
        });
    declared.collect()
}

/// Its name with what gives its sort. A family stands without its range.
pub(crate) fn binder(variable: &Variable) -> String {
    let name = &variable.name;
    match (variable.sort, &variable.indices) {
        (Sort::Number, _) => format!("{name}: nat"),
        (sort, Some(_)) => format!("{}{name}[…]", sort_word(sort)),
        (sort, None) => format!("{}{name}", sort_word(sort)),
    }
}

fn sort_word(sort: Sort) -> &'static str {
    match sort {
        Sort::Element | Sort::Set | Sort::Number | Sort::Structure => "",
        Sort::Edge => "edge ",
        Sort::EdgeSet => "edges ",
    }
}

/// A name like `name` whose first letter gives it `sort` where no bound does, with the sort's word.
pub(crate) fn cased(name: &str, sort: Sort) -> (&'static str, String) {
    let (first, rest) = name.split_at(name.chars().next().map_or(0, char::len_utf8));
    let name = match (sort, name.starts_with(char::is_uppercase)) {
        (Sort::Element, true) if first.is_ascii() => first.to_ascii_lowercase() + rest,
        (Sort::Set, false) if first.starts_with(|it: char| it.is_ascii_lowercase()) => {
            first.to_ascii_uppercase() + rest
        }
        (Sort::Element, true) => format!("x{name}"),
        (Sort::Set, false) => format!("X{name}"),
        _ => name.to_owned(),
    };
    (sort_word(sort), name)
}

impl Tree {
    /// In parentheses unless it binds at least as tightly as `needed`.
    pub(crate) fn written(&self, names: &Names, notation: Notation, needed: Binding) -> String {
        Writer::new(names, notation).operand(self, needed)
    }
}
