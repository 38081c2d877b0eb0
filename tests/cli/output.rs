//! What is printed, for people and for scripts.

use itertools::Itertools;
use serde_json::json;

use crate::folder::Folder;
use crate::run::{assert_contains, check, command, ordo};

/// The report for people, without its times.
fn printed(source: &str) -> String {
    let arguments = ["check", "--engine", "reference", "-"];
    let run = ordo(Folder::with(&[]).path(), &arguments, source);
    assert_eq!(run.stderr, "");
    let masked = |line: &str| match line.split_once("(reference, ") {
        Some((verdict, _)) => format!("{verdict}(reference, TIME)"),
        None => line.to_owned(),
    };
    run.stdout.lines().map(masked).join("\n")
}

#[test]
fn verdicts() {
    insta::assert_snapshot!(printed(
        "graph G { hub -- a  hub -- \"b c\" }
check G |= exists x. exists>=2 y. E(x, y)
check G |= false
count x y where G |= E(x, y)
list x where G |= E(x, \"hub\")
minimize X where G |=
  forall x y. E(x, y) -> x in X | y in X
find graph up to 2 |= exists x y. E(x, y)"
    ));
}

#[test]
fn failures() {
    insta::assert_snapshot!(printed(
        "graph G = path(2) { Red = {0} }
formula red_first = exists x. Red(x) & !exists y. y < x
assert G |= forall x. Red(x)
verify invariant red_first on G
check G |= red_first"
    ));
}

#[test]
fn diagnostics() {
    insta::assert_snapshot!(printed(
        "graph G = path(2) { Red = {0} }
formula typo = ∃x. Rde(x)
formula first(x) = !exists y. y < x
count x where G |= first(x)
check G |= typo
check G |= E(0, 7)"
    ));
}

#[test]
fn the_json_has_its_fields() {
    let source = "graph G { a }\nformula f = ∀x. ⊤\n/* 𝑥 */ check G |= ∃x. ⊤\n/* 𝑥 */ check G |= g";
    let mut report = check(source, &["--engine", "reference"]).report();
    assert!(report["results"][0]["millis"].take().is_f64());
    assert!(report["diagnostics"][0]["message"].take().is_string());
    let file = "main.ordo";
    let expected = json!({
        "version": 1,
        "diagnostics": [{"file": file, "line": 4, "column": 20, "severity": "error",
            "code": "unknown-name", "message": null, "related": []}],
        "formulas": [{"file": file, "line": 2, "column": 1, "name": "f", "rank": 1,
            "plain_rank": 1, "logic": "FO", "order": "none"}],
        "results": [
            {"file": file, "line": 3, "column": 9, "command": "check", "status": "ok", "value": true,
                "witness": {"x": "a"}, "invariance": "order-free", "engine": "reference", "millis": null},
            {"file": file, "line": 4, "column": 9, "command": "check", "status": "error",
                "engine": null, "millis": 0.0},
        ],
    });
    assert_eq!(report, expected);
}

#[test]
fn a_pipe_gets_no_colour_and_no_spinner() {
    let source = "graph G = path(40)\ncount X where G |= card(X) % 2 = 0\nformula f = g";
    let arguments = ["check", "--engine", "reference", "--timeout", "0.6", "-"];
    let run = ordo(Folder::with(&[]).path(), &arguments, source);
    assert_contains(&run.stdout, "? out of time");
    assert!(!run.stdout.contains(['\x1b', '\r']), "{run:?}");
    assert_eq!(run.stderr, "");
}

#[test]
fn control_characters_never_reach_the_terminal() {
    let text = printed(
        "graph G { \"a\x1b[2J\" -- \"\u{9b}\x07\" } // \x1b[31m
        list x where G |= true /* \x1b[0m */ & true
        check G |= E(\"\x1b]0;\", 1)
        graph H = load(\"\x1b[1m\")
        formula f = \x1b",
    );
    assert_contains(&text, r"a\u{1b}[2J");
    assert!(
        text.chars().all(|c| c == '\n' || !c.is_control()),
        "{text:?}"
    );
}

#[test]
fn a_long_witness_is_printed_whole() {
    let text = printed("graph G = empty(90)\nlist x where G |= true");
    assert_contains(&text, "x = 89");
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let folder = Folder::with(&[("a.ordo", "graph G = empty(300)\nlist x y where G |= true")]);
    for format in [&[][..], &["--json"]] {
        let arguments = [&["check", "--limit", "90000", "a.ordo"], format].concat();
        let mut child = command(folder.path(), &arguments).spawn().unwrap();
        drop(child.stdout.take());
        let output = child.wait_with_output().unwrap();
        assert_eq!(
            (output.status.code(), &output.stderr[..]),
            (Some(2), &[][..])
        );
    }
}
