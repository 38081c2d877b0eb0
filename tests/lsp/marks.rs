//! What a client gets that draws verdicts itself, and lists tests.

use serde_json::{Value, json};

use super::editor::{Editor, capable, eventually};
use crate::run::assert_contains;

fn drawing(settings: Value, text: &str) -> Editor {
    let mut initialize = capable(settings);
    initialize["capabilities"]["experimental"]["ordoVerdicts"] = json!(true);
    let mut editor = Editor::start(initialize);
    editor.open("main.ordo", text);
    editor
}

/// One field of each command.
fn column(commands: &Value, pointer: &str) -> Value {
    let all = commands.as_array().unwrap().iter();
    all.map(|it| it.pointer(pointer).cloned().unwrap_or_default())
        .collect()
}

impl Editor {
    fn await_states(&mut self, states: Value) {
        eventually(states, || {
            self.hints();
            column(
                &self.wait_for("ordo/verdicts", |_| true)["commands"],
                "/state",
            )
        });
    }

    fn tests(&mut self, name: &str, run: &[usize]) -> Value {
        let reply = self.request("ordo/tests", json!({"uri": self.uri_of(name), "run": run}));
        column(&reply["result"], "/test/result/outcome")
    }
}

#[test]
fn each_command_has_a_state_and_an_edit_resets_it() {
    let text = "graph G = path(2)
        check G |= true  check G |= false  count x where G |= true  assert G |= false  check G |= nonsense
        check path(n) |= exists x y. E(x, y) for n in 1..2
        check path(n) |= true for n in 1..2
        verify true on graphs up to 2";
    let mut editor = drawing(json!({"engine": "reference"}), text);
    editor.await_states(json!([
        "true", "false", "value", "failed", "error", "value", "true", "bounded"
    ]));
    assert_eq!(editor.labels(), [""; 0]);
    editor.replace("G = path(2)", "G = path(3)");
    editor.await_states(json!([
        "waiting", "waiting", "waiting", "waiting", "error", "value", "true", "bounded"
    ]));
}

#[test]
fn an_explanation_is_in_the_hover_alone() {
    let mut editor = drawing(json!({}), "assert path(2) |= exists x. E(x, x) // Loop.");
    editor.await_states(json!(["failed"]));
    let diagnostics = editor.diagnostics();
    assert_eq!(
        (diagnostics.len(), &diagnostics[0]["relatedInformation"]),
        (1, &Value::Null)
    );
    let end = json!({"position": {"line": 0, "character": editor.text().len()}});
    assert_contains(
        &editor.about("textDocument/hover", end).to_string(),
        "`exists x. E(x, x)` is false",
    );
}

#[test]
fn tests_run_in_open_and_in_closed_files() {
    let text =
        "check path(1) |= true\nassert path(1) |= false\ncount x where path(1) |= true expect 1";
    let mut editor = drawing(json!({"run": "manual"}), text);
    editor.folder.write("closed.ordo", text);
    for name in ["main.ordo", "closed.ordo"] {
        assert_eq!(editor.tests(name, &[]), json!([null, null, null]));
        assert_eq!(editor.tests(name, &[2]), json!([null, null, "passed"]));
        assert_eq!(
            editor.tests(name, &[0, 1, 2, 9]),
            json!([null, "failed", "passed"])
        );
    }
    let missing = editor.request("ordo/tests", json!({"uri": editor.uri_of("none.ordo")}));
    assert_eq!(missing["error"]["message"], "that file cannot be read");
}
