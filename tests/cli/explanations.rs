//! `ordo check --explain`.

use serde_json::Value;

use crate::folder::Folder;
use crate::random::{PRELUDE, Random, STRUCTURES};
use crate::run::{assert_contains, check, ordo};

fn told(source: &str, flags: &[&str]) -> String {
    ordo(
        Folder::with(&[]).path(),
        &[&["check", "-"], flags].concat(),
        source,
    )
    .stdout
}

#[test]
fn the_path_goes_through_calls_in_the_authors_words() {
    let source = "graph G = path(6)
formula dominating(X) = forall x. x in X | exists y in X. E(x, y)
assert G |= dominating({0, 1})
check G |= forall x y. E(x, y) & x = y -> false
check G |= exists x. exists>=3 y. E(x, y)
check G |= forall x. exists=2 y. E(x, y)
";
    let output = told(source, &["--explain"]);
    let lines = output
        .lines()
        .filter(|line| line.contains(" is true") || line.contains("` is false"));
    insta::assert_snapshot!(lines.collect::<Vec<_>>().join("\n"));
    assert!(!told(source, &[]).contains("only because"));
}

#[test]
fn an_explanation_says_which_order_it_reads() {
    let source = "graph G = path(3)\nformula f = exists x. forall y. x <= y\nassume invariant f\ncheck G |= f";
    assert_contains(
        &told(source, &["--explain"]),
        "follow the order in which the elements are first named",
    );
}

/// A formula that holds just if `variable` has `value`.
fn is(variable: &str, value: &Value) -> String {
    let quoted = |all: &[Value]| {
        all.iter()
            .map(Value::to_string)
            .collect::<Vec<_>>()
            .join(", ")
    };
    let edge = |ends: &Value| {
        format!(
            "(exists edges Only. card(Only) = 1 & the in Only & Only({}, {}))",
            ends[0], ends[1]
        )
    };
    match (variable, value.as_array()) {
        ("e", _) => edge(value).replace("the", "e"),
        ("F", Some(all)) => all
            .iter()
            .fold(format!("card(F) = {}", all.len()), |text, ends| {
                format!("{text} & F({}, {})", ends[0], ends[1])
            }),
        (_, Some(all)) => format!("{variable} = {{{}}}", quoted(all)),
        _ => format!("{variable} = {value}"),
    }
}

fn under(values: impl DoubleEndedIterator<Item = (String, Value)>, formula: String) -> String {
    values.rfold(formula, |body, (name, value)| {
        match (name.as_str(), value.as_str()) {
            ("i" | "k", Some(number)) => format!("exists {name} in {number}..{number}. {body}"),
            ("v[2]", _) => format!("{} & ({body})", is(&name, &value)),
            _ => format!("exists {}. {} & ({body})", binder(&name), is(&name, &value)),
        }
    })
}

fn binder(name: &str) -> &str {
    match name {
        "e" => "edge e",
        "F" => "edges F",
        "v[1]" => "v[1..2]",
        "v[2]" => "",
        _ => name,
    }
}

/// Each step becomes a command of its own, which the reference engine answers.
#[test]
fn every_step_of_every_explanation_is_true() {
    let mut random = Random(2);
    let subjects: Vec<_> = (0..600)
        .map(|round| STRUCTURES[[0, 1, 2, 2, 2, 3, 3][round % 7]])
        .collect();
    let commands = subjects
        .iter()
        .map(|subject| format!("check {subject} |= {}\n", random.formula(&[], 5)));
    let report = check(
        &(PRELUDE.to_owned() + &commands.collect::<String>()),
        &["--explain"],
    )
    .report();
    let mut claims = Vec::new();
    for (subject, result) in subjects.iter().zip(report["results"].as_array().unwrap()) {
        let steps = result["explanation"]["steps"]
            .as_array()
            .unwrap_or_else(|| panic!("{result}"));
        assert!(!steps.is_empty(), "{result}");
        for step in steps {
            let given = || step["given"].as_object().unwrap().clone().into_iter();
            let mut claim = |formula: String| {
                claims.push(format!("check {subject} |= {}\n", under(given(), formula)))
            };
            claim(format!(
                "({}) <-> {}",
                step["formula"].as_str().unwrap(),
                step["value"]
            ));
            let Some(cases) = step.get("cases") else {
                continue;
            };
            let variables: Vec<String> =
                serde_json::from_value(cases["variables"].clone()).unwrap();
            let rows: Vec<Vec<Value>> = serde_json::from_value(cases["rows"].clone()).unwrap();
            let listed = rows.iter().fold("false".to_owned(), |text, row| {
                let cells = variables
                    .iter()
                    .zip(row)
                    .map(|(name, value)| is(name, value));
                format!("{text} | {}", cells.collect::<Vec<_>>().join(" & "))
            });
            let binders: Vec<_> = variables.iter().map(|name| binder(name)).collect();
            let sign = if cases["truncated"] == true {
                "->"
            } else {
                "<->"
            };
            claim(format!(
                "forall {}. ({listed}) {sign} ({})",
                binders.join(" "),
                cases["condition"].as_str().unwrap()
            ));
        }
    }
    assert!(claims.len() > 1000, "{}", claims.len());
    let run = check(
        &(PRELUDE.to_owned() + &claims.concat()),
        &["--engine", "reference"],
    );
    for (claim, value) in claims.iter().zip(run.values().as_array().unwrap()) {
        assert_eq!(value, true, "{claim}{}", run.messages("error"));
    }
}
