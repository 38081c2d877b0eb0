//! The server's copy of an open buffer.

use ropey::Rope;
use tower_lsp::lsp_types::{Position, TextDocumentContentChangeEvent};

use crate::files::lines::Unit;

pub(in crate::lsp) struct Document {
    rope: Rope,
    pub(in crate::lsp) version: i32,
}

impl Document {
    pub(in crate::lsp) fn new(text: &str, version: i32) -> Self {
        let rope = Rope::from_str(text);
        Self { rope, version }
    }

    pub(in crate::lsp) fn text(&self) -> String {
        self.rope.to_string()
    }

    pub(in crate::lsp) fn apply(&mut self, change: &TextDocumentContentChangeEvent, unit: Unit) {
        let Some(range) = change.range else {
            self.rope = Rope::from_str(&change.text);
            return;
        };
        let (start, end) = (self.index(range.start, unit), self.index(range.end, unit));
        self.rope.remove(start.min(end)..start.max(end));
        self.rope.insert(start.min(end), &change.text);
    }

    /// The number of characters before `position`.
    fn index(&self, position: Position, unit: Unit) -> usize {
        let line = position.line as usize;
        let Some(characters) = self.rope.get_line(line) else {
            return self.rope.len_chars();
        };
        let within = unit.bytes_before(position.character as usize, characters.chars());
        self.rope
            .byte_to_char(self.rope.line_to_byte(line) + within)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::sample::{Index, select};
    use proptest::test_runner::RngSeed;
    use tower_lsp::lsp_types::Range;

    use super::*;

    const PIECES: [&str; 12] = [
        "a", "check ", "\n", "\r", "\r\n", "∀", "𝑥", "é", "\u{c}", "\u{85}", "\u{2028}", "\u{feff}",
    ];

    fn text(longest: usize) -> impl Strategy<Value = String> {
        prop::collection::vec(select(&PIECES[..]), 0..longest).prop_map(|pieces| pieces.concat())
    }

    /// Every position that an editor can name in `text`, with its byte offset.
    fn positions(text: &str, unit: Unit) -> Vec<(usize, Position)> {
        let mut all = vec![(0, Position::new(0, 0))];
        let mut next = Position::new(0, 0);
        for (offset, character) in text.char_indices() {
            match character {
                '\r' if text[offset..].starts_with("\r\n") => continue,
                '\r' | '\n' => next = Position::new(next.line + 1, 0),
                _ if unit == Unit::Utf8 => next.character += character.len_utf8() as u32,
                _ => next.character += character.len_utf16() as u32,
            }
            all.push((offset + character.len_utf8(), next));
        }
        all
    }

    fn change(start: Position, end: Position, text: String) -> TextDocumentContentChangeEvent {
        let range = Some(Range { start, end });
        TextDocumentContentChangeEvent {
            range,
            range_length: None,
            text,
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 100,
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn the_copy_never_drifts(
            mut buffer in text(1500),
            edits in prop::collection::vec((any::<Index>(), 0..8_usize, text(6)), 0..30),
            unit in select(&[Unit::Utf8, Unit::Utf16][..]),
        ) {
            let mut document = Document::new(&buffer, 0);
            for (start, length, inserted) in edits {
                let all = positions(&buffer, unit);
                let start = start.index(all.len());
                let (start, end) = (all[start], all[(start + length).min(all.len() - 1)]);
                buffer.replace_range(start.0..end.0, &inserted);
                document.apply(&change(start.1, end.1, inserted), unit);
                prop_assert_eq!(&document.text(), &buffer);
            }
        }

        #[test]
        fn any_range_is_applied_somewhere(buffer in text(20), ends in any::<[u8; 4]>()) {
            let [a, b, c, d] = ends.map(|end| u32::from(end % 12));
            let mut document = Document::new(&buffer, 0);
            document.apply(&change(Position::new(a, b), Position::new(c, d), "#".into()), Unit::Utf16);
            let edited = document.text();
            let (before, after) = edited.split_once('#').unwrap();
            prop_assert!(buffer.starts_with(before) && buffer.ends_with(after));
        }
    }
}
