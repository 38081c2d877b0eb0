//! The refactorings, and LaTeX.

use std::collections::BTreeMap;

use serde_json::json;

use super::editor::Editor;
use crate::random::{PRELUDE, Random, STRUCTURES};
use crate::run::check;

#[track_caller]
fn refactored(marked: &str, title: &str) -> String {
    let mut editor = Editor::at(marked, &[]);
    editor.apply(title);
    editor.text().to_owned()
}

#[test]
fn extraction_makes_parameters_of_what_is_free() {
    assert_eq!(
        refactored(
            "/// Doc.\nformula f(X) = forall x. x = x & $x in X & (exists y. E(x, y))$ & true",
            "Extract"
        ),
        "formula extracted(X, x) = x in X & (exists y. E(x, y))\n/// Doc.\nformula f(X) = forall x. x = x & extracted(X, x) & true"
    );
    assert_eq!(
        refactored(
            "graph G = path(2)\ncheck G |= exists x. $E(x, 0)$",
            "Extract"
        ),
        "graph G = path(2)\nformula extracted(x, a) = E(x, a)\ncheck G |= exists x. extracted(x, 0)"
    );
}

#[test]
fn inlining_avoids_capture() {
    let callee = "formula f(x) = exists y. E(x, y)\n";
    assert_eq!(
        refactored(&format!("{callee}formula g(y) = $f(y) & true"), "Inline"),
        format!("{callee}formula g(y) = (exists y'. E(y, y')) & true")
    );
}

#[test]
fn rewritings_keep_the_authors_signs() {
    assert_eq!(
        refactored("formula $f = ¬∀x. E(x, x) → ∃y. x = y", "negations"),
        "formula f = ∃x. E(x, x) ∧ (∀y. x ≠ y)"
    );
    assert_eq!(
        refactored(
            "formula $f(x) = (exists y. E(x, y)) & exists y. E(y, x)",
            "prenex"
        ),
        "formula f(x) = exists y y'. E(x, y) & E(y', x)"
    );
    assert_eq!(
        refactored(
            "formula $f(x) = exists y. E(x, x) and E(x, y)",
            "quantifiers"
        ),
        "formula f(x) = E(x, x) and (exists y. E(x, y))"
    );
}

#[test]
fn a_client_can_ask_for_one_kind() {
    let mut editor = Editor::at("formula f(x) = $!(exists y. E(x, y))$", &[]);
    let params = json!({"range": editor.selection, "context": {"diagnostics": [], "only": ["refactor.extract"]}});
    let actions = editor.about("textDocument/codeAction", params);
    assert_eq!(
        (actions.as_array().unwrap().len(), &actions[0]["title"]),
        (1, &json!("Extract a formula"))
    );
}

#[test]
fn a_formula_is_given_as_latex() {
    let mut editor = Editor::at("formula is_in(X) = $forall x. x in X -> !E(x, x)$", &[]);
    let action = editor
        .actions()
        .into_iter()
        .find(|it| it["kind"] == "source.latex")
        .unwrap();
    let text =
        editor.request("workspace/executeCommand", action["command"].clone())["result"].clone();
    assert_eq!(text, r"\forall x.\; x \in X \to \lnot E(x, x)");
    let shown = editor.wait_for("window/showDocument", |_| true);
    assert_eq!(super::lenses::read(&shown["uri"]).trim_end(), text);
}

/// Each is applied to random parts of random formulas, with and without free variables.
#[test]
fn every_refactoring_keeps_the_answers_of_the_reference_engine() {
    let (mut random, mut editor, mut tried) = (
        Random(1),
        Editor::at("", &[]),
        BTreeMap::<String, usize>::new(),
    );
    let (mut file, mut pairs) = (PRELUDE.to_owned(), Vec::new());
    for round in 0..150 {
        let scope = [&[][..], &["x"], &["X"]][round % 3];
        let (parameters, body) = (scope.concat(), random.formula(scope, 4));
        let head = if scope.is_empty() {
            "own".to_owned()
        } else {
            format!("own({parameters})")
        };
        let item = format!("formula {head} = {body}\n");
        let places: Vec<_> = item
            .char_indices()
            .map(|(at, _)| PRELUDE.len() + at)
            .skip(head.len() + 11)
            .collect();
        let [a, b] = [0, 0].map(|_| places[random.below(places.len())]);
        for selection in [a..a, a.min(b)..a.max(b)] {
            editor.open("main.ordo", &format!("{PRELUDE}{item}"));
            editor.select(selection);
            let is_refactoring =
                |it: &serde_json::Value| it["kind"].as_str().unwrap().starts_with("refactor");
            for action in editor.actions().into_iter().filter(is_refactoring) {
                editor.open("main.ordo", &format!("{PRELUDE}{item}"));
                editor.edit(&action["edit"]["changes"][&editor.uri]);
                *tried
                    .entry(action["title"].as_str().unwrap().chars().take(6).collect())
                    .or_default() += 1;
                let (number, new) = (pairs.len(), &editor.text()[PRELUDE.len()..]);
                file += &item.replace("own", &format!("old{number}"));
                file += &new
                    .replace("own", &format!("new{number}"))
                    .replace("extracted", &format!("part{number}"));
                let [old_call, new_call] =
                    ["old", "new"].map(|name| head.replace("own", &format!("{name}{number}")));
                let closure = if scope.is_empty() {
                    String::new()
                } else {
                    format!("forall {parameters}.")
                };
                file.extend(
                    STRUCTURES
                        .map(|it| format!("check {it} |= {closure} {old_call} <-> {new_call}\n")),
                );
                pairs.push(format!("{item}{new}"));
            }
        }
    }
    assert!(
        tried.len() == 5 && tried.values().all(|&count| count >= 10),
        "{tried:?}"
    );
    let run = check(&file, &["--engine", "reference"]);
    let values = run.values();
    for (pair, values) in pairs
        .iter()
        .zip(values.as_array().unwrap().chunks(STRUCTURES.len()))
    {
        assert!(
            values.iter().all(|it| it == true),
            "{pair}{values:?}\n{}",
            run.messages("error")
        );
    }
    assert_eq!(run.status, 0);
}
