//! Names across files.

use ordo_syntax::{ExprKind, FileId, Keyword, resolve};

use crate::harness::{check, sound};

#[test]
fn imports_are_transitive_and_may_form_cycles() {
    let program = sound(
        "import \"a\" import \"b\"  check G |= f & g
=== a
import \"b\"  formula f = g
=== b
import \"a\" import \"root\"  formula g = true  graph G {}",
    );
    assert_eq!(program.formulas.len(), 2);
}

#[test]
fn an_imported_item_keeps_the_meaning_of_its_own_file() {
    let program = check(
        "import \"a\"
        formula base = false
        formula only_here = true
=== a
formula base = true
formula f = base
formula g = only_here  //! unknown-name",
    );
    let f = program
        .formulas
        .iter()
        .find(|formula| formula.name == "f")
        .unwrap();
    assert!(
        matches!(f.body.kind, ExprKind::Call { formula, .. } if program[formula].file == FileId(1))
    );
}

#[test]
fn a_name_of_two_imports_is_an_error_only_where_it_is_used() {
    check(
        "import \"a\" import \"b\"
        formula hidden = true
        formula g = hidden & exists x. Red(x)
        formula h = f  //! duplicate-name
=== a
formula f = true  formula hidden = true  relation Red/1
=== b
formula f = true  formula hidden = true  graph G { Red = {} }",
    );
}

#[test]
fn symbols_are_shared_by_name_and_arity() {
    check(
        "import \"a\"
        structure S { R = {} }
        structure T { a  Q = {(a, a)} }
        structure U = Old { Q = {(a, a)} }
        check S |= r
        check T |= q  //! missing-symbol
        check U |= q  //! missing-symbol
        check Old |= q
=== a
relation R/2
structure Old { a  Q = {a} }
formula r = exists x. R(x, x)
formula q = exists x. Q(x)",
    );
}

#[test]
fn only_verify_and_assume_are_imported() {
    let program = sound(
        "import \"a\"  count x where G |= f
=== a
graph G {}  formula f = true  check Nowhere |= f  assume invariant f  verify invariant f on G",
    );
    let commands: Vec<_> = program
        .commands
        .iter()
        .map(|it| (it.file.0, it.keyword))
        .collect();
    assert_eq!(
        commands,
        [
            (0, Keyword::Count),
            (1, Keyword::Assume),
            (1, Keyword::Verify)
        ]
    );
}

#[test]
fn a_failed_import_causes_no_unknown_names() {
    check(
        "import \"a\"
        graph G {}
        check G |= connected  //~ broken
        check Other |= true  //~ broken
        check G |= exists x. E(x)  //! arity
        check G |= true
=== a
import \"absent\"",
    );
}

#[test]
fn a_syntax_error_lies_in_its_own_file() {
    let program =
        check("import \"a\"\nformula g = f  //~ broken\n=== a\nformula f = (true  //! syntax");
    assert_eq!(program.diagnostics[0].labels[0].file, FileId(1));
}

#[test]
fn no_files_make_an_empty_program() {
    assert!(resolve(&[]).commands.is_empty());
}
