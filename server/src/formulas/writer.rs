//! Writes a formula as text that means the same when it is read back, or as LaTeX.

use itertools::Itertools;
use ordo_syntax::internal::{Comparison, Inequality, Operator, Quantifier};
use rustc_hash::FxHashSet;

use super::argument::{Argument, name_of_all};
use super::latex;
use super::notation::{Binding, Notation, cased};
use super::tree::{Form, Head, Names, Tree, Within};

pub(super) struct Writer<'a> {
    names: &'a Names,
    /// The name that each variable has where it is bound at present.
    chosen: Vec<String>,
    notation: Notation,
}

impl<'a> Writer<'a> {
    pub(super) fn new(names: &'a Names, notation: Notation) -> Self {
        let chosen = names.0.iter().map(|it| it.name.clone()).collect();
        Self {
            names,
            chosen,
            notation,
        }
    }

    /// The spellings are in the order of [`Notation`].
    fn sign(&self, spellings: [&'static str; 4]) -> &'static str {
        spellings[self.notation as usize]
    }

    pub(super) fn operand(&mut self, tree: &Tree, needed: Binding) -> String {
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
            Tree::Quantified(head, body) => return self.quantified(head, body),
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

    fn quantified(&mut self, head: &Head, body: &Tree) -> (String, Binding) {
        let is_latex = self.notation == Notation::Latex;
        let sign = self.quantifier(head);
        let start = format!("{sign}{}", self.binders(head, body));
        if !head.is_tight {
            let dot = if is_latex { r".\; " } else { ". " };
            let body = self.operand(body, Binding::Quantifier);
            return (format!("{start}{dot}{body}"), Binding::Quantifier);
        }
        let body = self.operand(body, Binding::Tight);
        // After a bound, one of these words would continue the set.
        let is_doubtful = ["union", "inter", "minus"]
            .iter()
            .any(|it| body.starts_with(it));
        let text = match (is_latex, is_doubtful) {
            (true, _) => format!(r"{start}\, {body}"),
            (false, true) => format!("{start} ({body})"),
            (false, false) => format!("{start} {body}"),
        };
        (text, Binding::Tight)
    }

    /// The variables of `head` with their bound. They get names that capture nothing in `body`.
    fn binders(&mut self, head: &Head, body: &Tree) -> String {
        let names = self.names;
        let (bound, has_sort) = match &head.bound {
            None => (None, false),
            // The sort of `{}` is the one that its variables say.
            Some(Within::Set(form, set)) => {
                let bound = format!(" {} {}", self.inclusion(form), self.term(set));
                (Some(bound), !set.is_of_any_sort())
            }
            Some(Within::Range(ends)) => {
                let range = match self.notation {
                    Notation::Latex => format!(r"\{{{}\}}", self.range(ends)),
                    _ => self.range(ends),
                };
                (Some(format!(" {} {range}", self.sign(IN))), true)
            }
        };
        let bound_here: FxHashSet<_> = body
            .bound_variables()
            .chain(head.variables.iter().copied())
            .collect();
        let outer = body.terms(names).filter_map(Argument::variable);
        let outer = outer
            .filter(|it| !bound_here.contains(it))
            .map(|it| self.chosen[it].as_str());
        let mut taken: FxHashSet<String> = outer
            .chain(body.symbols(names))
            .map(str::to_owned)
            .collect();
        let is_latex = self.notation == Notation::Latex;
        let mut binders = Vec::new();
        for &variable in &head.variables {
            let named = &names.0[variable];
            let (word, mut name) = match has_sort {
                true => ("", named.name.clone()),
                false => cased(&named.name, named.sort),
            };
            while !ordo_syntax::internal::is_name(&name) || !taken.insert(name.clone()) {
                name.push('\'');
            }
            self.chosen[variable] = name;
            let binder = self.family(variable);
            binders.push(match (is_latex, word) {
                (true, "") => binder,
                (true, _) => {
                    let sign = self.sign(if names.is_set(variable) { SUBSET } else { IN });
                    format!("{binder} {sign} E")
                }
                (false, _) => format!("{word}{binder}"),
            });
        }
        // A quantifier that is still being typed may have no variable.
        let bound = bound.filter(|_| !binders.is_empty()).unwrap_or_default();
        binders.join(if is_latex || head.is_tight { ", " } else { " " }) + &bound
    }

    /// A variable where it is bound, with its range if it is a family.
    pub(super) fn family(&mut self, variable: usize) -> String {
        match (&self.names.0[variable].indices, self.notation) {
            (None, _) => self.term(&Argument::Variable(variable)),
            (Some(ends), Notation::Latex) => {
                let ends = ends
                    .clone()
                    .map(|end| self.term(&Argument::Indexed(variable, end.into())));
                ends.join(r", \dots, ")
            }
            (Some(ends), _) => {
                let range = self.range(ends);
                format!("{}[{range}]", self.chosen[variable])
            }
        }
    }

    fn range(&mut self, [first, last]: &[Argument; 2]) -> String {
        let dots = self.sign(["..", "..", "..", r", \dots, "]);
        format!("{}{dots}{}", self.term(first), self.term(last))
    }

    /// The sign of a `Member` or a `Subset`.
    fn inclusion(&self, form: &Form) -> &'static str {
        self.sign(match form {
            Form::Member(false) => ["notin", "notin", "∉", r"\notin"],
            Form::Subset(false) => SUBSET,
            Form::Subset(true) => ["⊊", "⊊", "⊊", r"\subsetneq"],
            _ => IN,
        })
    }

    fn quantifier(&mut self, head: &Head) -> String {
        let exists = self.sign(["exists ", "exists ", "∃", r"\exists "]);
        let sign = match (head.quantifier, &head.count) {
            (Quantifier::Forall, _) => {
                return self
                    .sign(["forall ", "forall ", "∀", r"\forall "])
                    .to_owned();
            }
            (Quantifier::Exists, _) => return exists.to_owned(),
            (Quantifier::NotExists, _) => {
                return self
                    .sign(["!exists ", "not exists ", "∄", r"\lnot \exists "])
                    .to_owned();
            }
            (Quantifier::Exactly, Some(Argument::Number(1))) => {
                return self
                    .sign(["exists! ", "exists! ", "∃!", r"\exists! "])
                    .to_owned();
            }
            (Quantifier::Exactly, _) => Comparison::Equal,
            (Quantifier::AtLeast, _) => Comparison::Inequality(Inequality::GreaterEqual),
            (Quantifier::AtMost, _) => Comparison::Inequality(Inequality::LessEqual),
        };
        let (sign, count) = (self.comparison(sign), head.count.as_ref());
        let count = count.map(|it| match self.notation {
            Notation::Latex => self.term(it),
            _ => self.primary(it),
        });
        match (self.notation, count.unwrap_or_default()) {
            (Notation::Latex, count) => format!(r"\exists^{{{sign} {count}}} "),
            (_, count) => format!("{}{sign}{count} ", exists.trim_end()),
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

    fn atom(&mut self, form: &Form, terms: &[Argument]) -> (String, Binding) {
        let signs = match form {
            Form::Truth(true) => {
                return (
                    self.sign(["true", "true", "⊤", r"\top"]).into(),
                    Binding::Tight,
                );
            }
            Form::Truth(false) => {
                return (
                    self.sign(["false", "false", "⊥", r"\bot"]).into(),
                    Binding::Tight,
                );
            }
            Form::Applied(_) | Form::Linked => {
                return (self.applied(form, "", terms), Binding::Tight);
            }
            Form::Closure(step, reflexive) => {
                let sign = match reflexive {
                    true => self.sign(["*", "*", "*", "^{*}"]),
                    false => self.sign(["+", "+", "+", "^{+}"]),
                };
                return (self.applied(step, sign, terms), Binding::Tight);
            }
            Form::Member(_) | Form::Subset(_) => vec![self.inclusion(form)],
            Form::Compared(signs) | Form::Numbers(signs) => {
                signs.iter().map(|&it| self.comparison(it)).collect()
            }
        };
        let terms = terms.iter().map(|term| self.term(term)).collect_vec();
        let text = terms.iter().map(String::as_str).interleave(signs).join(" ");
        (text, Binding::Infix)
    }

    /// `closure` is the sign that stands before the arguments.
    fn applied(&mut self, form: &Form, closure: &str, terms: &[Argument]) -> String {
        let (mut head, terms) = match form {
            Form::Applied(name) => (self.term(&Argument::Name(name.clone())), terms),
            _ => (self.primary(&terms[0]), &terms[1..]),
        };
        // A prime is a superscript too.
        if self.notation == Notation::Latex && !closure.is_empty() && head.contains('\'') {
            head = format!("{{{head}}}");
        }
        match terms {
            [] => head,
            _ => format!(
                "{head}{closure}({})",
                terms.iter().map(|it| self.term(it)).join(", ")
            ),
        }
    }

    /// A term, in parentheses if it has an operator outside its brackets.
    fn primary(&mut self, term: &Argument) -> String {
        match term {
            Argument::Operation(..) => format!("({})", self.term(term)),
            _ => self.term(term),
        }
    }

    fn term(&mut self, term: &Argument) -> String {
        let is_latex = self.notation == Notation::Latex;
        let (open, close) = if is_latex { (r"\{", r"\}") } else { ("{", "}") };
        match term {
            Argument::Variable(variable) if is_latex => latex::variable(&self.chosen[*variable]),
            Argument::Variable(variable) => self.chosen[*variable].clone(),
            Argument::Indexed(family, index) => {
                let (name, index) = (self.term(&Argument::Variable(*family)), self.term(index));
                match (is_latex, name.contains('_')) {
                    (true, true) => format!("{{{name}}}_{{{index}}}"),
                    (true, false) => format!("{name}_{{{index}}}"),
                    (false, _) => format!("{name}[{index}]"),
                }
            }
            Argument::Name(name) if is_latex => latex::symbol(name),
            Argument::Literal(text) if is_latex => latex::text(text),
            Argument::Name(text) | Argument::Literal(text) => text.clone(),
            Argument::Number(value) => value.to_string(),
            Argument::All(sort) => name_of_all(*sort).to_owned(),
            Argument::Set(members) if members.is_empty() => {
                self.sign(["{}", "{}", "∅", r"\emptyset"]).to_owned()
            }
            Argument::Set(members) => format!(
                "{open}{}{close}",
                members.iter().map(|it| self.term(it)).join(", ")
            ),
            Argument::Comprehension(it) => {
                let (binders, bar) = (
                    self.binders(&it.0, &it.1),
                    self.sign(["|", "|", "|", r"\mid"]),
                );
                format!(
                    "{open}{binders} {bar} {}{close}",
                    self.operand(&it.1, Binding::Quantifier)
                )
            }
            Argument::Size(set, has_bars) if is_latex || *has_bars => {
                format!("|{}|", self.term(set))
            }
            Argument::Size(set, _) => format!("card({})", self.term(set)),
            Argument::Operation(first, rest) => self.operation(first, rest),
        }
    }

    fn operation(&mut self, first: &Argument, rest: &[(Operator, Argument)]) -> String {
        let is_tight = rest[0].0.is_tight();
        let operand = |this: &mut Self, term: &Argument| match term {
            Argument::Operation(_, inner) if inner[0].0.is_tight() && !is_tight => this.term(term),
            _ => this.primary(term),
        };
        let mut text = operand(self, first);
        for (operator, term) in rest {
            let sign = self.sign(match operator {
                Operator::Intersection => ["inter", "inter", "∩", r"\cap"],
                Operator::Union => ["union", "union", "∪", r"\cup"],
                Operator::Difference => ["\\", "minus", "\\", r"\setminus"],
                Operator::Add => ["+"; 4],
                Operator::Subtract => ["-"; 4],
                Operator::Multiply => ["*", "*", "*", r"\cdot"],
                Operator::Divide => ["/"; 4],
                Operator::Remainder => ["%", "%", "%", r"\bmod"],
            });
            text = format!("{text} {sign} {}", operand(self, term));
            if (*operator, self.notation) == (Operator::Divide, Notation::Latex) {
                text = format!(r"\lfloor {text} \rfloor");
            }
        }
        text
    }
}

const IN: [&str; 4] = ["in", "in", "∈", r"\in"];
const SUBSET: [&str; 4] = ["subset", "subset", "⊆", r"\subseteq"];
