//! Brings all quantifiers to the front.
//!
//! `φ & ∃x ψ` is `∃x (φ & ψ)` always, but `φ | ∃x ψ` is `∃x (φ | ψ)` only if x has a value to take.
//! On the empty universe a prenex formula has the value of its first element quantifier, so where
//! that is the wrong one, an idle quantifier of the other kind goes in front. A structure may have
//! elements and no edges, so an edge quantifier moves only by the rules that always hold.

use ordo_syntax::internal::{Quantifier, Sort};

use super::argument::Argument;
use super::tree::{Head, Names, Tree, Within};

/// The most nodes that spelling out equivalences may lead to.
const LARGEST: usize = 2000;

/// For a tree that has no numbers. `on_empty` is the formula's value on the empty universe, unless that cannot be the one. `None` if
/// a counting or edge quantifier is in the way.
pub(crate) fn prenex(tree: Tree, names: &mut Names, on_empty: Option<bool>) -> Option<Tree> {
    let is_tight = tree
        .subtrees()
        .any(|it| matches!(it, Tree::Quantified(head, _) if head.is_tight));
    let mut puller = Puller {
        names,
        size: 0,
        is_risky: false,
    };
    let (mut prefix, matrix) = puller.pull(tree)?;
    let is_risky = puller.is_risky;
    let first = prefix
        .iter()
        .find(|&&(_, variable)| !names.is_set(variable));
    if let (Some(value), Some(&(is_forall, _))) = (on_empty.filter(|_| is_risky), first)
        && value != is_forall
    {
        prefix.insert(0, (value, names.add("_x", Sort::Element)));
    }
    Some(
        prefix
            .into_iter()
            .rfold(matrix, |body, (is_forall, variable)| {
                let quantifier = if is_forall {
                    Quantifier::Forall
                } else {
                    Quantifier::Exists
                };
                match body {
                    Tree::Quantified(mut head, body) if head.quantifier == quantifier => {
                        head.variables.insert(0, variable);
                        Tree::Quantified(head, body)
                    }
                    _ => Tree::Quantified(
                        Head {
                            quantifier,
                            variables: vec![variable],
                            count: None,
                            bound: None,
                            is_tight,
                        },
                        body.into(),
                    ),
                }
            }),
    )
}

/// Each variable, after whether it is universal.
type Prefix = Vec<(bool, usize)>;

struct Puller<'a> {
    names: &'a mut Names,
    size: usize,
    /// Whether a rule was used that needs an element.
    is_risky: bool,
}

fn dual((prefix, matrix): (Prefix, Tree)) -> (Prefix, Tree) {
    (
        prefix
            .into_iter()
            .map(|(is_forall, variable)| (!is_forall, variable))
            .collect(),
        matrix,
    )
}

impl Puller<'_> {
    fn pull(&mut self, tree: Tree) -> Option<(Prefix, Tree)> {
        self.size += 1;
        if !tree.has_quantifier() {
            self.size += tree.subtrees().count();
            return (self.size <= LARGEST).then_some((Vec::new(), tree));
        }
        let is_and = matches!(tree, Tree::And(_));
        match tree {
            Tree::Not(body) => self
                .pull(*body)
                .map(dual)
                .map(|(prefix, matrix)| (prefix, Tree::Not(matrix.into()))),
            Tree::And(operands) | Tree::Or(operands) => {
                let parts: Vec<_> = operands
                    .into_iter()
                    .map(|it| self.pull(it))
                    .collect::<Option<_>>()?;
                let (prefixes, matrices): (Vec<_>, Vec<_>) = parts.into_iter().unzip();
                Some((
                    self.passing(prefixes.concat(), is_and)?,
                    Tree::joined(is_and, matrices),
                ))
            }
            Tree::Implies(sides) => {
                let [premise, conclusion] = *sides;
                let (premise, conclusion) = (dual(self.pull(premise)?), self.pull(conclusion)?);
                let prefix = self.passing([premise.0, conclusion.0].concat(), false)?;
                Some((prefix, Tree::Implies([premise.1, conclusion.1].into())))
            }
            Tree::Iff(sides) => {
                let [left, right] = sides.clone().map(|side| self.copied(side));
                self.pull(Tree::And(vec![
                    Tree::Implies(sides),
                    Tree::Implies([right, left].into()),
                ]))
            }
            Tree::Quantified(head, body) if head.quantifier == Quantifier::NotExists => {
                let quantifier = Quantifier::Exists;
                self.pull(Tree::Not(
                    Tree::Quantified(Head { quantifier, ..head }, body).into(),
                ))
            }
            Tree::Quantified(
                Head {
                    quantifier,
                    variables,
                    bound,
                    ..
                },
                body,
            ) => {
                let is_forall = match quantifier {
                    Quantifier::Forall | Quantifier::Exists => quantifier == Quantifier::Forall,
                    _ => return None,
                };
                let range = match bound {
                    Some(Within::Set(form, set)) => {
                        let within = |&it| {
                            Tree::Atom(form.clone(), vec![Argument::Variable(it), set.clone()])
                        };
                        Some(Tree::joined(true, variables.iter().map(within)))
                    }
                    Some(Within::Range(_)) => return None,
                    None => None,
                };
                let (inner, matrix) = self.pull(match range {
                    Some(range) if is_forall => Tree::Implies([range, *body].into()),
                    Some(range) => Tree::joined(true, [range, *body]),
                    None => *body,
                })?;
                Some((
                    variables
                        .into_iter()
                        .map(|it| (is_forall, it))
                        .chain(inner)
                        .collect(),
                    matrix,
                ))
            }
            Tree::Atom(..) => unreachable!("an atom has no quantifier"),
        }
    }

    /// `prefix`, if it may move out of a conjunction, or else a disjunction.
    fn passing(&mut self, prefix: Prefix, is_and: bool) -> Option<Prefix> {
        for &(is_forall, variable) in &prefix {
            let sort = self.names.sort(variable);
            if is_forall == is_and && sort == Sort::Edge {
                return None;
            }
            self.is_risky |= is_forall == is_and && sort == Sort::Element;
        }
        Some(prefix)
    }

    /// `tree` with new variables for those that it binds.
    fn copied(&mut self, tree: Tree) -> Tree {
        let Tree::Quantified(mut head, mut body) = tree else {
            return tree.map(|operand| self.copied(operand));
        };
        for variable in &mut head.variables {
            let old = self.names.0[*variable].clone();
            let new = self.names.add(&old.name, old.sort);
            body.rename(std::mem::replace(variable, new), new);
        }
        Tree::Quantified(head, self.copied(*body).into())
    }
}
