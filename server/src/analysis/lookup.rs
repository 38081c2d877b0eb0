//! Finds a declaration by its name, as the root sees it, and an item by its line.

use itertools::Itertools;
use ordo_engine::Definition;
use ordo_syntax::internal::{
    CommandId, FileId, FormulaId, Occurrence, Span, StructureId, SymbolId, Target, Text,
};

use super::Analysis;
use crate::project::standard;
use crate::wording::{counted, quoted};

/// An item that can be run or drawn.
#[derive(Clone, Copy)]
pub(crate) enum Item {
    Command(CommandId),
    Structure(StructureId),
}

impl Analysis {
    /// Every declared name of every file. A symbol belongs to the file that first names it.
    pub(crate) fn targets(&self) -> impl Iterator<Item = (&str, Target, FileId)> {
        let program = &self.program;
        let formulas = program
            .formulas
            .iter()
            .zip(0..)
            .map(|(it, id)| (it.name.as_str(), Target::Formula(FormulaId(id)), it.file));
        let declared = program.structures.iter().take_while(|it| !it.is_inline);
        let structures = declared.zip(0..).map(|(it, id)| {
            (
                it.name.as_str(),
                Target::Structure(StructureId(id)),
                it.file,
            )
        });
        let symbols = program.symbols.iter().zip(0..).map(|(it, id)| {
            let target = if it.arity == 0 {
                Target::Constant
            } else {
                Target::Relation
            };
            (
                it.name.as_str(),
                target(SymbolId(id)),
                it.declared.map_or(FileId::ROOT, |place| place.file),
            )
        });
        symbols.chain(formulas).chain(structures)
    }

    /// Where two files declare one name, that with the lesser precedence hides the other: the root comes
    /// first, and the standard library last.
    fn precedence(&self, file: FileId) -> u8 {
        u8::from(file != FileId::ROOT) * (1 + u8::from(standard::has(&self.file(file).path)))
    }

    /// The names that the root can use, its own first.
    pub(crate) fn declarations(&self) -> impl Iterator<Item = (&str, Target)> {
        self.targets()
            .sorted_by_cached_key(|(.., file)| self.precedence(*file))
            .map(|(name, target, _)| (name, target))
            .unique_by(|(name, _)| *name)
    }

    pub(crate) fn declaration_named(&self, name: &str) -> Result<Target, String> {
        let found = self.targets().filter(|(other, ..)| *other == name);
        match found.min_set_by_key(|(.., file)| self.precedence(*file))[..] {
            [(_, only, _)] | [(_, only, FileId::ROOT), ..] => Ok(only),
            [] => Err(not_declared(name)),
            _ => Err(format!("several imported files declare {}", quoted(name))),
        }
    }

    /// What `text` names: a declaration, or a formula with its numbers, such as `colourable(3)`.
    pub(crate) fn subject_named(&self, text: &str) -> Result<(Target, Vec<u64>), String> {
        let Some((name, list)) = text.strip_suffix(')').and_then(|it| it.split_once('(')) else {
            return Ok((self.declaration_named(text)?, Vec::new()));
        };
        let target = self.declaration_named(name.trim_end())?;
        let wanted = match target {
            Target::Formula(id) => self.program[id].numbers().count(),
            _ => 0,
        };
        match list
            .split(',')
            .map(|it| it.trim().parse())
            .collect::<Result<Vec<_>, _>>()
        {
            Ok(numbers) if numbers.len() == wanted => Ok((target, numbers)),
            _ => Err(format!(
                "{} takes {}",
                quoted(name),
                counted(wanted, "number")
            )),
        }
    }

    /// A formula with values for its numbers, or why it has no definition. That is `None` for a fault
    /// that has a diagnostic.
    pub(crate) fn instance(
        &self,
        id: FormulaId,
        numbers: &[u64],
    ) -> Result<Definition, Option<String>> {
        let formula = &self.program[id];
        if formula.broken {
            return Err(None);
        } else if numbers.len() < formula.numbers().count() {
            let example = formula.numbers().map(|_| "3").join(", ");
            return Err(Some(format!(
                "`{0}` needs its numbers, as in `{0}({example})`",
                formula.name
            )));
        }
        let instance = self
            .lowering(formula.span)
            .with_numbers(id, numbers, formula.name_span);
        instance.map_err(|fault| Some(fault.told(&self.program)?.1))
    }

    pub(crate) fn occurrence_at(&self, offset: usize) -> Option<&Occurrence> {
        self.program.occurrence_at(FileId::ROOT, offset)
    }

    pub(crate) fn occurrences_of(
        &self,
        file: FileId,
        target: Target,
    ) -> impl Iterator<Item = &Occurrence> {
        self.program
            .occurrences(file)
            .iter()
            .filter(move |it| it.target == target)
    }

    /// The commands and structures of the root, with their places.
    pub(crate) fn items(&self) -> impl Iterator<Item = (Item, Span)> {
        let commands = self
            .commands()
            .map(|(id, command)| (Item::Command(id), command.span));
        commands.chain(
            self.structures()
                .map(|id| (Item::Structure(id), self.program[id].span)),
        )
    }

    /// Of the items that touch a line, one that starts last; a command before a structure. An item's doc comment is part of it.
    pub(crate) fn item_on(&self, line: usize) -> Option<Item> {
        let touching = self
            .items()
            .filter(|&(_, span)| self.touches_line(span, line));
        let nearest =
            touching.min_by_key(|(_, span)| line - self.text(FileId::ROOT).line_of(span.start));
        let documented = || {
            let written = &self.file(FileId::ROOT).source.parsed.items;
            let has_line = |doc: &Text| self.touches_line(doc.span, line);
            let below = written
                .iter()
                .find(|it| it.doc.as_ref().is_some_and(has_line))?;
            self.items()
                .find(|(_, span)| span.start == below.span.start)
        };
        nearest.or_else(documented).map(|(item, _)| item)
    }

    /// Some text of a file, on one line and without comments.
    pub(crate) fn excerpt(&self, file: FileId, span: Span) -> String {
        let (parsed, mut end) = (&self.file(file).source.parsed, span.start);
        let spaced = parsed.lexemes(span).flat_map(|lexeme| {
            let is_apart = std::mem::replace(&mut end, lexeme.span.end) < lexeme.span.start;
            [
                if is_apart { " " } else { "" },
                &parsed.text()[lexeme.span.range()],
            ]
        });
        spaced.collect()
    }

    pub(crate) fn touches_line(&self, item: Span, line: usize) -> bool {
        let text = self.text(FileId::ROOT);
        (text.line_of(item.start)..=text.line_of(item.end)).contains(&line)
    }
}

pub(crate) fn not_declared(name: &str) -> String {
    format!("there is no formula or structure {}", quoted(name))
}
