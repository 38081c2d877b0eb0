//! What terms stand for while a formula is grounded.

use std::rc::Rc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::structure::{Facts, relation};
use super::{Frame, Grounder};
use crate::engines::sat::circuit::Bit;
use crate::logic::Term;
use crate::resources::Exhausted;
use crate::structure::{Element, Relation};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Meaning {
    /// A known element or edge.
    One(Element),
    /// A set, as a bit for each possible member; or an element or edge that the solver chooses, as a
    /// bit for each possible value, of which exactly one is true.
    Bits(VectorId),
    /// The variable whose candidates are sought.
    Sought,
    /// A variable that has no value yet.
    Unknown,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct VectorId(u32);

/// Numbers with their bits, in ascending order. A number that is absent is false.
pub(crate) type Vector = Rc<[(Element, Bit)]>;

#[derive(Default)]
pub(crate) struct Vectors {
    vectors: Vec<Vector>,
    ground_terms: FxHashMap<Term, Meaning>,
    /// For a chosen element and each position in the order, whether it is there or later.
    from_position: FxHashMap<VectorId, Vec<Bit>>,
}

impl Vectors {
    pub(crate) fn forget_order(&mut self) {
        self.from_position.clear();
    }

    pub(crate) fn entries(&self, meaning: Meaning) -> Vector {
        match meaning {
            Meaning::One(value) => Rc::new([(value, Bit::TRUE)]),
            Meaning::Bits(id) => self.vectors[id.0 as usize].clone(),
            Meaning::Sought | Meaning::Unknown => unreachable!("the formula is closed"),
        }
    }

    /// Whether `number` is the value, or a member, of `meaning`.
    pub(crate) fn bit(&self, meaning: Meaning, number: Element) -> Bit {
        let Meaning::Bits(id) = meaning else {
            return Bit::constant(meaning == Meaning::One(number));
        };
        let entries = &self.vectors[id.0 as usize];
        match entries.get(number.index()) {
            Some(&(found, bit)) if found == number => bit,
            _ => {
                let index = entries.binary_search_by_key(&number, |&(found, _)| found);
                index.map_or(Bit::FALSE, |index| entries[index].1)
            }
        }
    }
}

impl Grounder<'_, '_> {
    pub(crate) fn vector(
        &mut self,
        entries: impl Iterator<Item = (Element, Bit)>,
    ) -> Result<Meaning, Exhausted> {
        let vector: Vector = entries.filter(|&(_, bit)| bit != Bit::FALSE).collect();
        self.circuit.meter.spend(vector.len())?;
        self.circuit.memory.grow(size_of_val(&*vector))?;
        self.vectors.vectors.push(vector);
        Ok(Meaning::Bits(VectorId(
            self.vectors.vectors.len() as u32 - 1,
        )))
    }

    pub(crate) fn meaning(&mut self, term: &Term, frame: &Frame) -> Result<Meaning, Exhausted> {
        if let Term::Var(var) = term {
            return Ok(frame[var.index()]);
        }
        if let Term::Set(names) = term {
            self.circuit.meter.spend(names.len())?;
        }
        if let Some(&meaning) = self.vectors.ground_terms.get(term) {
            return Ok(meaning);
        }
        let meaning = self.ground_term(term)?;
        self.vectors.ground_terms.insert(term.clone(), meaning);
        Ok(meaning)
    }

    fn ground_term(&mut self, term: &Term) -> Result<Meaning, Exhausted> {
        const PROVIDED: &str = "the structure has all that the formula speaks of";
        let bits = match (self.ground.facts, term) {
            (_, Term::Var(_) | Term::NoEdges) => Vec::new(),
            (Facts::Given(structure), Term::Constant(name)) => {
                return Ok(Meaning::One(structure.constant(name).expect(PROVIDED)));
            }
            (Facts::Given(structure), Term::Element(name)) => {
                return Ok(Meaning::One(structure.element(name).expect(PROVIDED)));
            }
            (Facts::Given(structure), Term::Relation(name)) => {
                let Relation::Unary(unary) = relation(structure, name) else {
                    unreachable!("{PROVIDED}");
                };
                return self.vector(unary.members().iter().map(|&member| (member, Bit::TRUE)));
            }
            (Facts::Given(structure), Term::Set(names)) => {
                let members = names
                    .iter()
                    .map(|name| structure.element(name).expect(PROVIDED));
                return self.vector(members.sorted().dedup().map(|member| (member, Bit::TRUE)));
            }
            (Facts::Open(tables), Term::Constant(name)) => tables.constants[name].clone(),
            (Facts::Open(tables), Term::Element(name)) => tables.named[name].clone(),
            (Facts::Open(tables), Term::Relation(name)) => tables.relations[name].clone(),
            (Facts::Open(tables), Term::Set(names)) => {
                let is_named = |at| {
                    self.circuit
                        .or(names.iter().map(|name| tables.named[name][at]))
                };
                (0..self.ground.size).map(is_named).try_collect()?
            }
        };
        self.vector((0..).map(Element::at).zip(bits))
    }

    /// Whether `element` is at `position` of the order or later. The position is at most the size.
    pub(crate) fn is_from(&mut self, element: Meaning, position: usize) -> Result<Bit, Exhausted> {
        let id = match element {
            Meaning::One(known) => {
                return Ok(Bit::constant(self.order.position(known) >= position));
            }
            Meaning::Bits(id) => id,
            Meaning::Sought | Meaning::Unknown => unreachable!("the formula is closed"),
        };
        if !self.vectors.from_position.contains_key(&id) {
            self.circuit
                .memory
                .grow(self.ground.size * size_of::<Bit>())?;
            let mut bits = vec![Bit::FALSE; self.ground.size + 1];
            for at in (0..self.ground.size).rev() {
                let is_here = self.vectors.bit(element, self.order.at(at));
                bits[at] = self.circuit.or([is_here, bits[at + 1]])?;
            }
            self.vectors.from_position.insert(id, bits);
        }
        Ok(self.vectors.from_position[&id][position])
    }
}
