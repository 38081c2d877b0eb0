//! Takes the names and tuples that a reader finds, within the limits and the budget.

use ordo_engine::{Budget, Builder, Element, Error, Kind, limits};

use super::{DataFile, Reading, Table};
use crate::analysis::wording::{counted, quoted};

pub(super) struct Sink<'s, 'a> {
    builder: &'s mut Builder<'a>,
    budget: &'s Budget,
    /// Whether a table's columns are all elements, not an edge and its weights.
    pub(super) is_relation: bool,
    kind: Kind,
    adds: bool,
    pub(super) arity: usize,
    cells: Vec<Element>,
    /// Whether the format says of some edge that it has a direction.
    has_directions: bool,
    steps: usize,
    pub(super) notes: Vec<String>,
}

impl<'s, 'a> Sink<'s, 'a> {
    pub(super) fn for_graph<'b: 's>(
        builder: &'s mut Builder<'a>,
        kind: Kind,
        file: &DataFile<'b>,
    ) -> Self {
        Self {
            is_relation: false,
            kind,
            ..Self::for_relation(builder, true, file)
        }
    }

    pub(super) fn for_relation<'b: 's>(
        builder: &'s mut Builder<'a>,
        adds: bool,
        file: &DataFile<'b>,
    ) -> Self {
        Self {
            builder,
            budget: file.budget,
            is_relation: true,
            kind: Kind::Structure,
            adds,
            arity: 2,
            cells: Vec::new(),
            has_directions: false,
            steps: 0,
            notes: file.notes.clone(),
        }
    }

    /// For each piece of the file that a reader passes.
    #[inline]
    pub(super) fn tick(&mut self) -> Reading {
        self.steps += 1;
        if self.steps.is_multiple_of(4096) {
            self.budget.check()?;
        }
        Ok(())
    }

    /// Whether the structure has an element of this name, if that settles anything: it does if it
    /// has, or if the file may not add one.
    pub(super) fn knows(&self, name: &str) -> Option<bool> {
        Some(self.builder.element(name).is_some()).filter(|&has| has || !self.adds)
    }

    #[inline]
    pub(super) fn element(&mut self, name: &str) -> Reading<Element> {
        Ok(match self.adds {
            true => self.builder.add_element(name)?,
            false => self
                .builder
                .element(name)
                .ok_or_else(|| Error::UnknownElement(name.into()))?,
        })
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
        let _ = self.cells.try_reserve_exact(2 * rows + 1000);
        Ok(())
    }

    /// The next cell of a tuple. A table's pairs have a direction, but need not mean one.
    #[inline]
    pub(super) fn push(&mut self, element: Element) -> Reading {
        if self.cells.len() == self.cells.capacity() {
            self.expect(0)?;
        }
        self.cells.push(element);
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

    pub(super) fn into_table(self) -> Table {
        Table {
            arity: self.arity,
            cells: self.cells,
            notes: self.notes,
        }
    }

    /// Adds the pairs to the builder, and gives the notes.
    pub(super) fn into_edges(mut self) -> Reading<Vec<String>> {
        let cells = std::mem::take(&mut self.cells);
        let (pairs, _) = cells.as_chunks::<2>();
        if self.kind == Kind::Graph {
            self.notes.extend(dropped(pairs, self.has_directions));
        }
        self.builder.reserve_edges(pairs.len())?;
        for &[from, to] in pairs {
            self.tick()?;
            if from != to || matches!(self.kind, Kind::Digraph | Kind::Structure) {
                self.builder.add_edge(from, to)?;
            }
        }
        Ok(self.notes)
    }
}

/// Says what a `graph` lost of these pairs, if anything.
fn dropped(pairs: &[[Element; 2]], is_directed: bool) -> Option<String> {
    let key = |[from, to]: &[Element; 2]| {
        (from.min(to).index() as u64) << 32 | from.max(to).index() as u64
    };
    let mut edges = Vec::with_capacity(pairs.len());
    edges.extend(pairs.iter().filter(|[from, to]| from != to).map(key));
    edges.sort_unstable();
    let (loops, repeats) = (
        pairs.len() - edges.len(),
        edges.windows(2).filter(|it| it[0] == it[1]).count(),
    );
    let losses = [
        is_directed.then(|| "the directions".to_owned()),
        (loops > 0).then(|| counted(loops, "loop")),
        (repeats > 0).then(|| counted(repeats, "repeated or reversed edge")),
    ];
    let losses: Vec<String> = losses.into_iter().flatten().collect();
    (!losses.is_empty()).then(|| format!("loading as a `graph` dropped {}", losses.join(" and ")))
}
