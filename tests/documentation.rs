//! Runs the examples and the `ordo` blocks of the documentation.

use std::fs;
use std::path::Path;

use serde_json::json;

use crate::folder::{Folder, files_in, repository};
use crate::run::{Run, assert_contains, ordo};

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
fn examples_have_the_values_that_they_expect() {
    for file in ["examples/textbook.ordo", "examples/theorems.ordo"] {
        let run = ordo(repository(), &["check", file], "");
        assert_eq!(run.status, 0, "{run:?}");
    }
}

#[cfg(unix)]
#[test]
fn the_homework_is_marked() {
    let odd = "it's $(late).ordo";
    let folder = Folder::with(&[(odd, "formula answer(x) = E(x)")]);
    let homework = repository().join("examples/homework");
    let programs = Path::new(env!("CARGO_BIN_EXE_ordo")).parent().unwrap();
    let path = format!("{}:{}", programs.display(), std::env::var("PATH").unwrap());
    let run = std::process::Command::new(homework.join("mark"))
        .args([
            homework.join("ada.ordo"),
            homework.join("bob.ordo"),
            odd.into(),
        ])
        .current_dir(folder.path())
        .env("PATH", path)
        .output()
        .unwrap();
    let marks = String::from_utf8(run.stdout).unwrap();
    for part in [
        "ada.ordo: correct\n",
        "bob.ordo: wrong\n",
        "only the right side holds there",
        "it's $(late).ordo: has an error\n",
    ] {
        assert_contains(&marks, part);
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

/// Each with its language.
fn blocks(page: &Path) -> Vec<(String, String)> {
    let text = fs::read_to_string(page).unwrap().replace("\r\n", "\n");
    let blocks = text
        .split("```")
        .skip(1)
        .step_by(2)
        .filter_map(|block| block.split_once('\n'));
    blocks
        .map(|(language, block)| (language.to_owned(), block.to_owned()))
        .collect()
}

/// Its `ordo` blocks make up one file, with blank lines between them or without, and the `text` blocks quote the output.
#[test]
fn the_tutorial_goes_as_it_says() {
    for gap in ["", "\n\n"] {
        let (folder, mut file, mut output) = (
            Folder::with(&[("first.ordo", "")]),
            String::new(),
            String::new(),
        );
        for (language, block) in blocks(&repository().join("docs/tutorial.md")) {
            match language.as_str() {
                "ordo" => {
                    assert!(
                        !block.contains(" // "),
                        "a pasted comment would repeat the verdict"
                    );
                    file += &(block + gap);
                    folder.write("first.ordo", &file);
                    output = ordo(folder.path(), &["check", "--explain", "first.ordo"], "").stdout;
                }
                "text" => block
                    .lines()
                    .for_each(|line| assert_contains(&output, line)),
                _ => {
                    for line in block.lines() {
                        let run = ordo(
                            folder.path(),
                            &line.split(' ').skip(1).collect::<Vec<_>>(),
                            "",
                        );
                        assert_eq!(run.status, 0, "{run:?}");
                    }
                }
            }
        }
        assert_contains(&output, "✓ true · invariance proved");
        let picture = fs::read_to_string(folder.path().join("boxes.svg")).unwrap();
        assert_contains(
            &picture,
            "<title>minimize X where Town |= served(X)</title>",
        );
    }
}

#[test]
fn the_blocks_of_the_pages_run() {
    let mut count = 0;
    let pages = [vec![repository().join("README.md")], files_in("docs", "md")].concat();
    for page in pages.iter().filter(|page| !page.ends_with("tutorial.md")) {
        for (_, block) in blocks(page)
            .iter()
            .filter(|(language, _)| language == "ordo")
        {
            let run = ordo(page.parent().unwrap(), &["check", "--json", "-"], block);
            assert_sound(&run, &format!("{}:\n{block}", page.display()));
            count += 1;
        }
    }
    assert!(count > 0);
}
