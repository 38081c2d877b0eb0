//! Puts one question to the engine, and names the elements in its answer.

use ordo_engine::{
    Answer, Definition, Engine, Error, Formula, Invariance, Kind, Range, Solver, Structure,
};
use ordo_syntax::internal::{Goal, VerifyRange};

use super::verdict::{Datum, Found, Outcome, Refutation, names, witness};
use crate::lowering::Question;

pub(super) type Reply = Result<(Outcome, (Engine, String)), Error>;

pub(super) fn reply<T>(answer: Answer<T>, outcome: impl FnOnce(T) -> Outcome) -> Reply {
    Ok((outcome(answer.value), (answer.engine, answer.reason)))
}

pub(super) fn query(
    solver: Solver,
    structure: &Structure,
    goal: Goal,
    question: &Question,
    limit: usize,
) -> Reply {
    let optimise = |query, goal| {
        reply(solver.optimise(structure, query, goal)?, |best| {
            Outcome::Optimum(best.map(|best| (best.size as u64, witness(structure, &best.witness))))
        })
    };
    match (question, goal) {
        (Question::Sentence(sentence), _) => {
            reply(solver.check(structure, sentence)?, |truth| Outcome::Truth {
                holds: truth.holds,
                witness: witness(structure, &truth.witness),
            })
        }
        (Question::Game | Question::Numbers(_), _) => Err(Error::Malformed(
            "this is not one question on one structure".into(),
        )),
        (Question::Open(query, _), Goal::Minimize) => optimise(query, ordo_engine::Goal::Minimize),
        (Question::Open(query, _), Goal::Maximize) => optimise(query, ordo_engine::Goal::Maximize),
        (Question::Open(query, _), Goal::Count) => {
            reply(solver.count(structure, query)?, |count| {
                Outcome::Count(count.to_string())
            })
        }
        (Question::Open(..), Goal::Check | Goal::Assert) => {
            Err(Error::Malformed("a check needs a sentence".into()))
        }
        (Question::Open(query, names), Goal::List) => {
            reply(solver.list(structure, query, limit)?, |listing| {
                let named = |row: Vec<_>| {
                    row.iter()
                        .map(|value| Datum::new(structure, value))
                        .collect()
                };
                Outcome::Rows {
                    variables: names.to_vec(),
                    rows: listing.rows.into_iter().map(named).collect(),
                    truncated: listing.truncated,
                    total: None,
                }
            })
        }
    }
}

/// Gives a list that is truncated the number of all its rows.
pub(super) fn count_rows(
    solver: Solver,
    structure: &Structure,
    question: &Question,
    outcome: &mut Outcome,
) -> Result<(), Error> {
    if let (
        Question::Open(query, _),
        Outcome::Rows {
            truncated: true,
            total,
            ..
        },
    ) = (question, outcome)
    {
        *total = Some(solver.count(structure, query)?.value.to_string());
    }
    Ok(())
}

pub(super) fn verify(
    solver: Solver,
    formula: &Definition,
    range: VerifyRange,
    subject: Option<&Structure>,
    bound: u64,
) -> Reply {
    let range = match (subject, range) {
        (Some(structure), _) => Range::One(structure),
        (None, VerifyRange::Graphs) => Range::Graphs(size(bound)),
        (None, _) => Range::Structures(size(bound)),
    };
    reply(
        solver.verify(formula, range)?,
        |invariance| match invariance {
            Invariance::Proved(proof) => Outcome::Proved {
                proof,
                is_on_one: subject.is_some(),
            },
            Invariance::Bounded(bound) => Outcome::Bounded(bound),
            Invariance::Refuted(example) => Outcome::Refuted(Refutation {
                found: Found::new(&example.structure),
                orders: example
                    .orders
                    .each_ref()
                    .map(|order| names(&example.structure, order)),
                witness: witness(&example.structure, &example.witness),
            }),
        },
    )
}

pub(super) fn find(solver: Solver, kind: Kind, bound: u64, sentence: &Formula) -> Reply {
    let bound = size(bound);
    reply(solver.find(kind, bound, sentence)?, |model| {
        model.map_or(Outcome::NoModel { bound }, |model| {
            Outcome::Model(Found::new(&model))
        })
    })
}

pub(super) fn distinguish(solver: Solver, structures: [&Structure; 2], bound: u64) -> Reply {
    let bound = size(bound);
    reply(solver.distinguish(structures, bound)?, |found| {
        found.map_or(Outcome::Alike { bound }, |it| Outcome::Distinguished {
            rank: it.rank,
            formula: it.text,
            first_move: it
                .first_move
                .map(|(side, element)| (side, structures[side].name(element).into_owned())),
        })
    })
}

pub(super) fn size(bound: u64) -> usize {
    bound.try_into().unwrap_or(usize::MAX)
}
