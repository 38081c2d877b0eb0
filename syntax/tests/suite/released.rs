//! The public `resolve` shows plain items, and marks those that have no public form as broken.

use crate::harness::{check, whole_program};
use crate::sketch::sketch;

#[test]
fn items_in_further_notation_and_their_dependents_are_broken_without_a_diagnostic() {
    let text = "graph G { a -- b  Red = {a} }
        formula plain(X) = forall x in X. card(X) % 2 = 1 & Red(x)
        formula sets(X) = X ∩ Red = X  //~ broken
        formula sizes(X) = |X| < |Red|  //~ broken
        formula numbers(k: nat) = exists>=k x. true  //~ broken
        formula family = exists x[1..2]. E(x[1], x[2])  //~ broken
        formula closure = forall x y. E*(x, y)  //~ broken
        formula caller = closure  //~ broken
        formula distant = !caller  //~ broken
        graph Defined = G { Loose = {x | !Red(x)} }  //~ broken
        graph Copy = Defined  //~ broken
        check G |= plain(Red)
        check G |= distant  //~ broken
        check Copy |= true  //~ broken
        verify true on graphs  //~ broken
        check G |= true expect true  //~ broken
        check G |= true for n in 1..2  //~ broken";
    check(text);
    let whole = whole_program(text);
    assert!(whole.formulas.iter().all(|it| !it.broken));
    assert!(whole.structures.iter().all(|it| !it.broken));
    assert!(whole.commands.iter().all(|it| !it.broken));
}

#[test]
fn plain_formulas_have_one_form_in_every_spelling() {
    let program = check(
        "formula dotted(X) = (forall x. E(x, x)) -> exists y in X. card(X) >= 2
        formula tight(X) = ∀x E(x, x) ⟹ ∃y ∈ X |X| ≥ 2",
    );
    let [dotted, tight] = [0, 1].map(|index| sketch(&program, &program.formulas[index].body));
    assert!(
        dotted.starts_with("implies(Forall[Element](E(#1, #1)), Exists[Element] in("),
        "{dotted}"
    );
    assert_eq!(tight, dotted);
}
