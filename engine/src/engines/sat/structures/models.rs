//! All structures of one kind, size and vocabulary, as inputs; and the search for a smallest one.
//!
//! Where the formula does not see the order, a structure is kept only if no exchange of two elements
//! makes its facts, read in one fixed sequence, lexicographically larger. The largest member of each
//! isomorphism class passes, so no model is lost (Codish, Miller, Prosser and Stuckey, "Constraints
//! for symmetry breaking in graph representation", 2019). Where it does, the order is the natural one,
//! which uses up the symmetry. The sequence may start with a [`witness`].

use itertools::Itertools;

use super::witness::{self, Witness};
use crate::engines::sat::circuit::{Bit, Circuit};
use crate::engines::sat::grounding::parameters::Parameters;
use crate::engines::sat::grounding::structure::{
    GroundStructure, Tables, possible_edges, rank, table, tuples,
};
use crate::engines::sat::grounding::{Grounder, frame};
use crate::engines::sat::search::Search;
use crate::engines::sat::search::clauses::Clauses;
use crate::engines::sat::search::symmetry::not_below;
use crate::engines::sat::tuning::{SearchRule, Tuning};
use crate::error::Error;
use crate::logic::{Definition, OrderUse, Sort, Vocabulary};
use crate::resources::{Budget, Exhausted};
use crate::structure::{BELOW, Builder, EDGES, Element, Kind, Structure};

pub(crate) struct Models<'v> {
    kind: Kind,
    size: usize,
    vocabulary: &'v Vocabulary,
    pub(crate) tables: Tables,
    /// Whether the inputs describe a structure of the kind.
    pub(crate) axioms: Bit,
}

impl<'v> Models<'v> {
    pub(crate) fn new(
        circuit: &mut Circuit,
        kind: Kind,
        size: usize,
        vocabulary: &'v Vocabulary,
    ) -> Result<Self, Exhausted> {
        let (mut tables, mut axioms) = (Tables::default(), Vec::new());
        for (name, arity) in &vocabulary.relations {
            let mut bits = table(size, *arity, &circuit.memory)?;
            if &**name == EDGES {
                let edges = (0..).zip(possible_edges(kind, size));
                let inputs: Vec<Bit> = edges
                    .map(|it| circuit.input(Some((Sort::EdgeSet, it.0))))
                    .try_collect()?;
                bits = edge_table(kind, size, inputs);
            } else {
                let is_order = kind == Kind::Poset && &**name == BELOW;
                for tuple in tuples(size, *arity) {
                    bits.push(match tuple[..] {
                        [member] => circuit.input(Some((Sort::Set, member.0)))?,
                        [from, to] if is_order && from == to => Bit::TRUE,
                        _ => circuit.input(None)?,
                    });
                }
                if is_order {
                    axioms.push(is_partial_order(circuit, &bits, size)?);
                }
            }
            tables.relations.insert(name.clone(), bits);
        }
        for name in &vocabulary.constants {
            let bits = circuit
                .variable(Sort::Element, size)?
                .inputs()
                .collect_vec();
            axioms.push(circuit.exactly(1, bits.clone())?);
            tables.constants.insert(name.clone(), bits);
        }
        let axioms = circuit.and(axioms)?;
        Ok(Self {
            kind,
            size,
            vocabulary,
            tables,
            axioms,
        })
    }

    pub(crate) fn ground<'w>(
        &'w self,
        budget: &'w Budget,
    ) -> Result<GroundStructure<'w>, Exhausted> {
        GroundStructure::open(&self.tables, self.kind, self.size, self.vocabulary, budget)
    }

    /// Whether no exchange of two elements gives a larger `witness` or, with the same, a larger structure.
    fn is_canonical(
        &self,
        circuit: &mut Circuit,
        witness: Option<&Witness>,
    ) -> Result<Bit, Exhausted> {
        let witnessed = witness.map(|it| {
            circuit.budget.note(SearchRule::CompareWitnessFirst);
            edge_table(self.kind, self.size, it.edges.inputs())
        });
        let relations = self
            .vocabulary
            .relations
            .iter()
            .sorted_by_key(|(_, arity)| arity);
        let relations = relations.map(|(name, arity)| (&self.tables.relations[name], *arity));
        let constants = self.tables.constants.values().map(|bits| (bits, 1));
        let tables = witnessed
            .iter()
            .map(|bits| (bits, 2))
            .chain(constants)
            .chain(relations);
        let tables = tables.collect_vec();
        circuit.budget.note(SearchRule::KeepCanonical);
        let (mut constraints, reach) = (Vec::new(), circuit.tuning.exchanged_within);
        let first = usize::from(witness.is_some_and(|it| it.fixes_first));
        let elements = (first..self.size).map(Element::at);
        for (a, b) in elements
            .tuple_combinations()
            .filter(|(a, b)| b.index() - a.index() <= reach)
        {
            let exchange = |x: &Element| x.exchanged(a, b);
            let mut pairs = Vec::new();
            for &(bits, arity) in &tables {
                for (at, tuple) in tuples(self.size, arity).enumerate() {
                    circuit.meter.spend(16)?;
                    let image = rank(&tuple.iter().map(exchange).collect_vec(), self.size);
                    if at < image && bits[at] != bits[image] {
                        pairs.push((bits[at], bits[image]));
                    }
                }
            }
            constraints.push(not_below(
                circuit,
                &pairs.into_iter().unique().collect_vec(),
            )?);
        }
        circuit.and(constraints)
    }

    /// The structure in the model just found.
    pub(crate) fn structure(
        &self,
        model: &Clauses,
        is_ordered: bool,
        budget: &Budget,
    ) -> Result<Structure, Error> {
        let mut builder = Builder::numbered(self.kind, self.size as u128, budget)?;
        for (name, arity) in &self.vocabulary.relations {
            let facts = tuples(self.size, *arity).zip(&self.tables.relations[name]);
            let facts = facts
                .filter(|&(_, &bit)| model.value(bit))
                .map(|(tuple, _)| tuple);
            if self.kind.edge_symbol() == Some(name) {
                let mut edges = facts.filter(|edge| self.kind != Kind::Poset || edge[0] != edge[1]);
                edges.try_for_each(|edge| builder.add_edge(edge[0], edge[1]))?;
            } else {
                builder.set_relation(name, *arity, &facts.flatten().collect_vec())?;
            }
        }
        for (name, bits) in &self.tables.constants {
            let value = bits.iter().position(|&bit| model.value(bit));
            builder.set_constant(name, Element::at(value.expect("exactly one input is true")));
        }
        if is_ordered {
            builder.set_natural_order();
        }
        builder.finish()
    }
}

/// The table in which the possible edges have these `bits`.
fn edge_table(kind: Kind, size: usize, bits: impl IntoIterator<Item = Bit>) -> Vec<Bit> {
    let mut table = vec![Bit::FALSE; size * size];
    for ((from, to), bit) in possible_edges(kind, size).zip(bits) {
        table[rank(&[from, to], size)] = bit;
        if kind == Kind::Graph {
            table[rank(&[to, from], size)] = bit;
        }
    }
    table
}

fn is_partial_order(circuit: &mut Circuit, table: &[Bit], size: usize) -> Result<Bit, Exhausted> {
    let below = |a: usize, b: usize| table[a * size + b];
    let mut axioms = Vec::new();
    for (a, b) in (0..size).cartesian_product(0..size).filter(|(a, b)| a != b) {
        for c in (0..size).filter(|&c| c != b) {
            let follows = if c == a { Bit::FALSE } else { below(a, c) };
            axioms.push(circuit.or([!below(a, b), !below(b, c), follows])?);
        }
    }
    circuit.and(axioms)
}

/// A model of `sentence` with `size` elements. `query` is in normal form, and has a solution on just
/// the models.
pub(crate) fn find(
    kind: Kind,
    size: usize,
    sentence: &Definition,
    query: &Definition,
    tuning: &'static Tuning,
    budget: &Budget,
) -> Result<Option<Structure>, Error> {
    let (circuit, vocabulary) = (&mut Circuit::new(tuning, budget), sentence.vocabulary());
    let is_ordered = sentence.measures().order != OrderUse::None;
    let models = Models::new(circuit, kind, size, &vocabulary)?;
    let ground = models.ground(budget)?;
    let mut grounder = Grounder::new(circuit, &ground);
    let parameters = Parameters::new(&mut grounder, query)?;
    let body = grounder.definition(query, &parameters.meanings)?;
    let canonical = if is_ordered || body == Bit::FALSE {
        Bit::TRUE
    } else {
        let witness = witness::find(
            &mut grounder,
            query.body(),
            frame(query, &parameters.meanings),
        )?;
        let canonical = models.is_canonical(circuit, witness.as_ref())?;
        circuit.and(witness.iter().map(|it| it.condition).chain([canonical]))?
    };
    let root = circuit.and(
        [body, models.axioms, canonical]
            .into_iter()
            .chain(parameters.conditions),
    )?;
    let search = Search::solved(circuit, &parameters.variables, root)?;
    search
        .map(|search| models.structure(&search.clauses, is_ordered, budget))
        .transpose()
}
