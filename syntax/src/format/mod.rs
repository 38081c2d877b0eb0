//! The formatter.
//!
//! It changes only the white space between tokens, and on request their spelling. The author's line
//! breaks stay, as on a blackboard. Spaces follow from the [`spacing`] of each pair of tokens, and
//! indentation and further breaks from the [`layout`] of the tree. An item with a syntax error stays
//! as it is, with the space around it.

mod layout;
mod lines;
mod spacing;

use self::layout::Layout;
use self::lines::Writer;
use crate::ast::Item;
use crate::lexer::{BYTE_ORDER_MARK, LINE_BREAKS};
use crate::{Parsed, Span};

/// How the formatter spells the signs that have several spellings.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Spelling {
    /// Each as it is written.
    #[default]
    Kept,
    /// `∀`, `∧`, `→` and so on.
    Unicode,
    /// `forall`, `&`, `->` and so on, for those that are not ASCII yet.
    Ascii,
}

/// The text of `parsed` in the standard layout. Formatting that again changes nothing.
pub fn format(parsed: &Parsed, spelling: Spelling) -> String {
    let text = parsed.text();
    let start = text.len() - text.strip_prefix(BYTE_ORDER_MARK).unwrap_or(text).len();
    let line_break = match text.find(LINE_BREAKS).map(|at| &text[at..]) {
        Some(rest) if rest.starts_with("\r\n") => "\r\n",
        Some(rest) => &rest[..1],
        None => "\n",
    };
    let mut writer = Writer::new(parsed, &text[..start], line_break);
    let is_broken = |item: Option<&Item>| item.is_some_and(|item| item.faulty);
    let mut previous: Option<&Item> = None;
    for item in parsed.items.iter().map(Some).chain([None]) {
        let from = previous.map_or(start, |item| item.span.end);
        let gap = Span::new(from, item.map_or(text.len(), |item| item.span.start));
        match is_broken(previous) || is_broken(item) {
            true => writer.verbatim(gap),
            false => writer.between_items(gap),
        }
        match item {
            Some(item) if item.faulty => writer.verbatim(item.span),
            Some(item) => writer.item(&Layout::new(parsed, item, spelling)),
            None => {}
        }
        previous = item;
    }
    writer.finish()
}
