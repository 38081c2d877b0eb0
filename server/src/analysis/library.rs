//! Finds the files that a root imports, among open buffers first and then on the disk.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use ordo_engine::Budget;
use ordo_syntax::{
    Code, Diagnostic, FileId, Load, Parsed, Program, SourceFile, Span, parse, resolve,
};

use super::File;
use super::data::DataFile;
use super::disk::{self, ReadError, Stamp};
use super::lines::Text;
use super::memo::Key;
use super::paths;
use super::standard;
use super::wording::quoted;

/// The longest way from the root to a file that has no shorter one.
const IMPORT_DEPTH: usize = 1000;

/// A text with its syntax tree.
pub(crate) struct Source {
    pub(crate) text: Text,
    pub(crate) parsed: Parsed,
}

impl Source {
    pub(crate) fn new(content: String) -> Arc<Self> {
        let parsed = parse(&content);
        let text = Text::new(content);
        Arc::new(Self { text, parsed })
    }
}

/// A file that an analysis depends on, as it was then.
pub(super) struct Input {
    path: PathBuf,
    state: State,
}

enum State {
    Buffer(Arc<Source>),
    /// An import that was not open, or not there.
    Closed(Stamp),
    Data(Stamp),
}

impl Input {
    pub(super) fn data(path: PathBuf, stamp: Stamp) -> Self {
        let state = State::Data(stamp);
        Self { path, state }
    }
}

pub(super) struct Gathered {
    pub(super) files: Vec<File>,
    pub(super) program: Program,
    pub(super) inputs: Vec<Input>,
}

/// The open buffers, and what was read from the disk, by canonical path.
#[derive(Default)]
pub(crate) struct Library {
    buffers: HashMap<PathBuf, Arc<Source>>,
    closed: HashMap<PathBuf, (Stamp, Arc<Source>)>,
    /// By the path and options of a `load`.
    arities: HashMap<Key, (Stamp, Option<usize>)>,
}

impl Library {
    pub(crate) fn set_buffer(&mut self, path: &Path, source: Arc<Source>) {
        self.buffers.insert(paths::canonical(path), source);
    }

    pub(crate) fn close_buffer(&mut self, path: &Path) {
        self.buffers.remove(&paths::canonical(path));
    }

    /// A library whose buffers can be changed on trial.
    pub(crate) fn with_same_buffers(&self) -> Self {
        Self {
            buffers: self.buffers.clone(),
            closed: self.closed.clone(),
            ..Self::default()
        }
    }

    /// The text of a file, from its buffer or else the disk.
    pub(crate) fn source(&mut self, path: &Path) -> Option<Arc<Source>> {
        self.import(path, &paths::canonical(path), &mut Vec::new())
            .ok()
    }

    pub(super) fn is_current(&self, input: &Input) -> bool {
        let buffer = || self.buffers.get(&paths::canonical(&input.path));
        match &input.state {
            State::Buffer(source) => buffer().is_some_and(|now| Arc::ptr_eq(now, source)),
            State::Closed(stamp) => buffer().is_none() && Stamp::of(&input.path) == *stamp,
            State::Data(stamp) => Stamp::of(&input.path) == *stamp,
        }
    }

    /// Resolves the root with all that it imports.
    pub(super) fn gather(&mut self, path: &Path, source: Arc<Source>) -> Gathered {
        let root = File {
            path: path.to_owned(),
            source,
            entrance: Span::default(),
        };
        let (mut files, mut depths) = (vec![root], vec![0]);
        let mut known = HashMap::from([(paths::canonical(path), FileId::ROOT)]);
        let (mut inputs, mut faults, mut links) = (Vec::new(), Vec::new(), Vec::new());
        while let Some(file) = files.get(links.len()) {
            let id = FileId(links.len());
            let (from, source, entrance) = (file.path.clone(), file.source.clone(), file.entrance);
            let mut imports = HashMap::new();
            for written in source.parsed.imports() {
                let path = paths::imported(&from, &written.value);
                let canonical = paths::canonical(&path);
                let found = match known.get(&canonical) {
                    Some(&file) => Ok(file),
                    None if depths[id.0] == IMPORT_DEPTH => {
                        let message = format!(
                            "this is past the limit of {IMPORT_DEPTH} imports inside each other"
                        );
                        faults.push(Diagnostic::error(Code::Limit, id, written.span, message));
                        continue;
                    }
                    None => self.import(&path, &canonical, &mut inputs).map(|source| {
                        let entrance = if id == FileId::ROOT {
                            written.span
                        } else {
                            entrance
                        };
                        depths.push(depths[id.0] + 1);
                        files.push(File {
                            path,
                            source,
                            entrance,
                        });
                        *known.entry(canonical).or_insert(FileId(files.len() - 1))
                    }),
                };
                match found {
                    Ok(file) => drop(imports.insert(written.value.clone(), file)),
                    Err(error) => {
                        let message = format!("cannot import {}: {error}", quoted(&written.value));
                        faults.push(Diagnostic::error(error.code(), id, written.span, message));
                    }
                }
            }
            let arities = source.parsed.loaded_relations().filter_map(|load| {
                let arity =
                    self.arity(paths::beside(&from, &load.path.value), load, &mut inputs)?;
                Some((load.path.span, arity))
            });
            links.push((imports, arities.collect()));
        }
        let linked = files.iter().zip(links).map(|(file, (imports, arities))| {
            let mut linked = SourceFile::new(&file.source.parsed);
            (linked.imports, linked.arities) = (imports, arities);
            linked
        });
        let mut program = resolve(&linked.collect::<Vec<_>>());
        program.diagnostics.extend(faults);
        self.closed
            .retain(|_, (_, source)| Arc::strong_count(source) > 1);
        Gathered {
            files,
            program,
            inputs,
        }
    }

    fn import(
        &mut self,
        path: &Path,
        canonical: &Path,
        inputs: &mut Vec<Input>,
    ) -> Result<Arc<Source>, ReadError> {
        if path
            .to_str()
            .is_some_and(|it| it.starts_with(standard::PREFIX))
        {
            return standard::source(path);
        }
        let mut record = |state| {
            inputs.push(Input {
                path: path.to_owned(),
                state,
            })
        };
        if let Some(source) = self.buffers.get(canonical) {
            record(State::Buffer(source.clone()));
            return Ok(source.clone());
        }
        let stamp = Stamp::of(path);
        record(State::Closed(stamp));
        if let Some((_, source)) = self
            .closed
            .get(canonical)
            .filter(|(then, _)| *then == stamp)
        {
            return Ok(source.clone());
        }
        let source = Source::new(disk::read(path)?);
        self.closed
            .insert(canonical.to_owned(), (stamp, source.clone()));
        Ok(source)
    }

    fn arity(&mut self, path: PathBuf, load: &Load, inputs: &mut Vec<Input>) -> Option<usize> {
        let stamp = Stamp::of(&path);
        let options = load
            .options
            .iter()
            .map(|(name, value)| (&name.value, &value.value));
        let key = Key::of((&path, options.collect::<Vec<_>>()));
        let arity = match self.arities.get(&key).filter(|(then, _)| *then == stamp) {
            Some(&(_, arity)) => arity,
            None => DataFile::open(&path, load, &Budget::default())
                .ok()
                .and_then(|file| file.arity()),
        };
        if stamp != Stamp::default() {
            self.arities.insert(key, (stamp, arity));
        }
        inputs.push(Input::data(path, stamp));
        arity
    }
}
