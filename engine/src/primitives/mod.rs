//! Small types that know nothing of logic.

mod partition;

pub(crate) use self::partition::Partition;
