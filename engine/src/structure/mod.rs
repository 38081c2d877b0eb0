//! Finite structures: a universe, indexed relations, constants and perhaps a fixed order.

mod builder;
mod chains;
mod cover;
mod expansion;
mod names;
mod order;
mod poset;
mod relation;
#[cfg(test)]
mod tests;

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fmt;
use std::sync::{Arc, LazyLock, OnceLock};

pub use builder::{Builder, Family};
pub(crate) use chains::Chains;
use names::Names;
pub(crate) use names::number;
pub(crate) use order::Order;
pub(crate) use relation::{Binary, Relation, Rows, Unary, Wide};

use crate::error::Error;
use crate::resources::Exhausted;
pub(crate) use crate::value::Element;
use crate::value::Symbol;

/// The edge relation of graphs and digraphs, and what edge variables range over.
pub(crate) const EDGES: &str = "E";

/// The partial order of a poset.
pub(crate) const BELOW: &str = "Leq";

/// The letter whose positions a relation of this name holds in a word: c for `P_c`.
pub(crate) fn letter(name: &str) -> Option<char> {
    name.strip_prefix("P_")?.parse().ok()
}

/// The rules that a structure obeys.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// `E` is symmetric and has no loops.
    Graph,
    /// `E` is any binary relation.
    Digraph,
    /// `Leq` is a partial order.
    Poset,
    /// Any relations.
    Structure,
    /// Positions in a fixed order, with `P_a` where the letter `a` stands.
    Word,
}

impl Kind {
    /// The relation that the edge statements of this kind give.
    pub(crate) fn edge_symbol(self) -> Option<&'static str> {
        match self {
            Self::Graph | Self::Digraph => Some(EDGES),
            Self::Poset => Some(BELOW),
            Self::Structure | Self::Word => None,
        }
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Graph => "graph",
            Self::Digraph => "digraph",
            Self::Poset => "poset",
            Self::Structure => "structure",
            Self::Word => "word",
        })
    }
}

/// A finite structure, made by a [`Builder`]. Clones share their elements and relations.
#[derive(Clone, Debug)]
pub struct Structure {
    kind: Kind,
    names: Arc<Names>,
    relations: BTreeMap<Symbol, Arc<Relation>>,
    constants: BTreeMap<Symbol, Element>,
    order: Option<Order>,
    /// Clique-width labels, for structures that are built on this one. Trailing elements may lack
    /// an entry.
    labels: Arc<[Option<u64>]>,
    unions: Arc<[[u32; 3]]>,
    /// See [`with_picked_order`](Self::with_picked_order).
    picked: Arc<OnceLock<Order>>,
    /// From a tree decomposition that was given for it.
    elimination_order: Option<Arc<[Element]>>,
}

impl Structure {
    /// The kind.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// The number of elements.
    pub fn size(&self) -> usize {
        self.names.len()
    }

    /// The elements, in the order in which they were added.
    pub fn elements(&self) -> impl ExactSizeIterator<Item = Element> + Clone + use<> {
        (0..self.size()).map(Element::at)
    }

    /// The element with this name.
    pub fn element(&self, name: &str) -> Option<Element> {
        self.names.find(name)
    }

    /// The name of an element.
    ///
    /// # Panics
    /// If the element belongs to another, larger structure.
    pub fn name(&self, element: Element) -> Cow<'_, str> {
        self.names.name(element)
    }

    /// The name, arity and number of tuples of each relation.
    pub fn relations(&self) -> impl Iterator<Item = (&str, usize, usize)> {
        let relations = self.relations.iter();
        relations.map(|(name, relation)| (&**name, relation.arity(), relation.len()))
    }

    /// The tuples of a relation, ascending in their first element. It has none if it is not here.
    pub fn tuples(&self, name: &str) -> impl Iterator<Item = Vec<Element>> + use<'_> {
        self.relation(name).into_iter().flat_map(Relation::tuples)
    }

    /// The elements in the fixed order or, without one, as they were added.
    pub fn sequence(&self) -> impl ExactSizeIterator<Item = Element> {
        (0..self.size()).map(|position| self.order().at(position))
    }

    /// The name and value of each constant.
    pub fn constants(&self) -> impl Iterator<Item = (&str, Element)> {
        self.constants
            .iter()
            .map(|(name, &element)| (&**name, element))
    }

    /// Whether `<` and `succ` have a fixed meaning here. If not, each engine picks an order.
    pub fn has_fixed_order(&self) -> bool {
        self.order.is_some()
    }

    /// This structure with the fixed order `sequence`, which lists every element once.
    pub fn with_order(&self, sequence: &[Element]) -> Result<Self, Error> {
        Ok(Self {
            order: Some(Order::listed(sequence, &self.names)?),
            ..self.clone()
        })
    }

    /// This structure with the order that `pick` gives, which is the same at every call and so is
    /// kept for the next.
    pub(crate) fn with_picked_order(
        &self,
        pick: impl FnOnce() -> Result<Order, Exhausted>,
    ) -> Result<Self, Exhausted> {
        let order = self.picked.get().cloned().map_or_else(pick, Ok)?;
        Ok(Self {
            order: Some(self.picked.get_or_init(|| order).clone()),
            ..self.clone()
        })
    }

    /// `order` lists every element once.
    pub(crate) fn with_elimination_order(&self, order: Vec<Element>) -> Self {
        Self {
            elimination_order: Some(order.into()),
            ..self.clone()
        }
    }

    pub(crate) fn elimination_order(&self) -> Option<&Arc<[Element]>> {
        self.elimination_order.as_ref()
    }

    /// The fixed order or, without one, the order in which the elements were added.
    pub(crate) fn order(&self) -> &Order {
        self.order.as_ref().unwrap_or(&Order::Natural)
    }

    /// A word has every `P_c`, also for letters that do not occur.
    pub(crate) fn relation(&self, name: &str) -> Option<&Relation> {
        static NOWHERE: LazyLock<Relation> = LazyLock::new(|| Relation::Unary(Unary::default()));
        let is_letter = || letter(name).is_some();
        let stored = self.relations.get(name).map(Arc::as_ref);
        stored.or_else(|| (self.kind == Kind::Word && is_letter()).then(|| &*NOWHERE))
    }

    pub(crate) fn shared_relation(&self, name: &str) -> Option<Arc<Relation>> {
        self.relations.get(name).cloned()
    }

    /// For each union that the structure was built by: where its left operand starts among the
    /// elements, where its right one starts, and where that ends. Neither is empty.
    pub(crate) fn unions(&self) -> &[[u32; 3]] {
        &self.unions
    }

    /// A binary relation that is stored as pairs. [`listed`](Self::listed) makes all so.
    pub(crate) fn binary(&self, name: &str) -> Option<&Binary> {
        match self.relation(name)? {
            Relation::Binary(binary) => Some(binary),
            _ => None,
        }
    }

    pub(crate) fn constant(&self, name: &str) -> Option<Element> {
        self.constants.get(name).copied()
    }

    /// What edge variables range over, in ascending order. An edge of a graph appears once, with
    /// its smaller end first.
    pub(crate) fn edges(&self) -> impl Iterator<Item = (Element, Element)> {
        let pairs = self.binary(EDGES).into_iter().flat_map(Binary::pairs);
        pairs.filter(|(from, to)| self.kind != Kind::Graph || from < to)
    }

    /// The number of [`edges`](Self::edges).
    pub(crate) fn edge_count(&self) -> usize {
        let pairs = self.binary(EDGES).map_or(0, Binary::len);
        pairs / if self.kind == Kind::Graph { 2 } else { 1 }
    }

    /// The same structure with no fixed order. A word becomes a plain structure, which then needs
    /// the `letters` that a formula speaks of spelled out.
    pub(crate) fn unordered<'s>(&self, letters: impl Iterator<Item = &'s Symbol>) -> Self {
        let mut plain = Self {
            order: None,
            ..self.clone()
        };
        if self.kind == Kind::Word {
            plain.kind = Kind::Structure;
            for name in letters {
                let nowhere = || Arc::new(Relation::Unary(Unary::default()));
                plain.relations.entry(name.clone()).or_insert_with(nowhere);
            }
        }
        plain
    }

    /// An estimate of the memory held, with all indexes built.
    pub(crate) fn bytes(&self) -> usize {
        let relations = self.relations.values().map(|relation| relation.bytes());
        self.names.bytes() + relations.sum::<usize>()
    }
}
