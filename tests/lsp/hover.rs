//! What hover says.

use serde_json::json;

use super::editor::{Editor, capable, eventually};
use crate::run::{assert_contains, check};

fn hover(text: &str, place: &str) -> String {
    Editor::with(json!({"run": "manual"}), text).hover(place)
}

#[test]
fn a_formula() {
    let text = "relation Red/1\n/// Some of X is red.\nformula f(X) = exists x in X. Red(x) & forall y. !(y < x)";
    insta::assert_snapshot!(hover(text, "f(X)"));
}

#[test]
fn a_structure() {
    let text = "/// A ring.\ngraph Ring = cycle(4) { Red = {0}  s = 2  order = natural }";
    insta::assert_snapshot!(hover(text, "Ring"));
}

#[test]
fn symbols_variables_and_blanks() {
    let text = "relation R/3 constant s   formula f = exists edges F. card(F) > 0 // note";
    assert_contains(&hover(text, "R/"), "relation R/3");
    assert_contains(&hover(text, "s  "), "constant s");
    assert_contains(&hover(text, "F)"), "`F` is a");
    assert_eq!(hover(text, "note"), "");
}

#[test]
fn a_command_has_its_whole_result() {
    let mut editor = Editor::with(
        json!({"engine": "reference"}),
        "graph G = empty(90)\nlist x where G |= true",
    );
    eventually(true, || editor.hover("list").contains("= 90 rows"));
    for part in ["x = 89\n```\n\n---\n\n- ", "engine: reference, "] {
        assert_contains(&editor.hover("list"), part);
    }
    let hover = editor.hover("list");
    assert!(
        hover.starts_with("= 90 rows") && hover.lines().last().unwrap().starts_with("- engine"),
        "{hover}"
    );
    assert_contains(&editor.hints()[0]["tooltip"]["value"].to_string(), "x = 89");
}

#[test]
fn the_cases_of_a_for_are_a_table() {
    let text = "graph G { \"a|b\" }\ncheck A |= exists x. true for A in G, empty(0)";
    let mut editor = Editor::with(json!({}), text);
    let table = "| A        | verdict | witness    |
| :------- | :------ | :--------- |
| G        | ✓ true  | x = \"a\\|b\" |
| empty(0) | ✗ false |            |";
    eventually(true, || {
        editor.hover("check").starts_with("= [true, false]")
    });
    assert_contains(&editor.hover("check"), table);
}

#[test]
fn a_formula_shows_what_is_known_of_its_invariance() {
    let text = "formula f = exists x y. x < y\ngraph G = path(2)\nverify invariant f on G\nassume invariant f";
    let mut editor = Editor::with(json!({"run": "save"}), text);
    assert_contains(&editor.hover("f ="), "on G, no result yet");
    assert_contains(&editor.hover("f ="), "assumed by the author");
    editor.save();
    eventually(true, || editor.hover("f =").contains("on G, ✓ proved"));
    editor.replace("x < y", "succ(x, y)");
    assert_contains(&editor.hover("f ="), "on G, no result yet");
}

#[test]
fn the_formula_in_symbols_means_the_same() {
    let head = "graph G = path(3) { Red = {0}  s = 1  order = natural }\nformula g(x) = Red(x)\n";
    for body in [
        "(g(x) -> x in X) -> E(x, s)",
        "g(x) -> x in X -> E(x, s)",
        "(g(x) <-> x in X) <-> !(x = s | X(s)) & x != s",
        "(exists y. E(x, y) & y in X) & g(x) | !(forall y in X. y <= x) & X(s)",
        "!(exists y. y < x) | x notin X",
        "!!(exists! y in X. E(x, y)) -> exists>=2 y. exists<=1 z. y > z >= x",
        "exists=2 edge e. inc(x, e) | exists Y subset X. card(Y) % 2 != 0 & Y != Red",
        "exists edges F, y. F(x, y) & card(F) < 2 & (forall e in F. inc(s, e)) & y in X",
        "X subset Red | X = {} & succ(x, s) | !true | distinct(x, s) & card(X) = 2",
    ] {
        let written = format!("formula f(x, X) = {body}");
        let page = hover(&format!("{head}{written}"), "f(x, X)");
        let rows = |formula: &str| {
            let run = check(
                &format!("{head}{formula}\nlist x X where G |= f(x, X)"),
                &[],
            );
            assert_eq!(run.status, 0, "{formula}: {run:?}");
            run.values()
        };
        let shown = page.lines().nth(1).unwrap();
        assert_ne!(shown, written);
        assert_eq!(rows(shown), rows(&written), "{shown}");
    }
}

#[test]
fn the_text_of_users_stays_text() {
    let text = "/// ![a](b) <img>\ngraph G { \"[c](d)\"  \"`<e>\"  s = \"`<e>\" }";
    let page = hover(text, "G {");
    for escaped in [r"!\[a\](b) \<img\>", r"\[c\](d)", r"\`\<e\>"] {
        assert_contains(&page, escaped);
    }
    assert!(!page.contains("<e>"), "{page}");
}

#[test]
fn a_client_without_markdown_gets_plain_text() {
    let mut initialize = capable(json!({}));
    initialize["capabilities"]["textDocument"]["hover"] = json!({"contentFormat": ["plaintext"]});
    let mut editor = Editor::start(initialize);
    editor.open("main.ordo", "/// a_b\nformula f = true");
    assert_contains(&editor.hover("f ="), "formula f = ⊤\n\na_b\n");
}

#[test]
fn widths_and_the_theorem_that_they_bring() {
    let mut editor = Editor::with(
        json!({}),
        "graph Strip = grid(3, 40)  graph Dense = complete(30)
        formula two = exists X x y. x < y  assume invariant two
        count X where Strip |= exists Y subset X. forall x in X. exists! y in Y. E(x, y)
        check Dense |= two",
    );
    let mut shows = |place: &str, text: &str| {
        super::editor::eventually(true, || editor.hover(place).contains(text))
    };
    shows("Strip", "treewidth: 3");
    shows("Dense", "clique-width: 2");
    shows(
        "count",
        " · the automaton on a tree decomposition of width 3",
    );
    shows("count", "Courcelle's theorem");
    shows("check", "Theorem 4");
}

#[test]
fn the_constant_of_a_theorem_is_named_when_a_run_gives_up() {
    let text = "check path(60) |= forall X. |X| >= 0";
    let mut editor = Editor::with(json!({"engine": "reference", "timeout": 0.05}), text);
    super::editor::eventually(true, || {
        let hover = editor.hover("check");
        hover.contains("Courcelle's theorem")
            && hover.contains("that constant is what stands in the way")
    });
}

#[test]
fn the_cost_of_a_plan_and_what_an_order_does_to_it() {
    let mut editor = Editor::with(
        json!({}),
        "graph Free = grid(40, 40)  graph Fixed = star(2000) { order = natural }
        poset Narrow = grid(3, 60)
        formula linked = forall x. exists y. succ(x, y) | succ(y, x)  assume invariant linked
        assert Free |= linked
        count x y where Fixed |= exists z. x < z < y & E(x, z)
        check Fixed |= exists x y. succ(x, y) & E(x, y)",
    );
    let mut shows = |place: &str, text: &str| {
        super::editor::eventually(true, || editor.hover(place).contains(text))
    };
    shows("Narrow", "width as a poset: 3");
    shows("assert", "near-linear in the structure");
    shows("count", "n² steps on n elements, since an order ties");
    shows("count", "outside the tractable cases");
    shows("check", "star forests, and the degree here reaches 2000");
}
