//! Formulas as a shared, immutable graph.
//!
//! Calls are never expanded, so 60 definitions that each use the one before twice cost 60 nodes.
//! Each node carries a 128-bit fingerprint of its structure, which does the job of hash-consing
//! without a table: equal formulas are equal keys, across threads and across edits of a file.

use std::hash::{Hash, Hasher};
use std::sync::Arc;
use std::{fmt, iter, mem, ops};

use rustc_hash::FxHashSet;
use smallvec::SmallVec;
use xxhash_rust::xxh3::{xxh3_128, xxh3_128_with_seed};

use super::measures::Shape;
use super::{Atom, Binder, Closure, Comparison, Definition, Sizes, SumTest, Summand, Term, Var};

/// How many values of a variable must satisfy a body.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Quantifier {
    /// At least one.
    Exists,
    /// All.
    Forall,
    /// A number of elements or edges that passes the comparison.
    Counting(Comparison),
}

impl Quantifier {
    /// The quantifier as a comparison on the number of values for which the body has one truth value:
    /// `∀` says that at most 0 make it false. Over sets there are only `∃` and `∀`.
    pub(crate) fn as_count(self) -> (Comparison, bool) {
        match self {
            Self::Exists => (Comparison::AtLeast(1), true),
            Self::Forall => (Comparison::AtMost(0), false),
            Self::Counting(comparison) => (comparison, true),
        }
    }
}

#[derive(Clone, Debug, Hash)]
pub(crate) enum Node {
    Truth(bool),
    Atom(Atom),
    Not(Formula),
    And(Vec<Formula>),
    Or(Vec<Formula>),
    Iff(Formula, Formula),
    Quantified(Quantified),
    /// The body of the definition, evaluated in a frame of its own.
    Call(Definition, Vec<Term>),
    Closure(Closure),
    Sizes(Sizes),
}

#[derive(Clone, Debug, Hash)]
pub(crate) struct Quantified {
    pub(crate) quantifier: Quantifier,
    pub(crate) binder: Binder,
    /// The variable ranges over the members, or the subsets, of this set. The term lies outside
    /// the scope of the binder.
    pub(crate) within: Option<Term>,
    pub(crate) body: Formula,
}

impl Node {
    /// The subformulas that share this node's variables; the body of a call or a step does not.
    pub(crate) fn operands(&self) -> SmallVec<[&Formula; 4]> {
        match self {
            Self::Truth(_) | Self::Atom(_) | Self::Call(..) | Self::Closure(_) => SmallVec::new(),
            Self::Not(body) | Self::Quantified(Quantified { body, .. }) => {
                smallvec::smallvec![body]
            }
            Self::And(operands) | Self::Or(operands) => operands.iter().collect(),
            Self::Iff(left, right) => smallvec::smallvec![left, right],
            Self::Sizes(sizes) => sizes.summands.iter().map(|it| &it.body).collect(),
        }
    }

    /// The terms that stand in this node itself.
    pub(crate) fn terms(&self) -> SmallVec<[&Term; 4]> {
        match self {
            Self::Atom(atom) => atom.terms(),
            Self::Quantified(quantified) => quantified.within.iter().collect(),
            Self::Call(_, arguments) | Self::Closure(Closure { arguments, .. }) => {
                arguments.iter().collect()
            }
            Self::Truth(_)
            | Self::Not(_)
            | Self::And(_)
            | Self::Or(_)
            | Self::Iff(..)
            | Self::Sizes(_) => SmallVec::new(),
        }
    }

    /// The operands, or the body of a call or of a step.
    pub(crate) fn children(&self) -> SmallVec<[&Formula; 4]> {
        let mut children = self.operands();
        if let Self::Call(definition, _)
        | Self::Closure(Closure {
            step: definition, ..
        }) = self
        {
            children.push(definition.body());
        }
        children
    }

    fn free_variables(&self) -> SmallVec<[Var; 4]> {
        let mut free = SmallVec::<[Var; 4]>::new();
        if let Self::Sizes(sizes) = self {
            free.extend(sizes.summands.iter().flat_map(Summand::free));
        } else {
            free.extend(self.operands().into_iter().flat_map(Formula::free).copied());
        }
        if let Self::Quantified(quantified) = self {
            free.retain(|var| *var != quantified.binder.var);
        }
        free.extend(self.terms().into_iter().filter_map(Term::var));
        free.sort_unstable();
        free.dedup();
        free
    }

    fn is_well_formed(&self) -> bool {
        match self {
            Self::Atom(atom) => atom.is_well_formed(),
            Self::Quantified(quantified) => quantified.is_well_formed(),
            Self::Call(definition, arguments) => definition.accepts(arguments),
            Self::Closure(closure) => closure.is_well_formed(),
            Self::Sizes(sizes) => sizes.is_well_formed(),
            Self::Truth(_) | Self::Not(_) | Self::And(_) | Self::Or(_) | Self::Iff(..) => {
                self.operands().into_iter().all(Formula::is_well_formed)
            }
        }
    }
}

impl Quantified {
    fn is_well_formed(&self) -> bool {
        let var = self.binder.var;
        let sort = var.sort();
        let counts_sets = sort.is_set() && matches!(self.quantifier, Quantifier::Counting(_));
        let bounds = |set: &Term| match sort.is_set() {
            true => set.sort() == sort,
            false => set.sort().member() == Some(sort),
        };
        let clashes = |other: &Var| other.index() == var.index() && *other != var;
        self.body.is_well_formed()
            && !counts_sets
            && self.within.iter().all(bounds)
            && !self.body.free().iter().any(clashes)
    }
}

/// A formula of counting monadic second-order logic, with transitive closures and comparisons of sizes.
/// Cloning is cheap.
///
/// Constructors never fail and never simplify. A formula that mixes sorts is refused as
/// [`Error::Malformed`](crate::Error::Malformed) when it is asked about. `Display` writes Ordo source.
///
/// ```
/// use ordo_engine::{Atom, Definition, Formula, Logic, Quantifier, Sort, Var};
///
/// let (x, y) = (Var::new(0, Sort::Element), Var::new(1, Sort::Element));
/// let edge = Formula::atom(Atom::Relation("E".into(), vec![x.into(), y.into()]));
/// let has_neighbour = Formula::quantified(Quantifier::Exists, y.named("y"), None, edge);
///
/// let isolated = Definition::new([x.named("x")], !has_neighbour);
/// assert_eq!(isolated.to_string(), "formula phi(x) = !exists y. E(x, y)");
/// assert_eq!(isolated.measures().logic, Logic::Fo);
/// ```
#[derive(Clone)]
pub struct Formula(Arc<Inner>);

struct Inner {
    node: Node,
    fingerprint: u128,
    free: SmallVec<[Var; 4]>,
    shape: Shape,
    well_formed: bool,
}

impl Formula {
    fn new(node: Node) -> Self {
        let mut bytes = Bytes::default();
        node.hash(&mut bytes);
        let free = node.free_variables();
        Self(Arc::new(Inner {
            fingerprint: xxh3_128(&bytes.0),
            shape: Shape::of(&node, free.len()),
            well_formed: node.is_well_formed(),
            free,
            node,
        }))
    }

    /// `true` or `false`.
    pub fn truth(value: bool) -> Self {
        Self::new(Node::Truth(value))
    }

    /// An atomic formula.
    pub fn atom(atom: Atom) -> Self {
        Self::new(Node::Atom(atom))
    }

    /// The conjunction; true if there are no operands.
    pub fn and(operands: impl IntoIterator<Item = Self>) -> Self {
        Self::new(Node::And(operands.into_iter().collect()))
    }

    /// The disjunction; false if there are no operands.
    pub fn or(operands: impl IntoIterator<Item = Self>) -> Self {
        Self::new(Node::Or(operands.into_iter().collect()))
    }

    /// `self -> conclusion`.
    pub fn implies(self, conclusion: Self) -> Self {
        Self::or([!self, conclusion])
    }

    /// `self <-> other`.
    pub fn iff(self, other: Self) -> Self {
        Self::new(Node::Iff(self, other))
    }

    /// Binds a variable. With `within`, it ranges over the members of that set or, if it is a set
    /// variable, over its subsets.
    pub fn quantified(
        quantifier: Quantifier,
        binder: Binder,
        within: Option<Term>,
        body: Self,
    ) -> Self {
        Self::new(Node::Quantified(Quantified {
            quantifier,
            binder,
            within,
            body,
        }))
    }

    /// The body of `definition` with `arguments` for its parameters.
    pub fn call(definition: Definition, arguments: Vec<Term>) -> Self {
        Self::new(Node::Call(definition, arguments))
    }

    /// That steps lead from the first of `arguments` to the second: one step or more, or if the closure is
    /// `reflexive`, any number. A step leads from the first parameter of `step` to the second, which are
    /// elements. Its other parameters have the other arguments as their values in every step.
    ///
    /// ```
    /// use ordo_engine::{Atom, Budget, Builder, Definition, Family, Formula, Kind, Solver, Sort, Var};
    ///
    /// let [x, y] = [0, 1].map(|index| Var::new(index, Sort::Element));
    /// let pair = || [x.named("x"), y.named("y")];
    /// let edge = Formula::atom(Atom::Relation("E".into(), vec![x.into(), y.into()]));
    /// let leads = Formula::closure(Definition::new(pair(), edge), false, vec![x.into(), y.into()]);
    /// let leads = Definition::new(pair(), leads);
    /// assert_eq!(leads.to_string(), "formula phi(x, y) = E+(x, y)");
    /// assert_eq!(leads.measures().logic.to_string(), "FO+TC");
    ///
    /// let budget = Budget::default();
    /// let path = Builder::family(Kind::Digraph, Family::Path(4), &budget)?.finish()?;
    /// assert_eq!(Solver::new(&budget).count(&path, &leads)?.value, 6_u32.into());
    /// # Ok::<(), ordo_engine::Error>(())
    /// ```
    pub fn closure(step: Definition, reflexive: bool, arguments: Vec<Term>) -> Self {
        Self::new(Node::Closure(Closure {
            step,
            reflexive,
            arguments,
        }))
    }

    /// That a sum passes `test`. Each summand is a coefficient times the number of values of a variable,
    /// for elements or for edges, that satisfy a formula.
    ///
    /// ```
    /// use ordo_engine::{Atom, Budget, Builder, Definition, Family, Formula, Kind, Solver, Sort};
    /// use ordo_engine::{SumTest, Var};
    ///
    /// let [x, y, z] = [0, 1, 2].map(|index| Var::new(index, Sort::Element));
    /// let edge = |from: Var| Formula::atom(Atom::Relation("E".into(), vec![from.into(), z.into()]));
    /// let difference = [(1, z.named("z"), edge(x)), (-1, z.named("z"), edge(y))];
    /// let heavier = Formula::sizes(difference, SumTest::AtLeast(1));
    /// let heavier = Definition::new([x.named("x"), y.named("y")], heavier);
    /// assert_eq!(
    ///     heavier.to_string(),
    ///     "formula phi(x, y) = |{z | E(x, z)}| >= |{z | E(y, z)}| + 1"
    /// );
    ///
    /// // Each of the three inner vertices has more neighbours than each of the two ends.
    /// let budget = Budget::default();
    /// let path = Builder::family(Kind::Graph, Family::Path(5), &budget)?.finish()?;
    /// assert_eq!(Solver::new(&budget).count(&path, &heavier)?.value, 6_u32.into());
    /// # Ok::<(), ordo_engine::Error>(())
    /// ```
    pub fn sizes(sum: impl IntoIterator<Item = (i64, Binder, Formula)>, test: SumTest) -> Self {
        let summand = |(coefficient, binder, body)| Summand {
            coefficient,
            binder,
            body,
        };
        let summands = sum.into_iter().map(summand).collect();
        Self::new(Node::Sizes(Sizes { summands, test }))
    }

    /// The same formula with `offset` added to its [`quantifier_rank`](crate::Measures::quantifier_rank),
    /// which stays at least 0. The formulas that are built from it start from that rank. This is for a
    /// shorthand that binds more or fewer variables than the formula that it stands for.
    ///
    /// The meaning and all other measures stay. Since their ranks differ, the two do not count as equal.
    ///
    /// ```
    /// use ordo_engine::{Atom, Definition, Formula, Quantifier, Sort, Var};
    ///
    /// // `Red = {}`, written with a quantifier.
    /// let x = Var::new(0, Sort::Element);
    /// let red = Formula::atom(Atom::Relation("Red".into(), vec![x.into()]));
    /// let none = Formula::quantified(Quantifier::Forall, x.named("x"), None, !red);
    /// let measures = Definition::new([], none.with_rank_offset(-1)).measures();
    /// assert_eq!((measures.quantifier_rank, measures.plain_rank), (0, Some(1)));
    /// ```
    pub fn with_rank_offset(self, offset: i8) -> Self {
        let shape = self.shape().with_rank_offset(offset);
        if shape.reported_rank == self.shape().reported_rank {
            return self;
        }
        let mut bytes = Bytes::default();
        (&self, offset).hash(&mut bytes);
        Self(Arc::new(Inner {
            node: self.node().clone(),
            fingerprint: xxh3_128_with_seed(&bytes.0, 1),
            free: self.0.free.clone(),
            shape,
            well_formed: self.0.well_formed,
        }))
    }

    pub(crate) fn node(&self) -> &Node {
        &self.0.node
    }

    /// This formula with its free variables as parameters, in ascending order and without names.
    pub(crate) fn abstracted(&self) -> Definition {
        Definition::new(self.free().iter().map(|var| var.named("")), self.clone())
    }

    /// This formula and all below it, through calls, each once.
    pub(crate) fn subformulas(&self) -> impl Iterator<Item = &Self> {
        let (mut pending, mut seen) = (vec![self], FxHashSet::default());
        iter::from_fn(move || {
            let formula = pending.pop()?;
            let children = formula.node().children().into_iter();
            pending.extend(children.filter(|child| seen.insert(*child)));
            Some(formula)
        })
    }

    /// The free variables, in ascending order.
    pub(crate) fn free(&self) -> &[Var] {
        &self.0.free
    }

    pub(crate) fn shape(&self) -> &Shape {
        &self.0.shape
    }

    pub(super) fn is_well_formed(&self) -> bool {
        self.0.well_formed
    }
}

impl ops::Not for Formula {
    type Output = Self;

    fn not(self) -> Self {
        Self::new(Node::Not(self))
    }
}

impl PartialEq for Formula {
    fn eq(&self, other: &Self) -> bool {
        self.0.fingerprint == other.0.fingerprint
    }
}

impl Eq for Formula {}

impl Hash for Formula {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u128(self.0.fingerprint);
    }
}

/// Shows the fingerprint alone, because the expanded formula can be exponentially long.
impl fmt::Debug for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Formula({:032x})", self.0.fingerprint)
    }
}

/// A long chain of calls would overflow the stack if it were dropped recursively.
impl Drop for Inner {
    fn drop(&mut self) {
        const SHALLOW: usize = 64;
        if self.shape.depth <= SHALLOW || matches!(self.node, Node::Truth(_)) {
            return;
        }
        let mut pending = vec![mem::replace(&mut self.node, Node::Truth(true))];
        while let Some(node) = pending.pop() {
            let children: Vec<Formula> = node.children().into_iter().cloned().collect();
            drop(node);
            for mut child in children
                .into_iter()
                .filter_map(|child| Arc::into_inner(child.0))
            {
                pending.push(mem::replace(&mut child.node, Node::Truth(true)));
            }
        }
    }
}

/// Collects what a node feeds to a hasher, to fingerprint it in one step.
#[derive(Default)]
struct Bytes(SmallVec<[u8; 128]>);

impl Hasher for Bytes {
    fn write(&mut self, bytes: &[u8]) {
        self.0.extend_from_slice(bytes);
    }

    fn finish(&self) -> u64 {
        xxh3_128(&self.0) as u64
    }
}
