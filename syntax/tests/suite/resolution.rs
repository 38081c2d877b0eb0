//! What sound text means, and which faults break what.

use ordo_syntax::{
    CommandKind, Declaration, FileId, Sort, SourceKind, Span, StatementKind, Target, VerifyRange,
    parse,
};

use crate::harness::{check, sound};
use crate::sketch::sketch;

/// Checks the meaning of a formula in which x, X, e and F have the depths 0 to 3.
#[track_caller]
fn means(formula: &str, expected: &str) {
    let program = sound(&format!(
        "graph G {{ 0  Red = {{0}}  s = 0  order = natural }}
         formula a = true  formula b = true  formula c = true  formula some(edges H) = true
         list x X, edge e edges F where G |= {formula}"
    ));
    let CommandKind::Query(query) = &program.commands[0].kind else {
        panic!("not a query")
    };
    assert_eq!(
        sketch(&program, &query.body)
            .replace("call ", "")
            .replace("()", ""),
        expected
    );
}

#[test]
fn precedence() {
    means(
        "!a & b | c -> a <-> b",
        "iff(implies(or(and(not(a), b), c), a), b)",
    );
    means("a -> b -> c", "implies(a, implies(b, c))");
    means("a & b & (c & a) & b", "and(a, b, and(c, a), b)");
    means("a & exists y. b | c", "and(a, Exists[Element](or(b, c)))");
    means("!forall y. a <-> b", "not(Forall[Element](iff(a, b)))");
    means(
        "a <-> exists y. b <-> c",
        "iff(a, Exists[Element](iff(b, c)))",
    );
    means("!x = s", "not(eq(#0, s))");
}

#[test]
fn every_spelling() {
    let expected = "iff(implies(or(and(not(true), false), a), b), c)";
    means("not true and false or a => b <=> c", expected);
    means("!true && false || a -> b <-> c", expected);
    means("¬⊤ ∧ ⊥ ∨ a → b ↔ c", expected);
    means(
        "∀y. ∃≥2z. y ≠ z",
        "Forall[Element](AtLeast(2)[Element](ne(#4, #5)))",
    );
    means(
        "x ∈ X ∧ x ∉ X ∧ X ⊆ X",
        "and(in(#0, #1), notin(#0, #1), subset(#1, #1))",
    );
    means(
        "x < s ≤ x > s ≥ x",
        "#0 Less s LessEqual #0 Greater s GreaterEqual #0",
    );
}

#[test]
fn binders_and_bounds() {
    means(
        "exists edge f y, edges H Ärger'. a",
        "Exists[Edge, Element, EdgeSet, Set](a)",
    );
    means(
        "forall f g in F. f = g",
        "Forall[Edge, Edge] in(#3)(eq(#4, #5))",
    );
    means("exists H subset F. a", "Exists[EdgeSet] subset(#3)(a)");
    means(
        "exists X subset X. X = Red",
        "Exists[Set] subset(#1)(eq(#4, Red))",
    );
    means("exists! y in Red. a", "Exactly(1)[Element] in(Red)(a)");
    means("exists<=0 edge f. a", "AtMost(0)[Edge](a)");
    means(
        "(exists s. s = x) & s = x",
        "and(Exists[Element](eq(#4, #0)), eq(s, #0))",
    );
    means(
        "exists order on, up to. a",
        "Exists[Element, Element, Element, Element](a)",
    );
}

#[test]
fn applications_are_told_apart() {
    means(
        "X(x) & F(e) & F(x, s)",
        "and(in(#0, #1), in(#2, #3), edge(#3, #0, s))",
    );
    means(
        "Red(x) & some(F) & inc(x, e)",
        "and(Red(#0), some(#3), inc(#0, #2))",
    );
    means("exists Red. Red(x)", "Exists[Set](in(#0, #4))");
    means(
        "card(F) % 2 != 1 & card(Red) = 3",
        "and(card(#3) % 2 != 1, card(Red) Equal 3)",
    );
}

#[test]
fn literals() {
    means(
        r#"distinct(007, 000, "007", "a\"\\")"#,
        r#"distinct("7", "0", "007", "a\"\\")"#,
    );
    means(
        "x = 100000000000000000000",
        r#"eq(#0, "100000000000000000000")"#,
    );
    means(r#"X = {0, "roof"}"#, r#"eq(#1, Set["0", "roof"])"#);
    means(
        "{} = F & some({}) & {} subset X",
        "and(eq(EdgeSet[], #3), some(EdgeSet[]), subset(Set[], #1))",
    );
}

#[test]
fn a_body_needs_no_separators() {
    let program = sound(r#"graph G { a b -- c 0..2 s = a d R = {(a, b)}; "e", order = natural }"#);
    let kinds: Vec<_> = program.structures[0]
        .body
        .iter()
        .map(|it| &it.kind)
        .collect();
    use StatementKind::{Constant, Edges, Element, NaturalOrder, Range, Relation};
    assert!(matches!(
        kinds[..],
        [
            Element(_),
            Edges(_),
            Range { first: 0, last: 2 },
            Constant { .. },
            Element(_),
            Relation { .. },
            Element(_),
            NaturalOrder
        ]
    ));
}

#[test]
fn sources_keep_their_arguments_in_order() {
    let program = sound(
        "graph A = grid(2, 3)  graph B = tree(2, 7)  graph C = random(5, 4, 9)  graph path = path(2)",
    );
    let kinds: Vec<_> = program
        .structures
        .iter()
        .flat_map(|it| it.source.clone())
        .map(|it| it.kind)
        .collect();
    let expected = [
        SourceKind::Grid {
            rows: 2,
            columns: 3,
        },
        SourceKind::Tree {
            branching: 2,
            size: 7,
        },
        SourceKind::Random {
            size: 5,
            edges: 4,
            seed: 9,
        },
        SourceKind::Path(2),
    ];
    assert_eq!(kinds, expected);
}

/// Checks the symbols of the last structure, with `letters` and `order` where it has those.
#[track_caller]
fn has(text: &str, expected: &str) {
    let program = sound(text);
    let structure = program.structures.last().unwrap();
    let mut found: Vec<_> = structure
        .symbols()
        .map(|id| format!("{}/{}", program[id].name, program[id].arity))
        .collect();
    found.extend(structure.has_letters.then(|| "letters".to_owned()));
    found.extend(structure.fixed_order.then(|| "order".to_owned()));
    assert_eq!(found.join(" "), expected);
}

#[test]
fn symbols_of_structures() {
    has("structure S {}", "");
    has("structure S = path(2)", "E/2");
    has("poset P = path(2)", "Leq/2");
    has(
        "poset P { a  s = a  order = [a] }  graph G = P",
        "E/2 Leq/2 s/0 order",
    );
    has(
        "poset P { a  s = a  order = [a] }  structure S = P",
        "Leq/2 s/0 order",
    );
    has(
        "graph G { a  s = a  order = [a] }  graph H = complement(G)",
        "E/2",
    );
    has(
        r#"word W = "ab"  word V = W  structure S = V"#,
        "letters order",
    );
    has("structure S { R = {} }", "R/1");
    has(
        "structure S { R = {} }  structure T { a  R = {(a, a, a)} }",
        "R/3",
    );
    has(r#"structure S { R = load("pairs.csv") }"#, "R/2");
    has(
        r#"structure S { R = load("unread.csv") }  formula f(x) = R(x, x, x)"#,
        "R/3",
    );
}

#[test]
fn a_loaded_relation_has_one_arity() {
    check(
        r#"structure S { R = load("pairs.csv")  Q = load("unread.csv") }
        check S |= exists x. R(x)  //! arity
        check S |= exists x. Q(x, x)
        check S |= exists x. Q(x)  //! arity"#,
    );
}

#[test]
fn a_fault_is_reported_once_and_breaks_its_users() {
    check(
        "formula typo = exists x. Rde(x) & Rde(x)  //! unknown-name
        formula user = !typo  //~ broken
        formula loop = around  //! cycle
        formula around = loop & user  //~ broken
        formula all(x) = user  //~ broken
        graph G = cycle(3)
        graph H = interpret(G, all, E)  //~ broken
        graph K = union(G, H)  //~ broken
        check K |= true  //~ broken
        check G |= around  //~ broken
        verify invariant user on graphs  //~ broken
        distinguish G K up to 2  //~ broken
        check G |= true",
    );
}

#[test]
fn cycles_pass_through_structures_and_interpret() {
    check(
        "formula all(x) = true
        graph A = B  //! cycle
        graph B = interpret(complement(A), all, E)  //~ broken",
    );
}

#[test]
fn missing_symbols() {
    check(
        r#"relation Red/1
        formula red(x) = Red(x)
        graph G = path(2)
        word W = "ab"
        word V = G  //! invalid-structure
        graph H = interpret(G, red, E)  //! missing-symbol
        check H |= true  //~ broken
        verify invariant red on G  //! missing-symbol
        verify invariant red on graphs
        find poset up to 2 |= exists x. red(x)
        check W |= exists x. P_z(x)
        check W |= exists edges F. true  //! missing-symbol"#,
    );
}

#[test]
fn dependencies_come_first() {
    let program =
        sound("graph H = interpret(G, d, E)  formula d(x) = t  formula t = true  graph G {}");
    let names = program
        .dependency_order
        .iter()
        .map(|declaration| match *declaration {
            Declaration::Formula(id) => program[id].name.as_str(),
            Declaration::Structure(id) => program[id].name.as_str(),
        });
    assert_eq!(names.collect::<String>(), "tdGH");
}

#[test]
fn verify_has_a_default_bound() {
    let program = sound("formula f = true  verify invariant f on structures");
    assert!(matches!(
        program.commands[0].kind,
        CommandKind::Verify {
            range: VerifyRange::Structures,
            bound: 5,
            ..
        }
    ));
}

#[test]
fn names_lead_to_their_targets() {
    let text = "relation R/1 formula f(x) = R(x) & exists x. R(x) & x = s graph G { s = a } check G |= true";
    let program = sound(text);
    let target = |needle: &str| {
        program
            .occurrence_at(FileId::ROOT, text.find(needle).unwrap())
            .map(|it| it.target)
    };
    let variable = |needle: &str| {
        let start = text.find(needle).unwrap();
        Some(Target::Variable {
            binder: Span::new(start, start + 1),
            sort: Sort::Element,
        })
    };
    assert_eq!(target("x) & exists"), variable("x) ="));
    assert_eq!(target("x = s"), variable("x. R"));
    assert!(matches!(target("R(x)"), Some(Target::Relation(_))));
    assert_eq!(target("R(x)"), target("R/1"));
    assert!(matches!(target("s graph"), Some(Target::Constant(_))));
    assert!(matches!(target("G |="), Some(Target::Structure(_))));
    assert!(matches!(target("(x) ="), Some(Target::Formula(_))));
    assert_eq!(target("exists"), None);
}

#[test]
fn comments_and_line_breaks() {
    for line_break in ["\n", "\r\n", "\r"] {
        let text = "\u{feff}/// One.\n///  Two.\nformula f = /* a */ true /// Not a doc.\n//// Nor this.\ngraph G {}".replace('\n', line_break);
        let program = sound(&text);
        assert_eq!(program.formulas[0].doc.as_deref(), Some("One.\n Two."));
        assert_eq!(program.structures[0].doc, None);
        assert_eq!(parse(&text).comments.len(), 5);
    }
}
