//! What each structure and command depends on, and so the key of its result.

use std::path::PathBuf;

use ordo_engine::{Definition, Formula};
use ordo_syntax::{
    CommandId, CommandKind, Declaration, Goal, Interpretation, OrderUse, Program, Source,
    SourceKind, Span, StatementKind, Structure, StructureId, VerifyRange,
};
use rustc_hash::FxHashSet;

use super::Analysis;
use crate::files::disk::Stamp;
use crate::lowering::Lowering;
use crate::project::{File, Input, paths};
use crate::resources::memo::Key;

pub(crate) struct Plan {
    /// By [`StructureId`]; `None` for what is broken.
    pub(crate) structures: Vec<Option<StructurePlan>>,
    /// By [`CommandId`].
    pub(crate) commands: Vec<CommandPlan>,
}

pub(crate) struct StructurePlan {
    pub(crate) key: Key,
    /// The structures that its source names.
    pub(crate) parts: Vec<StructureId>,
    /// Whether it, or one of its parts, comes from an `interpret`.
    pub(crate) evaluates: bool,
    /// The size of its own data files.
    pub(crate) data_bytes: u64,
}

pub(crate) struct CommandPlan {
    pub(crate) key: Key,
    /// `None` for what is broken, and for an `assume`.
    pub(crate) question: Option<Question>,
    /// The structure that it asks about.
    pub(crate) subject: Option<StructureId>,
}

#[derive(Hash)]
pub(crate) enum Question {
    Sentence(Formula),
    Open(Definition),
    /// The subject against the structure of this key.
    Game(Key),
}

/// A piece of work that a file asks for.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Step {
    Build(StructureId),
    Run(CommandId),
}

impl Step {
    pub(crate) fn structure(self) -> Option<StructureId> {
        match self {
            Self::Build(id) => Some(id),
            Self::Run(_) => None,
        }
    }
}

impl Plan {
    /// Adds the data files that it looks at to `inputs`.
    pub(crate) fn new(
        files: &[File],
        program: &Program,
        definitions: &[Option<Definition>],
        inputs: &mut Vec<Input>,
    ) -> Self {
        let lowering = Lowering {
            program,
            definitions,
        };
        let mut plan = Self {
            structures: program.structures.iter().map(|_| None).collect(),
            commands: Vec::new(),
        };
        let in_order =
            program
                .dependency_order
                .iter()
                .filter_map(|declaration| match *declaration {
                    Declaration::Structure(id) if !program[id].broken => Some(id),
                    _ => None,
                });
        for id in in_order.clone() {
            plan.structures[id.0] =
                plan.structure(&program[id], &files[program[id].file.0], &lowering, inputs);
        }
        for command in &program.commands {
            let text = &files[command.file.0].source.text.as_str()[command.span.range()];
            let sound = (!command.broken)
                .then(|| plan.command(&command.kind, &lowering))
                .flatten();
            let fallback = || CommandPlan {
                key: Key::of((text, command.broken)),
                question: None,
                subject: None,
            };
            plan.commands.push(sound.unwrap_or_else(fallback));
        }
        // A verdict's invariance level also depends on the items that vouch for its uses of the order.
        let mut vouchers = vec![Key::of(()); program.structures.len()];
        for id in in_order {
            let own = interpretations(&program[id])
                .map(|(_, interpretation)| plan.vouchers(&interpretation.order));
            let parts = plan.structures[id.0]
                .iter()
                .flat_map(|structure| &structure.parts);
            vouchers[id.0] = Key::of(
                own.chain(parts.map(|part| vouchers[part.0]))
                    .collect::<Vec<_>>(),
            );
        }
        for (index, command) in program.commands.iter().enumerate() {
            let subjects = structures_of(&command.kind);
            if !subjects.is_empty() {
                let of_subjects: Vec<Key> = subjects.iter().map(|id| vouchers[id.0]).collect();
                plan.commands[index].key = Key::of((
                    plan.commands[index].key,
                    plan.vouchers(&command.order),
                    of_subjects,
                ));
            }
        }
        plan
    }

    fn structure(
        &self,
        structure: &Structure,
        file: &File,
        lowering: &Lowering,
        inputs: &mut Vec<Input>,
    ) -> Option<StructurePlan> {
        let (mut parts, mut queries, mut paths) = (Vec::new(), Vec::new(), Vec::new());
        for source in sources(structure) {
            match &source.kind {
                SourceKind::Named(part) => parts.push(*part),
                SourceKind::Interpret(it) => {
                    queries.push(lowering.interpretation(it.domain, it.adjacent)?)
                }
                SourceKind::Load(load) => paths.push(&load.path),
                _ => {}
            }
        }
        paths.extend(
            structure
                .body
                .iter()
                .filter_map(|statement| match &statement.kind {
                    StatementKind::LoadedRelation { load, .. } => Some(&load.path),
                    _ => None,
                }),
        );
        let paths = paths
            .iter()
            .map(|path| paths::beside(&file.path, &path.value));
        let data: Vec<(Stamp, PathBuf)> = paths.map(|path| (Stamp::of(&path), path)).collect();
        inputs.extend(
            data.iter()
                .map(|(stamp, path)| Input::Disk(path.clone(), *stamp)),
        );
        let planned: Vec<&StructurePlan> = parts
            .iter()
            .map(|part| self.structures[part.0].as_ref())
            .collect::<Option<_>>()?;
        let part_keys: Vec<Key> = planned.iter().map(|part| part.key).collect();
        // The arity of `R = {}` comes from elsewhere in the file.
        let arities = structure
            .body
            .iter()
            .filter_map(|statement| match statement.kind {
                StatementKind::Relation { symbol, .. }
                | StatementKind::LoadedRelation { symbol, .. } => {
                    Some(lowering.program[symbol].arity)
                }
                _ => None,
            });
        let text = &file.source.text.as_str()[structure.span.range()];
        Some(StructurePlan {
            key: Key::of((
                text,
                part_keys,
                &queries,
                &data,
                arities.collect::<Vec<_>>(),
                file.missing_arities(structure.span),
            )),
            evaluates: !queries.is_empty() || planned.iter().any(|part| part.evaluates),
            data_bytes: data.iter().map(|(stamp, _)| stamp.bytes).sum(),
            parts,
        })
    }

    fn command(&self, kind: &CommandKind, lowering: &Lowering) -> Option<CommandPlan> {
        let sentence = |body| lowering.formula(body, 0).map(Question::Sentence);
        let (form, question, subject) = match kind {
            CommandKind::Query(query) => {
                let question = match query.goal {
                    Goal::Check | Goal::Assert => sentence(&query.body)?,
                    Goal::List | Goal::Count | Goal::Minimize | Goal::Maximize => {
                        Question::Open(lowering.definition(&query.binders, &query.body)?)
                    }
                };
                (
                    Key::of(("query", query.goal)),
                    question,
                    Some(query.structure),
                )
            }
            CommandKind::Verify {
                formula,
                range,
                bound,
            } => {
                let question = Question::Open(lowering.definitions[formula.0].clone()?);
                match range {
                    VerifyRange::Structure(id) => (Key::of("verify"), question, Some(*id)),
                    _ => (Key::of(("verify", range, bound)), question, None),
                }
            }
            CommandKind::Find { kind, bound, body } => {
                (Key::of(("find", kind, bound)), sentence(body)?, None)
            }
            CommandKind::Distinguish { left, right, bound } => (
                Key::of(("distinguish", bound)),
                Question::Game(self.structures[right.0].as_ref()?.key),
                Some(*left),
            ),
            CommandKind::Assume { .. } | CommandKind::Invalid => return None,
        };
        let subject_key = match subject {
            Some(id) => Some(self.structures[id.0].as_ref()?.key),
            None => None,
        };
        let key = Key::of((form, &question, subject_key));
        Some(CommandPlan {
            key,
            question: Some(question),
            subject,
        })
    }

    fn vouchers(&self, order: &OrderUse) -> Key {
        let OrderUse::Arbitrary { covers, uncovered } = order else {
            return Key::of(());
        };
        let keys =
            |items: &[CommandId]| items.iter().map(|item| self.commands[item.0].key).collect();
        let covers: Vec<Vec<Key>> = covers.iter().map(|cover| keys(&cover.items)).collect();
        Key::of((covers, uncovered.is_some()))
    }

    /// `root` and the structures that it is made from, parts first. The search does not enter those
    /// that `enter` rejects.
    pub(crate) fn ingredients(
        &self,
        root: StructureId,
        mut enter: impl FnMut(StructureId, &StructurePlan) -> bool,
    ) -> Vec<StructureId> {
        let mut seen = FxHashSet::default();
        let (mut pending, mut sorted) = (vec![(root, false)], Vec::new());
        while let Some((id, parts_done)) = pending.pop() {
            if parts_done {
                sorted.push(id);
            } else if let Some(structure) = &self.structures[id.0]
                && seen.insert(id)
                && enter(id, structure)
            {
                pending.push((id, true));
                pending.extend(structure.parts.iter().map(|&part| (part, false)));
            }
        }
        sorted
    }
}

/// The root's structures and commands in source order, each with the structures that no later
/// step needs.
pub(crate) fn steps_of(analysis: &Analysis) -> Vec<(Step, Vec<StructureId>)> {
    let builds = analysis
        .structures()
        .map(|id| (analysis.program[id].span, Step::Build(id)));
    let runs = analysis
        .commands()
        .map(|(id, command)| (command.span, Step::Run(id)));
    let mut steps: Vec<(Span, Step)> = builds.chain(runs).collect();
    steps.sort_by_key(|(span, _)| span.start);
    let mut needed_later = FxHashSet::default();
    let backwards = steps.iter().rev().map(|&(_, step)| {
        let subjects = match step {
            Step::Build(id) => vec![id],
            Step::Run(id) => structures_of(&analysis.program[id].kind)
                .into_iter()
                .chain(analysis.plan.commands[id.0].subject)
                .collect(),
        };
        let last_used = subjects.into_iter().flat_map(|id| {
            analysis
                .plan
                .ingredients(id, |part, _| needed_later.insert(part))
        });
        (step, last_used.collect())
    });
    backwards.collect::<Vec<_>>().into_iter().rev().collect()
}

/// The structures that a command asks about, if its level depends on them.
fn structures_of(command: &CommandKind) -> Vec<StructureId> {
    match command {
        CommandKind::Query(query) => vec![query.structure],
        CommandKind::Distinguish { left, right, .. } => vec![*left, *right],
        CommandKind::Verify { .. }
        | CommandKind::Assume { .. }
        | CommandKind::Find { .. }
        | CommandKind::Invalid => Vec::new(),
    }
}

/// The source of a structure and all sources nested in it.
fn sources(structure: &Structure) -> impl Iterator<Item = &Source> {
    let mut pending: Vec<&Source> = structure.source.iter().collect();
    std::iter::from_fn(move || {
        let next = pending.pop()?;
        match &next.kind {
            SourceKind::Union(parts) | SourceKind::Join(parts) => pending.extend(parts),
            SourceKind::Complement(source)
            | SourceKind::OrderedMatching(source)
            | SourceKind::StarForest(source)
            | SourceKind::Connect { source, .. }
            | SourceKind::Relabel { source, .. } => pending.push(source),
            SourceKind::Interpret(interpretation) => pending.push(&interpretation.source),
            SourceKind::Path(..)
            | SourceKind::Cycle(..)
            | SourceKind::Complete(..)
            | SourceKind::Empty(..)
            | SourceKind::Star(..)
            | SourceKind::Bipartite(..)
            | SourceKind::Grid { .. }
            | SourceKind::Hypercube(..)
            | SourceKind::Tree { .. }
            | SourceKind::Petersen
            | SourceKind::Random { .. }
            | SourceKind::Named(..)
            | SourceKind::Node(..)
            | SourceKind::Load(..)
            | SourceKind::Word { .. }
            | SourceKind::Invalid => {}
        }
        Some(next)
    })
}

pub(crate) fn interpretations(
    structure: &Structure,
) -> impl Iterator<Item = (Span, &Interpretation)> {
    sources(structure).filter_map(|source| match &source.kind {
        SourceKind::Interpret(interpretation) => Some((source.span, &**interpretation)),
        _ => None,
    })
}
