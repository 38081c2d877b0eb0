//! Where a reader of tables puts what it finds: in a [`Sink`], or nowhere during a trial.

use ordo_engine::Element;

use super::names::{open_brackets, plain_number};
use super::remedy::Remedy;
use super::source::Source;
use crate::formats::sink::Sink;
use crate::formats::{DataError, Reading};
use crate::wording::quoted;

/// An element. A trial makes none.
pub(super) type Vertex = Option<Element>;

pub(super) struct Output<'o, 's, 'a, 'b> {
    sink: Option<&'o mut Sink<'s, 'a, 'b>>,
    remedies: Vec<Remedy>,
    /// One more than the greatest index of an element that was named.
    vertices: usize,
    has_respelled: bool,
    has_lone_bracket: bool,
}

impl<'o, 's, 'a, 'b> Output<'o, 's, 'a, 'b> {
    pub(super) fn to(sink: &'o mut Sink<'s, 'a, 'b>) -> Self {
        Self {
            sink: Some(sink),
            ..Self::trial()
        }
    }

    pub(super) fn trial() -> Self {
        Self {
            sink: None,
            remedies: Vec::new(),
            vertices: 0,
            has_respelled: false,
            has_lone_bracket: false,
        }
    }

    pub(super) fn is_trial(&self) -> bool {
        self.sink.is_none()
    }

    /// The element that a cell names.
    #[inline]
    pub(super) fn vertex(&mut self, cell: &str) -> Reading<Vertex> {
        let Some(number) = plain_number(cell) else {
            if open_brackets(cell) != 0 && !std::mem::replace(&mut self.has_lone_bracket, true) {
                self.note(format!(
                    "{} was read as a name, though its brackets do not match",
                    quoted(cell)
                ));
            }
            return self.verbatim(cell);
        };
        if !std::mem::replace(&mut self.has_respelled, true) {
            self.note(format!(
                "whole numbers are named by their digits, so {} is {}",
                quoted(cell),
                quoted(&number)
            ));
        }
        self.verbatim(&number)
    }

    /// The element with exactly this name.
    #[inline]
    pub(super) fn verbatim(&mut self, name: &str) -> Reading<Vertex> {
        let Some(sink) = &mut self.sink else {
            return Ok(None);
        };
        let element = sink.element(name)?;
        self.vertices = self.vertices.max(element.index() + 1);
        Ok(Some(element))
    }

    /// Adds those of `count` numbers from `first` on that are no elements yet.
    pub(super) fn numbers(&mut self, first: u64, count: u64) -> Reading {
        self.sink
            .as_mut()
            .map_or(Ok(()), |sink| sink.numbers(first, count))
    }

    /// How many different names a graph's file has had so far. A trial does not know.
    pub(super) fn vertices(&self) -> Option<u64> {
        let sink = self.sink.as_ref()?;
        (!sink.is_relation).then_some(self.vertices as u64)
    }

    /// See [`Sink::knows`].
    pub(super) fn knows(&self, name: &str) -> Option<bool> {
        self.sink.as_ref()?.knows(name)
    }

    /// Prepares for about so many tuples of this arity.
    pub(super) fn expect(&mut self, rows: usize, arity: usize) -> Reading {
        let Some(sink) = &mut self.sink else {
            return Ok(());
        };
        sink.arity = arity.max(1);
        sink.reserve(rows)
    }

    /// The next cell of a tuple.
    #[inline]
    pub(super) fn push(&mut self, vertex: Vertex) -> Reading {
        match (&mut self.sink, vertex) {
            (Some(sink), Some(element)) => sink.push(element),
            _ => Ok(()),
        }
    }

    /// An edge of which the file does not say whether it has a direction.
    #[inline]
    pub(super) fn pair(&mut self, from: Vertex, to: Vertex) -> Reading {
        self.push(from)?;
        self.push(to)
    }

    #[inline]
    pub(super) fn edge(&mut self, from: Vertex, to: Vertex, is_directed: bool) -> Reading {
        match (&mut self.sink, from, to) {
            (Some(sink), Some(from), Some(to)) => sink.edge(from, to, is_directed),
            _ => Ok(()),
        }
    }

    /// Fails if there are fewer edges than a header promises.
    pub(super) fn promised(&mut self, promised: u64, found: u64) -> Reading {
        match &mut self.sink {
            Some(sink) => sink.promised(promised, found, "edge"),
            None if found < promised => Err("the file is cut short".into()),
            None => Ok(()),
        }
    }

    pub(super) fn note(&mut self, note: impl Into<String>) {
        if let Some(sink) = &mut self.sink {
            sink.notes.push(note.into());
        }
    }

    pub(super) fn note_no_edges(&mut self, source: &Source) {
        if !source.is_relation {
            self.note("the file has no edges, so it gives no elements");
        }
    }

    /// The error to fail with. Its message will name those `remedies` that pass their trial.
    pub(super) fn ask(
        &mut self,
        line: usize,
        question: impl Into<String>,
        remedies: impl IntoIterator<Item = Remedy>,
    ) -> DataError {
        self.remedies.extend(remedies);
        DataError::from(question.into()).on(line)
    }

    pub(super) fn into_remedies(self) -> Vec<Remedy> {
        self.remedies
    }
}

/// What a reader returns in a trial, or `None` if the content does not fit it.
pub(super) fn trial<T>(read: impl FnOnce(&mut Output) -> Reading<T>) -> Reading<Option<T>> {
    match read(&mut Output::trial()) {
        Err(DataError::Content(..)) => Ok(None),
        other => other.map(Some),
    }
}
