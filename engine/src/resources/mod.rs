//! What a piece of work may use: time, memory, stack, and inputs up to a size.

mod budget;
pub mod limits;
pub(crate) mod rules;
pub(crate) mod stack;
mod throttle;
mod watch;

pub(crate) use self::budget::Meter;
pub use self::budget::{Budget, Cancel, Exhausted, Reservation};
pub(crate) use self::throttle::Throttle;
pub use self::watch::Watch;
