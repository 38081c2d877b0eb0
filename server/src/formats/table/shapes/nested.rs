//! Lists of neighbours in two columns, of which the second holds a whole list: `1,2;3`,
//! `1 -> 2, 3` or `a,"['b', 'c']"`.
//!
//! Outside brackets all names must be numbers, since `New York` and `Lee, Ann` are no lists.

use itertools::Itertools;

use crate::formats::table::cells::BLANKS;
use crate::formats::table::names::{listed_name, unquoted, within_brackets};
use crate::formats::table::output::Output;
use crate::formats::table::remedy::Setting;
use crate::formats::table::source::Source;
use crate::formats::table::{Shape, comments, on_line, separator};
use crate::formats::{Reading, is_digits};
use crate::wording::quoted;

/// What may stand between a vertex and its list.
const DIVIDERS: [&str; 8] = ["\t", "->", "→", ":", ",", ";", "|", " "];

/// What may stand between two neighbours. A list uses the first of them that it has.
const SIGNS: [char; 4] = [',', ';', '|', ' '];

struct Entry<'t> {
    head: &'t str,
    /// Without its quotes and brackets.
    list: &'t str,
    sign: char,
    is_bracketed: bool,
}

impl<'t> Entry<'t> {
    fn of(line: &'t str, divider: &str) -> Option<Self> {
        let (head, cell) = line.split_once(divider).unwrap_or((line, ""));
        let (head, bare) = (unquoted(head), unquoted(cell));
        let inner = within_brackets(bare, &["[]", "{}"]);
        let list = inner.unwrap_or(bare);
        let sign = SIGNS.into_iter().find(|&it| list.contains(it));
        let entry = Self {
            head,
            list,
            sign: sign.unwrap_or(','),
            is_bracketed: inner.is_some(),
        };
        // `1 000` is a thousand.
        let is_id = |name: &str| is_digits(name) && (name == "0" || !name.starts_with('0'));
        let are_numbers = is_id(head) && entry.items().all(is_id);
        let are_names = entry.is_bracketed
            && entry.sign == ','
            && divider != " "
            && !head.is_empty()
            && !head.contains(['\t', ',', ';', '|', '[', '{', '"'])
            && entry.items().all(|it| listed_name(it).is_some());
        let is_one_cell = list.len() < cell.trim().len()
            || !(list.contains(divider) || list.starts_with(entry.sign))
            || (divider == " " && entry.sign != ' ' && !list.starts_with(entry.sign));
        (is_one_cell && (are_numbers || are_names)).then_some(entry)
    }

    /// The neighbours, perhaps in quotes.
    fn items(&self) -> impl Iterator<Item = &'t str> + use<'t> {
        let items = self.list.split(self.sign).map(str::trim);
        items.filter(|it| !it.is_empty())
    }
}

/// The first rows of a file in this notation. At least one lists several neighbours.
pub(in crate::formats::table) struct Lists<'t> {
    divider: &'static str,
    has_header: bool,
    entries: Vec<Entry<'t>>,
}

impl<'t> Lists<'t> {
    pub(in crate::formats::table) fn find(source: &Source<'t>) -> Reading<Option<Self>> {
        let lines = source.sample()?;
        let Some(first) = lines
            .first()
            .filter(|_| separator::stated(source).is_none())
        else {
            return Ok(None);
        };
        let is_prose = first
            .trim_start_matches('"')
            .starts_with(char::is_alphabetic);
        Ok(DIVIDERS.into_iter().find_map(|divider| {
            let is_header = || is_prose && Entry::of(first, divider).is_none();
            let has_header = source.header.unwrap_or_else(is_header);
            let rows = lines.iter().skip(usize::from(has_header));
            let entries: Vec<_> = rows
                .map(|it| Entry::of(it, divider))
                .collect::<Option<_>>()?;
            let has_list = entries.iter().any(|it| it.items().count() > 1);
            has_list.then_some(Self {
                divider,
                has_header,
                entries,
            })
        }))
    }

    /// Whether some neighbour has a row of its own.
    fn is_closed(&self) -> bool {
        let mut neighbours = self.entries.iter().flat_map(Entry::items).map(unquoted);
        neighbours.any(|name| self.entries.iter().any(|it| it.head == name))
    }

    fn are_bracketed(&self) -> bool {
        let mut entries = self.entries.iter();
        entries.all(|it| it.is_bracketed || it.list.is_empty())
    }

    /// Whether each row may be an edge, a space and a weight.
    fn may_have_weights(&self) -> bool {
        let mut entries = self.entries.iter();
        entries.all(|it| !it.is_bracketed && it.sign == ' ' && it.items().count() == 2)
    }

    /// Whether they are more like lists of neighbours than like an edge list.
    pub(in crate::formats::table) fn are_likely(&self, source: &Source) -> bool {
        let is_aligned = self.divider == "\t" && source.ending != "tsv" && self.may_have_weights();
        let vary = !self.entries.iter().map(|it| it.items().count()).all_equal();
        !is_aligned
            && self.entries.iter().map(|it| it.head).all_unique()
            && (vary || self.is_closed() || self.are_bracketed())
    }

    /// Asks, unless they can be nothing but lists of neighbours.
    pub(in crate::formats::table) fn confirm(
        &self,
        source: &Source,
        output: &mut Output,
    ) -> Reading {
        let has_arrow = ["->", "→"].contains(&self.divider);
        let is_drawn = has_arrow && self.entries.iter().any(|it| it.list.contains(", "));
        if self.is_closed() && (is_drawn || self.are_bracketed()) {
            output.note("each row was read as a vertex and the list of its neighbours");
            return Ok(());
        }
        let as_edges = match self.divider {
            _ if !self.may_have_weights() => None,
            "\t" => Some(Setting::Separator(BLANKS)),
            _ => has_arrow.then_some(Setting::Ends(0, 2)),
        };
        let remedies = [
            Some(Setting::Format(Shape::Adjacency).when("if so")),
            as_edges.map(|it| it.when("if the last number is a weight")),
        ];
        let mut entries = self.entries.iter().enumerate();
        let (at, list) = entries
            .find(|(_, it)| it.items().count() > 1)
            .map_or((0, ""), |(at, it)| (at, it.list));
        let row = source
            .unmarked_lines()
            .nth(at + usize::from(self.has_header));
        let line = row.transpose()?.map_or(1, |(line, _)| line);
        let question = format!("is {} a list of neighbours?", quoted(list));
        Err(output.ask(line, question, remedies.into_iter().flatten()))
    }

    /// Reads the whole file.
    pub(in crate::formats::table) fn read(&self, source: &Source, output: &mut Output) -> Reading {
        let mut is_header = self.has_header;
        for line in source.filled_lines() {
            let (line, text) = line?;
            let is_entry = |it: &str| Entry::of(it, self.divider).is_some();
            if comments::is_comment(source, (line, text), is_entry, output)? {
                continue;
            } else if std::mem::take(&mut is_header) {
                if source.header.is_none() {
                    output.note(format!("{} was taken for a header", quoted(text)));
                }
                continue;
            }
            on_line(line, || {
                let entry = Entry::of(text, self.divider).ok_or_else(|| {
                    format!(
                        "expected a vertex and its neighbours, found {}",
                        quoted(text)
                    )
                })?;
                let from = output.vertex(entry.head)?;
                entry.items().try_for_each(|name| {
                    source.spend(name.len())?;
                    let to = output.vertex(unquoted(name))?;
                    output.pair(from, to)
                })
            })?;
        }
        Ok(())
    }
}
