//! Lists solutions one variable after another, each among the values that can be extended.

use rustc_hash::FxHashMap;

use super::formulas::{FALSE, Formula};
use super::scan::Scanner;
use super::translate::{Place, Translator};
use crate::engines::local::bulk::Stop;
use crate::engines::local::normalise::block::Block;
use crate::engines::local::query::Assignments;
use crate::resources::Reservation;
use crate::structure::Element;

pub(super) struct Lister<'l, 't, 's> {
    block: &'l Block,
    translator: &'l mut Translator<'t, 's>,
    stretch_from: u32,
    /// By the chains of the first variables: that the others have values which satisfy the block.
    extensible: FxHashMap<Vec<Place>, Formula>,
    /// Those of them that are not false, ready to give the values of their last variable.
    scanners: FxHashMap<Vec<Place>, Option<Scanner<'t>>>,
    pub(super) found: Assignments,
    /// It stops when it has found so many.
    pub(super) limit: usize,
    /// For what it has found.
    memory: &'l Reservation<'l>,
}

impl<'l, 't, 's> Lister<'l, 't, 's> {
    pub(super) fn new(
        block: &'l Block,
        translator: &'l mut Translator<'t, 's>,
        stretch_from: u32,
        memory: &'l Reservation,
    ) -> Self {
        Self {
            block,
            translator,
            stretch_from,
            extensible: FxHashMap::default(),
            scanners: FxHashMap::default(),
            found: Assignments::default(),
            limit: 0,
            memory,
        }
    }

    /// Adds the solutions whose first variables have `places`.
    /// `values` has 0, and then the value for each of `places` but the last.
    pub(super) fn extend(&mut self, places: &[Place], values: &[u32]) -> Result<(), Stop> {
        self.translator.formulas.charge(16, 0)?;
        if !self.scanners.contains_key(places) {
            let (formula, slot) = (self.extensible(places)?, places[places.len() - 1].slot);
            let scanner = || {
                Scanner::new(
                    &self.translator.formulas,
                    formula,
                    slot,
                    None,
                    self.stretch_from,
                )
            };
            self.scanners
                .insert(places.to_vec(), (formula != FALSE).then(scanner));
        }
        let (cover, formulas) = (self.translator.cover, &mut self.translator.formulas);
        let Some(Some(scanner)) = self.scanners.get_mut(places) else {
            return Ok(());
        };
        for value in scanner.members(values, self.limit - self.found.len, formulas)? {
            let values = [values, &[value]].concat();
            if self.found.len == self.limit {
                break;
            } else if places.len() >= self.block.variables.len() {
                self.translator.formulas.charge(64, 0)?;
                self.memory.grow(2 * places.len() * size_of::<Element>())?;
                let elements = places
                    .iter()
                    .zip(&values[1..])
                    .map(|(place, &it)| cover.element(*place, it));
                self.found
                    .cells
                    .extend(elements.skip(places.len() - self.block.variables.len()));
                self.found.len += 1;
                continue;
            }
            for next in cover.places(places.len() + 1) {
                self.extend(&[places, &[next]].concat(), &values)?;
            }
        }
        Ok(())
    }

    fn extensible(&mut self, places: &[Place]) -> Result<Formula, Stop> {
        if let Some(&known) = self.extensible.get(places) {
            return Ok(known);
        }
        let formula = match places.len().checked_sub(self.block.variables.len()) {
            Some(spare) => self
                .translator
                .conjunction(&self.block.conjuncts, &places[spare..])?,
            None => {
                let mut cases = Vec::new();
                for next in self.translator.cover.places(places.len() + 1) {
                    let body = self.extensible(&[places, &[next]].concat())?;
                    cases.push(self.translator.formulas.exists(next.slot, body)?);
                }
                self.translator.formulas.or(cases)?
            }
        };
        self.translator
            .formulas
            .charge(64, 256 + 2 * size_of_val(places))?;
        self.extensible.insert(places.to_vec(), formula);
        Ok(formula)
    }
}
