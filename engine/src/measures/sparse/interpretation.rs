//! The relations E_ab and P_k that store a 3-walk, and the first-order formula that reads a
//! successor off them.
//!
//! `E_ab(u, v)` says that the a-th visit of u is followed by the b-th visit of v. The formulas
//! interpret a 2-walk in that, and a 1-walk in the 2-walk. They are the same for every structure.

use indexmap::IndexMap;
use itertools::{Itertools, iproduct};
use rustc_hash::FxHashSet;

use super::walk;
use crate::error::Error;
use crate::logic::{Atom, Definition, Formula, Quantifier, Sort, Var};
use crate::resources::Budget;
use crate::structure::{Element, Structure};
use crate::text;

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
    let (mut order, mut formulas) = (walk.to_vec(), Formulas::default());
    for k in (2..=VISITS).rev() {
        let late;
        (order, late) = walk::shortened(&order, k, size);
        relations.push((format!("P_{k}"), 1, late));
        formulas.add_shortening(k);
    }
    let formulas = formulas.needed_for(&step(1, 1, 1));
    let declared = formulas.iter().map(|(name, _)| name.as_str());
    let taken = declared.chain(["Walked"]).collect_vec();
    let lines = [
        text::relations(
            relations
                .iter()
                .map(|(name, arity, _)| (name.as_str(), *arity)),
        ),
        structure
            .expansion(&relations, &taken, budget)?
            .declaration("Walked"),
        text::declarations(&formulas),
    ];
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

/// Definitions by name, each after those that it calls.
#[derive(Default)]
struct Formulas(IndexMap<String, Definition>);

impl Formulas {
    /// A name that is not defined here is a relation.
    fn apply(&self, name: &str, vars: &[Var]) -> Formula {
        let terms = vars.iter().map(|&var| var.into()).collect();
        match self.0.get(name) {
            Some(definition) => Formula::call(definition.clone(), terms),
            None => Formula::atom(Atom::Relation(name.into(), terms)),
        }
    }

    /// Defines the steps of the (k-1)-walk from those of the k-walk.
    fn add_shortening(&mut self, k: u8) {
        let [x, y, z] = [0, 1, 2].map(|index| Var::new(index, Sort::Element));
        let exists = |binder, body| Formula::quantified(Quantifier::Exists, binder, None, body);
        let binary =
            |cases: Vec<Formula>| Definition::new([x.named("x"), y.named("y")], Formula::or(cases));
        // The last step of a walk has no step after it, so the step before it has to tell.
        let around = (1..=k).flat_map(|a| {
            [
                self.apply(&step(k, k, a), &[x, y]),
                self.apply(&step(k, a, k), &[y, x]),
            ]
        });
        let visits = Definition::new([x.named("x")], exists(y.named("y"), Formula::or(around)));
        self.0.insert(format!("visits{k}"), visits);
        // Whether the a-th visit of x is followed, after at most `most` jumps, by the visit of y that is
        // its b-th in the shorter walk.
        let lands = |most: u8, a: u8, b: u8| format!("lands{k}_{most}_{a}{b}");
        for (most, a, b) in iproduct!(0..=2, 1..=k, 1..k) {
            let to = |c: u8, var| self.apply(&step(k, a, c), &[x, var]);
            let mut cases = match b == k - 1 {
                true => [b, k]
                    .map(|c| Formula::and([to(c, y), !self.jumps(k, c, y)]))
                    .into(),
                false => vec![to(b, y)],
            };
            cases.extend([k - 1, k].into_iter().filter(|_| most > 0).map(|c| {
                let rest = self.apply(&lands(most - 1, c, b), &[z, y]);
                exists(
                    z.named("z"),
                    Formula::and([to(c, z), self.jumps(k, c, z), rest]),
                )
            }));
            self.0.insert(lands(most, a, b), binary(cases));
        }
        for (a, b) in iproduct!(1..k, 1..k) {
            let from = |c: u8| self.apply(&lands(2, c, b), &[x, y]);
            let cases = match a == k - 1 {
                true => [a, k]
                    .map(|c| Formula::and([!self.jumps(k, c, x), from(c)]))
                    .into(),
                false => vec![from(a)],
            };
            self.0.insert(step(k - 1, a, b), binary(cases));
        }
    }

    /// Whether the shorter walk jumps over this `visit` of `var`, which is its k-th or the one before.
    fn jumps(&self, k: u8, visit: u8, var: Var) -> Formula {
        let is_late = self.apply(&format!("P_{k}"), &[var]);
        match visit == k {
            true => is_late,
            false => Formula::and([self.apply(&format!("visits{k}"), &[var]), !is_late]),
        }
    }

    /// The definition with this name, and those that it calls.
    fn needed_for(self, name: &str) -> Vec<(String, Definition)> {
        let root = self.0[name].body().clone();
        let needed: FxHashSet<&Formula> = root.subformulas().collect();
        self.0
            .into_iter()
            .filter(|(_, it)| needed.contains(it.body()))
            .collect()
    }
}
