//! A ground problem as a *0-1 program*: linear constraints on bits, and constraints on graphs.
//!
//! A smallest dominating set of the path a – b – c is the program
//!
//! ```text
//! minimise a + b + c    with the rows    a + b ≥ 1,    a + b + c ≥ 1,    b + c ≥ 1
//! ```
//!
//! A [`Row`] whose weights and bound are all 1 is a *clause*. A [`Graph`] has a literal on each vertex
//! and edge, and demands that what is present be connected, or have no cycle.
//!
//! 1. [`extract`] reads the program off a circuit, if each quantifier gate in it is such a demand.
//! 2. [`presolve`] shrinks it, and [`parts`] splits what is left. Here it drops the second row, finds that
//!    b can stand in for a and for c, and is left with b = 1.
//! 3. [`minimise`] and [`count`] solve each part: by [`tables`] along a tree decomposition, by
//!    [`linear`] programming, by a search with [`components`], or by the SAT [`solver`].

mod components;
pub(super) mod count;
pub(super) mod extract;
mod graph;
mod linear;
pub(super) mod minimise;
mod parts;
mod presolve;
mod solver;
mod tables;
#[cfg(test)]
mod tests;
pub(super) mod tuning;

use smallvec::SmallVec;

use self::graph::Graph;
use self::tuning::Tuning;
use crate::engines::method::Problem;
use crate::primitives::{Lists, Signed};
use crate::resources::{Budget, Exhausted};
use crate::value::Element;

/// A variable of a program or its negation. The variable 0 is the constant true.
pub(super) type Lit = Signed;

/// The element of the structure that a variable, a row or a vertex is about, if there is one. It only
/// guides the search for a decomposition.
type Home = Option<Element>;

/// An upper bound on the memory for one term of a program, with its indexes and a copy.
const BYTES_A_TERM: usize = 96;

/// What a program is solved for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    /// One cheapest solution must be kept.
    Minimise,
    /// The number of solutions must be kept.
    Count,
}

/// What all work on a program shares.
#[derive(Clone, Copy)]
pub(super) struct Context<'a> {
    sat: &'static super::Tuning,
    budget: &'a Budget,
    /// That of a decomposition that came with the structure.
    elimination_order: Option<&'a [Element]>,
}

impl<'a> Context<'a> {
    pub(super) fn new(problem: Problem<'a>, sat: &'static super::Tuning) -> Self {
        Self {
            sat,
            budget: problem.budget,
            elimination_order: problem.structure.elimination_order().map(|it| &**it),
        }
    }

    fn tuning(self) -> &'static Tuning {
        &self.sat.program
    }

    /// The outcome of `work`, unless it takes more than so many `steps`, or more memory than there is.
    fn within<T>(
        self,
        steps: u64,
        work: impl FnOnce(Context) -> Result<T, Exhausted>,
    ) -> Result<Option<T>, Exhausted> {
        let budget = &self.budget.part_in_steps(steps);
        match work(Context { budget, ..self }) {
            Ok(outcome) => Ok(Some(outcome)),
            Err(_) => self.budget.check().map(|()| None),
        }
    }
}

fn holds(lit: Lit, values: &[bool]) -> bool {
    values[lit.index()] == lit.is_positive()
}

/// The weights of the true literals add up to `least` or more.
#[derive(Clone, Debug)]
struct Row {
    /// In ascending order, of different variables, with weights from 1 to `least`.
    terms: SmallVec<[(Lit, u32); 3]>,
    least: u32,
    home: Home,
}

impl Row {
    /// An equivalent row in lowest terms; `None` if it always holds. One that never does has no terms.
    fn new(terms: impl IntoIterator<Item = (Lit, u32)>, least: u32, home: Home) -> Option<Self> {
        let mut given: SmallVec<[(Lit, u32); 3]> = terms.into_iter().collect();
        given.sort_unstable();
        let (mut terms, mut least) = (SmallVec::<[(Lit, u32); 3]>::new(), least);
        for (lit, weight) in given {
            match terms.last_mut() {
                _ if lit == Lit::TRUE => least = least.saturating_sub(weight),
                _ if lit == Lit::FALSE => {}
                Some(last) if last.0 == lit => last.1 = last.1.saturating_add(weight),
                Some(last) if last.0 == !lit => {
                    least = least.saturating_sub(last.1.min(weight));
                    *last = (
                        if last.1 > weight { last.0 } else { lit },
                        last.1.abs_diff(weight),
                    );
                }
                _ => terms.push((lit, weight)),
            }
        }
        if least == 0 {
            return None;
        }
        terms.retain(|term| term.1 > 0);
        terms.iter_mut().for_each(|it| it.1 = it.1.min(least));
        let divisor = terms.iter().fold(0, |all, it| gcd(all, it.1.into())).max(1) as u32;
        terms.iter_mut().for_each(|it| it.1 /= divisor);
        let least = least.div_ceil(divisor);
        let mut row = Self { terms, least, home };
        if row.slack() < 0 {
            row.terms.clear();
        }
        Some(row)
    }

    fn clause(lits: impl IntoIterator<Item = Lit>) -> Option<Self> {
        Self::new(lits.into_iter().map(|lit| (lit, 1)), 1, None)
    }

    fn is_clause(&self) -> bool {
        self.least == 1
    }

    /// Its two literals, if it is a clause of two.
    fn pair(&self) -> Option<[Lit; 2]> {
        match self.terms[..] {
            [(a, _), (b, _)] if self.is_clause() => Some([a, b]),
            _ => None,
        }
    }

    fn lits(&self) -> impl Iterator<Item = Lit> + Clone {
        self.terms.iter().map(|term| term.0)
    }

    /// The weight that may be false.
    fn slack(&self) -> i64 {
        self.terms.iter().map(|it| i64::from(it.1)).sum::<i64>() - i64::from(self.least)
    }

    /// By how much the true literals exceed the bound.
    fn surplus(&self, values: &[bool]) -> i64 {
        let weights = self.terms.iter().filter(|it| holds(it.0, values));
        weights.map(|it| i64::from(it.1)).sum::<i64>() - i64::from(self.least)
    }
}

fn gcd(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { gcd(b, a % b) }
}

#[derive(Clone, Copy, Debug, Default)]
struct Variable {
    /// Whether it costs 1 to make it true. Else it is free.
    is_costly: bool,
    home: Home,
}

/// A *solution* has a value for each variable, and meets each row and each graph's demand.
#[derive(Clone, Debug)]
pub(super) struct Program {
    /// The first stands for the constant.
    variables: Vec<Variable>,
    rows: Vec<Row>,
    graphs: Vec<Graph>,
}

impl Program {
    fn new() -> Self {
        Self {
            variables: vec![Variable::default()],
            rows: Vec::new(),
            graphs: Vec::new(),
        }
    }

    fn add_variable(&mut self, variable: Variable) -> Lit {
        self.variables.push(variable);
        Lit::at(self.variables.len() - 1)
    }

    /// Each variable but the constant.
    fn lits(&self) -> impl Iterator<Item = Lit> + Clone + use<> {
        (1..self.variables.len()).map(Lit::at)
    }

    fn is_costly(&self, lit: Lit) -> bool {
        lit.is_positive() && self.variables[lit.index()].is_costly
    }

    /// The number of its variables, terms, vertices and edges.
    fn size(&self) -> usize {
        let terms = self.rows.iter().map(|row| row.terms.len());
        let graphs = self.graphs.iter().map(Graph::size);
        self.variables.len() + terms.sum::<usize>() + graphs.sum::<usize>()
    }

    /// Whether it has a row that never holds.
    fn is_refuted(&self) -> bool {
        self.rows.iter().any(|row| row.terms.is_empty())
    }

    fn cost(&self, values: &[bool]) -> usize {
        let pairs = self.variables.iter().zip(values);
        pairs.filter(|(it, value)| it.is_costly && **value).count()
    }

    fn is_solution(&self, values: &[bool]) -> bool {
        values[0]
            && self.rows.iter().all(|row| row.surplus(values) >= 0)
            && self.graphs.iter().all(|graph| graph.is_met(values))
    }

    /// For the [word](Signed::word) of each literal, its rows in ascending order, each with its weight there.
    fn occurrences(&self) -> Lists<(u32, u32)> {
        let entries = self.rows.iter().zip(0..).flat_map(|(row, at)| {
            let terms = row.terms.iter();
            terms.map(move |&(lit, weight)| (lit.word() as usize, (at, weight)))
        });
        Lists::new(2 * self.variables.len(), entries)
    }
}
