//! `ordo inspect` and `ordo order`, and commands on structures that are too wide.

use serde_json::{Value, json};

use crate::folder::repository;
use crate::run::{Run, check, ordo};

const FILE: &str = "graph Apart = union(cycle(5), path(2), empty(1))
graph Dense = join(empty(3), complete(2))
graph Stray { a  Red = {b} }
formula f(x) = exists>=2 y. E(x, y) & Red(y) & y < x";

fn run(command: &str, arguments: &[&str]) -> Run {
    ordo(repository(), &[&[command, "-"], arguments].concat(), FILE)
}

fn fields(report: &Value, names: &[&str]) -> Value {
    names.iter().map(|name| report[name].clone()).collect()
}

#[test]
fn the_measures_of_a_structure_and_a_formula() {
    let report = run("inspect", &["Apart", "--json"]).report();
    let counts = fields(
        &report,
        &[
            "elements",
            "edges",
            "components",
            "max_degree",
            "degeneracy",
        ],
    );
    assert_eq!(counts, json!([8, 6, 3, 2, 2]));
    assert_eq!(report["treewidth"], json!({"lower": 2, "upper": 2}));
    assert_eq!(report["cliquewidth"]["lower"], 3);
    assert_eq!(
        fields(&report, &["colouring", "poset_width"]),
        json!([[3, 3, 3], null])
    );
    let report = run("inspect", &["f", "--json"]).report();
    let measures = fields(
        &report,
        &["rank", "plain_rank", "logic", "order", "relations"],
    );
    assert_eq!(measures, json!([1, 2, "FO", "order", {"E": 2, "Red": 1}]));
}

#[test]
fn an_order_has_every_element_and_its_widths() {
    let report = run("order", &["Apart", "--method", "treewidth", "--json"]).report();
    let length = |name: &str| report[name].as_array().unwrap().len();
    assert_eq!(
        (&report["width"], length("order"), length("tree") + 1),
        (&json!(2), 8, length("bags"))
    );
    let report = run("order", &["Dense", "--method", "cliquewidth", "--json"]).report();
    assert_eq!(fields(&report, &["width", "ordered_width"]), json!([2, 2]));
}

#[test]
fn what_cannot_be_measured_is_an_error() {
    assert_eq!(run("inspect", &["Nowhere"]).status, 2);
    assert_eq!(run("inspect", &["Stray"]).status, 2);
    assert_eq!(run("order", &["f", "--method", "treewidth"]).status, 2);
    assert_eq!(run("order", &["Dense", "--method", "best"]).status, 2);
}

#[test]
fn exploding_states_end_as_unknown_with_the_width() {
    let text =
        "graph G = grid(14, 30)\ncount X Y where G |= forall x y. E(x, y) & x in X -> y notin Y";
    let reason =
        check(text, &["--engine", "treewidth", "--memory", "16"]).column("results", "reason");
    assert_eq!(
        reason,
        json!(["out of memory: too many states on a tree decomposition of width 14"])
    );
}

#[test]
fn a_witness_survives_tables_that_outgrow_their_memory() {
    // The two alternatives drift apart in cost, so no table repeats.
    let text = "word W = repeat(\"aab\", 20000)\nminimize X where W |= X = P_a | X = P_b";
    let report = check(text, &["--engine", "treewidth", "--memory", "16"]).report();
    let members = report["results"][0]["witness"]["X"].as_array().unwrap();
    assert!(
        members
            .iter()
            .map(|member| member.as_str().unwrap().parse::<usize>().unwrap())
            .eq((2..60000).step_by(3))
    );
}
