//! Half-typed text: one error for each fault, on its own item, and the rest still resolves.

use ordo_syntax::{FileId, Target};

use crate::harness::{apply, check, program, sound};
use crate::sketch::sketch;

#[test]
fn an_unfinished_item_keeps_its_error_to_itself() {
    let unfinished = [
        "find",
        "find graph",
        "find graph up to",
        "formula",
        "formula f(",
        "formula f(x, edge",
        "formula f = (",
        "formula f = exists",
        "formula f = exists x in",
        "formula f = !",
        "formula f(x) = E(x,",
        "formula f(X) = card(X) %",
        "graph",
        "graph H {",
        "graph H { a --",
        "graph H { R = {(a,",
        "graph H { order = [",
        "graph H = union(path(2),",
        "word W = \"ab",
        "import",
        "import \"a",
        "relation R/",
        "constant",
        "constant s,",
        "check",
        "check G",
        "check G |=",
        "list",
        "list x where",
        "verify",
        "verify invariant",
        "assume",
        "distinguish G",
        "/* note",
        "fo",
        "chec",
        ")",
        "}",
    ];
    let following = [
        "graph K {}",
        "graph K = G",
        "formula g = true",
        "check G |= true",
        "count x where G |= true",
        "find graph up to 1 |= true",
    ];
    for broken in unfinished {
        for next in following {
            let text = format!("{broken}\n{next}\ngraph G {{}}");
            let program = program(&text);
            let ends: Vec<_> = program.diagnostics.iter().map(|it| it.span.end).collect();
            assert!(
                matches!(ends[..], [end] if end <= broken.len()),
                "{text}\n{:?}",
                program.diagnostics
            );
        }
    }
}

#[test]
fn a_keyword_used_as_a_name_starts_no_item() {
    check(
        "formula f = exists count. count = count  //! syntax
        formula g(word, x) = E(word, x)  //! syntax
        formula h = forall x list. E(x, list)  //! syntax
        graph G { a -- graph  b }  //! syntax
        graph K {}
        list x count where K |= true  //! syntax
        check K |= true",
    );
}

#[test]
fn a_broken_formula_still_declares_its_name_and_parameters() {
    check(
        "formula f(x, Y) = x in Y &  //! syntax
        formula g = exists x Y. f(x, Y)  //~ broken
        formula h = exists x. f(x)  //! arity
        formula unsure(x,  //! syntax
        formula k = exists x y. unsure(x, y)  //~ broken",
    );
}

#[test]
fn a_broken_structure_still_declares_its_symbols() {
    check(
        r#"graph G { a -- ? Red = {a}  //! syntax
        graph H { "a -- b  Blue = {a}  R = {(a, b)} }  //! syntax
        graph K { Green = {a, b  S = {(a,  //! syntax
        formula f(x) = Red(x)
        formula g(x) = Blue(x) & R(x, x)  //~ broken
        formula h(x) = Green(x) & S(x, x)
        check G |= true  //~ broken"#,
    );
}

#[test]
fn the_sound_parts_of_a_broken_formula_resolve() {
    let text = "formula f(x) = E(x, x) & ? & exists y. E(x, y) &";
    let program = program(text);
    assert_eq!(
        sketch(&program, &program.formulas[0].body),
        "and(E(#0, #0), ?, Exists[Element](and(E(#0, #1), ?)))"
    );
    let occurrence = program
        .occurrence_at(FileId::ROOT, text.rfind('y').unwrap())
        .unwrap();
    assert!(matches!(occurrence.target, Target::Variable { .. }));
}

#[test]
fn other_faults_of_the_item_are_reported_unless_they_rest_on_a_guess() {
    check("formula f = exists x: Blue(x)  //! syntax //! unknown-name");
    check("formula f = exists x. Blue(x) &  //! unknown-name //! syntax");
    check("formula f = exists x. E(x  //! syntax");
}

#[test]
fn a_half_typed_keyword_does_not_break_the_item_above() {
    check("graph G {}\ncheck G |= true\nche  //! syntax\ncheck G |= true");
    check("formula f = true\n/* note //! syntax\nformula g = f");
}

#[test]
fn the_fix_for_a_slip_repairs_the_text() {
    let slips = [
        "formula f = exists x: true",
        "formula f = exists x y, E(x, y)",
        "formula f(X) = forall x y in X E(x, y)",
        "formula f := true",
        "formula f(x) = x <> x",
        "formula f = ~true",
        "formula f = True",
        "formula f = (true",
        "formula f = true)",
        "formula f = true;",
        "formula f(x) = e(x, x)",
        "formula f(X) = exists<3 y. true",
        "formula f(x, X) = x !in X",
        "Graph G {}",
        "graph G = { a }",
        "graph G { a -> b  c -> d }",
        "graph G { a -- edge }",
        "graph G { 0...3 }",
        "graph G = Cycle(3)",
        "word W = “ab”",
        "graph G { roof } check G |= E(roof, 0)",
        "graph G {}\nminimise X where G |= true",
    ];
    for text in slips {
        let program = program(text);
        let [diagnostic] = &program.diagnostics[..] else {
            panic!("{text}\n{:?}", program.diagnostics)
        };
        let repaired = apply(text, diagnostic.fixes.first().expect(text));
        sound(&repaired);
    }
}
