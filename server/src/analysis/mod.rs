//! All that is known of a file and its imports without building a structure or running a command.
//!
//! An [`Analysis`] is an immutable snapshot that is cheap enough to redo on each keystroke. It gives
//! each structure and command a [`Key`], which covers everything that its result depends on, so a
//! result that is stored under its key is never stale. The features are functions of other modules
//! that take an `&Analysis`.

mod library;
mod lints;
mod lookup;
mod misfits;
mod plan;
mod site;

use std::path::Path;
use std::sync::Arc;

use ordo_engine::Measures;
use ordo_syntax::internal::{
    Command, CommandId, Diagnostic, FileId, Formula, FormulaId, Keyword, Occurrence, Program, Span,
    StructureId,
};

use self::lints::lints;
pub(crate) use self::lookup::{Item, not_declared};
pub(crate) use self::plan::{Step, evaluations, steps_of};
pub(crate) use self::site::{Site, bodies, connective, free_in, is_parenthesised, site_at};
use crate::files::lines::Text;
use crate::lowering::{Case, Definitions, Lowering};
use crate::project::{File, Gathered, Input, Loader, Missing, Source, awaited, occurrences_in};
use crate::resources::memo::Key;

pub(crate) struct Analysis {
    /// By [`FileId`]; the root is first.
    pub(crate) files: Vec<File>,
    pub(crate) program: Program,
    pub(crate) definitions: Definitions,
    pub(crate) plan: plan::Plan,
    /// The state of each import and data file when it was looked at.
    inputs: Vec<Input>,
}

impl Analysis {
    /// Analyses `source`, which lies at `path`, with the files that it imports. An analysis of an
    /// earlier text only saves time.
    pub(crate) fn new(
        path: &Path,
        source: Arc<Source>,
        loader: &mut Loader,
        previous: Option<&Self>,
    ) -> Self {
        let Gathered {
            files,
            mut program,
            mut inputs,
        } = loader.gather(path, source);
        let definitions = Definitions::new(
            &files,
            &mut program,
            previous.map(|previous| &previous.definitions),
        );
        let plan = plan::Plan::new(&files, &program, &definitions, &mut inputs);
        let mut analysis = Self {
            files,
            program,
            definitions,
            plan,
            inputs,
        };
        let mut diagnostics = std::mem::take(&mut analysis.program.diagnostics);
        library::offer_imports(&analysis.files, &mut diagnostics);
        misfits::warn_of_misfits(&analysis, &mut diagnostics);
        diagnostics.extend(lints(&analysis));
        diagnostics.sort_by_key(|diagnostic| (diagnostic.file, diagnostic.span.start));
        analysis.program.diagnostics = diagnostics;
        analysis
    }

    /// Whether no import or data file has changed since.
    pub(crate) fn is_current(&self, loader: &Loader) -> bool {
        self.inputs.iter().all(|input| loader.is_current(input))
    }

    /// Whether a data file that had given no arity has given it since, or is to be read again.
    pub(crate) fn has_news_of_arities(&self, loader: &Loader) -> bool {
        let mut inputs = self.inputs.iter();
        inputs.any(|it| matches!(it, Input::Unread(..)) && !loader.is_current(it))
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

    /// The sound formulas of the root. The rank of one that takes numbers means nothing.
    pub(crate) fn formulas(&self) -> impl Iterator<Item = (&Formula, Measures)> {
        let all = self.program.formulas.iter().zip((0..).map(FormulaId));
        let own = all.take_while(|(formula, _)| formula.file == FileId::ROOT);
        own.filter_map(|(formula, id)| {
            let definition = self.definitions.definition_or_sketch(id)?;
            Some((formula, definition.measures()))
        })
    }

    /// The structures that the root declares, in source order.
    pub(crate) fn structures(&self) -> impl Iterator<Item = StructureId> {
        let all = (0..self.program.structures.len()).map(StructureId);
        all.filter(|&id| self.program[id].file == FileId::ROOT && !self.program[id].is_inline)
    }

    /// The commands of the root that have a result, in source order.
    pub(crate) fn commands(&self) -> impl Iterator<Item = (CommandId, &Command)> {
        let all = self.program.commands.iter().enumerate();
        let own = all.filter(|(_, command)| {
            command.file == FileId::ROOT && command.keyword != Keyword::Assume && !command.is_case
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
        self.plan.commands[id.0]
    }

    /// The key of a structure; `None` if it is broken.
    pub(crate) fn structure_key(&self, id: StructureId) -> Option<Key> {
        self.plan.structures[id.0]
            .as_ref()
            .map(|structure| structure.key)
    }

    pub(crate) fn missing_arities(&self, id: StructureId) -> Vec<Missing> {
        let structure = &self.program[id];
        self.file(structure.file).missing_arities(structure.span)
    }

    /// Whether the arity of the relation of this name is yet to be read.
    pub(crate) fn awaits_arity(&self, name: &str) -> bool {
        awaited(&self.files, &self.program).any(|awaited| awaited == name)
    }

    /// Such as `main.ordo:3`.
    pub(crate) fn file_and_line(&self, file: FileId, item: Span) -> String {
        let line = self.text(file).line_of(item.start) + 1;
        format!("{}:{line}", self.file(file).path.display())
    }

    /// The part of an item that lies on its first line.
    pub(crate) fn first_line(&self, file: FileId, item: Span) -> Span {
        Span::new(
            item.start,
            item.end.min(self.text(file).line_end(item.start)),
        )
    }

    /// For the item at `item`, or a part of it.
    pub(crate) fn lowering(&self, item: Span) -> Lowering<'_> {
        self.definitions.lowering(&self.program, item)
    }

    /// One for each number of the command's `for`, or just one. `None` if it has a fault.
    pub(crate) fn cases(&self, id: CommandId) -> Option<&[Case]> {
        self.definitions.cases(&self.program, id)
    }

    /// The case at this position of the command's `for`, with the command that stands for it. A command
    /// without a `for` has one case.
    pub(crate) fn case(&self, id: CommandId, position: usize) -> Option<(CommandId, &Case)> {
        match self.program[id].cases() {
            [] => Some((id, self.cases(id)?.get(position)?)),
            alternatives => Some((alternatives.get(position)?.1, self.cases(id)?.first()?)),
        }
    }

    /// The names that start within `span`.
    pub(crate) fn occurrences_in(&self, file: FileId, span: Span) -> &[Occurrence] {
        occurrences_in(&self.program, file, span)
    }
}
