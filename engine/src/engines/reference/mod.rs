//! The `reference` engine: every question answered by trying everything.
//!
//! It is the definition of truth that the other engines are tested against, so it is written to be
//! obviously right and is never optimised.

mod semantics;
mod structures;
#[cfg(test)]
mod tests;

use itertools::Itertools;
use num_bigint::BigUint;

use self::semantics::Semantics;
use crate::answer::{Counterexample, Goal, Invariance, Proof, Range};
use crate::engines::method::{Method, Problem, smallest};
use crate::error::Unknown;
use crate::logic::{Definition, OrderUse, Vocabulary};
use crate::resources::{Budget, Exhausted};
use crate::structure::{Element, Kind, Structure};
use crate::value::{Row, Value, row_bytes};

pub(crate) struct Reference;

impl Method for Reference {
    fn list(&self, problem: Problem, limit: usize) -> Result<Vec<Row>, Unknown> {
        let memory = problem.budget.empty_reservation();
        let mut rows = Vec::new();
        each_solution(problem, |row| {
            memory.grow(row_bytes(&row))?;
            rows.push(row);
            Ok(rows.len() < limit)
        })?;
        Ok(rows)
    }

    fn count(&self, problem: Problem) -> Result<BigUint, Unknown> {
        let mut count = BigUint::ZERO;
        each_solution(problem, |_| {
            count += 1_u32;
            Ok(true)
        })?;
        Ok(count)
    }

    fn optimise(&self, problem: Problem, goal: Goal) -> Result<Option<Row>, Unknown> {
        let beats = |row: &Row, best: &Row| match goal {
            Goal::Minimize => row[0].size() < best[0].size(),
            Goal::Maximize => row[0].size() > best[0].size(),
        };
        let mut best = None;
        each_solution(problem, |row| {
            if best.as_ref().is_none_or(|best| beats(&row, best)) {
                best = Some(row);
            }
            Ok(true)
        })?;
        Ok(best)
    }

    fn verify(
        &self,
        formula: &Definition,
        range: Range,
        budget: &Budget,
    ) -> Result<Invariance, Unknown> {
        let vocabulary = formula.vocabulary();
        let (kinds, bound): (&[Kind], _) = match range {
            Range::One(structure) => {
                let structure = structure.unordered(vocabulary.relation_names());
                let _memory = budget.reserve(64 * structure.size())?;
                let orders = structure.elements().permutations(structure.size());
                let found = disagreement(&structure, formula, orders, budget)?;
                return Ok(found.unwrap_or(Invariance::Proved(Proof::AllOrders)));
            }
            Range::Graphs(bound) => (&[Kind::Graph], bound),
            // Only an edge variable tells a graph from a structure with the same symmetric `E`.
            Range::Structures(bound) if vocabulary.has_edge_terms => {
                (&[Kind::Graph, Kind::Structure], bound)
            }
            Range::Structures(bound) => (&[Kind::Structure], bound),
        };
        // Swaps of neighbours connect all orders. Up to isomorphism, each such swap on any structure
        // is a swap in the natural order of a structure that the search visits.
        let swaps = |structure: &Structure| {
            let natural: Vec<Element> = structure.elements().collect();
            (1..natural.len()).map(move |position| {
                let mut order = natural.clone();
                order.swap(position - 1, position);
                order
            })
        };
        let found = first_structure(
            kinds,
            bound,
            &vocabulary,
            budget,
            "counterexample",
            |structure| disagreement(&structure, formula, swaps(&structure), budget),
        )?;
        Ok(found.unwrap_or(Invariance::Bounded(bound)))
    }

    fn find(
        &self,
        kind: Kind,
        bound: usize,
        sentence: &Definition,
        sought: &str,
        budget: &Budget,
    ) -> Result<Option<Structure>, Unknown> {
        // Every ordered structure is isomorphic to one with the natural order.
        let model = first_structure(
            &[kind],
            bound,
            &sentence.vocabulary(),
            budget,
            sought,
            |structure| Ok(satisfies(&structure, sentence, &[], budget)?.then_some(structure)),
        )?;
        Ok(match sentence.measures().order {
            OrderUse::None => model,
            _ => model.map(|model| ordered(&model, &model.elements().collect_vec())),
        })
    }
}

/// Whether `row` satisfies `query`.
pub(crate) fn satisfies(
    structure: &Structure,
    query: &Definition,
    row: &[Value],
    budget: &Budget,
) -> Result<bool, Exhausted> {
    Semantics::new(structure, budget).satisfies(query, row)
}

/// Calls `visit` on each satisfying assignment for as long as it returns true.
fn each_solution(
    problem: Problem,
    mut visit: impl FnMut(Row) -> Result<bool, Exhausted>,
) -> Result<(), Exhausted> {
    let semantics = Semantics::new(problem.structure, problem.budget);
    semantics.each_assignment(problem.query.parameters(), &mut Vec::new(), &mut |row| {
        Ok(!semantics.satisfies(problem.query, row)? || visit(row.to_vec())?)
    })?;
    Ok(())
}

/// The first assignment on which one of `orders` disagrees with the natural order.
fn disagreement(
    structure: &Structure,
    formula: &Definition,
    orders: impl Iterator<Item = Vec<Element>>,
    budget: &Budget,
) -> Result<Option<Invariance>, Exhausted> {
    let natural = Semantics::new(structure, budget);
    for order in orders {
        budget.check()?;
        let reordered = ordered(structure, &order);
        let other = Semantics::new(&reordered, budget);
        let mut found = None;
        natural.each_assignment(formula.parameters(), &mut Vec::new(), &mut |row| {
            let holds = natural.satisfies(formula, row)?;
            if holds != other.satisfies(formula, row)? {
                found = Some((holds, row.to_vec()));
            }
            Ok(found.is_none())
        })?;
        if let Some((holds, row)) = found {
            let first = structure.elements().collect();
            return Ok(Some(Invariance::Refuted(Box::new(Counterexample {
                structure: structure.clone(),
                orders: if holds {
                    [first, order]
                } else {
                    [order, first]
                },
                witness: formula.assignment(row),
            }))));
        }
    }
    Ok(None)
}

fn ordered(structure: &Structure, order: &[Element]) -> Structure {
    structure
        .with_order(order)
        .expect("a permutation of the elements is an order")
}

/// The first result of `test` over the structures of `kinds` by growing size.
fn first_structure<T>(
    kinds: &[Kind],
    bound: usize,
    vocabulary: &Vocabulary,
    budget: &Budget,
    sought: &str,
    mut test: impl FnMut(Structure) -> Result<Option<T>, Exhausted>,
) -> Result<Option<T>, Unknown> {
    smallest(bound, sought, budget, |size| {
        let search =
            |&kind| structures::search(kind, size, vocabulary, budget, &mut test).transpose();
        kinds.iter().find_map(search).transpose()
    })
}
