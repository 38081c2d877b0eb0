//! How far a result can be trusted not to depend on an order that nobody chose.

use std::sync::Arc;

use itertools::Itertools;
use ordo_engine::{Budget, Element, Structure};
use ordo_syntax::internal::{Cover, Keyword, OrderUse, Severity, SourceKind, StructureId};
use rustc_hash::FxHashMap;

use super::ask::Reply;
use super::build::{self, Asker, Built, EVERY_ORDER, Reordering};
use super::verdict::{Level, Outcome, Status, names};
use super::{Halt, Runner};
use crate::analysis::evaluations;
use crate::resources::memo::Interrupted;

/// A command's level, and the orders that nothing vouches for.
#[derive(Default)]
pub(super) struct Doubts {
    pub(super) level: Level,
    /// The order of the command's own structure.
    own: bool,
    /// Those behind an `interpret` or a comprehension: its declaration, itself, and the name of what it asks.
    interpreted: Vec<(StructureId, Asker, String)>,
}

/// Answers the command on a structure, with at most this many rows.
type Ask<'a> = &'a dyn Fn(&Structure, usize) -> Reply;

impl Runner<'_> {
    /// Runs the `verify` items that the command relies on.
    pub(super) fn doubts(
        &self,
        order: &OrderUse,
        subject: StructureId,
    ) -> Result<Doubts, Interrupted> {
        let level = self.level(order)?;
        let mut doubts = Doubts {
            level,
            own: level >= Level::Unchecked,
            interpreted: Vec::new(),
        };
        let program = &self.analysis.program;
        for id in self.interpreted(subject) {
            for evaluation in evaluations(program, id) {
                let (span, level) = (evaluation.span, self.level(evaluation.order)?);
                doubts.level = doubts.level.max(level);
                if level >= Level::Unchecked {
                    let name = match evaluation.base {
                        Some(base) => program[base].name.clone(),
                        None => format!("the source of {}", program[id].name),
                    };
                    let asker = match evaluation.base == Some(id) {
                        true => Asker::Body,
                        false => Asker::Interpret(span.start - program[id].span.start),
                    };
                    doubts.interpreted.push((id, asker, name));
                }
            }
        }
        doubts.interpreted.dedup();
        Ok(doubts)
    }

    /// The structures on the way from an `interpret` or a comprehension to `subject`, parts first.
    fn interpreted(&self, subject: StructureId) -> Vec<StructureId> {
        self.analysis
            .plan
            .ingredients(subject, |_, plan| plan.evaluates)
    }

    fn level(&self, order: &OrderUse) -> Result<Level, Interrupted> {
        match order {
            OrderUse::Free => Ok(Level::OrderFree),
            OrderUse::Fixed => Ok(Level::FixedOrder),
            OrderUse::Arbitrary { covers, uncovered } => {
                let start = if uncovered.is_some() {
                    Level::Unchecked
                } else {
                    Level::Proved
                };
                covers.iter().try_fold(start, |weakest, cover| {
                    Ok(weakest.max(self.cover_level(cover)?))
                })
            }
        }
    }

    fn cover_level(&self, cover: &Cover) -> Result<Level, Interrupted> {
        let mut given = Vec::new();
        for &item in &cover.items {
            let command = &self.analysis.program[item];
            if command.keyword == Keyword::Assume {
                given.extend((!command.broken).then_some(Level::Assumed));
                continue;
            }
            match self.run(item)?.status {
                Status::Answered(Outcome::Proved { .. }) => return Ok(Level::Proved),
                Status::Answered(Outcome::Refuted(_)) => given.push(Level::Refuted),
                Status::Answered(Outcome::Bounded(_)) => given.push(Level::Bounded),
                _ => {}
            }
        }
        let mut by_priority = [Level::Refuted, Level::Bounded, Level::Assumed].into_iter();
        Ok(by_priority
            .find(|level| given.contains(level))
            .unwrap_or(Level::Unchecked))
    }

    /// Tries every order of each small structure in doubt, and halts if two give different values.
    pub(super) fn compare_orders(
        &self,
        doubts: &Doubts,
        id: StructureId,
        subject: &Structure,
        budget: &Budget,
        ask: Ask,
    ) -> Result<(), Halt> {
        // The command sees the same order as the comprehensions in the body of its structure.
        let original = self.original(id);
        let is_shared =
            |structure, asker| doubts.own && structure == original && asker == Asker::Body;
        let is_alone = !doubts.interpreted.iter().any(|it| is_shared(it.0, it.1));
        if doubts.own && is_alone && subject.size() <= EVERY_ORDER {
            let name = &self.analysis.program[id].name;
            compare(subject, name, ask, |order| Ok(subject.with_order(order)?))?;
        }
        for &(structure, asker, ref name) in &doubts.interpreted {
            let built = self.build(structure)?;
            let mut bases = built.iter().flat_map(|built| &built.small_bases);
            if let Some((_, base)) = bases.find(|it| it.0 == asker) {
                compare(base, name, ask, |order| {
                    let rebuilt = self.rebuild(
                        id,
                        Reordering {
                            structure,
                            asker,
                            order,
                        },
                        budget,
                    )?;
                    match is_shared(structure, asker) {
                        true => Ok(rebuilt.with_order(order)?),
                        false => Ok(rebuilt),
                    }
                })?;
            }
        }
        Ok(())
    }

    /// The structure itself, or the one that it is only another name for.
    fn original(&self, mut id: StructureId) -> StructureId {
        let program = &self.analysis.program;
        while let Some(source) = &program[id].source
            && let SourceKind::Named(part) = source.kind
            && program[id].body.is_empty()
        {
            id = part;
        }
        id
    }

    fn rebuild(
        &self,
        id: StructureId,
        reordering: Reordering,
        budget: &Budget,
    ) -> Result<Structure, Halt> {
        let mut rebuilt = FxHashMap::<StructureId, Arc<Built>>::default();
        for next in self.interpreted(id) {
            let parts = |part| {
                rebuilt
                    .get(&part)
                    .cloned()
                    .or_else(|| self.build(part).ok()?)
            };
            let built = build::build(
                self.analysis,
                (next, self.numbers),
                budget,
                &parts,
                Some(reordering),
            );
            if let Some(fault) = built
                .findings
                .iter()
                .find(|finding| finding.severity == Severity::Error)
            {
                let message = format!("under some order, {}", fault.message);
                return Err(Halt::Status(Status::Fault(fault.code, message)));
            }
            rebuilt.insert(next, Arc::new(built));
        }
        budget.check().map_err(ordo_engine::Error::from)?;
        rebuilt[&id]
            .structure
            .clone()
            .map_err(|failure| self.unavailable(id, failure))
    }
}

/// `under` gives the structure to ask when `base` has a given order.
fn compare(
    base: &Structure,
    name: &str,
    ask: Ask,
    under: impl Fn(&[Element]) -> Result<Structure, Halt>,
) -> Result<(), Halt> {
    let mut first: Option<(Vec<Element>, Outcome)> = None;
    for order in base.elements().permutations(base.size()) {
        let (outcome, _) = ask(&under(&order)?, usize::MAX)?;
        match &first {
            None => first = Some((order, outcome)),
            Some((_, expected)) if expected.agrees_with(&outcome) => {}
            Some((natural, _)) => {
                let orders = [names(base, natural), names(base, &order)];
                return Err(Halt::Status(Status::OrderDependent(
                    name.to_owned(),
                    orders,
                )));
            }
        }
    }
    Ok(())
}
