//! Writes a formula in logical symbols, as text that means the same when it is read back.

use itertools::Itertools;
use ordo_syntax::{
    Bound, Comparison, Expr, ExprKind, Formula, Inequality, Program, Quantified, Quantifier, Sort,
    Term, TermKind, Variable,
};

use super::summary::element;

/// How tightly a form binds, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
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
pub(super) fn declaration(program: &Program, formula: &Formula) -> String {
    let mut writer = Writer {
        program,
        scope: formula.params.iter().collect(),
    };
    let parameters = match &formula.params[..] {
        [] => String::new(),
        all => format!("({})", all.iter().map(binder).join(", ")),
    };
    let body = writer.operand(&formula.body, Binding::Quantifier);
    format!("formula {}{parameters} = {body}", formula.name)
}

pub(super) fn binder(variable: &Variable) -> String {
    match variable.sort {
        Sort::Element | Sort::Set => variable.name.clone(),
        Sort::Edge => format!("edge {}", variable.name),
        Sort::EdgeSet => format!("edges {}", variable.name),
    }
}

struct Writer<'a> {
    program: &'a Program,
    /// The variables by depth.
    scope: Vec<&'a Variable>,
}

impl<'a> Writer<'a> {
    /// In parentheses unless it binds at least as tightly as `needed`.
    fn operand(&mut self, expr: &'a Expr, needed: Binding) -> String {
        let (text, binding) = self.form(expr);
        if binding < needed {
            format!("({text})")
        } else {
            text
        }
    }

    fn form(&mut self, expr: &'a Expr) -> (String, Binding) {
        let mut chain = |operands: &mut dyn Iterator<Item = &'a Expr>, sign, needed| {
            operands
                .map(|operand| self.operand(operand, needed))
                .join(sign)
        };
        match &expr.kind {
            ExprKind::And(operands) => (
                chain(&mut operands.iter(), " ∧ ", Binding::Infix),
                Binding::And,
            ),
            ExprKind::Or(operands) => (
                chain(&mut operands.iter(), " ∨ ", Binding::Infix),
                Binding::Or,
            ),
            ExprKind::Implies(a, b) => (
                chain(&mut [&**a, &**b].into_iter(), " → ", Binding::Or),
                Binding::Implies,
            ),
            ExprKind::Iff(a, b) => (
                chain(&mut [&**a, &**b].into_iter(), " ↔ ", Binding::Or),
                Binding::Iff,
            ),
            ExprKind::Not(body) => match self.form(body) {
                (text, binding @ (Binding::Tight | Binding::Quantifier)) => {
                    (format!("¬{text}"), binding)
                }
                (text, _) => (format!("¬({text})"), Binding::Tight),
            },
            ExprKind::Quantified(quantified) => (self.quantified(quantified), Binding::Quantifier),
            atomic => self.atomic(atomic),
        }
    }

    fn quantified(&mut self, quantified: &'a Quantified) -> String {
        let sign = match quantified.quantifier {
            Quantifier::Forall => "∀".to_owned(),
            Quantifier::Exists => "∃".to_owned(),
            Quantifier::AtLeast(count) => format!("∃≥{count} "),
            Quantifier::AtMost(count) => format!("∃≤{count} "),
            Quantifier::Exactly(1) => "∃!".to_owned(),
            Quantifier::Exactly(count) => format!("∃={count} "),
        };
        let names = || {
            quantified
                .variables
                .iter()
                .map(|variable| &variable.name)
                .join(" ")
        };
        let head = match &quantified.bound {
            Some(Bound::In(set)) => format!("{} ∈ {}", names(), self.term(set)),
            Some(Bound::Subset(set)) => format!("{} ⊆ {}", names(), self.term(set)),
            None => quantified.variables.iter().map(binder).join(" "),
        };
        let depth = self.scope.len();
        self.scope.extend(&quantified.variables);
        let body = self.operand(&quantified.body, Binding::Quantifier);
        self.scope.truncate(depth);
        format!("{sign}{head}. {body}")
    }

    fn atomic(&self, kind: &ExprKind) -> (String, Binding) {
        let applied = |name: &str, terms: &mut dyn Iterator<Item = &Term>| {
            (
                format!("{name}({})", terms.map(|term| self.term(term)).join(", ")),
                Binding::Tight,
            )
        };
        let infix = |a, sign: &str, b| {
            (
                format!("{} {sign} {}", self.term(a), self.term(b)),
                Binding::Infix,
            )
        };
        let equals = |negated: &bool| if *negated { "≠" } else { "=" };
        match kind {
            ExprKind::Bool(value) => ((if *value { "⊤" } else { "⊥" }).to_owned(), Binding::Tight),
            ExprKind::Relation { symbol, args } => {
                applied(&self.program[*symbol].name, &mut args.iter())
            }
            ExprKind::Call { formula, args } if args.is_empty() => {
                (self.program[*formula].name.clone(), Binding::Tight)
            }
            ExprKind::Call { formula, args } => {
                applied(&self.program[*formula].name, &mut args.iter())
            }
            ExprKind::Distinct(args) => applied("distinct", &mut args.iter()),
            ExprKind::Succ(x, y) => applied("succ", &mut [x, y].into_iter()),
            ExprKind::Incident { element, edge } => {
                applied("inc", &mut [element, edge].into_iter())
            }
            ExprKind::EdgeIn { set, from, to } => {
                applied(&self.term(set), &mut [from, to].into_iter())
            }
            ExprKind::Equal {
                left,
                right,
                negated,
            } => infix(left, equals(negated), right),
            ExprKind::Member {
                member,
                set,
                negated,
            } => infix(member, if *negated { "∉" } else { "∈" }, set),
            ExprKind::Subset(a, b) => infix(a, "⊆", b),
            ExprKind::Order { first, links } => {
                let mut links = links
                    .iter()
                    .map(|(sign, term)| format!("{} {}", inequality(*sign), self.term(term)));
                (
                    format!("{} {}", self.term(first), links.join(" ")),
                    Binding::Infix,
                )
            }
            ExprKind::Card {
                set,
                comparison,
                value,
            } => {
                let sign = match comparison {
                    Comparison::Inequality(sign) => inequality(*sign),
                    _ => equals(&(*comparison == Comparison::NotEqual)),
                };
                (
                    format!("card({}) {sign} {value}", self.term(set)),
                    Binding::Infix,
                )
            }
            ExprKind::CardModulo {
                set,
                modulus,
                remainder,
                negated,
            } => (
                format!(
                    "card({}) % {modulus} {} {remainder}",
                    self.term(set),
                    equals(negated)
                ),
                Binding::Infix,
            ),
            _ => ("…".to_owned(), Binding::Tight),
        }
    }

    fn term(&self, term: &Term) -> String {
        match &term.kind {
            TermKind::Variable(depth) => self
                .scope
                .get(*depth)
                .map_or("…", |variable| &variable.name)
                .to_owned(),
            TermKind::Constant(symbol) | TermKind::Relation(symbol) => {
                self.program[*symbol].name.clone()
            }
            TermKind::Element(name) => element(name),
            TermKind::Set(members) => format!(
                "{{{}}}",
                members
                    .iter()
                    .map(|member| element(&member.value))
                    .join(", ")
            ),
        }
    }
}

fn inequality(sign: Inequality) -> &'static str {
    match sign {
        Inequality::Less => "<",
        Inequality::LessEqual => "≤",
        Inequality::Greater => ">",
        Inequality::GreaterEqual => "≥",
    }
}
