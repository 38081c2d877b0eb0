//! The lints, and their fixes.

use super::editor::Editor;

/// Expects one lint, and none after its fix.
#[track_caller]
fn fixed(text: &str, marked: &str, title: &str) -> String {
    let mut editor = Editor::at(text, &[]);
    assert_eq!(editor.marked(), [marked]);
    editor.apply(title);
    assert_eq!(editor.marked(), [""; 0], "{}", editor.text());
    editor.text().to_owned()
}

#[test]
fn an_unused_variable() {
    let text = "formula f = exists x y. E(x, x)";
    assert_eq!(
        fixed(text, "unused-variable: y", "Remove"),
        "formula f = exists x. E(x, x)"
    );
    assert_eq!(
        fixed(text, "unused-variable: y", "Rename"),
        "formula f = exists x _y. E(x, x)"
    );
    assert_eq!(
        fixed(
            "formula f(X) = exists x. E(x, x)",
            "unused-variable: X",
            "Rename"
        ),
        "formula f(X_) = exists x. E(x, x)"
    );
}

#[test]
fn a_shadowed_variable() {
    assert_eq!(
        fixed(
            "formula f(x) = E(x, x) & exists x. !E(x, x)",
            "shadowed-variable: x",
            "Rename"
        ),
        "formula f(x) = E(x, x) & exists x'. !E(x', x')"
    );
}

#[test]
fn an_implication_under_exists() {
    let text = "formula f(y) = exists x. E(x, y) | x = y -> E(y, x)";
    assert_eq!(
        fixed(text, "exists-implies: ->", "`&`"),
        "formula f(y) = exists x. (E(x, y) | x = y) & E(y, x)"
    );
    assert_eq!(
        fixed(text, "exists-implies: ->", "`forall`"),
        text.replace("exists", "forall")
    );
}

#[test]
fn a_quantifier_that_swallows_the_next_line() {
    assert_eq!(
        fixed(
            "formula f =\n    exists x. E(x, x)\n  & forall y. E(y, y)",
            "misleading-indentation: &",
            "End the quantifier"
        ),
        "formula f =\n    (exists x. E(x, x))\n  & forall y. E(y, y)"
    );
}

#[test]
fn ordinary_formulas_have_no_lint() {
    let text = "formula inhabited = exists x. true
formula f = exists X.
    (forall x. x in X)
  & (exists x. x notin X)
formula g = forall x.
  E(x, x)
  -> (exists y. E(x, y))
graph G {}
count x y where G |= E(x, x)";
    assert_eq!(Editor::at(text, &[]).marked(), [""; 0]);
}

#[test]
fn one_item_has_a_bounded_number_of_lints() {
    let item = |name: &str| {
        format!(
            "formula {name}(x) = x = x{}\n",
            " & (exists x. x = x)".repeat(80)
        )
    };
    assert_eq!(
        Editor::at(&(item("f") + &item("g")), &[])
            .diagnostics()
            .len(),
        100
    );
}
