//! The engine writes Ordo source without knowing the lexer, so each has a list of the reserved words.

use std::collections::BTreeSet;
use std::fs;

use ordo_engine::{Definition, Formula, Sort, Var};

use crate::folder::repository;

/// The lists are private, so every word of the two files that hold them is tried.
#[test]
fn the_engine_renames_just_the_variables_that_the_lexer_would_not_read() {
    let files = ["syntax/src/token.rs", "engine/src/text/formula.rs"];
    let code = files
        .map(|file| fs::read_to_string(repository().join(file)).unwrap())
        .concat();
    let words: BTreeSet<_> = code
        .split(|it: char| !it.is_ascii_lowercase())
        // The engine keeps these names for the formulas that it declares.
        .filter(|word| !word.is_empty() && !word.starts_with("phi"))
        .collect();
    assert!(words.contains("notin") && words.contains("distinguish"));
    for word in words {
        let variable = Var::new(0, Sort::Element).named(word);
        let text = Definition::new([variable], Formula::truth(true)).to_string();
        let is_kept = text.starts_with(&format!("formula phi({word})"));
        assert_eq!(is_kept, ordo_syntax::is_name(word), "`{word}` in `{text}`");
    }
}
