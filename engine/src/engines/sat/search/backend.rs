//! CaDiCaL under a budget.
//!
//! The solver does not tell how much memory it holds, so that is estimated: a fixed amount for each
//! variable and clause, and for learnt clauses from the rate at which it forgets them.

use std::ops::Not;

use super::recheck::is_contradiction;
use crate::resources::{Budget, Exhausted, Reservation};

const BYTES_A_SOLVER: usize = 16 << 10;
const BYTES_A_VARIABLE: usize = 320;

/// A header and two watches, with room for the copy that garbage collection makes.
const BYTES_A_CLAUSE: usize = 104;
const BYTES_A_LITERAL: usize = 8;

/// Of c learnt clauses, at most this many times √c are kept: reductions come 300 conflicts further
/// apart each time.
const KEPT_FACTOR: usize = 150;

/// About the steps of a [`Meter`](crate::resources::Meter) that a conflict takes, and that a call takes for each
/// assumption and for each variable.
const STEPS_A_CONFLICT: usize = 5000;
const STEPS_AN_ASSUMPTION: usize = 60;
const STEPS_A_VARIABLE: usize = 10;

/// A variable of one solver, or its negation. It is no [`Signed`](crate::primitives::Signed), since
/// CaDiCaL wants a signed integer, and since a literal must never pass for a gate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Literal(i32);

impl Literal {
    /// This literal if `positive`, else its negation.
    pub(crate) fn signed(self, positive: bool) -> Self {
        if positive { self } else { !self }
    }
}

impl Not for Literal {
    type Output = Self;

    fn not(self) -> Self {
        Self(-self.0)
    }
}

/// How hard a call tries.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Effort {
    Full,
    /// It gives up after so many conflicts. Unlike a time, that is the same in every run.
    Conflicts(usize),
}

pub(crate) struct Backend<'a> {
    solver: cadical::Solver<Watchdog<'a>>,
    budget: &'a Budget,
    memory: Reservation<'a>,
    variables: i32,
    /// Those of the calls, without their conflicts.
    steps: usize,
    /// Kept only under a budget that [checks refutations](Budget::checking).
    clauses: Option<Vec<Vec<i32>>>,
}

impl<'a> Backend<'a> {
    pub(crate) fn new(budget: &'a Budget) -> Result<Self, Exhausted> {
        let memory = budget.reserve(BYTES_A_SOLVER)?;
        let mut solver = cadical::Solver::new();
        solver.set_callbacks(Some(Watchdog {
            budget,
            memory: budget.empty_reservation(),
            reserved: 0,
            learnt: 0,
            learnt_bytes: 0,
            exhausted: None,
        }));
        Ok(Self {
            solver,
            budget,
            memory,
            variables: 0,
            steps: 0,
            clauses: budget.is_checking().then(Vec::new),
        })
    }

    /// A new literal, which the solver first tries to make false.
    pub(crate) fn literal(&mut self) -> Result<Literal, Exhausted> {
        self.memory.grow(BYTES_A_VARIABLE)?;
        self.variables = self.variables.checked_add(1).ok_or(Exhausted::Memory)?;
        Ok(Literal(-self.variables))
    }

    pub(crate) fn add(
        &mut self,
        clause: impl IntoIterator<Item = Literal>,
    ) -> Result<(), Exhausted> {
        let mut bytes = BYTES_A_CLAUSE;
        self.record(clause.into_iter().inspect(|_| bytes += BYTES_A_LITERAL));
        self.memory.grow(bytes << u8::from(self.clauses.is_some()))
    }

    fn record(&mut self, clause: impl IntoIterator<Item = Literal>) {
        let clause = clause.into_iter().map(|literal| literal.0);
        match &mut self.clauses {
            None => self.solver.add_clause(clause),
            Some(all) => {
                let clause: Vec<i32> = clause.collect();
                self.solver.add_clause(clause.iter().copied());
                all.push(clause);
            }
        }
    }

    /// Adds a clause that the caller is about to [`retire`](Self::retire), and that holds while
    /// `switch` is assumed.
    pub(crate) fn add_while(&mut self, switch: Literal, clause: impl IntoIterator<Item = Literal>) {
        self.record(clause.into_iter().chain([!switch]));
    }

    pub(crate) fn retire(&mut self, switch: Literal) {
        self.record([!switch]);
    }

    /// Whether the clauses have a model with `assumptions`; `None` if `effort` did not suffice.
    pub(crate) fn solve(
        &mut self,
        assumptions: &[Literal],
        effort: Effort,
    ) -> Result<Option<bool>, Exhausted> {
        let steps = 1000
            + STEPS_AN_ASSUMPTION * assumptions.len()
            + STEPS_A_VARIABLE * self.variables as usize;
        self.steps += steps;
        self.budget.charge(steps);
        self.budget.check()?;
        if let Effort::Conflicts(most) = effort {
            let limit = self
                .solver
                .set_limit("conflicts", most.try_into().unwrap_or(i32::MAX));
            limit.expect("CaDiCaL has a limit on conflicts");
        }
        let assumptions = assumptions.iter().map(|literal| literal.0);
        let outcome = self.solver.solve_with(assumptions.clone());
        if let (Some(false), Some(clauses)) = (outcome, &self.clauses) {
            let all = clauses
                .iter()
                .cloned()
                .chain(assumptions.map(|it| vec![it]));
            let is_right = is_contradiction(&all.collect::<Vec<_>>(), self.budget)?;
            assert!(
                is_right,
                "a second SAT solver agrees that there is no model"
            );
        }
        let exhausted = self.solver.get_callbacks().and_then(|it| it.exhausted);
        exhausted.map_or(Ok(outcome), Err)
    }

    /// An estimate of its work so far.
    pub(crate) fn steps(&mut self) -> usize {
        self.steps + STEPS_A_CONFLICT * self.solver.get_callbacks().map_or(0, |it| it.learnt)
    }

    /// The value in the model just found.
    pub(crate) fn value(&self, literal: Literal) -> bool {
        let variable = literal.0.abs();
        let is_known = variable <= self.solver.max_variable();
        (!is_known || self.solver.value(variable) == Some(true)) == (literal.0 > 0)
    }

    /// Whether the refutation just found needs this assumption.
    pub(crate) fn failed(&self, assumption: Literal) -> bool {
        self.solver.failed(assumption.0)
    }
}

/// Stops the solver when the budget runs out.
struct Watchdog<'a> {
    budget: &'a Budget,
    memory: Reservation<'a>,
    reserved: usize,
    learnt: usize,
    learnt_bytes: usize,
    exhausted: Option<Exhausted>,
}

impl Watchdog<'_> {
    fn check(&mut self) -> Result<(), Exhausted> {
        let kept = self.learnt.min(KEPT_FACTOR * self.learnt.isqrt());
        let bytes = kept * (self.learnt_bytes / self.learnt.max(1));
        if bytes > self.reserved {
            self.memory.grow(bytes - self.reserved)?;
            self.reserved = bytes;
        }
        self.budget.check()
    }
}

impl cadical::Callbacks for Watchdog<'_> {
    fn terminate(&mut self) -> bool {
        self.exhausted = self.exhausted.or_else(|| self.check().err());
        self.exhausted.is_some()
    }

    fn max_length(&self) -> i32 {
        i32::MAX
    }

    fn learn(&mut self, clause: &[i32]) {
        self.budget.charge(STEPS_A_CONFLICT);
        self.learnt += 1;
        self.learnt_bytes += BYTES_A_CLAUSE + BYTES_A_LITERAL * clause.len();
    }
}
