//! Tells from its form whether a formula is monotone in the order of a poset.
//!
//! `∀u (Leq(x, u) -> Leq(z, u))` can only turn false as z moves up, since z occurs in one atom, as its
//! lower end, under an even number of negations.

use crate::engines::local::normalise::form::{Connective, Forms, Head, Literal, Operand, Variable};

/// How the truth of a formula can change when one variable moves up in the partial order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Trend {
    Rising,
    Falling,
}

/// The trend of a literal that has `variable`, if its form shows one.
pub(crate) fn trend(forms: &Forms, literal: &Literal, variable: Variable) -> Option<Trend> {
    let own = Operand::Variable(variable);
    let rises = match forms.node_of(literal) {
        None if literal.head == Head::Below => literal.arguments[1] == own,
        Some(node) if node.is_light() && !node.is_tabled() => {
            match node.connective {
                Connective::And => {}
                Connective::Quantifier { quota, .. } if quota.most.is_none() => {}
                _ => return None,
            }
            let mut slots = (0..node.arity).filter(|&slot| literal.arguments[slot] == own);
            let slot = Variable::at(slots.next().filter(|_| slots.next().is_none())?);
            // Beside `Leq(x, y)`, `x != y` only makes the order strict.
            let is_strictness = |it: &Literal| {
                let orders = |other: &Literal| {
                    let is_between = it.arguments.iter().all(|end| other.arguments.contains(end));
                    other.head == Head::Below && other.positive && is_between
                };
                it.head == Head::Equal && !it.positive && node.operands.iter().any(orders)
            };
            let operands = node
                .operands
                .iter()
                .filter(|it| it.mentions(slot) && !is_strictness(it));
            let mut trends = operands.map(|operand| trend(forms, operand, slot));
            let first = trends.next()??;
            trends.all(|it| it == Some(first)).then_some(first)? == Trend::Rising
        }
        _ => return None,
    };
    Some(if rises == literal.positive {
        Trend::Rising
    } else {
        Trend::Falling
    })
}
