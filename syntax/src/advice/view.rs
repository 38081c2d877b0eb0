//! The tokens of one faulty item, and what can be told about them without a tree.
//!
//! Tokens are given by their positions in the item. A position outside it, such as the one before the
//! first, has the kind [`Kind::End`] and no text.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::continuation;
use crate::ast::{Command, Item, ItemKind, StatementKind};
use crate::lexer::{LINE_BREAKS, syntax_error};
use crate::token::{Kind, Token};
use crate::{Diagnostic, Edit, Keyword, Parsed, Span};

/// The position before `at`.
pub(super) fn before(at: usize) -> usize {
    at.checked_sub(1).unwrap_or(usize::MAX / 2)
}

/// The names that a file declares itself.
#[derive(Default)]
pub(super) struct Declarations<'a> {
    pub(super) formulas: FxHashSet<&'a str>,
    pub(super) binary_relations: FxHashSet<&'a str>,
    all: FxHashSet<&'a str>,
    imports_graphs: bool,
}

impl<'a> Declarations<'a> {
    pub(super) fn of(parsed: &'a Parsed) -> Self {
        let mut own = Self::default();
        let text = |span: Span| &parsed.text()[span.range()];
        let mut symbols = Vec::new();
        for item in &parsed.items {
            match &item.kind {
                ItemKind::Formula(formula) => own.formulas.extend(formula.name.map(text)),
                ItemKind::Relations(relations) => symbols.extend(relations.iter().copied()),
                ItemKind::Constants(names) => own.all.extend(names.iter().copied().map(text)),
                ItemKind::Structure(structure) => {
                    own.all.extend(structure.name.map(text));
                    symbols.extend(structure.body.iter().filter_map(|it| assigned(&it.kind)));
                }
                ItemKind::Import(_) | ItemKind::Command(..) | ItemKind::Stray => {}
            }
        }
        for (name, arity) in symbols {
            own.all.insert(text(name));
            own.binary_relations
                .extend((arity == Some(2)).then(|| text(name)));
        }
        own.all.extend(&own.formulas);
        own.imports_graphs = parsed.imports().any(|path| path.value == "std:graphs");
        own
    }

    pub(super) fn has(&self, name: &str) -> bool {
        self.all.contains(name)
    }

    /// Whether `name`, a formula of `std:graphs`, means that formula here.
    pub(super) fn has_from_library(&self, name: &str) -> bool {
        self.imports_graphs && !self.has(name)
    }
}

/// The name that a statement assigns, with the arity if the text shows it.
fn assigned(statement: &StatementKind) -> Option<(Span, Option<usize>)> {
    match statement {
        StatementKind::Relation(name, tuples) => Some((*name, tuples.first().map(|it| it.1.len()))),
        StatementKind::DefinedRelation(name, it) => Some((*name, Some(it.binders.len()))),
        StatementKind::LoadedRelation(name, ..) | StatementKind::Constant(name, _) => {
            Some((*name, None))
        }
        _ => None,
    }
}

pub(super) struct View<'a> {
    /// The text of the whole file.
    pub(super) source: &'a str,
    pub(super) item: &'a Item,
    /// The command that follows on the same line, or is indented under this item.
    pub(super) continuation: Option<&'a Item>,
    pub(super) declarations: &'a Declarations<'a>,
    pub(super) tokens: &'a [Token],
    /// For each opening bracket its closing one, and conversely.
    partners: Vec<Option<usize>>,
    /// For each token, the innermost opening bracket around it.
    enclosing: Vec<Option<usize>>,
    /// Where names are bound.
    binders: FxHashSet<usize>,
    /// The names that are bound somewhere in the item.
    variables: FxHashSet<&'a str>,
    /// Those that are bound with `: nat` or by a range.
    numbers: FxHashSet<&'a str>,
    /// The body of a formula or command, or those of the comprehensions in a structure.
    formulas: Vec<Range<usize>>,
}

impl<'a> View<'a> {
    pub(super) fn new(parsed: &'a Parsed, index: usize, declared: &'a Declarations<'a>) -> Self {
        let item = &parsed.items[index];
        let tokens = parsed.tokens_in(item.span);
        let mut view = Self {
            source: parsed.text(),
            item,
            continuation: continuation(parsed, index),
            declarations: declared,
            tokens,
            partners: vec![None; tokens.len()],
            enclosing: Vec::with_capacity(tokens.len()),
            binders: FxHashSet::default(),
            variables: FxHashSet::default(),
            numbers: FxHashSet::default(),
            formulas: Vec::new(),
        };
        view.match_brackets();
        view.formulas = view.find_formulas();
        view.binders = (0..view.len()).flat_map(|at| view.bound_by(at)).collect();
        view.variables = view.binders.iter().map(|&at| view.text(at)).collect();
        let numbers = view.binders.iter().filter(|&&at| view.binds_number(at));
        view.numbers = numbers.map(|&at| view.text(at)).collect();
        view
    }

    fn match_brackets(&mut self) {
        let mut open = Vec::new();
        for at in 0..self.len() {
            if self.kind(at).is_closer()
                && let Some(opener) = open.pop()
            {
                (self.partners[opener], self.partners[at]) = (Some(at), Some(opener));
            }
            self.enclosing.push(open.last().copied());
            open.extend(self.kind(at).is_opener().then_some(at));
        }
    }

    fn find_formulas(&self) -> Vec<Range<usize>> {
        let is_start = |at: usize| match self.item.kind {
            ItemKind::Formula(_) => {
                self.enclosing(at).is_none() && matches!(self.kind(at), Kind::EQUAL | Kind::Colon)
            }
            ItemKind::Structure(_) => matches!(self.kind(at), Kind::SuchThat | Kind::Colon),
            ItemKind::Command(_, Command::Prove { .. }) => at == 0,
            _ => self.kind(at) == Kind::Models,
        };
        let starts = (0..self.len()).filter(|&at| is_start(at));
        let ranges = starts.map(|at| at + 1..self.end_of_scope(at));
        match self.item.kind {
            ItemKind::Structure(_) => ranges.collect(),
            _ => ranges.take(1).collect(),
        }
    }

    /// The positions of the names that the token at `at` introduces.
    fn bound_by(&self, at: usize) -> Vec<usize> {
        let run = |first: usize| {
            let mut next = first;
            while matches!(
                self.kind(next),
                Kind::Name | Kind::Comma | Kind::SortWord(_)
            ) {
                next = self.after_primary(next);
                if (self.kind(next), self.text(next + 1)) == (Kind::Colon, "nat") {
                    next += 2;
                }
            }
            let is_outer = |it: &usize| self.enclosing(*it) == self.enclosing(first);
            let names = (first..next).filter(|&it| self.kind(it) == Kind::Name);
            (names.filter(is_outer).collect::<Vec<_>>(), next)
        };
        match self.kind(at) {
            kind if kind.is_quantifier() => {
                let (mut names, mut end) = run(self.first_variable(at));
                if self.kind(end).starts_bound() {
                    end = self.after_term(end + 1);
                }
                if !matches!(self.kind(end), Kind::Dot | Kind::Colon) {
                    let lacks_comma = |&it: &usize| self.kind(before(it)) == Kind::Name;
                    let body = names.iter().skip(1).position(lacks_comma);
                    names.truncate(body.map_or(names.len(), |it| it + 1));
                }
                names
            }
            Kind::Keyword(Keyword::Formula) if self.kind(at + 2) == Kind::OpenParen => {
                run(at + 3).0
            }
            Kind::Keyword(
                Keyword::List | Keyword::Count | Keyword::Minimize | Keyword::Maximize,
            ) => run(at + 1).0,
            Kind::Name if self.starts_clause(at) && self.text(at) == "for" => vec![at + 1],
            Kind::OpenBrace => {
                let mut inside = self.level(at + 1..self.after_primary(at));
                let describes =
                    inside.any(|it| matches!(self.kind(it), Kind::SuchThat | Kind::Colon));
                let first = at + 1 + usize::from(self.kind(at + 1) == Kind::OpenParen);
                if describes { run(first).0 } else { Vec::new() }
            }
            _ => Vec::new(),
        }
    }

    /// The position after the quantifier at `at` and its number.
    pub(super) fn first_variable(&self, at: usize) -> usize {
        match self.kind(at + 1) {
            Kind::Not => at + 2,
            Kind::Compare(_) => self.after_primary(at + 2),
            _ => at + 1,
        }
    }

    pub(super) fn len(&self) -> usize {
        self.tokens.len()
    }

    pub(super) fn kind(&self, at: usize) -> Kind {
        self.tokens.get(at).map_or(Kind::End, |token| token.kind)
    }

    pub(super) fn span(&self, at: usize) -> Span {
        let end = Span::at(self.item.span.end);
        self.tokens.get(at).map_or(end, |token| token.span)
    }

    pub(super) fn text(&self, at: usize) -> &'a str {
        &self.source[self.span(at).range()]
    }

    /// The bytes of a run of tokens.
    pub(super) fn span_of(&self, run: Range<usize>) -> Span {
        match run.is_empty() {
            true => Span::at(self.span(run.start).start),
            false => self.span(run.start).to(self.span(run.end - 1)),
        }
    }

    pub(super) fn text_of(&self, run: Range<usize>) -> &'a str {
        &self.source[self.span_of(run).range()]
    }

    /// The bytes from the token at `at` to the end of its line.
    pub(super) fn rest_of_line(&self, at: usize) -> Span {
        let start = self.span(at).start;
        let line = self.source[start..]
            .char_indices()
            .take(super::LONGEST_ITEM);
        let last = line.take_while(|(_, c)| !LINE_BREAKS.contains(c)).last();
        Span::new(start, start + last.map_or(0, |(at, c)| at + c.len_utf8()))
    }

    /// Whether no space stands between this token and the one before it.
    pub(super) fn is_attached(&self, at: usize) -> bool {
        (1..self.len()).contains(&at) && self.span(at - 1).end == self.span(at).start
    }

    pub(super) fn partner(&self, at: usize) -> Option<usize> {
        *self.partners.get(at)?
    }

    pub(super) fn enclosing(&self, at: usize) -> Option<usize> {
        *self.enclosing.get(at)?
    }

    /// The tokens of `run` that are not inside brackets that open in it.
    pub(super) fn level(&self, run: Range<usize>) -> impl Iterator<Item = usize> {
        let next = |&at: &usize| Some(self.partner(at).unwrap_or(at).max(at) + 1);
        std::iter::successors(Some(run.start), next).take_while(move |&at| at < run.end)
    }

    /// What stands between the commas inside the bracket at `opener`, if that is closed.
    pub(super) fn members(&self, opener: usize) -> Option<Vec<Range<usize>>> {
        let closer = self.partner(opener).filter(|&closer| closer > opener)?;
        let commas = self.level(opener + 1..closer);
        let ends = commas.filter(|&at| self.kind(at) == Kind::Comma);
        let mut start = opener + 1;
        let runs = (ends.chain([closer])).map(|end| std::mem::replace(&mut start, end + 1)..end);
        Some(runs.filter(|run| !run.is_empty()).collect())
    }

    pub(super) fn is_in_formula(&self, at: usize) -> bool {
        self.formulas.iter().any(|range| range.contains(&at))
    }

    /// Whether a formula starts at `at`, with no operator or quantifier before it.
    pub(super) fn starts_formula(&self, at: usize) -> bool {
        self.formulas.iter().any(|range| range.start == at)
    }

    /// Whether this is the `for` or the `expect` of a command, or the `on` before a class.
    pub(super) fn starts_clause(&self, at: usize) -> bool {
        let starts = match self.text(at) {
            "for" => self.kind(at + 2) == Kind::In,
            "expect" => self.kind(at + 1).starts_formula(),
            "on" => {
                let precedes_name =
                    |it: usize| self.text(it) == "on" && self.kind(it + 1).is_name_like();
                matches!(self.item.kind, ItemKind::Command(_, Command::Prove { .. }))
                    && (at..self.len()).rfind(|&it| precedes_name(it)) == Some(at)
            }
            _ => false,
        };
        starts && matches!(self.item.kind, ItemKind::Command(..))
    }

    /// Where a formula that contains `at` ends at the latest: at a closing bracket, a clause or the end.
    pub(super) fn end_of_scope(&self, at: usize) -> usize {
        match self.enclosing(at) {
            Some(opener) => self.partner(opener).unwrap_or(self.len()),
            None => (self
                .level(at..self.len())
                .find(|&it| self.starts_clause(it)))
            .unwrap_or(self.len()),
        }
    }

    pub(super) fn is_binder(&self, at: usize) -> bool {
        self.binders.contains(&at)
    }

    /// Whether the item binds the name at `at` somewhere.
    pub(super) fn is_variable(&self, at: usize) -> bool {
        self.variables.contains(self.text(at))
    }

    /// Whether the item binds the name at `at` as a number.
    pub(super) fn is_number(&self, at: usize) -> bool {
        self.numbers.contains(self.text(at))
    }

    fn binds_number(&self, binder: usize) -> bool {
        let is_past = |&it: &usize| !self.is_binder(it) && self.kind(it) != Kind::Comma;
        let sign = (binder..self.len()).find(is_past).unwrap_or(binder);
        let mut bound = self.level(sign + 1..self.after_term(sign + 1));
        self.text(binder + 2) == "nat"
            || self.kind(sign) == Kind::In && bound.any(|it| self.kind(it) == Kind::DotDot)
    }

    pub(super) fn is_capital(&self, at: usize) -> bool {
        self.kind(at) == Kind::Name && self.text(at).starts_with(char::is_uppercase)
    }

    /// Whether a name with arguments starts at `at`.
    pub(super) fn is_application(&self, at: usize) -> bool {
        matches!(self.kind(at), Kind::Name | Kind::Builtin(_))
            && self.kind(at + 1) == Kind::OpenParen
            && self.is_attached(at + 1)
            && !self.is_binder(at)
    }

    /// Whether what starts at `at` looks like an element: a literal, or a name with a small letter that
    /// is no formula.
    pub(super) fn is_element(&self, at: usize) -> bool {
        let name = self.text(at);
        let is_term = self.is_variable(at) && !self.is_number(at)
            || !self.is_variable(at)
                && !self.declarations.formulas.contains(name)
                && (self.declarations.has(name) || name.chars().count() == 1);
        match self.kind(at) {
            Kind::Number | Kind::String => true,
            Kind::Name => is_term && !self.is_capital(at) && !self.is_application(at),
            _ => false,
        }
    }

    /// Whether what starts at `at` looks like a set.
    pub(super) fn is_set(&self, mut at: usize) -> bool {
        while self.kind(at) == Kind::OpenParen {
            at += 1;
        }
        let next = self.kind(self.after_primary(at));
        matches!(self.kind(at), Kind::OpenBrace | Kind::EmptySet)
            || self.is_capital(at)
                && !matches!(next, Kind::OpenParen | Kind::Closure { .. })
                && (self.is_variable(at) || !self.declarations.formulas.contains(self.text(at)))
    }

    /// The position after a token, a pair of brackets, `card(…)` or a name with its index.
    pub(super) fn after_primary(&self, at: usize) -> usize {
        let has_bracket = match (self.kind(at), self.kind(at + 1)) {
            (Kind::Name, Kind::OpenBracket) => self.is_attached(at + 1),
            pair => pair == (Kind::Card, Kind::OpenParen),
        };
        let last = at + usize::from(has_bracket);
        self.partner(last).unwrap_or(last).max(last) + 1
    }

    /// The start of the primary, or of the name with arguments, that ends just before `end`.
    pub(super) fn primary_before(&self, end: usize) -> Option<usize> {
        let last = end.checked_sub(1)?;
        let first = self.partner(last).unwrap_or(last).min(last);
        let head = before(first);
        let has_head =
            first < last && (self.after_primary(head) == end || self.is_application(head));
        (self.kind(first).starts_term()).then_some(if has_head { head } else { first })
    }

    pub(super) fn is_operator(&self, at: usize) -> bool {
        matches!(self.kind(at), Kind::SetOperator(_) | Kind::DotDot)
            || self.kind(at).arithmetic().is_some()
            || matches!(self.text(at), "inter" | "union" | "minus")
    }

    /// The position after the term or range that starts at `at`.
    pub(super) fn after_term(&self, mut at: usize) -> usize {
        while self.kind(at).starts_term() {
            at = self.after_primary(at);
            if !self.is_operator(at) || !self.kind(at + 1).starts_term() {
                break;
            }
            at += 1;
        }
        at
    }

    /// The start of the term that ends just before `end`.
    pub(super) fn term_before(&self, end: usize) -> Option<usize> {
        let mut start = self.primary_before(end)?;
        while self.is_operator(before(start))
            && let Some(earlier) = self.primary_before(start - 1)
        {
            start = earlier;
        }
        Some(start)
    }

    /// Whether an atom may start at `at`, as far as the token before it tells.
    pub(super) fn may_start_atom(&self, at: usize) -> bool {
        let previous = before(at);
        let continues = self.kind(previous).is_infix()
            || self.is_operator(previous)
            || self.kind(previous).is_quantifier();
        self.starts_formula(at) || !continues && !self.is_binder(at)
    }

    /// The text of a formula, in parentheses if it has a connective or a dot outside all brackets.
    pub(super) fn as_operand(&self, run: Range<usize>) -> String {
        match self.is_operand(run.clone()) {
            true => self.text_of(run).to_owned(),
            false => format!("({})", self.text_of(run)),
        }
    }

    pub(super) fn is_operand(&self, run: Range<usize>) -> bool {
        let is_loose = |at| {
            self.kind(at).is_connective()
                || matches!(self.kind(at), Kind::Dot | Kind::Colon | Kind::Unknown)
                || matches!(self.text(at), "implies" | "iff" | "xor")
        };
        !self.level(run).any(is_loose)
    }

    /// The first of `names`, with primes if need be, that neither the item nor the file uses.
    pub(super) fn fresh(&self, names: &[&str]) -> String {
        let is_used = |name: &String| {
            self.declarations.has(name) || (0..self.len()).any(|at| self.text(at) == name)
        };
        let primed = |count| {
            names
                .iter()
                .map(move |it| format!("{it}{}", "'".repeat(count)))
        };
        let mut candidates = (0..).flat_map(primed);
        candidates.find(|it| !is_used(it)).unwrap_or_default()
    }

    /// A finding without readings.
    pub(super) fn finding(
        &self,
        run: Range<usize>,
        message: impl Into<String>,
        help: impl Into<String>,
    ) -> Diagnostic {
        syntax_error(self.span_of(run), message).with_help(help)
    }

    /// A finding whose one reading puts `text` in the place of `run`.
    pub(super) fn rewriting(
        &self,
        run: Range<usize>,
        message: impl Into<String>,
        text: &str,
    ) -> Diagnostic {
        let finding = self.finding(run.clone(), message, format!("write `{text}`"));
        finding.with_fix(format!("Write `{text}`"), vec![self.edit(run, text)])
    }

    /// Puts `text` in the place of `run`, with a space where it would merge with a neighbour.
    pub(super) fn edit(&self, run: Range<usize>, text: &str) -> Edit {
        let span = self.span_of(run);
        let is_letter = |c: char| c.is_alphanumeric() || c == '_';
        let gap = |left: &str, right: &str| {
            let merges = left.ends_with(is_letter) && right.starts_with(is_letter)
                || left.ends_with(is_letter) && right.starts_with('(');
            if merges { " " } else { "" }
        };
        let left = gap(&self.source[..span.start], text);
        let right = gap(text, &self.source[span.end..]);
        Edit::new(span, format!("{left}{text}{right}"))
    }

    /// Inserts `text` after the token before `end`.
    pub(super) fn append(&self, end: usize, text: &str) -> Edit {
        Edit::new(Span::at(self.span(before(end)).end), text)
    }
}
