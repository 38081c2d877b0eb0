//! LaTeX's names for symbols, which become those symbols as they are typed.

use ordo_syntax::internal::{Class, Edit, FileId, Span};

use crate::analysis::Analysis;
use crate::formulas::GREEK;

const SIGNS: [(&str, &str); 30] = [
    ("forall", "∀"),
    ("exists", "∃"),
    ("not", "¬"),
    ("neg", "¬"),
    ("lnot", "¬"),
    ("and", "∧"),
    ("land", "∧"),
    ("wedge", "∧"),
    ("or", "∨"),
    ("lor", "∨"),
    ("vee", "∨"),
    ("to", "→"),
    ("implies", "→"),
    ("rightarrow", "→"),
    ("iff", "↔"),
    ("leftrightarrow", "↔"),
    ("in", "∈"),
    ("notin", "∉"),
    ("subset", "⊆"),
    ("subseteq", "⊆"),
    ("ne", "≠"),
    ("neq", "≠"),
    ("le", "≤"),
    ("leq", "≤"),
    ("ge", "≥"),
    ("geq", "≥"),
    ("top", "⊤"),
    ("bot", "⊥"),
    ("models", "⊨"),
    ("vDash", "⊨"),
];

/// Each name without its backslash, and its symbol.
pub(super) fn all() -> impl Iterator<Item = (&'static str, &'static str)> {
    SIGNS.into_iter().chain(GREEK)
}

/// Replaces the finished abbreviations that end before `offset`, on its line and the one above.
/// Comments and strings stay as they are.
pub(crate) fn abbreviations_before(analysis: &Analysis, offset: usize) -> Vec<Edit> {
    let (source, text) = (
        &analysis.file(FileId::ROOT).source,
        analysis.text(FileId::ROOT),
    );
    let lines = Span::new(
        text.line_start(text.line_of(offset).saturating_sub(1)),
        offset,
    );
    let signs = source
        .parsed
        .lexemes(lines)
        .filter(|lexeme| lexeme.class == Class::Sign);
    let edits = signs.filter_map(|sign| {
        let rest = text.as_str()[sign.span.start..offset].strip_prefix('\\')?;
        let name = &rest[..rest.find(|it: char| !it.is_ascii_alphabetic())?];
        let (_, symbol) = all().find(|(known, _)| *known == name)?;
        Some(Edit::new(
            Span::new(sign.span.start, sign.span.end + name.len()),
            symbol,
        ))
    });
    edits.collect()
}
