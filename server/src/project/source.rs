//! One file of a program.

use std::path::PathBuf;
use std::sync::Arc;

use ordo_syntax::internal::{FileId, Occurrence, Parsed, Program, Span, parse};

use super::arities::Missing;
use crate::files::lines::Text;

/// A text with its syntax tree.
pub(crate) struct Source {
    pub(crate) text: Text,
    pub(crate) parsed: Parsed,
}

impl Source {
    pub(crate) fn new(content: String) -> Arc<Self> {
        let parsed = parse(&content);
        let text = Text::new(content);
        Arc::new(Self { text, parsed })
    }
}

/// The root, or a file that it imports.
pub(crate) struct File {
    pub(crate) path: PathBuf,
    pub(crate) source: Arc<Source>,
    /// The `import` in the root that leads here.
    pub(crate) entrance: Span,
    /// The loaded relations whose arity is not known, by the span of their path.
    pub(super) missing: Vec<(Span, Missing)>,
}

impl File {
    /// Why arities are missing, for each such `load` within `span`.
    pub(crate) fn missing_arities(&self, span: Span) -> Vec<Missing> {
        let missing = self.missing.iter();
        let within = missing.filter(|(load, _)| span.touches(load.start));
        within.map(|&(_, why)| why).collect()
    }
}

/// The names that start within `span`.
pub(crate) fn occurrences_in(program: &Program, file: FileId, span: Span) -> &[Occurrence] {
    let all = program.occurrences(file);
    let before = |offset| all.partition_point(|occurrence| occurrence.span.start < offset);
    &all[before(span.start)..before(span.end)]
}
