//! Tests with known answers, through the public interface alone.

mod budgets;
mod closures;
mod formulas;
mod notation;
mod questions;
mod structures;

use ordo_engine::{Budget, Builder, Engine, Family, Kind, Structure};

const ENGINES: [Engine; 3] = [Engine::Reference, Engine::Local, Engine::Sat];

fn family(kind: Kind, family: Family) -> Structure {
    let budget = Budget::default();
    let builder = Builder::family(kind, family, &budget);
    builder.unwrap().finish().unwrap()
}

fn graph(member: Family) -> Structure {
    family(Kind::Graph, member)
}
