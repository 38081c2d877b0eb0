//! What the editor shows of a `verify` or a `find`, and pasting what they found.

use serde_json::json;

use super::editor::{Editor, eventually};

/// Pastes what the last command found, runs the file, and returns the first word of each later verdict.
#[track_caller]
fn pasted(text: &str, verdicts: &[&str]) -> String {
    let mut editor = Editor::with(json!({}), text);
    eventually(1, || editor.actions().len());
    let before = editor.labels().len();
    editor.apply("Paste");
    editor.save();
    let opening = |label: &String| label.split(" · ").next().unwrap().to_owned();
    eventually(verdicts, || {
        editor.labels()[before..]
            .iter()
            .map(opening)
            .collect::<Vec<_>>()
    });
    assert!(
        editor
            .marked()
            .iter()
            .all(|mark| mark.starts_with("refuted"))
    );
    editor.text().to_owned()
}

#[test]
fn a_formula_shows_what_is_known_of_it() {
    let mut editor = Editor::with(
        json!({}),
        "formula two = exists x y. x < y
        formula rising = exists x y. x < y & E(x, y)
        formula far = (exists>=9 x. true) & forall x y. succ(x, y) -> E(x, y)
        formula least(x) = forall y. x <= y
        verify invariant two on structures
        verify invariant rising on graphs
        verify invariant rising on structures
        verify invariant far on structures up to 3
        verify invariant least on graphs",
    );
    let expected = [
        "FO · rank 2 · invariant: proved",
        "FO · rank 2 · invariant: proved on graphs · not invariant on structures",
        "FO · rank 2 (9 without counting) · invariant up to 3",
        "FO · rank 1 · not invariant",
    ];
    eventually(expected, || editor.labels()[..4].to_vec());
    assert!(
        editor
            .hover("verify invariant two")
            .contains("regular language")
    );
    assert!(
        editor
            .hover("verify invariant rising")
            .contains("at most 2 elements")
    );
    editor.replace("x < y\n", "y < x\n");
    assert_eq!(editor.labels()[0], "FO · rank 2");
}

#[test]
fn a_proof_on_one_structure_claims_no_more() {
    let mut editor = Editor::with(
        json!({}),
        "formula follows = forall x y. succ(x, y) -> E(x, y)
        formula strays = !follows
        graph K = complete(7)
        verify invariant strays on K",
    );
    let expected = [
        "FO · rank 2",
        "FO · rank 2 · invariant: proved on K",
        "✓ proved for every order of this structure",
    ];
    eventually(expected, || editor.labels());
}

#[test]
fn a_composition_names_its_formulas() {
    let mut editor = Editor::with(
        json!({}),
        "formula all = two & (rising | !two) & linked
        formula two = exists x y. x < y
        formula rising = exists x y. x < y & E(x, y)
        formula linked = exists x y. E(x, y)
        verify invariant all on graphs",
    );
    for place in ["verify", "all ="] {
        eventually(true, || {
            let hover = editor.hover(place);
            hover.contains("only through calls of `two` and `rising`, proved")
        });
    }
}

#[test]
fn a_refutation_gives_the_structure_and_both_orders() {
    let mut editor = Editor::with(
        json!({}),
        "formula least(x) = forall y. x <= y  verify invariant least on graphs",
    );
    eventually(1, || editor.diagnostics().len());
    let message = editor.diagnostics()[0]["message"]
        .as_str()
        .unwrap()
        .to_owned();
    assert!(
        ["graph Found { 0..1 }", "0 < 1", "1 < 0"]
            .iter()
            .all(|part| message.contains(part)),
        "{message}"
    );
}

#[test]
fn a_model_is_pasted_under_a_fresh_name() {
    assert_eq!(
        pasted(
            "graph Found {}\r\nfind graph up to 3 |= exists x y. E(x, y) // an edge\r\n",
            &[]
        ),
        "graph Found {}\r\nfind graph up to 3 |= exists x y. E(x, y) // an edge\r\ngraph Found2 { 0..1; 0 -- 1 }\r\n"
    );
}

#[test]
fn a_counterexample_is_pasted_with_two_checks_that_disagree() {
    let every_sort =
        "formula f(x, X, edge e, edges F) = e in F & x in X & exists y. inc(y, e) & y < x";
    for range in ["graphs", "structures", "Named"] {
        let text = format!(
            "digraph Named {{ \"a \\\"b\" -> list' }}\n{every_sort}\nverify invariant f on {range}"
        );
        pasted(&text, &["✓ true", "✗ false"]);
    }
}

#[test]
fn a_counterexample_of_any_kind_is_pasted() {
    for structure in [
        "word A = \"ab\"",
        "poset A { a -> b  P_a = {a} }",
        "graph A { 0 -- 7  P_a = {7}  order = [7, 0] }",
        "structure A { \"007\" 7  P_a = {7} }",
    ] {
        let formula = "formula f = exists x. P_a(x) & forall y. x <= y";
        let text = format!("{structure}\n{formula}\nverify invariant f on A");
        pasted(&text, &["✓ true", "✗ false"]);
    }
}

#[test]
fn a_distinguishing_sentence_is_pasted_with_its_two_assertions() {
    let mut editor = Editor::with(
        json!({}),
        "graph A = path(3)\ngraph B = cycle(3)\ndistinguish A B up to 3",
    );
    editor.await_labels(&["= rank 2 · exists x y. !E(x, y) & x != y"]);
    editor.apply("Paste the sentence");
    assert_eq!(
        crate::run::check(editor.text(), &[]).values(),
        json!([2, true, true])
    );
    editor.replace("cycle", "path");
    editor.save();
    super::editor::eventually("= none up to rank 3", || editor.labels().remove(0));
}
