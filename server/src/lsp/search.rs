//! The requests that look beyond one file. They work on a snapshot, off the session's thread.

use std::path::PathBuf;
use std::sync::Arc;

use itertools::Itertools;
use tower_lsp::lsp_types as lsp;

use super::abilities::Abilities;
use super::present::{range, symbol_kind};
use super::spelling::Spelling;
use super::uri;
use crate::analysis::Analysis;
use crate::ide::{Mention, Role, Workspace, links_in, mentions_of, outline_of};
use crate::project::Loader;
use crate::project::paths::{canonical, sources_in};
use crate::wording::matches_loosely;

/// The entries that are looked at below each folder.
const MOST_ENTRIES: usize = 100_000;

const MOST_SYMBOLS: usize = 500;

pub(super) struct Scope {
    pub(super) loader: Loader,
    pub(super) roots: Vec<PathBuf>,
    pub(super) spelling: Spelling,
    pub(super) abilities: Abilities,
}

impl Scope {
    pub(super) fn symbols(mut self, query: &str) -> Vec<lsp::SymbolInformation> {
        let mut found = Vec::new();
        for path in self.files() {
            let (Some(source), Some(uri)) = (self.loader.source(&path), self.spelling.uri(&path))
            else {
                continue;
            };
            let headings = outline_of(&source)
                .into_iter()
                .filter(|it| it.role != Role::Command && matches_loosely(&it.name, query));
            found.extend(headings.map(|it| {
                let location = lsp::Location::new(
                    uri.clone(),
                    range(&source.text, it.name_span, self.abilities.unit),
                );
                let kind = symbol_kind(it.role, &self.abilities.workspace_symbol_kinds);
                information(it.name, kind, location)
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

    /// The open files, the workspace, and the neighbours of each open file outside it. Each file has
    /// one of its paths.
    fn files(&self) -> Vec<PathBuf> {
        let roots = self.roots.iter().map(|root| canonical(root)).collect_vec();
        let open = self.spelling.open.iter();
        let open = open.filter(|(_, uri)| uri::is_editable(uri));
        let outside = open
            .clone()
            .filter(|(path, _)| !roots.iter().any(|root| path.starts_with(root)))
            .filter_map(|(path, uri)| {
                Some([
                    uri::local_path(uri).filter(|it| it.parent().is_some())?,
                    path.clone(),
                ])
            })
            .flatten()
            .collect_vec();
        let folders = self.roots.iter().map(PathBuf::as_path);
        let entries = folders
            .chain(outside.iter().filter_map(|path| path.parent()))
            .unique_by(|folder| canonical(folder))
            .flat_map(|folder| sources_in(folder, MOST_ENTRIES));
        let files = entries.filter_map(|(path, error)| error.is_none().then_some(path));
        let files = files.chain(open.map(|(path, _)| path.clone()));
        let by_file = files
            .map(|path| (canonical(&path), path))
            .sorted_by(|a, b| a.0.cmp(&b.0));
        by_file
            .dedup_by(|a, b| a.0 == b.0)
            .map(|(_, path)| path)
            .collect()
    }

    fn workspace(&mut self) -> Workspace<'_> {
        Workspace {
            files: self.files(),
            loader: &mut self.loader,
        }
    }

    fn location(&self, mention: &Mention) -> Option<lsp::Location> {
        Some(lsp::Location::new(
            self.spelling.uri(&mention.spelled)?,
            range(&mention.source.text, mention.span, self.abilities.unit),
        ))
    }
}

#[expect(deprecated, reason = "the struct has no default")]
pub(super) fn information(
    name: String,
    kind: lsp::SymbolKind,
    location: lsp::Location,
) -> lsp::SymbolInformation {
    lsp::SymbolInformation {
        name,
        kind,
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
            let (_, path) = links_in(&self.analysis)
                .into_iter()
                .find(|(span, _)| span.touches(offset))?;
            return Some(
                vec![lsp::Location::new(
                    self.scope.spelling.uri(&path)?,
                    lsp::Range::default(),
                )]
                .into(),
            );
        };
        let mentions = mentions_of(&self.analysis, occurrence.target);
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
