//! What the editor does with numbers, families, set terms and quantifiers without a dot.

use serde_json::json;

use super::editor::Editor;
use crate::run::assert_contains;

const COLOURS: &str =
    "formula colours(k: nat) = exists X[1..k]. forall x. exists i in 1..k. x in X[i]\n";

#[track_caller]
fn after(marked: &str, title: &str) -> String {
    let mut editor = Editor::at(marked, &[]);
    editor.apply(title);
    editor.text().to_owned()
}

fn titles(editor: &mut Editor) -> Vec<String> {
    let actions = editor.actions().into_iter();
    actions
        .map(|it| it["title"].as_str().unwrap().to_owned())
        .collect()
}

#[test]
fn the_rank_depends_on_the_numbers_and_a_call_has_the_figure() {
    let mut editor = Editor::at(&format!("{COLOURS}formula three = colours(1 + 2)"), &[]);
    assert_eq!(
        editor.labels(),
        ["MSO1 · rank depends on k", "MSO1 · rank 4"]
    );
    assert_contains(
        &editor.hover("colours(1"),
        "For k = 3: logic MSO1, quantifier rank 4.",
    );
    assert_contains(
        &editor.hover("colours(k"),
        "∃X[1..k]. ∀x. ∃i ∈ 1..k. x ∈ X[i]",
    );
    assert_contains(&editor.hover("X[i]"), "is a family");
}

#[test]
fn a_fault_of_the_expansion_shows_without_a_run_and_moves_with_its_item() {
    let call = "formula large = colours(100000000)";
    let mut editor = Editor::at(&format!("{COLOURS}{call}"), &[]);
    assert_eq!(editor.marked(), ["limit: colours(100000000)"]);
    let start = json!({"line": 0, "character": 0});
    editor.edit(&json!([{"range": {"start": start, "end": start}, "newText": "// Above.\n"}]));
    assert_eq!(editor.marked(), ["limit: colours(100000000)"]);
}

#[test]
fn a_search_for_a_number_shows_its_progress() {
    let text = "minimize k in 0..9 where path(60) |= k > 3 & forall X. |X| >= 0";
    let mut editor = Editor::with(json!({"engine": "reference", "timeout": 3600}), text);
    editor.await_labels(&["… running · trying k = 4"]);
}

#[test]
fn a_verdict_goes_when_a_number_or_a_formula_behind_it_changes() {
    let text = "formula many(k: nat) = |V| >= k\nmaximize k in 0..9 where path(3) |= many(k)";
    let mut editor = Editor::with(json!({}), text);
    editor.await_labels(&["FO · rank depends on k", "= 3"]);
    let place = |character| json!({"line": 0, "character": character});
    editor.edit(&json!([{"range": {"start": place(27), "end": place(29)}, "newText": ">"}]));
    assert_eq!(editor.labels(), ["FO · rank depends on k"]);
    editor.save();
    editor.await_labels(&["FO · rank depends on k", "= 2"]);
}

#[test]
fn extraction_makes_parameters_of_numbers_and_families() {
    assert_eq!(
        after(
            "formula f(k: nat) = ∃x[1..k] ∀i ∈ 2..k $E(x[i - 1], x[i])$",
            "Extract"
        ),
        "formula extracted(k: nat, x[1..k], i: nat) = E(x[i - 1], x[i])\nformula f(k: nat) = ∃x[1..k] ∀i ∈ 2..k extracted(k, x, i)"
    );
}

#[test]
fn a_rewriting_keeps_a_quantifier_without_its_dot() {
    assert_eq!(
        after("formula $f = ¬∀x (E(x, x) → ∄y E(x, y)) ∧ ⊤", "negations"),
        "formula f = ∃x (E(x, x) ∧ ∃y E(x, y)) ∧ ⊤"
    );
}

#[test]
fn a_call_is_not_inlined_where_numbers_would_become_elements() {
    let is_inlined = |call: &str| {
        let text =
            format!("formula small(k: nat) = k < 5\ncheck path(9) |= forall i in 1..2. {call}");
        titles(&mut Editor::at(&text, &[]))
            .iter()
            .any(|it| it.starts_with("Inline"))
    };
    assert!(is_inlined("$small(i)") && !is_inlined("$small(3)"));
}

#[test]
fn an_unknown_name_offers_the_import_that_has_it() {
    assert_eq!(
        after("/// Doc.\nformula f = $planar", "Add `import"),
        "import \"std:graphs\"\n/// Doc.\nformula f = planar"
    );
    assert_eq!(
        after("formula f = $colorable(3)", "Write `colourable`"),
        "import \"std:graphs\"\nformula f = colourable(3)"
    );
}

#[test]
fn the_linear_order_on_a_poset_has_a_warning_that_no_verify_silences() {
    let poset = "poset Q { bot -> l -> top  bot -> r -> top }\n";
    let text = format!("{poset}$check Q |= forall x y. x <= y | x > y");
    assert_eq!(titles(&mut Editor::at(&text, &[]))[0], "Write `Leq`");
    assert_eq!(
        after(&text, "Write `Leq`"),
        format!("{poset}check Q |= forall x y. Leq(x, y) | (Leq(y, x) & x != y)")
    );
    let marked = |rest: &str| Editor::at(&format!("{poset}{rest}"), &[]).marked();
    assert_eq!(
        marked("formula f = forall x y. x <= y | y <= x  verify invariant f on Q  check Q |= f"),
        ["linear-order-on-poset: f"]
    );
    assert_eq!(
        marked(
            "formula f = exists x y. x < y & !Leq(x, y) & !Leq(y, x)  assume invariant f  check Q |= f"
        ),
        [""; 0]
    );
}
