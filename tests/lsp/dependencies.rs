//! Imports and data files that change under an open file.

use std::fs;

use serde_json::json;

use super::editor::{Editor, capable, eventually};

const IMPORTER: &str = "import \"part.ordo\"\ncount x where G |= true";

/// An editor on `text`, beside one file on the disk.
fn beside(name: &str, content: &str, text: &str) -> Editor {
    let mut editor = Editor::start(capable(json!({})));
    editor.folder.write(name, content);
    editor.open("main.ordo", text);
    editor
}

#[test]
fn an_open_buffer_comes_before_the_disk() {
    let mut editor = beside("part.ordo", "graph G = path(2)", IMPORTER);
    editor.await_labels(&["= 2"]);
    editor.open("part.ordo", "graph G = path(3)");
    editor.switch_to("main.ordo");
    assert_eq!(editor.labels(), [""; 0]);
    editor.switch_to("part.ordo");
    editor.replace("3", "4");
    editor.save();
    editor.switch_to("main.ordo");
    editor.await_labels(&["= 4"]);
    editor.switch_to("part.ordo");
    editor.close();
    editor.switch_to("main.ordo");
    editor.save();
    editor.await_labels(&["= 2"]);
}

#[test]
fn a_change_on_the_disk_makes_verdicts_stale_unasked() {
    let loader = "graph G = load(\"g.txt\")\ncount x where G |= true";
    for (name, before, after, text) in [
        (
            "part.ordo",
            "graph G = path(2)",
            "graph G = path(3)",
            IMPORTER,
        ),
        ("g.txt", "a b\nb a", "a b\nb c", loader),
    ] {
        let mut editor = beside(name, before, text);
        editor.wait_for("ordo/status", |status| status["answered"] == 1);
        editor.heard.clear();
        editor.folder.write(name, after);
        editor.wait_for("ordo/status", |status| status["waiting"] == 1);
        assert_eq!(editor.labels(), [""; 0]);
        editor.save();
        editor.await_labels(&["= 3"]);
    }
}

#[test]
fn an_import_is_missed_and_found_again() {
    let mut editor = beside("part.ordo", "", "import \"part.ordo\"");
    assert_eq!(editor.marked(), [""; 0]);
    fs::remove_file(editor.folder.path().join("part.ordo")).unwrap();
    eventually(["load: \"part.ordo\""], || editor.marked());
    editor.folder.write("part.ordo", "\nformula f = g");
    eventually(["unknown-name: \"part.ordo\""], || editor.marked());
}
