//! Edges that are drawn: `1 -- 2`, `a -> b -> c;` or `a->b`. A line may also have a lone vertex.

use crate::formats::Reading;
use crate::formats::table::names::is_number;
use crate::formats::table::output::Output;
use crate::formats::table::remedy::Setting;
use crate::formats::table::source::Source;
use crate::formats::table::{comments, on_line};
use crate::wording::quoted;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Direction {
    Forward,
    Backward,
    Both,
}

/// An arrow comes before those that it starts with.
const ARROWS: &[(&str, Direction)] = &[
    ("<-->", Direction::Both),
    ("<->", Direction::Both),
    ("<--", Direction::Backward),
    ("<-", Direction::Backward),
    ("-->", Direction::Forward),
    ("---", Direction::Both),
    ("--", Direction::Both),
    ("->", Direction::Forward),
    ("=>", Direction::Forward),
    ("→", Direction::Forward),
    ("←", Direction::Backward),
    ("↔", Direction::Both),
    ("—", Direction::Both),
    ("–", Direction::Both),
    ("-", Direction::Both),
];

/// The dashes at the end of [`ARROWS`], which are arrows only between spaces.
const DASHES: usize = 3;

pub(in crate::formats::table) fn is_arrow(word: &str) -> bool {
    ARROWS.iter().any(|&(arrow, _)| arrow == word)
}

/// Whether the text has an arrow other than a dash.
pub(in crate::formats::table) fn has_arrow(text: &str) -> bool {
    ARROWS[..ARROWS.len() - DASHES]
        .iter()
        .any(|&(arrow, _)| text.contains(arrow))
}

/// The text before the first arrow outside quotes, its direction, and the text after it. In a line
/// with white space an arrow must have some on both sides, since a name may contain `--`.
fn split(text: &str, is_spaced: bool) -> Option<(&str, Direction, &str)> {
    let arrows = if is_spaced {
        ARROWS
    } else {
        &ARROWS[..ARROWS.len() - DASHES]
    };
    let quoted = text
        .strip_prefix('"')
        .and_then(|rest| rest.find('"'))
        .map_or(0, |end| end + 2);
    let starts = text[quoted..].match_indices(['<', '-', '=', '→', '←', '↔', '—', '–']);
    starts
        .map(|(at, _)| text.split_at(quoted + at))
        .find_map(|(before, rest)| {
            let (after, direction) = arrows
                .iter()
                .find_map(|&(arrow, direction)| Some((rest.strip_prefix(arrow)?, direction)))?;
            let has_spaces =
                before.ends_with(char::is_whitespace) && after.starts_with(char::is_whitespace);
            (has_spaces || !is_spaced).then(|| (before.trim_end(), direction, after.trim_start()))
        })
}

/// A line without the attributes in brackets and the `;` at its end, and whether its arrows stand between spaces.
fn statement(line: &str) -> (&str, bool) {
    let text = without_attributes(line)
        .unwrap_or(line.trim_end_matches([';', ',']))
        .trim_end();
    (
        text,
        split(text, true).is_some()
            || (text.contains(char::is_whitespace) && split(text, false).is_none()),
    )
}

/// For a line such as `a -> b [color=red];`.
fn without_attributes(line: &str) -> Option<&str> {
    let (text, attributes) = line
        .trim_end_matches([';', ' '])
        .strip_suffix(']')?
        .split_once(" [")?;
    attributes.contains('=').then_some(text)
}

/// The name that a side of an arrow is, if it is one.
fn name(side: &str, may_have_spaces: bool) -> Option<&str> {
    if let Some(inner) = side.strip_prefix('"').and_then(|it| it.strip_suffix('"')) {
        return (!inner.is_empty() && !inner.contains('"')).then_some(inner);
    }
    let is_tuple = side.starts_with('(') && side.find(')') == Some(side.len() - 1);
    let is_list = side.contains([',', ';', '|', '\t', '[', '{', '"'])
        || (side.contains(' ')
            && (!may_have_spaces
                || side.split_whitespace().all(is_number)
                || side.split_whitespace().any(is_arrow)));
    (!side.is_empty() && !is_arrow(side) && (is_tuple || !is_list)).then_some(side)
}

/// Whether a line starts with an edge.
fn is_edge(line: &str) -> bool {
    let (text, is_spaced) = statement(line);
    split(text, is_spaced).is_some_and(|(before, _, after)| {
        let next = split(after, is_spaced).map_or(after, |(next, ..)| next);
        // `a - b c` may be a row of a table.
        let may_have_spaces = is_spaced && has_arrow(text);
        name(before, may_have_spaces)
            .and(name(next, may_have_spaces))
            .is_some()
    })
}

/// Whether edges outnumber those of the first lines that are neither edges nor lone words. In a
/// relation, `a--b` may be a name and `a - b` a triple.
pub(in crate::formats::table) fn is_likely(source: &Source) -> Reading<bool> {
    let lines = source.sample()?;
    let is_clear = |line: &str| !source.is_relation || (statement(line).1 && has_arrow(line));
    let edges = lines
        .iter()
        .filter(|line| is_edge(line) && is_clear(line))
        .count();
    let others = lines
        .iter()
        .filter(|line| !is_edge(line) && name(statement(line).0, false).is_none())
        .count();
    Ok(edges > others)
}

pub(in crate::formats::table) fn read(source: &Source, output: &mut Output) -> Reading {
    let source = &source.below_header()?;
    // `a -> b c` may mean two edges, or a weight, unless names before an arrow have spaces too.
    let mut may_have_spaces = source.stated.is_some();
    for line in source.unmarked_lines() {
        may_have_spaces |= split(line?.1, true)
            .is_some_and(|(before, ..)| before.contains(' ') && !before.starts_with(['"', '(']));
    }
    let (mut is_first, mut has_attributes) = (true, false);
    for line in source.filled_lines() {
        let (line, whole) = line?;
        if whole.starts_with("//") || comments::is_comment(source, (line, whole), is_edge, output)?
        {
            continue;
        }
        let (mut text, is_spaced) = statement(whole);
        let mut last = None;
        loop {
            let (side, next) = split(text, is_spaced)
                .map_or((text, None), |(side, direction, rest)| {
                    (side, Some((direction, rest)))
                });
            source.spend(side.len())?;
            let is_lone = last.is_none() && next.is_none();
            let Some(name) = name(side, may_have_spaces && is_spaced && !is_lone) else {
                let remedy =
                    (is_first && is_lone).then(|| Setting::Skip(line).when("to pass over it"));
                let message = format!(
                    "expected one name, found {}; a name with spaces or commas needs double quotes",
                    quoted(side)
                );
                return Err(output.ask(line, message, remedy));
            };
            if is_lone && is_first {
                output.note(format!(
                    "{} on line {line} was read as a vertex, not as a title",
                    quoted(name)
                ));
            }
            let vertex = on_line(line, || output.vertex(name))?;
            on_line(line, || match last {
                Some((from, Direction::Backward)) => output.edge(vertex, from, true),
                Some((from, direction)) => {
                    output.edge(from, vertex, direction == Direction::Forward)
                }
                None => Ok(()),
            })?;
            let Some((direction, rest)) = next else { break };
            (last, text) = (Some((vertex, direction)), rest);
        }
        is_first = false;
        has_attributes |= without_attributes(whole).is_some();
    }
    if has_attributes {
        output.note("the attributes in brackets were ignored");
    }
    Ok(())
}
