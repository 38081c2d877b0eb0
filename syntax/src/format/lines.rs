//! Sets the tokens and comments of a file on lines.

use std::ops::Range;

use super::layout::{Layout, Piece};
use crate::ast::Comment;
use crate::lexer::LINE_BREAKS;
use crate::{Parsed, Span};

/// The characters of code on a line, where there is a place to break it.
const WIDTH: usize = 100;

const INDENT: usize = 2;

pub(super) struct Writer<'a> {
    parsed: &'a Parsed,
    line_break: &'a str,
    output: String,
    /// The length of a byte-order mark.
    start: usize,
}

fn width(text: &str) -> usize {
    text.chars().count()
}

/// The line breaks in some white space, up to those of one empty line.
fn breaks(space: &str) -> usize {
    (space.matches(LINE_BREAKS).count() - space.matches("\r\n").count()).min(2)
}

/// The characters after the last line break.
fn column(text: &str) -> usize {
    text.chars()
        .rev()
        .take_while(|it| !LINE_BREAKS.contains(it))
        .count()
}

impl<'a> Writer<'a> {
    pub(super) fn new(parsed: &'a Parsed, mark: &str, line_break: &'a str) -> Self {
        Self {
            parsed,
            line_break,
            output: mark.to_owned(),
            start: mark.len(),
        }
    }

    pub(super) fn finish(self) -> String {
        self.output
    }

    fn text(&self, span: Span) -> &'a str {
        &self.parsed.text()[span.range()]
    }

    fn comments(&self, gap: Span) -> &'a [Comment] {
        let all = &self.parsed.comments;
        let before = |offset| all.partition_point(|comment| comment.span.start < offset);
        &all[before(gap.start)..before(gap.end)]
    }

    pub(super) fn verbatim(&mut self, span: Span) {
        self.output += self.text(span);
    }

    fn new_line(&mut self, count: usize, indent: usize) {
        if self.output.len() > self.start {
            self.output += &self.line_break.repeat(count);
        }
        self.spaces(indent);
    }

    fn spaces(&mut self, count: usize) {
        self.output.extend(std::iter::repeat_n(' ', count));
    }

    /// Writes the comments of `gap`, and tells the line breaks after the last.
    fn put_comments(&mut self, gap: Span, indent: usize) -> usize {
        let mut from = gap.start;
        for comment in self.comments(gap) {
            let (space, text) = (
                self.text(Span::new(from, comment.span.start)),
                self.text(comment.span),
            );
            match breaks(space) {
                0 if self.output.len() == self.start => {}
                // A comment that was set in a column stays there while there is room.
                0 if width(space) > 2 && !text.starts_with("/*") => {
                    let wanted = column(&self.parsed.text()[self.start..comment.span.start]);
                    self.spaces(
                        wanted
                            .saturating_sub(column(&self.output[self.start..]))
                            .max(2),
                    );
                }
                0 => self.spaces(width(space).clamp(1, 2)),
                count => self.new_line(count, indent),
            }
            self.output += text.trim_end();
            from = comment.span.end;
        }
        breaks(self.text(Span::new(from, gap.end)))
    }

    pub(super) fn between_items(&mut self, gap: Span) {
        let count = self.put_comments(gap, 0);
        let is_last = gap.end == self.parsed.text().len();
        self.new_line(if is_last { 1 } else { count.max(1) }, 0);
    }

    pub(super) fn item(&mut self, layout: &Layout) {
        let pieces = &layout.pieces[..];
        let gap = |index: usize| {
            Span::new(
                pieces[index.max(1) - 1]
                    .span
                    .end
                    .min(pieces[index].span.start),
                pieces[index].span.start,
            )
        };
        let starts_line = |index: usize| self.text(gap(index)).contains(LINE_BREAKS);
        let mut setting = Setting {
            pieces,
            starts: (0..pieces.len()).map(starts_line).collect(),
            indents: vec![0; pieces.len()],
        };
        while setting.set() {}
        for (index, piece) in pieces.iter().enumerate() {
            let (gap, indent) = (gap(index), setting.indents[index]);
            let inner = indent + if piece.closes { INDENT } else { 0 };
            let count = self.put_comments(gap, inner);
            if count > 0 || (setting.starts[index] && !self.text(gap).contains(LINE_BREAKS)) {
                self.new_line(count.max(1), indent);
            } else {
                self.spaces(if self.comments(gap).is_empty() {
                    piece.spaces
                } else {
                    1
                });
            }
            self.output += piece.text;
        }
    }
}

/// The lines of one item. They depend on its tokens and its line breaks alone, which is why a second
/// formatting finds nothing to do.
struct Setting<'p> {
    pieces: &'p [Piece<'p>],
    /// Whether each token starts a line.
    starts: Vec<bool>,
    /// That of each token's line.
    indents: Vec<usize>,
}

impl Setting<'_> {
    /// Indents all lines and breaks those that are too long. Tells whether there were any.
    fn set(&mut self) -> bool {
        let (mut start, mut has_broken) = (0, false);
        while start < self.pieces.len() {
            let piece = &self.pieces[start];
            let outer = self.indents[piece.parent];
            let indent = match start {
                0 => 0,
                _ if piece.closes => outer,
                _ => outer + INDENT,
            };
            let leading = piece
                .connective
                .filter(|&sign| self.starts[sign] && start > 0);
            let lead = leading.map_or(0, |sign| width(self.pieces[sign].text) + 1);
            let end = (start + 1..self.pieces.len())
                .find(|&it| self.starts[it])
                .unwrap_or(self.pieces.len());
            self.indents[start..end].fill(indent + lead);
            has_broken |= self.break_line(start..end);
            start = end;
        }
        has_broken
    }

    fn break_line(&mut self, line: Range<usize>) -> bool {
        let length = |index: usize| self.pieces[index].spaces + width(self.pieces[index].text);
        let mut used = self.indents[line.start] + width(self.pieces[line.start].text);
        let rest = line.start + 1..line.end;
        let best = rest
            .clone()
            .filter_map(|index| self.pieces[index].opening)
            .min();
        let Some(best) = best.filter(|_| used + rest.clone().map(length).sum::<usize>() > WIDTH)
        else {
            return false;
        };
        let mut places = rest
            .clone()
            .filter(|&index| self.pieces[index].opening == Some(best))
            .peekable();
        used += (rest.start..*places.peek().unwrap_or(&line.end))
            .map(length)
            .sum::<usize>();
        let mut has_broken = false;
        while let Some(place) = places.next() {
            let run: usize = (place..*places.peek().unwrap_or(&line.end))
                .map(length)
                .sum();
            if !best.fills || used + run > WIDTH {
                used = self.indents[line.start] + INDENT - self.pieces[place].spaces.min(INDENT);
                (self.starts[place], has_broken) = (true, true);
            }
            used += run;
        }
        has_broken
    }
}
