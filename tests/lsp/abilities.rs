//! A client gets only what it has offered to take, and an odd offer does no harm.

use serde_json::{Value, json};

use super::editor::{Editor, capable};
use crate::folder::Folder;

const FILE: &str = "/// a_b_\n/// more\nformula near(x, y) = exists z. E(x, y)
graph G { a -- b\n  s = a }\ngraph G {}\ngraph H {}\ncheck H |= near(";

/// A client with `FILE` open and the cursor at its end.
fn client(initialize: Value) -> Editor {
    let mut editor = Editor::start(initialize);
    editor.open("main.ordo", FILE);
    editor.select(FILE.len()..FILE.len());
    editor
}

fn offering(text_document: Value) -> Editor {
    client(json!({"capabilities": {"textDocument": text_document}}))
}

fn announced<'a>(editor: &'a Editor, name: &str) -> &'a Value {
    &editor.heard[0]["result"]["capabilities"][name]
}

fn kinds(list: &Value) -> Vec<u64> {
    let all = list.as_array().unwrap().iter();
    all.map(|it| it["kind"].as_u64().unwrap()).collect()
}

fn signature(editor: &mut Editor) -> Value {
    editor.at_cursor("signatureHelp", json!({}))["result"]["signatures"][0].clone()
}

/// The suggestions for the formula of the `check`.
fn suggestions(editor: &mut Editor) -> Value {
    editor.select(FILE.len() - 1..FILE.len() - 1);
    editor.at_cursor("completion", json!({}))["result"]["items"].clone()
}

#[test]
fn markdown_is_offered_for_each_feature_apart() {
    let markdown = json!({"documentationFormat": ["markdown"]});
    for (offer, expected) in [
        (json!({}), [false; 3]),
        (
            json!({"hover": {"contentFormat": ["plaintext", "markdown"]}}),
            [false; 3],
        ),
        (
            json!({"hover": {"contentFormat": ["html", "markdown"]}}),
            [true, false, false],
        ),
        (
            json!({"signatureHelp": {"signatureInformation": markdown}}),
            [false, true, false],
        ),
        (
            json!({"completion": {"completionItem": markdown}}),
            [false, false, true],
        ),
    ] {
        let mut editor = offering(offer.clone());
        let place = json!({"position": {"line": 2, "character": 9}});
        let replies = [
            editor.about("textDocument/hover", place),
            signature(&mut editor),
            suggestions(&mut editor),
        ];
        for (reply, is_offered) in replies.iter().map(Value::to_string).zip(expected) {
            let seen = (reply.contains("markdown"), reply.contains("a_b_"));
            assert_eq!(seen, (is_offered, !is_offered), "{offer}: {reply}");
        }
    }
}

#[test]
fn parameters_are_named_unless_offsets_are_offered() {
    let label = |mut editor| signature(&mut editor)["parameters"][1]["label"].clone();
    assert_eq!(label(offering(json!({}))), "y");
    assert_eq!(label(client(capable(json!({})))), json!([8, 9]));
}

#[test]
fn options_are_announced_only_to_a_client_that_knows_them() {
    let (plain, full) = (offering(json!({})), client(capable(json!({}))));
    for provider in ["renameProvider", "codeActionProvider"] {
        assert_eq!(announced(&plain, provider), true);
        assert!(announced(&full, provider).is_object());
    }
}

#[test]
fn newer_kinds_have_older_substitutes() {
    for (initialize, is_offered) in [
        (json!({"capabilities": {}}), false),
        (capable(json!({})), true),
    ] {
        let mut editor = client(initialize);
        let document = editor.about("textDocument/documentSymbol", json!({}));
        let workspace = editor.request("workspace/symbol", json!({"query": ""}));
        for list in [&document, &workspace["result"], &suggestions(&mut editor)] {
            assert!(!kinds(list).is_empty());
            assert_eq!(
                kinds(list).iter().any(|&kind| kind > 18),
                is_offered,
                "{list}"
            );
        }
    }
}

#[test]
fn tags_and_related_places_are_sent_only_if_offered() {
    for (initialize, is_offered) in [
        (json!({"capabilities": {}}), false),
        (capable(json!({})), true),
    ] {
        let diagnostics = client(initialize).diagnostics();
        for field in ["tags", "relatedInformation"] {
            let is_sent = diagnostics.iter().any(|it| it.get(field).is_some());
            assert_eq!(is_sent, is_offered, "{field}");
        }
    }
}

#[test]
fn folds_and_tokens_keep_to_what_is_listed() {
    let mut editor = offering(json!({
        "foldingRange": {"rangeLimit": 1, "foldingRangeKind": {"valueSet": ["region"]}},
        "semanticTokens": {"tokenTypes": ["function", "class"], "tokenModifiers": []},
    }));
    assert_eq!(
        editor.about("textDocument/foldingRange", json!({})),
        json!([{"startLine": 0, "endLine": 1}])
    );
    assert_eq!(
        announced(&editor, "semanticTokensProvider")["legend"],
        json!({"tokenTypes": ["function"], "tokenModifiers": []})
    );
    let tokens = editor.about("textDocument/semanticTokens/full", json!({}));
    assert_eq!(tokens["data"].as_array().unwrap()[..5], [2, 8, 4, 0, 0]);
}

#[test]
fn without_literals_a_code_action_is_a_command() {
    let text = "formula good = true\nformula f = goood";
    let mut editor = Editor::start(json!({"capabilities": {}}));
    editor.open("main.ordo", text);
    assert!(
        editor
            .actions()
            .iter()
            .all(|it| it["command"] == "ordo.server.latex")
    );

    let mut editor = Editor::start(json!({"capabilities": {"workspace": {"applyEdit": true}}}));
    editor.open("main.ordo", text);
    let fix = editor.actions().remove(0);
    let execute = |editor: &mut Editor| {
        editor.execute(fix["command"].as_str().unwrap(), fix["arguments"].clone())
    };
    assert_eq!(execute(&mut editor).get("result"), Some(&Value::Null));
    let request = editor.wait_for("workspace/applyEdit", |_| true);
    editor.edit(&request["edit"]["changes"][&editor.uri]);
    assert_eq!(editor.text(), text.replace("goood", "good"));
    assert_eq!(execute(&mut editor)["error"]["code"], -32803);
}

#[test]
fn an_unknown_request_is_answered_and_an_unknown_notification_is_not() {
    let mut editor = offering(json!({}));
    editor.connection.notify("$/unknown", json!({}));
    for params in [json!({}), Value::Null] {
        assert_eq!(editor.request("$/unknown", params)["error"]["code"], -32601);
    }
    let errors = editor.heard.iter().filter(|it| it.get("error").is_some());
    assert_eq!(errors.count(), 2);
}

#[test]
fn an_odd_field_of_initialize_costs_nothing_else() {
    let root = Folder::with(&[("a.ordo", "graph Far {}")]);
    let folder = json!({"uri": format!("file://{}", root.path().display())});
    let folding = json!({"foldingRangeKind": {"valueSet": ["comment", "other"]}, "rangeLimit": -1});
    for (place, value) in [
        ("capabilities.textDocument.foldingRange", folding),
        ("capabilities.textDocument.completion", json!([])),
        (
            "capabilities.textDocument.publishDiagnostics.tagSupport",
            json!(true),
        ),
        (
            "capabilities.workspace.workspaceEdit.resourceOperations",
            json!(["copy"]),
        ),
        ("capabilities.window.showDocument", json!({})),
        ("capabilities.general", json!("none")),
        (
            "workspaceFolders",
            json!([{"uri": "no uri"}, {"uri": "file://a b/c"}, {"uri": 7}, null, folder]),
        ),
        ("rootUri", json!("")),
        ("rootUri", json!("vscode-vfs://[/x")),
        ("processId", json!(-1)),
        ("processId", json!("7")),
        ("clientInfo", json!({})),
        ("trace", json!("compact")),
    ] {
        let mut initialize = capable(json!({"limit": 1}));
        initialize["workspaceFolders"] = json!([folder]);
        *place
            .split('.')
            .fold(&mut initialize, |json, name| &mut json[name]) = value;
        let mut editor = Editor::start(initialize);
        let found = editor.request("workspace/symbol", json!({"query": ""}));
        assert_eq!(found["result"][0]["kind"], 23, "{place}: {found}");
    }
    for params in [Value::Null, json!({}), json!({"capabilities": null})] {
        assert!(announced(&Editor::start(params), "hoverProvider") == true);
    }
}
