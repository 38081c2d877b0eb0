//! Grounds sums of sizes, to a [sum of bits](crate::engines::sat::circuit::Circuit::sum).

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::meaning::Meaning;
use super::{BYTES_A_MEMO, Frame, Grounder};
use crate::engines::sat::circuit::Bit;
use crate::logic::{Formula, Sizes, Summand, Var};
use crate::resources::Exhausted;

/// A term of a sum, with the copies that are made of it on the way to a circuit.
const BYTES_A_TERM: usize = 128;

/// Bits, each with the number of elements or edges that it decides on. The true bit comes once.
type Tally = Rc<[(Bit, usize)]>;

/// By a summand's variable and body, and the meanings of its other variables.
pub(super) type Tallies = FxHashMap<(Var, Formula, Frame), Tally>;

impl Grounder<'_, '_> {
    #[inline(never)]
    pub(super) fn sizes(&mut self, sizes: &Sizes, frame: &mut Frame) -> Result<Bit, Exhausted> {
        let (mut terms, memory) = (Vec::new(), self.circuit.budget.empty_reservation());
        for summand in &sizes.summands {
            let tally = self.tally(summand, frame)?;
            memory.grow(BYTES_A_TERM * tally.len())?;
            let weight = |count: usize| i128::from(summand.coefficient) * count as i128;
            terms.extend(tally.iter().map(|&(bit, count)| (bit, weight(count))));
        }
        self.circuit.sum(terms, sizes.test)
    }

    /// It is remembered, since one size is often compared with many others.
    fn tally(&mut self, summand: &Summand, frame: &mut Frame) -> Result<Tally, Exhausted> {
        let (var, body) = (summand.binder.var, &summand.body);
        let meanings = summand.free().map(|other| frame[other.index()]);
        let key = (var, body.clone(), meanings.collect());
        if let Some(known) = self.memos(body).tallies.get(&key) {
            return Ok(known.clone());
        }
        let mut tally = vec![(Bit::TRUE, 0)];
        for (_, bit) in self.members(var, body, frame)? {
            match bit {
                Bit::TRUE => tally[0].1 += 1,
                bit => tally.push((bit, 1)),
            }
        }
        let bytes = size_of_val(&tally[..]) + size_of::<Meaning>() * key.2.len();
        self.circuit.memory.grow(2 * BYTES_A_MEMO + bytes)?;
        let tally = Tally::from(tally);
        self.memos(body).tallies.insert(key, tally.clone());
        Ok(tally)
    }
}
