//! The tokens of DOT.

use std::borrow::Cow;

use ordo_engine::Budget;

use crate::formats::Reading;
use crate::resources::metered::Meter;
use crate::wording::quoted;

const KEYWORDS: [&str; 6] = ["strict", "graph", "digraph", "subgraph", "node", "edge"];
const SIGNS: [&str; 11] = ["--", "->", "{", "}", "[", "]", ";", ",", ":", "=", "+"];

#[derive(Clone, PartialEq, Eq)]
pub(super) enum Token<'a> {
    /// A sign, or a keyword in lower case.
    Sign(&'static str),
    Id(Cow<'a, str>),
    End,
}

pub(super) struct Lexer<'a> {
    pub(super) rest: &'a str,
    budget: &'a Budget,
    meter: Meter<'a>,
    /// The first name without quotes that starts or ends with a Unicode space.
    pub(super) padded: Option<&'a str>,
}

/// As in Graphviz, every character beyond ASCII is a letter, even a no-break space.
fn is_letter(character: char) -> bool {
    character.is_ascii_alphanumeric() || character == '_' || !character.is_ascii()
}

impl<'a> Lexer<'a> {
    pub(super) fn new(text: &'a str, budget: &'a Budget) -> Self {
        Self {
            rest: text,
            budget,
            meter: Meter::new(budget),
            padded: None,
        }
    }

    pub(super) fn next(&mut self) -> Reading<Token<'a>> {
        self.skip_blanks()?;
        let rest = self.rest;
        let (length, token) =
            if let Some(sign) = SIGNS.into_iter().find(|sign| rest.starts_with(sign)) {
                (sign.len(), Token::Sign(sign))
            } else {
                match rest.chars().next() {
                    None => (0, Token::End),
                    Some('"') => string(rest, &mut self.meter, self.budget)?,
                    Some('<') => html(rest)?,
                    Some('-' | '.' | '0'..='9') => {
                        let length = 1 + rest[1..]
                            .find(|it| !is_letter(it) && it != '.')
                            .unwrap_or(rest.len() - 1);
                        (length, Token::Id(rest[..length].into()))
                    }
                    Some(first) if is_letter(first) => {
                        let word = &rest[..rest.find(|it| !is_letter(it)).unwrap_or(rest.len())];
                        if !word.is_ascii() && word.trim() != word {
                            self.padded.get_or_insert(word);
                        }
                        (
                            word.len(),
                            KEYWORDS
                                .into_iter()
                                .find(|it| it.eq_ignore_ascii_case(word))
                                .map_or(Token::Id(word.into()), Token::Sign),
                        )
                    }
                    Some(other) => {
                        return Err(
                            format!("{} does not belong here", quoted(&other.to_string())).into(),
                        );
                    }
                }
            };
        self.meter.pass(length)?;
        self.rest = &rest[length..];
        Ok(token)
    }

    fn skip_blanks(&mut self) -> Reading {
        loop {
            self.meter.tick()?;
            self.rest = self
                .rest
                .trim_start_matches([' ', '\n', '\t', '\x0B', '\x0C']);
            self.rest = if self.rest.starts_with('#') || self.rest.starts_with("//") {
                self.rest.split_once('\n').unwrap_or_default().1
            } else if let Some(inside) = self.rest.strip_prefix("/*") {
                inside
                    .split_once("*/")
                    .ok_or("this comment has no end; is the file cut short?")?
                    .1
            } else {
                return Ok(());
            };
        }
    }
}

/// A backslash escapes only a quote and a line break.
fn string<'a>(text: &'a str, meter: &mut Meter, budget: &Budget) -> Reading<(usize, Token<'a>)> {
    let (mut at, mut value, mut from) = (1, Cow::Borrowed(""), 1);
    loop {
        meter.tick()?;
        at += text[at..]
            .find(['"', '\\'])
            .ok_or("this string has no end; is the file cut short?")?;
        match text.as_bytes()[at..] {
            [b'"', ..] => return Ok((at + 1, Token::Id(value + &text[from..at]))),
            [_, escaped @ (b'"' | b'\n'), ..] => {
                // The copy doubles as it grows, and the old one is there meanwhile.
                budget.reserve(3 * at)?;
                value += &text[from..at];
                (from, at) = (at + 1 + usize::from(escaped == b'\n'), at + 2);
            }
            [_, b'\\', ..] => at += 2,
            _ => at += 1,
        }
    }
}

fn html(text: &str) -> Reading<(usize, Token<'_>)> {
    let mut depth = 0_usize;
    let end = text.bytes().position(|byte| {
        depth = depth + usize::from(byte == b'<') - usize::from(byte == b'>');
        depth == 0
    });
    let end = end.ok_or("this `<` has no `>`; is the file cut short?")?;
    Ok((end + 1, Token::Id(text[1..end].into())))
}
