//! Lowers resolved formulas to the engine's core logic. All shorthand ends here.
//!
//! With k = 2, `exists X[1..k]. forall i in 1..k. X[i] ∩ Red != ∅` becomes
//!
//! ```text
//! exists X[1] X[2]. !(forall z. !(z in X[1] & z in Red)) & !(forall z. !(z in X[2] & z in Red))
//! ```
//!
//! Numbers get their values, a family becomes its members, and a quantifier over a range becomes a
//! conjunction or a disjunction. That is the *expansion*, and its size is limited.

mod atoms;
mod calls;
mod command;
mod definitions;
mod fault;
mod premise;
mod quantifiers;
mod scope;
mod sets;
mod sizes;

use ordo_engine::{Atom, Definition, Formula, Kind, Sort, Term, Var};
use ordo_syntax::internal as syntax;
use ordo_syntax::internal::{
    Code, Expr, ExprKind, Predicate, PredicateKind, Program, Span, SymbolId, Variable,
};
use rustc_hash::FxHashMap;

pub(crate) use self::command::{Case, Question};
pub(crate) use self::definitions::Definitions;
pub(crate) use self::fault::Fault;
pub(crate) use self::scope::Scope;

/// The most subformulas that the expansion of one item may add to those that are written.
const LARGEST: usize = 250_000;

/// So many terms count as one more subformula, since long arithmetic takes time too.
const TERMS_IN_A_SUBFORMULA: usize = 12;

/// The most subformulas inside each other, through the calls that are expanded. What is written in one
/// item never reaches it.
const DEEPEST: usize = 1500;

/// With less stack than this left, the next level of nesting gets a new one.
const STACK_FOR_A_LEVEL: usize = 256 << 10;

pub(crate) fn kind(kind: syntax::StructureKind) -> Kind {
    match kind {
        syntax::StructureKind::Graph => Kind::Graph,
        syntax::StructureKind::Digraph => Kind::Digraph,
        syntax::StructureKind::Poset => Kind::Poset,
        syntax::StructureKind::Structure => Kind::Structure,
        syntax::StructureKind::Word => Kind::Word,
    }
}

type Result<T> = std::result::Result<T, Fault>;

/// A formula, or the value that comparisons of numbers have given it.
#[derive(Clone)]
enum Lowered {
    Decided(bool),
    Open(Formula),
}

impl Lowered {
    fn formula(self) -> Formula {
        match self {
            Self::Decided(value) => Formula::truth(value),
            Self::Open(formula) => formula,
        }
    }

    fn negated(self) -> Self {
        match self {
            Self::Decided(value) => Self::Decided(!value),
            Self::Open(formula) => Self::Open(!formula),
        }
    }

    /// The conjunction, or else the disjunction. It takes no operand after one that decides it.
    fn joined(is_and: bool, operands: impl Iterator<Item = Result<Self>>) -> Result<Self> {
        let mut open = Vec::new();
        for operand in operands {
            match operand? {
                Self::Decided(value) if value != is_and => return Ok(Self::Decided(value)),
                Self::Decided(_) => {}
                Self::Open(formula) => open.push(formula),
            }
        }
        Ok(match open.is_empty() {
            true => Self::Decided(is_and),
            false => Self::Open(joined(is_and, open)),
        })
    }
}

/// The conjunction or else the disjunction of `operands`. One operand stands alone.
fn joined(is_and: bool, mut operands: Vec<Formula>) -> Formula {
    match (operands.len(), is_and) {
        (1, _) => operands.swap_remove(0),
        (_, true) => Formula::and(operands),
        (_, false) => Formula::or(operands),
    }
}

/// Lowers one item, or parts of it.
pub(crate) struct Lowering<'a> {
    pub(crate) program: &'a Program,
    /// By formula, as in [`Definitions`].
    definitions: &'a [Option<Definition>],
    instances: FxHashMap<calls::Instance, calls::Expanded>,
    /// The subformulas that may still be made.
    room: usize,
    nesting: usize,
    /// The ranges and expanded calls around the present subformula.
    expansions: usize,
    /// The variables that have been put into atoms, if a set term is being made a definition.
    mentioned: Option<Vec<(Var, Sort)>>,
    /// Whether numbers are left open. Each range then has one number and each family one member, and
    /// nothing is decided. The result has the right logic, order and symbols, but not the right meaning.
    is_sketch: bool,
}

impl<'a> Lowering<'a> {
    /// `item` is where the text to be lowered stands.
    fn new(program: &'a Program, definitions: &'a [Option<Definition>], item: Span) -> Self {
        Self {
            program,
            definitions,
            instances: FxHashMap::default(),
            room: LARGEST + 2 * item.range().len(),
            nesting: 0,
            expansions: 0,
            mentioned: None,
            is_sketch: false,
        }
    }

    /// `body` as a query for `variables`, which are bound after those of `scope`. The result has their
    /// members' names too.
    pub(crate) fn query(
        &mut self,
        variables: &[Variable],
        body: &Expr,
        mut scope: Scope,
    ) -> Result<(Definition, Vec<String>)> {
        for variable in variables {
            self.bind(variable, &mut scope)?;
        }
        let body = self.formula(body, &mut scope)?;
        Ok((scope.definition(body), scope.names()))
    }

    /// The sketch of a subformula with `variables` in scope, if it depends on their numbers, and else the
    /// subformula itself. The second part says which.
    pub(crate) fn part<'v>(
        &mut self,
        variables: impl IntoIterator<Item = &'v Variable>,
        expr: &Expr,
    ) -> Result<(Definition, bool)> {
        let variables: Vec<_> = variables.into_iter().collect();
        let is_number =
            |it: &Variable| matches!(it.sort, syntax::Sort::Number | syntax::Sort::Structure);
        let mut used = expr
            .subterms()
            .filter_map(|term| variables.get(term.depth()?));
        let is_sketch =
            used.any(|it| is_number(it) || it.terms().any(|end| end.constant().is_none()));
        let mut scope = Scope::default();
        for variable in variables {
            self.is_sketch = is_sketch || variable.terms().any(|end| end.constant().is_none());
            match is_number(variable) {
                true => scope.bind_number(1),
                false => self.bind(variable, &mut scope)?,
            }
        }
        self.is_sketch = is_sketch;
        let body = self.formula(expr, &mut scope);
        self.is_sketch = false;
        Ok((scope.definition(body?), is_sketch))
    }

    /// The query for the tuples of a comprehension in the body of a structure.
    pub(crate) fn relation_query(&mut self, it: &syntax::Comprehension) -> Result<Definition> {
        let mut scope = Scope::default();
        let (members, mut operands) =
            self.bind_bounded(&it.variables, it.bound.as_ref(), &mut scope)?;
        operands.push(self.formula(&it.body, &mut scope)?);
        Ok(Definition::new(members, Formula::and(operands)))
    }

    /// The queries for the elements and the edges of an `interpret`.
    pub(crate) fn interpretation(
        &self,
        domain: Predicate,
        adjacent: Predicate,
    ) -> Option<[Definition; 2]> {
        let [x, y] = [0, 1].map(|index| Var::new(index, Sort::Element));
        let apply = |predicate: Predicate, vars: &[Var]| {
            let terms = vars.iter().map(|&var| var.into()).collect();
            match predicate.kind {
                PredicateKind::Formula(id) => {
                    Some(Formula::call(self.definitions[id.0].clone()?, terms))
                }
                PredicateKind::Relation(symbol) => Some(self.relation(symbol, terms)),
            }
        };
        let edge = Formula::and([
            apply(domain, &[x])?,
            apply(domain, &[y])?,
            apply(adjacent, &[x, y])?,
        ]);
        Some([
            Definition::new([x.named("x")], apply(domain, &[x])?),
            Definition::new([x.named("x"), y.named("y")], edge),
        ])
    }

    pub(crate) fn formula(&mut self, expr: &Expr, scope: &mut Scope) -> Result<Formula> {
        self.expr(expr, scope).map(Lowered::formula)
    }

    fn expr(&mut self, expr: &Expr, scope: &mut Scope) -> Result<Lowered> {
        let terms = match self.expansions {
            0 => 0,
            _ => expr
                .terms()
                .into_iter()
                .flat_map(|it| it.subterms())
                .count(),
        };
        self.spend(1 + terms / TERMS_IN_A_SUBFORMULA, expr.span)?;
        self.deeper(expr.span, |this| this.connective(expr, scope))
    }

    fn connective(&mut self, expr: &Expr, scope: &mut Scope) -> Result<Lowered> {
        use Lowered::{Decided, Open};
        Ok(match &expr.kind {
            ExprKind::Not(body) => self.expr(body, scope)?.negated(),
            ExprKind::And(operands) | ExprKind::Or(operands) => {
                let is_and = matches!(expr.kind, ExprKind::And(_));
                Lowered::joined(is_and, operands.iter().map(|it| self.expr(it, scope)))?
            }
            ExprKind::Implies(premise, conclusion) => match self.expr(premise, scope)?.negated() {
                Decided(true) => Decided(true),
                escape => {
                    let sides = [Ok(escape), self.expr(conclusion, scope)];
                    Lowered::joined(false, sides.into_iter())?
                }
            },
            ExprKind::Iff(left, right) => match (self.expr(left, scope)?, self.expr(right, scope)?)
            {
                (Open(left), Open(right)) => Open(left.iff(right)),
                (Decided(true), other) | (other, Decided(true)) => other,
                (Decided(false), other) | (other, Decided(false)) => other.negated(),
            },
            ExprKind::Quantified(it) => self.quantified(it, expr.span, scope, Vec::new())?,
            _ => self.atom(expr, scope)?,
        })
    }

    fn relation(&self, symbol: SymbolId, terms: Vec<Term>) -> Formula {
        Formula::atom(Atom::Relation(
            self.program[symbol].name.as_str().into(),
            terms,
        ))
    }

    /// Makes sure that there is room for `count` more subformulas.
    fn reserve(&self, count: u128, span: Span) -> Result<()> {
        if count <= self.room as u128 {
            return Ok(());
        }
        let message = format!("this expands to more than {LARGEST} subformulas");
        Err(Fault::new(Code::Limit, span, message))
    }

    fn spend(&mut self, count: usize, span: Span) -> Result<()> {
        self.reserve(count as u128, span)?;
        self.room -= count;
        Ok(())
    }

    fn deeper<T>(&mut self, span: Span, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.nesting == DEEPEST {
            let message =
                format!("the expansion of this is nested more than {DEEPEST} levels deep");
            return Err(Fault::new(Code::Limit, span, message));
        }
        self.nesting += 1;
        let result = stacker::maybe_grow(STACK_FOR_A_LEVEL, 16 * STACK_FOR_A_LEVEL, || work(self));
        self.nesting -= 1;
        result
    }

    /// Does `work` that is repeated, or is not written in the item.
    fn expanding<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.expansions += 1;
        let result = work(self);
        self.expansions -= 1;
        result
    }
}
