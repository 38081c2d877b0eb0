//! Evaluates the parts of a block beforehand: one in a single variable to a set, and one in two to a
//! relation.

use fixedbitset::FixedBitSet;
use itertools::Itertools;

use super::{Bulk, Stop, offered, require, rows};
use crate::engines::local::Rule;
use crate::engines::local::normalise::block::Block;
use crate::engines::local::normalise::database::{RelationId, Tuples};
use crate::engines::local::normalise::form::{
    Binding, Connective, Forms, Head, Literal, NodeId, Operand, Quota, Variable,
};
use crate::resources::Exhausted;
use crate::structure::{Binary, Element, Rows};

/// What a stored pair takes until it is counted, in bytes.
const BYTES_A_PAIR: usize = 48;

/// A formula in `N` variables, which are numbered from 0. The domains belong to it, since one literal
/// can stand between elements and between edges.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Part<const N: usize> {
    pub(super) literal: Literal,
    pub(super) domains: [usize; N],
}

/// A set of values.
pub(super) type Colour = Part<1>;

/// A set of pairs, of which there should be few.
pub(super) type Link = Part<2>;

impl<const N: usize> Part<N> {
    /// `literal` has no variables but `ends`.
    pub(super) fn new(forms: &Forms, literal: &Literal, ends: [Binding; N]) -> Self {
        let name = |own| Variable::at(ends.iter().take_while(|it| it.variable != own).count());
        Self {
            literal: forms.renamed(literal, name),
            domains: ends.map(|it| it.domain),
        }
    }

    fn block(&self, forms: &Forms) -> Block {
        Block::over(&self.domains, forms.conjuncts(self.literal.clone()))
    }
}

/// The relation of a [`Link`], and the argument of it that is the link's first variable.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Direction(RelationId, usize);

impl Direction {
    /// The same with its variables swapped.
    pub(super) fn mirrored(self, forms: &Forms) -> Self {
        match forms.database.tuples(self.0) {
            Tuples::Pairs(pairs) if pairs.is_symmetric() => self,
            _ => Self(self.0, 1 - self.1),
        }
    }

    /// The values of the second variable, for each value of the first.
    pub(super) fn rows<'f>(self, forms: &'f Forms) -> Result<&'f Rows<Element>, Exhausted> {
        forms.database.rows(self.0, self.1)
    }
}

impl Bulk<'_, '_> {
    pub(super) fn members(&mut self, colour: &Colour) -> Result<FixedBitSet, Exhausted> {
        let block = colour.block(self.forms());
        self.tabulate(&block)?;
        let forest = self.query.arrange(block)?;
        let tuples = self.query.tuples(forest, usize::MAX, usize::MAX)?;
        let mut members = FixedBitSet::with_capacity(colour.domains[0]);
        members.extend(tuples.cells.iter().map(|it| it.index()));
        Ok(members)
    }

    /// Declines if the link has too many pairs.
    pub(super) fn store(&mut self, link: &Link) -> Result<Direction, Stop> {
        let (forms, literal) = (self.forms(), &link.literal);
        if let Head::Relation(id) = literal.head
            && let Tuples::Pairs(pairs) = forms.database.tuples(id)
            && literal.positive
        {
            let is_turned = literal.arguments[0] != Operand::Variable(Variable(0));
            return Ok(Direction(
                id,
                usize::from(is_turned && !pairs.is_symmetric()),
            ));
        } else if let Some(&stored) = self.links.get(link) {
            return Ok(stored);
        }
        let cells = match literal.head {
            Head::Equal if literal.positive => (0..link.domains[0])
                .flat_map(|it| [Element::at(it); 2])
                .collect(),
            _ => self.pairs(link)?,
        };
        let database = &mut self.query.rewriter.forms.database;
        database
            .memory
            .grow(4 * (cells.len() + link.domains[0] + link.domains[1]))?;
        let meter = &mut database.budget.meter();
        let mut pairs = Binary::directed(cells.iter().copied().tuples(), meter)?;
        if link.domains[0] == link.domains[1] {
            pairs = pairs.noting_symmetry(meter)?;
        }
        let stored = Direction(database.add(pairs, link.domains), 0);
        self.links.insert(link.clone(), stored);
        Ok(stored)
    }

    fn pairs(&mut self, link: &Link) -> Result<Vec<Element>, Stop> {
        let (forms, block) = (self.forms(), link.block(self.forms()));
        if forms
            .within(&block.conjuncts)
            .iter()
            .any(|it| forms.node_of(it).is_some_and(|it| !it.is_boolean()))
        {
            // A path through a hub makes a large clique, which the loops never have to list.
            self.rival.release();
            self.budget().note(Rule::StoreLink);
        }
        self.tabulate(&block)?;
        let room = self.query.database().memory.available() / BYTES_A_PAIR;
        let most = self.query.tuning.stored_up_to.min(room);
        let forest = self.query.arrange(block)?;
        let tuples = self.query.tuples(forest, most + 1, usize::MAX)?;
        require(tuples.len <= most)?;
        Ok(tuples.cells)
    }

    /// Fills the tables of those quantifiers and sizes in `block` that have at most one free variable, and that a
    /// method here covers. The loops fill the others as they need them.
    pub(super) fn tabulate(&mut self, block: &Block) -> Result<(), Exhausted> {
        let places = block.places();
        let domain = |it| block.variables[places[&it]].domain;
        block
            .conjuncts
            .iter()
            .try_for_each(|it| self.tabulate_literal(it, &domain))
    }

    fn tabulate_literal(
        &mut self,
        literal: &Literal,
        domain: &dyn Fn(Variable) -> usize,
    ) -> Result<(), Exhausted> {
        let Head::Node(id) = literal.head else {
            return Ok(());
        };
        // A node that is applied to a value is needed for that value alone.
        let domains = literal.arguments.iter().map(|it| it.variable().map(domain));
        let Some(domains) = domains.collect::<Option<Vec<_>>>() else {
            return Ok(());
        };
        if !self.tabulated.insert((id, domains.clone())) {
            return Ok(());
        }
        let forms = self.forms();
        let slots = (0..domains.len()).map(|it| Operand::Variable(Variable::at(it)));
        let general = forms.apply(literal.head, slots.collect());
        let mut block = Block::over(&domains, forms.node(id).operands.clone());
        if let Some((binding, quota, _)) = forms.body(&general, Variable::at(block.variables.len()))
        {
            block.variables.push(binding);
            if offered(self.fill_table(id, &block, quota))?.is_some() {
                self.budget().note(Rule::Table);
                return Ok(());
            }
        } else if let Connective::Size { domain } = forms.node(id).connective {
            let variable = Variable::at(block.variables.len());
            block.variables.push(Binding { variable, domain });
            if offered(self.fill_sizes(id, &block))?.is_some() {
                self.budget().note(Rule::SizeTable);
                return Ok(());
            }
        }
        self.tabulate(&block)
    }

    /// The last variable of `block` is the one that the node binds.
    fn fill_table(&mut self, id: NodeId, block: &Block, quota: Quota) -> Result<(), Stop> {
        let table = match block.variables[..] {
            [_] if quota == Quota::SOME && self.query.may_be_slow(block.clone())? => {
                vec![self.has_solution(block.clone())?]
            }
            [free, _] if self.query.may_be_slow(block.clone())? => {
                let sums = rows::sums(self, block, free.variable)?;
                self.query.database().memory.grow(sums.len())?;
                sums.into_iter().map(|it| quota.admits(it.into())).collect()
            }
            _ => return Err(Stop::Declined),
        };
        self.query.tables.truths.insert(id, table);
        Ok(())
    }

    /// The same for a size.
    fn fill_sizes(&mut self, id: NodeId, block: &Block) -> Result<(), Stop> {
        let [free, _] = block.variables[..] else {
            return Err(Stop::Declined);
        };
        require(self.query.may_be_slow(block.clone())?)?;
        let sizes = rows::sums(self, block, free.variable)?;
        self.query.database().memory.grow(size_of_val(&sizes[..]))?;
        self.query.tables.sizes.insert(id, sizes);
        Ok(())
    }
}
