//! Writes the number of solutions of an expression as a polynomial in the counts of patterns.
//!
//! A label of a pattern is here the set of types that its image may have. There are three steps, each an
//! identity between counts.
//!
//! 1. Split the solutions by which variables are equal, and merge those. All values now differ.
//! 2. Take `!φ` as 1 − φ and `&` as a product, and multiply out. Each term counts the injective
//!    homomorphisms of a pattern.
//! 3. Those are Σ μ(π) · hom(pattern / π) over the partitions π of its variables, with μ the Möbius
//!    function. The homomorphisms of a pattern are the product of those of its components.

use std::collections::BTreeMap;

use indexmap::IndexSet;
use itertools::{Itertools, iproduct};
use rustc_hash::FxBuildHasher;

use super::expression::Expression;
use super::host::{Host, TypeSet};
use super::pattern::Pattern;
use crate::engines::local::bulk::crew::Steps;
use crate::engines::local::bulk::{Stop, require};

/// The most terms at any step, and the most patterns in the end.
const MOST_TERMS: usize = 5000;
const MOST_PATTERNS: usize = 1000;

/// With no larger coefficient in a product, no later sum overflows.
const LARGEST_COEFFICIENT: i64 = 1 << 20;

/// The coefficient of each product of patterns, which are given by their numbers.
pub(super) type Polynomial = BTreeMap<Vec<usize>, i64>;

/// Patterns with their coefficients, none of which is 0.
type Terms = BTreeMap<Pattern, i64>;

fn add<K: Ord>(terms: &mut BTreeMap<K, i64>, key: K, times: i64) {
    match terms.remove(&key).unwrap_or(0) + times {
        0 => {}
        sum => drop(terms.insert(key, sum)),
    }
}

/// Connected patterns, and the polynomial in their counts. `expression` has `size` variables.
pub(super) fn expand(
    expression: &Expression,
    size: usize,
    host: &Host,
    steps: &mut Steps,
) -> Result<(Vec<Pattern>, Polynomial), Stop> {
    let mut injective = Terms::new();
    for classes in partitions(size) {
        let unit = Pattern::new(
            classes.iter().max().map_or(0, |it| it + 1),
            host.all_vertices,
        );
        let mut expander = Expander {
            host,
            classes,
            unit,
            steps,
        };
        let value = expander.value(expression)?;
        for (pattern, times) in expander.terms(value) {
            steps.spend(1000)?;
            add(&mut injective, pattern.canonical(), times);
        }
        require(injective.len() <= MOST_TERMS)?;
    }
    let mut products = BTreeMap::<Vec<Pattern>, i64>::new();
    for (pattern, times) in injective {
        for classes in partitions(pattern.size) {
            steps.spend(200)?;
            if let Some(merged) = quotient(&pattern, &classes) {
                let components = merged
                    .components()
                    .iter()
                    .map(Pattern::canonical)
                    .sorted()
                    .collect();
                add(&mut products, components, times * moebius(&classes));
            }
        }
    }
    let mut patterns = IndexSet::<Pattern, FxBuildHasher>::default();
    let mut numbered = |product: Vec<Pattern>| {
        product
            .into_iter()
            .map(|it| patterns.insert_full(it).0)
            .collect()
    };
    let polynomial = products
        .into_iter()
        .map(|(product, times)| (numbered(product), times))
        .collect();
    require(patterns.len() <= MOST_PATTERNS)?;
    Ok((patterns.into_iter().collect(), polynomial))
}

/// Each partition of so many variables, as the number of the class of each.
fn partitions(size: usize) -> Vec<Vec<usize>> {
    let longer = |classes: Vec<usize>| {
        let fresh = classes.iter().max().map_or(0, |it| it + 1);
        (0..=fresh).map(move |class| [&classes[..], &[class]].concat())
    };
    (0..size).fold(vec![Vec::new()], |all, _| {
        all.into_iter().flat_map(longer).collect()
    })
}

/// The product of (−1)ᵏ⁻¹ (k − 1)! over the sizes k of the classes.
fn moebius(classes: &[usize]) -> i64 {
    let before = |place: usize| {
        classes[..place]
            .iter()
            .filter(|&&it| it == classes[place])
            .count() as i64
    };
    (0..classes.len())
        .map(before)
        .filter(|&it| it > 0)
        .map(|it| -it)
        .product()
}

/// `pattern` with one vertex for each class, unless that has no homomorphism. The host has no loops.
fn quotient(pattern: &Pattern, classes: &[usize]) -> Option<Pattern> {
    let mut merged = Pattern::new(classes.iter().max()? + 1, TypeSet::MAX);
    restrict(&mut merged, pattern, |it| classes[it])?;
    Some(merged)
}

/// Adds the conditions of `other` to `pattern`, at the `image` of each vertex, unless none can be met.
fn restrict(pattern: &mut Pattern, other: &Pattern, image: impl Fn(usize) -> usize) -> Option<()> {
    let possible = |types: TypeSet| (types != 0).then_some(types);
    for own in 0..other.size {
        pattern.vertices[image(own)] =
            possible(pattern.vertices[image(own)] & other.vertices[own])?;
        for neighbour in other.neighbours(own) {
            let arc = &mut pattern.arcs[image(own)][image(neighbour)];
            *arc = possible(possible(*arc).unwrap_or(TypeSet::MAX) & other.arcs[own][neighbour])?;
            if image(own) == image(neighbour) {
                return None;
            }
        }
    }
    Some(())
}

/// What an expression comes to. Conditions on one vertex or one pair stay sets of types for as long as
/// they can, since those are closed under all connectives.
#[derive(Clone)]
enum Value {
    /// A condition on the vertex `a` if `a` is `b`, else on the pair, with `a < b`. It holds for `types`,
    /// and where the pair is no edge if it holds `elsewhere`.
    Local {
        ends: [usize; 2],
        types: TypeSet,
        elsewhere: bool,
    },
    Terms(Terms),
}

struct Expander<'e, 's> {
    host: &'e Host<'e>,
    /// The class of each variable.
    classes: Vec<usize>,
    /// The pattern that says nothing.
    unit: Pattern,
    steps: &'e mut Steps<'s>,
}

impl Expander<'_, '_> {
    fn value(&mut self, expression: &Expression) -> Result<Value, Stop> {
        let local = |ends, types, elsewhere| Value::Local {
            ends,
            types,
            elsewhere,
        };
        Ok(match expression {
            Expression::Colour(colour, place) => {
                local([self.classes[*place]; 2], self.host.colours[*colour], false)
            }
            Expression::Equal(ends) => match ends.map(|it| self.classes[it]) {
                [a, b] if a == b => local([a, a], self.host.all_vertices, false),
                [a, b] => local([a.min(b), a.max(b)], 0, false),
            },
            Expression::Link(link, ends) => {
                match (ends.map(|it| self.classes[it]), self.host.links[*link]) {
                    ([a, b], [_, loops]) if a == b => local([a, a], loops, false),
                    ([a, b], [along, _]) if a < b => local([a, b], along, false),
                    ([a, b], [along, _]) => local([b, a], self.host.opposite(along), false),
                }
            }
            Expression::Not(body) => {
                let body = self.value(body)?;
                self.not(body)
            }
            Expression::And(operands) => {
                let (mut values, mut pending) = (Vec::new(), operands.iter().collect_vec());
                while let Some(operand) = pending.pop() {
                    match operand {
                        Expression::And(inner) => pending.extend(inner),
                        _ => values.push(self.value(operand)?),
                    }
                }
                self.and(values)?
            }
            Expression::Iff(sides) => {
                let [a, b] = [self.value(&sides[0])?, self.value(&sides[1])?];
                let only_first = self.and(vec![a.clone(), self.not(b.clone())])?;
                let only_second = self.and(vec![b, self.not(a)])?;
                self.and(vec![self.not(only_first), self.not(only_second)])?
            }
        })
    }

    fn all_types(&self, [a, b]: [usize; 2]) -> TypeSet {
        if a == b {
            self.host.all_vertices
        } else {
            self.host.all_arcs
        }
    }

    fn not(&self, value: Value) -> Value {
        match value {
            Value::Local {
                ends,
                types,
                elsewhere,
            } => Value::Local {
                ends,
                types: self.all_types(ends) & !types,
                elsewhere: !elsewhere && ends[0] != ends[1],
            },
            Value::Terms(mut terms) => {
                terms.values_mut().for_each(|times| *times = -*times);
                add(&mut terms, self.unit.clone(), 1);
                Value::Terms(terms)
            }
        }
    }

    fn and(&mut self, values: Vec<Value>) -> Result<Value, Stop> {
        let (mut locals, mut factors) = (BTreeMap::new(), Vec::new());
        for value in values {
            match value {
                Value::Local {
                    ends,
                    types,
                    elsewhere,
                } => {
                    let both = locals.entry(ends).or_insert((types, elsewhere));
                    *both = (both.0 & types, both.1 && elsewhere);
                }
                terms => factors.push(terms),
            }
        }
        factors.extend(
            locals
                .into_iter()
                .map(|(ends, (types, elsewhere))| Value::Local {
                    ends,
                    types,
                    elsewhere,
                }),
        );
        if factors.len() == 1 {
            return Ok(factors.remove(0));
        }
        let mut product = Terms::from([(self.unit.clone(), 1)]);
        for factor in factors
            .into_iter()
            .map(|it| self.terms(it))
            .sorted_by_key(Terms::len)
        {
            self.steps.spend(100 * product.len() * factor.len())?;
            require(product.len() * factor.len() <= 4 * MOST_TERMS)?;
            for ((left, m), (right, n)) in iproduct!(&std::mem::take(&mut product), &factor) {
                let mut both = left.clone();
                if restrict(&mut both, right, |it| it).is_some() {
                    add(&mut product, both, m * n);
                }
            }
            require(
                product.len() <= MOST_TERMS
                    && product.values().all(|it| it.abs() <= LARGEST_COEFFICIENT),
            )?;
        }
        Ok(Value::Terms(product))
    }

    fn terms(&self, value: Value) -> Terms {
        let ([a, b], types) = match value {
            Value::Terms(terms) => return terms,
            Value::Local {
                ends,
                types,
                elsewhere: false,
            } => (ends, types),
            Value::Local { .. } => {
                return self.terms(self.not(Value::Terms(self.terms(self.not(value)))));
            }
        };
        let mut pattern = self.unit.clone();
        if a == b {
            pattern.vertices[a] = types;
        } else {
            (pattern.arcs[a][b], pattern.arcs[b][a]) = (types, self.host.opposite(types));
        }
        (types != 0).then_some((pattern, 1)).into_iter().collect()
    }
}
