//! Removes the second set of a quantifier over two, where the first determines it.
//!
//! "A and B are a partition of X" leaves B no choice at any element: B(v) is `X(v) & !A(v)`. That is put in
//! for it, and what the conjuncts about v still say is `A(v) → X(v)`.

use itertools::Itertools;

use crate::engines::sat::circuit::{Bit, Circuit, Variable};
use crate::engines::sat::program::tuning::Rule;
use crate::resources::Exhausted;

/// The most inputs beside B(v) whose combinations are tabulated.
const TABULATED: usize = 4;

/// A body without the `second` set, that holds just if `body` does for some value of that.
pub(super) fn without(
    circuit: &mut Circuit,
    second: Variable,
    body: Bit,
) -> Result<Option<Bit>, Exhausted> {
    let (mut by_member, mut rest) = (vec![Vec::new(); second.len()], Vec::new());
    for conjunct in circuit.conjuncts(body)? {
        let cone = circuit.small_cone(conjunct)?.unwrap_or_default();
        let places = cone
            .iter()
            .filter(|&&it| circuit.is_input(it))
            .map(|&it| circuit.place(it));
        match places.dedup().exactly_one() {
            Ok(Some((sort, member))) if sort == second.sort => {
                by_member[member as usize].push(conjunct)
            }
            _ => rest.push(conjunct),
        }
    }
    let (mut images, mut kept) = (Vec::new(), Vec::new());
    for (own, conjuncts) in second.inputs().zip(by_member) {
        let mut others = circuit.support(&conjuncts)?;
        others.retain(|&it| it != own);
        if others.len() > TABULATED {
            return Ok(None);
        }
        let (cone, mut cases) = (circuit.cone(&conjuncts)?, Vec::new());
        for pattern in 0..1 << others.len() {
            let cube = others
                .iter()
                .enumerate()
                .map(|(at, it)| it.signed(pattern >> at & 1 == 1));
            let (cube, mut allows) = (cube.collect_vec(), Vec::new());
            for value in [false, true] {
                let is_true = |input| {
                    if input == own {
                        value
                    } else {
                        cube.contains(&input)
                    }
                };
                let is_free = |input| input == own || others.contains(&input);
                let image = |input| {
                    if is_free(input) {
                        Bit::constant(is_true(input))
                    } else {
                        input
                    }
                };
                let values = circuit.substitute(&conjuncts, &cone, image)?;
                allows.push(circuit.and(values)?.value());
            }
            let cube = circuit.and(cube)?;
            match allows[..] {
                [Some(false), Some(false)] => kept.push(!cube),
                [Some(false), Some(true)] => cases.push(cube),
                [Some(true), Some(false)] => {}
                _ => return Ok(None),
            }
        }
        images.push(circuit.or(cases)?);
    }
    circuit.budget.note(Rule::RemovePartner);
    let cone = circuit.cone(&rest)?;
    kept.extend(circuit.substitute(&rest, &cone, |input| {
        second.member(input).map_or(input, |at| images[at])
    })?);
    circuit.and(kept).map(Some)
}
