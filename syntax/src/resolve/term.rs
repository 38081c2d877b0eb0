//! Resolves terms and checks their sorts.

use rustc_hash::FxHashSet;

use super::Resolver;
use super::scope::Lookup;
use crate::ast::{self, ItemKind, StatementKind};
use crate::{Code, Diagnostic, Sort, SourceKind, Span, StructureId, Target, Term, TermKind, Text};

/// How many structures back the search for an element's name follows `graph H = G`.
const COPIES_SEARCHED: usize = 8;

/// What the formula being resolved is asked about.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Subject {
    /// Any structure, so no element has a name.
    #[default]
    Any,
    /// A named structure; `None` if the name is faulty.
    Named(Option<StructureId>),
}

/// The sort of set that a term is, or else should be.
pub(super) fn set_sort(term: &Term) -> Sort {
    match term.sort {
        Sort::Element | Sort::Set => Sort::Set,
        Sort::Edge | Sort::EdgeSet => Sort::EdgeSet,
    }
}

/// Whether a term is `{}`, which is a set of whatever is needed.
pub(super) fn is_empty_set(term: &Term) -> bool {
    matches!(&term.kind, TermKind::Set(members) if members.is_empty())
}

impl<'a> Resolver<'a> {
    pub(super) fn term(&mut self, term: &ast::Term) -> Option<Term> {
        let span = term.span();
        let (sort, kind) = match term {
            ast::Term::Name(_) => return self.named_term(span),
            ast::Term::Element(element) => {
                self.allow_elements(span)?;
                (Sort::Element, TermKind::Element(element.value.clone()))
            }
            ast::Term::Set(_, members) => {
                if !members.is_empty() {
                    self.allow_elements(span)?;
                }
                let members: Vec<_> = members
                    .iter()
                    .map(|member| self.set_member(member))
                    .collect();
                (
                    Sort::Set,
                    TermKind::Set(members.into_iter().collect::<Option<_>>()?),
                )
            }
        };
        Some(Term { span, sort, kind })
    }

    /// Resolves every term, even after one that is faulty.
    pub(super) fn terms(&mut self, terms: &[ast::Term]) -> Option<Vec<Term>> {
        let mut resolved = Vec::with_capacity(terms.len());
        resolved.extend(terms.iter().filter_map(|term| self.term(term)));
        (resolved.len() == terms.len()).then_some(resolved)
    }

    fn allow_elements(&mut self, span: Span) -> Option<()> {
        let is_first = !std::mem::replace(&mut self.current.uses.names_elements, true);
        if self.current.subject != Subject::Any {
            return Some(());
        }
        if !is_first {
            return self.fail_silently();
        }
        let error = self.error(
            Code::Syntax,
            span,
            "elements have names only in a command on a named structure",
        );
        self.fail(
            error
                .with_help("use a parameter, or a constant or relation that the structure assigns"),
        )
    }

    fn set_member(&mut self, member: &ast::Term) -> Option<Text> {
        if let ast::Term::Element(element) = member {
            return Some(element.clone());
        }
        let span = member.span();
        let name = self.text(span);
        let code = if self.local(name).is_some() {
            Code::Sort
        } else {
            Code::UnknownName
        };
        let error = self.error(
            code,
            span,
            format!("a set lists numbers and strings, but `{name}` is a name"),
        );
        self.fail(match code {
            Code::Sort => error.with_help(format!(
                "a variable cannot be listed; compare with it instead, as in `y = {name}`"
            )),
            _ => quoted(error, name),
        })
    }

    fn named_term(&mut self, span: Span) -> Option<Term> {
        if let Some((depth, local)) = self.local(self.text(span)) {
            self.record(span, local.target(), false);
            return (!local.doubtful).then_some(Term {
                span,
                sort: local.sort,
                kind: TermKind::Variable(depth),
            });
        }
        let (symbol, sort, kind) = match self.look_up(span) {
            Lookup::Found(Target::Constant(symbol)) => {
                (symbol, Sort::Element, TermKind::Constant(symbol))
            }
            Lookup::Found(Target::Relation(symbol)) if self.arity(symbol, 1) == 1 => {
                (symbol, Sort::Set, TermKind::Relation(symbol))
            }
            Lookup::Found(target) => return self.misused(span, target, "an element or a set"),
            Lookup::Unknown => return self.unknown_term(span),
            Lookup::Failed => return None,
        };
        self.current.uses.symbols.push((symbol, span));
        Some(Term { span, sort, kind })
    }

    fn unknown_term(&mut self, span: Span) -> Option<Term> {
        let name = self.text(span);
        if !self.current.unknown.insert(name) {
            return self.fail_silently();
        }
        if let Subject::Named(Some(structure)) = self.current.subject
            && self.has_element(structure, name)
        {
            let error = self.error(
                Code::UnknownName,
                span,
                format!("`{name}` is not a variable or a constant"),
            );
            return self.fail(quoted(error, name));
        }
        let locals: Vec<_> = self
            .current
            .variables
            .iter()
            .rev()
            .map(|local| local.name)
            .collect();
        let near = self.near_name(span, &locals, |target| {
            matches!(target, Target::Constant(_) | Target::Relation(_))
        });
        let help = match self.current.subject {
            Subject::Any => format!("bind it, as in `exists {name}. …`, or make it a parameter"),
            Subject::Named(_) => format!(
                "bind it, as in `exists {name}. …`; an element of that name is written `\"{name}\"`"
            ),
        };
        self.fail(self.unknown(span, "name", near, &help))
    }

    /// Whether the body of the structure, or of one that it copies, names this element.
    fn has_element(&mut self, structure: StructureId, name: &str) -> bool {
        let program = &self.program;
        let copied = |id: &StructureId| match program[*id].source.as_ref()?.kind {
            SourceKind::Named(original) => Some(original),
            _ => None,
        };
        std::iter::successors(Some(structure), copied)
            .take(COPIES_SEARCHED)
            .any(|id| {
                let item = self.structures[id.0].item;
                self.scope
                    .elements
                    .entry(id)
                    .or_insert_with(|| named_elements(item))
                    .contains(name)
            })
    }

    /// The term, if it has the sort that is `wanted`.
    pub(super) fn of_sort(&mut self, mut term: Term, wanted: Sort) -> Option<Term> {
        self.check_sort(&mut term, wanted).then_some(term)
    }

    pub(super) fn check_sort(&mut self, term: &mut Term, wanted: Sort) -> bool {
        if wanted == Sort::EdgeSet && is_empty_set(term) {
            term.sort = wanted;
        }
        if term.sort != wanted {
            self.wrong_sort(term, wanted);
        }
        term.sort == wanted
    }

    fn wrong_sort(&mut self, term: &Term, wanted: Sort) {
        let subject = match term.kind {
            TermKind::Set(_) => "this".to_owned(),
            _ => format!("`{}`", self.text(term.span)),
        };
        let message = format!(
            "{subject} is {}, but {} is needed here",
            term.sort.describe(),
            wanted.describe()
        );
        let mut error = self.error(Code::Sort, term.span, message);
        if let TermKind::Variable(depth) = term.kind {
            let local = self.current.variables[depth];
            if local.doubtful {
                return;
            }
            self.doubt(depth);
            error = error.with_label(
                self.file,
                local.span,
                format!("bound here as {}", local.sort.describe()),
            );
            if local.by_case {
                error = error.with_help(binding_advice(local.name, wanted));
            }
        }
        self.report(error);
    }
}

/// How to bind `name` so that it has the sort that is `wanted`.
pub(super) fn binding_advice(name: &str, wanted: Sort) -> String {
    let (first, rest) = name.split_at(name.chars().next().map_or(0, char::len_utf8));
    match wanted {
        Sort::Set if first.to_uppercase() == first => {
            "the name of a set starts with a capital letter, like `X`".to_owned()
        }
        Sort::Set => format!(
            "the name of a set starts with a capital letter, like `{}{rest}`",
            first.to_uppercase()
        ),
        Sort::Element => format!(
            "the name of an element starts with a small letter, like `{}{rest}`",
            first.to_lowercase()
        ),
        Sort::Edge => format!("an edge is bound as `edge {name}`"),
        Sort::EdgeSet => format!("a set of edges is bound as `edges {name}`"),
    }
}

fn quoted(error: Diagnostic, name: &str) -> Diagnostic {
    let (span, string) = (error.span, format!("\"{name}\""));
    error
        .with_help(format!("in a command, the element is written `{string}`"))
        .with_replacement(span, &string)
}

fn named_elements(item: &ast::Item) -> FxHashSet<&str> {
    let mut names = FxHashSet::default();
    if let ItemKind::Structure(structure) = &item.kind {
        for statement in &structure.body {
            if let StatementKind::Path(first, links) = &statement.kind {
                names.insert(first.value.as_str());
                names.extend(links.iter().map(|(_, element)| element.value.as_str()));
            }
        }
    }
    names
}
