//! The syntax of structures.

use super::{Comprehension, Term};
use crate::{Span, StructureKind, Text};

/// The declaration of a structure.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Structure {
    /// Its keyword.
    pub kind: StructureKind,
    /// Its name.
    pub name: Option<Span>,
    /// What follows `=`.
    pub source: Option<Source>,
    /// The braces and everything between them.
    pub body_span: Option<Span>,
    /// The statements between the braces.
    pub body: Vec<Statement>,
}

/// A source, or an argument of one.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Source {
    /// Where it stands.
    pub span: Span,
    /// Its form.
    pub kind: SourceKind,
}

/// The forms of source and argument.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum SourceKind {
    /// A name alone.
    Name,
    /// A number.
    Number(u64),
    /// An argument such as `n + 1`.
    #[doc(hidden)]
    Arithmetic(Term),
    /// A string.
    String(Text),
    /// `name(arguments)`
    Call(Span, Vec<Source>),
    /// `name = value`, for `load`.
    Option(Text, Text),
    /// Nothing usable.
    Error,
}

/// The arguments of a `load`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Load {
    /// The file.
    pub path: Text,
    /// Which of its graphs, from 0.
    pub index: Option<u64>,
    /// Names and values, which whoever reads the file gives a meaning.
    pub options: Vec<(Text, Text)>,
}

/// A statement in the body of a structure.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Statement {
    /// Where it stands.
    pub span: Span,
    /// Its form.
    pub kind: StatementKind,
}

/// The arrow of an edge statement.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Arrow {
    /// Where it stands.
    pub span: Span,
    /// `->` rather than `--`.
    pub directed: bool,
}

/// The forms of statement.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum StatementKind {
    /// `a -- b -- c`, or with no arrows an element alone.
    Path(Text, Vec<(Arrow, Text)>),
    /// `0..9`
    Range(u64, u64),
    /// `0..3 * 4`
    #[doc(hidden)]
    ArithmeticRange(Term),
    /// `R = {(x, y) | φ}`: the name, and the comprehension.
    #[doc(hidden)]
    DefinedRelation(Span, Box<Comprehension>),
    /// `R = {(a, b), (b, c)}`: the name, and each tuple with its span.
    Relation(Span, Vec<(Span, Vec<Text>)>),
    /// `R = load("r.csv")`: the name, the span of the call, and its arguments.
    LoadedRelation(Span, Span, Load),
    /// `s = a`
    Constant(Span, Text),
    /// `order = [c, a, b]`
    Order(Vec<Text>),
    /// `order = natural`
    NaturalOrder,
    /// Nothing usable.
    Error,
}
