//! `ORDO_LOG` in the language server.

use std::io::Read;
use std::process::Stdio;

use serde_json::json;

use super::connection::Connection;
use crate::run::assert_contains;

#[test]
fn the_server_logs_its_own_events_to_standard_error() {
    let mut server = Connection::start_with(|command| {
        command.env("ORDO_LOG", "trace").stderr(Stdio::piped());
    });
    server.ask("initialize", json!({"capabilities": {}}));
    server.receive();
    server.notify("initialized", json!({}));
    // tower-lsp has an event of its own for this.
    server.notify("workspace/didCreateFiles", json!({"files": []}));
    let text = "graph G = path(3)\nassert G |= false";
    let document = json!({"uri": "untitled:a", "languageId": "ordo", "version": 1, "text": text});
    server.notify("textDocument/didOpen", json!({"textDocument": document}));
    while !server
        .receive()
        .to_string()
        .contains("the assertion is false")
    {}
    server.notify("exit", json!(null));
    let (mut stderr, mut log) = (server.process.stderr.take().unwrap(), String::new());
    stderr.read_to_string(&mut log).unwrap();
    assert_contains(&log, ":1: graph G has 3 elements");
    assert_contains(&log, ":2: assert ends after");
    for line in log.lines() {
        assert!(
            line.contains(" server::") || line.contains(" engine::"),
            "{line}"
        );
    }
}
