//! Sends the session's messages to the client, in order.
//!
//! A request to the client gets a task of its own, which is never dropped: nothing waits for the
//! reply, and tower-lsp panics on a reply that nobody awaits.

use serde::{Deserialize, Serialize};
use tokio::sync::{mpsc, watch};
use tower_lsp::Client;
use tower_lsp::lsp_types::notification::{Notification, Progress, PublishDiagnostics};
use tower_lsp::lsp_types::request::WorkDoneProgressCreate;
use tower_lsp::lsp_types::{
    MessageType, ProgressParams, ProgressParamsValue, ProgressToken, PublishDiagnosticsParams, Url,
    WorkDoneProgress, WorkDoneProgressBegin, WorkDoneProgressCreateParams, WorkDoneProgressEnd,
    WorkDoneProgressReport,
};

use super::verdicts::FileVerdicts;

pub(super) enum Message {
    Diagnostics(PublishDiagnosticsParams),
    RefreshHints,
    RefreshLenses,
    RefreshTokens,
    Status(FileStatus),
    Verdicts(FileVerdicts),
    /// `None` when nothing runs any more.
    Progress(Option<Tally>),
    Warning(String),
}

/// How many commands of the current burst of work have ended, and how many there are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Tally {
    pub(super) done: usize,
    pub(super) total: usize,
}

/// The `ordo/status` notification: the commands of a file, by their state.
#[derive(Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct FileStatus {
    pub(super) uri: Url,
    pub(super) running: usize,
    pub(super) answered: usize,
    pub(super) failed: usize,
    pub(super) unknown: usize,
    pub(super) waiting: usize,
}

impl Notification for FileStatus {
    type Params = Self;
    const METHOD: &'static str = "ordo/status";
}

pub(super) async fn deliver(client: Client, mut messages: mpsc::UnboundedReceiver<Message>) {
    let mut burst: Option<watch::Sender<Tally>> = None;
    let mut bursts = 0_u64;
    while let Some(message) = messages.recv().await {
        match message {
            Message::Diagnostics(params) => {
                client.send_notification::<PublishDiagnostics>(params).await
            }
            Message::Status(status) => client.send_notification::<FileStatus>(status).await,
            Message::Verdicts(verdicts) => client.send_notification::<FileVerdicts>(verdicts).await,
            Message::Warning(text) => client.show_message(MessageType::WARNING, text).await,
            Message::RefreshHints => {
                let client = client.clone();
                tokio::spawn(async move { client.inlay_hint_refresh().await });
            }
            Message::RefreshLenses => {
                let client = client.clone();
                tokio::spawn(async move { client.code_lens_refresh().await });
            }
            Message::RefreshTokens => {
                let client = client.clone();
                tokio::spawn(async move { client.semantic_tokens_refresh().await });
            }
            Message::Progress(None) => burst = None,
            Message::Progress(Some(tally)) => match &burst {
                Some(sender) => drop(sender.send_replace(tally)),
                None => {
                    let (sender, receiver) = watch::channel(tally);
                    bursts += 1;
                    let token = ProgressToken::String(format!("ordo/run/{bursts}"));
                    tokio::spawn(show_progress(client.clone(), token, receiver));
                    burst = Some(sender);
                }
            },
        }
    }
}

/// Reports one burst of work until the sender of `tallies` is dropped.
async fn show_progress(client: Client, token: ProgressToken, mut tallies: watch::Receiver<Tally>) {
    let create = WorkDoneProgressCreateParams {
        token: token.clone(),
    };
    if client
        .send_request::<WorkDoneProgressCreate>(create)
        .await
        .is_err()
    {
        return;
    }
    let send = |progress| {
        let (token, value) = (token.clone(), ProgressParamsValue::WorkDone(progress));
        client.send_notification::<Progress>(ProgressParams { token, value })
    };
    let report = |tally: Tally| WorkDoneProgressReport {
        cancellable: Some(true),
        message: Some(format!("{} of {} commands", tally.done, tally.total)),
        percentage: Some((100 * tally.done / tally.total.max(1)) as u32),
    };
    let WorkDoneProgressReport {
        cancellable,
        message,
        percentage,
    } = report(*tallies.borrow_and_update());
    let title = "Ordo".to_owned();
    send(WorkDoneProgress::Begin(WorkDoneProgressBegin {
        title,
        cancellable,
        message,
        percentage,
    }))
    .await;
    while tallies.changed().await.is_ok() {
        let tally = *tallies.borrow_and_update();
        send(WorkDoneProgress::Report(report(tally))).await;
    }
    send(WorkDoneProgress::End(WorkDoneProgressEnd::default())).await;
}
