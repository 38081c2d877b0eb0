//! The relations E_ab and P_k that store a 3-walk, and the first-order formula that reads a
//! successor off them.
//!
//! `E_ab(u, v)` says that the a-th visit of u is followed by the b-th visit of v. The formulas
//! interpret a 2-walk in that, and a 1-walk in the 2-walk. They are the same for every structure.

use itertools::{Itertools, iproduct};

use super::walk;
use crate::error::Error;
use crate::resources::Budget;
use crate::structure::{Element, Structure};

/// The most visits of an element.
const VISITS: u8 = 3;

/// The order that the formula defines, and the source of the expanded structure with the formula.
pub(super) fn of_walk(
    structure: &Structure,
    walk: &[Element],
    budget: &Budget,
) -> Result<(Vec<Element>, String), Error> {
    let size = structure.size();
    let _memory = budget.reserve(256 * size + 16 * structure.bytes())?;
    let numbers = walk::visit_numbers(walk, size);
    let mut relations = Vec::new();
    for (a, b) in iproduct!(1..=VISITS, 1..=VISITS) {
        let steps = (1..walk.len()).filter(|&step| (numbers[step - 1], numbers[step]) == (a, b));
        let cells = steps.flat_map(|step| [walk[step - 1], walk[step]]);
        relations.push((step(VISITS, a, b), 2, cells.collect_vec()));
    }
    let (mut order, mut formulas) = (walk.to_vec(), Vec::new());
    for k in (2..=VISITS).rev() {
        let late;
        (order, late) = walk::shortened(&order, k, size);
        relations.push((format!("P_{k}"), 1, late));
        formulas.extend(shortening(k));
    }
    let symbols = relations
        .iter()
        .map(|(name, arity, _)| format!("{name}/{arity}"));
    let mut lines = vec![format!("relation {}", symbols.format(", "))];
    let declared = formulas.iter().map(|(name, _)| name.as_str());
    let taken = declared.chain(["Walked"]).collect_vec();
    lines.push(
        structure
            .expansion(&relations, &taken, budget)?
            .declaration("Walked"),
    );
    lines.extend(
        formulas
            .iter()
            .map(|(name, rest)| format!("formula {name}{rest}")),
    );
    Ok((order, lines.join("\n") + "\n"))
}

/// The name for "the a-th visit of x is followed by the b-th of y" in the k-walk.
fn step(k: u8, a: u8, b: u8) -> String {
    match k {
        VISITS => format!("E_{a}{b}"),
        1 => "next".to_owned(),
        _ => format!("step{k}_{a}{b}"),
    }
}

/// The formulas that define the steps of the (k-1)-walk from those of the k-walk, as their names
/// and what follows those.
fn shortening(k: u8) -> Vec<(String, String)> {
    // The last step of a walk has no step after it, so the step before it has to tell.
    let around = (1..=k).map(|a| format!("{}(x, y) | {}(y, x)", step(k, k, a), step(k, a, k)));
    let mut formulas = vec![(
        format!("visits{k}"),
        format!("(x) = exists y. {}", around.format(" | ")),
    )];
    let jumps = |a: u8, name: &str| match k - a {
        0 => format!("P_{k}({name})"),
        _ => format!("(visits{k}({name}) & !P_{k}({name}))"),
    };
    // Whether the a-th visit of x is followed, after at most `most` jumps, by the visit of y that is
    // its b-th in the shorter walk.
    let lands = |most: u8, a: u8, b: u8| format!("lands{k}_{most}_{a}{b}");
    for (most, a, b) in iproduct!(0..=2, 1..=k, 1..k) {
        let mut cases = match b == k - 1 {
            true => [b, k]
                .map(|c| format!("{}(x, y) & !{}", step(k, a, c), jumps(c, "y")))
                .into(),
            false => vec![format!("{}(x, y)", step(k, a, b))],
        };
        cases.extend([k - 1, k].into_iter().filter(|_| most > 0).map(|c| {
            let (first, rest) = (step(k, a, c), lands(most - 1, c, b));
            format!(
                "(exists z. {first}(x, z) & {} & {rest}(z, y))",
                jumps(c, "z")
            )
        }));
        formulas.push((lands(most, a, b), format!("(x, y) = {}", cases.join(" | "))));
    }
    for (a, b) in iproduct!(1..k, 1..k) {
        let from = |c: u8| format!("!{} & {}(x, y)", jumps(c, "x"), lands(2, c, b));
        let body = match a == k - 1 {
            true => format!("{} | {}", from(a), from(k)),
            false => format!("{}(x, y)", lands(2, a, b)),
        };
        formulas.push((step(k - 1, a, b), format!("(x, y) = {body}")));
    }
    // Drops those that nothing calls.
    for index in (0..formulas.len() - usize::from(k - 1).pow(2)).rev() {
        let call = format!("{}(", formulas[index].0);
        if !formulas.iter().any(|(_, rest)| rest.contains(&call)) {
            formulas.remove(index);
        }
    }
    formulas
}
