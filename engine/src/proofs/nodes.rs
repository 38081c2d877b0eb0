//! A claim as a graph of nodes in which subformulas that differ only in their variables are one node.
//!
//! `∃z. E(x, z)` and `∃u. E(y, u)` are both the node "some value of slot 1 has an edge from slot 0", used with x
//! and with y for its slot 0. A node's free variables are its first *slots*, and those that it binds come next.
//! Calls are gone, `succ` and the atoms about whole sets are spelled out, and a unary relation is a set.
//!
//! A proof gives each of its names a value, so no sort may be empty, and a structure may have no edge. So the sort of edges
//! has a further value, and a quantifier over edges is confined to a set, [`EDGES`], that has only the real ones.

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use crate::logic::{self, Atom, Comparison, Formula, Sort, SumTest, Symbol, Term, Var};
use crate::resources::{Budget, Exhausted, Meter, Reservation};

const BYTES_A_NODE: usize = 400;

/// The numbers of bound variables start here while a node is made, above those of a formula's own.
const BOUND: u32 = 1 << 16;

/// The index of a variable for an edge set that no formula has.
const EDGES: u16 = u16::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Argument {
    Slot(u32, Sort),
    /// A position in [`Nodes::symbols`].
    Symbol(usize),
}

/// A node with a value for each of its free slots, or the negation of that.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Use {
    pub(super) node: usize,
    pub(super) sign: bool,
    pub(super) arguments: SmallVec<[Argument; 4]>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Kind {
    Equal,
    Less,
    Member,
    Relation(Symbol),
    Incident,
    Linked,
    /// True if it has no operand.
    And(Vec<Use>),
    Iff([Use; 2]),
    /// So many values, 1 or more, satisfy the body.
    AtLeast(u64, Sort, Use),
    /// From slot 0 to slot 1, with whether it is reflexive. The step binds its two ends.
    Closure(bool, Use),
    /// Each summand binds one slot.
    Sum(Vec<(i64, Sort, Use)>, SumTest),
}

impl Kind {
    pub(super) fn uses(&self) -> Vec<&Use> {
        match self {
            Self::Equal
            | Self::Less
            | Self::Member
            | Self::Relation(_)
            | Self::Incident
            | Self::Linked => Vec::new(),
            Self::And(all) => all.iter().collect(),
            Self::Iff(both) => both.iter().collect(),
            Self::AtLeast(.., body) | Self::Closure(_, body) => vec![body],
            Self::Sum(summands, _) => summands.iter().map(|it| &it.2).collect(),
        }
    }
}

impl Use {
    pub(super) fn signed(self, sign: bool) -> Self {
        let sign = self.sign == sign;
        Self { sign, ..self }
    }

    /// Its arguments, given the values of the slots of the node around it. A symbol's value is `symbol` of its number.
    pub(super) fn values<T: Copy>(
        &self,
        slots: &[T],
        symbol: impl Fn(usize) -> T,
    ) -> SmallVec<[T; 4]> {
        let value = |argument: &Argument| match *argument {
            Argument::Slot(slot, _) => slots[slot as usize],
            Argument::Symbol(number) => symbol(number),
        };
        self.arguments.iter().map(value).collect()
    }

    fn renamed(&self, image: impl FnMut(Argument) -> Argument) -> Self {
        let arguments = self.arguments.iter().copied().map(image).collect();
        Self { arguments, ..*self }
    }
}

pub(super) struct Nodes<'a> {
    /// Each with the sorts of its free slots. A node comes after those that it uses.
    nodes: IndexSet<(Kind, Vec<Sort>), FxBuildHasher>,
    uses_order: Vec<bool>,
    /// The constants, unary relations and empty sets, and the parameters of the claim.
    pub(super) symbols: IndexSet<Term, FxBuildHasher>,
    done: FxHashMap<Formula, Use>,
    meter: Meter<'a>,
    memory: Reservation<'a>,
}

fn slot(var: Var) -> Argument {
    Argument::Slot(var.index() as u32, var.sort())
}

fn bound(number: u32, sort: Sort) -> Argument {
    Argument::Slot(BOUND + number, sort)
}

impl<'a> Nodes<'a> {
    pub(super) fn new(budget: &'a Budget) -> Self {
        Self {
            nodes: IndexSet::default(),
            uses_order: Vec::new(),
            symbols: IndexSet::default(),
            done: FxHashMap::default(),
            meter: budget.meter(),
            memory: budget.empty_reservation(),
        }
    }

    pub(super) fn kind(&self, node: usize) -> &Kind {
        &self.nodes[node].0
    }

    /// Those of its free slots.
    pub(super) fn sorts(&self, node: usize) -> &[Sort] {
        &self.nodes[node].1
    }

    pub(super) fn len(&self) -> usize {
        self.nodes.len()
    }

    pub(super) fn uses_order(&self, node: usize) -> bool {
        self.uses_order[node]
    }

    /// The node that says that two values of this sort are equal, if it has been made.
    pub(super) fn equality(&self, sort: Sort) -> Option<usize> {
        self.nodes.get_index_of(&(Kind::Equal, vec![sort; 2]))
    }

    /// `formula`, with a symbol for each of its free variables.
    pub(super) fn closed(&mut self, formula: &Formula) -> Result<Use, Exhausted> {
        let open = self.formula(formula)?;
        Ok(open.renamed(|argument| match argument {
            Argument::Slot(index, sort) => Argument::Symbol(
                self.symbols
                    .insert_full(Var::new(index as u16, sort).into())
                    .0,
            ),
            symbol => symbol,
        }))
    }

    fn term(&mut self, term: &Term) -> Argument {
        term.var().map_or_else(
            || Argument::Symbol(self.symbols.insert_full(term.clone()).0),
            slot,
        )
    }

    fn sort(&self, argument: Argument) -> Sort {
        match argument {
            Argument::Slot(_, sort) => sort,
            Argument::Symbol(number) => self.symbols[number].sort(),
        }
    }

    fn intern(&mut self, kind: Kind, arguments: &[Argument]) -> Result<Use, Exhausted> {
        let size = 1 + kind
            .uses()
            .iter()
            .map(|it| 1 + it.arguments.len() / 4)
            .sum::<usize>();
        self.meter.spend(64 * size)?;
        let uses_order =
            kind == Kind::Less || kind.uses().iter().any(|it| self.uses_order[it.node]);
        let sorts = arguments.iter().map(|&it| self.sort(it)).collect();
        let (node, is_new) = self.nodes.insert_full((kind, sorts));
        if is_new {
            self.memory.grow(BYTES_A_NODE * size)?;
            self.uses_order.push(uses_order);
        }
        Ok(Use {
            node,
            sign: true,
            arguments: arguments.into(),
        })
    }

    /// The node that `make` builds of the `parts`. Its free slots are the `ends` and then the other variables of
    /// the parts, as they first occur. Those that are [`bound`] come after them.
    fn node(
        &mut self,
        ends: &[Argument],
        parts: &[Use],
        make: impl FnOnce(Vec<Use>) -> Kind,
    ) -> Result<Use, Exhausted> {
        let all = parts.iter().flat_map(|it| it.arguments.iter().copied());
        let free: IndexSet<Argument, FxBuildHasher> = all
            .filter(|it| matches!(it, Argument::Slot(..BOUND, _)))
            .collect();
        let image = |argument| match (argument, free.get_index_of(&argument)) {
            (Argument::Slot(_, sort), Some(at)) => Argument::Slot((ends.len() + at) as u32, sort),
            (Argument::Slot(number, sort), None) => {
                Argument::Slot((ends.len() + free.len()) as u32 + number - BOUND, sort)
            }
            (symbol, _) => symbol,
        };
        let kind = make(parts.iter().map(|it| it.renamed(image)).collect());
        self.intern(kind, &ends.iter().chain(&free).copied().collect_vec())
    }

    fn and(&mut self, parts: Vec<Use>) -> Result<Use, Exhausted> {
        match <[Use; 1]>::try_from(parts) {
            Ok([only]) => Ok(only),
            Err(parts) => self.node(&[], &parts, Kind::And),
        }
    }

    /// Uses whose conjunction is `whole`. Long or deep ones stay as they are.
    fn conjuncts(&self, whole: Use) -> Vec<Use> {
        let (mut pending, mut conjuncts, mut steps) = (vec![whole], Vec::new(), 0);
        while let Some(next) = pending.pop() {
            steps += 1;
            match self.kind(next.node) {
                Kind::And(all) if next.sign && steps + all.len() < 256 => {
                    pending.extend(all.iter().rev().map(|it| Use {
                        arguments: it.values(&next.arguments, Argument::Symbol),
                        ..*it
                    }))
                }
                _ => conjuncts.push(next),
            }
        }
        conjuncts
    }

    pub(super) fn is_real_edge(&mut self, edge: Argument) -> Result<Use, Exhausted> {
        let all = self
            .symbols
            .insert_full(Var::new(EDGES, Sort::EdgeSet).into());
        self.intern(Kind::Member, &[edge, Argument::Symbol(all.0)])
    }

    /// `own` is the variable that is counted. Conjuncts without it stay outside.
    fn at_least(&mut self, count: u64, own: Argument, parts: Vec<Use>) -> Result<Use, Exhausted> {
        let is_real = (self.sort(own) == Sort::Edge).then(|| self.is_real_edge(own));
        let parts = parts
            .into_iter()
            .chain(is_real.transpose()?)
            .flat_map(|it| self.conjuncts(it))
            .collect_vec();
        let (inside, mut outside): (Vec<_>, Vec<_>) = parts
            .into_iter()
            .partition(|it| it.arguments.contains(&own));
        let (sort, body) = (self.sort(own), self.and(inside)?);
        if count > 1 && !sort.is_set() {
            self.intern(Kind::Equal, &[own; 2])?;
        }
        let body = body.renamed(|it| if it == own { bound(0, sort) } else { it });
        outside.push(self.node(&[], &[body], |mut it| {
            Kind::AtLeast(count, sort, it.remove(0))
        })?);
        self.and(outside)
    }

    fn counted(
        &mut self,
        comparison: Comparison,
        own: Argument,
        parts: Vec<Use>,
    ) -> Result<Use, Exhausted> {
        let (least, too_many) = comparison.range();
        let bounds = (least > 0)
            .then_some((least, true))
            .into_iter()
            .chain(too_many.map(|it| (it, false)));
        let all =
            bounds.map(|(count, sign)| Ok(self.at_least(count, own, parts.clone())?.signed(sign)));
        let all = all.collect::<Result<_, Exhausted>>()?;
        self.and(all)
    }

    /// A variable for the members of `set`, which no formula has.
    fn member_of(&self, set: Argument) -> Argument {
        Argument::Slot(BOUND - 1, self.sort(set).member().unwrap_or(Sort::Element))
    }

    fn subset(&mut self, part: Argument, whole: Argument) -> Result<Use, Exhausted> {
        let own = self.member_of(part);
        let (inside, outside) = (
            self.intern(Kind::Member, &[own, part])?,
            self.intern(Kind::Member, &[own, whole])?,
        );
        self.counted(
            Comparison::AtMost(0),
            own,
            vec![inside, outside.signed(false)],
        )
    }

    fn sum(
        &mut self,
        summands: Vec<(i64, Argument, Use)>,
        test: SumTest,
    ) -> Result<Use, Exhausted> {
        let heads = summands
            .iter()
            .map(|it| (it.0, self.sort(it.1)))
            .collect_vec();
        let bind = |((_, own, body), head): (&(_, Argument, Use), &(_, Sort))| {
            body.renamed(|it| if it == *own { bound(0, head.1) } else { it })
        };
        let bodies = summands.iter().zip(&heads).map(bind).collect_vec();
        self.node(&[], &bodies, |all| {
            Kind::Sum(
                heads
                    .into_iter()
                    .zip(all)
                    .map(|(head, it)| (head.0, head.1, it))
                    .collect(),
                test,
            )
        })
    }

    fn atom(&mut self, atom: &Atom) -> Result<Use, Exhausted> {
        let terms = atom
            .terms()
            .into_iter()
            .map(|it| self.term(it))
            .collect_vec();
        let own = self.member_of(terms[0]);
        match atom {
            Atom::Relation(name, _) if terms.len() == 1 => {
                let set = self.term(&Term::Relation(name.clone()));
                self.intern(Kind::Member, &[terms[0], set])
            }
            Atom::Relation(name, _) => self.intern(Kind::Relation(name.clone()), &terms),
            Atom::Equal(a, _) if a.sort().is_set() => {
                let both = vec![
                    self.subset(terms[0], terms[1])?,
                    self.subset(terms[1], terms[0])?,
                ];
                self.and(both)
            }
            Atom::Equal(..) => self.intern(Kind::Equal, &terms),
            Atom::Less(..) => self.intern(Kind::Less, &terms),
            Atom::Successor(..) => {
                let between = vec![
                    self.intern(Kind::Less, &[terms[0], own])?,
                    self.intern(Kind::Less, &[own, terms[1]])?,
                ];
                let both = vec![
                    self.intern(Kind::Less, &terms)?,
                    self.at_least(1, own, between)?.signed(false),
                ];
                self.and(both)
            }
            Atom::Member(..) => self.intern(Kind::Member, &terms),
            Atom::Subset(..) => self.subset(terms[0], terms[1]),
            Atom::Incident(..) => self.intern(Kind::Incident, &terms),
            Atom::Linked(..) => self.intern(Kind::Linked, &terms),
            Atom::Cardinality(_, comparison) => {
                let member = self.intern(Kind::Member, &[own, terms[0]])?;
                self.counted(*comparison, own, vec![member])
            }
            &Atom::Residue {
                modulus, remainder, ..
            } => {
                let member = self.intern(Kind::Member, &[own, terms[0]])?;
                self.sum(
                    vec![(1, own, member)],
                    SumTest::Residue { modulus, remainder },
                )
            }
        }
    }

    /// The body of a definition, with `values` for its parameters.
    fn call(&mut self, callee: &logic::Definition, values: &[Argument]) -> Result<Use, Exhausted> {
        let images: FxHashMap<_, _> = callee
            .parameters()
            .iter()
            .map(|it| slot(it.var))
            .zip(values)
            .collect();
        Ok(self
            .formula(callee.body())?
            .renamed(|it| images.get(&it).map_or(it, |it| **it)))
    }

    fn quantified(&mut self, quantified: &logic::Quantified) -> Result<Use, Exhausted> {
        let (var, (comparison, sought)) = (quantified.binder.var, quantified.quantifier.as_count());
        // The range may be a variable that this one hides.
        let own = Argument::Slot(BOUND - 2, var.sort());
        let body = self.formula(&quantified.body)?.signed(sought);
        let mut parts = vec![body.renamed(|it| if it == slot(var) { own } else { it })];
        if let Some(range) = quantified.within.as_ref().map(|it| self.term(it)) {
            parts.insert(
                0,
                match var.sort().is_set() {
                    true => self.subset(own, range)?,
                    false => self.intern(Kind::Member, &[own, range])?,
                },
            );
        }
        self.counted(comparison, own, parts)
    }

    /// Its slots are the indexes of the formula's variables.
    fn formula(&mut self, formula: &Formula) -> Result<Use, Exhausted> {
        if let Some(known) = self.done.get(formula) {
            return Ok(known.clone());
        }
        // The two highest indexes are kept for the variables that are made here.
        if formula
            .free()
            .iter()
            .any(|it| it.index() as u32 >= BOUND - 2)
        {
            return Err(Exhausted::Memory);
        }
        let terms = formula
            .node()
            .terms()
            .into_iter()
            .map(|it| self.term(it))
            .collect_vec();
        let found = match formula.node() {
            logic::Node::Truth(value) => self.and(Vec::new())?.signed(*value),
            logic::Node::Atom(atom) => self.atom(atom)?,
            logic::Node::Not(body) => self.formula(body)?.signed(false),
            logic::Node::And(all) | logic::Node::Or(all) => {
                let is_and = matches!(formula.node(), logic::Node::And(_));
                let parts = all.iter().map(|it| Ok(self.formula(it)?.signed(is_and)));
                let parts = parts.collect::<Result<_, Exhausted>>()?;
                self.and(parts)?.signed(is_and)
            }
            logic::Node::Iff(left, right) => {
                let both = [self.formula(left)?, self.formula(right)?];
                self.node(&[], &both, |it| Kind::Iff([it[0].clone(), it[1].clone()]))?
            }
            logic::Node::Quantified(quantified) => self.quantified(quantified)?,
            logic::Node::Call(callee, _) => self.call(callee, &terms)?,
            logic::Node::Closure(closure) => self.closure(closure, &terms)?,
            logic::Node::Sizes(sizes) => {
                let summands = sizes
                    .summands
                    .iter()
                    .map(|it| Ok((it.coefficient, slot(it.binder.var), self.formula(&it.body)?)));
                let summands = summands.collect::<Result<_, Exhausted>>()?;
                self.sum(summands, sizes.test)?
            }
        };
        self.memory.grow(BYTES_A_NODE)?;
        self.done.insert(formula.clone(), found.clone());
        Ok(found)
    }

    /// The node does not depend on the fixed arguments, so that an axiom about it serves all its uses.
    fn closure(&mut self, closure: &logic::Closure, terms: &[Argument]) -> Result<Use, Exhausted> {
        let fixed = (2..terms.len()).map(|at| Argument::Slot(at as u32, self.sort(terms[at])));
        let generic = [0, 1]
            .map(|it| bound(it, Sort::Element))
            .into_iter()
            .chain(fixed)
            .collect_vec();
        let step = self.call(&closure.step, &generic)?;
        let ends = [0, 1].map(|it| Argument::Slot(it, Sort::Element));
        let node = self.node(&ends, &[step], |mut it| {
            Kind::Closure(closure.reflexive, it.remove(0))
        })?;
        Ok(Use {
            arguments: node.values(terms, Argument::Symbol),
            ..node
        })
    }
}
