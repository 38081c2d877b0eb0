//! `ordo draw --order`.

use itertools::Itertools;
use roxmltree::Document;
use serde_json::Value;

use super::pictures::{centres_in, draw, texts};
use crate::folder::repository;
use crate::run::{assert_contains, ordo};

const GRAPH: &str = "graph A { a -- b -- c -- d -- a  c -- e -- f  e -- g  h }";
const POSET: &str = "poset A { a -> b -> d -> f  a -> c -> d  c -> e -> f  g -> e }";

/// The picture, and what `ordo order` says.
fn both(source: &str, method: &str) -> (String, Value) {
    let report = ordo(
        repository(),
        &["order", "-", "A", "--method", method, "--json"],
        source,
    );
    (
        draw(source, &["A", "--order", method], "a.svg"),
        report.report(),
    )
}

fn names(list: &Value) -> Vec<&str> {
    list.as_array()
        .unwrap()
        .iter()
        .map(|it| it.as_str().unwrap())
        .collect()
}

#[test]
fn the_arrows_and_trees_are_those_of_ordo_order() {
    for method in ["sparse", "walk", "treewidth", "cliquewidth"] {
        let report = both(GRAPH, method).1;
        let dot = draw(GRAPH, &["A", "--order", method], "a.dot");
        let panel = usize::from(report["spanning"].is_array());
        let node = |name: &str| format!("n{panel}_{}", name.as_bytes()[0] - b'a');
        assert_eq!(dot.matches("style=dotted").count(), 7);
        for (from, to) in names(&report["order"]).into_iter().tuple_windows() {
            assert_contains(
                &dot,
                &format!("{} -> {} [style=dotted", node(from), node(to)),
            );
        }
        for edge in report["tree"]
            .as_array()
            .into_iter()
            .flatten()
            .filter(|_| panel == 1)
        {
            let ends = names(edge).into_iter().sorted().map(node).join(" -> ");
            assert_contains(
                &dot,
                &format!(
                    "{ends} [{}",
                    if method == "walk" {
                        "label"
                    } else {
                        "dir=none"
                    }
                ),
            );
        }
    }
}

#[test]
fn each_bag_and_each_leaf_of_an_expression_has_a_box() {
    let (svg, report) = both(GRAPH, "treewidth");
    let document = Document::parse(&svg).unwrap();
    let titles = document
        .descendants()
        .filter(|it| it.has_tag_name("title"))
        .skip(1 + 8);
    let bags = report["bags"]
        .as_array()
        .unwrap()
        .iter()
        .map(|it| names(it).join(", "));
    assert_eq!(
        titles.map(|it| it.text().unwrap()).collect_vec(),
        bags.collect_vec()
    );
    let shown = texts(&both(GRAPH, "cliquewidth").0);
    assert_eq!(shown.iter().filter(|it| it.starts_with('⊕')).count(), 7);
    assert!(('a'..='h').all(|leaf| shown.iter().any(|it| it.starts_with(&format!("{leaf}:")))));
}

#[test]
fn each_edge_of_the_forest_is_drawn_even_if_it_is_no_link_of_the_structure() {
    for source in [
        GRAPH,
        POSET,
        "structure A { a b c d  R = {(a, b, c), (b, c, d)} }",
    ] {
        let dot = draw(source, &["A", "--order", "sparse"], "a.dot");
        let forest = &both(source, "sparse").1["spanning"];
        assert_eq!(
            dot.matches("penwidth=4").count(),
            forest.as_array().unwrap().len()
        );
    }
}

#[test]
fn each_chain_is_a_column() {
    let (svg, report) = both(POSET, "chains");
    let centres = centres_in(&svg);
    for chain in report["chains"].as_array().unwrap() {
        let mut places = names(chain)
            .into_iter()
            .map(|it| centres[it])
            .tuple_windows();
        assert!(places.all(|(lower, higher)| lower[0] == higher[0] && lower[1] > higher[1]));
    }
    assert_eq!(centres.values().map(|it| it[0]).unique().count(), 3);
}

#[test]
fn every_kind_of_structure_is_drawn_or_refused_with_the_reason() {
    let methods = ["sparse", "walk", "treewidth", "cliquewidth", "chains"];
    let sources = [
        POSET,
        "poset A {}",
        "poset A { a }",
        "word A = \"abba\"",
        "digraph A { a -> a -> b }",
        "structure A { a b c  R = {(a, b, c)} }",
    ];
    for (source, method) in sources.into_iter().cartesian_product(methods) {
        let run = ordo(repository(), &["draw", "-", "A", "--order", method], source);
        match method == "chains" && !source.starts_with("poset") {
            true => assert_contains(&run.stderr, "only a poset has chains"),
            false => assert!(
                run.status == 0 && !run.stdout.contains("NaN"),
                "{source}: {run:?}"
            ),
        }
    }
    let run = ordo(
        repository(),
        &["draw", "-", "A", "--order", "walk"],
        "graph A = path(501)",
    );
    assert_contains(&run.stderr, "drawn for at most 500");
}
