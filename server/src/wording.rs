//! Small pieces of English and Markdown that keep users' text as text.

use std::fmt::Display;

/// `1 edge`, `2 edges`.
pub(crate) fn counted(count: impl Display, noun: &str) -> String {
    let count = count.to_string();
    let plural = if count == "1" { "" } else { "s" };
    format!("{count} {noun}{plural}")
}

/// `text` on one line, with control characters spelled out so that no terminal obeys them.
pub(crate) fn printable(text: &str) -> String {
    let mut line = String::with_capacity(text.len());
    for character in text.chars() {
        match character.is_control() {
            true => line.extend(character.escape_default()),
            false => line.push(character),
        }
    }
    line
}

/// At most `limit` characters of `text`, with an ellipsis if that is not all.
pub(crate) fn shortened(text: &str, limit: usize) -> String {
    match text.char_indices().nth(limit) {
        Some((cut, _)) => format!("{}…", text[..cut].trim_end()),
        None => text.to_owned(),
    }
}

/// A piece of a user's file, for a message.
pub(crate) fn quoted(text: &str) -> String {
    format!("`{}`", printable(&shortened(text, 60)))
}

/// An element as a command names it.
pub(crate) fn literal(name: &str) -> String {
    match name.parse::<u64>() {
        Ok(number) if number.to_string() == name => name.to_owned(),
        _ => string(name),
    }
}

/// Quotes a name that would not read as one word.
pub(crate) fn element(name: &str) -> String {
    let is_plain = |character: char| character.is_alphanumeric() || "_'".contains(character);
    match !name.is_empty() && name.chars().all(is_plain) {
        true => name.to_owned(),
        false => printable(&string(name)),
    }
}

/// `name` as a string of the language.
fn string(name: &str) -> String {
    format!("\"{}\"", name.replace('\\', "\\\\").replace('"', "\\\""))
}

/// The stem, or else that with 2, 3 and so on: the first that `is_free`.
pub(crate) fn numbered(stem: &str, is_free: impl Fn(&String) -> bool) -> String {
    let others = (2..).map(|number: usize| format!("{stem}{number}"));
    [stem.to_owned()]
        .into_iter()
        .chain(others)
        .find(is_free)
        .unwrap_or_default()
}

/// `a`, `a and b`, `a, b and c`; or, if there are `more`, `a, b, c and more`.
pub(crate) fn enumerated(items: impl Iterator<Item = String>, more: bool) -> String {
    let mut items: Vec<String> = items.chain(more.then(|| "more".to_owned())).collect();
    let last = items.pop().unwrap_or_default();
    if items.is_empty() {
        last
    } else {
        format!("{} and {last}", items.join(", "))
    }
}

/// A fenced Markdown block that `code` cannot break out of.
pub(crate) fn code_block(language: &str, code: &str) -> String {
    let longest_run = code.split(|character| character != '`').map(str::len).max();
    let fence = "`".repeat(longest_run.unwrap_or(0).max(2) + 1);
    format!("{fence}{language}\n{code}\n{fence}")
}

/// Markdown that shows `text` literally. Spans of code in single backticks stay code.
pub(crate) fn prose(text: &str) -> String {
    let tildes = text.matches('~').count();
    let escaped_line = |line: &str| {
        let pieces: Vec<&str> = line.trim_start().split('`').collect();
        let well_paired = pieces.len() % 2 == 1
            && pieces[..pieces.len() - 1]
                .iter()
                .skip(1)
                .all(|piece| !piece.is_empty());
        let mut markdown = String::new();
        for (index, piece) in pieces.iter().enumerate() {
            if index > 0 {
                markdown.push_str(if well_paired { "`" } else { "\\`" });
            }
            let is_code = well_paired && index % 2 == 1;
            for (offset, character) in piece.char_indices() {
                let opens_line = index == 0 && offset == 0 && "-+=".contains(character);
                // Neovim shows the backslashes, so a tilde that cannot pair up gets none.
                let may_strike = character == '~' && tildes > 1;
                if !is_code && (opens_line || may_strike || "\\*_[]<>#|&$".contains(character)) {
                    markdown.push('\\');
                }
                markdown.push(character);
            }
        }
        markdown
    };
    text.split(['\n', '\r'])
        .map(escaped_line)
        .collect::<Vec<_>>()
        .join("\n")
}

/// Whether `name` has the characters of `typed` in their order, in either case.
pub(crate) fn matches_loosely(name: &str, typed: &str) -> bool {
    let mut rest = name.chars().flat_map(char::to_lowercase);
    typed
        .chars()
        .flat_map(char::to_lowercase)
        .all(|wanted| rest.any(|it| it == wanted))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn prose_disarms_markup_and_keeps_code() {
        assert_eq!(prose("![a](b) <i> `x < y`"), r"!\[a\](b) \<i\> `x < y`");
        assert_eq!(prose("``` <b> `"), r"\`\`\` \<b\> \`");
    }

    #[test]
    fn a_fence_outgrows_its_content() {
        assert_eq!(code_block("text", "```"), "````text\n```\n````");
    }
}
