//! Picks the engine for a question about one structure, and can say why.
//!
//! Two families can each be exponentially better than the other, and nothing cheap tells which: an
//! engine that searches (`local` or `sat`), and the automaton on the narrower of a decomposition and
//! an expression. So they [`race`], unless the question is too small for that to matter.

use std::sync::Arc;
use std::time::Duration;

use tracing::debug;

use super::enumeration::enumeration_steps;
use super::log::logged;
use super::race::{self, Rival};
use super::roster;
use crate::answer::{Answer, Engine};
use crate::engines::courcelle::Layout;
use crate::engines::method::{Method, Problem, has_set_variables};
use crate::error::{Error, Unknown};
use crate::resources::{Throttle, stack};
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

/// The automaton seldom beats `local`, so beside it, it runs for one part in so many of the time.
const SHARE_BESIDE_LOCAL: u32 = 6;

/// The automaton lists the pairs of a poset, so on more than these it is no rival to `local`.
const LISTED_PAIRS: usize = 1_000_000;

/// A decomposition this narrow, or of a sparse graph, is used without a look at clique-width.
const NARROW: usize = 3;

/// What messages call the rival that runs `treewidth` or `cliquewidth`.
const AUTOMATON: &str = "the automaton";

pub(super) const FORCED: &str = "it was asked for";

pub(super) trait Ask<T>:
    Fn(&dyn Method, Problem) -> Result<T, Error> + Send + Sync + 'static
{
}

impl<T, F: Fn(&dyn Method, Problem) -> Result<T, Error> + Send + Sync + 'static> Ask<T> for F {}

/// Puts the problem to `forced`, or to whichever engine suits it.
pub(super) fn solve<T: Send + 'static>(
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
    let shape = query.body().shape();
    let is_first_order = !(has_sets || shape.has_closure || shape.has_sizes);
    let alone = match forced {
        Some(engine) => Some((engine, FORCED)),
        None if steps > INSTANT_STEPS => None,
        None if has_sets => Some((
            Engine::Reference,
            "there are few enough assignments to try them all",
        )),
        None if !is_first_order => Some((
            Engine::Local,
            "the formula has no set variables and the structure is tiny",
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
    // Without an engine, it is the automaton on whichever layout is narrower.
    let rival = |delay, engine: Option<(Engine, &'static str)>| {
        let shared = shared.clone();
        Rival {
            name: engine.map_or(AUTOMATON.into(), |(engine, _)| format!("`{engine}`")),
            delay,
            throttle: None,
            attempt: Arc::new(move |budget| {
                let (structure, query, ask) = &*shared;
                let problem = Problem {
                    structure,
                    query,
                    budget,
                };
                match engine {
                    Some((engine, why)) => by_engine(engine, why, problem, ask),
                    None => logged(AUTOMATON, budget, |budget| {
                        by_width(Problem { budget, ..problem }, ask)
                    }),
                }
            }),
        }
    };
    let mut rivals = Vec::new();
    if has_sets {
        rivals.push(rival(Duration::ZERO, None));
        let why = "the formula has set variables, and search beat the automaton";
        rivals.push(rival(LEAD, Some((Engine::Sat, why))));
        if steps <= FEASIBLE_STEPS {
            let why = "trying every assignment beat search and the automaton";
            rivals.push(rival(2 * LEAD, Some((Engine::Reference, why))));
        }
    } else {
        let vocabulary = query.vocabulary();
        let links = vocabulary.relations.iter().filter(|(_, arity)| *arity > 1);
        let tuples: usize = links
            .filter_map(|(name, _)| structure.relation(name))
            .map(Relation::len)
            .sum();
        let why = match is_first_order {
            true => "the formula is first-order, and its index-driven plan finished first",
            false => "the formula has no set variables, and its index-driven plan finished first",
        };
        rivals.push(rival(Duration::ZERO, Some((Engine::Local, why))));
        if structure.chains().is_none() || tuples <= LISTED_PAIRS {
            rivals.push(Rival {
                throttle: Some(Throttle::new(2 * LEAD, SHARE_BESIDE_LOCAL)),
                ..rival(LEAD + LEAD_A_TUPLE.mul_f64(tuples as f64), None)
            });
        }
    }
    race::race(&rivals, query.depth(), budget)
}

fn by_engine<T>(
    engine: Engine,
    why: &str,
    problem: Problem,
    ask: &impl Ask<T>,
) -> Result<Answer<T>, Error> {
    let method = roster::method(engine)?;
    let work = |budget: &_| ask(method, Problem { budget, ..problem });
    Ok(Answer::new(
        logged(engine, problem.budget, work)?,
        engine,
        why,
    ))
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
            debug!("the automaton runs on {layout}");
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
