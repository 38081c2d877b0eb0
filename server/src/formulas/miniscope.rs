//! Pushes quantifiers inwards, by rules that hold on the empty universe too.
//!
//! `exists y. Red(x) & E(x, y)` becomes `Red(x) & exists y. E(x, y)`.
//!
//! The engines push quantifiers inwards as well, but on the core logic and for speed. This works on the
//! user's formula and keeps its names, arrows and bounds, since the result is written back to the file.

use ordo_syntax::internal::Quantifier;

use super::tree::{Head, Names, Tree};

/// For a tree that has no numbers, since it may reorder operands.
pub(crate) fn miniscoped(tree: Tree, names: &Names) -> Tree {
    match tree.map(|operand| miniscoped(operand, names)) {
        Tree::Quantified(head, body)
            if matches!(head.quantifier, Quantifier::Forall | Quantifier::Exists) =>
        {
            let one = |&variable| Head {
                variables: vec![variable],
                ..head.clone()
            };
            head.variables
                .iter()
                .map(one)
                .rfold(*body, |body, head| pushed(names, &head, body))
        }
        other => other,
    }
}

/// The formula that `head`, which has one variable, makes of `body`.
fn pushed(names: &Names, head: &Head, body: Tree) -> Tree {
    let is_forall = head.quantifier == Quantifier::Forall;
    let has_it = |tree: &Tree| tree.mentions(head.variables[0], names);
    let is_and = matches!(body, Tree::And(_));
    match body {
        // Spread over all operands. One without the variable would keep an idle quantifier.
        Tree::And(operands) | Tree::Or(operands)
            if is_and == is_forall && operands.iter().all(has_it) =>
        {
            Tree::joined(
                is_and,
                operands
                    .into_iter()
                    .map(|operand| pushed(names, head, operand)),
            )
        }
        Tree::And(operands) | Tree::Or(operands)
            if is_and != is_forall && is_mixed(&operands, has_it) =>
        {
            let (inside, outside): (Vec<_>, Vec<_>) = operands.into_iter().partition(has_it);
            Tree::joined(
                is_and,
                outside
                    .into_iter()
                    .chain([pushed(names, head, Tree::joined(is_and, inside))]),
            )
        }
        Tree::Implies(sides) if is_forall => match *sides {
            [premise, conclusion] if !has_it(&premise) && has_it(&conclusion) => {
                Tree::Implies([premise, pushed(names, head, conclusion)].into())
            }
            [premise, conclusion] if has_it(&premise) && !has_it(&conclusion) => {
                let exists = Head {
                    quantifier: Quantifier::Exists,
                    ..head.clone()
                };
                Tree::Implies([pushed(names, &exists, premise), conclusion].into())
            }
            [Tree::And(premises), conclusion] if is_mixed(&premises, has_it) => {
                let (inside, outside): (Vec<_>, Vec<_>) = premises.into_iter().partition(has_it);
                let inner = Tree::Implies([Tree::joined(true, inside), conclusion].into());
                Tree::Implies([Tree::joined(true, outside), pushed(names, head, inner)].into())
            }
            sides => Tree::Quantified(head.clone(), Tree::Implies(sides.into()).into()),
        },
        Tree::Quantified(mut inner, body)
            if (inner.quantifier, &inner.bound) == (head.quantifier, &head.bound)
                && (head.bound.is_none()
                    || names.is_set(head.variables[0]) == names.is_set(inner.variables[0])) =>
        {
            inner.variables.insert(0, head.variables[0]);
            Tree::Quantified(inner, body)
        }
        _ => Tree::Quantified(head.clone(), body.into()),
    }
}

fn is_mixed(operands: &[Tree], has_it: impl Fn(&Tree) -> bool) -> bool {
    operands.iter().any(&has_it) && !operands.iter().all(&has_it)
}
