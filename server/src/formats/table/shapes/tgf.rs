//! The Trivial Graph Format: the vertices, a line `#`, and the edges. A label may follow each.
//!
//! ```text
//! 1 First node
//! 2
//! #
//! 1 2 a label
//! ```

use rustc_hash::FxHashSet;

use crate::formats::Reading;
use crate::formats::table::on_line;
use crate::formats::table::output::Output;
use crate::formats::table::source::Source;
use crate::wording::quoted;

/// What a set takes for each id, while it grows.
const BYTES_AN_ID: usize = 64;

/// Whether a line `#` comes before any other comment, and not first.
pub(in crate::formats::table) fn has_divider(source: &Source) -> Reading<bool> {
    if source.text.trim_start().starts_with('#') || !source.contains(b'#')? {
        return Ok(false);
    }
    let mut marked = source
        .filled_lines()
        .filter(|line| !matches!(line, Ok((_, text)) if !text.starts_with('#')));
    Ok(marked
        .next()
        .transpose()?
        .is_some_and(|(_, text)| text == "#"))
}

/// Tells whether the file may be an edge list as well: each line has two words, and there is no edge
/// or some label is also an id.
pub(in crate::formats::table) fn read(source: &Source, output: &mut Output) -> Reading<bool> {
    let (memory, mut ids) = (source.budget.reserve(0)?, FxHashSet::default());
    let (mut is_divided, mut has_labels, mut has_edges) = (false, false, false);
    let (mut are_pairs, mut has_id_as_label, mut last_label) = (true, false, None);
    for line in source.filled_lines() {
        let (line, text) = line?;
        if text == "#" && !std::mem::replace(&mut is_divided, true) {
            continue;
        }
        let mut words = text.split_whitespace();
        let (first, second, third) = (words.next().unwrap_or(text), words.next(), words.next());
        are_pairs &= second.is_some() && third.is_none();
        on_line(line, || {
            if !is_divided {
                memory.grow(BYTES_AN_ID)?;
                if !ids.insert(first) {
                    return Err(format!("the vertex {} is declared twice", quoted(first)).into());
                }
                has_labels |= second.is_some();
                has_id_as_label |= last_label == Some(first)
                    || second.is_some_and(|it| it != first && ids.contains(it));
                last_label = second;
                return output.verbatim(first).map(drop);
            }
            let second =
                second.ok_or("expected the two ends of an edge; is the file cut short?")?;
            if let Some(stray) = [first, second].into_iter().find(|it| !ids.contains(it)) {
                return Err(format!(
                    "{} is not among the vertices above the line `#`",
                    quoted(stray)
                )
                .into());
            }
            (has_edges, has_labels) = (true, has_labels || third.is_some());
            let (from, to) = (output.verbatim(first)?, output.verbatim(second)?);
            output.pair(from, to)
        })?;
    }
    if !is_divided {
        return Err(
            "a TGF file has a line `#` between its vertices and its edges; is it cut short?".into(),
        );
    } else if has_labels {
        output.note("the labels were ignored, and the vertices are named by their ids");
    }
    Ok(are_pairs && (has_id_as_label || !has_edges))
}
