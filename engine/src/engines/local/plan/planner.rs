//! Makes a plan from the normal form.
//!
//! Light connectives are copied into the tests that use them. Every other node that the query
//! reaches becomes one routine, so a plan is linear in the size of the normal form.

use std::sync::atomic::{AtomicU8, AtomicU32, Ordering::Relaxed};

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::memo::Table;
use super::trend::{Trend, trend};
use super::{
    Body, Border, ChainSweep, Check, Closure, Key, Level, List, Lookup, Loops, Memo, Plan, Routine,
    Search, Source, Sum, Test, Union,
};
use crate::engines::local::normalise::binders::{Forest, Tree};
use crate::engines::local::normalise::database::{RelationId, Tuples};
use crate::engines::local::normalise::exact;
use crate::engines::local::normalise::form::{
    Binding, Compound, Connective, Forms, Head, Literal, NodeId, Operand, StepId, Variable,
};
use crate::engines::local::normalise::guard::Guard;
use crate::engines::local::normalise::inference::{Guards, Role};
use crate::engines::local::normalise::step::Piece;
use crate::engines::local::{Rule, Tuning};
use crate::resources::{Exhausted, Meter};

/// What is known beforehand of some tabled nodes, by the value of their variable.
#[derive(Default)]
pub(crate) struct Tables {
    pub(crate) truths: FxHashMap<NodeId, Vec<bool>>,
    pub(crate) sizes: FxHashMap<NodeId, Vec<u32>>,
}

pub(crate) fn plan<'a>(
    forms: &'a Forms<'a>,
    guards: &mut Guards,
    forest: Forest,
    tables: &Tables,
    tuning: Tuning,
) -> Result<Plan<'a>, Exhausted> {
    let mut planner = Planner {
        forms,
        guards,
        tables,
        meter: forms.database.budget.meter(),
        has_bit_rows: forms.database.structure.size() >= tuning.bit_rows_from,
        numbers: FxHashMap::default(),
        routines: Vec::new(),
        searches: 0,
        closures: Vec::new(),
        closure_numbers: FxHashMap::default(),
        sites: 0,
    };
    Ok(Plan {
        loops: planner.loops(forest, 0)?,
        closures: planner.closures,
        sites: planner.sites,
        routines: planner.routines,
    })
}

/// Throughout, `scope` is the number of variables that have values where a test runs.
pub(super) struct Planner<'a, 'g, 'b> {
    pub(super) forms: &'a Forms<'a>,
    guards: &'g mut Guards<'b>,
    tables: &'g Tables,
    meter: Meter<'a>,
    has_bit_rows: bool,
    numbers: FxHashMap<NodeId, usize>,
    routines: Vec<Routine<'a>>,
    searches: usize,
    closures: Vec<Closure<'a>>,
    closure_numbers: FxHashMap<StepId, usize>,
    sites: usize,
}

impl<'a> Planner<'a, '_, '_> {
    fn loops(&mut self, forest: Forest, scope: usize) -> Result<Loops<'a>, Exhausted> {
        Ok(Loops {
            conditions: self.tests(forest.conditions, scope)?,
            levels: self.levels(forest.trees, scope + 1)?,
        })
    }

    /// A new place that asks about the closure of a step.
    fn lookup(&mut self, id: StepId, side: usize) -> Result<Lookup, Exhausted> {
        if !self.closure_numbers.contains_key(&id) {
            let closure = self.closure(id)?;
            self.closure_numbers.insert(id, self.closures.len());
            self.closures.push(closure);
        }
        self.sites += 1;
        Ok(Lookup {
            closure: self.closure_numbers[&id],
            site: self.sites - 1,
            side,
        })
    }

    #[inline(never)]
    fn closure(&mut self, id: StepId) -> Result<Closure<'a>, Exhausted> {
        let step = self.forms.step(id);
        let mut pieces = Vec::new();
        for piece in &step.pieces {
            pieces.push(Piece {
                layers: piece.layers,
                pairs: self.loops(piece.pairs.clone(), step.fixed)?,
                is_complement: piece.is_complement,
            });
        }
        let loops = step.loops.clone().map(|it| self.loops(it, step.fixed));
        Ok(Closure {
            step: id,
            is_symmetric: step.is_symmetric,
            is_mutual: step.is_mutual,
            layers: &step.layers,
            pieces,
            loops: loops.transpose()?,
            orders: Default::default(),
        })
    }

    fn levels(&mut self, trees: Vec<Tree>, scope: usize) -> Result<Vec<Level<'a>>, Exhausted> {
        let mut levels = Vec::new();
        for tree in trees {
            let counts = match tree.key {
                Some(key) => Some((key, self.table(1)?)),
                None => None,
            };
            levels.push(Level {
                search: self.search(tree.root, tree.guard, tree.below.conditions, scope)?,
                below: self.levels(tree.below.trees, scope + 1)?,
                counts,
            });
        }
        Ok(levels)
    }

    fn table<T: Default>(&self, arity: usize) -> Result<Table<T>, Exhausted> {
        let database = &self.forms.database;
        Table::new(
            database.largest_domain().pow(arity as u32),
            &database.memory,
        )
    }

    /// The table of a node, with what is known of it.
    fn truth_table(&mut self, id: NodeId) -> Result<Table<AtomicU8>, Exhausted> {
        let table = self.table::<AtomicU8>(self.forms.node(id).arity)?;
        for (index, &truth) in self
            .tables
            .truths
            .get(&id)
            .into_iter()
            .flatten()
            .enumerate()
        {
            self.meter.tick()?;
            let cell = table.cell(index, &self.forms.database.memory, &mut 0)?;
            cell.store(1 + u8::from(truth), Relaxed);
        }
        Ok(table)
    }

    /// The same for a size.
    fn size_table(&mut self, id: NodeId) -> Result<Table<AtomicU32>, Exhausted> {
        let table = self.table::<AtomicU32>(self.forms.node(id).arity)?;
        for (index, &size) in self.tables.sizes.get(&id).into_iter().flatten().enumerate() {
            self.meter.tick()?;
            let cell = table.cell(index, &self.forms.database.memory, &mut 0)?;
            cell.store(size.wrapping_add(1), Relaxed);
        }
        Ok(table)
    }

    fn search(
        &mut self,
        Binding { variable, domain }: Binding,
        guard: Guard,
        conjuncts: Vec<Literal>,
        scope: usize,
    ) -> Result<Search<'a>, Exhausted> {
        const WINDOWED: u8 = 0;
        const BIT_PARALLEL: u8 = 1;
        const PLAIN: u8 = 2;
        let order = self.forms.database.structure.order();
        let mut entries = Vec::new();
        for conjunct in self.cheapest_first(conjuncts) {
            let test = self.test(&conjunct, scope)?;
            let exact = self.exact_guard(&conjunct, variable)?;
            let group = match exact {
                Some(Guard::Window(_)) => WINDOWED,
                _ if test.is_bit_parallel(variable, order) => BIT_PARALLEL,
                _ => PLAIN,
            };
            entries.push((group, test, exact, conjunct));
        }
        entries.sort_by_key(|(group, ..)| *group);
        let mut path = None;
        for (index, (.., conjunct)) in entries.iter().enumerate().filter(|(_, it)| !it.3.is_atom())
        {
            if path.is_none() {
                path = exact::guard(self.forms, self.guards, conjunct, variable)?
                    .map(|it| (index, it));
            }
        }
        if path.is_some() {
            self.forms.database.budget.note(Rule::ExactGuard);
        }
        let (united, path) = path.unzip();
        let guard = Guard::meet(path.into_iter().chain([guard]));
        let is_local = guard.is_local();
        let longest = is_local
            .then(|| guard.most(&self.forms.database))
            .transpose()?;
        let tested = entries
            .iter()
            .map(|(group, test, _, conjunct)| (conjunct, test, *group == WINDOWED));
        let chains = (!is_local)
            .then(|| self.chain_sweep(variable, domain, tested))
            .flatten();
        let end = |last| entries.partition_point(|(group, ..)| *group <= last);
        let (windowed, bit_parallel) = (end(WINDOWED), end(BIT_PARALLEL));
        let mut inclusions = entries
            .iter()
            .filter_map(|(.., it)| self.inclusion(it, variable, scope).transpose());
        let inclusion = inclusions.next().transpose()?.map(Box::new);
        let mut tests = Vec::new();
        let mut exact_guards = FxHashMap::default();
        for (_, test, exact, _) in entries {
            exact_guards.extend(exact.map(|exact| (exact, tests.len())));
            tests.push(test);
        }
        let source = self.source(guard, domain, &exact_guards)?;
        self.searches += 1;
        Ok(Search {
            variable,
            source,
            tests,
            windowed,
            bit_parallel,
            united,
            number: self.searches - 1,
            longest,
            chains,
            inclusion,
        })
    }

    /// For a search in which the order of a narrow poset decides some test. Each conjunct comes with
    /// its test, and whether a window decides that.
    fn chain_sweep<'c>(
        &self,
        variable: Variable,
        domain: usize,
        conjuncts: impl Iterator<Item = (&'c Literal, &'c Test<'a>, bool)>,
    ) -> Option<Box<ChainSweep<'a>>>
    where
        'a: 'c,
    {
        let structure = self.forms.database.structure;
        let chains = structure.chains()?;
        let mut sweep = ChainSweep {
            chains,
            borders: Vec::new(),
            has_windows: structure.order().is(chains.order()),
            rising: Vec::new(),
            falling: Vec::new(),
            rest: Search {
                variable,
                source: Source::all(domain),
                tests: Vec::new(),
                windowed: 0,
                bit_parallel: 0,
                united: None,
                number: 0,
                longest: None,
                chains: None,
                inclusion: None,
            },
        };
        for (conjunct, test, is_windowed) in conjuncts {
            let trend = conjunct
                .mentions(variable)
                .then(|| trend(self.forms, conjunct, variable));
            match trend.flatten() {
                Some(_) if conjunct.is_atom() => {
                    let is_below = conjunct.arguments[1] == Operand::Variable(variable);
                    sweep.borders.push(Border {
                        other: conjunct.arguments[usize::from(!is_below)],
                        is_below,
                        positive: conjunct.positive,
                    });
                }
                Some(Trend::Rising) => sweep.rising.push(test.clone()),
                Some(Trend::Falling) => sweep.falling.push(test.clone()),
                None if is_windowed && sweep.has_windows => {}
                None => sweep.rest.tests.push(test.clone()),
            }
        }
        (sweep.borders.len() + sweep.rising.len() + sweep.falling.len() > 0).then(|| sweep.into())
    }

    /// The guard of an atom that has `variable` once, which holds just the values that pass it.
    fn exact_guard(
        &mut self,
        literal: &Literal,
        variable: Variable,
    ) -> Result<Option<Guard>, Exhausted> {
        if !literal.is_atom() || literal.variables().filter(|&it| it == variable).count() != 1 {
            return Ok(None);
        }
        let roles = Role::seeking(variable, |_| false);
        self.guards.of(self.forms, literal, &roles).map(Some)
    }

    fn source(
        &mut self,
        guard: Guard,
        domain: usize,
        exact_guards: &FxHashMap<Guard, usize>,
    ) -> Result<Source<'a>, Exhausted> {
        let database = &self.forms.database;
        let mut source = Source::all(domain);
        let (is_local, inexact) = (guard.is_local(), FxHashMap::default());
        for part in guard.into_parts() {
            self.meter.spend(16)?;
            database.memory.grow(size_of::<Source>())?;
            let test = exact_guards.get(&part).copied();
            match part {
                Guard::Window(window) => source.windows.push(window),
                Guard::Equal(anchor) => source.lists.push((List::One(anchor), test)),
                Guard::Index {
                    relation,
                    position,
                    known,
                } => match (database.tuples(relation), &known[..]) {
                    (Tuples::Pairs(pairs), &[(key, anchor)]) => {
                        let rows = pairs.index(key, &mut self.meter)?;
                        source.lists.push((List::Row(rows, anchor), test));
                    }
                    (Tuples::Wide(relation), [_, ..]) => {
                        let keys = known.iter().map(|&(position, anchor)| {
                            Ok(Key {
                                position,
                                anchor,
                                index: relation.index(position, &mut self.meter)?,
                            })
                        });
                        source.unions.push(Union::Projection {
                            relation,
                            position,
                            keys: keys.try_collect::<_, _, Exhausted>()?,
                        });
                    }
                    // A whole column is not worth its making beside a local guard.
                    (Tuples::Pairs(_) | Tuples::Wide(_), _) if is_local => {}
                    _ => {
                        let column = database.column(relation, position)?;
                        source.lists.push((List::Fixed(column), test));
                    }
                },
                Guard::Closure {
                    step,
                    positive,
                    side,
                    known,
                } => {
                    let lookup = self.lookup(step, side)?;
                    source.unions.push(Union::Closure {
                        lookup,
                        positive,
                        known,
                    });
                }
                Guard::Join(cases) => {
                    let cases = cases.into_iter();
                    let sources = cases.map(|case| self.source(case, domain, &inexact));
                    source.unions.push(Union::Join(sources.try_collect()?));
                }
                Guard::Through {
                    domain: passed,
                    outer,
                    inner,
                } => source.unions.push(Union::Through(Box::new([
                    self.source(*outer, passed, &inexact)?,
                    self.source(*inner, domain, &inexact)?,
                ]))),
                Guard::Meet(_) => unreachable!("intersections are flat"),
            }
        }
        Ok(source)
    }

    fn cheapest_first(&self, mut literals: Vec<Literal>) -> Vec<Literal> {
        literals.sort_by_key(|it| (self.forms.weight(it), matches!(it.head, Head::Relation(_))));
        literals
    }

    fn tests(&mut self, literals: Vec<Literal>, scope: usize) -> Result<Vec<Test<'a>>, Exhausted> {
        let mut tests = Vec::new();
        for literal in self.cheapest_first(literals) {
            tests.push(self.test(&literal, scope)?);
        }
        Ok(tests)
    }

    pub(super) fn test(&mut self, literal: &Literal, scope: usize) -> Result<Test<'a>, Exhausted> {
        let arguments = &literal.arguments;
        self.meter.spend(16 + arguments.len())?;
        let bytes = size_of::<Test>() + size_of_val(&arguments[..]);
        self.forms.database.memory.grow(bytes)?;
        let check = match literal.head {
            Head::True => Check::And(Vec::new()),
            Head::Equal => Check::Equal(arguments[0], arguments[1]),
            Head::Less => Check::Less(arguments[0], arguments[1]),
            Head::Successor => Check::Successor(arguments[0], arguments[1]),
            Head::Below => Check::Below(self.forms.database.chains(), arguments[0], arguments[1]),
            Head::Relation(relation) => self.relation(relation, arguments)?,
            Head::Closure(step) => {
                let side = usize::from(arguments[1] < arguments[0]);
                Check::Closure(self.lookup(step, side)?.into(), arguments.clone())
            }
            Head::Node(id) => {
                let node = self.forms.node(id);
                if node.is_light() && !node.is_quantifier() && !node.is_tabled() {
                    self.connective(node, self.forms.open(node, arguments), scope)?
                } else {
                    let forgets = literal.variables().unique().count() < scope;
                    Check::Call(self.routine(id, forgets)?, arguments.clone())
                }
            }
        };
        let positive = literal.positive;
        Ok(Test { positive, check })
    }

    fn relation(&self, id: RelationId, arguments: &[Operand]) -> Result<Check<'a>, Exhausted> {
        let database = &self.forms.database;
        Ok(match database.tuples(id) {
            Tuples::Set(_) => Check::Member(database.bits(id)?, arguments[0]),
            Tuples::Wide(wide) => Check::Tuple(wide, arguments.into()),
            Tuples::Pairs(pairs) => {
                let (x, y) = (arguments[0], arguments[1]);
                let bit_rows = self.has_bit_rows.then(|| database.bit_rows(id));
                match bit_rows.transpose()?.flatten() {
                    Some(rows) => Check::DensePair(rows, x, y),
                    None => Check::Pair(pairs, x, y),
                }
            }
        })
    }

    fn connective(
        &mut self,
        node: &Compound,
        operands: Vec<Literal>,
        scope: usize,
    ) -> Result<Check<'a>, Exhausted> {
        Ok(match node.connective {
            Connective::Iff => Check::Iff(Box::new([
                self.test(&operands[0], scope)?,
                self.test(&operands[1], scope)?,
            ])),
            Connective::And => Check::And(self.tests(operands, scope)?),
            Connective::Sum(test) => {
                let mut terms = Vec::new();
                for (size, &coefficient) in operands.into_iter().zip(&node.coefficients) {
                    let Head::Node(id) = size.head else {
                        unreachable!("the operands of a sum are sizes");
                    };
                    terms.push((coefficient, self.routine(id, false)?, size.arguments));
                }
                Check::Sum(Sum { terms, test }.into())
            }
            Connective::Quantifier { .. } | Connective::Size { .. } => {
                unreachable!("what binds a variable is a routine")
            }
        })
    }

    /// A heavy routine is cached if it can meet the same arguments twice: if it has two callers, or
    /// one that `forgets` a variable on the way.
    fn routine(&mut self, id: NodeId, forgets: bool) -> Result<usize, Exhausted> {
        let node = self.forms.node(id);
        let is_size = matches!(node.connective, Connective::Size { .. });
        let is_heavy = !node.is_light() && !node.is_tabled() && !is_size;
        if let Some(&number) = self.numbers.get(&id) {
            if is_heavy {
                self.routines[number].memo = Memo::Cache;
            }
            return Ok(number);
        }
        self.forms.database.memory.grow(2 * size_of::<Routine>())?;
        let slots = (0..=node.arity).map(|slot| Operand::Variable(Variable::at(slot)));
        let operands = self.forms.open(node, &slots.collect_vec());
        let body = match node.connective {
            Connective::Quantifier { domain, quota } => {
                Body::Quantifier(self.inner_search(node.arity, domain, operands)?, quota)
            }
            Connective::Size { domain } => {
                Body::Size(self.inner_search(node.arity, domain, operands)?)
            }
            Connective::And | Connective::Iff | Connective::Sum(_) => Body::Test(Test {
                positive: true,
                check: self.connective(node, operands, node.arity)?,
            }),
        };
        let memo = match (node.is_tabled(), is_heavy && forgets) {
            (true, _) if is_size => Memo::Sizes(self.size_table(id)?),
            (true, _) => Memo::Table(self.truth_table(id)?),
            (false, true) => Memo::Cache,
            (false, false) => Memo::None,
        };
        self.numbers.insert(id, self.routines.len());
        self.routines.push(Routine { body, memo });
        Ok(self.routines.len() - 1)
    }

    /// The search of a routine, whose variable comes after its `arity` arguments.
    fn inner_search(
        &mut self,
        arity: usize,
        domain: usize,
        conjuncts: Vec<Literal>,
    ) -> Result<Search<'a>, Exhausted> {
        let variable = Variable::at(arity);
        let roles = Role::seeking(variable, |_| false);
        let guard = self.guards.of_all(self.forms, &conjuncts, &roles)?;
        self.search(Binding { variable, domain }, guard, conjuncts, arity + 1)
    }
}
