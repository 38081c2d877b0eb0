//! Lines as a newcomer types them. Each runs or gets one error, and each fix gives a text without errors.
//!
//! The lines are in `notation.txt`, where `⏎` is a line break. The snapshot shows what each line gets.

use ordo_syntax::{Diagnostic, Severity, parse};

use crate::harness::{apply, whole_program};
use crate::properties::ITEMS;

const BEFORE: &str = r#"import "std:graphs"
graph G { a -- b -- c -- d -- e  P = {a, b} }
graph H = cycle(5)
graph Pet = petersen()
formula phi = exists x. E(x, x)
formula psi = forall x. E(x, x)
"#;

/// The names and parameters of the library's formulas that the lines use.
const AFTER: &str = "
=== std:graphs
formula connected = true
formula bipartite = true
formula planar = true
formula cubic = true
formula tree = true
formula k4_minor = true
formula three_colourable = true
formula leaf(x) = true
formula within_two(x, y) = true
formula vertex_cover(X) = true
formula colourable(k: nat) = true
formula within(d: nat, x, y) = true
";

fn errors(text: &str) -> Vec<Diagnostic> {
    let mut diagnostics = whole_program(text).diagnostics;
    diagnostics.retain(|it| it.severity == Severity::Error);
    diagnostics
}

/// The notations are looked for in the whole of a faulty item, and must not be seen in its sound parts.
#[test]
fn sound_text_is_not_blamed_for_a_later_fault() {
    let lines = include_str!("notation.txt")
        .lines()
        .map(|line| (BEFORE, line.replace('⏎', "\n"), AFTER));
    let sound: Vec<_> = lines
        .filter(|(before, line, after)| errors(&format!("{before}{line}{after}")).is_empty())
        .map(|(_, line, _)| line)
        .chain(ITEMS.map(str::to_owned))
        .collect();
    assert!(sound.len() > 80);
    for line in sound {
        let found = parse(&format!("{BEFORE}{line} @")).diagnostics;
        let messages: Vec<_> = found.iter().map(|it| it.message.as_str()).collect();
        assert_eq!(
            messages,
            ["the character `@` has no meaning in Ordo"],
            "{line}"
        );
    }
}

#[test]
fn each_line_runs_or_gets_one_error_whose_fixes_work() {
    let (mut shown, mut faults) = (String::new(), Vec::new());
    for line in include_str!("notation.txt").lines() {
        let text = format!("{BEFORE}{}{AFTER}", line.replace('⏎', "\n"));
        let found = errors(&text);
        if found.len() > 1 {
            faults.push(format!("{line}: {} errors", found.len()));
        }
        shown += &format!("{line}\n");
        for error in found {
            shown += &format!("    error: {}\n", error.message);
            shown.extend(error.help.iter().map(|help| format!("    help: {help}\n")));
            for fix in &error.fixes {
                let fixed = apply(&text, fix);
                let own = fixed[BEFORE.len()..fixed.len() - AFTER.len()].replace('\n', "⏎");
                faults.extend(
                    errors(&fixed)
                        .iter()
                        .map(|it| format!("{own}: {}", it.message)),
                );
                shown += &format!("    fix: {own}\n");
            }
        }
    }
    insta::with_settings!({ omit_expression => true, prepend_module_to_snapshot => false }, {
        insta::assert_snapshot!("notation", shown);
    });
    assert!(faults.is_empty(), "{faults:#?}");
}
