//! Small types that know nothing of logic.

mod count;
mod partition;
mod signed;

pub(crate) use self::count::Count;
pub(crate) use self::partition::Partition;
pub(crate) use self::signed::Signed;
