//! The finite automaton of a formula over a unary vocabulary, whose ordered models are words.
//!
//! A letter says which relations, constants and parameters hold of a position. The automaton is
//! explored breadth first over all letters, then minimised by Moore's refinement.

mod commutation;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use smallvec::smallvec;
use tracing::debug;

pub(crate) use self::commutation::decide_invariance;
use super::operation::GONE;
use super::{Alphabet, Automaton, Join, Letter, Operations, Rename, State, Tuning};
use crate::logic::Definition;
use crate::resources::{Budget, Exhausted, Reservation};

/// More bits in a letter than this cannot be explored.
const MOST_BITS: usize = 20;

/// A minimal complete automaton. The bits of a letter are the marks of the alphabet, then the
/// parameters. A word in which a constant or an element parameter is not at exactly one position
/// is rejected. State 0 is the start.
struct WordAutomaton<'a> {
    letters: usize,
    /// Row by row.
    transitions: Vec<u32>,
    accepting: Vec<bool>,
    _memory: Reservation<'a>,
}

impl<'a> WordAutomaton<'a> {
    fn new(
        formula: &Definition,
        alphabet: &Alphabet,
        budget: &'a Budget,
    ) -> Result<Self, Exhausted> {
        let explored = Self::explore(formula, alphabet, budget)?;
        let states = explored.accepting.len();
        let minimal = explored.minimal(budget)?;
        debug!(
            "the word automaton has {states} states, and {} when minimal",
            minimal.accepting.len()
        );
        Ok(minimal)
    }

    fn next(&self, state: u32, letter: usize) -> u32 {
        self.transitions[state as usize * self.letters + letter]
    }

    fn explore(
        formula: &Definition,
        alphabet: &Alphabet,
        budget: &'a Budget,
    ) -> Result<Self, Exhausted> {
        let parameters = formula.parameters().iter().map(|binder| binder.var.sort());
        let sorts: Vec<_> = alphabet
            .marks
            .iter()
            .map(|mark| mark.sort())
            .chain(parameters)
            .collect();
        if sorts.len() > MOST_BITS {
            return Err(Exhausted::Memory);
        }
        let (marks, letters) = (alphabet.marks.len(), 1_usize << sorts.len());
        let single: usize = (0..sorts.len())
            .filter(|&bit| !sorts[bit].is_set())
            .map(|bit| 1 << bit)
            .sum();
        let mut operations = Operations::default();
        let forget = operations.add_rename(&Rename {
            labels: smallvec![GONE],
            forget: Some(0),
            ..Rename::default()
        });
        let append = operations.add_join(&Join {
            has_gone: [true; 2],
            is_prefix: true,
            ..Join::default()
        });
        let mut automaton = Automaton::new(formula, alphabet, &operations, Tuning::TUNED, budget);
        let append = automaton.joining(append);
        let leaves = (0..letters).map(|letter| {
            let has = |bit: usize| letter >> bit & 1 == 1;
            let element = Letter::element(
                (0..marks).filter(|&bit| has(bit)).map(|bit| bit as u32),
                true,
            );
            let leaf =
                automaton.leaf(&element, &(marks..sorts.len()).map(has).collect::<Vec<_>>())?;
            automaton.rename(forget, leaf)
        });
        let leaves: Vec<State> = leaves.collect::<Result<_, _>>()?;
        let start = automaton.leaf(&Letter::default(), &vec![false; formula.parameters().len()])?;
        // With each state go the single marks that have been read.
        let mut states = IndexSet::<(State, usize), FxBuildHasher>::from_iter([(start, 0)]);
        let (memory, mut meter) = (budget.empty_reservation(), budget.meter());
        let (mut transitions, mut accepting) = (Vec::new(), Vec::new());
        while let Some(&(state, read)) = states.get_index(accepting.len()) {
            memory.grow(12 * letters + 128)?;
            accepting.push(read == single && automaton.accepts(state)?);
            for (letter, &leaf) in leaves.iter().enumerate() {
                meter.spend(4)?;
                let next = if read & letter == 0 {
                    automaton.join(&append, state, leaf)?
                } else {
                    State::FALSE
                };
                let read = if next == State::FALSE {
                    0
                } else {
                    read | (letter & single)
                };
                transitions.push(states.insert_full((next, read)).0 as u32);
            }
        }
        Ok(Self {
            letters,
            transitions,
            accepting,
            _memory: memory,
        })
    }

    fn minimal(self, budget: &Budget) -> Result<Self, Exhausted> {
        let mut meter = budget.meter();
        let rows = || self.transitions.chunks(self.letters);
        let mut classes: Vec<u32> = self
            .accepting
            .iter()
            .map(|&accepts| accepts.into())
            .collect();
        let mut count = 0;
        loop {
            let mut signatures = IndexSet::<Vec<u32>, FxBuildHasher>::default();
            let refined = rows().zip(&classes).map(|(row, &class)| {
                meter.spend(8 + row.len())?;
                let signature = row
                    .iter()
                    .map(|&next| classes[next as usize])
                    .chain([class])
                    .collect();
                Ok(signatures.insert_full(signature).0 as u32)
            });
            classes = refined.collect::<Result<_, Exhausted>>()?;
            if std::mem::replace(&mut count, signatures.len()) == signatures.len() {
                break;
            }
        }
        // Classes are numbered by their first members, so the start stays 0 and the order breadth first.
        let (mut transitions, mut accepting) = (Vec::new(), Vec::new());
        for ((row, &class), &accepts) in rows().zip(&classes).zip(&self.accepting) {
            if class as usize == accepting.len() {
                transitions.extend(row.iter().map(|&next| classes[next as usize]));
                accepting.push(accepts);
            }
        }
        Ok(Self {
            transitions,
            accepting,
            ..self
        })
    }
}
