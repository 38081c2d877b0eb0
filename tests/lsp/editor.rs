//! A client that keeps buffers as an editor does, and remembers all that the server says.

use std::collections::HashMap;
use std::fmt::Debug;
use std::ops::Range;
use std::thread;
use std::time::{Duration, Instant};

use serde_json::{Value, json};
use tower_lsp::lsp_types::Url;

use super::connection::{Connection, PATIENCE};
use crate::folder::Folder;

/// The parameters of `initialize` for a client that can do everything, with these settings.
pub(super) fn capable(settings: Value) -> Value {
    let (kinds, markdown) = (
        json!({"valueSet": Vec::from_iter(1..=26)}),
        json!(["markdown"]),
    );
    let signatures = json!({"documentationFormat": markdown, "parameterInformation": {"labelOffsetSupport": true}});
    let literals = json!({"codeActionKind": {"valueSet": ["quickfix", "refactor", "source"]}});
    json!({
        "initializationOptions": settings,
        "capabilities": {
            "textDocument": {
                "inlayHint": {},
                "hover": {"contentFormat": markdown},
                "completion": {"completionItem": {"documentationFormat": markdown}, "completionItemKind": kinds},
                "signatureHelp": {"signatureInformation": signatures},
                "documentSymbol": {"hierarchicalDocumentSymbolSupport": true, "symbolKind": kinds},
                "codeAction": {"codeActionLiteralSupport": literals, "isPreferredSupport": true},
                "rename": {"prepareSupport": true},
                "publishDiagnostics": {"relatedInformation": true, "tagSupport": {"valueSet": [1, 2]}},
            },
            "workspace": {
                "symbol": {"symbolKind": kinds},
                "inlayHint": {"refreshSupport": true},
                "codeLens": {"refreshSupport": true},
                "semanticTokens": {"refreshSupport": true},
            },
            "window": {"workDoneProgress": true, "showDocument": {"support": true}},
            "experimental": {"ordoStatus": true},
        },
    })
}

/// Tries until `attempt` gives `expected`.
#[track_caller]
pub(super) fn eventually<T: PartialEq<U> + Debug, U: Debug>(
    expected: U,
    mut attempt: impl FnMut() -> T,
) {
    let deadline = Instant::now() + PATIENCE;
    loop {
        let seen = attempt();
        if seen == expected {
            return;
        }
        assert!(
            Instant::now() < deadline,
            "still {seen:?}, not {expected:?}"
        );
        thread::sleep(Duration::from_millis(10));
    }
}

/// Such as `12 s`.
pub(super) fn is_time(text: &str) -> bool {
    text.strip_suffix(" s")
        .is_some_and(|it| it.parse::<u64>().is_ok())
}

/// Methods act on the current buffer.
pub(super) struct Editor {
    pub(super) connection: Connection,
    pub(super) folder: Folder,
    /// What the server has sent, oldest first.
    pub(super) heard: Vec<Value>,
    /// The reply to `workspace/configuration`. With `None`, no request gets a reply.
    pub(super) configuration: Option<Value>,
    pub(super) utf8: bool,
    pub(super) uri: String,
    pub(super) selection: Option<Value>,
    /// The text and version of each, by URI.
    buffers: HashMap<String, (String, u64)>,
    versions: u64,
}

impl Editor {
    pub(super) fn start(initialize: Value) -> Self {
        let mut editor = Self {
            connection: Connection::start(),
            folder: Folder::with(&[]),
            heard: Vec::new(),
            configuration: Some(Value::Null),
            utf8: false,
            uri: String::new(),
            selection: None,
            buffers: HashMap::new(),
            versions: 0,
        };
        let reply = editor.request("initialize", initialize);
        editor.utf8 = reply["result"]["capabilities"]["positionEncoding"] == "utf-8";
        editor.connection.notify("initialized", json!({}));
        editor
    }

    /// A capable editor with `text` open as `main.ordo`.
    pub(super) fn with(settings: Value, text: &str) -> Self {
        let mut editor = Self::start(capable(settings));
        editor.open("main.ordo", text);
        editor
    }

    /// One that runs nothing unasked, beside other files. A `$` is the cursor; two enclose a selection.
    pub(super) fn at(marked: &str, files: &[(&str, &str)]) -> Self {
        let mut editor = Self::start(capable(json!({"run": "manual"})));
        for (name, text) in files {
            editor.folder.write(name, text);
        }
        editor.open("main.ordo", &marked.replace('$', ""));
        if let (Some(first), Some(last)) = (marked.find('$'), marked.rfind('$')) {
            editor.select(first..last - usize::from(last > first));
        }
        editor
    }

    pub(super) fn uri_of(&self, name: &str) -> String {
        Url::from_file_path(self.folder.path().join(name))
            .unwrap()
            .into()
    }

    pub(super) fn open(&mut self, name: &str, text: &str) {
        self.open_uri(&self.uri_of(name), text);
    }

    pub(super) fn open_uri(&mut self, uri: &str, text: &str) {
        self.uri = uri.to_owned();
        let version = self.store(text.to_owned());
        let document = json!({"uri": uri, "languageId": "ordo", "version": version, "text": text});
        self.connection
            .notify("textDocument/didOpen", json!({"textDocument": document}));
    }

    pub(super) fn switch_to(&mut self, name: &str) {
        self.uri = self.uri_of(name);
    }

    pub(super) fn text(&self) -> &str {
        &self.buffers[&self.uri].0
    }

    /// Replaces the first `old`.
    pub(super) fn replace(&mut self, old: &str, new: &str) {
        let start = self.text().find(old).unwrap();
        self.splice(start..start + old.len(), new);
    }

    pub(super) fn splice(&mut self, bytes: Range<usize>, new: &str) {
        let range = json!({"start": self.position(bytes.start), "end": self.position(bytes.end)});
        let mut text = self.text().to_owned();
        text.replace_range(bytes, new);
        let version = self.store(text);
        let params = json!({
            "textDocument": {"uri": self.uri, "version": version},
            "contentChanges": [{"range": range, "text": new}],
        });
        self.connection.notify("textDocument/didChange", params);
    }

    pub(super) fn save(&mut self) {
        self.connection.notify(
            "textDocument/didSave",
            json!({"textDocument": {"uri": self.uri}}),
        );
    }

    pub(super) fn close(&mut self) {
        self.connection.notify(
            "textDocument/didClose",
            json!({"textDocument": {"uri": self.uri}}),
        );
    }

    pub(super) fn configure(&mut self, settings: Value) {
        self.connection.notify(
            "workspace/didChangeConfiguration",
            json!({"settings": settings}),
        );
    }

    pub(super) fn execute(&mut self, command: &str, arguments: Value) -> Value {
        self.request(
            "workspace/executeCommand",
            json!({"command": command, "arguments": arguments}),
        )
    }

    /// The diagnostics of the buffer's current version.
    pub(super) fn diagnostics(&mut self) -> Vec<Value> {
        let (uri, version) = (self.uri.clone(), self.buffers[&self.uri].1);
        let is_current = |params: &Value| params["uri"] == uri && params["version"] == version;
        // The reply to any request comes after what the server has already sent.
        self.hints();
        let published = self.wait_for("textDocument/publishDiagnostics", is_current);
        published["diagnostics"].as_array().unwrap().clone()
    }

    /// Each diagnostic as its code and the text under it.
    pub(super) fn marked(&mut self) -> Vec<String> {
        let all = self.diagnostics();
        let describe = |diagnostic: &Value| {
            let code = diagnostic["code"].as_str().unwrap();
            format!("{code}: {}", &self.text()[self.bytes(&diagnostic["range"])])
        };
        all.iter().map(describe).collect()
    }

    pub(super) fn hints(&mut self) -> Vec<Value> {
        let hints = self.about("textDocument/inlayHint", json!({"range": self.whole()}));
        hints.as_array().unwrap().clone()
    }

    /// Without the time of a running command.
    pub(super) fn labels(&mut self) -> Vec<String> {
        let label = |hint: &Value| {
            let parts = hint["label"].as_str().unwrap().split(" · ");
            parts
                .filter(|it| !is_time(it))
                .collect::<Vec<_>>()
                .join(" · ")
        };
        self.hints().iter().map(label).collect()
    }

    #[track_caller]
    pub(super) fn await_labels(&mut self, expected: &[&str]) {
        eventually(expected, || self.labels());
    }

    /// The hover at the start of the first `place`, or an empty text.
    pub(super) fn hover(&mut self, place: &str) -> String {
        let position = self.position(self.text().find(place).unwrap());
        let hover = self.about("textDocument/hover", json!({"position": position}));
        hover["contents"]["value"]
            .as_str()
            .unwrap_or_default()
            .to_owned()
    }

    /// Applies the code action whose title has `title`.
    #[track_caller]
    pub(super) fn apply(&mut self, title: &str) {
        let actions = self.actions();
        let is_chosen = |action: &&Value| action["title"].as_str().unwrap().contains(title);
        let action = actions
            .iter()
            .find(is_chosen)
            .unwrap_or_else(|| panic!("{actions:?}"));
        self.edit(&action["edit"]["changes"][&self.uri]);
    }

    pub(super) fn edit(&mut self, edits: &Value) {
        for edit in edits.as_array().unwrap().iter().rev() {
            self.splice(
                self.bytes(&edit["range"]),
                edit["newText"].as_str().unwrap(),
            );
        }
    }

    /// At the selection, or else on all lines.
    pub(super) fn actions(&mut self) -> Vec<Value> {
        let range = self.selection.clone().unwrap_or_else(|| self.whole());
        let params = json!({"range": range, "context": {"diagnostics": []}});
        self.about("textDocument/codeAction", params)
            .as_array()
            .unwrap()
            .clone()
    }

    /// The whole reply to a request about the cursor.
    pub(super) fn at_cursor(&mut self, method: &str, mut params: Value) -> Value {
        params["position"] = self.selection.as_ref().unwrap()["start"].clone();
        params["textDocument"] = json!({"uri": self.uri});
        self.request(&format!("textDocument/{method}"), params)
    }

    pub(super) fn under(&self, range: &Value) -> &str {
        &self.text()[self.bytes(range)]
    }

    pub(super) fn select(&mut self, bytes: Range<usize>) {
        self.selection =
            Some(json!({"start": self.position(bytes.start), "end": self.position(bytes.end)}));
    }

    /// The result of a request about the buffer.
    pub(super) fn about(&mut self, method: &str, mut params: Value) -> Value {
        params["textDocument"] = json!({"uri": self.uri});
        let reply = self.request(method, params);
        reply
            .get("result")
            .unwrap_or_else(|| panic!("{method}: {reply}"))
            .clone()
    }

    /// The whole reply.
    pub(super) fn request(&mut self, method: &str, params: Value) -> Value {
        let id = self.connection.ask(method, params);
        loop {
            let message = self.listen();
            if message["id"] == id && message["method"].is_null() {
                return message;
            }
        }
    }

    /// The parameters of the latest message that `accept` takes, once there is one.
    pub(super) fn wait_for(&mut self, method: &str, accept: impl Fn(&Value) -> bool) -> Value {
        loop {
            let mut newest_first = self.heard.iter().rev();
            match newest_first
                .find(|message| message["method"] == method && accept(&message["params"]))
            {
                Some(message) => return message["params"].clone(),
                None => drop(self.listen()),
            }
        }
    }

    pub(super) fn listen(&mut self) -> Value {
        let message = self.connection.receive();
        assert!(!message.to_string().contains("which is a bug"), "{message}");
        if let Some(settings) = &self.configuration
            && message["method"].is_string()
            && !message["id"].is_null()
        {
            let is_pull = message["method"] == "workspace/configuration";
            let result = if is_pull {
                json!([settings])
            } else if message["method"] == "window/showDocument" {
                json!({"success": true})
            } else if message["method"] == "workspace/applyEdit" {
                json!({"applied": true})
            } else {
                Value::Null
            };
            self.connection.answer(&message, result);
        }
        self.heard.push(message.clone());
        message
    }

    /// Each offset that a cursor can be at, with its position.
    pub(super) fn places(&self) -> Vec<(usize, Value)> {
        let (text, mut line, mut column) = (self.text(), 0, 0);
        let mut places = vec![(0, json!({"line": 0, "character": 0}))];
        for (offset, character) in text.char_indices() {
            match character {
                '\r' if text[offset..].starts_with("\r\n") => continue,
                '\r' | '\n' => (line, column) = (line + 1, 0),
                _ if self.utf8 => column += character.len_utf8(),
                _ => column += character.len_utf16(),
            }
            places.push((
                offset + character.len_utf8(),
                json!({"line": line, "character": column}),
            ));
        }
        places
    }

    pub(super) fn bytes(&self, range: &Value) -> Range<usize> {
        let places = self.places();
        let offset = |end: &str| places.iter().find(|place| place.1 == range[end]).unwrap().0;
        offset("start")..offset("end")
    }

    fn position(&self, offset: usize) -> Value {
        self.places()
            .into_iter()
            .find(|place| place.0 == offset)
            .unwrap()
            .1
    }

    fn whole(&self) -> Value {
        json!({"start": {"line": 0, "character": 0}, "end": {"line": i32::MAX, "character": 0}})
    }

    fn store(&mut self, text: String) -> u64 {
        self.versions += 1;
        self.buffers.insert(self.uri.clone(), (text, self.versions));
        self.versions
    }
}
