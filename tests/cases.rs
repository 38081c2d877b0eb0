//! Runs the annotated files of `cases/`, and tries out the structures that searches find.

use std::fs;

use serde_json::{Value, json};

use crate::annotations::disagreements;
use crate::folder::{files_in, repository};
use crate::run::{check, ordo};

fn judge(folder: &str, engine: &str) {
    let mut faults = Vec::new();
    for path in files_in(folder, "ordo") {
        let file = path.to_str().unwrap();
        let run = ordo(
            repository(),
            &["check", "--json", "--engine", engine, file],
            "",
        );
        let source = fs::read_to_string(file).unwrap();
        faults.extend(disagreements(file, &source, &run.report()));
    }
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}

#[test]
fn the_language() {
    judge("tests/cases", "auto");
}

#[test]
fn imports() {
    judge("tests/cases/imports", "auto");
}

#[test]
fn the_notation_of_textbooks() {
    judge("tests/cases/notation", "auto");
}

#[test]
fn the_standard_library() {
    judge("tests/cases/std", "auto");
}

#[test]
fn first_order_under_local() {
    judge("tests/cases/first-order", "local");
}

#[test]
fn unguarded_formulas_under_local() {
    judge("tests/cases/sparse", "local");
}

#[test]
fn first_order_under_reference() {
    judge("tests/cases/first-order", "reference");
}

#[test]
fn first_order_under_sat() {
    judge("tests/cases/first-order", "sat");
}

#[test]
fn sets_and_searches_under_sat() {
    judge("tests/cases/sat", "sat");
}

#[test]
fn set_quantifiers_on_larger_graphs() {
    judge("tests/cases/sets", "auto");
}

#[test]
fn invariance() {
    judge("tests/cases/invariance", "auto");
}

#[test]
fn proofs() {
    judge("tests/cases/proofs", "auto");
}

#[test]
fn set_variables_under_each_engine() {
    for engine in ["reference", "sat", "treewidth"] {
        judge("tests/cases/monadic", engine);
    }
}

#[test]
fn vertex_sets_under_cliquewidth() {
    judge("tests/cases/one-sorted", "cliquewidth");
}

#[test]
fn long_narrow_graphs_under_treewidth() {
    judge("tests/cases/narrow", "treewidth");
}

#[test]
fn a_found_model_pastes_and_satisfies_the_formula() {
    for (kind, formula) in [
        ("graph", "forall x. exists=2 y. E(x, y)"),
        ("graph", "Red(s) & exists x. E(s, x) & !Red(x)"),
        ("graph", "exists x y. y < x & Red(x) & !Red(y)"),
        ("graph", "!exists x. Red(x)"),
        (
            "digraph",
            "forall x. !E(x, x) & exists y. E(x, y) & !E(y, x)",
        ),
        (
            "poset",
            "exists x y z. x != y & Leq(x, y) & !Leq(x, z) & !Leq(z, x)",
        ),
        ("structure", "exists x y. R(x, y, x) & !R(y, x, y)"),
        ("structure", "!exists x. R(x, x, x)"),
        ("structure", "exists x y. E(x, y) & !E(y, x)"),
    ] {
        let head = format!("relation Red/1, R/3\nconstant s\nformula f = {formula}\n");
        let search = check(&format!("{head}find {kind} up to 3 |= f"), &[]).report();
        let result = &search["results"][0];
        let (found, size) = (result["structure"].as_str().unwrap(), &result["value"]);
        let question = format!("assert Found |= f & exists={size} x. true");
        let pasted = check(&format!("{head}{found}\n{question}"), &["--deny-warnings"]);
        assert_eq!(pasted.status, 0, "{found}\n{pasted:?}");
    }
}

#[test]
fn a_counterexample_pastes_and_tells_its_orders_apart() {
    for (range, formula) in [
        ("graphs", "exists x y. succ(x, y) & E(x, y)"),
        ("graphs", "exists x. Red(x) & !exists y. y < x"),
        ("structures", "exists x y. x < y & E(x, y)"),
        ("structures", "exists x. x < s"),
        ("Odd", "exists x y. succ(x, y) & E(x, y)"),
    ] {
        let odd = r#"graph Odd { "two words" -- "check"  "a\"b" }"#;
        let head = format!("relation Red/1\nconstant s\n{odd}\nformula f = {formula}\n");
        let search = check(&format!("{head}verify invariant f on {range}"), &[]).report();
        let result = &search["results"][0];
        let found = result["structure"].as_str().unwrap();
        let kind = found.split(' ').next().unwrap();
        let under = |order: &Value| {
            let ordered = format!("{kind} Ordered = Found {{ order = {order} }}");
            check(
                &format!("{head}{found}\n{ordered}\ncheck Ordered |= f"),
                &[],
            )
            .values()
        };
        let values = [0, 1].map(|index| under(&result["orders"][index]));
        assert_eq!(values, [json!([true]), json!([false])], "{result}");
    }
}
