//! `ordo inspect` and `ordo order`, and commands on structures that are too wide.

use serde_json::{Value, json};

use crate::folder::{Folder, repository};
use crate::run::{Run, check, check_in, ordo};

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

const SQUARE: &str = "p tw 4 4\n1 2\n2 3\n3 4\n4 1\n";
const DECOMPOSED: &str = r#"graph G = load("g.gr", decomposition = "g.td")  count X where G |= |X| = 2 & exists x y. E(x, y)"#;

fn with_decomposition(graph: &str, decomposition: &str) -> Run {
    let folder = Folder::with(&[("g.gr", graph), ("g.td", decomposition)]);
    check_in(&folder, DECOMPOSED, &["--engine", "treewidth"])
}

#[test]
fn a_decomposition_that_is_written_can_be_read() {
    let folder = Folder::with(&[("g.gr", SQUARE), ("g.ordo", r#"graph G = load("g.gr")"#)]);
    let written = ordo(folder.path(), &["inspect", "g.ordo", "G", "--td"], "").stdout;
    assert!(written.starts_with("s td 2 3 4\nb 1 "), "{written}");
    let arguments = ["order", "g.ordo", "G", "--method", "treewidth", "--td"];
    let ordered = ordo(folder.path(), &arguments, "").stdout;
    assert!(ordered.starts_with("c order = ["), "{ordered}");
    for text in [written.replace('\n', "\r\n"), ordered] {
        assert_eq!(with_decomposition(SQUARE, &text).values(), json!(["6"]));
    }
    assert_eq!(run("inspect", &["f", "--td"]).status, 2);
    assert_eq!(
        run("order", &["Dense", "--method", "sparse", "--td"]).status,
        2
    );
}

#[test]
fn a_faulty_decomposition_is_refused_with_its_cause() {
    let bags = "s td 2 3 4\nb 1 1 2 3\nb 2 1 3 4\n";
    for (text, cause) in [
        ("", "line 1: a tree decomposition starts with"),
        (
            "c note\ns td 1 5 5\nb 1 1 2 3 4 5",
            "line 2: it is for a graph of 5 vertices",
        ),
        ("s td 99999999999999 4 4\nb 1 1 2 3 4", "but the file has 1"),
        ("s td 1 3 4\nb 1 1 2 3 4", "but the largest has 4"),
        ("s td 1 4 4\nb 1 1 2 3 5", "line 2: there is no vertex `5`"),
        (
            "s td 2 4 4\nb 1 1 2 3 4\nb 1 1",
            "line 3: the bag `1` is listed twice",
        ),
        ("s td 1 3 4\nb 1 1 2 3", "`4` is in no bag"),
        (
            "s td 2 3 4\nb 1 1 2 3\nb 2 3 4\n1 2",
            "`1` and `4` are adjacent, but no bag has both",
        ),
        (
            "s td 3 3 4\nb 1 1 2 3\nb 2 3\nb 3 1 3 4\n1 2\n2 3",
            "`1` is in the bags 1 and 3, but not in all",
        ),
        (bags, "no path in the tree joins the bags 1 and 2"),
        (&format!("{bags}1 2\n2 1"), "closes a cycle"),
        (&format!("{bags}1 2 3"), "line 4: this is neither a bag"),
    ] {
        let message = with_decomposition(SQUARE, text).messages("error");
        assert!(
            message.contains("`g.td`") && message.contains(cause),
            "{text}: {message}"
        );
    }
    let folder = Folder::with(&[("g.gr", SQUARE)]);
    let inner = r#"graph G = line(load("g.gr", decomposition = "g.td"))"#;
    assert!(
        check_in(&folder, inner, &[])
            .messages("error")
            .contains("the whole source")
    );
}

/// The graph is a path, and the file has one bag, which is too wide for the automaton.
#[test]
fn a_decomposition_is_not_used_if_it_is_worse() {
    let bag: Vec<String> = (1..=40).map(|it| it.to_string()).collect();
    let edges: String = (1..40).map(|it| format!("{it} {}\n", it + 1)).collect();
    let run = with_decomposition(
        &format!("p tw 40 39\n{edges}"),
        &format!("s td 1 40 40\nb 1 {}", bag.join(" ")),
    );
    assert_eq!(run.values(), json!(["780"]));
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
