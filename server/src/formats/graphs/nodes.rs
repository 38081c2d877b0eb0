//! The nodes of a format that declares them apart from its edges.

use std::borrow::Cow;

use ordo_engine::{Budget, Element};
use rustc_hash::FxHashSet;

use crate::formats::sink::Sink;
use crate::formats::spellings::{BYTES_AN_ENTRY, composed};
use crate::formats::{Reading, line_at};
use crate::resources::metered::{List, Meter};
use crate::wording::{counted, quoted};

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Unseen,
    /// An edge has named it.
    Mentioned,
    Declared,
}

pub(super) struct Nodes<'a> {
    /// By the index of the element.
    states: List<'a, State>,
}

impl<'a> Nodes<'a> {
    pub(super) fn new(budget: &'a Budget) -> Self {
        Self {
            states: List::new(budget),
        }
    }

    fn state(&mut self, id: &str, sink: &mut Sink) -> Reading<(Element, &mut State)> {
        sink.tick()?;
        let element = sink.element(id)?;
        Ok((element, self.states.slot(element.index(), State::Unseen)?))
    }

    /// Tells whether no node had this id before.
    pub(super) fn declare(&mut self, id: &str, sink: &mut Sink) -> Reading<bool> {
        let (_, state) = self.state(id, sink)?;
        Ok(std::mem::replace(state, State::Declared) != State::Declared)
    }

    /// Refuses an id that a node has. Another spelling of it is the same node, with the sink's note.
    pub(super) fn declare_once(&mut self, id: &str, sink: &mut Sink) -> Reading {
        match self.declare(id, sink)? || !sink.has_spelling(id) {
            true => Ok(()),
            false => Err(format!("a second node has the id {}", quoted(id)).into()),
        }
    }

    /// An end of an edge, once all nodes are declared.
    pub(super) fn declared(&mut self, id: &str, sink: &mut Sink) -> Reading<Element> {
        match self.state(id, sink)? {
            (element, State::Declared) => Ok(element),
            _ => Err(format!("no node has the id {}", quoted(id)).into()),
        }
    }

    /// An end of an edge, whose node may be declared later or never. Tells whether the id is new.
    pub(super) fn mention(&mut self, id: &str, sink: &mut Sink) -> Reading<(Element, bool)> {
        let (element, state) = self.state(id, sink)?;
        let is_first = *state == State::Unseen;
        if is_first {
            *state = State::Mentioned;
        }
        Ok((element, is_first))
    }

    /// The note on the nodes that only edges name. `firsts` has each first mention, and its offset.
    pub(super) fn undeclared(&self, firsts: &[(Element, usize)], text: &str) -> Option<String> {
        let mut strays = firsts
            .iter()
            .filter(|(element, _)| self.states[element.index()] == State::Mentioned);
        let &(_, offset) = strays.next()?;
        Some(format!(
            "added {} that edges name and no `node` declares, the first on line {}",
            counted(1 + strays.count(), "node"),
            line_at(text, offset)
        ))
    }
}

/// Whether labels can serve as names: no two are the same, in any spelling.
pub(super) fn are_distinct<'t>(
    labels: impl Iterator<Item = Cow<'t, str>>,
    budget: &Budget,
) -> Reading<bool> {
    let (mut seen, memory, mut meter) =
        (FxHashSet::default(), budget.reserve(0)?, Meter::new(budget));
    for label in labels {
        meter.pass(label.len())?;
        memory.grow(BYTES_AN_ENTRY + label.len())?;
        if !seen.insert(Box::<str>::from(composed(&label))) {
            return Ok(false);
        }
    }
    Ok(true)
}
