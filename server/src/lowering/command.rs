//! Lowers a command: one question for each number of its `for`, or just one.

use std::ops::RangeInclusive;
use std::sync::Arc;

use ordo_engine::{Class, Definition, Formula};
use ordo_syntax::internal::{
    Code, Command, CommandKind, Expectation, Goal, Query, Repetition, StructureClass, Term,
};

use super::scope::{Scope, length};
use super::{Fault, Lowering, Result};

/// The most numbers of a `for`.
const MOST_CASES: u128 = 10_000;

/// A command with a value for the variable of its `for`, if it has one.
#[derive(Hash)]
pub(crate) struct Case {
    /// That value, if there is a variable. A structure counts as 0.
    pub(crate) numbers: Vec<u64>,
    pub(crate) question: Question,
    /// The number after `up to`, or 0.
    pub(crate) bound: u64,
    /// The class of a `verify φ on CLASS`.
    pub(crate) class: Option<Class>,
    /// The value after `expect`, as it is written in a result.
    pub(crate) expected: Option<String>,
}

#[derive(Clone, Hash)]
pub(crate) enum Question {
    Sentence(Formula),
    /// With the names of its variables.
    Open(Definition, Arc<[String]>),
    /// The numbers of a `minimize k in 1..9`. Each has a sentence, which is lowered when its turn comes.
    Numbers(RangeInclusive<u64>),
    Game,
}

impl Lowering<'_> {
    pub(super) fn cases(&mut self, command: &Command) -> Result<Vec<Case>> {
        let Some(Repetition::Numbers(range)) = &command.repetition else {
            let numbers = vec![0; command.variables.len() - command.binders().len()];
            return Ok(vec![self.case(command, numbers, None)?]);
        };
        let values = self.range(range, &Scope::default())?;
        if length(&values) > MOST_CASES {
            let message = format!("a `for` has at most {MOST_CASES} numbers");
            return Err(Fault::new(Code::Limit, range.span, message));
        }
        let is_fixed = command.body().is_some_and(|body| {
            let ranges = command.binders().iter().flat_map(|it| it.terms());
            let mut terms = body.subterms().chain(ranges.flat_map(|it| it.subterms()));
            terms.all(|term| term.depth() != Some(0))
        });
        let mut cases: Vec<Case> = Vec::new();
        for value in values {
            let known = cases
                .first()
                .filter(|_| is_fixed)
                .map(|it| it.question.clone());
            let case = self.expanding(|this| this.case(command, vec![value], known));
            let name = command.variables[0].name.as_str();
            cases.push(case.map_err(|fault| fault.with_values([(name, value)].into_iter()))?);
        }
        Ok(cases)
    }

    /// `known` is the question, if it is that of an earlier case.
    fn case(
        &mut self,
        command: &Command,
        numbers: Vec<u64>,
        known: Option<Question>,
    ) -> Result<Case> {
        let mut scope = Scope::of_numbers(&numbers);
        let bound = match &command.kind {
            CommandKind::Verify { bound, .. }
            | CommandKind::Prove { bound, .. }
            | CommandKind::Find { bound, .. }
            | CommandKind::Distinguish { bound, .. } => self.quantity(bound, &scope)?,
            CommandKind::Query(_) | CommandKind::Assume { .. } | CommandKind::Invalid => 0,
        };
        let class = match &command.kind {
            CommandKind::Prove { class, .. } => Some(self.class(class, &scope)?),
            _ => None,
        };
        let expected = match &command.expectation {
            Some((_, Expectation::Literal(text))) => Some(text.clone()),
            Some((_, Expectation::Number(it))) => Some(self.quantity(it, &scope)?.to_string()),
            None => None,
        };
        let question = match (&command.kind, known) {
            (
                CommandKind::Query(
                    query @ Query {
                        range: Some(range), ..
                    },
                ),
                _,
            ) => {
                let values = self.range(range, &scope)?;
                // A fault in the number that is tried first shows without a run.
                let first = match query.goal {
                    Goal::Maximize => values.clone().next_back(),
                    _ => values.clone().next(),
                };
                if let Some(first) = first {
                    self.sentence(command, &[&numbers[..], &[first]].concat())?;
                }
                Question::Numbers(values)
            }
            (_, Some(known)) => known,
            (CommandKind::Query(query), _) if !command.binders().is_empty() => {
                let (query, names) = self.query(command.binders(), &query.body, scope)?;
                Question::Open(query, names.into())
            }
            (
                CommandKind::Query(Query { body, .. })
                | CommandKind::Prove { body, .. }
                | CommandKind::Find { body, .. },
                _,
            ) => Question::Sentence(self.formula(body, &mut scope)?),
            (
                CommandKind::Verify {
                    formula, numbers, ..
                },
                _,
            ) => {
                let span = numbers.first().map_or(command.keyword_span, |it| it.span);
                let numbers = numbers.iter().map(|it| self.quantity(it, &scope));
                let numbers: Vec<_> = numbers.collect::<Result<_>>()?;
                Question::Open(self.with_numbers(*formula, &numbers, span)?, Arc::default())
            }
            (CommandKind::Distinguish { .. }, _) => Question::Game,
            (CommandKind::Assume { .. } | CommandKind::Invalid, _) => return Err(Fault::Broken),
        };
        Ok(Case {
            numbers,
            question,
            bound,
            class,
            expected,
        })
    }

    fn class(&self, class: &StructureClass, scope: &Scope) -> Result<Class> {
        let width = |term: &Term| {
            let width = self.quantity(term, scope)?;
            Ok::<_, Fault>(usize::try_from(width).unwrap_or(usize::MAX))
        };
        Ok(match class {
            StructureClass::Graphs => Class::Graphs,
            StructureClass::Digraphs => Class::Digraphs,
            StructureClass::Posets => Class::Posets,
            StructureClass::Structures => Class::Structures,
            StructureClass::Words(letters) => Class::Words(letters.clone()),
            StructureClass::Trees => Class::Trees,
            StructureClass::Pathwidth(term) => Class::Pathwidth(width(term)?),
            StructureClass::Treewidth(term) => Class::Treewidth(width(term)?),
            StructureClass::Cliquewidth(term) if width(term)? == 0 => {
                let message = "no graph has clique-width 0: a single vertex has clique-width 1";
                return Err(Fault::new(Code::Number, term.span, message.to_owned()));
            }
            StructureClass::Cliquewidth(term) => Class::Cliquewidth(width(term)?),
        })
    }

    /// The formula of a `minimize k in 1..9`, for values of all the command's variables.
    pub(crate) fn sentence(&mut self, command: &Command, numbers: &[u64]) -> Result<Formula> {
        let body = command.body().ok_or(Fault::Broken)?;
        let last = command.variables.last().map(|it| it.name.as_str());
        self.formula(body, &mut Scope::of_numbers(numbers))
            .map_err(|fault| fault.with_values(last.zip(numbers.last().copied()).into_iter()))
    }
}
