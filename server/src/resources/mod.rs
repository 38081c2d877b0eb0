//! The time and memory that work may take, and what threads share.

pub(crate) mod memo;
pub(crate) mod memory;
pub(crate) mod metered;
pub(crate) mod panics;
pub(crate) mod settings;
