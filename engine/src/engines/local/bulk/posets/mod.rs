//! Answers any first-order query on a poset of bounded width in linear time, by eliminating quantifiers.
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
use self::list::Lister;
use self::translate::{Cover, Place, Translator};
use super::crew::{Crew, Steps};
use super::{Bulk, Stop, require};
use crate::engines::local::Rule;
use crate::engines::local::normalise::block::Block;
use crate::engines::local::normalise::form::{Connective, Head, NodeId};
use crate::engines::local::query::{Query, Tuples};
use crate::resources::Exhausted;

/// The most variables of a block.
const MOST_VARIABLES: usize = 8;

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
pub(super) fn list(bulk: &mut Bulk, limit: usize) -> Result<Tuples, Stop> {
    let cover = Cover::of(bulk.query).ok_or(Stop::Declined)?;
    // The rows that are found here are not those that the loops find, so which way is taken must not
    // depend on the timing. The loops get a fixed number of steps, on one thread.
    bulk.rival.dismiss();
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
        let places = |depth: usize| match depth + variables {
            ..=2 => vec![self.cover.fixed(0)],
            _ => self.cover.places(depth).collect(),
        };
        places(1)
            .into_iter()
            .cartesian_product(places(2))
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
        let (size, stretch_from) = (block.variables.len(), self.query.tuning.stretch_from);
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
                let mut pending = vec![(
                    Summand::of(translator.conjunction(&block.conjuncts, &places)?),
                    others.len(),
                )];
                let formulas = &mut translator.formulas;
                while let Some((summand, left)) = pending.pop() {
                    if left > 0 {
                        let summands = formulas.sum_out(summand, others[left - 1].slot)?;
                        pending.extend(summands.into_iter().map(|it| (it, left - 1)));
                    } else {
                        let add = |_, sum| total = total.wrapping_add(sum);
                        scan::each_sum(
                            formulas,
                            &summand,
                            first.map(|it| it.slot),
                            stretch_from,
                            add,
                        )?;
                    }
                }
            }
            Ok(total)
        })?;
        Ok(shares.into_iter().sum())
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

    fn list(&self, block: &Block, limit: usize) -> Result<Tuples, Stop> {
        let sorted = self.most_constrained_first(block);
        let (block, size) = (
            &sorted.numbered(&self.query.rewriter.forms),
            block.variables.len(),
        );
        // No chains after the first that have enough solutions are needed.
        let enough = AtomicUsize::new(usize::MAX);
        let shares = self.for_chains(block, |number, places, translator| {
            let mut lister = Lister::new(block, translator, limit, self.query.tuning.stretch_from);
            for first in (0..places[0].slot.len).take_while(|_| enough.load(Relaxed) > number) {
                lister.begin(places, first)?;
                if lister.found.len() == limit {
                    enough.fetch_min(number, Relaxed);
                }
            }
            Ok(lister.found)
        })?;
        let mut tuples = Tuples::default();
        for solution in shares.into_iter().flatten().take(limit) {
            let values = sorted
                .variables
                .iter()
                .zip(&solution[solution.len() - size..]);
            tuples.cells.extend(
                values
                    .sorted_by_key(|(it, _)| it.variable)
                    .map(|(_, &value)| value),
            );
            tuples.len += 1;
        }
        Ok(tuples)
    }
}
