//! Puts the comprehensions in the body of a structure in an order in which they can be evaluated.
//!
//! In `{ Inner = {x | x notin Leaf}  Leaf = {x | leaf(x)} }`, `Leaf` comes first. One that needs its
//! own relation, directly or through others, is an error.

use rustc_hash::FxHashMap;

use super::Resolver;
use super::dependencies::each_component;
use crate::id_set::IdSet;
use crate::internal::{Code, Diagnostic, StatementKind, StructureId, SymbolId};

/// How many further members of a circle get a label.
const LABELLED: usize = 8;

impl Resolver<'_> {
    /// `needs` has the symbols that each comprehension uses, directly or through calls.
    pub(super) fn sort_definitions(&mut self, id: StructureId, needs: &[IdSet]) {
        let (program, structure) = (&self.program, &self.program[id]);
        let own = self.structures[id.0].definitions.iter();
        let defined: Vec<_> = own
            .filter_map(|&(position, _)| match structure.body[position].kind {
                StatementKind::DefinedRelation { symbol, .. } => {
                    let name = program[symbol].name.as_str();
                    Some((position, name, structure.body[position].span))
                }
                _ => None,
            })
            .collect();
        // A formula of another file may have a symbol of its own with the same name.
        let nodes: FxHashMap<_, _> = defined.iter().map(|it| it.1).zip(0..).collect();
        let edges: Vec<Vec<_>> = (needs.iter().zip(&defined))
            .map(|(symbols, &(.., span))| {
                let names = symbols.to_vec().into_iter();
                let names = names.map(|symbol| program[SymbolId(symbol)].name.as_str());
                names
                    .filter_map(|name| Some((*nodes.get(name)?, span)))
                    .collect()
            })
            .collect();
        let (mut sorted, mut errors) = (Vec::new(), Vec::new());
        each_component(&edges, |members| {
            let (first, (position, name, span)) = (members[0], defined[members[0]]);
            if members.len() == 1 && edges[first].iter().all(|&(to, _)| to != first) {
                return sorted.push(position);
            }
            let message = format!("`{name}` depends on itself");
            let error = Diagnostic::error(Code::Cycle, structure.file, span, message).with_help(
                "a relation is defined from the others; for what can be reached, write `E*(x, y)`, and to change a relation of the source, give the result a new name",
            );
            let others = members[1..].iter().take(LABELLED).map(|&it| defined[it]);
            errors.push(others.fold(error, |error, (_, name, span)| {
                error.with_label(structure.file, span, format!("through `{name}`"))
            }));
        });
        let structure = &mut self.program.structures[id.0];
        structure.definitions = sorted;
        structure.broken |= !errors.is_empty();
        self.program.diagnostics.extend(errors);
    }
}
