//! Checks the names in a table of tuples that are no whole numbers from 0 on. Such a word may be a
//! piece of another notation, a whole list, a title or a missing value.

use itertools::Itertools;

use super::Shape;
use super::cells::BLANKS;
use super::header::{is_source_title, titled_ends};
use super::layout::{Layout, column_of};
use super::names::{is_list_of_numbers, is_missing, open_brackets, shown, whole};
use super::output::Output;
use super::remedy::Setting;
use super::rows::Row;
use super::shapes::arrows;
use super::source::Source;
use crate::formats::Reading;
use crate::wording::quoted;

pub(super) struct Words<'l, 't> {
    source: &'l Source<'t>,
    layout: &'l Layout<'t>,
    has_header: bool,
    /// The columns that hold names.
    columns: Vec<usize>,
    /// Whether the table is a graph, and no option says that its rows are edges.
    is_guessed: bool,
    /// How many have come, and the first with its line.
    count: u64,
    first: Option<(usize, String)>,
    first_missing: Option<(usize, String)>,
    /// The last word for a missing value that was found to be a name.
    cleared: String,
    first_titles: Option<usize>,
}

impl<'l, 't> Words<'l, 't> {
    pub(super) fn new(
        source: &'l Source<'t>,
        layout: &'l Layout<'t>,
        has_header: bool,
        columns: Vec<usize>,
    ) -> Self {
        Self {
            source,
            layout,
            has_header,
            columns,
            is_guessed: source.stated.is_none() && source.ends.is_none() && !source.is_relation,
            count: 0,
            first: None,
            first_missing: None,
            cleared: String::new(),
            first_titles: None,
        }
    }

    /// `name` is in `row`, which has `above` rows of data above it.
    pub(super) fn take(
        &mut self,
        row: &Row,
        above: u64,
        name: &str,
        output: &mut Output,
    ) -> Reading {
        if !name.bytes().all(|it| it.is_ascii_alphanumeric()) {
            self.check_signs(row, above, name, output)?;
        }
        if above > 0 && is_source_title(name) {
            self.check_titles(row)?;
        }
        if is_missing(name) {
            self.check_missing(row, name, output)?;
        }
        if name.parse::<i64>().is_err() {
            self.count += 1;
            self.first.get_or_insert_with(|| (row.line, quoted(name)));
        }
        Ok(())
    }

    fn check_signs(&self, row: &Row, above: u64, name: &str, output: &mut Output) -> Reading {
        let has_blanks = self.layout.dialect.separator == BLANKS;
        if name.contains('\n') {
            return Err("a quote here is closed only on a later line".into());
        }
        check_brackets(self.source, row, name, output)?;
        if !self.is_guessed {
            return Ok(());
        } else if has_blanks && is_punctuation(name) {
            let message = format!("{} does not look like the name of a vertex", quoted(name));
            let remedy = Setting::Ends(self.columns[0], self.columns[1]).when("if it is one");
            // Only a rare one may be a name after all.
            let is_rare = above > 1 || self.has_header;
            return Err(output.ask(row.line, message, is_rare.then_some(remedy)));
        }
        let is_list = || {
            is_list_of_numbers(name)
                || (name.starts_with('[') && name.ends_with(']') && name.contains(','))
        };
        let mut ends = self.columns.iter().filter_map(|&it| row.cells.get(it));
        if ends.any(|it| whole(it).is_some()) && is_list() {
            let question = format!("is {} the name of one vertex?", quoted(name));
            let as_name = Setting::Format(Shape::Edges).when("if it is one name");
            let remedies = match (row.cells.len(), row.text.split(' ').count()) {
                (2, _) => vec![
                    Setting::Format(Shape::Adjacency).when("if it lists neighbours"),
                    as_name,
                ],
                // As in `0,0 0,1`.
                (_, 2) if self.layout.dialect.separator == b',' && !row.text.contains('"') => {
                    vec![Setting::Separator(BLANKS).when("if the space separates two names")]
                }
                _ => vec![as_name],
            };
            return Err(output.ask(row.line, question, remedies));
        }
        Ok(())
    }

    /// Among words, `parent child` may well be an edge. Below numbers it is not.
    fn check_titles(&mut self, row: &Row) -> Reading {
        if self.first_titles.is_some() || titled_ends(row.cells).is_none() {
            return Ok(());
        } else if self.is_guessed && self.first.as_ref().is_none_or(|it| it.0 == row.line) {
            let titles = shown(row.cells, ", ");
            return Err(
                format!("{titles} is a header in the middle of the table; remove it").into(),
            );
        }
        self.first_titles = Some(row.line);
        Ok(())
    }

    fn check_missing(&mut self, row: &Row, name: &str, output: &mut Output) -> Reading {
        // R puts the text `NA` in quotes, and the missing value not.
        if self.is_guessed && self.cleared != name && !row.text.contains(&format!("\"{name}\"")) {
            if !self.is_like_most_names(name) {
                let message = format!(
                    "{} marks a missing value, where a name should be",
                    quoted(name)
                );
                let remedy = Setting::Format(Shape::Edges).when("if it is a name");
                return Err(output.ask(row.line, message, [remedy]));
            }
            name.clone_into(&mut self.cleared);
        }
        self.first_missing
            .get_or_insert_with(|| (row.line, quoted(name)));
        Ok(())
    }

    /// In length and in the case of each letter, as `NA` is like `DE` and `FR`.
    fn is_like_most_names(&self, name: &str) -> bool {
        let case = |it: u8| (it.is_ascii_uppercase(), it.is_ascii_lowercase());
        let data = &self.layout.sample[usize::from(self.has_header)..];
        let others = self.columns.iter().flat_map(|&it| column_of(data, it));
        let others = others.filter(|it| !is_missing(it)).collect_vec();
        let alike = others
            .iter()
            .filter(|it| it.bytes().map(case).eq(name.bytes().map(case)));
        2 * alike.count() > others.len()
    }

    /// For a table that has had so many `rows`.
    pub(super) fn note(&self, rows: u64, output: &mut Output) {
        if let Some(line) = self.first_titles {
            output.note(format!(
                "line {line} looks like a header, but was read as data"
            ));
        }
        if let Some((line, word)) = &self.first_missing {
            output.note(format!(
                "line {line} has {word}, which was read as a name, not as a missing value"
            ));
        }
        if let Some((line, word)) = &self.first
            && 2 * self.count < rows
            && self.first != self.first_missing
        {
            output.note(format!(
                "most names are whole numbers, but line {line} has {word}"
            ));
        }
    }
}

/// Fails if a separator cuts through a pair of brackets, of which `name` has one. The options may
/// insist on that reading, but it fails each trial, so no error suggests them.
pub(super) fn check_brackets(source: &Source, row: &Row, name: &str, output: &Output) -> Reading {
    let is_wanted = (source.stated.is_some() || source.ends.is_some()) && !output.is_trial();
    if open_brackets(name) == 0 || is_wanted || !name.contains(char::is_alphanumeric) {
        return Ok(());
    }
    source.spend(row.text.len())?;
    if open_brackets(row.text) != 0 || row.text.contains(&format!("\"{name}\"")) {
        return Ok(());
    }
    let name = quoted(name);
    Err(format!(
        "{name} has only one of a pair of brackets; if it is a name, put it in double quotes"
    )
    .into())
}

/// Whether a word belongs to another notation: an arrow, `1:` before neighbours, `[1,` in a
/// list, or attributes.
fn is_punctuation(word: &str) -> bool {
    let is_key = word.len() > 1
        && word
            .strip_suffix(':')
            .is_some_and(|key| key.chars().all(char::is_alphanumeric));
    is_key
        || (word.len() > 1 && word.ends_with([',', ';']) && !word.starts_with('&'))
        || (word.len() > 1 && arrows::is_arrow(word))
        || word == "{}"
        || word.starts_with("{'")
}
