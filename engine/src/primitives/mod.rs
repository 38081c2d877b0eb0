//! Small types that know nothing of logic.

mod count;
mod lists;
mod partition;
mod random;
mod search_tree;
mod signed;

pub(crate) use self::count::Count;
pub(crate) use self::lists::Lists;
pub(crate) use self::partition::Partition;
pub(crate) use self::random::{Random, scatter};
pub(crate) use self::search_tree::search_tree;
pub(crate) use self::signed::Signed;
