//! Symbols, folding, selection ranges, semantic tokens and links.

use serde_json::{Value, json};

use super::editor::{Editor, capable};
use crate::folder::Folder;

const FILE: &str = "// One
// and two.
import \"lib.ordo\"
graph G = load(\"g.txt\") {
  Red = {}
}
formula near(x) =
  /* 𝑥 */ exists y. (E(x, $y) & Red(y))
verify invariant near on graphs
";

fn editor() -> Editor {
    Editor::at(
        FILE,
        &[("lib.ordo", "formula nearly = true"), ("g.txt", "1 2\n")],
    )
}

fn field(list: &Value, name: &str) -> Value {
    list.as_array()
        .unwrap()
        .iter()
        .map(|it| it[name].clone())
        .collect()
}

#[test]
fn a_document_has_nested_or_flat_symbols() {
    let names = json!(["G", "near", "verify invariant near on graphs"]);
    let nested = editor().about("textDocument/documentSymbol", json!({}));
    assert_eq!(
        (field(&nested, "name"), &nested[0]["children"][0]["name"]),
        (names.clone(), &json!("Red"))
    );
    let mut plain = Editor::start(json!({"capabilities": {}}));
    plain.open("main.ordo", &FILE.replace('$', ""));
    let flat = plain.about("textDocument/documentSymbol", json!({}));
    assert_eq!(
        (field(&flat, "name"), &flat[0]["location"]["uri"]),
        (names, &json!(plain.uri))
    );
}

#[test]
fn the_workspace_has_the_symbols_of_closed_files() {
    let found = editor().request("workspace/symbol", json!({"query": "NR"}));
    assert_eq!(field(&found["result"], "name"), json!(["nearly", "near"]));
    let (root, mut initialize) = (
        Folder::with(&[("deep/a.ordo", "graph Far {}")]),
        capable(json!({})),
    );
    let folder = json!({"uri": format!("file://{}", root.path().display()), "name": "root"});
    initialize["workspaceFolders"] = json!([folder]);
    let mut editor = Editor::start(initialize);
    assert_eq!(
        field(
            &editor.request("workspace/symbol", json!({"query": ""}))["result"],
            "name"
        ),
        json!(["Far"])
    );
    editor.connection.notify(
        "workspace/didChangeWorkspaceFolders",
        json!({"event": {"added": [], "removed": [folder]}}),
    );
    assert_eq!(
        editor.request("workspace/symbol", json!({"query": ""}))["result"],
        json!([])
    );
}

#[test]
fn items_and_comments_fold() {
    let folds = editor().about("textDocument/foldingRange", json!({}));
    assert_eq!(
        [
            field(&folds, "startLine"),
            field(&folds, "endLine"),
            field(&folds, "kind")
        ],
        [
            json!([0, 3, 6]),
            json!([1, 5, 7]),
            json!(["comment", null, null])
        ]
    );
}

#[test]
fn a_selection_grows_along_the_formula() {
    let mut editor = editor();
    let cursor = editor.selection.clone().unwrap()["start"].clone();
    let ranges = editor.about(
        "textDocument/selectionRange",
        json!({"positions": [cursor]}),
    );
    let steps = std::iter::successors(Some(&ranges[0]), |it| it.get("parent"));
    let texts: Vec<_> = steps.map(|it| editor.under(&it["range"])).collect();
    assert_eq!(
        texts[..6],
        [
            "y",
            "(x, y)",
            "E(x, y)",
            "E(x, y) & Red(y)",
            "(E(x, y) & Red(y))",
            "exists y. (E(x, y) & Red(y))"
        ]
    );
    assert_eq!((texts.len(), texts[7]), (8, editor.text()));
}

#[test]
fn semantic_tokens_tell_what_a_name_is() {
    let mut editor = editor();
    let legend =
        editor.heard[0]["result"]["capabilities"]["semanticTokensProvider"]["legend"]["tokenTypes"]
            .clone();
    let mut tokens = |method: &str, params: Value| {
        let data: Vec<usize> =
            serde_json::from_value(editor.about(method, params)["data"].clone()).unwrap();
        let (mut line, mut column) = (0, 0);
        let tokens = data.chunks(5).map(|token| {
            (line, column) = (line + token[0], token[1] + if token[0] == 0 { column } else { 0 });
            let range = json!({"start": {"line": line, "character": column}, "end": {"line": line, "character": column + token[2]}});
            format!("{}{}:{}", "*".repeat(token[4]), editor.under(&range), legend[token[3]].as_str().unwrap())
        });
        tokens.collect::<Vec<_>>().join(" ")
    };
    let last = "invariant:keyword near:function on:keyword graphs:keyword";
    assert_eq!(
        tokens("textDocument/semanticTokens/full", json!({})),
        format!(
            "*G:struct load:macro *Red:interface *near:function *x:parameter *y:variable E:interface x:parameter y:variable Red:interface y:variable {last}"
        )
    );
    let range = json!({"start": {"line": 8, "character": 0}, "end": {"line": 9, "character": 0}});
    assert_eq!(
        tokens("textDocument/semanticTokens/range", json!({"range": range})),
        last
    );
}

#[test]
fn a_changed_import_renews_the_tokens() {
    let mut editor = Editor::at("import \"lib.ordo\"\nformula f = g", &[("lib.ordo", "")]);
    let count = |editor: &mut Editor| {
        editor.about("textDocument/semanticTokens/full", json!({}))["data"]
            .as_array()
            .unwrap()
            .len()
            / 5
    };
    assert_eq!(count(&mut editor), 1);
    editor.folder.write("lib.ordo", "formula g = true");
    editor.wait_for("workspace/semanticTokens/refresh", |_| true);
    assert_eq!(count(&mut editor), 2);
}

#[test]
fn imports_and_data_files_are_links() {
    let mut editor = editor();
    let links = editor.about("textDocument/documentLink", json!({}));
    assert_eq!(
        field(&links, "target"),
        json!([editor.uri_of("lib.ordo"), editor.uri_of("g.txt")])
    );
    assert_eq!(editor.under(&links[1]["range"]), "g.txt");
}

#[test]
fn every_request_is_answered_at_every_place_of_a_broken_file() {
    let mut editor = Editor::at(
        "import \"\nformula f(x, edge = ∀ \\in (x\r\ngraph G = grid(, { a -> \"é\nformula g(X) = exists in X. true\nlist x where G |= f(x, {\"",
        &[],
    );
    let params = json!({"newName": "n", "context": {"includeDeclaration": true}, "ch": " ", "options": {"tabSize": 2, "insertSpaces": true}});
    for (offset, _) in editor.places() {
        editor.select(offset..offset);
        for method in [
            "completion",
            "signatureHelp",
            "hover",
            "definition",
            "references",
            "documentHighlight",
            "onTypeFormatting",
            "rename",
        ] {
            let mut params = params.clone();
            params["context"]["triggerKind"] = json!(1);
            params["context"]["isRetrigger"] = json!(false);
            let reply = editor.at_cursor(method, params);
            assert!(
                reply["error"].is_null() || reply["error"]["code"] == -32803,
                "{method}: {reply}"
            );
        }
        editor.actions();
    }
}
