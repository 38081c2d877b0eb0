//! Gets a formula or a built structure by its name.

use ordo_engine::{Definition, Structure};
use ordo_syntax::internal::{Diagnostic, Formula, Program, Severity, StructureId, Target};

use super::Runner;
use super::build::Failure;
use super::diagnostics::built_diagnostics;
use crate::analysis::not_declared;

pub(crate) enum Named<'a> {
    Formula {
        program: &'a Program,
        formula: &'a Formula,
        definition: Definition,
        /// Whether it takes numbers and is given none, so that the definition is only its sketch.
        is_sketch: bool,
    },
    Structure(StructureId, Structure),
}

/// Why a name or a line gives nothing to work on.
pub(crate) enum Unavailable {
    Missing(String),
    /// With the errors of the file.
    Broken(Vec<Diagnostic>),
    OutOfBudget(String),
}

impl<'a> Runner<'a> {
    /// A structure is built first.
    pub(crate) fn named(&self, name: &str) -> Result<Named<'a>, Unavailable> {
        let analysis = self.analysis;
        match analysis.subject_named(name).map_err(Unavailable::Missing)? {
            (Target::Formula(id), numbers) => {
                let (program, formula) = (&analysis.program, &analysis.program[id]);
                let is_sketch = numbers.len() < formula.numbers().count();
                let definition = match is_sketch {
                    true => analysis
                        .definitions
                        .definition_or_sketch(id)
                        .cloned()
                        .ok_or(None),
                    false => analysis.instance(id, &numbers),
                };
                let unavailable =
                    |why: Option<_>| why.map_or_else(|| self.broken(), Unavailable::Missing);
                Ok(Named::Formula {
                    program,
                    formula,
                    definition: definition.map_err(unavailable)?,
                    is_sketch,
                })
            }
            (Target::Structure(id), _) => Ok(Named::Structure(id, self.structure(id)?)),
            _ => Err(Unavailable::Missing(not_declared(name))),
        }
    }

    pub(crate) fn structure(&self, id: StructureId) -> Result<Structure, Unavailable> {
        match self
            .build(id)
            .map_err(|_| Unavailable::Missing("the structure has not been built yet".into()))?
            .ok_or_else(|| self.broken())?
            .structure
            .clone()
        {
            Ok(structure) => Ok(structure),
            Err(Failure::Broken) => Err(self.broken()),
            Err(Failure::OutOfBudget(why)) => Err(Unavailable::OutOfBudget(why.to_string())),
        }
    }

    pub(crate) fn broken(&self) -> Unavailable {
        let all = self
            .analysis
            .diagnostics()
            .iter()
            .cloned()
            .chain(built_diagnostics(self.analysis, self.store));
        Unavailable::Broken(
            all.filter(|diagnostic| diagnostic.severity == Severity::Error)
                .collect(),
        )
    }
}
