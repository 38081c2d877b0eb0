//! Enumerates all structures of a kind, size and vocabulary.

use itertools::Itertools;

use super::semantics::subsets;
use crate::error::Error;
use crate::logic::Vocabulary;
use crate::resources::{Budget, Exhausted};
use crate::structure::{Builder, Element, Kind, Structure};

/// The first result of `test` on a structure with the elements `0…size-1`.
pub(super) fn search<T>(
    kind: Kind,
    size: usize,
    vocabulary: &Vocabulary,
    budget: &Budget,
    mut test: impl FnMut(Structure) -> Result<Option<T>, Exhausted>,
) -> Result<Option<T>, Error> {
    let tuples = |arity| {
        (0..arity)
            .map(|_| (0..size).map(Element::at))
            .multi_cartesian_product()
    };
    let is_own = |name: &str| kind.edge_symbol() == Some(name);
    let possible = |name: &str, tuple: &[Element]| match kind {
        Kind::Graph if is_own(name) => tuple[0] < tuple[1],
        Kind::Poset if is_own(name) => tuple[0] != tuple[1],
        _ => true,
    };
    let facts = vocabulary.relations.iter().flat_map(|(name, arity)| {
        let tuples = tuples(*arity).filter(|tuple| possible(name, tuple));
        tuples.map(move |tuple| (&**name, tuple))
    });
    for chosen in subsets(facts) {
        for values in tuples(vocabulary.constants.len()) {
            budget.check()?;
            let mut builder = Builder::numbered(kind, size as u128, budget)?;
            for (name, arity) in &vocabulary.relations {
                let tuples = chosen.iter().filter(|(owner, _)| *owner == &**name);
                let cells = tuples.flat_map(|(_, tuple)| tuple).copied().collect_vec();
                if is_own(name) {
                    cells
                        .iter()
                        .tuples()
                        .try_for_each(|(&from, &to)| builder.add_edge(from, to))?;
                } else {
                    builder.set_relation(name, *arity, &cells)?;
                }
            }
            for (name, value) in vocabulary.constants.iter().zip(values) {
                builder.set_constant(name, value);
            }
            let found = match builder.finish() {
                Ok(structure) => test(structure)?,
                // These edges have a cycle, so they generate no poset.
                Err(Error::InvalidStructure(_)) => None,
                Err(error) => return Err(error),
            };
            if found.is_some() {
                return Ok(found);
            }
        }
    }
    Ok(None)
}
