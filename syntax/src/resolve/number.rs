//! Resolves numbers, and the comparisons of numbers and sizes.

use super::Resolver;
use super::notation::Notation;
use super::scope::Lookup;
use super::term::set_sort;
use crate::ast::{self, Compound};
use crate::internal::{Code, Comparison, ExprKind, Operator, Range, Sort, Span, Term, TermKind};

/// How a number depends on the sizes of sets. The lowering can compare two of them if neither is a
/// `Remainder` and at most one is a `Quotient`, or if one is `Constant`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Shape {
    /// Not at all.
    Constant,
    /// `2 * |X| - |Y| + 1`
    Sum,
    /// `|X| / 2 + |Y|`, which is one sum divided by one number.
    Quotient,
    /// `(|X| + 1) % 2`
    Remainder,
}

impl Shape {
    /// That of the result, if it has one.
    fn combined(self, operator: Operator, right: Self) -> Option<Self> {
        let (lesser, greater) = (self.min(right), self.max(right));
        match operator {
            _ if greater == Self::Constant => Some(greater),
            _ if greater == Self::Remainder => None,
            Operator::Add | Operator::Subtract => (lesser <= Self::Sum).then_some(greater),
            Operator::Multiply => {
                ((lesser, greater) == (Self::Constant, Self::Sum)).then_some(greater)
            }
            Operator::Divide => (right == Self::Constant).then_some(Self::Quotient),
            Operator::Remainder => {
                ((self, right) == (Self::Sum, Self::Constant)).then_some(Self::Remainder)
            }
            Operator::Intersection | Operator::Union | Operator::Difference => None,
        }
    }
}

impl Resolver<'_> {
    /// Whether the term can only be a number. A literal can also be the name of an element.
    pub(super) fn is_number(&self, term: &ast::Term) -> bool {
        match (term.bare(), term.bare().compound()) {
            (ast::Term::Name(name), _) => self
                .local(self.text(*name))
                .is_some_and(|(_, local)| local.sort == Sort::Number),
            (_, Some(Compound::Operation(_, rest))) => !rest[0].0.is_on_sets(),
            (_, compound) => matches!(compound, Some(Compound::Size(_))),
        }
    }

    fn digits(&self, term: &ast::Term) -> bool {
        matches!(term.bare(), ast::Term::Element(it) if !self.text(it.span).starts_with('"'))
    }

    /// Whether these are compared as numbers, not as elements: one has a size in it, or all are
    /// numbers and one has the name of a number in it.
    pub(super) fn are_numbers<'t>(
        &self,
        sides: impl Iterator<Item = &'t ast::Term> + Clone,
    ) -> bool {
        let (mut pending, mut has_name) = (Vec::new(), false);
        pending.extend(sides.clone().filter(|side| self.is_number(side)));
        while let Some(part) = pending.pop() {
            match (part, part.compound()) {
                (_, Some(Compound::Size(_))) => return true,
                (ast::Term::Name(_), _) => has_name = true,
                _ => pending.extend(part.parts()),
            }
        }
        has_name
            && sides
                .into_iter()
                .all(|it| self.is_number(it) || self.digits(it))
    }

    /// A number that has no size in it.
    pub(super) fn quantity(&mut self, term: &ast::Term) -> Option<Term> {
        let number = self.number(term)?.0;
        let size = number
            .subterms()
            .find(|it| matches!(it.kind, TermKind::Size { .. }));
        let Some(span) = size.map(|size| size.span) else {
            return Some(number);
        };
        let error = self.error(Code::Sort, span, "the size of a set cannot stand here");
        self.fail(error.with_help(
            "a size can only be compared, as in `|X| <= 2 * |Y|`; this number must be known before there is a structure",
        ))
    }

    pub(super) fn range(&mut self, range: &ast::Term) -> Option<Box<Range>> {
        let Some(Compound::Range(first, last)) = range.compound() else {
            return self.fail_silently();
        };
        let (first, last) = (self.quantity(first), self.quantity(last));
        Some(Box::new(Range {
            span: range.span(),
            first: first?,
            last: last?,
        }))
    }

    fn number(&mut self, term: &ast::Term) -> Option<(Term, Shape)> {
        let term = term.bare();
        let span = term.span();
        let (kind, shape) = match (term, term.compound()) {
            (ast::Term::Element(digits), _) if self.digits(term) => {
                let Ok(value) = digits.value.parse() else {
                    let error = self.error(Code::Limit, span, "this number is too large");
                    return self.fail(error.with_help(format!("the largest is {}", u64::MAX)));
                };
                (TermKind::Number(value), Shape::Constant)
            }
            (ast::Term::Name(_), _) => return Some((self.named_number(span)?, Shape::Constant)),
            (_, Some(Compound::Size(args))) => {
                let [set] = self.exactly(span, "card(X)", args)?;
                let sort = set_sort(&set);
                let set = self.of_sort(set, sort)?.into();
                let has_bars = self.text(span).starts_with('|');
                (TermKind::Size { set, has_bars }, Shape::Sum)
            }
            (_, Some(Compound::Operation(first, rest))) if !rest[0].0.is_on_sets() => {
                self.arithmetic(first, rest)?
            }
            _ => {
                let other = self.term(term)?;
                return self.of_sort(other, Sort::Number).and(None);
            }
        };
        let sort = Sort::Number;
        Some((Term { span, sort, kind }, shape))
    }

    pub(super) fn named_number(&mut self, span: Span) -> Option<Term> {
        let name = self.text(span);
        if self.local(name).is_some() {
            let term = self.named_term(span)?;
            return self.of_sort(term, Sort::Number);
        }
        match self.look_up(span) {
            Lookup::Found(target) => self.misused(span, target, "a number"),
            Lookup::Failed => None,
            Lookup::Unknown if self.is_late_use(span) => None,
            Lookup::Unknown if !self.current.unknown.insert(name) => self.fail_silently(),
            Lookup::Unknown => {
                let numbers = self.current.variables.iter();
                let numbers = numbers.filter(|it| it.sort == Sort::Number);
                let numbers: Vec<_> = numbers.map(|it| it.name).collect();
                let near = self.near_name(span, &numbers, |_| false);
                let help = format!(
                    "a number gets its name as a parameter `{name}: nat`, from `forall {name} in 1..5`, or from `for {name} in 1..5` at the end of a command"
                );
                self.fail(self.unknown(span, "number", near, &help))
            }
        }
    }

    fn arithmetic(
        &mut self,
        first: &ast::Term,
        rest: &[(Operator, ast::Term)],
    ) -> Option<(TermKind, Shape)> {
        if let Some(error) = rest
            .last()
            .and_then(|(_, last)| self.percent_comment(last.span()))
        {
            return self.fail(error);
        }
        if let Some(error) = self.arithmetic_on_sets(first, rest) {
            let operands = rest.iter().map(|(_, operand)| operand);
            for operand in [first].into_iter().chain(operands) {
                self.look_through::<()>(std::slice::from_ref(operand));
            }
            return self.fail_once(Notation::ArithmeticOnSets, error);
        }
        let (first, mut shape) = self.number(first)?;
        let mut operands = Vec::with_capacity(rest.len());
        for (operator, operand) in rest {
            self.check_operator(*operator, operand.span(), false)?;
            let (operand, right) = self.number(operand)?;
            let Some(combined) = shape.combined(*operator, right) else {
                return self.not_linear(first.span.to(operand.span));
            };
            shape = combined;
            operands.push((*operator, operand));
        }
        Some((TermKind::Operation(first.into(), operands), shape))
    }

    /// Reports an operator that is not of the kind of those before it.
    pub(super) fn check_operator(
        &mut self,
        operator: Operator,
        operand: Span,
        on_sets: bool,
    ) -> Option<()> {
        if operator.is_on_sets() == on_sets {
            return Some(());
        }
        let error = self.error(Code::Sort, operand, "this mixes sets and numbers");
        self.fail(error.with_help(
            "sets are combined with `∩`, `∪` and `\\`, and numbers with `+`, `-`, `*`, `/` and `%`",
        ))
    }

    fn not_linear<T>(&mut self, span: Span) -> Option<T> {
        let error = self.error(Code::Sort, span, "sizes cannot be combined in this way");
        self.fail(error.with_help(
            "sizes may be added, subtracted and multiplied by numbers; one such sum may be divided by a number, and its remainder compared with a number",
        ))
    }

    /// A comparison of terms that [`Self::are_numbers`].
    pub(super) fn compared_numbers<'t>(
        &mut self,
        first: &ast::Term,
        rest: impl Iterator<Item = (Comparison, &'t ast::Term)>,
    ) -> Option<ExprKind> {
        let (first, mut left) = self.number(first)?;
        let mut links = Vec::new();
        for (sign, term) in rest {
            let (term, right) = self.number(term)?;
            let span = first.span.to(term.span);
            if left.max(right) != Shape::Remainder {
                if left.combined(Operator::Subtract, right).is_none() {
                    return self.not_linear(span);
                }
            } else if left.min(right) != Shape::Constant {
                return self.not_linear(span);
            } else if let Comparison::Inequality(_) = sign {
                let message = "the remainder of a size is compared with `=` or `!=` only";
                return self.fail(self.error(Code::Syntax, span, message));
            }
            left = right;
            links.push((sign, term));
        }
        Some(ExprKind::Numbers { first, links })
    }
}
