//! The tokens, and every spelling of each.

use crate::ast::{Builtin, SortWord};
use crate::{Comparison, Inequality, Keyword, Operator, Span, StructureKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Name,
    Number,
    String,
    Keyword(Keyword),
    Builtin(Builtin),
    SortWord(SortWord),
    Compare(Comparison),
    Bool(bool),
    Card,
    Where,
    Forall,
    Exists,
    NotExists,
    Not,
    And,
    Or,
    Implies,
    Iff,
    In,
    NotIn,
    Subset,
    ProperSubset,
    EmptySet,
    /// `∩`, `∪` or `\`. The words for them are names.
    SetOperator(Operator),
    /// The bars around the size of a set.
    OpenBar,
    CloseBar,
    /// The bar in `{x | φ}`.
    SuchThat,
    /// The `*` or `+` in `E*(x, y)`.
    Closure {
        reflexive: bool,
    },
    Models,
    OpenParen,
    CloseParen,
    OpenBrace,
    CloseBrace,
    OpenBracket,
    CloseBracket,
    Comma,
    Semicolon,
    Colon,
    Dot,
    DotDot,
    Plus,
    Star,
    Dash,
    DashDash,
    Slash,
    Percent,
    UnclosedString,
    UnclosedComment,
    /// A character that belongs to no token.
    Unknown,
    /// What the parser sees past the last token of an item.
    End,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Token {
    pub(crate) kind: Kind,
    pub(crate) span: Span,
    /// No token comes before it on its line.
    pub(crate) starts_line: bool,
    /// The lexer reported it, and gave it the kind that was probably meant.
    pub(crate) misspelt: bool,
}

const LESS: Kind = Kind::Compare(Comparison::Inequality(Inequality::Less));
const LESS_EQUAL: Kind = Kind::Compare(Comparison::Inequality(Inequality::LessEqual));
const GREATER: Kind = Kind::Compare(Comparison::Inequality(Inequality::Greater));
const GREATER_EQUAL: Kind = Kind::Compare(Comparison::Inequality(Inequality::GreaterEqual));

impl Kind {
    pub(crate) const EQUAL: Self = Self::Compare(Comparison::Equal);
    pub(crate) const NOT_EQUAL: Self = Self::Compare(Comparison::NotEqual);

    pub(crate) fn of_word(word: &str) -> Self {
        let structure = |kind| Self::Keyword(Keyword::Structure(kind));
        match word {
            "import" => Self::Keyword(Keyword::Import),
            "relation" => Self::Keyword(Keyword::Relation),
            "constant" => Self::Keyword(Keyword::Constant),
            "graph" => structure(StructureKind::Graph),
            "digraph" => structure(StructureKind::Digraph),
            "poset" => structure(StructureKind::Poset),
            "structure" => structure(StructureKind::Structure),
            "word" => structure(StructureKind::Word),
            "formula" => Self::Keyword(Keyword::Formula),
            "check" => Self::Keyword(Keyword::Check),
            "assert" => Self::Keyword(Keyword::Assert),
            "list" => Self::Keyword(Keyword::List),
            "count" => Self::Keyword(Keyword::Count),
            "minimize" => Self::Keyword(Keyword::Minimize),
            "maximize" => Self::Keyword(Keyword::Maximize),
            "verify" => Self::Keyword(Keyword::Verify),
            "assume" => Self::Keyword(Keyword::Assume),
            "find" => Self::Keyword(Keyword::Find),
            "distinguish" => Self::Keyword(Keyword::Distinguish),
            "succ" => Self::Builtin(Builtin::Succ),
            "inc" => Self::Builtin(Builtin::Inc),
            "distinct" => Self::Builtin(Builtin::Distinct),
            "edge" => Self::SortWord(SortWord::Edge),
            "edges" => Self::SortWord(SortWord::Edges),
            "true" => Self::Bool(true),
            "false" => Self::Bool(false),
            "card" => Self::Card,
            "where" => Self::Where,
            "forall" => Self::Forall,
            "exists" => Self::Exists,
            "not" => Self::Not,
            "and" => Self::And,
            "or" => Self::Or,
            "in" => Self::In,
            "notin" => Self::NotIn,
            "subset" => Self::Subset,
            _ => Self::Name,
        }
    }

    pub(crate) fn of_sign(sign: &str) -> Option<Self> {
        Some(match sign {
            "(" => Self::OpenParen,
            ")" => Self::CloseParen,
            "{" => Self::OpenBrace,
            "}" => Self::CloseBrace,
            "[" => Self::OpenBracket,
            "]" => Self::CloseBracket,
            "," => Self::Comma,
            ";" => Self::Semicolon,
            ":" => Self::Colon,
            "." => Self::Dot,
            ".." => Self::DotDot,
            "+" => Self::Plus,
            "*" => Self::Star,
            "-" => Self::Dash,
            "--" => Self::DashDash,
            "/" => Self::Slash,
            "%" => Self::Percent,
            "!" | "¬" => Self::Not,
            "&" | "&&" | "∧" => Self::And,
            "|" | "||" | "∨" => Self::Or,
            "->" | "=>" | "→" | "⇒" | "⟹" => Self::Implies,
            "<->" | "<=>" | "↔" | "⇔" | "⟺" => Self::Iff,
            "|=" | "⊨" => Self::Models,
            "=" => Self::EQUAL,
            "!=" | "≠" => Self::NOT_EQUAL,
            "<" => LESS,
            "<=" | "≤" => LESS_EQUAL,
            ">" => GREATER,
            ">=" | "≥" => GREATER_EQUAL,
            "∀" => Self::Forall,
            "∃" => Self::Exists,
            "∄" => Self::NotExists,
            "∈" => Self::In,
            "∉" => Self::NotIn,
            "⊆" => Self::Subset,
            "⊊" => Self::ProperSubset,
            "∅" => Self::EmptySet,
            "∩" => Self::SetOperator(Operator::Intersection),
            "∪" => Self::SetOperator(Operator::Union),
            "\\" | "∖" => Self::SetOperator(Operator::Difference),
            "⊤" => Self::Bool(true),
            "⊥" => Self::Bool(false),
            _ => return None,
        })
    }

    /// A name, or a reserved word that people take for one.
    pub(crate) fn is_name_like(self) -> bool {
        matches!(
            self,
            Self::Name | Self::Keyword(_) | Self::Builtin(_) | Self::SortWord(_) | Self::Card
        )
    }

    /// A sign that makes an atom of the terms on its two sides.
    pub(crate) fn is_infix(self) -> bool {
        matches!(self, Self::Compare(_)) || self.starts_bound()
    }

    /// A sign that gives the variables of a quantifier their range.
    pub(crate) fn starts_bound(self) -> bool {
        matches!(
            self,
            Self::In | Self::NotIn | Self::Subset | Self::ProperSubset
        )
    }

    pub(crate) fn is_opener(self) -> bool {
        matches!(
            self,
            Self::OpenParen | Self::OpenBrace | Self::OpenBracket | Self::OpenBar
        )
    }

    pub(crate) fn is_closer(self) -> bool {
        matches!(
            self,
            Self::CloseParen | Self::CloseBrace | Self::CloseBracket | Self::CloseBar
        )
    }

    pub(crate) fn is_quantifier(self) -> bool {
        matches!(self, Self::Forall | Self::Exists | Self::NotExists)
    }

    pub(crate) fn arithmetic(self) -> Option<Operator> {
        Some(match self {
            Self::Plus => Operator::Add,
            Self::Dash => Operator::Subtract,
            Self::Star => Operator::Multiply,
            Self::Slash => Operator::Divide,
            Self::Percent => Operator::Remainder,
            _ => return None,
        })
    }

    pub(crate) fn starts_term(self) -> bool {
        self.is_name_like()
            || matches!(
                self,
                Self::Number
                    | Self::String
                    | Self::EmptySet
                    | Self::OpenParen
                    | Self::OpenBrace
                    | Self::OpenBar
            )
    }

    pub(crate) fn is_connective(self) -> bool {
        matches!(self, Self::And | Self::Or | Self::Implies | Self::Iff)
    }

    pub(crate) fn starts_formula(self) -> bool {
        self.starts_term() || self.is_quantifier() || matches!(self, Self::Bool(_) | Self::Not)
    }
}

/// Ordo's spelling of a sign that other languages write differently. A sign with several meanings,
/// such as `~`, is [`Kind::Unknown`] and left to [`crate::advice`].
pub(crate) fn respelling(sign: &str) -> Option<&'static str> {
    Some(match sign {
        "==" | "===" | ":=" => "=",
        "<>" | "!==" | "/=" | "~=" => "!=",
        "=<" => "<=",
        "/\\" => "&",
        "\\/" => "|",
        "-->" | "==>" => "->",
        "⟶" => "→",
        "⟷" => "↔",
        "|-" => "|=",
        "⊧" | "⊢" => "⊨",
        "..." | "…" | "..=" => "..",
        "–" | "—" => "--",
        _ => return None,
    })
}
