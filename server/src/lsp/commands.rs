//! The commands behind lenses and menus.

use serde::Deserialize;
use serde_json::Value;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{self as lsp, Url};

use super::handlers::{Handlers, aside, refusal};
use super::pictures::scene;
use super::session::ItemSnapshot;
use super::uri::path_of;
use crate::analysis::Item;
use crate::ide::describe_command;
use crate::run::Mark;

pub(super) const RUN: &str = "ordo.server.run";
pub(super) const STOP: &str = "ordo.server.stop";
pub(super) const SHOW: &str = "ordo.server.show";
pub(super) const EXPLAIN: &str = "ordo.server.explain";
pub(super) const DRAW: &str = "ordo.server.draw";
pub(super) const OPEN: &str = "ordo.server.open";
pub(super) const LATEX: &str = "ordo.server.latex";
pub(super) const APPLY: &str = "ordo.server.apply";
pub(super) const ALL: [&str; 8] = [RUN, STOP, SHOW, EXPLAIN, DRAW, OPEN, LATEX, APPLY];

/// The rows of a `list` that is opened whole, unless the setting allows more.
const WHOLE: usize = 1_000_000;

impl Handlers {
    pub(super) async fn execute(
        &self,
        command: &str,
        arguments: &[Value],
    ) -> Result<Option<Value>> {
        let parse = |uri: &str| {
            Url::parse(uri).map_err(|error| Error::invalid_params(format!("{uri}: {error}")))
        };
        let uri = arguments
            .first()
            .and_then(Value::as_str)
            .map(parse)
            .transpose()?;
        let line = arguments
            .get(1)
            .and_then(Value::as_u64)
            .map(|line| line as usize);
        let on_line =
            || line.ok_or_else(|| Error::invalid_params("the second argument must be a line"));
        match (command, uri) {
            (STOP, uri) => self
                .ask(move |session| session.stop(uri.as_ref(), line))
                .await
                .map(|()| None),
            (RUN, Some(uri)) => {
                let outcome = self
                    .ask(move |session| session.run_by_hand(&uri, line))
                    .await?;
                outcome.map(|()| None).map_err(Error::invalid_params)
            }
            (SHOW, Some(uri)) => self.describe(uri, on_line()?, true).await,
            (EXPLAIN, Some(uri)) => {
                self.wait_for_verdict(&uri, on_line()?, true).await?;
                self.describe(uri, on_line()?, false).await
            }
            (DRAW, Some(uri)) => {
                let snapshot = self.finished(&uri, on_line()?).await?;
                let svg =
                    aside(move || scene(&snapshot).map(|scene| scene.drawing().svg())).await?;
                self.show(&uri, on_line()?, "svg", &svg.map_err(refusal)?)
                    .await
            }
            (OPEN, Some(uri)) => {
                let snapshot = self.finished(&uri, on_line()?).await?;
                let text = aside(move || whole(snapshot)).await?;
                self.show(
                    &uri,
                    on_line()?,
                    "txt",
                    &text.ok_or_else(|| refusal("there is no result on this line"))?,
                )
                .await
            }
            (LATEX, Some(uri)) => {
                let range = arguments
                    .get(1)
                    .and_then(|range| lsp::Range::deserialize(range).ok());
                self.latex(
                    uri,
                    range.ok_or_else(|| {
                        Error::invalid_params("the second argument must be a range")
                    })?,
                )
                .await
            }
            (APPLY, Some(uri)) => self.apply(uri, &arguments[1..]).await,
            (known, None) if ALL.contains(&known) => Err(Error::invalid_params(
                "the first argument must be the URI of an open file",
            )),
            (other, _) => Err(Error::invalid_params(format!(
                "there is no command {other}"
            ))),
        }
    }

    async fn wait_for_verdict(&self, uri: &Url, line: usize, explains: bool) -> Result<()> {
        let uri = uri.clone();
        let ended = self
            .ask(move |session| session.prepare(&uri, line, explains))
            .await?;
        // A sender that is dropped has no more to wait for either.
        let _ = ended.map_err(refusal)?.await;
        Ok(())
    }

    async fn finished(&self, uri: &Url, line: usize) -> Result<ItemSnapshot> {
        self.wait_for_verdict(uri, line, false).await?;
        let uri = uri.clone();
        self.ask(move |session| session.item_snapshot(&uri, line, false))
            .await?
            .map_err(refusal)
    }

    /// The hover of the command on a line. If it `may_tell`, a client that would drop that gets the verdict as a message.
    async fn describe(&self, uri: Url, line: usize, may_tell: bool) -> Result<Option<Value>> {
        let described = self.present(lsp::TextDocumentIdentifier::new(uri), move |it| {
            let (analysis, results) = (&it.view.analysis, &it.view.results);
            let Item::Command(id) = analysis.item_on(line)? else {
                return None;
            };
            let label = results.mark(analysis, id).map(Mark::label);
            let message = label.filter(|_| may_tell && !it.abilities.verdicts);
            Some((it.markup(&describe_command(analysis, results, id)), message))
        });
        let Some((markup, message)) = described.await? else {
            return Ok(None);
        };
        if let Some(message) = message {
            self.client
                .show_message(lsp::MessageType::INFO, message)
                .await;
        }
        Ok(serde_json::to_value(markup).ok())
    }

    async fn latex(&self, uri: Url, range: lsp::Range) -> Result<Option<Value>> {
        let text = self
            .present(lsp::TextDocumentIdentifier::new(uri.clone()), move |it| {
                it.latex(range)
            })
            .await?;
        let text = text.ok_or_else(|| refusal("there is no formula without errors here"))?;
        if self.abilities().is_some_and(|it| !it.clipboard) {
            self.show(&uri, range.start.line as usize, "tex", &format!("{text}\n"))
                .await?;
        }
        Ok(Some(text.into()))
    }

    /// Has the client make the edits of a code action, if the text is still the one that they are for.
    async fn apply(&self, uri: Url, arguments: &[Value]) -> Result<Option<Value>> {
        let (version, edits): (i32, Vec<lsp::TextEdit>) = serde_json::from_value(arguments.into())
            .map_err(|_| {
                Error::invalid_params("the arguments must be a URI, a version and edits")
            })?;
        let file = lsp::TextDocumentIdentifier::new(uri.clone());
        let current = self.present(file, |it| Some(it.view.document.version));
        if current.await? != Some(version) {
            return Err(refusal(
                "the text has changed since this action was offered",
            ));
        } else if self.abilities().is_none_or(|it| !it.applies_edits) {
            return Err(refusal("the client has not offered `workspace/applyEdit`"));
        }
        let (client, edit) = (
            self.client.clone(),
            lsp::WorkspaceEdit::new([(uri, edits)].into()),
        );
        // The request outlives a cancelled command, since tower-lsp panics on a reply that nobody awaits.
        let reply = tokio::spawn(async move { client.apply_edit(edit).await });
        match reply.await.map_err(|_| Error::internal_error())?? {
            reply if reply.applied => Ok(None),
            reply => {
                Err(refusal(reply.failure_reason.unwrap_or_else(|| {
                    "the editor did not make the edit".into()
                })))
            }
        }
    }

    /// Has the client open a file with `content`, and gives its URI.
    async fn show(
        &self,
        source: &Url,
        line: usize,
        ending: &str,
        content: &str,
    ) -> Result<Option<Value>> {
        let stem: String = path_of(source)
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy()
            .chars()
            .take(50)
            .collect();
        let path = self
            .scratch
            .put(&format!("{stem}-line-{}.{ending}", line + 1), content);
        let path =
            path.map_err(|error| refusal(format!("cannot write a temporary file: {error}")))?;
        let uri = Url::from_file_path(&path).map_err(|()| Error::internal_error())?;
        let params = lsp::ShowDocumentParams {
            uri: uri.clone(),
            external: Some(ending == "svg"),
            take_focus: Some(true),
            selection: None,
        };
        let (client, is_able) = (
            self.client.clone(),
            self.abilities().is_some_and(|it| it.shows_documents),
        );
        // The request outlives a cancelled command, since tower-lsp panics on a reply that nobody awaits.
        tokio::spawn(async move {
            if !is_able || client.show_document(params).await != Ok(true) {
                client
                    .show_message(
                        lsp::MessageType::INFO,
                        format!("Ordo wrote {}", path.display()),
                    )
                    .await;
            }
        });
        Ok(Some(uri.as_str().into()))
    }
}

/// A verdict without any cut. A list that the limit has cut is asked for again.
fn whole(mut snapshot: ItemSnapshot) -> Option<String> {
    let (Item::Command(id), Some(mut verdict)) = (snapshot.item, snapshot.verdict.clone()) else {
        return None;
    };
    if verdict.is_truncated() && snapshot.settings.limit < WHOLE {
        snapshot.settings.limit = WHOLE;
        verdict = snapshot.runner().run(id).ok()?;
    }
    let lines = [verdict.headline()].into_iter().chain(verdict.details());
    Some(lines.map(|line| line + "\n").collect())
}
