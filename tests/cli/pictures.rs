//! `ordo draw`.

use std::collections::BTreeMap;
use std::fs;

use itertools::Itertools;
use roxmltree::Document;

use crate::folder::Folder;
use crate::run::{assert_contains, ordo};

fn draw(source: &str, what: &[&str], output: &str) -> String {
    let folder = Folder::with(&[("a.ordo", source)]);
    let run = ordo(
        folder.path(),
        &[&["draw", "a.ordo", "-o", output], what].concat(),
        "",
    );
    assert_eq!(run.status, 0, "{run:?}");
    fs::read_to_string(folder.path().join(output)).unwrap()
}

fn texts(svg: &str) -> Vec<String> {
    let document = Document::parse(svg).unwrap();
    let texts = document
        .descendants()
        .filter(|node| node.has_tag_name("text"));
    texts
        .filter_map(|node| Some(node.text()?.to_owned()))
        .collect()
}

/// The rounded centre of each element of the structure `A`, by name.
fn centres(source: &str) -> BTreeMap<String, [i64; 2]> {
    let svg = draw(source, &["A"], "a.svg");
    let document = Document::parse(&svg).unwrap();
    let titles = document
        .descendants()
        .filter(|node| node.has_tag_name("title"))
        .skip(1);
    let centres = titles.map(|title| {
        let shape = title.next_sibling_element().unwrap();
        let number = |name| shape.attribute(name).unwrap().parse::<f64>().unwrap();
        let centre = [
            number("x") + number("width") / 2.0,
            number("y") + number("height") / 2.0,
        ];
        (
            title.text().unwrap().to_owned(),
            centre.map(|it| it.round() as i64),
        )
    });
    centres.collect()
}

#[test]
fn a_grid_looks_like_a_grid_however_it_is_written() {
    let name = |cell: usize| format!("v{}", cell * 11 % 24);
    let edges = (0..24).flat_map(|cell| {
        [
            (cell, cell + 6),
            (cell, if cell % 6 < 5 { cell + 1 } else { 24 }),
        ]
    });
    let edges = edges
        .filter(|&(_, to)| to < 24)
        .map(|(a, b)| format!("{} -- {}", name(a), name(b)))
        .sorted()
        .join(" ");
    let centres = centres(&format!("graph A {{ {edges} }}"));
    for cell in (0..18).filter(|cell| cell % 6 < 5) {
        let [corner, right, below] = [cell, cell + 1, cell + 6].map(|it| centres[&name(it)]);
        let [a, b] = [right, below].map(|it| [it[0] - corner[0], it[1] - corner[1]].map(i64::abs));
        let is_square =
            |across: [i64; 2], down: [i64; 2]| across[0] > 5 * across[1] && down[1] > 5 * down[0];
        assert!(is_square(a, b) || is_square(b, a), "{centres:?}");
    }
}

#[test]
fn a_tree_hangs_a_poset_stands_and_a_word_lies() {
    let tree = centres("graph A = tree(2, 15)");
    assert!(
        (1..15).all(|it: usize| tree[&((it - 1) / 2).to_string()][1] < tree[&it.to_string()][1])
    );
    assert_eq!(tree.values().map(|it| it[1]).unique().count(), 4);
    let diamond = "poset A { a -> b -> d  a -> c -> d  a -> d }";
    let poset = centres(diamond);
    assert!(
        poset["a"][1] > poset["b"][1]
            && poset["b"][1] == poset["c"][1]
            && poset["c"][1] > poset["d"][1]
    );
    assert_eq!(draw(diamond, &["A"], "a.dot").matches("->").count(), 4);
    let word = centres("word A = \"abba\"");
    assert!(
        word.values()
            .tuple_windows()
            .all(|(a, b)| a[0] < b[0] && a[1] == b[1])
    );
}

#[test]
fn a_cycle_is_round_and_a_complete_bipartite_graph_has_two_rows() {
    let cycle = centres("graph A = cycle(8)");
    let centre = [0, 1].map(|axis| cycle.values().map(|it| it[axis]).sum::<i64>() / 8);
    let radii = cycle
        .values()
        .map(|it| ((it[0] - centre[0]).pow(2) + (it[1] - centre[1]).pow(2)).isqrt());
    assert!(
        radii
            .minmax()
            .into_option()
            .is_some_and(|(least, most)| most - least <= 2),
        "{cycle:?}"
    );
    assert_eq!(
        centres("graph A = bipartite(3, 4)")
            .values()
            .map(|it| it[1])
            .unique()
            .count(),
        2
    );
}

#[test]
fn no_two_elements_overlap() {
    for source in [
        "graph A = petersen()",
        "graph A = hypercube(4)",
        "graph A = random(60, 90, 1)",
        "digraph A = complete(7)",
        "graph A = empty(9)",
    ] {
        let centres = centres(source);
        let is_apart =
            |(a, b): (&[i64; 2], &[i64; 2])| (a[0] - b[0]).pow(2) + (a[1] - b[1]).pow(2) >= 28 * 28;
        assert!(
            centres.values().tuple_combinations().all(is_apart),
            "{source}"
        );
    }
}

#[test]
fn a_legend_names_the_witness_and_the_symbols() {
    let source = "graph A = path(3) { Red = {0}  s = 2 }\ncheck A |= exists X x. x in X & x = 1 & card(X) = 1";
    let all = texts(&draw(source, &["--line", "2"], "a.svg")).join("\n");
    for part in ["✓ true", "X = {1}", "x = 1", "Red", "s = 2"] {
        assert_contains(&all, part);
    }
}

#[test]
fn a_counterexample_shows_both_orders() {
    let source = "relation Red/1\nformula f = exists x. Red(x) & forall y. x <= y\nverify invariant f on graphs";
    let all = texts(&draw(source, &["--line", "3"], "a.svg"));
    for caption in ["true under", "false under"] {
        assert!(all.iter().any(|text| text.starts_with(caption)), "{all:?}");
    }
}

#[test]
fn of_a_large_structure_the_witness_and_its_neighbourhood_are_drawn() {
    let all = texts(&draw(
        "graph A = grid(300, 300)\ncheck A |= exists x. x = 45150",
        &["--line", "2"],
        "a.svg",
    ));
    assert!(
        all.iter()
            .any(|text| text.contains("of the 90000 elements")),
        "{:?}",
        &all[..3]
    );
    assert!(all.contains(&"45151".into()) && !all.contains(&"0".into()));
}

#[test]
fn names_stay_text() {
    let source = r#"graph A { "<script>&" -- "\"]; a -> b [\\" -- "]]><!--" }
check A |= exists x. x = "<script>&" & x < x | true"#;
    for what in [&["A"][..], &["--line", "2"]] {
        let svg = draw(source, what, "a.svg");
        assert!(texts(&svg).contains(&"<script>&".into()) && !svg.contains("<script"));
        assert_contains(&draw(source, what, "A.DOT"), r#"label="\"]; a -> b [\\""#);
    }
}

#[test]
fn what_cannot_be_drawn_is_said_and_nothing_is_written() {
    let folder = Folder::with(&[(
        "a.ordo",
        "graph A {}\nformula f = true\nfind graph up to 2 |= false",
    )]);
    for (arguments, message) in [
        (
            &["B", "-o", "a.svg"][..],
            "there is no formula or structure `B`",
        ),
        (&["f", "-o", "a.svg"], "is a formula"),
        (&["--line", "2", "-o", "a.svg"], "no command or structure"),
        (&["--line", "3", "-o", "a.svg"], "no structure to show"),
        (&["A", "-o", "a.png"], ".svg, .dot or .gv"),
        (&["A", "-o", "no/a.svg"], "cannot write"),
    ] {
        let run = ordo(
            folder.path(),
            &[&["draw", "a.ordo"], arguments].concat(),
            "",
        );
        assert_contains(&run.stderr, message);
        assert_eq!(
            (run.status, fs::read_dir(folder.path()).unwrap().count()),
            (2, 1)
        );
    }
}
