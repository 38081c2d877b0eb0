//! What each structure and command depends on, and so the key of its result.

use std::path::PathBuf;

use ordo_syntax::internal::{
    CommandId, CommandKind, Declaration, OrderUse, Program, SourceKind, Span, StatementKind,
    Structure, StructureId,
};
use rustc_hash::FxHashSet;

use super::Analysis;
use crate::files::disk::Stamp;
use crate::formats::decomposition;
use crate::lowering::{Definitions, Question};
use crate::project::{File, Input, paths};
use crate::resources::memo::Key;

pub(crate) struct Plan {
    /// By [`StructureId`]; `None` for what is broken.
    pub(crate) structures: Vec<Option<StructurePlan>>,
    /// By [`CommandId`]: the key of its verdict.
    pub(crate) commands: Vec<Key>,
}

pub(crate) struct StructurePlan {
    pub(crate) key: Key,
    /// The structures that its source names.
    pub(crate) parts: Vec<StructureId>,
    /// Whether it, or one of its parts, comes from an `interpret` or has a comprehension.
    pub(crate) evaluates: bool,
    /// The size of its own data files.
    pub(crate) data_bytes: u64,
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
        definitions: &Definitions,
        inputs: &mut Vec<Input>,
    ) -> Self {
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
            plan.structures[id.0] = plan.structure(id, files, program, definitions, inputs);
        }
        for id in (0..program.commands.len()).map(CommandId) {
            let unsound = || Key::of((definitions.command_key(id), program[id].broken));
            let key = plan.command(id, program, definitions);
            plan.commands.push(key.unwrap_or_else(unsound));
        }
        // A verdict's invariance level also depends on the items that vouch for its uses of the order.
        let mut vouchers = vec![Key::of(()); program.structures.len()];
        for id in in_order {
            let own = evaluations(program, id).map(|it| plan.vouchers(it.order));
            let parts = plan.structures[id.0]
                .iter()
                .flat_map(|structure| &structure.parts);
            vouchers[id.0] = Key::of(
                own.chain(parts.map(|part| vouchers[part.0]))
                    .collect::<Vec<_>>(),
            );
        }
        // The cases of a command come after it, and its key covers theirs.
        for (index, command) in program.commands.iter().enumerate().rev() {
            let is_verify = matches!(command.kind, CommandKind::Verify { .. });
            let subjects = command.subjects().into_iter().filter(|_| !is_verify);
            let subjects: Vec<Key> = subjects.map(|id| vouchers[id.0]).collect();
            let cases = command.cases().iter();
            let cases: Vec<_> = cases
                .map(|&(structure, id)| (&program[structure].name, plan.commands[id.0]))
                .collect();
            if !subjects.is_empty() || !cases.is_empty() {
                let own = (plan.commands[index], plan.vouchers(&command.order));
                plan.commands[index] = Key::of((own, subjects, cases));
            }
        }
        plan
    }

    fn structure(
        &self,
        id: StructureId,
        files: &[File],
        program: &Program,
        definitions: &Definitions,
        inputs: &mut Vec<Input>,
    ) -> Option<StructurePlan> {
        let (structure, file) = (&program[id], &files[program[id].file.0]);
        let lowering = definitions.lowering(program, structure.span);
        let (mut parts, mut queries, mut paths) = (Vec::new(), Vec::new(), Vec::new());
        queries.extend_from_slice(definitions.queries(id)?);
        for source in structure.sources() {
            match &source.kind {
                SourceKind::Named(part) => parts.push(*part),
                SourceKind::Interpret(it) => {
                    queries.extend(lowering.interpretation(it.domain, it.adjacent)?)
                }
                SourceKind::Load { load, .. } => {
                    paths.extend([&load.path].into_iter().chain(decomposition::path(load)))
                }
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
                | StatementKind::LoadedRelation { symbol, .. } => Some(program[symbol].arity),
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
                // Which of its command's numbers each name in the text means.
                depths(structure),
            )),
            evaluates: !queries.is_empty() || planned.iter().any(|part| part.evaluates),
            data_bytes: data.iter().map(|(stamp, _)| stamp.bytes).sum(),
            parts,
        })
    }

    /// `None` if the command cannot be run.
    fn command(&self, id: CommandId, program: &Program, definitions: &Definitions) -> Option<Key> {
        let (command, cases) = (&program[id], definitions.cases(program, id)?);
        let form = match &command.kind {
            CommandKind::Query(query) => Key::of(("query", query.goal)),
            CommandKind::Verify { range, .. } if command.subjects().is_empty() => {
                Key::of(("verify", range))
            }
            CommandKind::Verify { .. } => Key::of("verify"),
            CommandKind::Prove { body, .. } => Key::of(("prove", body.equivalence().is_some())),
            CommandKind::Find { kind, .. } => Key::of(("find", kind)),
            CommandKind::Distinguish { .. } => Key::of("distinguish"),
            CommandKind::Assume { .. } | CommandKind::Invalid => return None,
        };
        let subjects = command.subjects().into_iter();
        let subjects = subjects.map(|id| Some(self.structures[id.0].as_ref()?.key));
        let subjects: Vec<Key> = subjects.collect::<Option<_>>()?;
        // The sentences of a range are not lowered yet, so the text stands for them.
        let is_lazy = cases
            .iter()
            .any(|it| matches!(it.question, Question::Numbers(_)));
        let text = is_lazy.then(|| definitions.command_key(id));
        let variable = command
            .repetition
            .as_ref()
            .map(|_| &command.variables[0].name);
        Some(Key::of((form, cases, subjects, text, variable)))
    }

    fn vouchers(&self, order: &OrderUse) -> Key {
        let OrderUse::Arbitrary { covers, uncovered } = order else {
            return Key::of(());
        };
        let keys = |items: &[CommandId]| items.iter().map(|item| self.commands[item.0]).collect();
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
            Step::Run(id) => {
                let cases = analysis.program[id].cases().iter();
                let all = cases.map(|&(_, case)| case).chain([id]);
                all.flat_map(|id| analysis.program[id].subjects()).collect()
            }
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

fn depths(structure: &Structure) -> Vec<usize> {
    let numbers = structure.sources().flat_map(|source| source.numbers());
    let terms = numbers.flat_map(|number| number.subterms());
    terms.filter_map(|term| term.depth()).collect()
}

/// An `interpret` or a comprehension: formulas that are evaluated to build a structure.
pub(crate) struct Evaluation<'a> {
    pub(crate) span: Span,
    pub(crate) order: &'a OrderUse,
    /// The structure that is asked, unless it is a nested source.
    pub(crate) base: Option<StructureId>,
}

pub(crate) fn evaluations(
    program: &Program,
    id: StructureId,
) -> impl Iterator<Item = Evaluation<'_>> {
    let interpretations = program[id]
        .sources()
        .filter_map(|source| match &source.kind {
            SourceKind::Interpret(it) => Some(Evaluation {
                span: source.span,
                order: &it.order,
                base: match it.source.kind {
                    SourceKind::Named(base) => Some(base),
                    _ => None,
                },
            }),
            _ => None,
        });
    let statements = program[id]
        .definitions
        .iter()
        .map(move |&it| &program[id].body[it]);
    interpretations.chain(
        statements.filter_map(move |statement| match &statement.kind {
            StatementKind::DefinedRelation { order, .. } => Some(Evaluation {
                span: statement.span,
                order,
                base: Some(id),
            }),
            _ => None,
        }),
    )
}
