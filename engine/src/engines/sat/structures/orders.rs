//! Searches for two orders on which a formula disagrees.
//!
//! Swaps of neighbours connect all orders, so if any two disagree, two that differ by one swap do.
//! Number the elements along the one under which the formula is true: it is then true under the
//! natural order, and false after one of n - 1 swaps. That needs a range that is closed under
//! isomorphism, so one structure is searched as the range of its [`copies`](super::copies). Both
//! orders are then constants, and the two circuits share every gate that the swap does not touch.

use std::sync::Arc;

use itertools::Itertools;

use super::copies::Copies;
use super::models::Models;
use crate::answer::Counterexample;
use crate::engines::sat::circuit::{Bit, Circuit};
use crate::engines::sat::grounding::Grounder;
use crate::engines::sat::grounding::parameters::Parameters;
use crate::engines::sat::grounding::structure::GroundStructure;
use crate::engines::sat::search::Search;
use crate::engines::sat::search::clauses::Clauses;
use crate::engines::sat::tuning::{SearchRule, Tuning};
use crate::error::Error;
use crate::logic::{Definition, Vocabulary};
use crate::resources::{Budget, Exhausted};
use crate::structure::{Element, Kind, Order, Structure};
use crate::value::{Row, Value};

/// A counterexample with `size` elements. `formula` is in normal form.
pub(crate) fn on_size(
    kind: Kind,
    size: usize,
    formula: &Definition,
    vocabulary: &Vocabulary,
    tuning: &'static Tuning,
    budget: &Budget,
) -> Result<Option<Counterexample>, Error> {
    let circuit = &mut Circuit::new(tuning, budget);
    let models = Models::new(circuit, kind, size, vocabulary)?;
    let ground = models.ground(budget)?;
    let Some(found) = disagreement(circuit, &ground, models.axioms, formula, swaps(size))? else {
        return Ok(None);
    };
    Ok(Some(Counterexample {
        structure: models.structure(&found.model, false, budget)?,
        orders: [(0..size).map(Element::at).collect(), found.order],
        witness: formula.assignment(found.row),
    }))
}

/// Two orders of `structure`, which has no fixed one, that disagree. `formula` is in normal form.
pub(crate) fn on_structure(
    structure: Structure,
    formula: &Definition,
    vocabulary: &Vocabulary,
    tuning: &'static Tuning,
    budget: &Budget,
) -> Result<Option<Counterexample>, Exhausted> {
    let found = match against_mirror(&structure, formula, vocabulary, tuning, budget)? {
        None => among_copies(&structure, formula, vocabulary, tuning, budget)?,
        found => found,
    };
    Ok(found.map(|(orders, row)| Counterexample {
        structure,
        orders,
        witness: formula.assignment(row),
    }))
}

type Refutation = ([Vec<Element>; 2], Row);

/// Tries the natural order against its reverse, which is cheap even where the copies are not.
fn against_mirror(
    structure: &Structure,
    formula: &Definition,
    vocabulary: &Vocabulary,
    tuning: &'static Tuning,
    budget: &Budget,
) -> Result<Option<Refutation>, Exhausted> {
    let ground = GroundStructure::given(structure, vocabulary, budget)?;
    let _memory = budget.reserve(8 * structure.size() * size_of::<Element>())?;
    let natural = structure.elements().collect_vec();
    let reverse = natural.iter().rev().copied().collect_vec();
    for [first, second] in [[&natural, &reverse], [&reverse, &natural]] {
        let orders = [first.clone(), second.clone()];
        if let Some(found) = disagreement(
            &mut Circuit::new(tuning, budget),
            &ground,
            Bit::TRUE,
            formula,
            orders.clone(),
        )? {
            budget.note(SearchRule::ReverseOrder);
            return Ok(Some((orders, found.row)));
        }
    }
    Ok(None)
}

fn among_copies(
    structure: &Structure,
    formula: &Definition,
    vocabulary: &Vocabulary,
    tuning: &'static Tuning,
    budget: &Budget,
) -> Result<Option<Refutation>, Exhausted> {
    let (kind, size) = (structure.kind(), structure.size());
    let circuit = &mut Circuit::new(tuning, budget);
    let copies = Copies::new(circuit, structure, vocabulary)?;
    let ground = GroundStructure::open(&copies.tables, kind, size, vocabulary, budget)?;
    let Some(found) = disagreement(circuit, &ground, copies.axioms, formula, swaps(size))? else {
        return Ok(None);
    };
    let sequence = copies.sequence(&found.model);
    let element = |position: Element| sequence[position.index()];
    let edge = |(from, to)| match (element(from), element(to)) {
        (from, to) if kind == Kind::Graph && to < from => (to, from),
        pair => pair,
    };
    let value = |value| match value {
        Value::Element(position) => Value::Element(element(position)),
        Value::Edge(from, to) => {
            let (from, to) = edge((from, to));
            Value::Edge(from, to)
        }
        Value::Set(members) => Value::Set(members.into_iter().map(element).sorted().collect()),
        Value::EdgeSet(members) => Value::EdgeSet(members.into_iter().map(edge).sorted().collect()),
    };
    let row = found.row.into_iter().map(value).collect();
    let swapped = found.order.into_iter().map(element).collect();
    Ok(Some(([sequence, swapped], row)))
}

/// The natural order, and then each that differs from it by a swap of neighbours.
fn swaps(size: usize) -> impl Iterator<Item = Vec<Element>> {
    (0..size).map(move |position| {
        let mut order = (0..size).map(Element::at).collect_vec();
        order.swap(position.saturating_sub(1), position);
        order
    })
}

struct Disagreement<'a> {
    model: Clauses<'a>,
    /// The order under which the formula is false.
    order: Vec<Element>,
    row: Row,
}

/// A model of `axioms` in which `formula` is true under the first of `orders` and false under
/// another. Each order is its own inverse.
fn disagreement<'a>(
    circuit: &mut Circuit<'a>,
    ground: &GroundStructure,
    axioms: Bit,
    formula: &Definition,
    orders: impl IntoIterator<Item = Vec<Element>>,
) -> Result<Option<Disagreement<'a>>, Exhausted> {
    let mut grounder = Grounder::new(circuit, ground);
    let parameters = Parameters::new(&mut grounder, formula)?;
    let mut first = None;
    for order in orders {
        debug_assert!(
            order
                .iter()
                .enumerate()
                .all(|(at, it)| order[it.index()].index() == at)
        );
        grounder.reorder(Order::Listed {
            sequence: Arc::from(&order[..]),
            positions: order.iter().map(|element| element.0).collect(),
        });
        let holds = grounder.definition(formula, &parameters.meanings)?;
        let claims = [axioms, *first.get_or_insert(holds), !holds];
        let root = grounder
            .circuit
            .and(claims.iter().chain(&parameters.conditions).copied())?;
        if let Some(search) = Search::solved(grounder.circuit, &parameters.variables, root)? {
            let model = search.clauses;
            let row = parameters.row(ground, |input| model.value(input));
            return Ok(Some(Disagreement { model, order, row }));
        }
        if first == Some(Bit::FALSE) {
            break;
        }
    }
    Ok(None)
}
