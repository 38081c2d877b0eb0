//! Linear orders on a universe.

use std::sync::Arc;

use super::{Element, Names};
use crate::error::Error;

#[derive(Clone, Debug)]
pub(crate) enum Order {
    /// As the elements were added.
    Natural,
    Listed {
        sequence: Arc<[Element]>,
        positions: Arc<[u32]>,
    },
}

impl Order {
    pub(super) fn listed(sequence: &[Element], names: &Names) -> Result<Self, Error> {
        const UNPLACED: u32 = u32::MAX;
        let fault = |what: &str, element| {
            let name = names.name(element);
            Error::InvalidStructure(format!("the order {what} `{name}`"))
        };
        let mut positions = vec![UNPLACED; names.len()];
        for (position, &element) in (0..).zip(sequence) {
            match positions.get_mut(element.index()) {
                Some(slot @ &mut UNPLACED) => *slot = position,
                Some(_) => return Err(fault("repeats", element)),
                None => return Err(Error::UnknownElement(format!("number {}", element.0))),
            }
        }
        if let Some(missing) = positions.iter().position(|&position| position == UNPLACED) {
            return Err(fault("leaves out", Element::at(missing)));
        }
        Ok(Self::Listed {
            sequence: sequence.into(),
            positions: positions.into(),
        })
    }

    /// `sequence` has every element once.
    pub(crate) fn of(sequence: Vec<Element>) -> Self {
        let mut positions = vec![0; sequence.len()];
        for (position, element) in (0..).zip(&sequence) {
            positions[element.index()] = position;
        }
        Self::Listed {
            sequence: sequence.into(),
            positions: positions.into(),
        }
    }

    /// Whether this is `other` or a clone of it.
    pub(crate) fn is(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Natural, Self::Natural) => true,
            (Self::Listed { sequence: a, .. }, Self::Listed { sequence: b, .. }) => {
                Arc::ptr_eq(a, b)
            }
            _ => false,
        }
    }

    /// How many elements come before this one.
    #[inline]
    pub(crate) fn position(&self, element: Element) -> usize {
        match self {
            Self::Natural => element.index(),
            Self::Listed { positions, .. } => positions[element.index()] as usize,
        }
    }

    /// The element at a position below the size of the universe.
    #[inline]
    pub(crate) fn at(&self, position: usize) -> Element {
        match self {
            Self::Natural => Element::at(position),
            Self::Listed { sequence, .. } => sequence[position],
        }
    }
}
