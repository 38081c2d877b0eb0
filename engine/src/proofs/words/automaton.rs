//! Deterministic automata whose letters have a bit on each of many *tracks*.
//!
//! The transitions of a state are a decision diagram: each *branch* reads one track, the lower tracks first, and
//! each leaf is the next state. So 16 tracks do not make 65,536 letters (Henriksen and others, "Mona: monadic
//! second-order logic in practice", 1995).

use std::collections::VecDeque;
use std::hash::Hash;

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use crate::resources::{Budget, Exhausted, Meter, Reservation};

const BYTES_A_CELL: usize = 96;

pub(super) type Track = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Diagram {
    State(u32),
    /// A position in [`Automaton::branches`].
    Branch(u32),
}

/// A track, and what follows if it has 0 and if it has 1.
pub(super) type Branch = (Track, [Diagram; 2]);

/// State 0 is the start. A branch comes after those that it leads to.
#[derive(Clone, Debug)]
pub(super) struct Automaton {
    pub(super) transitions: Vec<Diagram>,
    pub(super) accepting: Vec<bool>,
    pub(super) branches: Vec<Branch>,
}

/// Makes an automaton whose states stand for values of `S`.
struct Construction<'a, S> {
    states: IndexSet<S, FxBuildHasher>,
    branches: IndexSet<Branch, FxBuildHasher>,
    meter: Meter<'a>,
    memory: Reservation<'a>,
}

impl<'a, S: Clone + Eq + Hash> Construction<'a, S> {
    fn state(&mut self, state: S) -> Diagram {
        Diagram::State(self.states.insert_full(state).0 as u32)
    }

    fn branch(&mut self, track: Track, sides: [Diagram; 2]) -> Diagram {
        match sides[0] == sides[1] {
            true => sides[0],
            false => Diagram::Branch(self.branches.insert_full((track, sides)).0 as u32),
        }
    }

    fn spend(&mut self, size: usize) -> Result<(), Exhausted> {
        self.meter.spend(16 + 4 * size)?;
        self.memory.grow(BYTES_A_CELL + 16 * size)
    }

    /// The minimal automaton in which `row` gives the transitions of each state, and whether it accepts.
    fn explore(
        start: S,
        budget: &'a Budget,
        mut row: impl FnMut(&mut Self, S) -> Result<(Diagram, bool), Exhausted>,
    ) -> Result<Automaton, Exhausted> {
        let mut construction = Self {
            states: IndexSet::from_iter([start]),
            branches: IndexSet::default(),
            meter: budget.meter(),
            memory: budget.empty_reservation(),
        };
        let mut rows = Vec::new();
        while let Some(state) = construction.states.get_index(rows.len()).cloned() {
            construction.spend(1)?;
            rows.push(row(&mut construction, state)?);
        }
        let (transitions, accepting) = rows.into_iter().unzip();
        let branches = construction.branches.into_iter().collect();
        Automaton {
            transitions,
            accepting,
            branches,
        }
        .minimal(&mut construction.meter)
    }
}

impl Automaton {
    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.branches[..]) + 9 * self.transitions.len()
    }

    /// The track that a diagram reads first.
    pub(super) fn track(&self, diagram: Diagram) -> Option<Track> {
        match diagram {
            Diagram::State(_) => None,
            Diagram::Branch(at) => Some(self.branches[at as usize].0),
        }
    }

    /// What is left of a diagram that reads no lower track, once `track` has this `bit`.
    pub(super) fn side(&self, diagram: Diagram, track: Track, bit: bool) -> Diagram {
        match diagram {
            Diagram::Branch(at) if self.branches[at as usize].0 == track => {
                self.branches[at as usize].1[usize::from(bit)]
            }
            _ => diagram,
        }
    }

    /// It starts in state 0, and `next` gets the bit of each of the few `tracks`, which may repeat.
    pub(super) fn of_rule(
        tracks: &[Track],
        next: impl Fn(u64, &[bool]) -> u64,
        accepts: impl Fn(u64) -> bool,
        budget: &Budget,
    ) -> Result<Self, Exhausted> {
        let distinct = tracks.iter().copied().sorted().dedup().collect_vec();
        Construction::explore(0, budget, |it, state| {
            it.spend(1 << distinct.len())?;
            let bit = |letter: usize, track| {
                letter >> (distinct.len() - 1 - distinct.partition_point(|it| it < track)) & 1 == 1
            };
            let letters = (0..1 << distinct.len())
                .map(|letter| tracks.iter().map(|track| bit(letter, track)).collect_vec());
            let mut level = letters
                .map(|bits| it.state(next(state, &bits)))
                .collect_vec();
            for &track in distinct.iter().rev() {
                level = level
                    .chunks(2)
                    .map(|sides| it.branch(track, [sides[0], sides[1]]))
                    .collect();
            }
            Ok((level[0], accepts(state)))
        })
    }

    /// It accepts where `connective` holds of whether the two do.
    pub(super) fn product(
        both: [&Self; 2],
        connective: impl Fn(bool, bool) -> bool,
        budget: &Budget,
    ) -> Result<Self, Exhausted> {
        type Known = FxHashMap<[Diagram; 2], Diagram>;
        fn pair(
            it: &mut Construction<[u32; 2]>,
            both: [&Automaton; 2],
            own: [Diagram; 2],
            known: &mut Known,
        ) -> Result<Diagram, Exhausted> {
            if let [Diagram::State(a), Diagram::State(b)] = own {
                return Ok(it.state([a, b]));
            } else if let Some(&known) = known.get(&own) {
                return Ok(known);
            }
            it.spend(2)?;
            let track = (0..2)
                .filter_map(|at| both[at].track(own[at]))
                .min()
                .unwrap_or(0);
            let mut side = |bit| {
                pair(
                    it,
                    both,
                    [0, 1].map(|at| both[at].side(own[at], track, bit)),
                    known,
                )
            };
            let sides = [side(false)?, side(true)?];
            Ok(*known.entry(own).or_insert(it.branch(track, sides)))
        }
        let mut known = Known::default();
        Construction::explore([0; 2], budget, |it, states| {
            let [a, b] = states.map(|it| it as usize);
            let row = pair(
                it,
                both,
                [both[0].transitions[a], both[1].transitions[b]],
                &mut known,
            )?;
            Ok((row, connective(both[0].accepting[a], both[1].accepting[b])))
        })
    }

    /// It accepts where some bits on `track`, which is the highest, make this one answer `sign`.
    pub(super) fn projection(
        &self,
        track: Track,
        sign: bool,
        budget: &Budget,
    ) -> Result<Self, Exhausted> {
        type Set = SmallVec<[Diagram; 4]>;
        fn union(
            it: &mut Construction<Set>,
            from: (&Automaton, Track),
            mut own: Set,
            known: &mut FxHashMap<Set, Diagram>,
        ) -> Result<Diagram, Exhausted> {
            own.sort_unstable();
            own.dedup();
            if let Some(&known) = known.get(&own) {
                return Ok(known);
            }
            it.spend(own.len())?;
            let side = |track, bit| own.iter().map(move |&it| from.0.side(it, track, bit));
            let found = match own.iter().filter_map(|&it| from.0.track(it)).min() {
                None => it.state(own.clone()),
                Some(track) if track == from.1 => union(
                    it,
                    from,
                    side(track, false).chain(side(track, true)).collect(),
                    known,
                )?,
                Some(track) => {
                    let sides = [
                        union(it, from, side(track, false).collect(), known)?,
                        union(it, from, side(track, true).collect(), known)?,
                    ];
                    it.branch(track, sides)
                }
            };
            known.insert(own, found);
            Ok(found)
        }
        let mut known = FxHashMap::default();
        Construction::explore(Set::from_slice(&[Diagram::State(0)]), budget, |it, set| {
            let states = set.iter().filter_map(|it| match *it {
                Diagram::State(state) => Some(state as usize),
                Diagram::Branch(_) => None,
            });
            let row = union(
                it,
                (self, track),
                states.clone().map(|it| self.transitions[it]).collect(),
                &mut known,
            )?;
            Ok((row, states.clone().any(|it| self.accepting[it] == sign)))
        })
    }

    /// By Moore's refinement. Classes are numbered by their first members, so the start stays 0.
    fn minimal(self, meter: &mut Meter) -> Result<Self, Exhausted> {
        let mut classes = self
            .accepting
            .iter()
            .map(|&it| u32::from(it != self.accepting[0]))
            .collect_vec();
        let mut count = 1 + usize::from(classes.contains(&1));
        loop {
            meter.spend(12 * (self.branches.len() + classes.len()))?;
            let (mut branches, mut images) =
                (IndexSet::<Branch, FxBuildHasher>::default(), Vec::new());
            let image = |images: &[Diagram], diagram| match diagram {
                Diagram::State(state) => Diagram::State(classes[state as usize]),
                Diagram::Branch(at) => images[at as usize],
            };
            for &(track, sides) in &self.branches {
                images.push(match sides.map(|it| image(&images, it)) {
                    [low, high] if low == high => low,
                    sides => Diagram::Branch(branches.insert_full((track, sides)).0 as u32),
                });
            }
            let mut rows = IndexSet::<(Diagram, bool), FxBuildHasher>::default();
            let all = self.transitions.iter().zip(&self.accepting);
            let refined = all
                .map(|(&it, &accepts)| rows.insert_full((image(&images, it), accepts)).0 as u32)
                .collect();
            if std::mem::replace(&mut count, rows.len()) == rows.len() {
                let ((transitions, accepting), branches) =
                    (rows.into_iter().unzip(), branches.into_iter().collect());
                return Ok(Self {
                    transitions,
                    accepting,
                    branches,
                });
            }
            classes = refined;
        }
    }

    /// A shortest word that is not empty and on which it answers `sign`, as the tracks that have 1 at each position.
    pub(super) fn shortest(&self, sign: bool) -> Option<Vec<Vec<Track>>> {
        // For each state that a word leads to: the position of the one before it, and the last letter.
        let mut found: Vec<(Option<usize>, Vec<Track>)> = Vec::new();
        let (mut seen, mut queue) = (
            rustc_hash::FxHashSet::default(),
            VecDeque::from([(0, None)]),
        );
        while let Some((state, from)) = queue.pop_front() {
            if from.is_some() && self.accepting[state] == sign {
                let letters = std::iter::successors(from, |&at: &usize| found[at].0)
                    .map(|at| found[at].1.clone());
                return Some(letters.collect_vec().into_iter().rev().collect());
            }
            let mut pending = vec![(self.transitions[state], Vec::new())];
            while let Some((diagram, letter)) = pending.pop() {
                match diagram {
                    _ if !seen.insert(diagram) => {}
                    Diagram::State(next) => {
                        queue.push_back((next as usize, Some(found.len())));
                        found.push((from, letter));
                    }
                    Diagram::Branch(at) => {
                        let (track, [low, high]) = self.branches[at as usize];
                        pending.extend([(high, [&letter[..], &[track]].concat()), (low, letter)]);
                    }
                }
            }
        }
        None
    }
}
