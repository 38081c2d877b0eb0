//! Resolved structures: how to build each one, and what is known of it beforehand.

use super::{Comprehension, Term};
use crate::id_set::IdSet;
use crate::internal::{
    FileId, FormulaId, OrderUse, Span, StructureId, StructureKind, SymbolId, Text,
};

/// A named structure, or a source that stands in a command.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Structure {
    /// Its name, or else the text of its source.
    pub name: String,
    /// The file that declares it.
    pub file: FileId,
    /// The whole declaration.
    pub span: Span,
    /// The name in the declaration.
    pub name_span: Span,
    /// Its doc comment.
    pub doc: Option<String>,
    /// Its keyword.
    pub kind: StructureKind,
    /// What follows `=`. A word always has one.
    pub source: Option<Source>,
    /// The statements of its body, in source order.
    pub body: Vec<Statement>,
    /// The positions in `body` of the comprehensions, each after those whose relations it uses.
    pub definitions: Vec<usize>,
    /// Whether it stands in a command. Its source may then use the numbers that the command binds.
    pub is_inline: bool,
    /// Whether it is a word or a copy of one, and so has every `P_c`.
    pub has_letters: bool,
    /// Whether it has an order of its own, or of the structure it copies.
    pub fixed_order: bool,
    /// Whether it is faulty, or depends on something that is.
    pub broken: bool,
    pub(crate) symbols: IdSet,
}

impl Structure {
    /// Its source and all sources nested in it.
    pub fn sources(&self) -> impl Iterator<Item = &Source> {
        let mut pending: Vec<&Source> = self.source.iter().collect();
        std::iter::from_fn(move || {
            let next = pending.pop()?;
            pending.extend(next.parts());
            Some(next)
        })
    }

    /// Whether its source uses a number that its command binds.
    pub fn has_variables(&self) -> bool {
        let numbers = self.sources().flat_map(Source::numbers);
        self.is_inline
            && numbers
                .flat_map(Term::subterms)
                .any(|it| it.depth().is_some())
    }

    /// Its relations and constants, apart from the letters of a word.
    pub fn symbols(&self) -> impl Iterator<Item = SymbolId> + use<> {
        self.symbols.to_vec().into_iter().map(SymbolId)
    }
}

/// A recipe for a structure.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Source {
    /// Where it stands.
    pub span: Span,
    /// Its form.
    pub kind: SourceKind,
}

impl Source {
    /// The sources directly inside it.
    pub fn parts(&self) -> &[Self] {
        match &self.kind {
            SourceKind::Union(parts) | SourceKind::Join(parts) => parts,
            SourceKind::Product(parts) => &parts[..],
            SourceKind::Complement(source)
            | SourceKind::Line(source)
            | SourceKind::OrderedMatching(source)
            | SourceKind::StarForest(source)
            | SourceKind::Connect { source, .. }
            | SourceKind::Relabel { source, .. } => std::slice::from_ref(source),
            SourceKind::Interpret(it) => std::slice::from_ref(&it.source),
            SourceKind::Generated(..)
            | SourceKind::Named(..)
            | SourceKind::Load { .. }
            | SourceKind::Word { .. }
            | SourceKind::Invalid => &[],
        }
    }

    /// Its own arguments that are numbers.
    pub fn numbers(&self) -> &[Term] {
        match &self.kind {
            SourceKind::Generated(_, numbers) => numbers,
            SourceKind::Connect { labels, .. } | SourceKind::Relabel { labels, .. } => &labels[..],
            SourceKind::Load { index: number, .. } | SourceKind::Word { times: number, .. } => {
                number.as_slice()
            }
            SourceKind::Named(_)
            | SourceKind::Complement(_)
            | SourceKind::Union(_)
            | SourceKind::Join(_)
            | SourceKind::Line(_)
            | SourceKind::Product(_)
            | SourceKind::Interpret(_)
            | SourceKind::OrderedMatching(_)
            | SourceKind::StarForest(_)
            | SourceKind::Invalid => &[],
        }
    }

    /// Whether it brings its natural order along as a fixed one. A source around it drops that.
    pub fn is_ordered(&self) -> bool {
        matches!(
            self.kind,
            SourceKind::OrderedMatching(_) | SourceKind::StarForest(_)
        )
    }
}

/// The forms of source.
///
/// A word has `Word`, `Load` or the name of a word; nothing else has `Word`.
#[derive(Clone, Debug, PartialEq)]
#[allow(missing_docs, reason = "each variant shows its fields in place")]
pub enum SourceKind {
    /// Such as `grid(rows, columns)`, with as many numbers as it takes.
    Generated(Generator, Vec<Term>),
    /// The name of a structure.
    Named(StructureId),
    /// `complement(A)`
    Complement(Box<Source>),
    /// `union(A, …)`, at least one.
    Union(Vec<Source>),
    /// `join(A, …)`, at least one.
    Join(Vec<Source>),
    /// `line(A)`
    Line(Box<Source>),
    /// `product(A, B)`
    Product(Box<[Source; 2]>),
    /// `connect(source, from, to)`
    Connect {
        source: Box<Source>,
        labels: Box<[Term; 2]>,
    },
    /// `relabel(source, from, to)`
    Relabel {
        source: Box<Source>,
        labels: Box<[Term; 2]>,
    },
    /// `interpret(A, domain, adjacent)`
    Interpret(Box<Interpretation>),
    /// `ordered_matching(G)`
    OrderedMatching(Box<Source>),
    /// `star_forest(G)`
    StarForest(Box<Source>),
    /// `load(path, index)`. The index of `load` itself is `None`.
    Load {
        load: crate::Load,
        index: Option<Term>,
    },
    /// `repeat(letters, times)`, or a string alone.
    Word { letters: Text, times: Option<Term> },
    /// A fault; found only in what is `broken`.
    Invalid,
}

/// The sources that take nothing but numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Generator {
    /// `path(n)`
    Path,
    /// `cycle(n)`
    Cycle,
    /// `complete(n)`
    Complete,
    /// `empty(n)`
    Empty,
    /// `star(leaves)`
    Star,
    /// `bipartite(a, b)`
    Bipartite,
    /// `grid(rows, columns)`
    Grid,
    /// `hypercube(dimension)`
    Hypercube,
    /// `tree(branching, size)`
    Tree,
    /// `petersen()`
    Petersen,
    /// `random(size, edges, seed)`
    Random,
    /// `node(label)`
    Node,
}

/// The arguments of `interpret`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Interpretation {
    /// The structure that is asked: a named one as it is, any other built under the kind of the
    /// declaration.
    pub source: Source,
    /// Which elements stay; takes one element.
    pub domain: Predicate,
    /// Which pairs are edges; takes two elements.
    pub adjacent: Predicate,
    /// How the two predicates rest on the order of `source`.
    pub order: OrderUse,
}

/// A formula or relation passed by name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Predicate {
    /// The name.
    pub span: Span,
    /// What it means.
    pub kind: PredicateKind,
}

/// The forms of predicate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PredicateKind {
    /// A formula whose parameters are elements.
    Formula(FormulaId),
    /// A relation.
    Relation(SymbolId),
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

/// The forms of statement. A body assigns each symbol, and the order, at most once.
#[derive(Clone, Debug, PartialEq)]
#[allow(missing_docs, reason = "each variant shows its fields in place")]
pub enum StatementKind {
    /// An element alone.
    Element(Text),
    /// `first..last`, with both ends and `first <= last`.
    Range { first: u64, last: u64 },
    /// An edge from each element to the next, at least two, with the arrow of the kind.
    Edges(Vec<Text>),
    /// `symbol = {tuples}`; each tuple has the symbol's arity.
    Relation {
        symbol: SymbolId,
        tuples: Vec<Vec<Text>>,
    },
    /// `symbol = load(path)`, where `call` is the span of `load(…)`.
    LoadedRelation {
        symbol: SymbolId,
        load: crate::Load,
        call: Span,
    },
    /// `symbol = {(x, y) | φ}`, with how φ rests on the order of the structure.
    DefinedRelation {
        symbol: SymbolId,
        comprehension: Box<Comprehension>,
        order: OrderUse,
    },
    /// `symbol = element`
    Constant { symbol: SymbolId, element: Text },
    /// `order = [elements]`
    Order(Vec<Text>),
    /// `order = natural`
    NaturalOrder,
}
