//! The operations that build pieces, described by their local pattern alone, so that a structure
//! that looks alike everywhere needs few of them.
//!
//! A *label* is what an open relation atom knows of an element. In a piece with slots, the labels
//! are the slots. In one without, a label is a class of elements that the rest cannot tell apart.

use std::ops::Index;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

/// The place of an argument that is not in the piece.
pub(super) const OUTSIDE: u32 = u32::MAX;

/// The place of an argument that was forgotten; as a label, one that is in no further tuple.
pub(crate) const GONE: u32 = u32::MAX - 1;

pub(crate) type Labels = SmallVec<[u32; 12]>;

/// A relation's number in the alphabet, and a tuple of labels.
pub(crate) type Fact = SmallVec<[u32; 4]>;

/// Unites two pieces, which have at most some slots in common.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Join {
    /// For the left and the right piece, the new number of each of its labels.
    pub(crate) labels: [Labels; 2],
    /// How many slots the union has. If any, every label is one.
    pub(crate) slots: u32,
    /// In ascending order, the tuples that lie in the union and in neither piece alone.
    pub(crate) facts: Vec<Fact>,
    /// If the right piece is an edge: the slots that it runs from and to, and whether it also runs
    /// the other way.
    pub(crate) edge: Option<([u32; 2], bool)>,
    /// Whether the left and the right piece have gone elements. Only `succ` cares.
    pub(crate) has_gone: [bool; 2],
    /// Whether no element outside the union comes before one gone in it. Only the order cares.
    pub(crate) is_prefix: bool,
}

/// Renames the labels of a piece, and perhaps forgets a slot.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Rename {
    /// The new number of each label, or [`GONE`].
    pub(crate) labels: Labels,
    /// The slot to forget. The later ones move down.
    pub(crate) forget: Option<u32>,
    /// As in [`Join`], before the slot is forgotten.
    pub(crate) has_gone: bool,
    pub(crate) is_prefix: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct JoinId(pub(super) u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct RenameId(pub(super) u32);

impl Join {
    /// The slots of the union that one side's `mask` stands for.
    #[inline]
    pub(crate) fn spread(&self, side: usize, mut mask: u32) -> u32 {
        let mut spread = 0;
        while mask != 0 {
            spread |= 1 << self.labels[side][mask.trailing_zeros() as usize];
            mask &= mask - 1;
        }
        spread
    }

    /// The slots of the union that both sides have.
    pub(crate) fn shared(&self) -> u32 {
        let all = |side: usize| {
            self.labels[side]
                .iter()
                .fold(0, |mask, slot| mask | 1 << slot)
        };
        if self.slots == 0 { 0 } else { all(0) & all(1) }
    }
}

impl Rename {
    /// `mask` without the forgotten slot.
    #[inline]
    pub(crate) fn squeeze(&self, mask: u32) -> u32 {
        self.forget.map_or(mask, |slot| {
            (mask & ((1 << slot) - 1)) | (mask >> slot >> 1 << slot)
        })
    }
}

/// The different operations that build one structure.
#[derive(Debug, Default)]
pub(crate) struct Operations {
    joins: IndexSet<Join, FxBuildHasher>,
    renames: IndexSet<Rename, FxBuildHasher>,
}

impl Operations {
    pub(crate) fn len(&self) -> usize {
        self.joins.len() + self.renames.len()
    }

    pub(crate) fn add_join(&mut self, join: &Join) -> JoinId {
        let known = self.joins.get_index_of(join);
        JoinId(known.unwrap_or_else(|| self.joins.insert_full(join.clone()).0) as u32)
    }

    pub(crate) fn add_rename(&mut self, rename: &Rename) -> RenameId {
        let known = self.renames.get_index_of(rename);
        RenameId(known.unwrap_or_else(|| self.renames.insert_full(rename.clone()).0) as u32)
    }
}

impl Index<JoinId> for Operations {
    type Output = Join;

    fn index(&self, id: JoinId) -> &Join {
        &self.joins[id.0 as usize]
    }
}

impl Index<RenameId> for Operations {
    type Output = Rename;

    fn index(&self, id: RenameId) -> &Rename {
        &self.renames[id.0 as usize]
    }
}
