//! Picks the engine for a question about one structure, and can say why.
//!
//! Two families can each be exponentially better than the other, and nothing cheap tells which: an
//! engine that searches (`local` or `sat`), and the automaton on the narrower of a decomposition and
//! an expression. So they [`race`], unless the question is too small for that to matter.

mod enumeration;
mod race;

use std::sync::Arc;
use std::time::Duration;

pub(crate) use self::enumeration::enumeration_steps;
use self::race::Attempt;
use crate::answer::Answer;
use crate::courcelle::Layout;
use crate::error::{Error, Unknown};
use crate::method::{Engine, Method, Problem, has_set_variables};
use crate::stack;
use crate::structure::Relation;

/// Up to this many steps, enumeration ends within about a millisecond.
const INSTANT_STEPS: f64 = 1e5;

/// Up to this many steps, enumeration may still win where the others blow up.
const FEASIBLE_STEPS: f64 = 1e9;

/// The lead of the likely winner. Most questions end within it, so they start no rival and always
/// get the same witness.
const LEAD: Duration = Duration::from_millis(10);

/// The further lead of `local` for each tuple: less than finding a decomposition would take.
const LEAD_A_TUPLE: Duration = Duration::from_nanos(100);

/// The automaton lists the pairs of a poset, so on more than these it is no rival to `local`.
const LISTED_PAIRS: usize = 1_000_000;

/// A decomposition this narrow, or of a sparse graph, is used without a look at clique-width.
const NARROW: usize = 3;

pub(crate) const FORCED: &str = "it was asked for";

pub(crate) trait Ask<T>:
    Fn(&dyn Method, Problem) -> Result<T, Error> + Send + Sync + 'static
{
}

impl<T, F: Fn(&dyn Method, Problem) -> Result<T, Error> + Send + Sync + 'static> Ask<T> for F {}

/// Puts the problem to `forced`, or to whichever engine suits it.
pub(crate) fn solve<T: Send + 'static>(
    problem: Problem,
    forced: Option<Engine>,
    ask: impl Ask<T>,
) -> Result<Answer<T>, Error> {
    let Problem {
        structure,
        query,
        budget,
    } = problem;
    budget.check()?;
    let (has_sets, steps) = (
        has_set_variables(query),
        enumeration_steps(structure, query),
    );
    let alone = match forced {
        Some(engine) => Some((engine, FORCED)),
        None if steps > INSTANT_STEPS => None,
        None if has_sets => Some((
            Engine::Reference,
            "there are few enough assignments to try them all",
        )),
        None => Some((
            Engine::Local,
            "the formula is first-order and the structure tiny",
        )),
    };
    if let Some((engine, why)) = alone {
        return stack::with_room(query.depth(), || by_engine(engine, why, problem, &ask))?;
    }
    let shared = Arc::new((structure.clone(), query.clone(), ask));
    let attempt = |engine: Option<(Engine, &'static str)>| -> Attempt<Answer<T>> {
        let shared = shared.clone();
        Arc::new(move |budget| {
            let (structure, query, ask) = &*shared;
            let problem = Problem {
                structure,
                query,
                budget,
            };
            match engine {
                Some((engine, why)) => by_engine(engine, why, problem, ask),
                None => by_width(problem, ask),
            }
        })
    };
    let mut attempts = Vec::new();
    if has_sets {
        attempts.push((Duration::ZERO, attempt(None)));
        attempts.push((
            LEAD,
            attempt(Some((
                Engine::Sat,
                "the formula has set variables, and search beat the automaton",
            ))),
        ));
        let enumeration = Some((
            Engine::Reference,
            "trying every assignment beat search and the automaton",
        ));
        attempts.extend((steps <= FEASIBLE_STEPS).then(|| (2 * LEAD, attempt(enumeration))));
    } else {
        let vocabulary = query.vocabulary();
        let links = vocabulary.relations.iter().filter(|(_, arity)| *arity > 1);
        let tuples: usize = links
            .filter_map(|(name, _)| structure.relation(name))
            .map(Relation::len)
            .sum();
        attempts.push((
            Duration::ZERO,
            attempt(Some((
                Engine::Local,
                "the formula is first-order, and its index-driven plan finished first",
            ))),
        ));
        if structure.chains().is_none() || tuples <= LISTED_PAIRS {
            attempts.push((LEAD + LEAD_A_TUPLE.mul_f64(tuples as f64), attempt(None)));
        }
    }
    race::race(&attempts, query.depth(), budget)
}

fn by_engine<T>(
    engine: Engine,
    why: &str,
    problem: Problem,
    ask: &impl Ask<T>,
) -> Result<Answer<T>, Error> {
    Ok(Answer::new(ask(engine.method(), problem)?, engine, why))
}

/// Runs the automaton on the layout with the fewer states, and on the other if memory runs out.
fn by_width<T>(problem: Problem, ask: &impl Ask<T>) -> Result<Answer<T>, Error> {
    let mut layouts = vec![Layout::by_treewidth(problem)];
    // A class holds many elements, so it brings about as many states as two slots.
    match layouts[0].as_ref().map(|it| (it.width(), it.is_sparse())) {
        Ok((..=NARROW, _) | (_, true)) => {}
        Ok((width, false)) => layouts.insert(0, Layout::with_classes(problem, width / 2)),
        Err(_) => layouts.push(Layout::by_cliquewidth(problem)),
    }
    if layouts.iter().any(Result::is_ok) {
        layouts.retain(Result::is_ok);
    }
    let mut failures: Vec<Unknown> = Vec::new();
    for layout in layouts {
        let answer = layout.map_err(Error::from).and_then(|layout| {
            let why = format!("the automaton on {layout} finished first");
            Ok(Answer::new(ask(&layout, problem)?, layout.engine(), why))
        });
        match answer {
            Err(Error::Unknown(unknown)) => failures.push(unknown),
            answer => return answer,
        }
    }
    Err(race::combined(failures, problem.budget).into())
}
