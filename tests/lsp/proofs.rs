//! What the editor shows of a proof, of a counterexample, and of what stands in the way of a proof.

use serde_json::json;

use super::editor::{Editor, eventually};
use crate::run::{assert_contains, check};

/// The hover over `verify`, once the command has a verdict.
fn hover(editor: &mut Editor) -> String {
    eventually(true, || editor.hover("verify").contains("engine: "));
    editor.hover("verify")
}

#[test]
fn hover_gives_the_argument_of_each_method() {
    for (text, argument) in [
        (
            "verify forall x y. E(x, y) -> E(y, x) on graphs",
            "contradictory by propositional logic",
        ),
        (
            "verify exists x. P_a(x) on words(\"a\")",
            "accepts every word",
        ),
        (
            "verify exists x. exists<=1 y. E(x, y) on trees",
            "closed and accepting",
        ),
        (
            "formula f = forall x. exists y z. y < z & E(x, y) & E(x, z)  verify invariant f on graphs",
            "swapping two neighbours of the order",
        ),
    ] {
        let hover = hover(&mut Editor::with(json!({}), text));
        for part in [
            "proved for every size",
            argument,
            "Separate code has rechecked",
        ] {
            assert_contains(&hover, part);
        }
    }
}

#[test]
fn a_refuted_equivalence_is_explained_and_pasted() {
    let mut editor = Editor::with(
        json!({}),
        "verify (exists x y. x < y) <-> exists x y. E(x, y) on graphs // wrong",
    );
    editor.await_labels(&["✗ refuted on 2 elements · only the left side holds"]);
    assert_contains(&hover(&mut editor), "`exists x y. E(x, y)` is false");
    assert_eq!(editor.diagnostics()[0]["code"], "refuted");
    editor.apply("Paste the counterexample");
    let run = check(editor.text(), &[]);
    assert_eq!(
        (run.values(), run.codes()),
        (json!(["refuted", true, false]), json!([]))
    );
}

#[test]
fn an_expected_counterexample_is_explained_on_request() {
    let mut editor = Editor::with(json!({}), "verify forall x. P_a(x) on words expect refuted");
    assert!(!hover(&mut editor).contains("is false"));
    assert_eq!(editor.marked(), [""; 0]);
    let uri = editor.uri_of("main.ordo");
    let explained = editor.execute("ordo.server.explain", json!([uri, 0]));
    assert_contains(&explained.to_string(), "`P_a(x)` is false");
}

#[test]
fn a_verdict_belongs_to_its_class() {
    let mut editor = Editor::with(json!({}), "verify !exists x y. E(x, y) on treewidth(0)");
    editor.await_labels(&["✓ proved for every size"]);
    editor.replace("(0)", "(1)");
    assert_eq!(editor.labels(), [""; 0]);
    editor.save();
    eventually(true, || {
        editor
            .labels()
            .concat()
            .starts_with("✗ refuted on 2 elements")
    });
}

#[test]
fn a_bounded_invariance_points_at_the_use_of_the_order_without_a_proof() {
    let mut editor = Editor::with(
        json!({}),
        "formula least(x) = !exists y. y < x
        formula f(k: nat) = (exists u v. u < v & E(u, v))
          & (exists X. |X| > |V \\ X| + k) & exists x. least(x) & exists z. E(x, z)
        verify invariant f(20) on graphs up to 3",
    );
    let shown = hover(&mut editor);
    for part in [
        "justified: `y < x` at ",
        ".ordo:1, in `exists y. y < x`",
        "through `least(x)` at ",
    ] {
        assert_contains(&shown, part);
    }
    editor.replace("formula least", "\n\nformula  least");
    assert_contains(&editor.hover("verify"), ".ordo:3, in `exists y. y < x`");
    let output = crate::run::ordo(
        editor.folder.path(),
        &["check", "--explain", "-"],
        editor.text(),
    );
    assert_contains(&output.stdout, "`y < x` at <stdin>:3");
}

#[test]
fn the_sentence_of_a_claim_is_edited_as_any_other() {
    let mut editor = Editor::at("verify forall $x. exists y. E(x, y) -> x = y on trees", &[]);
    eventually(true, || {
        editor.marked().concat().starts_with("exists-implies")
    });
    let renamed = editor.at_cursor("rename", json!({"newName": "v"}));
    assert_eq!(renamed.to_string().matches("\"newText\":\"v\"").count(), 3);
    let mut on_posets = Editor::at("verify forall x. x <= x on posets", &[]);
    eventually(true, || {
        on_posets
            .marked()
            .concat()
            .starts_with("linear-order-on-poset")
    });
}
