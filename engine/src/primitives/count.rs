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

    /// Adds `left` times `right`, and copies neither.
    #[inline]
    pub(crate) fn add_product(&mut self, left: &Self, right: &Self) {
        if let (Self::Small(sum), Self::Small(a), Self::Small(b)) = (&mut *self, left, right)
            && let Some(total) = a.checked_mul(*b).and_then(|it| it.checked_add(*sum))
        {
            *sum = total;
        } else if *left != Self::ZERO && *right != Self::ZERO {
            let mut sum = BigUint::from(mem::take(self));
            match (left, right) {
                (Self::Small(a), Self::Small(b)) => sum += u128::from(*a) * u128::from(*b),
                (Self::Large(a), Self::Small(1)) | (Self::Small(1), Self::Large(a)) => sum += a,
                (Self::Large(a), Self::Small(b)) | (Self::Small(b), Self::Large(a)) => sum += a * b,
                (Self::Large(a), Self::Large(b)) => sum += a * b,
            }
            *self = Self::Large(sum);
        }
    }

    pub(crate) fn power_of_two(exponent: usize) -> Self {
        match exponent {
            ..64 => Self::Small(1 << exponent),
            _ => Self::Large(BigUint::from(1_u32) << exponent),
        }
    }

    /// `other` is not larger.
    pub(crate) fn subtract(&mut self, other: Self) {
        *self = match (mem::take(self), other) {
            (Self::Small(a), Self::Small(b)) => Self::Small(a - b),
            (a, b) => {
                let rest = BigUint::from(a) - BigUint::from(b);
                u64::try_from(&rest).map_or(Self::Large(rest), Self::Small)
            }
        };
    }

    #[inline]
    pub(crate) fn product(&self, other: &Self) -> Self {
        match (self, other) {
            (Self::Small(a), Self::Small(b)) => Self::Small(*a).times(Self::Small(*b)),
            (Self::Small(0), _) | (_, Self::Small(0)) => Self::ZERO,
            (Self::Large(a), Self::Small(b)) | (Self::Small(b), Self::Large(a)) => {
                Self::Large(a * b)
            }
            (Self::Large(a), Self::Large(b)) => Self::Large(a * b),
        }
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

impl Default for Count {
    fn default() -> Self {
        Self::ZERO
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

#[cfg(test)]
mod tests {
    use itertools::iproduct;

    use super::*;

    #[test]
    fn products_are_added_across_the_end_of_a_word() {
        let small = [0, 1, 2, 1 << 32, u64::MAX].map(Count::Small);
        let all = [&small[..], &[Count::Large(u128::MAX.into())]].concat();
        let number = |count: &Count| BigUint::from(count.clone());
        for (start, left, right) in iproduct!(&all, &all, &all) {
            let mut sum = start.clone();
            sum.add_product(left, right);
            let expected = number(start) + number(left) * number(right);
            assert_eq!(sum == Count::ZERO, expected == BigUint::ZERO);
            assert_eq!(number(&sum), expected);
        }
    }
}
