//! Finds the outermost calls that a `verify` or `assume` covers, and the uses of the order left over.
//!
//! Which calls cover depends on the [`Viewpoint`]. Each formula is summarised at most once for each
//! viewpoint, and commands share viewpoints: a file has two, and one more for each different set of
//! formulas verified on a single structure.
//!
//! `verify invariant f(3)` says nothing of `f(4)`. So it covers only the calls whose numbers are
//! constants with those values. A *claim* is what an item vouches for: a formula, or such an instance.

use rustc_hash::FxHashMap;

use super::vocabulary::Asked;
use super::{Resolver, Uses};
use crate::id_set::IdSet;
use crate::internal::{
    CommandId, CommandKind, Cover, Declaration, FileId, FormulaId, Location, OrderPath, OrderUse,
    Span, StructureId, StructureKind, Term, VerifyRange,
};

/// How many calls an [`OrderPath`] keeps.
const PATH_LENGTH: usize = 12;

/// The position of a formula; or, after all of those, of an instance in [`Coverage::instances`].
type Claim = usize;

/// Everything that decides which formulas are vouched for.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Viewpoint {
    /// The file whose `verify` and `assume` items count; with `None`, none do.
    file: Option<FileId>,
    on_graph: bool,
    /// The claims verified on the very structure that is asked about, sorted.
    verified_here: Vec<Claim>,
}

/// How some text reaches the order.
#[derive(Clone, Default)]
struct Summary {
    /// The claims of its outermost covering calls.
    covers: IdSet,
    uncovered: Option<Trail>,
}

/// The start and the end of a path to an uncovered use.
#[derive(Clone, Copy)]
struct Trail {
    first_call: Option<(Location, FormulaId)>,
    calls: usize,
    usage: Location,
}

/// A viewpoint by its position, with that of its twin that has nothing `verified_here`.
#[derive(Clone, Copy)]
struct View {
    own: usize,
    general: usize,
}

/// An uncovered use of the order, with what a warning needs to know.
pub(super) struct Unchecked {
    pub(super) path: OrderPath,
    /// The formulas called on the spot that lead to an uncovered use, with their numbers if those are
    /// constants.
    pub(super) formulas: Vec<(FormulaId, Vec<u64>)>,
    /// The structure that is asked about, unless it has no name.
    pub(super) structure: Option<StructureId>,
    pub(super) on_graph: bool,
}

pub(super) struct Coverage<'r, 'a> {
    resolver: &'r Resolver<'a>,
    /// The items for a formula on a range; an `assume` holds on all structures.
    vouchers: FxHashMap<(Claim, VerifyRange), Vec<CommandId>>,
    instances: FxHashMap<(FormulaId, Vec<u64>), Claim>,
    /// The formula of each claim.
    claimed: Vec<FormulaId>,
    verified_on: FxHashMap<StructureId, Vec<(Claim, FileId)>>,
    /// Whether a formula is, or calls, one that is verified on a single structure.
    particular: Vec<bool>,
    viewpoints: Vec<Viewpoint>,
    positions: FxHashMap<Viewpoint, usize>,
    views: FxHashMap<(FileId, StructureId), View>,
    /// The summary of a call of a formula, from a viewpoint.
    summaries: FxHashMap<(usize, FormulaId), Summary>,
}

impl<'r, 'a> Coverage<'r, 'a> {
    pub(super) fn new(resolver: &'r Resolver<'a>) -> Self {
        let mut vouchers: FxHashMap<_, Vec<_>> = FxHashMap::default();
        let mut verified_on: FxHashMap<_, Vec<_>> = FxHashMap::default();
        let mut particular = vec![false; resolver.formulas.len()];
        let mut instances = FxHashMap::default();
        let mut claimed: Vec<_> = (0..resolver.formulas.len()).map(FormulaId).collect();
        for (index, command) in resolver.program.commands.iter().enumerate() {
            let (formula, numbers, range) = match &command.kind {
                CommandKind::Verify {
                    formula,
                    numbers,
                    range,
                    ..
                } => (*formula, numbers, *range),
                CommandKind::Assume { formula, numbers } => {
                    (*formula, numbers, VerifyRange::Structures)
                }
                CommandKind::Query(..)
                | CommandKind::Prove { .. }
                | CommandKind::Find { .. }
                | CommandKind::Distinguish { .. }
                | CommandKind::Invalid => continue,
            };
            let numbers: Option<Vec<_>> = numbers.iter().map(Term::constant).collect();
            let claim = match (&command.repetition, numbers) {
                (Some(_), _) | (_, None) => continue,
                (None, Some(numbers)) if numbers.is_empty() => formula.0,
                (None, Some(numbers)) => {
                    *instances.entry((formula, numbers)).or_insert_with(|| {
                        claimed.push(formula);
                        claimed.len() - 1
                    })
                }
            };
            vouchers
                .entry((claim, range))
                .or_default()
                .push(CommandId(index));
            if let VerifyRange::Structure(structure) = range {
                verified_on
                    .entry(structure)
                    .or_default()
                    .push((claim, command.file));
                particular[formula.0] = true;
            }
        }
        for &declaration in &resolver.program.dependency_order {
            if let Declaration::Formula(id) = declaration {
                particular[id.0] |= resolver.formulas[id.0]
                    .uses
                    .calls
                    .iter()
                    .any(|(callee, _)| particular[callee.0]);
            }
        }
        Self {
            resolver,
            vouchers,
            instances,
            claimed,
            verified_on,
            particular,
            viewpoints: Vec::new(),
            positions: FxHashMap::default(),
            views: FxHashMap::default(),
            summaries: FxHashMap::default(),
        }
    }

    /// How text in `file` that mentions `uses` rests on the order of the structure it asks about.
    pub(super) fn question(
        &mut self,
        file: FileId,
        asked: Asked,
        uses: &Uses,
    ) -> (OrderUse, Option<Unchecked>) {
        let program = &self.resolver.program;
        let (structure, kind, is_ordered) = match asked {
            Asked::Named(id) => (Some(id), program[id].kind, program[id].fixed_order),
            Asked::Nested(kind, is_ordered) => (None, kind, is_ordered),
        };
        if !self.resolver.uses_order(uses) {
            return (OrderUse::Free, None);
        }
        if is_ordered {
            return (OrderUse::Fixed, None);
        }
        let on_graph = kind == StructureKind::Graph;
        let view = self.view(file, structure, on_graph);
        let summary = self.summarise(view, file, uses);
        let ranges = [
            Some(VerifyRange::Structures),
            on_graph.then_some(VerifyRange::Graphs),
            structure.map(VerifyRange::Structure),
        ];
        let covers = summary.covers.to_vec().into_iter().map(|claim| {
            let formula = self.claimed[claim];
            let mut items: Vec<_> = ranges
                .iter()
                .flatten()
                .flat_map(|&range| {
                    let general = self.items(file, formula.0, range);
                    self.items(file, claim, range).chain(general)
                })
                .collect();
            items.sort_unstable();
            items.dedup();
            Cover { formula, items }
        });
        let covers = covers.collect();
        let uncovered = summary.uncovered.map(|trail| self.path(view, trail));
        let unchecked = uncovered.clone().map(|path| {
            let calls = uses.calls.iter().filter(|&&(formula, span)| {
                let summary = self.known(view, formula);
                summary.is_some_and(|summary| summary.uncovered.is_some())
                    && self.covered_instance(view, uses, formula, span).is_none()
            });
            let numbers = |span| uses.constants.get(span).cloned().unwrap_or_default();
            let mut formulas: Vec<_> = calls.map(|(id, span)| (*id, numbers(span))).collect();
            formulas.sort_unstable();
            formulas.dedup();
            Unchecked {
                path,
                formulas,
                structure,
                on_graph,
            }
        });
        (OrderUse::Arbitrary { covers, uncovered }, unchecked)
    }

    /// A path from the body of a formula to the order, whatever vouches for the calls on it.
    pub(super) fn path_in(&mut self, id: FormulaId) -> Option<OrderPath> {
        let own = self.position(Viewpoint::default());
        let view = View { own, general: own };
        let trail = self
            .summarise(
                view,
                self.resolver.program[id].file,
                &self.resolver.formulas[id.0].uses,
            )
            .uncovered?;
        Some(self.path(view, trail))
    }

    fn items(
        &self,
        file: FileId,
        claim: Claim,
        range: VerifyRange,
    ) -> impl Iterator<Item = CommandId> {
        let items = self
            .vouchers
            .get(&(claim, range))
            .into_iter()
            .flatten()
            .copied();
        items.filter(move |&item| {
            self.resolver
                .scope
                .sees(file, self.resolver.program[item].file)
        })
    }

    fn position(&mut self, viewpoint: Viewpoint) -> usize {
        *self
            .positions
            .entry(viewpoint)
            .or_insert_with_key(|viewpoint| {
                self.viewpoints.push(viewpoint.clone());
                self.viewpoints.len() - 1
            })
    }

    fn view(&mut self, file: FileId, structure: Option<StructureId>, on_graph: bool) -> View {
        let mut viewpoint = Viewpoint {
            file: Some(file),
            on_graph,
            verified_here: Vec::new(),
        };
        let general = self.position(viewpoint.clone());
        let Some(structure) = structure else {
            return View {
                own: general,
                general,
            };
        };
        if let Some(&view) = self.views.get(&(file, structure)) {
            return view;
        }
        let verified = self.verified_on.get(&structure).into_iter().flatten();
        viewpoint.verified_here.extend(
            verified
                .filter(|(_, owner)| self.resolver.scope.sees(file, *owner))
                .map(|(claim, _)| claim),
        );
        viewpoint.verified_here.sort_unstable();
        viewpoint.verified_here.dedup();
        let view = View {
            own: self.position(viewpoint),
            general,
        };
        self.views.insert((file, structure), view);
        view
    }

    /// The claim that covers the call at `span` for its numbers, if there is one.
    fn covered_instance(
        &self,
        view: View,
        uses: &Uses,
        formula: FormulaId,
        span: Span,
    ) -> Option<Claim> {
        let numbers = uses.constants.get(&span)?.clone();
        let claim = *self.instances.get(&(formula, numbers))?;
        self.is_vouched_for(view, claim).then_some(claim)
    }

    fn is_vouched_for(&self, view: View, claim: Claim) -> bool {
        let Viewpoint {
            file: Some(file),
            on_graph,
            verified_here,
        } = &self.viewpoints[view.own]
        else {
            return false;
        };
        let holds_on = |range| self.items(*file, claim, range).next().is_some();
        holds_on(VerifyRange::Structures)
            || *on_graph && holds_on(VerifyRange::Graphs)
            || verified_here.binary_search(&claim).is_ok()
    }

    fn key(&self, view: View, formula: FormulaId) -> (usize, FormulaId) {
        (
            if self.particular[formula.0] {
                view.own
            } else {
                view.general
            },
            formula,
        )
    }

    fn known(&self, view: View, formula: FormulaId) -> Option<&Summary> {
        self.summaries.get(&self.key(view, formula))
    }

    /// Summarises sound text, whose calls therefore form no cycle.
    fn summarise(&mut self, view: View, file: FileId, uses: &Uses) -> Summary {
        let resolver = self.resolver;
        let ordered = |calls: &[(FormulaId, Span)]| -> Vec<_> {
            calls
                .iter()
                .filter(|(callee, _)| resolver.program[*callee].uses_order)
                .map(|&(callee, _)| (callee, false))
                .collect()
        };
        let mut pending = ordered(&uses.calls);
        while let Some((formula, callees_known)) = pending.pop() {
            let inside = &resolver.formulas[formula.0].uses;
            let summary = if callees_known {
                self.combine(view, resolver.program[formula].file, inside)
            } else if self.known(view, formula).is_some() {
                continue;
            } else if self.is_vouched_for(view, formula.0) {
                let mut summary = Summary::default();
                summary.covers.insert(formula.0);
                summary
            } else {
                pending.push((formula, true));
                pending.extend(ordered(&inside.calls));
                continue;
            };
            self.summaries.insert(self.key(view, formula), summary);
        }
        self.combine(view, file, uses)
    }

    /// Summarises text whose callees are summarised, preferring the shortest path to the order.
    fn combine(&self, view: View, file: FileId, uses: &Uses) -> Summary {
        let direct = uses.order.map(|span| Trail {
            first_call: None,
            calls: 0,
            usage: Location::new(file, span),
        });
        let mut summary = Summary {
            covers: IdSet::default(),
            uncovered: direct,
        };
        for &(formula, span) in &uses.calls {
            let Some(inner) = self.known(view, formula) else {
                continue;
            };
            if let Some(claim) = self.covered_instance(view, uses, formula, span) {
                summary.covers.insert(claim);
                continue;
            }
            summary.covers = summary.covers.union(&inner.covers);
            if let Some(trail) = inner.uncovered
                && summary
                    .uncovered
                    .is_none_or(|best| trail.calls + 1 < best.calls)
            {
                summary.uncovered = Some(Trail {
                    first_call: Some((Location::new(file, span), formula)),
                    calls: trail.calls + 1,
                    usage: trail.usage,
                });
            }
        }
        summary
    }

    fn path(&self, view: View, trail: Trail) -> OrderPath {
        let next = |&(_, formula): &(Location, FormulaId)| {
            self.known(view, formula)?.uncovered?.first_call
        };
        let calls: Vec<_> = std::iter::successors(trail.first_call, next)
            .take(PATH_LENGTH)
            .collect();
        OrderPath {
            omitted: trail.calls - calls.len(),
            calls,
            usage: trail.usage,
        }
    }
}
