//! Checks a proof by instances. This is all that such a proof rests on, beside the axioms and the check of a
//! propositional refutation.
//!
//! A *term* stands for an element, an edge or a set, and a [`Fact`] is a node with terms in its slots. A proof lists
//! [`Lemma`]s, each of which gives clauses over facts. Take any structure in which the roots hold. Then the terms can
//! be given values, one after another, so that all those clauses hold too: a witness for a false `∃` takes any value,
//! as no sort is empty. So if they contradict each other and the
//! roots, there is no such structure.

use itertools::Itertools;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::engines::sat::{Backend, Effort};
use crate::logic::Sort;
use crate::primitives::Partition;
use crate::proofs::nodes::{Kind, Nodes, Use};
use crate::resources::{Budget, Exhausted};

/// The symbols of the claim come first, and then one element, which exists since no structure is empty.
pub(super) type Term = usize;

pub(super) type Terms = SmallVec<[Term; 4]>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Fact {
    pub(super) node: usize,
    pub(super) terms: Terms,
}

/// A fact with the value that is stated of it.
pub(super) type Statement = (Fact, bool);

#[derive(Clone, Debug)]
pub(super) enum Lemma {
    /// What an `&` or a `<->` means.
    Connective(Fact),
    /// If enough values satisfy a body, these new terms are such values.
    Witnesses(Fact, Terms),
    /// If these terms differ and satisfy a body, enough values do.
    Instance(Fact, Terms),
    /// A clause that holds since equal terms can replace each other.
    Equality(Vec<Statement>),
}

/// What `part` says when the slots around it have these terms.
pub(super) fn statement(part: &Use, slots: &[Term]) -> Statement {
    let (node, terms) = (part.node, part.values(slots, |symbol| symbol));
    (Fact { node, terms }, part.sign)
}

fn not((fact, value): Statement) -> Statement {
    (fact, !value)
}

/// The sorts of the first terms.
pub(super) fn first_terms(nodes: &Nodes) -> Vec<Sort> {
    nodes
        .symbols
        .iter()
        .map(|it| it.sort())
        .chain([Sort::Element])
        .collect()
}

impl Lemma {
    /// Those of a lemma about a quantifier.
    pub(super) fn terms(&self) -> Vec<Term> {
        match self {
            Self::Witnesses(fact, terms) | Self::Instance(fact, terms) => {
                [&fact.terms[..], terms].concat()
            }
            Self::Connective(_) | Self::Equality(_) => Vec::new(),
        }
    }

    /// `None` if it does not fit its node.
    pub(super) fn clauses(&self, nodes: &Nodes) -> Option<Vec<Vec<Statement>>> {
        let (Self::Connective(fact) | Self::Witnesses(fact, _) | Self::Instance(fact, _)) = self
        else {
            return self.as_equality(nodes);
        };
        let (holds, fails) = ((fact.clone(), true), (fact.clone(), false));
        match (self, nodes.kind(fact.node)) {
            (Self::Connective(_), Kind::And(all)) => {
                let all = all.iter().map(|it| statement(it, &fact.terms));
                let each = all.clone().map(|it| vec![fails.clone(), it]);
                Some(
                    each.chain([all.map(not).chain([holds]).collect()])
                        .collect(),
                )
            }
            (Self::Connective(_), Kind::Iff(both)) => {
                let [a, b] = both.each_ref().map(|it| statement(it, &fact.terms));
                Some(vec![
                    vec![fails.clone(), not(a.clone()), b.clone()],
                    vec![fails, a.clone(), not(b.clone())],
                    vec![holds.clone(), a.clone(), b.clone()],
                    vec![holds, not(a), not(b)],
                ])
            }
            (
                Self::Witnesses(_, terms) | Self::Instance(_, terms),
                Kind::AtLeast(count, sort, body),
            ) if terms.len() as u64 == *count => {
                let satisfies = terms
                    .iter()
                    .map(|&it| Some(statement(body, &[&fact.terms[..], &[it]].concat())));
                let differ = terms.iter().tuple_combinations().map(|(&a, &b)| {
                    let (node, terms) = (nodes.equality(*sort)?, [a, b][..].into());
                    Some((Fact { node, terms }, false))
                });
                let all = satisfies
                    .chain(differ)
                    .collect::<Option<Vec<_>>>()?
                    .into_iter();
                Some(match self {
                    Self::Witnesses(..) => all.map(|it| vec![fails.clone(), it]).collect(),
                    _ => vec![all.map(not).chain([holds]).collect()],
                })
            }
            _ => None,
        }
    }

    /// The equations that the clause denies make one of its other equations true, or two of its facts the same.
    fn as_equality(&self, nodes: &Nodes) -> Option<Vec<Vec<Statement>>> {
        let Self::Equality(clause) = self else {
            return None;
        };
        let is_equation = |fact: &Fact| *nodes.kind(fact.node) == Kind::Equal;
        let mut classes =
            Partition::new(1 + clause.iter().flat_map(|it| &it.0.terms).max().unwrap_or(&0));
        for (fact, _) in clause
            .iter()
            .filter(|(fact, value)| is_equation(fact) && !value)
        {
            classes.unite(fact.terms[0], fact.terms[1]);
        }
        let mut reduced = |fact: &Fact| Fact {
            node: fact.node,
            terms: fact.terms.iter().map(|&it| classes.leader(it)).collect(),
        };
        let all = clause
            .iter()
            .map(|(fact, value)| (reduced(fact), *value))
            .collect_vec();
        let is_valid = |(fact, value): &Statement| {
            *value
                && (all.contains(&(fact.clone(), false))
                    || (is_equation(fact) && fact.terms[0] == fact.terms[1]))
        };
        all.iter().any(is_valid).then(|| vec![clause.clone()])
    }
}

/// Whether each term is made before it is used, a witness only once, and each has the sort that its place asks for.
fn has_sound_terms(nodes: &Nodes, lemmas: &[Lemma]) -> bool {
    let mut sorts: FxHashMap<Term, Sort> = first_terms(nodes).into_iter().enumerate().collect();
    lemmas.iter().all(|lemma| match lemma {
        Lemma::Witnesses(fact, terms) | Lemma::Instance(fact, terms) => {
            let (&Kind::AtLeast(_, sort, _), is_new) =
                (nodes.kind(fact.node), matches!(lemma, Lemma::Witnesses(..)))
            else {
                return false;
            };
            fact.terms.iter().all(|it| sorts.contains_key(it))
                && terms
                    .iter()
                    .all(|&it| sorts.insert(it, sort) == (!is_new).then_some(sort))
        }
        Lemma::Connective(_) | Lemma::Equality(_) => true,
    })
}

/// Whether the `lemmas` show that no structure satisfies all `roots`.
pub(super) fn is_refutation(
    nodes: &Nodes,
    roots: &[Use],
    lemmas: &[Lemma],
    budget: &Budget,
) -> Result<bool, Exhausted> {
    let clauses: Option<Vec<_>> = lemmas.iter().map(|it| it.clauses(nodes)).collect();
    let Some(clauses) = clauses.filter(|_| has_sound_terms(nodes, lemmas)) else {
        return Ok(false);
    };
    let budget = &budget.checking();
    let (mut solver, mut literals) = (Backend::new(budget)?, FxHashMap::default());
    for clause in clauses
        .into_iter()
        .flatten()
        .chain(roots.iter().map(|it| vec![statement(it, &[])]))
    {
        let mut own = Vec::new();
        for (fact, value) in clause {
            if !literals.contains_key(&fact) {
                literals.insert(fact.clone(), solver.literal()?);
            }
            own.push(literals[&fact].signed(value));
        }
        solver.add(own)?;
    }
    Ok(solver.solve(&[], Effort::Full)? == Some(false))
}
