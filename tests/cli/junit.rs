//! `ordo check --junit`.

use std::fs;

use itertools::Itertools;
use roxmltree::Document;

use crate::folder::Folder;
use crate::run::{assert_contains, ordo};

const TESTS: &str = r#"graph G { a -- "<b>&]]>" }
check G |= false
assert G |= true
assert G |= true
assert G |= forall x. // Not in its name.
  x = "a"
count x where G |= true expect 3
verify true on graphs
verify forall X. |X| >= |X \ X| on graphs up to 2
verify forall X. |X| >= |X \ X| on graphs up to 2 expect bounded
verify false on graphs expect refuted
"#;

/// Each case as its line, its outcome and its name.
fn cases(xml: &str) -> Vec<String> {
    let document = Document::parse(xml).unwrap();
    let cases = document
        .descendants()
        .filter(|it| it.has_tag_name("testcase"));
    let told = cases.map(|it| {
        let outcome = it.first_element_child().unwrap().tag_name().name();
        [
            it.attribute("line").unwrap(),
            &outcome.replace("system-out", "passed"),
            it.attribute("name").unwrap(),
        ]
        .join(" ")
    });
    told.collect()
}

#[test]
fn each_test_is_a_case_and_a_bounded_search_does_not_pass() {
    let folder = Folder::with(&[("a.ordo", TESTS), ("b.ordo", "check path(1) |= true")]);
    let run = ordo(
        folder.path(),
        &["check", "--engine", "reference", "--junit", "out.xml", "."],
        "",
    );
    assert_contains(&run.stdout, "2 failed");
    assert_eq!(run.status, 1);
    let xml = fs::read_to_string(folder.path().join("out.xml")).unwrap();
    assert_eq!(
        cases(&xml),
        [
            "3 passed assert G |= true",
            "4 passed assert G |= true (2)",
            r#"5 failure assert G |= forall x. x = "a""#,
            "7 failure count x where G |= true expect 3",
            "8 skipped verify true on graphs",
            r"9 skipped verify forall X. |X| >= |X \ X| on graphs up to 2",
            r"10 passed verify forall X. |X| >= |X \ X| on graphs up to 2 expect bounded",
            "11 passed verify false on graphs expect refuted",
        ]
    );
    assert_contains(
        &xml,
        r#"<testsuites name="ordo" tests="8" failures="2" errors="0" skipped="2""#,
    );
    let document = Document::parse(&xml).unwrap();
    let failures = document
        .descendants()
        .filter(|it| it.has_tag_name("failure"));
    assert_eq!(
        failures.map(|it| it.text().unwrap()).collect_vec(),
        ["✗ false\nx = \"<b>&]]>\"", "= 2 · expected 3"]
    );
}

#[test]
fn a_fault_or_a_missing_answer_is_never_a_clean_report() {
    let ordered = "check path(3) |= forall x y. succ(x, y) -> E(x, y)";
    for (text, flags, first) in [
        (
            "asert path(1) |= true",
            &[][..],
            "1 error error[syntax] at a.ordo:1",
        ),
        (
            "\nimport \"b.ordo\"",
            &[],
            "2 error error[unknown-name] at b.ordo:1",
        ),
        (
            "assert path(1) |= exists X. X = V",
            &["--engine", "local"],
            "1 error assert",
        ),
        (ordered, &[], "1 failure check"),
        (
            ordered,
            &["--deny-warnings"],
            "1 failure warning[unchecked-invariance]",
        ),
    ] {
        let folder = Folder::with(&[("a.ordo", text), ("b.ordo", "formula f = g")]);
        let run = ordo(
            folder.path(),
            &[&["check", "a.ordo"], flags, &["--junit"]].concat(),
            "",
        );
        assert!(
            run.status > 0 && cases(&run.stdout)[0].starts_with(first),
            "{run:?}"
        );
    }
}

#[test]
fn a_source_after_the_flag_is_checked_and_never_overwritten() {
    let text = "assert path(1) |= true";
    let folder = Folder::with(&[
        ("a.ordo", text),
        ("b.ordo", text),
        ("c.txt", text),
        ("d.xml", "<graphml/>"),
    ]);
    let run = |arguments: &[&str]| {
        ordo(
            folder.path(),
            &[&["check", "--junit"], arguments].concat(),
            "",
        )
    };
    for (arguments, count) in [
        (&["a.ordo"][..], 1),
        (&["a.ordo", "b.ordo"], 2),
        (&["."], 2),
        (&["c.txt", "a.ordo"], 2),
        (&["c.txt"], 1),
    ] {
        assert_eq!(cases(&run(arguments).stdout).len(), count, "{arguments:?}");
    }
    for (arguments, message) in [
        (&["d.xml", "a.ordo"][..], "would overwrite `d.xml`"),
        (&["no/out.xml", "a.ordo"], "cannot write `no/out.xml`"),
        (&["--json", "a.ordo"], "name a file for --junit"),
        (&["out.xml"], "name a file or folder"),
    ] {
        let run = run(arguments);
        assert_contains(&run.stderr, message);
        assert_eq!((run.status, run.stdout.as_str()), (2, ""));
    }
    for name in ["a.ordo", "c.txt"] {
        assert_eq!(fs::read_to_string(folder.path().join(name)).unwrap(), text);
    }
}
