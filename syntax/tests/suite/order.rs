//! The static analysis of the order, its warnings and their fixes.

use ordo_syntax::{Code, OrderUse, Program, SourceKind};

use crate::harness::{apply, check, files, sound};

const PRELUDE: &str = "formula less(x, y) = x < y
formula pair(x) = exists y. less(x, y)
formula plain = true
graph G = cycle(4)
graph Other = G
graph Fixed = G { order = natural }
digraph D = path(2)
";

fn describe(program: &Program, order: &OrderUse) -> String {
    let OrderUse::Arbitrary { covers, uncovered } = order else {
        return format!("{order:?}");
    };
    let covers = covers
        .iter()
        .map(|cover| format!("{}:{}", program[cover.formula].name, cover.items.len()));
    let path = uncovered.iter().map(|path| {
        let calls = path
            .calls
            .iter()
            .map(|(_, formula)| format!("{} > ", program[*formula].name));
        calls.collect::<String>() + "order"
    });
    covers.chain(path).collect::<Vec<_>>().join(", ")
}

/// Checks the first command: each cover with its number of items, then any uncovered path.
#[track_caller]
fn uses(text: &str, expected: &str) {
    let program = sound(&format!("{PRELUDE}{text}"));
    assert_eq!(describe(&program, &program.commands[0].order), expected);
    let warned = program
        .diagnostics
        .iter()
        .any(|it| it.span == program.commands[0].keyword_span);
    assert_eq!(warned, expected.ends_with("order"));
}

#[test]
fn free_and_fixed() {
    uses("check G |= plain  assume invariant plain", "Free");
    uses("check Fixed |= plain", "Free");
    uses("check Fixed |= pair(0)", "Fixed");
    uses("graph Copy = Fixed  check Copy |= pair(0)", "Fixed");
    uses(
        "graph Anti = complement(Fixed)  check Anti |= pair(0)",
        "pair > less > order",
    );
    uses("word W = \"ab\"  check W |= succ(0, 1)", "Fixed");
    uses("find graph up to 2 |= exists x. pair(x)", "Fixed");
    uses("distinguish Fixed G up to 2", "Free");
    uses("distinguish Fixed Fixed up to 2", "Fixed");
}

#[test]
fn only_outermost_calls_that_reach_the_order_cover() {
    uses("check G |= pair(0)  assume invariant less", "less:1");
    uses(
        "check G |= pair(0)  assume invariant less  assume invariant pair",
        "pair:1",
    );
    uses(
        "check G |= pair(0) & less(0, 1)  assume invariant pair",
        "pair:1, less > order",
    );
    uses(
        "check G |= pair(0) & pair(1) & plain  assume invariant pair  assume invariant plain",
        "pair:1",
    );
    uses(
        "check G |= pair(0) & 0 < 1  assume invariant pair",
        "pair:1, order",
    );
}

#[test]
fn a_verify_covers_its_range() {
    let all = "verify invariant less on graphs  verify invariant less on structures  verify invariant less on G";
    uses(&format!("check G |= pair(0)  {all}"), "less:3");
    uses(&format!("check Other |= pair(0)  {all}"), "less:2");
    uses(&format!("check D |= pair(0)  {all}"), "less:1");
    uses(
        "check D |= pair(0)  verify invariant less on graphs",
        "pair > less > order",
    );
    uses("check G |= pair(0)  verify invariant less on G", "less:1");
    uses(
        "check Other |= pair(0)  check G |= pair(0)  verify invariant less on G",
        "pair > less > order",
    );
}

#[test]
fn imported_items_cover_imported_formulas_only() {
    let library = "\n=== a\nformula f = exists x. x < x  assume invariant f";
    uses(&format!("import \"a\"  check G |= f{library}"), "f:1");
    uses(
        &format!("import \"a\"  check G |= f  formula f = exists x. x < x{library}"),
        "f > order",
    );
}

#[test]
fn an_interpret_sees_the_items_of_its_own_file() {
    let program = sound(
        "import \"a\"  assume invariant d  graph Here = interpret(path(2), d, E)
=== a
formula d(x) = x < x  graph There = interpret(path(2), d, E)",
    );
    let orders = program
        .structures
        .iter()
        .flat_map(|it| &it.source)
        .map(|source| match &source.kind {
            SourceKind::Interpret(interpretation) => describe(&program, &interpretation.order),
            _ => panic!("not an interpret"),
        });
    assert_eq!(orders.collect::<Vec<_>>(), ["d:1", "d > order"]);
    assert_eq!(program.diagnostics, []);
}

#[test]
fn which_formulas_get_a_warning() {
    check(
        "formula helper(x) = x < x
        formula idle = exists x. helper(x)  //! unchecked-invariance
        assume invariant helper
        formula used = exists x. x < x
        formula user(x) = used
        formula trusted = used
        assume invariant trusted
        formula faulty = exists x. x < y  //! unknown-name
        graph G {}
        check G |= used & typo  //! unknown-name",
    );
}

/// Checks that the only warning has this many fixes, and that each leaves a clean file.
#[track_caller]
fn fixes(text: &str, count: usize) {
    for line_break in ["\n", "\r\n", "\r"] {
        let root = files(text)[0].1;
        let text = root.replace('\n', line_break) + &text[root.len()..];
        let before = sound(&text);
        let [warning] = &before.diagnostics[..] else {
            panic!("{:?}", before.diagnostics)
        };
        assert_eq!(
            (warning.code, warning.fixes.len()),
            (Code::UncheckedInvariance, count)
        );
        for fix in &warning.fixes {
            let fixed = apply(&text, fix);
            let after = sound(&fixed);
            assert_eq!(after.diagnostics, [], "{fixed}");
            let docs = |program: &Program| -> Vec<_> {
                let formulas = program
                    .formulas
                    .iter()
                    .map(|it| (it.name.clone(), it.doc.clone()));
                let structures = program
                    .structures
                    .iter()
                    .map(|it| (it.name.clone(), it.doc.clone()));
                formulas
                    .chain(structures)
                    .filter(|(_, doc)| doc.is_some())
                    .collect()
            };
            assert_eq!(docs(&before), docs(&after));
        }
    }
}

#[test]
fn every_fix_removes_the_warning() {
    fixes(
        &format!("{PRELUDE}check G |= pair(0) & less(0, 1) // why"),
        3,
    );
    fixes(&format!("{PRELUDE}check D |= pair(0)"), 3);
    fixes(
        &format!("{PRELUDE}/// Doc.\ngraph H = interpret(G, pair, less)"),
        3,
    );
    fixes(
        &format!("{PRELUDE}digraph H = union(G, interpret(path(2), pair, E))"),
        2,
    );
    fixes("\u{feff}/// Doc.\nformula f = exists x. x < x", 2);
    fixes(
        "graph G {\n  a // note\n}  check G |= exists x. // why\n x < x",
        3,
    );
    fixes("poset P {a}\nminimize X, y where P |= (y < y) & X = {}", 3);
    fixes(
        "graph G {}\nformula question = true\nlist question2 where G |= question2 < question2",
        3,
    );
}

#[test]
fn a_fix_that_would_not_work_is_not_offered() {
    fixes("graph G = path(2)  check G |= 0 < 1", 1);
    fixes(
        "import \"a\"  check G |= exists x. x < x\n=== a\ngraph G {}",
        2,
    );
    fixes(
        "graph G {}  graph H = G  graph K = H { a }  check G |= exists x. x < x",
        2,
    );
}
