//! Resolves atomic formulas: tells the kinds of `name(…)` apart, and checks arities and sorts.

use super::Resolver;
use super::scope::Lookup;
use super::term::{binding_advice, is_empty_set, set_sort};
use crate::ast::{self, Builtin, Infix};
use crate::diagnostic::counted;
use crate::{
    Code, Comparison, Diagnostic, Expr, ExprKind, FormulaId, Inequality, Sort, Span, SymbolId,
    Target, Term, TermKind,
};

impl Resolver<'_> {
    pub(super) fn atom(&mut self, expr: &ast::Expr) -> Expr {
        let span = expr.span;
        let kind = match &expr.kind {
            ast::ExprKind::Bool(value) => Some(ExprKind::Bool(*value)),
            ast::ExprKind::Apply(name, args) => self.application(span, *name, args),
            ast::ExprKind::Builtin(builtin, args) => self.builtin_atom(span, *builtin, args),
            ast::ExprKind::Infix(parts) => self.infix(&parts.0, parts.1, &parts.2),
            ast::ExprKind::Order(first, links) => self.order_chain(first, links),
            ast::ExprKind::Card(card) => self.card(span, card),
            ast::ExprKind::Error(terms) => self.terms(terms).and(None),
            ast::ExprKind::Group(..)
            | ast::ExprKind::Not(..)
            | ast::ExprKind::And(..)
            | ast::ExprKind::Or(..)
            | ast::ExprKind::Implies(..)
            | ast::ExprKind::Iff(..)
            | ast::ExprKind::Quantified(..) => None,
        };
        self.current.broken |= kind.is_none();
        Expr {
            span,
            kind: kind.unwrap_or(ExprKind::Invalid),
        }
    }

    fn arity_error(&self, span: Span, name: &str, wanted: usize, given: usize) -> Diagnostic {
        let message = format!(
            "`{name}` takes {}, but has {given} here",
            counted(wanted, "argument")
        );
        self.error(Code::Arity, span, message)
    }

    /// Checks each term against its sort.
    fn all_of_sorts(
        &mut self,
        mut terms: Vec<Term>,
        sorts: impl Fn(&Self, usize) -> Sort,
    ) -> Option<Vec<Term>> {
        let mut sound = true;
        for (index, term) in terms.iter_mut().enumerate() {
            sound &= self.check_sort(term, sorts(self, index));
        }
        sound.then_some(terms)
    }

    /// The arguments of something that is written as in `usage`.
    fn exactly<const N: usize>(
        &mut self,
        span: Span,
        usage: &str,
        args: &[ast::Term],
    ) -> Option<[Term; N]> {
        let terms = self.terms(args);
        if args.len() != N {
            let name = usage.split('(').next().unwrap_or(usage);
            return self.fail(
                self.arity_error(span, name, N, args.len())
                    .with_help(format!("write `{usage}`")),
            );
        }
        terms?.try_into().ok()
    }

    fn pair(&mut self, [left, right]: [Term; 2], sorts: [Sort; 2]) -> Option<(Term, Term)> {
        let (left, right) = (self.of_sort(left, sorts[0]), self.of_sort(right, sorts[1]));
        left.zip(right)
    }

    fn application(&mut self, span: Span, name: Span, args: &[ast::Term]) -> Option<ExprKind> {
        if let Some((depth, local)) = self.local(self.text(name)) {
            self.record(name, local.target(), false);
            let terms = self.terms(args).filter(|_| !local.doubtful)?;
            let set = Term {
                span: name,
                sort: local.sort,
                kind: TermKind::Variable(depth),
            };
            return self.applied_variable(span, set, depth, terms);
        }
        let lookup = self.look_up(name);
        let terms = self.terms(args);
        match lookup {
            Lookup::Found(Target::Relation(symbol)) => {
                self.relation(span, name, symbol, args.len(), terms)
            }
            Lookup::Found(Target::Formula(formula)) => {
                self.call(span, name, formula, args.len(), terms)
            }
            Lookup::Found(target) => self.misused(name, target, "a formula"),
            Lookup::Unknown => self.unknown_predicate(name, args.len()),
            Lookup::Failed => None,
        }
    }

    fn unknown_predicate(&mut self, span: Span, arity: usize) -> Option<ExprKind> {
        let name = self.text(span);
        if !self.current.unknown.insert(name) {
            return self.fail_silently();
        }
        let (what, help, mut local) = if arity == 0 {
            (
                "formula",
                format!("declare it with `formula {name} = …`"),
                vec!["true", "false"],
            )
        } else {
            let help = format!(
                "assign it in a structure, or declare it with `relation {name}/{arity}` or `formula {name}(…) = …`"
            );
            (
                "relation or formula",
                help,
                vec!["E", "Leq", "succ", "inc", "distinct", "card"],
            )
        };
        let sets = self
            .current
            .variables
            .iter()
            .filter(|local| matches!(local.sort, Sort::Set | Sort::EdgeSet));
        local.extend(sets.map(|local| local.name));
        let near = self.near_name(span, &local, |target| {
            matches!(target, Target::Formula(_) | Target::Relation(_))
        });
        self.fail(self.unknown(span, what, near, &help))
    }

    fn applied_variable(
        &mut self,
        span: Span,
        set: Term,
        depth: usize,
        args: Vec<Term>,
    ) -> Option<ExprKind> {
        let local = self.current.variables[depth];
        let name = local.name;
        let error = match (set.sort, args.len()) {
            (Sort::Set | Sort::EdgeSet, 1) => {
                let sort = if set.sort == Sort::Set {
                    Sort::Element
                } else {
                    Sort::Edge
                };
                let member = self.of_sort(args.into_iter().next()?, sort)?;
                return Some(ExprKind::Member {
                    member,
                    set,
                    negated: false,
                });
            }
            (Sort::EdgeSet, 2) => {
                let (from, to) = self.pair(args.try_into().ok()?, [Sort::Element; 2])?;
                return Some(ExprKind::EdgeIn { set, from, to });
            }
            (sort, 0) => {
                let message = format!(
                    "`{name}` is {}, but a formula is needed here",
                    sort.describe()
                );
                self.error(Code::Sort, span, message)
                    .with_help("say something about it, as in `x in X` or `x = y`")
            }
            (Sort::Set, given) => self
                .arity_error(span, name, 1, given)
                .with_help(binding_advice(name, Sort::EdgeSet)),
            (Sort::EdgeSet, given) => self.arity_error(span, name, 2, given).with_help(format!(
                "write `{name}(x, y)` for the ends of an edge, or `{name}(e)`"
            )),
            (_, given) => {
                return self
                    .of_sort(set, if given == 1 { Sort::Set } else { Sort::EdgeSet })
                    .and(None);
            }
        };
        self.fail(error.with_label(
            self.file,
            local.span,
            format!("bound here as {}", local.sort.describe()),
        ))
    }

    fn relation(
        &mut self,
        span: Span,
        name: Span,
        symbol: SymbolId,
        given: usize,
        args: Option<Vec<Term>>,
    ) -> Option<ExprKind> {
        self.current.uses.symbols.push((symbol, span));
        let arity = self.arity(symbol, given);
        if arity != given {
            let error = self.arity_error(span, self.text(name), arity, given);
            return self.fail(match self.program[symbol].declared {
                Some(place) => error.with_label(place.file, place.span, "declared here"),
                None => error,
            });
        }
        let args = self.all_of_sorts(args?, |_, _| Sort::Element)?;
        Some(ExprKind::Relation { symbol, args })
    }

    fn call(
        &mut self,
        span: Span,
        name: Span,
        formula: FormulaId,
        given: usize,
        args: Option<Vec<Term>>,
    ) -> Option<ExprKind> {
        self.current.uses.calls.push((formula, span));
        let params = self.signatures[formula.0].as_ref()?;
        if params.len() != given {
            let name = self.text(name);
            let names: Vec<_> = params.iter().map(|param| param.name.as_str()).collect();
            let help = match names.len() {
                0 => format!("write `{name}` alone"),
                1..=8 => format!("it is declared as `{name}({})`", names.join(", ")),
                _ => format!("it is declared as `{name}({}, …)`", names[..8].join(", ")),
            };
            return self.fail(
                self.arity_error(span, name, names.len(), given)
                    .with_help(help),
            );
        }
        let sort = |resolver: &Self, index: usize| {
            resolver.signatures[formula.0]
                .as_ref()
                .map_or(Sort::Element, |params| params[index].sort)
        };
        let args = self.all_of_sorts(args?, sort)?;
        Some(ExprKind::Call { formula, args })
    }

    fn builtin_atom(
        &mut self,
        span: Span,
        builtin: Builtin,
        args: &[ast::Term],
    ) -> Option<ExprKind> {
        match builtin {
            Builtin::Succ => {
                self.current
                    .uses
                    .order
                    .get_or_insert(Span::new(span.start, span.start + "succ".len()));
                let terms = self.exactly(span, "succ(x, y)", args)?;
                let (first, second) = self.pair(terms, [Sort::Element; 2])?;
                Some(ExprKind::Succ(first, second))
            }
            Builtin::Inc => {
                let terms: [Term; 2] = self.exactly(span, "inc(x, e)", args)?;
                if (terms[0].sort, terms[1].sort) == (Sort::Edge, Sort::Element) {
                    let right = format!(
                        "inc({}, {})",
                        self.text(terms[1].span),
                        self.text(terms[0].span)
                    );
                    let error = self.error(
                        Code::Sort,
                        span,
                        "`inc` takes the element first, then the edge",
                    );
                    return self.fail(error.with_suggestion(&right));
                }
                let (element, edge) = self.pair(terms, [Sort::Element, Sort::Edge])?;
                Some(ExprKind::Incident { element, edge })
            }
            Builtin::Distinct => {
                let terms = self.terms(args);
                if args.len() < 2 {
                    let message = format!(
                        "`distinct` takes at least 2 arguments, but has {} here",
                        args.len()
                    );
                    return self.fail(self.error(Code::Arity, span, message));
                }
                let terms = terms?;
                let sort = common_sort(&terms);
                self.all_of_sorts(terms, |_, _| sort)
                    .map(ExprKind::Distinct)
            }
        }
    }

    fn infix(&mut self, left: &ast::Term, sign: Infix, right: &ast::Term) -> Option<ExprKind> {
        let (left, right) = (self.term(left), self.term(right));
        let terms = [left?, right?];
        let is_set = |term: &Term| term.sort == set_sort(term);
        match sign {
            Infix::Equal | Infix::NotEqual => {
                let sort = common_sort(&terms);
                let (left, right) = self.pair(terms, [sort; 2])?;
                Some(ExprKind::Equal {
                    left,
                    right,
                    negated: sign == Infix::NotEqual,
                })
            }
            Infix::In | Infix::NotIn if is_set(&terms[0]) => {
                let [member, set] = &terms;
                let message = format!(
                    "a member is an element or an edge, but this is {}",
                    member.sort.describe()
                );
                let help = if is_set(set) {
                    "between two sets, write `subset`"
                } else {
                    "the set comes last, as in `x in X`"
                };
                self.fail(self.error(Code::Sort, member.span, message).with_help(help))
            }
            Infix::In | Infix::NotIn => {
                let sorts = match (terms[0].sort, terms[1].sort) {
                    (Sort::Edge, _) | (_, Sort::EdgeSet) => [Sort::Edge, Sort::EdgeSet],
                    _ => [Sort::Element, Sort::Set],
                };
                let (member, set) = self.pair(terms, sorts)?;
                Some(ExprKind::Member {
                    member,
                    set,
                    negated: sign == Infix::NotIn,
                })
            }
            Infix::Subset => {
                let of_edges = terms.iter().any(|term| term.sort == Sort::EdgeSet);
                let (left, right) =
                    self.pair(terms, [if of_edges { Sort::EdgeSet } else { Sort::Set }; 2])?;
                Some(ExprKind::Subset(left, right))
            }
        }
    }

    fn order_chain(
        &mut self,
        first: &ast::Term,
        links: &[(Inequality, Span, ast::Term)],
    ) -> Option<ExprKind> {
        self.current.uses.order.get_or_insert(links.first()?.1);
        let mut element = |term| {
            let term = self.term(term)?;
            self.of_sort(term, Sort::Element)
        };
        let first = element(first);
        let resolved: Vec<_> = links
            .iter()
            .filter_map(|(sign, _, term)| Some((*sign, element(term)?)))
            .collect();
        (resolved.len() == links.len()).then_some(ExprKind::Order {
            first: first?,
            links: resolved,
        })
    }

    fn card(&mut self, span: Span, card: &ast::Card) -> Option<ExprKind> {
        let [set] = self.exactly(span, "card(X)", &card.args)?;
        let sort = set_sort(&set);
        let set = self.of_sort(set, sort)?;
        let ast::Card {
            comparison, value, ..
        } = *card;
        Some(match card.modulus {
            Some(modulus) => ExprKind::CardModulo {
                set,
                modulus,
                remainder: value,
                negated: comparison == Comparison::NotEqual,
            },
            None => ExprKind::Card {
                set,
                comparison,
                value,
            },
        })
    }
}

/// The sort that terms compared with each other should all have.
fn common_sort(terms: &[Term]) -> Sort {
    terms
        .iter()
        .find(|term| !is_empty_set(term))
        .map_or(Sort::Set, |term| term.sort)
}
