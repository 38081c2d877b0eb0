//! Definition, references, highlights and rename.

use serde_json::{Value, json};

use super::editor::Editor;
use crate::run::assert_contains;

const FILES: [(&str, &str); 3] = [
    ("lib.ordo", "relation Red/1\nformula hot(x) = Red(x)"),
    (
        "more/user.ordo",
        "import \"../lib.ordo\"\nformula warm = exists x. hot(x) & Red(x)",
    ),
    ("stranger.ordo", "relation Red/1\nformula hot(x) = Red(x)"),
];

/// Such as `lib.ordo:1:8`.
fn place(editor: &Editor, uri: &str, range: &Value) -> String {
    let start = &range["start"];
    format!(
        "{}:{}:{}",
        uri.strip_prefix(&editor.uri_of("main.ordo").replace("main.ordo", ""))
            .unwrap(),
        start["line"],
        start["character"]
    )
}

fn places(method: &str, marked: &str) -> Vec<String> {
    let mut editor = Editor::at(marked, &FILES);
    let reply = editor.at_cursor(method, json!({"context": {"includeDeclaration": true}}));
    let all = reply["result"].as_array().unwrap().iter();
    all.map(|it| {
        place(
            &editor,
            it["uri"].as_str().unwrap_or(&editor.uri),
            &it["range"],
        )
    })
    .collect()
}

fn renamed(marked: &str, name: &str) -> Result<String, String> {
    let mut editor = Editor::at(marked, &FILES);
    let reply = editor.at_cursor("rename", json!({"newName": name}));
    if let Some(message) = reply["error"]["message"].as_str() {
        return Err(message.to_owned());
    }
    editor.edit(&reply["result"]["changes"][&editor.uri]);
    Ok(editor.text().to_owned())
}

#[test]
fn a_definition_is_found_by_scope_and_through_imports() {
    assert_eq!(
        places(
            "definition",
            "formula f(x) = (exists x. E(x, $x)) & E(x, x)"
        ),
        ["main.ordo:0:23"]
    );
    assert_eq!(
        places(
            "definition",
            "formula f(x) = (exists x. E(x, x)) & E(x, $x)"
        ),
        ["main.ordo:0:10"]
    );
    assert_eq!(
        places("definition", "import \"lib.ordo\"\nformula f(x) = h$ot(x)"),
        ["lib.ordo:1:8"]
    );
    assert_eq!(
        places("definition", "import \"lib.ordo\"\nformula f(x) = $Red(x)"),
        ["lib.ordo:0:9"]
    );
    assert_eq!(
        places("definition", "import \"l$ib.ordo\""),
        ["lib.ordo:0:0"]
    );
    assert_eq!(
        places("definition", "check $G |= true\ngraph G {}"),
        ["main.ordo:1:6"]
    );
}

#[test]
fn references_reach_the_other_importers_and_no_stranger() {
    let main = "import \"lib.ordo\"\nformula f(x) = $hot(x)";
    assert_eq!(
        places("references", main),
        ["lib.ordo:1:8", "main.ordo:1:15", "more/user.ordo:1:25"]
    );
    let hiding = "import \"lib.ordo\"\nformula $hot = true\nformula f = hot";
    assert_eq!(
        places("references", hiding),
        ["main.ordo:1:8", "main.ordo:2:12"]
    );
}

#[test]
fn highlights_respect_scope() {
    let marked = "formula f($x) = (exists x. E(x, x)) & x = x";
    assert_eq!(
        places("documentHighlight", marked),
        ["main.ordo:0:10", "main.ordo:0:37", "main.ordo:0:41"]
    );
}

#[test]
fn rename_keeps_to_the_scope() {
    assert_eq!(
        renamed("formula f($x) = (exists x. E(x, x)) & x = x", "φ'").unwrap(),
        "formula f(φ') = (exists x. E(x, x)) & φ' = φ'"
    );
    assert_eq!(
        renamed("graph $G {}\ngraph H = G\ncheck G |= true", "Ring").unwrap(),
        "graph Ring {}\ngraph H = Ring\ncheck Ring |= true"
    );
    assert_eq!(
        renamed("formula f(x) = (exists $y. E(y, y)) & x = x", "x").unwrap(),
        "formula f(x) = (exists x. E(x, x)) & x = x"
    );
}

#[test]
fn rename_crosses_imports() {
    let mut editor = Editor::at("import \"lib.ordo\"\ngraph G { a  $Red = {a} }", &FILES);
    let reply = editor.at_cursor("rename", json!({"newName": "Blue"}));
    let changes = reply["result"]["changes"].as_object().unwrap().iter();
    let edits = changes.flat_map(|(uri, edits)| {
        edits
            .as_array()
            .unwrap()
            .iter()
            .map(move |edit| (uri, edit))
    });
    let mut places: Vec<_> = edits
        .map(|(uri, edit)| place(&editor, uri, &edit["range"]))
        .collect();
    places.sort();
    assert_eq!(
        places,
        [
            "lib.ordo:0:9",
            "lib.ordo:1:17",
            "main.ordo:1:13",
            "more/user.ordo:1:34"
        ]
    );
}

#[test]
fn rename_refuses_to_change_a_meaning() {
    for (marked, name, reason) in [
        ("formula f($x) = exists y. E(x, y)", "y", "is taken"),
        ("formula f(x) = exists $y. E(x, y)", "x", "is taken"),
        ("constant s\nformula f($x) = E(x, s)", "s", "is taken"),
        (
            "formula $g = true\nformula f(x) = g & x = x",
            "x",
            "is taken",
        ),
        (
            "formula f = exists $x. x = x",
            "X",
            "the first letter tells the sort",
        ),
        ("formula $f = true\nformula g = true", "g", "line 2"),
        (
            "import \"lib.ordo\"\nformula f(x) = $hot(x)",
            "warm",
            "user.ordo",
        ),
        ("formula $f = true", "exists", "reserved"),
        ("formula $f = true", "a b", "is no name"),
        ("formula f(x) = $E(x, x)", "R", "built in"),
    ] {
        assert_contains(&renamed(marked, name).unwrap_err(), reason);
    }
    let mut editor = Editor::at("formula f(x$) = true", &[]);
    let range = editor.at_cursor("prepareRename", json!({}))["result"].clone();
    assert_eq!(editor.under(&range), "x");
    editor.select(0..0);
    assert_contains(
        &editor.at_cursor("prepareRename", json!({}))["error"].to_string(),
        "no name",
    );
}

#[test]
fn the_standard_library_is_read_and_never_renamed() {
    let marked = "import \"std:graphs\"\nformula f = $connected";
    let target = Editor::at(marked, &[]).at_cursor("definition", json!({}))["result"][0].clone();
    let text = super::lenses::read(&target["uri"]);
    let line = text
        .lines()
        .nth(target["range"]["start"]["line"].as_u64().unwrap() as usize)
        .unwrap();
    assert!(line.starts_with("formula connected ="), "{line}");
    assert_contains(&renamed(marked, "whole").unwrap_err(), "standard library");
}
