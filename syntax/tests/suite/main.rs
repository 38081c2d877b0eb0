//! Tests of the crate through its public interface. Each hands a piece of Ordo to a helper.

mod formatting;
mod harness;
mod imports;
mod limits;
mod messages;
mod notation;
mod order;
mod properties;
mod recovery;
mod released;
mod resolution;
mod sketch;
