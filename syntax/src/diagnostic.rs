//! The one type in which Ordo tells its user about a place in a file.

use std::fmt;

use crate::{FileId, Span};

/// What a diagnostic is about. Scripts match on [`Code::as_str`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Code {
    /// The text does not follow the grammar.
    Syntax,
    /// A name has no declaration.
    UnknownName,
    /// A name has two declarations.
    DuplicateName,
    /// The number of arguments is wrong.
    Arity,
    /// One kind of thing stands where another is needed.
    Sort,
    /// A declaration depends on itself.
    Cycle,
    /// A structure has no such element.
    UnknownElement,
    /// A structure lacks a relation or constant that is asked about.
    MissingSymbol,
    /// A structure breaks the rules of its kind.
    InvalidStructure,
    /// A file cannot be read, or is malformed.
    Load,
    /// Something is larger or deeper than Ordo accepts.
    Limit,
    /// An answer may depend on an order that nobody chose.
    UncheckedInvariance,
    /// An `assert` is false.
    AssertionFailed,
    /// A `verify` found a counterexample.
    Refuted,
    /// Two orders give different answers.
    OrderDependent,
    /// Ordo itself failed.
    Internal,
    /// The result of a command.
    Verdict,
    /// Why a `check` has its value.
    Explanation,
    /// A variable is bound and never used.
    UnusedVariable,
    /// A variable hides another.
    ShadowedVariable,
    /// An `exists` has an implication as its body.
    ExistsImplies,
    /// A quantifier reaches further than the indentation suggests.
    MisleadingIndentation,
    /// An index outside its family, a negative quantity or a division by 0.
    Number,
    /// A command's value is not the one after its `expect`.
    ExpectationMissed,
    /// `<` or its kin is used on a poset, where `Leq` was probably meant.
    LinearOrderOnPoset,
    /// A formula for undirected graphs is used on a digraph.
    UndirectedFormula,
    /// A `find` uses letters, but does not search for a word.
    LettersWithoutWord,
}

impl Code {
    /// The stable name, such as `unknown-name`.
    pub const fn as_str(self) -> &'static str {
        match self {
            Self::Syntax => "syntax",
            Self::UnknownName => "unknown-name",
            Self::DuplicateName => "duplicate-name",
            Self::Arity => "arity",
            Self::Sort => "sort",
            Self::Cycle => "cycle",
            Self::UnknownElement => "unknown-element",
            Self::MissingSymbol => "missing-symbol",
            Self::InvalidStructure => "invalid-structure",
            Self::Load => "load",
            Self::Limit => "limit",
            Self::Number => "number",
            Self::LinearOrderOnPoset => "linear-order-on-poset",
            Self::UndirectedFormula => "undirected-formula",
            Self::LettersWithoutWord => "letters-without-word",
            Self::ExpectationMissed => "expectation-missed",
            Self::UncheckedInvariance => "unchecked-invariance",
            Self::AssertionFailed => "assertion-failed",
            Self::Refuted => "refuted",
            Self::OrderDependent => "order-dependent",
            Self::Internal => "internal",
            Self::Verdict => "verdict",
            Self::Explanation => "explanation",
            Self::UnusedVariable => "unused-variable",
            Self::ShadowedVariable => "shadowed-variable",
            Self::ExistsImplies => "exists-implies",
            Self::MisleadingIndentation => "misleading-indentation",
        }
    }
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
    }
}

/// How serious a diagnostic is, the most serious first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Severity {
    /// Something is wrong.
    Error,
    /// Something may be wrong.
    Warning,
    /// Nothing is wrong.
    Information,
}

impl Severity {
    /// `error`, `warning` or `information`.
    pub const fn as_str(self) -> &'static str {
        match self {
            Self::Error => "error",
            Self::Warning => "warning",
            Self::Information => "information",
        }
    }
}

/// A second place that helps to explain a diagnostic.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Label {
    /// The file, which need not be the diagnostic's.
    pub file: FileId,
    /// The place.
    pub span: Span,
    /// What happens there.
    pub text: String,
}

/// The replacement of a span by new text.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Edit {
    /// What goes; empty for an insertion.
    pub span: Span,
    /// What comes; empty for a deletion.
    pub text: String,
}

impl Edit {
    /// Replaces `span` by `text`.
    pub fn new(span: Span, text: impl Into<String>) -> Self {
        let text = text.into();
        Self { span, text }
    }
}

/// A change that removes a diagnostic.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fix {
    /// The entry in the editor's menu.
    pub title: String,
    /// Edits to the diagnostic's own file, in source order and without overlap.
    pub edits: Vec<Edit>,
}

/// What is wrong, where, and what to write instead.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// What it is about.
    pub code: Code,
    /// How serious it is.
    pub severity: Severity,
    /// The file of `span` and of the fixes.
    pub file: FileId,
    /// The place.
    pub span: Span,
    /// One line that says what is wrong.
    pub message: String,
    /// Other places that bear on it.
    pub labels: Vec<Label>,
    /// Why, or what to write instead.
    pub help: Option<String>,
    /// Alternative repairs, the best first.
    pub fixes: Vec<Fix>,
}

impl Diagnostic {
    /// A diagnostic without labels, help or fixes.
    pub fn new(
        severity: Severity,
        code: Code,
        file: FileId,
        span: Span,
        message: impl Into<String>,
    ) -> Self {
        Self {
            code,
            severity,
            file,
            span,
            message: message.into(),
            labels: Vec::new(),
            help: None,
            fixes: Vec::new(),
        }
    }

    /// An error.
    pub fn error(code: Code, file: FileId, span: Span, message: impl Into<String>) -> Self {
        Self::new(Severity::Error, code, file, span, message)
    }

    /// A warning.
    pub fn warning(code: Code, file: FileId, span: Span, message: impl Into<String>) -> Self {
        Self::new(Severity::Warning, code, file, span, message)
    }

    /// A note.
    pub fn information(code: Code, file: FileId, span: Span, message: impl Into<String>) -> Self {
        Self::new(Severity::Information, code, file, span, message)
    }

    /// Adds a label.
    #[must_use]
    pub fn with_label(mut self, file: FileId, span: Span, text: impl Into<String>) -> Self {
        let text = text.into();
        self.labels.push(Label { file, span, text });
        self
    }

    /// Sets the help.
    #[must_use]
    pub fn with_help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }

    /// Adds a fix.
    #[must_use]
    pub fn with_fix(mut self, title: impl Into<String>, edits: Vec<Edit>) -> Self {
        let title = title.into();
        self.fixes.push(Fix { title, edits });
        self
    }

    pub(crate) fn with_replacement(self, span: Span, text: &str) -> Self {
        self.with_fix(
            format!("Write `{}`", text.trim()),
            vec![Edit::new(span, text)],
        )
    }

    pub(crate) fn with_insertion(self, offset: usize, text: &str) -> Self {
        self.with_fix(
            format!("Insert `{}`", text.trim()),
            vec![Edit::new(Span::at(offset), text)],
        )
    }

    /// Offers `name` in place of the diagnostic's span.
    pub(crate) fn with_suggestion(self, name: &str) -> Self {
        let span = self.span;
        self.with_help(format!("did you mean `{name}`?"))
            .with_replacement(span, name)
    }

    /// Moves a diagnostic of the parser, which knows no files, to `file`.
    pub(crate) fn in_file(mut self, file: FileId) -> Self {
        self.file = file;
        for label in &mut self.labels {
            label.file = file;
        }
        self
    }
}

/// `1 argument`, `2 arguments`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
