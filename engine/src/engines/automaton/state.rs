//! Interned states. This is the only file that knows how a state is packed into words: the others
//! read a [`View`], and make states through the constructors of [`States`], which keep them reduced.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::atoms::OpenAtom;
use crate::primitives::Signed;
use crate::resources::{Budget, Exhausted, Reservation};

/// What is still open of a formula on a piece. A constant is *decided*, and any other state is *open*.
pub(crate) type State = Signed;

pub(super) type Operands = SmallVec<[State; 32]>;

/// States, each with how many values have it.
pub(super) type Counted = SmallVec<[(State, u32); 16]>;

/// States, each after the slots of its set as a bit mask.
pub(super) type Masked = SmallVec<[(u32, State); 16]>;

type Words = SmallVec<[u32; 32]>;

/// An open state without its sign. Two open states of one subformula have the same sign and the same
/// variant, which is what lets a join walk them side by side.
#[derive(Clone, Copy)]
pub(super) enum View<'a> {
    /// A state for each operand.
    And(List<'a>),
    Iff([State; 2]),
    /// So many elements or edges satisfy a body.
    AtLeast(Branches<'a>),
    /// Some set satisfies a body.
    SomeSet(Choices<'a>),
    Atom(OpenAtom<'a>),
}

/// Which [`View`] the words of a state hold.
#[derive(Clone, Copy)]
enum Form {
    And,
    Iff,
    AtLeast,
    SomeSet,
    Member,
    Subset,
    Waiting,
    Relation,
    Size,
    Residue,
    Less,
    Successor,
    Incident,
    Linked,
}

/// By their numbers.
const FORMS: [Form; 14] = {
    use Form::*;
    [
        And, Iff, AtLeast, SomeSet, Member, Subset, Waiting, Relation, Size, Residue, Less,
        Successor, Incident, Linked,
    ]
};

/// The bits of a stored state's first word that hold its form; the others hold its length.
const FORM_BITS: u32 = 4;
const _: () = assert!(FORMS.len() <= 1 << FORM_BITS);

impl<'a> View<'a> {
    #[inline]
    fn new(form: Form, words: &'a [u32]) -> Self {
        let pair = || [words[0], words[1]];
        let wide = |at: usize| u64::from(words[2 * at]) << 32 | u64::from(words[2 * at + 1]);
        Self::Atom(match form {
            Form::And => return Self::And(List(words)),
            Form::Iff => return Self::Iff(pair().map(State::from_word)),
            Form::AtLeast => {
                let (placed, gone) = words[2..].split_at(1 + words[1] as usize);
                return Self::AtLeast(Branches {
                    threshold: words[0],
                    placed,
                    gone: gone.as_chunks().0,
                });
            }
            Form::SomeSet => return Self::SomeSet(Choices(words.as_chunks().0)),
            Form::Member => OpenAtom::Member { set: words[0] },
            Form::Subset => OpenAtom::Subset {
                part: words[0],
                whole: words[1],
            },
            Form::Waiting => OpenAtom::Waiting,
            Form::Relation => OpenAtom::Relation {
                link: words[0],
                labels: &words[1..],
            },
            Form::Size => OpenAtom::Size {
                threshold: words[0],
                so_far: words[1],
            },
            Form::Residue => OpenAtom::Residue {
                modulus: wide(0),
                remainder: wide(1),
                so_far: wide(2),
            },
            Form::Less => OpenAtom::Less(pair()),
            Form::Successor => OpenAtom::Successor(pair()),
            Form::Incident => OpenAtom::Incident {
                place: words[0],
                is_the_edge: words[1] == 1,
            },
            Form::Linked => OpenAtom::Linked {
                places: pair(),
                is_member: words[2] == 1,
            },
        })
    }

    /// The states below this one that every state of its subformula on the piece has at the same
    /// position: the operands, or the branches for the outside and the slots.
    #[inline]
    pub(super) fn aligned(self) -> List<'a> {
        match self {
            Self::And(operands) => operands,
            Self::AtLeast(branches) => List(branches.placed),
            Self::Iff(_) | Self::SomeSet(_) | Self::Atom(_) => List(&[]),
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct List<'a>(&'a [u32]);

impl List<'_> {
    pub(super) fn len(self) -> usize {
        self.0.len()
    }

    #[inline]
    pub(super) fn get(self, position: usize) -> State {
        State::from_word(self.0[position])
    }

    #[inline]
    pub(super) fn iter(self) -> impl Iterator<Item = State> {
        self.0.iter().map(|&word| State::from_word(word))
    }
}

/// The states of a quantifier's body, for each value of its element or edge variable.
#[derive(Clone, Copy)]
pub(super) struct Branches<'a> {
    /// How many values must satisfy the body. At least 1.
    pub(super) threshold: u32,
    /// The outside, then the slots.
    placed: &'a [u32],
    gone: &'a [[u32; 2]],
}

impl<'a> Branches<'a> {
    /// For any value that is not in the piece.
    #[inline]
    pub(super) fn outside(self) -> State {
        State::from_word(self.placed[0])
    }

    /// For each slot; none for an edge variable.
    #[inline]
    pub(super) fn slots(self) -> List<'a> {
        List(&self.placed[1..])
    }

    /// In ascending order, each with how many gone values have it.
    #[inline]
    pub(super) fn gone(self) -> impl Iterator<Item = (State, u32)> {
        self.gone
            .iter()
            .map(|&[state, count]| (State::from_word(state), count))
    }
}

/// The states of a quantifier's body, for the different parts that its set can have in the piece.
#[derive(Clone, Copy)]
pub(super) struct Choices<'a>(&'a [[u32; 2]]);

impl Choices<'_> {
    /// In ascending order, each after the slots of its set as a bit mask.
    #[inline]
    pub(super) fn iter(self) -> impl Iterator<Item = (u32, State)> {
        self.0
            .iter()
            .map(|&[mask, state]| (mask, State::from_word(state)))
    }

    #[inline]
    pub(super) fn with_mask(self, mask: u32) -> impl Iterator<Item = State> {
        let rest = Self(&self.0[self.0.partition_point(|&[other, _]| other < mask)..]);
        rest.iter()
            .map_while(move |(other, state)| (other == mask).then_some(state))
    }
}

/// A copy of an open state, which can be read while further states are made.
pub(super) struct Copied(Form, Words);

impl Copied {
    #[inline]
    pub(super) fn view(&self) -> View<'_> {
        View::new(self.0, &self.1)
    }

    /// A measure of the work that reading it takes.
    #[inline]
    pub(super) fn size(&self) -> usize {
        self.1.len()
    }
}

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

    pub(super) fn count(&self) -> usize {
        self.index.len()
    }

    #[inline]
    pub(super) fn view(&self, state: State) -> View<'_> {
        let (form, words) = self.read(state);
        View::new(form, words)
    }

    #[inline]
    pub(super) fn copy(&self, state: State) -> Copied {
        let (form, words) = self.read(state);
        Copied(form, Words::from_slice(words))
    }

    #[inline]
    fn read(&self, state: State) -> (Form, &[u32]) {
        debug_assert!(!state.is_constant());
        let header = self.words[state.index()];
        let form = FORMS[(header % (1 << FORM_BITS)) as usize];
        (
            form,
            &self.words[state.index() + 1..][..(header >> FORM_BITS) as usize],
        )
    }

    fn intern(&mut self, form: Form, words: &[u32]) -> Result<State, Exhausted> {
        debug_assert_eq!(FORMS[form as usize] as u32, form as u32);
        let header = (words.len() as u32) << FORM_BITS | form as u32;
        let hash = (FxBuildHasher.hash_one((header, words)) >> 16) as u32;
        let spread = |hash: u32| u64::from(hash).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let stored = &self.words;
        let is_same = |&(other, start): &(u32, u32)| {
            let start = start as usize;
            other == hash && stored[start] == header && stored[start + 1..][..words.len()] == *words
        };
        if let Some(&(_, start)) = self.index.find(spread(hash), is_same) {
            return Ok(State::at(start as usize));
        }
        let start = self.words.len();
        if start + words.len() >= State::INDEXES || words.len() >= 1 << (32 - FORM_BITS) {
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
        Ok(State::at(start))
    }

    pub(super) fn atom(&mut self, atom: OpenAtom) -> Result<State, Exhausted> {
        match atom {
            OpenAtom::Member { set } => self.intern(Form::Member, &[set]),
            OpenAtom::Subset { part, whole } => self.intern(Form::Subset, &[part, whole]),
            OpenAtom::Waiting => self.intern(Form::Waiting, &[]),
            OpenAtom::Relation { link, labels } => {
                let mut words = Words::from_slice(&[link]);
                words.extend_from_slice(labels);
                self.intern(Form::Relation, &words)
            }
            OpenAtom::Size { threshold, so_far } if so_far >= threshold => Ok(State::TRUE),
            OpenAtom::Size { threshold, so_far } => self.intern(Form::Size, &[threshold, so_far]),
            OpenAtom::Residue {
                modulus,
                remainder,
                so_far,
            } => {
                debug_assert!(so_far < modulus);
                let halves = [modulus, remainder, so_far].map(|it| [(it >> 32) as u32, it as u32]);
                self.intern(Form::Residue, halves.as_flattened())
            }
            OpenAtom::Less(places) => self.intern(Form::Less, &places),
            OpenAtom::Successor(places) => self.intern(Form::Successor, &places),
            OpenAtom::Incident { place, is_the_edge } => {
                self.intern(Form::Incident, &[place, is_the_edge.into()])
            }
            OpenAtom::Linked {
                places: [x, y],
                is_member,
            } => self.intern(Form::Linked, &[x, y, is_member.into()]),
        }
    }

    pub(super) fn and(&mut self, operands: &[State]) -> Result<State, Exhausted> {
        if operands.contains(&State::FALSE) {
            Ok(State::FALSE)
        } else if operands.iter().all(|&operand| operand == State::TRUE) {
            Ok(State::TRUE)
        } else {
            let words: Words = operands.iter().map(|operand| operand.word()).collect();
            self.intern(Form::And, &words)
        }
    }

    pub(super) fn iff(&mut self, left: State, right: State) -> Result<State, Exhausted> {
        match left.is_constant() && right.is_constant() {
            true => Ok(State::constant(left == right)),
            false => self.intern(Form::Iff, &[left.word(), right.word()]),
        }
    }

    /// `gone` may have any order, and repeats.
    pub(super) fn at_least(
        &mut self,
        threshold: u32,
        outside: State,
        slots: &[State],
        gone: &mut Counted,
    ) -> Result<State, Exhausted> {
        debug_assert!(threshold > 0);
        gone.retain(|(state, _)| *state != State::FALSE);
        gone.sort_unstable();
        gone.dedup_by(|later, earlier| {
            let same = later.0 == earlier.0;
            earlier.1 = earlier.1.saturating_add(if same { later.1 } else { 0 });
            same
        });
        let settled = gone
            .first()
            .filter(|(state, _)| *state == State::TRUE)
            .map_or(0, |&(_, count)| count);
        let slots_where =
            |test: fn(State) -> bool| slots.iter().filter(|&&slot| test(slot)).count() as u64;
        if u64::from(settled) + slots_where(|slot| slot == State::TRUE) >= u64::from(threshold) {
            return Ok(State::TRUE);
        }
        let possible = || gone.iter().map(|&(_, count)| u64::from(count)).sum::<u64>();
        if outside == State::FALSE
            && possible() + slots_where(|slot| slot != State::FALSE) < u64::from(threshold)
        {
            return Ok(State::FALSE);
        }
        let mut words = Words::from_slice(&[threshold, slots.len() as u32, outside.word()]);
        words.extend(slots.iter().map(|slot| slot.word()));
        for &(state, count) in gone.iter() {
            // More values than are missing can make no difference.
            let most = if state == State::TRUE {
                count
            } else {
                threshold - settled
            };
            words.extend([state.word(), count.min(most)]);
        }
        self.intern(Form::AtLeast, &words)
    }

    /// `choices` may have any order, and repeats. If the result is open, they are left as it has them.
    pub(super) fn some_set(&mut self, choices: &mut Masked) -> Result<State, Exhausted> {
        if choices.iter().any(|&(_, state)| state == State::TRUE) {
            return Ok(State::TRUE);
        }
        choices.retain(|(_, state)| *state != State::FALSE);
        if choices.is_empty() {
            return Ok(State::FALSE);
        }
        choices.sort_unstable();
        choices.dedup();
        let words: Words = choices
            .iter()
            .flat_map(|&(mask, state)| [mask, state.word()])
            .collect();
        self.intern(Form::SomeSet, &words)
    }
}
