//! The protocol's methods. Each hands an event to the session before its first `await`, which is
//! what keeps edits in order.

use std::sync::{Arc, OnceLock, mpsc};

use serde_json::Value;
use tokio::sync::{Notify, oneshot};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{self as lsp, Url};
use tower_lsp::{Client, LanguageServer};

use super::config::Abilities;
use super::session::{Event, Session};
use super::{outbox, watch_client};
use crate::analysis::Unit;

const RUN: &str = "ordo.server.run";
const STOP: &str = "ordo.server.stop";

pub(super) struct Handlers {
    client: Client,
    leave: Arc<Notify>,
    /// Set by `initialize`, before which tower-lsp lets no other message through.
    session: OnceLock<(mpsc::Sender<Event>, Abilities)>,
}

impl Handlers {
    pub(super) fn new(client: Client, leave: Arc<Notify>) -> Self {
        Self {
            client,
            leave,
            session: OnceLock::new(),
        }
    }

    pub(super) async fn cancel_progress(&self, _: lsp::WorkDoneProgressCancelParams) {
        self.tell(|session| session.stop(None));
    }

    fn tell(&self, event: impl FnOnce(&mut Session) + Send + 'static) {
        if let Some((events, _)) = self.session.get() {
            // The session outlives every sender.
            let _ = events.send(Box::new(event));
        }
    }

    /// A panic in `question` drops the sender, which makes this an error reply.
    async fn ask<T: Send + 'static>(
        &self,
        question: impl FnOnce(&mut Session) -> T + Send + 'static,
    ) -> Result<T> {
        let (sender, receiver) = oneshot::channel();
        self.tell(move |session| drop(sender.send(question(session))));
        receiver.await.map_err(|_| Error::internal_error())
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

fn capabilities(unit: Unit) -> lsp::ServerCapabilities {
    let sync = lsp::TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(lsp::TextDocumentSyncKind::INCREMENTAL),
        save: Some(true.into()),
        ..Default::default()
    };
    let actions = lsp::CodeActionOptions {
        code_action_kinds: Some(vec![lsp::CodeActionKind::QUICKFIX]),
        ..Default::default()
    };
    lsp::ServerCapabilities {
        position_encoding: Some(match unit {
            Unit::Utf8 => lsp::PositionEncodingKind::UTF8,
            Unit::Utf16 => lsp::PositionEncodingKind::UTF16,
            Unit::Character => lsp::PositionEncodingKind::UTF32,
        }),
        text_document_sync: Some(sync.into()),
        hover_provider: Some(true.into()),
        inlay_hint_provider: Some(lsp::OneOf::Left(true)),
        code_action_provider: Some(actions.into()),
        execute_command_provider: Some(lsp::ExecuteCommandOptions {
            commands: vec![RUN.into(), STOP.into()],
            ..Default::default()
        }),
        ..Default::default()
    }
}

#[tower_lsp::async_trait]
impl LanguageServer for Handlers {
    async fn initialize(&self, params: lsp::InitializeParams) -> Result<lsp::InitializeResult> {
        let abilities = Abilities::new(&params.capabilities);
        let (outbox, messages) = tokio::sync::mpsc::unbounded_channel();
        tokio::spawn(outbox::deliver(self.client.clone(), messages));
        if let Some(id) = params.process_id {
            tokio::spawn(watch_client(id, self.leave.clone()));
        }
        let options = params.initialization_options.unwrap_or_default();
        let events =
            Session::spawn(abilities, options, outbox).map_err(|_| Error::internal_error())?;
        self.session.get_or_init(|| (events, abilities));
        Ok(lsp::InitializeResult {
            capabilities: capabilities(abilities.unit),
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
        self.tell(|session| session.stop(None));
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

    async fn hover(&self, params: lsp::HoverParams) -> Result<Option<lsp::Hover>> {
        let at = params.text_document_position_params;
        self.ask(move |session| session.presenter(&at.text_document.uri)?.hover(at.position))
            .await
    }

    async fn inlay_hint(
        &self,
        params: lsp::InlayHintParams,
    ) -> Result<Option<Vec<lsp::InlayHint>>> {
        self.ask(move |session| {
            Some(
                session
                    .presenter(&params.text_document.uri)?
                    .hints(params.range),
            )
        })
        .await
    }

    async fn code_action(
        &self,
        params: lsp::CodeActionParams,
    ) -> Result<Option<lsp::CodeActionResponse>> {
        self.ask(move |session| {
            Some(
                session
                    .presenter(&params.text_document.uri)?
                    .actions(params.range),
            )
        })
        .await
    }

    async fn execute_command(&self, params: lsp::ExecuteCommandParams) -> Result<Option<Value>> {
        let parse = |uri: &str| {
            Url::parse(uri).map_err(|error| Error::invalid_params(format!("{uri}: {error}")))
        };
        let uri = params
            .arguments
            .first()
            .and_then(Value::as_str)
            .map(parse)
            .transpose()?;
        let line = params
            .arguments
            .get(1)
            .and_then(Value::as_u64)
            .map(|line| line as usize);
        match (params.command.as_str(), uri) {
            (RUN, Some(uri)) => {
                let outcome = self
                    .ask(move |session| session.run_by_hand(&uri, line))
                    .await?;
                outcome.map_err(Error::invalid_params)?;
            }
            (RUN, None) => {
                return Err(Error::invalid_params(
                    "the first argument must be the URI of an open file",
                ));
            }
            (STOP, uri) => self.ask(move |session| session.stop(uri.as_ref())).await?,
            (other, _) => {
                return Err(Error::invalid_params(format!(
                    "there is no command {other}"
                )));
            }
        }
        Ok(None)
    }
}
