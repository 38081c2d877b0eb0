//! What checking a document yields.

use std::fmt;
use std::path::PathBuf;

use ordo_syntax::internal::{Code, CommandId, Severity};

use crate::analysis::Analysis;
use crate::files::lines::Unit;
use crate::report::result;
use crate::run::{self, Outcome, Status};

/// What [`Document::check`](crate::Document::check) found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// Errors, warnings and notes, by file and then by place. A failed `assert` is not among them:
    /// it is a verdict.
    pub diagnostics: Vec<Diagnostic>,
    /// One for each command but `assume`, in source order.
    pub verdicts: Vec<Verdict>,
}

/// An error, a warning or a note. It is displayed as `file:line:column: severity: message; help`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Diagnostic {
    /// The document, or a file that it imports.
    pub file: PathBuf,
    /// From 1.
    pub line: usize,
    /// From 1, in characters.
    pub column: usize,
    /// How serious it is.
    pub severity: Severity,
    /// What it is about.
    pub code: Code,
    /// What is wrong.
    pub message: String,
    /// Why, or what to write instead.
    pub help: Option<String>,
}

impl Diagnostic {
    pub(super) fn new(analysis: &Analysis, found: &ordo_syntax::internal::Diagnostic) -> Self {
        let start = analysis
            .text(found.file)
            .place(found.span.start, Unit::Character);
        Self {
            file: analysis.file(found.file).path.clone(),
            line: start.line + 1,
            column: start.column + 1,
            severity: found.severity,
            code: found.code,
            message: found.message.clone(),
            help: found.help.clone(),
        }
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (file, line, column) = (self.file.display(), self.line, self.column);
        write!(
            f,
            "{file}:{line}:{column}: {}: {}",
            self.severity.as_str(),
            self.message
        )?;
        self.help.iter().try_for_each(|help| write!(f, "; {help}"))
    }
}

/// The result of one command.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Verdict {
    /// The line on which the command starts, from 1.
    pub line: usize,
    /// The value of a `check` or an `assert`. `None` if it got no answer, and for other commands.
    pub holds: Option<bool>,
    /// One line for a person, such as `✓ true · x = 0`. Its wording may change.
    pub summary: String,
    /// The whole result, as an entry of `results` in the output of `ordo check --json`. Its fields,
    /// such as `status`, `value`, `witness` and `invariance`, keep their meaning in later releases.
    pub json: serde_json::Value,
}

impl Verdict {
    pub(super) fn new(analysis: &Analysis, id: CommandId, verdict: &run::Verdict) -> Self {
        let command = analysis.command(id);
        Self {
            line: analysis.text(command.file).line_of(command.span.start) + 1,
            holds: match verdict.status {
                Status::Answered(Outcome::Truth { holds, .. }) => Some(holds),
                _ => None,
            },
            summary: verdict.line(),
            json: result(analysis, id, verdict),
        }
    }
}
