//! Answers `verify φ on CLASS`, and finds out how φ fails in a counterexample.

use ordo_engine::{Class, Definition, Formula, OrderUse, Row, Solver, Structure, Validity};
use ordo_syntax::internal::{Command, Equivalence, Expr};

use super::ask::{Reply, reply, size};
use super::verdict::{Counterexample, Datum, Found, Outcome, Side, Witness, names, witness};
use crate::analysis::Analysis;
use crate::lowering::{Case, Scope};

/// One case of such a command.
pub(super) struct Claim<'a> {
    pub(super) analysis: &'a Analysis,
    pub(super) command: &'a Command,
    pub(super) case: &'a Case,
    pub(super) sentence: &'a Formula,
}

impl Claim<'_> {
    pub(super) fn prove(&self, solver: Solver, class: &Class) -> Reply {
        let answer = solver.prove(self.sentence, class, size(self.case.bound))?;
        reply(answer, |validity| match validity {
            Validity::Proved(proof) => Outcome::Proved {
                proof,
                is_on_one: false,
            },
            Validity::Bounded(bound) => Outcome::Bounded(bound),
            Validity::Refuted(it) => Outcome::Counterexample(self.counterexample(solver, &it)),
        })
    }

    /// The refutation stands without a witness or a side, so it has none if the budget runs out.
    fn counterexample(&self, solver: Solver, structure: &Structure) -> Counterexample {
        let measures = Definition::new([], self.sentence.clone()).measures();
        let order = (measures.order != OrderUse::None)
            .then(|| names(structure, &structure.sequence().collect::<Vec<_>>()));
        let equivalence = self.command.body().and_then(Expr::equivalence);
        let (true_side, witness) =
            match equivalence.and_then(|it| self.difference(solver, structure, &it)) {
                Some((side, row, witness)) => (Some((side, row)), witness),
                None => {
                    let truth = solver.check(structure, self.sentence).ok();
                    let values = truth.map(|it| witness(structure, &it.value.witness));
                    (None, values.unwrap_or_default())
                }
            };
        Counterexample {
            found: Found::new(structure),
            order,
            witness,
            true_side,
        }
    }

    /// Values for the quantifiers of an equivalence under which only one side holds, and that side.
    fn difference(
        &self,
        solver: Solver,
        structure: &Structure,
        equivalence: &Equivalence,
    ) -> Option<(Side, Row, Witness)> {
        let mut lowering = self.analysis.lowering(self.command.span);
        let (mut scope, mut bounds) = (Scope::of_numbers(&self.case.numbers), Vec::new());
        for it in &equivalence.prefix {
            let bound = lowering.bind_bounded(&it.variables, it.bound.as_ref(), &mut scope);
            bounds.extend(bound.ok()?.1);
        }
        let [left, right] = (equivalence.sides).map(|it| lowering.formula(it, &mut scope).ok());
        let (left, right) = (left?, right?);
        let ways = [(Side::Left, &left, &right), (Side::Right, &right, &left)];
        ways.into_iter().find_map(|(side, holds, fails)| {
            let conditions = bounds
                .iter()
                .cloned()
                .chain([holds.clone(), !fails.clone()]);
            let query = scope.definition(Formula::and(conditions));
            let row = solver.list(structure, &query, 1).ok()?.value.rows.pop()?;
            let values = row.iter().map(|value| Datum::new(structure, value));
            let witness = scope.names().into_iter().zip(values).collect();
            Some((side, row, witness))
        })
    }
}
