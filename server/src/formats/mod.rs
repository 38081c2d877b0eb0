//! Reads the data files that `load` names.
//!
//! The [`options`] and the content tell the [`format`], whose reader hands names and tuples to a
//! [`sink`]. What cannot be read with certainty is refused with its line, and with the option that
//! settles it.

pub(crate) mod decomposition;
mod format;
#[cfg(test)]
mod fuzz;
mod graphs;
mod options;
mod sink;
mod spellings;
mod table;
mod word;

use std::path::Path;
use std::time::Instant;

use ordo_engine::{Budget, Builder, Element, Error, Exhausted, Family, Kind, Reservation};
use ordo_syntax::internal::Load;
use tracing::debug;

use self::format::Format;
pub(crate) use self::graphs::graph6;
use self::graphs::{dimacs, dot, gml, json, market, pajek, steiner, tsplib, xml};
pub(crate) use self::options::OPTIONS;
use self::options::Options;
use self::sink::Sink;
use crate::files::disk::{self, DATA_LIMIT, ReadError};
use crate::files::encoding::{self, Decoded};
use crate::resources::metered::{List, Meter};
use crate::wording::counted;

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

impl From<ReadError> for DataError {
    fn from(error: ReadError) -> Self {
        match error {
            ReadError::OutOfBudget(exhausted) => exhausted.into(),
            error => Self::File(error),
        }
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
        match self {
            // Counting the lines of a large file takes time, which is spent only where a line is shown.
            Self::Content(Some(_), _)
            | Self::Refused(Some(_), _)
            | Self::Refused(_, Error::Unknown(_)) => self,
            _ => self.on(line_at(text, offset)),
        }
    }
}

type Reading<T = ()> = Result<T, DataError>;

fn line_at(text: &str, offset: usize) -> usize {
    let before = &text.as_bytes()[..offset.min(text.len())];
    1 + before.iter().filter(|&&byte| byte == b'\n').count()
}

/// The lines that are not blank, trimmed, each after its number.
///
/// They end early once the time is up. So whatever comes of them counts only if the budget passes a
/// check afterwards, as in [`DataFile::read`].
fn lines_within<'t>(
    text: &'t str,
    budget: &'t Budget,
) -> impl Iterator<Item = (usize, &'t str)> + Clone {
    let mut meter = Meter::new(budget);
    let lines = text
        .split('\n')
        .take_while(move |line| meter.pass(line.len()).is_ok());
    (1..)
        .zip(lines.map(str::trim))
        .filter(|(_, line)| !line.is_empty())
}

/// The ending of a file's name in lower case, without those of packing: `gr` for `Roads.GR.xz`.
fn ending(name: &str) -> String {
    const PACKING: [&str; 8] = ["gz", "xz", "bz2", "zip", "tar", "tgz", "txz", "tbz2"];
    let name = name.rsplit('/').next().unwrap_or(name).to_lowercase();
    let (_, endings) = name.split_once('.').unwrap_or_default();
    let own = endings.rsplit('.').find(|it| !PACKING.contains(it));
    own.unwrap_or_default().to_owned()
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// A count in a header. One too long to parse is past every limit.
fn count(text: &str) -> Option<u64> {
    is_digits(text).then(|| text.parse().unwrap_or(u64::MAX))
}

/// The tuples of a file, one after another.
pub(crate) struct Table<'a> {
    pub(crate) arity: usize,
    pub(crate) cells: List<'a, Element>,
    /// What the user should know about how the file was read.
    pub(crate) notes: Vec<String>,
}

/// An opened data file.
pub(crate) struct DataFile<'a> {
    /// In lower case, without `.gz` and the like.
    ending: String,
    /// Its lines end in LF.
    text: String,
    /// The text's share of the budget.
    memory: Option<Reservation<'a>>,
    options: Options,
    notes: Vec<String>,
    budget: &'a Budget,
}

impl<'a> DataFile<'a> {
    pub(crate) fn open(path: &Path, load: &Load, budget: &'a Budget) -> Reading<Self> {
        let options = load
            .options
            .iter()
            .map(|(name, value)| (&*name.value, &*value.value));
        Self::open_with(path, load.index, options, budget)
    }

    /// `options` are names with their values.
    pub(crate) fn open_with<'o>(
        path: &Path,
        index: Option<u64>,
        options: impl Iterator<Item = (&'o str, &'o str)> + Clone,
        budget: &'a Budget,
    ) -> Reading<Self> {
        let (options, started) = (Options::new(index, options)?, Instant::now());
        let content = disk::read_bytes(path, DATA_LIMIT, budget)?;
        debug!(
            "read {} from {} in {:.1?}",
            counted(content.bytes.len(), "byte"),
            path.display(),
            started.elapsed()
        );
        let name = content.member.unwrap_or_else(|| {
            path.file_name()
                .unwrap_or_default()
                .to_string_lossy()
                .into()
        });
        Self::new(content.bytes, &ending(&name), options, budget)
    }

    fn new(
        bytes: List<'a, u8>,
        ending: &str,
        options: Options,
        budget: &'a Budget,
    ) -> Reading<Self> {
        let Decoded {
            mut text,
            is_guess,
            memory,
        } = encoding::decode(bytes, options.encoding, budget)?;
        let note = is_guess.then(|| "the file is not UTF-8, and was read as Windows-1252; `encoding = \"…\"` names another".into());
        if options.skip > 0 || text.contains('\r') {
            let (mut previous, mut to_skip) = (0, options.skip);
            text = encoding::edited(text, budget, |piece| {
                encoding::make_breaks_plain(piece, &mut previous);
                // Skipped lines stay as empty ones, so that the others keep their numbers.
                if to_skip > 0 {
                    piece.retain(|&byte| {
                        let is_kept = to_skip == 0 || byte == b'\n';
                        to_skip = to_skip.saturating_sub(usize::from(byte == b'\n'));
                        is_kept
                    });
                }
            })?;
        }
        Ok(Self {
            ending: ending.to_owned(),
            text,
            memory,
            options,
            notes: note.into_iter().collect(),
            budget,
        })
    }

    /// The word or else the graph in the file, as `kind` says, and notes.
    pub(crate) fn structure(self, kind: Kind) -> Reading<(Builder<'a>, Vec<String>)> {
        match kind {
            Kind::Word => self.word(),
            kind => self.graph(kind),
        }
    }

    /// The graph in the file, and notes that include what `kind` dropped from it.
    fn graph(self, kind: Kind) -> Reading<(Builder<'a>, Vec<String>)> {
        let mut builder = Builder::family(kind, Family::Empty(0), self.budget)?;
        let mut sink = Sink::for_graph(&mut builder, kind, &self)?;
        self.read(&mut sink)?;
        drop(self);
        let notes = sink.into_edges()?;
        Ok((builder, notes))
    }

    /// The tuples in the file. With `adds`, the elements that it names are added to `builder`; else
    /// they must be there.
    pub(crate) fn relation(&self, builder: &mut Builder, adds: bool) -> Reading<Table<'a>> {
        let mut sink = Sink::for_relation(builder, adds, self)?;
        self.read(&mut sink)?;
        Ok(sink.into_table())
    }

    /// The arity of the relation in the file, if it has a tuple.
    pub(crate) fn arity(&self) -> Reading<Option<usize>> {
        let arity = match Format::of(self, true)? {
            Format::Table(shape) => table::arity(self, shape)?,
            _ => Some(2),
        };
        self.budget.check()?;
        Ok(arity)
    }

    /// The word in the file, and notes.
    fn word(mut self) -> Reading<(Builder<'a>, Vec<String>)> {
        let letters = word::letters(&mut self);
        self.budget.check()?;
        let builder = Builder::word(&letters?, 1, self.budget)?;
        drop(self.memory);
        Ok((builder, self.notes))
    }

    fn lines(&self) -> impl Iterator<Item = (usize, &str)> + Clone {
        lines_within(&self.text, self.budget)
    }

    fn read(&self, sink: &mut Sink) -> Reading {
        let outcome = Format::of(self, sink.is_relation).and_then(|it| self.read_as(it, sink));
        // A reader whose time is up sees only a part of the lines.
        self.budget.check()?;
        outcome
    }

    fn read_as(&self, format: Format, sink: &mut Sink) -> Reading {
        debug!("the format is {format}");
        if let (Some(option), false) = (
            self.options.for_tables(),
            matches!(format, Format::Table(_)),
        ) {
            return Err(format!(
                "`{option}` is an option for tables, and this file is none; leave it out"
            )
            .into());
        }
        let only = || self.pick(1, "graph");
        let graphs = match format {
            Format::Table(shape) => return only().and_then(|()| table::read(self, shape, sink)),
            Format::Dimacs => return only().and_then(|()| dimacs::read(self, sink)),
            Format::Market => return only().and_then(|()| market::read(self, sink)),
            Format::Tsplib => return only().and_then(|()| tsplib::read(self, sink)),
            Format::Json => return only().and_then(|()| json::read(self, sink)),
            Format::Graph6 => graph6::read(self, sink)?,
            Format::Dot => dot::read(self, sink)?,
            Format::Xml => xml::read(self, sink)?,
            Format::Gml => gml::read(self, sink)?,
            Format::Pajek => pajek::read(self, sink)?,
            Format::Steiner => steiner::read(self, sink)?,
            Format::Fasta | Format::Text => return Err("this `format` is for a `word`".into()),
        };
        self.pick(graphs, "graph")
    }

    fn index(&self) -> u64 {
        self.options.index.unwrap_or(0)
    }

    /// Checks the index against the number of graphs, or sequences, in the file.
    fn pick(&self, count: u64, noun: &str) -> Reading {
        let held = counted(count, noun);
        match self.options.index {
            _ if count == 0 => Err(format!("the file holds no {noun}").into()),
            None if count > 1 => Err(format!(
                "the file holds {held}; choose one by its index, as in `load(\"…\", 0)`"
            )
            .into()),
            Some(index) if index >= count => Err(format!(
                "the file holds {held}, counted from 0, so it has no number {index}"
            )
            .into()),
            _ => Ok(()),
        }
    }
}
