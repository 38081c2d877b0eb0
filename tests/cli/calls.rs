//! Paths, flags and the exit status.

use serde_json::json;

use crate::folder::Folder;
use crate::run::{assert_contains, check, ordo};

const SOUND: &str = "graph G = path(3)\ncheck G |= false\n";

#[test]
fn the_first_status_that_applies_wins() {
    let unknown = "check G |= exists X. true\n";
    let failure = "assert G |= false\n";
    let warning = "formula lonely = exists x y. x < y\n";
    let status = |items: &[&str], flags: &[&str]| {
        let flags = [&["--engine", "local"], flags].concat();
        check(&format!("{SOUND}{}", items.concat()), &flags).status
    };
    assert_eq!(status(&[warning], &[]), 0);
    assert_eq!(status(&[unknown, warning], &[]), 3);
    assert_eq!(status(&[unknown, warning], &["--deny-warnings"]), 1);
    assert_eq!(status(&[unknown, failure], &[]), 1);
    assert_eq!(status(&[unknown, failure, "formula"], &[]), 2);
}

#[test]
fn a_refutation_and_a_dependence_on_the_order_fail() {
    let head = "graph G = path(3)\nformula f(x) = exists y. y < x\n";
    for command in ["verify invariant f on G", "check G |= f(0)"] {
        assert_eq!(check(&format!("{head}{command}"), &[]).status, 1);
    }
}

#[test]
fn a_wrong_call_is_explained() {
    let folder = Folder::with(&[("a.ordo", SOUND)]);
    for (call, explanation) in [
        ("check", "<PATH>"),
        ("check a.ordo --timeout 0", "positive number of seconds"),
        ("check a.ordo --timeout NaN", "positive number of seconds"),
        ("check a.ordo --memory 0", "whole number of MiB"),
        ("check a.ordo --limit many", "--limit"),
        ("check a.ordo --engine fast", "auto, reference, local"),
        ("chekc a.ordo", "check"),
    ] {
        let run = ordo(folder.path(), &call.split(' ').collect::<Vec<_>>(), "");
        assert_eq!((run.status, &*run.stdout), (2, ""), "{call}");
        assert_contains(&run.stderr, explanation);
    }
}

#[test]
fn the_version_names_the_program() {
    let run = ordo(Folder::with(&[]).path(), &["--version"], "");
    assert_eq!(
        run.stdout,
        concat!("ordo ", env!("CARGO_PKG_VERSION"), "\n")
    );
}

#[test]
fn vast_budgets_are_no_limit() {
    let flags = ["--timeout", "1e300", "--memory", &usize::MAX.to_string()];
    assert_eq!(check(SOUND, &flags).values(), json!([false]));
}

#[test]
fn a_forced_engine_answers_or_says_why_not() {
    for engine in ["reference", "local", "sat", "treewidth", "cliquewidth"] {
        let run = check(SOUND, &["--engine", engine]);
        assert_eq!(run.column("results", "engine"), json!([engine]));
    }
    for (engine, graph) in [
        ("local", "path(2)"),
        ("treewidth", "complete(40)"),
        ("cliquewidth", "path(2)"),
    ] {
        let run = check(
            &format!("graph G = {graph}\ncount edges F where G |= true"),
            &["--engine", engine],
        );
        assert_eq!(run.status, 3);
        assert_contains(&run.column("results", "reason").to_string(), "not covered");
    }
}

#[test]
fn the_limit_cuts_a_list() {
    let list = |flags: &[&str]| {
        let report = check("graph G = empty(101)\nlist x where G |= true", flags).report();
        let result = &report["results"][0];
        (
            result["value"].as_array().unwrap().len(),
            result["truncated"] == true,
        )
    };
    assert_eq!(list(&[]), (100, true));
    assert_eq!(list(&["--limit", "0"]), (0, true));
    assert_eq!(list(&["--limit", "101"]), (101, false));
}

#[test]
fn the_limit_does_not_hide_a_dependence_on_the_order() {
    let source = "graph G = empty(3)\nlist x where G |= x = 0 | x = 1 & 1 < 2";
    let run = check(source, &["--limit", "1"]);
    assert_eq!(run.column("results", "status"), json!(["order-dependent"]));
}

#[test]
fn standard_input_imports_from_the_working_folder() {
    let folder = Folder::with(&[("a.ordo", SOUND)]);
    let run = ordo(
        folder.path(),
        &["check", "--json", "-"],
        "import \"a.ordo\" check G |= true",
    );
    assert_eq!(run.column("results", "file"), json!(["<stdin>"]));
    assert_eq!(run.values(), json!([true]));
}

#[cfg(unix)]
#[test]
fn a_folder_gives_each_visible_file_once_by_name() {
    let names = ["d/b.ordo", "d/a/c.ordo", "d/.hidden/x.ordo", "d/notes.txt"];
    let folder = Folder::with(&names.map(|name| (name, SOUND)));
    std::os::unix::fs::symlink("..", folder.path().join("d/a/loop")).unwrap();
    let run = ordo(folder.path(), &["check", "--json", "d", "./d/b.ordo"], "");
    assert_eq!(
        run.column("results", "file"),
        json!(["d/a/c.ordo", "d/b.ordo"])
    );
}

#[test]
fn an_unreadable_path_is_an_error_and_the_others_run() {
    let folder = Folder::with(&[("a.ordo", SOUND), ("empty/notes.txt", "")]);
    folder.write("mixed.ordo", b"// \xc3\xa9\n// caf\xe9");
    for (path, cause) in [
        ("absent.ordo", "no such file"),
        ("empty", "no .ordo file"),
        ("mixed.ordo", "line 2 is not UTF-8"),
    ] {
        let run = ordo(folder.path(), &["check", "--json", path, "a.ordo"], "");
        assert_eq!((run.status, run.values()), (2, json!([false])));
        assert_contains(&run.messages("error"), cause);
    }
}

#[test]
fn a_fault_in_a_shared_import_is_reported_once() {
    let importer = "import \"c.ordo\"";
    let folder = Folder::with(&[
        ("a.ordo", importer),
        ("b.ordo", importer),
        ("c.ordo", "formula f = g"),
    ]);
    let run = ordo(folder.path(), &["check", "--json", "."], "");
    assert_eq!(run.codes(), json!(["unknown-name"]));
}
