//! Tests of the `sat` engine. They measure cost in gates and memory, never in time.

mod agreement;
mod alternations;
mod counting;
mod paths;
mod searches;
mod size;

use crate::testing::notation::*;
use crate::{Atom, Budget, Builder, Family, Formula, Kind, Sort, Structure, Var};

fn graph(family: Family) -> Structure {
    let budget = Budget::default();
    let builder = Builder::family(Kind::Graph, family, &budget);
    builder.unwrap().finish().unwrap()
}

/// Variables for sets, with other indexes than the first [`elements`].
fn sets<const N: usize>() -> [Var; N] {
    std::array::from_fn(|index| Var::new(10 + index as u16, Sort::Set))
}

fn member(x: Var, set: Var) -> Formula {
    Formula::atom(Atom::Member(x.into(), set.into()))
}

fn independent(set: Var) -> Formula {
    let [x, y] = elements();
    forall([x, y], !and([member(x, set), member(y, set), edge(x, y)]))
}
