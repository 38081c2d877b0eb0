//! Runs the examples and the `ordo` blocks of the documentation.

use std::fs;

use serde_json::json;

use crate::folder::{files_in, repository};
use crate::run::{Run, ordo};

/// A command may fail on purpose, but nothing may be broken.
fn assert_sound(run: &Run, what: &str) {
    assert_eq!(run.messages("error"), "", "{what}");
    assert_ne!(run.status, 2, "{what}");
}

#[test]
fn the_examples_run() {
    for path in files_in("examples", "ordo") {
        let file = path.to_str().unwrap();
        assert_sound(&ordo(repository(), &["check", "--json", file], ""), file);
    }
}

#[test]
fn the_examples_of_invariance_answer_as_their_comments_say() {
    for (name, values) in [
        ("parity", json!(["proved", true, true])),
        ("boolean-algebras", json!(["bounded", true, true])),
        ("symmetry-breaking", json!(["proved", true, "7"])),
        ("not-invariant", json!(["refuted", "refuted"])),
    ] {
        let file = format!("examples/{name}.ordo");
        let run = ordo(repository(), &["check", "--json", &file], "");
        assert_eq!(run.values(), values, "{file}");
    }
}

#[test]
fn the_blocks_of_the_pages_run() {
    let mut blocks = 0;
    for page in [vec![repository().join("README.md")], files_in("docs", "md")].concat() {
        let text = fs::read_to_string(&page).unwrap().replace("\r\n", "\n");
        for rest in text.split("```ordo\n").skip(1) {
            let (block, _) = rest.split_once("```").unwrap();
            let run = ordo(page.parent().unwrap(), &["check", "--json", "-"], block);
            assert_sound(&run, &format!("{}:\n{block}", page.display()));
            blocks += 1;
        }
    }
    assert!(blocks > 0);
}
