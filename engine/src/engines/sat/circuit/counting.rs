//! Circuits that count: thresholds and remainders, from `&` and `xor` alone.
//!
//! A threshold k over n bits is an output of a sorting network cut to its first k wires, which takes
//! O(n log² k) gates and on which unit propagation is complete (Asín, Nieuwenhuis, Oliveras and
//! Rodríguez-Carbonell, "Cardinality networks", 2011). A small modulus m takes O(n m²) gates in a
//! balanced tree of one-hot remainders; a large one reads the whole sorted sequence.

use super::{Bit, Circuit};
use crate::engines::sat::tuning::Rule;
use crate::logic::Comparison;
use crate::resources::Exhausted;

impl Circuit<'_> {
    pub(crate) fn exactly(&mut self, count: u64, bits: Vec<Bit>) -> Result<Bit, Exhausted> {
        self.compare(bits, Comparison::Exactly(count))
    }

    /// Whether the number of true `bits` passes `comparison`.
    pub(crate) fn compare(
        &mut self,
        bits: Vec<Bit>,
        comparison: Comparison,
    ) -> Result<Bit, Exhausted> {
        match comparison.range() {
            (least, None) => self.at_least(least, bits),
            (least, Some(too_many)) => {
                let both = [
                    self.at_least(least, bits.clone())?,
                    !self.at_least(too_many, bits)?,
                ];
                self.and(both)
            }
        }
    }

    /// A network for "at least `least` of `bits`", where `least` is from 1 to their number.
    pub(crate) fn threshold(&mut self, least: usize, bits: &[Bit]) -> Result<Bit, Exhausted> {
        let refuting = bits.len() - least + 1;
        if least <= refuting {
            return Ok(self.sorted(bits, least)?[least - 1]);
        }
        let negated: Vec<Bit> = bits.iter().map(|&bit| !bit).collect();
        Ok(!self.sorted(&negated, refuting)?[refuting - 1])
    }

    /// Whether the number of true `bits` leaves `remainder` when divided by `modulus`.
    pub(crate) fn residue(
        &mut self,
        mut bits: Vec<Bit>,
        modulus: u64,
        remainder: u64,
    ) -> Result<Bit, Exhausted> {
        if remainder >= modulus || modulus == 1 {
            return Ok(Bit::constant(remainder < modulus));
        }
        self.meter.spend(bits.len())?;
        let certain = bits.iter().filter(|&&bit| bit == Bit::TRUE).count() as u64 % modulus;
        let missing = remainder.checked_sub(certain);
        let missing = missing.unwrap_or_else(|| modulus - (certain - remainder));
        bits.retain(|bit| !bit.is_constant());
        if missing > bits.len() as u64 || bits.is_empty() {
            return Ok(Bit::constant(missing == 0));
        }
        if modulus <= self.tuning.small_modulus {
            self.budget.note(Rule::TabulateRemainders);
            return Ok(self.remainders(&bits, modulus as usize)?[missing as usize]);
        }
        self.budget.note(Rule::SortForResidue);
        let sorted = self.sorted(&bits, bits.len())?;
        let at_least = [&[Bit::TRUE], &sorted[..], &[Bit::FALSE]].concat();
        let step = usize::try_from(modulus).unwrap_or(usize::MAX);
        let counts = (missing as usize..=bits.len()).step_by(step);
        let cases = counts.map(|count| self.and([at_least[count], !at_least[count + 1]]));
        let cases: Vec<Bit> = cases.collect::<Result<_, _>>()?;
        self.or(cases)
    }

    /// For each remainder, whether the number of true `bits`, of which there are some, leaves it.
    fn remainders(&mut self, bits: &[Bit], modulus: usize) -> Result<Vec<Bit>, Exhausted> {
        if let [only] = *bits {
            let mut remainders = vec![!only, only];
            remainders.resize(modulus, Bit::FALSE);
            return Ok(remainders);
        }
        let (left, right) = bits.split_at(bits.len() / 2);
        let left = self.remainders(left, modulus)?;
        let right = self.remainders(right, modulus)?;
        if modulus == 2 {
            let odd = self.xor(left[1], right[1])?;
            return Ok(vec![!odd, odd]);
        }
        let sum = |total| {
            let split =
                |part: usize| self.and([left[part], right[(modulus + total - part) % modulus]]);
            let cases: Vec<Bit> = (0..modulus).map(split).collect::<Result<_, _>>()?;
            self.or(cases)
        };
        (0..modulus).map(sum).collect()
    }

    /// The first `kept` of `bits` when the true ones come first.
    fn sorted(&mut self, bits: &[Bit], kept: usize) -> Result<Vec<Bit>, Exhausted> {
        if bits.len() <= 1 {
            return Ok(bits.to_vec());
        }
        let (left, right) = bits.split_at(bits.len() / 2);
        let (left, right) = (self.sorted(left, kept)?, self.sorted(right, kept)?);
        let mut merged = self.merged(&left, &right)?;
        merged.truncate(kept);
        Ok(merged)
    }

    /// Batcher's odd-even merge, for any two lengths.
    fn merged(&mut self, left: &[Bit], right: &[Bit]) -> Result<Vec<Bit>, Exhausted> {
        match (left, right) {
            ([], only) | (only, []) => return Ok(only.to_vec()),
            (&[a], &[b]) => return Ok(vec![self.or([a, b])?, self.and([a, b])?]),
            _ => {}
        }
        let alternate = |bits: &[Bit], from| -> Vec<Bit> {
            bits.iter().skip(from).step_by(2).copied().collect()
        };
        let even = self.merged(&alternate(left, 0), &alternate(right, 0))?;
        let odd = self.merged(&alternate(left, 1), &alternate(right, 1))?;
        let mut merged = vec![even[0]];
        for index in 0..even.len() {
            match (odd.get(index), even.get(index + 1)) {
                (Some(&a), Some(&b)) => merged.extend([self.or([a, b])?, self.and([a, b])?]),
                (a, b) => merged.extend(a.or(b)),
            }
        }
        Ok(merged)
    }
}
