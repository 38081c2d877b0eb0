//! The engines, which answer questions about one structure. Each implements [`method::Method`].

pub(crate) mod automaton;
pub(crate) mod courcelle;
mod cuts;
pub(crate) mod fixed_points;
pub(crate) mod local;
pub(crate) mod method;
pub(crate) mod reference;
pub(crate) mod sat;
