//! Lists and counts the solutions of a query without sets.
//!
//! Each tuple grounds to a constant, so the loops over the indexes do it all, where the solver would
//! pay for the whole circuit at each solution.

use num_bigint::BigUint;

use crate::engines::method::Problem;
use crate::engines::sat::circuit::{Bit, Circuit};
use crate::engines::sat::grounding::meaning::Meaning;
use crate::engines::sat::grounding::normal::normalise;
use crate::engines::sat::grounding::parameters::value;
use crate::engines::sat::grounding::structure::GroundStructure;
use crate::engines::sat::grounding::{Frame, Grounder, frame};
use crate::engines::sat::tuning::Tuning;
use crate::logic::{Binder, Formula, Node, Quantifier};
use crate::resources::Exhausted;
use crate::structure::Element;
use crate::value::{Row, row_bytes};

type Visit<'v> = &'v mut dyn FnMut(&[Element]) -> Result<bool, Exhausted>;

pub(crate) fn list(
    problem: Problem,
    tuning: &'static Tuning,
    limit: usize,
) -> Result<Vec<Row>, Exhausted> {
    let ground = GroundStructure::given(
        problem.structure,
        &problem.query.vocabulary(),
        problem.budget,
    )?;
    let (binders, memory) = (
        problem.query.parameters(),
        problem.budget.empty_reservation(),
    );
    let mut rows = Vec::new();
    each_tuple(problem, tuning, &ground, binders, &mut |tuple| {
        let cells = binders.iter().zip(tuple);
        let row: Row = cells
            .map(|(binder, &number)| value(&ground, binder.var.sort(), [number]))
            .collect();
        memory.grow(row_bytes(&row))?;
        rows.push(row);
        Ok(rows.len() < limit)
    })?;
    Ok(rows)
}

pub(crate) fn count(problem: Problem, tuning: &'static Tuning) -> Result<BigUint, Exhausted> {
    let query = problem.query;
    let ground = GroundStructure::given(problem.structure, &query.vocabulary(), problem.budget)?;
    let is_read = |binder: &Binder| query.body().free().contains(&binder.var);
    let (read, unread): (Vec<_>, Vec<_>) = query.parameters().iter().cloned().partition(is_read);
    let mut count = 0_u64;
    each_tuple(problem, tuning, &ground, &read, &mut |_| {
        count += 1;
        Ok(true)
    })?;
    let factors = unread.iter().map(|binder| ground.domain(binder.var.sort()));
    Ok(factors.product::<BigUint>() * count)
}

/// Calls `visit` on the values of `binders` that satisfy the query, while it returns true.
fn each_tuple(
    problem: Problem,
    tuning: &'static Tuning,
    ground: &GroundStructure,
    binders: &[Binder],
    visit: Visit,
) -> Result<(), Exhausted> {
    let query = normalise(problem.query, tuning, problem.budget)?;
    let mut circuit = Circuit::new(tuning, problem.budget);
    let mut closed = query.body().clone();
    for binder in binders.iter().rev() {
        circuit.meter.spend(64 + closed.free().len())?;
        closed = Formula::quantified(Quantifier::Exists, binder.clone(), None, closed);
    }
    let mut loops = Loops {
        grounder: Grounder::new(&mut circuit, ground),
        frame: frame(&query, &[]),
        tuple: Vec::new(),
        visit,
    };
    loops.run(&closed, binders.len())?;
    Ok(())
}

struct Loops<'a, 'c> {
    grounder: Grounder<'a, 'c>,
    frame: Frame,
    tuple: Vec<Element>,
    visit: Visit<'c>,
}

impl Loops<'_, '_> {
    /// Runs over the first `open` quantifiers of `formula`, and tells whether to go on.
    fn run(&mut self, formula: &Formula, open: usize) -> Result<bool, Exhausted> {
        let (Node::Quantified(quantified), 1..) = (formula.node(), open) else {
            let holds = self.grounder.formula(formula, &mut self.frame)? == Bit::TRUE;
            return Ok(!holds || (self.visit)(&self.tuple)?);
        };
        let var = quantified.binder.var;
        for value in self
            .grounder
            .values(var, &quantified.body, &mut self.frame)?
        {
            self.grounder.circuit.meter.tick()?;
            self.frame[var.index()] = Meaning::One(value);
            self.tuple.push(value);
            if !self.run(&quantified.body, open - 1)? {
                return Ok(false);
            }
            self.tuple.pop();
        }
        Ok(true)
    }
}
