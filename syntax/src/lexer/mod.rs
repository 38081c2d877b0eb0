//! Cuts text into tokens and comments.
//!
//! Nothing unclosed runs far: a string ends with its line, and a block comment without an end stops
//! at the next line that starts with the keyword of an item.

mod context;

use self::context::Context;
use crate::ast::Comment;
use crate::token::{Kind, Token, respelling};
use crate::{Code, Diagnostic, FileId, Span};

pub(crate) struct Lexed {
    pub(crate) tokens: Vec<Token>,
    pub(crate) comments: Vec<Comment>,
    pub(crate) diagnostics: Vec<Diagnostic>,
}

pub(crate) fn lex(text: &str) -> Lexed {
    let mut lexer = Lexer {
        text,
        offset: if text.starts_with(BYTE_ORDER_MARK) {
            BYTE_ORDER_MARK.len_utf8()
        } else {
            0
        },
        starts_line: true,
        context: Context::default(),
        last_comment_end: text.rfind("*/"),
        lexed: Lexed {
            tokens: Vec::with_capacity(text.len() / 2),
            comments: Vec::new(),
            diagnostics: Vec::new(),
        },
    };
    while let Some(first) = lexer.rest().chars().next() {
        lexer.step(first);
    }
    lexer.lexed
}

pub(crate) const BYTE_ORDER_MARK: char = '\u{feff}';
pub(crate) const LINE_BREAKS: [char; 2] = ['\n', '\r'];

pub(crate) fn starts_name(c: char) -> bool {
    c == '_' || unicode_ident::is_xid_start(c)
}

fn continues_name(c: char) -> bool {
    unicode_ident::is_xid_continue(c) || ('₀'..='₉').contains(&c)
}

/// The runs of characters in `text` that could be names.
pub(crate) fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c| c != '\'' && !continues_name(c))
        .filter(|word| !word.is_empty())
}

/// The meaning of a string token.
pub(crate) fn unquote(token: &str) -> String {
    let mut chars = token.chars();
    chars.next();
    chars.next_back();
    let mut value = String::with_capacity(token.len());
    while let Some(c) = chars.next() {
        value.push(if c == '\\' {
            chars.next().unwrap_or(c)
        } else {
            c
        });
    }
    value
}

pub(crate) fn syntax_error(span: Span, message: impl Into<String>) -> Diagnostic {
    Diagnostic::error(Code::Syntax, FileId::ROOT, span, message)
}

fn prefix(text: &str, keep: impl Fn(char) -> bool) -> usize {
    text.find(|c| !keep(c)).unwrap_or(text.len())
}

fn ascii_prefix(text: &str, keep: impl Fn(&u8) -> bool) -> usize {
    text.bytes().take_while(keep).count()
}

fn line_length(text: &str) -> usize {
    text.find(LINE_BREAKS).unwrap_or(text.len())
}

fn name_length(text: &str) -> usize {
    let ascii = ascii_prefix(text, |byte| byte.is_ascii_alphanumeric() || *byte == b'_');
    if text
        .as_bytes()
        .get(ascii)
        .is_none_or(|next| next.is_ascii() && *next != b'\'')
    {
        return ascii;
    }
    let stem = ascii + prefix(&text[ascii..], continues_name);
    stem + ascii_prefix(&text[stem..], |byte| *byte == b'\'')
}

struct Lexer<'a> {
    text: &'a str,
    offset: usize,
    starts_line: bool,
    context: Context,
    /// The last `*/` of the text, so that no `/*` after it searches in vain.
    last_comment_end: Option<usize>,
    lexed: Lexed,
}

impl<'a> Lexer<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.offset..]
    }

    fn ahead(&self, length: usize) -> Span {
        Span::new(self.offset, self.offset + length)
    }

    #[inline]
    fn push(&mut self, kind: Kind, length: usize, fault: Option<Diagnostic>) {
        self.lexed.tokens.push(Token {
            kind,
            span: self.ahead(length),
            starts_line: self.starts_line,
            misspelt: fault.is_some(),
        });
        self.context.note(&mut self.lexed.tokens);
        if let Some(fault) = fault {
            self.lexed.diagnostics.push(fault);
        }
        self.offset += length;
        self.starts_line = false;
    }

    fn comment(&mut self, length: usize, is_doc: bool) {
        let span = self.ahead(length);
        self.lexed.comments.push(Comment { span, is_doc });
        self.offset += length;
    }

    fn step(&mut self, first: char) {
        let rest = self.rest();
        match first {
            _ if first.is_whitespace() => {
                self.starts_line |= LINE_BREAKS.contains(&first);
                self.offset += first.len_utf8();
            }
            '(' | ')' | ',' => self.sign(1),
            '|' if self.context.closes_size(&mut self.lexed.tokens, &rest[1..]) => {
                self.push(Kind::CloseBar, 1, None);
            }
            '0'..='9' => self.push(Kind::Number, ascii_prefix(rest, u8::is_ascii_digit), None),
            '"' => self.string(),
            '\'' | '“' | '‘' => self.foreign_string(first),
            '/' if rest.starts_with("//") => {
                let is_doc =
                    self.starts_line && rest.starts_with("///") && !rest.starts_with("////");
                self.comment(line_length(rest), is_doc);
            }
            '/' if rest.starts_with("/*") => self.block_comment(),
            '#' if self.starts_line || rest[1..].chars().next().is_none_or(char::is_whitespace) => {
                let error = syntax_error(self.ahead(1), "a comment starts with `//`, not `#`");
                self.lexed
                    .diagnostics
                    .push(error.with_replacement(self.ahead(1), "//"));
                self.comment(line_length(rest), false);
            }
            _ if starts_name(first) => {
                let length = name_length(rest);
                self.push(Kind::of_word(&rest[..length]), length, None);
            }
            _ if rest.as_bytes().get(1) == Some(&b' ') => self.sign(1),
            _ => self.sign(3),
        }
    }

    /// Takes the longest sign of at most `longest` bytes.
    fn sign(&mut self, longest: usize) {
        let rest = self.rest();
        for sign in (1..=longest).rev().filter_map(|length| rest.get(..length)) {
            if let Some(kind) = Kind::of_sign(sign) {
                return self.push(kind, sign.len(), None);
            }
            if let Some(right) = respelling(sign)
                && let Some(kind) = Kind::of_sign(right)
            {
                let span = self.ahead(sign.len());
                let error = syntax_error(span, format!("Ordo writes `{right}`, not `{sign}`"));
                return self.push(kind, sign.len(), Some(error.with_replacement(span, right)));
            }
        }
        self.push(
            Kind::Unknown,
            rest.chars().next().map_or(1, char::len_utf8),
            None,
        );
    }

    fn string(&mut self) {
        let rest = self.rest();
        let mut fault = None;
        let mut chars = rest
            .char_indices()
            .skip(1)
            .take_while(|(_, c)| !LINE_BREAKS.contains(c));
        while let Some((index, c)) = chars.next() {
            if c == '"' {
                return self.push(Kind::String, index + 1, fault);
            }
            if c == '\\'
                && let Some((_, escaped)) = chars.next()
                && !matches!(escaped, '"' | '\\')
                && fault.is_none()
            {
                let start = self.offset + index;
                let span = Span::new(start, start + 1 + escaped.len_utf8());
                let error = syntax_error(span, format!("`\\{escaped}` is not an escape"))
                    .with_help("a string has only the escapes `\\\"` and `\\\\`")
                    .with_replacement(Span::new(start, start + 1), "\\\\");
                fault = Some(error);
            }
        }
        self.push(Kind::UnclosedString, line_length(rest), None);
    }

    /// A string in the quotes of another language, or of a word processor.
    fn foreign_string(&mut self, opener: char) {
        let inside = &self.rest()[opener.len_utf8()..];
        let length = prefix(inside, |c| !"'‘’“”\"\\\n\r".contains(c));
        match inside[length..].chars().next() {
            Some(closer @ ('\'' | '’' | '”')) => {
                let span = self.ahead(opener.len_utf8() + length + closer.len_utf8());
                let error = syntax_error(span, "a string stands in straight double quotes")
                    .with_replacement(span, &format!("\"{}\"", &inside[..length]));
                self.push(Kind::String, span.range().len(), Some(error));
            }
            _ => self.push(Kind::Unknown, opener.len_utf8(), None),
        }
    }

    fn block_comment(&mut self) {
        let rest = self.rest();
        if self
            .last_comment_end
            .is_some_and(|end| end >= self.offset + 2)
            && let Some(inside) = rest[2..].find("*/")
        {
            self.starts_line |= rest[..inside + 2].contains(LINE_BREAKS);
            return self.comment(inside + 4, false);
        }
        let mut length = 0;
        for line in rest.split_inclusive(LINE_BREAKS) {
            let words = line.trim_start();
            if matches!(
                Kind::of_word(&words[..name_length(words)]),
                Kind::Keyword(_)
            ) {
                break;
            }
            length += line.len();
        }
        self.push(Kind::UnclosedComment, rest[..length].trim_end().len(), None);
    }
}
