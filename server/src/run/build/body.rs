//! Applies the statements of a structure's body: first those that add elements, then assignments,
//! which may replace the edges of a source, and then the edges.

use itertools::Itertools;
use ordo_engine::{Builder, Element};
use ordo_syntax::internal::{
    Code, Load, Severity, Span, Statement, StatementKind, StructureKind, SymbolId, Target, Text,
};
use rustc_hash::FxHashSet;

use super::{Construction, Failure};
use crate::wording::{counted, quoted};

impl Construction<'_> {
    pub(super) fn body(&mut self, builder: &mut Builder) -> Result<(), Failure> {
        let declaration = self.declaration();
        let loads_add = declaration.kind == StructureKind::Structure;
        for Statement { span, kind, .. } in &declaration.body {
            match kind {
                StatementKind::Element(name) => self.add(builder, std::slice::from_ref(name))?,
                StatementKind::Edges(names) => self.add(builder, names)?,
                StatementKind::Range { first, last } => {
                    self.at(*span, builder.add_numbers(*first..=*last))?
                }
                StatementKind::LoadedRelation { symbol, load, call } if loads_add => {
                    self.load_relation(builder, *symbol, load, *call, true)?;
                }
                _ => {}
            }
        }
        self.check_elements(builder)?;
        for Statement { span, kind, .. } in &declaration.body {
            match kind {
                StatementKind::Relation { symbol, tuples } => {
                    let symbol = &self.analysis.program[*symbol];
                    let cells = elements(builder, tuples.iter().flatten());
                    self.at(
                        *span,
                        builder.set_relation(&symbol.name, symbol.arity, &cells),
                    )?;
                }
                StatementKind::LoadedRelation { symbol, load, call } if !loads_add => {
                    self.load_relation(builder, *symbol, load, *call, false)?;
                }
                StatementKind::Constant { symbol, element } => {
                    let element = builder.element(&element.value).ok_or(Failure::Broken)?;
                    builder.set_constant(&self.analysis.program[*symbol].name, element);
                }
                StatementKind::Order(names) => {
                    self.at(*span, builder.set_order(&elements(builder, names)))?
                }
                StatementKind::NaturalOrder => builder.set_natural_order(),
                _ => {}
            }
        }
        self.edges(builder)
    }

    pub(super) fn edges(&mut self, builder: &mut Builder) -> Result<(), Failure> {
        for statement in &self.declaration().body {
            if let StatementKind::Edges(names) = &statement.kind {
                for ((from, a), (to, b)) in elements(builder, names)
                    .into_iter()
                    .zip(names)
                    .tuple_windows()
                {
                    self.at(a.span.to(b.span), builder.add_edge(from, to))?;
                }
            }
        }
        Ok(())
    }

    fn add(&mut self, builder: &mut Builder, names: &[Text]) -> Result<(), Failure> {
        names
            .iter()
            .try_for_each(|name| self.at(name.span, builder.add_element(&name.value).map(drop)))
    }

    /// Reports each element that an assignment names and the structure lacks.
    fn check_elements(&mut self, builder: &Builder) -> Result<(), Failure> {
        let declaration = self.declaration();
        let named = declaration
            .body
            .iter()
            .flat_map(|statement| match &statement.kind {
                StatementKind::Relation { tuples, .. } => tuples.iter().flatten().collect(),
                StatementKind::Constant { element, .. } => vec![element],
                StatementKind::Order(names) => names.iter().collect(),
                _ => Vec::new(),
            });
        let mut missing = FxHashSet::default();
        for name in named.filter(|name| builder.element(&name.value).is_none()) {
            if missing.insert(&name.value) {
                let message = format!(
                    "`{}` has no element {}",
                    declaration.name,
                    quoted(&name.value)
                );
                let help = match self.analysis.declaration_named(&name.value) {
                    Ok(Target::Formula(_)) => format!("for the elements that satisfy the formula, write `{{x | {}(x)}}`", name.value),
                    _ => "an element exists if the source has it, an edge names it, or it stands alone in the body".into(),
                };
                self.report(Severity::Error, Code::UnknownElement, name.span, message)
                    .help = Some(help);
            }
        }
        if missing.is_empty() {
            Ok(())
        } else {
            Err(Failure::Broken)
        }
    }

    fn load_relation(
        &mut self,
        builder: &mut Builder,
        symbol: SymbolId,
        load: &Load,
        call: Span,
        adds_elements: bool,
    ) -> Result<(), Failure> {
        let symbol = &self.analysis.program[symbol];
        let (written, table) = (
            &load.path,
            self.open(load)
                .and_then(|file| file.relation(builder, adds_elements)),
        );
        let table = self.in_file(call, &written.value, table)?;
        if !table.cells.is_empty() && table.arity != symbol.arity {
            let (file, columns) = (quoted(&written.value), counted(table.arity, "column"));
            let message = format!(
                "`{}` has arity {}, but {file} has {columns}",
                symbol.name, symbol.arity
            );
            return Err(self.fail(Code::Arity, call, message));
        }
        self.note(call, table.notes);
        self.at(
            call,
            builder.set_relation(&symbol.name, symbol.arity, &table.cells),
        )
    }
}

/// The elements with these names, all of which exist.
fn elements<'a>(builder: &Builder, names: impl IntoIterator<Item = &'a Text>) -> Vec<Element> {
    names
        .into_iter()
        .filter_map(|name| builder.element(&name.value))
        .collect()
}
