//! `ordo draw`.

use std::collections::BTreeMap;
use std::fs;

use itertools::Itertools;
use roxmltree::Document;
use serde_json::json;

use crate::folder::Folder;
use crate::run::{assert_contains, check, ordo};

pub(super) fn draw(source: &str, what: &[&str], output: &str) -> String {
    let folder = Folder::with(&[("a.ordo", source)]);
    let run = ordo(
        folder.path(),
        &[&["draw", "a.ordo", "-o", output], what].concat(),
        "",
    );
    assert_eq!(run.status, 0, "{run:?}");
    fs::read_to_string(folder.path().join(output)).unwrap()
}

pub(super) fn texts(svg: &str) -> Vec<String> {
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
    centres_in(&draw(source, &["A"], "a.svg"))
}

pub(super) fn centres_in(svg: &str) -> BTreeMap<String, [i64; 2]> {
    let document = Document::parse(svg).unwrap();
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
fn two_elements_have_one_fill_just_if_they_are_in_the_same_sets() {
    let sets = (0..4).map(|bit| {
        format!(
            "X{bit} = {{{}}}",
            (0..32).filter(|it| it >> bit & 1 == 1).join(", ")
        )
    });
    let source = format!(
        "check path(32) |= exists X0 X1 X2 X3. {}",
        sets.format(" & ")
    );
    let svg = draw(&source, &["--line", "1"], "a.svg");
    let document = Document::parse(&svg).unwrap();
    let fills = document
        .descendants()
        .filter(|it| it.has_tag_name("g"))
        .map(|node| {
            let filled = node.children().find(|it| it.has_attribute("fill-opacity"));
            filled.and_then(|it| it.attribute("fill"))
        });
    let fills = fills.collect_vec();
    assert!(
        fills[..16].iter().all_unique() && fills[..16] == fills[16..],
        "{fills:?}"
    );
    assert!(texts(&svg).contains(&"in X0, X1 and X3".into()));
}

/// The left, top, right and bottom of each label, and of each node and arrowhead.
fn areas(svg: &str) -> [Vec<[f64; 4]>; 2] {
    let (document, mut labels, mut others) =
        (Document::parse(svg).unwrap(), Vec::new(), Vec::new());
    for node in document.descendants() {
        let number = |name| {
            node.attribute(name)
                .map_or(13.0, |it| it.parse::<f64>().unwrap())
        };
        let [x, y, size] = ["x", "y", "font-size"].map(number);
        match node.attribute("class") {
            Some("halo") => {
                let half = 0.28 * size * node.text().unwrap().chars().count() as f64;
                labels.push([x - half, y - 0.8 * size, x + half, y + 0.15 * size]);
            }
            Some("paper rim") => others.push([x, y, x + number("width"), y + number("height")]),
            Some("tip") => {
                let numbers = node
                    .attribute("d")
                    .unwrap()
                    .split(['M', 'L', 'Z', ' '])
                    .filter_map(|it| it.parse().ok());
                for (a, b, c, d, e, f) in numbers.tuples::<(f64, f64, f64, f64, f64, f64)>() {
                    others.push([
                        a.min(c).min(e),
                        b.min(d).min(f),
                        a.max(c).max(e),
                        b.max(d).max(f),
                    ]);
                }
            }
            _ => {}
        }
    }
    [labels, others]
}

#[test]
fn a_label_hides_no_arrowhead_no_node_and_no_other_label() {
    for source in [
        "verify invariant f on graphs  formula f = forall x y. succ(x, y) -> E(x, y)",
        "verify invariant f on graphs  formula f(x, y) = x < y & !E(x, y)",
        "check A |= exists x y z. E(x, y) & E(y, z) & distinct(x, y, z)  digraph A = complete(5) { order = natural  s = 0 }",
        "check A |= exists first edge e. inc(first, e)  digraph A { a -> a -> b -> c -> a  R = {(a, b), (b, a)}  S = {(c, a), (b, b)}  order = natural }",
        "check A |= true  structure A { a b c d  R = {(a, b, c), (c, b, a), (a, d, d)}  order = natural }",
        "check A |= true  digraph A = random(40, 70, 1) { order = natural }",
        "check \"abba\" |= exists first second third. succ(first, second) & succ(second, third) & P_a(first)",
    ] {
        let [labels, others] = areas(&draw(source, &["--line", "1"], "a.svg"));
        let pairs = labels
            .iter()
            .tuple_combinations()
            .chain(labels.iter().cartesian_product(&others));
        let mut hidden =
            pairs.filter(|(a, b)| a[0] < b[2] && b[0] < a[2] && a[1] < b[3] && b[1] < a[3]);
        assert!(labels.len() > 2, "{source}");
        assert_eq!(hidden.next(), None, "{source}");
    }
}

#[test]
fn a_game_has_both_structures_and_the_move_that_wins() {
    let source = "graph Ring = cycle(4) { Red = {0} }  graph Claw { hub -- a  hub -- b  hub -- c }\ndistinguish Ring Claw up to 3";
    let svg = draw(source, &["--line", "2"], "a.svg");
    for part in [
        "Ring",
        "Claw",
        "Spoiler",
        "The game ignores what only one side has: Red",
        "Spoiler starts at hub and wins in 2 rounds",
    ] {
        assert!(texts(&svg).contains(&part.into()), "{svg}");
    }
    let centres = centres_in(&svg);
    assert!(
        ["0", "1", "2", "3"]
            .iter()
            .all(|it| centres[*it][0] < centres["a"][0])
    );
    let first_move = &check(source, &[]).report()["results"][0]["first_move"];
    assert_eq!(*first_move, json!({"side": "right", "element": "hub"}));
}

#[test]
fn any_line_of_an_item_or_some_of_its_text_names_it() {
    let source = "/// A\n/// path.\ngraph A {\n  a -- b\n}\n/// Its end.\ncheck A |=\n\n  exists end. end = \"b\"";
    for (line, title) in (1..=9).map(|line| (line, if line <= 5 { "graph A" } else { "end = b" })) {
        assert_contains(
            &draw(source, &["--line", &line.to_string()], "a.svg"),
            title,
        );
    }
    assert_contains(
        &draw(source, &["--command", "|=  exists"], "a.svg"),
        "end = b",
    );
}

#[test]
fn tikz_names_its_nodes_and_is_plain_ascii() {
    let source = "digraph A { α -> \"a<b\" }";
    let tikz = draw(source, &["A"], "a.tex");
    for part in [
        r"{\ensuremath{\alpha}};",
        r"{a\textless{}b};",
        r"\draw[link, -latex] (a0) -- (a1);",
    ] {
        assert_contains(&tikz, part);
    }
    assert_eq!(draw(source, &["A", "--format", "tikz"], "a.gv"), tikz);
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
        (
            &["--command", "check", "-o", "a.svg"],
            "no command has the text `check`",
        ),
        (
            &["A", "--format", "svg", "-o", "a.ordo"],
            "the ending must be",
        ),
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
