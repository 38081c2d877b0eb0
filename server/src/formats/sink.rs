//! Takes the names and tuples that a reader finds, within the limits and the budget.

use ordo_engine::{Budget, Builder, Element, Error, Kind, Reservation, limits};

use super::spellings::Spellings;
use super::{DataFile, Reading, Table};
use crate::resources::metered::{self, List, Meter};
use crate::wording::{counted, quoted, shortened};

/// The builder's share of the budget covers a name of so many bytes.
const SHORT_NAME: usize = 24;

/// `'a` is the builder's budget, and `'b` the file's.
pub(super) struct Sink<'s, 'a, 'b> {
    builder: &'s mut Builder<'a>,
    budget: &'b Budget,
    /// Whether a table's columns are all elements, not an edge and its weights.
    pub(super) is_relation: bool,
    kind: Kind,
    adds: bool,
    pub(super) arity: usize,
    cells: List<'b, Element>,
    /// Whether the format says of some edge that it has a direction.
    has_directions: bool,
    meter: Meter<'b>,
    spellings: Spellings<'b>,
    /// The share of the budget for what names take beyond [`SHORT_NAME`].
    long_names: Reservation<'b>,
    /// The arguments of [`Self::ignore`] so far.
    ignored: Vec<&'static str>,
    pub(super) notes: Vec<String>,
}

impl<'s, 'a, 'b> Sink<'s, 'a, 'b> {
    pub(super) fn for_graph(
        builder: &'s mut Builder<'a>,
        kind: Kind,
        file: &DataFile<'b>,
    ) -> Reading<Self> {
        Ok(Self {
            is_relation: false,
            kind,
            ..Self::for_relation(builder, true, file)?
        })
    }

    pub(super) fn for_relation(
        builder: &'s mut Builder<'a>,
        adds: bool,
        file: &DataFile<'b>,
    ) -> Reading<Self> {
        let budget = file.budget;
        Ok(Self {
            builder,
            budget,
            is_relation: true,
            kind: Kind::Structure,
            adds,
            arity: 2,
            cells: List::new(budget),
            has_directions: false,
            meter: Meter::new(budget),
            spellings: Spellings::new(budget)?,
            long_names: budget.reserve(0)?,
            ignored: Vec::new(),
            notes: file.notes.clone(),
        })
    }

    /// For each piece of the file that a reader passes.
    #[inline]
    pub(super) fn tick(&mut self) -> Reading {
        Ok(self.meter.tick()?)
    }

    /// Notes once that something was ignored. `what` is in the plural, such as `the weights`.
    #[inline]
    pub(super) fn ignore(&mut self, what: &'static str) {
        if !self.ignored.contains(&what) {
            self.ignored.push(what);
            self.notes.push(format!("{what} were ignored"));
        }
    }

    /// Whether the direction of an edge makes a difference to the structure.
    pub(super) fn keeps_directions(&self) -> bool {
        self.kind != Kind::Graph
    }

    /// Whether the structure has an element of this name, if that settles anything: it does if it
    /// has, or if the file may not add one.
    pub(super) fn knows(&self, name: &str) -> Option<bool> {
        let has = self.has_spelling(name) || self.spellings.other(name, self.builder).is_some();
        Some(has).filter(|&has| has || !self.adds)
    }

    /// Whether an element has exactly this name.
    pub(super) fn has_spelling(&self, name: &str) -> bool {
        self.builder.element(name).is_some()
    }

    /// The element that has this name, in any of its [spellings](super::spellings).
    #[inline]
    pub(super) fn element(&mut self, name: &str) -> Reading<Element> {
        if name.len() > SHORT_NAME || !name.is_ascii() {
            return self.unusual_element(name);
        }
        self.exact_element(name)
    }

    #[inline]
    fn exact_element(&mut self, name: &str) -> Reading<Element> {
        Ok(match self.adds {
            true => self.builder.add_element(name)?,
            false => self
                .builder
                .element(name)
                .ok_or_else(|| Error::UnknownElement(shortened(name, 1000).as_str().into()))?,
        })
    }

    /// A name that is long, or not ASCII.
    fn unusual_element(&mut self, name: &str) -> Reading<Element> {
        self.meter.pass(name.len())?;
        if let Some(element) = self.builder.element(name) {
            return Ok(element);
        } else if let Some(element) = self.spellings.merge(name, self.builder) {
            return Ok(element);
        }
        self.long_names
            .grow(name.len().saturating_sub(SHORT_NAME))?;
        let element = self.exact_element(name)?;
        self.spellings.add(name, element)?;
        Ok(element)
    }

    /// The vertices of a format that numbers them. They take no memory.
    pub(super) fn numbers(&mut self, first: u64, count: u64) -> Reading {
        if self.adds && count > 0 {
            self.builder
                .add_numbers(first..=first.saturating_add(count - 1))?;
        }
        Ok(())
    }

    pub(super) fn number(&mut self, number: u64) -> Reading<Element> {
        self.element(&number.to_string())
    }

    /// One of `count` vertices that are numbered from 1.
    pub(super) fn vertex(&mut self, name: &str, count: u64) -> Reading<Element> {
        match name.parse() {
            Ok(number) if (1..=count).contains(&number) => {
                self.element(name.trim_start_matches(['0', '+']))
            }
            _ => Err(format!(
                "{} is not a vertex: the header numbers them 1 to {count}",
                quoted(name)
            )
            .into()),
        }
    }

    /// Refuses so many more tuples, if they are too many. It allocates nothing.
    #[inline]
    pub(super) fn expect(&self, tuples: usize) -> Reading {
        let all = tuples.saturating_add(self.cells.len() / self.arity);
        if all > limits::TUPLES / if self.kind == Kind::Graph { 2 } else { 1 } {
            let message = format!(
                "this is past the limit of {} tuples in a relation (an undirected edge is two)",
                limits::TUPLES
            );
            return Err(Error::Limit(message).into());
        }
        Ok(())
    }

    /// Makes room for the tuples of so many rows that the file has, or refuses them.
    pub(super) fn reserve(&mut self, rows: usize) -> Reading {
        self.expect(rows)?;
        // Without the memory, the cells grow until the budget or the file ends.
        let _ = self.cells.reserve_exact(2 * rows + 1000);
        Ok(())
    }

    /// The next cell of a tuple. A table's pairs have a direction, but need not mean one.
    #[inline]
    pub(super) fn push(&mut self, element: Element) -> Reading {
        if self.cells.is_full() {
            self.expect(0)?;
        }
        self.cells.push(element)?;
        self.tick()
    }

    #[inline]
    pub(super) fn edge(&mut self, from: Element, to: Element, is_directed: bool) -> Reading {
        self.has_directions |= is_directed;
        let cells = if is_directed || self.kind == Kind::Graph {
            &[from, to][..]
        } else {
            &[from, to, to, from]
        };
        cells.iter().try_for_each(|&it| self.push(it))
    }

    /// Compares the edges, or entries, that a header promises with those found.
    pub(super) fn promised(&mut self, promised: u64, found: u64, what: &str) -> Reading {
        let mismatch = format!(
            "the header promises {}, and the file has {found}",
            counted(promised, what)
        );
        if found < promised {
            return Err(format!("{mismatch}; is it cut short?").into());
        }
        self.notes.extend((found > promised).then_some(mismatch));
        Ok(())
    }

    /// Whether an edge has come twice, in a file whose edges all lack a direction.
    pub(super) fn has_repeats(&self) -> Reading<bool> {
        let (pairs, _) = self.cells.as_chunks::<2>();
        let step = if self.kind == Kind::Graph { 1 } else { 2 };
        let (_, repeats) = loops_and_repeats(pairs.iter().step_by(step), self.budget)?;
        Ok(repeats > 0)
    }

    pub(super) fn into_table(mut self) -> Table<'b> {
        self.notes.extend(self.spellings.note());
        Table {
            arity: self.arity,
            cells: self.cells,
            notes: self.notes,
        }
    }

    /// Adds the pairs to the builder, and gives the notes.
    pub(super) fn into_edges(mut self) -> Reading<Vec<String>> {
        self.notes.extend(self.spellings.note());
        let (pairs, _) = self.cells.as_chunks::<2>();
        if self.kind == Kind::Graph {
            self.notes
                .extend(dropped(pairs, self.has_directions, self.budget)?);
        }
        self.builder.reserve_edges(pairs.len())?;
        for &[from, to] in pairs {
            self.meter.tick()?;
            if from != to || matches!(self.kind, Kind::Digraph | Kind::Structure) {
                self.builder.add_edge(from, to)?;
            }
        }
        Ok(self.notes)
    }
}

/// How many pairs are loops, and how many others repeat an earlier one in either direction.
fn loops_and_repeats<'p>(
    pairs: impl ExactSizeIterator<Item = &'p [Element; 2]>,
    budget: &Budget,
) -> Reading<(usize, usize)> {
    let all = pairs.len();
    let mut edges = List::with_capacity(all, budget)?;
    for [from, to] in pairs.filter(|[from, to]| from != to) {
        edges.push((from.min(to).index() as u64) << 32 | from.max(to).index() as u64)?;
    }
    metered::sort(&mut edges, budget)?;
    let repeats = edges.windows(2).filter(|it| it[0] == it[1]).count();
    Ok((all - edges.len(), repeats))
}

/// Says what a `graph` lost of these pairs, if anything.
fn dropped(pairs: &[[Element; 2]], is_directed: bool, budget: &Budget) -> Reading<Option<String>> {
    let (loops, repeats) = loops_and_repeats(pairs.iter(), budget)?;
    let losses = [
        is_directed.then(|| "the directions".to_owned()),
        (loops > 0).then(|| counted(loops, "loop")),
        (repeats > 0).then(|| counted(repeats, "repeated or reversed edge")),
    ];
    let losses: Vec<String> = losses.into_iter().flatten().collect();
    Ok((!losses.is_empty())
        .then(|| format!("loading as a `graph` dropped {}", losses.join(" and "))))
}
