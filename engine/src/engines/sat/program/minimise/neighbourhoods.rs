//! Improves a solution by solving small regions of the program exactly, with all else as it is.
//!
//! A *region* grows from a random variable through rows and edges. Many that do not touch are opened at once,
//! since they fall into separate parts. They grow while the searches get to the end, and shrink when not.

use itertools::Itertools;

use super::Standing;
use crate::engines::sat::program::tuning::Rule;
use crate::engines::sat::program::{Context, Lit, Program};
use crate::primitives::{Lists, Random};
use crate::resources::Exhausted;

/// A longer row does not count as a link between its variables.
const LONGEST_LINK: usize = 32;

#[derive(Default)]
pub(super) struct Neighbourhoods {
    random: Random,
    /// The variables in a region, beyond the first few.
    size: usize,
}

impl Neighbourhoods {
    /// Goes on until its steps are used up, or the part is settled.
    pub(super) fn search(
        &mut self,
        standing: &mut Standing,
        context: Context,
    ) -> Result<(), Exhausted> {
        let links = links(standing.program);
        while let Some(best) = standing
            .best()
            .filter(|_| standing.is_outermost && !standing.is_settled())
        {
            context.budget.note(Rule::SearchNeighbourhood);
            // A region can be settled in fewer steps than a meter counts.
            context.budget.charge(100 + standing.program.size());
            context.budget.check()?;
            let mut images = best.iter().map(|&it| Lit::constant(it)).collect_vec();
            let mut is_taken = vec![false; images.len()];
            let size = (self.size + 16).min(images.len() / 2 + 1);
            for _ in 0..images.len().div_ceil(2 * size) {
                let (mut region, mut next) = (vec![1 + self.random.below(images.len() - 1)], 0);
                if std::mem::replace(&mut is_taken[region[0]], true) {
                    continue;
                }
                while let Some(&variable) = region.get(next).filter(|_| next < size) {
                    next += 1;
                    images[variable] = Lit::at(variable);
                    let around = links[variable].iter().map(|&it| it as usize);
                    region.extend(around.filter(|&it| !std::mem::replace(&mut is_taken[it], true)));
                }
            }
            self.size = match standing.search_within(&images, context)? {
                true => size + size / 4,
                false => size / 2,
            };
        }
        Ok(())
    }
}

/// For each variable, others that are near it.
fn links(program: &Program) -> Lists<u32> {
    let mut pairs = Vec::new();
    for row in program
        .rows
        .iter()
        .filter(|it| it.terms.len() <= LONGEST_LINK)
    {
        pairs.extend(row.lits().tuple_combinations::<(_, _)>());
    }
    for graph in &program.graphs {
        let conditions = graph.edges.iter().map(|&it| graph.conditions(it));
        pairs.extend(conditions.flat_map(|[from, to, own]| [(from, to), (from, own), (to, own)]));
    }
    let pairs = pairs
        .iter()
        .filter(|it| !it.0.is_constant() && !it.1.is_constant());
    let entries =
        pairs.flat_map(|&(a, b)| [(a.index(), b.index() as u32), (b.index(), a.index() as u32)]);
    Lists::new(program.variables.len(), entries)
}
