//! Finds the guard that a formula puts on a variable.
//!
//! The guard of a node depends only on its sign and on the roles of its arguments, and is
//! remembered under those. A node is examined for a bounded number of such patterns, so inference
//! takes linear time in the normal form, however large the formula is with calls expanded.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::form::{Binding, Compound, Connective, Forms, Head, Literal, NodeId, Operand, Variable};
use super::guard::{Anchor, FAR, Guard, LARGEST, Window};
use crate::engines::local::Rule;
use crate::logic::SumTest;
use crate::resources::{Budget, Exhausted, Meter};

/// The most patterns for one node. Under any further one it guards nothing.
const PATTERNS: usize = 128;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// The variable whose candidates are sought.
    Sought,
    /// It has a value by then.
    Known,
    /// It gets its value later.
    Open,
}

impl Role {
    /// The roles when `sought` is bound next.
    pub(crate) fn seeking(
        sought: Variable,
        is_open: impl Fn(Variable) -> bool,
    ) -> impl Fn(Variable) -> Self {
        move |variable| match variable {
            _ if variable == sought => Self::Sought,
            _ if is_open(variable) => Self::Open,
            _ => Self::Known,
        }
    }
}

type Roles<'r> = &'r dyn Fn(Variable) -> Role;

/// The role of each argument of a literal.
type Pattern = SmallVec<[Role; 16]>;

pub(crate) struct Guards<'a> {
    meter: Meter<'a>,
    found: FxHashMap<(NodeId, bool), Vec<(Pattern, Guard)>>,
}

impl<'a> Guards<'a> {
    pub(crate) fn new(budget: &'a Budget) -> Self {
        Self {
            meter: budget.meter(),
            found: FxHashMap::default(),
        }
    }

    /// The guard of a conjunction. Quantifiers are looked into only if nothing else is local.
    pub(crate) fn of_all<'l>(
        &mut self,
        forms: &Forms,
        conjuncts: impl IntoIterator<Item = &'l Literal>,
        roles: Roles,
    ) -> Result<Guard, Exhausted> {
        let mut parts = Vec::new();
        let mut quantifiers = Vec::new();
        for conjunct in conjuncts {
            match forms.node_of(conjunct).map(|node| node.connective) {
                Some(Connective::Quantifier { .. }) => quantifiers.push(conjunct),
                _ => parts.push(self.of(forms, conjunct, roles)?),
            }
        }
        if !parts.iter().any(Guard::is_local) {
            for quantifier in quantifiers {
                parts.push(self.of(forms, quantifier, roles)?);
            }
        }
        Ok(Guard::meet(parts))
    }

    pub(crate) fn of(
        &mut self,
        forms: &Forms,
        literal: &Literal,
        roles: Roles,
    ) -> Result<Guard, Exhausted> {
        self.meter.spend(16 + literal.arguments.len())?;
        let role = |term: &Operand| term.variable().map_or(Role::Known, roles);
        let pattern: Pattern = literal.arguments.iter().map(role).collect();
        let Some(position) = pattern.iter().position(|&role| role == Role::Sought) else {
            return Ok(Guard::ALL);
        };
        let Head::Node(id) = literal.head else {
            return Ok(of_atom(literal, &pattern, position));
        };
        let key = (id, literal.positive);
        let seen = self.found.get(&key).map_or(&[][..], Vec::as_slice);
        let guard = match seen.iter().find(|(known, _)| *known == pattern) {
            Some((_, guard)) => guard.clone(),
            None if seen.len() >= PATTERNS => Guard::ALL,
            None => {
                let guard = self.of_node(forms, forms.node(id), literal.positive, &pattern)?;
                let guard = guard.pruned(&forms.database);
                let bytes = (4 + guard.size()) * size_of::<Guard>();
                forms.database.memory.grow(bytes + pattern.len())?;
                let seen = self.found.entry(key).or_default();
                seen.push((pattern, guard.clone()));
                guard
            }
        };
        self.meter.spend(16 * guard.size())?;
        Ok(guard.under(&literal.arguments))
    }

    fn of_node(
        &mut self,
        forms: &Forms,
        node: &Compound,
        positive: bool,
        pattern: &[Role],
    ) -> Result<Guard, Exhausted> {
        let roles = |variable: Variable| pattern[variable.index()];
        let signed = |index: usize, positive| node.operands[index].clone().signed(positive);
        let cases: Vec<Vec<Literal>> = match (node.connective, positive) {
            (Connective::And, true) => return self.of_all(forms, &node.operands, &roles),
            (Connective::Quantifier { .. }, false) => return Ok(Guard::ALL),
            (Connective::Quantifier { domain, .. }, true) => {
                let variable = Variable::at(node.arity);
                return self.of_some(forms, Binding { variable, domain }, &node.operands, pattern);
            }
            (Connective::Sum(test), _) => return self.of_sum(forms, node, test, positive, pattern),
            (Connective::Size { domain }, _) => {
                let variable = Variable::at(node.arity);
                return self.of_some(forms, Binding { variable, domain }, &node.operands, pattern);
            }
            (Connective::And, false) => {
                let indexes = 0..node.operands.len();
                indexes.map(|index| vec![signed(index, false)]).collect()
            }
            (Connective::Iff, _) => [true, false]
                .map(|left| vec![signed(0, left), signed(1, left == positive)])
                .into(),
        };
        let mut alternatives = Vec::new();
        for case in &cases {
            match self.of_all(forms, case, &roles)? {
                all if all == Guard::ALL => return Ok(all),
                guard => alternatives.push(guard),
            }
        }
        Ok(Guard::join(alternatives))
    }

    /// A sum can be above 0 only if a size with a positive coefficient is, and likewise below. The guard of
    /// a size is that of its not being 0.
    fn of_sum(
        &mut self,
        forms: &Forms,
        node: &Compound,
        test: SumTest,
        positive: bool,
        pattern: &[Role],
    ) -> Result<Guard, Exhausted> {
        if test.holds(0) == positive {
            return Ok(Guard::ALL);
        }
        let helps = |coefficient: i128| match (test, positive) {
            (SumTest::AtLeast(_), _) => (coefficient > 0) == positive,
            (SumTest::Exactly(bound), true) => (coefficient > 0) == (bound > 0),
            (SumTest::Exactly(_) | SumTest::Residue { .. }, _) => true,
        };
        let sizes = node
            .operands
            .iter()
            .zip(&node.coefficients)
            .filter(|(_, it)| helps(**it));
        let cases = sizes.map(|(size, _)| self.of(forms, size, &|it| pattern[it.index()]));
        let guard = Guard::join(cases.collect::<Result<Vec<_>, _>>()?);
        if guard != Guard::ALL {
            forms.database.budget.note(Rule::SumGuard);
        }
        Ok(guard)
    }

    /// The guard of "some value of `bound` satisfies `conjuncts`".
    fn of_some(
        &mut self,
        forms: &Forms,
        bound: Binding,
        conjuncts: &[Literal],
        pattern: &[Role],
    ) -> Result<Guard, Exhausted> {
        let with = |own| move |it: Variable| pattern.get(it.index()).copied().unwrap_or(own);
        let direct = self.of_all(forms, conjuncts, &with(Role::Open))?;
        if direct.is_local() {
            return Ok(direct);
        }
        let is_open = |it: Variable| pattern[it.index()] != Role::Known;
        let outer = self.of_all(forms, conjuncts, &Role::seeking(bound.variable, is_open))?;
        let mut parts = Vec::new();
        let candidates = outer.estimate(bound.domain, &forms.database);
        if outer.is_local() || 2.0 * candidates < bound.domain as f64 {
            let inner = self.of_all(forms, conjuncts, &with(Role::Known))?;
            if inner != direct && outer.size() + inner.size() <= LARGEST {
                parts.push(Guard::through(bound.variable, bound.domain, outer, inner));
            }
        }
        // Each case of a disjunction may lead to the sought variable by a way of its own.
        for disjuncts in conjuncts.iter().filter_map(|it| forms.disjuncts(it)) {
            if parts.iter().any(Guard::is_local) {
                break;
            }
            let mut alternatives = Vec::new();
            for disjunct in disjuncts {
                let case = forms.conjuncts(disjunct);
                alternatives.push(self.of_some(forms, bound, &case, pattern)?);
            }
            parts.push(Guard::join(alternatives));
        }
        parts.push(direct);
        Ok(Guard::meet(parts))
    }
}

/// The guard of an atom on its argument at `position`.
fn of_atom(atom: &Literal, pattern: &[Role], position: usize) -> Guard {
    let mut known = (0..pattern.len())
        .filter(|&index| pattern[index] == Role::Known)
        .map(|index| (index, Anchor::Operand(atom.arguments[index])));
    if let (Head::Relation(relation), true) = (atom.head, atom.positive) {
        return Guard::Index {
            relation,
            position,
            known: known.collect(),
        };
    }
    if let Head::Closure(step) = atom.head {
        let known: SmallVec<_> = known.map(|(_, anchor)| anchor).collect();
        return match position < 2 && known.len() + 1 == pattern.len() {
            true => Guard::Closure {
                step,
                positive: atom.positive,
                side: 1 - position,
                known,
            },
            false => Guard::ALL,
        };
    }
    let Some((_, anchor)) = known.next() else {
        return Guard::ALL;
    };
    // The offsets of the second argument from the first.
    let (from, to) = match (atom.head, atom.positive) {
        (Head::Equal, true) => return Guard::Equal(anchor),
        (Head::Successor, true) => (1, 1),
        (Head::Less, true) => (1, FAR),
        (Head::Less, false) => (-FAR, 0),
        _ => return Guard::ALL,
    };
    let (from, to) = if position == 1 {
        (from, to)
    } else {
        (-to, -from)
    };
    Guard::Window(Window { anchor, from, to })
}
