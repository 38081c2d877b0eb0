//! Shares the work of a closure between the values of an element that its steps avoid.
//!
//! "A path leads from x to y without v" would take a search for each v. But where the steps are a symmetric
//! relation, one depth-first search tells it for all. Call a child c of v *cut off* if only v joins its subtree to
//! the rest. Then the components without v are those subtrees, and what else v's own component has. So
//!
//! ```text
//! E*(x, y) & x != v & y != v & ∀c. CutOff(v, c) → (Child*(c, x) ↔ Child*(c, y))
//! ```
//!
//! says the same, with closures that do not depend on v.

use itertools::Itertools;

use super::body::Variables;
use super::{Meaning, Rewriter, Rule, Scope, exists, meaning};
use crate::logic::{Atom, Closure, Definition, Formula, Node, Sort, Term, Var};
use crate::structure::Binary;
use crate::value::Symbol;

/// A step along a relation that does not start at an element, or does not end there, or neither.
#[derive(PartialEq)]
struct Step {
    relation: Symbol,
    avoids: [bool; 2],
}

/// The parts of `formula` with the value `sign`, as the operands of one conjunction or one disjunction. Calls are
/// expanded, and each part comes with its own sign and the meaning of its variables.
fn parts<'f>(
    formula: &'f Formula,
    sign: bool,
    scope: Scope,
    is_and: bool,
    variables: &mut Variables,
) -> Option<Vec<(&'f Formula, bool, Scope)>> {
    let (mut pending, mut parts) = (vec![(formula, sign, scope)], Vec::new());
    while let Some((formula, sign, scope)) = pending.pop() {
        variables.spend(1 + scope.len() / 8)?;
        match formula.node() {
            Node::Not(body) => pending.push((body, !sign, scope)),
            Node::Truth(value) if (*value == sign) == is_and => {}
            Node::And(all) | Node::Or(all) if formula.is_conjunction(sign == is_and) => {
                variables.spend(all.len())?;
                pending.extend(all.iter().map(|it| (it, sign, scope.clone())));
            }
            Node::Call(callee, arguments) => {
                let values = arguments.iter().map(|it| meaning(it, &scope));
                let scope = callee.parameters().iter().map(|it| it.var).zip(values);
                pending.push((callee.body(), sign, scope.collect()));
            }
            _ => parts.push((formula, sign, scope)),
        }
    }
    Some(parts)
}

impl Step {
    /// `step` has one parameter beside its ends.
    fn of(step: &Definition, variables: &mut Variables) -> Option<Self> {
        let [from, to, avoided] = step
            .parameters()
            .iter()
            .map(|it| Term::from(it.var))
            .collect_array()?;
        let cases = parts(step.body(), true, Scope::new(), false, variables)?;
        let steps = cases.into_iter().map(|(case, sign, scope)| {
            let (mut relations, mut avoids) = (Vec::new(), [false; 2]);
            for (part, sign, scope) in parts(case, sign, scope, true, variables)? {
                let Node::Atom(atom) = part.node() else {
                    return None;
                };
                let terms = atom
                    .terms()
                    .into_iter()
                    .map(|it| meaning(it, &scope))
                    .collect_vec();
                let is_on =
                    |a: &Term, b: &Term| terms.len() == 2 && terms.contains(a) && terms.contains(b);
                match (atom, sign) {
                    (Atom::Relation(name, _), true) if is_on(&from, &to) => {
                        relations.push(name.clone())
                    }
                    (Atom::Equal(..), false) if is_on(&from, &avoided) => avoids[0] = true,
                    (Atom::Equal(..), false) if is_on(&to, &avoided) => avoids[1] = true,
                    _ => return None,
                }
            }
            let relation = relations.into_iter().all_equal_value().ok()?;
            avoids.contains(&true).then_some(Self { relation, avoids })
        });
        steps
            .collect::<Option<Vec<_>>>()?
            .into_iter()
            .all_equal_value()
            .ok()
    }
}

fn leads(relation: &Symbol, ends: [&Term; 2]) -> Formula {
    let vars = [0, 1].map(|index| Var::new(index, Sort::Element));
    let step = Formula::atom(Atom::Relation(
        relation.clone(),
        vars.map(Term::from).into(),
    ));
    Formula::closure(
        Definition::new(vars.map(|it| it.named("")), step),
        true,
        ends.map(Term::clone).into(),
    )
}

impl Rewriter<'_> {
    /// The same without a fixed argument, if the steps of `closure` only avoid that.
    pub(super) fn avoiding(
        &mut self,
        closure: &Closure,
        variables: &mut Variables,
    ) -> Option<Formula> {
        let ([x, y, avoided @ Term::Var(_)], true) =
            (&closure.arguments[..], closure.reflexive && self.avoids)
        else {
            return None;
        };
        let Step { relation, avoids } = Step::of(&closure.step, variables)?;
        self.structure?
            .binary(&relation)
            .is_some_and(Binary::is_symmetric)
            .then_some(())?;
        let child = variables.fresh(Sort::Element)?;
        let [tree, cut_off] =
            [false, true].map(|it| self.symbol(Meaning::Children(relation.clone(), it)));
        let (tree, cut_off) = (tree?, cut_off?);
        let [has_x, has_y] = [x, y].map(|end| leads(&tree, [&child.into(), end]));
        let is_cut_off =
            Formula::atom(Atom::Relation(cut_off, vec![avoided.clone(), child.into()]));
        let are_apart = exists([child], Formula::and([is_cut_off, !has_x.iff(has_y)]));
        let equal = |a: &Term, b: &Term| Formula::atom(Atom::Equal(a.clone(), b.clone()));
        // A path may start at the element if steps only do not end there, and the other way round.
        let is_at = [x, y].map(|end| equal(end, avoided));
        let allowed = is_at
            .iter()
            .zip(avoids)
            .filter(|it| !it.1)
            .map(|it| it.0.clone());
        let passes = Formula::and([!is_at[0].clone(), !is_at[1].clone(), !are_apart]);
        self.budget.note(Rule::AvoidByOneSearch);
        let cases = allowed.chain([equal(x, y), passes]);
        Some(Formula::and([leads(&relation, [x, y]), Formula::or(cases)]))
    }
}
