//! The largest inputs that the library accepts. Anything larger is an [`Error::Limit`](crate::Error::Limit).

/// Elements of a structure.
pub const ELEMENTS: usize = 50_000_000;

/// Tuples of a relation. An edge of a graph is two tuples. A poset may have more pairs, if its
/// elements times its width are within this limit.
pub const TUPLES: usize = 100_000_000;

/// Nesting of connectives, quantifiers and calls in a formula that is evaluated, through calls.
pub const DEPTH: usize = 20_000;

/// The message that says which limit an input is past.
#[derive(Debug)]
pub(crate) struct PastLimit(pub(crate) String);

pub(crate) fn elements(count: u128) -> Result<usize, PastLimit> {
    within(count, ELEMENTS, "elements in a structure")
}

pub(crate) fn tuples(count: u128) -> Result<usize, PastLimit> {
    within(
        count,
        TUPLES,
        "tuples in a relation (an undirected edge is two)",
    )
}

/// A poset with more pairs than [`TUPLES`] is kept as an index of at most as many entries.
pub(crate) fn chain_index(entries: u128) -> Result<usize, PastLimit> {
    let what = "pairs in a poset, and its elements times its width are past it too";
    within(entries, TUPLES, what)
}

pub(crate) fn depth(depth: usize) -> Result<usize, PastLimit> {
    within(depth as u128, DEPTH, "levels of nesting through calls")
}

fn within(count: u128, limit: usize, what: &str) -> Result<usize, PastLimit> {
    let fitting = usize::try_from(count).ok().filter(|&count| count <= limit);
    fitting.ok_or_else(|| PastLimit(format!("this is past the limit of {limit} {what}")))
}
