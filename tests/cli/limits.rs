//! Budgets, and input that is very deep or very long.

use itertools::Itertools;
use serde_json::json;

use crate::folder::Folder;
use crate::run::{assert_contains, check, check_in};

const QUICK: &str = "graph Small = path(2)\ncheck Small |= true\n";

/// The lines for 1 to `last`, where `NEXT` is the number and `PREVIOUS` the one before it.
fn chain(last: usize, line: &str) -> String {
    let numbered = |n: usize| {
        line.replace("NEXT", &n.to_string())
            .replace("PREVIOUS", &(n - 1).to_string())
    };
    (1..=last).map(numbered).join("\n")
}

#[track_caller]
fn assert_unknown(source: &str, flags: &[&str], reason: &str) {
    let run = check(&format!("{source}\n{QUICK}"), flags);
    assert_eq!(run.column("results", "status"), json!(["unknown", "ok"]));
    assert_contains(&run.column("results", "reason").to_string(), reason);
    assert_eq!(run.status, 3);
}

#[test]
fn out_of_time_is_unknown() {
    for source in [
        "graph G = path(40)\ncount X where G |= card(X) % 2 = 0",
        "find graph up to 30 |= exists x. E(x, x)",
    ] {
        assert_unknown(
            source,
            &["--engine", "reference", "--timeout", "1"],
            "out of time",
        );
    }
}

#[test]
fn an_unfinished_optimisation_gives_its_bounds_and_best_set() {
    let source = "graph G = random(600, 6000, 1)
        minimize X where G |= forall x y. E(x, y) -> x in X | y in X";
    let run = check(source, &["--engine", "sat", "--timeout", "1"]);
    let result = &run.report()["results"][0];
    let [lower, upper] = ["lower", "upper"].map(|field| result[field].as_u64().unwrap());
    let reason = format!("out of time: the optimum is from {lower} to {upper}");
    assert_eq!((run.status, &result["reason"]), (3, &json!(reason)));
    assert_eq!(result["status"], "unknown");
    let best = result["witness"]["X"].as_array().unwrap();
    assert!(lower < upper && best.len() as u64 == upper, "{result}");
}

#[test]
fn out_of_memory_is_unknown() {
    let flags = ["--memory", "1", "--limit", "100000000"];
    assert_unknown(
        "graph G = complete(3000)\ncheck G |= true",
        &flags,
        "out of memory while building G",
    );
    assert_unknown(
        "graph G = empty(3000)\nlist x y where G |= true",
        &flags,
        "out of memory",
    );
}

#[test]
fn a_verify_out_of_time_vouches_for_nothing() {
    let source = "graph G = path(2)
        formula f = exists x y. succ(x, y) & (E(x, y) | !E(x, y))
        verify invariant f on graphs up to 30
        check G |= f";
    let run = check(source, &["--engine", "reference", "--timeout", "1"]);
    assert_eq!(
        run.column("results", "invariance"),
        json!([null, "unchecked"])
    );
}

#[test]
fn deep_nesting_is_a_limit_error() {
    for (head, open, core, close) in [
        ("formula f =", "(", "true", ")"),
        ("formula f =", "!", "true", ""),
        ("formula f =", "true -> ", "true", ""),
        ("formula f =", "exists x. ", "true", ""),
        ("graph G =", "complement(", "path(2)", ")"),
    ] {
        let nested = |depth| {
            format!(
                "{head} {}{core}{}\n{QUICK}",
                open.repeat(depth),
                close.repeat(depth)
            )
        };
        assert_eq!(check(&nested(250), &[]).status, 0, "{open}");
        let run = check(&nested(20_000), &[]);
        assert_eq!(
            (run.codes(), run.values()),
            (json!(["limit"]), json!([true])),
            "{open}"
        );
    }
}

#[test]
fn a_long_conjunction_is_answered() {
    let conjunction = vec!["E(0, 1)"; 10_000].join(" & ");
    let run = check(&format!("graph G = path(2)\ncheck G |= {conjunction}"), &[]);
    assert_eq!(run.values(), json!([true]));
}

#[test]
fn a_chain_of_formulas_is_answered_up_to_the_limit() {
    let formulas = chain(21_000, "formula fNEXT = !fPREVIOUS");
    let commands = "check Small |= f5000\ncheck Small |= f21000";
    let run = check(
        &format!("{QUICK}formula f0 = exists x. true\n{formulas}\n{commands}"),
        &[],
    );
    assert_eq!(
        (run.codes(), run.values()),
        (json!(["limit"]), json!([true, true, null]))
    );
}

#[test]
fn a_chain_of_structures_is_built() {
    let structures = chain(5000, "graph GNEXT = complement(GPREVIOUS)");
    let run = check(
        &format!("check G5000 |= E(0, 1)\ngraph G0 = path(3)\n{structures}"),
        &[],
    );
    assert_eq!(run.values(), json!([true]));
}

#[test]
fn a_chain_of_imports_is_followed() {
    let folder = Folder::with(&[("0.ordo", "graph G = path(2)")]);
    for number in 1..=500 {
        folder.write(
            &format!("{number}.ordo"),
            format!("import \"{}.ordo\"", number - 1),
        );
    }
    let run = check_in(&folder, "import \"500.ordo\"\ncheck G |= E(0, 1)", &[]);
    assert_eq!(run.values(), json!([true]));
}

#[test]
fn doubling_definitions_are_not_expanded() {
    let formulas = chain(
        60,
        "formula fNEXT(x) = exists y. fPREVIOUS(y) & fPREVIOUS(x)",
    );
    let source = format!("{QUICK}formula f0(x) = x = x\n{formulas}\ncheck Small |= f60(0)");
    let run = check(&source, &[]);
    assert_eq!(run.column("formulas", "rank")[60], 60);
    assert_eq!(run.values(), json!([true, true]));
}

#[test]
fn a_source_past_the_size_limit_is_refused() {
    assert_eq!(check(&" ".repeat(33 << 20), &[]).codes(), json!(["limit"]));
}

#[test]
fn deep_expansions_run_or_are_a_limit_error() {
    let run = |last: usize, body: &str| {
        let links = chain(last, &format!("formula fNEXT(k: nat) = {body}"));
        check(
            &format!("formula f0(k: nat) = true\n{links}\ncheck path(2) |= f{last}(1)"),
            &[],
        )
    };
    let call = "fPREVIOUS(k)";
    assert_eq!(run(700, call).report()["results"][0]["value"], true);
    let bounded = format!(
        "{}{{x | {call}}}{} = {{}}",
        "{x in ".repeat(50),
        " | true}".repeat(50)
    );
    for run in [run(1600, call), run(60, &bounded)] {
        assert_contains(&run.messages("error"), "nested more than 1500 levels deep");
    }
}
