//! Grounds atoms. An argument that the solver chooses is split into cases, through an index where
//! there is one, so that `E(x, y)` costs the number of edges and `x < y` the number of elements.

use itertools::Itertools;
use smallvec::SmallVec;

use super::meaning::Meaning;
use super::structure::Column;
use super::{Frame, Grounder};
use crate::engines::sat::circuit::Bit;
use crate::logic::{Atom, Term};
use crate::resources::Exhausted;
use crate::structure::Element;

impl Grounder<'_, '_> {
    /// Whether grounding `atom` may take more than a look-up.
    pub(crate) fn is_costly(&self, atom: &Atom, frame: &Frame) -> bool {
        let is_unknown = |term| is_unknown(term, frame);
        match atom {
            Atom::Member(member, _) => is_unknown(member),
            Atom::Linked(x, y, _) => is_unknown(x) || is_unknown(y),
            Atom::Relation(..)
            | Atom::Equal(..)
            | Atom::Less(..)
            | Atom::Successor(..)
            | Atom::Subset(..)
            | Atom::Incident(..)
            | Atom::Cardinality(..)
            | Atom::Residue { .. } => atom.terms().into_iter().any(is_unknown),
        }
    }

    #[inline(never)]
    pub(crate) fn atom(&mut self, atom: &Atom, frame: &Frame) -> Result<Bit, Exhausted> {
        let meanings = self.meanings(atom.terms(), frame)?;
        let (first, last) = (meanings[0], meanings[meanings.len() - 1]);
        let ground = self.ground;
        match atom {
            Atom::Relation(name, _) => self.relation(name, &meanings),
            Atom::Equal(a, _) if a.sort().is_set() => {
                let both = [self.subset(first, last)?, self.subset(last, first)?];
                self.circuit.and(both)
            }
            Atom::Equal(..) if matches!(last, Meaning::One(_)) => self.member(last, first),
            Atom::Equal(..) | Atom::Member(..) => self.member(first, last),
            Atom::Subset(..) => self.subset(first, last),
            Atom::Less(..) => match last {
                Meaning::One(y) => Ok(!self.is_from(first, self.order.position(y))?),
                _ => self.cases(first, |this, x| {
                    this.is_from(last, this.order.position(x) + 1)
                }),
            },
            Atom::Successor(..) => {
                let (known, other, step) = match last {
                    Meaning::One(_) => (last, first, -1),
                    _ => (first, last, 1),
                };
                self.cases(known, |this, value| {
                    let next = this.shifted(value, step);
                    Ok(next.map_or(Bit::FALSE, |next| this.vectors.bit(other, next)))
                })
            }
            Atom::Incident(..) => match last {
                Meaning::One(edge) => {
                    let ends = <[_; 2]>::from(ground.ends(edge));
                    self.circuit
                        .or(ends.map(|end| self.vectors.bit(first, end)))
                }
                _ => self.cases(first, |this, x| {
                    this.circuit
                        .or(ground.incident(x).map(|edge| this.vectors.bit(last, edge)))
                }),
            },
            Atom::Linked(..) => self.linked(first, meanings[1], last),
            Atom::Cardinality(_, comparison) => {
                let bits = self.bits(first);
                self.circuit.compare(bits, *comparison)
            }
            Atom::Residue {
                modulus, remainder, ..
            } => {
                let bits = self.bits(first);
                self.circuit.residue(bits, *modulus, *remainder)
            }
        }
    }

    /// The element `step` places later in the order.
    pub(crate) fn shifted(&self, element: Element, step: isize) -> Option<Element> {
        let position = self.order.position(element).checked_add_signed(step)?;
        (position < self.ground.size).then(|| self.order.at(position))
    }

    fn bits(&self, set: Meaning) -> Vec<Bit> {
        self.vectors
            .entries(set)
            .iter()
            .map(|&(_, bit)| bit)
            .collect()
    }

    /// Whether the value of `chosen` passes `test`.
    fn cases(
        &mut self,
        chosen: Meaning,
        mut test: impl FnMut(&mut Self, Element) -> Result<Bit, Exhausted>,
    ) -> Result<Bit, Exhausted> {
        if let Meaning::One(value) = chosen {
            return test(self, value);
        }
        let entries = self.vectors.entries(chosen);
        self.cases_among(chosen, entries.iter().map(|&(value, _)| value), test)
    }

    /// The same, if only `values` can pass.
    fn cases_among(
        &mut self,
        chosen: Meaning,
        values: impl IntoIterator<Item = Element>,
        mut test: impl FnMut(&mut Self, Element) -> Result<Bit, Exhausted>,
    ) -> Result<Bit, Exhausted> {
        let mut cases = Vec::new();
        for value in values {
            let passes = test(self, value)?;
            cases.push(
                self.circuit
                    .and([self.vectors.bit(chosen, value), passes])?,
            );
        }
        self.circuit.or(cases)
    }

    pub(super) fn member(&mut self, member: Meaning, set: Meaning) -> Result<Bit, Exhausted> {
        self.cases(member, |this, value| Ok(this.vectors.bit(set, value)))
    }

    fn subset(&mut self, part: Meaning, whole: Meaning) -> Result<Bit, Exhausted> {
        Ok(!self.cases(part, |this, member| Ok(!this.vectors.bit(whole, member)))?)
    }

    fn linked(&mut self, from: Meaning, to: Meaning, edges: Meaning) -> Result<Bit, Exhausted> {
        let ground = self.ground;
        let has = |this: &mut Self, from, to| {
            let edge = ground.edge(from, to);
            Ok(edge.map_or(Bit::FALSE, |edge| this.vectors.bit(edges, edge)))
        };
        match (from, to) {
            (Meaning::One(x), Meaning::One(y)) => has(self, x, y),
            (_, Meaning::One(y)) => {
                self.cases_among(from, ground.neighbours(y), |this, x| has(this, x, y))
            }
            _ => self.cases(from, |this, x| {
                this.cases_among(to, ground.neighbours(x), |this, y| has(this, x, y))
            }),
        }
    }

    fn relation(&mut self, name: &str, arguments: &[Meaning]) -> Result<Bit, Exhausted> {
        let known = known(arguments);
        let Some(position) = known.iter().position(Option::is_none) else {
            let tuple: SmallVec<[Element; 4]> = known.into_iter().flatten().collect();
            return Ok(self.ground.fact(name, &tuple));
        };
        let chosen = arguments[position];
        let test = |this: &mut Self, value| {
            let decide = |&it| {
                if it == chosen {
                    Meaning::One(value)
                } else {
                    it
                }
            };
            this.relation(name, &arguments.iter().map(decide).collect::<Frame>())
        };
        let meter = &mut self.circuit.meter;
        match self
            .ground
            .column(name, position, &known, usize::MAX, meter)?
        {
            Column::Values(values) => {
                self.cases_among(chosen, values.into_iter().sorted().dedup(), test)
            }
            Column::Long | Column::Unindexed => self.cases(chosen, test),
        }
    }
}

/// Whether `term` is anything but a variable with a known element or edge.
pub(super) fn is_unknown(term: &Term, frame: &Frame) -> bool {
    term.var()
        .is_none_or(|var| !matches!(frame[var.index()], Meaning::One(_)))
}

pub(crate) fn known(meanings: &[Meaning]) -> SmallVec<[Option<Element>; 4]> {
    let value = |meaning: &Meaning| match *meaning {
        Meaning::One(value) => Some(value),
        _ => None,
    };
    meanings.iter().map(value).collect()
}
