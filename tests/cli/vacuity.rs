//! Verdicts that hold only because nothing meets a premise.

use serde_json::json;

use crate::folder::repository;
use crate::random::{PRELUDE, Random};
use crate::run::{assert_contains, check, ordo};

const HEAD: &str = "graph G = path(4) { Red = {}  Blue = {0} }
graph Ordered = G { order = natural }
formula spreads(X) = forall x y. x in X & E(x, y) -> y in X
";

#[test]
fn a_forall_is_vacuous_just_if_nothing_meets_its_premise() {
    for (command, is_vacuous) in [
        ("check G |= forall x. Red(x) -> E(x, x)", true),
        ("check G |= forall x. Blue(x) -> !E(x, x)", false),
        ("check G |= forall x. Blue(x) -> E(x, x)", false),
        ("check G |= forall x. !Red(x)", false),
        ("check G |= ∀x ∈ Red E(x, x)", true),
        ("check G |= ∀x ∈ Blue ∩ Red E(x, x)", true),
        ("check G |= ∀x ∈ Blue ∀y (E(x, y) → (Blue(y) → ⊥))", true),
        ("check G |= forall x. !Red(x) | Blue(x)", false),
        ("check G |= forall X. |X| <= 4 | X = Blue", false),
        ("check G |= forall x in Blue. Red subset {x}", false),
        ("check G |= forall i j in 1..1. i < j -> false", true),
        (
            "check G |= forall x[1..2]. forall i in 1..2. i < 2 -> E(x[i], x[i + 1]) -> true",
            false,
        ),
        ("assert G |= spreads(Red ∩ Blue)", true),
        ("check G |= forall X. |X| > 4 -> false", true),
        ("check empty(2) |= forall edge e. false", true),
        ("assert G |= spreads(Red)", true),
        ("assert G |= spreads(V)", false),
        ("assert G |= spreads(Red) & spreads(V)", false),
        ("check G |= forall i in 0..1. forall x in Red. x = i", true),
        ("check G |= (exists x. Red(x)) -> false", false),
        (
            "check Ordered |= forall x y. x < y & Blue(y) -> false",
            true,
        ),
        (
            "minimize k in 1..2 where G |= forall x in Red. x = k",
            false,
        ),
        ("verify forall x. E(x, x) -> Red(x) on graphs", true),
        ("verify forall x y. E(x, y) -> E(y, x) on graphs", false),
        (
            "verify forall x. (exists>=5 y. E(x, y)) -> exists y. E(x, y) on graphs",
            false,
        ),
        ("verify forall x. P_a(x) & P_b(x) -> P_c(x) on words", true),
        (
            "verify forall x y. !P_a(x) & !P_a(y) & x < y -> P_b(x) | !P_b(x) on words",
            false,
        ),
    ] {
        let run = check(&format!("{HEAD}{command}"), &[]);
        assert_eq!(run.column("results", "status"), json!(["ok"]), "{command}");
        assert_eq!(
            run.column("results", "vacuous"),
            json!([is_vacuous.then_some(true)]),
            "{command}"
        );
    }
}

#[test]
fn the_verdict_says_so_for_each_case() {
    let text = "check path(2) |= forall x in {}. false
        assert star(n) |= forall x. (exists>=3 y. E(x, y)) -> x = 0 for n in 2..3";
    let output = ordo(repository(), &["check", "-"], text).stdout;
    for part in [
        "    ✓ true · vacuous: nothing meets its premise  (",
        "for n = 2..3 · 1 vacuous",
        "n = 2  ✓ true · vacuous: nothing meets its premise\n      n = 3  ✓ true\n",
    ] {
        assert_contains(&output, part);
    }
}

#[test]
fn a_random_premise_is_unmet_just_if_it_has_no_solution() {
    let (mut random, mut text) = (Random(16), PRELUDE.to_owned());
    for number in 0..100 {
        let [outer, inner] = [&["x"][..], &["x", "y"]].map(|scope| random.formula(scope, 2));
        text += &format!(
            "formula f{number}(x, S) = forall y in S. ({inner}) -> true
            check Paw |= forall x. ({outer}) -> f{number}(x, V \\ Red)
            check Paw |= !exists x y. ({outer}) & !Red(y) & ({inner})\n"
        );
    }
    let report = check(&text, &[]).report();
    let pairs = report["results"].as_array().unwrap().chunks(2);
    assert!(pairs.clone().all(|it| it[0]["value"] == true));
    assert!(pairs.clone().filter(|it| it[1]["value"] == true).count() > 10);
    for pair in pairs {
        assert_eq!(
            pair[0]["vacuous"] == true,
            pair[1]["value"] == true,
            "{}",
            pair[0]
        );
    }
}

#[test]
fn a_hard_premise_costs_no_case_its_answer() {
    let premise = "(forall x. x in X | exists y in X. E(x, y)) & |X| <= 20";
    let text = format!("assert random(200, 900, n) |= forall X. {premise} -> true for n in 1..6");
    assert_eq!(check(&text, &["--timeout", "5"]).status, 0);
}
