//! Evaluates what follows the `=` of a structure's declaration.

use std::path::PathBuf;

use itertools::Itertools;
use ordo_engine::{Builder, Error, Family, Kind, Structure};
use ordo_syntax::internal::{Generator, Interpretation, Load, Source, SourceKind, Span};

use super::{Asker, Construction, Failure};
use crate::formats::{DataError, DataFile, decomposition};
use crate::lowering;
use crate::project::paths;

impl<'a> Construction<'a> {
    /// A source that stands for a whole structure, with the order that it brings.
    pub(super) fn whole(&mut self, source: &Source, kind: Kind) -> Result<Builder<'a>, Failure> {
        let mut builder = self.source(source, kind)?;
        if source.is_ordered() {
            builder.set_natural_order();
        }
        Ok(builder)
    }

    fn source(&mut self, source: &Source, kind: Kind) -> Result<Builder<'a>, Failure> {
        let budget = self.budget;
        let values = source.numbers().iter();
        let values = values.map(|it| it.quantity(&|depth| self.numbers.get(depth).copied()));
        let numbers: Vec<u64> = values
            .collect::<Result<_, _>>()
            .map_err(|fault| self.fail(fault.code, fault.span, fault.message))?;
        let built = match source.kind {
            SourceKind::Generated(Generator::Node, _) => Builder::node(kind, numbers[0], budget),
            SourceKind::Generated(generator, _) => Builder::family(
                kind,
                family(generator, &numbers).ok_or(Failure::Broken)?,
                budget,
            ),
            SourceKind::Line(ref inner) => self.source(inner, kind)?.line(),
            SourceKind::Product(ref parts) => {
                let left = self.source(&parts[0], kind)?;
                left.product(self.source(&parts[1], kind)?)
            }
            SourceKind::Named(part) => Builder::from_edges(kind, &self.part(part)?, budget),
            SourceKind::Complement(ref inner) => self.source(inner, kind)?.complement(),
            SourceKind::Union(ref parts) => {
                return self.combine(source.span, parts, kind, Builder::union);
            }
            SourceKind::Join(ref parts) => {
                return self.combine(source.span, parts, kind, Builder::join);
            }
            SourceKind::OrderedMatching(ref graph) => {
                self.source(graph, Kind::Graph)?.ordered_matching(kind)
            }
            SourceKind::StarForest(ref graph) => self.source(graph, Kind::Graph)?.star_forest(kind),
            SourceKind::Connect {
                source: ref inner, ..
            } => {
                let mut builder = self.source(inner, kind)?;
                builder.connect(numbers[0], numbers[1]).map(|()| builder)
            }
            SourceKind::Relabel {
                source: ref inner, ..
            } => {
                let mut builder = self.source(inner, kind)?;
                builder.relabel(numbers[0], numbers[1]);
                Ok(builder)
            }
            SourceKind::Interpret(ref interpretation) => {
                return self.interpret(source.span, interpretation, kind);
            }
            SourceKind::Load { ref load, .. } => {
                let mut load = load.clone();
                if self
                    .declaration()
                    .source
                    .as_ref()
                    .is_some_and(|it| it.span == source.span)
                {
                    load = decomposition::without_path(load);
                }
                load.index = numbers.first().copied();
                return self.load(source.span, &load, kind);
            }
            SourceKind::Word { ref letters, .. } => {
                let letters = letters.value.replace(['\n', '\r'], "");
                Builder::word(&letters, numbers.first().copied().unwrap_or(1), budget)
            }
            SourceKind::Invalid => return Err(Failure::Broken),
        };
        self.at(source.span, built)
    }

    fn combine(
        &mut self,
        span: Span,
        parts: &[Source],
        kind: Kind,
        operation: fn(Builder<'a>, Builder<'a>) -> Result<Builder<'a>, Error>,
    ) -> Result<Builder<'a>, Failure> {
        let mut whole = Builder::new(kind, self.budget);
        for part in parts {
            let part = self.source(part, kind)?;
            whole = self.at(span, operation(whole, part))?;
        }
        Ok(whole)
    }

    fn load(&mut self, span: Span, load: &Load, kind: Kind) -> Result<Builder<'a>, Failure> {
        let read = self.open(load).and_then(|file| file.structure(kind));
        let (builder, notes) = self.in_file(span, &load.path.value, read)?;
        self.note(span, notes);
        Ok(builder)
    }

    pub(super) fn open(&self, load: &Load) -> Result<DataFile<'a>, DataError> {
        DataFile::open(&self.beside(&load.path.value), load, self.budget)
    }

    fn beside(&self, path: &str) -> PathBuf {
        paths::beside(&self.analysis.file(self.declaration().file).path, path)
    }

    /// The finished `structure` with the decomposition that its source names, if it names one.
    pub(super) fn with_decomposition(
        &mut self,
        structure: Structure,
    ) -> Result<Structure, Failure> {
        let path = match self.declaration().source.as_ref().map(|it| &it.kind) {
            Some(SourceKind::Load { load, .. }) => decomposition::path(load),
            _ => None,
        };
        let Some(path) = path else {
            return Ok(structure);
        };
        let file =
            DataFile::open_with(&self.beside(&path.value), None, [].into_iter(), self.budget);
        self.in_file(
            path.span,
            &path.value,
            file.and_then(|it| it.decomposition_of(&structure)),
        )
    }

    fn interpret(
        &mut self,
        span: Span,
        interpretation: &Interpretation,
        kind: Kind,
    ) -> Result<Builder<'a>, Failure> {
        let base = match interpretation.source.kind {
            SourceKind::Named(part) => self.part(part)?,
            _ => {
                let builder = self.whole(
                    &interpretation.source,
                    lowering::kind(self.declaration().kind),
                )?;
                self.at(interpretation.source.span, builder.finish())?
            }
        };
        let asker = Asker::Interpret(span.start - self.declaration().span.start);
        let base = self.asked(asker, span, base)?;
        let lowering = self.analysis.lowering(span);
        let queries = lowering.interpretation(interpretation.domain, interpretation.adjacent);
        let defined = self.define(kind, &base, &queries.ok_or(Failure::Broken)?);
        self.at(span, defined)
    }

    fn define(
        &self,
        kind: Kind,
        base: &Structure,
        [domain, adjacent]: &[ordo_engine::Definition; 2],
    ) -> Result<Builder<'a>, Error> {
        let mut builder = Builder::family(kind, Family::Empty(0), self.budget)?;
        let mut copies = rustc_hash::FxHashMap::default();
        for element in self.cells(base, domain)? {
            copies.insert(element, builder.add_element(&base.name(element))?);
        }
        let keeps_loops = matches!(kind, Kind::Digraph | Kind::Structure);
        for (from, to) in self.cells(base, adjacent)?.into_iter().tuples() {
            if let (Some(&from), Some(&to)) = (copies.get(&from), copies.get(&to))
                && (from != to || keeps_loops)
            {
                builder.add_edge(from, to)?;
            }
        }
        Ok(builder)
    }
}

fn family(generator: Generator, numbers: &[u64]) -> Option<Family> {
    Some(match (generator, numbers) {
        (Generator::Path, &[size]) => Family::Path(size),
        (Generator::Cycle, &[size]) => Family::Cycle(size),
        (Generator::Complete, &[size]) => Family::Complete(size),
        (Generator::Empty, &[size]) => Family::Empty(size),
        (Generator::Star, &[leaves]) => Family::Star(leaves),
        (Generator::Bipartite, &[left, right]) => Family::Bipartite(left, right),
        (Generator::Grid, &[rows, columns]) => Family::Grid(rows, columns),
        (Generator::Hypercube, &[dimension]) => Family::Hypercube(dimension),
        (Generator::Tree, &[branching, size]) => Family::Tree { branching, size },
        (Generator::Petersen, []) => Family::Petersen,
        (Generator::Random, &[size, edges, seed]) => Family::Random { size, edges, seed },
        _ => return None,
    })
}
