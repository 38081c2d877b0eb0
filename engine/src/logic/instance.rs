//! Gives parameters their values. Edges have no literals, so quantifiers pin them down.

use super::{Atom, Comparison, Definition, Formula, Quantifier, Sort, Term, Var};
use crate::structure::{Element, Kind, Structure};
use crate::value::Value;

impl Definition {
    /// This definition with `values`, which belong to `structure`, for its first parameters. The
    /// result has the other parameters.
    pub fn applied(&self, structure: &Structure, values: &[Value]) -> Self {
        let open = self.parameters().get(values.len()..).unwrap_or_default();
        let mut last = open
            .iter()
            .map(|binder| binder.var.index())
            .max()
            .unwrap_or(0) as u16;
        let mut fresh = |sort| {
            last = last.wrapping_add(1);
            Var::new(last, sort)
        };
        let name = |element: &Element| structure.name(*element).as_ref().into();
        let term = |element: &Element| Term::Element(name(element));
        let exactly = |set: Var, members: &[(Element, Element)]| {
            let size = Atom::Cardinality(set.into(), Comparison::Exactly(members.len() as u64));
            let links = members
                .iter()
                .map(|(from, to)| Atom::Linked(term(from), term(to), set.into()));
            (set, links.chain([size]).collect::<Vec<_>>())
        };
        // Each variable with the atoms that leave it one value.
        let (mut arguments, mut pinned) = (Vec::new(), Vec::new());
        for (value, binder) in values.iter().zip(self.parameters()) {
            let is_used = self.body().free().contains(&binder.var);
            arguments.push(match value {
                Value::Element(element) => term(element),
                Value::Set(members) => {
                    Term::Set(members.iter().filter(|_| is_used).map(name).collect())
                }
                Value::EdgeSet(members) if members.is_empty() || !is_used => Term::NoEdges,
                Value::EdgeSet(members) => {
                    pinned.push(exactly(fresh(Sort::EdgeSet), members));
                    pinned[pinned.len() - 1].0.into()
                }
                Value::Edge(from, to) => {
                    let edge = fresh(Sort::Edge);
                    let mut atoms = vec![
                        Atom::Incident(term(from), edge.into()),
                        Atom::Incident(term(to), edge.into()),
                    ];
                    if structure.kind() != Kind::Graph && is_used {
                        pinned.push(exactly(fresh(Sort::EdgeSet), &[(*from, *to)]));
                        atoms.push(Atom::Member(edge.into(), pinned[pinned.len() - 1].0.into()));
                    }
                    pinned.push((edge, atoms));
                    edge.into()
                }
            });
        }
        arguments.extend(open.iter().map(|binder| Term::from(binder.var)));
        let body = pinned.into_iter().rfold(
            Formula::call(self.clone(), arguments),
            |body, (var, atoms)| {
                let body = Formula::and(atoms.into_iter().map(Formula::atom).chain([body]));
                Formula::quantified(Quantifier::Exists, var.named(""), None, body)
            },
        );
        Self::new(open.iter().cloned(), body)
    }
}
