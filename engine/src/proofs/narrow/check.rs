//! Checks a proof by closure: a set of states for each shape.
//!
//! If each rule leads from these states to one that they cover, then by induction they cover every piece. A renaming of
//! slots changes nothing, since the grammar has each rule under all renamings. If no complete state is accepted either,
//! no graph of the class satisfies the negated claim.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::Run;
use super::grammar::Grammar;
use crate::engines::automaton::State;
use crate::resources::Exhausted;

pub(super) fn is_closed(
    grammar: &Grammar,
    states: &[Vec<State>],
    run: &mut Run,
) -> Result<bool, Exhausted> {
    let (mut covers, mut covered) = (vec![Vec::new(); states.len()], FxHashSet::default());
    for (shape, all) in states.iter().enumerate() {
        for &state in all {
            if grammar.is_complete(shape) && run.automaton.accepts(state)? {
                return Ok(false);
            }
            covers[shape].extend(run.images(state, &grammar.symmetries[shape])?);
        }
    }
    for rule in &grammar.rules {
        // A rule that takes nothing has one choice, the empty one.
        for takes in rule
            .takes
            .iter()
            .map(|&it| states[it].iter().copied())
            .multi_cartesian_product()
        {
            let state = run.after(&rule.steps, &takes)?;
            if covered.insert((rule.gives, state)) && !run.is_covered(state, &covers[rule.gives])? {
                return Ok(false);
            }
        }
    }
    Ok(true)
}
