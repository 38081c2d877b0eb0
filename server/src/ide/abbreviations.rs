//! LaTeX's names for symbols, which become those symbols as they are typed.

use ordo_syntax::internal::{Class, Edit, FileId, Span, Target};

use crate::analysis::Analysis;
use crate::formulas::GREEK;

const SIGNS: [(&str, &str); 43] = [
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
    ("Rightarrow", "⇒"),
    ("Longrightarrow", "⟹"),
    ("longrightarrow", "→"),
    ("iff", "↔"),
    ("Leftrightarrow", "⇔"),
    ("Longleftrightarrow", "⟺"),
    ("longleftrightarrow", "↔"),
    ("leftrightarrow", "↔"),
    ("in", "∈"),
    ("notin", "∉"),
    ("subset", "⊆"),
    ("subseteq", "⊆"),
    ("subsetneq", "⊊"),
    ("emptyset", "∅"),
    ("varnothing", "∅"),
    ("cap", "∩"),
    ("cup", "∪"),
    ("setminus", "∖"),
    ("nexists", "∄"),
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
    let is_after_term = |sign: Span| {
        let before = &text.as_str()[..sign.start];
        before.ends_with(|it: char| it.is_alphanumeric() || "_')]}".contains(it))
    };
    let edits = signs.filter_map(|sign| {
        let rest = text.as_str()[sign.span.start..offset].strip_prefix('\\')?;
        let name = &rest[..rest.find(|it: char| !it.is_ascii_alphabetic())?];
        // In `V\phi`, the backslash is a difference if `phi` names a set.
        let set = analysis.occurrence_at(sign.span.end).map(|it| it.target);
        if matches!(set, Some(Target::Relation(_) | Target::Variable { .. }))
            && is_after_term(sign.span)
        {
            return None;
        }
        let (_, symbol) = all().find(|(known, _)| *known == name)?;
        Some(Edit::new(
            Span::new(sign.span.start, sign.span.end + name.len()),
            symbol,
        ))
    });
    edits.collect()
}
