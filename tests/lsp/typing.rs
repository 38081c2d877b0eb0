//! Diagnostics and measures while typing, and where they are placed.

use serde_json::json;

use super::editor::{Editor, capable, eventually};
use crate::run::assert_contains;

fn manual(text: &str) -> Editor {
    Editor::with(json!({"run": "manual"}), text)
}

#[test]
fn an_error_comes_and_goes() {
    let mut editor = manual("graph G = path(2) { Red = {0} }\nformula f = exists x. Red(x)");
    assert_eq!(editor.marked(), [""; 0]);
    editor.replace("Red(", "Rde(");
    assert_eq!(editor.marked(), ["unknown-name: Rde"]);
    assert_contains(&editor.diagnostics()[0]["message"].to_string(), "`Red`");
    editor.replace("Rde", "Red");
    assert_eq!(editor.marked(), [""; 0]);
}

#[test]
fn the_faults_of_structures_show_without_a_run() {
    let mut editor = manual("graph G { a -- a }\ngraph Large = path(600000) { Red = {nobody} }");
    eventually(
        ["invalid-structure: a -- a", "unknown-element: nobody"],
        || editor.marked(),
    );
}

#[test]
fn positions_follow_the_agreed_encoding() {
    for (offered, column) in [
        (json!(["utf-8", "utf-16"]), 29),
        (json!(["utf-16"]), 23),
        (json!(null), 23),
    ] {
        let mut initialize = capable(json!({}));
        initialize["capabilities"]["general"] = json!({"positionEncodings": offered});
        let mut editor = Editor::start(initialize);
        editor.open("main.ordo", "// \u{c}\u{2028}\r\n\rformula f = ∃𝑥. 𝑥 = 𝑥");
        editor.splice(editor.text().len() - 4..editor.text().len(), " y");
        let start = &editor.diagnostics()[0]["range"]["start"];
        assert_eq!(*start, json!({"line": 2, "character": column}));
        assert_eq!(editor.marked(), ["unknown-name: y"]);
    }
}

#[test]
fn a_byte_order_mark_in_the_buffer_is_no_error() {
    assert_eq!(
        manual("\u{feff}formula f = g").marked(),
        ["unknown-name: g"]
    );
}

#[test]
fn a_formula_has_its_measures_at_the_end_of_its_first_line() {
    let mut editor = manual(
        "formula f =\r\n exists X. exists x. x in X\nformula g = exists>=4 x. true\nformula h = (",
    );
    assert_eq!(
        editor.labels(),
        ["MSO1 · rank 2", "FO · rank 1 (4 without counting)"]
    );
    assert_eq!(
        editor.hints()[0]["position"],
        json!({"line": 0, "character": 11})
    );
    let range = json!({"start": {"line": 2, "character": 0}, "end": {"line": 3, "character": 0}});
    let some = editor.about("textDocument/inlayHint", json!({"range": range}));
    assert_eq!(some.as_array().unwrap().len(), 1);
}

#[test]
fn every_spelling_of_a_uri_is_one_file_and_is_echoed() {
    for spelling in ["c%3A/a%20%C3%A9", "c%3a/%61%20%c3%a9", "c:/a%20%C3%A9"] {
        let mut editor = manual("import \"c:/a é.ordo\"\nformula f = g");
        editor.open_uri(
            &format!(
                "{}/{spelling}.ordo",
                editor.uri_of("").trim_end_matches('/')
            ),
            "formula g = h",
        );
        let uri = editor.uri.clone();
        assert_eq!(editor.marked(), ["unknown-name: h"]);
        editor.switch_to("main.ordo");
        eventually(json!(uri), || {
            editor.diagnostics()[0]["relatedInformation"][0]["location"]["uri"].clone()
        });
    }
}

#[test]
fn buffers_that_are_no_files_stay_apart() {
    let mut editor = Editor::start(capable(json!({})));
    let buffers = [
        ("untitled:Untitled-1", 1),
        ("untitled:Untitled-2", 2),
        ("untitled:a/b", 3),
        ("untitled:a_b", 4),
        ("git:/a.ordo?HEAD", 5),
    ];
    for (uri, size) in buffers {
        editor.open_uri(
            uri,
            &format!("graph G = path({size}) count x where G |= true"),
        );
    }
    for (uri, size) in buffers {
        editor.uri = uri.into();
        editor.await_labels(&[&format!("= {size}")]);
    }
}

#[test]
fn closing_clears_the_diagnostics() {
    let mut editor = manual("formula f = g");
    assert_eq!(editor.marked().len(), 1);
    editor.close();
    let cleared = editor.wait_for("textDocument/publishDiagnostics", |params| {
        params["diagnostics"] == json!([])
    });
    assert_eq!(cleared["uri"], editor.uri);
    assert_eq!(editor.hover("f ="), "");
}
