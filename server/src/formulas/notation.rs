//! Writes a formula as text that means the same when it is read back, or as LaTeX.

use itertools::Itertools;
use ordo_syntax::{Comparison, Formula, Inequality, Program, Quantifier, Sort, Variable};
use rustc_hash::FxHashSet;

use super::latex;
use super::tree::{Argument, Form, Head, Names, Tree};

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
    let mut scope = names.scope(&formula.params);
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
        all => format!(
            "formula {}({}) = {body}",
            formula.name,
            all.iter().map(binder).join(", ")
        ),
    }
}

pub(crate) fn binder(variable: &Variable) -> String {
    format!("{}{}", sort_word(variable.sort), variable.name)
}

fn sort_word(sort: Sort) -> &'static str {
    match sort {
        Sort::Element | Sort::Set => "",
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
        let chosen = names.0.iter().map(|(name, _)| name.clone()).collect();
        Writer {
            names,
            chosen,
            notation,
        }
        .operand(self, needed)
    }
}

struct Writer<'a> {
    names: &'a Names,
    /// The name that each variable has where it is bound at present.
    chosen: Vec<String>,
    notation: Notation,
}

impl Writer<'_> {
    /// The spellings are in the order of [`Notation`].
    fn sign(&self, spellings: [&'static str; 4]) -> &'static str {
        spellings[self.notation as usize]
    }

    fn operand(&mut self, tree: &Tree, needed: Binding) -> String {
        let (text, binding) = self.form(tree);
        if binding < needed {
            format!("({text})")
        } else {
            text
        }
    }

    fn form(&mut self, tree: &Tree) -> (String, Binding) {
        let (sign, needed, binding) = match tree {
            Tree::And(_) => (["&", "and", "∧", r"\land"], Binding::Infix, Binding::And),
            Tree::Or(_) => (["|", "or", "∨", r"\lor"], Binding::Infix, Binding::Or),
            Tree::Implies(_) => (["->", "->", "→", r"\to"], Binding::Or, Binding::Implies),
            Tree::Iff(_) => (
                ["<->", "<->", "↔", r"\leftrightarrow"],
                Binding::Or,
                Binding::Iff,
            ),
            Tree::Not(body) => {
                let not = self.sign(["!", "not ", "¬", r"\lnot "]);
                return match self.form(body) {
                    (text, binding @ (Binding::Tight | Binding::Quantifier)) => {
                        (format!("{not}{text}"), binding)
                    }
                    (text, _) => (format!("{not}({text})"), Binding::Tight),
                };
            }
            Tree::Quantified(head, body) => {
                return (self.quantified(head, body), Binding::Quantifier);
            }
            Tree::Atom(form, terms) => return self.atom(form, terms),
        };
        let sign = format!(" {} ", self.sign(sign));
        (
            tree.operands()
                .iter()
                .map(|it| self.operand(it, needed))
                .join(&sign),
            binding,
        )
    }

    fn quantified(&mut self, head: &Head, body: &Tree) -> String {
        let bound = head.bound.as_ref().map(|set| self.term(set));
        // The sort of `{}` is the one that its variables say.
        let has_sort = matches!(head.bound, Some(Argument::Variable(_) | Argument::Name(_)));
        let inner = body.subtrees().flat_map(|tree| match tree {
            Tree::Quantified(head, _) => &head.variables[..],
            _ => &[],
        });
        let bound_here: FxHashSet<_> = inner.chain(&head.variables).collect();
        let outer = body.terms().filter_map(|term| match term {
            Argument::Variable(variable) if !bound_here.contains(variable) => {
                Some(self.chosen[*variable].as_str())
            }
            _ => None,
        });
        let mut taken: FxHashSet<String> = outer.chain(body.symbols()).map(str::to_owned).collect();
        let mut binders = Vec::new();
        for &variable in &head.variables {
            let (name, sort) = &self.names.0[variable];
            let (word, mut name) = if has_sort {
                ("", name.clone())
            } else {
                cased(name, *sort)
            };
            while !ordo_syntax::is_name(&name) || !taken.insert(name.clone()) {
                name.push('\'');
            }
            self.chosen[variable] = name;
            binders.push(match self.notation {
                Notation::Latex if word.is_empty() => latex::variable(&self.chosen[variable]),
                Notation::Latex => format!(
                    r"{} {} E",
                    latex::variable(&self.chosen[variable]),
                    self.within(variable)
                ),
                _ => format!("{word}{}", self.chosen[variable]),
            });
        }
        let is_latex = self.notation == Notation::Latex;
        let mut binders = binders.join(if is_latex { ", " } else { " " });
        // A quantifier that is still being typed may have no variable.
        let bound = bound.zip(head.variables.first());
        binders.extend(bound.map(|(set, &first)| format!(" {} {set}", self.within(first))));
        let dot = if is_latex { r".\; " } else { ". " };
        format!(
            "{}{binders}{dot}{}",
            self.quantifier(head.quantifier),
            self.operand(body, Binding::Quantifier)
        )
    }

    fn within(&self, variable: usize) -> &'static str {
        self.sign(if self.names.is_set(variable) {
            SUBSET
        } else {
            IN
        })
    }

    fn quantifier(&self, quantifier: Quantifier) -> String {
        let exists = self.sign(["exists ", "exists ", "∃", r"\exists "]);
        let (sign, count) = match quantifier {
            Quantifier::Forall => {
                return self
                    .sign(["forall ", "forall ", "∀", r"\forall "])
                    .to_owned();
            }
            Quantifier::Exists => return exists.to_owned(),
            Quantifier::Exactly(1) => {
                return self
                    .sign(["exists! ", "exists! ", "∃!", r"\exists! "])
                    .to_owned();
            }
            Quantifier::Exactly(count) => (Comparison::Equal, count),
            Quantifier::AtLeast(count) => (Comparison::Inequality(Inequality::GreaterEqual), count),
            Quantifier::AtMost(count) => (Comparison::Inequality(Inequality::LessEqual), count),
        };
        match self.notation {
            Notation::Latex => format!(r"\exists^{{{} {count}}} ", self.comparison(sign)),
            _ => format!("{}{}{count} ", exists.trim_end(), self.comparison(sign)),
        }
    }

    fn comparison(&self, sign: Comparison) -> &'static str {
        match sign {
            Comparison::Equal => "=",
            Comparison::NotEqual => self.sign(["!=", "!=", "≠", r"\neq"]),
            Comparison::Inequality(Inequality::Less) => "<",
            Comparison::Inequality(Inequality::Greater) => ">",
            Comparison::Inequality(Inequality::LessEqual) => self.sign(["<=", "<=", "≤", r"\leq"]),
            Comparison::Inequality(Inequality::GreaterEqual) => {
                self.sign([">=", ">=", "≥", r"\geq"])
            }
        }
    }

    fn atom(&self, form: &Form, terms: &[Argument]) -> (String, Binding) {
        let terms = terms.iter().map(|term| self.term(term)).collect_vec();
        let infix = |sign| {
            (
                format!("{} {} {}", terms[0], self.sign(sign), terms[1]),
                Binding::Infix,
            )
        };
        let applied = |name: &str, terms: &[String]| match terms {
            [] => (name.to_owned(), Binding::Tight),
            _ => (format!("{name}({})", terms.join(", ")), Binding::Tight),
        };
        match form {
            Form::Truth(true) => applied(self.sign(["true", "true", "⊤", r"\top"]), &[]),
            Form::Truth(false) => applied(self.sign(["false", "false", "⊥", r"\bot"]), &[]),
            Form::Applied(name) => applied(&self.term(&Argument::Name(name.clone())), &terms),
            Form::Linked => applied(&terms[0], &terms[1..]),
            Form::Member(true) => infix(IN),
            Form::Member(false) => infix(["notin", "notin", "∉", r"\notin"]),
            Form::Subset => infix(SUBSET),
            Form::Compared(signs) => {
                let signs = signs.iter().map(|&sign| self.comparison(sign));
                (
                    terms.iter().map(String::as_str).interleave(signs).join(" "),
                    Binding::Infix,
                )
            }
            Form::Size(modulus, sign, value) => {
                let size = match self.notation {
                    Notation::Latex => format!("|{}|", terms[0]),
                    _ => format!("card({})", terms[0]),
                };
                let modulo =
                    modulus.map(|it| format!(" {} {it}", self.sign(["%", "%", "%", r"\bmod"])));
                (
                    format!(
                        "{size}{} {} {value}",
                        modulo.unwrap_or_default(),
                        self.comparison(*sign)
                    ),
                    Binding::Infix,
                )
            }
        }
    }

    fn term(&self, term: &Argument) -> String {
        match (term, self.notation) {
            (Argument::Variable(variable), Notation::Latex) => {
                latex::variable(&self.chosen[*variable])
            }
            (Argument::Name(name), Notation::Latex) => latex::symbol(name),
            (Argument::Literal(text), Notation::Latex) => latex::text(text),
            (Argument::Variable(variable), _) => self.chosen[*variable].clone(),
            (Argument::Name(text) | Argument::Literal(text), _) => text.clone(),
        }
    }
}

const IN: [&str; 4] = ["in", "in", "∈", r"\in"];
const SUBSET: [&str; 4] = ["subset", "subset", "⊆", r"\subseteq"];
