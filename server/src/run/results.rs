//! What is kept from one analysis of a file to the next.

use std::sync::Arc;

use ordo_syntax::internal::{CommandId, StructureId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::build::{Built, Failure};
use super::explanation::current_explanation;
use super::verdict::Verdict;
use crate::analysis::Analysis;
use crate::resources::memo::{Key, Memo};

/// The results that runs share with each other.
#[derive(Default)]
pub(crate) struct Store {
    pub(crate) structures: Memo<Built>,
    pub(crate) verifications: Memo<Verdict>,
}

impl Store {
    pub(crate) fn built(&self, analysis: &Analysis, id: StructureId) -> Option<Arc<Built>> {
        self.structures.get(analysis.structure_key(id)?)
    }

    /// The structures of the root that are still to be built.
    pub(crate) fn unbuilt(&self, analysis: &Analysis) -> Vec<StructureId> {
        let all = analysis.structures();
        all.filter(|&id| self.built(analysis, id).is_none())
            .collect()
    }

    pub(crate) fn forget_structure(&self, analysis: &Analysis, id: StructureId) {
        if let Some(key) = analysis.structure_key(id) {
            self.structures.forget(key);
        }
    }

    /// Frees the structures that `analysis` does not declare.
    pub(crate) fn trim(&self, analysis: &Analysis) {
        let declared: FxHashSet<Key> = analysis
            .plan
            .structures
            .iter()
            .flatten()
            .map(|plan| plan.key)
            .collect();
        self.structures.retain(|key, _| declared.contains(&key));
    }
}

/// Where a command stands.
#[derive(Clone)]
pub(crate) enum Mark {
    /// With its time and how far it has come, once there is something to say.
    Running(Option<String>),
    Stopped,
    Done(Arc<Verdict>),
}

/// The state of a file's commands in an editor. A command without a mark has no current verdict.
#[derive(Default)]
pub(crate) struct Results {
    pub(crate) store: Arc<Store>,
    pub(crate) marks: FxHashMap<Key, Mark>,
}

impl Results {
    pub(crate) fn mark(&self, analysis: &Analysis, id: CommandId) -> Option<&Mark> {
        self.marks.get(&analysis.command_key(id))
    }

    pub(crate) fn verdict(&self, analysis: &Analysis, id: CommandId) -> Option<&Arc<Verdict>> {
        match self.mark(analysis, id)? {
            Mark::Done(verdict) => Some(verdict),
            _ => None,
        }
    }

    /// Drops the verdicts that `analysis` has no command for. Until then, undoing an edit brings
    /// its verdicts back.
    pub(crate) fn trim(&mut self, analysis: &Analysis) {
        let asked: FxHashSet<Key> = analysis.plan.commands.iter().copied().collect();
        self.marks.retain(|key, _| asked.contains(key));
        self.store
            .verifications
            .retain(|key, _| asked.contains(&key));
    }

    /// Drops the verdicts of `commands` whose explanation quotes a text that no command has any more.
    pub(crate) fn forget_reworded(&mut self, analysis: &Analysis, commands: &[CommandId]) {
        let mut is_current = FxHashMap::default();
        for (id, _) in analysis.commands() {
            if let Some(verdict) = self.verdict(analysis, id)
                && verdict.explanation.is_some()
            {
                *is_current.entry(analysis.command_key(id)).or_default() |=
                    current_explanation(analysis, id, verdict).is_some();
            }
        }
        for key in commands.iter().map(|&id| analysis.command_key(id)) {
            if is_current.get(&key) == Some(&false) {
                self.marks.remove(&key);
            }
        }
    }

    pub(crate) fn forget_verdicts(&mut self) {
        self.store.verifications.retain(|_, _| false);
        let all: Vec<Key> = self.marks.keys().copied().collect();
        self.forget(all);
    }

    /// Makes the next run of these commands start from nothing, and gives the structures that were
    /// out of budget another try.
    pub(crate) fn forget(&mut self, keys: impl IntoIterator<Item = Key>) {
        for key in keys {
            self.marks.remove(&key);
            self.store.verifications.forget(key);
        }
        self.store
            .structures
            .retain(|_, built| !matches!(built.structure, Err(Failure::OutOfBudget(_))));
    }
}
