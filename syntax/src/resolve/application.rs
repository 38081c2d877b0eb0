//! Resolves `name(…)`, which may be a relation, a call or a set with its member, and closures.

use super::Resolver;
use super::notation::Notation;
use super::scope::Lookup;
use super::set::{is_of_any_sort, make_edge_set};
use super::term::ALL_ELEMENTS;
use super::variable::Local;
use crate::ast;
use crate::internal::{
    Code, Expr, ExprKind, FormulaId, Sort, Span, SymbolId, Target, Term, TermKind,
};

impl Resolver<'_> {
    pub(super) fn application(
        &mut self,
        span: Span,
        name: Span,
        args: &[ast::Term],
    ) -> Option<ExprKind> {
        if self.local(self.text(name)).is_some() {
            let set = self.named_term(name);
            return self.applied_set(span, set, args);
        }
        match self.look_up(name) {
            Lookup::Found(Target::Relation(_)) if args.len() == 1 && self.is_late_use(name) => None,
            Lookup::Found(Target::Relation(symbol)) => self.relation(span, name, symbol, args),
            Lookup::Found(Target::Formula(formula)) => self.call(span, name, formula, args),
            Lookup::Unknown if self.text(name) == ALL_ELEMENTS && args.len() == 1 => {
                let set = self.all_elements(name);
                self.applied_set(span, set, args)
            }
            lookup => {
                // What the arguments should be is not known, so nothing is said about them.
                let guessed_from = self.current.guessed_from.replace(0);
                self.look_through::<()>(args);
                self.current.guessed_from = guessed_from;
                match lookup {
                    Lookup::Found(target) => self.misused(name, target, "a formula"),
                    Lookup::Unknown => self.unknown_predicate(span, name, args),
                    Lookup::Failed => None,
                }
            }
        }
    }

    pub(super) fn applied(&mut self, span: Span, applied: &ast::Applied) -> Option<ExprKind> {
        let kind = match applied.head.bare() {
            ast::Term::Name(name) => self.application(span, *name, &applied.args)?,
            head => {
                let set = self.term(head);
                self.applied_set(span, set, &applied.args)?
            }
        };
        let Some(reflexive) = applied.closure else {
            return Some(kind);
        };
        let is_end = |term: &Term| term.sort == Sort::Element;
        let is_step = match &kind {
            ExprKind::Relation { args, .. } => args.len() == 2,
            ExprKind::Call { formula, args } => {
                let params = self.signatures[formula.0].iter().flatten();
                args.len() >= 2
                    && args[..2].iter().all(is_end)
                    && params.take(2).all(|param| !param.is_family)
            }
            other => matches!(other, ExprKind::EdgeIn { .. }),
        };
        if !is_step {
            let head = applied.head.span();
            let message = format!("`{}` has no closure", self.text(head));
            return self.fail(self.error(Code::Sort, head, message).with_help(
                "`R*(x, y)` needs a binary relation, a set of edges, or a formula whose first two parameters are elements",
            ));
        }
        let step = Box::new(Expr { span, kind });
        Some(ExprKind::Closure { step, reflexive })
    }

    /// `span` is the name in the atom `whole`.
    fn unknown_predicate(
        &mut self,
        whole: Span,
        span: Span,
        args: &[ast::Term],
    ) -> Option<ExprKind> {
        let (name, arity) = (self.text(span), args.len());
        if self.is_late_use(span) {
            return None;
        } else if let Some((notation, error)) = self.foreign_predicate(whole, span, args) {
            return self.fail_once(notation, error);
        } else if !self.current.unknown.insert(name) {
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
        let near = near.filter(|near| self.takes(near, arity));
        self.fail(self.unknown(span, what, near, &help))
    }

    /// `X(x)`, `F(e)` or `F(x, y)`. `set` is `None` if it is faulty.
    fn applied_set(
        &mut self,
        span: Span,
        set: Option<Term>,
        args: &[ast::Term],
    ) -> Option<ExprKind> {
        let Some(mut set) = set else {
            return self.look_through(args);
        };
        let (name, args) = (self.text(set.span), self.terms(args)?);
        let is_of_edges = args.len() == 2 || args.first().is_some_and(|it| it.sort == Sort::Edge);
        if is_of_edges && is_of_any_sort(&set) {
            make_edge_set(&mut set);
        }
        let local = set.depth().map(|depth| self.current.variables[depth]);
        let error = match (set.sort, args.len()) {
            (Sort::Set | Sort::EdgeSet, 1) => {
                let sort = set.sort.member()?;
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
                let misjoined = sort.member().and_then(|_| self.connective_on_sets(span));
                if let Some(error) = misjoined {
                    return self.fail_once(Notation::ConnectiveOnSets, error);
                }
                let message = format!(
                    "`{name}` is {}, but a formula is needed here",
                    sort.describe()
                );
                self.error(Code::Sort, span, message)
                    .with_help("say something about it, as in `x in X` or `x = y`")
            }
            (Sort::Set, given) => {
                let error = self.arity_error(span, name, 1, given);
                match local {
                    Some(local) => error.with_help(format!(
                        "a quantifier binds sets, but no relations of higher arity; `edges {}` ranges over the sets of edges only, and `find structure` searches for any declared relation",
                        local.name
                    )),
                    None => error,
                }
            }
            (Sort::EdgeSet, given) => self.arity_error(span, name, 2, given).with_help(format!(
                "write `{name}(x, y)` for the ends of an edge, or `{name}(e)`"
            )),
            (_, given) => {
                return self
                    .of_sort(set, if given == 1 { Sort::Set } else { Sort::EdgeSet })
                    .and(None);
            }
        };
        self.fail(match local {
            Some(local) => {
                let label = format!("bound here as {}", local.sort.describe());
                error.with_label(self.file, local.span, label)
            }
            None => error,
        })
    }

    fn relation(
        &mut self,
        span: Span,
        name: Span,
        symbol: SymbolId,
        args: &[ast::Term],
    ) -> Option<ExprKind> {
        let (given, mut args) = (args.len(), self.terms(args));
        self.current.uses.symbols.push((symbol, span));
        let is_edge = |args: &mut Vec<Term>| given == 1 && args[0].sort == Sort::Edge;
        if let Some(mut edge) = args.take_if(|args| symbol == SymbolId::E && is_edge(args)) {
            let set = Term {
                span: name,
                sort: Sort::EdgeSet,
                kind: TermKind::All,
            };
            return Some(ExprKind::Member {
                member: edge.pop()?,
                set,
                negated: false,
            });
        }
        let arity = self.arity(symbol, given);
        if arity != given {
            let error = self.arity_error(span, self.text(name), arity, given);
            return self.fail(match self.program[symbol].declared {
                Some(place) => error.with_label(place.file, place.span, "declared here"),
                None => error,
            });
        }
        let args = self.all_of_sort(args?, Sort::Element)?;
        Some(ExprKind::Relation { symbol, args })
    }

    fn call(
        &mut self,
        span: Span,
        name: Span,
        formula: FormulaId,
        args: &[ast::Term],
    ) -> Option<ExprKind> {
        self.current.uses.calls.push((formula, span));
        let Some(params) = self.signatures[formula.0].as_ref() else {
            return self.look_through(args);
        };
        if params.len() != args.len() {
            let (name, given) = (self.text(name), args.len());
            let names: Vec<_> = params.iter().map(|param| param.name).collect();
            self.look_through::<()>(args);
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
        let mut terms = Vec::with_capacity(args.len());
        for (index, arg) in args.iter().enumerate() {
            let param = self.signatures[formula.0].as_ref()?[index];
            terms.extend(self.argument(arg, param));
        }
        let numbers = terms.iter().filter(|term| term.sort == Sort::Number);
        let constants: Option<Vec<_>> = numbers.map(Term::constant).collect();
        if let Some(constants) = constants.filter(|it| !it.is_empty()) {
            self.current.uses.constants.insert(span, constants);
        }
        (terms.len() == args.len()).then_some(ExprKind::Call {
            formula,
            args: terms,
        })
    }

    fn argument(&mut self, arg: &ast::Term, param: Local) -> Option<Term> {
        let span = arg.bare().span();
        let term = match self.local(self.text(span)) {
            _ if param.sort == Sort::Number => self.quantity(arg)?,
            _ if !param.is_family => self.term(arg)?,
            Some((depth, local)) if local.is_family => {
                self.record(span, local.target(), false);
                let (sort, kind) = (local.sort, TermKind::Variable(depth));
                (!local.doubtful).then_some(Term { span, sort, kind })?
            }
            _ => {
                self.look_through::<()>(std::slice::from_ref(arg));
                let message = format!("the parameter `{}` needs a whole family", param.name);
                return self.fail(
                    self.error(Code::Sort, span, message)
                        .with_help("pass one by its name, as in `exists x[1..3]. f(x)`"),
                );
            }
        };
        self.of_sort(term, param.sort)
    }
}
