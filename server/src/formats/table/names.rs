//! What a cell, or a sequence of cells, looks like.

use itertools::Itertools;
use xxhash_rust::xxh3::xxh3_64;

use crate::formats::{count, is_digits};
use crate::wording::{quoted, shortened};

/// No program writes a longer number.
const LONGEST_NUMBER: usize = 400;

/// With a decimal point or comma.
pub(super) fn number(cell: &str) -> Option<f64> {
    if cell.len() > LONGEST_NUMBER || cell.starts_with(char::is_alphabetic) {
        return None;
    }
    cell.parse()
        .or_else(|_| cell.replacen(',', ".", 1).parse())
        .ok()
}

pub(super) fn is_number(cell: &str) -> bool {
    number(cell).is_some()
}

pub(super) fn is_fraction(cell: &str) -> bool {
    number(cell).is_some_and(|it| it.fract() != 0.0)
}

/// How R, pandas, databases and spreadsheets write that a value is missing.
pub(super) fn is_missing(cell: &str) -> bool {
    matches!(
        cell,
        "NA" | "<NA>" | "NaN" | "nan" | "N/A" | "#N/A" | "NULL" | "None" | "\\N"
    )
}

/// The digits of a whole number that is spelled another way. NumPy and spreadsheets write 7 as `7.0`
/// or `7.000e+00`, and R writes 100000 as `1e+05`. But `7.000` may be seven thousand, and `1e5` may
/// be a hexadecimal id.
#[inline]
pub(super) fn plain_number(cell: &str) -> Option<String> {
    let (digits, rest) = cell.split_at(cell.bytes().take_while(u8::is_ascii_digit).count());
    if rest.is_empty() || digits.is_empty() || cell.len() > LONGEST_NUMBER {
        return None;
    }
    match rest.strip_prefix('.') {
        Some(zeros) if zeros.bytes().all(|it| it == b'0') => {
            (![0, 3].contains(&zeros.len())).then(|| digits.to_owned())
        }
        Some(fraction) if !fraction.contains(['e', 'E']) => None,
        None if !rest.starts_with("e+") && !rest.starts_with("E+") => None,
        _ => {
            let value: f64 = cell.parse().ok()?;
            (value.fract() == 0.0 && value < 1e15).then(|| value.to_string())
        }
    }
}

/// A whole number from 0 on, in any spelling.
#[inline]
pub(super) fn whole(cell: &str) -> Option<u64> {
    count(cell).or_else(|| count(&plain_number(cell)?))
}

/// The beginning of a title, in lower case and without anything but letters and digits.
pub(super) fn plain(title: &str) -> String {
    title
        .chars()
        .take(100)
        .filter(|it| it.is_alphanumeric())
        .flat_map(char::to_lowercase)
        .collect()
}

/// `v` for `v12`, and `None` for a name that does not end in a digit.
pub(super) fn stem(name: &str) -> Option<&str> {
    Some(name.trim_end_matches(|it: char| it.is_ascii_digit())).filter(|&stem| stem != name)
}

/// Whether they are 0, 1, 2, … or 1, 2, 3, ….
pub(super) fn is_numbering<'c>(cells: impl IntoIterator<Item = &'c str>) -> bool {
    let mut numbers = cells.into_iter().map(whole).peekable();
    match numbers.peek() {
        Some(&Some(first @ (0 | 1))) => numbers.zip(first..).all(|(it, at)| it == Some(at)),
        _ => false,
    }
}

/// Whether they are titles that a program makes up: `V1`, `V2`, …, `X1`, `X2`, … or a numbering.
pub(super) fn are_default_titles<'c>(titles: impl IntoIterator<Item = &'c str>) -> bool {
    is_numbering(
        titles
            .into_iter()
            .map(|it| it.trim_start_matches(['V', 'X'])),
    )
}

/// Whether the text is several whole numbers with spaces, commas or semicolons between them.
pub(super) fn is_list_of_numbers(text: &str) -> bool {
    let signs = [' ', '\t', ',', ';'];
    text.contains(signs) && text.split(signs).all(|it| it.is_empty() || is_digits(it))
}

/// Without the space and the single or double quotes around it.
pub(super) fn unquoted(name: &str) -> &str {
    let name = name.trim();
    let within = |quote| name.strip_prefix(quote)?.strip_suffix(quote);
    within('"').or(within('\'')).unwrap_or(name)
}

/// What stands between the brackets around the text. `kinds` are pairs such as `[]`.
pub(super) fn within_brackets<'t>(text: &'t str, kinds: &[&str]) -> Option<&'t str> {
    kinds.iter().find_map(|kind| {
        let (open, close) = kind.split_at(1);
        text.strip_prefix(open)?.strip_suffix(close)
    })
}

/// The name that an item of a list in brackets is, if it is one word or in quotes.
pub(super) fn listed_name(item: &str) -> Option<&str> {
    let (item, name) = (item.trim(), unquoted(item));
    let is_name = match item.len() == name.len() {
        true => name
            .chars()
            .all(|it| it.is_alphanumeric() || "_.-".contains(it)),
        false => !name.contains(&item[..1]) && !name.contains('\\'),
    };
    (is_name && !name.is_empty()).then_some(name)
}

/// How many more brackets the text opens than it closes.
#[inline]
pub(super) fn open_brackets(text: &str) -> isize {
    let step = |byte| match byte {
        b'(' | b'[' | b'{' => 1,
        b')' | b']' | b'}' => -1,
        _ => 0,
    };
    text.bytes().map(step).sum()
}

/// The first cells of a row, for a message.
pub(super) fn shown<S: AsRef<str>>(cells: &[S], between: &str) -> String {
    quoted(
        &cells
            .iter()
            .take(60)
            .map(|it| shortened(it.as_ref(), 61))
            .join(between),
    )
}

/// Tells whether each pair comes as often as its reverse, without keeping the pairs. It sums hashes,
/// so it errs with a chance of about 2⁻⁶⁴.
#[derive(Default)]
pub(super) struct Symmetry(u64);

impl Symmetry {
    pub(super) fn add(&mut self, from: u64, to: u64) {
        let hash = |a: u64, b: u64| xxh3_64(&(u128::from(a) << 64 | u128::from(b)).to_le_bytes());
        self.0 = self
            .0
            .wrapping_add(hash(from, to))
            .wrapping_sub(hash(to, from));
    }

    pub(super) fn add_names(&mut self, from: &str, to: &str) {
        self.add(xxh3_64(from.as_bytes()), xxh3_64(to.as_bytes()));
    }

    pub(super) fn holds(&self) -> bool {
        self.0 == 0
    }
}
