//! Stores what each component reaches, as runs of positions, for as many components as an allowance permits.
//!
//! Take the arcs a → b, a → c and d → c. The search finishes b, c, a and d, which get the positions 0 to 3.
//! The *label* of a is the one run 0–2, and that of d has the runs 1 and 3. A label is the union of the
//! component's own positions and of its successors' labels (Agrawal, Borgida and Jagadish). On a path or a tree
//! that points away from its root, each is one run or two.

use super::components::Condensation;
use crate::resources::{Exhausted, Meter};

/// The positions from the first up to the second, which is left out.
pub(crate) type Run = (u32, u32);

/// Sorts `runs`, and joins those that touch.
pub(super) fn unite(runs: &mut Vec<Run>) {
    runs.retain(|(start, end)| start < end);
    // This sort merges the labels, which ascend already.
    runs.sort();
    runs.dedup_by(|later, earlier| {
        let touches = later.0 <= earlier.1;
        if touches {
            earlier.1 = earlier.1.max(later.1);
        }
        touches
    });
}

pub(super) fn contains(runs: &[Run], position: u32) -> bool {
    let after = runs.partition_point(|run| run.1 <= position);
    runs.get(after).is_some_and(|run| run.0 <= position)
}

pub(super) struct Labels {
    /// Where the label of each component lies in `runs`.
    places: Vec<Option<(u32, u32)>>,
    runs: Vec<Run>,
}

impl Labels {
    /// The most bytes that making the labels of so many components takes, under an allowance.
    pub(super) fn most_bytes(components: usize, allowance: usize) -> usize {
        components * size_of::<Option<Run>>() + 2 * allowance * size_of::<Run>()
    }

    /// Reads at most `allowance` runs. `starts` has the first position of each component, and the end of the last.
    pub(super) fn new(
        graph: &Condensation,
        starts: &[u32],
        allowance: usize,
        meter: &mut Meter,
    ) -> Result<Self, Exhausted> {
        let mut labels = Self {
            places: Vec::with_capacity(graph.len),
            runs: Vec::new(),
        };
        let (mut left, mut label) = (allowance.min(u32::MAX as usize), Vec::new());
        for (component, own) in (0..).zip(starts.windows(2)) {
            let parts = graph.successors(component).iter().map(|&it| labels.get(it));
            meter.spend(4 + parts.len())?;
            let read = parts
                .clone()
                .try_fold(1, |sum, part| Some(sum + part?.len()));
            let Some(read) = read.filter(|&read| read <= left) else {
                labels.places.push(None);
                continue;
            };
            left -= read;
            meter.spend(4 * read)?;
            label.extend(parts.flatten().flatten());
            label.push((own[0], own[1]));
            unite(&mut label);
            let start = labels.runs.len() as u32;
            labels.runs.append(&mut label);
            labels.places.push(Some((start, labels.runs.len() as u32)));
        }
        labels.runs.shrink_to_fit();
        Ok(labels)
    }

    #[inline]
    pub(super) fn get(&self, component: u32) -> Option<&[Run]> {
        let (start, end) = self.places[component as usize]?;
        Some(&self.runs[start as usize..end as usize])
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.places[..]) + size_of_val(&self.runs[..])
    }
}
