//! Collects the names that each file declares, and settles the arity of each relation.

use super::Resolver;
use super::scope::Entry;
use crate::ast::{Item, ItemKind, Statement, StatementKind};
use crate::diagnostic::counted;
use crate::internal::{
    Code, FormulaId, Location, MAX_NESTING, Span, StructureId, SymbolId, Target,
};

/// What one place says about a symbol.
#[derive(Clone, Copy, PartialEq)]
enum Claim {
    Constant,
    Relation(usize),
    /// `R = {}`: the arity comes from elsewhere, else it is 1.
    Empty,
    /// The arity comes from elsewhere, else from the first use.
    Open,
}

impl Claim {
    /// Claims are heard in this order, so that the surer ones decide.
    fn round(self) -> u8 {
        match self {
            Self::Constant | Self::Relation(_) => 0,
            Self::Open => 1,
            Self::Empty => 2,
        }
    }
}

impl<'a> Resolver<'a> {
    pub(super) fn declare(&mut self) {
        self.add_symbol("E", 2, None);
        self.add_symbol("Leq", 2, None);
        let mut structures = 0;
        self.each_item(|resolver, item| match &item.kind {
            ItemKind::Formula(formula) => {
                let Some(name) = formula.name else { return };
                let id = FormulaId(resolver.signatures.len());
                let params = formula
                    .params
                    .iter()
                    .map(|binder| resolver.local_of(binder, None));
                let is_sure = formula.params_complete && params.len() <= MAX_NESTING;
                let signature = is_sure.then(|| params.collect());
                resolver.signatures.push(signature);
                resolver.declare_name(name, Target::Formula(id));
            }
            ItemKind::Structure(structure) => {
                let Some(name) = structure.name else { return };
                resolver.declare_name(name, Target::Structure(StructureId(structures)));
                structures += 1;
            }
            _ => {}
        });
        for round in 0..3 {
            for in_bodies in [false, true] {
                self.each_item(|resolver, item| resolver.declare_symbols(item, round, in_bodies));
            }
        }
    }

    /// Hears the claims of one round: those in the bodies of structures, or else the others.
    fn declare_symbols(&mut self, item: &'a Item, round: u8, in_bodies: bool) {
        let claims: Vec<(Span, Claim)> = match &item.kind {
            ItemKind::Relations(relations) if !in_bodies => relations
                .iter()
                .map(|&(name, arity)| (name, arity.map_or(Claim::Open, Claim::Relation)))
                .collect(),
            ItemKind::Constants(names) if !in_bodies => {
                names.iter().map(|&name| (name, Claim::Constant)).collect()
            }
            ItemKind::Structure(structure) if in_bodies => structure
                .body
                .iter()
                .filter_map(|statement| self.claim_of(statement))
                .collect(),
            _ => return,
        };
        for (name, claim) in claims {
            if claim.round() == round {
                self.declare_symbol(name, claim);
            }
        }
    }

    fn claim_of(&self, statement: &Statement) -> Option<(Span, Claim)> {
        let columns = |count: usize| {
            if count == 0 {
                Claim::Open
            } else {
                Claim::Relation(count)
            }
        };
        Some(match &statement.kind {
            StatementKind::Relation(name, _) if self.is_guessed(statement.span) => {
                (*name, Claim::Open)
            }
            StatementKind::Relation(name, tuples) => (
                *name,
                tuples
                    .first()
                    .map_or(Claim::Empty, |(_, tuple)| columns(tuple.len())),
            ),
            StatementKind::DefinedRelation(name, _) if self.is_guessed(statement.span) => {
                (*name, Claim::Open)
            }
            StatementKind::DefinedRelation(name, it) => (*name, columns(it.binders.len())),
            StatementKind::LoadedRelation(name, _, load) => {
                let arity = self.files[self.file.0].arities.get(&load.path.span);
                (*name, columns(arity.copied().unwrap_or(0)))
            }
            StatementKind::Constant(name, _) if !self.is_guessed(statement.span) => {
                (*name, Claim::Constant)
            }
            _ => return None,
        })
    }

    fn declare_symbol(&mut self, span: Span, claim: Claim) {
        let name = self.text(span);
        let own = self
            .scope
            .entries
            .get(&(self.file, name))
            .map(|entry| entry.target);
        let known = self.builtin(name).map(Target::Relation).or(own);
        match (known, claim) {
            (Some(target @ Target::Constant(_)), Claim::Constant) => {
                self.record(span, target, true)
            }
            (
                Some(target @ Target::Relation(symbol)),
                Claim::Relation(_) | Claim::Empty | Claim::Open,
            ) => {
                self.record(span, target, true);
                if let Claim::Relation(arity) = claim
                    && arity != self.program[symbol].arity
                {
                    self.conflicting_arity(span, arity, symbol);
                }
            }
            _ => {
                let target = self.new_symbol(span, claim);
                self.declare_name(span, target);
            }
        }
    }

    fn new_symbol(&mut self, span: Span, claim: Claim) -> Target {
        let name = self.text(span);
        let here = Some(Location::new(self.file, span));
        let imported = self
            .scope
            .imported(self.file, name)
            .map(|entry| entry.target)
            .find(|target| matches!(target, Target::Relation(_)));
        match (claim, imported) {
            (Claim::Constant, _) => Target::Constant(self.intern_symbol(name, 0, here)),
            (Claim::Relation(arity), _) => Target::Relation(self.intern_symbol(name, arity, here)),
            (_, Some(imported)) => imported,
            (Claim::Empty, None) => Target::Relation(self.intern_symbol(name, 1, here)),
            (Claim::Open, None) => {
                let symbol = self.add_symbol(name, 1, here);
                self.scope.open.insert(symbol);
                Target::Relation(symbol)
            }
        }
    }

    fn conflicting_arity(&mut self, span: Span, arity: usize, symbol: SymbolId) {
        let name = self.text(span);
        let settled = self.program[symbol].arity;
        let message = format!(
            "`{name}` has arity {settled}, but here it has {}",
            counted(arity, "column")
        );
        let mut error = self
            .error(Code::Arity, span, message)
            .with_help("a name has one arity; give this relation another name");
        if let Some(entry) = self.scope.entries.get(&(self.file, name)) {
            error = error.with_label(
                self.file,
                entry.location.span,
                format!("arity {settled} here"),
            );
        }
        self.scope.refused.insert(Location::new(self.file, span));
        self.report(error);
    }

    fn declare_name(&mut self, span: Span, target: Target) {
        let name = self.text(span);
        let location = Location::new(self.file, span);
        self.record(span, target, true);
        if self.builtin(name).is_some() {
            self.scope.refused.insert(location);
            self.scope.doubtful.entry(name).or_default().push(self.file);
            let error = self.error(
                Code::DuplicateName,
                span,
                format!("`{name}` is a built-in relation"),
            );
            return self.report(error.with_help(
                "choose another name; `E`, `Leq` and `P_` with one character are taken",
            ));
        }
        let Some(entry) = self.scope.entries.get_mut(&(self.file, name)) else {
            self.scope.entries.insert(
                (self.file, name),
                Entry {
                    target,
                    location,
                    contested: false,
                },
            );
            self.scope.declared.push((self.file, name));
            return self.scope.owners.entry(name).or_default().push(self.file);
        };
        let already_reported = std::mem::replace(&mut entry.contested, true);
        let mut pair = [(entry.location.span, entry.target), (span, target)];
        // Symbols are heard last, wherever they stand; the error belongs on the later name.
        if !already_reported {
            pair.sort_by_key(|(span, _)| span.start);
        }
        let [(first, meaning), (second, _)] = pair;
        self.scope
            .refused
            .extend([location, Location::new(self.file, second)]);
        let error = self
            .error(Code::DuplicateName, second, format!("`{name}` is declared twice"))
            .with_label(self.file, first, format!("also declared here, as {}", self.describe(meaning)))
            .with_help("rename one of them; formulas, structures, relations and constants share their names");
        self.program.diagnostics.push(error);
    }

    /// Whether the declaration of the name at `span` was refused, which breaks the current item.
    pub(super) fn is_refused(&mut self, span: Span) -> bool {
        let refused = self.scope.refused.contains(&Location::new(self.file, span));
        self.current.broken |= refused;
        refused
    }
}
