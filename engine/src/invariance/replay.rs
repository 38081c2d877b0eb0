//! Confirms a counterexample under both of its orders.

use itertools::Itertools;

use crate::answer::Counterexample;
use crate::error::Error;
use crate::logic::Definition;
use crate::proofs::{Others, confirm};
use crate::resources::Budget;

/// Fails unless `formula` is true under the first order and false under the second.
pub(crate) fn replay(
    formula: &Definition,
    example: &Counterexample,
    others: Others,
    budget: &Budget,
) -> Result<(), Error> {
    let row = example
        .witness
        .iter()
        .map(|(_, value)| value.clone())
        .collect_vec();
    for (order, expected) in example.orders.iter().zip([true, false]) {
        confirm(
            &example.structure.with_order(order)?,
            (formula, &row),
            expected,
            others,
            budget,
        )?;
    }
    Ok(())
}
