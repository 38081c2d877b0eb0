//! Ordo.
fn main() {}
