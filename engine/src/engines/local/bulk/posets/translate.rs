//! Translates the normal form to formulas without quantifiers, given the chain of each variable.

use std::ops::Range;

use fixedbitset::FixedBitSet;
use itertools::Itertools;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::formulas::{FALSE, Formula, Formulas, Slot, TRUE};
use crate::engines::local::bulk::crew::Steps;
use crate::engines::local::bulk::{Stop, require};
use crate::engines::local::normalise::database::Tuples;
use crate::engines::local::normalise::form::{Connective, Forms, Head, Literal, NodeId, Operand};
use crate::engines::local::query::Query;
use crate::structure::{Chains, Element, Order};

/// The chains that cover the universe, laid end to end.
pub(super) struct Cover<'c> {
    partial: Option<&'c Chains>,
    /// The concatenation of the chains. Positions are in it.
    sequence: &'c Order,
    /// What `<` and `succ` speak of. It ascends along each chain, if the query has either.
    order: &'c Order,
    chains: Vec<Range<usize>>,
}

/// The values of a variable: `slot.len` positions from `start` on, all on one chain.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Place {
    pub(super) slot: Slot,
    pub(super) start: usize,
    chain: usize,
}

impl<'c> Cover<'c> {
    /// `None` unless every atom of the query that has two variables is monotone along the chains.
    pub(super) fn of(query: &Query<'c>) -> Option<Self> {
        let (forms, structure) = (&query.rewriter.forms, query.database().structure);
        let (mut has_partial, mut has_linear) = (false, false);
        for literal in forms.within(&query.block.conjuncts) {
            match literal.head {
                Head::Node(id) if matches!(forms.node(id).connective, Connective::Sum(_)) => {
                    return None;
                }
                Head::True | Head::Equal | Head::Node(_) => {}
                Head::Relation(id) if matches!(forms.database.tuples(id), Tuples::Set(_)) => {}
                Head::Relation(_) | Head::Closure(_) => return None,
                Head::Below => has_partial = true,
                Head::Less | Head::Successor => has_linear = true,
            }
        }
        let (order, size) = (structure.order(), structure.size());
        let partial = structure.chains().filter(|_| has_partial);
        let cover = Self {
            partial,
            sequence: partial.map_or(order, Chains::order),
            order,
            chains: match partial {
                Some(partial) => (0..partial.width()).map(|it| partial.span(it)).collect(),
                None => std::iter::once(0..size).collect(),
            },
        };
        let ascends = |chain: &Range<usize>| chain.clone().map(|it| cover.rank(it)).is_sorted();
        // With more chains than a chain has elements, the cases cost more than the loops.
        let is_narrow = cover.chains.len().pow(2) <= size || query.tuning.is_eager;
        let is_fit = (has_partial || has_linear)
            && size > 0
            && is_narrow
            && !query.definition.vocabulary().has_edge_terms();
        (is_fit && (!has_linear || cover.chains.iter().all(ascends))).then_some(cover)
    }

    pub(super) fn chains(&self) -> &[Range<usize>] {
        &self.chains
    }

    pub(super) fn size(&self) -> usize {
        self.chains.last().map_or(0, |it| it.end)
    }

    /// The position in the linear order of the element at a position in the chains.
    fn rank(&self, position: usize) -> u32 {
        self.order.position(self.sequence.at(position)) as u32
    }

    /// Each chain, for a variable at this depth.
    pub(super) fn places(&self, depth: usize) -> impl Iterator<Item = Place> {
        self.chains
            .iter()
            .enumerate()
            .map(move |(chain, span)| Place {
                slot: Slot {
                    depth: depth as u8,
                    len: span.len() as u32,
                },
                start: span.start,
                chain,
            })
    }

    /// The one element at `position`.
    pub(super) fn fixed(&self, position: usize) -> Place {
        let chain = self.chains.partition_point(|it| it.end <= position);
        Place {
            slot: Slot::FIXED,
            start: position,
            chain,
        }
    }

    pub(super) fn element(&self, place: Place, value: u32) -> Element {
        self.sequence.at(place.start + value as usize)
    }
}

impl Place {
    fn positions(self) -> Range<usize> {
        self.start..self.start + self.slot.len as usize
    }
}

type Places = SmallVec<[Place; 4]>;

pub(super) struct Translator<'t, 's> {
    forms: &'t Forms<'t>,
    pub(super) cover: &'t Cover<'t>,
    tables: &'t FxHashMap<NodeId, FixedBitSet>,
    pub(super) formulas: Formulas<'t, 's>,
    known: FxHashMap<(Head, Places), Formula>,
}

impl<'t, 's> Translator<'t, 's> {
    pub(super) fn new(
        forms: &'t Forms<'t>,
        cover: &'t Cover<'t>,
        tables: &'t FxHashMap<NodeId, FixedBitSet>,
        steps: &'t mut Steps<'s>,
    ) -> Self {
        Self {
            forms,
            cover,
            tables,
            formulas: Formulas::new(forms.database.budget, steps),
            known: FxHashMap::default(),
        }
    }

    /// The variable i has the place i.
    pub(super) fn conjunction(
        &mut self,
        conjuncts: &[Literal],
        places: &[Place],
    ) -> Result<Formula, Stop> {
        self.formulas.charge(16 * (1 + conjuncts.len()), 0)?;
        let mut operands = Vec::new();
        for conjunct in conjuncts.iter().sorted_by_key(|it| self.forms.weight(it)) {
            match self.literal(conjunct, places)? {
                FALSE => return Ok(FALSE),
                operand => operands.push(operand),
            }
        }
        self.formulas.and(operands)
    }

    fn literal(&mut self, literal: &Literal, places: &[Place]) -> Result<Formula, Stop> {
        let place = |operand: &Operand| match *operand {
            Operand::Variable(variable) => places[variable.index()],
            Operand::Value(value) => self.cover.fixed(self.cover.sequence.position(value)),
        };
        let key = (
            literal.head,
            literal.arguments.iter().map(place).collect::<Places>(),
        );
        let formula = match self.known.get(&key) {
            Some(&known) => known,
            None => {
                self.formulas.charge(64, 256)?;
                let formula = self.applied(key.0, &key.1)?;
                self.known.insert(key, formula);
                formula
            }
        };
        Ok(formula.signed(literal.positive))
    }

    fn applied(&mut self, head: Head, places: &[Place]) -> Result<Formula, Stop> {
        let cover = self.cover;
        let positions =
            |place: Place, more: u32| place.positions().map(|it| it as u32 + more).collect_vec();
        let ranks = |place: Place, more: u32| {
            place
                .positions()
                .map(|it| cover.rank(it) + more)
                .collect_vec()
        };
        // The atom compares a key of its second argument with one of its first.
        let (second, first, is_equation) = match (head, places) {
            (Head::True, _) => return Ok(TRUE),
            (Head::Node(id), _) => return self.node(id, places),
            (Head::Relation(id), &[place]) => {
                let set = self.forms.database.bits(id)?;
                return self.formulas.member(place.slot, |it| {
                    set[cover.element(place, it as u32).index()]
                });
            }
            (Head::Equal, [x, y]) if x.chain != y.chain => return Ok(FALSE),
            (Head::Equal, &[x, y]) => (positions(y, 0), positions(x, 0), true),
            (Head::Less, &[x, y]) => (ranks(y, 0), ranks(x, 1), false),
            (Head::Successor, &[x, y]) => (ranks(y, 0), ranks(x, 1), true),
            (Head::Below, &[x, y]) => {
                let partial = cover.partial.ok_or(Stop::Declined)?;
                let above = x
                    .positions()
                    .map(|it| partial.above(cover.sequence.at(it))[y.chain]);
                (positions(y, 0), above.collect(), false)
            }
            (
                Head::Relation(_)
                | Head::Equal
                | Head::Less
                | Head::Successor
                | Head::Below
                | Head::Closure(_),
                _,
            ) => {
                return Err(Stop::Declined);
            }
        };
        let (first, second) = ((places[0].slot, &first[..]), (places[1].slot, &second[..]));
        let at_least = self.formulas.at_least(second, first)?;
        let at_most = if is_equation {
            self.formulas.at_least(first, second)?
        } else {
            TRUE
        };
        self.formulas.and(vec![at_least, at_most])
    }

    fn node(&mut self, id: NodeId, places: &[Place]) -> Result<Formula, Stop> {
        let (node, cover) = (self.forms.node(id), self.cover);
        if let Some(table) = self.tables.get(&id) {
            let place = places.first().copied().unwrap_or(cover.fixed(0));
            return self
                .formulas
                .member(place.slot, |it| table[place.start + it]);
        }
        match node.connective {
            Connective::And => self.conjunction(&node.operands, places),
            Connective::Size { .. } | Connective::Sum(_) => {
                unreachable!("no query with a sum has a cover")
            }
            Connective::Iff => {
                let (a, b) = (
                    self.literal(&node.operands[0], places)?,
                    self.literal(&node.operands[1], places)?,
                );
                let differences = vec![
                    self.formulas.and(vec![a, !b])?,
                    self.formulas.and(vec![!a, b])?,
                ];
                Ok(!self.formulas.or(differences)?)
            }
            Connective::Quantifier { quota, .. } => {
                let depth = 1 + places
                    .iter()
                    .map(|it| usize::from(it.slot.depth))
                    .max()
                    .unwrap_or(0);
                require(depth < Slot::DEPTHS)?;
                let mut bodies = Vec::new();
                for own in cover.places(depth) {
                    bodies.push((
                        own.slot,
                        self.conjunction(&node.operands, &[places, &[own]].concat())?,
                    ));
                }
                self.formulas.quantified(quota, &bodies)
            }
        }
    }
}
