//! The text of a table with the options to read it by. Each pass over it ticks the budget.

use std::cell::Cell;

use ordo_engine::Budget;

use super::{SAMPLE, Shape};
use crate::formats::{DataFile, Reading};

/// The characters that may open a comment.
pub(super) const MARKS: [char; 2] = ['#', '%'];

/// The bytes that are passed between two looks at the budget.
const INTERVAL: usize = 1 << 16;

/// The bytes of a line that a guess may depend on.
const GLIMPSE: usize = 10_000;

#[derive(Clone)]
pub(super) struct Source<'t> {
    /// From the first line that is neither blank nor part of NetworkX's preamble.
    pub(super) text: &'t str,
    /// The number of lines above `text`.
    above: usize,
    pub(super) ending: &'t str,
    pub(super) is_relation: bool,
    /// Whether the file opens with the three comments that NetworkX puts above lists of neighbours.
    pub(super) is_networkx: bool,
    /// What the option `format` says.
    pub(super) stated: Option<Shape>,
    /// What the ending says.
    pub(super) implied: Option<Shape>,
    pub(super) header: Option<bool>,
    pub(super) separator: Option<u8>,
    pub(super) ends: Option<[String; 2]>,
    pub(super) comments: Option<bool>,
    pub(super) budget: &'t Budget,
    /// The bytes passed since the last look at the budget.
    passed: Cell<usize>,
}

impl<'t> Source<'t> {
    pub(super) fn new(
        file: &'t DataFile,
        shape: Option<Shape>,
        is_relation: bool,
    ) -> Reading<Self> {
        let is_stated = file.options.format.is_some();
        let whole = Self {
            text: &file.text,
            above: 0,
            ending: &file.ending,
            is_relation,
            is_networkx: false,
            stated: shape.filter(|_| is_stated),
            implied: shape.filter(|_| !is_stated),
            header: file.options.header,
            separator: file.options.separator,
            ends: file.options.ends.clone(),
            comments: file.options.comments,
            budget: file.budget,
            passed: Cell::new(0),
        };
        let mut source = whole.below(0)?;
        let top: Vec<_> = source.filled_lines().take(3).collect::<Reading<_>>()?;
        if let [(_, command), (_, time), (last, name)] = top[..]
            && command.starts_with('#')
            && time.starts_with("# GMT ")
            && name.starts_with('#')
        {
            source = source.below(last)?;
            source.is_networkx = true;
        }
        Ok(source)
    }

    /// The part that starts at the first line after number `line` that is not blank.
    pub(super) fn below(&self, line: usize) -> Reading<Self> {
        let mut lines = self.lines();
        loop {
            let (text, above) = (lines.rest, lines.number);
            let next = lines.next().transpose()?;
            if next.is_none_or(|(number, own)| number > line && !own.trim().is_empty()) {
                return Ok(Self {
                    text,
                    above,
                    ..self.clone()
                });
            }
        }
    }

    /// Without the first line that is no comment, if the option `header` says that it is a header.
    pub(super) fn below_header(&self) -> Reading<Self> {
        match self
            .unmarked_lines()
            .next()
            .filter(|_| self.header == Some(true))
        {
            Some(header) => self.below(header?.0),
            None => Ok(self.clone()),
        }
    }

    /// Accounts for work in proportion to so many bytes.
    #[inline]
    pub(super) fn spend(&self, bytes: usize) -> Reading {
        self.passed.set(self.passed.get() + bytes + 16);
        if self.passed.get() > INTERVAL {
            self.passed.set(0);
            self.budget.check()?;
        }
        Ok(())
    }

    /// All lines, each after its number.
    pub(super) fn lines(&self) -> Lines<'_, 't> {
        Lines {
            source: self,
            rest: self.text,
            number: self.above,
        }
    }

    /// The lines that are not blank, trimmed.
    pub(super) fn filled_lines(&self) -> impl Iterator<Item = Reading<(usize, &'t str)>> {
        self.lines()
            .map(|line| line.map(|(number, text)| (number, text.trim())))
            .filter(|line| !matches!(line, Ok((_, ""))))
    }

    /// The filled lines that start with none of the [`MARKS`].
    pub(super) fn unmarked_lines(&self) -> impl Iterator<Item = Reading<(usize, &'t str)>> {
        self.filled_lines()
            .filter(|line| !matches!(line, Ok((_, text)) if text.starts_with(MARKS)))
    }

    /// The beginnings of the first unmarked lines.
    pub(super) fn sample(&self) -> Reading<Vec<&'t str>> {
        self.unmarked_lines()
            .take(SAMPLE)
            .map(|line| Ok(glimpse(line?.1)))
            .collect()
    }

    /// Whether `sign` occurs anywhere. This is far quicker than a pass over the lines.
    pub(super) fn contains(&self, sign: u8) -> Reading<bool> {
        for chunk in self.text.as_bytes().chunks(INTERVAL) {
            self.spend(chunk.len())?;
            if chunk.contains(&sign) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The lines after the first that start with a letter, a digit or a quote.
    pub(super) fn estimate_rows(&self) -> Reading<usize> {
        let bytes = self.text.as_bytes();
        let shifted = bytes.get(1..).unwrap_or_default();
        let mut rows = 0;
        for (befores, firsts) in bytes.chunks(INTERVAL).zip(shifted.chunks(INTERVAL)) {
            self.spend(firsts.len())?;
            let starts = befores.iter().zip(firsts).map(|(&before, &first)| {
                usize::from((before == b'\n') & (first.is_ascii_alphanumeric() | (first == b'"')))
            });
            rows += starts.sum::<usize>();
        }
        Ok(rows)
    }
}

/// The beginning of a line, of bounded length.
pub(super) fn glimpse(line: &str) -> &str {
    let end = (0..=GLIMPSE.min(line.len())).rfind(|&end| line.is_char_boundary(end));
    &line[..end.unwrap_or(0)]
}

#[derive(Clone)]
pub(super) struct Lines<'s, 't> {
    source: &'s Source<'t>,
    /// The text from the next line on.
    pub(super) rest: &'t str,
    number: usize,
}

impl<'t> Iterator for Lines<'_, 't> {
    type Item = Reading<(usize, &'t str)>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        if self.rest.is_empty() {
            return None;
        }
        let (line, rest) = self.rest.split_once('\n').unwrap_or((self.rest, ""));
        (self.rest, self.number) = (rest, self.number + 1);
        Some(self.source.spend(line.len()).map(|()| (self.number, line)))
    }
}
