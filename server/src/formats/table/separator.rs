//! Tells what stands between the cells of a table.

use itertools::Itertools;

use super::SAMPLE;
use super::cells::BLANKS;
use super::header::titled_ends;
use super::names::is_number;
use super::rows::declared;
use super::source::{MARKS, Source, glimpse};
use crate::formats::Reading;

/// The least likely first.
pub(super) const CANDIDATES: [u8; 4] = [b'|', b',', b';', b'\t'];

/// What the option `separator` or a first line `sep=` says.
pub(super) fn stated(source: &Source) -> Option<u8> {
    let first = glimpse(source.text).lines().next();
    source.separator.or_else(|| declared(first?.trim()))
}

pub(super) fn of(source: &Source) -> Reading<u8> {
    if let Some(known) = stated(source) {
        return Ok(known);
    }
    let promised = match source.ending {
        "csv" => b',',
        "tsv" => b'\t',
        _ => BLANKS,
    };
    // A line that starts with a mark counts if the ending makes it a row, or if there is no other.
    let has_unmarked = source.unmarked_lines().next().transpose()?.is_some();
    let is_row = |line: &str| {
        line.strip_prefix(MARKS).is_none_or(|rest| {
            let is_promised = promised != BLANKS && rest.contains(char::from(promised));
            (is_promised && rest.starts_with(char::is_alphanumeric))
                || (!has_unmarked && !rest.is_empty() && !rest.starts_with(' '))
        })
    };
    let sample: Vec<&str> = source
        .lines()
        .map_ok(|(_, line)| glimpse(line))
        .filter_ok(|line| !line.trim().is_empty() && is_row(line.trim()))
        .take(SAMPLE)
        .try_collect()?;
    let bared = sample.iter().map(|line| bare(line)).collect_vec();
    let best = CANDIDATES
        .into_iter()
        .filter_map(|it| Some((evidence(&sample, &bared, it, promised)?, it)));
    let is_plain_list = || {
        sample.iter().all(|line| {
            line.split_whitespace().count() == 2 || line.split_whitespace().all(is_number)
        })
    };
    Ok(match best.max_by_key(|&(evidence, _)| evidence) {
        Some((_, separator)) => separator,
        None if is_plain_list() => BLANKS,
        None => promised,
    })
}

/// Without what is quoted or bracketed, and without the attributes that NetworkX writes.
pub(super) fn bare(line: &str) -> String {
    // Between tabs, a quote without a partner quotes nothing.
    let line = match line.contains('\t') && line.matches('"').count() % 2 == 1 {
        true => line.replace('"', "_"),
        false => line.to_owned(),
    };
    let unquoted = line
        .trim_end_matches([' ', '\t'])
        .split('"')
        .step_by(2)
        .join("_");
    unquoted
        .split('{')
        .next()
        .unwrap_or_default()
        .split(['(', ')', '[', ']'])
        .step_by(2)
        .join("_")
}

/// `None` if it is not the separator. Else whether it parts known titles, whether each line has it
/// equally often, and whether most lines have it. `lines` are those of the sample, [`bare`].
fn evidence(sample: &[&str], lines: &[String], separator: u8, promised: u8) -> Option<[bool; 3]> {
    let sign = char::from(separator);
    let with = lines
        .iter()
        .filter(|line| line.contains(sign))
        .collect_vec();
    let is_accident = match separator {
        b',' => with.iter().all(|line| has_decimal_commas(line)),
        b'\t' if promised != b'\t' => is_only_spacing(lines, &with),
        _ => false,
    };
    let is_common = 2 * with.len() > lines.len();
    // A title may outnumber a short table.
    if is_accident || !(is_common || lines.last()?.contains(sign)) {
        return None;
    }
    let has_titles = sample
        .iter()
        .take(10)
        .any(|line| titled_ends(&line.split(sign).collect_vec()).is_some());
    Some([
        has_titles,
        lines
            .iter()
            .map(|line| line.matches(sign).count())
            .all_equal(),
        is_common,
    ])
}

/// As in `a b 0,5`.
fn has_decimal_commas(line: &str) -> bool {
    let mut fields = line.split_whitespace();
    !fields.by_ref().take(2).any(|end| end.contains(',')) && fields.all(is_number)
}

/// Whether tabs are mixed with spaces, or are there to align. `with` are the `lines` that have one.
fn is_only_spacing(lines: &[String], with: &[&String]) -> bool {
    let are_numbers =
        |cell: &str| cell.trim().contains(' ') && cell.split_whitespace().all(is_number);
    !with[with.len() / 2..]
        .iter()
        .map(|line| line.matches('\t').count())
        .all_equal()
        || with.iter().any(|line| line.split('\t').any(are_numbers))
        || lines
            .iter()
            .skip(1)
            .any(|line| !line.contains('\t') && line.trim().contains(' '))
}
