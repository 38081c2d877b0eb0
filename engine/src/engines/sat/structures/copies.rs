//! All isomorphic copies of one structure on the positions `0…n-1`, as inputs.
//!
//! Elements whose exchange is an automorphism are twins, and it cannot matter which of them stands
//! where. So each position only chooses a class of twins, each class as often as it has members. A
//! complete graph then has one copy and a star has n, where each has n! orders.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use crate::engines::sat::circuit::{Bit, Circuit};
use crate::engines::sat::grounding::structure::{Tables, relation, table, tuples};
use crate::engines::sat::search::clauses::Clauses;
use crate::engines::sat::tuning::SearchRule;
use crate::logic::Vocabulary;
use crate::resources::Exhausted;
use crate::structure::{Binary, Element, Structure};

pub(super) struct Copies {
    classes: Vec<Vec<Element>>,
    /// For each position and class, whether a member of the class stands there.
    choices: Vec<Vec<Bit>>,
    pub(super) tables: Tables,
    /// Whether the inputs describe a copy.
    pub(super) axioms: Bit,
}

impl Copies {
    pub(super) fn new(
        circuit: &mut Circuit,
        structure: &Structure,
        vocabulary: &Vocabulary,
    ) -> Result<Self, Exhausted> {
        const PROVIDED: &str = "the structure has all that the formula speaks of";
        let size = structure.size();
        let constants = vocabulary
            .constants
            .iter()
            .map(|name| (name, structure.constant(name).expect(PROVIDED)));
        let named = vocabulary
            .elements
            .iter()
            .map(|name| (name, structure.element(name).expect(PROVIDED)));
        let fixed = constants
            .clone()
            .chain(named.clone())
            .map(|(_, element)| element)
            .collect();
        let classes = twins(circuit, structure, vocabulary, &fixed)?;
        if classes.len() < size {
            circuit.budget.note(SearchRule::MergeTwins);
        }
        let mut class_of = vec![0; size];
        for (class, members) in classes.iter().enumerate() {
            members
                .iter()
                .for_each(|member| class_of[member.index()] = class);
        }
        let (mut choices, mut axioms) = (Vec::new(), Vec::new());
        for _ in 0..size {
            let row: Vec<Bit> = match classes.len() {
                1 => vec![Bit::TRUE],
                len => (0..len).map(|_| circuit.input(None)).try_collect()?,
            };
            axioms.push(circuit.exactly(1, row.clone())?);
            choices.push(row);
        }
        let column = |class: usize| choices.iter().map(|row| row[class]).collect_vec();
        for (class, members) in classes.iter().enumerate() {
            axioms.push(circuit.exactly(members.len() as u64, column(class))?);
        }
        let locate = |(name, element): (&_, Element)| {
            (Clone::clone(name), column(class_of[element.index()]))
        };
        let mut tables = Tables {
            relations: BTreeMap::new(),
            constants: constants.map(locate).collect(),
            named: named.map(locate).collect(),
        };
        for (name, arity) in &vocabulary.relations {
            let mut bits = table(size, *arity, &circuit.memory)?;
            // A tuple is in the relation or not by its classes and by which of its cells are equal.
            let mut kinds = BTreeMap::<Vec<usize>, BTreeSet<Vec<usize>>>::new();
            for tuple in relation(structure, name).tuples() {
                circuit.meter.spend(64)?;
                let classes = tuple.iter().map(|cell| class_of[cell.index()]).collect();
                kinds.entry(equalities(&tuple)).or_default().insert(classes);
            }
            let is_symmetric = structure.binary(name).is_some_and(Binary::is_symmetric);
            for mut positions in tuples(size, *arity) {
                if is_symmetric {
                    positions.sort_unstable();
                }
                let facts = kinds.get(&equalities(&positions)).into_iter().flatten();
                let facts = facts.map(Vec::as_slice).collect_vec();
                bits.push(is_among(circuit, &choices, &positions, &facts)?);
            }
            tables.relations.insert(name.clone(), bits);
        }
        let axioms = circuit.and(axioms)?;
        Ok(Self {
            classes,
            choices,
            tables,
            axioms,
        })
    }

    /// The element at each position, in the model just found.
    pub(super) fn sequence(&self, model: &Clauses) -> Vec<Element> {
        let mut unplaced = self
            .classes
            .iter()
            .map(|members| members.iter())
            .collect_vec();
        let element =
            |row: &Vec<Bit>| unplaced[row.iter().position(|&bit| model.value(bit))?].next();
        let sequence = self
            .choices
            .iter()
            .map(element)
            .map(|element| element.copied());
        sequence
            .collect::<Option<_>>()
            .expect("the model describes a copy")
    }
}

/// For each cell, the first one that is equal to it.
fn equalities(tuple: &[Element]) -> Vec<usize> {
    let first = |cell| tuple.iter().take_while(|&other| other != cell).count();
    tuple.iter().map(first).collect()
}

/// Whether the classes at `positions` are one of the sorted `facts`.
fn is_among(
    circuit: &mut Circuit,
    choices: &[Vec<Bit>],
    positions: &[Element],
    facts: &[&[usize]],
) -> Result<Bit, Exhausted> {
    circuit.meter.spend(16 + facts.len())?;
    let Some((first, rest)) = positions.split_first() else {
        return Ok(Bit::TRUE);
    };
    let mut cases = Vec::new();
    for group in facts.chunk_by(|a, b| a[0] == b[0]) {
        let tails = group.iter().map(|fact| &fact[1..]).collect_vec();
        let follows = is_among(circuit, choices, rest, &tails)?;
        cases.push(circuit.and([choices[first.index()][group[0][0]], follows])?);
    }
    circuit.or(cases)
}

/// The classes of twins under the relations of `vocabulary`. Each `fixed` element is alone.
fn twins(
    circuit: &mut Circuit,
    structure: &Structure,
    vocabulary: &Vocabulary,
    fixed: &BTreeSet<Element>,
) -> Result<Vec<Vec<Element>>, Exhausted> {
    let memory = circuit.budget.reserve(64 * structure.size())?;
    let mut facts = vec![Vec::new(); structure.size()];
    for (name, arity) in &vocabulary.relations {
        let relation = relation(structure, name);
        for tuple in relation.tuples() {
            circuit.meter.spend(16 * arity)?;
            memory.grow(arity * (64 + size_of_val(&tuple[..])))?;
            tuple
                .iter()
                .for_each(|cell| facts[cell.index()].push((relation, tuple.clone())));
        }
    }
    let are_twins = |a: Element, b: Element| {
        let exchange = |x: &Element| x.exchanged(a, b);
        let mut touched = facts[a.index()].iter().chain(&facts[b.index()]);
        !fixed.contains(&a)
            && !fixed.contains(&b)
            && touched.all(|(relation, tuple)| {
                relation.contains(&tuple.iter().map(exchange).collect_vec())
            })
    };
    let mut classes: Vec<Vec<Element>> = Vec::new();
    for element in structure.elements() {
        circuit
            .meter
            .spend(16 * (classes.len() + facts[element.index()].len()))?;
        match classes
            .iter_mut()
            .find(|class| are_twins(class[0], element))
        {
            Some(class) => class.push(element),
            None => classes.push(vec![element]),
        }
    }
    Ok(classes)
}
