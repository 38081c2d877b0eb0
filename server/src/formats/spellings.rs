//! Tells when two names are spellings of one.
//!
//! Unicode can write `é` as one character (the form NFC) or as `e` and an accent (NFD), and the two
//! look the same. Names with the same NFC are one element, which keeps the spelling that came first.

use std::borrow::Cow;

use icu_normalizer::{ComposingNormalizerBorrowed, DecomposingNormalizerBorrowed};
use ordo_engine::{Budget, Builder, Element, Reservation};
use rustc_hash::FxHashMap;

use super::Reading;
use crate::wording::quoted;

/// A name of more bytes is compared as it is written, since normalising cannot be interrupted.
const LONGEST: usize = 64 << 10;

/// What an entry in a table of names takes, beside the name.
pub(super) const BYTES_AN_ENTRY: usize = 96;

/// The form that all spellings of a name share.
pub(super) fn composed(name: &str) -> Cow<'_, str> {
    match name.is_ascii() || name.len() > LONGEST {
        true => name.into(),
        false => ComposingNormalizerBorrowed::new_nfc().normalize(name),
    }
}

pub(super) struct Spellings<'a> {
    /// The elements whose names are not in NFC, by the NFC of their names.
    uncomposed: FxHashMap<Box<str>, Element>,
    memory: Reservation<'a>,
    /// The first name that was met in a second spelling, and its element.
    merged: Option<(String, Element)>,
    /// Whether that happened to another element too.
    has_more: bool,
}

impl<'a> Spellings<'a> {
    pub(super) fn new(budget: &'a Budget) -> Reading<Self> {
        Ok(Self {
            uncomposed: FxHashMap::default(),
            memory: budget.reserve(0)?,
            merged: None,
            has_more: false,
        })
    }

    /// The element that has another spelling of `name`, which itself names none.
    pub(super) fn other(&self, name: &str, builder: &Builder) -> Option<Element> {
        if name.is_ascii() || name.len() > LONGEST {
            return None;
        }
        let composed = composed(name);
        // An element that is older than this file is not in the table.
        let older = || builder.element(&DecomposingNormalizerBorrowed::new_nfd().normalize(name));
        let known = self.uncomposed.get(&*composed).copied();
        known.or_else(|| builder.element(&composed)).or_else(older)
    }

    /// The same, and remembers it for the note.
    pub(super) fn merge(&mut self, name: &str, builder: &Builder) -> Option<Element> {
        let element = self.other(name, builder)?;
        let (_, first) = self.merged.get_or_insert_with(|| (quoted(name), element));
        self.has_more |= *first != element;
        Some(element)
    }

    /// Hears of a new element.
    pub(super) fn add(&mut self, name: &str, element: Element) -> Reading {
        let composed = composed(name);
        if composed != name {
            self.memory.grow(BYTES_AN_ENTRY + composed.len())?;
            self.uncomposed.insert(composed.into(), element);
        }
        Ok(())
    }

    pub(super) fn note(&self) -> Option<String> {
        let (name, _) = self.merged.as_ref()?;
        let others = if self.has_more {
            "; so were other names"
        } else {
            ""
        };
        Some(format!(
            "{name} has two Unicode spellings, such as NFC and NFD, and was read as one element with the spelling met first{others}"
        ))
    }
}
