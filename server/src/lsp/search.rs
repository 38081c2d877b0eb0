//! The requests that look beyond one file. They work on a snapshot, off the session's thread.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use itertools::Itertools;
use tower_lsp::lsp_types::{self as lsp, Url};

use super::present::{range, symbol_kind};
use super::view::uri_of;
use crate::analysis::{
    Analysis, Library, Mention, Role, Unit, Workspace, canonical, matches_loosely, sources_in,
};

/// The entries that are looked at below each folder.
const MOST_ENTRIES: usize = 100_000;

const MOST_SYMBOLS: usize = 500;

pub(super) struct Scope {
    pub(super) library: Library,
    pub(super) roots: Vec<PathBuf>,
    /// The client's own URI for each file that it has open.
    pub(super) open: HashMap<PathBuf, Url>,
    pub(super) unit: Unit,
}

impl Scope {
    pub(super) fn symbols(mut self, query: &str) -> Vec<lsp::SymbolInformation> {
        let mut found = Vec::new();
        for path in self.files() {
            let (Some(source), Some(uri)) = (self.library.source(&path), self.uri(&path)) else {
                continue;
            };
            let headings = source
                .outline()
                .into_iter()
                .filter(|it| it.role != Role::Command && matches_loosely(&it.name, query));
            found.extend(headings.map(|it| {
                let location =
                    lsp::Location::new(uri.clone(), range(&source.text, it.name_span, self.unit));
                information(it.name, it.role, location)
            }));
        }
        found.sort_by_key(|symbol| {
            !symbol
                .name
                .to_lowercase()
                .starts_with(&query.to_lowercase())
        });
        found.truncate(MOST_SYMBOLS);
        found
    }

    /// The open files, the workspace, and the neighbours of each open file outside it.
    fn files(&self) -> Vec<PathBuf> {
        let roots = self
            .roots
            .iter()
            .map(|root| canonical(root))
            .unique()
            .collect_vec();
        let outside = self.open.iter().filter(|(path, uri)| {
            uri.scheme() == "file" && !roots.iter().any(|root| path.starts_with(root))
        });
        let folders = roots
            .iter()
            .map(PathBuf::as_path)
            .chain(outside.filter_map(|(path, _)| path.parent()));
        let entries = folders
            .unique()
            .flat_map(|folder| sources_in(folder, MOST_ENTRIES));
        let files = entries
            .filter(|(_, error)| error.is_none())
            .map(|(path, _)| canonical(&path));
        files
            .chain(self.open.keys().cloned())
            .sorted()
            .dedup()
            .collect()
    }

    fn workspace(&mut self) -> Workspace<'_> {
        Workspace {
            files: self.files(),
            library: &mut self.library,
        }
    }

    fn uri(&self, path: &Path) -> Option<Url> {
        self.open.get(path).cloned().or_else(|| uri_of(path))
    }

    fn location(&self, mention: &Mention) -> Option<lsp::Location> {
        Some(lsp::Location::new(
            self.uri(&mention.path)?,
            range(&mention.source.text, mention.span, self.unit),
        ))
    }
}

#[expect(deprecated, reason = "the struct has no default")]
pub(super) fn information(
    name: String,
    role: Role,
    location: lsp::Location,
) -> lsp::SymbolInformation {
    lsp::SymbolInformation {
        name,
        kind: symbol_kind(role),
        tags: None,
        deprecated: None,
        location,
        container_name: None,
    }
}

/// A search that starts from a place in the root of `analysis`.
pub(super) struct Search {
    pub(super) analysis: Arc<Analysis>,
    pub(super) scope: Scope,
}

impl Search {
    pub(super) fn definition(self, offset: usize) -> Option<lsp::GotoDefinitionResponse> {
        let Some(occurrence) = self.analysis.occurrence_at(offset) else {
            let (_, path) = self
                .analysis
                .links()
                .into_iter()
                .find(|(span, _)| span.touches(offset))?;
            return Some(
                vec![lsp::Location::new(
                    self.scope.uri(&canonical(&path))?,
                    lsp::Range::default(),
                )]
                .into(),
            );
        };
        let mentions = self.analysis.mentions(occurrence.target);
        let declarations = mentions
            .iter()
            .filter(|it| it.declares)
            .filter_map(|it| self.scope.location(it));
        Some(declarations.collect_vec().into())
    }

    pub(super) fn references(
        mut self,
        offset: usize,
        with_declarations: bool,
    ) -> Option<Vec<lsp::Location>> {
        let occurrence = self.analysis.occurrence_at(offset)?;
        let (mentions, _) = self
            .scope
            .workspace()
            .references(&self.analysis, occurrence);
        let wanted = mentions
            .iter()
            .filter(|it| with_declarations || !it.declares);
        Some(wanted.filter_map(|it| self.scope.location(it)).collect())
    }

    pub(super) fn rename(
        mut self,
        offset: usize,
        name: &str,
    ) -> Result<lsp::WorkspaceEdit, String> {
        let mentions = self
            .scope
            .workspace()
            .rename(&self.analysis, offset, name)?;
        let places = mentions.iter().filter_map(|it| self.scope.location(it));
        let edits =
            places.map(|place| (place.uri, lsp::TextEdit::new(place.range, name.to_owned())));
        Ok(lsp::WorkspaceEdit::new(edits.into_group_map()))
    }
}
