//! Reads the data files that `load` names. A file is told by its content; what cannot be read with
//! certainty is refused with its line.

mod dimacs;
mod rows;

use std::path::Path;

use ordo_engine::{Budget, Builder, Element, Error, Exhausted, Kind};

use super::disk::{self, DATA_LIMIT, ReadError};
use super::lines::{is_break, line_starts};
use super::wording::counted;

/// Endings of formats that would be misread as an edge list.
const OTHER_FORMATS: [&str; 14] = [
    "csv", "tsv", "g6", "s6", "d6", "dot", "gv", "graphml", "gml", "mtx", "net", "json", "td", "gz",
];

#[derive(Debug)]
pub(crate) enum DataError {
    File(ReadError),
    /// The content is at fault, on this line if on one.
    Content(Option<usize>, String),
    /// The engine refused what this line holds.
    Refused(Option<usize>, Error),
}

impl From<Exhausted> for DataError {
    fn from(exhausted: Exhausted) -> Self {
        Self::Refused(None, exhausted.into())
    }
}

/// The tuples of a file, one after another.
#[derive(Debug, Default)]
pub(crate) struct Table {
    /// 0 if there are no tuples.
    pub(crate) arity: usize,
    pub(crate) cells: Vec<Element>,
    /// Whether each pair stands for both directions.
    undirected: bool,
    /// What the user should know about how the file was read.
    pub(crate) notes: Vec<String>,
}

/// A line that is not blank.
#[derive(Clone, Copy)]
struct Line<'a> {
    number: usize,
    text: &'a str,
}

impl Line<'_> {
    fn fault(self, message: impl Into<String>) -> DataError {
        DataError::Content(Some(self.number), message.into())
    }

    fn refused(self, error: Error) -> DataError {
        DataError::Refused(Some(self.number), error)
    }
}

/// Gives the element that a name in a file stands for.
type Elements<'a> = &'a mut dyn FnMut(&str) -> Result<Element, Error>;

/// An opened data file.
pub(crate) struct DataFile<'a> {
    /// In lower case.
    ending: String,
    text: String,
    budget: &'a Budget,
}

impl<'a> DataFile<'a> {
    pub(crate) fn open(path: &Path, budget: &'a Budget) -> Result<Self, DataError> {
        let text = disk::read(path, DATA_LIMIT).map_err(DataError::File)?;
        let ending = path
            .extension()
            .unwrap_or_default()
            .to_string_lossy()
            .to_lowercase();
        Ok(Self {
            ending,
            text,
            budget,
        })
    }

    /// The graph in the file, and notes on what `kind` dropped from it.
    pub(crate) fn graph(&self, kind: Kind) -> Result<(Builder<'a>, Vec<String>), DataError> {
        let mut builder =
            Builder::family(kind, ordo_engine::Family::Empty(0), self.budget).map_err(refused)?;
        let header = self.header()?;
        let mut table = match &header {
            Some(header) => {
                builder
                    .add_numbers(1..=header.vertices)
                    .map_err(|error| header.line.refused(error))?;
                dimacs::edges(header, self.lines(), &mut |name| builder.add_element(name))?
            }
            None => rows::edges(self.lines(), &mut |name| builder.add_element(name))?,
        };
        if header.is_none() && table.cells.is_empty() {
            table
                .notes
                .push("the file has no edges, so it gives no elements".into());
        }
        let (records, _) = table.cells.as_chunks::<2>();
        let keeps_loops = matches!(kind, Kind::Digraph | Kind::Structure);
        for (index, &[from, to]) in records.iter().enumerate() {
            self.poll(index)?;
            if from != to || keeps_loops {
                builder.add_edge(from, to).map_err(refused)?;
                if table.undirected && kind != Kind::Graph {
                    builder.add_edge(to, from).map_err(refused)?;
                }
            }
        }
        if kind == Kind::Graph {
            let directed = header.is_some() && !table.undirected;
            table
                .notes
                .extend(dropped(table.cells.as_chunks_mut().0, directed));
        }
        Ok((builder, table.notes))
    }

    /// The tuples in the file. With `adds`, the elements that it names are added to `builder`; else
    /// they must be there.
    pub(crate) fn relation(&self, builder: &mut Builder, adds: bool) -> Result<Table, DataError> {
        let header = self.header()?;
        if let Some(header) = header.as_ref().filter(|_| adds) {
            builder
                .add_numbers(1..=header.vertices)
                .map_err(|error| header.line.refused(error))?;
        }
        let elements: Elements = &mut |name| match adds {
            true => builder.add_element(name),
            false => builder
                .element(name)
                .ok_or_else(|| Error::UnknownElement(name.into())),
        };
        let mut table = match &header {
            Some(header) => dimacs::edges(header, self.lines(), elements)?,
            None => rows::tuples(self.lines(), elements)?,
        };
        if table.undirected {
            let reversed: Vec<Element> = table.cells.iter().rev().copied().collect();
            table.cells.extend(reversed);
        }
        Ok(table)
    }

    /// The arity of the relation in the file, if it has a tuple.
    pub(crate) fn arity(&self) -> Option<usize> {
        match self.header().ok()? {
            Some(_) => Some(2),
            None => rows::width(self.lines()),
        }
    }

    /// The characters of the file, without line breaks.
    pub(crate) fn into_letters(mut self) -> String {
        self.text.retain(|character| !is_break(character));
        self.text
    }

    /// The DIMACS or PACE header; `None` for a file of plain rows.
    fn header(&self) -> Result<Option<dimacs::Header<'_>>, DataError> {
        let header = dimacs::header(self.lines(), &self.ending)?;
        let foreign =
            OTHER_FORMATS.contains(&&*self.ending) || self.text.starts_with("%%MatrixMarket");
        if header.is_none() && foreign {
            let known = "`load` reads DIMACS, PACE and plain lists with fields separated by spaces";
            return Err(DataError::Content(
                None,
                format!("this format is not supported: {known}"),
            ));
        }
        Ok(header)
    }

    fn lines(&self) -> impl Iterator<Item = Result<Line<'_>, Exhausted>> {
        let starts = line_starts(self.text.as_bytes()).zip(1..);
        let lines = starts.map(|(start, number)| {
            self.poll(number)?;
            let rest = &self.text[start..];
            let end = rest
                .bytes()
                .position(|byte| is_break(byte.into()))
                .unwrap_or(rest.len());
            Ok(Line {
                number,
                text: rest[..end].trim(),
            })
        });
        lines.filter(|line| !line.is_ok_and(|line| line.text.is_empty()))
    }

    fn poll(&self, step: usize) -> Result<(), Exhausted> {
        if step.is_multiple_of(4096) {
            self.budget.check()
        } else {
            Ok(())
        }
    }
}

fn refused(error: Error) -> DataError {
    DataError::Refused(None, error)
}

/// Says what a `graph` lost of these edge records, if anything.
fn dropped(records: &mut [[Element; 2]], directed: bool) -> Option<String> {
    records.iter_mut().for_each(|record| record.sort_unstable());
    records.sort_unstable();
    let loops = records.iter().filter(|[from, to]| from == to).count();
    let repeats = records
        .windows(2)
        .filter(|pair| pair[0] == pair[1] && pair[0][0] != pair[0][1])
        .count();
    let losses = [
        directed.then(|| "the directions".to_owned()),
        (loops > 0).then(|| counted(loops, "loop")),
        (repeats > 0).then(|| counted(repeats, "repeated or reversed edge")),
    ];
    let losses: Vec<String> = losses.into_iter().flatten().collect();
    (!losses.is_empty()).then(|| format!("loading as a `graph` dropped {}", losses.join(" and ")))
}
