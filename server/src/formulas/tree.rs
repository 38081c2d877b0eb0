//! The tree of a formula, made from its resolved form.

use ordo_syntax::internal::{
    Bound, Comparison, Expr, ExprKind, Inequality, Program, Quantifier, Sort, Variable,
};

use super::argument::{Argument, name_of_all};

/// What is known of each variable.
#[derive(Default)]
pub(crate) struct Names(pub(super) Vec<Named>);

#[derive(Clone)]
pub(super) struct Named {
    pub(super) name: String,
    pub(super) sort: Sort,
    /// The first and the last index, if it is a family.
    pub(super) indices: Option<[Argument; 2]>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Form {
    Truth(bool),
    /// A relation, a formula or a built-in predicate.
    Applied(String),
    /// The first term, a set of edges, applied to the others.
    Linked,
    /// The closure of an `Applied` or a `Linked`, and whether it is reflexive.
    Closure(Box<Form>, bool),
    Compared(Vec<Comparison>),
    /// A comparison of numbers and sizes.
    Numbers(Vec<Comparison>),
    /// Whether it is `in`, not `notin`.
    Member(bool),
    /// Whether it is `⊊`, not `subset`.
    Subset(bool),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Tree {
    Atom(Form, Vec<Argument>),
    Not(Box<Tree>),
    And(Vec<Tree>),
    Or(Vec<Tree>),
    Implies(Box<[Tree; 2]>),
    Iff(Box<[Tree; 2]>),
    Quantified(Head, Box<Tree>),
}

/// A quantifier without its body.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Head {
    pub(super) quantifier: Quantifier,
    pub(super) count: Option<Argument>,
    pub(super) variables: Vec<usize>,
    pub(super) bound: Option<Within>,
    /// Whether it is written without a dot.
    pub(super) is_tight: bool,
}

/// The range of a quantifier's variables.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Within {
    /// Each variable and the set make an atom of this form.
    Set(Form, Argument),
    Range([Argument; 2]),
}

impl Names {
    pub(crate) fn add(&mut self, name: &str, sort: Sort) -> usize {
        self.0.push(Named {
            name: name.to_owned(),
            sort,
            indices: None,
        });
        self.0.len() - 1
    }

    /// A term for each of `variables`, as the scope of a tree.
    pub(crate) fn scope<'v>(
        &mut self,
        program: &Program,
        variables: impl IntoIterator<Item = &'v Variable>,
    ) -> Vec<Argument> {
        let mut scope = Vec::new();
        for variable in variables {
            self.bind(program, variable, &mut scope);
        }
        scope
    }

    fn bind(&mut self, program: &Program, variable: &Variable, scope: &mut Vec<Argument>) -> usize {
        let ends = variable.indices.as_ref().map(|it| [&it.first, &it.last]);
        let indices = ends.map(|ends| ends.map(|end| Argument::of(program, end, scope, self)));
        let number = self.add(&variable.name, variable.sort);
        self.0[number].indices = indices;
        scope.push(Argument::Variable(number));
        number
    }

    pub(super) fn sort(&self, variable: usize) -> Sort {
        self.0[variable].sort
    }

    pub(super) fn is_set(&self, variable: usize) -> bool {
        self.sort(variable).member().is_some()
    }

    /// Whether the term is, or has in it, a variable that is a number.
    fn has_number(&self, term: &Argument) -> bool {
        let mut variables = term.subterms().filter_map(Argument::variable);
        variables.any(|it| self.sort(it) == Sort::Number)
    }
}

impl Head {
    /// Its number and its bound.
    pub(super) fn terms(&self) -> Vec<&Argument> {
        let bound = match &self.bound {
            Some(Within::Set(_, set)) => std::slice::from_ref(set),
            Some(Within::Range(ends)) => ends,
            None => &[],
        };
        self.count.iter().chain(bound).collect()
    }

    pub(super) fn rename(&mut self, old: usize, new: usize) {
        let bound = match &mut self.bound {
            Some(Within::Set(_, set)) => std::slice::from_mut(set),
            Some(Within::Range(ends)) => ends,
            None => &mut [],
        };
        self.count
            .iter_mut()
            .chain(bound)
            .for_each(|it| it.rename(old, new));
    }
}

impl Tree {
    /// `scope` has what the variable at each depth stands for.
    pub(crate) fn of(
        program: &Program,
        expr: &Expr,
        scope: &mut Vec<Argument>,
        names: &mut Names,
    ) -> Self {
        let mut operand = |it: &Expr| Self::of(program, it, scope, names);
        match &expr.kind {
            ExprKind::Not(body) => Self::Not(operand(body).into()),
            ExprKind::And(operands) => Self::And(operands.iter().map(operand).collect()),
            ExprKind::Or(operands) => Self::Or(operands.iter().map(operand).collect()),
            ExprKind::Implies(a, b) => Self::Implies([operand(a), operand(b)].into()),
            ExprKind::Iff(a, b) => Self::Iff([operand(a), operand(b)].into()),
            ExprKind::Quantified(it) => {
                let count = it
                    .count
                    .as_ref()
                    .map(|it| Argument::of(program, it, scope, names));
                let (head, body) = Self::bound(
                    program,
                    (&it.variables, it.bound.as_ref()),
                    &it.body,
                    scope,
                    names,
                );
                let head = Head {
                    quantifier: it.quantifier,
                    count,
                    is_tight: it.is_tight,
                    ..head
                };
                Self::Quantified(head, body.into())
            }
            atom => {
                let terms = expr.terms().into_iter();
                let terms = terms.map(|it| Argument::of(program, it, scope, names));
                Self::Atom(form(program, atom), terms.collect())
            }
        }
    }

    /// The head of an `exists` with these variables and this bound, and its body.
    pub(super) fn bound(
        program: &Program,
        (variables, bound): (&[Variable], Option<&Bound>),
        body: &Expr,
        scope: &mut Vec<Argument>,
        names: &mut Names,
    ) -> (Head, Self) {
        let mut term = |it| Argument::of(program, it, scope, names);
        let bound = bound.map(|bound| match bound {
            Bound::In(set) => Within::Set(Form::Member(true), term(set)),
            Bound::NotIn(set) => Within::Set(Form::Member(false), term(set)),
            Bound::Subset(set) => Within::Set(Form::Subset(false), term(set)),
            Bound::ProperSubset(set) => Within::Set(Form::Subset(true), term(set)),
            Bound::Range(range) => Within::Range([term(&range.first), term(&range.last)]),
        });
        let depth = scope.len();
        let head = Head {
            quantifier: Quantifier::Exists,
            count: None,
            variables: variables
                .iter()
                .map(|it| names.bind(program, it, scope))
                .collect(),
            bound,
            is_tight: false,
        };
        let body = Self::of(program, body, scope, names);
        scope.truncate(depth);
        (head, body)
    }

    /// The conjunction or else the disjunction of `operands`, at least one.
    pub(super) fn joined(is_and: bool, operands: impl IntoIterator<Item = Self>) -> Self {
        let mut flat = Vec::new();
        for operand in operands {
            match (is_and, operand) {
                (true, Self::And(inner)) | (false, Self::Or(inner)) => flat.extend(inner),
                (_, other) => flat.push(other),
            }
        }
        match (flat.len(), is_and) {
            (1, _) => flat.remove(0),
            (_, true) => Self::And(flat),
            (_, false) => Self::Or(flat),
        }
    }

    pub(super) fn operands(&self) -> &[Self] {
        match self {
            Self::Atom(..) => &[],
            Self::Not(body) | Self::Quantified(_, body) => std::slice::from_ref(body),
            Self::And(operands) | Self::Or(operands) => operands,
            Self::Implies(sides) | Self::Iff(sides) => &sides[..],
        }
    }

    /// The same form around other operands.
    pub(super) fn map(self, mut change: impl FnMut(Self) -> Self) -> Self {
        match self {
            Self::Atom(..) => self,
            Self::Not(body) => Self::Not(change(*body).into()),
            Self::Quantified(head, body) => Self::Quantified(head, change(*body).into()),
            Self::And(operands) => Self::And(operands.into_iter().map(change).collect()),
            Self::Or(operands) => Self::Or(operands.into_iter().map(change).collect()),
            Self::Implies(sides) => Self::Implies(sides.map(change).into()),
            Self::Iff(sides) => Self::Iff(sides.map(change).into()),
        }
    }

    /// The tree itself and all within it, also in comprehensions.
    pub(super) fn subtrees(&self) -> impl Iterator<Item = &Self> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let next = pending.pop()?;
            pending.extend(next.operands());
            pending.extend(next.comprehensions().map(|it| &it.1));
            Some(next)
        })
    }

    /// Whether a quantifier stands in it, outside comprehensions.
    pub(super) fn has_quantifier(&self) -> bool {
        matches!(self, Self::Quantified(..)) || self.operands().iter().any(Self::has_quantifier)
    }

    /// The terms of its root, and all within those.
    fn own_terms(&self) -> impl Iterator<Item = &Argument> {
        let terms = match self {
            Self::Atom(_, terms) => terms.iter().collect(),
            Self::Quantified(head, _) => head.terms(),
            Self::Not(..) | Self::And(..) | Self::Or(..) | Self::Implies(..) | Self::Iff(..) => {
                Vec::new()
            }
        };
        terms.into_iter().flat_map(Argument::subterms)
    }

    fn comprehensions(&self) -> impl Iterator<Item = &(Head, Self)> {
        self.own_terms().filter_map(|term| match term {
            Argument::Comprehension(it) => Some(&**it),
            _ => None,
        })
    }

    /// The variables that it binds, at any depth.
    pub(super) fn bound_variables(&self) -> impl Iterator<Item = usize> {
        self.subtrees().flat_map(|tree| {
            let own = match tree {
                Self::Quantified(head, _) => Some(head),
                _ => None,
            };
            let heads = own.into_iter().chain(tree.comprehensions().map(|it| &it.0));
            heads.flat_map(|head| head.variables.iter().copied())
        })
    }

    /// Every term at any depth, also in the ranges of the families that it binds.
    pub(super) fn terms<'t>(&'t self, names: &'t Names) -> impl Iterator<Item = &'t Argument> {
        let ranges = self
            .bound_variables()
            .flat_map(|it| names.0[it].indices.iter().flatten());
        let own = self.subtrees().flat_map(Self::own_terms);
        own.chain(ranges.flat_map(Argument::subterms))
    }

    pub(super) fn mentions(&self, variable: usize, names: &Names) -> bool {
        self.terms(names)
            .any(|term| term.variable() == Some(variable))
    }

    /// Whether it binds or uses a number or a family. The order of operands then matters, since a
    /// comparison of numbers can keep those after it from being expanded.
    pub(crate) fn has_numbers(&self, names: &Names) -> bool {
        let used = self.terms(names).filter_map(Argument::variable);
        let mut variables = used.chain(self.bound_variables()).map(|it| &names.0[it]);
        variables.any(|it| it.sort == Sort::Number || it.indices.is_some())
    }

    /// Whether each comparison keeps its kind when it is written out. With 3 put in for k, `k < 5` would
    /// compare two elements; and with the number i put in for the element x, `x < 5` would not.
    pub(crate) fn can_be_written(&self, names: &Names) -> bool {
        let is_numeric = |term: &Argument| match term {
            Argument::Literal(text) => !text.starts_with('"'),
            Argument::Variable(it) => names.sort(*it) == Sort::Number,
            Argument::Operation(_, rest) => !rest[0].0.is_on_sets(),
            other => matches!(other, Argument::Number(_)),
        };
        let has_size = |term: &Argument| term.subterms().any(|it| matches!(it, Argument::Size(..)));
        self.subtrees().all(|tree| match tree {
            Self::Atom(Form::Numbers(_), terms) => {
                terms.iter().any(|it| has_size(it) || names.has_number(it))
            }
            Self::Atom(Form::Compared(_), terms) => {
                !terms.iter().all(is_numeric) || !terms.iter().any(|it| names.has_number(it))
            }
            _ => true,
        })
    }

    /// The names of the formulas, relations and constants in it, and `V` if it has that.
    pub(crate) fn symbols<'t>(&'t self, names: &'t Names) -> impl Iterator<Item = &'t str> {
        let applied = self.subtrees().filter_map(|tree| match tree {
            Self::Atom(form, _) => form.name(),
            _ => None,
        });
        applied.chain(self.terms(names).filter_map(|term| match term {
            Argument::Name(name) => Some(name.as_str()),
            Argument::All(sort) => Some(name_of_all(*sort)),
            _ => None,
        }))
    }

    /// Puts the variable `new` in the place of `old`, in a tree without families.
    pub(super) fn rename(&mut self, old: usize, new: usize) {
        match self {
            Self::Atom(_, terms) => terms.iter_mut().for_each(|it| it.rename(old, new)),
            Self::Not(body) => body.rename(old, new),
            Self::Quantified(head, body) => {
                head.rename(old, new);
                body.rename(old, new);
            }
            Self::And(operands) | Self::Or(operands) => {
                operands.iter_mut().for_each(|it| it.rename(old, new))
            }
            Self::Implies(sides) | Self::Iff(sides) => {
                sides.iter_mut().for_each(|it| it.rename(old, new))
            }
        }
    }
}

impl Form {
    fn name(&self) -> Option<&str> {
        match self {
            Self::Applied(name) => Some(name),
            Self::Closure(step, _) => step.name(),
            _ => None,
        }
    }
}

fn form(program: &Program, atom: &ExprKind) -> Form {
    match *atom {
        ExprKind::Bool(value) => Form::Truth(value),
        ExprKind::Relation { symbol, .. } => Form::Applied(program[symbol].name.clone()),
        ExprKind::Call { formula, .. } => Form::Applied(program[formula].name.clone()),
        ExprKind::Distinct(_) => Form::Applied("distinct".into()),
        ExprKind::Succ(..) => Form::Applied("succ".into()),
        ExprKind::Incident { .. } => Form::Applied("inc".into()),
        ExprKind::EdgeIn { .. } => Form::Linked,
        ExprKind::Closure {
            ref step,
            reflexive,
        } => Form::Closure(form(program, &step.kind).into(), reflexive),
        ExprKind::Equal { negated: false, .. } => Form::Compared(vec![Comparison::Equal]),
        ExprKind::Equal { negated: true, .. } => Form::Compared(vec![Comparison::NotEqual]),
        ExprKind::Order { ref links, .. } => Form::Compared(
            links
                .iter()
                .map(|link| Comparison::Inequality(link.0))
                .collect(),
        ),
        ExprKind::Numbers { ref links, .. } => {
            Form::Numbers(links.iter().map(|link| link.0).collect())
        }
        ExprKind::Member { negated, .. } => Form::Member(!negated),
        ExprKind::Subset { proper, .. } => Form::Subset(proper),
        ExprKind::Not(_)
        | ExprKind::And(_)
        | ExprKind::Or(_)
        | ExprKind::Implies(..)
        | ExprKind::Iff(..)
        | ExprKind::Quantified(_)
        | ExprKind::Invalid => Form::Applied("…".into()),
    }
}

/// The sign that holds just when `sign` does not, in a linear order.
pub(super) fn opposite(sign: Comparison) -> Comparison {
    match sign {
        Comparison::Equal => Comparison::NotEqual,
        Comparison::NotEqual => Comparison::Equal,
        Comparison::Inequality(sign) => Comparison::Inequality(match sign {
            Inequality::Less => Inequality::GreaterEqual,
            Inequality::LessEqual => Inequality::Greater,
            Inequality::Greater => Inequality::LessEqual,
            Inequality::GreaterEqual => Inequality::Less,
        }),
    }
}
