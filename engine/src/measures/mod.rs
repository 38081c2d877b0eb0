//! What makes a structure tractable: its [`width`], how [`sparse`] it is, and a [`profile`] of both.

pub(crate) mod gaifman;
pub(crate) mod interval;
pub(crate) mod profile;
pub(crate) mod sparse;
pub(crate) mod width;
