//! Reads a block as a Boolean combination of colours, links and equalities.

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::FxBuildHasher;

use crate::engines::local::bulk::parts::{Colour, Link};
use crate::engines::local::bulk::{Stop, require};
use crate::engines::local::normalise::block::Block;
use crate::engines::local::normalise::form::{Binding, Connective, Head, Literal, Variable};
use crate::engines::local::normalise::inference::Role;
use crate::engines::local::normalise::rewrite::Rewriter;

/// The most literals that are looked at.
const EFFORT: usize = 2000;

/// Variables are places in the block. The first number of a colour or link is that in [`Parts`].
pub(super) enum Expression {
    Colour(usize, usize),
    Link(usize, [usize; 2]),
    Equal([usize; 2]),
    Not(Box<Self>),
    And(Vec<Self>),
    Iff(Box<[Self; 2]>),
}

impl Expression {
    fn signed(self, positive: bool) -> Self {
        if positive {
            self
        } else {
            Self::Not(self.into())
        }
    }
}

/// The sets and relations of an expression.
#[derive(Default)]
pub(super) struct Parts {
    pub(super) colours: IndexSet<Colour, FxBuildHasher>,
    pub(super) links: IndexSet<Link, FxBuildHasher>,
    /// The most values of a variable.
    pub(super) size: usize,
}

impl Parts {
    /// The expression also keeps each variable within its domain.
    pub(super) fn read(rewriter: &mut Rewriter, block: &Block) -> Result<(Expression, Self), Stop> {
        let size = block
            .variables
            .iter()
            .map(|it| it.domain)
            .max()
            .unwrap_or(0);
        let mut reader = Reader {
            rewriter,
            variables: &block.variables,
            parts: Self {
                size,
                ..Self::default()
            },
            effort: 0,
        };
        let mut conjuncts = vec![reader.conjunction(block.conjuncts.clone())?];
        for place in block.variables.iter().positions(|it| it.domain < size) {
            conjuncts.push(reader.colour(&Literal::truth(true), place));
        }
        Ok((Expression::And(conjuncts), reader.parts))
    }
}

struct Reader<'r, 'a> {
    rewriter: &'r mut Rewriter<'a>,
    variables: &'r [Binding],
    parts: Parts,
    effort: usize,
}

impl Reader<'_, '_> {
    /// Conjuncts with the same variables are read as one, so that a dense one is only stored where a
    /// sparse one holds too.
    fn conjunction(&mut self, mut conjuncts: Vec<Literal>) -> Result<Expression, Stop> {
        conjuncts.sort_by_key(Literal::scope);
        let mut operands = Vec::new();
        for group in conjuncts.chunk_by(|a, b| a.scope() == b.scope()) {
            let whole = self.rewriter.forms.and(group.to_vec())?;
            match self.part(&whole)? {
                Some(part) => operands.push(part),
                None => {
                    for conjunct in group {
                        operands.push(self.literal(conjunct)?);
                    }
                }
            }
        }
        Ok(Expression::And(operands))
    }

    fn literal(&mut self, literal: &Literal) -> Result<Expression, Stop> {
        self.effort += 1;
        require(self.effort <= EFFORT)?;
        if let Some(part) = self.part(literal)? {
            return Ok(part);
        }
        let expression = match self.rewriter.forms.parts(literal).ok_or(Stop::Declined)? {
            (Connective::Iff, sides) => {
                Expression::Iff([self.literal(&sides[0])?, self.literal(&sides[1])?].into())
            }
            (_, conjuncts) => self.conjunction(conjuncts)?,
        };
        Ok(expression.signed(literal.positive))
    }

    /// `literal` as a colour, an equality or a link, unless it has to be taken apart.
    fn part(&mut self, literal: &Literal) -> Result<Option<Expression>, Stop> {
        let place = |own: &Variable| {
            self.variables
                .iter()
                .take_while(|it| it.variable != *own)
                .count()
        };
        let ends = match literal.scope().iter().map(place).collect_vec()[..] {
            [] => return Ok(Some(self.colour(literal, 0))),
            [only] => {
                return Ok(Some(
                    self.colour(&literal.unsigned(), only)
                        .signed(literal.positive),
                ));
            }
            [a, b] => [a, b],
            _ => return Ok(None),
        };
        if literal.head == Head::Equal {
            return Ok(Some(Expression::Equal(ends).signed(literal.positive)));
        } else if !literal.is_atom() && !self.has_quantifier(literal) {
            return Ok(None);
        }
        for positive in [true, false] {
            let side = literal.clone().signed(positive);
            if self.is_sparse(&side, ends)? {
                let (link, ends) = [ends, [ends[1], ends[0]]]
                    .map(|ends| {
                        (
                            Link::new(
                                &self.rewriter.forms,
                                &side,
                                ends.map(|it| self.variables[it]),
                            ),
                            ends,
                        )
                    })
                    .into_iter()
                    .min_by_key(|(link, _)| (link.domains, link.literal.clone()))
                    .ok_or(Stop::Declined)?;
                let number = self.parts.links.insert_full(link).0;
                return Ok(Some(Expression::Link(number, ends).signed(positive)));
            }
        }
        Ok(None)
    }

    fn colour(&mut self, literal: &Literal, place: usize) -> Expression {
        let colour = Colour::new(&self.rewriter.forms, literal, [self.variables[place]]);
        Expression::Colour(self.parts.colours.insert_full(colour).0, place)
    }

    /// Whether some quantifier or sum in `literal` has two free variables.
    fn has_quantifier(&self, literal: &Literal) -> bool {
        let forms = &self.rewriter.forms;
        let mut pending = vec![literal];
        for _ in 0..EFFORT {
            match pending.pop().map(|it| forms.node_of(it)) {
                None => return false,
                Some(Some(node)) if node.arity > 1 && !node.is_boolean() => break,
                Some(Some(node)) if node.arity > 1 => pending.extend(&node.operands),
                Some(_) => {}
            }
        }
        true
    }

    /// Whether each of the two variables has its values near that of the other.
    fn is_sparse(&mut self, literal: &Literal, ends: [usize; 2]) -> Result<bool, Stop> {
        let Rewriter { forms, guards, .. } = &mut *self.rewriter;
        for end in ends {
            let roles = Role::seeking(self.variables[end].variable, |_| false);
            if !guards.of(forms, literal, &roles)?.is_local() {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
