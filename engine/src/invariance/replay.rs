//! Confirms a counterexample on an engine that did not find it.

use std::time::Duration;

use crate::answer::{Counterexample, Value};
use crate::budget::Budget;
use crate::error::{Error, Unknown};
use crate::logic::{Atom, Comparison, Definition, Formula, Quantifier, Sort, Term, Var};
use crate::method::{Engine, Problem};
use crate::reference;
use crate::structure::{Element, Structure};

/// How long each engine gets before the next is tried. It doubles from round to round.
const FIRST_TURN: Duration = Duration::from_millis(50);

/// Fails unless `formula` is true under the first order and false under the second.
pub(super) fn replay(
    formula: &Definition,
    example: &Counterexample,
    finder: Engine,
    budget: &Budget,
) -> Result<(), Error> {
    let row: Vec<Value> = example
        .witness
        .iter()
        .map(|(_, value)| value.clone())
        .collect();
    let query = &Definition::new([], instance(formula, &example.structure, &row));
    let engines = [
        Engine::Reference,
        Engine::Local,
        Engine::Treewidth,
        Engine::Sat,
    ];
    // What is too large for every other engine is not shown.
    let others: Vec<Engine> = engines
        .into_iter()
        .filter(|&engine| engine != finder)
        .collect();
    let unconfirmed = |exhausted| {
        let size = example.structure.size();
        let progress = format!("a counterexample with {size} elements is still to be confirmed");
        Unknown::after(exhausted, progress)
    };
    for (order, expected) in example.orders.iter().zip([true, false]) {
        let structure = &example.structure.with_order(order)?;
        let mut turns = (0..).map(|round| FIRST_TURN.saturating_mul(2_u32.saturating_pow(round)));
        let holds = loop {
            budget.check().map_err(unconfirmed)?;
            let time = turns.next().unwrap_or(Duration::MAX);
            let mut answers = others.iter().filter_map(|&engine| {
                let budget = &budget.part(time);
                match engine {
                    Engine::Reference => {
                        reference::satisfies(structure, formula, &row, budget).ok()
                    }
                    _ => Some(
                        !engine
                            .method()
                            .list(
                                Problem {
                                    structure,
                                    query,
                                    budget,
                                },
                                1,
                            )
                            .ok()?
                            .is_empty(),
                    ),
                }
            });
            if let Some(holds) = answers.next() {
                break holds;
            }
        };
        if holds != expected {
            return Err(Error::Internal(
                "a counterexample did not survive its replay".into(),
            ));
        }
    }
    Ok(())
}

/// The sentence that `row` satisfies `formula`. Edges have no literals, so quantifiers pin them down.
fn instance(formula: &Definition, structure: &Structure, row: &[Value]) -> Formula {
    let name = |element: &Element| structure.name(*element).as_ref().into();
    let (mut arguments, mut pinned) = (Vec::new(), Vec::new());
    for value in row {
        let index = 2 * pinned.len() as u16;
        let (set, edge) = (
            Var::new(index, Sort::EdgeSet),
            Var::new(index + 1, Sort::Edge),
        );
        arguments.push(match value {
            Value::Element(element) => Term::Element(name(element)),
            Value::Set(members) => Term::Set(members.iter().map(name).collect()),
            Value::Edge(from, to) => {
                pinned.push((set, Some(edge), vec![(*from, *to)]));
                edge.into()
            }
            Value::EdgeSet(members) => {
                pinned.push((set, None, members.clone()));
                set.into()
            }
        });
    }
    let exists = |var: Var, within, body| {
        Formula::quantified(Quantifier::Exists, var.named(""), within, body)
    };
    pinned.into_iter().fold(
        Formula::call(formula.clone(), arguments),
        |body, (set, edge, members)| {
            let size = Atom::Cardinality(set.into(), Comparison::Exactly(members.len() as u64));
            let links = members.iter().map(|(from, to)| {
                Atom::Linked(
                    Term::Element(name(from)),
                    Term::Element(name(to)),
                    set.into(),
                )
            });
            let body = edge.map_or(body.clone(), |edge| exists(edge, Some(set.into()), body));
            exists(
                set,
                None,
                Formula::and(links.chain([size]).map(Formula::atom).chain([body])),
            )
        },
    )
}
