//! Tells which two columns of a table are the ends of its edges, and what else the table might be.

use std::ops::ControlFlow;

use itertools::Itertools;

use super::cells::BLANKS;
use super::header::{is_other_title, is_weight_title, titled_ends};
use super::layout::{Layout, SampleRow, column_of, is_path};
use super::names::{Symmetry, is_fraction, is_missing, is_number, is_numbering, shown, whole};
use super::output::Output;
use super::remedy::{Remedy, Setting};
use super::shapes::arrows;
use super::source::{Source, glimpse};
use super::{Shape, rows};
use crate::formats::{DataError, Reading, count, is_digits};
use crate::wording::quoted;

/// The columns among which the ends are looked for.
const CANDIDATES: usize = 8;

/// The columns that `source` and `target` name.
pub(super) fn chosen(layout: &Layout, ends: &[String; 2], has_header: bool) -> Reading<Vec<usize>> {
    let place = |end: &String| {
        let by_title = layout
            .first()
            .iter()
            .position(|title| has_header && title.eq_ignore_ascii_case(end));
        let by_number = || {
            let column = usize::try_from(count(end)?).ok()?.checked_sub(1);
            column.filter(|&it| it < layout.first().len())
        };
        by_number().or(by_title).ok_or_else(|| {
            DataError::from(format!("there is no column {}", quoted(end))).on(layout.first_line())
        })
    };
    ends.iter().map(place).collect()
}

/// The sample of a table, as columns that might be the ends.
pub(super) struct Columns<'l, 't> {
    layout: &'l Layout<'t>,
    has_header: bool,
    data: &'l [SampleRow<'t>],
    /// The first few, without the names of the rows.
    candidates: Vec<usize>,
}

impl<'l, 't> Columns<'l, 't> {
    pub(super) fn new(layout: &'l Layout<'t>, has_header: bool) -> Self {
        let mut candidates = layout.data_columns(has_header);
        candidates.truncate(CANDIDATES);
        Self {
            layout,
            has_header,
            data: &layout.sample[usize::from(has_header)..],
            candidates,
        }
    }

    /// The columns with the titles of ends, or else the first two if nothing speaks against them.
    pub(super) fn ends(&self, source: &Source, output: &mut Output) -> Reading<Vec<usize>> {
        let (first, line) = (self.layout.first(), self.layout.first_line());
        let [from, to, ref others @ ..] = self.candidates[..] else {
            let message = format!(
                "expected the two ends of an edge, found {}",
                shown(first, " ")
            );
            return Err(output.ask(line, message, self.remedies_for_one_column()));
        };
        if let Some(titled) = titled_ends(first).filter(|_| self.has_header) {
            return Ok(titled.into());
        } else if source.stated.is_some() {
            return Ok(vec![from, to]);
        }
        let as_edges = Setting::Format(Shape::Edges);
        if self.cells(to).any(is_fraction)
            && !self.cells(from).any(is_fraction)
            && self.are_numbers(to)
        {
            let message = format!("column {} has fractions; does it hold weights?", to + 1);
            let remedies = [
                Setting::Format(Shape::Lgl).when("for an LGL file"),
                as_edges.when("if they are names"),
            ];
            return Err(output.ask(line, message, remedies));
        } else if !self.data.is_empty() && self.cells(from).all(arrows::has_arrow) {
            let message = format!(
                "{} has an arrow, but the line is not one edge",
                shown(&self.data[0].cells[..1], "")
            );
            return Err(output.ask(self.data[0].line, message, None));
        } else if !self.data.is_empty()
            && self
                .cells(from)
                .all(|it| has_several_numbers(it, self.layout.dialect.separator))
        {
            let message = format!(
                "is {} the name of one vertex?",
                quoted(self.data[0].cell(from))
            );
            return Err(output.ask(self.data[0].line, message, [as_edges.when("if so")]));
        } else if !others.is_empty() && self.is_regular_adjacency(source)? {
            let remedies = [
                lists_of_neighbours(),
                as_edges.when("for edges with weights"),
            ];
            return Err(output.ask(line, "are the rows edges or lists of neighbours?", remedies));
        } else if !others.is_empty() && self.are_other_ends_likely(from, to, others) {
            return Err(self.ask(line, output));
        } else if self.may_be_index() {
            output.note("the first column counts upwards, and was read as an end; if it only numbers the rows, say `source = 2, target = 3`");
        }
        Ok(vec![from, to])
    }

    /// Asks which columns are the ends.
    pub(super) fn ask(&self, line: usize, output: &mut Output) -> DataError {
        if self.are_names_split() {
            return output.ask(line, SPLIT_NAMES, None);
        }
        let pairs = self
            .likely_pairs()
            .into_iter()
            .map(|(from, to)| Setting::Ends(from, to).into());
        let has_only_names = self.data.len() == 1
            || self.candidates.iter().skip(1).all(|&it| {
                self.candidates
                    .iter()
                    .any(|&other| other != it && self.share_a_name(it, other))
            });
        let adjacency = (has_only_names && self.may_be_adjacency() && !self.are_numbers(0))
            .then(lists_of_neighbours);
        output.ask(
            line,
            "which columns are the ends of an edge?",
            pairs.chain(adjacency),
        )
    }

    /// What may help if the row on `line` differs in length from the first.
    pub(super) fn remedies_for_misfit(&self, source: &Source, line: usize) -> Vec<Remedy> {
        let (sample, mut remedies) = (&self.layout.sample, Vec::new());
        let widths = || sample.iter().map(|row| row.cells.len());
        // A last row that is the only short one is most likely cut short.
        let is_cut_short = self.layout.is_whole
            && sample
                .last()
                .is_some_and(|last| last.line == line && last.cells.len() < sample[0].cells.len());
        let is_first_odd =
            sample.len() > 2 && widths().skip(1).all_equal() && !widths().all_equal();
        if is_first_odd && !self.is_name_below(sample[0].cell(0)) {
            let skip = Setting::Skip(sample[0].line);
            let rest = &sample[1..];
            if sample[0].cells.len() + 1 == rest[0].cells.len()
                && rest[0].cells.len() > 2
                && is_numbering(column_of(rest, 0))
                && !source.is_relation
            {
                remedies.push(
                    skip.when("if the rows are numbered")
                        .and(Setting::Ends(1, 2)),
                );
            }
            remedies.push(skip.when("to pass over the first row"));
            return remedies;
        } else if source.is_relation || self.are_names_split() {
            return remedies;
        }
        remedies.push(
            Setting::Format(Shape::Multiline)
                .when("for vertices with their degrees above their neighbours"),
        );
        if !is_cut_short && self.may_be_adjacency() {
            remedies.push(lists_of_neighbours());
        }
        let is_name = |cell: &String| !is_number(cell) && self.is_name_below(cell);
        let has_more_names = self
            .data
            .iter()
            .any(|row| row.cells.iter().take(CANDIDATES).skip(2).any(is_name));
        let are_lists = self.may_be_adjacency() && widths().any(|it| it > 4) && !self.has_header;
        // Many words between blanks may be few titles.
        let is_long_header = self.has_header
            && self.layout.dialect.separator == BLANKS
            && self.layout.width() > 4
            && titled_ends(self.layout.first()).is_none();
        let has_mixed_separators =
            self.layout.dialect.separator != BLANKS && widths().any(|it| it == 1);
        if has_mixed_separators {
            remedies.push(Setting::Separator(BLANKS).when("if spaces separate too"));
        } else if !has_more_names && !are_lists && !self.is_label(1) && !is_long_header {
            remedies.push(
                Setting::Format(Shape::Edges)
                    .when("to take the two ends of each row and ignore the rest"),
            );
        }
        remedies
    }

    fn remedies_for_one_column(&self) -> Vec<Remedy> {
        let sample = &self.layout.sample;
        if self.layout.below(1).next().is_some() {
            let mut remedies = vec![Setting::Format(Shape::Lgl).when("for an LGL file")];
            remedies.extend(self.may_be_adjacency().then(lists_of_neighbours));
            return remedies;
        }
        let is_in_each = |&sign: &u8| {
            sample
                .iter()
                .all(|row| glimpse(row.cell(0)).contains(char::from(sign)))
        };
        let signs = b",;|\t:=>/~&+- ".iter().copied().find(is_in_each);
        let lgl = Setting::Format(Shape::Lgl).when("for an LGL file");
        vec![signs.map_or(lgl, |sign| Setting::Separator(sign).into())]
    }

    fn cells(&self, column: usize) -> impl Iterator<Item = &'l str> + Clone {
        column_of(self.data, column)
    }

    fn are_numbers(&self, column: usize) -> bool {
        self.cells(column).all(is_number)
    }

    fn share_a_name(&self, one: usize, other: usize) -> bool {
        self.cells(one)
            .any(|cell| self.cells(other).contains(&cell))
    }

    /// Whether a row below the first has it in one of its first two cells.
    fn is_name_below(&self, name: &str) -> bool {
        self.layout
            .below(0)
            .chain(self.layout.below(1))
            .contains(&name)
    }

    /// Whether a column has the same word in each of several rows, as in `1 knows 2`, or only arrows.
    fn is_label(&self, column: usize) -> bool {
        let is_constant =
            self.data.len() > 1 && self.cells(column).all_equal() && !self.are_numbers(column);
        is_constant
            || (self.cells(column).next().is_some() && self.cells(column).all(arrows::is_arrow))
    }

    /// Whether the first column seems to count the rows, with the ends after it.
    fn is_index(&self) -> bool {
        let [index, from, to, ..] = self.candidates[..] else {
            return false;
        };
        if self.are_numbers(index) && !self.are_numbers(from) && !self.are_numbers(to) {
            return true;
        }
        let is_set_apart =
            self.data
                .iter()
                .all(|row| row.text.starts_with('"') && row.text.matches('"').count() == 2)
                || self.layout.title.as_ref().is_some_and(|it| {
                    it.cells.len() + 1 == self.layout.width() && !is_path(self.data)
                });
        (is_set_apart && self.counts_upwards()) || (self.has_header && self.may_be_index())
    }

    /// Whether the first column counts upwards, and the third is not known to hold weights.
    fn counts_upwards(&self) -> bool {
        let [0, _, third, ..] = self.candidates[..] else {
            return false;
        };
        !(self.has_header && is_weight_title(&self.layout.first()[third]))
            && is_numbering(self.cells(0))
    }

    /// Whether the two columns after one that counts upwards would do as ends. That holds for a
    /// tree with the columns child, parent and weight too.
    fn may_be_index(&self) -> bool {
        let [_, from, to, ..] = self.candidates[..] else {
            return false;
        };
        let greatest = |column| {
            self.cells(column)
                .map(whole)
                .try_fold(0, |most, it| Some(it?.max(most)))
        };
        let are_alike = greatest(from)
            .zip(greatest(to))
            .is_some_and(|(from, to)| to / 2 <= from.saturating_add(1));
        self.counts_upwards()
            && self.data.len() > 3
            && are_alike
            && !is_path(self.data)
            && !self.cells(to).all_equal()
    }

    fn are_other_ends_likely(&self, from: usize, to: usize, others: &[usize]) -> bool {
        let is_mistitled = self.has_header
            && [from, to]
                .iter()
                .any(|&end| is_other_title(&self.layout.first()[end]));
        let has_names = |&other: &usize| {
            let mut words = self
                .cells(other)
                .filter(|cell| !is_number(cell) && !is_missing(cell));
            words.any(|word| {
                (self.layout.dialect.separator == BLANKS && !self.has_header)
                    || [from, to]
                        .iter()
                        .any(|&end| self.cells(end).contains(&word))
            })
        };
        // As in `1 knows 2` or `edge 1 2`, unlike `hub a 2`.
        let third = others[0];
        let is_plain_list = !self.has_header && self.layout.dialect.separator == BLANKS;
        let has_middle_label = self.is_label(to)
            && self.are_numbers(from) == self.are_numbers(third)
            && (is_plain_list
                || self.share_a_name(from, third)
                || self.cells(to).all(arrows::is_arrow));
        let has_label = has_middle_label
            || (self.is_label(from) && self.are_numbers(to) && self.share_a_name(to, third));
        is_mistitled || has_label || self.is_index() || others.iter().any(has_names)
    }

    /// The pairs of columns that may be the ends: the first that shares a name, or else the first.
    fn likely_pairs(&self) -> Vec<(usize, usize)> {
        let is_index = self.is_index();
        let possible = self
            .candidates
            .iter()
            .copied()
            .skip(usize::from(is_index))
            .filter(|&column| {
                !(self.has_header && is_other_title(&self.layout.first()[column]))
                    && (!self.is_label(column)
                        || self
                            .candidates
                            .iter()
                            .any(|&it| it != column && self.share_a_name(it, column)))
            });
        let mut pairs = possible.tuple_combinations();
        let mut likely = Vec::from_iter(
            pairs
                .clone()
                .find(|&(from, to)| self.share_a_name(from, to))
                .or(pairs.next()),
        );
        // Numbers in all three columns may be an edge and its weight as well.
        let are_numbers = self
            .candidates
            .iter()
            .take(3)
            .all(|&it| self.are_numbers(it));
        let is_titled = self.has_header && is_other_title(&self.layout.first()[self.candidates[0]]);
        if likely.is_empty()
            || (is_index && are_numbers && !is_titled && !self.data[0].text.starts_with('"'))
        {
            likely.push((self.candidates[0], self.candidates[1]));
        }
        likely
    }

    /// Whether spaces within names seem to have been taken for separators, as in `Ann Lee Bo Poe`.
    pub(super) fn are_names_split(&self) -> bool {
        let is_wide = self.data.iter().any(|row| row.cells.len() > 2);
        // The two words that open one row stand together later in another.
        let opens_a_row = |words: &[String]| {
            !is_number(&words[0]) && self.data.iter().any(|row| row.cells.starts_with(words))
        };
        let has_double_name = self
            .data
            .iter()
            .any(|row| row.cells.len() == 4 && opens_a_row(&row.cells[2..]))
            && self.data.iter().all(|row| row.cells.len() == 4);
        self.layout.dialect.separator == BLANKS
            && is_wide
            && (self.layout.has_attributes || has_double_name)
    }

    /// Whether each row has a vertex of its own, and no neighbour twice.
    fn may_be_adjacency(&self) -> bool {
        let is_list = |row: &SampleRow| {
            let mut names = row
                .cells
                .iter()
                .take(CANDIDATES)
                .filter(|cell| !cell.is_empty());
            !names
                .clone()
                .any(|it| is_fraction(it) || arrows::is_arrow(it))
                && names.all_unique()
        };
        !self.has_header
            && !self.is_label(1)
            && self.cells(0).all_unique()
            && self.data.iter().all(is_list)
    }

    /// Whether all rows are the lists of neighbours of a graph in which all degrees are equal.
    fn is_regular_adjacency(&self, source: &Source) -> Reading<bool> {
        if self.data.len() < 3 || !self.may_be_adjacency() {
            return Ok(false);
        }
        let mut symmetry = Symmetry::default();
        rows::each(source, self.layout.dialect, |row| {
            for neighbour in row.cells[1..]
                .iter()
                .filter(|it| !it.is_empty() && row.line >= self.data[0].line)
            {
                source.spend(row.cells[0].len())?;
                symmetry.add_names(&row.cells[0], neighbour);
            }
            Ok(ControlFlow::Continue(()))
        })?;
        Ok(symmetry.holds())
    }
}

/// Whether a cell is the start of a list with another separator, as in `1 2,3` or `1:2,3`. But `1 000`
/// may be a thousand, and `12:30` a time.
fn has_several_numbers(cell: &str, separator: u8) -> bool {
    let is_list = |(first, second): (&str, &str), width: usize| {
        is_digits(first) && is_digits(second) && second.len() != width
    };
    separator != BLANKS
        && (cell.split_once(' ').is_some_and(|it| is_list(it, 3))
            || (separator == b',' && cell.split_once(':').is_some_and(|it| is_list(it, 2))))
}

pub(super) const SPLIT_NAMES: &str = "the names seem to contain spaces, which also separate them; write the file with tabs between the names, or with each name in double quotes";

fn lists_of_neighbours() -> Remedy {
    Setting::Format(Shape::Adjacency).when("for lists of neighbours")
}
