//! Tells from the tokens before the cursor where it stands. Half-typed text has no tree to ask.

use ordo_syntax::internal::ast::SortWord;
use ordo_syntax::internal::{Class, FileId, Keyword, Sort, Span};

use crate::analysis::Analysis;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Phase {
    /// Before the item's formula, or in an item that has none.
    Head,
    /// Where variables get their names.
    Binders,
    /// After the `in` or `subset` of a quantifier.
    Bound,
    Formula,
}

/// A bracket that is still open.
pub(super) struct Bracket<'a> {
    pub(super) sign: &'a str,
    /// The word that it follows as a list of arguments.
    pub(super) callee: Option<&'a str>,
    pub(super) commas: usize,
    /// The variables in scope outside it.
    outer: usize,
}

pub(super) struct Context<'a> {
    /// The item's tokens before the word at the cursor.
    pub(super) tokens: Vec<(Class, &'a str)>,
    /// The word at the cursor, or its place if there is none.
    pub(super) word: Span,
    pub(super) starts_line: bool,
    pub(super) phase: Phase,
    pub(super) brackets: Vec<Bracket<'a>>,
    /// The outermost first.
    pub(super) scope: Vec<(&'a str, Sort)>,
    /// The variables of the quantifier that is being read.
    binders: Vec<(&'a str, Sort)>,
}

/// `None` inside a comment.
pub(super) fn context_at(analysis: &Analysis, offset: usize) -> Option<Context<'_>> {
    let (parsed, text) = (
        &analysis.file(FileId::ROOT).source.parsed,
        analysis.text(FileId::ROOT),
    );
    let spelling = |span: Span| &parsed.text()[span.range()];
    let comment =
        parsed.comments[..parsed.comments.partition_point(|it| it.span.start < offset)].last();
    if comment.is_some_and(|it| {
        offset < it.span.end || (offset == it.span.end && spelling(it.span).starts_with("//"))
    }) {
        return None;
    }
    let item = parsed.items[..parsed.items.partition_point(|it| it.span.start < offset)].last();
    let mut lexemes: Vec<_> = parsed
        .lexemes(Span::new(item.map_or(offset, |it| it.span.start), offset))
        .collect();
    let is_word = |span: Span| {
        spelling(span).starts_with(|it: char| it.is_alphanumeric() || "_\"".contains(it))
    };
    let word = lexemes.pop_if(|last| last.span.end >= offset && is_word(last.span));
    let word = word.map_or(Span::at(offset), |word| word.span);
    let mut context = Context {
        tokens: Vec::new(),
        word,
        starts_line: lexemes
            .last()
            .is_none_or(|last| text.line_of(last.span.start) < text.line_of(word.start)),
        phase: Phase::Head,
        brackets: Vec::new(),
        scope: Vec::new(),
        binders: Vec::new(),
    };
    lexemes
        .into_iter()
        .for_each(|lexeme| context.read(lexeme.class, spelling(lexeme.span)));
    Some(context)
}

impl<'a> Context<'a> {
    pub(super) fn keyword(&self) -> Option<Keyword> {
        match self.tokens.first()? {
            (Class::Keyword(keyword), _) => Some(*keyword),
            _ => None,
        }
    }

    /// The token that is this many before the last.
    pub(super) fn back(&self, count: usize) -> Option<(Class, &'a str)> {
        self.tokens.iter().rev().nth(count).copied()
    }

    pub(super) fn variable(&self, name: &str) -> Option<Sort> {
        self.scope
            .iter()
            .rfind(|(own, _)| *own == name)
            .map(|&(_, sort)| sort)
    }

    fn read(&mut self, class: Class, text: &'a str) {
        let (previous, is_declaration) = (self.back(0), self.keyword() == Some(Keyword::Formula));
        match (self.phase, class, text) {
            (
                Phase::Head,
                Class::Keyword(
                    Keyword::List | Keyword::Count | Keyword::Minimize | Keyword::Maximize,
                ),
                _,
            )
            | (Phase::Formula, Class::Quantifier, _) => self.phase = Phase::Binders,
            (Phase::Head, _, "(") if is_declaration => self.phase = Phase::Binders,
            (Phase::Head, _, "=") if is_declaration => self.phase = Phase::Formula,
            (Phase::Head, Class::Models, _) => self.phase = Phase::Formula,
            (Phase::Binders, Class::Name, _) => self.binders.push((
                text,
                match previous {
                    Some((Class::SortWord(SortWord::Edge), _)) => Sort::Edge,
                    Some((Class::SortWord(_), _)) => Sort::EdgeSet,
                    _ if text.starts_with(char::is_uppercase) => Sort::Set,
                    _ => Sort::Element,
                },
            )),
            (Phase::Binders, Class::Membership | Class::Subset, _) => self.phase = Phase::Bound,
            (Phase::Bound, Class::Name, _) => {
                let is_subset = previous.is_some_and(|(class, _)| class == Class::Subset);
                let sort = match (self.variable(text), is_subset) {
                    (Some(Sort::EdgeSet), true) => Sort::EdgeSet,
                    (Some(Sort::EdgeSet), false) => Sort::Edge,
                    (_, true) => Sort::Set,
                    (_, false) => Sort::Element,
                };
                self.binders.iter_mut().for_each(|binder| binder.1 = sort);
            }
            (Phase::Binders | Phase::Bound, _, "." | ")" | "where") => {
                self.scope.append(&mut self.binders);
                self.phase = if text == "." {
                    Phase::Formula
                } else {
                    Phase::Head
                };
            }
            (Phase::Binders, ..) => {}
            (_, _, "(" | "{" | "[") => {
                let is_callee = |&(class, _): &(Class, _)| {
                    text == "(" && matches!(class, Class::Name | Class::Builtin(_) | Class::Card)
                };
                self.brackets.push(Bracket {
                    sign: text,
                    callee: previous.filter(is_callee).map(|(_, name)| name),
                    commas: 0,
                    outer: self.scope.len(),
                });
            }
            (_, _, ")" | "}" | "]") => self
                .brackets
                .pop()
                .into_iter()
                .for_each(|it| self.scope.truncate(it.outer)),
            (_, _, ",") => self
                .brackets
                .last_mut()
                .into_iter()
                .for_each(|bracket| bracket.commas += 1),
            _ => {}
        }
        self.tokens.push((class, text));
    }
}
