//! NetworkX's multiline adjacency lists. A vertex and its degree are followed by one line for each
//! neighbour. Names may contain spaces.
//!
//! ```text
//! a 2
//! b {'weight': 3}
//! c {}
//! b 0
//! c 0
//! ```

use crate::formats::table::on_line;
use crate::formats::table::output::Output;
use crate::formats::table::source::{MARKS, Source};
use crate::formats::{DataError, Reading, count};
use crate::wording::{counted, quoted};

const SEPARATORS: [char; 5] = [' ', '\t', ',', ';', '|'];

/// What tells such a file from others.
#[derive(Default)]
pub(in crate::formats::table) struct Signs {
    pub(in crate::formats::table) has_neighbours: bool,
    /// Whether some neighbour has `{…}` after it.
    pub(in crate::formats::table) has_braces: bool,
}

/// A vertex and its degree.
fn head(text: &str) -> Option<(&str, u64)> {
    let (name, degree) = text.rsplit_once(SEPARATORS)?;
    Some((name.trim_end(), count(degree)?)).filter(|(name, _)| !name.is_empty())
}

/// A neighbour, and its attributes if they are there.
fn neighbour(text: &str) -> Option<(&str, Option<&str>)> {
    let start = text
        .match_indices('{')
        .find(|&(at, _)| text[..at].ends_with(SEPARATORS));
    match start {
        Some((at, _)) => {
            (at > 1 && text.ends_with('}')).then(|| (text[..at - 1].trim_end(), Some(&text[at..])))
        }
        None => (!text.contains(SEPARATORS)).then_some((text, None)),
    }
}

pub(in crate::formats::table) fn read(source: &Source, output: &mut Output) -> Reading<Signs> {
    let (mut signs, mut has_attributes) = (Signs::default(), false);
    let (mut from, mut left, mut head_line) = (None, 0, 0);
    for line in source.filled_lines() {
        let (line, text) = line?;
        // NetworkX writes no comment below its preamble.
        let may_be_comment =
            text.starts_with(MARKS) && source.comments.unwrap_or(!source.is_networkx);
        let is_entry = text.ends_with('}') && source.comments.is_none() && left > 0;
        if (may_be_comment && !is_entry)
            || (text.starts_with("# ") && head(text).is_none() && !is_entry)
        {
            continue;
        }
        on_line(line, || {
            if left == 0 {
                let (name, degree) = head(text).ok_or_else(|| {
                    format!("expected a vertex and its degree, found {}", quoted(text))
                })?;
                (from, left, head_line) = (output.verbatim(name)?, degree, line);
                return Ok(());
            }
            let (name, attributes) = neighbour(text).ok_or_else(|| {
                format!(
                    "expected a neighbour and perhaps its attributes in braces, found {}",
                    quoted(text)
                )
            })?;
            signs = Signs {
                has_neighbours: true,
                has_braces: signs.has_braces || attributes.is_some(),
            };
            has_attributes |= attributes.is_some_and(|it| it != "{}");
            left -= 1;
            let to = output.verbatim(name)?;
            output.pair(from, to)
        })?;
    }
    if left > 0 {
        let message = format!(
            "this vertex lacks {}; is the file cut short?",
            counted(left, "neighbour")
        );
        return Err(DataError::from(message).on(head_line));
    } else if has_attributes {
        output.note("the attributes in braces were ignored");
    }
    Ok(signs)
}

/// Whether the first lines have a degree above a neighbour with braces, as no other list does.
pub(in crate::formats::table) fn is_likely(source: &Source) -> Reading<bool> {
    let lines = source.sample()?;
    let first = lines
        .iter()
        .position(|line| head(line).is_none_or(|(_, degree)| degree > 0));
    Ok(first.is_some_and(|at| {
        head(lines[at]).is_some()
            && lines
                .get(at + 1)
                .and_then(|line| neighbour(line))
                .is_some_and(|(name, braces)| {
                    // `0 1` above `1 2 {}` is an edge list.
                    braces.is_some()
                        && (source.is_networkx
                            || !name.contains(SEPARATORS)
                            || name.starts_with('(')
                            || head(lines[at]).is_some_and(|(it, _)| it.contains(' ')))
                })
    }))
}
