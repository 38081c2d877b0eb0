//! When commands run, and how their verdicts are shown.

use serde_json::{Value, json};

use super::editor::{Editor, capable, eventually};
use crate::run::assert_contains;

const TWO: &str = "graph G = path(3)\ncheck G |= true\ncount x where G |= true\n";
const ANSWERS: [&str; 2] = ["✓ true", "= 3"];

/// The first status that has been or will be heard.
fn first_status(editor: &mut Editor) -> Value {
    editor.wait_for("ordo/status", |_| true);
    let status = editor
        .heard
        .iter()
        .find(|message| message["method"] == "ordo/status");
    status.unwrap()["params"].clone()
}

#[test]
fn each_verdict_has_its_label_and_the_status_counts_them() {
    let mut editor = Editor::with(
        json!({"engine": "sat"}),
        "graph G = star(2)
        check G |= exists x. exists>=2 y. E(x, y)
        assert G |= false
        minimize X where G |= 0 in X
        check G |= nothing
        distinguish G G up to 1",
    );
    let status = editor.wait_for("ordo/status", |status| status["running"] == 0);
    let expected = json!({"uri": editor.uri, "running": 0, "answered": 2, "failed": 2, "unknown": 1, "waiting": 0});
    assert_eq!(status, expected);
    let labels = editor.labels();
    assert_eq!(
        labels[..4],
        [
            "✓ true · x = 0",
            "✗ false",
            "= 1 · X = {0}",
            "! not run: it depends on an error"
        ]
    );
    assert_contains(&labels[4], "? not covered");
    assert_eq!(
        editor.marked(),
        [
            "unknown-name: nothing",
            "assertion-failed: assert G |= false"
        ]
    );
    editor.wait_for("workspace/inlayHint/refresh", |_| true);
}

#[test]
fn under_save_opening_runs_nothing() {
    let mut editor = Editor::with(json!({"run": "save"}), TWO);
    assert_eq!(first_status(&mut editor)["waiting"], 2);
    editor.save();
    editor.await_labels(&ANSWERS);
}

#[test]
fn under_manual_only_the_command_runs_anything() {
    let mut editor = Editor::with(json!({"ordo": {"run": "manual"}}), TWO);
    editor.save();
    assert_eq!(first_status(&mut editor)["waiting"], 2);
    assert_eq!(editor.labels(), [""; 0]);
    editor.execute("ordo.server.run", json!([editor.uri, 2]));
    editor.await_labels(&["= 3"]);
    editor.execute("ordo.server.run", json!([editor.uri]));
    editor.await_labels(&ANSWERS);
}

#[test]
fn a_run_that_cannot_start_says_why() {
    let mut editor = Editor::with(json!({}), TWO);
    for (arguments, cause) in [
        (json!([]), "must be the URI"),
        (json!([editor.uri_of("other.ordo")]), "not open"),
        (json!([editor.uri, 0]), "no command on this line"),
    ] {
        assert_contains(
            &editor.execute("ordo.server.run", arguments)["error"].to_string(),
            cause,
        );
    }
}

#[test]
fn new_settings_apply_at_once() {
    let mut editor = Editor::with(json!({}), "graph G = path(3)\nlist x where G |= true");
    editor.await_labels(&["= 3 rows · 0, 1, 2"]);
    editor.configure(json!({"ordo": {"limit": 1, "timeout": -1}}));
    editor.await_labels(&["= more than 1 row · 0"]);
    let complaint = editor.wait_for("window/showMessage", |_| true);
    assert_contains(
        &complaint.to_string(),
        "`ordo.timeout` must be a positive number",
    );
}

#[test]
fn settings_are_asked_for() {
    let mut initialize = capable(json!({}));
    initialize["capabilities"]["workspace"]["configuration"] = json!(true);
    let mut editor = Editor::start(initialize);
    editor.configuration = Some(json!({"limit": 1}));
    editor.open("main.ordo", "graph G = path(3)\nlist x where G |= true");
    editor.await_labels(&["= more than 1 row · 0"]);
    editor.configuration = Some(json!({"limit": 2}));
    editor.configure(Value::Null);
    editor.await_labels(&["= more than 2 rows · 0, 1"]);
}

#[test]
fn a_larger_memory_budget_builds_what_did_not_fit() {
    let mut editor = Editor::with(
        json!({"memory": 1}),
        "graph G = path(600000)\ncheck G |= true",
    );
    editor.await_labels(&["? out of memory while building G"]);
    editor.configure(json!({"memory": 1000}));
    editor.await_labels(&["✓ true"]);
}

#[test]
fn a_client_without_hints_gets_diagnostics_and_nothing_else() {
    let mut editor = Editor::start(json!({"capabilities": {}}));
    editor.open(
        "main.ordo",
        "graph G = path(3)\ncheck G |= true\nassert G |= false",
    );
    let expected = json!([[3, "✓ true"], [1, "the assertion is false"]]);
    eventually(expected, || {
        let all = editor.diagnostics();
        all.iter()
            .map(|one| json!([one["severity"], one["message"]]))
            .collect::<Value>()
    });
    editor.replace("3", "4");
    assert_eq!(editor.marked(), [""; 0]);
    let mut methods = editor
        .heard
        .iter()
        .filter_map(|message| message["method"].as_str());
    assert!(methods.all(|method| method == "textDocument/publishDiagnostics"));
}

#[test]
fn an_edit_removes_only_the_verdicts_that_depend_on_it() {
    let mut editor = Editor::with(json!({}), TWO);
    editor.await_labels(&ANSWERS);
    editor.replace("graph", "// A comment.\ngraph");
    assert_eq!(editor.labels(), ANSWERS);
    editor.replace("true", "false");
    assert_eq!(editor.labels(), ["= 3"]);
    editor.replace("false", "true");
    assert_eq!(editor.labels(), ANSWERS);
    editor.replace("3", "4");
    assert_eq!(editor.labels(), [""; 0]);
}

#[test]
fn a_renamed_variable_or_a_new_voucher_makes_a_verdict_stale() {
    let text = "graph G { a }\nformula f = exists x. x <= x\ncheck G |= f";
    for (old, new) in [
        ("x. x <= x", "y. y <= y"),
        ("check", "assume invariant f check"),
    ] {
        let mut editor = Editor::with(json!({}), text);
        editor.await_labels(&["FO · rank 1", "✓ true · invariance unchecked · x = a"]);
        editor.replace(old, new);
        assert_eq!(editor.labels(), ["FO · rank 1"]);
    }
}

#[test]
fn an_untouched_formula_follows_the_meaning_of_its_names() {
    let text = "graph G { a  Red = {a} }\nformula f = exists x. Red(x)\ncheck G |= f";
    let mut editor = Editor::with(json!({}), text);
    editor.await_labels(&["FO · rank 1", "✓ true · x = a"]);
    editor.replace("Red = {a} }", "}\nformula Red(x) = false");
    editor.save();
    editor.await_labels(&["FO · rank 0", "FO · rank 1", "✗ false"]);
    editor.replace("false", "forall y. y = x");
    assert_eq!(editor.labels(), ["FO · rank 1", "FO · rank 2"]);
}

#[test]
fn a_save_reruns_only_what_changed() {
    let mut editor = Editor::with(json!({}), TWO);
    editor.wait_for("ordo/status", |status| status["answered"] == 2);
    editor.replace("true", "false");
    editor.wait_for("ordo/status", |status| status["waiting"] == 1);
    editor.heard.clear();
    editor.save();
    let status = first_status(&mut editor);
    assert_eq!([&status["running"], &status["answered"]], [1, 1]);
    editor.await_labels(&["✗ false", "= 3"]);
}

#[test]
fn a_run_shows_the_fault_of_an_interpretation_that_no_command_needs() {
    let text = "graph G = path(2)\nformula all(x) = true\nposet P = interpret(G, all, E)";
    let mut editor = Editor::with(json!({}), text);
    eventually(json!("invalid-structure"), || {
        Value::from(editor.diagnostics())[0]["code"].clone()
    });
}
