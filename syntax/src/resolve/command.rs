//! Resolves commands.

use super::Resolver;
use super::scope::Lookup;
use super::term::{Subject, binding_advice};
use super::variable::Local;
use crate::ast::{self, Binder, Item, ItemKind};
use crate::diagnostic::counted;
use crate::internal::{
    Code, Command, CommandId, CommandKind, Expectation, FileId, FormulaId, Goal, Keyword, OrderUse,
    Query, Repetition, Sort, Span, StructureId, Target, Term, TermKind, Variable, VerifyRange,
};
use crate::suggest::nearest;

const DEFAULT_VERIFY_BOUND: u64 = 5;

/// How many structures may follow one `for`.
const MAX_ALTERNATIVES: usize = 256;

/// The words that may follow `expect`, beside `true` and `false`.
const WORDS: [&str; 4] = ["none", "proved", "bounded", "refuted"];

impl<'a> Resolver<'a> {
    pub(super) fn command(&mut self, item: &'a Item) {
        let ItemKind::Command(_, command) = &item.kind else {
            return;
        };
        let vouches = matches!(
            command,
            ast::Command::Verify { .. } | ast::Command::Assume { .. }
        );
        if self.file != FileId::ROOT && !vouches {
            return;
        }
        match self.current.extras.and_then(|it| it.repetition.as_ref()) {
            None => self.case(item, None, None),
            Some((name, ast::Repetition::Range(range))) => {
                let repetition = self.range(range).map(Repetition::Numbers);
                self.case(item, Some((*name, Sort::Number)), repetition);
            }
            Some((name, ast::Repetition::Sources(sources))) => {
                self.alternatives(item, *name, sources);
            }
        }
    }

    /// Resolves a command with `for name in A, B`, and then again for each of those structures.
    fn alternatives(&mut self, item: &'a Item, name: Span, sources: &[ast::Source]) {
        if let Some(excess) = sources.get(MAX_ALTERNATIVES) {
            let message = format!("a `for` lists at most {MAX_ALTERNATIVES} structures");
            self.report(self.error(Code::Limit, excess.span, message));
        }
        let listed = sources.iter().take(MAX_ALTERNATIVES);
        let structures: Vec<_> = listed
            .filter_map(|source| self.inline_structure(item, source))
            .collect();
        self.current.uses = super::Uses::default();
        self.current.alternative = structures.first().copied();
        let (own, variable) = (self.commands.len(), Some((name, Sort::Structure)));
        self.case(item, variable, Some(Repetition::Structures(Vec::new())));
        if self.program.commands[own].broken {
            return;
        }
        let names = self.program.occurrences[self.file.0].len();
        let mut cases = Vec::new();
        for structure in structures {
            self.start(item);
            self.current.alternative = Some(structure);
            cases.push((structure, CommandId(self.commands.len())));
            self.case(item, variable, None);
            self.program.occurrences[self.file.0].truncate(names);
        }
        self.program.commands[own].repetition = Some(Repetition::Structures(cases));
    }

    /// `variable` is the name and the sort of the variable after `for`.
    fn case(
        &mut self,
        item: &'a Item,
        variable: Option<(Span, Sort)>,
        repetition: Option<Repetition>,
    ) {
        let ItemKind::Command(keyword, command) = &item.kind else {
            return;
        };
        let mut variables = Vec::new();
        if let Some((span, sort)) = variable {
            let name = self.text(span);
            self.enter(Local {
                name,
                span,
                sort,
                is_family: false,
                doubtful: false,
                by_case: false,
            });
            variables.push(Variable {
                name: name.to_owned(),
                span,
                sort,
                indices: None,
            });
        }
        let expectation = self.expectation();
        let kind = self.command_kind(item, *keyword, command, &mut variables);
        self.program.commands.push(Command {
            file: self.file,
            span: item.span,
            keyword: *keyword,
            keyword_span: item.keyword_span,
            broken: self.current.broken || kind.is_none(),
            is_case: repetition.is_none() && self.current.alternative.is_some(),
            variables,
            kind: kind.unwrap_or(CommandKind::Invalid),
            repetition,
            expectation,
            order: OrderUse::Free,
        });
        let origin = self.origin(item);
        self.commands.push(origin);
    }

    fn expectation(&mut self) -> Option<(Span, Expectation)> {
        let term = match self.current.extras?.expectation.as_ref()? {
            ast::Expectation::Truth(span, value) => {
                return Some((*span, Expectation::Literal(value.to_string())));
            }
            ast::Expectation::Term(term) => term,
        };
        let (span, text) = (term.span(), self.text(term.span()));
        let expectation = match term {
            ast::Term::Element(digits) if !text.starts_with('"') => {
                Expectation::Literal(digits.value.clone())
            }
            _ if self.is_number(term) => Expectation::Number(self.quantity(term)?),
            _ if WORDS.contains(&text) => Expectation::Literal(text.to_owned()),
            _ => {
                let error = self.error(Code::Syntax, span, "this is no value that a command has");
                return self.fail(match nearest(text, WORDS) {
                    Some(word) => error.with_suggestion(word),
                    None => error.with_help(
                        "write a number, `true`, `false`, `none`, `proved`, `bounded` or `refuted`",
                    ),
                });
            }
        };
        Some((span, expectation))
    }

    /// Adds the variables that the command binds to `variables`.
    fn command_kind(
        &mut self,
        item: &'a Item,
        keyword: Keyword,
        command: &ast::Command,
        variables: &mut Vec<Variable>,
    ) -> Option<CommandKind> {
        Some(match command {
            ast::Command::Query {
                binders,
                structure,
                body,
            } => {
                let goal = goal(keyword)?;
                let range = self.current.extras.and_then(|it| it.optimised.as_ref());
                let (given, range) = (range.map(|_| Sort::Number), range.map(|it| self.range(it)));
                variables.extend(self.bind_distinct(binders, given));
                if let (Goal::Minimize | Goal::Maximize, Some(first)) = (goal, binders.first()) {
                    self.check_optimised(keyword, first, given);
                }
                let subject = structure.and_then(|span| self.subject(item, span));
                self.current.subject = Subject::Named(subject);
                let body = self.expr(body);
                CommandKind::Query(Query {
                    goal,
                    range: range.flatten(),
                    structure: subject?,
                    structure_span: (*structure)?,
                    body,
                })
            }
            ast::Command::Verify {
                formula,
                range,
                bound,
            } => {
                let claim = formula.and_then(|name| self.claim(name, true));
                let range = range.and_then(|span| self.verify_range(item, span));
                let bound = self.verify_bound(item, *bound);
                let (formula, numbers) = claim?;
                CommandKind::Verify {
                    formula,
                    numbers,
                    range: range?,
                    bound: bound?,
                }
            }
            ast::Command::Prove { body, class, bound } => {
                self.check_not_invariance(body)?;
                let body = self.expr(body);
                let class = class.and_then(|span| self.class(span));
                CommandKind::Prove {
                    bound: self.verify_bound(item, *bound)?,
                    class: class?,
                    body,
                }
            }
            ast::Command::Assume { formula } => {
                let (formula, numbers) = self.claim((*formula)?, false)?;
                CommandKind::Assume { formula, numbers }
            }
            ast::Command::Find { kind, bound, body } => {
                let (bound, body) = (self.up_to(item, *bound), self.expr(body));
                CommandKind::Find {
                    kind: (*kind)?,
                    bound: bound?,
                    body,
                }
            }
            ast::Command::Distinguish { left, right, bound } => {
                let [left, right] = [left, right].map(|span| self.subject(item, (*span)?));
                CommandKind::Distinguish {
                    bound: self.up_to(item, *bound)?,
                    left: left?,
                    right: right?,
                }
            }
        })
    }

    /// `verify invariant on graphs` lacks a name, unless a formula is called `invariant`.
    fn check_not_invariance(&mut self, body: &ast::Expr) -> Option<()> {
        if self.text(body.span) != "invariant" || self.peek("invariant").is_some() {
            return Some(());
        }
        let message = "expected the name of a formula after `invariant`";
        let error = self.error(Code::Syntax, body.span, message);
        self.fail(error.with_help("write `verify invariant f on graphs`"))
    }

    /// The number after the `up to` of a `verify`, or else the default.
    fn verify_bound(&mut self, item: &Item, literal: Option<u64>) -> Option<Term> {
        let has_term = self.current.extras.is_some_and(|it| it.bound.is_some());
        self.up_to(
            item,
            literal.or((!has_term).then_some(DEFAULT_VERIFY_BOUND)),
        )
    }

    /// The number after `up to`.
    fn up_to(&mut self, item: &Item, literal: Option<u64>) -> Option<Term> {
        match literal {
            Some(value) => Some(Term {
                span: item.keyword_span,
                sort: Sort::Number,
                kind: TermKind::Number(value),
            }),
            None => self.quantity(self.current.extras?.bound.as_ref()?),
        }
    }

    /// The structure whose name or source stands at `span`.
    fn subject(&mut self, item: &'a Item, span: Span) -> Option<StructureId> {
        let mut sources = self.current.extras.into_iter().flat_map(|it| &it.sources);
        match sources.find(|source| source.span == span) {
            Some(source) => self.inline_structure(item, source),
            None => self.structure_name(span, false),
        }
    }

    /// `first` is the first binder of a `minimize` or `maximize`, which a range may have `given` a sort.
    fn check_optimised(&mut self, keyword: Keyword, first: &Binder, given: Option<Sort>) {
        let Some((depth, local)) = self.local(self.text(first.name)) else {
            return;
        };
        let (name, keyword) = (local.name, keyword.as_str());
        let is_last = depth + 1 == self.current.variables.len();
        let error = match (local.sort, given) {
            (Sort::Number, Some(_)) if is_last => return,
            (_, Some(_)) => {
                let message = format!("with a range, `{keyword}` takes one variable, a number");
                self.error(Code::Sort, first.span, message)
                    .with_help("bind the others in the formula, with `exists`")
            }
            _ if local.is_family => {
                let message = format!("`{name}` is a family, but `{keyword}` measures one set");
                self.error(Code::Sort, first.span, message)
                    .with_help("put a set first, and the family after it")
            }
            (Sort::Set | Sort::EdgeSet, None) => return,
            (sort, None) => {
                let message = format!(
                    "`{name}` is {}, but `{keyword}` measures a set",
                    sort.describe()
                );
                let help = match sort {
                    Sort::Edge => binding_advice(name, Sort::EdgeSet),
                    _ => format!(
                        "{}; a number needs a range, as in `{keyword} {name} in 1..9 where`",
                        binding_advice(name, Sort::Set)
                    ),
                };
                self.error(Code::Sort, local.span, message).with_help(help)
            }
        };
        self.report(error);
        self.doubt(depth);
    }

    /// What follows `invariant`: a formula, and the numbers for those of its parameters that are
    /// numbers. Only an `assume` can do without them.
    fn claim(&mut self, span: Span, needs_numbers: bool) -> Option<(FormulaId, Vec<Term>)> {
        let formula = self.formula_name(span);
        let written = self.current.extras.map_or(&[][..], |it| &it.arguments);
        let params = self.signatures[formula?.0].as_ref()?.iter();
        let names = params.filter(|it| it.sort == Sort::Number);
        let names: Vec<_> = names.map(|it| it.name).collect();
        if written.len() != names.len() && (needs_numbers || !written.is_empty()) {
            let name = self.text(span);
            let message = format!(
                "`{name}` takes {}, but has {} here",
                counted(names.len(), "number"),
                written.len()
            );
            let help = match names.is_empty() {
                true => {
                    format!("write `{name}` alone; the claim is about all values of its parameters")
                }
                false => format!(
                    "write `{name}({})` with a value for each; the claim is about all values of its other parameters",
                    names.join(", ")
                ),
            };
            return self.fail(self.error(Code::Arity, span, message).with_help(help));
        }
        let numbers: Vec<_> = written.iter().filter_map(|it| self.quantity(it)).collect();
        (numbers.len() == written.len()).then_some((formula?, numbers))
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

    fn verify_range(&mut self, item: &'a Item, span: Span) -> Option<VerifyRange> {
        let name = self.text(span);
        match name {
            _ if self.local(name).is_some() => {}
            "graphs" => return Some(VerifyRange::Graphs),
            "structures" => return Some(VerifyRange::Structures),
            _ => {}
        }
        let meant = nearest(name, ["graphs", "structures"]);
        let (meant, help) = match name.split('(').next().unwrap_or(name) {
            "digraphs" | "posets" => (
                None,
                "write `structures`, which includes these and so claims more",
            ),
            "words" => (
                None,
                "a word has a fixed order, so a formula on words needs no `verify invariant`",
            ),
            "trees" | "pathwidth" | "treewidth" | "cliquewidth" => (
                None,
                "write `graphs`, which includes these and so claims more",
            ),
            _ => (meant, ""),
        };
        let is_range = meant.is_some() || !help.is_empty();
        if is_range && !self.scope.owners.contains_key(name) && self.local(name).is_none() {
            let help =
                format!("{help}; to ask whether a sentence holds there, leave out `invariant`");
            return self.fail(self.unknown(span, "range", meant, &help));
        }
        self.subject(item, span).map(VerifyRange::Structure)
    }
}

fn goal(keyword: Keyword) -> Option<Goal> {
    Some(match keyword {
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
    })
}
