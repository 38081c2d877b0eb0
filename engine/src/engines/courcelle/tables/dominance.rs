//! Drops the entries of a table that a search for one best assignment does not need.
//!
//! An entry is *dominated* by another that has the same trace, no greater cost, and a state that
//! [subsumes](Automaton::is_subsumed) its own. Whatever completes the first to a solution then
//! completes the second to one that is no dearer. An entry is dropped only for one that is kept at
//! that moment, so a best solution always survives.

use super::Entry;
use crate::engines::automaton::Automaton;
use crate::engines::courcelle::{Rule, Tuning};
use crate::resources::{Budget, Exhausted, Meter};

/// `entries` is in ascending order, and stays so.
pub(super) fn prune<T: Copy>(
    automaton: &mut Automaton,
    tuning: &Tuning,
    budget: &Budget,
    meter: &mut Meter,
    entries: &mut Vec<(Entry, T)>,
) -> Result<(), Exhausted> {
    debug_assert!(entries.is_sorted_by_key(|(entry, _)| *entry));
    let (mut has_dropped, mut has_replaced) = (false, false);
    let mut needed = Vec::with_capacity(entries.len());
    let mut kept: Vec<(u128, usize)> = Vec::new();
    for group in entries.chunk_by(|(a, _), (b, _)| a.trace == b.trace) {
        let signatures = if group.len() < tuning.signatures_from {
            vec![0; group.len()]
        } else {
            budget.note(Rule::CompareSignatures);
            automaton.signatures(group.iter().map(|(entry, _)| entry.state).collect())?
        };
        // Whatever may dominate an entry comes before it, unless their signatures are equal.
        let mut turns: Vec<usize> = (0..group.len()).collect();
        turns.sort_by_key(|&index| (group[index].0.cost, signatures[index].count_zeros()));
        kept.clear();
        'entries: for index in turns {
            let (entry, signature) = (group[index].0, signatures[index]);
            meter.spend(kept.len().min(tuning.scans))?;
            let rivals = kept
                .iter()
                .take(tuning.scans)
                .filter(|(other, _)| signature & !other == 0);
            for &(_, rival) in rivals.take(tuning.comparisons) {
                if automaton.is_subsumed(entry.state, group[rival].0.state)? {
                    has_dropped = true;
                    continue 'entries;
                }
            }
            let mut place = kept.len();
            while place > kept.len().saturating_sub(tuning.comparisons)
                && let (other, rival) = kept[place - 1]
                && other == signature
                && group[rival].0.cost == entry.cost
            {
                place -= 1;
                if automaton.is_subsumed(group[rival].0.state, entry.state)? {
                    has_replaced = true;
                    kept.remove(place);
                }
            }
            kept.push((signature, index));
        }
        let start = needed.len();
        needed.resize(start + group.len(), false);
        kept.iter()
            .for_each(|(_, index)| needed[start + index] = true);
    }
    if has_dropped {
        budget.note(Rule::DropDominated);
    }
    if has_replaced {
        budget.note(Rule::ReplaceDominated);
    }
    let mut needed = needed.into_iter();
    entries.retain(|_| needed.next() == Some(true));
    Ok(())
}
