//! Evaluates the comprehensions in the body of a structure, each on the structure so far.

use ordo_engine::{Builder, Definition, Element, Error, Solver, Structure, Value};
use ordo_syntax::internal::{StatementKind, SymbolId};

use super::{Asker, Construction, Failure};

impl Construction<'_> {
    /// `structure` has all that the body gives it in other ways.
    pub(super) fn with_definitions(
        &mut self,
        mut structure: Structure,
    ) -> Result<Structure, Failure> {
        let (analysis, declaration) = (self.analysis, self.declaration());
        let queries = analysis
            .definitions
            .queries(self.id)
            .ok_or(Failure::Broken)?;
        for (&position, query) in declaration.definitions.iter().zip(queries) {
            let statement = &declaration.body[position];
            let StatementKind::DefinedRelation { symbol, .. } = statement.kind else {
                return Err(Failure::Broken);
            };
            let asked = self.asked(Asker::Body, statement.span, structure.clone())?;
            let relation = &analysis.program[symbol];
            let extended = self.cells(&asked, query).and_then(|cells| {
                let mut builder =
                    Builder::from_structure(structure.kind(), &structure, self.budget)?;
                builder.set_relation(&relation.name, relation.arity, &cells)?;
                Ok(builder)
            });
            let mut builder = self.at(statement.span, extended)?;
            if symbol == SymbolId::E {
                self.edges(&mut builder)?;
            }
            structure = self.at(statement.span, builder.finish())?;
        }
        Ok(structure)
    }

    /// The tuples that satisfy `query`, one after another.
    pub(super) fn cells(
        &self,
        base: &Structure,
        query: &Definition,
    ) -> Result<Vec<Element>, Error> {
        let listing = Solver::new(self.budget).list(base, query, usize::MAX)?;
        let values = listing.value.rows.into_iter().flatten();
        let elements = values.filter_map(|value| match value {
            Value::Element(element) => Some(element),
            Value::Set(_) | Value::Edge(..) | Value::EdgeSet(_) => None,
        });
        Ok(elements.collect())
    }
}
