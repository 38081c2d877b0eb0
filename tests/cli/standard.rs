//! The standard library, against known answers. `tests/cases/std` has those for single structures.

use std::fs;

use itertools::Itertools;

use super::filter::labelled;
use crate::folder::{Folder, files_in, repository};
use crate::run::{assert_contains, check, check_in, ordo};

/// The numbers of labelled graphs on five vertices.
const COUNTS: [(&str, u32); 22] = [
    ("complete", 1),
    ("cubic", 0),
    ("regular", 14),
    ("triangle", 636),
    ("triangle_free", 388),
    ("square_free", 548),
    ("claw_free", 769),
    ("cograph", 472),
    ("diameter_at_most_two", 368),
    ("connected", 728),
    ("biconnected", 238),
    ("forest", 291),
    ("tree", 125),
    ("bipartite", 376),
    ("three_colourable", 958),
    ("four_colourable", 1023),
    ("split", 632),
    ("chordal", 822),
    ("eulerian", 38),
    ("hamiltonian", 218),
    ("k4_minor", 111),
    ("k5_minor", 1),
];

#[test]
fn the_labelled_graphs_are_counted_right() {
    for (name, count) in COUNTS {
        let run = ordo(
            repository(),
            &["filter", "std:graphs", name, "--count"],
            &labelled().concat(),
        );
        assert_eq!(run.stdout, format!("{count}\n"), "{name}");
    }
}

#[test]
fn every_formula_has_a_doc_comment_and_a_test_and_every_verify_is_a_proof() {
    let read = |folder| {
        files_in(folder, "ordo")
            .into_iter()
            .map(|path| fs::read_to_string(path).unwrap())
            .join("\n")
    };
    let (library, cases) = (read("server/std"), read("tests/cases/std"));
    let is_in_name = |it: char| it.is_alphanumeric() || it == '_';
    let tested = cases
        .split(|it| !is_in_name(it))
        .chain(COUNTS.map(|(name, _)| name))
        .collect_vec();
    let mut names = Vec::new();
    for (above, line) in library
        .lines()
        .tuple_windows()
        .filter(|(_, line)| line.starts_with("formula "))
    {
        let name = line["formula ".len()..]
            .split(|it| !is_in_name(it))
            .next()
            .unwrap();
        assert!(above.starts_with("///") && tested.contains(&name), "{name}");
        names.push(name);
    }
    assert!(names.iter().all_unique());
    let run = ordo(repository(), &["check", "--json", "server/std"], "");
    assert_eq!(
        (run.codes(), run.values()),
        (serde_json::json!([]), vec!["proved"; 4].into())
    );
}

#[test]
fn an_unknown_library_is_answered_with_the_known_ones() {
    assert_contains(
        &check("import \"std:graph\"", &[]).messages("error"),
        "`std:graphs`, `std:orders`",
    );
}

#[test]
fn a_formula_for_undirected_graphs_warns_on_a_digraph() {
    let run = check(
        "import \"std:graphs\"
         graph G = cycle(3)  digraph D = cycle(3)  digraph Both = G
         formula mine = !eulerian
         check D |= mine
         check D |= strongly_connected & exists X. kernel(X)
         check G |= mine
         check Both |= mine
         digraph Marked = G { L = {x | mine} }
         digraph Odd = D { L = {x | mine} }",
        &[],
    );
    assert_eq!(
        run.codes(),
        serde_json::json!(["undirected-formula", "undirected-formula"])
    );
    assert_eq!(run.column("diagnostics", "line"), serde_json::json!([4, 9]));
    assert_contains(
        &run.messages("warning"),
        "`eulerian` is meant for undirected graphs",
    );
}

#[test]
fn the_authors_imports_win_over_the_library() {
    let folder = Folder::with(&[("mine.ordo", "formula regular(x) = false")]);
    let source = "import \"std:graphs\"  import \"mine.ordo\"  check path(2) |= regular(0)";
    assert_eq!(
        check_in(&folder, source, &[]).values(),
        serde_json::json!([false])
    );
}

#[test]
fn an_order_beside_a_call_that_uses_leq_is_meant_once_it_is_vouched_for() {
    let text = "import \"std:posets\"  poset P { a -> b  c }
        formula wide = exists x y. x < y & !comparable(x, y)
        check P |= wide";
    assert_eq!(
        check(text, &[]).codes(),
        serde_json::json!(["unchecked-invariance", "linear-order-on-poset"])
    );
    let vouched = check(&format!("{text}\nassume invariant wide"), &[]);
    assert_eq!(vouched.codes(), serde_json::json!([]));
}
