//! Holds the count of witnesses to its meaning, by trying every induced substructure.
//!
//! A smallest counterexample seldom comes near the bound, so a count that is too low can hide from a
//! test of the bound alone.

use std::cell::Cell;

use itertools::Itertools;
use proptest::prelude::*;

use super::Analysis;
use crate::engines::method::{Method, Problem};
use crate::engines::reference::{Reference, satisfies};
use crate::invariance::tests::definitions;
use crate::testing::notation::{edge, elements, equal, holds, inc, less};
use crate::testing::{Case, Extensions, Scale, cases, for_all_of};
use crate::{
    Atom, Budget, Builder, Comparison, Definition, Element, Formula, Kind, Sort, Structure, Term,
    Value, Var,
};

/// A set of elements, a bit for each.
type Mask = usize;

fn mask(elements: impl IntoIterator<Item = Element>) -> Mask {
    let bits = elements.into_iter().map(|element| 1 << element.index());
    bits.fold(0, |all, bit| all | bit)
}

/// What `element` is in the substructure on `kept`.
fn image(element: Element, kept: Mask) -> Option<Element> {
    let bit = mask([element]);
    (kept & bit != 0).then(|| Element::at((kept & (bit - 1)).count_ones() as usize))
}

fn induced(structure: &Structure, kept: Mask, budget: &Budget) -> Structure {
    let is_graph = structure.kind() == Kind::Graph;
    let mut builder = Builder::new(
        if is_graph {
            Kind::Graph
        } else {
            Kind::Structure
        },
        budget,
    );
    for element in structure.elements().filter(|&it| image(it, kept).is_some()) {
        builder.add_element(&structure.name(element)).unwrap();
    }
    for (name, arity, _) in structure.relations() {
        let inside = |tuple: Vec<Element>| -> Option<Vec<Element>> {
            tuple.into_iter().map(|it| image(it, kept)).collect()
        };
        let tuples = structure.relation(name).unwrap().tuples();
        let cells = tuples.filter_map(inside).concat();
        if is_graph && name == "E" {
            for (&from, &to) in cells.iter().tuples() {
                builder.add_edge(from, to).unwrap();
            }
        } else {
            builder.set_relation(name, arity, &cells).unwrap();
        }
    }
    for (name, element) in structure.constants() {
        if let Some(element) = image(element, kept) {
            builder.set_constant(name, element);
        }
    }
    builder.finish().unwrap()
}

/// `None` if `value` is an element or an edge that is not kept.
fn restricted(value: &Value, kept: Mask) -> Option<Value> {
    let edge = |&(from, to): &(Element, Element)| image(from, kept).zip(image(to, kept));
    Some(match value {
        Value::Element(element) => Value::Element(image(*element, kept)?),
        Value::Edge(from, to) => Value::Edge(image(*from, kept)?, image(*to, kept)?),
        Value::Set(all) => Value::Set(all.iter().filter_map(|&it| image(it, kept)).collect()),
        Value::EdgeSet(all) => Value::EdgeSet(all.iter().filter_map(edge).collect()),
    })
}

/// The fewest elements, beside those that have a name, to keep so that `row` satisfies `query` in
/// every substructure that has them.
fn fewest_witnesses(structure: &Structure, query: &Definition, row: &[Value]) -> u64 {
    let (budget, vocabulary) = (Budget::default(), query.vocabulary());
    let constants = vocabulary.constants.iter().map(|it| structure.constant(it));
    let literals = vocabulary.elements.iter().map(|it| structure.element(it));
    let parameters = row.iter().flat_map(|value| match *value {
        Value::Element(element) => vec![element],
        Value::Edge(from, to) => vec![from, to],
        Value::Set(_) | Value::EdgeSet(_) => Vec::new(),
    });
    let named = mask(constants.chain(literals).flatten().chain(parameters));
    let subsets = (0..1 << structure.size()).filter(|kept| kept & named == named);
    let fails = |&kept: &Mask| {
        let row = row.iter().map(|value| restricted(value, kept).unwrap());
        let part = induced(structure, kept, &budget);
        !satisfies(&part, query, &row.collect_vec(), &budget).unwrap()
    };
    let failing = subsets.clone().filter(fails).collect_vec();
    let safe = subsets.filter(|kept| failing.iter().all(|other| other & kept != *kept));
    let fewest = safe.map(|kept| (kept & !named).count_ones()).min();
    fewest.unwrap().into()
}

/// Atoms over few variables, with each that hides elements.
fn atoms() -> Vec<Formula> {
    use Comparison::*;
    let [x, y, z] = elements();
    let (link, links) = (Var::new(3, Sort::Edge), Var::new(4, Sort::EdgeSet));
    let [red, blue] = ["Red", "Blue"].map(|name| Term::Relation(name.into()));
    let hiding = [
        Atom::Cardinality(red.clone(), AtLeast(2)),
        Atom::Cardinality(red.clone(), AtMost(1)),
        Atom::Cardinality(blue.clone(), Exactly(1)),
        Atom::Cardinality(links.into(), AtLeast(1)),
        Atom::Subset(red.clone(), blue.clone()),
        Atom::Subset(links.into(), Term::NoEdges),
        Atom::Equal(red, blue),
    ];
    let plain = [
        less(x, y),
        less(y, z),
        edge(x, y),
        edge(y, z),
        equal(x, y),
        holds("Red", [x]),
        holds("Blue", [y]),
        inc(x, link),
    ];
    plain.into_iter().chain(hiding.map(Formula::atom)).collect()
}

#[test]
fn that_many_witnesses_keep_a_formula_true() {
    let scale = Scale {
        sizes: 3..=5,
        parameters: 2,
        set_variables: true,
        extensions: Extensions::ALL,
        assignments: 700,
    };
    let tight = Cell::new(0);
    let has_few_edges =
        |case: &Case| case.structure.binary("E").is_some() && case.structure.edge_count() <= 5;
    let sparse = cases(scale.clone()).prop_filter("edge sets are enumerated", has_few_edges);
    let focused = (sparse, definitions(atoms())).prop_map(|(case, query)| Case { query, ..case });
    for_all_of(2000, prop_oneof![1 => cases(scale), 2 => focused], |case| {
        let structure = &case
            .structure
            .unordered(case.query.vocabulary().relation_names());
        let (body, budget) = (case.query.body(), &Budget::default());
        for (sign, signed) in [(true, body.clone()), (false, !body.clone())] {
            let Some(claimed) = Analysis::default().witnesses(body, sign) else {
                continue;
            };
            let query = &Definition::new(case.query.parameters().to_vec(), signed);
            let problem = Problem {
                structure,
                query,
                budget,
            };
            let rows = Reference.list(problem, usize::MAX).unwrap();
            for row in rows.iter().step_by(rows.len() / 4 + 1) {
                let needed = fewest_witnesses(structure, query, row);
                prop_assert!(
                    needed <= claimed.for_one,
                    "{row:?} needs {needed} to stay {sign}"
                );
                tight.set(tight.get() + usize::from(needed > 0 && needed == claimed.for_one));
            }
        }
        Ok(())
    });
    assert!(tight.get() >= 50, "{tight:?}");
}
