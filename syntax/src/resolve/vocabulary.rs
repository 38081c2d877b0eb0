//! Works out which symbols each formula needs and each structure has, and reports where they differ.
//!
//! The same walk, in dependency order, hands `broken` on from each declaration to its users.

use rustc_hash::FxHashMap;

use super::source::each_interpretation;
use super::{Resolver, Uses};
use crate::id_set::IdSet;
use crate::internal::{
    Code, CommandKind, Declaration, Diagnostic, FileId, FormulaId, Interpretation, Location,
    PredicateKind, SourceKind, Span, StatementKind, StructureId, StructureKind, SymbolId,
};

/// The symbols that formulas use, directly or through calls.
struct Vocabularies {
    of_formula: Vec<IdSet>,
    /// Where a formula uses a symbol, for those that have been asked for.
    places: FxHashMap<(FormulaId, SymbolId), Location>,
}

impl Vocabularies {
    fn of(&self, uses: &Uses) -> IdSet {
        let called = uses
            .calls
            .iter()
            .map(|(formula, _)| &self.of_formula[formula.0]);
        let mut symbols = called.fold(IdSet::default(), |all, more| all.union(more));
        for (symbol, _) in &uses.symbols {
            symbols.insert(symbol.0);
        }
        symbols
    }
}

/// A structure that is asked about.
#[derive(Clone, Copy)]
pub(super) enum Asked {
    Named(StructureId),
    /// A source inside a declaration of this kind, and whether it brings an order.
    Nested(StructureKind, bool),
}

impl Asked {
    pub(super) fn by(interpretation: &Interpretation, kind: StructureKind) -> Self {
        match interpretation.source.kind {
            SourceKind::Named(structure) => Self::Named(structure),
            _ => Self::Nested(kind, interpretation.source.is_ordered()),
        }
    }
}

/// What the two predicates of an `interpret` mention.
pub(super) fn predicate_uses(interpretation: &Interpretation) -> Uses {
    let mut uses = Uses::default();
    for predicate in [interpretation.domain, interpretation.adjacent] {
        match predicate.kind {
            PredicateKind::Formula(formula) => uses.calls.push((formula, predicate.span)),
            PredicateKind::Relation(symbol) => uses.symbols.push((symbol, predicate.span)),
        }
    }
    uses
}

/// The relation in which a structure of this kind keeps the edges of a source.
fn edge_relation(kind: StructureKind) -> Option<SymbolId> {
    match kind {
        StructureKind::Graph | StructureKind::Digraph | StructureKind::Structure => {
            Some(SymbolId::E)
        }
        StructureKind::Poset => Some(SymbolId::LEQ),
        StructureKind::Word => None,
    }
}

impl Resolver<'_> {
    /// Returns the symbols that each formula uses.
    pub(super) fn check_vocabularies(&mut self) -> Vec<IdSet> {
        let mut vocabularies = Vocabularies {
            of_formula: vec![IdSet::default(); self.formulas.len()],
            places: FxHashMap::default(),
        };
        for declaration in self.program.dependency_order.clone() {
            match declaration {
                Declaration::Formula(id) => {
                    let uses = &self.formulas[id.0].uses;
                    vocabularies.of_formula[id.0] = vocabularies.of(uses);
                    self.program.formulas[id.0].broken |= self.rests_on_fault(uses);
                }
                Declaration::Structure(id) => {
                    self.program.structures[id.0].broken |=
                        self.rests_on_fault(&self.structures[id.0].uses);
                    self.furnish(id);
                    self.check_interpretations(id, &mut vocabularies);
                    self.check_definitions(id, &mut vocabularies);
                }
            }
        }
        for index in 0..self.commands.len() {
            let (command, uses) = (&self.program.commands[index], &self.commands[index].uses);
            let broken = command.broken || self.rests_on_fault(uses);
            let is_game = matches!(command.kind, CommandKind::Distinguish { .. });
            let asks = !broken && !is_game && command.cases().is_empty();
            let asked = uses.structures.first().filter(|_| asks);
            let error = asked.and_then(|&(structure, span)| {
                self.missing_symbol(
                    Asked::Named(structure),
                    Location::new(command.file, span),
                    uses,
                    &mut vocabularies,
                )
            });
            self.program.commands[index].broken = broken || error.is_some();
            self.program.diagnostics.extend(error);
        }
        for index in 0..self.commands.len() {
            let mut cases = self.program.commands[index].cases().iter();
            let broken = cases.any(|&(_, case)| self.program[case].broken);
            self.program.commands[index].broken |= broken;
        }
        vocabularies.of_formula
    }

    fn rests_on_fault(&self, uses: &Uses) -> bool {
        uses.calls
            .iter()
            .any(|&(formula, _)| self.program[formula].broken)
            || uses
                .structures
                .iter()
                .any(|&(structure, _)| self.program[structure].broken)
    }

    /// Gives a structure its symbols, and what it inherits from one that it copies.
    fn furnish(&mut self, id: StructureId) {
        let structure = &self.program[id];
        let source = structure
            .source
            .as_ref()
            .map(|source| (source.span, &source.kind));
        let original = match source {
            Some((span, SourceKind::Named(original))) => Some((span, &self.program[*original])),
            _ => None,
        };
        let mut symbols = original
            .map(|(_, original)| original.symbols.clone())
            .unwrap_or_default();
        let has_edges =
            structure.kind != StructureKind::Structure || source.is_some() && original.is_none();
        if let Some(relation) = edge_relation(structure.kind).filter(|_| has_edges) {
            symbols.insert(relation.0);
        }
        for statement in &structure.body {
            if let StatementKind::Relation { symbol, .. }
            | StatementKind::LoadedRelation { symbol, .. }
            | StatementKind::DefinedRelation { symbol, .. }
            | StatementKind::Constant { symbol, .. } = statement.kind
            {
                self.namesakes(symbol)
                    .filter(|&other| other != symbol)
                    .for_each(|other| symbols.remove(other.0));
                symbols.insert(symbol.0);
            }
        }
        let (has_letters, fixed_order) = original.map_or((false, false), |(_, original)| {
            (original.has_letters, original.fixed_order)
        });
        let error = original.and_then(|(span, original)| {
            let mismatched = structure.kind == StructureKind::Word
                && original.kind != StructureKind::Word
                && !structure.broken;
            mismatched.then(|| self.not_a_word(span).in_file(structure.file))
        });
        let structure = &mut self.program.structures[id.0];
        structure.symbols = symbols;
        structure.has_letters |= has_letters;
        structure.fixed_order |= fixed_order;
        structure.broken |= error.is_some();
        self.program.diagnostics.extend(error);
    }

    /// Every symbol with the name of this one, itself included.
    fn namesakes(&self, symbol: SymbolId) -> impl Iterator<Item = SymbolId> {
        self.scope
            .symbols
            .get(self.program[symbol].name.as_str())
            .into_iter()
            .flatten()
            .copied()
    }

    fn check_interpretations(&mut self, id: StructureId, vocabularies: &mut Vocabularies) {
        let structure = &mut self.program.structures[id.0];
        let (file, kind) = (structure.file, structure.kind);
        let Some(source) = structure.source.as_mut().filter(|_| !structure.broken) else {
            return;
        };
        let mut questions = Vec::new();
        each_interpretation(source, &mut |interpretation| {
            questions.push((
                Asked::by(interpretation, kind),
                interpretation.source.span,
                predicate_uses(interpretation),
            ));
        });
        for (asked, span, uses) in questions {
            let error = self.missing_symbol(asked, Location::new(file, span), &uses, vocabularies);
            self.program.structures[id.0].broken |= error.is_some();
            self.program.diagnostics.extend(error);
        }
    }

    fn check_definitions(&mut self, id: StructureId, vocabularies: &mut Vocabularies) {
        let (structure, definitions) = (&self.program[id], &self.structures[id.0].definitions);
        if structure.broken || definitions.is_empty() {
            return;
        }
        let errors: Vec<_> = definitions
            .iter()
            .filter_map(|(position, uses)| {
                let place = Location::new(structure.file, structure.body[*position].span);
                self.missing_symbol(Asked::Named(id), place, uses, vocabularies)
            })
            .collect();
        let needs: Vec<_> = definitions
            .iter()
            .map(|it| vocabularies.of(&it.1))
            .collect();
        self.program.structures[id.0].broken |= !errors.is_empty();
        self.program.diagnostics.extend(errors);
        self.sort_definitions(id, &needs);
    }

    /// The error for the first symbol of `uses` that the structure written at `place` lacks.
    fn missing_symbol(
        &self,
        asked: Asked,
        place: Location,
        uses: &Uses,
        vocabularies: &mut Vocabularies,
    ) -> Option<Diagnostic> {
        let (present, has_letters, subject) = match asked {
            Asked::Named(id) => (
                self.program[id].symbols.clone(),
                self.program[id].has_letters,
                format!("`{}`", self.program[id].name),
            ),
            Asked::Nested(kind, _) => {
                let mut present = IdSet::default();
                present.insert(edge_relation(kind)?.0);
                (present, false, "this source".to_owned())
            }
        };
        let stand_in = |symbol| {
            self.namesakes(symbol)
                .find(|other| present.contains(other.0))
        };
        let missing = vocabularies
            .of(uses)
            .difference(&present)
            .into_iter()
            .map(SymbolId)
            .find(|&symbol| {
                let is_letter = has_letters && self.program[symbol].letter().is_some();
                !is_letter
                    && stand_in(symbol)
                        .is_none_or(|other| self.program[other].arity != self.program[symbol].arity)
            })?;
        let symbol = &self.program[missing];
        let name = &symbol.name;
        let what = if symbol.arity == 0 {
            "constant"
        } else {
            "relation"
        };
        let help = match (stand_in(missing), asked) {
            (Some(other), _) => format!(
                "its `{name}` has arity {}, but this one has arity {}",
                self.program[other].arity, symbol.arity
            ),
            (None, Asked::Nested(..)) => {
                "a nested source has only its edges; declare it with a name and a body".to_owned()
            }
            (None, Asked::Named(id))
                if missing == SymbolId::E && self.program[id].kind == StructureKind::Poset =>
            {
                "a poset has `Leq` instead".to_owned()
            }
            _ if missing == SymbolId::E => {
                "a `graph` or a `digraph` has `E`, which edge variables need too".to_owned()
            }
            _ if missing == SymbolId::LEQ => {
                "a `poset` has `Leq`; the linear order is written `<=`".to_owned()
            }
            _ if symbol.letter().is_some() => "only a `word` has letters".to_owned(),
            (None, Asked::Named(id)) if self.program[id].is_inline => {
                "a source in a command has only its edges or its letters; declare it with a name and a body".to_owned()
            }
            (None, Asked::Named(id))
                if (self.program[id].source.as_ref()).is_some_and(|it| matches!(it.kind, SourceKind::Interpret(_))) =>
            {
                format!("`interpret` gives only elements and edges; assign `{name}` anew in the structure's body")
            }
            _ if symbol.arity == 0 => format!("assign it in the structure's body: `{name} = …`"),
            _ => format!("assign it in the structure's body; `{name} = {{}}` makes it empty"),
        };
        let error = Diagnostic::error(
            Code::MissingSymbol,
            place.file,
            place.span,
            format!("{subject} has no {what} `{name}`"),
        )
        .with_help(help);
        let used = self
            .place_of_use(place.file, uses, missing, vocabularies)
            .unwrap_or(place);
        Some(error.with_label(used.file, used.span, format!("`{name}` is needed here")))
    }

    /// Follows calls down to a use of `symbol`, remembering the answer for every formula on the way.
    fn place_of_use<'u>(
        &'u self,
        mut file: FileId,
        mut uses: &'u Uses,
        symbol: SymbolId,
        vocabularies: &mut Vocabularies,
    ) -> Option<Location> {
        let direct = |uses: &Uses| -> Option<Span> {
            Some(uses.symbols.iter().find(|used| used.0 == symbol)?.1)
        };
        let mut passed = Vec::new();
        let place = loop {
            if let Some(span) = direct(uses) {
                break Location::new(file, span);
            }
            let &(formula, _) = uses
                .calls
                .iter()
                .find(|(formula, _)| vocabularies.of_formula[formula.0].contains(symbol.0))?;
            if let Some(&place) = vocabularies.places.get(&(formula, symbol)) {
                break place;
            }
            passed.push(formula);
            (file, uses) = (self.program[formula].file, &self.formulas[formula.0].uses);
        };
        vocabularies
            .places
            .extend(passed.into_iter().map(|formula| ((formula, symbol), place)));
        Some(place)
    }
}
