//! The format of Large Graph Layout, which igraph writes too.
//!
//! ```text
//! # a
//! b 1.5
//! c
//! ```
//!
//! A *head* `# a` names a vertex. Each line below it has a neighbour, and perhaps a weight.

use itertools::Itertools;

use crate::formats::Reading;
use crate::formats::table::names::is_number;
use crate::formats::table::output::{Output, trial};
use crate::formats::table::remedy::Setting;
use crate::formats::table::source::{Source, glimpse};
use crate::formats::table::{SAMPLE, Shape, on_line};
use crate::wording::quoted;

enum Entry<'t> {
    Head(&'t str),
    /// With whether it has a weight.
    Neighbour(&'t str, bool),
}

fn entry(text: &str) -> Option<Entry<'_>> {
    let mut words = text.strip_prefix('#').unwrap_or(text).split_whitespace();
    match (
        text.starts_with('#'),
        words.next()?,
        words.next(),
        words.next(),
    ) {
        (true, name, None, _) => Some(Entry::Head(name)),
        (false, name, weight, None) if weight.is_none_or(is_number) => {
            Some(Entry::Neighbour(name, weight.is_some()))
        }
        _ => None,
    }
}

/// Whether the heads are more than comments in an edge list: the whole file fits, and among its
/// first lines a head is another's neighbour, or several heads have neighbours that are no edges.
/// It asks if there are several heads, and only words with numbers below them.
pub(in crate::formats::table) fn is_likely(source: &Source, output: &mut Output) -> Reading<bool> {
    if source.comments.is_some() || !source.text.trim_start().starts_with('#') {
        return Ok(false);
    }
    let lines: Vec<_> = source
        .filled_lines()
        .map_ok(|(line, text)| (line, glimpse(text)))
        .take(10 * SAMPLE)
        .try_collect()?;
    let (mut heads, mut neighbours, mut has_lone_name) = (Vec::new(), Vec::new(), false);
    let mut loops = 0;
    let is_head = |(_, text): &(usize, &str)| text.starts_with('#');
    let sections = lines
        .iter()
        .tuple_windows()
        .filter(|(line, next)| is_head(line) && !is_head(next))
        .count();
    for &(_, text) in &lines {
        match entry(text) {
            Some(Entry::Head(name)) => heads.push(name),
            // An edge list may have the source of its edges as a comment above them.
            Some(Entry::Neighbour(name, true)) if heads.last() == Some(&name) => loops += 1,
            Some(Entry::Neighbour(name, has_weight)) => {
                neighbours.push(name);
                has_lone_name |= !has_weight && !name.contains([',', ';', '|']);
            }
            None => return Ok(false),
        }
    }
    let is_linked = heads.iter().any(|head| neighbours.contains(head));
    let is_clear = is_linked || (has_lone_name && !source.is_relation);
    let is_possible =
        sections > 1 && !source.is_relation && !neighbours.iter().any(|it| is_number(it));
    if heads.len() < 2
        || loops > neighbours.len()
        || !(is_clear || is_possible)
        || trial(|output| read(source, output))?.is_none()
    {
        return Ok(false);
    } else if !is_clear {
        let remedies = [
            Setting::Format(Shape::Lgl).when("if so"),
            Setting::Comments(true).when("if it is a comment"),
        ];
        return Err(output.ask(
            lines[0].0,
            "does this line name a vertex of an LGL file?",
            remedies,
        ));
    }
    Ok(true)
}

pub(in crate::formats::table) fn read(source: &Source, output: &mut Output) -> Reading {
    let (mut head, mut has_weights) = (None, false);
    for line in source.filled_lines() {
        let (line, text) = line?;
        on_line(line, || match (entry(text), head) {
            (Some(Entry::Head(name)), _) => output.verbatim(name).map(|it| head = Some(it)),
            (Some(Entry::Neighbour(name, has_weight)), Some(from)) => {
                has_weights |= has_weight;
                let to = output.verbatim(name)?;
                output.edge(from, to, false)
            }
            (_, None) => Err(format!("expected `#` and a vertex, found {}", quoted(text)).into()),
            (None, _) => Err(format!(
                "expected a vertex and perhaps a weight, found {}",
                quoted(text)
            )
            .into()),
        })?;
    }
    if has_weights {
        output.note("the weights were ignored");
    }
    Ok(())
}
