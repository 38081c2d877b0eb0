//! Resolves commands.

use super::Resolver;
use super::scope::Lookup;
use super::term::{Subject, binding_advice};
use crate::ast::{self, Binder, Item, ItemKind};
use crate::suggest::nearest;
use crate::{
    Code, Command, CommandKind, FileId, FormulaId, Goal, Keyword, OrderUse, Query, Sort, Span,
    Target, VerifyRange,
};

const DEFAULT_VERIFY_BOUND: u64 = 5;

impl<'a> Resolver<'a> {
    pub(super) fn command(&mut self, item: &'a Item) {
        let ItemKind::Command(keyword, command) = &item.kind else {
            return;
        };
        if self.file != FileId::ROOT && !matches!(keyword, Keyword::Verify | Keyword::Assume) {
            return;
        }
        let kind = self.command_kind(*keyword, command);
        self.program.commands.push(Command {
            file: self.file,
            span: item.span,
            keyword: *keyword,
            keyword_span: item.keyword_span,
            broken: self.current.broken || kind.is_none(),
            kind: kind.unwrap_or(CommandKind::Invalid),
            order: OrderUse::Free,
        });
        let origin = self.origin(item);
        self.commands.push(origin);
    }

    fn command_kind(&mut self, keyword: Keyword, command: &ast::Command) -> Option<CommandKind> {
        Some(match command {
            ast::Command::Query {
                binders,
                structure,
                body,
            } => CommandKind::Query(self.query(keyword, binders, *structure, body)?),
            ast::Command::Verify {
                formula,
                range,
                bound,
            } => {
                let formula = formula.and_then(|name| self.formula_name(name));
                let range = range.and_then(|name| self.range(name));
                CommandKind::Verify {
                    formula: formula?,
                    range: range?,
                    bound: bound.unwrap_or(DEFAULT_VERIFY_BOUND),
                }
            }
            ast::Command::Assume { formula } => CommandKind::Assume {
                formula: self.formula_name((*formula)?)?,
            },
            ast::Command::Find { kind, bound, body } => {
                let body = self.expr(body);
                CommandKind::Find {
                    kind: (*kind)?,
                    bound: (*bound)?,
                    body,
                }
            }
            ast::Command::Distinguish { left, right, bound } => {
                let [left, right] = [left, right].map(|name| self.structure_name((*name)?, false));
                CommandKind::Distinguish {
                    left: left?,
                    right: right?,
                    bound: (*bound)?,
                }
            }
        })
    }

    fn query(
        &mut self,
        keyword: Keyword,
        binders: &[Binder],
        name: Option<Span>,
        body: &ast::Expr,
    ) -> Option<Query> {
        let goal = match keyword {
            Keyword::Check => Goal::Check,
            Keyword::Assert => Goal::Assert,
            Keyword::List => Goal::List,
            Keyword::Count => Goal::Count,
            Keyword::Minimize => Goal::Minimize,
            Keyword::Maximize => Goal::Maximize,
            Keyword::Import
            | Keyword::Relation
            | Keyword::Constant
            | Keyword::Structure(..)
            | Keyword::Formula
            | Keyword::Verify
            | Keyword::Assume
            | Keyword::Find
            | Keyword::Distinguish => return None,
        };
        let binders = self.bind_distinct(binders);
        if let (Goal::Minimize | Goal::Maximize, Some(first)) = (goal, binders.first())
            && matches!(first.sort, Sort::Element | Sort::Edge)
        {
            let message = format!(
                "`{}` is {}, but `{}` measures a set",
                first.name,
                first.sort.describe(),
                keyword.as_str()
            );
            let wanted = if first.sort == Sort::Edge {
                Sort::EdgeSet
            } else {
                Sort::Set
            };
            self.report(
                self.error(Code::Sort, first.span, message)
                    .with_help(binding_advice(&first.name, wanted)),
            );
            self.doubt(0);
        }
        let structure = name.and_then(|name| self.structure_name(name, false));
        self.current.subject = Subject::Named(structure);
        let body = self.expr(body);
        Some(Query {
            goal,
            binders,
            structure: structure?,
            structure_span: name?,
            body,
        })
    }

    fn formula_name(&mut self, span: Span) -> Option<FormulaId> {
        match self.look_up(span) {
            Lookup::Found(Target::Formula(formula)) => {
                self.current.uses.calls.push((formula, span));
                Some(formula)
            }
            Lookup::Found(target) => self.misused(span, target, "a formula"),
            Lookup::Failed => None,
            Lookup::Unknown => {
                let near = self.near_name(span, &[], |target| matches!(target, Target::Formula(_)));
                let help = format!("declare it with `formula {} = …`", self.text(span));
                self.fail(self.unknown(span, "formula", near, &help))
            }
        }
    }

    fn range(&mut self, span: Span) -> Option<VerifyRange> {
        let name = self.text(span);
        match name {
            "graphs" => return Some(VerifyRange::Graphs),
            "structures" => return Some(VerifyRange::Structures),
            _ => {}
        }
        let meant = match name {
            "digraphs" | "posets" | "words" => Some("structures"),
            _ => nearest(name, ["graphs", "structures"]),
        };
        if meant.is_some() && !self.scope.owners.contains_key(name) {
            return self.fail(self.unknown(span, "range", meant, ""));
        }
        self.structure_name(span, false).map(VerifyRange::Structure)
    }
}
