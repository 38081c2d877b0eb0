//! Builds the automaton of each node from those of its parts.
//!
//! Each variable and symbol has a track. A set has 1 at its members, and an element is at the first 1 of its track.
//! A bound variable gets a track above all those around it, and its quantifier projects that away.

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::automaton::{Automaton, Track};
use super::check::{Origin, Signed, Step};
use crate::logic::{Sort, SumTest};
use crate::proofs::nodes::{Kind, Nodes, Use};
use crate::resources::{Budget, Exhausted, Reservation};

/// The first track of a bound variable. Those below it are the symbols, and then the abstracted subformulas.
const BOUND: Track = 1 << 12;

/// The most summands of a sum, whose letters are listed, and the most tracks that a diagram reads.
const MOST_SUMMANDS: usize = 12;
const MOST_TRACKS: usize = 400;

/// The states that an atom about elements ends in. It starts in 0.
const ACCEPTED: u64 = 1;
const REJECTED: u64 = 2;

type Tracks = SmallVec<[Track; 4]>;

/// `None` if the node is not about words.
type Compiled = Result<Option<Signed>, Exhausted>;

pub(super) struct Compiler<'a> {
    nodes: &'a Nodes<'a>,
    budget: &'a Budget,
    pub(super) steps: Vec<Step>,
    done: FxHashMap<(usize, Tracks), Option<Signed>>,
    /// The subformulas that are taken as unary relations, each with its symbols and [`BOUND`] for its variable.
    pub(super) abstracted: IndexSet<(usize, Tracks), FxBuildHasher>,
    memory: Reservation<'a>,
}

fn not((step, sign): Signed) -> Signed {
    (step, !sign)
}

impl<'a> Compiler<'a> {
    pub(super) fn new(nodes: &'a Nodes<'a>, budget: &'a Budget) -> Self {
        Self {
            nodes,
            budget,
            steps: Vec::new(),
            done: FxHashMap::default(),
            abstracted: IndexSet::default(),
            memory: budget.empty_reservation(),
        }
    }

    fn step(&mut self, automaton: Automaton, origin: Origin) -> Result<Signed, Exhausted> {
        self.memory.grow(256 + automaton.bytes())?;
        self.steps.push((automaton, origin));
        Ok((self.steps.len() - 1, true))
    }

    /// `next` is asked until it gives [`ACCEPTED`] or [`REJECTED`], which are kept.
    fn deciding(
        &mut self,
        tracks: &[Track],
        next: impl Fn(u64, &[bool]) -> u64,
    ) -> Result<Signed, Exhausted> {
        let next = |state, bits: &[bool]| {
            if matches!(state, ACCEPTED | REJECTED) {
                state
            } else {
                next(state, bits)
            }
        };
        self.step(
            Automaton::of_rule(tracks, next, |it| it == ACCEPTED, self.budget)?,
            Origin::Atom,
        )
    }

    pub(super) fn is_inhabited(&mut self, track: Track) -> Result<Signed, Exhausted> {
        self.deciding(&[track], |_, bits| u64::from(bits[0]) * ACCEPTED)
    }

    fn member(&mut self, element: Track, set: Track) -> Result<Signed, Exhausted> {
        self.deciding(&[element, set], |_, bits| {
            u64::from(bits[0]) * if bits[1] { ACCEPTED } else { REJECTED }
        })
    }

    fn product(&mut self, both: [Signed; 2], is_and: bool) -> Result<Signed, Exhausted> {
        let connective = |a: bool, b: bool| match (a == both[0].1, b == both[1].1) {
            (a, b) if is_and => a && b,
            (a, b) => a == b,
        };
        let product =
            Automaton::product(both.map(|it| &self.steps[it.0].0), connective, self.budget)?;
        self.step(
            product,
            if is_and {
                Origin::And(both)
            } else {
                Origin::Iff(both)
            },
        )
    }

    /// The smallest two are taken first.
    pub(super) fn and(&mut self, mut all: Vec<Signed>) -> Result<Signed, Exhausted> {
        loop {
            all.sort_by_key(|it| std::cmp::Reverse(self.steps[it.0].0.transitions.len()));
            match (all.pop(), all.pop()) {
                (Some(first), Some(second)) => all.push(self.product([first, second], true)?),
                (Some(only), None) => return Ok(only),
                (None, _) => {
                    return self.step(
                        Automaton::of_rule(&[], |_, _| 0, |_| true, self.budget)?,
                        Origin::Atom,
                    );
                }
            }
        }
    }

    fn exists(
        &mut self,
        track: Track,
        sort: Sort,
        mut conjuncts: Vec<Signed>,
    ) -> Result<Signed, Exhausted> {
        if sort == Sort::Element {
            conjuncts.push(self.is_inhabited(track)?);
        }
        let body = self.and(conjuncts)?;
        let projection = self.steps[body.0]
            .0
            .projection(track, body.1, self.budget)?;
        self.step(projection, Origin::Exists(track, body))
    }

    /// That the members of `set` are just those that satisfy a body, or unless `is_exact` some of them. The variable
    /// of the body has the track `own`.
    fn describes(
        &mut self,
        set: Track,
        own: Track,
        body: Signed,
        is_exact: bool,
    ) -> Result<Signed, Exhausted> {
        let member = self.member(own, set)?;
        let differs = if is_exact {
            vec![not(self.product([member, body], false)?)]
        } else {
            vec![member, not(body)]
        };
        Ok(not(self.exists(own, Sort::Element, differs)?))
    }

    /// The slots around `part` have these tracks.
    pub(super) fn part(&mut self, part: &Use, slots: &[Track]) -> Compiled {
        let key = (part.node, part.values(slots, |symbol| symbol as Track));
        let found = match self.done.get(&key) {
            Some(&known) => known,
            None => {
                self.memory.grow(128)?;
                let found = match self.node(key.0, &key.1)? {
                    None => self.abstraction(key.0, &key.1)?,
                    found => found,
                };
                *self.done.entry(key).or_insert(found)
            }
        };
        Ok(found.map(|(step, sign)| (step, sign == part.sign)))
    }

    /// A node with at most one bound element, which is not about words, is some set of positions or some truth value.
    fn abstraction(&mut self, node: usize, tracks: &[Track]) -> Compiled {
        let sorts = self.nodes.sorts(node).iter();
        let bound = tracks
            .iter()
            .zip(sorts)
            .filter(|it| *it.0 >= BOUND)
            .unique()
            .at_most_one();
        let Ok(own @ (None | Some((_, Sort::Element)))) = bound else {
            return Ok(None);
        };
        let number = self
            .abstracted
            .insert_full((node, tracks.iter().map(|&it| it.min(BOUND)).collect()))
            .0;
        let track = (self.nodes.symbols.len() + number) as Track;
        match own {
            _ if track as usize >= MOST_TRACKS => Err(Exhausted::Memory),
            Some((&element, _)) => self.member(element, track).map(Some),
            // The bit at the first position stands for the truth value.
            None => self
                .deciding(
                    &[track],
                    |_, bits| if bits[0] { ACCEPTED } else { REJECTED },
                )
                .map(Some),
        }
    }

    fn node(&mut self, node: usize, tracks: &[Track]) -> Compiled {
        let own = tracks.iter().map(|it| it + 1).fold(BOUND, Track::max);
        if self.nodes.symbols.len().max((own - BOUND) as usize) >= MOST_TRACKS {
            return Err(Exhausted::Memory);
        } else if self.nodes.sorts(node).iter().any(|it| it.needs_edges())
            && !matches!(
                self.nodes.kind(node),
                Kind::And(_) | Kind::Iff(_) | Kind::AtLeast(..)
            )
        {
            return Ok(None);
        }
        let with = |more: &[Track]| [tracks, more].concat();
        macro_rules! part {
            ($part:expr, $slots:expr) => {
                match self.part($part, $slots)? {
                    Some(found) => found,
                    None => return Ok(None),
                }
            };
        }
        Ok(Some(match self.nodes.kind(node) {
            Kind::Member => self.member(tracks[0], tracks[1])?,
            Kind::Equal => self.deciding(tracks, |_, bits| match bits {
                [true, true] => ACCEPTED,
                [false, false] => 0,
                _ => REJECTED,
            })?,
            Kind::Less => self.deciding(tracks, |_, bits| {
                if bits[1] {
                    REJECTED
                } else {
                    u64::from(bits[0]) * ACCEPTED
                }
            })?,
            Kind::And(all) => {
                let mut parts = Vec::new();
                for it in all {
                    parts.push(part!(it, tracks));
                }
                self.and(parts)?
            }
            Kind::Iff([left, right]) => {
                let both = [part!(left, tracks), part!(right, tracks)];
                self.product(both, false)?
            }
            Kind::AtLeast(1, sort @ (Sort::Element | Sort::Set), body) => {
                let body = part!(body, &with(&[own]));
                self.exists(own, *sort, vec![body])?
            }
            &Kind::AtLeast(count, Sort::Element, ref body) => {
                let body = part!(body, &with(&[own + 1]));
                let next = |state: u64, bits: &[bool]| count.min(state + u64::from(bits[0]));
                let enough = Automaton::of_rule(&[own], next, |it| it == count, self.budget)?;
                let both = vec![
                    self.step(enough, Origin::Atom)?,
                    self.describes(own, own + 1, body, false)?,
                ];
                self.exists(own, Sort::Set, both)?
            }
            // No set that steps do not leave has what follows the start, and lacks the end.
            Kind::Closure(reflexive, step) => {
                let [from, to] = [own + 1, own + 2];
                let leaves = vec![
                    self.member(from, own)?,
                    part!(step, &with(&[from, to])),
                    not(self.member(to, own)?),
                ];
                let leaves = self.exists(to, Sort::Element, leaves)?;
                let starts = match reflexive {
                    true => self.member(tracks[0], own)?,
                    false => {
                        let escapes = vec![
                            part!(step, &with(&[tracks[0], to])),
                            not(self.member(to, own)?),
                        ];
                        not(self.exists(to, Sort::Element, escapes)?)
                    }
                };
                let all = vec![
                    starts,
                    not(self.exists(from, Sort::Element, vec![leaves])?),
                    not(self.member(tracks[1], own)?),
                ];
                not(self.exists(own, Sort::Set, all)?)
            }
            &Kind::Sum(ref summands, SumTest::Residue { modulus, remainder })
                if summands.len() <= MOST_SUMMANDS
                    && summands.iter().all(|it| it.1 == Sort::Element) =>
            {
                let sets = (own..).take(summands.len()).collect_vec();
                let next = |state: u64, bits: &[bool]| {
                    let weights = summands
                        .iter()
                        .zip(bits)
                        .filter(|it| *it.1)
                        .map(|it| i128::from(it.0.0));
                    (i128::from(state) + weights.sum::<i128>()).rem_euclid(modulus.into()) as u64
                };
                let counter = Automaton::of_rule(&sets, next, |it| it == remainder, self.budget)?;
                let mut sum = self.step(counter, Origin::Atom)?;
                for (&set, summand) in sets.iter().zip(summands).rev() {
                    let body = part!(&summand.2, &with(&[set + 1]));
                    let is_exact = self.describes(set, set + 1, body, true)?;
                    sum = self.exists(set, Sort::Set, vec![sum, is_exact])?;
                }
                sum
            }
            Kind::Relation(_)
            | Kind::Incident
            | Kind::Linked
            | Kind::AtLeast(..)
            | Kind::Sum(..) => return Ok(None),
        }))
    }
}
