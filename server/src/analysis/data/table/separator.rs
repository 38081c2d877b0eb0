//! Tells what stands between the cells of a table.

use itertools::Itertools;

use super::layout::titled_ends;
use super::rows::{BLANKS, declared, is_comment};
use super::{SAMPLE, is_number};
use crate::analysis::data::{DataFile, lines};

/// The least likely first.
const CANDIDATES: [u8; 4] = [b'|', b',', b';', b'\t'];

/// The characters of a line that are looked at.
const GLIMPSE: usize = 10_000;

pub(super) fn of(file: &DataFile) -> u8 {
    let named = lines(&file.text)
        .next()
        .and_then(|(_, line)| declared(line));
    if let Some(known) = file.options.separator.or(named) {
        return known;
    }
    let promised = match file.ending.as_str() {
        "csv" => b',',
        "tsv" => b'\t',
        _ => BLANKS,
    };
    let rows = file
        .text
        .split('\n')
        .filter(|line| !line.trim().is_empty() && !is_comment(line.trim(), promised));
    let sample = rows
        .take(SAMPLE)
        .map(|line| line.chars().take(GLIMPSE).collect::<String>())
        .collect_vec();
    let bared = sample.iter().map(|line| bare(line)).collect_vec();
    let best = CANDIDATES
        .into_iter()
        .filter_map(|it| Some((evidence(&sample, &bared, it, promised)?, it)));
    let is_plain_list = || {
        sample.iter().all(|line| {
            line.split_whitespace().count() == 2 || line.split_whitespace().all(is_number)
        })
    };
    match best.max_by_key(|&(evidence, _)| evidence) {
        Some((_, separator)) => separator,
        None if is_plain_list() => BLANKS,
        None => promised,
    }
}

/// Without what is quoted or bracketed, and without the attributes that NetworkX writes.
fn bare(line: &str) -> String {
    let unquoted = line
        .trim_end_matches([' ', '\t'])
        .split('"')
        .step_by(2)
        .join("_");
    unquoted
        .split('{')
        .next()
        .unwrap_or_default()
        .split(['(', ')'])
        .step_by(2)
        .join("_")
}

/// `None` if it is not the separator. Else whether it parts known titles, whether each line has it
/// equally often, and whether most lines have it. `lines` are those of the sample, [`bare`].
fn evidence(sample: &[String], lines: &[String], separator: u8, promised: u8) -> Option<[bool; 3]> {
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
        .any(|line| titled_ends(&line.split(sign).map(String::from).collect_vec()).is_some());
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
