//! Circuits that test a sum of bits with whole weights.
//!
//! The sum is first made plain. `|X| >= |V \ X|` on three elements is `a + b + c - !a - !b - !c >= 0`.
//! Since `!a` is `1 - a`, that is `2a + 2b + 2c >= 3`, and after a division, `a + b + c >= 2`.
//!
//! If the weights are then small, a bit is repeated as often as its weight says, and [`counting`](super::counting)
//! does the rest, with complete propagation where no bit repeats. Otherwise the sum is computed in binary by
//! full adders (Eén and Sörensson, "Translating pseudo-Boolean constraints into SAT", 2006). That
//! propagates less, but takes a number of gates that is linear in the binary digits of the weights.
//!
//! Nothing overflows: a coefficient has 64 bits, and far fewer than 2⁶² bits fit into memory.

use std::collections::VecDeque;
use std::iter;

use itertools::Itertools;

use super::{Bit, Circuit};
use crate::engines::sat::tuning::Rule;
use crate::logic::SumTest;
use crate::resources::Exhausted;

/// Bits that are not constant, each with a positive weight.
type Weighted = Vec<(Bit, i128)>;

impl Circuit<'_> {
    /// Whether the weights of the true bits add up to a number that passes `test`.
    pub(crate) fn sum(&mut self, terms: Vec<(Bit, i128)>, test: SumTest) -> Result<Bit, Exhausted> {
        self.meter.spend(16 * terms.len())?;
        match test {
            SumTest::AtLeast(least) => {
                let (terms, constant) = plain(terms, |weight| weight);
                self.weighs_at_least(terms, least.saturating_sub(constant))
            }
            SumTest::Exactly(sum) => {
                let (terms, constant) = plain(terms, |weight| weight);
                let least = sum.saturating_sub(constant);
                let both = [
                    self.weighs_at_least(terms.clone(), least)?,
                    !self.weighs_at_least(terms, least.saturating_add(1))?,
                ];
                self.and(both)
            }
            SumTest::Residue { modulus, remainder } if remainder >= modulus => Ok(Bit::FALSE),
            SumTest::Residue { modulus, remainder } => {
                let wide = i128::from(modulus);
                let nearest_zero = |weight: i128| (weight + wide / 2).rem_euclid(wide) - wide / 2;
                let (terms, constant) = plain(terms, nearest_zero);
                let missing = (i128::from(remainder) - constant).rem_euclid(wide);
                self.weighs_modulo(&terms, modulus, missing as u64)
            }
        }
    }

    fn weighs_at_least(&mut self, mut terms: Weighted, least: i128) -> Result<Bit, Exhausted> {
        if least <= 0 || least > total(&terms) {
            return Ok(Bit::constant(least <= 0));
        }
        let weights = terms.iter().map(|&(_, weight)| weight.min(least));
        let divisor = weights.fold(0, greatest_common_divisor);
        for (_, weight) in &mut terms {
            *weight = least.min(*weight) / divisor;
        }
        let least = (least - 1) / divisor + 1;
        let wires = least.min(total(&terms) - least + 1);
        match self.repeated(&terms, wires)? {
            Some(bits) => self.at_least(least as u64, bits),
            None => {
                let digits = self.binary(&terms)?;
                self.digits_at_least(&digits, least)
            }
        }
    }

    fn weighs_modulo(
        &mut self,
        terms: &Weighted,
        modulus: u64,
        remainder: u64,
    ) -> Result<Bit, Exhausted> {
        let most = total(terms);
        let is_small = modulus <= self.tuning.small_modulus;
        if let Some(bits) = self.repeated(terms, if is_small { 0 } else { most })? {
            return self.residue(bits, modulus, remainder);
        }
        // Long division: each multiple is taken off if it fits, by adding its complement.
        let mut digits = self.binary(terms)?;
        let multiples = iter::successors(Some(i128::from(modulus)), |it| it.checked_mul(2));
        let multiples = multiples.take_while(|&it| it <= most).collect_vec();
        let width = (i128::BITS - most.leading_zeros()) as usize;
        for multiple in multiples.into_iter().rev() {
            digits.truncate(width);
            let fits = self.digits_at_least(&digits, multiple)?;
            let places = (0..).zip(digits).map(|(place, digit)| (digit, 1 << place));
            let terms = places.chain([(fits, (1 << width) - multiple)]);
            digits = self.binary(&terms.collect_vec())?;
        }
        digits.truncate(width);
        let remainder = i128::from(remainder);
        let both = [
            self.digits_at_least(&digits, remainder)?,
            !self.digits_at_least(&digits, remainder + 1)?,
        ];
        self.and(both)
    }

    /// Each bit as often as its weight says, if it pays to sort these onto so many `wires`.
    fn repeated(&mut self, terms: &Weighted, wires: i128) -> Result<Option<Vec<Bit>>, Exhausted> {
        let len = total(terms);
        if len > (self.tuning.mean_repeats * terms.len()) as i128
            || wires > self.tuning.sorted_wires as i128
        {
            return Ok(None);
        }
        self.budget.note(Rule::AddInUnary);
        self.meter.spend(len as usize)?;
        let copies = |&(bit, weight): &(Bit, i128)| iter::repeat_n(bit, weight as usize);
        Ok(Some(terms.iter().flat_map(copies).collect()))
    }

    /// The binary digits of the sum, from the lowest.
    fn binary(&mut self, terms: &[(Bit, i128)]) -> Result<Vec<Bit>, Exhausted> {
        self.budget.note(Rule::AddInBinary);
        let (mut digits, mut column) = (Vec::new(), VecDeque::new());
        let largest = terms.iter().map(|&(_, weight)| weight).max().unwrap_or(0);
        while !column.is_empty() || shifted(largest, digits.len()) > 0 {
            self.meter.spend(terms.len())?;
            let has_digit = |&&(_, weight): &&(Bit, i128)| shifted(weight, digits.len()) & 1 == 1;
            column.extend(terms.iter().filter(has_digit).map(|&(bit, _)| bit));
            let mut carries = VecDeque::new();
            while column.len() > 1 {
                let added = column.drain(..column.len().min(3)).collect_vec();
                let odd = added
                    .iter()
                    .try_fold(Bit::FALSE, |odd, &bit| self.xor(odd, bit))?;
                column.push_back(odd);
                carries.push_back(self.at_least(2, added)?);
            }
            digits.push(column.pop_front().unwrap_or(Bit::FALSE));
            column = carries;
        }
        Ok(digits)
    }

    /// Whether the number with these binary `digits` is at least `least`, which is not negative.
    fn digits_at_least(&mut self, digits: &[Bit], least: i128) -> Result<Bit, Exhausted> {
        if shifted(least, digits.len()) > 0 {
            return Ok(Bit::FALSE);
        }
        let mut places = digits.iter().enumerate();
        places.try_fold(Bit::TRUE, |lower, (place, &digit)| {
            match shifted(least, place) & 1 {
                1 => self.and([digit, lower]),
                _ => self.or([digit, lower]),
            }
        })
    }
}

/// The same sum with each gate once, and its constant part. `reduced` may replace a gate's weight.
fn plain(mut terms: Vec<(Bit, i128)>, reduced: impl Fn(i128) -> i128) -> (Weighted, i128) {
    terms.sort_unstable();
    let (mut plain, mut constant) = (Weighted::new(), 0);
    for alike in terms.chunk_by(|a, b| a.0.unsigned() == b.0.unsigned()) {
        let gate = alike[0].0.unsigned();
        let weight_of = |bit: Bit| -> i128 {
            let terms = alike.iter().filter(|term| term.0 == bit);
            terms.map(|term| term.1).sum()
        };
        constant += weight_of(!gate);
        match reduced(weight_of(gate) - weight_of(!gate)) {
            weight if gate == Bit::TRUE => constant += weight,
            0 => {}
            weight @ 1.. => plain.push((gate, weight)),
            weight => {
                constant += weight;
                plain.push((!gate, -weight));
            }
        }
    }
    (plain, constant)
}

fn total(terms: &Weighted) -> i128 {
    terms.iter().map(|&(_, weight)| weight).sum()
}

/// A number that is not negative, without its lowest binary digits.
fn shifted(number: i128, places: usize) -> i128 {
    number.checked_shr(places as u32).unwrap_or(0)
}

fn greatest_common_divisor(mut a: i128, mut b: i128) -> i128 {
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a
}
