//! Small types that know nothing of logic.

mod count;
mod partition;

pub(crate) use self::count::Count;
pub(crate) use self::partition::Partition;
