//! No sequence of edits makes the server's copy drift, or breaks the server.

use std::cell::RefCell;

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed, TestRunner};
use serde_json::json;

use super::editor::{Editor, capable};

const START: &str = "graph G { a -- b -- \"𝑥\"  Red = {a} }\r
/// Doc.
formula first(x) = ¬∃y. y < x
formula f(X) = ∀x ∈ X. Red(x) ∧ first(x)\rword W = \"abé\"
verify invariant f on G
count X where G ⊨ f(X)";

const PIECES: &[&str] = &[
    "",
    " ",
    "\n",
    "\r",
    "\r\n",
    "\u{c}",
    "\u{85}",
    "\u{2028}",
    "\u{feff}",
    "\0",
    "𝑥",
    "é",
    "∀",
    "\"",
    "\\",
    "/*",
    "*/",
    "//",
    "(",
    ")",
    "{",
    "}",
    ".",
    ",",
    "=",
    "<",
    "&",
    "--",
    "x",
    "X",
    "7",
    "G",
    "first(x)",
    "exists x.",
    " formula g = ",
    " check G |= ",
    " graph H = ",
    " import ",
    "load(\"\")",
];

fn edits_keep_the_copy(encoding: &str, seed: u64) {
    let mut initialize = capable(json!({"run": "manual"}));
    initialize["capabilities"]["general"] = json!({"positionEncodings": [encoding]});
    let editor = RefCell::new(Editor::start(initialize));
    let edit = (any::<Index>(), 0..6_usize, select(PIECES), any::<bool>());
    let mut runner = TestRunner::new(Config {
        cases: 40,
        rng_seed: RngSeed::Fixed(seed),
        failure_persistence: None,
        max_shrink_time: 60_000,
        ..Config::default()
    });
    let outcome = runner.run(&prop::collection::vec(edit, 1..20), |edits| {
        let editor = &mut *editor.borrow_mut();
        editor.heard.clear();
        editor.open("main.ordo", START);
        for (start, length, piece, hovers) in edits {
            let places = editor.places();
            let start = start.index(places.len());
            let end = (start + length).min(places.len() - 1);
            editor.splice(places[start].0..places[end].0, piece);
            if hovers {
                editor.about("textDocument/hover", json!({"position": places[start].1}));
            }
        }
        let seen = |editor: &mut Editor| (editor.marked(), editor.hints(), editor.actions());
        let (edited, text) = (seen(editor), editor.text().to_owned());
        editor.open("main.ordo", &text);
        prop_assert_eq!(edited, seen(editor), "{:?}", text);
        Ok(())
    });
    outcome.unwrap();
}

#[test]
fn in_utf16() {
    edits_keep_the_copy("utf-16", 1);
}

#[test]
fn in_utf8() {
    edits_keep_the_copy("utf-8", 2);
}
