//! The core logic of every item. Those that an edit has left alone are not lowered again.

use std::sync::Arc;

use ordo_engine::Definition;
use ordo_syntax::internal::{
    CommandId, Declaration, Diagnostic, FileId, FormulaId, Program, Span, StatementKind, Structure,
    StructureId, Target,
};
use rustc_hash::FxHashMap;

use super::fault::Stored;
use super::{Case, Lowering, Result, Scope};
use crate::project::{File, occurrences_in};
use crate::resources::memo::Key;

/// What came of lowering an item. A fault that is reported elsewhere is `Err(None)`.
type Outcome<T> = std::result::Result<T, Option<Box<Stored>>>;

/// The outcomes for one kind of item, by the fingerprint of each.
type Known<T> = FxHashMap<Key, Outcome<T>>;

#[derive(Default)]
pub(crate) struct Definitions {
    /// By [`FormulaId`]; `None` for what is broken. A formula that takes numbers has its sketch here.
    all: Vec<Option<Definition>>,
    /// By [`FormulaId`]: the fingerprint of its text and of what each name in it means.
    keys: Vec<Key>,
    formulas: FxHashMap<Key, (FormulaId, Outcome<Definition>)>,
    /// By [`CommandId`]: such a fingerprint.
    command_keys: Vec<Key>,
    commands: Known<Arc<[Case]>>,
    structure_keys: FxHashMap<StructureId, Key>,
    /// The queries of each structure's comprehensions.
    structures: Known<Arc<[Definition]>>,
}

impl Definitions {
    /// Adds the faults that it finds to the diagnostics of `program`.
    pub(crate) fn new(files: &[File], program: &mut Program, previous: Option<&Self>) -> Self {
        let mut this = Self {
            all: vec![None; program.formulas.len()],
            keys: vec![Key::of(()); program.formulas.len()],
            ..Self::default()
        };
        let mut faults = Vec::new();
        for declaration in &program.dependency_order {
            match *declaration {
                Declaration::Formula(id) if !program[id].broken => {
                    let formula = &program[id];
                    let place = (formula.file, formula.span);
                    let key = this.fingerprint(files, program, place);
                    let known = previous.and_then(|it| Some(&it.formulas.get(&key)?.1));
                    let outcome = this.lowered(program, place, known, &mut faults, |lowering| {
                        lowering.is_sketch = formula.numbers().next().is_some();
                        let query =
                            lowering.query(&formula.params, &formula.body, Scope::default());
                        Ok(query?.0)
                    });
                    (this.all[id.0], this.keys[id.0]) = (outcome.as_ref().ok().cloned(), key);
                    this.formulas.insert(key, (id, outcome));
                }
                Declaration::Structure(id)
                    if !program[id].broken && !program[id].definitions.is_empty() =>
                {
                    let place = (program[id].file, program[id].span);
                    let key = this.fingerprint(files, program, place);
                    let known = previous.and_then(|it| it.structures.get(&key));
                    let lower = |lowering: &mut Lowering| queries(lowering, &program[id]);
                    let outcome = this.lowered(program, place, known, &mut faults, lower);
                    this.structure_keys.insert(id, key);
                    this.structures.insert(key, outcome);
                }
                Declaration::Formula(_) | Declaration::Structure(_) => {}
            }
        }
        for command in &program.commands {
            let place = (command.file, command.span);
            let key = match this.command_keys.last() {
                Some(&key) if command.is_case => key,
                _ => this.fingerprint(files, program, place),
            };
            this.command_keys.push(key);
            if !command.broken && !command.is_case {
                let known = previous.and_then(|it| it.commands.get(&key));
                let known = known.or(this.commands.get(&key));
                let lower = |lowering: &mut Lowering| Ok(lowering.cases(command)?.into());
                let outcome = this.lowered(program, place, known, &mut faults, lower);
                this.commands.insert(key, outcome);
            }
        }
        program.diagnostics.extend(faults);
        this
    }

    /// What is `known` of the item at `place`, or else what `lower` makes of it.
    fn lowered<T: Clone>(
        &self,
        program: &Program,
        place: (FileId, Span),
        known: Option<&Outcome<T>>,
        faults: &mut Vec<Diagnostic>,
        lower: impl FnOnce(&mut Lowering) -> Result<T>,
    ) -> Outcome<T> {
        let outcome = known.cloned().unwrap_or_else(|| {
            let lowered = lower(&mut self.lowering(program, place.1));
            lowered.map_err(|fault| fault.stored(place.1, program, &self.keys).map(Box::new))
        });
        if let Err(Some(fault)) = &outcome {
            faults.push(fault.diagnostic(place, program, self));
        }
        outcome
    }

    /// For the item at `item`, or a part of it.
    pub(crate) fn lowering<'a>(&'a self, program: &'a Program, item: Span) -> Lowering<'a> {
        Lowering::new(program, &self.all, item)
    }

    /// The definition of a sound formula or, if it takes numbers, its *sketch*. That has the logic, the use
    /// of the order and the symbols of the formula, and is good for nothing else.
    pub(crate) fn definition_or_sketch(&self, id: FormulaId) -> Option<&Definition> {
        self.all[id.0].as_ref()
    }

    /// The fingerprint of a sound formula's text, and of all that it calls.
    pub(crate) fn key(&self, id: FormulaId) -> Key {
        self.keys[id.0]
    }

    /// The same for a command.
    pub(crate) fn command_key(&self, id: CommandId) -> Key {
        self.command_keys[id.0]
    }

    pub(crate) fn formula_with(&self, key: Key) -> Option<FormulaId> {
        Some(self.formulas.get(&key)?.0)
    }

    /// `None` if the command has a fault, or is an `assume`.
    pub(crate) fn cases(&self, program: &Program, id: CommandId) -> Option<&[Case]> {
        let outcome = self.commands.get(&self.command_keys[id.0])?;
        outcome.as_deref().ok().filter(|_| !program[id].broken)
    }

    /// One for each of the structure's `definitions`; `None` if one has a fault.
    pub(crate) fn queries(&self, id: StructureId) -> Option<&[Definition]> {
        match self.structure_keys.get(&id) {
            Some(key) => self.structures.get(key)?.as_deref().ok(),
            None => Some(&[]),
        }
    }

    fn fingerprint(&self, files: &[File], program: &Program, (file, item): (FileId, Span)) -> Key {
        let (mut callees, mut meanings) = (Vec::new(), Vec::<u8>::new());
        for name in occurrences_in(program, file, item) {
            meanings.push(match name.target {
                Target::Formula(_) if name.declares => b'd',
                Target::Formula(callee) => {
                    callees.push(self.keys[callee.0]);
                    b'f'
                }
                Target::Variable { sort, .. } => sort as u8,
                Target::Relation(_) => b'r',
                _ => b'c',
            });
        }
        let text = &files[file.0].source.text.as_str()[item.range()];
        Key::of((text, meanings, callees))
    }
}

fn queries(lowering: &mut Lowering, structure: &Structure) -> Result<Arc<[Definition]>> {
    let statements = structure
        .definitions
        .iter()
        .map(|&it| &structure.body[it].kind);
    let comprehensions = statements.filter_map(|statement| match statement {
        StatementKind::DefinedRelation { comprehension, .. } => Some(comprehension),
        _ => None,
    });
    comprehensions
        .map(|it| lowering.relation_query(it))
        .collect()
}
