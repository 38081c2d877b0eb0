//! The protocol's methods. Each hands an event to the session before its first `await`, which is
//! what keeps edits in order.

use std::path::PathBuf;
use std::sync::{Arc, OnceLock, mpsc};
use std::thread;

use serde_json::Value;
use tokio::sync::{Notify, oneshot};
use tower_lsp::jsonrpc::{Error, ErrorCode, Result};
use tower_lsp::lsp_types as lsp;
use tower_lsp::{Client, LanguageServer};

use super::abilities::Abilities;
use super::capabilities::capabilities;
use super::present::Presenter;
use super::scratch::ScratchFolder;
use super::search::Search;
use super::session::{Event, Session};
use super::{outbox, uri, watch_client};
use crate::resources::memory::ANALYSIS_STACK;
use crate::resources::panics::guarded;

const REQUEST_FAILED: i64 = -32803;

pub(super) struct Handlers {
    pub(super) client: Client,
    pub(super) scratch: ScratchFolder,
    leave: Arc<Notify>,
    /// Set by `initialize`, before which tower-lsp lets no other message through.
    session: OnceLock<(mpsc::Sender<Event>, Abilities)>,
}

impl Handlers {
    pub(super) fn new(client: Client, leave: Arc<Notify>) -> Self {
        Self {
            client,
            scratch: ScratchFolder::default(),
            leave,
            session: OnceLock::new(),
        }
    }

    pub(super) async fn cancel_progress(&self, _: lsp::WorkDoneProgressCancelParams) {
        self.tell(|session| session.stop(None, None));
    }

    fn tell(&self, event: impl FnOnce(&mut Session) + Send + 'static) {
        if let Some((events, _)) = self.session.get() {
            // The session outlives every sender.
            let _ = events.send(Box::new(event));
        }
    }

    /// A panic in `question` drops the sender, which makes this an error reply.
    pub(super) async fn ask<T: Send + 'static>(
        &self,
        question: impl FnOnce(&mut Session) -> T + Send + 'static,
    ) -> Result<T> {
        let (sender, receiver) = oneshot::channel();
        self.tell(move |session| drop(sender.send(question(session))));
        receiver.await.map_err(|_| Error::internal_error())
    }

    /// `None` if the file is not open.
    pub(super) async fn present<T: Send + 'static>(
        &self,
        file: lsp::TextDocumentIdentifier,
        question: impl FnOnce(Presenter) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        self.ask(move |session| question(session.presenter(&file.uri)?))
            .await
    }

    async fn at<T: Send + 'static>(
        &self,
        at: lsp::TextDocumentPositionParams,
        question: impl FnOnce(Presenter, lsp::Position) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        self.present(at.text_document, move |it| question(it, at.position))
            .await
    }

    async fn search<T: Send + 'static>(
        &self,
        at: lsp::TextDocumentPositionParams,
        question: impl FnOnce(Search, usize) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        let snapshot = self.ask(move |session| {
            let presenter = session.presenter(&at.text_document.uri)?;
            let (analysis, offset) = (
                presenter.view.analysis.clone(),
                presenter.offset(at.position),
            );
            Some((
                Search {
                    analysis,
                    scope: session.scope(Some(&at.text_document.uri)),
                },
                offset,
            ))
        });
        let snapshot = snapshot.await?;
        aside(move || snapshot.and_then(|(search, offset)| question(search, offset))).await
    }

    pub(super) fn abilities(&self) -> Option<&Abilities> {
        self.session.get().map(|(_, abilities)| abilities)
    }

    fn pull_settings(&self) {
        let Some((events, _)) = self
            .session
            .get()
            .filter(|(_, abilities)| abilities.configuration)
        else {
            return;
        };
        let (client, events) = (self.client.clone(), events.clone());
        tokio::spawn(async move {
            let section = lsp::ConfigurationItem {
                scope_uri: None,
                section: Some("ordo".into()),
            };
            let reply = client.configuration(vec![section]).await;
            let settings = reply
                .ok()
                .and_then(|mut sections| sections.pop())
                .unwrap_or_default();
            events
                .send(Box::new(move |session| session.configure(&settings)))
                .is_ok()
        });
    }
}

#[tower_lsp::async_trait]
impl LanguageServer for Handlers {
    async fn initialize(&self, params: lsp::InitializeParams) -> Result<lsp::InitializeResult> {
        // `framing` has put all parameters here, as the client sent them.
        let params = params.initialization_options.unwrap_or_default();
        let abilities = Abilities::new(&params["capabilities"]);
        let (outbox, messages) = tokio::sync::mpsc::unbounded_channel();
        tokio::spawn(outbox::deliver(self.client.clone(), messages));
        if let Some(id) = params["processId"]
            .as_u64()
            .and_then(|id| id.try_into().ok())
        {
            tokio::spawn(watch_client(id, self.leave.clone()));
        }
        let options = &params["initializationOptions"];
        let events = Session::spawn(abilities.clone(), options, roots(&params), outbox)
            .map_err(|_| Error::internal_error())?;
        let (_, abilities) = self.session.get_or_init(|| (events, abilities));
        Ok(lsp::InitializeResult {
            capabilities: capabilities(abilities),
            server_info: Some(lsp::ServerInfo {
                name: "ordo".into(),
                version: Some(env!("CARGO_PKG_VERSION").into()),
            }),
        })
    }

    async fn initialized(&self, _: lsp::InitializedParams) {
        self.pull_settings();
    }

    async fn shutdown(&self) -> Result<()> {
        self.tell(|session| session.stop(None, None));
        Ok(())
    }

    async fn did_open(&self, params: lsp::DidOpenTextDocumentParams) {
        self.tell(|session| session.open(params.text_document));
    }

    async fn did_change(&self, params: lsp::DidChangeTextDocumentParams) {
        self.tell(move |session| session.change(&params));
    }

    async fn did_save(&self, params: lsp::DidSaveTextDocumentParams) {
        self.tell(move |session| session.save(&params.text_document.uri));
    }

    async fn did_close(&self, params: lsp::DidCloseTextDocumentParams) {
        self.tell(move |session| session.close(&params.text_document.uri));
    }

    async fn did_change_watched_files(&self, _: lsp::DidChangeWatchedFilesParams) {
        self.tell(Session::refresh);
    }

    async fn did_change_configuration(&self, params: lsp::DidChangeConfigurationParams) {
        // A client that sends nothing here means "ask me".
        if params
            .settings
            .as_object()
            .is_none_or(|settings| settings.is_empty())
        {
            self.pull_settings();
        } else {
            self.tell(move |session| session.configure(&params.settings));
        }
    }

    async fn did_change_workspace_folders(&self, params: lsp::DidChangeWorkspaceFoldersParams) {
        self.tell(move |session| session.move_roots(&params.event));
    }

    async fn hover(&self, params: lsp::HoverParams) -> Result<Option<lsp::Hover>> {
        self.at(params.text_document_position_params, |it, at| it.hover(at))
            .await
    }

    async fn inlay_hint(
        &self,
        params: lsp::InlayHintParams,
    ) -> Result<Option<Vec<lsp::InlayHint>>> {
        let hints = self.present(params.text_document, move |it| Some(it.hints(params.range)));
        // On `null`, Neovim would keep the verdicts that it shows.
        Ok(Some(hints.await?.unwrap_or_default()))
    }

    async fn code_action(
        &self,
        params: lsp::CodeActionParams,
    ) -> Result<Option<lsp::CodeActionResponse>> {
        let only = params.context.only;
        self.present(params.text_document, move |it| {
            Some(it.actions(params.range, only.as_deref()))
        })
        .await
    }

    async fn code_lens(&self, params: lsp::CodeLensParams) -> Result<Option<Vec<lsp::CodeLens>>> {
        self.present(params.text_document, |it| Some(it.lenses()))
            .await
    }

    async fn completion(
        &self,
        params: lsp::CompletionParams,
    ) -> Result<Option<lsp::CompletionResponse>> {
        self.at(params.text_document_position, |it, at| {
            Some(it.completions(at).into())
        })
        .await
    }

    async fn signature_help(
        &self,
        params: lsp::SignatureHelpParams,
    ) -> Result<Option<lsp::SignatureHelp>> {
        self.at(params.text_document_position_params, |it, at| {
            it.signature(at)
        })
        .await
    }

    async fn formatting(
        &self,
        params: lsp::DocumentFormattingParams,
    ) -> Result<Option<Vec<lsp::TextEdit>>> {
        self.present(params.text_document, |it| Some(it.formatting()))
            .await
    }

    async fn on_type_formatting(
        &self,
        params: lsp::DocumentOnTypeFormattingParams,
    ) -> Result<Option<Vec<lsp::TextEdit>>> {
        self.at(params.text_document_position, |it, at| {
            Some(it.symbols_typed(at))
        })
        .await
    }

    async fn document_symbol(
        &self,
        params: lsp::DocumentSymbolParams,
    ) -> Result<Option<lsp::DocumentSymbolResponse>> {
        self.present(params.text_document, |it| Some(it.symbols()))
            .await
    }

    async fn folding_range(
        &self,
        params: lsp::FoldingRangeParams,
    ) -> Result<Option<Vec<lsp::FoldingRange>>> {
        self.present(params.text_document, |it| Some(it.folds()))
            .await
    }

    async fn selection_range(
        &self,
        params: lsp::SelectionRangeParams,
    ) -> Result<Option<Vec<lsp::SelectionRange>>> {
        let ranges = move |it: Presenter| {
            params
                .positions
                .iter()
                .map(|&at| it.selection(at))
                .collect()
        };
        self.present(params.text_document, ranges).await
    }

    async fn document_link(
        &self,
        params: lsp::DocumentLinkParams,
    ) -> Result<Option<Vec<lsp::DocumentLink>>> {
        self.present(params.text_document, |it| Some(it.links()))
            .await
    }

    async fn semantic_tokens_full(
        &self,
        params: lsp::SemanticTokensParams,
    ) -> Result<Option<lsp::SemanticTokensResult>> {
        self.present(params.text_document, |it| Some(it.tokens(None).into()))
            .await
    }

    async fn semantic_tokens_range(
        &self,
        params: lsp::SemanticTokensRangeParams,
    ) -> Result<Option<lsp::SemanticTokensRangeResult>> {
        self.present(params.text_document, move |it| {
            Some(it.tokens(Some(params.range)).into())
        })
        .await
    }

    async fn document_highlight(
        &self,
        params: lsp::DocumentHighlightParams,
    ) -> Result<Option<Vec<lsp::DocumentHighlight>>> {
        self.at(params.text_document_position_params, |it, at| {
            it.highlights(at)
        })
        .await
    }

    async fn goto_definition(
        &self,
        params: lsp::GotoDefinitionParams,
    ) -> Result<Option<lsp::GotoDefinitionResponse>> {
        self.search(params.text_document_position_params, |it, offset| {
            it.definition(offset)
        })
        .await
    }

    async fn references(&self, params: lsp::ReferenceParams) -> Result<Option<Vec<lsp::Location>>> {
        let with_declarations = params.context.include_declaration;
        self.search(params.text_document_position, move |it, offset| {
            it.references(offset, with_declarations)
        })
        .await
    }

    async fn prepare_rename(
        &self,
        params: lsp::TextDocumentPositionParams,
    ) -> Result<Option<lsp::PrepareRenameResponse>> {
        let range = self.at(params, |it, at| Some(it.renamable(at))).await?;
        Ok(range
            .transpose()
            .map_err(refusal)?
            .map(lsp::PrepareRenameResponse::Range))
    }

    async fn rename(&self, params: lsp::RenameParams) -> Result<Option<lsp::WorkspaceEdit>> {
        let edit = self.search(params.text_document_position, move |it, offset| {
            Some(it.rename(offset, &params.new_name))
        });
        edit.await?.transpose().map_err(refusal)
    }

    async fn symbol(
        &self,
        params: lsp::WorkspaceSymbolParams,
    ) -> Result<Option<Vec<lsp::SymbolInformation>>> {
        let scope = self.ask(|session| session.scope(None)).await?;
        aside(move || Some(scope.symbols(&params.query))).await
    }

    async fn execute_command(&self, params: lsp::ExecuteCommandParams) -> Result<Option<Value>> {
        self.execute(&params.command, &params.arguments).await
    }
}

/// The folders of the workspace that lie on this machine, from the parameters of `initialize`.
fn roots(params: &Value) -> Vec<PathBuf> {
    let folders = params["workspaceFolders"].as_array().into_iter().flatten();
    let folders = folders.filter_map(|folder| folder["uri"].as_str().map(String::from));
    let root = params["rootUri"].as_str().or(params["rootPath"].as_str());
    let all = folders.chain(root.map(uri::wrap));
    all.filter_map(|it| uri::local_path(&it.parse().ok()?))
        .collect()
}

/// A request that was understood, and that the user is to hear the reason against.
pub(super) fn refusal(message: impl Into<String>) -> Error {
    Error {
        code: ErrorCode::ServerError(REQUEST_FAILED),
        message: message.into().into(),
        data: None,
    }
}

/// Does slow work on a thread of its own.
pub(super) async fn aside<T: Send + 'static>(
    work: impl FnOnce() -> T + Send + 'static,
) -> Result<T> {
    let (sender, receiver) = oneshot::channel();
    let thread = thread::Builder::new().stack_size(ANALYSIS_STACK);
    thread
        .spawn(move || drop(sender.send(guarded(work))))
        .map_err(|error| refusal(error.to_string()))?;
    receiver
        .await
        .map_err(|_| Error::internal_error())?
        .map_err(refusal)
}
