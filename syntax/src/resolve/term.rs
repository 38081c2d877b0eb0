//! Resolves terms and checks their sorts.

use rustc_hash::FxHashSet;

use super::Resolver;
use super::notation::Notation;
use super::scope::Lookup;
use super::set::{is_of_any_sort, make_edge_set};
use crate::ast::{self, Compound, ItemKind, StatementKind};
use crate::internal::{
    Code, Diagnostic, Sort, SourceKind, Span, StructureId, SymbolId, Target, Term, TermKind,
};

/// How many structures back the search for an element's name follows `graph H = G`.
const COPIES_SEARCHED: usize = 8;

/// The set of all elements, where nothing else has this name.
pub(super) const ALL_ELEMENTS: &str = "V";

/// What the formula being resolved is asked about.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Subject {
    /// Any structure, so no element has a name.
    #[default]
    Any,
    /// One structure; `None` if its name is faulty, or if it is the one being declared.
    Named(Option<StructureId>),
}

/// The sort of set that a term is, or else should be.
pub(super) fn set_sort(term: &Term) -> Sort {
    match term.sort {
        Sort::Element | Sort::Set | Sort::Number | Sort::Structure => Sort::Set,
        Sort::Edge | Sort::EdgeSet => Sort::EdgeSet,
    }
}

impl<'a> Resolver<'a> {
    /// A term that is no whole family, and has no size in it.
    pub(super) fn term(&mut self, term: &ast::Term) -> Option<Term> {
        let term = term.bare();
        let span = term.span();
        let (sort, kind) = match term {
            ast::Term::Name(_) => return self.named_term(span),
            ast::Term::Element(element) => {
                self.allow_elements(span)?;
                (Sort::Element, TermKind::Element(element.value.clone()))
            }
            ast::Term::Set(_, members) => self.listed_set(members)?,
            ast::Term::Compound(_, compound) => match &**compound {
                Compound::Indexed(name, index) => self.indexed(*name, index)?,
                Compound::Comprehension(it) => self.described_set(span, it)?,
                Compound::Operation(first, rest) if rest[0].0.is_on_sets() => {
                    self.set_operation(first, rest)?
                }
                Compound::Operation(..) | Compound::Size(_) => return self.quantity(term),
                Compound::Range(..) => {
                    let error = self.error(Code::Sort, span, "a range is no set");
                    return self.fail(error.with_help("it follows `in`, as in `forall i in 1..k`"));
                }
                Compound::Group(_) | Compound::Error => return self.fail_silently(),
            },
        };
        Some(Term { span, sort, kind })
    }

    fn indexed(&mut self, span: Span, index: &ast::Term) -> Option<(Sort, TermKind)> {
        let name = self.text(span);
        let Some((depth, local)) = self.local(name) else {
            if self.is_late_use(span) || !self.current.unknown.insert(name) {
                return self.fail_silently();
            }
            let help = format!("bind it, as in `exists {name}[1..3]. …`");
            return self.fail(self.unknown(span, "family", None, &help));
        };
        self.record(span, local.target(), false);
        let index = self.quantity(index).filter(|_| !local.doubtful)?;
        if local.is_family {
            return Some((local.sort, TermKind::Indexed(depth, index.into())));
        }
        let message = format!("`{name}` is {}, not a family", local.sort.describe());
        let error = self.error(Code::Sort, span, message);
        self.doubt(depth);
        self.fail(
            error
                .with_label(self.file, local.span, "bound here")
                .with_help(format!("a family is bound as `{name}[1..3]`")),
        )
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
                .with_help("use a parameter, or a constant that the structure assigns, as in `{ s = a }`; a parameter that is a number is declared as `k: nat`"),
        )
    }

    pub(super) fn named_term(&mut self, span: Span) -> Option<Term> {
        let name = self.text(span);
        if let Some((depth, local)) = self.local(name) {
            self.record(span, local.target(), false);
            if local.doubtful {
                return self.fail_silently();
            } else if local.sort == Sort::Structure {
                self.doubt(depth);
                return self.misused(span, local.target(), "an element or a set");
            } else if local.is_family {
                let message = format!("`{name}` is a family, but one variable is needed here");
                let error = self.error(Code::Sort, span, message);
                return self.fail(error.with_help(format!("give it an index, as in `{name}[1]`")));
            }
            return Some(Term {
                span,
                sort: local.sort,
                kind: TermKind::Variable(depth),
            });
        }
        let (symbol, sort, kind) = match self.look_up(span) {
            Lookup::Found(Target::Constant(_) | Target::Relation(_)) if self.is_late_use(span) => {
                return self.fail_silently();
            }
            Lookup::Found(Target::Constant(symbol)) => {
                (symbol, Sort::Element, TermKind::Constant(symbol))
            }
            Lookup::Found(Target::Relation(symbol)) if self.arity(symbol, 1) == 1 => {
                (symbol, Sort::Set, TermKind::Relation(symbol))
            }
            Lookup::Found(Target::Relation(SymbolId::E)) => {
                (SymbolId::E, Sort::EdgeSet, TermKind::All)
            }
            Lookup::Found(target) => return self.misused(span, target, "an element or a set"),
            Lookup::Unknown if name == ALL_ELEMENTS => return self.all_elements(span),
            Lookup::Unknown => return self.unknown_term(span),
            Lookup::Failed => return None,
        };
        self.current.uses.symbols.push((symbol, span));
        Some(Term { span, sort, kind })
    }

    /// `V`, unless it is a variable whose scope has just ended.
    pub(super) fn all_elements(&mut self, span: Span) -> Option<Term> {
        (!self.is_late_use(span)).then_some(Term {
            span,
            sort: Sort::Set,
            kind: TermKind::All,
        })
    }

    fn unknown_term(&mut self, span: Span) -> Option<Term> {
        let name = self.text(span);
        if self.is_late_use(span) {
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
            return self.fail_once(Notation::BareElement, quoted(error, name));
        } else if let Some(error) = self.extreme(span) {
            return self.fail_once(Notation::Extreme, error);
        } else if !self.current.unknown.insert(name) {
            return self.fail_silently();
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

    /// The terms, if all have the sort that is `wanted`.
    pub(super) fn all_of_sort(&mut self, mut terms: Vec<Term>, wanted: Sort) -> Option<Vec<Term>> {
        let mut sound = true;
        for term in &mut terms {
            sound &= self.check_sort(term, wanted);
        }
        sound.then_some(terms)
    }

    fn check_sort(&mut self, term: &mut Term, wanted: Sort) -> bool {
        if wanted == Sort::EdgeSet && is_of_any_sort(term) {
            make_edge_set(term);
        } else if (term.sort, wanted) == (Sort::Number, Sort::Element)
            && self.current.subject != Subject::Any
        {
            self.current.uses.names_elements = true;
            term.kind = TermKind::Numbered(term.clone().into());
            term.sort = wanted;
        }
        if term.sort != wanted {
            self.wrong_sort(term, wanted);
        }
        term.sort == wanted
    }

    fn wrong_sort(&mut self, term: &Term, wanted: Sort) {
        let subject = match term.kind {
            TermKind::Set(_) | TermKind::Comprehension(_) | TermKind::Operation(..) => {
                "this".to_owned()
            }
            _ => format!("`{}`", self.text(term.span)),
        };
        let message = format!(
            "{subject} is {}, but {} is needed here",
            term.sort.describe(),
            wanted.describe()
        );
        let mut error = self.error(Code::Sort, term.span, message);
        if (term.sort, wanted) == (Sort::Number, Sort::Element) {
            error = error.with_help("a number names an element only in a command on a structure");
        }
        if let Some(depth) = term.depth() {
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
                let is_bound = depth >= self.current.parameters;
                error = error.with_help(match (local.sort, wanted) {
                    (Sort::Element, Sort::Number) if is_bound => format!(
                        "{}; the element after x is the y with `succ(x, y)`",
                        binding_advice(local.name, wanted)
                    ),
                    _ => binding_advice(local.name, wanted),
                });
                if let Some((binder, edit)) = self.rebinding(local, depth, wanted) {
                    error = error.with_fix(format!("Bind it as `{binder}`"), vec![edit]);
                }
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
        Sort::Number => {
            format!("a number is bound as a parameter `{name}: nat`, or with `{name} in 1..5`")
        }
        Sort::Structure => format!("a structure is bound with `for {name} in A, B`"),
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
