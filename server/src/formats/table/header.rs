//! Tells whether the first row of a table is a header.

use itertools::Itertools;

use super::cells::BLANKS;
use super::layout::{COLUMNS, Layout};
use super::names::{are_default_titles, is_number, plain, shown, stem};
use super::output::Output;
use super::remedy::Setting;
use super::source::Source;
use crate::formats::{Reading, count};

/// Titles of the two ends, in lower case and without anything but letters and digits.
const ENDS: &[[&str; 2]] = &[
    ["source", "target"],
    ["from", "to"],
    ["src", "dst"],
    ["src", "dest"],
    ["src", "tgt"],
    ["source", "destination"],
    ["origin", "destination"],
    ["sourceid", "targetid"],
    ["sourcenode", "targetnode"],
    ["fromid", "toid"],
    ["fromnode", "tonode"],
    ["fromnodeid", "tonodeid"],
    ["node1", "node2"],
    ["nodea", "nodeb"],
    ["vertex1", "vertex2"],
    ["id1", "id2"],
    ["parent", "child"],
    ["sender", "receiver"],
    ["tail", "head"],
];

/// Titles of columns that hold no end.
const OTHERS: &[&str] = &[
    "unnamed0",
    "id",
    "index",
    "idx",
    "nr",
    "no",
    "row",
    "edge",
    "edgeid",
    "weight",
    "value",
    "cost",
    "label",
    "type",
    "date",
    "time",
    "timestamp",
];

/// The places of the known titles of two ends.
pub(super) fn titled_ends<S: AsRef<str>>(row: &[S]) -> Option<[usize; 2]> {
    let titles = row
        .iter()
        .take(COLUMNS)
        .map(|it| plain(it.as_ref()))
        .collect_vec();
    let place = |title: &str| titles.iter().position(|it| it == title);
    ENDS.iter()
        .find_map(|[source, target]| Some([place(source)?, place(target)?]))
}

/// Whether it is a known title of the first end, in any case.
#[inline]
pub(super) fn is_source_title(word: &str) -> bool {
    ENDS.iter().any(|[it, _]| it.eq_ignore_ascii_case(word))
}

/// Whether a column with this title is known to hold no end.
pub(super) fn is_other_title(title: &str) -> bool {
    title == "#" || OTHERS.contains(&&*plain(title))
}

/// Whether a column with this title is likely to hold numbers that are no ends.
pub(super) fn is_weight_title(title: &str) -> bool {
    let titles = [
        "w", "wt", "count", "length", "dist", "distance", "capacity", "rating", "score",
    ];
    is_other_title(title) || titles.contains(&&*plain(title))
}

impl Layout<'_> {
    /// `recurs` tells of some names whether a later row has one.
    pub(super) fn has_header(
        &self,
        source: &Source,
        recurs: impl FnOnce(&[&str]) -> Reading<bool>,
        output: &mut Output,
    ) -> Reading<bool> {
        let first = self
            .columns
            .iter()
            .take(COLUMNS)
            .map(|&column| (column, self.first()[column].as_str()))
            .collect_vec();
        let names = first
            .iter()
            .map(|&(_, name)| name)
            .filter(|name| !name.is_empty())
            .collect_vec();
        let by_title = source.ends.iter().flatten().any(|end| count(end).is_none());
        // Below a line of counts, the option is about that line.
        let stated = source.header.filter(|_| self.counts.is_none());
        if let Some(known) = stated
            .or(by_title.then_some(true))
            .or(names.is_empty().then_some(false))
        {
            return Ok(known);
        }
        let separator = self.dialect.separator;
        let shown = shown(&names, if separator == BLANKS { " " } else { ", " });
        let ask = |output: &mut Output| {
            let answers = [true, false].map(|it| Setting::Header(it).into());
            Err(output.ask(self.first_line(), format!("is {shown} a header?"), answers))
        };
        let read_as_data =
            format!("{shown} was read as data; if it is a header, say `header = true`");
        let (is_titled, has_number) = (
            titled_ends(self.first()).is_some(),
            names.iter().any(|name| is_number(name)),
        );
        let words_over_numbers = first.iter().any(|&(column, name)| {
            !name.is_empty() && !is_number(name) && self.is_numeric_below(column)
        });
        // Such as `v1` over `v3`.
        let is_like_data = |&(column, name): &(usize, &str)| {
            stem(name).is_some() && self.data_below(column).any(|cell| stem(cell) == stem(name))
        };
        let is_alike = first.iter().all(is_like_data);
        // What pandas writes above columns without titles.
        let is_numbering = names.len() > 1
            && names
                .iter()
                .zip(0..)
                .all(|(name, number)| count(name) == Some(number));
        let has_corner = first[0].1.is_empty() && self.sample.len() > 1;
        let are_all = |known: bool| names.iter().all(|name| output.knows(name) == Some(known));
        let (are_elements, are_unknown) = (are_all(true), are_all(false));
        if has_corner
            || (is_titled && !is_alike && (words_over_numbers || !recurs_in_sample(self, &names)))
        {
            return Ok(true);
        } else if is_numbering
            && first.iter().take(2).any(|&(column, _)| {
                self.below(column).next().is_some() && !self.below(column).any(is_number)
            })
        {
            return ask(output);
        } else if has_number || is_alike || are_elements {
            if is_numbering && separator == b',' && !self.goes_on_from_first_row() {
                output.note(read_as_data);
            }
            return Ok(false);
        } else if is_titled {
            return ask(output);
        }
        let is_spreadsheet =
            ![BLANKS, b'\t'].contains(&separator) || ["csv", "tsv"].contains(&source.ending);
        // What R writes above columns without titles, unless other names are like them.
        let is_made_up = names.len() > 1
            && are_default_titles(names.iter().copied())
            && !first.iter().any(is_like_data);
        match (recurs(&names)?, words_over_numbers) {
            (true, false) => Ok(false),
            (true, true) if first.len() == 2 => Ok(false),
            (true, true) => ask(output),
            (false, _) if self.sample.len() == 1 => Ok(false),
            (false, _)
                if is_made_up
                    || (words_over_numbers && (is_spreadsheet || self.sample.len() > 2)) =>
            {
                output.note(format!("{shown} was taken for a header"));
                Ok(true)
            }
            (false, _) if is_spreadsheet || are_unknown => ask(output),
            (false, _) => {
                if names.len() > 1 && self.sample.len() > 2 {
                    output.note(read_as_data);
                }
                Ok(false)
            }
        }
    }

    /// Whether the second row is one that follows the edge `0,1` in a sorted list.
    fn goes_on_from_first_row(&self) -> bool {
        self.sample.get(1).is_none_or(|row| match &row.cells[..] {
            [from, to, ..] => from == "1" || (from == "0" && to != "1"),
            _ => true,
        })
    }

    /// The cells of a column that are not empty, outside the first row and its copies.
    fn data_below(&self, column: usize) -> impl Iterator<Item = &str> {
        let rows = self.sample.iter().filter(|row| row.cells != self.first());
        rows.map(move |row| row.cell(column))
            .filter(|cell| !cell.is_empty())
    }

    fn is_numeric_below(&self, column: usize) -> bool {
        self.data_below(column).next().is_some() && self.data_below(column).all(is_number)
    }
}

fn recurs_in_sample(layout: &Layout, names: &[&str]) -> bool {
    let ends = titled_ends(layout.first()).into_iter().flatten();
    // Files that were joined end to end have their header several times.
    let others = layout
        .sample
        .iter()
        .filter(|row| row.cells != layout.first());
    others
        .cartesian_product(ends)
        .any(|(row, column)| names.contains(&row.cell(column)))
}
