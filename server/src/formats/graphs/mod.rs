//! The readers of the formats that have a grammar of their own, and what several of them share.
//!
//! Each has `read`, which hands a graph to the sink. Most have `opens`, which tells whether the start
//! of a file has the format's signature.

pub(super) mod dimacs;
pub(super) mod dot;
pub(super) mod gml;
pub(crate) mod graph6;
pub(super) mod json;
pub(super) mod market;
mod nodes;
pub(super) mod pajek;
pub(super) mod steiner;
pub(super) mod tsplib;
pub(super) mod xml;

// What files hold beside a graph, in the words of the note that it was ignored.
const ATTRIBUTES: &str = "the attributes, such as labels and weights,";
const WEIGHTS: &str = "the weights of the edges";
const SIDES: &str = "the two sides of the vertices";

/// The first words of a line.
#[inline]
pub(super) fn fields<const N: usize>(line: &str) -> [Option<&str>; N] {
    let mut fields = line.split_whitespace();
    [(); N].map(|()| fields.next())
}

/// In either case.
pub(super) fn starts_with(text: &str, start: &str) -> bool {
    text.get(..start.len())
        .is_some_and(|it| it.eq_ignore_ascii_case(start))
}

/// The value of the keyword that `word` is, in either case and with any space around it.
fn keyword<T: Copy>(word: &str, keywords: &[(&str, T)]) -> Option<T> {
    let word = word.trim();
    keywords
        .iter()
        .find_map(|&(keyword, value)| keyword.eq_ignore_ascii_case(word).then_some(value))
}

fn boolean(word: &str) -> Option<bool> {
    keyword(
        word,
        &[("true", true), ("1", true), ("false", false), ("0", false)],
    )
}
