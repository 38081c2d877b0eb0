//! The layout that the formatter gives.

use ordo_syntax::{Spelling, format, parse};

#[track_caller]
fn assert_spelled(spelling: Spelling, text: &str, expected: &str) {
    let formatted = format(&parse(text), spelling);
    assert_eq!(formatted, expected, "\n{formatted}");
    assert_eq!(format(&parse(expected), spelling), expected);
}

#[track_caller]
fn assert_formats(text: &str, expected: &str) {
    assert_spelled(Spelling::Kept, text, expected);
}

#[test]
fn spaces_follow_the_tokens() {
    assert_formats(
        "  formula f ( x,edge e )=exists >= 2 y in Red . ! E( x ,y )&not(x=y)||∃ ! z.¬ ∀ u.card( Red )%2=1",
        "formula f(x, edge e) = exists>=2 y in Red. !E(x, y) & not (x = y) || ∃!z. ¬∀u. card(Red) % 2 = 1\n",
    );
    assert_formats(
        "graph G=union(path( 2 ),H){a--b c d 0 .. 3;R={( a,b )}order=[a ,b]} graph H{ } relation R / 2",
        "graph G = union(path(2), H) { a -- b  c d  0..3; R = {(a, b)}  order = [a, b] }\ngraph H {}\nrelation R/2\n",
    );
}

#[test]
fn line_breaks_stay_and_indentation_shows_the_scope() {
    assert_formats(
        "\n\nformula f =\n(exists x.\np(x)\n& q(x))\n& (\nr\n)\n\n\n\ngraph G {\na --\nb\n}",
        "formula f =\n    (exists x.\n        p(x)\n      & q(x))\n  & (\n    r\n  )\n\ngraph G {\n  a --\n    b\n}\n",
    );
}

#[test]
fn a_long_line_breaks_at_its_outermost_connective() {
    let part = "(exists something. related(x, something) | other)";
    assert_formats(
        &format!("formula f(x) = {part} & {part} & {part}"),
        &format!("formula f(x) =\n    {part}\n  & {part}\n  & {part}\n"),
    );
    let edges = |count| vec!["first -- second"; count].join("  ");
    assert_formats(
        &format!("graph G {{ {} }}", edges(7)),
        &format!("graph G {{\n  {}\n  {}\n}}\n", edges(5), edges(2)),
    );
}

#[test]
fn comments_keep_their_place_and_their_column() {
    assert_formats(
        "  /// Doc.  \r\nformula f=a/*b*/&c      // d\r\n// e\r\n&g  // h\r\n\r\n\r\n/* i */",
        "/// Doc.\r\nformula f = a /*b*/ & c  // d\r\n  // e\r\n  & g  // h\r\n\r\n/* i */\r\n",
    );
    assert_formats("check G|=f        // a", "check G |= f      // a\n");
}

#[test]
fn a_broken_item_stays_as_it_is() {
    assert_formats(
        "check  G|=f\n\n\n  formula  g=(a  &\n check  G|=f",
        "check G |= f\n\n\n  formula  g=(a  &\n check G |= f\n",
    );
}

#[test]
fn signs_are_respelled_on_request() {
    let ascii = "digraph D { a -> b }\ncheck D |= forall x. exists<=1 y in X. !(x != y and true) -> exists! z. z notin X\n";
    let unicode = "digraph D { a -> b }\ncheck D ⊨ ∀x. ∃≤1 y ∈ X. ¬(x ≠ y ∧ ⊤) → ∃!z. z ∉ X\n";
    assert_spelled(Spelling::Unicode, ascii, unicode);
    assert_spelled(Spelling::Ascii, unicode, &ascii.replace("and", "&"));
    assert_spelled(Spelling::Ascii, ascii, ascii);
}

#[test]
fn terms_and_quantifiers_without_a_dot_are_spaced_as_in_print() {
    assert_formats(
        "formula f(X,k:nat)=∀x∈X∪X∃≥(k+1)y∉V\\X(E*(x,y)∧|X|/2+1<=|{z:E(z,x)}|)",
        "formula f(X, k: nat) = ∀x ∈ X ∪ X ∃≥(k + 1) y ∉ V \\ X (E*(x, y) ∧ |X| / 2 + 1 <= |{z : E(z, x)}|)\n",
    );
    assert_spelled(
        Spelling::Ascii,
        "formula f = (∄x E(x, x)) ∧ (∄x)(∃y) ∅ = V ∩ V",
        "formula f = (!exists x E(x, x)) & (∄x)(exists y) {} = V inter V\n",
    );
}

#[test]
fn an_expected_value_is_no_part_of_the_formula() {
    assert_spelled(
        Spelling::Unicode,
        "check G |= true expect true",
        "check G ⊨ ⊤ expect true\n",
    );
    let part = "(exists something. related(x, something) | other)";
    assert_formats(
        &format!("count x where G |= {part} & {part} expect 3"),
        &format!("count x where G |=\n    {part}\n  & {part}\n  expect 3\n"),
    );
}

#[test]
fn in_a_long_body_each_comprehension_has_its_own_line() {
    assert_formats(
        "graph Marked { a b  Inner = {x | x notin Leaf}  Leaf = {x | leaf(x)}  Near = {(x, y) | near(x, y)}  s = a  t = b }",
        "graph Marked {\n  a b\n  Inner = {x | x notin Leaf}\n  Leaf = {x | leaf(x)}\n  Near = {(x, y) | near(x, y)}\n  s = a  t = b\n}\n",
    );
}
