//! Deep and large input, on the 2 MiB stack of a test thread. A quadratic pass would not finish.

use ordo_syntax::{Code, MAX_DISTINCT, MAX_NESTING, OrderUse, Program};

use crate::harness::{program, sound, whole_program};

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (1..=count).map(|index| line(index) + "\n").collect()
}

fn codes(program: &Program) -> Vec<Code> {
    program.diagnostics.iter().map(|it| it.code).collect()
}

/// Checks that `text(depth)` is sound at the limit, and gets one `limit` error beyond it.
#[track_caller]
fn limited(limit: usize, text: impl Fn(usize) -> String) {
    sound(&text(limit));
    for depth in [limit + 1, 20_000] {
        let program = program(&(text(depth) + "\ngraph Next {}"));
        assert_eq!(codes(&program), [Code::Limit]);
        assert!(program.structures.last().is_some_and(|next| !next.broken));
    }
}

fn wrapped(
    head: &'static str,
    open: &'static str,
    core: &'static str,
    close: &'static str,
) -> impl Fn(usize) -> String {
    move |depth| format!("{head} {}{core}{}", open.repeat(depth), close.repeat(depth))
}

#[test]
fn formulas_nest_to_the_limit() {
    limited(MAX_NESTING, wrapped("formula f =", "(", "true", ")"));
    limited(MAX_NESTING, wrapped("formula f =", "!", "true", ""));
    limited(MAX_NESTING, wrapped("formula f =", "true -> ", "true", ""));
    limited(
        MAX_NESTING,
        wrapped(
            "formula f =",
            "true <-> true | true & exists x. ",
            "true",
            "",
        ),
    );
    // The innermost `->` is one more level.
    limited(
        MAX_NESTING - 1,
        wrapped(
            "formula f =",
            "(",
            "true",
            " & true | true -> true <-> true)",
        ),
    );
}

#[test]
fn binders_count_as_nesting() {
    let names = |count| {
        lines(count, |index| format!("x{index},"))
            .trim_end_matches([',', '\n'])
            .to_owned()
    };
    limited(MAX_NESTING, |count| {
        format!("formula f = exists {}. true", names(count))
    });
    limited(MAX_NESTING, |count| {
        format!("formula f({}) = true", names(count))
    });
    limited(MAX_NESTING, |count| {
        format!("graph G {{}} list {} where G |= true", names(count))
    });
    limited(MAX_DISTINCT, |count| {
        format!("formula f(x) = distinct({})", "x,".repeat(count))
    });
}

#[test]
fn sources_nest_to_the_limit() {
    limited(
        MAX_NESTING,
        wrapped("graph A {} graph G =", "union(A, ", "A", ")"),
    );
    limited(
        MAX_NESTING,
        wrapped(
            "relation D/1 graph A { D = {} } formula d(x) = true graph G =",
            "interpret(",
            "A",
            ", d, E)",
        ),
    );
}

#[test]
fn flat_chains_have_no_limit() {
    for link in [" & x = x", " | x = x", " < x"] {
        assert_eq!(
            sound(&format!("formula f(x) = x < x{}", link.repeat(20_000)))
                .formulas
                .len(),
            1
        );
    }
}

#[test]
fn a_long_chain_of_calls() {
    let chain = lines(100_000, |index| {
        format!("formula f{index} = f{}", index - 1)
    });
    let commands = lines(1000, |index| {
        format!("check G |= f{}\ncheck Bare |= f{0}", 100_000 - index)
    });
    let program = program(&format!(
        "graph G {{}} structure Bare {{}} formula f0 = exists x. x < x & E(x, x)\n{chain}{commands}assume invariant f100000"
    ));
    assert_eq!(
        codes(&program),
        [Code::UncheckedInvariance, Code::MissingSymbol].repeat(1000)
    );
    let OrderUse::Arbitrary {
        uncovered: Some(path),
        ..
    } = &program.commands[0].order
    else {
        panic!("covered")
    };
    assert_eq!(path.calls.len() + path.omitted, 100_000);
}

#[test]
fn a_long_cycle_is_one_error() {
    let ring = lines(20_000, |index| {
        format!("formula f{index} = f{}", index % 20_000 + 1)
    });
    assert_eq!(codes(&program(&ring)), [Code::Cycle]);
}

#[test]
fn chains_that_gather_symbols() {
    let chain = lines(10_000, |index| {
        let before = index - 1;
        format!(
            "graph G{index} = G{before} {{ R{index} = {{}} }} formula f{index}(x) = R{index}(x) & f{before}(x)"
        )
    });
    let program = sound(&format!(
        "graph G0 {{}} formula f0(x) = true\n{chain}list x where G10000 |= f10000(x)"
    ));
    assert_eq!(program.structures[10_000].symbols().count(), 10_001);
}

#[test]
fn doubling_definitions() {
    let chain = lines(60, |index| {
        format!("formula f{index} = f{0} & !f{0}", index - 1)
    });
    let program = sound(&format!(
        "graph G {{}} formula f0 = exists x. x < x\n{chain}check G |= f60 assume invariant f0"
    ));
    assert!(
        matches!(&program.commands[0].order, OrderUse::Arbitrary { covers, uncovered: None } if covers.len() == 1)
    );
}

#[test]
fn many_unknown_names() {
    let text = lines(10_000, |index| {
        format!("formula known{index} = knwon{index}")
    });
    assert_eq!(codes(&program(&text)), [Code::UnknownName; 10_000]);
}

#[test]
fn many_unclosed_openers() {
    for opener in ["/*\ncheck ", "\"\ncheck ", "count ", "graph G { "] {
        assert!(codes(&program(&opener.repeat(20_000))).contains(&Code::Syntax));
    }
}

#[test]
fn many_quantifiers_without_a_dot() {
    let names = lines(30_000, |index| format!("∃x{index} x{index} ∈ V ∧"));
    let program = whole_program(&format!("formula f = {names} true"));
    assert!(program.diagnostics.is_empty() && !program.formulas[0].broken);
    let late = lines(30_000, |index| format!("∃x{index} true ∧ x{index} ∈ V ∧"));
    assert_eq!(
        codes(&self::program(&format!("formula f = {late} true"))),
        [Code::UnknownName]
    );
}

#[test]
fn terms_nest_to_a_limit() {
    let is_refused = |open, close| {
        let text = wrapped("formula f(x) = x in", open, "V", close)(20_000);
        codes(&program(&text)).contains(&Code::Limit)
    };
    for (open, close) in [("(", ")"), ("{", "}"), ("x[", "]"), ("card(", ")")] {
        assert!(is_refused(open, close), "{open}");
    }
    // A level of these holds a term and a formula, and a debug build needs 3 MiB for all levels.
    let thread = std::thread::Builder::new().stack_size(4 << 20);
    let comprehensions = thread.spawn(move || is_refused("{x | x in ", "}"));
    assert!(comprehensions.unwrap().join().unwrap());
}

#[test]
fn much_text_in_other_notations() {
    for link in [
        "x ~ x & ",
        "\\neg ",
        "f(",
        "[",
        "x + ",
        "∀x ≠ x ",
        "X ⊂ X ⊃ ",
    ] {
        for (items, links) in [(1, 20_000), (20, 300), (1000, 2)] {
            let text = lines(items, |index| {
                format!("formula f{index}(x, X) = {}", link.repeat(links))
            });
            let program = program(&text);
            assert_eq!(
                program.formulas.iter().filter(|it| it.broken).count(),
                items,
                "{link}"
            );
        }
    }
}

#[test]
fn a_long_file_has_the_errors_of_its_ends_alone() {
    let messages = |text: &str| {
        let errors = ordo_syntax::parse(text).diagnostics.into_iter();
        errors.map(|it| it.message).collect::<Vec<_>>()
    };
    let middle = lines(1000, |n| format!("formula f{n} = true"));
    for (start, end) in [
        ("formula a = (", "formula b = true &"),
        ("relation inc/1", "formula b(x) = inc(x) &"),
        ("formula distinct = true", "formula b = distinct"),
    ] {
        let short = messages(&format!("{start}\n{end}"));
        assert!(!short.is_empty());
        assert_eq!(messages(&format!("{start}\n{middle}\n{end}")), short);
    }
}
