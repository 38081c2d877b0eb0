//! One satisfying assignment, a cheapest if there is a goal.
//!
//! The pass notes each step's transition, and the assignment is read off backwards. When the
//! transitions outgrow their memory, only a snapshot of the stack is kept, and that stretch of the
//! schedule is run a second time on the way back.

use super::Rule;
use super::pass::{self, Pass};
use super::schedule::{Schedule, Step};
use super::tables::{Keep, Table, TransitionId};
use crate::answer::Goal;
use crate::engines::method::Problem;
use crate::resources::Exhausted;
use crate::value::Row;

pub(super) fn best(
    problem: Problem,
    schedule: &Schedule,
    goal: Option<Goal>,
) -> Result<Option<Row>, Exhausted> {
    let steps = &schedule.steps;
    let memory = problem
        .budget
        .reserve(steps.len() * size_of::<TransitionId>())?;
    let mut pass = Pass::new(problem, schedule, Keep::Best(goal));
    // Where each stretch starts, and the stack there.
    let mut stretches: Vec<(usize, Vec<Table>)> = vec![(0, Vec::new())];
    let mut taken = Vec::with_capacity(steps.len());
    for (index, &step) in steps.iter().enumerate() {
        if pass.tables.is_full() {
            let snapshot = pass.snapshot();
            pass.resume(&snapshot)?;
            memory.grow(
                snapshot
                    .iter()
                    .map(|table| 16 + size_of_val(&table[..]))
                    .sum(),
            )?;
            stretches.push((index, snapshot));
            taken.clear();
        }
        let transition = pass.take(step)?;
        if pass.entries(transition) == 0 {
            problem.budget.note(Rule::StopAtEmptyTable);
            return Ok(None);
        }
        taken.push(transition);
    }
    let (table, accepted) = pass.finish()?;
    let Some(cheapest) = accepted.into_iter().min_by_key(|&index| table[index].cost) else {
        return Ok(None);
    };
    if problem.query.parameters().is_empty() {
        return Ok(Some(Vec::new()));
    }
    let mut meter = problem.budget.meter();
    let (mut wanted, mut choices) = (vec![cheapest as u32], Vec::new());
    let mut end = steps.len();
    while let Some((start, snapshot)) = stretches.pop() {
        if end < steps.len() {
            problem.budget.note(Rule::RerunStretch);
            pass.resume(&snapshot)?;
            taken = steps[start..end]
                .iter()
                .map(|&step| pass.take(step))
                .collect::<Result<_, _>>()?;
        }
        for (&step, &transition) in steps[start..end].iter().zip(&taken).rev() {
            meter.spend(2)?;
            let entry = wanted.pop().expect("each piece has a wanted entry");
            let arrow = pass.tables.transition(transition).arrows[entry as usize];
            let (leaf, choice) = match step {
                Step::Push(leaf) => (leaf, arrow.left),
                Step::Attach(_, leaf) => {
                    wanted.push(arrow.left);
                    let own = pass.leaf(leaf)?;
                    (
                        leaf,
                        pass.tables.transition(own).arrows[arrow.right as usize].left,
                    )
                }
                Step::Join(_) | Step::Rename(_) => {
                    wanted.push(arrow.left);
                    wanted.extend(matches!(step, Step::Join(_)).then_some(arrow.right));
                    continue;
                }
            };
            choices.extend((choice != 0).then_some((leaf, choice)));
        }
        end = start;
    }
    Ok(Some(pass::row(problem.query, schedule, &choices)))
}
