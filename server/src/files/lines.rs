//! Converts between byte offsets and lines and columns.

/// What a column counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unit {
    Utf8,
    Utf16,
    Character,
}

impl Unit {
    fn width(self, character: char) -> usize {
        match self {
            Self::Utf8 => character.len_utf8(),
            Self::Utf16 => character.len_utf16(),
            Self::Character => 1,
        }
    }

    pub(crate) fn length(self, text: &str) -> usize {
        match self {
            Self::Character => text.chars().count(),
            Self::Utf16 if !text.is_ascii() => text.chars().map(char::len_utf16).sum(),
            _ => text.len(),
        }
    }

    /// The bytes of `line` that come before `column`. A column past the end means the end, and one
    /// inside a character means its start.
    pub(crate) fn bytes_before(self, column: usize, line: impl Iterator<Item = char>) -> usize {
        let mut units = 0;
        let before = line.take_while(|&character| {
            units += self.width(character);
            units <= column && !is_break(character)
        });
        before.map(char::len_utf8).sum()
    }
}

/// A line and a column, both counted from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Place {
    pub(crate) line: usize,
    pub(crate) column: usize,
}

/// A text with an index of its lines, which end in LF, CRLF or CR.
#[derive(Debug)]
pub(crate) struct Text {
    content: String,
    starts: Vec<usize>,
}

impl Text {
    pub(crate) fn new(content: String) -> Self {
        let starts = line_starts(content.as_bytes()).collect();
        Self { content, starts }
    }

    pub(crate) fn as_str(&self) -> &str {
        &self.content
    }

    pub(crate) fn line_of(&self, offset: usize) -> usize {
        self.starts.partition_point(|&start| start <= offset) - 1
    }

    pub(crate) fn line_start(&self, line: usize) -> usize {
        self.starts[line]
    }

    pub(crate) fn place(&self, offset: usize, unit: Unit) -> Place {
        let line = self.line_of(offset);
        let column = unit.length(&self.content[self.starts[line]..offset]);
        Place { line, column }
    }

    pub(crate) fn offset(&self, place: Place, unit: Unit) -> usize {
        match self.starts.get(place.line) {
            Some(&start) => start + unit.bytes_before(place.column, self.content[start..].chars()),
            None => self.content.len(),
        }
    }

    /// The line break that the text uses first.
    pub(crate) fn line_break(&self) -> &str {
        self.starts
            .get(1)
            .map_or("\n", |&next| &self.content[self.line_end(0)..next])
    }

    /// Where the line that holds `offset` ends, before its line break.
    pub(crate) fn line_end(&self, offset: usize) -> usize {
        let next = self.starts.get(self.line_of(offset) + 1);
        let through_break = &self.content[..next.copied().unwrap_or(self.content.len())];
        let without_feed = through_break.strip_suffix('\n').filter(|_| next.is_some());
        let line = without_feed.unwrap_or(through_break);
        line.strip_suffix('\r')
            .filter(|_| next.is_some())
            .unwrap_or(line)
            .len()
            .max(offset)
    }
}

pub(crate) fn line_starts(bytes: &[u8]) -> impl Iterator<Item = usize> {
    let ends_line = |&index: &usize| match bytes[index] {
        b'\n' => true,
        b'\r' => bytes.get(index + 1) != Some(&b'\n'),
        _ => false,
    };
    std::iter::once(0).chain((0..bytes.len()).filter(ends_line).map(|index| index + 1))
}

pub(crate) fn is_break(character: char) -> bool {
    matches!(character, '\n' | '\r')
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_follow_the_unit() {
        let text = Text::new("a\r\n∀𝑥.y\rz\u{c}w".into());
        let offset = text.as_str().find('y').unwrap();
        for (unit, column) in [(Unit::Utf8, 8), (Unit::Utf16, 4), (Unit::Character, 3)] {
            let place = Place { line: 1, column };
            assert_eq!(text.place(offset, unit), place);
            assert_eq!(text.offset(place, unit), offset);
        }
        assert_eq!(text.line_of(text.as_str().len()), 2);
    }

    #[test]
    fn places_outside_the_text_are_clamped() {
        let text = Text::new("𝑥\r\nb".into());
        let offset = |line, column| text.offset(Place { line, column }, Unit::Utf16);
        assert_eq!([offset(0, 1), offset(0, 99), offset(7, 0)], [0, 4, 7]);
        assert_eq!([text.line_end(0), text.line_end(6)], [4, 7]);
    }
}
