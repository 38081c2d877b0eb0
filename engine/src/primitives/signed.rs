//! A reference to a node of a Boolean graph, or to its negation.

use std::ops::Not;

/// The index of a node, doubled, and one more for its negation. Node 0 is the constant true.
///
/// So negation makes no node, and in a sorted list the constants come first and a node stands next
/// to its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Signed(u32);

impl Signed {
    pub(crate) const TRUE: Self = Self(0);
    pub(crate) const FALSE: Self = Self(1);

    /// Every index is below this.
    pub(crate) const INDEXES: usize = 1 << 31;

    #[inline]
    pub(crate) const fn at(index: usize) -> Self {
        debug_assert!(index < Self::INDEXES);
        Self((index as u32) << 1)
    }

    #[inline]
    pub(crate) fn constant(value: bool) -> Self {
        Self::TRUE.signed(value)
    }

    #[inline]
    pub(crate) fn index(self) -> usize {
        (self.0 >> 1) as usize
    }

    #[inline]
    pub(crate) fn is_constant(self) -> bool {
        self.0 < 2
    }

    /// The value of a constant.
    #[inline]
    pub(crate) fn value(self) -> Option<bool> {
        self.is_constant().then_some(self == Self::TRUE)
    }

    #[inline]
    pub(crate) fn is_positive(self) -> bool {
        self.0 & 1 == 0
    }

    #[inline]
    pub(crate) fn unsigned(self) -> Self {
        Self(self.0 & !1)
    }

    /// `self` if `positive`, else its negation.
    #[inline]
    pub(crate) fn signed(self, positive: bool) -> Self {
        Self(self.0 ^ u32::from(!positive))
    }

    /// `self`, negated if `other` is.
    #[inline]
    pub(crate) fn signed_like(self, other: Self) -> Self {
        Self(self.0 ^ (other.0 & 1))
    }

    /// For storage among other numbers.
    #[inline]
    pub(crate) fn word(self) -> u32 {
        self.0
    }

    #[inline]
    pub(crate) fn from_word(word: u32) -> Self {
        Self(word)
    }
}

impl Not for Signed {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}
