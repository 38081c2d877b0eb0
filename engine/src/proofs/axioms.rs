//! Sentences that hold in every finite structure of a kind, under every order.
//!
//! The [`basic`] ones say what a graph, a poset, the order and a closure are. The [`finite`] ones fail in some
//! infinite structures. Each is about a set that a subformula of the goal defines: it has a first and a last element
//! in each transitive relation, and a path that leaves it has a step that does.

use itertools::{Itertools, iproduct};

use crate::logic::{
    Atom, Closure, Definition, Formula, Node, OrderUse, Quantifier, Sort, Symbol, Term, Var,
    Vocabulary,
};
use crate::structure::{BELOW, EDGES, Kind};

/// The most closures, relations and defined sets that axioms are made for.
const MOST_CLOSURES: usize = 6;
const MOST_RELATIONS: usize = 4;
const MOST_SETS: usize = 16;

/// The indexes from which the fixed arguments of a step, and the other variables of a defined set, are numbered.
const FIXED: u16 = 8;
const OTHERS: u16 = 1000;

/// The first variables for elements.
pub(super) fn variables<const N: usize>() -> [Var; N] {
    std::array::from_fn(|index| Var::new(index as u16, Sort::Element))
}

pub(super) fn exists(
    vars: impl IntoIterator<Item = Var, IntoIter: DoubleEndedIterator>,
    body: Formula,
) -> Formula {
    let bind = |body, var: Var| Formula::quantified(Quantifier::Exists, var.named(""), None, body);
    vars.into_iter().rfold(body, bind)
}

/// That `formula` holds for all values of its free variables. Those with the highest indexes are bound first.
pub(super) fn always(formula: Formula) -> Formula {
    let (own, others): (Vec<Var>, Vec<Var>) = formula
        .free()
        .iter()
        .partition(|it| it.index() < FIXED.into());
    !exists(others.into_iter().chain(own), !formula)
}

pub(super) fn holds(name: &str, vars: [Var; 2]) -> Formula {
    Formula::atom(Atom::Relation(name.into(), vars.map(Term::from).into()))
}

pub(super) fn equal(x: Var, y: Var) -> Formula {
    Formula::atom(Atom::Equal(x.into(), y.into()))
}

pub(super) fn is_empty(set: Term) -> Formula {
    let member = Var::new(0, set.sort().member().unwrap_or(Sort::Element));
    !exists([member], Formula::atom(Atom::Member(member.into(), set)))
}

/// The order for `None`.
fn related(relation: Option<&Symbol>, [x, y]: [Var; 2]) -> Formula {
    relation.map_or_else(
        || Formula::atom(Atom::Less(x.into(), y.into())),
        |name| holds(name, [x, y]),
    )
}

fn is_transitive(related: impl Fn([Var; 2]) -> Formula) -> Formula {
    let [x, y, z] = variables();
    !exists(
        [x, y, z],
        Formula::and([related([x, y]), related([y, z]), !related([x, z])]),
    )
}

/// That `related` is a strict linear order.
pub(super) fn is_linear(related: impl Fn([Var; 2]) -> Formula) -> [Formula; 3] {
    let [x, y] = variables();
    let is_total = Formula::or([related([x, y]), related([y, x]), equal(x, y)]);
    [
        always(!related([x, x])),
        always(is_total),
        is_transitive(related),
    ]
}

/// A closure with variables for its fixed arguments.
struct Paths<'f>(&'f Closure);

impl Paths<'_> {
    fn arguments(&self, ends: [Var; 2]) -> Vec<Term> {
        let fixed = self.0.arguments[2..]
            .iter()
            .zip(FIXED..)
            .map(|(it, index)| Var::new(index, it.sort()));
        ends.into_iter().chain(fixed).map(Term::from).collect()
    }

    fn step(&self, ends: [Var; 2]) -> Formula {
        Formula::call(self.0.step.clone(), self.arguments(ends))
    }

    fn leads(&self, ends: [Var; 2]) -> Formula {
        Formula::closure(self.0.step.clone(), true, self.arguments(ends))
    }
}

fn closures(goal: &Definition) -> Vec<Paths<'_>> {
    let all = goal.body().subformulas().filter_map(|it| match it.node() {
        Node::Closure(closure) if closure.arguments.len() < usize::from(OTHERS - FIXED) => {
            Some(closure)
        }
        _ => None,
    });
    all.unique_by(|it| (&it.step, it.reflexive))
        .take(MOST_CLOSURES)
        .map(Paths)
        .collect()
}

/// What `kind` demands of the symbols of `vocabulary`.
pub(super) fn of_kind(kind: Kind, vocabulary: &Vocabulary) -> Vec<Formula> {
    let ([x, y], mut axioms) = (variables(), Vec::new());
    let has = |name: &str| vocabulary.relation_names().any(|it| **it == *name);
    if kind == Kind::Graph && has(EDGES) {
        axioms.push(always(!holds(EDGES, [x, x])));
        axioms.push(always(holds(EDGES, [x, y]).implies(holds(EDGES, [y, x]))));
    } else if kind == Kind::Poset && has(BELOW) {
        axioms.push(always(holds(BELOW, [x, x])));
        axioms.push(always(
            Formula::and([holds(BELOW, [x, y]), holds(BELOW, [y, x])]).implies(equal(x, y)),
        ));
        axioms.push(is_transitive(|ends| holds(BELOW, ends)));
    }
    axioms
}

/// Those that the symbols of `goal` call for.
pub(super) fn basic(kind: Kind, goal: &Definition) -> Vec<Formula> {
    let ([x, y, z], mut axioms) = (variables(), of_kind(kind, &goal.vocabulary()));
    if goal.measures().order != OrderUse::None {
        axioms.extend(is_linear(|ends| related(None, ends)));
    }
    for paths in closures(goal) {
        let is_symmetric = |related: &dyn Fn([Var; 2]) -> Formula| {
            !exists([x, y], Formula::and([related([x, y]), !related([y, x])]))
        };
        axioms.extend([
            always(paths.leads([x, x])),
            always(paths.step([x, y]).implies(paths.leads([x, y]))),
            always(is_transitive(|ends| paths.leads(ends))),
            always(is_symmetric(&|it| paths.step(it)).implies(is_symmetric(&|it| paths.leads(it)))),
        ]);
        if !paths.0.reflexive {
            let own = Formula::closure(paths.0.step.clone(), false, paths.arguments([x, y]));
            let halves = [
                [paths.step([x, z]), paths.leads([z, y])],
                [paths.leads([x, z]), paths.step([z, y])],
            ];
            axioms.extend(halves.map(|it| always(own.clone().iff(exists([z], Formula::and(it))))));
        }
    }
    axioms
}

/// The values of one variable that satisfy a formula.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Defined(Var, Formula);

impl Defined {
    fn has(&self, element: Var) -> Formula {
        let other = |var: Var| self.1.free().iter().position(|&it| it == var).unwrap_or(0) as u16;
        (self.1).substituted(|var| {
            if var == self.0 {
                element
            } else {
                Var::new(OTHERS + other(var), var.sort())
            }
            .into()
        })
    }

    /// Those that the quantifiers of `goal` look for a member of, and with `are_all`, those of its atoms and closures.
    fn all(goal: &Definition, are_all: bool) -> Vec<Self> {
        let sets = goal
            .body()
            .subformulas()
            .flat_map(|formula| match formula.node() {
                Node::Quantified(it)
                    if it
                        .within
                        .as_ref()
                        .and_then(Term::var)
                        .is_none_or(|set| set.index() != it.binder.var.index()) =>
                {
                    let within = it
                        .within
                        .iter()
                        .map(|set| Formula::atom(Atom::inclusion(it.binder.var, set.clone())));
                    let body = it.body.clone().signed(it.quantifier.as_count().1);
                    vec![Self(it.binder.var, Formula::and(within.chain([body])))]
                }
                Node::Atom(_) | Node::Closure(_) if are_all => formula
                    .free()
                    .iter()
                    .map(|&it| Self(it, formula.clone()))
                    .collect(),
                _ => Vec::new(),
            });
        let sets = sets.filter(|it| {
            it.0.sort() == Sort::Element && it.1.free().contains(&it.0) && it.1.free().len() <= 4
        });
        let simplest = sets
            .unique()
            .sorted_by_key(|it| (it.1.free().len(), it.1.shape().depth));
        simplest.take(MOST_SETS).collect()
    }
}

pub(super) fn finite(goal: &Definition) -> Vec<Formula> {
    let ([x, y, z, w], vocabulary, mut axioms) = (variables(), goal.vocabulary(), Vec::new());
    let mut sets = vec![Defined(x, Formula::truth(true))];
    let binary = vocabulary
        .relations
        .iter()
        .filter(|it| it.1 == 2)
        .map(|it| Some(&it.0));
    let mut relations = binary.take(MOST_RELATIONS).collect_vec();
    if goal.measures().order != OrderUse::None {
        relations.push(None);
        sets.extend([[x, y], [y, x]].map(|ends| Defined(x, related(None, ends))));
    }
    sets.extend(Defined::all(goal, false));
    for relation in relations {
        let extremes = iproduct!(&sets, [[y, z], [z, y]]).map(|(set, [low, high])| {
            let is_beyond = Formula::and([
                set.has(z),
                related(relation, [low, high]),
                !related(relation, [high, low]),
            ]);
            let extreme = exists([y], Formula::and([set.has(y), !exists([z], is_beyond)]));
            always(exists([y], set.has(y)).implies(extreme))
        });
        axioms.push(is_transitive(|ends| related(relation, ends)).implies(Formula::and(extremes)));
    }
    let sets = Defined::all(goal, true);
    for (paths, set, sign) in iproduct!(&closures(goal), &sets, [true, false]) {
        let leaves = |[from, to]: [Var; 2]| {
            Formula::and([set.has(from).signed(sign), set.has(to).signed(!sign)])
        };
        let on_path = Formula::and([
            paths.leads([x, z]),
            paths.step([z, w]),
            leaves([z, w]),
            paths.leads([w, y]),
        ]);
        axioms.push(always(
            Formula::and([paths.leads([x, y]), leaves([x, y])]).implies(exists([z, w], on_path)),
        ));
    }
    axioms
}
