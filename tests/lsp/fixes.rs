//! The `unchecked-invariance` warning and its quick fixes.

use serde_json::json;

use super::editor::Editor;

const THROUGH_CALLS: &str = "graph G = path(3)
formula before(x, y) = /* 𝑥 */ x < y
formula some = exists x y. before(x, y)
check G |= some";

/// Applies the fix whose title has `title`, and expects a file without diagnostics.
#[track_caller]
fn fixed(text: &str, title: &str) -> String {
    let mut editor = Editor::with(json!({"run": "manual"}), text);
    editor.apply(title);
    assert_eq!(editor.marked(), [""; 0], "{}", editor.text());
    editor.text().to_owned()
}

#[test]
fn the_warning_points_through_calls_at_the_order() {
    let mut editor = Editor::with(json!({"run": "manual"}), THROUGH_CALLS);
    assert_eq!(editor.marked(), ["unchecked-invariance: check"]);
    let warning = &editor.diagnostics()[0];
    let related = warning["relatedInformation"].as_array().unwrap().iter();
    let places = related.map(|step| &editor.text()[editor.bytes(&step["location"]["range"])]);
    assert_eq!(places.collect::<Vec<_>>(), ["some", "before(x, y)", "<"]);
    assert_eq!(warning["severity"], 2);
}

#[test]
fn each_fix_removes_the_warning() {
    let above = |item| THROUGH_CALLS.replace("check", &format!("{item}\ncheck"));
    assert_eq!(
        fixed(THROUGH_CALLS, "verify"),
        above("verify invariant some on graphs")
    );
    assert_eq!(
        fixed(THROUGH_CALLS, "assume"),
        above("assume invariant some")
    );
    assert_eq!(
        fixed(THROUGH_CALLS, "natural"),
        THROUGH_CALLS.replace("(3)", "(3) { order = natural }")
    );
}

#[test]
fn an_inline_formula_is_given_a_name() {
    assert_eq!(
        fixed(
            "digraph D { a }\r\ncount x where D |= exists y. x < y",
            "verify"
        ),
        "digraph D { a }\r\nformula question(x) = exists y. x < y\r\n\
         verify invariant question on structures\r\ncount x where D |= question(x)"
    );
}

#[test]
fn a_lone_sentence_and_an_interpretation_have_fixes_too() {
    let interpretation = "graph G { a }  formula all(x) = true  formula next(x, y) = succ(x, y)
        graph H = interpret(G, all, next)";
    for text in [
        "/// Doc.\nformula f = exists x y. succ(x, y)",
        interpretation,
    ] {
        assert!(fixed(text, "verify").contains("verify invariant"));
        assert!(fixed(text, "assume").contains("assume invariant"));
    }
}
