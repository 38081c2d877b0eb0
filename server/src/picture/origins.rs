//! Finds the place in a file that brings an element into a structure.
//!
//! With `graph A { a -- b }` and `graph B = A { b -- c }`, the b of B is declared in A, and its c in its own body. An element
//! that no body names comes from a source, such as `grid(3, 3)` or `load("roads.gr")`, which is then its place.

use std::ops::RangeInclusive;

use ordo_syntax::internal::{Location, Program, SourceKind, StatementKind, StructureId};
use rustc_hash::FxHashMap;

pub(super) struct Origins<'a> {
    /// The first mention of each name.
    names: FxHashMap<&'a str, Location>,
    ranges: Vec<(RangeInclusive<u64>, Location)>,
    rest: Location,
}

impl<'a> Origins<'a> {
    pub(super) fn of(program: &'a Program, id: StructureId) -> Self {
        let copied = |&id: &StructureId| {
            let mut source = program[id].source.as_ref()?;
            while let SourceKind::Complement(inner) = &source.kind {
                source = inner;
            }
            match source.kind {
                SourceKind::Named(original) => Some(original),
                _ => None,
            }
        };
        let copies: Vec<_> = std::iter::successors(Some(id), copied)
            .take(program.structures.len())
            .collect();
        let first = &program[copies[copies.len() - 1]];
        let mut origins = Self {
            names: FxHashMap::default(),
            ranges: Vec::new(),
            rest: Location::new(
                first.file,
                first.source.as_ref().map_or(first.name_span, |it| it.span),
            ),
        };
        for declaration in copies.iter().rev().map(|&id| &program[id]) {
            for statement in &declaration.body {
                let names = match &statement.kind {
                    StatementKind::Element(name) => std::slice::from_ref(name),
                    StatementKind::Edges(names) => names,
                    &StatementKind::Range { first, last } => {
                        origins.ranges.push((
                            first..=last,
                            Location::new(declaration.file, statement.span),
                        ));
                        continue;
                    }
                    _ => continue,
                };
                for name in names {
                    origins
                        .names
                        .entry(&name.value)
                        .or_insert(Location::new(declaration.file, name.span));
                }
            }
        }
        origins
    }

    pub(super) fn place(&self, name: &str) -> Location {
        let number = name.parse().ok().filter(|it: &u64| it.to_string() == name);
        let range = self
            .ranges
            .iter()
            .find(|(range, _)| number.is_some_and(|it| range.contains(&it)));
        range
            .map(|(_, place)| place)
            .or(self.names.get(name))
            .copied()
            .unwrap_or(self.rest)
    }
}
