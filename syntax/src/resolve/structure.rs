//! Resolves the body of a structure, and holds it to the rules of its kind.

use rustc_hash::FxHashMap;

use super::term::Subject;
use super::{Origin, Resolver, Uses};
use crate::ast::{self, Arrow, Item};
use crate::diagnostic::counted;
use crate::id_set::IdSet;
use crate::internal::{
    Code, Diagnostic, Edit, OrderUse, Source, SourceKind, Span, Statement, StatementKind,
    Structure, StructureId, StructureKind, SymbolId, Target, Text,
};

/// What the statements so far have done.
#[derive(Default)]
struct Body<'a> {
    assigned: FxHashMap<&'a str, Span>,
    order: Option<Span>,
    /// What the last statement mentions, if it is a comprehension.
    uses: Option<Uses>,
    /// The error for the first statement that the kind has no use for. Later ones add to its fix.
    misfit: Option<Diagnostic>,
}

impl<'a> Resolver<'a> {
    pub(super) fn structure(&mut self, item: &'a Item, structure: &ast::Structure) {
        let kind = structure.kind;
        let source = structure.source.as_ref().map(|source| match kind {
            StructureKind::Word => self.word_source(source),
            _ => self.source(source),
        });
        let mut state = Body::default();
        if kind == StructureKind::Word && source.is_none() {
            state.misfit = Some(self.not_a_word(structure.name.unwrap_or(item.keyword_span)));
        }
        let mut body = Vec::with_capacity(structure.body.len());
        let mut definitions = Vec::new();
        for statement in &structure.body {
            if let Some(kind) = self.statement(kind, statement, &mut state) {
                definitions.extend(state.uses.take().map(|uses| (body.len(), uses)));
                body.push(Statement {
                    span: statement.span,
                    kind,
                });
            }
        }
        if let Some(error) = state.misfit {
            self.report(error);
        }
        let Some(name_span) = structure.name else {
            return;
        };
        let broken =
            self.is_refused(name_span) || self.current.broken || body.len() < structure.body.len();
        let is_ordered = source.as_ref().is_some_and(Source::is_ordered);
        self.program.structures.push(Structure {
            name: self.text(name_span).to_owned(),
            file: self.file,
            span: item.span,
            name_span,
            doc: item.doc.as_ref().map(|doc| doc.value.clone()),
            kind,
            source,
            body,
            definitions: Vec::new(),
            is_inline: false,
            has_letters: kind == StructureKind::Word,
            fixed_order: kind == StructureKind::Word || state.order.is_some() || is_ordered,
            broken,
            symbols: IdSet::default(),
        });
        let origin = self.origin(item);
        self.structures.push(Origin {
            definitions,
            ..origin
        });
    }

    /// The structure that a source in the command `item` names or builds.
    pub(super) fn inline_structure(
        &mut self,
        item: &'a Item,
        source: &ast::Source,
    ) -> Option<StructureId> {
        const NAME_LENGTH: usize = 60;
        let span = source.span;
        if source.kind == ast::SourceKind::Name {
            return self.structure_name(span, true);
        }
        let outer = std::mem::take(&mut self.current.uses);
        let source = self.any_source(source);
        let origin = self.origin(item);
        self.current.uses = outer;
        let is_word = matches!(source.kind, SourceKind::Word { .. });
        let words: Vec<_> = self.text(span).split_whitespace().collect();
        let mut name = words.join(" ");
        if let Some((cut, _)) = name.char_indices().nth(NAME_LENGTH) {
            name.replace_range(cut.., "…");
        }
        let id = StructureId(self.structures.len());
        self.program.structures.push(Structure {
            name,
            file: self.file,
            span,
            name_span: span,
            doc: None,
            kind: match is_word {
                true => StructureKind::Word,
                false => StructureKind::Graph,
            },
            fixed_order: is_word || source.is_ordered(),
            source: Some(source),
            body: Vec::new(),
            definitions: Vec::new(),
            is_inline: true,
            has_letters: is_word,
            broken: self.current.broken,
            symbols: IdSet::default(),
        });
        self.structures.push(origin);
        self.current.uses.structures.push((id, span));
        Some(id)
    }

    fn invalid(&self, span: Span, message: impl Into<String>) -> Diagnostic {
        self.error(Code::InvalidStructure, span, message)
    }

    fn statement(
        &mut self,
        kind: StructureKind,
        statement: &ast::Statement,
        body: &mut Body<'a>,
    ) -> Option<StatementKind> {
        let span = statement.span;
        match &statement.kind {
            ast::StatementKind::Path(..)
            | ast::StatementKind::Range(..)
            | ast::StatementKind::ArithmeticRange(_)
                if kind == StructureKind::Word =>
            {
                body.misfit.get_or_insert_with(|| {
                    self.invalid(span, "the body of a word adds no elements or edges").with_help("its elements are the positions of its letters; the body may assign relations and constants")
                });
                None
            }
            ast::StatementKind::Path(only, links) if links.is_empty() => {
                Some(StatementKind::Element(only.clone()))
            }
            ast::StatementKind::Path(first, links) => {
                for (arrow, _) in links {
                    self.check_arrow(kind, *arrow, body);
                }
                let rest = links.iter().map(|(_, element)| element);
                Some(StatementKind::Edges(
                    [first].into_iter().chain(rest).cloned().collect(),
                ))
            }
            &ast::StatementKind::Range(first, last) => self.elements(span, first, last),
            ast::StatementKind::ArithmeticRange(range) => {
                match self.range(range)?.values(&|_| None) {
                    Ok(values) => self.elements(span, *values.start(), *values.end()),
                    Err(fault) => self.fail(self.error(fault.code, fault.span, fault.message)),
                }
            }
            ast::StatementKind::DefinedRelation(name, comprehension) => {
                let symbol = self.assigned(kind, *name, body);
                let outer = std::mem::take(&mut self.current.uses);
                self.current.subject = Subject::Named(None);
                let comprehension = self.comprehension(comprehension, false);
                let uses = std::mem::replace(&mut self.current.uses, outer);
                self.current.uses.calls.extend(&uses.calls);
                let (symbol, comprehension) = (symbol?, comprehension?);
                body.uses = Some(uses);
                Some(StatementKind::DefinedRelation {
                    symbol,
                    comprehension,
                    order: OrderUse::Free,
                })
            }
            ast::StatementKind::Relation(name, tuples) => {
                let symbol = self.assigned(kind, *name, body)?;
                Some(StatementKind::Relation {
                    symbol,
                    tuples: self.tuples(symbol, tuples)?,
                })
            }
            ast::StatementKind::LoadedRelation(name, call, load) => {
                Some(StatementKind::LoadedRelation {
                    symbol: self.assigned(kind, *name, body)?,
                    load: load.clone(),
                    call: *call,
                })
            }
            ast::StatementKind::Constant(name, element) => Some(StatementKind::Constant {
                symbol: self.assigned(kind, *name, body)?,
                element: element.clone(),
            }),
            ast::StatementKind::Order(elements) => self
                .order_statement(span, body)
                .map(|()| StatementKind::Order(elements.clone())),
            ast::StatementKind::NaturalOrder => self
                .order_statement(span, body)
                .map(|()| StatementKind::NaturalOrder),
            ast::StatementKind::Error => None,
        }
    }

    fn elements(&mut self, span: Span, first: u64, last: u64) -> Option<StatementKind> {
        if first <= last {
            return Some(StatementKind::Range { first, last });
        }
        self.fail(
            self.invalid(span, "this range runs backwards")
                .with_suggestion(&format!("{last}..{first}")),
        )
    }

    fn check_arrow(&self, kind: StructureKind, arrow: Arrow, body: &mut Body) {
        let (right, help) = match (kind, arrow.directed) {
            (StructureKind::Graph, true) => {
                ("--", "for edges with a direction, declare a `digraph`")
            }
            (StructureKind::Digraph | StructureKind::Poset, false) => {
                ("->", "for edges without a direction, declare a `graph`")
            }
            (StructureKind::Structure, _) => {
                body.misfit.get_or_insert_with(|| {
                    self.invalid(arrow.span, "a `structure` has no edge statements")
                        .with_help(
                            "declare a `graph` or `digraph`, or assign a relation: `E = {(a, b)}`",
                        )
                });
                return;
            }
            _ => return,
        };
        let error = body.misfit.get_or_insert_with(|| {
            let message = format!("the edges of a {} are written `{right}`", kind.as_str());
            self.invalid(arrow.span, message)
                .with_help(help)
                .with_fix(format!("Write every edge as `{right}`"), Vec::new())
        });
        for fix in &mut error.fixes {
            fix.edits.push(Edit::new(arrow.span, right));
        }
    }

    fn order_statement(&mut self, span: Span, body: &mut Body) -> Option<()> {
        let Some(first) = body.order.replace(span) else {
            return Some(());
        };
        let error = self.invalid(span, "this structure already has an order");
        self.fail(
            error
                .with_label(self.file, first, "given here")
                .with_help("remove one of the two"),
        )
    }

    /// The symbol that a statement assigns.
    fn assigned(
        &mut self,
        kind: StructureKind,
        span: Span,
        body: &mut Body<'a>,
    ) -> Option<SymbolId> {
        let name = self.text(span);
        if self.is_refused(span) {
            return None;
        }
        if let Some(first) = body.assigned.insert(name, span) {
            let error = self.error(
                Code::DuplicateName,
                span,
                format!("this structure assigns `{name}` twice"),
            );
            return self.fail(
                error
                    .with_label(self.file, first, "first here")
                    .with_help("merge the two, or rename one"),
            );
        }
        let arrow = match (kind, name) {
            (StructureKind::Graph, "E") => "--",
            (StructureKind::Poset, "Leq") => "->",
            _ => {
                return self.builtin(name).or_else(|| {
                    match self.scope.entries.get(&(self.file, name))?.target {
                        Target::Relation(symbol) | Target::Constant(symbol) => Some(symbol),
                        _ => None,
                    }
                });
            }
        };
        let error = self.invalid(
            span,
            format!("`{name}` cannot be assigned in a {}", kind.as_str()),
        );
        self.fail(error.with_help(format!(
            "write its pairs as `a {arrow} b`, and any other element alone, as in `{{ a {arrow} b  c }}`; or declare a `structure`"
        )))
    }

    fn tuples(&mut self, symbol: SymbolId, tuples: &[(Span, Vec<Text>)]) -> Option<Vec<Vec<Text>>> {
        let arity = self.program[symbol].arity;
        let Some((span, tuple)) = tuples.iter().find(|(_, tuple)| tuple.len() != arity) else {
            return Some(tuples.iter().map(|(_, tuple)| tuple.clone()).collect());
        };
        let message = format!(
            "`{}` has arity {arity}, but this tuple has {}",
            self.program[symbol].name,
            counted(tuple.len(), "element")
        );
        self.fail(
            self.error(Code::Arity, *span, message)
                .with_help("all tuples of a relation have the same length"),
        )
    }
}
