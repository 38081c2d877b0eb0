//! Counts the triangles of a wheel, and finds one.

use std::time::Duration;

use ordo_engine::{
    Atom, Budget, Builder, Definition, Error, Family, Formula, Kind, Quantifier, Solver, Sort, Var,
};

fn main() -> Result<(), Error> {
    let budget = Budget::default().with_time(Duration::from_secs(10));
    let hub = Builder::family(Kind::Graph, Family::Empty(1), &budget)?;
    let rim = Builder::family(Kind::Graph, Family::Cycle(5), &budget)?;
    let wheel = hub.join(rim)?.finish()?;

    let [x, y, z] = [0, 1, 2].map(|index| Var::new(index, Sort::Element));
    let edge = |a: Var, b: Var| Formula::atom(Atom::Relation("E".into(), vec![a.into(), b.into()]));
    let triangle = Formula::and([edge(x, y), edge(y, z), edge(z, x)]);
    let corners = [x.named("x"), y.named("y"), z.named("z")];

    let solver = Solver::new(&budget);
    let count = solver.count(&wheel, &Definition::new(corners.clone(), triangle.clone()))?;
    println!("{} ordered triangles, says `{}`", count.value, count.engine);
    assert_eq!(count.value, 30_u32.into());

    let sentence = corners.into_iter().rfold(triangle, |body, corner| {
        Formula::quantified(Quantifier::Exists, corner, None, body)
    });
    let truth = solver.check(&wheel, &sentence)?.value;
    println!("{}: {:?}", truth.holds, truth.witness);
    assert!(truth.holds);
    Ok(())
}
