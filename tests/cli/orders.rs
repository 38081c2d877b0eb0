//! The orders of `ordo order` for sparse structures and posets, and the two ordered encodings.

use itertools::Itertools;
use serde_json::{Value, json};

use crate::folder::repository;
use crate::run::{assert_contains, check, ordo};

fn order(declaration: &str, method: &str) -> Value {
    let arguments = ["order", "-", "G", "--method", method, "--json"];
    ordo(repository(), &arguments, declaration).report()
}

fn items(list: &Value) -> impl Iterator<Item = &Value> + Clone {
    list.as_array().unwrap().iter()
}

fn sorted(rows: impl Iterator<Item = Value>) -> Vec<String> {
    rows.map(|row| row.to_string()).sorted().collect()
}

#[test]
fn the_sparse_order_keeps_a_fixed_one_as_its_base() {
    let report = order(
        "graph G { a -- b  a -- c  a -- d  e  order = [a, d, c, b, e] }",
        "sparse",
    );
    assert_eq!(report["sparsity_order"], json!(["a", "d", "c", "b", "e"]));
    assert_eq!(
        report["spanning"],
        json!([["a", "b"], ["a", "c"], ["a", "d"]])
    );
    assert_eq!(
        report["tree"],
        json!([["a", "d"], ["a", "e"], ["c", "b"], ["d", "c"]])
    );
    assert_eq!(report["order"], json!(["a", "c", "b", "d", "e"]));
    assert_eq!(report["colouring"], json!([2, 2, 2]));
    assert_eq!(report["admissibility"][0], json!({"lower": 2, "upper": 2}));
}

#[test]
fn the_formula_of_a_walk_defines_its_order() {
    let random =
        (0..12).map(|seed| format!("graph G = random({}, {}, {seed})", 5 + 3 * seed, 4 * seed));
    let others = [
        "graph G {}",
        "graph G { alone }",
        "graph G = tree(2, 31)",
        "poset G = grid(2, 4)",
        "word G = \"a 23a\"",
        "structure G { a b c  next = {(a, b, c)}  E_11 = {a}  E_11' = {b}  Walked = c }",
    ];
    for declaration in random.chain(others.map(String::from)) {
        let report = order(&declaration, "walk");
        let source = report["source"].as_str().unwrap();
        let run = check(&format!("{source}list x y where Walked |= next(x, y)"), &[]);
        assert_eq!((run.status, run.codes()), (0, json!([])), "{source}");
        assert_eq!(run.column("results", "invariance"), json!(["order-free"]));
        let steps = items(&report["order"])
            .tuple_windows()
            .map(|(a, b)| json!([a, b]));
        assert_eq!(
            sorted(items(&run.values()[0]).cloned()),
            sorted(steps),
            "{source}"
        );
    }
}

#[test]
fn a_poset_is_ordered_by_a_minimum_cover() {
    let diamond = "poset G { a -> b -> d -> e  a -> c -> d }";
    let report = order(diamond, "chains");
    assert_eq!(report["chains"], json!([["a", "b"], ["c", "d", "e"]]));
    assert_eq!(report["order"], json!(["a", "b", "c", "d", "e"]));
    let refused = ordo(
        repository(),
        &["order", "-", "G", "--method", "chains"],
        "graph G { a }",
    );
    assert_eq!(refused.status, 2);
    assert_contains(&refused.stderr, "only a poset has chains");
}

#[test]
fn a_narrow_poset_is_measured_and_asked_without_its_pairs() {
    let lattice = "poset G = grid(4, 10000)\ncount x y where G |= Leq(x, y)";
    assert_eq!(
        check(lattice, &["--memory", "16"]).values(),
        json!(["500050000"])
    );
    let report = ordo(
        repository(),
        &["inspect", "-", "G", "--json", "--memory", "16"],
        lattice,
    )
    .report();
    assert_eq!([&report["poset_width"], &report["edges"]], [4, 500_010_000]);
}

#[test]
fn each_encoding_gives_its_graph_back() {
    let example = repository().join("examples/hardness.ordo");
    for seed in 0..16 {
        let text = format!(
            "import {example:?}
            graph G = random({}, {}, {seed})
            graph A = interpret(ordered_matching(G), opens, matched)
            graph Forest = star_forest(G)
            graph B = interpret(Forest, centre, bridged)
            graph Renumbered = union(A)  graph Again = union(B)
            list x y where G |= x = y | E(x, y)
            list x y where Renumbered |= x = y | E(x, y)
            list x y where Again |= x = y | E(x, y)",
            seed / 2,
            (seed / 2 * (seed / 2).max(1) - seed / 2) / (2 + 2 * (seed % 2)),
        );
        let run = check(&text, &[]);
        assert_eq!((run.status, run.codes()), (0, json!([])), "{run:?}");
        assert!(items(&run.values()).all_equal(), "{text}");
    }
}
