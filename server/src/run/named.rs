//! Gets a formula or a built structure by its name.

use ordo_engine::{Definition, Structure};
use ordo_syntax::internal::{Diagnostic, Formula, Program, Severity, StructureId, Target};

use super::Runner;
use super::build::Failure;
use super::diagnostics::built_diagnostics;
use crate::analysis::not_declared;

pub(crate) enum Named<'a> {
    /// If it takes numbers, the definition is only its sketch.
    Formula(&'a Program, &'a Formula, &'a Definition),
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
        match analysis
            .declaration_named(name)
            .map_err(Unavailable::Missing)?
        {
            Target::Formula(id) => {
                let definition = analysis.definitions.definition_or_sketch(id);
                let definition = definition.ok_or_else(|| self.broken())?;
                Ok(Named::Formula(
                    &analysis.program,
                    &analysis.program[id],
                    definition,
                ))
            }
            Target::Structure(id) => Ok(Named::Structure(id, self.structure(id)?)),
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
