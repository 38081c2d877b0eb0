//! Walks through JSON without building its values, so that what is passed over takes no memory.
//!
//! `NaN` and `Infinity`, which Python writes, count as numbers.

use std::borrow::Cow;

use ordo_engine::{Budget, Error};
use ordo_syntax::internal::MAX_NESTING;

use crate::formats::{DataError, Reading};
use crate::resources::metered::Meter;
use crate::wording::quoted;

/// A value that is neither a list nor an object.
pub(super) enum Scalar<'t> {
    String(Cow<'t, str>),
    /// A number, `true`, `false` or `null`, as it is written.
    Word(&'t str),
}

#[derive(Clone)]
pub(super) struct Parser<'t> {
    text: &'t str,
    rest: &'t str,
    depth: usize,
    meter: Meter<'t>,
}

impl<'t> Parser<'t> {
    pub(super) fn new(text: &'t str, budget: &'t Budget) -> Self {
        Self {
            text,
            rest: text,
            depth: 0,
            meter: Meter::new(budget),
        }
    }

    /// Gives an error the line that the parser is on.
    pub(super) fn place(&self, error: DataError) -> DataError {
        error.at(self.text, self.text.len() - self.rest.len())
    }

    /// The first byte of what comes next.
    pub(super) fn peek(&mut self) -> Option<u8> {
        self.rest = self.rest.trim_ascii_start();
        self.rest.bytes().next()
    }

    fn eat(&mut self, sign: u8) -> bool {
        let is_next = self.peek() == Some(sign);
        self.rest = &self.rest[usize::from(is_next)..];
        is_next
    }

    pub(super) fn expected(&mut self, what: &str) -> DataError {
        self.peek();
        self.place(match self.rest.lines().next() {
            None => format!("the file ends where {what} should come; is it cut short?").into(),
            Some(line) => format!("expected {what}, found {}", quoted(line)).into(),
        })
    }

    /// Calls `item` at each item between these brackets.
    fn items(
        &mut self,
        [open, close]: [u8; 2],
        mut item: impl FnMut(&mut Self) -> Reading,
    ) -> Reading {
        if !self.eat(open) {
            return Err(self.expected(&format!("`{}`", char::from(open))));
        } else if self.depth == MAX_NESTING {
            let message =
                format!("this is past the limit of {MAX_NESTING} values inside each other");
            return Err(self.place(Error::Limit(message).into()));
        }
        self.depth += 1;
        let mut is_first = true;
        while !self.eat(close) {
            if !std::mem::take(&mut is_first) && !self.eat(b',') {
                return Err(self.expected(&format!("`,` or `{}`", char::from(close))));
            }
            self.meter.tick()?;
            item(self).map_err(|error| self.place(error))?;
        }
        self.depth -= 1;
        Ok(())
    }

    /// Calls `item` at each value of a list, which it must pass.
    pub(super) fn list(&mut self, item: impl FnMut(&mut Self) -> Reading) -> Reading {
        self.items(*b"[]", item)
    }

    /// Calls `member` with each key of an object, at the value, which it must pass.
    pub(super) fn object(&mut self, mut member: impl FnMut(&mut Self, &str) -> Reading) -> Reading {
        self.items(*b"{}", |parser| {
            if parser.peek() != Some(b'"') {
                return Err(parser.expected("a key in quotes"));
            }
            let key = parser.string()?;
            match parser.eat(b':') {
                true => member(parser, &key),
                false => Err(parser.expected("`:`")),
            }
        })
    }

    /// The string that comes next, with its quotes and escapes.
    fn literal(&mut self) -> Reading<&'t str> {
        let mut end = 1;
        loop {
            let rest = self.rest.as_bytes().get(end..).unwrap_or_default();
            let plain = rest.iter().position(|byte| b"\"\\".contains(byte));
            let plain = plain.ok_or("this string has no end; is the file cut short?")?;
            self.meter.pass(plain)?;
            if rest[plain] == b'"' {
                let literal;
                (literal, self.rest) = self.rest.split_at(end + plain + 1);
                return Ok(literal);
            }
            end += plain + 2;
        }
    }

    fn string(&mut self) -> Reading<Cow<'t, str>> {
        let literal = self.literal()?;
        match literal.contains('\\') {
            true => serde_json::from_str(literal)
                .map(Cow::Owned)
                .map_err(|_| format!("{} is no valid string", quoted(literal)).into()),
            false => Ok(literal[1..literal.len() - 1].into()),
        }
    }

    pub(super) fn scalar(&mut self) -> Reading<Scalar<'t>> {
        if self.peek() == Some(b'"') {
            return self.string().map(Scalar::String);
        }
        let end = self
            .rest
            .find(|it: char| !it.is_ascii_alphanumeric() && !"+-.".contains(it));
        let (word, rest) = self.rest.split_at(end.unwrap_or(self.rest.len()));
        if !["true", "false", "null"].contains(&word) && word.parse::<f64>().is_err() {
            return Err(self.expected("a value"));
        }
        self.meter.pass(word.len())?;
        self.rest = rest;
        Ok(Scalar::Word(word))
    }

    /// Passes the next value.
    pub(super) fn skip(&mut self) -> Reading {
        match self.peek() {
            Some(b'[') => self.list(Self::skip),
            Some(b'{') => self.object(|parser, _| parser.skip()),
            Some(b'"') => self.literal().map(drop),
            _ => self.scalar().map(drop),
        }
    }
}
