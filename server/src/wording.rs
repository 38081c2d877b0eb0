//! Small pieces of English, Markdown and XML that keep users' text as text.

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

/// `text` on one line, as character data or the value of an attribute in XML.
pub(crate) fn xml(text: &str) -> String {
    let text = printable(text).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}");
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}

/// A fenced Markdown block that `code` cannot break out of.
pub(crate) fn code_block(language: &str, code: &str) -> String {
    let longest_run = code.split(|character| character != '`').map(str::len).max();
    let fence = "`".repeat(longest_run.unwrap_or(0).max(2) + 1);
    format!("{fence}{language}\n{code}\n{fence}")
}

/// Markdown that shows `text` literally. Spans of code in single backticks stay code.
///
/// Neovim shows the backslashes, so a sign gets one only where it could be read as markup.
pub(crate) fn prose(text: &str) -> String {
    let can_pair = |sign: char| text.matches(sign).nth(1).is_some();
    let may_link = text.contains("](") || text.contains("]:");
    let is_block = text.contains(['\n', '\r']);
    let [stars, tildes, dollars] = ['*', '~', '$'].map(can_pair);
    let is_markup = |before: &str, sign: char, after: &str| {
        let (previous, next) = (before.chars().next_back(), after.chars().next());
        match sign {
            '=' => before.is_empty() && after.trim_matches(['=', ' ', '\t']).is_empty(),
            '-' | '+' | '#' | '>' | '*' | '[' if before.is_empty() => true,
            '[' | ']' => may_link,
            '*' => stars,
            '~' => tildes,
            '$' => dollars,
            '|' => is_block,
            '_' => ![previous, next]
                .iter()
                .all(|it| it.is_some_and(char::is_alphanumeric)),
            '<' => !after.trim_start_matches(['=', '-', '>']).starts_with(' '),
            '>' => !matches!(previous, Some(' ' | '-')),
            '&' | '\\' => next != Some(' '),
            _ => false,
        }
    };
    let escaped_line = |line: &str| {
        let line = line.trim_start();
        let pieces: Vec<&str> = line.split('`').collect();
        let well_paired = pieces.len() % 2 == 1
            && pieces[..pieces.len() - 1]
                .iter()
                .skip(1)
                .all(|piece| !piece.is_empty());
        let (mut markdown, mut is_code) = (String::new(), false);
        for (offset, sign) in line.char_indices() {
            let is_escaped = match sign {
                '`' => !well_paired,
                _ => {
                    !is_code && is_markup(&line[..offset], sign, &line[offset + sign.len_utf8()..])
                }
            };
            is_code ^= sign == '`' && well_paired;
            markdown.extend(is_escaped.then_some('\\').into_iter().chain([sign]));
        }
        markdown
    };
    text.split(['\n', '\r'])
        .map(escaped_line)
        .collect::<Vec<_>>()
        .join("\n")
}

/// The same for one line in a cell of a table, which a bar would end even inside code.
pub(crate) fn table_cell(text: &str) -> String {
    prose(text).replace('|', r"\|")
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
    fn prose_leaves_what_is_no_markup() {
        for text in [
            "= 37",
            "= [1, 2] for n = 1..2",
            "a < b & b <= c | V \\ X -> two_sets",
            "~ bounded",
        ] {
            assert_eq!(prose(text), text);
        }
        assert_eq!(prose("a\n==\n> b | c"), "a\n\\==\n\\> b \\| c");
        assert_eq!(
            prose("[a]: b _c_ &lt; <=a@b.c>"),
            r"\[a\]: b \_c\_ \&lt; \<=a@b.c\>"
        );
    }

    #[test]
    fn a_fence_outgrows_its_content() {
        assert_eq!(code_block("text", "```"), "````text\n```\n````");
    }
}
