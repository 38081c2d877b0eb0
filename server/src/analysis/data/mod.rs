//! Reads the data files that `load` names.
//!
//! The [`options`] and the content tell the [`format`], whose reader hands names and tuples to a
//! [`sink`]. What cannot be read with certainty is refused with its line, and with the option that
//! settles it.

mod dimacs;
mod dot;
mod format;
#[cfg(test)]
mod fuzz;
mod gml;
pub(crate) mod graph6;
mod graphml;
mod market;
mod options;
mod sink;
mod table;

use std::path::Path;

use ordo_engine::{Budget, Builder, Element, Error, Exhausted, Family, Kind};
use ordo_syntax::Load;

use self::format::Format;
use self::options::Options;
use self::sink::Sink;
use super::disk::{self, DATA_LIMIT, ReadError};
use super::encoding::{self, Decoded};
use super::wording::counted;

pub(super) use self::options::OPTIONS;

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

impl From<Error> for DataError {
    fn from(error: Error) -> Self {
        Self::Refused(None, error)
    }
}

impl From<String> for DataError {
    fn from(message: String) -> Self {
        Self::Content(None, message)
    }
}

impl From<&str> for DataError {
    fn from(message: &str) -> Self {
        message.to_owned().into()
    }
}

impl DataError {
    /// Gives it a line, unless it has one.
    fn on(self, number: usize) -> Self {
        match self {
            Self::Content(line, message) => Self::Content(line.or(Some(number)), message),
            Self::Refused(line, error) => Self::Refused(line.or(Some(number)), error),
            file => file,
        }
    }

    fn at(self, text: &str, offset: usize) -> Self {
        self.on(line_at(text, offset))
    }
}

type Reading<T = ()> = Result<T, DataError>;

fn line_at(text: &str, offset: usize) -> usize {
    1 + text
        .bytes()
        .take(offset)
        .filter(|&byte| byte == b'\n')
        .count()
}

/// The lines that are not blank, trimmed, each after its number.
fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    (1..)
        .zip(text.split('\n').map(str::trim))
        .filter(|(_, line)| !line.is_empty())
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// A count in a header. One too long to parse is past every limit.
fn count(text: &str) -> Option<u64> {
    is_digits(text).then(|| text.parse().unwrap_or(u64::MAX))
}

/// The tuples of a file, one after another.
pub(crate) struct Table {
    pub(crate) arity: usize,
    pub(crate) cells: Vec<Element>,
    /// What the user should know about how the file was read.
    pub(crate) notes: Vec<String>,
}

/// An opened data file.
pub(crate) struct DataFile<'a> {
    /// In lower case, without `.gz`.
    ending: String,
    /// Its lines end in LF.
    text: String,
    options: Options,
    notes: Vec<String>,
    budget: &'a Budget,
}

impl<'a> DataFile<'a> {
    pub(crate) fn open(path: &Path, load: &Load, budget: &'a Budget) -> Reading<Self> {
        let options = Options::new(load)?;
        let name = path
            .file_name()
            .unwrap_or_default()
            .to_string_lossy()
            .to_lowercase();
        let (_, ending) = name
            .trim_end_matches(".gz")
            .rsplit_once('.')
            .unwrap_or_default();
        Self::new(
            disk::read_bytes(path, DATA_LIMIT).map_err(DataError::File)?,
            ending,
            options,
            budget,
        )
    }

    fn new(bytes: Vec<u8>, ending: &str, options: Options, budget: &'a Budget) -> Reading<Self> {
        let Decoded { text, is_guess } = encoding::decode(bytes, options.encoding)?;
        let note = is_guess.then(|| "the file is not UTF-8, and was read as Windows-1252; `encoding = \"…\"` names another".into());
        let mut text = encoding::with_plain_breaks(text);
        // Skipped lines stay as empty ones, so that the others keep their numbers.
        let skipped: Vec<usize> = text
            .split_inclusive('\n')
            .take(options.skip)
            .map(str::len)
            .collect();
        text.replace_range(..skipped.iter().sum::<usize>(), &"\n".repeat(skipped.len()));
        Ok(Self {
            ending: ending.to_owned(),
            text,
            options,
            notes: note.into_iter().collect(),
            budget,
        })
    }

    /// The graph in the file, and notes that include what `kind` dropped from it.
    pub(crate) fn graph(self, kind: Kind) -> Reading<(Builder<'a>, Vec<String>)> {
        let mut builder = Builder::family(kind, Family::Empty(0), self.budget)?;
        let mut sink = Sink::for_graph(&mut builder, kind, &self);
        self.read(&mut sink)?;
        let Self { text, .. } = self;
        drop(text);
        let notes = sink.into_edges()?;
        Ok((builder, notes))
    }

    /// The tuples in the file. With `adds`, the elements that it names are added to `builder`; else
    /// they must be there.
    pub(crate) fn relation(&self, builder: &mut Builder, adds: bool) -> Reading<Table> {
        let mut sink = Sink::for_relation(builder, adds, self);
        self.read(&mut sink)?;
        Ok(sink.into_table())
    }

    /// The arity of the relation in the file, if it has a tuple.
    pub(crate) fn arity(&self) -> Option<usize> {
        match Format::of(self, true).ok()? {
            Format::Table(shape) => table::arity(self, shape),
            _ => Some(2),
        }
    }

    /// The characters of the file, without line breaks, and notes.
    pub(crate) fn into_letters(mut self) -> Reading<(String, Vec<String>)> {
        self.pick(1)?;
        self.text.retain(|character| character != '\n');
        Ok((self.text, self.notes))
    }

    fn read(&self, sink: &mut Sink) -> Reading {
        let format = Format::of(self, sink.is_relation)?;
        if let (Some(option), false) = (
            self.options.for_tables(),
            matches!(format, Format::Table(_)),
        ) {
            return Err(format!("`{option}` is an option for tables, and this file is none; `format = \"edges\"` reads it as one").into());
        }
        match format {
            Format::Table(shape) => self.pick(1).and_then(|()| table::read(self, shape, sink)),
            Format::Dimacs => self.pick(1).and_then(|()| dimacs::read(&self.text, sink)),
            Format::Market => self.pick(1).and_then(|()| market::read(&self.text, sink)),
            Format::Graph6 => self.pick(graph6::read(&self.text, self.index(), sink)?),
            Format::Dot => self.pick(dot::read(&self.text, self.index(), sink)?),
            Format::GraphMl => self.pick(graphml::read(&self.text, self.index(), sink)?),
            Format::Gml => self.pick(gml::read(&self.text, self.index(), sink)?),
        }
    }

    fn index(&self) -> u64 {
        self.options.index.unwrap_or(0)
    }

    /// Checks the index against the number of graphs in the file.
    fn pick(&self, graphs: u64) -> Reading {
        let held = counted(graphs, "graph");
        match self.options.index {
            _ if graphs == 0 => Err("the file holds no graph".into()),
            None if graphs > 1 => Err(format!(
                "the file holds {held}; choose one by its index, as in `load(\"…\", 0)`"
            )
            .into()),
            Some(index) if index >= graphs => Err(format!(
                "the file holds {held}, counted from 0, so it has no number {index}"
            )
            .into()),
            _ => Ok(()),
        }
    }
}
