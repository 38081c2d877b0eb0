//! Natural numbers of any size that allocate nothing while they fit a word.

use std::mem;

use num_bigint::BigUint;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Count {
    Small(u64),
    /// Never zero.
    Large(BigUint),
}

impl Count {
    pub(crate) const ZERO: Self = Self::Small(0);

    /// The words that the number takes beyond its own size.
    pub(crate) fn words(&self) -> usize {
        match self {
            Self::Small(_) => 0,
            Self::Large(number) => number.iter_u64_digits().len(),
        }
    }

    #[inline]
    pub(crate) fn add(&mut self, other: Self) {
        *self = match (mem::replace(self, Self::ZERO), other) {
            (Self::Small(a), Self::Small(b)) if a.checked_add(b).is_some() => Self::Small(a + b),
            (a, b) => Self::Large(BigUint::from(a) + BigUint::from(b)),
        };
    }

    #[inline]
    pub(crate) fn times(self, other: Self) -> Self {
        match (self, other) {
            (Self::Small(0), _) | (_, Self::Small(0)) => Self::ZERO,
            (Self::Small(a), Self::Small(b)) if a.checked_mul(b).is_some() => Self::Small(a * b),
            (a, b) => Self::Large(BigUint::from(a) * BigUint::from(b)),
        }
    }
}

impl From<Count> for BigUint {
    fn from(count: Count) -> Self {
        match count {
            Count::Small(number) => number.into(),
            Count::Large(number) => number,
        }
    }
}
