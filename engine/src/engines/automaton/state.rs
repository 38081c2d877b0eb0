//! Interned states, and the constructors that keep them reduced.

use std::hash::BuildHasher;
use std::ops::Not;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use crate::resources::{Budget, Exhausted, Reservation};

/// What is still open of a formula on a piece. The lowest bit negates it; the others locate it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct State(pub(super) u32);

impl State {
    pub(crate) const TRUE: Self = Self(0);
    pub(crate) const FALSE: Self = Self(1);

    pub(super) fn decided(value: bool) -> Self {
        if value { Self::TRUE } else { Self::FALSE }
    }

    pub(crate) fn is_decided(self) -> bool {
        self.0 < 2
    }

    pub(super) fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    pub(super) fn positive(self) -> Self {
        Self(self.0 & !1)
    }

    /// `self`, negated if `other` is.
    pub(super) fn signed_like(self, other: Self) -> Self {
        Self(self.0 ^ (other.0 & 1))
    }
}

impl Not for State {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// The forms of an open state, each with the layout of its words. Two states of one subformula
/// have the same form, which is what lets a join walk them side by side.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Form {
    /// One state for each operand.
    And,
    /// Two states.
    Iff,
    /// At least `k` elements or edges: `k`, the number of slots, the state for a value outside the
    /// piece, one for each slot, then ascending pairs of a state and how many gone values have it.
    AtLeast,
    /// Some set: ascending pairs of its slots, as a bit mask, and a state.
    SomeSet,
    /// An atom that only a leaf can decide, and that is true if none does: a [`Wait`] and its words.
    Waiting,
    /// The number of a relation, then the label of each argument.
    Relation,
    /// A size that must reach a bound: the bound, and the size so far.
    Size,
    /// A modulus, the remainder that is asked for, and the remainder so far.
    Residue,
    /// The places of x and y in `x < y`.
    Less,
    /// The places of x and y in `succ(x, y)`. A gone x was forgotten last, a gone y first.
    Successor,
    /// The place of x in `inc(x, e)`, and 1 on the leaf that is e.
    Incident,
    /// The places of x and y in `F(x, y)`, and 1 on the leaf of an edge in F.
    Linked,
}

/// The kinds of [`Form::Waiting`]. The first two have a word for each argument: if it is a quantified
/// set, how many set quantifiers lie between.
pub(super) enum Wait {
    Member,
    Subset,
    Other,
}

const FORMS: [Form; 12] = [
    Form::And,
    Form::Iff,
    Form::AtLeast,
    Form::SomeSet,
    Form::Waiting,
    Form::Relation,
    Form::Size,
    Form::Residue,
    Form::Less,
    Form::Successor,
    Form::Incident,
    Form::Linked,
];

/// The bits of a stored state's first word that hold its form; the others hold its length.
const FORM_BITS: u32 = 4;

pub(super) type Words = SmallVec<[u32; 32]>;

/// Pairs of a state and a count, or of a mask and a state.
pub(super) type Pairs = SmallVec<[(u32, u32); 16]>;

pub(super) struct States<'a> {
    /// All states, each a header and its words. The first word is unused: it is `TRUE`.
    words: Vec<u32>,
    /// The hash and position of each.
    index: HashTable<(u32, u32)>,
    memory: Reservation<'a>,
    reserved: usize,
}

impl<'a> States<'a> {
    pub(super) fn new(budget: &'a Budget) -> Self {
        Self {
            words: vec![0],
            index: HashTable::new(),
            memory: budget.empty_reservation(),
            reserved: 0,
        }
    }

    /// The form and words of an open state, whatever its sign.
    #[inline]
    pub(super) fn read(&self, state: State) -> (Form, &[u32]) {
        let start = (state.0 >> 1) as usize;
        let header = self.words[start];
        let form = FORMS[(header % (1 << FORM_BITS)) as usize];
        (
            form,
            &self.words[start + 1..][..(header >> FORM_BITS) as usize],
        )
    }

    pub(super) fn intern(&mut self, form: Form, words: &[u32]) -> Result<State, Exhausted> {
        let header = (words.len() as u32) << FORM_BITS | form as u32;
        let hash = (FxBuildHasher.hash_one((header, words)) >> 16) as u32;
        let spread = |hash: u32| u64::from(hash).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let stored = &self.words;
        let is_same = |&(other, start): &(u32, u32)| {
            let start = start as usize;
            other == hash && stored[start] == header && stored[start + 1..][..words.len()] == *words
        };
        if let Some(&(_, start)) = self.index.find(spread(hash), is_same) {
            return Ok(State(start << 1));
        }
        let start = self.words.len();
        if start + words.len() >= 1 << 31 || words.len() >= 1 << (32 - FORM_BITS) {
            return Err(Exhausted::Memory);
        }
        // Growing a table briefly holds the old one too.
        let needed = 6 * (start + words.len()) + 24 * self.index.len();
        if needed > self.reserved {
            let more = needed + needed / 8 - self.reserved;
            self.memory.grow(more)?;
            self.reserved += more;
        }
        self.words.push(header);
        self.words.extend_from_slice(words);
        self.index
            .insert_unique(spread(hash), (hash, start as u32), |&(hash, _)| {
                spread(hash)
            });
        Ok(State((start as u32) << 1))
    }

    pub(super) fn and(&mut self, operands: &[u32]) -> Result<State, Exhausted> {
        if operands.contains(&State::FALSE.0) {
            Ok(State::FALSE)
        } else if operands.iter().all(|&operand| operand == State::TRUE.0) {
            Ok(State::TRUE)
        } else {
            self.intern(Form::And, operands)
        }
    }

    pub(super) fn iff(&mut self, left: State, right: State) -> Result<State, Exhausted> {
        match left.is_decided() && right.is_decided() {
            true => Ok(State::decided(left == right)),
            false => self.intern(Form::Iff, &[left.0, right.0]),
        }
    }

    /// `gone` holds states with counts, in any order and with repeats.
    pub(super) fn at_least(
        &mut self,
        bound: u32,
        outside: State,
        slots: &[u32],
        gone: &mut Pairs,
    ) -> Result<State, Exhausted> {
        gone.retain(|(state, _)| *state != State::FALSE.0);
        gone.sort_unstable();
        gone.dedup_by(|later, earlier| {
            let same = later.0 == earlier.0;
            earlier.1 = earlier.1.saturating_add(if same { later.1 } else { 0 });
            same
        });
        let settled = gone
            .first()
            .filter(|(state, _)| *state == State::TRUE.0)
            .map_or(0, |&(_, count)| count);
        let slots_where =
            |test: fn(u32) -> bool| slots.iter().filter(|&&slot| test(slot)).count() as u64;
        if u64::from(settled) + slots_where(|slot| slot == State::TRUE.0) >= u64::from(bound) {
            return Ok(State::TRUE);
        }
        let possible = || gone.iter().map(|&(_, count)| u64::from(count)).sum::<u64>();
        if outside == State::FALSE
            && possible() + slots_where(|slot| slot != State::FALSE.0) < u64::from(bound)
        {
            return Ok(State::FALSE);
        }
        let mut words = Words::from_slice(&[bound, slots.len() as u32, outside.0]);
        words.extend_from_slice(slots);
        for &(state, count) in gone.iter() {
            words.extend([
                state,
                if state == State::TRUE.0 {
                    count
                } else {
                    count.min(bound - settled)
                },
            ]);
        }
        self.intern(Form::AtLeast, &words)
    }

    /// `choices` holds masks with states, in any order and with repeats.
    pub(super) fn some_set(&mut self, choices: &mut Pairs) -> Result<State, Exhausted> {
        if choices.iter().any(|&(_, state)| state == State::TRUE.0) {
            return Ok(State::TRUE);
        }
        choices.retain(|(_, state)| *state != State::FALSE.0);
        if choices.is_empty() {
            return Ok(State::FALSE);
        }
        choices.sort_unstable();
        choices.dedup();
        let words: Words = choices
            .iter()
            .flat_map(|&(mask, state)| [mask, state])
            .collect();
        self.intern(Form::SomeSet, &words)
    }
}

/// The words of a [`Form::AtLeast`].
pub(super) struct Branches<'a> {
    pub(super) bound: u32,
    pub(super) outside: State,
    pub(super) slots: &'a [u32],
    /// States with counts.
    pub(super) gone: &'a [[u32; 2]],
}

impl<'a> Branches<'a> {
    pub(super) fn new(words: &'a [u32]) -> Self {
        let (slots, gone) = words[3..].split_at(words[1] as usize);
        Self {
            bound: words[0],
            outside: State(words[2]),
            slots,
            gone: gone.as_chunks().0,
        }
    }
}
