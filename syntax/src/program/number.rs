//! The arithmetic of numbers that have no sizes in them.
//!
//! The steps of `(1 - 2) + 3` are done on integers. Only a *quantity*, a number that is put to use as
//! a count, an index or an argument, must not be negative.

use std::ops::RangeInclusive;

use super::{Range, Term, TermKind};
use crate::internal::{Code, Operator, Span};

/// Why a number has no value.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct NumberFault {
    /// [`Code::Number`] or [`Code::Limit`].
    pub code: Code,
    /// The number.
    pub span: Span,
    /// What is wrong with it.
    pub message: String,
}

impl NumberFault {
    /// The fault of a number past the limit.
    pub fn too_large(span: Span) -> Self {
        Self {
            code: Code::Limit,
            span,
            message: format!("this number is too large: the largest is {}", u64::MAX),
        }
    }

    fn new(span: Span, message: impl Into<String>) -> Self {
        Self {
            code: Code::Number,
            span,
            message: message.into(),
        }
    }
}

/// Gives the value of the variable at a depth, if that is known.
pub type Numbers<'a> = &'a dyn Fn(usize) -> Option<u64>;

impl Operator {
    /// The result on two integers. `right` stands at `span`.
    pub fn apply(self, left: i128, right: i128, span: Span) -> Result<i128, NumberFault> {
        let result = match self {
            Self::Divide | Self::Remainder if right == 0 => {
                return Err(NumberFault::new(span, "this divides by 0"));
            }
            Self::Add => left.checked_add(right),
            Self::Subtract => left.checked_sub(right),
            Self::Multiply => left.checked_mul(right),
            Self::Divide => rounded_down(left, right),
            Self::Remainder => rounded_down(left, right)
                .and_then(|quotient| left.checked_sub(quotient.checked_mul(right)?)),
            Self::Intersection | Self::Union | Self::Difference => {
                return Err(NumberFault::new(span, "this is no number"));
            }
        };
        result.ok_or_else(|| NumberFault::too_large(span))
    }
}

fn rounded_down(left: i128, right: i128) -> Option<i128> {
    let is_rounded_up = left.checked_rem(right)? != 0 && (left < 0) != (right < 0);
    Some(left.checked_div(right)? - i128::from(is_rounded_up))
}

impl Term {
    /// The value of a number.
    pub fn integer(&self, variables: Numbers) -> Result<i128, NumberFault> {
        let unknown = || NumberFault::new(self.span, "this number has no value here");
        match &self.kind {
            TermKind::Number(value) => Ok((*value).into()),
            TermKind::Variable(depth) => variables(*depth).map(i128::from).ok_or_else(unknown),
            TermKind::Operation(first, rest) => {
                let step = |left, (operator, right): &(Operator, Self)| {
                    operator.apply(left, right.integer(variables)?, right.span)
                };
                rest.iter().try_fold(first.integer(variables)?, step)
            }
            TermKind::Indexed(..)
            | TermKind::Constant(_)
            | TermKind::Relation(_)
            | TermKind::Element(_)
            | TermKind::Numbered(_)
            | TermKind::Set(_)
            | TermKind::All
            | TermKind::Comprehension(_)
            | TermKind::Size { .. } => Err(unknown()),
        }
    }

    /// The value of a number that must not be negative.
    pub fn quantity(&self, variables: Numbers) -> Result<u64, NumberFault> {
        match self.integer(variables)? {
            negative @ ..0 => Err(NumberFault::new(
                self.span,
                format!("this is {negative}, but a quantity cannot be negative"),
            )),
            value => u64::try_from(value).map_err(|_| NumberFault::too_large(self.span)),
        }
    }

    /// The value of a quantity that has no variables and no fault.
    pub fn constant(&self) -> Option<u64> {
        self.quantity(&|_| None).ok()
    }
}

impl Range {
    /// Its numbers, which may be none.
    pub fn values(&self, variables: Numbers) -> Result<RangeInclusive<u64>, NumberFault> {
        Ok(self.first.quantity(variables)?..=self.last.quantity(variables)?)
    }
}
