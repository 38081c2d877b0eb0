//! The relations that one query speaks of, with the indexes that its plan asks for.
//!
//! Ground sets are unary relations. An edge is its number among the edges and `inc` is a binary
//! relation between elements and those numbers, so the rest of the engine knows no sorts: a variable
//! ranges over the numbers below the size of its domain.

use std::borrow::Cow;
use std::sync::OnceLock;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use crate::logic::{Sort, Symbol, Term};
use crate::resources::{Budget, Exhausted, Reservation};
use crate::structure::{Binary, Chains, EDGES, Element, Kind, Relation, Rows, Structure, Wide};
use crate::value::Value;

/// A set is stored in blocks of so many bits, which bit-parallel tests take at once.
pub(crate) const BLOCK: usize = 512;

const PROVIDED: &str = "the structure has all that the formula speaks of";

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct RelationId(u32);

/// How the tuples of a relation are stored.
#[derive(Clone, Copy)]
pub(crate) enum Tuples<'a> {
    Set(&'a [Element]),
    Pairs(&'a Binary),
    Wide(&'a Wide),
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Name {
    Relation(Symbol),
    Literal(Term),
    /// With whether it has the first and the last end of each edge.
    Incidence([bool; 2]),
}

enum Stored<'a> {
    Set(Cow<'a, [Element]>),
    Pairs(&'a Binary),
    Wide(&'a Wide),
    Derived(Binary),
}

struct Table<'a> {
    stored: Stored<'a>,
    /// For each argument, the size of its domain.
    domains: Vec<usize>,
    len: usize,
    /// For each argument, the values that occur there.
    columns: Vec<OnceLock<Vec<Element>>>,
    bits: OnceLock<FixedBitSet>,
    bit_rows: [OnceLock<Box<[OnceLock<FixedBitSet>]>>; 2],
}

/// The rows of a dense binary relation as bit sets, each built on first use.
#[derive(Clone, Copy)]
pub(crate) struct BitRows<'a> {
    lists: &'a Rows<Element>,
    bits: &'a [OnceLock<FixedBitSet>],
}

impl<'a> BitRows<'a> {
    /// Adds the cost of building the row to `steps`.
    #[inline]
    pub(crate) fn row(self, key: Element, steps: &mut usize) -> &'a FixedBitSet {
        self.bits[key.index()].get_or_init(|| {
            let list = self.lists.row(key);
            *steps += list.len();
            let mut bits = blank(self.bits.len());
            bits.extend(list.iter().map(|member| member.index()));
            bits
        })
    }
}

pub(crate) struct Database<'a> {
    pub(crate) structure: &'a Structure,
    pub(crate) budget: &'a Budget,
    /// All that lives as long as the query.
    pub(crate) memory: Reservation<'a>,
    ids: FxHashMap<Name, RelationId>,
    tables: Vec<Table<'a>>,
    edges: Option<Vec<(Element, Element)>>,
}

impl<'a> Database<'a> {
    pub(crate) fn new(structure: &'a Structure, budget: &'a Budget) -> Self {
        Self {
            structure,
            budget,
            memory: budget.empty_reservation(),
            ids: FxHashMap::default(),
            tables: Vec::new(),
            edges: None,
        }
    }

    /// How many values a variable for elements or edges has.
    pub(crate) fn domain(&mut self, sort: Sort) -> Result<usize, Exhausted> {
        Ok(match sort {
            Sort::Edge => self.edges()?.len(),
            _ => self.structure.size(),
        })
    }

    /// A bound on every domain that was asked for.
    pub(crate) fn largest_domain(&self) -> usize {
        let edges = self.edges.as_ref().map_or(0, Vec::len);
        edges.max(self.structure.size())
    }

    /// What a number in the domain of `sort` stands for.
    pub(crate) fn value(&self, sort: Sort, number: Element) -> Value {
        match (sort, &self.edges) {
            (Sort::Edge, Some(edges)) => {
                let (from, to) = edges[number.index()];
                Value::Edge(from, to)
            }
            _ => Value::Element(number),
        }
    }

    /// The value of a constant or of the name of an element.
    pub(crate) fn element(&self, term: &Term) -> Element {
        let found = match term {
            Term::Constant(name) => self.structure.constant(name),
            Term::Element(name) => self.structure.element(name),
            _ => None,
        };
        found.expect(PROVIDED)
    }

    /// The partial order that [`Head::Below`](super::form::Head::Below) stands for.
    pub(crate) fn chains(&self) -> &'a Chains {
        self.structure.chains().expect(PROVIDED)
    }

    /// A relation that is not stored as chains.
    pub(crate) fn relation(&mut self, name: &Symbol) -> Result<RelationId, Exhausted> {
        self.intern(Name::Relation(name.clone()), |this| {
            let relation = this.structure.relation(name).expect(PROVIDED);
            let stored = match relation {
                Relation::Unary(unary) => Stored::Set(unary.members().into()),
                Relation::Binary(binary) => Stored::Pairs(binary),
                Relation::Wide(wide) => Stored::Wide(wide),
                Relation::Chains(_) => unreachable!("chains have atoms of their own"),
            };
            Ok((stored, vec![this.structure.size(); relation.arity()]))
        })
    }

    /// A ground set or edge set.
    pub(crate) fn set(&mut self, term: &Term) -> Result<RelationId, Exhausted> {
        let names: &[Symbol] = match term {
            Term::Relation(name) => return self.relation(name),
            Term::Set(names) => names,
            _ => &[],
        };
        self.intern(Name::Literal(term.clone()), |this| {
            this.memory.grow(names.len() * size_of::<Element>())?;
            let named = |name: &Symbol| this.structure.element(name).expect(PROVIDED);
            let mut members: Vec<Element> = names.iter().map(named).collect();
            members.sort_unstable();
            members.dedup();
            Ok((Stored::Set(members.into()), vec![this.structure.size()]))
        })
    }

    /// The pairs of an element and an edge that ends there.
    pub(crate) fn incidence(&mut self, ends: [bool; 2]) -> Result<RelationId, Exhausted> {
        self.intern(Name::Incidence(ends), |this| {
            let (size, count) = (this.structure.size(), this.edges()?.len());
            this.memory.grow(4 * (size + 5 * count))?;
            let meter = &mut this.budget.meter();
            let numbered = this.edges()?.iter().zip((0..).map(Element));
            let pairs = numbered.flat_map(|(&(from, to), edge)| {
                let all = [(from, edge), (to, edge)].into_iter().zip(ends);
                all.filter_map(|(pair, is_wanted)| is_wanted.then_some(pair))
            });
            let incidence = Binary::directed(pairs, meter)?;
            Ok((Stored::Derived(incidence), vec![size, count]))
        })
    }

    fn intern(
        &mut self,
        name: Name,
        store: impl FnOnce(&mut Self) -> Result<(Stored<'a>, Vec<usize>), Exhausted>,
    ) -> Result<RelationId, Exhausted> {
        if let Some(&id) = self.ids.get(&name) {
            return Ok(id);
        }
        let (stored, domains) = store(self)?;
        let id = self.push(stored, domains);
        self.ids.insert(name, id);
        Ok(id)
    }

    /// A relation without a name, between two domains of these sizes.
    pub(crate) fn add(&mut self, pairs: Binary, domains: [usize; 2]) -> RelationId {
        self.push(Stored::Derived(pairs), domains.into())
    }

    /// A set without a name. Its `members` ascend.
    pub(crate) fn add_set(&mut self, members: Vec<Element>, domain: usize) -> RelationId {
        self.push(Stored::Set(members.into()), vec![domain])
    }

    /// Whether it is known that no element is related to itself.
    pub(crate) fn is_loopless(&self, id: RelationId) -> bool {
        let edges = self
            .structure
            .binary(EDGES)
            .filter(|_| self.structure.kind() == Kind::Graph);
        matches!(self.tuples(id), Tuples::Pairs(pairs) if edges.is_some_and(|it| std::ptr::eq(it, pairs)))
    }

    /// The number of values of a variable, and of tuples, that the query may have to read.
    pub(crate) fn input_size(&self) -> usize {
        self.largest_domain() + self.tables.iter().map(|it| it.len).sum::<usize>()
    }

    fn push(&mut self, stored: Stored<'a>, domains: Vec<usize>) -> RelationId {
        self.tables.push(Table {
            len: match &stored {
                Stored::Set(members) => members.len(),
                Stored::Pairs(binary) => binary.len(),
                Stored::Derived(binary) => binary.len(),
                Stored::Wide(wide) => wide.len(),
            },
            stored,
            columns: vec![OnceLock::new(); domains.len()],
            domains,
            bits: OnceLock::new(),
            bit_rows: Default::default(),
        });
        RelationId(self.tables.len() as u32 - 1)
    }

    fn edges(&mut self) -> Result<&[(Element, Element)], Exhausted> {
        if self.edges.is_none() {
            let count = self.structure.edge_count();
            self.memory.grow(count * size_of::<(Element, Element)>())?;
            let mut meter = self.budget.meter();
            let mut edges = Vec::with_capacity(count);
            for edge in self.structure.edges() {
                meter.tick()?;
                edges.push(edge);
            }
            self.edges = Some(edges);
        }
        Ok(self.edges.as_deref().unwrap_or_default())
    }

    fn table(&self, id: RelationId) -> &Table<'a> {
        &self.tables[id.0 as usize]
    }

    pub(crate) fn tuples(&self, id: RelationId) -> Tuples<'_> {
        match &self.table(id).stored {
            Stored::Set(members) => Tuples::Set(members),
            Stored::Pairs(binary) => Tuples::Pairs(binary),
            Stored::Derived(binary) => Tuples::Pairs(binary),
            Stored::Wide(wide) => Tuples::Wide(wide),
        }
    }

    /// The number of tuples.
    pub(crate) fn len(&self, id: RelationId) -> usize {
        self.table(id).len
    }

    /// The mean number of tuples for one value of an argument.
    pub(crate) fn degree(&self, id: RelationId, position: usize) -> f64 {
        self.len(id) as f64 / self.table(id).domains[position].max(1) as f64
    }

    /// The index of a binary relation by one argument.
    pub(crate) fn rows(
        &self,
        id: RelationId,
        position: usize,
    ) -> Result<&Rows<Element>, Exhausted> {
        match self.tuples(id) {
            Tuples::Pairs(binary) => binary.index(position, &mut self.budget.meter()),
            _ => unreachable!("the relation is binary"),
        }
    }

    /// The most tuples for one value of an argument.
    pub(crate) fn max_degree(&self, id: RelationId, position: usize) -> Result<usize, Exhausted> {
        let meter = &mut self.budget.meter();
        Ok(match self.tuples(id) {
            Tuples::Set(_) => 1,
            Tuples::Pairs(_) => self.rows(id, position)?.longest(),
            Tuples::Wide(wide) => wide.index(position, meter)?.longest(),
        })
    }

    pub(crate) fn contains(&self, id: RelationId, tuple: &[Element]) -> bool {
        match self.tuples(id) {
            Tuples::Set(members) => members.binary_search(&tuple[0]).is_ok(),
            Tuples::Pairs(binary) => binary.contains(tuple[0], tuple[1]),
            Tuples::Wide(wide) => wide.contains(tuple),
        }
    }

    /// The values that occur as one argument, in ascending order.
    pub(crate) fn column(&self, id: RelationId, position: usize) -> Result<&[Element], Exhausted> {
        let table = self.table(id);
        if let Some(column) = table.columns[position].get() {
            return Ok(column);
        }
        let meter = &mut self.budget.meter();
        let reserve = || self.memory.grow(8 * table.len.min(table.domains[position]));
        let column = match self.tuples(id) {
            Tuples::Set(members) => return Ok(members),
            Tuples::Pairs(binary) => {
                reserve()?;
                binary.index(position, meter)?.keys(meter)?
            }
            Tuples::Wide(wide) => {
                reserve()?;
                wide.index(position, meter)?.keys(meter)?
            }
        };
        Ok(table.columns[position].get_or_init(|| column))
    }

    /// The members of a set, with a bit for each element of the universe.
    pub(crate) fn bits(&self, id: RelationId) -> Result<&FixedBitSet, Exhausted> {
        let table = self.table(id);
        if let Some(bits) = table.bits.get() {
            return Ok(bits);
        }
        self.memory.grow(table.domains[0] / 8)?;
        let mut meter = self.budget.meter();
        let mut bits = blank(table.domains[0]);
        for member in self.column(id, 0)? {
            meter.tick()?;
            bits.insert(member.index());
        }
        Ok(table.bits.get_or_init(|| bits))
    }

    /// The bit rows by the first and by the second argument, if the relation is binary, a row has
    /// at least one member a word on average, and the memory can be had.
    pub(crate) fn bit_rows(&self, id: RelationId) -> Result<Option<[BitRows<'_>; 2]>, Exhausted> {
        let (table, size) = (self.table(id), self.structure.size());
        let Stored::Pairs(binary) = table.stored else {
            return Ok(None);
        };
        if table.len < size.saturating_mul(size) / 64 {
            return Ok(None);
        }
        let second = usize::from(!binary.is_symmetric());
        let bytes = (1 + second) * size * (size / 8 + 128);
        if table.bit_rows[0].get().is_none() && self.memory.grow(bytes).is_err() {
            return Ok(None);
        }
        let by = |position: usize| {
            Ok(BitRows {
                lists: binary.index(position, &mut self.budget.meter())?,
                bits: table.bit_rows[position].get_or_init(|| vec![OnceLock::new(); size].into()),
            })
        };
        Ok(Some([by(0)?, by(second)?]))
    }
}

/// An empty set of values below `domain`, in whole blocks.
fn blank(domain: usize) -> FixedBitSet {
    FixedBitSet::with_capacity(domain.next_multiple_of(BLOCK))
}
