//! Slow commands: what they must not hold up, and how they are stopped.

use serde_json::json;

use super::editor::{Editor, is_time};

const RUNNING: &str = "… running";

/// `count` commands that never end, and then `rest`.
fn slow(count: usize, rest: &str) -> Editor {
    let commands =
        (2..2 + count).map(|modulus| format!("count X where G |= card(X) % {modulus} = 0\n"));
    let text = format!("graph G = path(50)\n{}{rest}", commands.collect::<String>());
    Editor::with(json!({"engine": "reference", "timeout": 3600}), &text)
}

#[test]
fn slow_commands_hold_up_neither_hover_nor_a_quick_command() {
    let mut editor = slow(9, "check G |= true");
    editor.await_labels(&[&[RUNNING; 9][..], &["✓ true"]].concat());
    assert!(editor.hover("G =").contains("50 elements"));
    assert!(editor.hover("count").starts_with(RUNNING));
}

#[test]
fn progress_is_reported_and_can_be_cancelled() {
    let mut editor = slow(1, "check G |= true");
    let report = editor.wait_for("$/progress", |progress| {
        progress["value"]["message"] == "1 of 2 commands"
    });
    assert_eq!(report["value"]["cancellable"], true);
    editor.connection.notify(
        "window/workDoneProgress/cancel",
        json!({"token": report["token"]}),
    );
    let end = editor.wait_for("$/progress", |progress| progress["value"]["kind"] == "end");
    assert_eq!(end["token"], report["token"]);
    assert_eq!(editor.labels(), ["? stopped", "✓ true"]);
}

#[test]
fn an_optimisation_shows_its_bounds() {
    let text = "minimize X where random(400, 3000, 1) |= forall x. x in X | exists y in X. E(x, y)";
    let mut editor = Editor::with(json!({"engine": "sat", "timeout": 3600}), text);
    super::editor::eventually(true, || {
        editor
            .labels()
            .iter()
            .any(|it| it.starts_with("… running · between "))
    });
}

#[test]
fn a_long_search_shows_its_time_and_its_size() {
    let text = "find graph up to 99 |= exists x. E(x, x)\ndistinguish cycle(90) cycle(91) up to 9\nverify forall x. !E(x, x) on graphs up to 99";
    for (line, (start, end)) in text.lines().zip([
        ("trying ", " elements"),
        ("trying rank ", ""),
        ("trying ", " elements"),
    ]) {
        let mut editor = Editor::with(json!({"engine": "reference", "timeout": 3600}), line);
        super::editor::eventually(true, || {
            let hints = editor.hints();
            let label = hints.first().map_or("", |it| it["label"].as_str().unwrap());
            matches!(label.split(" · ").collect::<Vec<_>>()[..], [RUNNING, time, size] if is_time(time) && size.starts_with(start) && size.ends_with(end))
        });
    }
}

#[test]
fn stopping_one_file_leaves_the_other_and_a_save_resumes() {
    let mut editor = slow(1, "");
    editor.await_labels(&[RUNNING]);
    let (first, text) = (editor.uri.clone(), editor.text().to_owned());
    editor.open("other.ordo", &text);
    editor.await_labels(&[RUNNING]);
    editor.execute("ordo.server.stop", json!([first]));
    assert_eq!(editor.labels(), [RUNNING]);
    editor.uri = first;
    assert_eq!(editor.labels(), ["? stopped"]);
    editor.save();
    assert_eq!(editor.labels(), [RUNNING]);
}

#[test]
fn the_time_budget_ends_a_run() {
    let mut editor = slow(1, "");
    editor.configure(json!({"timeout": 0.5}));
    editor.await_labels(&["? out of time"]);
}

#[cfg(target_os = "linux")]
mod threads {
    use std::collections::BTreeSet;
    use std::fs;
    use std::path::PathBuf;

    use super::*;
    use crate::lsp::editor::eventually;

    fn workers(editor: &Editor) -> BTreeSet<PathBuf> {
        let tasks = fs::read_dir(format!("/proc/{}/task", editor.connection.process.id())).unwrap();
        let is_worker = |task: &PathBuf| {
            fs::read_to_string(task.join("comm")).is_ok_and(|name| name == "ordo-run\n")
        };
        tasks
            .flatten()
            .map(|task| task.path())
            .filter(is_worker)
            .collect()
    }

    /// Waits for `count` commands to be all that runs.
    fn busy(count: usize) -> Editor {
        let mut editor = slow(count, "");
        eventually(true, || editor.hover("G =").contains("50 elements"));
        editor.await_labels(&vec![RUNNING; count]);
        eventually(count, || workers(&editor).len());
        editor
    }

    #[test]
    fn an_edit_ends_only_the_thread_that_it_affects() {
        let mut editor = busy(2);
        let before = workers(&editor);
        editor.replace("% 2", "% 7");
        assert_eq!(editor.labels(), [RUNNING]);
        eventually(1, || workers(&editor).len());
        assert!(workers(&editor).is_subset(&before));
    }

    #[test]
    fn stopping_and_closing_end_the_threads() {
        let stop: fn(&mut Editor) = |editor| drop(editor.execute("ordo.server.stop", json!([])));
        for end in [stop, Editor::close] {
            let mut editor = busy(2);
            end(&mut editor);
            eventually(0, || workers(&editor).len());
        }
    }
}
