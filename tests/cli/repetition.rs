//! What `for`, `expect` and `minimize k` print, and how they end a run.

use serde_json::json;

use crate::folder::Folder;
use crate::run::{Run, assert_contains, check, ordo};

const LIBRARY: &str = "import \"std:graphs\"\n";

fn printed(source: &str, flags: &[&str]) -> Run {
    let folder = Folder::with(&[("main.ordo", &format!("{LIBRARY}{source}"))]);
    ordo(
        folder.path(),
        &[&["check", "main.ordo"], flags].concat(),
        "",
    )
}

#[test]
fn each_case_has_a_result_of_its_own() {
    let run = check(
        "graph A = path(2)  check G |= exists x y z. E(x, y) & E(y, z) & x != z for G in A, path(3)
         count x where path(n) |= true for n in 1..2 expect n",
        &[],
    );
    let results = &run.report()["results"];
    let field = |index: usize, name: &str| {
        let cases = results[index]["cases"].as_array().unwrap().iter();
        json!(cases.map(|case| case[name].clone()).collect::<Vec<_>>())
    };
    assert_eq!(field(0, "for"), json!(["A", "path(3)"]));
    assert_eq!(
        field(0, "witness"),
        json!([null, {"x": "0", "y": "1", "z": "2"}])
    );
    assert_eq!(
        (field(1, "for"), field(1, "met")),
        (json!([1, 2]), json!([true, true]))
    );
    assert_eq!(
        (run.values(), run.status),
        (json!([[false, true], ["1", "2"]]), 0)
    );
}

#[test]
fn an_assertion_must_hold_in_every_case_and_the_first_failure_is_explained() {
    let run = printed("assert cycle(n) |= bipartite for n in 4..7", &["--explain"]);
    assert_contains(
        &run.stdout,
        "FAILED = [true, false, true, false] for n = 4..7",
    );
    assert_contains(&run.stdout, "For n = 5: `bipartite` is false");
    assert_eq!(run.status, 1);
}

#[test]
fn a_missed_expectation_fails_the_run_and_a_met_one_excuses_a_refutation() {
    let missed = printed("count x where path(3) |= leaf(x) expect 3", &[]);
    assert_contains(&missed.stdout, "FAILED = 2 · expected 3");
    assert_eq!(missed.status, 1);
    let verify = "formula f(x) = forall y. x <= y  verify invariant f on graphs";
    assert_eq!(printed(verify, &[]).status, 1);
    assert_eq!(printed(&format!("{verify} expect refuted"), &[]).status, 0);
}

#[test]
fn the_cases_share_the_time_of_their_command() {
    let run = check(
        "count X where path(n) |= |X| % 2 = 0 for n in 60..400 expect 1
         minimize k in 0..1000 where path(60) |= k > 1 & forall X. |X| >= 0",
        &["--engine", "reference", "--timeout", "0.2"],
    );
    assert_eq!(
        run.column("results", "reason"),
        json!([
            "for n = 60: out of time",
            "out of time at k = 2; all that were tried before it fail"
        ])
    );
    assert_eq!(
        (run.column("results", "met"), run.status),
        (json!([null, null]), 3)
    );
}

#[test]
fn the_witnesses_of_the_cases_share_the_memory_of_their_command() {
    let run = check(
        "graph A = empty(20000)  check A |= exists X. X = V for n in 1..10000",
        &["--memory", "16", "--timeout", "600"],
    );
    assert_contains(
        &run.column("results", "reason").to_string(),
        "out of memory",
    );
}

#[test]
fn an_explanation_has_paths_sizes_and_numbers() {
    let explained = |source| printed(source, &["--explain"]).stdout;
    assert_contains(
        &explained("check path(4) |= E*(0, 3)"),
        "a shortest path is 0 → 1 → 2 → 3",
    );
    assert_contains(
        &explained("check path(4) |= |{x | leaf(x)}| > |V|"),
        "`{x | leaf(x)}` has 2 elements; `V` has 4 elements",
    );
    assert_contains(
        &explained("check path(4) |= ∀i ∈ 0..3 leaf(i)"),
        "For i = 1: `leaf(i)` is false; inside it, x = 1.",
    );
}
