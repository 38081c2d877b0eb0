//! Lists of neighbours with a colon after each vertex: `1: 2 3 4`, `a: b, c` or `1: [2, 3]`.

use itertools::Itertools;

use crate::formats::table::names::{is_number, unquoted};
use crate::formats::table::output::Output;
use crate::formats::table::remedy::Setting;
use crate::formats::table::source::Source;
use crate::formats::table::{comments, on_line, separator};
use crate::formats::{Reading, is_digits};
use crate::wording::quoted;

/// The vertex and the text of its neighbours.
fn entry(line: &str) -> Option<(&str, &str)> {
    let (head, rest) = line.split_once(':')?;
    let is_spaced = rest.is_empty() || rest.starts_with([' ', '\t', '[']);
    let is_numeric = is_digits(head)
        && rest
            .split([' ', ','])
            .all(|it| it.is_empty() || is_digits(it));
    let rest = rest.trim().trim_end_matches([',', ';']);
    let bracketed = |open, close| rest.strip_prefix(open)?.strip_suffix(close);
    let rest = bracketed('[', ']').or(bracketed('{', '}')).unwrap_or(rest);
    let head = unquoted(head);
    let is_plain = !head.is_empty() && !head.contains(['\t', ',', ';']) && !rest.contains(':');
    (is_plain && (is_spaced || is_numeric)).then_some((head, rest))
}

/// Commas or tabs separate them if the vertices have spaces in their names, or if the text has commas.
fn neighbours(text: &str, names_have_spaces: bool) -> impl Iterator<Item = &str> {
    let at_spaces = !names_have_spaces && !text.contains(',');
    text.split(move |it: char| it == ',' || it == '\t' || (at_spaces && it.is_whitespace()))
        .map(unquoted)
        .filter(|name| !name.is_empty())
}

/// Whether most of the first lines are such lists.
pub(in crate::formats::table) fn is_likely(source: &Source) -> Reading<bool> {
    let lines = source.sample()?;
    let entries = lines.iter().filter_map(|line| entry(line)).collect_vec();
    let is_head = |name: &str| entries.iter().any(|&(head, _)| head == name);
    // `Alien: Covenant,ann` is an edge, and so is `1:2` with the right separator.
    let is_plain = entries.iter().all(|(head, rest)| {
        is_number(head) || !(head.contains(' ') || rest.contains([',', ';', '\t', '|']))
    });
    let is_closed = entries.iter().any(|(_, rest)| {
        neighbours(rest, true)
            .chain(neighbours(rest, false))
            .any(is_head)
    });
    let is_list = lines.iter().any(|line| line.contains([' ', '\t']));
    let is_spreadsheet = ["csv", "tsv"].contains(&source.ending) && !is_closed;
    Ok(2 * entries.len() > lines.len()
        && is_list
        && (is_plain || is_closed)
        && !is_spreadsheet
        && separator::stated(source).is_none())
}

pub(in crate::formats::table) fn read(source: &Source, output: &mut Output) -> Reading {
    let source = &source.below_header()?;
    let (mut names_have_spaces, mut are_numbers) = (false, true);
    for line in source.unmarked_lines() {
        if let Some((head, _)) = entry(line?.1) {
            names_have_spaces |= head.contains(' ');
            are_numbers &= is_number(head);
        }
    }
    let mut is_first = true;
    for line in source.filled_lines() {
        let (line, text) = line?;
        if comments::is_comment(source, (line, text), |it| entry(it).is_some(), output)? {
            continue;
        }
        let Some((head, rest)) = entry(text) else {
            let remedy = is_first.then(|| Setting::Skip(line).when("to pass over it"));
            let message = format!(
                "expected a vertex, a colon and its neighbours, found {}",
                quoted(text)
            );
            return Err(output.ask(line, message, remedy));
        };
        is_first = false;
        let take = || {
            let from = output.vertex(head)?;
            for name in neighbours(rest, names_have_spaces) {
                source.spend(name.len())?;
                let is_odd = name.contains(['(', ')', '[', ']', '"'])
                    || (name.contains(' ') && !names_have_spaces);
                if is_odd && (are_numbers || !names_have_spaces) {
                    return Err(format!(
                        "{} does not look like the name of a vertex",
                        quoted(name)
                    )
                    .into());
                }
                let to = output.vertex(name)?;
                output.pair(from, to)?;
            }
            Ok(())
        };
        on_line(line, take)?;
    }
    Ok(())
}
