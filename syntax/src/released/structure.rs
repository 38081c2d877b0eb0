//! Resolved structures: how to build each one, and what is known of it beforehand.

use crate::id_set::IdSet;
use crate::{FileId, OrderUse, Predicate, Span, StructureId, StructureKind, SymbolId, Text};

/// A named structure.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Structure {
    /// Its name.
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
    /// Whether it is a word or a copy of one, and so has every `P_c`.
    pub has_letters: bool,
    /// Whether it has an order of its own, or of the structure it copies.
    pub fixed_order: bool,
    /// Whether it is faulty, or depends on something that is.
    pub broken: bool,
    pub(super) symbols: IdSet,
}

impl Structure {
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
    /// `path(n)`
    Path(u64),
    /// `cycle(n)`
    Cycle(u64),
    /// `complete(n)`
    Complete(u64),
    /// `empty(n)`
    Empty(u64),
    /// `star(leaves)`
    Star(u64),
    /// `bipartite(a, b)`
    Bipartite(u64, u64),
    /// `grid(rows, columns)`
    Grid { rows: u64, columns: u64 },
    /// `hypercube(dimension)`
    Hypercube(u64),
    /// `tree(branching, size)`
    Tree { branching: u64, size: u64 },
    /// `petersen()`
    Petersen,
    /// `random(size, edges, seed)`
    Random { size: u64, edges: u64, seed: u64 },
    /// The name of a structure.
    Named(StructureId),
    /// `complement(A)`
    Complement(Box<Source>),
    /// `union(A, …)`, at least one.
    Union(Vec<Source>),
    /// `join(A, …)`, at least one.
    Join(Vec<Source>),
    /// `node(label)`
    Node(u64),
    /// `connect(source, from, to)`
    Connect {
        source: Box<Source>,
        from: u64,
        to: u64,
    },
    /// `relabel(source, from, to)`
    Relabel {
        source: Box<Source>,
        from: u64,
        to: u64,
    },
    /// `interpret(A, domain, adjacent)`
    Interpret(Box<Interpretation>),
    /// `ordered_matching(G)`
    OrderedMatching(Box<Source>),
    /// `star_forest(G)`
    StarForest(Box<Source>),
    /// `load(…)`
    Load(crate::Load),
    /// `repeat(letters, times)`, or a string alone for `times` = 1.
    Word { letters: Text, times: u64 },
    /// A fault; found only in what is `broken`.
    Invalid,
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
    /// `symbol = element`
    Constant { symbol: SymbolId, element: Text },
    /// `order = [elements]`
    Order(Vec<Text>),
    /// `order = natural`
    NaturalOrder,
}
