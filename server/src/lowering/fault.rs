//! Why an item has no lowered form, and the diagnostic that says so.

use itertools::Itertools;
use ordo_syntax::internal::{Code, Diagnostic, FileId, FormulaId, NumberFault, Program, Span};

use super::Definitions;
use crate::resources::memo::Key;

#[derive(Clone, Debug)]
pub(crate) enum Fault {
    /// The item rests on a fault that is reported elsewhere.
    Broken,
    Own(Box<Cause>),
}

#[derive(Clone, Debug)]
pub(crate) struct Cause {
    code: Code,
    message: String,
    /// In the item that is being lowered.
    span: Span,
    /// The place inside a formula, if `span` is the call that leads there.
    origin: Option<(FormulaId, Span)>,
    /// Such as `i = 3`, for the numbers in scope at that place, the innermost first.
    values: Vec<String>,
}

/// A cause whose places count from the start of their items, so that it outlives edits elsewhere.
#[derive(Clone, Debug)]
pub(super) struct Stored {
    cause: Cause,
    /// The fingerprint of the origin's formula.
    origin: Option<Key>,
}

impl From<NumberFault> for Fault {
    fn from(fault: NumberFault) -> Self {
        Self::new(fault.code, fault.span, fault.message)
    }
}

impl Fault {
    pub(super) fn new(code: Code, span: Span, message: String) -> Self {
        Self::Own(Box::new(Cause {
            code,
            message,
            span,
            origin: None,
            values: Vec::new(),
        }))
    }

    /// Notes the numbers that were in scope, unless the fault lies in another formula.
    pub(super) fn with_values<'v>(
        mut self,
        values: impl DoubleEndedIterator<Item = (&'v str, u64)>,
    ) -> Self {
        if let Self::Own(cause) = &mut self
            && cause.origin.is_none()
        {
            let values = values.rev().map(|(name, it)| format!("{name} = {it}"));
            cause.values.extend(values);
        }
        self
    }

    /// The same fault as seen from the call at `span`, inside which it arose.
    pub(super) fn through(mut self, callee: FormulaId, span: Span) -> Self {
        if let Self::Own(cause) = &mut self {
            cause.origin.get_or_insert((callee, cause.span));
            cause.span = span;
        }
        self
    }

    /// The code and the whole story, unless the fault is reported elsewhere.
    pub(crate) fn told(&self, program: &Program) -> Option<(Code, String)> {
        match self {
            Self::Broken => None,
            Self::Own(cause) => Some((cause.code, cause.told(program))),
        }
    }

    /// `keys` has the fingerprint of each formula.
    pub(super) fn stored(self, item: Span, program: &Program, keys: &[Key]) -> Option<Stored> {
        let Self::Own(mut cause) = self else {
            return None;
        };
        let within =
            |span: Span, item: Span| Span::new(span.start - item.start, span.end - item.start);
        cause.span = within(cause.span, item);
        if let Some((id, span)) = &mut cause.origin {
            *span = within(*span, program[*id].span);
        }
        Some(Stored {
            origin: cause.origin.map(|(id, _)| keys[id.0]),
            cause: *cause,
        })
    }
}

impl Cause {
    fn told(&self, program: &Program) -> String {
        let inside = self
            .origin
            .map(|(id, _)| format!("inside `{}`", program[id].name));
        // The numbers at which a limit happens to be reached say nothing.
        let has_values = !self.values.is_empty() && self.code != Code::Limit;
        let values = has_values.then(|| format!("for {}", self.values.iter().rev().join(", ")));
        match inside.into_iter().chain(values).join(", ") {
            context if context.is_empty() => self.message.clone(),
            context => format!("{context}: {}", self.message),
        }
    }
}

impl Stored {
    /// For the item that stands at `item` now.
    pub(super) fn diagnostic(
        &self,
        (file, item): (FileId, Span),
        program: &Program,
        definitions: &Definitions,
    ) -> Diagnostic {
        let within =
            |span: Span, item: Span| Span::new(item.start + span.start, item.start + span.end);
        let mut cause = self.cause.clone();
        let callee = self.origin.and_then(|key| definitions.formula_with(key));
        cause.origin = callee.zip(cause.origin.map(|(_, span)| span));
        let error = Diagnostic::error(
            cause.code,
            file,
            within(cause.span, item),
            cause.told(program),
        );
        match cause.origin {
            Some((id, span)) => error.with_label(
                program[id].file,
                within(span, program[id].span),
                "it arises here",
            ),
            None => error,
        }
    }
}
