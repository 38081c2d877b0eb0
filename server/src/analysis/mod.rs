//! All that Ordo knows about a file, as plain data and functions. Nothing here knows the protocol
//! or the terminal.
//!
//! An [`Analysis`] is an immutable snapshot that is cheap enough to redo on each keystroke. A
//! [`Runner`] builds its structures and runs its commands. What that yields is stored under
//! [`Key`]s, which cover everything a result depends on, so a stored result is never stale.

mod build;
mod data;
mod definitions;
mod disk;
mod findings;
mod hints;
mod hover;
mod library;
mod lines;
mod lookup;
mod lower;
mod memo;
mod notation;
mod paste;
mod plan;
mod profile;
mod results;
mod run;
mod settings;
mod summary;
mod theorems;
mod verdict;
mod wording;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use ordo_engine::{Definition, Measures};
use ordo_syntax::{
    Command, CommandId, Diagnostic, FileId, Formula, FormulaId, Keyword, Program, Span, StructureId,
};

pub(crate) use disk::{ReadError, SOURCE_LIMIT, canonical, read_stream};
pub(crate) use hints::Hint;
pub(crate) use hover::{Page, formula_facts};
pub(crate) use library::{Library, Source};
pub(crate) use lines::{Place, Text, Unit};
pub(crate) use lookup::{Named, Unavailable};
pub(crate) use memo::Key;
pub(crate) use plan::Step;
pub(crate) use profile::facts as profile_facts;
pub(crate) use results::{Mark, Results, Store};
pub(crate) use run::{Runner, guarded};
pub(crate) use settings::{EngineChoice, Settings, timeout};
pub(crate) use summary::{element, method};
pub(crate) use verdict::{Outcome, Status, Verdict, Witness};
pub(crate) use wording::{counted, printable, shortened};

/// The root, or a file that it imports.
pub(crate) struct File {
    pub(crate) path: PathBuf,
    pub(crate) source: Arc<Source>,
    /// The `import` in the root that leads here.
    pub(crate) entrance: Span,
}

pub(crate) struct Analysis {
    /// By [`FileId`]; the root is first.
    files: Vec<File>,
    program: Program,
    definitions: definitions::Definitions,
    plan: plan::Plan,
    /// The state of each import and data file when it was looked at.
    inputs: Vec<library::Input>,
}

impl Analysis {
    /// Analyses `source`, which lies at `path`, with the files that it imports. An analysis of an
    /// earlier text only saves time.
    pub(crate) fn new(
        path: &Path,
        source: Arc<Source>,
        library: &mut Library,
        previous: Option<&Self>,
    ) -> Self {
        let library::Gathered {
            files,
            program,
            mut inputs,
        } = library.gather(path, source);
        let definitions = definitions::Definitions::new(
            &files,
            &program,
            previous.map(|previous| &previous.definitions),
        );
        let plan = plan::Plan::new(&files, &program, &definitions.all, &mut inputs);
        Self {
            files,
            program,
            definitions,
            plan,
            inputs,
        }
    }

    /// Whether no import or data file has changed since.
    pub(crate) fn is_current(&self, library: &Library) -> bool {
        self.inputs.iter().all(|input| library.is_current(input))
    }

    pub(crate) fn file(&self, file: FileId) -> &File {
        &self.files[file.0]
    }

    pub(crate) fn imports(&self, source: &Arc<Source>) -> bool {
        self.files[1..]
            .iter()
            .any(|file| Arc::ptr_eq(&file.source, source))
    }

    pub(crate) fn text(&self, file: FileId) -> &Text {
        &self.file(file).source.text
    }

    /// What is known without building a structure, in all files.
    pub(crate) fn diagnostics(&self) -> &[Diagnostic] {
        &self.program.diagnostics
    }

    /// The sound formulas of the root.
    pub(crate) fn formulas(&self) -> impl Iterator<Item = (&Formula, Measures)> {
        let all = self.program.formulas.iter().zip(&self.definitions.all);
        let own = all.take_while(|(formula, _)| formula.file == FileId::ROOT);
        own.filter_map(|(formula, definition)| Some((formula, definition.as_ref()?.measures())))
    }

    /// The structures of the root, in source order.
    pub(crate) fn structures(&self) -> impl Iterator<Item = StructureId> {
        let all = (0..self.program.structures.len()).map(StructureId);
        all.filter(|&id| self.program[id].file == FileId::ROOT)
    }

    /// The commands of the root that have a result, in source order.
    pub(crate) fn commands(&self) -> impl Iterator<Item = (CommandId, &Command)> {
        let all = self.program.commands.iter().enumerate();
        let own = all.filter(|(_, command)| {
            command.file == FileId::ROOT && command.keyword != Keyword::Assume
        });
        own.map(|(index, command)| (CommandId(index), command))
    }

    pub(crate) fn command(&self, id: CommandId) -> &Command {
        &self.program[id]
    }

    /// Where the item of a step stands.
    pub(crate) fn span(&self, step: Step) -> Span {
        match step {
            Step::Build(id) => self.program[id].span,
            Step::Run(id) => self.program[id].span,
        }
    }

    /// The key of a command's verdict.
    pub(crate) fn command_key(&self, id: CommandId) -> Key {
        self.plan.commands[id.0].key
    }

    /// The key of a structure; `None` if it is broken.
    pub(crate) fn structure_key(&self, id: StructureId) -> Option<Key> {
        self.plan.structures[id.0]
            .as_ref()
            .map(|structure| structure.key)
    }

    /// The part of an item that lies on its first line.
    pub(crate) fn first_line(&self, file: FileId, item: Span) -> Span {
        Span::new(
            item.start,
            item.end.min(self.text(file).line_end(item.start)),
        )
    }

    fn definition(&self, id: FormulaId) -> Option<&Definition> {
        self.definitions.all[id.0].as_ref()
    }
}
