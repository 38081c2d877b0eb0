//! Finds a formula or structure by its name, as the root sees it.

use ordo_engine::{Definition, Structure};
use ordo_syntax::{Declaration, Diagnostic, FileId, Formula, FormulaId, Severity, StructureId};

use super::build::Failure;
use super::wording::quoted;
use super::{Analysis, Runner};

pub(crate) enum Named<'a> {
    Formula(&'a Formula, &'a Definition),
    Structure(Structure),
}

pub(crate) enum Unavailable {
    Missing(String),
    /// With the errors of the file.
    Broken(Vec<Diagnostic>),
    OutOfBudget(String),
}

impl Analysis {
    fn declaration_named(&self, name: &str) -> Result<Declaration, Unavailable> {
        let formulas = self.program.formulas.iter().zip(0..);
        let formulas = formulas.map(|(formula, id)| {
            (
                &formula.name,
                formula.file,
                Declaration::Formula(FormulaId(id)),
            )
        });
        let structures = self.program.structures.iter().zip(0..);
        let structures =
            structures.map(|(it, id)| (&it.name, it.file, Declaration::Structure(StructureId(id))));
        let mut found: Vec<_> = formulas
            .chain(structures)
            .filter(|(other, ..)| *other == name)
            .collect();
        found.sort_by_key(|(_, file, _)| *file);
        match found[..] {
            [(_, _, only)] | [(_, FileId::ROOT, only), ..] => Ok(only),
            [] => Err(Unavailable::Missing(format!(
                "there is no formula or structure {}",
                quoted(name)
            ))),
            _ => Err(Unavailable::Missing(format!(
                "several imported files declare {}",
                quoted(name)
            ))),
        }
    }
}

impl<'a> Runner<'a> {
    /// A structure is built first.
    pub(crate) fn named(&self, name: &str) -> Result<Named<'a>, Unavailable> {
        let analysis = self.analysis;
        let broken = || {
            let all = analysis
                .diagnostics()
                .iter()
                .cloned()
                .chain(analysis.built_diagnostics(self.store));
            Unavailable::Broken(
                all.filter(|diagnostic| diagnostic.severity == Severity::Error)
                    .collect(),
            )
        };
        match analysis.declaration_named(name)? {
            Declaration::Formula(id) => Ok(Named::Formula(
                &analysis.program[id],
                analysis.definition(id).ok_or_else(broken)?,
            )),
            Declaration::Structure(id) => match self
                .build(id)
                .ok()
                .flatten()
                .ok_or_else(broken)?
                .structure
                .clone()
            {
                Ok(structure) => Ok(Named::Structure(structure)),
                Err(Failure::Broken) => Err(broken()),
                Err(Failure::OutOfBudget(why)) => Err(Unavailable::OutOfBudget(why.to_string())),
            },
        }
    }
}
