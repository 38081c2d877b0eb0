//! Splits the opening quantifiers off a sentence, so that a search for their values both decides
//! the sentence and yields its witness.

use std::collections::HashSet;

use super::{Atom, Binder, Comparison, Definition, Formula, Node, Quantifier, Symbol, Term, Var};

/// A sentence as "`search` has a solution", or as the negation of that.
#[derive(Debug)]
pub(crate) struct Prefix {
    pub(crate) search: Definition,
    /// The truth value of the sentence when `search` has a solution.
    pub(crate) truth_if_found: bool,
}

impl Prefix {
    /// Takes the longest run of quantifiers that all act as ∃, or all as ∀, looking through calls
    /// and negations. The sentence must be well formed and within [`crate::resources::limits::DEPTH`].
    pub(crate) fn of(sentence: &Formula) -> Self {
        Self::peel(sentence, |quantifier| match quantifier {
            Quantifier::Exists | Quantifier::Counting(Comparison::AtLeast(1)) => Some(true),
            Quantifier::Forall => Some(false),
            Quantifier::Counting(_) => None,
        })
    }

    /// That `sentence` and `other` both hold. An opening `∃` of the first stays in front, where an engine can leave it
    /// to its search.
    pub(crate) fn with_conjunct(sentence: &Formula, other: Formula) -> Formula {
        let prefix = Self::of(sentence);
        let query = match prefix.truth_if_found {
            true => prefix.search,
            false => Definition::new([], sentence.clone()),
        };
        query
            .with_body(Formula::and([other, query.body().clone()]))
            .has_solution()
    }

    /// The search for the one value of a true sentence that opens with `exists!`.
    pub(crate) fn of_unique(sentence: &Formula) -> Option<Definition> {
        let mut first = true;
        let prefix = Self::peel(sentence, |quantifier| {
            let unique = quantifier == Quantifier::Counting(Comparison::Exactly(1));
            (std::mem::take(&mut first) && unique).then_some(true)
        });
        (prefix.truth_if_found && !prefix.search.parameters().is_empty()).then_some(prefix.search)
    }

    /// `is_existential` tells how a quantifier acts, or `None` to stop there.
    fn peel(
        sentence: &Formula,
        mut is_existential: impl FnMut(Quantifier) -> Option<bool>,
    ) -> Self {
        let mut binders: Vec<Binder> = Vec::new();
        let mut names = HashSet::new();
        let mut conjuncts = Vec::new();
        let mut scope = Scope::default();
        let mut rest = sentence;
        let mut positive = true;
        let mut truth_if_found = None;
        loop {
            match rest.node() {
                Node::Not(body) => (rest, positive) = (body, !positive),
                Node::Call(definition, arguments) => {
                    let vars = definition.parameters().iter().map(|binder| binder.var);
                    let terms = arguments.iter().map(|term| scope.apply(term));
                    scope = Scope(vars.zip(terms).collect());
                    rest = definition.body();
                }
                Node::Quantified(quantified) => {
                    let (Some(existential), Ok(index)) = (
                        is_existential(quantified.quantifier),
                        binders.len().try_into(),
                    ) else {
                        break;
                    };
                    let proves = existential == positive;
                    if *truth_if_found.get_or_insert(proves) != proves {
                        break;
                    }
                    let var = Var::new(index, quantified.binder.var.sort());
                    if let Some(set) = &quantified.within {
                        conjuncts.push(Formula::atom(Atom::inclusion(var, scope.apply(set))));
                    }
                    binders.push(var.named(fresh(&quantified.binder.name, &mut names)));
                    scope.0.push((quantified.binder.var, var.into()));
                    rest = &quantified.body;
                }
                Node::Truth(_)
                | Node::Atom(_)
                | Node::And(_)
                | Node::Or(_)
                | Node::Iff(..)
                | Node::Closure(_)
                | Node::Sizes(_) => {
                    break;
                }
            }
        }
        let truth_if_found = truth_if_found.unwrap_or(true);
        let matrix = scope.close(rest);
        conjuncts.push(if positive == truth_if_found {
            matrix
        } else {
            !matrix
        });
        Self {
            search: Definition::new(binders, Formula::and(conjuncts)),
            truth_if_found,
        }
    }
}

/// What the variables of the definition being walked stand for; later entries hide earlier ones.
#[derive(Default)]
struct Scope(Vec<(Var, Term)>);

impl Scope {
    fn apply(&self, term: &Term) -> Term {
        let entry = self.0.iter().rfind(|(var, _)| term.var() == Some(*var));
        entry.map_or(term, |(_, meaning)| meaning).clone()
    }

    fn close(&self, formula: &Formula) -> Formula {
        let arguments = formula.free().iter().map(|&var| self.apply(&var.into()));
        Formula::call(formula.abstracted(), arguments.collect())
    }
}

/// A call can bind a name that the witness already has; the later one gets a prime or a number.
fn fresh(name: &Symbol, taken: &mut HashSet<Symbol>) -> Symbol {
    let primed = ["", "'", "''", "'''"].map(|primes| format!("{name}{primes}"));
    let numbered = (taken.len() + 1..).map(|number| format!("{name}_{number}"));
    let mut candidates = primed.into_iter().chain(numbered).map(Symbol::from);
    let free = candidates.find(|candidate| taken.insert(candidate.clone()));
    free.expect("the candidates never run out")
}
