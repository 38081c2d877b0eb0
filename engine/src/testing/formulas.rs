//! Random formulas of the whole logic, over the vocabulary of a given structure.

use std::mem;

use itertools::Itertools;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::strategy::Union;

use super::{Extensions, Scale};
use crate::{
    Atom, Binder, Comparison, Definition, Formula, Quantifier, Sort, Structure, SumTest, Term, Var,
};

/// Numbers that pick the kind of an atom, or a callee, and then its terms.
type Picks = [u8; 5];

/// Two of the numbers that pick the kind of an atom.
const INCIDENT: u8 = 4;
const EQUAL: u8 = 9;

#[derive(Clone, Debug)]
enum Sketch {
    Atom(Picks),
    Call(Picks),
    Not(Box<Sketch>),
    And(Vec<Sketch>),
    Or(Vec<Sketch>),
    Iff(Box<[Sketch; 2]>),
    /// A run of like quantifiers.
    Quantified(Quantifier, Vec<Binding>, Box<Sketch>),
    /// A sentence: it sees no variable from outside.
    Closed(Box<Sketch>),
    /// One shape, written for elements and again for edges, as in `(x != y | φ) & (e != f | φ)`.
    /// An engine that knows no sorts sees one subformula twice.
    AtBothSorts(Box<Sketch>),
    /// The numbers pick the form of the step and the arguments. The sorts are those of the fixed
    /// arguments, and the formula is a part of the step.
    Closure(Picks, Vec<Sort>, Box<Sketch>),
    Sizes(Vec<(i64, Binding, Sketch)>, SumTest),
}

#[derive(Clone, Copy, Debug)]
struct Binding {
    sort: Sort,
    /// Picks a variable to hide.
    hides: Option<u8>,
    /// Picks a set to range over.
    within: Option<u8>,
}

impl Binding {
    fn of(sort: Sort) -> Self {
        Self {
            sort,
            hides: None,
            within: None,
        }
    }
}

/// Definitions that may call those before them, and a query that may call them all.
#[derive(Debug)]
pub(super) struct Program {
    definitions: Vec<(Vec<Sort>, Sketch)>,
    query: (Vec<Sort>, Sketch),
}

/// `edges` is the weight of edge variables, beside 12 for elements.
fn sorts(edges: u32) -> impl Strategy<Value = Sort> {
    prop_oneof![
        12 => Just(Sort::Element),
        edges => Just(Sort::Edge),
        2 => Just(Sort::Set),
        1 => Just(Sort::EdgeSet),
    ]
}

fn comparison(pick: u8) -> Comparison {
    use Comparison::*;
    [AtLeast, AtMost, Exactly][usize::from(pick % 3)](u64::from(pick / 3 % 4))
}

fn bindings(edges: u32) -> impl Strategy<Value = Binding> {
    let seldom = || proptest::option::weighted(0.12, any::<u8>());
    (sorts(edges), seldom(), seldom()).prop_map(|(sort, hides, within)| Binding {
        sort,
        hides,
        within,
    })
}

/// `plain` with closures and sums of sizes around `inner`, as far as they may occur.
fn extended(
    plain: BoxedStrategy<Sketch>,
    inner: BoxedStrategy<Sketch>,
    edges: u32,
    extensions: Extensions,
) -> BoxedStrategy<Sketch> {
    let fixed = select(
        &[
            Sort::Element,
            Sort::Element,
            Sort::Set,
            Sort::Edge,
            Sort::EdgeSet,
        ][..],
    );
    let closures = (any::<Picks>(), vec(fixed, 0..=2), inner.clone())
        .prop_map(|(picks, fixed, part)| Sketch::Closure(picks, fixed, part.into()));
    let sums = |tests: BoxedStrategy<SumTest>| {
        let coefficient = select(&[1, 1, 1, -1, -1, -1, 2, -2, 3, 0][..]);
        let summand = (coefficient, bindings(edges), inner.clone()).boxed();
        let sum = prop_oneof![15 => vec(summand.clone(), 1..=3), 1 => vec(summand, 0)];
        (sum, tests)
            .prop_map(|(sum, test)| Sketch::Sizes(sum, test))
            .boxed()
    };
    let residues = (1..=4_u64, 0..4_u64).prop_map(|(modulus, remainder)| SumTest::Residue {
        modulus,
        remainder: remainder % modulus.max(2),
    });
    let comparisons = prop_oneof![
        2 => (-3..=4_i128).prop_map(SumTest::AtLeast),
        1 => (-2..=3_i128).prop_map(SumTest::Exactly),
    ];
    let kinds = [
        (true, 12, plain),
        (extensions.closures, 4, closures.boxed()),
        (extensions.residues, 1, sums(residues.boxed())),
        (extensions.comparisons, 3, sums(comparisons.boxed())),
    ];
    let mut kinds = kinds
        .into_iter()
        .filter_map(|(may_occur, weight, kind)| may_occur.then_some((weight, kind)))
        .collect_vec();
    match kinds.len() {
        1 => kinds.remove(0).1,
        _ => Union::new_weighted(kinds).boxed(),
    }
}

fn formulas(edges: u32, extensions: Extensions) -> impl Strategy<Value = Sketch> {
    let leaf = prop_oneof![
        5 => any::<Picks>().prop_map(Sketch::Atom),
        1 => any::<Picks>().prop_map(Sketch::Call),
    ];
    leaf.prop_recursive(5, 48, 3, move |inner| {
        let quantifier = prop_oneof![
            3 => select(&[Quantifier::Exists, Quantifier::Forall][..]),
            1 => any::<u8>().prop_map(|pick| Quantifier::Counting(comparison(pick))),
        ];
        // The body is a conjunction or an implication, in which any part may act as a guard.
        let quantified = (
            quantifier,
            vec(bindings(edges), 1..=2),
            vec(inner.clone(), 1..=3),
        )
            .prop_map(|(quantifier, bindings, parts)| {
                let body = match quantifier {
                    Quantifier::Forall => Sketch::Not(Sketch::And(parts).into()),
                    _ => Sketch::And(parts),
                };
                Sketch::Quantified(quantifier, bindings, body.into())
            })
            .boxed();
        let plain = prop_oneof![
            2 => inner.clone().prop_map(|body| Sketch::Not(body.into())),
            2 => vec(inner.clone(), 2..=4).prop_map(Sketch::And),
            3 => vec(inner.clone(), 2..=3).prop_map(Sketch::Or),
            1 => [inner.clone(), inner.clone()].prop_map(|sides| Sketch::Iff(sides.into())),
            1 => quantified.clone().prop_map(|body| Sketch::Closed(body.into())),
            1 => inner.clone().prop_map(|body| Sketch::AtBothSorts(body.into())),
            6 => quantified,
        ];
        extended(plain.boxed(), inner, edges, extensions)
    })
}

/// `(x != y | φ) & (e != f | φ) & !inc(x, e)` for a sentence φ, with any other atoms and signs.
fn repetitions() -> impl Strategy<Value = Sketch> {
    let often = || proptest::bool::weighted(0.8);
    let literal = |kind: u8| {
        (any::<Picks>(), often(), often()).prop_map(move |(mut picks, is_usual, is_negated)| {
            picks[0] = if is_usual { kind } else { picks[0] };
            match is_negated {
                true => Sketch::Not(Sketch::Atom(picks).into()),
                false => Sketch::Atom(picks),
            }
        })
    };
    let parts = (
        literal(EQUAL),
        any::<Picks>().prop_map(Sketch::Atom),
        literal(INCIDENT),
    );
    parts.prop_map(|(link, body, bridge)| {
        let some = Sketch::Quantified(
            Quantifier::Exists,
            vec![Binding::of(Sort::Element)],
            body.into(),
        );
        let link = Sketch::Or(vec![link, Sketch::Closed(some.into())]);
        Sketch::And(vec![Sketch::AtBothSorts(link.into()), bridge])
    })
}

pub(super) fn sketches(
    parameters: usize,
    extensions: Extensions,
) -> impl Strategy<Value = Program> {
    let programs = |edges: u32| {
        let formulas = formulas(edges, extensions).boxed();
        let definitions = vec((vec(sorts(edges), 0..=3), formulas.clone()), 0..=2);
        let body = vec(formulas, 1..=2).prop_map(Sketch::And);
        let query = (vec(sorts(edges), 0..=parameters), body);
        (definitions, query).prop_map(|(definitions, query)| Program { definitions, query })
    };
    let pairs = Just(vec![Sort::Element, Sort::Element, Sort::Edge, Sort::Edge]).prop_shuffle();
    let repeating = (pairs, repetitions()).prop_map(move |(mut sorts, body)| {
        let bindings = sorts.split_off(parameters.min(sorts.len())).into_iter();
        let bindings = bindings.map(Binding::of);
        let body = Sketch::Quantified(Quantifier::Exists, bindings.collect(), body.into());
        Program {
            definitions: Vec::new(),
            query: (sorts, body),
        }
    });
    prop_oneof![7 => programs(2), 2 => programs(12), 1 => repeating]
}

impl Program {
    pub(super) fn query(&self, structure: &Structure, scale: &Scale) -> Definition {
        let mut writer = Writer {
            structure,
            set_variables: scale.set_variables,
            has_literals: false,
            only_sort: None,
            callees: Vec::new(),
            scope: Vec::new(),
            room: scale.assignments,
            used: 1,
            most_used: 1,
        };
        for (sorts, body) in &self.definitions {
            let sorts = sorts.iter().map(|&sort| writer.available(sort, true));
            writer.scope = (0..).zip(sorts).map(|(at, it)| Var::new(at, it)).collect();
            (writer.room, writer.most_used) = (scale.assignments.isqrt(), 1);
            let definition = writer.definition(body);
            writer.callees.push((definition, writer.most_used));
        }
        (writer.scope, writer.room) = (Vec::new(), scale.assignments);
        writer.has_literals = structure.relation("Red").is_some();
        for &sort in &self.query.0 {
            writer.bind(writer.available(sort, scale.set_variables), None);
        }
        writer.definition(&self.query.1)
    }
}

struct Writer<'a> {
    structure: &'a Structure,
    set_variables: bool,
    /// The language allows the names of elements in commands, and not in definitions.
    has_literals: bool,
    /// Within [`Sketch::AtBothSorts`]: the sort of all variables, and of the members of all sets.
    only_sort: Option<Sort>,
    /// Each with the most assignments on one of its branches.
    callees: Vec<(Definition, u64)>,
    /// Innermost last.
    scope: Vec<Var>,
    /// The most assignments that a branch may have, those it has so far, and the most that any had.
    room: u64,
    used: u64,
    most_used: u64,
}

fn binder(var: Var) -> Binder {
    var.named("")
}

fn sets_of(sort: Sort) -> Sort {
    if sort.needs_edges() {
        Sort::EdgeSet
    } else {
        Sort::Set
    }
}

fn pick<T: Clone>(options: &[T], pick: u8) -> Option<T> {
    Some(options[usize::from(pick).checked_rem(options.len())?].clone())
}

impl Writer<'_> {
    /// The nearest sort that a variable can have here.
    fn available(&self, sort: Sort, may_be_set: bool) -> Sort {
        let has_edges = self.structure.binary("E").is_some();
        let sort = match (self.only_sort, sort.is_set()) {
            (None, _) => sort,
            (Some(only), false) => only,
            (Some(only), true) => sets_of(only),
        };
        match sort {
            _ if (sort.needs_edges() && !has_edges) || (sort.is_set() && !may_be_set) => {
                Sort::Element
            }
            _ => sort,
        }
    }

    /// Fits `assignments` more into the branch, if there is room.
    fn fit(&mut self, assignments: u64) -> Option<()> {
        let used = self.used.checked_mul(assignments.max(1))?;
        self.used = (used <= self.room).then_some(used)?;
        self.most_used = self.most_used.max(used);
        Some(())
    }

    fn bind(&mut self, sort: Sort, hides: Option<u8>) -> Option<Var> {
        let members = match sort.needs_edges() {
            true => self.structure.edge_count(),
            false => self.structure.size(),
        };
        self.fit(match sort.is_set() {
            true => 1_u64.checked_shl(members as u32)?,
            false => members as u64,
        })?;
        let fresh = self.scope.iter().map(|var| var.index() + 1).max();
        let hidden = hides.and_then(|hides| pick(&self.scope, hides));
        let index = hidden.map(Var::index).or(fresh).unwrap_or(0);
        self.scope.retain(|var| var.index() != index);
        self.scope.push(Var::new(index as u16, sort));
        self.scope.last().copied()
    }

    fn definition(&mut self, body: &Sketch) -> Definition {
        Definition::new(self.scope.clone().into_iter().map(binder), self.write(body))
    }

    fn write(&mut self, sketch: &Sketch) -> Formula {
        let (scope, used, only_sort) = (self.scope.clone(), self.used, self.only_sort);
        let formula = match sketch {
            Sketch::Atom(picks) => self.atom(*picks),
            Sketch::Call(picks) => self.call(*picks).unwrap_or_else(|| self.atom(*picks)),
            Sketch::Not(body) => !self.write(body),
            Sketch::And(parts) if parts.len() == 1 => self.write(&parts[0]),
            Sketch::And(parts) => Formula::and(parts.iter().map(|part| self.write(part))),
            Sketch::Or(parts) => Formula::or(parts.iter().map(|part| self.write(part))),
            Sketch::Iff(sides) => self.write(&sides[0]).iff(self.write(&sides[1])),
            Sketch::Quantified(quantifier, bindings, body) => {
                self.quantified(*quantifier, bindings, body)
            }
            Sketch::Closed(body) => {
                (self.scope, self.only_sort) = (Vec::new(), None);
                self.write(body)
            }
            Sketch::AtBothSorts(body) => Formula::and([Sort::Element, Sort::Edge].map(|sort| {
                self.only_sort = Some(sort);
                self.write(body)
            })),
            Sketch::Closure(picks, fixed, part) => self
                .closure(*picks, fixed, part)
                .unwrap_or_else(|| self.atom(*picks)),
            Sketch::Sizes(sum, test) => {
                Formula::sizes(sum.iter().filter_map(|it| self.summand(it)), *test)
            }
        };
        (self.scope, self.used, self.only_sort) = (scope, used, only_sort);
        formula
    }

    fn quantified(&mut self, quantifier: Quantifier, run: &[Binding], body: &Sketch) -> Formula {
        let Some((binding, rest)) = run.split_first() else {
            return self.write(body);
        };
        let counts = matches!(quantifier, Quantifier::Counting(_));
        let sort = self.available(binding.sort, self.set_variables && !counts);
        let within = binding
            .within
            .and_then(|within| self.term(sets_of(sort), within));
        let bound = self.bind(sort, binding.hides);
        let body = self.quantified(quantifier, rest, body);
        match bound {
            Some(var) => Formula::quantified(quantifier, binder(var), within, body),
            None => body,
        }
    }

    fn summand(
        &mut self,
        (coefficient, binding, body): &(i64, Binding, Sketch),
    ) -> Option<(i64, Binder, Formula)> {
        let (scope, used) = (self.scope.clone(), self.used);
        let sort = self.available(binding.sort, false);
        let within = binding
            .within
            .and_then(|within| self.term(sets_of(sort), within));
        let var = self.bind(sort, binding.hides)?;
        let body = match within.filter(|set| set.var().is_none_or(|set| set.index() != var.index()))
        {
            Some(set) => Formula::atom(Atom::Member(var.into(), set)),
            None => self.write(body),
        };
        (self.scope, self.used) = (scope, used);
        Some((*coefficient, binder(var), body))
    }

    /// Most steps follow a relation or a set of edges, since a random formula seldom gives long paths.
    fn closure(&mut self, picks: Picks, fixed: &[Sort], part: &Sketch) -> Option<Formula> {
        let [form, first, second, other, signs] = picks;
        let ends = [
            self.term(Sort::Element, first)?,
            self.term(Sort::Element, second)?,
        ];
        let fixed = (fixed.iter().zip([other, other / 3]))
            .filter_map(|(&sort, number)| self.term(sort, number));
        let arguments = ends.into_iter().chain(fixed).collect_vec();
        self.fit((self.structure.size() as u64).pow(2))?;
        let indexes = if signs & 1 == 0 {
            [0, 1, 2, 3]
        } else {
            [3, 1, 0, 2]
        };
        let vars = indexes.into_iter().zip(&arguments);
        let vars = vars
            .map(|(index, term)| Var::new(index, term.sort()))
            .collect_vec();
        let link = |from: Var, to: Var| {
            let names = self.structure.relations().filter(|it| it.1 == 2);
            let name = pick(&names.map(|it| it.0).collect_vec(), other);
            Formula::atom(
                match (vars.iter().find(|it| it.sort() == Sort::EdgeSet), name) {
                    (Some(&set), _) => Atom::Linked(from.into(), to.into(), set.into()),
                    (None, Some(name)) => Atom::Relation(name.into(), vec![from.into(), to.into()]),
                    (None, None) => Atom::Successor(from.into(), to.into()),
                },
            )
        };
        let (forth, back) = (link(vars[0], vars[1]), link(vars[1], vars[0]));
        let avoids = vars[2..].iter().filter_map(|&var| match var.sort() {
            Sort::Element => Some(!Formula::atom(Atom::Equal(vars[1].into(), var.into()))),
            Sort::Set => Some(Formula::atom(Atom::Member(vars[1].into(), var.into()))),
            Sort::Edge => {
                Some(!Formula::and([0, 1].map(|end| {
                    Formula::atom(Atom::Incident(vars[end].into(), var.into()))
                })))
            }
            Sort::EdgeSet => None,
        });
        let avoids = Formula::and(avoids);
        let outer = (
            mem::replace(&mut self.scope, vars.clone()),
            mem::take(&mut self.has_literals),
            self.only_sort.take(),
        );
        let step = match form % 10 {
            0 | 1 => forth,
            2 => Formula::or([forth, back]),
            3 | 4 => Formula::and([forth, avoids]),
            5 | 6 => Formula::and([forth, self.write(part)]),
            7 => Formula::or([back, self.write(part)]),
            _ => self.write(part),
        };
        (self.scope, self.has_literals, self.only_sort) = outer;
        let step = Definition::new(vars.into_iter().map(binder), step);
        Some(Formula::closure(step, signs & 2 == 0, arguments))
    }

    fn call(&mut self, picks: Picks) -> Option<Formula> {
        let (callee, assignments) = pick(&self.callees, picks[0])?;
        let parameters = callee.parameters().iter().zip(&picks[1..]);
        let arguments = parameters.map(|(binder, &pick)| self.term(binder.var.sort(), pick));
        let arguments = arguments.collect::<Option<_>>()?;
        self.fit(assignments)?;
        Some(Formula::call(callee, arguments))
    }

    /// Mostly a variable, and of those the innermost most often.
    fn term(&self, sort: Sort, number: u8) -> Option<Term> {
        let vars = self.scope.iter().rev().filter(|var| var.sort() == sort);
        let weighted = vars.zip([5, 4].into_iter().chain(std::iter::repeat(3)));
        let mut options = weighted
            .flat_map(|(&var, weight)| vec![Term::from(var); weight])
            .collect_vec();
        let size = self.structure.size();
        let element = |index: usize| Some(index.checked_rem(size)?.to_string().into());
        let number_at = |shift| usize::from(number >> shift);
        let literal = match sort {
            Sort::Element => element(number_at(1)).map(Term::Element),
            Sort::Set => Some(Term::Set(
                (0..number % 4).map(number_at).filter_map(element).collect(),
            )),
            Sort::EdgeSet if self.available(sort, true) == sort => Some(Term::NoEdges),
            Sort::Edge | Sort::EdgeSet => None,
        };

        let literal = literal.filter(|it| self.has_literals || it.is_empty_set());
        match sort {
            Sort::Element | Sort::Set if self.structure.relation("Red").is_none() => {
                options.extend(literal);
            }
            Sort::Element if size > 0 => {
                let literal = literal.filter(|_| number / 16 % 2 == 1);
                options.push(literal.unwrap_or(Term::Constant("c".into())));
            }
            Sort::Set => {
                options.extend(["Red", "Blue"].map(|name| Term::Relation(name.into())));
                options.extend(literal);
            }
            _ => options.extend(literal),
        }
        pick(&options, number)
    }

    /// The first kind of atom, from the picked one on, for which there are terms.
    fn atom(&self, picks: Picks) -> Formula {
        let mut kinds = (0..32).map(|skipped| picks[0].wrapping_add(skipped) % 32);
        let atom = kinds.find_map(|kind| self.atom_of_kind(kind, picks));
        match atom {
            Some(atom) if picks[4] < 250 => Formula::atom(atom),
            _ => Formula::truth(picks[4].is_multiple_of(2)),
        }
    }

    fn atom_of_kind(&self, kind: u8, [_, a, b, c, d]: Picks) -> Option<Atom> {
        // Two picks agree on a term far more often than people write `E(x, x)`.
        let other = |sort| {
            let terms = (0..8).filter_map(|step| self.term(sort, b.wrapping_add(3 * step)));
            terms
                .into_iter()
                .find_or_first(|it| d < 24 || Some(it) != self.term(sort, a).as_ref())
        };
        let first = |sort| self.term(sort, a);
        let (x, y) = (|| first(Sort::Element), || other(Sort::Element));
        let relation = |arity| {
            let names = self.structure.relations().filter(|it| it.1 == arity);
            let terms = [x(), y(), self.term(Sort::Element, c)].into_iter();
            let name = pick(&names.map(|it| it.0).collect_vec(), d)?;
            let terms = terms.take(arity).collect::<Option<_>>()?;
            Some(Atom::Relation(name.into(), terms))
        };
        let sets = [Sort::Set, Sort::Set, Sort::EdgeSet][usize::from(c % 3)];
        if let Some(sort) = self.only_sort {
            // Ground terms would differ between the sorts.
            let variable = |term: Option<Term>| term.filter(is_var);
            let member = variable(first(sort))?;
            return Some(
                match variable(other(sets_of(sort))).filter(|_| kind.is_multiple_of(2)) {
                    Some(set) => Atom::Member(member, set),
                    None => Atom::Equal(member, variable(other(sort))?),
                },
            );
        }
        Some(match kind {
            0..4 | 11..14 | 20..22 => relation(2)?,
            6 if c.is_multiple_of(2) => Atom::Linked(x()?, y()?, other(Sort::Edge)?),
            4..7 => Atom::Incident(x()?, other(Sort::Edge)?),
            7 => Atom::Equal(first(Sort::Edge)?, other(Sort::Edge)?),
            8..11 => Atom::Equal(x()?, y()?),
            14..17 => Atom::Less(x()?, y()?),
            17..19 => Atom::Successor(x()?, y()?),
            19 => Atom::Linked(x()?, y()?, self.term(Sort::EdgeSet, c).filter(is_var)?),
            22..24 => relation(3)?,
            24..26 => relation(1)?,
            26..29 => Atom::Member(first(sets.member()?)?, other(sets)?),
            29 if d.is_multiple_of(2) => Atom::Subset(first(sets)?, other(sets)?),
            29 => Atom::Equal(first(sets)?, other(sets)?),
            30 => Atom::Cardinality(first(sets)?, comparison(b)),
            _ => Atom::Residue {
                set: first(sets)?,
                modulus: u64::from(1 + b % 3),
                remainder: u64::from(d % (1 + b % 3)),
            },
        })
    }
}

fn is_var(term: &Term) -> bool {
    term.var().is_some()
}
