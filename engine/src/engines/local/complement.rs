//! The complement rule: counts assignments that lie apart by those that do not.
//!
//! `#(φ & !L) = #φ − #(φ & L)`. It is applied to the conjuncts whose failure is sparse and that
//! alone hold the parts of a block together. What is left are *patterns*, in which sparse links
//! reach every variable. Those that differ only in the names of their variables are counted once.

use std::collections::BTreeMap;

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Rule;
use super::block::Block;
use super::exact;
use super::form::{Bound, Head, Literal, Operand, Variable};
use super::guard::Guard;
use super::inference::Role;
use super::rewrite::Rewriter;
use super::runner::Runner;
use crate::resources::Exhausted;

/// Larger blocks have too many patterns.
const MOST_VARIABLES: usize = 5;
const MOST_PATTERNS: usize = 64;

/// A link is sparse if it holds for at most one value in so many.
const SPARSE: f64 = 16.0;

/// A formula that may hold for more values than this is left to the hub rule.
const WIDEST_BALL: u64 = 4096;

/// The coefficient of each product of patterns, which are given by their numbers.
pub(super) type Polynomial = BTreeMap<Vec<usize>, i64>;

/// Patterns, and the polynomial in their counts that is the count of a connected `block`.
pub(super) fn expand(
    rewriter: &mut Rewriter,
    block: Block,
    runner: Runner,
) -> Result<(Vec<Block>, Polynomial), Exhausted> {
    let mut expander = Expander {
        rewriter,
        runner,
        patterns: IndexSet::default(),
        numbers: FxHashMap::default(),
        polynomial: Polynomial::new(),
    };
    let applies =
        block.variables.len() <= MOST_VARIABLES && !expander.separate(&block)?.0.is_empty();
    if applies {
        let stored = expander.with_stored_links(&block)?;
        expander.add(stored, 1)?;
    }
    if !applies || expander.patterns.len() > MOST_PATTERNS {
        return Ok((vec![block], Polynomial::from([(vec![0], 1)])));
    }
    expander
        .rewriter
        .forms
        .database
        .budget
        .note(Rule::Complement);
    expander.polynomial.retain(|_, times| *times != 0);
    Ok((expander.patterns.into_iter().collect(), expander.polynomial))
}

struct Expander<'e, 'a> {
    rewriter: &'e mut Rewriter<'a>,
    runner: Runner<'e>,
    patterns: IndexSet<Block, FxBuildHasher>,
    /// The pattern of each connected block that was met.
    numbers: FxHashMap<Block, usize>,
    polynomial: Polynomial,
}

impl Expander<'_, '_> {
    /// Adds a multiple of the count of `block`.
    fn add(&mut self, block: Block, times: i64) -> Result<(), Exhausted> {
        let (mut apart, mut rest) = self.separate(&block)?;
        if let Some(index) = apart.iter().position(|it| it.head == Head::Equal) {
            let ends = apart.remove(index).variables().collect_vec();
            rest.conjuncts.extend(apart);
            self.add(rest.clone(), times)?;
            return self.add_merged(rest, ends[0], ends[1], -times);
        }
        let links = self.links(apart)?;
        for failing in links.into_iter().powerset() {
            let sign = if failing.len() % 2 == 0 { 1 } else { -1 };
            let mut case = rest.clone();
            case.conjuncts.extend(failing);
            self.add_product(case, sign * times)?;
        }
        Ok(())
    }

    /// For each pair of variables, the formula that one of its `conjuncts` fails.
    fn links(&mut self, mut conjuncts: Vec<Literal>) -> Result<Vec<Literal>, Exhausted> {
        let ends = |it: &Literal| it.variables().sorted().dedup().collect_vec();
        conjuncts.sort_by_key(ends);
        let groups = conjuncts.into_iter().chunk_by(ends);
        groups
            .into_iter()
            .map(|(_, group)| Ok(!self.rewriter.forms.and(group.collect())?))
            .collect()
    }

    /// With three variables, patterns test a link many times for each pair, so one that takes a
    /// search becomes a relation first.
    fn with_stored_links(&mut self, block: &Block) -> Result<Block, Exhausted> {
        let (apart, mut rest) = self.separate(block)?;
        let mut stored = FxHashMap::default();
        for link in self.links(apart)? {
            let ends = link
                .variables()
                .unique()
                .flat_map(|it| block.variables.iter().find(|bound| bound.variable == it));
            let conjuncts = self.rewriter.forms.conjuncts(!link.clone());
            match ends.copied().collect_array() {
                Some(ends @ [first, second])
                    if block.variables.len() > 2
                        && !conjuncts.iter().all(Literal::is_atom)
                        && self
                            .failures(&!link.clone(), second)?
                            .estimate(second.domain, &self.rewriter.forms.database)
                            <= self.runner.tuning.stored_up_to =>
                {
                    // One link may stand between elements and between edges, which have other pairs.
                    let forms = &self.rewriter.forms;
                    let shape =
                        forms.renamed(&link, |it| Variable(u32::from(it != first.variable)));
                    let key = (shape, ends.map(|end| end.domain));
                    if stored.contains_key(&key) {
                        self.rewriter.forms.database.budget.note(Rule::ReuseLink);
                    } else {
                        self.rewriter.forms.database.budget.note(Rule::StoreLink);
                        stored.insert(key.clone(), self.runner.store(self.rewriter, link, ends)?);
                    }
                    let arguments = ends
                        .iter()
                        .map(|end| Operand::Variable(end.variable))
                        .collect();
                    let atom = self.rewriter.forms.apply(stored[&key], arguments);
                    rest.conjuncts
                        .extend((atom != Literal::truth(false)).then_some(!atom));
                }
                _ => rest.conjuncts.extend(conjuncts),
            }
        }
        Ok(rest)
    }

    /// Adds `block` with `kept` in place of `gone`.
    fn add_merged(
        &mut self,
        mut block: Block,
        kept: Variable,
        gone: Variable,
        times: i64,
    ) -> Result<(), Exhausted> {
        self.rewriter.forms.database.budget.note(Rule::MergeEqual);
        block.variables.retain(|bound| bound.variable != gone);
        let mut conjuncts = Vec::new();
        for conjunct in &block.conjuncts {
            let merged = self
                .rewriter
                .forms
                .renamed(conjunct, |it| if it == gone { kept } else { it });
            conjuncts.push(self.rewriter.specialise(merged)?);
        }
        let body = self.rewriter.forms.and(conjuncts)?;
        if body == Literal::truth(false) {
            return Ok(());
        }
        block.conjuncts = self.rewriter.forms.conjuncts(body);
        self.add(block, times)
    }

    fn add_product(&mut self, block: Block, times: i64) -> Result<(), Exhausted> {
        if self.patterns.len() > MOST_PATTERNS {
            return Ok(());
        }
        let (sentences, mut parts) = block.split(&mut self.rewriter.forms.meter)?;
        parts[0].conjuncts.extend(sentences);
        let mut product = Vec::new();
        for part in parts {
            if !self.numbers.contains_key(&part) {
                let number = self.patterns.insert_full(self.canonical(&part)).0;
                self.rewriter.forms.meter.spend(1024)?;
                self.numbers.insert(part.clone(), number);
            }
            product.push(self.numbers[&part]);
        }
        product.sort_unstable();
        *self.polynomial.entry(product).or_default() += times;
        Ok(())
    }

    /// The least of the ways to number the variables of `block` from 0.
    fn canonical(&self, block: &Block) -> Block {
        let numbered = |order: Vec<&Bound>| {
            let number = |it| {
                Variable::at(
                    order
                        .iter()
                        .take_while(|bound| bound.variable != it)
                        .count(),
                )
            };
            let variables = order.iter().map(|&&bound| Bound {
                variable: number(bound.variable),
                ..bound
            });
            let conjuncts = block
                .conjuncts
                .iter()
                .map(|it| self.rewriter.forms.renamed(it, number));
            Block {
                variables: variables.collect(),
                conjuncts: conjuncts.sorted().collect(),
            }
        };
        let orders = block.variables.iter().permutations(block.variables.len());
        orders.map(numbered).min().unwrap_or_default()
    }

    /// The conjuncts that the rule applies to, and the block without them.
    fn separate(&mut self, block: &Block) -> Result<(Vec<Literal>, Block), Exhausted> {
        let (mut apart, mut rest) = (Vec::new(), block.clone());
        for conjunct in std::mem::take(&mut rest.conjuncts) {
            match self.fails_sparsely(&conjunct, block)? {
                true => apart.push(conjunct),
                false => rest.conjuncts.push(conjunct),
            }
        }
        let (_, parts) = rest.clone().split(&mut self.rewriter.forms.meter)?;
        let part = |it| {
            parts
                .iter()
                .position(|part| part.variables.iter().any(|bound| bound.variable == it))
        };
        let is_inside = |it: &mut Literal| it.variables().map(part).all_equal();
        rest.conjuncts.extend(apart.extract_if(.., is_inside));
        Ok((apart, rest))
    }

    /// The guard on the values of `end` that fail `conjunct`.
    fn failures(&mut self, conjunct: &Literal, end: Bound) -> Result<Guard, Exhausted> {
        let Rewriter { forms, guards, .. } = &mut *self.rewriter;
        let (failure, roles) = (!conjunct.clone(), Role::seeking(end.variable, |_| false));
        let exact = exact::guard(forms, guards, &failure, end.variable)?;
        exact.map_or_else(|| guards.of(forms, &failure, &roles), Ok)
    }

    /// Whether `conjunct` has two variables, and each has few values that fail it with the other.
    fn fails_sparsely(&mut self, conjunct: &Literal, block: &Block) -> Result<bool, Exhausted> {
        let ends = block
            .variables
            .iter()
            .filter(|bound| conjunct.mentions(bound.variable));
        if ends.clone().count() != 2 {
            return Ok(false);
        }
        for &end in ends {
            let (guard, database) = (self.failures(conjunct, end)?, &self.rewriter.forms.database);
            // A hub makes a path dense, though not a relation, and patterns of dense links are dear.
            let is_few = match conjunct.is_atom() {
                true => SPARSE * guard.estimate(end.domain, database) <= end.domain as f64,
                false => {
                    block.variables.len() == 2
                        || guard.most(database)? <= WIDEST_BALL.min(end.domain as u64 / 2)
                }
            };
            if !guard.is_local() || !(is_few || self.runner.tuning.is_eager) {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
