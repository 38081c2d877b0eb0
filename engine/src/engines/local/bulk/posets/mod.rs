//! Answers a query about a coloured poset of bounded width in linear time, by eliminating quantifiers.
//!
//! Cover the poset by w chains, and suppose that the chain of each variable is known. Then `Leq(x, y)`
//! says y ≥ t(x), where t takes a place on the chain of x to the first place above it on the chain of y.
//! Such a t is *monotone*, and it is stored as a table. `=`, `<` and `succ` are of the same form. Now
//!
//! > "some red z has x ≤ z ≤ y" is next(t(x)) < u(y),
//!
//! where next(p) is the first red place from p on, and u(y) the first place that is not below y. The left
//! side is monotone in x again, so the whole is y ≥ t′(x) for another table t′. The quantifier has gone,
//! at the cost of one pass along the chain.
//!
//! [`formulas`] keeps formulas of such atoms, [`translate`] makes them for each choice of chains, and
//! [`eliminate`] removes quantifiers and summed variables. The last two variables need no new tables:
//! [`scan`] goes through the one and reads off the other, also for a [`list`](mod@list). The number of tables depends on the query and
//! on w alone, and each takes O(n) steps. Without `Leq`, the order itself is the one chain.

mod eliminate;
mod formulas;
mod list;
mod scan;
mod translate;

use std::cmp::Reverse;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use fixedbitset::FixedBitSet;
use itertools::Itertools;
use num_bigint::BigUint;
use rustc_hash::FxHashMap;
use tracing::debug;

use self::eliminate::Summand;
use self::formulas::{FALSE, Formulas, Slot};
use self::list::Lister;
use self::translate::{Cover, Place, Translator};
use super::crew::{Crew, Steps};
use super::{Bulk, Stop, require};
use crate::engines::local::Rule;
use crate::engines::local::normalise::block::Block;
use crate::engines::local::normalise::form::{Connective, Head, NodeId};
use crate::engines::local::query::{Assignments, Query};
use crate::resources::Exhausted;
use crate::structure::Element;

/// The most variables of a block.
const MOST_VARIABLES: usize = 8;

/// After so many values of the first variable, a listing looks how many solutions the others have found.
const LOOK_AFTER: u32 = 64;

/// Whether the query speaks only of a narrow poset, or of a linear order, and of sets.
pub(in crate::engines::local) fn applies(query: &Query) -> bool {
    Cover::of(query).is_some()
}

/// The number of solutions of the query.
pub(super) fn count(bulk: &mut Bulk) -> Result<BigUint, Stop> {
    let cover = Cover::of(bulk.query).ok_or(Stop::Declined)?;
    let (conjuncts, parts) = bulk.query.block.clone().split(&mut bulk.budget().meter())?;
    let poset = Poset::new(bulk, cover)?;
    let sentences = Block {
        variables: Vec::new(),
        conjuncts,
    };
    [sentences]
        .iter()
        .chain(&parts)
        .map(|it| poset.count(it).map(BigUint::from))
        .product()
}

/// Up to `limit` solutions of the query.
pub(super) fn list(bulk: &mut Bulk, limit: usize) -> Result<Assignments, Stop> {
    let cover = Cover::of(bulk.query).ok_or(Stop::Declined)?;
    // The loops list in another order. They get a fixed number of steps first, so that the witnesses which
    // they find quickly do not depend on who wins the race.
    let (tuning, forest) = (bulk.query.tuning, bulk.query.arrange_for_list(limit)?);
    bulk.query.tuning = tuning.alone();
    let trial =
        (tuning.poset_trial > 0).then(|| bulk.query.tuples(forest, limit, tuning.poset_trial));
    bulk.query.tuning = tuning;
    match trial {
        None | Some(Err(Exhausted::Time)) => {
            Poset::new(bulk, cover)?.list(&bulk.query.block, limit)
        }
        Some(outcome) => Ok(outcome?),
    }
}

/// A query's poset, with the truth of its quantifiers that have at most one free variable.
struct Poset<'p> {
    query: &'p Query<'p>,
    crew: &'p Crew<'p>,
    cover: Cover<'p>,
    /// By the position of the variable's value in the chains, or at 0.
    tables: FxHashMap<NodeId, FixedBitSet>,
}

impl<'p> Poset<'p> {
    fn new(bulk: &'p Bulk, cover: Cover<'p>) -> Result<Self, Stop> {
        debug!("eliminating quantifiers on {} chains", cover.chains().len());
        bulk.budget().note(Rule::Poset);
        let mut poset = Self {
            query: bulk.query,
            crew: &bulk.crew,
            cover,
            tables: FxHashMap::default(),
        };
        let (forms, size) = (bulk.forms(), poset.cover.size());
        // A node comes after those that it uses.
        for head in forms
            .within(&bulk.query.block.conjuncts)
            .iter()
            .map(|it| it.head)
            .sorted()
            .dedup()
        {
            if let Head::Node(id) = head
                && let node = forms.node(id)
                && let (Connective::Quantifier { quota, .. }, true) =
                    (node.connective, node.is_tabled())
            {
                forms.database.memory.grow(size / 8)?;
                let counts = poset.counts(&Block::over(
                    &vec![size; node.arity + 1],
                    node.operands.clone(),
                ))?;
                let mut table = FixedBitSet::with_capacity(size);
                table.extend(counts.iter().positions(|&it| quota.admits(it.into())));
                poset.tables.insert(id, table);
            }
        }
        Ok(poset)
    }

    /// The chains of the first two of so many variables, in every way. Where there are fewer, one that
    /// has a single value stands in, so that the last of the two is a real variable if there is any.
    fn beginnings(&self, variables: usize) -> Vec<[Place; 2]> {
        let places = |depth: usize, is_real: bool| match is_real {
            true => self.cover.places(depth).collect(),
            false => vec![self.cover.fixed(0)],
        };
        places(1, variables >= 2)
            .into_iter()
            .cartesian_product(places(2, variables >= 1))
            .map(Into::into)
            .collect()
    }

    /// Runs `work` for each of the [`beginnings`](Self::beginnings), with tables of its own.
    fn for_chains<T: Send>(
        &self,
        block: &Block,
        work: impl Fn(usize, [Place; 2], &mut Translator) -> Result<T, Stop> + Sync,
    ) -> Result<Vec<T>, Stop> {
        require(block.variables.len() <= MOST_VARIABLES)?;
        let (forms, crew, cover, tables) = (
            &self.query.rewriter.forms,
            self.crew,
            &self.cover,
            &self.tables,
        );
        let beginnings = self.beginnings(block.variables.len());
        let task = |(): &mut (), number: usize, steps: &mut Steps| {
            work(
                number,
                beginnings[number],
                &mut Translator::new(forms, cover, tables, steps),
            )
        };
        crew.map(beginnings.len(), || Ok(()), task)
    }

    /// For a block of one or two variables: the values of the last, by the position of the first's.
    fn counts(&self, block: &Block) -> Result<Vec<u32>, Stop> {
        let (stretch_from, spare) = (self.query.tuning.stretch_from, 2 - block.variables.len());
        let _memory = self
            .crew
            .budget
            .reserve(4 * self.cover.size() * (1 + self.cover.chains().len()))?;
        let shares = self.for_chains(block, |_, places, translator| {
            let formula = translator.conjunction(&block.conjuncts, &places[spare..])?;
            let mut sums = vec![0; places[0].slot.len as usize];
            let summand = Summand::of(formula);
            scan::each_sum(
                &mut translator.formulas,
                &summand,
                places.map(|it| it.slot),
                stretch_from,
                |at, sum| sums[at] = sum as u32,
            )?;
            Ok((places[0].start, sums))
        })?;
        let mut counts = vec![0; self.cover.size()];
        for (start, sums) in shares {
            counts[start..]
                .iter_mut()
                .zip(sums)
                .for_each(|(count, sum)| *count += sum);
        }
        Ok(counts)
    }

    fn count(&self, block: &Block) -> Result<u128, Stop> {
        let size = block.variables.len();
        // The sums wrap, which is harmless if the count itself has room.
        require(size as f64 * (self.cover.size() as f64).log2() < 127.0)?;
        let block = self
            .most_constrained_first(block)
            .numbered(&self.query.rewriter.forms);
        let shares = self.for_chains(&block, |_, first, translator| {
            let mut total = 0_u128;
            let others = (3..=size).map(|depth| self.cover.places(depth).collect_vec());
            for others in others.multi_cartesian_product() {
                let places = [&first[2 - size.min(2)..], &others].concat();
                let summand = Summand::of(translator.conjunction(&block.conjuncts, &places)?);
                let slots = first.iter().chain(&others).map(|it| it.slot).collect_vec();
                total = total.wrapping_add(self.sum(&mut translator.formulas, summand, &slots)?);
            }
            Ok(total)
        })?;
        Ok(shares.into_iter().sum())
    }

    /// The sum of `summand` over two or more variables.
    fn sum(&self, formulas: &mut Formulas, summand: Summand, slots: &[Slot]) -> Result<u128, Stop> {
        let mut total = 0_u128;
        match *slots {
            _ if summand.formula == FALSE => {}
            [x, y] => {
                let add = |_, sum| total = total.wrapping_add(sum);
                scan::each_sum(
                    formulas,
                    &summand,
                    [x, y],
                    self.query.tuning.stretch_from,
                    add,
                )?;
            }
            _ => {
                let (outer, memory) = (
                    &slots[..slots.len() - 1],
                    self.crew.budget.empty_reservation(),
                );
                for term in formulas.sum_out(summand, slots[outer.len()], &memory)? {
                    total = total.wrapping_add(self.sum(formulas, term, outer)?);
                }
            }
        }
        Ok(total)
    }

    /// A variable that occurs in few conjuncts makes few tables when it goes, so it goes first.
    fn most_constrained_first(&self, block: &Block) -> Block {
        let mut sorted = block.clone();
        sorted.variables.sort_by_key(|own| {
            Reverse(
                block
                    .conjuncts
                    .iter()
                    .filter(|it| it.mentions(own.variable))
                    .count(),
            )
        });
        sorted
    }

    fn list(&self, block: &Block, limit: usize) -> Result<Assignments, Stop> {
        let sorted = self.most_constrained_first(block);
        let (block, size) = (
            &sorted.numbered(&self.query.rewriter.forms),
            block.variables.len(),
        );
        // The solutions so far, for each choice of the first chains. A later choice adds what is missing.
        let counts = self
            .beginnings(size)
            .iter()
            .map(|_| AtomicUsize::new(0))
            .collect_vec();
        let missing = |number: usize| {
            counts[..number]
                .iter()
                .fold(limit, |left, it| left.saturating_sub(it.load(Relaxed)))
        };
        let shares = self.for_chains(block, |number, places, translator| {
            let (tuning, memory) = (self.query.tuning, &self.query.database().memory);
            let mut lister = Lister::new(block, translator, tuning.stretch_from, memory);
            for first in 0..places[0].slot.len {
                if first % LOOK_AFTER == 0 {
                    counts[number].store(lister.found.len, Relaxed);
                    lister.limit = missing(number);
                }
                if lister.found.len >= lister.limit {
                    break;
                }
                lister.extend(&places, &[0, first])?;
            }
            counts[number].store(lister.found.len, Relaxed);
            Ok(lister.found)
        })?;
        let len = shares.iter().map(|it| it.len).sum::<usize>().min(limit);
        self.query
            .database()
            .memory
            .grow(len * size * size_of::<Element>())?;
        let mut cells = vec![Element(0); len * size];
        let solutions = shares.iter().flat_map(|it| it.cells.chunks(size.max(1)));
        for (tuple, solution) in cells.chunks_mut(size.max(1)).zip(solutions) {
            for (binding, &value) in sorted.variables.iter().zip(solution) {
                tuple[binding.variable.index()] = value;
            }
        }
        Ok(Assignments { len, cells })
    }
}
