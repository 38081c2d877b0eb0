//! Writes the claim of a `verify` for other provers.

use ordo_engine::{Definition, Error, Logic, Range};
use ordo_syntax::internal::{CommandId, CommandKind, VerifyRange};

use super::Runner;
use super::ask::size;
use super::named::Unavailable;
use crate::lowering::Question;
use crate::wording::printable;

const NO_CLAIM: &str = "only a `verify` makes a claim that can be exported";

impl Runner<'_> {
    /// The claim of a command in TPTP's first-order format.
    pub(crate) fn tptp(&self, id: CommandId) -> Result<String, Unavailable> {
        let unfit = |why: &str| Err(Unavailable::Missing(why.to_owned()));
        let command = self.analysis.command(id);
        let case = match self.analysis.cases(id) {
            None if matches!(command.kind, CommandKind::Assume { .. }) => return unfit(NO_CLAIM),
            None => return Err(self.broken()),
            Some([case]) if command.repetition.is_none() => case,
            Some(_) => {
                return unfit("a command with `for` makes several claims; write out one of them");
            }
        };
        let budget = self.settings.budget(self.cancel);
        let (solver, bound) = (self.settings.solver(&budget), size(case.bound));
        let written = match (&command.kind, &case.question, &case.class) {
            (_, Question::Sentence(sentence), Some(class)) => {
                require_first_order(&Definition::new([], sentence.clone()))?;
                solver.tptp_of_validity(sentence, class)
            }
            (CommandKind::Verify { range, .. }, Question::Open(formula, _), _) => {
                let range = match range {
                    VerifyRange::Graphs => Range::Graphs(bound),
                    VerifyRange::Structures => Range::Structures(bound),
                    VerifyRange::Structure(_) => {
                        return unfit(
                            "this claim is about one structure; only one about a class is exported",
                        );
                    }
                };
                require_first_order(formula)?;
                solver.tptp_of_invariance(formula, range)
            }
            _ => return unfit(NO_CLAIM),
        };
        written.map_err(|error| match error {
            Error::Unknown(unknown) => Unavailable::OutOfBudget(unknown.to_string()),
            other => Unavailable::Missing(format!(
                "cannot export the claim: {}",
                printable(&other.to_string())
            )),
        })
    }
}

/// The engine can remove some set quantifiers, but another prover should not have to trust that.
fn require_first_order(formula: &Definition) -> Result<(), Unavailable> {
    match formula.measures().logic {
        Logic::Fo => Ok(()),
        logic => Err(Unavailable::Missing(format!(
            "only a first-order claim is exported, and this one is in {logic}"
        ))),
    }
}
