//! A data file as a structure.

use std::path::PathBuf;

use ordo_engine::{Budget, Kind, Structure};

use super::error::Error;
use crate::formats::{DataError, DataFile};
use crate::run::load_fault;

/// Reads a data file, as `load("…")` does in the language.
///
/// ```
/// use ordo_server::ordo_engine::{Budget, Kind, Solver};
/// use ordo_server::{Document, Load, Options};
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("roads.csv");
/// std::fs::write(&path, "from,to\na,b\nb,c\n")?;
/// let budget = Budget::default();
/// let roads = Load::new(&path).with_option("header", "true").read(Kind::Graph, &budget)?;
///
/// let text = "formula leaf(x) = exists=1 y. E(x, y)";
/// let leaf = Document::from_text(text, &Options::default()).formula("leaf")?;
/// let leaves = Solver::new(&budget).count(&roads.structure, &leaf)?;
/// assert_eq!(leaves.value, 2_u32.into());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Load {
    path: PathBuf,
    index: Option<u64>,
    options: Vec<(String, String)>,
}

/// What [`Load::read`] gives.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Loaded {
    /// The graph or word in the file.
    pub structure: Structure,
    /// What a user should know about how the file was read, such as that loops were dropped.
    pub notes: Vec<String>,
}

impl Load {
    /// The format is told by the file's content, or else by the ending of its name.
    pub fn new(path: impl Into<PathBuf>) -> Self {
        Self {
            path: path.into(),
            index: None,
            options: Vec::new(),
        }
    }

    /// Chooses among several graphs or sequences in the file, from 0.
    #[must_use]
    pub fn with_index(self, index: u64) -> Self {
        Self {
            index: Some(index),
            ..self
        }
    }

    /// Adds an option of `load`, such as `format`, `header` or `separator`. The value has no quotes.
    #[must_use]
    pub fn with_option(mut self, name: impl Into<String>, value: impl Into<String>) -> Self {
        self.options.push((name.into(), value.into()));
        self
    }

    /// Reads the file as a structure of this kind.
    ///
    /// # Errors
    ///
    /// [`Error::Unreadable`], with the line at fault if there is one, or [`Error::OutOfBudget`].
    pub fn read(&self, kind: Kind, budget: &Budget) -> Result<Loaded, Error> {
        self.build(kind, budget).map_err(|error| {
            match load_fault(&self.path.to_string_lossy(), error) {
                Ok((_, message)) => Error::Unreadable(message),
                Err(unknown) => Error::OutOfBudget(unknown),
            }
        })
    }

    fn build(&self, kind: Kind, budget: &Budget) -> Result<Loaded, DataError> {
        let options = self.options.iter().map(|(name, value)| (&**name, &**value));
        let file = DataFile::open_with(&self.path, self.index, options, budget)?;
        let (builder, notes) = file.structure(kind)?;
        Ok(Loaded {
            structure: builder.finish()?,
            notes,
        })
    }
}
