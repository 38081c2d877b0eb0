//! One pair in each line, as programs print it: `(1, 2)`, `['a', 'b'],`, `{1,2}`, `edge(1,2).` or `1 2;`.

use itertools::Itertools;

use crate::formats::table::names::{listed_name, within_brackets};
use crate::formats::table::output::Output;
use crate::formats::table::source::Source;
use crate::formats::table::{comments, on_line};
use crate::formats::{Reading, is_digits};
use crate::wording::quoted;

struct Entry<'t> {
    /// Up to and with the bracket, such as `edge(`. Empty if the line has no brackets.
    opening: &'t str,
    /// The first three at most.
    names: Vec<&'t str>,
}

impl<'t> Entry<'t> {
    /// Only numbers may do without brackets or commas, since `Ann Lee;` is one name.
    fn of(line: &'t str) -> Option<Self> {
        let text = line.trim_end_matches([',', ';', '.']).trim_end();
        let group = text.trim_start_matches(|it: char| it.is_alphanumeric() || it == '_');
        let (opening, inner) = within_brackets(group, &["()", "[]", "{}"])
            .map_or(("", text), |it| (&text[..=text.len() - group.len()], it));
        let names: Option<Vec<&str>> = if !opening.is_empty() && inner.contains(',') {
            inner.split(',').take(3).map(listed_name).collect()
        } else {
            let words = inner.split([' ', '\t', ',']).filter(|it| !it.is_empty());
            words
                .take(3)
                .map(|it| is_digits(it).then_some(it))
                .collect()
        };
        names.map(|names| Self { opening, names })
    }

    fn pair(line: &'t str) -> Option<(&'t str, (&'t str, &'t str))> {
        let Self { opening, names } = Self::of(line)?;
        Some((opening, names.into_iter().collect_tuple()?))
    }
}

/// Whether most of the first lines are in this notation.
pub(in crate::formats::table) fn is_likely(source: &Source) -> Reading<bool> {
    let is_entry = |line: &str| {
        Entry::of(line).is_some_and(|it| match it.opening {
            "" => it.names.len() == 2 && line.ends_with(';'),
            _ => it.names.len() > 1,
        })
    };
    let lines = source.sample()?;
    Ok(2 * lines.iter().filter(|line| is_entry(line)).count() > lines.len())
}

pub(in crate::formats::table) fn read(source: &Source, output: &mut Output) -> Reading {
    let (source, mut first) = (&source.below_header()?, None);
    for line in source.filled_lines() {
        let (line, text) = line?;
        if comments::is_comment(source, (line, text), |it| Entry::of(it).is_some(), output)? {
            continue;
        }
        on_line(line, || {
            let (opening, (from, to)) = Entry::pair(text)
                .ok_or_else(|| format!("expected one pair of names, found {}", quoted(text)))?;
            let (first_line, first_opening) = *first.get_or_insert((line, opening));
            if opening != first_opening {
                let text = quoted(text);
                return Err(format!("{text} is not written like line {first_line}").into());
            }
            let (from, to) = (output.vertex(from)?, output.vertex(to)?);
            output.pair(from, to)
        })?;
    }
    if first.is_none() {
        output.note_no_edges(source);
    }
    Ok(())
}
