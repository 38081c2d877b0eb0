//! Strengthens clauses of two literals. If any two of k literals make a clause, they are a *clique*, and
//! k − 1 of them are true.

use itertools::Itertools;

use crate::engines::sat::program::{Lit, Program, Row};
use crate::primitives::Lists;
use crate::resources::{Exhausted, Meter};

/// Rows that say what the clauses of two literals say. Each is a clique to which no literal can be added.
pub(super) fn cover(program: &Program, meter: &mut Meter) -> Result<Vec<Row>, Exhausted> {
    let pairs = program.rows.iter().filter_map(Row::pair);
    let pairs = pairs
        .flat_map(|[a, b]| [(a, b), (b, a)])
        .sorted_unstable()
        .dedup()
        .collect_vec();
    let word = |lit: Lit| lit.word() as usize;
    let words = 2 * program.variables.len();
    // For each literal, its partners, each with the position of their pair.
    let partners = Lists::new(
        words,
        pairs
            .iter()
            .zip(0_u32..)
            .map(|(it, at)| (word(it.0), (it.1, at))),
    );
    let position = |a: Lit, b: Lit| {
        let own = &partners[word(a)];
        own.binary_search_by_key(&b, |it| it.0)
            .ok()
            .map(|at| own[at].1 as usize)
    };
    let (mut is_covered, mut rows) = (vec![false; pairs.len()], Vec::new());
    let degree = |lit: Lit| partners[word(lit)].len();
    let firsts = (0..pairs.len())
        .filter(|&at| (degree(pairs[at].0), pairs[at].0) < (degree(pairs[at].1), pairs[at].1));
    for at in firsts.sorted_by_key(|&at| degree(pairs[at].0)) {
        if is_covered[at] {
            continue;
        }
        let (first, mut last) = pairs[at];
        let mut clique = vec![first];
        // Each has the number of pairs that it would cover.
        let options = partners[word(first)].iter();
        let mut options = options
            .map(|it| (u32::from(!is_covered[it.1 as usize]), it.0))
            .collect_vec();
        loop {
            meter.spend(16 * options.len())?;
            clique.push(last);
            options.retain_mut(|it| {
                let pair = position(last, it.1);
                it.0 += u32::from(pair.is_some_and(|at| !is_covered[at]));
                pair.is_some()
            });
            match options.iter().max_by_key(|it| (it.0, degree(it.1))) {
                Some(best) => last = best.1,
                None => break,
            }
        }
        for (&a, &b) in clique.iter().cartesian_product(&clique) {
            position(a, b)
                .into_iter()
                .for_each(|at| is_covered[at] = true);
        }
        rows.extend(Row::new(
            clique.iter().map(|&it| (it, 1)),
            clique.len() as u32 - 1,
            None,
        ));
    }
    Ok(rows)
}
