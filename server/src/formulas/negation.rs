//! Pushes negations inwards, until each stands before an atom or an exact count.

use ordo_syntax::internal::{Comparison, Quantifier};

use super::argument::Argument;
use super::tree::{Form, Head, Tree, opposite};

pub(crate) fn negations_inwards(tree: Tree) -> Tree {
    match tree {
        Tree::Not(body) => negated(*body),
        Tree::Quantified(head, body) if head.quantifier == Quantifier::NotExists => {
            let quantifier = Quantifier::Forall;
            Tree::Quantified(Head { quantifier, ..head }, negated(*body).into())
        }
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
            let number = |count| Some(Argument::Number(count));
            let (quantifier, count, body) = match (head.quantifier, &head.count) {
                (Quantifier::Forall, _) => (Quantifier::Exists, None, negated(*body)),
                (Quantifier::Exists, _) => (Quantifier::Forall, None, negated(*body)),
                (Quantifier::NotExists, _) => (Quantifier::Exists, None, negations_inwards(*body)),
                (Quantifier::AtLeast, &Some(Argument::Number(count @ 1..))) => (
                    Quantifier::AtMost,
                    number(count - 1),
                    negations_inwards(*body),
                ),
                (Quantifier::AtMost, &Some(Argument::Number(count))) if count < u64::MAX => (
                    Quantifier::AtLeast,
                    number(count + 1),
                    negations_inwards(*body),
                ),
                _ => {
                    return Tree::Not(
                        Tree::Quantified(head, negations_inwards(*body).into()).into(),
                    );
                }
            };
            Tree::Quantified(
                Head {
                    quantifier,
                    count,
                    ..head
                },
                body.into(),
            )
        }
        Tree::Atom(form, terms) => match form {
            Form::Truth(value) => Tree::Atom(Form::Truth(!value), terms),
            Form::Member(is_in) => Tree::Atom(Form::Member(!is_in), terms),
            Form::Compared(signs) => broken_chain(Form::Compared, signs, &terms),
            Form::Numbers(signs) => broken_chain(Form::Numbers, signs, &terms),
            Form::Applied(..) | Form::Linked | Form::Closure(..) | Form::Subset(_) => {
                Tree::Not(Tree::Atom(form, terms).into())
            }
        },
    }
}

/// That some link of a chain of comparisons fails.
fn broken_chain(
    form: fn(Vec<Comparison>) -> Form,
    signs: Vec<Comparison>,
    terms: &[Argument],
) -> Tree {
    let links = signs.into_iter().zip(terms.windows(2));
    let broken = links.map(|(sign, ends)| Tree::Atom(form(vec![opposite(sign)]), ends.into()));
    Tree::joined(false, broken)
}
