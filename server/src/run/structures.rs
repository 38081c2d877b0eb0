//! Builds structures into the store, each once and after its parts.

use std::sync::Arc;
use std::time::{Duration, Instant};

use ordo_engine::{Budget, Cancel, Exhausted};
use ordo_syntax::internal::{Code, Declaration, Diagnostic, FileId, Span, StructureId};
use rustc_hash::FxHashMap;
use tracing::debug;

use super::Runner;
use super::build::{self, Built, Failure};
use super::results::Store;
use crate::analysis::Analysis;
use crate::project::Missing;
use crate::resources::memo::{Interrupted, Key};
use crate::resources::panics::guarded;
use crate::wording::counted;

/// What building may cost on a keystroke.
const QUICK_TIME: Duration = Duration::from_millis(10);
const QUICK_MEMORY: usize = 4 << 20;
const QUICK_DATA: u64 = 128 << 10;

impl Runner<'_> {
    /// The key of a structure, with the numbers if it uses any; `None` if it is broken.
    pub(super) fn structure_key(&self, id: StructureId) -> Option<Key> {
        let key = self.analysis.structure_key(id)?;
        Some(match self.analysis.program[id].has_variables() {
            true => Key::of((key, self.numbers)),
            false => key,
        })
    }

    /// The structure, or why there is none; `None` if its declaration is broken. While one of its
    /// arities is being read the work is interrupted, and is for the next analysis to do.
    pub(crate) fn build(&self, id: StructureId) -> Result<Option<Arc<Built>>, Interrupted> {
        let Self {
            analysis, store, ..
        } = *self;
        // Holding what was built keeps it from being trimmed out of the store in the meantime.
        let mut held = FxHashMap::default();
        let missing = analysis.plan.ingredients(id, |part, _| {
            match self
                .structure_key(part)
                .and_then(|key| store.structures.get(key))
            {
                Some(built) => held.insert(part, built).is_some(),
                None => true,
            }
        });
        for (next, key) in missing
            .into_iter()
            .filter_map(|next| Some((next, self.structure_key(next)?)))
        {
            let built = store.structures.get_or_compute(key, self.cancel, || {
                let missing = analysis.missing_arities(next);
                if missing.contains(&Missing::Pending) {
                    return Err(Interrupted);
                }
                // The arity was only guessed, so a build could blame the file for not having it.
                if let Some(exhausted) = missing.iter().find_map(|why| why.exhausted()) {
                    return Ok(Built::failed(
                        Failure::OutOfBudget(exhausted.into()),
                        Vec::new(),
                    ));
                }
                let attempt = |budget: Budget| {
                    let parts = |part| held.get(&part).cloned();
                    contained(analysis, (next, self.numbers), &budget, &parts)
                };
                let built = self.settings.with_budget(self.cancel, attempt, |built| {
                    built.ran_out_of(Exhausted::Memory)
                })?;
                match built.ran_out_of(Exhausted::Cancelled) {
                    true => Err(Interrupted),
                    false => Ok(built),
                }
            })?;
            held.insert(next, built);
        }
        Ok(held.remove(&id))
    }
}

impl Store {
    /// Builds the small structures at once, so that their faults show while typing. Returns those of
    /// the root that are left, apart from the ones that need a formula evaluated.
    pub(crate) fn build_quickly(&self, analysis: &Analysis) -> Vec<StructureId> {
        let budget = Budget::default()
            .with_time(QUICK_TIME)
            .with_memory(QUICK_MEMORY);
        let no_patience = Cancel::default();
        no_patience.cancel();
        let mut left = Vec::new();
        for declaration in &analysis.program.dependency_order {
            let &Declaration::Structure(id) = declaration else {
                continue;
            };
            let Some(plan) = analysis.plan.structures[id.0]
                .as_ref()
                .filter(|plan| !plan.evaluates && !analysis.program[id].has_variables())
            else {
                continue;
            };
            let built = self.structures.get_or_compute(plan.key, &no_patience, || {
                let parts: Option<FxHashMap<_, _>> = plan
                    .parts
                    .iter()
                    .map(|&part| Some((part, self.built(analysis, part)?)))
                    .collect();
                let affordable = plan.data_bytes <= QUICK_DATA
                    && analysis.missing_arities(id).is_empty()
                    && budget.check().is_ok();
                let parts = parts.filter(|_| affordable).ok_or(Interrupted)?;
                let built = contained(analysis, (id, &[]), &budget, &|part| {
                    parts.get(&part).cloned()
                });
                if matches!(built.structure, Err(Failure::OutOfBudget(_))) {
                    Err(Interrupted)
                } else {
                    Ok(built)
                }
            });
            let declaration = &analysis.program[id];
            if built.is_err() && declaration.file == FileId::ROOT && !declaration.is_inline {
                left.push(id);
            }
        }
        left
    }
}

/// A panic while building is a fault of this declaration alone.
fn contained(
    analysis: &Analysis,
    (id, numbers): (StructureId, &[u64]),
    budget: &Budget,
    parts: &dyn Fn(StructureId) -> Option<Arc<Built>>,
) -> Built {
    let (declaration, started) = (&analysis.program[id], Instant::now());
    let name = || {
        let place = analysis.file_and_line(declaration.file, declaration.span);
        format!(
            "{place}: {} {}",
            declaration.kind.as_str(),
            declaration.name
        )
    };
    debug!("{} is being built", name());
    let built = guarded(|| build::build(analysis, (id, numbers), budget, parts, None))
        .unwrap_or_else(|message| {
            let length = declaration.kind.as_str().len();
            let keyword = match declaration.is_inline {
                true => Span::new(0, declaration.span.range().len()),
                false => Span::new(0, length),
            };
            let fault = Diagnostic::error(Code::Internal, declaration.file, keyword, message);
            Built::failed(Failure::Broken, vec![fault])
        });
    debug!(
        "{} {} after {:.1?}",
        name(),
        match &built.structure {
            Ok(structure) => format!("has {}", counted(structure.size(), "element")),
            Err(Failure::Broken) => "has an error".to_owned(),
            Err(Failure::OutOfBudget(why)) => format!("is given up ({why})"),
        },
        started.elapsed()
    );
    built
}
