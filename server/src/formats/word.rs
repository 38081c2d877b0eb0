//! The letters of a word: all characters of a text but its line breaks, or one sequence of a FASTA file.
//!
//! In FASTA, a line that starts with `>` is the header of the sequence on the lines below it, and one
//! that starts with `;` is a comment.

use super::format::Format;
use super::graphs::fields;
use super::{DataFile, Reading};
use crate::files::encoding;
use crate::wording::quoted;

const ENDINGS: [&str; 8] = ["fa", "fasta", "fas", "fna", "faa", "ffn", "frn", "fsa"];

/// Whether a line may be part of a sequence of bases or amino acids, with gaps and stops.
fn is_sequence(line: &str) -> bool {
    line.bytes()
        .all(|byte| byte.is_ascii_alphabetic() || b"*-.? \t".contains(&byte))
}

fn is_fasta(file: &DataFile) -> bool {
    let mut lines = file
        .lines()
        .map(|(_, line)| line)
        .filter(|line| !line.starts_with(';'));
    if ENDINGS.contains(&file.ending.as_str()) {
        return lines.any(|line| line.starts_with('>'));
    }
    let has_header = lines.next().is_some_and(|line| line.starts_with('>'));
    let mut sequences = lines.filter(|line| !line.starts_with('>')).peekable();
    has_header && sequences.peek().is_some() && sequences.all(is_sequence)
}

/// Four lines for each sequence: `@` and a name, the bases, `+`, and a quality for each base.
fn is_fastq(file: &DataFile) -> bool {
    let mut lines = file.lines().map(|(_, line)| line);
    let [header, bases, plus, qualities] = [(); 4].map(|()| lines.next().unwrap_or_default());
    header.starts_with('@')
        && is_sequence(bases)
        && plus.starts_with('+')
        && qualities.len() == bases.len()
}

/// Takes the text out of `file`, and adds to its notes.
pub(super) fn letters(file: &mut DataFile) -> Reading<String> {
    match file.options.format {
        Some(Format::Text) => {}
        Some(Format::Fasta) => return sequence(file),
        _ if is_fasta(file) => return sequence(file),
        _ if is_fastq(file) => {
            return Err("this is FASTQ, which `load` does not read; convert it to FASTA".into());
        }
        _ => {}
    }
    file.pick(1, "word")?;
    let text = std::mem::take(&mut file.text);
    Ok(encoding::edited(text, file.budget, |piece| {
        piece.retain(|&byte| byte != b'\n')
    })?)
}

/// The letters of the chosen sequence.
fn sequence(file: &mut DataFile) -> Reading<String> {
    let (mut sequences, mut header) = (0, None);
    let (mut has_comments, mut has_spaces) = (false, false);
    let mut chosen = 0..0;
    for (number, line) in file.lines() {
        if line.starts_with(';') {
            has_comments = true;
            continue;
        }
        let is_header = line.starts_with('>');
        sequences += u64::from(is_header || sequences == 0);
        if sequences - 1 == file.index() && is_header {
            header = Some(quoted(line));
        } else if sequences - 1 == file.index() {
            chosen = if chosen.is_empty() {
                number
            } else {
                chosen.start
            }..number + 1;
            has_spaces |= matches!(fields(line), [_, Some(_)]);
        }
    }
    file.pick(sequences, "sequence")?;
    let notes = [
        header.map(|line| format!("the FASTA header {line} was passed over")),
        has_comments.then(|| "the comments after `;` were passed over".into()),
        has_spaces.then(|| "the spaces in the sequence were passed over".into()),
    ];
    file.notes.extend(notes.into_iter().flatten());
    let (mut line, mut first) = (1, None);
    let text = std::mem::take(&mut file.text);
    Ok(encoding::edited(text, file.budget, |piece| {
        piece.retain(|&byte| {
            if byte == b'\n' {
                (line, first) = (line + 1, None);
            }
            !byte.is_ascii_whitespace()
                && *first.get_or_insert(byte) != b';'
                && chosen.contains(&line)
        })
    })?)
}
