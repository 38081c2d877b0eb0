//! A bit for each root of a batch, and numbers that are stored as planes of such bits.

use std::array;
use std::ops::{BitAnd, BitOr, BitXor, Not};

/// The bit of root i is in *lane* i.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Lanes([u64; 4]);

impl Lanes {
    pub(super) const NONE: Self = Self([0; 4]);

    /// `value` in every lane.
    #[inline(always)]
    pub(super) fn all(value: bool) -> Self {
        Self([u64::from(value).wrapping_neg(); 4])
    }

    /// The lanes before this one.
    #[inline(always)]
    pub(super) fn before(lane: usize) -> Self {
        Self(array::from_fn(|word| {
            match lane.saturating_sub(64 * word) {
                count @ ..64 => (1 << count) - 1,
                _ => !0,
            }
        }))
    }

    #[inline(always)]
    pub(super) fn only(lane: usize) -> Self {
        Self::before(lane) ^ Self::before(lane + 1)
    }

    #[inline(always)]
    pub(super) fn has(self, lane: usize) -> bool {
        self.0[lane / 64] >> (lane % 64) & 1 == 1
    }

    #[inline(always)]
    pub(super) fn is_empty(self) -> bool {
        self.0.iter().fold(0, |any, word| any | word) == 0
    }

    #[inline(always)]
    pub(super) fn len(self) -> u32 {
        self.0.iter().map(|word| word.count_ones()).sum()
    }

    #[inline(always)]
    fn zip(self, other: Self, combine: impl Fn(u64, u64) -> u64) -> Self {
        Self(array::from_fn(|word| combine(self.0[word], other.0[word])))
    }

    /// Adds 1 in these lanes to binary numbers, whose lowest bits are the first of `planes`. A number that
    /// has no room for more stays as it is.
    #[inline(always)]
    pub(super) fn add_to(self, planes: &mut [Self]) {
        if let [only] = planes {
            return *only = *only | self;
        }
        let mut carry = self;
        for plane in &mut *planes {
            (*plane, carry) = (*plane ^ carry, *plane & carry);
            if carry.is_empty() {
                return;
            }
        }
        planes.iter_mut().for_each(|plane| *plane = *plane | carry);
    }

    /// Sets `result`, which has one plane more, to the sum of two numbers.
    #[inline]
    pub(super) fn sum(left: &[Self], right: impl Iterator<Item = Self>, result: &mut [Self]) {
        let mut carry = Self::NONE;
        for ((&left, right), plane) in left.iter().zip(right).zip(&mut *result) {
            (*plane, carry) = (left ^ right ^ carry, left & right | carry & (left ^ right));
        }
        result[left.len()] = carry;
    }

    /// The lanes in which the number in `planes` is at least `bound`.
    #[inline(always)]
    pub(super) fn at_least(planes: &[Self], bound: u64) -> Self {
        let compare = |low: Self, (&plane, bit): (&Self, u32)| match bound >> bit & 1 {
            0 => plane | low,
            _ => plane & low,
        };
        planes.iter().zip(0..).fold(Self::all(true), compare)
            & Self::all(bound >> planes.len() == 0)
    }
}

impl BitAnd for Lanes {
    type Output = Self;

    #[inline(always)]
    fn bitand(self, other: Self) -> Self {
        self.zip(other, u64::bitand)
    }
}

impl BitOr for Lanes {
    type Output = Self;

    #[inline(always)]
    fn bitor(self, other: Self) -> Self {
        self.zip(other, u64::bitor)
    }
}

impl BitXor for Lanes {
    type Output = Self;

    #[inline(always)]
    fn bitxor(self, other: Self) -> Self {
        self.zip(other, u64::bitxor)
    }
}

impl Not for Lanes {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        self ^ Self::all(true)
    }
}
