//! The two structures, what can be said of pebbles on them, and the moves that are worth making.

use std::cell::{Cell, RefCell};
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use itertools::Itertools;
use smallvec::SmallVec;

use super::symmetry::Tuples;
use super::{Rule, Tuning};
use crate::logic::Symbol;
use crate::resources::{Budget, Exhausted, Meter, Reservation};
use crate::structure::{Element, Relation, Structure};

/// Pebbles on one side, of which the first are the constants. Two may lie on one element.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Position {
    pub(super) side: usize,
    pub(super) pebbles: SmallVec<[Element; 8]>,
}

impl Position {
    pub(super) fn with(&self, element: Element) -> Self {
        let mut next = self.clone();
        next.pebbles.push(element);
        next
    }
}

/// An atom on the numbers of pebbles.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Fact(pub(super) Predicate, pub(super) SmallVec<[u8; 8]>);

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Predicate {
    Relation(usize),
    Less,
    Equal,
}

type Letters = Vec<Vec<usize>>;

pub(super) struct Board<'a> {
    pub(super) tuning: Tuning,
    pub(super) budget: &'a Budget,
    pub(super) structures: [&'a Structure; 2],
    /// The common ones, as each side has them.
    pub(super) relations: Vec<(Symbol, [&'a Relation; 2])>,
    pub(super) constants: Vec<Symbol>,
    pub(super) is_ordered: bool,
    /// For each side, unless there is an order or every move is to be tried.
    pub(super) tuples: Option<[Tuples; 2]>,
    /// For ordered structures with unary relations alone: on each side, the places of each letter.
    pub(super) letters: Option<[Letters; 2]>,
    /// By their last pebble.
    facts: RefCell<Vec<Rc<[Fact]>>>,
    steps_left: Cell<usize>,
    meter: RefCell<Meter<'a>>,
    pub(super) memory: Reservation<'a>,
}

impl<'a> Board<'a> {
    pub(super) fn new(
        structures: [&'a Structure; 2],
        is_plain: bool,
        tuning: Tuning,
        budget: &'a Budget,
    ) -> Result<Self, Exhausted> {
        let names: BTreeSet<&str> = structures
            .iter()
            .flat_map(|it| it.relations())
            .map(|(name, ..)| name)
            .collect();
        // A letter such as a space has a relation that no formula can name.
        let relations = names
            .into_iter()
            .filter(|name| {
                name.chars()
                    .all(|it| it == '\'' || unicode_ident::is_xid_continue(it))
            })
            .filter_map(|name| {
                let [first, second] =
                    [structures[0].relation(name)?, structures[1].relation(name)?];
                (first.arity() == second.arity()).then(|| (name.into(), [first, second]))
            });
        let constants = structures[0]
            .constants()
            .filter(|(name, _)| structures[1].constant(name).is_some());
        let mut board = Self {
            tuning,
            budget,
            structures,
            relations: relations.collect(),
            constants: constants.map(|(name, _)| name.into()).collect(),
            is_ordered: structures.iter().all(|it| it.has_fixed_order()),
            tuples: None,
            letters: None,
            facts: RefCell::default(),
            steps_left: Cell::new(usize::MAX),
            meter: RefCell::new(budget.meter()),
            memory: budget.reserve(
                structures
                    .iter()
                    .map(|it| it.bytes() + 16 * it.size())
                    .sum(),
            )?,
        };
        if !board.is_ordered && !is_plain {
            board.tuples = Some([Tuples::new(&board, 0)?, Tuples::new(&board, 1)?]);
        } else if !is_plain && board.relations.iter().all(|(_, [it, _])| it.arity() == 1) {
            board.letters = Some([board.letters(0)?, board.letters(1)?]);
        }
        Ok(board)
    }

    fn letters(&self, side: usize) -> Result<Letters, Exhausted> {
        let mut places = BTreeMap::<Vec<usize>, Vec<usize>>::new();
        for (place, element) in self.structures[side].sequence().enumerate() {
            self.spend(self.relations.len())?;
            let letter = self
                .relations
                .iter()
                .positions(|(_, relation)| relation[side].contains(&[element]));
            places.entry(letter.collect()).or_default().push(place);
        }
        Ok(places.into_values().collect())
    }

    pub(super) fn spend(&self, steps: usize) -> Result<(), Exhausted> {
        self.steps_left.set(
            self.steps_left
                .get()
                .checked_sub(steps)
                .ok_or(Exhausted::Time)?,
        );
        self.meter.borrow_mut().spend(steps)
    }

    /// Does as much of some optional work as fits into `steps` and the budget.
    pub(super) fn within(&self, steps: usize, work: impl FnOnce() -> Result<(), Exhausted>) {
        self.steps_left.set(steps);
        let _ = work();
        self.steps_left.set(usize::MAX);
    }

    pub(super) fn start(&self, side: usize) -> Position {
        Position {
            side,
            pebbles: self
                .constants
                .iter()
                .filter_map(|name| self.structures[side].constant(name))
                .collect(),
        }
    }

    /// All that have `last` and no later pebble.
    pub(super) fn facts(&self, last: usize) -> Result<Rc<[Fact]>, Exhausted> {
        let mut known = self.facts.borrow_mut();
        while known.len() <= last {
            let (own, mut facts) = (known.len() as u8, Vec::new());
            for (number, (_, [relation, _])) in self.relations.iter().enumerate() {
                let tuples = (usize::from(own) + 1).saturating_pow(relation.arity().min(64) as u32);
                self.memory
                    .grow(tuples.min(1 << 48) * (size_of::<Fact>() + relation.arity()))?;
                for pebbles in (0..relation.arity())
                    .map(|_| 0..=own)
                    .multi_cartesian_product()
                {
                    self.spend(relation.arity())?;
                    facts.extend(
                        pebbles
                            .contains(&own)
                            .then(|| Fact(Predicate::Relation(number), pebbles.into())),
                    );
                }
            }
            let pair =
                |predicate, pebbles: [u8; 2]| Fact(predicate, SmallVec::from_slice(&pebbles));
            let less = (0..own)
                .filter(|_| self.is_ordered)
                .flat_map(|other| [[other, own], [own, other]]);
            facts.extend(less.map(|pebbles| pair(Predicate::Less, pebbles)));
            facts.extend((0..own).map(|other| pair(Predicate::Equal, [other, own])));
            known.push(facts.into());
        }
        Ok(known[last].clone())
    }

    #[inline]
    pub(super) fn holds(
        &self,
        Fact(predicate, numbers): &Fact,
        Position { side, pebbles }: &Position,
    ) -> bool {
        let (order, at) = (self.structures[*side].order(), |place: usize| {
            pebbles[usize::from(numbers[place])]
        });
        match *predicate {
            Predicate::Equal => at(0) == at(1),
            Predicate::Less => order.position(at(0)) < order.position(at(1)),
            Predicate::Relation(number) if numbers.len() == 2 => {
                self.relations[number].1[*side].contains(&[at(0), at(1)])
            }
            Predicate::Relation(number) => self.relations[number].1[*side]
                .contains(&(0..numbers.len()).map(at).collect::<SmallVec<[_; 8]>>()),
        }
    }

    /// Elements outside `taken`, such that every other one is like one of them to all formulas on it
    /// and `taken`; if the move `is_last`, only to all atoms.
    pub(super) fn candidates(
        &self,
        side: usize,
        taken: &[Element],
        is_last: bool,
    ) -> Result<Vec<Element>, Exhausted> {
        let order = self.structures[side].order();
        let all = match (&self.tuples, &self.letters) {
            (Some(tuples), _) => tuples[side].representatives(taken, is_last, self.budget),
            (_, Some(letters)) if is_last => {
                self.budget.note(Rule::SkipRepeatedLetters);
                let starts = taken.iter().map(|&it| order.position(it) + 1).chain([0]);
                let firsts =
                    starts
                        .cartesian_product(&letters[side])
                        .filter_map(|(start, places)| {
                            places.get(places.partition_point(|&it| it < start))
                        });
                firsts
                    .map(|&place| order.at(place))
                    .filter(|it| !taken.contains(it))
                    .collect()
            }
            _ => self.structures[side]
                .elements()
                .filter(|it| !taken.contains(it))
                .collect(),
        };
        self.spend(1 + all.len())?;
        Ok(all)
    }
}
