//! Checks the automata of a proof on words.
//!
//! Each automaton but those of the atoms claims to combine earlier ones. To check that, they are run side by side on
//! all words at once: the set of the combinations of states that they reach is closed under every letter, and in each
//! the new automaton must answer as it claims. This code knows nothing of how it was made or minimised.

use rustc_hash::FxHashSet;
use smallvec::{SmallVec, smallvec};

use super::automaton::{Automaton, Diagram, Track};
use crate::resources::{Budget, Exhausted};

/// A position among the steps of a proof, and whether that automaton is taken as it is or negated.
pub(super) type Signed = (usize, bool);

#[derive(Clone, Copy, Debug)]
pub(super) enum Origin {
    Atom,
    And([Signed; 2]),
    Iff([Signed; 2]),
    /// For some bits on this track.
    Exists(Track, Signed),
}

pub(super) type Step = (Automaton, Origin);

/// Where each of several runs stands: its automaton, and what is left of its transition.
type Runs = SmallVec<[(usize, Diagram); 4]>;

/// Whether each step is what it claims, and the `last` accepts no word but perhaps the empty one.
pub(super) fn is_refutation(
    steps: &[Step],
    last: Signed,
    budget: &Budget,
) -> Result<bool, Exhausted> {
    let accepts =
        |(step, state): (usize, usize), sign: bool| steps[step].0.accepting[state] == sign;
    for (own, &(_, origin)) in steps.iter().enumerate() {
        let (parts, hidden) = match &origin {
            Origin::Atom => continue,
            Origin::And(both) | Origin::Iff(both) => (&both[..], None),
            Origin::Exists(track, body) => (std::slice::from_ref(body), Some(*track)),
        };
        let is_right = |states: &[(usize, usize)]| {
            let part = |at: usize| accepts(states[1 + at], parts[at].1);
            accepts(states[0], true)
                == match origin {
                    Origin::And(_) => part(0) && part(1),
                    Origin::Iff(_) => part(0) == part(1),
                    _ => states[1..].iter().any(|&it| accepts(it, parts[0].1)),
                }
        };
        let all: Vec<usize> = [own]
            .into_iter()
            .chain(parts.iter().map(|it| it.0))
            .collect();
        if parts.iter().any(|it| it.0 >= own)
            || !holds_always(steps, &all, hidden, is_right, budget)?
        {
            return Ok(false);
        }
    }
    holds_always(
        steps,
        &[last.0],
        None,
        |states| !accepts(states[0], last.1),
        budget,
    )
}

/// Whether the states of `automata` pass `test` after each word that is not empty. On a `hidden` track, which the first
/// must not read, the second takes both bits, and so is in a set of states.
fn holds_always(
    steps: &[Step],
    automata: &[usize],
    hidden: Option<Track>,
    test: impl Fn(&[(usize, usize)]) -> bool,
    budget: &Budget,
) -> Result<bool, Exhausted> {
    let (memory, mut meter, mut seen) = (
        budget.empty_reservation(),
        budget.meter(),
        FxHashSet::default(),
    );
    let begun = |&(step, state): &(usize, usize)| (step, steps[step].0.transitions[state]);
    let mut pending: Vec<Runs> = vec![automata.iter().map(|&it| begun(&(it, 0))).collect()];
    while let Some(mut runs) = pending.pop() {
        if hidden.is_some() {
            runs[1..].sort_unstable();
            runs.dedup();
        }
        meter.spend(16 + 4 * runs.len())?;
        if !seen.insert(runs.clone()) {
            continue;
        }
        memory.grow(96 + 16 * runs.len())?;
        let side = |track, bit| {
            runs.iter()
                .map(move |&(step, it)| (step, steps[step].0.side(it, track, bit)))
        };
        match runs
            .iter()
            .filter_map(|&(step, it)| steps[step].0.track(it))
            .min()
        {
            Some(track) if Some(track) != hidden => {
                pending.extend([false, true].map(|bit| side(track, bit).collect()))
            }
            Some(track) if steps[runs[0].0].0.track(runs[0].1) == Some(track) => return Ok(false),
            Some(track) => pending.push(
                side(track, false)
                    .chain(side(track, true).skip(1))
                    .collect(),
            ),
            None => {
                let mut states: SmallVec<[(usize, usize); 4]> = smallvec![];
                for &(step, diagram) in &runs {
                    if let Diagram::State(state) = diagram {
                        states.push((step, state as usize));
                    }
                }
                if !test(&states) {
                    return Ok(false);
                }
                pending.push(states.iter().map(begun).collect());
            }
        }
    }
    Ok(true)
}
