//! The core logic of every formula. Those that an edit has left alone are not lowered again.

use ordo_engine::Definition;
use ordo_syntax::{Declaration, FormulaId, Program, Span, Target};
use rustc_hash::FxHashMap;

use super::Lowering;
use crate::project::{File, occurrences_in};
use crate::resources::memo::Key;

#[derive(Default)]
pub(crate) struct Definitions {
    /// By [`FormulaId`]; `None` for what is broken.
    pub(crate) all: Vec<Option<Definition>>,
    /// By the fingerprint of a formula's text and of what each name in it means.
    pub(crate) known: FxHashMap<Key, FormulaId>,
    /// Those fingerprints, by [`FormulaId`].
    pub(crate) keys: Vec<Key>,
}

impl Definitions {
    pub(crate) fn new(files: &[File], program: &Program, previous: Option<&Self>) -> Self {
        let mut definitions = Self {
            all: vec![None; program.formulas.len()],
            keys: vec![Key::of(()); program.formulas.len()],
            ..Self::default()
        };
        for declaration in &program.dependency_order {
            if let &Declaration::Formula(id) = declaration
                && !program[id].broken
            {
                let key = fingerprint(files, program, id, &definitions.keys);
                let lowering = Lowering {
                    program,
                    definitions: &definitions.all,
                };
                definitions.all[id.0] = previous
                    .and_then(|previous| previous.all[previous.known.get(&key)?.0].clone())
                    .or_else(|| lowering.definition(&program[id].params, &program[id].body));
                definitions.known.insert(key, id);
                definitions.keys[id.0] = key;
            }
        }
        definitions
    }
}

/// `keys` has the fingerprints of the formulas that this one calls.
fn fingerprint(files: &[File], program: &Program, id: FormulaId, keys: &[Key]) -> Key {
    let formula = &program[id];
    let (mut callees, mut meanings) = (Vec::new(), Vec::<u8>::new());
    for name in occurrences_in(
        program,
        formula.file,
        Span::new(formula.name_span.end, formula.span.end),
    ) {
        meanings.push(match name.target {
            Target::Formula(callee) => {
                callees.push(keys[callee.0]);
                b'f'
            }
            Target::Variable { sort, .. } => sort as u8,
            Target::Relation(_) => b'r',
            _ => b'c',
        });
    }
    let text = &files[formula.file.0].source.text.as_str()[formula.span.range()];
    Key::of((text, meanings, callees))
}
