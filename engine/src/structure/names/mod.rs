//! The names of the elements. A leading run of consecutive numbers takes no memory.

pub(super) mod set;

use std::borrow::Cow;

use self::set::NameSet;
use super::Element;

#[derive(Clone, Debug, Default)]
pub(super) struct Names {
    /// The first `numbered` elements are called `first`, `first + 1` and so on.
    first: u64,
    numbered: usize,
    rest: NameSet,
}

impl Names {
    /// What a stored name takes, with its allocation and its table entry.
    pub(super) const BYTES_A_NAME: usize = 64;

    pub(super) fn numbered(count: usize) -> Self {
        Self {
            numbered: count,
            ..Self::default()
        }
    }

    pub(super) fn len(&self) -> usize {
        self.numbered + self.rest.len()
    }

    pub(super) fn bytes(&self) -> usize {
        self.rest.len() * Self::BYTES_A_NAME
    }

    pub(super) fn find(&self, name: &str) -> Option<Element> {
        let offset = number(name).and_then(|number| number.checked_sub(self.first));
        match offset {
            Some(offset) if offset < self.numbered as u64 => Some(Element(offset as u32)),
            _ => Some(Element::at(self.numbered + self.rest.find(name)?)),
        }
    }

    pub(super) fn name(&self, element: Element) -> Cow<'_, str> {
        match element.index().checked_sub(self.numbered) {
            Some(index) => Cow::Borrowed(self.rest.get(index)),
            None => Cow::Owned((self.first + u64::from(element.0)).to_string()),
        }
    }

    /// Adds a name that is not there yet.
    pub(super) fn push(&mut self, name: &str) -> Element {
        if !number(name).is_some_and(|number| self.extend_run(number, 1)) {
            self.rest.push(name);
        }
        Element::at(self.len() - 1)
    }

    /// Adds `count` numbers from `start` if they continue the leading run, and tells whether so.
    pub(super) fn extend_run(&mut self, start: u64, count: usize) -> bool {
        if self.len() == 0 {
            self.first = start;
        }
        let next = self.first.checked_add(self.numbered as u64);
        let continues = self.rest.len() == 0 && next == Some(start);
        if continues {
            self.numbered += count;
        }
        continues
    }
}

/// The value of a name that is a number in its usual spelling: `7`, but not `07` or `+7`.
pub(crate) fn number(name: &str) -> Option<u64> {
    let usual = name == "0" || name.starts_with(|first| matches!(first, '1'..='9'));
    usual.then(|| name.parse().ok()).flatten()
}
