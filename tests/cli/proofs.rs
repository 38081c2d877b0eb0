//! `verify φ on CLASS` in the terminal and in JSON, and `ordo export`.

use std::fs;

use serde_json::{Value, json};

use crate::folder::Folder;
use crate::run::{Run, assert_contains, check, ordo};

const KNOWN: &str = "relation Red/1
formula all(x) = forall y. E(x, y) -> Red(y)
formula some(x) = exists y. E(x, y) & Red(y)
";

fn result(command: &str, flags: &[&str]) -> Value {
    check(&format!("{KNOWN}{command}"), flags).report()["results"][0].clone()
}

fn on_input(arguments: &[&str], command: &str) -> Run {
    ordo(
        Folder::with(&[]).path(),
        arguments,
        &format!("{KNOWN}{command}"),
    )
}

#[test]
fn each_method_has_its_name() {
    for (claim, method) in [
        (
            "forall x y. E(x, y) & all(x) -> Red(y) on digraphs",
            "instances",
        ),
        ("forall x y. succ(x, y) -> x < y on words", "automaton"),
        (
            "exists X. forall x y. E(x, y) -> (x in X <-> y notin X) on trees",
            "closure",
        ),
    ] {
        let result = result(&format!("verify {claim}"), &[]);
        assert_eq!(
            [&result["value"], &result["method"]],
            ["proved", method],
            "{claim}"
        );
    }
    let uniform = "formula uniform = forall x y. succ(x, y) -> (some(x) <-> some(y))
        verify invariant uniform on graphs";
    assert_eq!(result(uniform, &[])["method"], "abstraction");
}

#[test]
fn only_an_unexpected_refutation_fails_the_run() {
    let large = "exists X. |X| > |V \\ X| + 9";
    for (command, status) in [
        ("verify true on graphs".to_owned(), 0),
        ("verify false on graphs".to_owned(), 1),
        ("verify false on graphs expect refuted".to_owned(), 0),
        ("verify true on graphs expect refuted".to_owned(), 1),
        (
            format!("verify !{large} on graphs up to 2 expect bounded"),
            0,
        ),
    ] {
        assert_eq!(
            check(&command, &["--deny-warnings"]).status,
            status,
            "{command}"
        );
    }
    assert_eq!(
        result(&format!("verify !{large} on graphs"), &[])["bound"],
        5
    );
}

#[test]
fn a_counterexample_has_an_order_only_if_the_sentence_uses_one() {
    let ordered = result("verify forall x y. x < y -> Red(x) on graphs", &[]);
    let (order, witness) = (&ordered["order"], &ordered["witness"]);
    assert_eq!(*order, json!([witness["x"], witness["y"]]), "{ordered}");
    for class in ["graphs", "words"] {
        let plain = result(&format!("verify forall x. Red(x) on {class}"), &[]);
        assert_eq!((&plain["size"], plain.get("order")), (&json!(1), None));
    }
}

#[test]
fn an_equivalence_names_the_side_that_holds() {
    for (sentence, side) in [
        ("forall x. all(x) <-> some(x)", json!("left")),
        ("forall x in Red. some(x) <-> all(x)", json!("right")),
        ("(exists x. some(x)) <-> (exists x. all(x))", json!("right")),
        ("forall x[1..2]. x[1] = x[2] <-> true", json!("right")),
        ("forall x. all(x) -> some(x)", Value::Null),
    ] {
        let result = result(&format!("verify {sentence} on graphs"), &[]);
        assert_eq!(
            (&result["value"], &result["true_side"]),
            (&json!("refuted"), &side)
        );
    }
}

#[test]
fn a_refutation_is_explained_for_the_values_that_it_shows() {
    let claim = "verify forall x. all(x) <-> some(x) on graphs";
    let output = on_input(&["check", "--explain", "-"], claim).stdout;
    for part in [
        "FAILED ✗ refuted on 1 element",
        "graph Found { 0;",
        "only the left side holds there",
        "For x = 0: `all(x) <-> some(x)` is false.",
        "`all(x)` is true",
        "`exists y. E(x, y) & Red(y)` is false",
    ] {
        assert_contains(&output, part);
    }
    let cases = result(
        "verify exists<=n x. true on graphs for n in 2..3",
        &["--explain"],
    );
    assert_eq!(cases["explanation"]["steps"][0]["given"], json!({"n": "2"}));
}

#[test]
fn a_counterexample_is_drawn_and_a_proof_is_not() {
    let draw = |claim| on_input(&["draw", "-", "--line", "4", "-o", "-"], claim);
    let picture = draw("verify forall x y. !E(x, y) on trees").stdout;
    assert_contains(&picture, "refuted on 2 elements");
    assert_contains(&draw("verify true on trees").stderr, "no structure to show");
}

#[test]
fn a_long_claim_is_broken_before_its_class() {
    let sentence = ["all(x)"; 8].join(" & ");
    let text = format!("verify   forall x.{sentence} on treewidth( 1+1 )up to 7 expect refuted\n");
    let formatted = ordo(Folder::with(&[]).path(), &["fmt", "-"], &text).stdout;
    assert_eq!(
        formatted,
        format!("verify forall x. {sentence}\n  on treewidth(1 + 1) up to 7 expect refuted\n")
    );
}

#[test]
fn an_imported_claim_is_ignored() {
    let folder = Folder::with(&[("other.ordo", "verify unknown on graphs")]);
    let run = ordo(
        folder.path(),
        &["check", "--json", "-"],
        "import \"other.ordo\"",
    );
    assert_eq!((run.status, run.values()), (0, json!([])));
}

const EXPORT: [&str; 6] = ["export", "-", "--line", "4", "--to", "tptp"];

#[test]
fn both_kinds_of_claim_are_exported() {
    for claim in [
        "verify forall x. all(x) | !some(x) on graphs",
        "verify invariant rising on structures  formula rising = exists x y. x < y & E(x, y)",
    ] {
        let printed = on_input(&EXPORT, claim).stdout;
        assert_contains(&printed, "conjecture");
        let folder = Folder::with(&[]);
        let arguments = [&EXPORT[..], &["-o", "claim.p"]].concat();
        assert_eq!(
            ordo(folder.path(), &arguments, &format!("{KNOWN}{claim}")).stdout,
            ""
        );
        assert_eq!(
            fs::read_to_string(folder.path().join("claim.p")).unwrap(),
            printed
        );
    }
}

#[test]
fn an_export_says_why_it_cannot_be_made() {
    for (line, why) in [
        ("", "line 4: there is no `verify` on it"),
        ("check cycle(3) |= true", "line 4: only a `verify`"),
        ("verify true on graphs for n in 1..2", "several claims"),
        (
            "verify invariant t on cycle(3)  formula t = true",
            "about one structure",
        ),
        (
            "verify exists X. forall x y. E(x, y) -> x in X & y notin X on graphs",
            "first-order",
        ),
        ("verify true on treewidth(2)", "first-order"),
        (
            "verify nothing on graphs",
            "the command on line 4 has an error",
        ),
    ] {
        let run = on_input(&EXPORT, line);
        assert_eq!((run.status, run.stdout.as_str()), (2, ""), "{line}");
        assert_contains(&run.stderr, why);
    }
}
