//! Evaluates what follows the `=` of a structure's declaration.

use ordo_engine::{Builder, Error, Family, Kind, Solver, Structure, Value};
use ordo_syntax::{Interpretation, Load, Source, SourceKind, Span};

use super::{Construction, EVERY_ORDER, Failure};
use crate::formats::{DataError, DataFile};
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
        let family = |family| Builder::family(kind, family, budget);
        let built = match source.kind {
            SourceKind::Path(size) => family(Family::Path(size)),
            SourceKind::Cycle(size) => family(Family::Cycle(size)),
            SourceKind::Complete(size) => family(Family::Complete(size)),
            SourceKind::Empty(size) => family(Family::Empty(size)),
            SourceKind::Star(leaves) => family(Family::Star(leaves)),
            SourceKind::Bipartite(left, right) => family(Family::Bipartite(left, right)),
            SourceKind::Grid { rows, columns } => family(Family::Grid(rows, columns)),
            SourceKind::Hypercube(dimension) => family(Family::Hypercube(dimension)),
            SourceKind::Tree { branching, size } => family(Family::Tree { branching, size }),
            SourceKind::Petersen => family(Family::Petersen),
            SourceKind::Random { size, edges, seed } => {
                family(Family::Random { size, edges, seed })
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
            SourceKind::Node(label) => Builder::node(kind, label, budget),
            SourceKind::Connect {
                source: ref inner,
                from,
                to,
            } => {
                let mut builder = self.source(inner, kind)?;
                builder.connect(from, to).map(|()| builder)
            }
            SourceKind::Relabel {
                source: ref inner,
                from,
                to,
            } => {
                let mut builder = self.source(inner, kind)?;
                builder.relabel(from, to);
                Ok(builder)
            }
            SourceKind::Interpret(ref interpretation) => {
                return self.interpret(source.span, interpretation, kind);
            }
            SourceKind::Load(ref load) => return self.load(source.span, load, kind),
            SourceKind::Word { ref letters, times } => {
                let letters = letters.value.replace(['\n', '\r'], "");
                Builder::word(&letters, times, budget)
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
        let path = paths::beside(
            &self.analysis.file(self.declaration().file).path,
            &load.path.value,
        );
        DataFile::open(&path, load, self.budget)
    }

    fn interpret(
        &mut self,
        span: Span,
        interpretation: &Interpretation,
        kind: Kind,
    ) -> Result<Builder<'a>, Failure> {
        let mut base = match interpretation.source.kind {
            SourceKind::Named(part) => self.part(part)?,
            _ => {
                let builder = self.whole(
                    &interpretation.source,
                    lowering::kind(self.declaration().kind),
                )?;
                self.at(interpretation.source.span, builder.finish())?
            }
        };
        let start = span.start - self.declaration().span.start;
        if base.size() <= EVERY_ORDER {
            self.small_bases.push((start, base.clone()));
        }
        if let Some(reordering) = self
            .reordering
            .filter(|reordering| reordering.start == start)
        {
            base = self.at(span, base.with_order(reordering.order))?;
        }
        let lowering = self.analysis.lowering();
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
        let rows = |query| {
            Solver::new(self.budget)
                .list(base, query, usize::MAX)
                .map(|answer| answer.value.rows)
        };
        let mut builder = Builder::family(kind, Family::Empty(0), self.budget)?;
        let mut copies = rustc_hash::FxHashMap::default();
        for row in rows(domain)? {
            if let [Value::Element(element)] = row[..] {
                copies.insert(element, builder.add_element(&base.name(element))?);
            }
        }
        let keeps_loops = matches!(kind, Kind::Digraph | Kind::Structure);
        for row in rows(adjacent)? {
            if let [Value::Element(from), Value::Element(to)] = row[..]
                && let (Some(&from), Some(&to)) = (copies.get(&from), copies.get(&to))
                && (from != to || keeps_loops)
            {
                builder.add_edge(from, to)?;
            }
        }
        Ok(builder)
    }
}
