//! Finds the guard in a universal formula: if y is linked to every neighbour of x, it is linked to
//! any one of them, so it lies in that one's row.

use super::database::{RelationId, Tuples};
use super::form::{Connective, Forms, Head, Literal, Operand, Quota, Variable};

/// `∀z (A(known, z) -> B(z, y))`, where each relation comes with the place of its first end here.
pub(super) struct Inclusion {
    pub(super) known: Operand,
    pub(super) steps: [(RelationId, usize); 2],
}

/// All variables but `sought` have values.
pub(super) fn of(forms: &Forms, literal: &Literal, sought: Variable) -> Option<Inclusion> {
    let node = forms.node_of(literal).filter(|_| !literal.positive)?;
    let (
        Connective::Quantifier {
            quota: Quota::SOME, ..
        },
        [a, b],
    ) = (node.connective, &node.operands[..])
    else {
        return None;
    };
    let inner = Operand::Variable(Variable::at(node.arity));
    // The relation of an atom, the place of the bound variable in it, and its other end.
    let ends = |atom: &Literal| {
        let Head::Relation(relation) = atom.head else {
            return None;
        };
        let place = atom.arguments.iter().position(|&it| it == inner)?;
        let is_pair = matches!(forms.database.tuples(relation), Tuples::Pairs(_));
        let other = is_pair
            .then(|| atom.arguments[1 - place])
            .filter(|&it| it != inner)?;
        Some((relation, place, other.under(&literal.arguments)))
    };
    let (premise, conclusion) = if a.positive { (a, b) } else { (b, a) };
    let ((first, place, known), (second, key, end)) = (ends(premise)?, ends(conclusion)?);
    let sought = Operand::Variable(sought);
    (premise.positive && !conclusion.positive && end == sought && known != sought).then_some(
        Inclusion {
            known,
            steps: [(first, 1 - place), (second, key)],
        },
    )
}
