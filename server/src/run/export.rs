//! Writes the claim of a `verify` for other provers.

use ordo_engine::{Error, Range};
use ordo_syntax::internal::{CommandId, CommandKind, VerifyRange};

use super::Runner;
use super::ask::size;
use super::named::Unavailable;
use crate::lowering::Question;
use crate::wording::printable;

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
                solver.tptp_of_validity(sentence, class)
            }
            (CommandKind::Verify { range, .. }, Question::Open(formula, _), _) => match range {
                VerifyRange::Graphs => solver.tptp_of_invariance(formula, Range::Graphs(bound)),
                VerifyRange::Structures => {
                    solver.tptp_of_invariance(formula, Range::Structures(bound))
                }
                VerifyRange::Structure(_) => {
                    return unfit(
                        "this claim is about one structure; only one about a class is exported",
                    );
                }
            },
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

const NO_CLAIM: &str = "only a `verify` makes a claim that can be exported";
