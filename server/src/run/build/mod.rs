//! Builds the structure of one declaration, given those that it is made from.

mod body;
mod definitions;
mod source;

use std::sync::Arc;

use ordo_engine::{Budget, Builder, Element, Error, Exhausted, Structure, Unknown};
use ordo_syntax::internal::{
    self as syntax, Code, Diagnostic, Severity, SourceKind, Span, StructureId,
};

use super::profile::Measuring;
use crate::analysis::Analysis;
use crate::formats::DataError;
use crate::lowering;
use crate::wording::{printable, quoted};

/// On at most this many elements, a result that nothing vouches for is tried under every order.
pub(crate) const EVERY_ORDER: usize = 6;

/// What came of building a structure. Its spans count from the start of the declaration, so it
/// stays valid when the declaration moves.
pub(crate) struct Built {
    pub(crate) structure: Result<Structure, Failure>,
    pub(crate) findings: Vec<Diagnostic>,
    /// The structures of at most [`EVERY_ORDER`] elements that were asked formulas.
    pub(crate) small_bases: Vec<(Asker, Structure)>,
    pub(crate) measuring: Measuring,
}

impl Built {
    pub(super) fn failed(failure: Failure, findings: Vec<Diagnostic>) -> Self {
        Self {
            structure: Err(failure),
            findings,
            small_bases: Vec::new(),
            measuring: Measuring::default(),
        }
    }

    pub(crate) fn ran_out_of(&self, part: Exhausted) -> bool {
        matches!(&self.structure, Err(Failure::OutOfBudget(why)) if why.exhausted == Some(part))
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Failure {
    /// An error among the findings, of this structure or of a part, says why.
    Broken,
    OutOfBudget(Unknown),
}

/// A part of a declaration that evaluates formulas on a structure, and so may see its order.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Asker {
    /// The `interpret` that starts here.
    Interpret(usize),
    /// All comprehensions of the body. They see one order, that of the declared structure.
    Body,
}

/// Fixes the order of the structure that one part of a declaration asks.
#[derive(Clone, Copy)]
pub(crate) struct Reordering<'a> {
    pub(crate) structure: StructureId,
    pub(crate) asker: Asker,
    pub(crate) order: &'a [Element],
}

pub(crate) struct Construction<'a> {
    analysis: &'a Analysis,
    id: StructureId,
    /// Those of the command that the structure stands in, by depth.
    numbers: &'a [u64],
    budget: &'a Budget,
    parts: &'a dyn Fn(StructureId) -> Option<Arc<Built>>,
    reordering: Option<Reordering<'a>>,
    findings: Vec<Diagnostic>,
    small_bases: Vec<(Asker, Structure)>,
}

/// `parts` gives the structures that the source of `id` names.
pub(crate) fn build(
    analysis: &Analysis,
    (id, numbers): (StructureId, &[u64]),
    budget: &Budget,
    parts: &dyn Fn(StructureId) -> Option<Arc<Built>>,
    reordering: Option<Reordering>,
) -> Built {
    let mut construction = Construction {
        analysis,
        id,
        numbers,
        budget,
        parts,
        reordering: reordering.filter(|reordering| reordering.structure == id),
        findings: Vec::new(),
        small_bases: Vec::new(),
    };
    let structure = construction.structure();
    let Construction {
        findings,
        small_bases,
        ..
    } = construction;
    Built {
        structure,
        findings,
        small_bases,
        measuring: Measuring::default(),
    }
}

/// The diagnostic code for an error of the engine.
pub(crate) fn code(error: &Error) -> Code {
    match error {
        Error::MissingSymbol(_) => Code::MissingSymbol,
        Error::UnknownElement(_) => Code::UnknownElement,
        Error::InvalidStructure(_) => Code::InvalidStructure,
        Error::Limit(_) => Code::Limit,
        Error::Malformed(_) => Code::Arity,
        _ => Code::Internal,
    }
}

/// The code and message for a fault in the data file `path`; `Err` if only the budget is at fault.
pub(crate) fn load_fault(path: &str, error: DataError) -> Result<(Code, String), Unknown> {
    let (code, line, cause) = match error {
        DataError::Refused(_, Error::Unknown(unknown)) => return Err(unknown),
        DataError::Refused(line, error) => (code(&error), line, printable(&error.to_string())),
        DataError::File(error) => (error.code(), None, error.to_string()),
        DataError::Content(line, message) => (Code::Load, line, message),
    };
    let place = line.map_or(String::new(), |line| format!(", line {line}"));
    Ok((
        code,
        format!("cannot load {}{place}: {cause}", quoted(path)),
    ))
}

impl<'a> Construction<'a> {
    fn declaration(&self) -> &'a syntax::Structure {
        &self.analysis.program[self.id]
    }

    fn structure(&mut self) -> Result<Structure, Failure> {
        let declaration = self.declaration();
        let kind = lowering::kind(declaration.kind);
        let mut builder = match &declaration.source {
            None => Builder::new(kind, self.budget),
            Some(source) => match source.kind {
                SourceKind::Named(part) => {
                    let part = self.part(part)?;
                    if part.kind() == kind && declaration.body.is_empty() {
                        return Ok(part);
                    }
                    self.at(
                        source.span,
                        Builder::from_structure(kind, &part, self.budget),
                    )?
                }
                _ => self.whole(source, kind)?,
            },
        };
        self.body(&mut builder)?;
        let structure = self.at(declaration.name_span, builder.finish())?;
        let structure = self.with_definitions(structure)?;
        self.with_decomposition(structure)
    }

    /// The structure that the formulas at `span` are evaluated on: `base`, perhaps with another order.
    fn asked(&mut self, asker: Asker, span: Span, base: Structure) -> Result<Structure, Failure> {
        if base.size() <= EVERY_ORDER {
            self.small_bases.push((asker, base.clone()));
        }
        match self.reordering.filter(|it| it.asker == asker) {
            Some(reordering) => self.at(span, base.with_order(reordering.order)),
            None => Ok(base),
        }
    }

    fn part(&self, id: StructureId) -> Result<Structure, Failure> {
        (self.parts)(id).ok_or(Failure::Broken)?.structure.clone()
    }

    /// Reports an error of the engine at `span`.
    fn at<T>(&mut self, span: Span, result: Result<T, Error>) -> Result<T, Failure> {
        result.map_err(|error| match error {
            Error::Unknown(unknown) => Failure::OutOfBudget(unknown),
            error => self.fail(code(&error), span, printable(&error.to_string())),
        })
    }

    /// Reports a fault in the data file `path` at `span`.
    fn in_file<T>(
        &mut self,
        span: Span,
        path: &str,
        result: Result<T, DataError>,
    ) -> Result<T, Failure> {
        result.map_err(|error| match load_fault(path, error) {
            Ok((code, message)) => self.fail(code, span, message),
            Err(unknown) => Failure::OutOfBudget(unknown),
        })
    }

    fn fail(&mut self, code: Code, span: Span, message: String) -> Failure {
        self.report(Severity::Error, code, span, message);
        Failure::Broken
    }

    fn note(&mut self, span: Span, notes: Vec<String>) {
        for note in notes {
            self.report(Severity::Information, Code::Load, span, note);
        }
    }

    fn report(
        &mut self,
        severity: Severity,
        code: Code,
        span: Span,
        message: String,
    ) -> &mut Diagnostic {
        let syntax::Structure {
            file, span: whole, ..
        } = *self.declaration();
        let relative = Span::new(span.start - whole.start, span.end - whole.start);
        let index = self.findings.len();
        self.findings
            .push(Diagnostic::new(severity, code, file, relative, message));
        &mut self.findings[index]
    }
}
