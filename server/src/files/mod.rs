//! Bytes on the disk, and text in lines. Nothing here knows what a file means.

pub(crate) mod disk;
pub(crate) mod encoding;
pub(crate) mod lines;
