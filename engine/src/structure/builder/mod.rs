//! Assembles a structure from elements, edges, relations, constants and an order.

mod closure;
mod compose;
mod encodings;
mod families;
mod implied;
mod random;

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::sync::Arc;

use itertools::Itertools;

pub use self::families::Family;
use super::{BELOW, Binary, EDGES, Element, Kind, Names, Order, Relation, Structure, Unary};
use crate::error::Error;
use crate::resources::{Budget, Reservation, limits};
use crate::value::Symbol;

/// A structure under construction.
///
/// Edges become `E` or, in a poset, generate `Leq`. Every step checks the [`limits`] and the budget
/// before it allocates. The [`Element`]s handed to a builder must be its own.
///
/// ```
/// use ordo_engine::{Budget, Builder, Kind};
///
/// let budget = Budget::default();
/// let mut builder = Builder::new(Kind::Digraph, &budget);
/// let (plan, build) = (builder.add_element("plan")?, builder.add_element("build")?);
/// builder.add_edge(plan, build)?;
/// builder.set_relation("Done", 1, &[plan])?;
/// assert_eq!(
///     builder.finish()?.declaration("Tasks"),
///     r#"digraph Tasks { "plan" "build"; "plan" -> "build"; Done = {"plan"} }"#
/// );
/// # Ok::<(), ordo_engine::Error>(())
/// ```
#[derive(Debug)]
pub struct Builder<'a> {
    budget: &'a Budget,
    memory: Reservation<'a>,
    kind: Kind,
    names: Names,
    /// With repeats. In a graph, one direction stands for both.
    arcs: Vec<(Element, Element)>,
    /// Narrow partial orders of which `arcs` has only generators, each with its first element.
    implied: Vec<(usize, Arc<Relation>)>,
    /// Whether a plain structure gets an `E`, even an empty one.
    has_edges: bool,
    labels: Vec<Option<u64>>,
    /// See [`Structure::unions`].
    unions: Vec<[u32; 3]>,
    relations: BTreeMap<Symbol, Arc<Relation>>,
    constants: BTreeMap<Symbol, Element>,
    /// The fixed order, and how many elements there were when it was fixed.
    order: Option<(Order, usize)>,
}

impl<'a> Builder<'a> {
    /// A structure with no elements.
    pub fn new(kind: Kind, budget: &'a Budget) -> Self {
        Self {
            budget,
            memory: budget.empty_reservation(),
            kind,
            names: Names::default(),
            arcs: Vec::new(),
            implied: Vec::new(),
            has_edges: matches!(kind, Kind::Graph | Kind::Digraph),
            labels: Vec::new(),
            unions: Vec::new(),
            relations: BTreeMap::new(),
            constants: BTreeMap::new(),
            order: (kind == Kind::Word).then_some((Order::Natural, 0)),
        }
    }

    /// The word that has the letters of `text`, `repeats` times over.
    pub fn word(text: &str, repeats: u64, budget: &'a Budget) -> Result<Self, Error> {
        let length = limits::elements(text.chars().count() as u128 * u128::from(repeats))?;
        let mut word = Self::numbered(Kind::Word, length as u128, budget)?;
        word.memory.grow(2 * length * size_of::<Element>())?;
        let mut meter = budget.meter();
        let mut positions = BTreeMap::<char, Vec<Element>>::new();
        for (position, letter) in text.chars().cycle().take(length).enumerate() {
            meter.tick()?;
            positions
                .entry(letter)
                .or_default()
                .push(Element::at(position));
        }
        for (letter, members) in positions {
            let relation = Arc::new(Relation::Unary(Unary::new(members)));
            word.relations
                .insert(format!("P_{letter}").into(), relation);
        }
        word.set_natural_order();
        Ok(word)
    }

    /// The elements and edges of `source`, under the rules of `kind`.
    ///
    /// The edges of a poset are its pairs x ≠ y with `Leq(x, y)`. A graph takes edges without
    /// direction or loops, and gives the other kinds both directions.
    pub fn from_edges(kind: Kind, source: &Structure, budget: &'a Budget) -> Result<Self, Error> {
        let mut builder = Self::new(kind, budget);
        builder.memory.grow(source.names.bytes())?;
        builder.names = Names::clone(&source.names);
        builder.labels = source.labels.to_vec();
        builder.unions = source.unions.to_vec();
        builder.has_edges = true;
        let symbols = if kind == Kind::Poset {
            [BELOW, EDGES]
        } else {
            [EDGES, BELOW]
        };
        let binary = |&name| {
            Some((
                name,
                source.shared_relation(name).filter(|it| it.arity() == 2)?,
            ))
        };
        let Some((name, relation)) = symbols.iter().find_map(binary) else {
            return Ok(builder);
        };
        let Relation::Binary(edges) = &*relation else {
            builder.add_partial_order(relation)?;
            return Ok(builder);
        };
        let mut meter = budget.meter();
        for (from, to) in edges.pairs() {
            meter.tick()?;
            let is_loop =
                from == to && (name == BELOW || matches!(kind, Kind::Graph | Kind::Poset));
            let is_mirror = kind == Kind::Graph && to < from && edges.contains(to, from);
            if !is_loop && !is_mirror {
                builder.push_arc(from, to)?;
            }
        }
        Ok(builder)
    }

    /// Like [`from_edges`](Self::from_edges), and with the relations, constants and order of
    /// `source` too.
    pub fn from_structure(
        kind: Kind,
        source: &Structure,
        budget: &'a Budget,
    ) -> Result<Self, Error> {
        let mut builder = match kind {
            Kind::Graph | Kind::Digraph | Kind::Poset => Self::from_edges(kind, source, budget)?,
            Kind::Structure | Kind::Word => Self {
                names: Names::clone(&source.names),
                ..Self::new(kind, budget)
            },
        };
        builder.relations = source.relations.clone();
        builder.constants = source.constants.clone();
        if let Some(order) = &source.order {
            builder.order = Some((order.clone(), source.size()));
        }
        Ok(builder)
    }

    pub(crate) fn numbered(kind: Kind, size: u128, budget: &'a Budget) -> Result<Self, Error> {
        Ok(Self {
            names: Names::numbered(limits::elements(size)?),
            ..Self::new(kind, budget)
        })
    }

    /// The element with this name, if there is one yet.
    pub fn element(&self, name: &str) -> Option<Element> {
        self.names.find(name)
    }

    /// The element with this name, which is added if it is new.
    pub fn add_element(&mut self, name: &str) -> Result<Element, Error> {
        if let Some(element) = self.names.find(name) {
            return Ok(element);
        }
        limits::elements(self.names.len() as u128 + 1)?;
        self.memory.grow(Names::BYTES_A_NAME)?;
        Ok(self.names.push(name))
    }

    /// Adds an element for each number that names none yet.
    pub fn add_numbers(&mut self, numbers: RangeInclusive<u64>) -> Result<(), Error> {
        if numbers.is_empty() {
            return Ok(());
        }
        let count = limits::elements(u128::from(numbers.end() - numbers.start()) + 1)?;
        let fits = self.names.len() + count <= limits::ELEMENTS;
        if fits && self.names.extend_run(*numbers.start(), count) {
            return Ok(());
        }
        let mut meter = self.budget.meter();
        for number in numbers {
            meter.spend(16)?;
            self.add_element(&number.to_string())?;
        }
        Ok(())
    }

    /// Adds the edge from `from` to `to`. In a graph it has no direction. A loop in a graph or a
    /// poset is an error, and so is any edge in a word.
    pub fn add_edge(&mut self, from: Element, to: Element) -> Result<(), Error> {
        let name = || self.names.name(from);
        let fault = match self.kind {
            Kind::Graph if from == to => format!("a graph has no loops, but `{}` has one", name()),
            Kind::Poset if from == to => {
                format!("a poset has no cycles, but `{}` has a loop", name())
            }
            Kind::Word => "a word has no edges".into(),
            _ => return self.push_arc(from, to),
        };
        Err(Error::InvalidStructure(fault))
    }

    /// Makes room for so many more edges at once, which takes less memory than growing.
    pub fn reserve_edges(&mut self, count: usize) -> Result<(), Error> {
        self.reserve_arcs(count as u128)
    }

    /// Adds or replaces a relation. `cells` holds its tuples one after another.
    ///
    /// In a digraph, `E` replaces the edges added so far. `E` in a graph and `Leq` in a poset come
    /// from the edges alone, and setting them is an error.
    pub fn set_relation(
        &mut self,
        name: &str,
        arity: usize,
        cells: &[Element],
    ) -> Result<(), Error> {
        if arity == 0 || !cells.len().is_multiple_of(arity) || (name == EDGES && arity != 2) {
            return Err(Error::Malformed(format!(
                "`{name}` cannot have arity {arity} here"
            )));
        }
        limits::tuples((cells.len() / arity) as u128)?;
        match (self.kind, name) {
            (Kind::Graph, EDGES) | (Kind::Poset, BELOW) => Err(Error::InvalidStructure(format!(
                "`{name}` of a {} comes from its edges and cannot be assigned",
                self.kind
            ))),
            (Kind::Digraph | Kind::Structure, EDGES) => {
                self.arcs.clear();
                self.has_edges = true;
                cells
                    .iter()
                    .tuples()
                    .try_for_each(|(&from, &to)| self.push_arc(from, to))
            }
            _ => {
                self.memory.grow(3 * size_of_val(cells))?;
                let relation = Relation::new(arity, cells, &mut self.budget.meter())?;
                self.relations.insert(name.into(), Arc::new(relation));
                Ok(())
            }
        }
    }

    /// Adds or replaces a constant.
    pub fn set_constant(&mut self, name: &str, element: Element) {
        self.constants.insert(name.into(), element);
    }

    /// Fixes the linear order. `sequence` lists every element once, and none may be added later.
    pub fn set_order(&mut self, sequence: &[Element]) -> Result<(), Error> {
        self.order = Some((Order::listed(sequence, &self.names)?, self.names.len()));
        Ok(())
    }

    /// Fixes the linear order as that in which the elements were added. None may be added later.
    pub fn set_natural_order(&mut self) {
        self.order = Some((Order::Natural, self.names.len()));
    }

    /// Indexes the relations and checks the rules of the kind.
    pub fn finish(mut self) -> Result<Structure, Error> {
        if let Some((_, ordered)) = self.order
            && ordered < self.names.len()
        {
            let name = self.names.name(Element::at(ordered));
            return Err(Error::InvalidStructure(format!(
                "the fixed order leaves out the new element `{name}`"
            )));
        }
        if self.has_edges || self.kind == Kind::Poset {
            let edges = self.index_arcs()?;
            let (name, relation) = match self.kind {
                Kind::Poset => (
                    BELOW,
                    closure::partial_order(&edges, &self.names, self.budget)?,
                ),
                _ => (EDGES, Relation::Binary(edges)),
            };
            self.relations.insert(name.into(), Arc::new(relation));
        }
        self.list_outgrown_chains()?;
        Ok(Structure {
            kind: self.kind,
            names: Arc::new(self.names),
            relations: self.relations,
            constants: self.constants,
            order: self.order.map(|(order, _)| order),
            labels: self.labels.into(),
            unions: self.unions.into(),
            picked: Arc::default(),
            elimination_order: None,
        })
    }

    /// Moves the arcs into a relation.
    fn index_arcs(&mut self) -> Result<Binary, Error> {
        let arcs = std::mem::take(&mut self.arcs);
        self.memory
            .grow(size_of_val(&arcs[..]) + size_of::<u32>() * self.names.len())?;
        let meter = &mut self.budget.meter();
        Ok(match self.kind {
            Kind::Graph => Binary::symmetric(&arcs, meter)?,
            _ => Binary::directed(arcs.iter().copied(), meter)?,
        })
    }

    /// Makes room for `count` more arcs, or refuses them.
    fn reserve_arcs(&mut self, count: u128) -> Result<(), Error> {
        let total = count.saturating_add(self.arcs.len() as u128);
        limits::tuples(total.saturating_mul(if self.kind == Kind::Graph { 2 } else { 1 }))?;
        let capacity = self.arcs.capacity();
        if total > capacity as u128 {
            let wanted = (total as usize).max(capacity + capacity / 2);
            self.memory
                .grow((wanted - capacity) * size_of::<(Element, Element)>())?;
            self.arcs.reserve_exact(wanted - self.arcs.len());
        }
        Ok(())
    }

    fn push_arc(&mut self, from: Element, to: Element) -> Result<(), Error> {
        self.reserve_arcs(1)?;
        self.has_edges = true;
        self.arcs.push((from, to));
        Ok(())
    }

    /// Adds the `count` edges of a source. They point as given in a digraph or poset, and both ways
    /// in a plain structure.
    fn link(
        &mut self,
        count: u128,
        edges: impl Iterator<Item = (usize, usize)>,
    ) -> Result<(), Error> {
        let both_ways = self.kind == Kind::Structure;
        self.reserve_arcs(count.saturating_mul(if both_ways { 2 } else { 1 }))?;
        self.has_edges = true;
        let mut meter = self.budget.meter();
        for (from, to) in edges {
            meter.tick()?;
            let (from, to) = (Element::at(from), Element::at(to));
            self.add_edge(from, to)?;
            if both_ways {
                self.add_edge(to, from)?;
            }
        }
        Ok(())
    }
}
