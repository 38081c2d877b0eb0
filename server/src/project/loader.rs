//! Finds the files that a root imports, among open buffers first and then on the disk.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

use ordo_syntax::internal::ast::{ItemKind, StatementKind};
use ordo_syntax::internal::{Code, Diagnostic, FileId, Program, SourceFile, Span, resolve};

use super::arities::{self, Arities, Arity, Missing, Reading};
use super::buffers::Buffers;
use super::source::{File, Source};
use super::{paths, standard};
use crate::files::disk::{self, ReadError, Stamp};
use crate::resources::settings::Settings;
use crate::wording::quoted;

/// The longest way from the root to a file that has no shorter one.
const IMPORT_DEPTH: usize = 1000;

/// Something that an analysis depends on, as it was then.
pub(crate) enum Input {
    /// A path of a source, and the canonical path that it led to.
    Link(PathBuf, PathBuf),
    /// The open texts of an import, by its canonical path.
    Open(PathBuf, Vec<Arc<Source>>),
    /// A data file, or an import that was not open.
    Disk(PathBuf, Stamp),
    /// A reading that had given no arity, and why.
    Unread(Arc<Reading>, Missing),
}

pub(crate) struct Gathered {
    pub(crate) files: Vec<File>,
    pub(crate) program: Program,
    pub(crate) inputs: Vec<Input>,
}

/// The open buffers, and what was read from the disk.
pub(crate) struct Loader {
    buffers: Buffers,
    /// By canonical path.
    closed: HashMap<PathBuf, (Stamp, Arc<Source>)>,
    arities: Arities,
}

impl Loader {
    /// A loader that reads data files at once, within the budgets of `settings`.
    pub(crate) fn new(settings: Settings) -> Self {
        Self {
            buffers: Buffers::default(),
            closed: HashMap::new(),
            arities: Arities::new(settings, false),
        }
    }

    /// One that reads them in the background. An analysis is outdated when such a reading ends.
    pub(crate) fn for_editor(settings: Settings) -> Self {
        let arities = Arities::new(settings, true);
        Self {
            arities,
            ..Self::new(settings)
        }
    }

    /// Has the data files that gave no arity read again, under other budgets.
    pub(crate) fn configure(&mut self, settings: Settings) {
        self.arities.settings = settings;
        self.arities.retain(|arity| matches!(arity, Ok(Some(_))));
    }

    /// Gives the data files that were out of time or memory another try.
    pub(crate) fn retry(&mut self) {
        self.arities
            .retain(|arity| arity.err().and_then(Missing::exhausted).is_none());
    }

    /// Takes all open texts with their paths, the one edited last at the end.
    pub(crate) fn set_buffers<'a>(&mut self, open: impl Iterator<Item = (&'a Path, Arc<Source>)>) {
        self.buffers = Buffers::default();
        open.for_each(|(path, source)| self.buffers.add(path, source));
        self.arities.trim();
    }

    /// Makes `source` the only text of its file.
    pub(crate) fn replace(&mut self, path: &Path, source: Arc<Source>) {
        self.buffers.replace(path, source);
    }

    /// A copy for another thread, which may wait for data files. With a `root`, each open file has
    /// only the text that this root sees.
    pub(crate) fn snapshot(&self, root: Option<&File>) -> Self {
        let mut arities = self.arities.clone();
        arities.in_background = false;
        Self {
            buffers: match root {
                Some(root) => self.buffers.seen_from(&root.path, &root.source),
                None => self.buffers.clone(),
            },
            closed: self.closed.clone(),
            arities,
        }
    }

    /// The open text of a file; of several, the one edited last.
    pub(crate) fn buffer(&self, canonical: &Path) -> Option<&Arc<Source>> {
        self.buffers.texts(canonical).last()
    }

    /// The text of a file, from its buffer or else the disk.
    pub(crate) fn source(&mut self, path: &Path) -> Option<Arc<Source>> {
        let canonical = paths::canonical(path);
        let open = self.buffer(&canonical).cloned();
        self.import(path, &canonical, open, &mut Vec::new()).ok()
    }

    pub(crate) fn is_current(&self, input: &Input) -> bool {
        match input {
            Input::Link(path, canonical) => paths::canonical(path) == *canonical,
            Input::Open(canonical, then) => {
                let now = self.buffers.texts(canonical).map(Arc::as_ptr);
                now.eq(then.iter().map(Arc::as_ptr))
            }
            Input::Disk(path, stamp) => Stamp::of(path) == *stamp,
            Input::Unread(reading, why) => {
                reading.arity() == Err(*why) && self.arities.has(reading)
            }
        }
    }

    /// Resolves the root with all that it imports.
    pub(crate) fn gather(&mut self, path: &Path, source: Arc<Source>) -> Gathered {
        let root = File {
            path: path.to_owned(),
            source,
            entrance: Span::default(),
            missing: Vec::new(),
        };
        let buffers = self.buffers.seen_from(path, &root.source);
        let (canonical, mut patience) = (paths::canonical(path), arities::PATIENCE);
        let mut inputs = vec![Input::Link(path.to_owned(), canonical.clone())];
        let (mut files, mut depths) = (vec![root], vec![0]);
        let mut known = HashMap::from([(canonical, FileId::ROOT)]);
        let (mut faults, mut links) = (Vec::new(), Vec::new());
        while let Some(file) = files.get(links.len()) {
            let id = FileId(links.len());
            let (from, source, entrance) = (file.path.clone(), file.source.clone(), file.entrance);
            let mut imports = HashMap::new();
            for written in source.parsed.imports() {
                let path = paths::imported(&from, &written.value);
                let canonical = paths::canonical(&path);
                inputs.push(Input::Link(path.clone(), canonical.clone()));
                let open = buffers.texts(&canonical).next().cloned();
                let found = match known.get(&canonical) {
                    Some(&file) => Ok(file),
                    None if depths[id.0] == IMPORT_DEPTH => {
                        let message = format!(
                            "this is past the limit of {IMPORT_DEPTH} imports inside each other"
                        );
                        faults.push(Diagnostic::error(Code::Limit, id, written.span, message));
                        continue;
                    }
                    None => self
                        .import(&path, &canonical, open, &mut inputs)
                        .map(|source| {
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
                                missing: Vec::new(),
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
            let (started, mut known) = (Instant::now(), HashMap::new());
            for (span, arity) in self.arities(&from, &source, started + patience, &mut inputs) {
                match arity {
                    Ok(arity) => known.extend(arity.map(|arity| (span, arity))),
                    Err(why) => files[id.0].missing.push((span, why)),
                }
            }
            patience = patience.saturating_sub(started.elapsed());
            links.push((imports, known));
        }
        let linked = files.iter().zip(links).map(|(file, (imports, arities))| {
            let mut linked = SourceFile::new(&file.source.parsed);
            (linked.imports, linked.arities) = (imports, arities);
            linked.is_standard = standard::has(&file.path);
            linked
        });
        let mut program = resolve(&linked.collect::<Vec<_>>());
        arities::withhold_errors(&files, &mut program);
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
        open: Option<Arc<Source>>,
        inputs: &mut Vec<Input>,
    ) -> Result<Arc<Source>, ReadError> {
        if path
            .to_str()
            .is_some_and(|it| it.starts_with(standard::PREFIX))
        {
            return standard::source(path);
        }
        let texts = self.buffers.texts(canonical).cloned().collect();
        inputs.push(Input::Open(canonical.to_owned(), texts));
        if let Some(source) = open {
            return Ok(source);
        }
        let stamp = Stamp::of(path);
        inputs.push(Input::Disk(path.to_owned(), stamp));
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

    /// The arity of each loaded relation of the file `from`, by the span of its path.
    fn arities(
        &mut self,
        from: &Path,
        source: &Source,
        deadline: Instant,
        inputs: &mut Vec<Input>,
    ) -> Vec<(Span, Arity)> {
        let mut found = Vec::new();
        for item in &source.parsed.items {
            let ItemKind::Structure(structure) = &item.kind else {
                continue;
            };
            for statement in &structure.body {
                let StatementKind::LoadedRelation(_, _, load) = &statement.kind else {
                    continue;
                };
                let path = paths::beside(from, &load.path.value);
                let stamp = Stamp::of(&path);
                inputs.push(Input::Disk(path.clone(), stamp));
                let reading = self.arities.reading(path, stamp, load, deadline);
                let arity = reading.arity();
                inputs.extend(arity.err().map(|why| Input::Unread(reading, why)));
                found.push((load.path.span, arity));
                // The structure has used up its time.
                if arity == Err(Missing::OutOfTime) {
                    break;
                }
            }
        }
        found
    }
}
