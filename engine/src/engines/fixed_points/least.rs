//! Sorts the clauses about a set into rules and goals, and says what is in the least set that obeys the rules.

use itertools::Itertools;

use super::body::{Body, Clause, Variables};
use super::{Meaning, Rewriter, Rule, exists};
use crate::logic::{Atom, Definition, Formula, Node, Sort, Term, Var};

/// A rule that asks for at most one member: for all values of `vars` that pass the `tests`, if `premise` is
/// in the set, then so is `conclusion`.
struct Linear {
    vars: Vec<Var>,
    tests: Vec<Formula>,
    premise: Option<Term>,
    conclusion: Term,
}

/// The element that a clause puts into the set; the inner `None` for a goal, and the outer if it is neither.
fn conclusion(clause: &Clause) -> Option<Option<&Term>> {
    let rising = clause
        .cases
        .iter()
        .filter(|it| it.can_rise())
        .map(|case| match case {
            Body::Member(term, _) => Some(term),
            _ => None,
        });
    rising
        .collect::<Option<Vec<_>>>()?
        .into_iter()
        .unique()
        .at_most_one()
        .ok()
}

impl Linear {
    fn of(rule: &Clause) -> Option<Self> {
        let (mut tests, mut premises) = (Vec::new(), Vec::new());
        for case in rule.cases.iter().filter(|it| !it.can_rise()) {
            match case {
                Body::Outer(formula) => tests.push(!formula.clone()),
                Body::Member(term, _) => premises.push(term.clone()),
                _ => return None,
            }
        }
        Some(Self {
            vars: rule.vars.clone(),
            tests,
            premise: premises.into_iter().unique().at_most_one().ok()?,
            conclusion: conclusion(rule)??.clone(),
        })
    }

    /// That the rule applies, with each of these terms equal to its variable.
    fn applies(&self, ends: &[(&Term, Var)]) -> Formula {
        let (mut vars, mut renamed, mut equations) = (self.vars.clone(), Vec::new(), Vec::new());
        for &(term, end) in ends {
            match vars.iter().position(|&it| term.var() == Some(it)) {
                Some(at) => renamed.push((vars.remove(at), Term::from(end))),
                None => equations.push(Formula::atom(Atom::Equal(end.into(), term.clone()))),
            }
        }
        let all = Formula::and(equations.into_iter().chain(self.tests.iter().cloned()));
        exists(
            vars,
            all.substituted(|var| super::meaning(&var.into(), &renamed)),
        )
    }
}

/// That steps, in which `ends` are the two ends, lead from `start` to the second of those.
fn leads(step: &Formula, ends: [Var; 2], start: Term) -> Formula {
    let fixed = step.free().iter().copied().filter(|it| !ends.contains(it));
    let parameters = ends.into_iter().chain(fixed.clone()).map(|it| it.named(""));
    let arguments = [start, ends[1].into()]
        .into_iter()
        .chain(fixed.map(Term::from));
    Formula::closure(
        Definition::new(parameters, step.clone()),
        true,
        arguments.collect(),
    )
}

impl Rewriter<'_> {
    /// A formula which says that some set satisfies all `conjuncts`, if a least one decides that.
    pub(super) fn without_set(
        &mut self,
        mut conjuncts: Vec<Body>,
        variables: &mut Variables,
    ) -> Option<Formula> {
        let (mut witnesses, mut goals) = (Vec::new(), Vec::new());
        // The conjuncts that are done with, and the clauses of those that are no goals.
        let (mut settled, mut all_clauses) = (Vec::new(), Vec::new());
        while let Some(conjunct) = conjuncts.pop() {
            variables.spend(1)?;
            let clauses = match conjunct {
                Body::All(all) => {
                    conjuncts.extend(all);
                    continue;
                }
                Body::AtLeast(1, var, body) if body.can_rise() => {
                    self.budget.note(Rule::MoveWitnessOut);
                    witnesses.push(var);
                    conjuncts.push(*body);
                    continue;
                }
                _ if !conjunct.can_rise() => {
                    goals.push(conjunct.clone());
                    settled.push(conjunct);
                    continue;
                }
                _ => conjunct
                    .clauses(variables)
                    .filter(|all| all.iter().all(|it| conclusion(it).is_some())),
            };
            match (clauses, conjunct) {
                (Some(clauses), conjunct) => {
                    settled.push(conjunct);
                    all_clauses.extend(clauses);
                }
                (None, Body::Any(cases)) => {
                    self.budget.note(Rule::SplitCases);
                    let each = cases.into_iter().map(|case| {
                        self.without_set([&settled[..], &conjuncts, &[case]].concat(), variables)
                    });
                    return Some(exists(
                        witnesses,
                        Formula::or(each.collect::<Option<Vec<_>>>()?),
                    ));
                }
                (None, _) => return None,
            }
        }
        let (rules, others): (Vec<_>, Vec<_>) = all_clauses
            .into_iter()
            .partition(|it| conclusion(it) != Some(None));
        let member = variables.fresh(Sort::Element)?;
        let least = self.least(&rules, member, variables)?;
        let has = |term: &Term| {
            least.substituted(|var| {
                if var == member {
                    term.clone()
                } else {
                    var.into()
                }
            })
        };
        let goals = goals
            .iter()
            .map(|it| it.formula(&has))
            .chain(others.iter().map(|it| it.formula(&has)));
        Some(exists(witnesses, Formula::and(goals)))
    }

    /// That `member` is in the least set that obeys the `rules`.
    fn least(
        &mut self,
        rules: &[Clause],
        member: Var,
        variables: &mut Variables,
    ) -> Option<Formula> {
        match rules.iter().map(Linear::of).collect::<Option<Vec<_>>>() {
            Some(linear) => self.reached(
                &linear,
                [variables.fresh(Sort::Element)?, member],
                variables,
            ),
            None => {
                let set = variables.fresh(Sort::Set)?;
                let has = |term: &Term| Formula::atom(Atom::Member(term.clone(), set.into()));
                let obeys = Formula::and(rules.iter().map(|it| it.formula(&has)));
                (obeys.free() == [set]).then_some(())?;
                let name = self.symbol(Meaning::Least(Definition::new([set.named("")], obeys)))?;
                self.budget.note(Rule::Tabulate);
                Some(Formula::atom(Atom::Relation(name, vec![member.into()])))
            }
        }
    }

    /// The same for the second of the `ends`.
    fn reached(
        &mut self,
        rules: &[Linear],
        ends: [Var; 2],
        variables: &mut Variables,
    ) -> Option<Formula> {
        let steps = rules.iter().filter_map(|rule| {
            Some(rule.applies(&[
                (rule.premise.as_ref()?, ends[0]),
                (&rule.conclusion, ends[1]),
            ]))
        });
        let (step, mut cases) = (Formula::or(steps), Vec::new());
        for rule in rules.iter().filter(|it| it.premise.is_none()) {
            let is_start = rule.applies(&[(&rule.conclusion, ends[1])]);
            if step.node().operands().is_empty() {
                cases.push(is_start);
            } else if rule
                .conclusion
                .var()
                .is_none_or(|it| !rule.vars.contains(&it))
            {
                self.budget.note(Rule::ReachFromTerm);
                let path = leads(&step, ends, rule.conclusion.clone());
                let shared = match path.node() {
                    Node::Closure(closure) => self.avoiding(closure, variables),
                    _ => None,
                };
                cases.push(Formula::and([rule.applies(&[]), shared.unwrap_or(path)]));
            } else if let Some(reached) = self.reached_from_one(is_start, step.clone(), ends) {
                cases.push(reached);
            } else {
                self.budget.note(Rule::ReachFromSome);
                let start = variables.fresh(Sort::Element)?;
                let both = [
                    rule.applies(&[(&rule.conclusion, start)]),
                    leads(&step, ends, start.into()),
                ];
                cases.push(exists([start], Formula::and(both)));
            }
        }
        Some(Formula::or(cases))
    }

    /// That steps lead to the second of the `ends` from a value of it that `is_start`. One such value stands for
    /// all, and a further step leads from anywhere to each of the others. `None` if they depend on a variable.
    pub(super) fn reached_from_one(
        &mut self,
        is_start: Formula,
        step: Formula,
        ends: [Var; 2],
    ) -> Option<Formula> {
        is_start
            .free()
            .iter()
            .all(|&it| it == ends[1])
            .then_some(())?;
        let starts = Definition::new([ends[1].named("")], is_start.clone());
        let first = Term::Constant(self.symbol(Meaning::Example(starts))?);
        self.budget.note(Rule::ReachFromOne);
        let exists = is_start.substituted(|_| first.clone());
        Some(Formula::and([
            exists,
            leads(&Formula::or([step, is_start]), ends, first),
        ]))
    }
}
