//! Finds the guard that hides in a universal formula.
//!
//! If y is a neighbour of every neighbour of x, then it lies in the row of any one of them. The same
//! holds for `∀z (z != x & z != y -> (E(x, z) <-> E(y, z)))`: a neighbour z of x refutes that unless it
//! is y or beside y. To see this in any wording, take the formula as "fewer than k values of z satisfy
//! β", and ask when β is sure to hold if no atom links z to y. That gives a condition on z without y.
//! Call the values that meet it *members*. Of any k members, one must be linked to y.

use indexmap::IndexSet;

use super::planner::Planner;
use super::{Check, Inclusion, Test};
use crate::engines::local::Rule;
use crate::engines::local::normalise::database::{RelationId, Tuples};
use crate::engines::local::normalise::form::{Connective, Forms, Head, Literal, Operand, Variable};
use crate::resources::Exhausted;

/// The variable z. No other has this number.
const MEMBER: Variable = Variable(u32::MAX);

/// The rows of more members than this are seldom fewer candidates.
const MOST_NEEDED: u64 = 16;

/// The most literals that are looked at. Each side of an equivalence is looked at twice.
const EFFORT: usize = 256;

/// A condition on z that is enough for a formula to hold. It need not be necessary, so `false` always will do.
enum Condition {
    Literal(Literal),
    All(Vec<Self>),
    Any(Vec<Self>),
}

impl Condition {
    fn truth(value: bool) -> Self {
        if value {
            Self::All(Vec::new())
        } else {
            Self::Any(Vec::new())
        }
    }

    fn is(&self, value: bool) -> bool {
        matches!((self, value), (Self::All(parts), true) | (Self::Any(parts), false) if parts.is_empty())
    }

    /// The conjunction of `parts` if `is_all`, else their disjunction.
    fn join(is_all: bool, mut parts: Vec<Self>) -> Self {
        if parts.iter().any(|it| it.is(!is_all)) {
            return Self::truth(!is_all);
        }
        parts.retain(|it| !it.is(is_all));
        if is_all {
            Self::All(parts)
        } else {
            Self::Any(parts)
        }
    }

    fn literals(&self) -> usize {
        match self {
            Self::Literal(_) => 1,
            Self::All(parts) | Self::Any(parts) => parts.iter().map(Self::literals).sum(),
        }
    }

    /// A relation whose row is likely to have members: the place of the row's key in it, and the key.
    fn premise(&self, forms: &Forms) -> Option<(RelationId, usize, Operand)> {
        match self {
            Self::All(parts) | Self::Any(parts) => parts.iter().find_map(|it| it.premise(forms)),
            Self::Literal(literal) => {
                let (relation, place) = pair(forms, literal).filter(|_| literal.positive)?;
                Some((relation, 1 - place, literal.arguments[1 - place]))
            }
        }
    }
}

/// The relation of a binary atom that has z once, and the place of z.
fn pair(forms: &Forms, atom: &Literal) -> Option<(RelationId, usize)> {
    let Head::Relation(relation) = atom.head else {
        return None;
    };
    let place = atom
        .arguments
        .iter()
        .position(|it| it.variable() == Some(MEMBER))?;
    let is_pair = matches!(forms.database.tuples(relation), Tuples::Pairs(_));
    (is_pair && atom.arguments[0] != atom.arguments[1]).then_some((relation, place))
}

struct Finder<'f, 'a> {
    forms: &'f Forms<'a>,
    sought: Variable,
    /// The atoms between z and y that were taken to be false.
    links: IndexSet<(RelationId, usize)>,
    is_reflexive: bool,
    effort: usize,
}

impl Finder<'_, '_> {
    /// A condition under which `literal` holds for every y that is not linked to z.
    fn condition(&mut self, literal: Literal) -> Condition {
        self.effort += 1;
        if self.effort > EFFORT {
            return Condition::truth(false);
        } else if let Some((connective, operands)) = self.forms.parts(&literal)
            && self.forms.node_of(&literal).is_some_and(|it| it.is_light())
        {
            let mut signed =
                |index: usize, positive| self.condition(operands[index].clone().signed(positive));
            if connective == Connective::And {
                let parts = (0..operands.len()).map(|index| signed(index, literal.positive));
                return Condition::join(literal.positive, parts.collect());
            }
            let case = |left| {
                Condition::join(
                    true,
                    vec![signed(0, left), signed(1, left == literal.positive)],
                )
            };
            return Condition::join(false, [true, false].map(case).into());
        } else if !literal.mentions(self.sought) {
            return Condition::Literal(literal);
        } else if literal.positive || !literal.mentions(MEMBER) {
            return Condition::truth(false);
        }
        let link = pair(self.forms, &literal);
        self.links.extend(link);
        self.is_reflexive |= literal.head == Head::Equal;
        Condition::truth(link.is_some() || literal.head == Head::Equal)
    }
}

impl<'a> Planner<'a, '_, '_> {
    /// The inclusion in `literal`, when all of its variables but `sought` have values.
    pub(super) fn inclusion(
        &mut self,
        literal: &Literal,
        sought: Variable,
        scope: usize,
    ) -> Result<Option<Inclusion<'a>>, Exhausted> {
        let (forms, database) = (self.forms, &self.forms.database);
        let Some((member, quota, conjuncts)) = forms.body(literal, MEMBER) else {
            return Ok(None);
        };
        // "Exactly k" bounds the number from above, and so does "not at least k".
        let has_upper_bound = literal.positive == quota.most.is_some();
        if !has_upper_bound || quota.threshold() > MOST_NEEDED || !literal.mentions(sought) {
            return Ok(None);
        }
        let mut finder = Finder {
            forms,
            sought,
            links: IndexSet::new(),
            is_reflexive: false,
            effort: 0,
        };
        let parts = conjuncts.into_iter().map(|it| finder.condition(it));
        let condition = Condition::join(true, parts.collect());
        let Some((relation, place, key)) = condition.premise(forms) else {
            return Ok(None);
        };
        database.budget.note(Rule::Inclusion);
        let links = finder
            .links
            .into_iter()
            .map(|(relation, place)| database.rows(relation, place));
        Ok(Some(Inclusion {
            rows: database.rows(relation, place)?,
            key,
            domain: member.domain,
            membership: (condition.literals() > 1)
                .then(|| self.membership(condition, sought, scope))
                .transpose()?,
            needed: quota.threshold() as usize,
            links: links.collect::<Result<_, _>>()?,
            is_reflexive: finder.is_reflexive,
        }))
    }

    /// The condition has no y, so z can borrow its `slot`.
    fn membership(
        &mut self,
        condition: Condition,
        slot: Variable,
        scope: usize,
    ) -> Result<Test<'a>, Exhausted> {
        let (positive, parts) = match condition {
            Condition::Literal(literal) => {
                let name = |it| if it == MEMBER { slot } else { it };
                return self.test(&self.forms.renamed(&literal, name), scope);
            }
            Condition::All(parts) => (true, parts),
            Condition::Any(parts) => (false, parts),
        };
        let mut tests = Vec::new();
        for part in parts {
            let mut test = self.membership(part, slot, scope)?;
            test.positive = test.positive == positive;
            tests.push(test);
        }
        Ok(match <[Test; 1]>::try_from(tests) {
            Ok([only]) => Test {
                positive: only.positive == positive,
                ..only
            },
            Err(tests) => Test {
                positive,
                check: Check::And(tests),
            },
        })
    }
}
