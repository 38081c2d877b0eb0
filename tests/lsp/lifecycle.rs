//! How the server ends, and what it survives.

use std::io::Write;

use serde_json::{Value, json};

use super::connection::Connection;
use super::editor::{Editor, capable, eventually};

const ENDLESS: &str = "graph G = path(50)\ncount X where G |= card(X) % 2 = 0";

fn busy() -> Editor {
    let mut editor = Editor::with(json!({"engine": "reference", "timeout": 3600}), ENDLESS);
    editor.await_labels(&["… running"]);
    editor
}

#[track_caller]
fn assert_exit(connection: &mut Connection, status: i32) {
    eventually(Some(Some(status)), || {
        connection
            .process
            .try_wait()
            .unwrap()
            .map(|exit| exit.code())
    });
}

#[test]
fn exit_after_shutdown_is_a_success() {
    for params in [Value::Null, json!({})] {
        let mut editor = busy();
        assert_eq!(
            editor.request("shutdown", params.clone()).get("result"),
            Some(&Value::Null)
        );
        assert_eq!(
            editor.execute("ordo.server.stop", json!([]))["error"]["code"],
            -32600
        );
        editor.connection.notify("exit", params);
        assert_exit(&mut editor.connection, 0);
    }
}

#[test]
fn exit_without_shutdown_is_a_failure() {
    let mut editor = busy();
    editor.connection.notify("exit", Value::Null);
    assert_exit(&mut editor.connection, 1);
}

#[test]
fn the_end_of_the_input_ends_the_server() {
    let mut editor = busy();
    editor.connection.process.stdin = None;
    assert_exit(&mut editor.connection, 1);
}

#[cfg(unix)]
#[test]
fn the_death_of_the_client_ends_the_server() {
    let client = Connection::start();
    let mut editor = Editor::start(json!({"processId": client.process.id(), "capabilities": {}}));
    editor.open("main.ordo", "");
    editor.diagnostics();
    drop(client);
    assert_exit(&mut editor.connection, 1);
}

#[test]
fn a_client_that_waits_for_nothing_gets_every_reply() {
    let mut connection = Connection::start();
    let document = json!({"uri": "untitled:a", "languageId": "ordo", "version": 1, "text": "formula f = true"});
    let place = json!({"textDocument": document, "position": {"line": 0, "character": 8}});
    let early = connection.ask("textDocument/hover", place.clone());
    connection.ask("initialize", json!({"capabilities": {}}));
    connection.notify("textDocument/didOpen", json!({"textDocument": document}));
    let hover = connection.ask("textDocument/hover", place);
    connection.ask("shutdown", Value::Null);
    connection.notify("exit", Value::Null);
    let messages = std::iter::repeat_with(|| connection.receive());
    let replies: Vec<_> = messages
        .filter(|message| message["method"].is_null())
        .take(4)
        .collect();
    let reply = |id| replies.iter().find(|reply| reply["id"] == id).unwrap();
    assert_eq!(reply(early)["error"]["code"], -32002);
    assert!(reply(hover)["result"].is_object());
    assert_exit(&mut connection, 0);
}

#[test]
fn a_malformed_message_gets_an_error_and_the_server_goes_on() {
    let mut editor = Editor::with(json!({}), "formula f = true");
    editor.diagnostics();
    for (body, code) in [
        ("{", -32700),
        ("", -32700),
        (&"[".repeat(100_000), -32700),
        ("[1]", -32600),
        (r#"{"jsonrpc": "2.0", "id": "a", "method": 7}"#, -32600),
        (
            r#"{"jsonrpc": "2.0", "id": "b", "method": "no/such"}"#,
            -32601,
        ),
        (
            r#"{"jsonrpc": "2.0", "id": "c", "method": "textDocument/hover", "params": {}}"#,
            -32602,
        ),
    ] {
        editor.connection.write(body);
        let reply =
            std::iter::repeat_with(|| editor.listen()).find(|message| message["method"].is_null());
        assert_eq!(reply.unwrap()["error"]["code"], code, "{body:.80}");
    }
    let input = editor.connection.process.stdin.as_mut().unwrap();
    input
        .write_all(b"Content-Length: many\r\n\r\nnoise \xff")
        .unwrap();
    editor
        .connection
        .notify("textDocument/didChange", json!({"textDocument": 7}));
    editor.connection.answer(&json!({"id": 99}), Value::Null);
    assert_eq!(editor.labels(), ["FO · rank 0"]);
}

#[test]
fn half_a_surrogate_pair_is_one_character() {
    let mut editor = Editor::with(json!({}), "/* ? */ formula f = true");
    let params = json!({
        "textDocument": {"uri": editor.uri, "version": 1},
        "contentChanges": [{"text": "/* HALF */ formula f = true"}],
    });
    let change = json!({"jsonrpc": "2.0", "method": "textDocument/didChange", "params": params});
    editor.replace("true", "four");
    editor
        .connection
        .write(&change.to_string().replace("HALF", r"\ud83d"));
    assert_eq!(editor.labels(), ["FO · rank 0"]);
    editor.replace("four", "g");
    assert_eq!(editor.marked(), ["unknown-name: g"]);
}

#[test]
fn a_client_that_never_answers_still_gets_verdicts() {
    let mut initialize = capable(json!({}));
    initialize["capabilities"]["workspace"]["configuration"] = json!(true);
    let mut editor = Editor::start(initialize);
    editor.configuration = None;
    editor.open("main.ordo", "graph G {}\ncheck G |= true");
    editor.await_labels(&["✓ true"]);
    editor.request("shutdown", Value::Null);
    editor.connection.notify("exit", Value::Null);
    assert_exit(&mut editor.connection, 0);
}
