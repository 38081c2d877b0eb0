//! Pushes negations inwards, until each stands before an atom or an exact count.

use ordo_syntax::Quantifier;

use super::tree::{Form, Head, Tree, opposite};

pub(crate) fn negations_inwards(tree: Tree) -> Tree {
    match tree {
        Tree::Not(body) => negated(*body),
        other => other.map(negations_inwards),
    }
}

fn negated(tree: Tree) -> Tree {
    match tree {
        Tree::Not(body) => negations_inwards(*body),
        Tree::And(operands) => Tree::joined(false, operands.into_iter().map(negated)),
        Tree::Or(operands) => Tree::joined(true, operands.into_iter().map(negated)),
        Tree::Implies(sides) => {
            let [premise, conclusion] = *sides;
            Tree::joined(true, [negations_inwards(premise), negated(conclusion)])
        }
        Tree::Iff(sides) => {
            let [left, right] = *sides;
            Tree::Iff([negations_inwards(left), negated(right)].into())
        }
        Tree::Quantified(head, body) => {
            let (quantifier, body) = match head.quantifier {
                Quantifier::Forall => (Quantifier::Exists, negated(*body)),
                Quantifier::Exists => (Quantifier::Forall, negated(*body)),
                Quantifier::AtLeast(count @ 1..) => {
                    (Quantifier::AtMost(count - 1), negations_inwards(*body))
                }
                Quantifier::AtMost(count) if count < u64::MAX => {
                    (Quantifier::AtLeast(count + 1), negations_inwards(*body))
                }
                _ => {
                    return Tree::Not(
                        Tree::Quantified(head, negations_inwards(*body).into()).into(),
                    );
                }
            };
            Tree::Quantified(Head { quantifier, ..head }, body.into())
        }
        Tree::Atom(form, terms) => match form {
            Form::Truth(value) => Tree::Atom(Form::Truth(!value), terms),
            Form::Member(is_in) => Tree::Atom(Form::Member(!is_in), terms),
            Form::Size(modulus, sign, value) => {
                Tree::Atom(Form::Size(modulus, opposite(sign), value), terms)
            }
            Form::Compared(signs) => {
                let links = signs.into_iter().zip(terms.windows(2));
                Tree::joined(
                    false,
                    links.map(|(sign, ends)| {
                        Tree::Atom(Form::Compared(vec![opposite(sign)]), ends.into())
                    }),
                )
            }
            Form::Applied(..) | Form::Linked | Form::Subset => {
                Tree::Not(Tree::Atom(form, terms).into())
            }
        },
    }
}
