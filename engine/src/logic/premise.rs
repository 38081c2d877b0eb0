//! Tells when a `forall` holds only because nothing meets its premise.
//!
//! The premise of `∀x. Red(x) → ∀y ∈ X. E(x, y)` is met just if `∃x. Red(x) ∧ ∃y ∈ X. ⊤`. If it is not, the conclusion
//! `E(x, y)` is never looked at. In general, the formula that says so is made by these rules:
//!
//! | formula | its premise is met if |
//! |---|---|
//! | `∀x ∈ S. φ` | that of φ is met for some x ∈ S |
//! | `α → φ`, below a `∀` | α holds, and that of φ is met |
//! | `φ ∧ ψ` | that of φ or that of ψ is met |
//! | a call | that of its body is met |
//! | any other | always |
//!
//! By induction on these rules, a formula whose premise is not met is true.

use rustc_hash::FxHashMap;

use super::{Formula, Node, Quantifier, Sort};

/// Below this many rules, a premise counts as met. That keeps the recursion shallow.
const DEEPEST: usize = 200;

impl Formula {
    /// That something meets the bounds and premises of the `forall` that opens this formula, through calls. Where that
    /// is false, this formula is *vacuously* true. `None` if it has no premise.
    ///
    /// ```
    /// use ordo_engine::{Atom, Definition, Formula, Quantifier, Sort, Var};
    ///
    /// let x = Var::new(0, Sort::Element);
    /// let is = |name: &str| Formula::atom(Atom::Relation(name.into(), vec![x.into()]));
    /// let all = |body| Formula::quantified(Quantifier::Forall, x.named("x"), None, body);
    ///
    /// let met = all(is("Red").implies(is("Round"))).premise().unwrap();
    /// assert_eq!(Definition::new([], met).to_string(), "formula phi = exists x. Red(x)");
    /// assert_eq!(all(is("Round")).premise(), None);
    /// ```
    pub fn premise(&self) -> Option<Self> {
        Premises::default().of(self, false, 0)
    }
}

/// The results so far, since a formula may share its parts.
#[derive(Default)]
struct Premises<'a>(FxHashMap<(&'a Formula, bool), Option<Formula>>);

impl<'a> Premises<'a> {
    /// `None` stands for "always".
    fn of(&mut self, formula: &'a Formula, is_inside: bool, depth: usize) -> Option<Formula> {
        if let Some(known) = self.0.get(&(formula, is_inside)) {
            return known.clone();
        }
        let mut below = |part, is_inside| self.of(part, is_inside, depth + 1);
        let premise = match formula.node() {
            _ if depth == DEEPEST => None,
            Node::Quantified(it) if it.quantifier == Quantifier::Forall => {
                let may_be_empty = it.within.is_some() || it.binder.var.sort() == Sort::Edge;
                let body = below(&it.body, true).or(may_be_empty.then(|| Formula::truth(true)));
                body.map(|body| {
                    let (binder, within) = (it.binder.clone(), it.within.clone());
                    Formula::quantified(Quantifier::Exists, binder, within, body)
                })
            }
            Node::Or(operands) => match &operands[..] {
                [escape, conclusion] if is_inside => match escape.node() {
                    Node::Not(own) => Some(match below(conclusion, true) {
                        Some(further) => Formula::and([own.clone(), further]),
                        None => own.clone(),
                    }),
                    _ => None,
                },
                _ => None,
            },
            Node::And(operands) if !operands.is_empty() => {
                let each = operands.iter().map(|it| below(it, is_inside));
                each.collect::<Option<Vec<_>>>().map(Formula::or)
            }
            Node::Call(definition, arguments) => below(definition.body(), is_inside)
                .map(|body| Formula::call(definition.with_body(body), arguments.clone())),
            Node::Truth(_)
            | Node::Atom(_)
            | Node::Not(_)
            | Node::And(_)
            | Node::Iff(..)
            | Node::Quantified(_)
            | Node::Closure(_)
            | Node::Sizes(_) => None,
        };
        self.0.insert((formula, is_inside), premise.clone());
        premise
    }
}
