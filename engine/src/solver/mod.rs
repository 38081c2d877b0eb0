//! The entry point: validates a question, picks an engine, and rechecks what it answers.

mod enumeration;
mod expansion;
mod log;
mod planner;
mod race;
pub(crate) mod roster;
#[cfg(test)]
mod tests;

use std::time::Duration;

use itertools::Itertools;
use num_bigint::BigUint;

#[cfg(test)]
pub(crate) use self::enumeration::enumeration_steps;
use self::planner::Ask;
use crate::answer::{
    Answer, Class, Distinction, Engine, Goal, Invariance, Listing, Optimum, Proof, Range, Truth,
    Validity,
};
use crate::engines::local::{Cost, Local};
use crate::engines::method::{Method, Problem, has_set_variables};
use crate::engines::reference;
use crate::error::{Error, Unknown};
use crate::logic::{Definition, Formula, OrderUse, Prefix};
use crate::proofs::{Letters, Question, tptp};
use crate::resources::{Budget, limits, stack};
use crate::structure::{Kind, Structure};
use crate::value::{Assignment, Row};
use crate::{games, invariance};

/// How long the reference engine may spend on confirming another engine's witness.
const RECHECK: Duration = Duration::from_millis(1);

/// The same for a model, which took a whole search to find.
const RECHECK_MODEL: Duration = Duration::from_millis(20);

/// Answers questions under one [`Budget`].
///
/// On a structure without a fixed order the engine picks one, so an answer that involves `<` or
/// `succ` means something only if the formula is invariant; see [`verify`](Self::verify).
///
/// ```
/// use ordo_engine::{Atom, Budget, Builder, Definition, Family, Formula, Kind, Solver, Sort, Var};
/// use ordo_engine::{Invariance, Range};
///
/// let budget = Budget::default();
/// let square = Builder::family(Kind::Graph, Family::Cycle(4), &budget)?.finish()?;
/// let (x, y) = (Var::new(0, Sort::Element), Var::new(1, Sort::Element));
/// let edge = Formula::atom(Atom::Relation("E".into(), vec![x.into(), y.into()]));
/// let less = Formula::atom(Atom::Less(x.into(), y.into()));
/// let rising = Definition::new([x.named("x"), y.named("y")], Formula::and([edge, less]));
///
/// // Each edge rises in one direction, but the order decides in which.
/// let solver = Solver::new(&budget);
/// assert_eq!(solver.count(&square, &rising)?.value, 4_u32.into());
/// let verdict = solver.verify(&rising, Range::One(&square))?.value;
/// assert!(matches!(verdict, Invariance::Refuted(_)));
/// # Ok::<(), ordo_engine::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Solver<'a> {
    budget: &'a Budget,
    forced: Option<Engine>,
}

impl<'a> Solver<'a> {
    /// A solver that picks the engine for each question.
    pub fn new(budget: &'a Budget) -> Self {
        Self {
            budget,
            forced: None,
        }
    }

    /// Uses `engine` alone. A question that it does not cover is [`Error::Unknown`].
    pub fn with_engine(self, engine: Engine) -> Self {
        let forced = Some(engine);
        Self { forced, ..self }
    }

    /// Whether `sentence` holds on `structure`.
    pub fn check(&self, structure: &Structure, sentence: &Formula) -> Result<Answer<Truth>, Error> {
        validate(&Definition::new([], sentence.clone()), Some(structure))?;
        let prefix = Prefix::of(sentence);
        let Answer {
            value,
            engine,
            reason,
        } = self.example(structure, &prefix.search)?;
        let holds = value.is_some() == prefix.truth_if_found;
        let witness = match Prefix::of_unique(sentence).filter(|_| holds) {
            Some(unique) => self.with_engine(engine).example(structure, &unique)?.value,
            None => value,
        };
        let witness = witness.unwrap_or_default();
        Ok(Answer::new(Truth { holds, witness }, engine, reason))
    }

    /// Up to `limit` assignments to the parameters of `query` that satisfy it.
    pub fn list(
        &self,
        structure: &Structure,
        query: &Definition,
        limit: usize,
    ) -> Result<Answer<Listing>, Error> {
        validate(query, Some(structure))?;
        self.solve(
            structure,
            query,
            move |method: &dyn Method, problem: Problem| {
                let mut rows = method.list(problem, limit.saturating_add(1))?;
                let truncated = rows.len() > limit;
                rows.sort_unstable();
                rows.truncate(limit);
                Ok(Listing { rows, truncated })
            },
        )
    }

    /// The number of assignments to the parameters of `query` that satisfy it.
    pub fn count(
        &self,
        structure: &Structure,
        query: &Definition,
    ) -> Result<Answer<BigUint>, Error> {
        validate(query, Some(structure))?;
        self.solve(
            structure,
            query,
            move |method: &dyn Method, problem: Problem| Ok(method.count(problem)?),
        )
    }

    /// A satisfying assignment in which the first parameter of `query`, a set or an edge set, has
    /// the best size; `None` if nothing satisfies the query.
    pub fn optimise(
        &self,
        structure: &Structure,
        query: &Definition,
        goal: Goal,
    ) -> Result<Answer<Option<Optimum>>, Error> {
        validate(query, Some(structure))?;
        if !query
            .parameters()
            .first()
            .is_some_and(|first| first.var.sort().is_set())
        {
            return Err(Error::Malformed("the first variable must be a set".into()));
        }
        self.solve(
            structure,
            query,
            move |method: &dyn Method, problem: Problem| {
                let outcome = method.optimise(problem, goal);
                if let Some(bounds) = outcome.as_ref().err().and_then(|it| it.bounds.as_ref()) {
                    let values = bounds.witness.iter().map(|(_, value)| value.clone());
                    recheck(method, problem, values.collect())?;
                }
                let Some(row) = outcome? else {
                    return Ok(None);
                };
                let size = row[0].size();
                let witness = recheck(method, problem, row)?;
                Ok(Some(Optimum { size, witness }))
            },
        )
    }

    /// What the plan of the `local` engine costs for a list of the assignments that satisfy `query`,
    /// or if it `counts`, for their number. `None` if the query has set variables.
    pub fn cost(
        &self,
        structure: &Structure,
        query: &Definition,
        counts: bool,
    ) -> Result<Option<Cost>, Error> {
        validate(query, Some(structure))?;
        if has_set_variables(query) {
            return Ok(None);
        }
        // A sentence is checked by a search for values of its opening quantifiers.
        let search = query
            .parameters()
            .is_empty()
            .then(|| Prefix::of(query.body()).search);
        let problem = Problem {
            structure,
            query: search.as_ref().unwrap_or(query),
            budget: self.budget,
        };
        Ok(Some(stack::with_room(query.depth(), || {
            Local::TUNED.cost(problem, counts)
        })??))
    }

    /// Whether the same assignments satisfy `formula` under every order, on all of `range`.
    pub fn verify(&self, formula: &Definition, range: Range) -> Result<Answer<Invariance>, Error> {
        let structure = match range {
            Range::One(structure) => Some(structure),
            Range::Graphs(_) | Range::Structures(_) => None,
        };
        validate(formula, structure)?;
        self.run(formula, |engine, budget| {
            let (invariance, finder) = match engine {
                _ if formula.measures().order == OrderUse::None => {
                    return Ok(Invariance::Proved(Proof::OrderFree));
                }
                Engine::Sat => invariance::verify(formula, range, budget)?,
                // The other engines have no proofs, and only search.
                _ => (
                    roster::method(engine)?.verify(formula, range, budget)?,
                    Some(engine),
                ),
            };
            if let Invariance::Refuted(example) = &invariance {
                invariance::replay(formula, example, &roster::confirming(finder), budget)?;
            }
            Ok(invariance)
        })
    }

    /// Whether `sentence` holds in every member of `class`. Where that is not decidable and no proof is found, the
    /// members of up to `bound` elements are searched. A proof and a counterexample are both checked first.
    pub fn prove(
        &self,
        sentence: &Formula,
        class: &Class,
        bound: usize,
    ) -> Result<Answer<Validity>, Error> {
        let sentence = &Definition::new([], sentence.clone());
        validate(sentence, None)?;
        let question = Question::new(sentence, class)?;
        self.run(sentence, |engine, budget| {
            let (validity, finder) = match engine {
                Engine::Sat => question.answer(bound, budget)?,
                // The other engines have no proofs, and only search.
                _ => (
                    question.search(roster::method(engine)?, bound, budget)?,
                    Some(engine),
                ),
            };
            Ok(match validity {
                Validity::Refuted(found) => Validity::Refuted(
                    question
                        .confirmed(&found, &roster::confirming(finder), budget)?
                        .into(),
                ),
                other => other,
            })
        })
    }

    /// The claim of [`prove`](Self::prove) in TPTP's first-order format, for other provers. It is
    /// [`Error::Malformed`] unless the sentence is first-order, and the class has first-order axioms.
    pub fn tptp_of_validity(&self, sentence: &Formula, class: &Class) -> Result<String, Error> {
        let sentence = &Definition::new([], sentence.clone());
        validate(sentence, None)?;
        let question = Question::new(sentence, class)?;
        if !question.has_axioms() {
            return Err(Error::Malformed(
                "this class has no first-order axioms".into(),
            ));
        }
        stack::with_room(sentence.depth(), || tptp(&question.claim, self.budget))?
    }

    /// The same for the claim of [`verify`](Self::verify), on all graphs or all structures.
    pub fn tptp_of_invariance(&self, formula: &Definition, range: Range) -> Result<String, Error> {
        if let Range::One(_) = range {
            return Err(Error::Malformed(
                "the claim must be about all graphs or all structures".into(),
            ));
        }
        validate(formula, None)?;
        let work = || {
            tptp(
                &invariance::claim(formula, range, self.budget)?,
                self.budget,
            )
        };
        stack::with_room(formula.depth(), work)?
    }

    /// A model of `sentence` with the fewest elements, from 1 to `bound`. It has a fixed order if
    /// the sentence uses one.
    ///
    /// A word is over the letters c whose `P_c` the sentence mentions, and the first of a, b, c, … that it
    /// does not. The other symbols may mean anything, as in the other kinds.
    pub fn find(
        &self,
        kind: Kind,
        bound: usize,
        sentence: &Formula,
    ) -> Result<Answer<Option<Structure>>, Error> {
        let sentence = Definition::new([], sentence.clone());
        validate(&sentence, None)?;
        if kind == Kind::Word {
            let letters = Letters::of(&sentence, None)?;
            let restricted =
                sentence.with_body(Prefix::with_conjunct(sentence.body(), letters.axiom()));
            return self.run(&restricted, |engine, budget| {
                let model = roster::method(engine)?.find(
                    Kind::Structure,
                    bound,
                    &restricted,
                    "model",
                    budget,
                )?;
                model
                    .map(|model| recheck_model(letters.word(&model, budget)?, &sentence))
                    .transpose()
            });
        }
        self.run(&sentence, |engine, budget| {
            let model = roster::method(engine)?.find(kind, bound, &sentence, "model", budget)?;
            model
                .map(|model| recheck_model(model, &sentence))
                .transpose()
        })
    }

    /// The least rank, up to `bound`, of a sentence that is true in the first structure and false in the
    /// second. It has plain quantifiers over elements, the symbols that both have, and `<` if both have
    /// a fixed order.
    pub fn distinguish(
        &self,
        structures: [&Structure; 2],
        bound: usize,
    ) -> Result<Answer<Option<Distinction>>, Error> {
        let (engine, reason) = match self.forced {
            None => (
                Engine::Games,
                "it solves the game, and skips the moves that symmetry repeats",
            ),
            Some(engine @ (Engine::Games | Engine::Reference)) => (engine, planner::FORCED),
            Some(_) => return Err(Unknown::not_covered("this engine does not solve games").into()),
        };
        let found =
            games::distinguish(structures, bound, engine == Engine::Reference, self.budget)?;
        for (distinction, (structure, expected)) in found
            .iter()
            .cartesian_product(structures.into_iter().zip([true, false]))
        {
            let moment = self.budget.part(RECHECK_MODEL);
            if Solver::new(&moment)
                .check(structure, &distinction.sentence)
                .is_ok_and(|it| it.value.holds != expected)
            {
                return Err(Error::Internal(
                    "a sentence does not tell the structures apart".into(),
                ));
            }
        }
        Ok(Answer::new(found, engine, reason))
    }

    fn example(
        &self,
        structure: &Structure,
        query: &Definition,
    ) -> Result<Answer<Option<Assignment>>, Error> {
        let ask = |method: &dyn Method, problem: Problem| {
            let row = method.list(problem, 1)?.pop();
            row.map(|row| recheck(method, problem, row)).transpose()
        };
        self.solve_or(structure, query, ask, Some(|| None))
    }

    /// Puts a question about one structure to the engine that suits it.
    fn solve<T: Send + 'static>(
        &self,
        structure: &Structure,
        query: &Definition,
        ask: impl Ask<T>,
    ) -> Result<Answer<T>, Error> {
        self.solve_or(structure, query, ask, None)
    }

    /// `unsolvable` makes the answer for a query without a solution.
    fn solve_or<T: Send + 'static>(
        &self,
        structure: &Structure,
        query: &Definition,
        ask: impl Ask<T>,
        unsolvable: Option<fn() -> T>,
    ) -> Result<Answer<T>, Error> {
        let _memory = self.budget.reserve(structure.bytes())?;
        let problem = Problem {
            structure,
            query,
            budget: self.budget,
        };
        planner::solve(problem, self.forced, ask, unsolvable)
    }

    /// Puts a question about many structures or orders.
    fn run<T: Send>(
        &self,
        query: &Definition,
        ask: impl FnOnce(Engine, &Budget) -> Result<T, Error> + Send,
    ) -> Result<Answer<T>, Error> {
        self.budget.check()?;
        let engine = self.forced.unwrap_or(Engine::Sat);
        let work = || log::logged(engine, self.budget, |budget| ask(engine, budget));
        let value = stack::with_room(query.depth(), work)??;
        let reason = if self.forced.is_some() {
            planner::FORCED
        } else {
            "it has the search over structures and orders, and the proofs"
        };
        Ok(Answer::new(value, engine, reason))
    }
}

/// Without a structure, the formula is to be read on every structure of its vocabulary.
fn validate(query: &Definition, structure: Option<&Structure>) -> Result<(), Error> {
    if !query.is_well_formed() {
        let fault = "the formula mixes sorts, or has a free variable that is not a parameter";
        return Err(Error::Malformed(fault.into()));
    }
    limits::depth(query.body().shape().depth)?;
    let vocabulary = query.vocabulary();
    match structure {
        Some(structure) => structure.provides(&vocabulary),
        None => vocabulary.suits_any_structure(),
    }
}

/// Names the values of a witness, after the reference engine has had a moment to refute it.
fn recheck(method: &dyn Method, problem: Problem, row: Row) -> Result<Assignment, Error> {
    let moment = Budget::default().with_time(RECHECK);
    if let Some(structure) = method.ordered(problem)?
        && reference::satisfies(&structure, problem.query, &row, &moment) == Ok(false)
    {
        return Err(Error::Internal(
            "a witness does not satisfy its formula".into(),
        ));
    }
    Ok(problem.query.assignment(row))
}

fn recheck_model(model: Structure, sentence: &Definition) -> Result<Structure, Error> {
    let moment = Budget::default().with_time(RECHECK_MODEL);
    match reference::satisfies(&model, sentence, &[], &moment) {
        Ok(false) => Err(Error::Internal(
            "a model does not satisfy its formula".into(),
        )),
        _ => Ok(model),
    }
}
