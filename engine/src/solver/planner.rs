//! Picks the engine for a question about one structure, and can say why.
//!
//! Two families can each be exponentially better than the other, and nothing cheap tells which: an
//! engine that searches (`local` or `sat`), and the automaton on the narrower of a decomposition and
//! an expression. So they [`race`], unless the question is too small for that to matter.
//!
//! The engines that search get the query [without its fixed points](crate::engines::fixed_points). If that leaves no
//! set variable, `local` takes it, and the others are held back.

use std::sync::Arc;
use std::time::Duration;

use tracing::debug;

use super::enumeration::enumeration_steps;
use super::expansion::expanded;
use super::log::logged;
use super::race::{self, Rival};
use super::roster;
use crate::answer::{Answer, Engine};
use crate::engines::courcelle::Layout;
use crate::engines::fixed_points::{Rewritten, without_fixed_points};
use crate::engines::method::{Method, Problem, has_set_variables};
use crate::error::{Error, Unknown};
use crate::logic::{Definition, Prefix};
use crate::resources::{Budget, Throttle, limits, stack};
use crate::structure::{Relation, Structure};

/// Up to this many steps, enumeration ends within about a millisecond.
const INSTANT_STEPS: f64 = 1e5;

/// Up to this many steps, enumeration may still win where the others blow up.
const FEASIBLE_STEPS: f64 = 1e9;

/// The lead of the likely winner. Most questions end within it, so they start no rival and always
/// get the same witness.
const LEAD: Duration = Duration::from_millis(10);

/// The further lead of `local` for each tuple: less than finding a decomposition would take.
const LEAD_A_TUPLE: Duration = Duration::from_nanos(100);

/// The lead of a query whose closures share one search between the elements that they avoid, over one that
/// searches for each.
const LEAD_OF_AVOIDING: Duration = Duration::from_millis(200);

/// The others seldom beat `local`, so beside it, each runs for one part in so many of the time.
const SHARE_BESIDE_LOCAL: u32 = 6;

/// The automaton lists the pairs of a poset, so on more than these it is no rival to `local`.
const LISTED_PAIRS: usize = 1_000_000;

/// A decomposition this narrow, or of a sparse graph, is used without a look at clique-width.
const NARROW: usize = 3;

/// What messages call the rival that runs `treewidth` or `cliquewidth`.
const AUTOMATON: &str = "the automaton";

const FIXED_POINTS: &str = "its set quantifiers describe fixed points, which a search finds";

pub(super) const FORCED: &str = "it was asked for";

pub(super) trait Ask<T>:
    Fn(&dyn Method, Problem) -> Result<T, Error> + Send + Sync + 'static
{
}

impl<T, F: Fn(&dyn Method, Problem) -> Result<T, Error> + Send + Sync + 'static> Ask<T> for F {}

/// Puts the problem to `forced`, or to whichever engine suits it. `unsolvable` makes the answer for a query
/// without a solution.
pub(super) fn solve<T: Send + 'static>(
    problem: Problem,
    forced: Option<Engine>,
    ask: impl Ask<T>,
    unsolvable: Option<fn() -> T>,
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
    let field = Field {
        structure: structure.clone(),
        query: query.clone(),
        ask,
    };
    let (rivals, depth) = stack::with_room(2 * query.depth(), || {
        Arc::new(field).rivals(steps, unsolvable, budget)
    })??;
    race::race(&rivals, depth, budget)
}

type Rivals<T> = Vec<Rival<Answer<T>>>;

/// What the rivals in a race share.
struct Field<A> {
    structure: Structure,
    query: Definition,
    ask: A,
}

impl<A: Send + Sync + 'static> Field<A> {
    /// The rivals, and the depth of their deepest formula. Enumeration would take `steps`.
    fn rivals<T: Send + 'static>(
        self: Arc<Self>,
        steps: f64,
        unsolvable: Option<fn() -> T>,
        budget: &Budget,
    ) -> Result<(Rivals<T>, usize), Error>
    where
        A: Ask<T>,
    {
        let (structure, query) = (&self.structure, &self.query);
        let (shape, has_sets) = (query.body().shape(), has_set_variables(query));
        let rewrite = |query: &Definition, avoids| {
            let rewritten = without_fixed_points(query, Some(structure), avoids, budget)?;
            Ok::<_, Error>(rewritten.filter(|it| it.query.depth() <= limits::DEPTH))
        };
        let mut rewritten = rewrite(query, true)?;
        let mut depth = rewritten
            .as_ref()
            .map_or(0, |it| it.depth())
            .max(query.depth());
        let (mut rivals, mut second_local) = (Vec::new(), None);
        if !has_set_variables(rewritten.as_ref().map_or(query, |it| &it.query)) {
            let why = match (has_sets, shape.has_closure || shape.has_sizes) {
                (true, _) => FIXED_POINTS,
                (_, true) => {
                    "the formula has no set variables, and its index-driven plan finished first"
                }
                _ => "the formula is first-order, and its index-driven plan finished first",
            };
            if rewritten.as_ref().is_some_and(Rewritten::avoids) {
                let plain = rewrite(query, false)?;
                depth = plain.iter().map(Rewritten::depth).fold(depth, usize::max);
                second_local = Some(self.rival(Engine::Local, why, plain));
            }
            rivals.push(self.rival(Engine::Local, why, rewritten.take()));
        } else if let Some(unsolvable) = unsolvable
            && let Some(sentence) = rewrite(&Definition::new([], query.has_solution()), true)?
            && !has_set_variables(&sentence.query)
        {
            depth = depth.max(sentence.depth());
            rivals.push(self.refuter(sentence, unsolvable));
        }
        let vocabulary = query.vocabulary();
        let links = vocabulary.relations.iter().filter(|(_, arity)| *arity > 1);
        let tuples: usize = links
            .filter_map(|(name, _)| structure.relation(name))
            .map(Relation::len)
            .sum();
        let is_local_first = !rivals.is_empty();
        let start = |delay: Duration, rival: Rival<Answer<T>>| match is_local_first {
            true => Rival {
                delay: delay + LEAD + LEAD_A_TUPLE.mul_f64(tuples as f64),
                throttle: Some(Throttle::new(2 * LEAD, SHARE_BESIDE_LOCAL)),
                ..rival
            },
            false => Rival { delay, ..rival },
        };
        if has_sets || structure.chains().is_none() || tuples <= LISTED_PAIRS {
            rivals.push(start(Duration::ZERO, self.automaton()));
        }
        if has_sets {
            let why = "the formula has set variables, and search beat the automaton";
            rivals.push(start(LEAD, self.rival(Engine::Sat, why, rewritten)));
        }
        if has_sets && steps <= FEASIBLE_STEPS {
            let why = "trying every assignment beat search and the automaton";
            rivals.push(start(2 * LEAD, self.rival(Engine::Reference, why, None)));
        }
        let delay = rivals.last().map_or(Duration::ZERO, |it| it.delay) + LEAD_OF_AVOIDING;
        rivals.extend(second_local.map(|it| Rival { delay, ..it }));
        Ok((rivals, depth))
    }

    fn problem<'a>(&'a self, budget: &'a Budget) -> Problem<'a> {
        Problem {
            structure: &self.structure,
            query: &self.query,
            budget,
        }
    }

    /// The automaton, on whichever layout is narrower.
    fn automaton<T: 'static>(self: &Arc<Self>) -> Rival<Answer<T>>
    where
        A: Ask<T>,
    {
        let field = self.clone();
        Rival::new(AUTOMATON.into(), move |budget| {
            logged(AUTOMATON, budget, |budget| {
                by_width(field.problem(budget), &field.ask)
            })
        })
    }

    fn rival<T: 'static>(
        self: &Arc<Self>,
        engine: Engine,
        why: &'static str,
        rewritten: Option<Rewritten>,
    ) -> Rival<Answer<T>>
    where
        A: Ask<T>,
    {
        let field = self.clone();
        Rival::new(format!("`{engine}`"), move |budget| {
            let Some(Rewritten { query, symbols }) = &rewritten else {
                return by_engine(engine, why, field.problem(budget), &field.ask);
            };
            let structure = &expanded(&field.structure, symbols, budget)?;
            by_engine(
                engine,
                why,
                Problem {
                    structure,
                    query,
                    budget,
                },
                &field.ask,
            )
        })
    }

    /// Lets `local` decide the `sentence` that the query has a solution. If it has, another engine must find one.
    fn refuter<T: 'static>(
        self: &Arc<Self>,
        sentence: Rewritten,
        unsolvable: fn() -> T,
    ) -> Rival<Answer<T>>
    where
        A: Ask<T>,
    {
        let field = self.clone();
        Rival::new(format!("`{}`", Engine::Local), move |budget| {
            let structure = &expanded(&field.structure, &sentence.symbols, budget)?;
            let Prefix {
                search,
                truth_if_found,
            } = &Prefix::of(sentence.query.body());
            let problem = Problem {
                structure,
                query: search,
                budget,
            };
            let ask =
                |method: &dyn Method, problem: Problem| Ok(method.list(problem, 1)?.is_empty());
            match by_engine(Engine::Local, FIXED_POINTS, problem, &ask)?.value == *truth_if_found {
                true => Ok(Answer::new(unsolvable(), Engine::Local, FIXED_POINTS)),
                false => Err(Unknown::not_covered("there is a witness, but none was found").into()),
            }
        })
    }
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
    let mut layouts = vec![Layout::by_treewidth(problem).map(Layout::with_restarts)];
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
            let value = ask(&layout, problem)?;
            let why = format!("the automaton on {layout} finished first");
            Ok(Answer::new(value, layout.engine(), why))
        });
        match answer {
            Err(Error::Unknown(unknown)) => failures.push(unknown),
            answer => return answer,
        }
    }
    Err(race::combined(failures, problem.budget).into())
}
