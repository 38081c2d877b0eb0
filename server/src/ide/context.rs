//! Tells from the tokens before the cursor where it stands. Half-typed text has no tree to ask.

use itertools::Itertools;
use ordo_syntax::internal::ast::SortWord;
use ordo_syntax::internal::{Class, FileId, Keyword, Sort, Span};

use crate::analysis::Analysis;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Phase {
    /// Before or after the item's formula, or in an item that has none.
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
    /// What was being read outside it.
    resumed: (Phase, Vec<(&'a str, Sort)>),
    /// Its position among the tokens.
    start: usize,
    /// Whether it is a pair of braces whose `|` has been read.
    pub(super) is_comprehension: bool,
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
    /// For each quantifier without a dot whose body is being read: the brackets and variables outside it.
    tight: Vec<(usize, usize)>,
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
        tight: Vec::new(),
    };
    // The variable of a `for` comes after its uses.
    let all = item.into_iter().filter(|it| it.span.touches(offset));
    let all = all
        .flat_map(|it| parsed.lexemes(it.span))
        .map(|it| spelling(it.span));
    let repeated = all
        .chain([""])
        .tuple_windows()
        .find_map(|window| match window {
            ("for", name, "in" | "∈", first, second) => {
                let is_number = first.starts_with(|it: char| it.is_ascii_digit()) || second == "..";
                Some((
                    name,
                    if is_number {
                        Sort::Number
                    } else {
                        Sort::Structure
                    },
                ))
            }
            _ => None,
        });
    context.scope.extend(repeated);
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

    pub(super) fn is_command(&self) -> bool {
        !matches!(
            self.keyword(),
            None | Some(
                Keyword::Formula
                    | Keyword::Structure(_)
                    | Keyword::Import
                    | Keyword::Relation
                    | Keyword::Constant
            )
        )
    }

    /// Whether the item is a `verify φ on CLASS`, as far as it has been read.
    pub(super) fn is_about_class(&self) -> bool {
        self.keyword() == Some(Keyword::Verify)
            && self.tokens.get(1).is_none_or(|(_, it)| *it != "invariant")
    }

    /// Whether the innermost parentheses are those of a source.
    pub(super) fn is_at_source(&self) -> bool {
        let is_claim = matches!(self.keyword(), Some(Keyword::Verify | Keyword::Assume))
            && self.brackets.first().is_some_and(|it| it.start == 3);
        self.phase == Phase::Head && !is_claim && !self.is_about_class()
    }

    /// Whether a quantifier has a variable, so that its body may begin without a dot.
    pub(super) fn may_start_body(&self) -> bool {
        let has_ended = self.back(0).is_some_and(|(class, text)| {
            matches!(class, Class::Name | Class::Number) || ["]", ")", "}", "∅"].contains(&text)
        });
        has_ended
            && !self.binders.is_empty()
            && self.tokens.iter().any(|it| it.0 == Class::Quantifier)
    }

    /// The variables in scope, with those of the quantifier that is being read.
    pub(super) fn visible(&self) -> impl DoubleEndedIterator<Item = &(&'a str, Sort)> {
        self.scope
            .iter()
            .chain(self.binders.iter().filter(|_| self.may_start_body()))
    }

    fn read(&mut self, class: Class, text: &'a str) {
        match self.phase {
            Phase::Binders | Phase::Bound => self.read_in_binders(class, text),
            Phase::Head | Phase::Formula => self.read_elsewhere(class, text),
        }
        self.tokens.push((class, text));
    }

    fn read_in_binders(&mut self, class: Class, text: &'a str) {
        let (previous, has_ended) = (self.back(0), self.may_start_body());
        let (before, last) = previous.unwrap_or((Class::Sign, ""));
        let is_operator = |text| ["union", "inter", "minus"].contains(&text);
        let is_count = before == Class::Comparison && self.binders.is_empty();
        match (self.phase, class, text) {
            (_, _, "." | "where") => {
                self.scope.append(&mut self.binders);
                self.tight.retain(|&(depth, _)| depth < self.brackets.len());
                self.phase = if text == "." {
                    Phase::Formula
                } else {
                    Phase::Head
                };
            }
            // The end of the parameters, or of `(∀x)`.
            (_, _, ")") if self.tokens.iter().all(|it| it.0 != Class::Quantifier) => {
                self.scope.append(&mut self.binders);
                self.phase = Phase::Head;
            }
            (_, _, ")") => {
                self.brackets.pop();
                self.start_body();
            }
            (_, _, "[") => self.open(text, None),
            (Phase::Bound, _, "(" | "{") if !has_ended || is_operator(last) => {
                self.open(text, None)
            }
            (Phase::Binders, _, "(") if is_count => self.open(text, None),
            (Phase::Binders, Class::Name, _) if is_count => {}
            (Phase::Binders, Class::Name, "nat") if last == ":" => self.give_sort(1, Sort::Number),
            (Phase::Binders, Class::Name, _) => {
                self.binders.push((text, sort_by_spelling(before, text)))
            }
            (Phase::Binders, Class::Membership | Class::Subset, _) => self.phase = Phase::Bound,
            (Phase::Bound, _, "..") => self.give_sort(usize::MAX, Sort::Number),
            (Phase::Bound, Class::Name, _)
                if matches!(before, Class::Membership | Class::Subset) =>
            {
                let is_of_edges = self
                    .variable(text)
                    .map_or(text == "E", |it| it == Sort::EdgeSet);
                let sort = match (is_of_edges, before == Class::Subset) {
                    (true, true) => Sort::EdgeSet,
                    (true, false) => Sort::Edge,
                    (false, true) => Sort::Set,
                    (false, false) => Sort::Element,
                };
                self.give_sort(usize::MAX, sort);
            }
            (Phase::Bound, Class::Name, _) if is_operator(text) || is_operator(last) => {}
            (Phase::Bound, Class::Sign, "∩" | "∪" | "\\" | "∖" | "+" | "-" | "*" | "/" | "%") =>
                {}
            (_, Class::SortWord(_), _) | (_, _, ",") => {}
            _ if has_ended => {
                // In `∀x P(`, the name that was taken for a second variable starts the body.
                let is_attached =
                    text == "(" || class == Class::Comparison || ["*", "+"].contains(&text);
                let is_listed = self.back(1).is_none_or(|(class, text)| {
                    !matches!(class, Class::Name) && text != "]" || self.binders.len() < 2
                });
                if self.phase == Phase::Binders && is_attached && !is_listed {
                    self.binders.pop();
                }
                self.start_body();
                self.read_elsewhere(class, text);
            }
            _ => {}
        }
    }

    /// Gives the last `count` of the variables that are being read this sort.
    fn give_sort(&mut self, count: usize, sort: Sort) {
        self.binders
            .iter_mut()
            .rev()
            .take(count)
            .for_each(|it| it.1 = sort);
    }

    /// Ends the head of a quantifier that has no dot.
    fn start_body(&mut self) {
        self.tight.push((self.brackets.len(), self.scope.len()));
        self.scope.append(&mut self.binders);
        self.phase = Phase::Formula;
    }

    fn open(&mut self, sign: &'a str, callee: Option<&'a str>) {
        self.brackets.push(Bracket {
            sign,
            callee,
            commas: 0,
            outer: self.scope.len(),
            resumed: (self.phase, std::mem::take(&mut self.binders)),
            start: self.tokens.len(),
            is_comprehension: false,
        });
        if self.phase != Phase::Head {
            self.phase = Phase::Formula;
        }
    }

    fn read_elsewhere(&mut self, class: Class, text: &'a str) {
        use Keyword::{Count, List, Maximize, Minimize};
        let is_declaration = self.keyword() == Some(Keyword::Formula);
        let is_in_braces = self
            .brackets
            .last()
            .is_some_and(|it| it.sign == "{" && !it.is_comprehension);
        match (self.phase, class, text) {
            (Phase::Head, Class::Keyword(List | Count | Minimize | Maximize), _)
            | (Phase::Formula, Class::Quantifier, _) => self.phase = Phase::Binders,
            (Phase::Head, _, "(") if is_declaration => self.phase = Phase::Binders,
            (Phase::Head, _, "=") if is_declaration => self.phase = Phase::Formula,
            (Phase::Head, Class::Models | Class::Keyword(Keyword::Verify), _) => {
                self.phase = Phase::Formula
            }
            (Phase::Formula, _, "invariant") if self.is_about_class() && self.tokens.len() == 1 => {
                self.phase = Phase::Head
            }
            (Phase::Formula, _, "on") if self.is_about_class() && self.ends_command() => {
                self.phase = Phase::Head
            }
            (Phase::Formula, Class::Name, "for" | "expect") if self.ends_command() => {
                self.phase = Phase::Head
            }
            (_, Class::Sign, "|" | ":") if is_in_braces => self.start_comprehension(),
            (_, _, "(" | "{" | "[") => {
                let is_closure = self
                    .back(0)
                    .is_some_and(|(_, sign)| ["*", "+"].contains(&sign));
                let callee = self.back(is_closure.into()).filter(|&(class, name)| {
                    let is_applied =
                        !matches!(self.variable(name), Some(Sort::Element | Sort::Number));
                    text == "("
                        && is_applied
                        && matches!(class, Class::Name | Class::Builtin(_) | Class::Card)
                });
                self.open(text, callee.map(|(_, name)| name));
            }
            (_, _, ")" | "}" | "]") => {
                if let Some(bracket) = self.brackets.pop() {
                    self.scope.truncate(bracket.outer);
                    self.tight
                        .retain(|&(depth, _)| depth <= self.brackets.len());
                    (self.phase, self.binders) = bracket.resumed;
                }
            }
            (_, Class::Connective, _) => {
                while let Some((_, outer)) = self.tight.pop_if(|it| it.0 == self.brackets.len()) {
                    self.scope.truncate(outer);
                }
            }
            (_, _, ",") => self
                .brackets
                .last_mut()
                .into_iter()
                .for_each(|it| it.commas += 1),
            _ => {}
        }
    }

    /// Whether the formula of a command is complete, so that `on`, `for` or `expect` may follow.
    pub(super) fn ends_command(&self) -> bool {
        let has_ended = self.back(0).is_some_and(|(class, text)| {
            matches!(
                class,
                Class::Name | Class::Number | Class::String | Class::Truth
            ) || class == Class::Sign && [")", "]", "}", "∅", "|"].contains(&text)
        });
        has_ended && self.brackets.is_empty() && self.is_command()
    }

    /// Reads the bar of a comprehension, which makes variables of the names before it.
    fn start_comprehension(&mut self) {
        let Some(bracket) = self.brackets.last_mut() else {
            return;
        };
        bracket.is_comprehension = true;
        let head = self.tokens[bracket.start..].iter().tuple_windows();
        let head = head.take_while(|(_, (class, _))| *class != Class::Membership);
        let names = head.filter(|(_, (class, _))| *class == Class::Name);
        self.scope
            .extend(names.map(|(before, &(_, name))| (name, sort_by_spelling(before.0, name))));
        self.phase = Phase::Formula;
    }
}

/// The sort of a variable with no bound, which comes after a token of the class `before`.
fn sort_by_spelling(before: Class, name: &str) -> Sort {
    match before {
        Class::SortWord(SortWord::Edge) => Sort::Edge,
        Class::SortWord(_) => Sort::EdgeSet,
        _ if name.starts_with(char::is_uppercase) => Sort::Set,
        _ => Sort::Element,
    }
}
