//! Gives each command and each formula that builds a structure its use of the linear order, and decides what to warn of.

use super::coverage::Coverage;
use super::source::each_interpretation;
use super::vocabulary::{Asked, predicate_uses};
use super::warning::Warner;
use super::{Resolver, Uses};
use crate::id_set::IdSet;
use crate::internal::{
    CommandId, CommandKind, Declaration, FileId, FormulaId, OrderUse, StatementKind, StructureId,
    Target,
};

impl Resolver<'_> {
    pub(super) fn analyse_order(&mut self, vocabularies: &[IdSet]) {
        for &declaration in &self.program.dependency_order {
            if let Declaration::Formula(id) = declaration {
                self.program.formulas[id.0].uses_order = self.uses_order(&self.formulas[id.0].uses);
            }
        }
        let mut questions = Vec::new();
        for (index, structure) in self
            .program
            .structures
            .iter_mut()
            .enumerate()
            .filter(|(_, structure)| !structure.broken)
        {
            if let Some(source) = &mut structure.source {
                each_interpretation(source, &mut |interpretation| {
                    questions.push((
                        StructureId(index),
                        Asked::by(interpretation, structure.kind),
                        predicate_uses(interpretation),
                    ));
                });
            }
            let (id, definitions) = (StructureId(index), &self.structures[index].definitions);
            let asked = definitions
                .iter()
                .map(|it| (id, Asked::Named(id), it.1.clone()));
            questions.extend(asked);
        }

        let mut coverage = Coverage::new(self);
        let mut warner = Warner::new(self);
        let mut interpretations = Vec::new();
        for (id, asked, uses) in &questions {
            let (order, unchecked) = coverage.question(self.program[*id].file, *asked, uses);
            interpretations.push(order);
            if let Some(unchecked) = unchecked.filter(|_| self.program[*id].file == FileId::ROOT) {
                warner.structure(*id, uses, &unchecked);
            }
        }
        let commands: Vec<_> = (0..self.commands.len())
            .map(|index| self.order_of(CommandId(index), &mut coverage, &mut warner))
            .collect();
        for id in self.idle_sentences() {
            if let Some(path) = coverage.path_in(id) {
                warner.sentence(id, &path, &vocabularies[id.0]);
            }
        }

        let warnings = warner.finish();
        self.program.diagnostics.extend(warnings);
        for (command, order) in self.program.commands.iter_mut().zip(commands) {
            command.order = order;
        }
        let mut orders = interpretations.into_iter();
        let sound = self
            .program
            .structures
            .iter_mut()
            .filter(|structure| !structure.broken);
        for structure in sound {
            let mut next = || orders.next().unwrap_or(OrderUse::Free);
            if let Some(source) = &mut structure.source {
                each_interpretation(source, &mut |interpretation| interpretation.order = next());
            }
            for statement in &mut structure.body {
                if let StatementKind::DefinedRelation { order, .. } = &mut statement.kind {
                    *order = next();
                }
            }
        }
    }

    fn order_of(&self, id: CommandId, coverage: &mut Coverage, warner: &mut Warner) -> OrderUse {
        let program = &self.program;
        let (command, uses) = (&program[id], &self.commands[id.0].uses);
        let fixed = |is_used| {
            if is_used {
                OrderUse::Fixed
            } else {
                OrderUse::Free
            }
        };
        match &command.kind {
            _ if command.broken || !command.cases().is_empty() => OrderUse::Free,
            CommandKind::Query(query) => {
                let (order, unchecked) =
                    coverage.question(command.file, Asked::Named(query.structure), uses);
                if let Some(unchecked) = unchecked {
                    warner.command(id, &unchecked);
                }
                order
            }
            CommandKind::Find { .. } => fixed(self.uses_order(uses)),
            CommandKind::Distinguish { left, right, .. } => {
                fixed(program[*left].fixed_order && program[*right].fixed_order)
            }
            CommandKind::Verify { .. }
            | CommandKind::Prove { .. }
            | CommandKind::Assume { .. }
            | CommandKind::Invalid => OrderUse::Free,
        }
    }

    pub(super) fn uses_order(&self, uses: &Uses) -> bool {
        uses.order.is_some()
            || uses
                .calls
                .iter()
                .any(|&(formula, _)| self.program[formula].uses_order)
    }

    /// The root's sound formulas without parameters that use the order, and that nothing in it names.
    fn idle_sentences(&self) -> Vec<FormulaId> {
        let mut named = vec![false; self.formulas.len()];
        for occurrence in self.program.occurrences(FileId::ROOT) {
            if let Target::Formula(id) = occurrence.target {
                named[id.0] |= !occurrence.declares;
            }
        }
        let idle = self
            .program
            .formulas
            .iter()
            .enumerate()
            .filter(|&(index, formula)| {
                formula.file == FileId::ROOT
                    && formula.params.is_empty()
                    && formula.uses_order
                    && !formula.broken
                    && !named[index]
            });
        idle.map(|(index, _)| FormulaId(index)).collect()
    }
}
