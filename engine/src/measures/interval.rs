//! Bounds on a measure that is too hard to compute exactly.

/// What is known of a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Interval {
    /// It is at least this.
    pub lower: usize,
    /// It is at most this.
    pub upper: usize,
}
