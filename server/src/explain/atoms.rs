//! What there is to say of an atom beyond its value: sizes, the members of set terms, and paths.

use itertools::Itertools;
use ordo_engine::{Element, Value};
use ordo_syntax::internal::{Expr, ExprKind, Term, TermKind};

use super::walk::{Frame, Walk, code};
use crate::report::glimpse;
use crate::run::Datum;
use crate::wording::{counted, element};

/// The most terms of one atom that are spoken of, and the most elements of a path.
const TERMS: usize = 4;
const PATH: usize = 12;

impl Walk<'_> {
    /// Such as "`X` has 3 elements". It is empty if there is nothing to add, or if the engine gives out.
    pub(super) fn facts(&self, atom: &Expr, frame: &Frame, holds: bool) -> Vec<String> {
        let terms = atom.terms().into_iter();
        match &atom.kind {
            ExprKind::Closure { step, reflexive } => self
                .path(step, *reflexive, frame, holds)
                .into_iter()
                .collect(),
            ExprKind::Numbers { .. } => {
                let sets = terms
                    .flat_map(Term::subterms)
                    .filter_map(|term| match &term.kind {
                        TermKind::Size { set, .. } => Some(&**set),
                        _ => None,
                    });
                sets.take(TERMS)
                    .filter_map(|set| self.size(set, frame))
                    .unique()
                    .collect()
            }
            _ => {
                let built = terms.filter(|it| {
                    matches!(
                        it.kind,
                        TermKind::Comprehension(_) | TermKind::Operation(..)
                    )
                });
                built
                    .take(TERMS)
                    .filter_map(|set| self.members(set, frame))
                    .unique()
                    .collect()
            }
        }
    }

    fn value(&self, term: &Term, frame: &Frame) -> Option<Value> {
        self.judge.values(term, &frame.scope)?.pop()
    }

    fn size(&self, set: &Term, frame: &Frame) -> Option<String> {
        let size = match self.value(set, frame)? {
            Value::Set(members) => counted(members.len(), "element"),
            Value::EdgeSet(members) => counted(members.len(), "edge"),
            Value::Element(_) | Value::Edge(..) => return None,
        };
        Some(format!("{} has {size}", code(&self.text(frame, set.span))))
    }

    fn members(&self, set: &Term, frame: &Frame) -> Option<String> {
        let members = glimpse(&Datum::new(self.judge.structure, &self.value(set, frame)?));
        Some(format!(
            "{} is {members}",
            code(&self.text(frame, set.span))
        ))
    }

    /// A shortest path between the ends of a closure, or else where the first end leads.
    fn path(&self, step: &Expr, reflexive: bool, frame: &Frame, holds: bool) -> Option<String> {
        let skipped = usize::from(matches!(step.kind, ExprKind::EdgeIn { .. }));
        let ends = step
            .terms()
            .into_iter()
            .skip(skipped)
            .map(|it| self.value(it, frame));
        let (Some(Value::Element(from)), Some(Value::Element(to))) =
            ends.take(2).collect_tuple()?
        else {
            return None;
        };
        if reflexive && from == to {
            return Some("its two ends are the same".into());
        }
        let previous = self.judge.search(step, from, &frame.scope)?;
        let name = |it: &Element| element(&self.judge.structure.name(*it));
        if !holds {
            let reached = Value::Set(previous.keys().copied().sorted().collect());
            return Some(match previous.is_empty() {
                true => format!("no step leads away from {}", name(&from)),
                false => {
                    let reached = glimpse(&Datum::new(self.judge.structure, &reached));
                    format!("the steps from {} lead only to {reached}", name(&from))
                }
            });
        }
        let mut path = vec![to, *previous.get(&to)?];
        while let Some(last) = path.last().filter(|&&last| last != from) {
            path.push(previous[last]);
        }
        let steps = counted(path.len() - 1, "step");
        let mut names = path.iter().rev().map(name);
        Some(match path.len() <= PATH {
            true => format!("a shortest path is {}", names.join(" → ")),
            false => format!(
                "a shortest path has {steps}: {} → …",
                names.take(PATH).join(" → ")
            ),
        })
    }
}
