//! What `ORDO_LOG` shows, and whom an unknown result blames.

use std::process::Output;

use serde_json::json;

use crate::folder::Folder;
use crate::run::{assert_contains, check, command};

const FILE: &str = "graph G = load(\"g.txt\")
check G |= exists X. forall x y. E(x, y) -> (X(x) <-> !X(y))";

fn run(level: Option<&str>, arguments: &[&str]) -> Output {
    let path: String = (0..40).map(|x| format!("{x} {}\n", x + 1)).collect();
    let folder = Folder::with(&[("main.ordo", FILE), ("g.txt", &path)]);
    let mut command = command(folder.path(), arguments);
    command
        .env_remove("ORDO_LOG")
        .envs(level.map(|it| ("ORDO_LOG", it)));
    command.output().unwrap()
}

/// The standard error of a check, whose report and status must be the usual ones.
fn log(level: Option<&str>) -> String {
    let arguments = ["check", "--json", "--engine", "treewidth", "main.ordo"];
    let output = run(level, &arguments);
    let report: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(report["results"][0]["value"], true);
    assert!(output.status.success());
    String::from_utf8(output.stderr).unwrap()
}

#[test]
fn the_log_follows_a_command_from_its_data_to_its_engine() {
    let log = log(Some("debug"));
    let mut rest = log.as_str();
    for part in [
        "main.ordo:1: graph G is being built",
        "bytes from g.txt",
        "the format is a table",
        "main.ordo:1: graph G has 41 elements",
        "main.ordo:2: check starts",
        "of width 1",
        "rules fired",
        "main.ordo:2: check ends after",
    ] {
        let found = rest.split_once(part);
        rest = found
            .unwrap_or_else(|| panic!("{part:?} is not in its place:\n{log}"))
            .1;
    }
}

#[test]
fn nothing_is_logged_unless_it_is_asked_for() {
    for level in [None, Some(""), Some("off"), Some("info")] {
        assert_eq!(log(level), "", "{level:?}");
    }
}

#[test]
fn an_unknown_level_is_reported_and_the_work_goes_on() {
    let log = log(Some("loud"));
    assert_contains(&log, "ORDO_LOG is `loud`, which is no level");
    assert_contains(&log, "`debug`");
    assert_eq!(log.lines().count(), 1);
}

#[test]
fn an_unknown_names_the_engine_that_spent_the_time() {
    // A cycle of nine vertices with no chord, in a graph of very many cycles.
    let pairs = (0..9).flat_map(|a| (0..a).map(move |b| (a, b)));
    let atoms: Vec<_> = pairs
        .map(|(a, b)| match a - b {
            1 | 8 => format!("E(x{a}, x{b})"),
            _ => format!("!E(x{a}, x{b}) & x{a} != x{b}"),
        })
        .collect();
    let text = format!(
        "graph G = random(300, 9000, 1)\ncount x0 x1 x2 x3 x4 x5 x6 x7 x8 where G |= {}",
        atoms.join(" & ")
    );
    let run = check(&text, &["--timeout", "1"]);
    assert_eq!(
        run.column("results", "reason"),
        json!(["out of time: spent by `local`"])
    );
}
