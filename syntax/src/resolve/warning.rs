//! Words the `unchecked-invariance` warnings, and writes their fixes.

use std::cell::OnceCell;

use rustc_hash::FxHashSet;

use super::coverage::Unchecked;
use super::{Resolver, Uses};
use crate::ast::{self, Item, ItemKind};
use crate::diagnostic::counted;
use crate::id_set::IdSet;
use crate::internal::{
    Code, CommandId, Declaration, Diagnostic, Edit, FileId, FormulaId, OrderPath, Sort, SourceKind,
    Span, Statement, StatementKind, StructureId, SymbolId,
};
use crate::lexer::{LINE_BREAKS, words};

/// What a fix writes after `invariant`: `f` or `f(3)`.
struct Claimed {
    text: String,
    /// A formula with numbers cannot be verified for all of them at once.
    can_be_verified: bool,
}

impl Claimed {
    fn whole(text: &str) -> Self {
        Self {
            text: text.to_owned(),
            can_be_verified: true,
        }
    }
}

pub(super) struct Warner<'r, 'a> {
    resolver: &'r Resolver<'a>,
    text: &'a str,
    line_break: &'static str,
    /// Whether a copy of a structure adds elements, which an inherited order would leave out.
    extended: Vec<bool>,
    fresh_name: OnceCell<String>,
    warnings: Vec<Diagnostic>,
}

impl<'r, 'a> Warner<'r, 'a> {
    pub(super) fn new(resolver: &'r Resolver<'a>) -> Self {
        let text = resolver.files.first().map_or("", |file| file.parsed.text());
        let line_break = match text.find(LINE_BREAKS).map(|index| &text[index..]) {
            Some(rest) if rest.starts_with("\r\n") => "\r\n",
            Some(rest) if rest.starts_with('\r') => "\r",
            _ => "\n",
        };
        let mut extended = vec![false; resolver.structures.len()];
        for &declaration in resolver.program.dependency_order.iter().rev() {
            if let Declaration::Structure(id) = declaration
                && let copy = &resolver.program[id]
                && let Some(SourceKind::Named(original)) =
                    copy.source.as_ref().map(|source| &source.kind)
                && !copy.fixed_order
            {
                let adds = |statement: &Statement| {
                    !matches!(
                        statement.kind,
                        StatementKind::Relation { .. }
                            | StatementKind::DefinedRelation { .. }
                            | StatementKind::Constant { .. }
                    )
                };
                extended[original.0] |= extended[id.0] || copy.body.iter().any(adds);
            }
        }
        Self {
            resolver,
            text,
            line_break,
            extended,
            fresh_name: OnceCell::new(),
            warnings: Vec::new(),
        }
    }

    pub(super) fn finish(self) -> Vec<Diagnostic> {
        self.warnings
    }

    pub(super) fn command(&mut self, id: CommandId, unchecked: &Unchecked) {
        let origin = &self.resolver.commands[id.0];
        let mut warning = self.unchecked(origin.item, "the answer", unchecked);
        let mut variables = self.resolver.program[id].variables.iter();
        let binds_numbers = variables.any(|it| matches!(it.sort, Sort::Number | Sort::Structure));
        if origin.uses.order.is_none() {
            warning = self.with_vouchers(
                warning,
                origin.item,
                &self.names(unchecked),
                unchecked.on_graph,
                None,
            );
        } else if !origin.uses.names_elements
            && !binds_numbers
            && let ItemKind::Command(_, ast::Command::Query { binders, body, .. }) =
                &origin.item.kind
        {
            let name = self.fresh_name();
            let applied = |part: fn(&ast::Binder) -> Span| {
                let parts: Vec<_> = binders
                    .iter()
                    .map(|binder| &self.text[part(binder).range()])
                    .collect();
                if parts.is_empty() {
                    name.to_owned()
                } else {
                    format!("{name}({})", parts.join(", "))
                }
            };
            let declaration = format!(
                "formula {} = {}",
                applied(|binder| binder.span),
                &self.text[body.span.range()]
            );
            let call = Edit::new(body.span, applied(|binder| binder.name));
            warning = self.with_vouchers(
                warning,
                origin.item,
                &[Claimed::whole(name)],
                unchecked.on_graph,
                Some((declaration, call)),
            );
        }
        self.warnings
            .push(self.with_order_fix(warning, unchecked.structure));
    }

    /// `uses` is what one of its `interpret`s or comprehensions mentions.
    pub(super) fn structure(&mut self, id: StructureId, uses: &Uses, unchecked: &Unchecked) {
        let item = self.resolver.structures[id.0].item;
        let name = &self.resolver.program[id].name;
        let result = match unchecked.structure == Some(id) {
            true => "a relation".to_owned(),
            false => format!("`{name}`"),
        };
        let mut warning = self.unchecked(item, &result, unchecked);
        if uses.order.is_none() {
            let names = self.names(unchecked);
            warning = self.with_vouchers(warning, item, &names, unchecked.on_graph, None);
        }
        self.warnings
            .push(self.with_order_fix(warning, unchecked.structure));
    }

    pub(super) fn sentence(&mut self, id: FormulaId, path: &OrderPath, vocabulary: &IdSet) {
        let formula = &self.resolver.program[id];
        let message = format!(
            "`{}` uses the order, and nothing says that it is order-invariant",
            formula.name
        );
        let warning = Diagnostic::warning(Code::UncheckedInvariance, FileId::ROOT, formula.name_span, message)
            .with_help("on a structure without a fixed order, Ordo picks any order, so the formula has a meaning only if all orders agree; `verify` checks that");
        let item = self.resolver.formulas[id.0].item;
        let on_graphs = vocabulary.contains(SymbolId::E.0);
        self.warnings.push(self.with_vouchers(
            self.with_path(warning, path),
            item,
            &[Claimed::whole(&formula.name)],
            on_graphs,
            None,
        ));
    }

    fn unchecked(&self, item: &Item, result: &str, unchecked: &Unchecked) -> Diagnostic {
        let subject = unchecked.structure.map_or("its source".to_owned(), |id| {
            format!("`{}`", self.resolver.program[id].name)
        });
        let message = format!("{result} may depend on the order, and {subject} has no fixed one");
        let warning = Diagnostic::warning(Code::UncheckedInvariance, FileId::ROOT, item.keyword_span, message).with_help(
            "Ordo picks any order, so the result has a meaning only if all orders agree; `verify` or `assume` that the formula is invariant, or fix the order",
        );
        self.with_path(warning, &unchecked.path)
    }

    fn with_path(&self, mut warning: Diagnostic, path: &OrderPath) -> Diagnostic {
        for &(place, formula) in &path.calls {
            warning = warning.with_label(
                place.file,
                place.span,
                format!("through `{}`", self.resolver.program[formula].name),
            );
        }
        let text = match path.omitted {
            0 => "the order is used here".to_owned(),
            calls => format!(
                "the order is used here, {} further down",
                counted(calls, "call")
            ),
        };
        warning.with_label(path.usage.file, path.usage.span, text)
    }

    fn names(&self, unchecked: &Unchecked) -> Vec<Claimed> {
        let name = |(id, numbers): &(FormulaId, Vec<u64>)| {
            let formula = &self.resolver.program[*id];
            let numbers: Vec<_> = numbers.iter().map(u64::to_string).collect();
            match numbers.is_empty() {
                true => Claimed {
                    text: formula.name.clone(),
                    can_be_verified: formula.numbers().next().is_none(),
                },
                false => Claimed::whole(&format!("{}({})", formula.name, numbers.join(", "))),
            }
        };
        unchecked.formulas.iter().map(name).collect()
    }

    /// A name that occurs in no file.
    fn fresh_name(&self) -> &str {
        const STEM: &str = "question";
        self.fresh_name.get_or_init(|| {
            let all = self
                .resolver
                .files
                .iter()
                .flat_map(|file| words(file.parsed.text()));
            let taken: FxHashSet<_> = all.filter(|word| word.starts_with(STEM)).collect();
            let (mut name, mut number) = (STEM.to_owned(), 1);
            while taken.contains(name.as_str()) {
                number += 1;
                name = format!("{STEM}{number}");
            }
            name
        })
    }

    /// The white space before `offset`, if nothing else comes before it on its line.
    fn indentation(&self, offset: usize) -> Option<&'a str> {
        let before = self.text[..offset].trim_end_matches([' ', '\t']);
        (before.is_empty() || before.ends_with(LINE_BREAKS))
            .then(|| &self.text[before.len()..offset])
    }

    /// Adds the fixes that write a `verify` or an `assume` for each of `names` above `item`.
    /// `extraction` is the declaration that must come first, and the edit that calls it.
    fn with_vouchers(
        &self,
        mut warning: Diagnostic,
        item: &Item,
        names: &[Claimed],
        on_graphs: bool,
        extraction: Option<(String, Edit)>,
    ) -> Diagnostic {
        let start = item
            .doc
            .as_ref()
            .map_or(item.span.start, |doc| doc.span.start);
        let separator = format!(
            "{}{}",
            self.line_break,
            self.indentation(start).unwrap_or("")
        );
        let (declaration, call) = extraction.unzip();
        let range = if on_graphs {
            " on graphs"
        } else {
            " on structures"
        };
        for (keyword, range) in [("verify", range), ("assume", "")] {
            if keyword == "verify" && names.iter().any(|name| !name.can_be_verified) {
                continue;
            }
            let items: Vec<_> = names
                .iter()
                .map(|name| format!("{keyword} invariant {}{range}", name.text))
                .collect();
            let title = match (items.as_slice(), &declaration) {
                ([only], None) => format!("Add `{only}`"),
                ([only], Some(_)) => format!("Name the formula and add `{only}`"),
                _ => format!(
                    "Add `{keyword} invariant` for {}",
                    counted(items.len(), "formula")
                ),
            };
            let lines: String = declaration
                .iter()
                .chain(&items)
                .flat_map(|line| [line.as_str(), &separator])
                .collect();
            let edits = [Edit::new(Span::at(start), lines)]
                .into_iter()
                .chain(call.clone());
            warning = warning.with_fix(title, edits.collect());
        }
        warning
    }

    fn with_order_fix(&self, warning: Diagnostic, structure: Option<StructureId>) -> Diagnostic {
        let program = &self.resolver.program;
        let Some(id) =
            structure.filter(|&id| program[id].file == FileId::ROOT && !self.extended[id.0])
        else {
            return warning;
        };
        let item = self.resolver.structures[id.0].item;
        let ItemKind::Structure(declaration) = &item.kind else {
            return warning;
        };
        let edit = match declaration.body_span {
            None => Edit::new(Span::at(item.span.end), " { order = natural }"),
            Some(body) => {
                let brace = body.end - 1;
                let text = match self.indentation(brace) {
                    Some(outer) => {
                        let inner = declaration
                            .body
                            .first()
                            .and_then(|first| self.indentation(first.span.start));
                        let step = inner
                            .and_then(|inner| inner.strip_prefix(outer))
                            .unwrap_or("  ");
                        format!("{step}order = natural{}{outer}", self.line_break)
                    }
                    None => " order = natural ".to_owned(),
                };
                Edit::new(Span::at(brace), text)
            }
        };
        warning.with_fix(
            format!("Give `{}` the order `natural`", program[id].name),
            vec![edit],
        )
    }
}
