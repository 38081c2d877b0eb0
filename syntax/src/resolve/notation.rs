//! Recognises other notations that follow Ordo's grammar, and so fail only when names are resolved.
//!
//! `Exy` is one unknown name, `{x, y} in E` has the wrong sorts, and `K(3, 3)` is no source. Each function
//! here is asked only once the text is known to be faulty, and gives a better error if it sees what was
//! meant. What fails already in the parser is left to [`crate::advice`].

use super::Resolver;
use super::term::{ALL_ELEMENTS, Subject};
use super::variable::Local;
use crate::ast::{self, Compound, Infix};
use crate::internal::{
    Code, Diagnostic, Edit, Label, Operator, Sort, Span, StructureKind, Target, Term,
};
use crate::token::{Kind, Token};

/// Longer names are not taken apart.
const LONGEST_NAME: usize = 32;

/// How many tokens are looked at on either side of a place.
const FARTHEST: usize = 256;

/// A notation that gets one error in an item, however often it is used there.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Notation {
    /// `a` for `"a"`
    BareElement,
    /// `Exy`
    Juxtaposition,
    /// `adj(x, y)`, `Q_a(x)`, `Even(X)` or `K5`
    OtherName,
    /// `min` and `max`
    Extreme,
    /// `y = x + 1`
    Successor,
    /// `{x, y} in E`
    PairAsEdge,
    /// `X & Y = {}`
    ConnectiveOnSets,
    /// `X - Y`
    ArithmeticOnSets,
}

impl<'a> Resolver<'a> {
    /// Reports `error`, or adds its place and its edits to the item's earlier error for this notation.
    pub(super) fn fail_once<T>(&mut self, notation: Notation, error: Diagnostic) -> Option<T> {
        const MOST_LABELS: usize = 8;
        if self.is_guessed(error.span) {
            return self.fail_silently();
        }
        let Some(&(_, index)) = self.current.notations.iter().find(|it| it.0 == notation) else {
            let index = self.program.diagnostics.len();
            self.current.notations.push((notation, index));
            return self.fail(error);
        };
        let first = &mut self.program.diagnostics[index];
        if first.labels.len() < MOST_LABELS {
            first.labels.push(Label {
                file: error.file,
                span: error.span,
                text: "likewise here".to_owned(),
            });
        }
        if let ([all], [own]) = (&mut first.fixes[..], &error.fixes[..]) {
            if !all.title.ends_with("the others") {
                all.title += ", and likewise the others";
            }
            for edit in &own.edits {
                let at = all
                    .edits
                    .partition_point(|it| it.span.end <= edit.span.start);
                if all
                    .edits
                    .get(at)
                    .is_none_or(|next| edit.span.end <= next.span.start)
                {
                    all.edits.insert(at, edit.clone());
                }
            }
        }
        None
    }

    /// What a declared name means, without recording a use of it.
    pub(super) fn peek(&self, name: &'a str) -> Option<Target> {
        let own = self.scope.entries.get(&(self.file, name)).copied();
        let entry = own.or_else(|| self.scope.imported(self.file, name).next());
        entry.map(|entry| entry.target)
    }

    /// Whether `name` may be applied to `count` arguments.
    pub(super) fn takes(&self, name: &'a str, count: usize) -> bool {
        if let Some((_, local)) = self.local(name) {
            return matches!((local.sort, count), (Sort::Set, 1) | (Sort::EdgeSet, 1 | 2));
        }
        match (name, self.peek(name)) {
            ("E" | "Leq" | "succ" | "inc", _) => count == 2,
            ("distinct", _) => count >= 2,
            ("true" | "false", _) => count == 0,
            (_, Some(Target::Relation(symbol))) => self.program[symbol].arity == count,
            (_, Some(Target::Formula(formula))) => {
                (self.signatures[formula.0].as_ref()).is_none_or(|params| params.len() == count)
            }
            _ => count == 1 && (name == "card" || crate::program::letter_of(name).is_some()),
        }
    }

    fn has_sort(&self, name: &str, sort: Sort) -> bool {
        (self.local(name)).is_some_and(|(_, local)| local.sort == sort && !local.is_family)
    }

    /// The kind of the structure that is asked about, if there is one.
    fn subject_kind(&self) -> Option<StructureKind> {
        match self.current.subject {
            Subject::Named(structure) => Some(self.program.structures.get(structure?.0)?.kind),
            Subject::Any => None,
        }
    }

    /// The error for the unknown `name` of the atom `span`, if other texts use it for something that Ordo has.
    pub(super) fn foreign_predicate(
        &self,
        span: Span,
        name: Span,
        args: &[ast::Term],
    ) -> Option<(Notation, Diagnostic)> {
        let written = self.text(name);
        let unknown = |help: &str| self.unknown(name, "relation or formula", None, help);
        if args.is_empty() {
            let atom = self.juxtaposed(written)?;
            let help = format!("arguments stand in parentheses: `{atom}`");
            return Some((
                Notation::Juxtaposition,
                unknown(&help).with_replacement(name, &atom),
            ));
        }
        let kind = self.subject_kind();
        let is_word = kind == Some(StructureKind::Word);
        let has_edges = !is_word && kind != Some(StructureKind::Poset);
        let first = self.text(args[0].span());
        let renamed = |what: &str, right: &str| {
            unknown(&format!("{what} is called `{right}`")).with_replacement(name, right)
        };
        let error = match (written.to_lowercase().as_str(), args.len()) {
            ("adj" | "adjacent" | "edg" | "edge" | "arc", 2) if has_edges => {
                renamed("the relation of the edges", "E")
            }
            ("s" | "suc" | "next" | "successor", 2) if is_word => {
                renamed("the relation between a position and the next", "succ")
            }
            (parity @ ("even" | "odd"), 1) if self.takes(first, 1) => {
                let atom = format!("|{first}| % 2 = {}", usize::from(parity == "odd"));
                unknown(&format!("say it of the size: `{atom}`")).with_replacement(span, &atom)
            }
            ("minor" | "has_minor", 1) => unknown(
                "a structure cannot be an argument; `has_complete_minor(5)` from `std:graphs` says that K₅ is a minor, and `k33_minor` that K₃,₃ is",
            ),
            (_, 1) => {
                let letter = letter_in(written).filter(|_| is_word)?;
                renamed(
                    &format!("the set of positions with the letter {letter}"),
                    &format!("P_{letter}"),
                )
            }
            _ => return None,
        };
        Some((Notation::OtherName, error))
    }

    /// `E(x, y)` for `Exy`.
    fn juxtaposed(&self, name: &'a str) -> Option<String> {
        if name.len() > LONGEST_NAME {
            return None;
        }
        let (mut head, mut args) = (name, Vec::new());
        loop {
            let mut splits = head.char_indices().skip(1).map(|(at, _)| head.split_at(at));
            let (rest, last) = splits.find(|(_, last)| self.has_sort(last, Sort::Element))?;
            head = rest;
            args.insert(0, last);
            if self.takes(head, args.len()) {
                return Some(format!("{head}({})", args.join(", ")));
            }
        }
    }

    /// The error for an unknown name that other texts use for an end of the order.
    pub(super) fn extreme(&self, span: Span) -> Option<Diagnostic> {
        matches!(self.text(span), "min" | "max").then(|| {
            let help = "Ordo has no constants for the ends of the order; after `import \"std:orders\"`, write `exists x. first(x) & …` or `exists x. last(x) & …`";
            self.unknown(span, "name", None, help)
        })
    }

    /// The error for `y = x + 1`, where both are elements.
    pub(super) fn successor(
        &self,
        left: &ast::Term,
        sign: Infix,
        right: &ast::Term,
    ) -> Option<Diagnostic> {
        let pair = |sum: &ast::Term, other: &ast::Term| {
            let Compound::Operation(first, rest) = sum.compound()? else {
                return None;
            };
            let (x, y) = (self.text(first.span()), self.text(other.span()));
            let are_elements = self.has_sort(x, Sort::Element) && self.has_sort(y, Sort::Element);
            match &rest[..] {
                [(_, step)] if !are_elements || self.text(step.span()) != "1" => None,
                [(Operator::Add, _)] => Some((x, y)),
                [(Operator::Subtract, _)] => Some((y, x)),
                _ => None,
            }
        };
        let (x, y) = pair(left, right).or_else(|| pair(right, left))?;
        let negation = if sign == Infix::NotEqual { "!" } else { "" };
        let (span, atom) = (
            left.span().to(right.span()),
            format!("{negation}succ({x}, {y})"),
        );
        let error = self.error(
            Code::Sort,
            span,
            "an element is not a number, and has no arithmetic",
        );
        let help = format!("`succ({x}, {y})` says that {y} is the next element after {x}");
        Some(error.with_help(help).with_replacement(span, &atom))
    }

    /// Whether a term is a set, as far as its first name or bracket tells.
    fn starts_with_set(&self, term: &ast::Term) -> bool {
        let name = match (term.bare(), term.bare().compound()) {
            (ast::Term::Set(..), _) | (_, Some(Compound::Comprehension(_))) => return true,
            (_, Some(Compound::Operation(first, _))) => return self.starts_with_set(first),
            (ast::Term::Name(name), _) | (_, Some(Compound::Indexed(name, _))) => self.text(*name),
            _ => return false,
        };
        match (self.local(name), self.peek(name)) {
            (Some((_, local)), _) => local.sort.member().is_some(),
            (None, Some(target)) => matches!(target, Target::Relation(_)),
            (None, None) => matches!(name, ALL_ELEMENTS | "E"),
        }
    }

    /// The error for `X - Y + {x}`, which has the terms `first` and `rest`.
    pub(super) fn arithmetic_on_sets(
        &self,
        first: &ast::Term,
        rest: &[(Operator, ast::Term)],
    ) -> Option<Diagnostic> {
        if !self.starts_with_set(first) || !matches!(rest[0].0, Operator::Add | Operator::Subtract)
        {
            return None;
        }
        let (mut end, mut edits) = (first.span().end, Vec::new());
        for (operator, operand) in rest {
            let sign = self
                .tokens(Span::new(end, operand.span().start.max(end)))
                .first()?;
            end = operand.span().end;
            edits.extend(match operator {
                Operator::Add => Some(Edit::new(sign.span, "∪")),
                Operator::Subtract => Some(Edit::new(sign.span, "\\")),
                _ => None,
            });
        }
        let span = edits.first()?.span;
        let message = format!("`{}` stands between numbers, not sets", self.text(span));
        let error = self.error(Code::Sort, span, message).with_help(
            "write `X \\ Y` for the difference, `X ∪ {x}` for a union, and `|X|` for the size",
        );
        Some(
            match rest
                .iter()
                .all(|(_, operand)| self.starts_with_set(operand))
            {
                true => error.with_fix(format!("Write `{}`", edits[0].text), edits),
                false => error,
            },
        )
    }

    /// The error for the last operand of `x = y % remark`, if it is a word that nothing declares.
    pub(super) fn percent_comment(&self, span: Span) -> Option<Diagnostic> {
        let (word, item) = (self.text(span), self.current.span);
        let [.., sign, last] = self.tokens(item) else {
            return None;
        };
        let is_comment = (sign.kind, last.kind, last.span) == (Kind::Percent, Kind::Name, span)
            && word.chars().count() > 2
            && self.local(word).is_none()
            && self.peek(word).is_none();
        is_comment.then(|| {
            let help = "`%` takes a remainder; a comment starts with `//`";
            self.unknown(span, "number", None, help)
                .with_replacement(sign.span, "//")
        })
    }

    /// The error for `{x, y} in E`. `set` is resolved from `right`.
    pub(super) fn pair_as_edge(
        &self,
        left: &ast::Term,
        sign: Infix,
        right: &ast::Term,
        set: &Term,
    ) -> Option<Diagnostic> {
        let ast::Term::Set(_, members) = left else {
            return None;
        };
        let ([x, y], Sort::EdgeSet) = (&members[..], set.sort) else {
            return None;
        };
        let [x, y, name] = [x, y, right].map(|term| self.text(term.span()));
        if self.has_sort(x, Sort::Edge) {
            return None;
        }
        let negation = if sign == Infix::NotIn { "!" } else { "" };
        let atom = match right.compound() {
            Some(Compound::Operation(..)) => format!("{negation}({name})({x}, {y})"),
            _ => format!("{negation}{name}({x}, {y})"),
        };
        let error = self.error(
            Code::Sort,
            left.span(),
            "an edge is not the set of its two ends",
        );
        let span = left.span().to(right.span());
        Some(
            error
                .with_help(format!("write `{atom}`"))
                .with_replacement(span, &atom),
        )
    }

    /// The error for the set at `span` in `X & Y = {}` or `Z = X | Y`.
    pub(super) fn connective_on_sets(&self, span: Span) -> Option<Diagnostic> {
        let item = self.current.span;
        let after = self
            .tokens(Span::new(span.end, item.end.max(span.end)))
            .iter();
        let before = self
            .tokens(Span::new(item.start.min(span.start), span.start))
            .iter();
        let sign = self
            .sign_toward_comparison(after)
            .or_else(|| self.sign_toward_comparison(before.rev()))?;
        let (right, word) = if sign.kind == Kind::And {
            ("∩", "inter")
        } else {
            ("∪", "union")
        };
        let message = format!("`{}` joins formulas, not sets", self.text(sign.span));
        let error = self.error(Code::Sort, sign.span, message);
        Some(
            error
                .with_help(format!("write `{right}` or `{word}`"))
                .with_replacement(sign.span, right),
        )
    }

    /// The first of `tokens`, if they are connectives and sets in turn, up to a sign such as `=`.
    fn sign_toward_comparison<'t>(&self, tokens: impl Iterator<Item = &'t Token>) -> Option<Token> {
        let mut tokens = tokens.take(FARTHEST);
        let first = *tokens.next()?;
        let mut sign = first;
        while matches!(sign.kind, Kind::And | Kind::Or) {
            let name = self.text(tokens.next()?.span);
            let is_formula =
                self.local(name).is_none() && matches!(self.peek(name), Some(Target::Formula(_)));
            if is_formula || !self.takes(name, 1) {
                return None;
            }
            sign = *tokens.next()?;
            if matches!(sign.kind, Kind::EQUAL | Kind::NOT_EQUAL) || sign.kind.starts_bound() {
                return Some(first);
            }
        }
        None
    }

    /// The edit that gives an element variable the sort that is `wanted`, unless the item seems to use it as
    /// an element too.
    pub(super) fn rebinding(
        &self,
        local: Local,
        depth: usize,
        wanted: Sort,
    ) -> Option<(String, Edit)> {
        let tokens = self.tokens(self.current.span);
        if local.sort != Sort::Element || local.is_family || tokens.len() > FARTHEST {
            return None;
        }
        let text = |at: usize| tokens.get(at).map_or("", |token| self.text(token.span));
        let kind = |at: usize| tokens.get(at).map_or(Kind::End, |token| token.kind);
        let head = |at: usize| {
            let is_inside = |&it: &usize| !kind(it).is_opener() && !kind(it).is_closer();
            let opener = (0..at).rev().find(|it| !is_inside(it))?;
            let is_whole = [at - 1, at + 1]
                .iter()
                .all(|&it| matches!(text(it), "(" | "," | ")"));
            (is_whole && kind(opener) == Kind::OpenParen).then(|| text(opener.saturating_sub(1)))
        };
        let mut uses = (1..tokens.len())
            .filter(|&at| text(at) == local.name && tokens[at].span.start > local.span.start);
        let is_formula = |name| matches!(self.peek(name), Some(Target::Formula(_)));
        let name = local.name;
        match wanted {
            Sort::Number if depth < self.current.parameters => uses
                .all(|at| !kind(at + 1).starts_bound() && head(at).is_none_or(is_formula))
                .then(|| {
                    (
                        format!("{name}: nat"),
                        Edit::new(Span::at(local.span.end), ": nat"),
                    )
                }),
            Sort::Edge => uses
                .all(|at| {
                    head(at).is_none_or(|it| {
                        is_formula(it)
                            || it == "inc" && text(at + 1) == ")"
                            || self.has_sort(it, Sort::EdgeSet)
                    })
                })
                .then(|| {
                    (
                        format!("edge {name}"),
                        Edit::new(local.span, format!("edge {name}")),
                    )
                }),
            _ => None,
        }
    }
}

/// The letter in `a`, `Q_a` or `Pa`.
fn letter_in(name: &str) -> Option<char> {
    let mut letters = name
        .trim_start_matches(['P', 'Q', 'R', 'U', 'L'])
        .trim_start_matches('_')
        .chars();
    letters
        .next()
        .filter(|it| !it.is_uppercase() && letters.next().is_none())
}

/// The source for the usual name of a graph, such as `C5` or `K_3_3`.
pub(super) fn source_of_symbol(name: &str) -> Option<String> {
    if name.eq_ignore_ascii_case("petersen") {
        return Some("petersen()".to_owned());
    }
    let (letter, digits) = name.split_at_checked(1)?;
    let numbers: Vec<_> = digits.split('_').filter(|it| !it.is_empty()).collect();
    // `K33` may be the bipartite graph.
    let is_clear = |it: &&str| {
        it.parse::<u16>()
            .is_ok_and(|it| it > 0 && (letter != "K" || it < 20))
    };
    let source = source_named(letter, numbers.len()).filter(|_| numbers.iter().all(is_clear))?;
    Some(format!("{source}({})", numbers.join(", ")))
}

/// Ordo's name for a source with `count` arguments that other texts call `name`.
pub(super) fn source_named(name: &str, count: usize) -> Option<&'static str> {
    Some(match (name, count) {
        ("K" | "clique" | "complete_graph", 1) => "complete",
        ("K" | "complete" | "complete_bipartite" | "biclique", 2) => "bipartite",
        ("C" | "cycle_graph" | "ring", 1) => "cycle",
        ("P" | "path_graph" | "chain", 1) => "path",
        ("Q" | "cube" | "boolean" | "powerset", 1) => "hypercube",
        ("antichain" | "edgeless" | "empty_graph", 1) => "empty",
        ("L" | "line_graph" | "linegraph", 1) => "line",
        ("cartesian" | "cartesian_product" | "box", 2) => "product",
        ("disjoint_union", 1..) => "union",
        _ => return None,
    })
}

/// How to build a well-known graph that has no source of its own.
pub(super) fn recipe(name: &str) -> Option<&'static str> {
    Some(match name {
        "wheel" => "the wheel with n spokes is `join(empty(1), cycle(n))`",
        "fan" => "the fan with n spokes is `join(empty(1), path(n))`",
        "torus" => "the torus is `product(cycle(m), cycle(n))`",
        "prism" => "the prism is `product(cycle(n), path(2))`",
        "ladder" => "the ladder is `grid(2, n)`",
        "kneser" => {
            "the Kneser graph of the pairs out of n is `complement(line(complete(n)))`, and for n = 5 `petersen()`"
        }
        "binary_tree" => "the binary tree with n elements is `tree(2, n)`",
        _ => return None,
    })
}
