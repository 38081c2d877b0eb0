//! Lowers comparisons of numbers and sizes.
//!
//! Both sides go to the left: `2 * |X| + 1 > |V|` is `2·|X| − |V| ≥ 0`. With no size left, the atom is
//! decided. With one, it is a counting quantifier, and so stays first-order. Only a sum of several is new
//! to the engines.

use ordo_engine::{Atom, Comparison, Formula, Quantifier, SumTest};
use ordo_syntax::internal as syntax;
use ordo_syntax::internal::{Inequality, NumberFault, Operator, Span, TermKind};

use super::scope::Scope;
use super::sets::Form;
use super::{Fault, Lowered, Lowering, Result};

/// The sum of the sizes with their coefficients, plus the constant, divided by the divisor and rounded
/// down. The resolver has made sure that every side has this form.
struct Sum<'t> {
    sizes: Vec<(i128, &'t syntax::Term)>,
    constant: i128,
    /// At least 1.
    divisor: i128,
}

impl<'t> Sum<'t> {
    fn constant(constant: i128) -> Self {
        Self {
            sizes: Vec::new(),
            constant,
            divisor: 1,
        }
    }

    /// With all but the divisor multiplied. Like the next two, `None` on overflow.
    fn times(mut self, factor: i128) -> Option<Self> {
        for (coefficient, _) in &mut self.sizes {
            *coefficient = coefficient.checked_mul(factor)?;
        }
        self.constant = self.constant.checked_mul(factor)?;
        Some(self)
    }

    /// −⌊a / c⌋ = ⌊(−a + c − 1) / c⌋
    fn negated(self) -> Option<Self> {
        let mut negated = self.times(-1)?;
        negated.constant = negated.constant.checked_add(negated.divisor - 1)?;
        Some(negated)
    }

    /// ⌊a / c⌋ + b = ⌊(a + c·b) / c⌋. One of the two has the divisor 1.
    fn plus(self, other: Self) -> Option<Self> {
        let (own, others) = (self.divisor, other.divisor);
        let (mut sum, other) = (self.times(others)?, other.times(own)?);
        sum.sizes.extend(other.sizes);
        sum.constant = sum.constant.checked_add(other.constant)?;
        sum.divisor = own.max(others);
        Some(sum)
    }
}

fn too_large(span: Span) -> Fault {
    NumberFault::too_large(span).into()
}

impl Lowering<'_> {
    pub(super) fn compared_numbers(
        &mut self,
        first: &syntax::Term,
        links: &[(syntax::Comparison, syntax::Term)],
        scope: &mut Scope,
    ) -> Result<Lowered> {
        let lefts = [first].into_iter().chain(links.iter().map(|it| &it.1));
        let pairs = lefts.zip(links).map(|(left, (sign, right))| {
            self.spend(1, right.span)?;
            self.compared(left, *sign, right, scope)
        });
        Lowered::joined(true, pairs)
    }

    fn compared(
        &mut self,
        left: &syntax::Term,
        sign: syntax::Comparison,
        right: &syntax::Term,
        scope: &mut Scope,
    ) -> Result<Lowered> {
        use syntax::Comparison::{Equal, NotEqual};
        let span = left.span.to(right.span);
        let is_negated = matches!(
            sign,
            NotEqual | syntax::Comparison::Inequality(Inequality::Less | Inequality::LessEqual)
        );
        let positive = match (left.has_size(), right.has_size()) {
            (false, false) if self.is_sketch => Lowered::Open(Formula::truth(true)),
            (false, false) => {
                let (left, right) = (self.integer(left, scope)?, self.integer(right, scope)?);
                Lowered::Decided(match sign {
                    Equal | NotEqual => left == right,
                    syntax::Comparison::Inequality(sign) => {
                        left > right || left == right && !is_above(sign)
                    }
                })
            }
            _ if modulus_of(left).is_some() => Lowered::Open(self.remainder(left, right, scope)?),
            _ if modulus_of(right).is_some() => Lowered::Open(self.remainder(right, left, scope)?),
            _ => {
                let (left, right) = (self.side(left, scope)?, self.side(right, scope)?);
                let difference = right.negated().and_then(|right| left.plus(right));
                let sum = difference.ok_or_else(|| too_large(span))?;
                // ⌊a / c⌋ ≥ 0 if a ≥ 0, and ⌊a / c⌋ > 0 if a ≥ c.
                let least = sum.constant.checked_neg().ok_or_else(|| too_large(span))?;
                let above = least
                    .checked_add(sum.divisor)
                    .ok_or_else(|| too_large(span))?;
                let mut test = |test| self.tested(&sum.sizes, test, span, scope);
                Lowered::Open(match sign {
                    Equal | NotEqual if sum.divisor == 1 => test(SumTest::Exactly(least))?,
                    Equal | NotEqual => Formula::and([
                        test(SumTest::AtLeast(least))?,
                        !test(SumTest::AtLeast(above))?,
                    ]),
                    syntax::Comparison::Inequality(sign) => {
                        test(SumTest::AtLeast(if is_above(sign) { above } else { least }))?
                    }
                })
            }
        };
        Ok(if is_negated {
            positive.negated()
        } else {
            positive
        })
    }

    fn integer(&self, term: &syntax::Term, scope: &Scope) -> Result<i128> {
        match term.integer(&|depth| scope.number(depth)) {
            Err(_) if self.is_sketch => Ok(1),
            value => Ok(value?),
        }
    }

    /// A side that has no size is a quantity, since a size is compared with it.
    fn side<'t>(&self, term: &'t syntax::Term, scope: &Scope) -> Result<Sum<'t>> {
        match term.has_size() {
            true => self.sum(term, usize::MAX, scope),
            false => Ok(Sum::constant(self.quantity(term, scope)?.into())),
        }
    }

    /// The term, or just its first `operators` operations.
    fn sum<'t>(&self, term: &'t syntax::Term, operators: usize, scope: &Scope) -> Result<Sum<'t>> {
        let (first, rest) = match &term.kind {
            TermKind::Size { set, .. } => {
                let sizes = vec![(1, &**set)];
                return Ok(Sum {
                    sizes,
                    ..Sum::constant(0)
                });
            }
            TermKind::Operation(first, rest) => (first, rest),
            _ => return Ok(Sum::constant(self.integer(term, scope)?)),
        };
        let mut sum = self.sum(first, usize::MAX, scope)?;
        for (operator, operand) in rest.iter().take(operators) {
            let other = self.sum(operand, usize::MAX, scope)?;
            let next = match (operator, sum.sizes.is_empty(), other.sizes.is_empty()) {
                (_, true, true) if self.is_sketch => Some(Sum::constant(1)),
                (_, true, true) => {
                    let value = operator.apply(sum.constant, other.constant, operand.span)?;
                    Some(Sum::constant(value))
                }
                (Operator::Add, ..) => sum.plus(other),
                (Operator::Subtract, ..) => other.negated().and_then(|other| sum.plus(other)),
                (Operator::Multiply, true, _) => other.times(sum.constant),
                (Operator::Multiply, _, true) => sum.times(other.constant),
                (Operator::Divide, _, true) => {
                    let divisor = sum
                        .divisor
                        .checked_mul(self.divisor(operand, scope)?.into());
                    divisor.map(|divisor| Sum { divisor, ..sum })
                }
                _ => return Err(Fault::Broken),
            };
            sum = next.ok_or_else(|| too_large(term.span))?;
        }
        Ok(sum)
    }

    /// A quantity that is not 0.
    fn divisor(&self, term: &syntax::Term, scope: &Scope) -> Result<u64> {
        let divisor = self.quantity(term, scope)?;
        Operator::Divide.apply(0, divisor.into(), term.span)?;
        Ok(divisor)
    }

    /// That `term`, which has a [`modulus_of`], is equal to `value`.
    fn remainder(
        &mut self,
        term: &syntax::Term,
        value: &syntax::Term,
        scope: &mut Scope,
    ) -> Result<Formula> {
        let (operators, modulus) = modulus_of(term).ok_or(Fault::Broken)?;
        let sum = self.sum(term, operators, scope)?;
        let modulus = self.divisor(modulus, scope)?;
        let remainder = match self.quantity(value, scope)? {
            impossible if impossible >= modulus => impossible,
            value => {
                let shift = sum.constant.rem_euclid(modulus.into());
                (i128::from(value) - shift).rem_euclid(modulus.into()) as u64
            }
        };
        let test = SumTest::Residue { modulus, remainder };
        self.tested(&sum.sizes, test, term.span, scope)
    }

    /// That the sum of `sizes` passes `test`.
    fn tested(
        &mut self,
        sizes: &[(i128, &syntax::Term)],
        test: SumTest,
        span: Span,
        scope: &mut Scope,
    ) -> Result<Formula> {
        if let &[(coefficient, term)] = sizes {
            let set = self.set(term, scope)?;
            match (&set.form, test, on_one_size(coefficient, test)) {
                (Form::Plain(set), SumTest::Residue { modulus, remainder }, _)
                    if coefficient == 1 =>
                {
                    return Ok(Formula::atom(Atom::Residue {
                        set: set.clone(),
                        modulus,
                        remainder,
                    }));
                }
                (form, _, Some((holds, comparison))) => {
                    let counted = match form {
                        Form::Plain(set) => {
                            Formula::atom(Atom::Cardinality(set.clone(), comparison))
                        }
                        _ => {
                            let quantifier = Quantifier::Counting(comparison);
                            self.unwritten(quantifier, &set, None, scope, |this, z, scope| {
                                this.member(z, &set, scope)
                            })?
                        }
                    };
                    return Ok(if holds { counted } else { !counted });
                }
                _ => {}
            }
        }
        let mut summands = Vec::with_capacity(sizes.len());
        for &(coefficient, term) in sizes {
            self.spend(1, term.span)?;
            let mark = scope.mark();
            let body = self.membership(term, scope)?;
            let coefficient = i64::try_from(coefficient).map_err(|_| {
                let message = format!("a size is multiplied by at most {}", i64::MAX);
                Fault::new(syntax::Code::Limit, span, message)
            })?;
            summands.push((coefficient, scope.binders_since(mark).swap_remove(0), body));
            scope.restore(mark);
        }
        Ok(Formula::sizes(summands, test).with_rank_offset(-1))
    }
}

/// Whether the sign is `>` or its negation, rather than `>=` or its negation.
fn is_above(sign: Inequality) -> bool {
    matches!(sign, Inequality::Greater | Inequality::LessEqual)
}

/// If the term is the remainder of a sum of sizes: the number of operators before the `%`, and the modulus.
fn modulus_of(term: &syntax::Term) -> Option<(usize, &syntax::Term)> {
    let TermKind::Operation(_, rest) = &term.kind else {
        return None;
    };
    let (operator, modulus) = rest.last()?;
    (*operator == Operator::Remainder && term.has_size()).then_some((rest.len() - 1, modulus))
}

/// A test of `coefficient` times a size, as a comparison of the size and whether that must hold.
fn on_one_size(coefficient: i128, test: SumTest) -> Option<(bool, Comparison)> {
    let constant = |value| Some((value, Comparison::AtLeast(0)));
    // No set is as large as the largest number.
    let clamped = |size: u128| u64::try_from(size).unwrap_or(u64::MAX);
    let step = coefficient.unsigned_abs();
    match test {
        SumTest::AtLeast(least) if coefficient >= 0 && least <= 0 => constant(true),
        SumTest::AtLeast(least) if coefficient <= 0 && least > 0 => constant(false),
        SumTest::AtLeast(least) if coefficient > 0 => {
            let size = least.unsigned_abs().div_ceil(step);
            Some((true, Comparison::AtLeast(clamped(size))))
        }
        SumTest::AtLeast(least) => Some((
            true,
            Comparison::AtMost(clamped(least.unsigned_abs() / step)),
        )),
        SumTest::Exactly(value) if coefficient == 0 => constant(value == 0),
        SumTest::Exactly(value) => {
            let has_sign = value == 0 || (value < 0) == (coefficient < 0);
            match (has_sign, value.unsigned_abs() % step) {
                (true, 0) => Some((
                    true,
                    Comparison::Exactly(clamped(value.unsigned_abs() / step)),
                )),
                _ => constant(false),
            }
        }
        _ => None,
    }
}
