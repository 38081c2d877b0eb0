//! Completion, signature help, symbol input and formatting.

use serde_json::{Value, json};

use super::editor::Editor;

const KNOWN: &str = "graph G { a -- b  Red = {a}  s = a }
/// Is next to.
formula near(x, y) = E(x, y)
formula covers(X, edge e) = exists x in X. inc(x, e)
";

fn items(editor: &mut Editor) -> Vec<Value> {
    editor.at_cursor("completion", json!({}))["result"]["items"]
        .as_array()
        .unwrap()
        .clone()
}

fn offered_beside(marked: &str, files: &[(&str, &str)]) -> String {
    let items = items(&mut Editor::at(&format!("{KNOWN}{marked}"), files));
    let labels: Vec<_> = items
        .iter()
        .map(|item| item["label"].as_str().unwrap())
        .collect();
    labels.join(" ")
}

fn offered(marked: &str) -> String {
    offered_beside(marked, &[])
}

#[test]
fn a_term_has_the_sort_that_its_place_takes() {
    assert_eq!(offered("formula f(u, U) = exists v V. near(u, $"), "v u s");
    assert_eq!(offered("formula f(u, U) = exists v V. v in $"), "V U Red");
    assert_eq!(offered("formula f(u, edge d) = covers(Red, $"), "d");
    assert_eq!(offered("formula f(U, edges D, edge d) = d in $"), "D E");
    assert_eq!(offered("formula f(u) = (exists v. Red(v)) & u != $"), "u s");
}

#[test]
fn each_place_has_its_own_words() {
    assert!(offered("check $").starts_with("G path cycle"));
    assert!(offered("list x where $").starts_with("G path cycle"));
    assert_eq!(offered("verify invariant near on $"), "graphs structures G");
    assert_eq!(offered("find $"), "graph digraph poset structure word");
    assert!(offered("che$").starts_with("formula graph digraph poset structure word check"));
    assert_eq!(offered("graph H = union(G, gr$")[..12], *"G path cycle");
    let operands = offered("check G |= forall v. $");
    for expected in ["v ", " near ", " E ", " exists "] {
        assert!(operands.contains(expected), "{operands}");
    }
    for nothing in ["formula $", "// check $", "graph H = grid($"] {
        assert_eq!(offered(nothing), "", "{nothing}");
    }
}

#[test]
fn a_claim_has_a_sentence_and_then_a_class() {
    let start = offered("verify $");
    assert!(
        start.starts_with("invariant ") && start.contains(" near "),
        "{start}"
    );
    assert_eq!(offered("verify forall v. near(v, $"), "v s");
    assert_eq!(offered("verify forall v. Red(v) $"), "on and or");
    assert_eq!(
        offered("verify forall v. Red(v) on $"),
        "graphs digraphs posets structures words trees pathwidth treewidth cliquewidth"
    );
    assert_eq!(offered("verify true on treewidth($) for k in 1..2"), "k");
    assert_eq!(offered("verify true on treewidth(2) $"), "up to for expect");
    assert!(offered("verify true on trees expect $").contains("proved"));
    assert!(offered("verify true on trees\nche$").contains("check"));
}

#[test]
fn variables_are_in_scope_without_a_dot_and_in_a_comprehension() {
    assert_eq!(offered("formula f = ∀u ∃v near(u, $"), "v u s");
    assert_eq!(offered("formula f = ∀u, v ∈ Red (near(u, $"), "v u s");
    assert_eq!(offered("formula f = (∀u)(∃v) near(u, $"), "v u s");
    assert_eq!(offered("formula f(w) = ∀u Red(u) → near(w, $"), "w s");
    assert_eq!(offered("formula f(w) = |{u | near*(w, $"), "u w s");
    assert_eq!(offered("graph H = G { Blue = {u | near(u, $"), "u s");
    assert_eq!(offered("formula f(U) = U ∩ $"), "U Red V E");
    assert!(offered("formula f = ∀u $").starts_with("u "));
}

#[test]
fn numbers_and_clauses_are_offered() {
    assert_eq!(offered("formula f(k: $"), "nat");
    assert_eq!(
        offered("formula f(k: nat) = exists v[1..k]. forall i in 1..k. Red(v[$"),
        "i k"
    );
    assert_eq!(offered("check cycle($) |= true for n in 3..5"), "n");
    assert_eq!(offered("check G |= true $"), "and or for expect");
    assert!(offered("check G |= true expect $").starts_with("true false none"));
    assert!(offered("check A |= true for A in $").contains("G path"));
}

#[test]
fn paths_and_imported_names_are_offered() {
    assert!(offered("import \"$\"").contains("std:graphs"));
    assert!(offered("graph H = load(\"a\", $").starts_with("header format"));
    let files = [
        ("lib.ordo", "graph Far = path(2)"),
        ("data/roads.gr", ""),
        (".hidden", ""),
    ];
    assert!(offered_beside("import \"$\"", &files).starts_with("data/ lib.ordo"));
    assert_eq!(
        offered_beside("graph H = load(\"data/r$\")", &files),
        "roads.gr"
    );
    assert!(offered_beside("import \"lib.ordo\"\ncheck $", &files).starts_with("G Far path"));
}

#[test]
fn a_suggestion_replaces_the_word_and_brings_its_doc() {
    let mut editor = Editor::at(&format!("{KNOWN}check G |= /* 𝑥 */ ne$"), &[]);
    let near = items(&mut editor)
        .into_iter()
        .find(|item| item["label"] == "near")
        .unwrap();
    assert_eq!(editor.under(&near["textEdit"]["range"]), "ne");
    assert_eq!(near["detail"], "formula near(x, y)");
    assert_eq!(near["documentation"]["value"], "Is next to.");
}

#[test]
fn of_very_many_names_those_that_match_are_sent() {
    let many: String = (0..1000)
        .map(|number| format!("formula f{number} = true\n"))
        .collect();
    let mut editor = Editor::at(&format!("{many}formula last = f99$"), &[]);
    let list = &editor.at_cursor("completion", json!({}))["result"];
    assert_eq!(
        (&list["isIncomplete"], &list["items"][0]["label"]),
        (&json!(true), &json!("f99"))
    );
    assert!(list["items"].as_array().unwrap().len() < 50);
}

#[test]
fn signature_help_follows_the_argument() {
    for (marked, label, active) in [
        ("check G |= exists x. near(x, $", "near(x, y)", "y"),
        ("check G |= covers({0, 1$})", "covers(X, edge e)", "X"),
        (
            "graph H = union(G, grid(2, $), G)",
            "grid(rows, columns)",
            "columns",
        ),
    ] {
        let help = &Editor::at(&format!("{KNOWN}{marked}"), &[])
            .at_cursor("signatureHelp", json!({}))["result"];
        let signature = &help["signatures"][0];
        let ends =
            &signature["parameters"][help["activeParameter"].as_u64().unwrap() as usize]["label"];
        let [start, end] = [0, 1].map(|side| ends[side].as_u64().unwrap() as usize);
        assert_eq!(
            (&signature["label"], &label[start..end]),
            (&json!(label), active)
        );
    }
}

#[test]
fn abbreviations_become_symbols() {
    let typed = |marked: &str| {
        let mut editor = Editor::at(marked, &[]);
        let params = json!({"ch": " ", "options": {"tabSize": 2, "insertSpaces": true}});
        let edits = editor.at_cursor("onTypeFormatting", params);
        editor.edit(&edits["result"]);
        editor.text().to_owned()
    };
    assert_eq!(
        typed(r"formula \phi(X) = \forall x. x \in $"),
        "formula φ(X) = ∀ x. x ∈ "
    );
    let sets = typed(
        r"formula f(X) = X \cap X \cup V \setminus X = \emptyset \Rightarrow true \Leftrightarrow true$",
    );
    assert_eq!(sets, "formula f(X) = X ∩ X ∪ V ∖ X = ∅ ⇒ true ⇔ true");
    assert_eq!(Editor::at(&sets, &[]).marked(), [""; 0]);
    for kept in [
        r"formula f = x \in$",
        r"// \forall $",
        r#"import "a\\to $""#,
        r"formula f = \unheard $",
    ] {
        assert_eq!(typed(kept), kept.replace('$', ""));
    }
    let mut editor = Editor::at(r"formula f = \fo$", &[]);
    let forall = items(&mut editor)
        .into_iter()
        .find(|item| item["label"] == r"\forall")
        .unwrap();
    editor.edit(&json!([forall["textEdit"]]));
    assert_eq!(editor.text(), "formula f = ∀");
}

#[test]
fn formatting_edits_only_what_changes() {
    let mut editor = Editor::at(
        "// 𝑥\r\ngraph   G=path( 3 )\r\ncheck G |= (\r\ncheck G |= true\r\n",
        &[],
    );
    let params = json!({"options": {"tabSize": 2, "insertSpaces": true}});
    let edits = editor.about("textDocument/formatting", params.clone());
    assert_eq!(editor.under(&edits[0]["range"]), "graph   G=path( 3 )\r\n");
    editor.edit(&edits);
    assert_eq!(
        editor.text(),
        "// 𝑥\r\ngraph G = path(3)\r\ncheck G |= (\r\ncheck G |= true\r\n"
    );
    assert_eq!(editor.about("textDocument/formatting", params), json!([]));
}
