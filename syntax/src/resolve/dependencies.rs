//! Sorts declarations so that dependencies come first, and reports the cycles that prevent it.
//!
//! This is Tarjan's algorithm for strongly connected components, in linear time and with an explicit
//! stack. Formulas are the first nodes and structures the rest.

use super::{Origin, Resolver};
use crate::internal::{Code, Declaration, Diagnostic, FormulaId, Location, Span, StructureId};

/// How many references along a cycle get a label.
const LABELLED_STEPS: usize = 8;

impl Resolver<'_> {
    pub(super) fn sort_declarations(&mut self) {
        let edges: Vec<_> = self
            .formulas
            .iter()
            .chain(&self.structures)
            .map(|origin| self.references(origin))
            .collect();
        each_component(&edges, |component| {
            let first = component[0];
            if component.len() > 1 || edges[first].iter().any(|&(node, _)| node == first) {
                self.cycle(component, &edges);
            }
            for &node in component {
                let declaration = self.declaration_at(node);
                self.program.dependency_order.push(declaration);
            }
        });
    }

    fn references(&self, origin: &Origin) -> Vec<(usize, Span)> {
        let calls = origin
            .uses
            .calls
            .iter()
            .map(|&(formula, span)| (formula.0, span));
        let structures = origin
            .uses
            .structures
            .iter()
            .map(|&(structure, span)| (self.formulas.len() + structure.0, span));
        calls.chain(structures).collect()
    }

    fn declaration_at(&self, node: usize) -> Declaration {
        match node.checked_sub(self.formulas.len()) {
            None => Declaration::Formula(FormulaId(node)),
            Some(index) => Declaration::Structure(StructureId(index)),
        }
    }

    fn name_at(&self, node: usize) -> (&str, Location) {
        let (file, span) = match self.declaration_at(node) {
            Declaration::Formula(id) => (self.program[id].file, self.program[id].name_span),
            Declaration::Structure(id) => (self.program[id].file, self.program[id].name_span),
        };
        (self.text_in(file, span), Location::new(file, span))
    }

    /// Breaks every member of a component, and reports it once, on the first.
    fn cycle(&mut self, members: &[usize], edges: &[Vec<(usize, Span)>]) {
        for &node in members {
            match self.declaration_at(node) {
                Declaration::Formula(id) => self.program.formulas[id.0].broken = true,
                Declaration::Structure(id) => self.program.structures[id.0].broken = true,
            }
        }
        let (name, place) = self.name_at(members[0]);
        let help = match self.declaration_at(members[0]) {
            Declaration::Formula(_) => {
                "a formula is an abbreviation and cannot recur; for reachability, write `E*(x, y)`, and for a chain of k steps, a family `x[0..k]`"
            }
            Declaration::Structure(_) => {
                "a structure is built only from others; to extend one, give the result a new name"
            }
        };
        let mut error = Diagnostic::error(
            Code::Cycle,
            place.file,
            place.span,
            format!("`{name}` depends on itself"),
        )
        .with_help(help);
        let mut walked = vec![members[0]];
        while let Some(&from) = walked.last().filter(|_| walked.len() <= LABELLED_STEPS) {
            let inside = edges[from]
                .iter()
                .filter(|(to, _)| members.binary_search(to).is_ok());
            let Some(&(to, span)) = inside.min_by_key(|(to, _)| *to != members[0]) else {
                break;
            };
            let (user, place) = self.name_at(from);
            error = error.with_label(
                place.file,
                span,
                format!("`{user}` uses `{}`", self.name_at(to).0),
            );
            if walked.contains(&to) {
                break;
            }
            walked.push(to);
        }
        self.program.diagnostics.push(error);
    }
}

/// Visits each strongly connected component, sorted, after all those that it points to.
pub(super) fn each_component(edges: &[Vec<(usize, Span)>], mut visit: impl FnMut(&[usize])) {
    const UNSEEN: usize = usize::MAX;
    const DONE: usize = usize::MAX - 1;
    // For a node on the stack, the lowest stack position that it is known to reach.
    let mut low = vec![UNSEEN; edges.len()];
    let mut stack = Vec::new();
    let mut path = Vec::new();
    for root in 0..edges.len() {
        if low[root] != UNSEEN {
            continue;
        }
        low[root] = 0;
        stack.push(root);
        path.push((root, 0, 0));
        while let Some((node, position, next)) = path.last_mut() {
            let (node, position) = (*node, *position);
            match edges[node].get(*next) {
                Some(&(to, _)) if low[to] == UNSEEN => {
                    low[to] = stack.len();
                    path.push((to, stack.len(), 0));
                    stack.push(to);
                }
                Some(&(to, _)) => {
                    low[node] = low[node].min(low[to]);
                    *next += 1;
                }
                None => {
                    path.pop();
                    if low[node] == position {
                        stack[position..].sort_unstable();
                        visit(&stack[position..]);
                        stack
                            .drain(position..)
                            .for_each(|member| low[member] = DONE);
                    }
                }
            }
        }
    }
}
