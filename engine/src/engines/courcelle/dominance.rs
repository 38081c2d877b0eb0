//! Drops the entries of a table that a search for one best assignment does not need: those that
//! have the trace of a no dearer entry, and a state that implies its state.

use super::tables::Entry;
use crate::engines::automaton::Automaton;
use crate::resources::{Exhausted, Meter};

/// For each entry, the most signatures that are scanned and the most states that are compared.
/// Where nothing dominates anything, this keeps the pruning linear.
const SCANS: usize = 2048;
const COMPARISONS: usize = 32;

/// In smaller groups, signatures cost more than they save.
const SIGNATURES_FROM: usize = 6;

/// `entries` is in ascending order, and stays so.
pub(super) fn prune<T: Copy>(
    automaton: &mut Automaton,
    meter: &mut Meter,
    entries: &mut Vec<(Entry, T)>,
) -> Result<(), Exhausted> {
    let mut needed = Vec::with_capacity(entries.len());
    let mut kept: Vec<(u128, usize)> = Vec::new();
    for group in entries.chunk_by(|(a, _), (b, _)| a.trace == b.trace) {
        let signatures = match group.len() {
            ..SIGNATURES_FROM => vec![0; group.len()],
            _ => automaton.signatures(group.iter().map(|(entry, _)| entry.state).collect())?,
        };
        // Whatever may dominate an entry comes before it, unless their signatures are equal.
        let mut turns: Vec<usize> = (0..group.len()).collect();
        turns.sort_by_key(|&index| (group[index].0.cost, signatures[index].count_zeros()));
        kept.clear();
        'entries: for index in turns {
            let (entry, signature) = (group[index].0, signatures[index]);
            meter.spend(kept.len().min(SCANS))?;
            let rivals = kept
                .iter()
                .take(SCANS)
                .filter(|(other, _)| signature & !other == 0);
            for &(_, rival) in rivals.take(COMPARISONS) {
                if automaton.implies(entry.state, group[rival].0.state)? {
                    continue 'entries;
                }
            }
            let mut place = kept.len();
            while place > kept.len().saturating_sub(COMPARISONS)
                && let (other, rival) = kept[place - 1]
                && other == signature
                && group[rival].0.cost == entry.cost
            {
                place -= 1;
                if automaton.implies(group[rival].0.state, entry.state)? {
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
    let mut needed = needed.into_iter();
    entries.retain(|_| needed.next() == Some(true));
    Ok(())
}
