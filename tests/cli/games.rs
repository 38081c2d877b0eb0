//! `distinguish`.

use itertools::Itertools;
use serde_json::json;

use crate::run::{assert_contains, check};

const STRUCTURES: &str = "graph Hexagon = cycle(6)
graph Triangles = union(cycle(3), cycle(3))
graph Seven = cycle(7)
graph Void {}
graph Marked = path(4) { x = 0  y = 1  Red = {2} }
graph Other = path(4) { x = 0  y = 2  Red = {2} }
graph Ordered = path(4) { order = natural }
graph Shuffled = path(4) { order = [0, 2, 1, 3] }
digraph Arrow = path(4)
word Short = \"aaaaaa b\"
word Long = \"aaaaaaa b\"
word Third = \"aac\"
";

#[test]
fn each_sentence_is_text_of_its_rank_that_tells_the_two_apart() {
    let names = STRUCTURES
        .lines()
        .map(|line| line.split(' ').nth(1).unwrap())
        .collect_vec();
    let pairs = names.iter().cartesian_product(&names).collect_vec();
    let games = pairs
        .iter()
        .map(|(a, b)| format!("distinguish {a} {b} up to 4\n"))
        .join("");
    let report = check(&format!("{STRUCTURES}{games}"), &[]).report();
    let (mut file, mut ranks) = (STRUCTURES.to_owned(), Vec::new());
    for (number, ((a, b), result)) in pairs
        .iter()
        .zip(report["results"].as_array().unwrap())
        .enumerate()
    {
        assert_eq!(result["status"], "ok");
        if let Some(formula) = result["formula"].as_str() {
            assert!(formula.len() < 250, "{formula}");
            file += &format!(
                "formula f{number} = {formula}\nassert {a} |= f{number}\nassert {b} |= !f{number}\n"
            );
            ranks.push(result["value"].clone());
        }
    }
    let run = check(&file, &["--engine", "reference"]);
    assert_eq!(
        (run.status, run.column("formulas", "rank")),
        (0, json!(ranks))
    );
    assert!(ranks.len() > 60);
}

#[test]
fn a_game_speaks_of_what_both_have() {
    let games = "distinguish Hexagon Triangles up to 4
distinguish Hexagon Triangles up to 2
distinguish Marked Other up to 4
distinguish Marked Ordered up to 9
distinguish Ordered Shuffled up to 4
distinguish Seven Void up to 4";
    let run = check(&format!("{STRUCTURES}{games}"), &[]);
    assert_eq!(run.values(), json!([3, null, 0, null, 2, 1]));
    assert_eq!(run.column("results", "invariance")[4], "fixed-order");
    assert_eq!(run.column("results", "formula")[5], "exists x. true");
}

#[test]
fn a_long_game_says_how_far_it_got() {
    let run = check(
        "graph A = cycle(3000)\ngraph B = cycle(3001)\ndistinguish A B up to 20",
        &["--timeout", "0.5"],
    );
    assert_contains(
        run.column("results", "reason")[0].as_str().unwrap(),
        "no sentence of rank",
    );
    assert_eq!(run.status, 3);
}
