//! Answers, where theory allows, whether one graph is a minor of another.
//!
//! A *model* of a pattern H in a graph G has a connected *branch set* for each vertex of H. They are disjoint, and
//! an edge of G joins two of them wherever H has one. The SAT solver is hopeless at refuting that on a few dozen
//! vertices. So if the conjuncts of a circuit demand a model, of whatever [`pattern`], these facts are used first:
//!
//! - A pattern that no k vertices disconnect has its model within one [piece](pieces) of G, when G is cut at k
//!   vertices. That is used for k up to 2.
//! - A piece has no model if it has fewer vertices or edges than H, or if it is [planar](planarity) and H is not.
//!
//! If no piece is left, the circuit is false. Otherwise edges are contracted for as long as some piece is left. If that
//! ends in a copy of H, the solver is given the model to check. If not, the solver is on its own.

mod pattern;
mod pieces;
mod planarity;
#[cfg(test)]
mod tests;

use itertools::Itertools;

use self::pattern::Question;
use self::pieces::{Minor, Pieces};
use super::circuit::{Bit, Circuit, Variable};
use crate::primitives::Random;
use crate::resources::rules::rules;
use crate::resources::{Exhausted, Meter};

/// The runs of contractions that are tried.
const ATTEMPTS: usize = 8;

rules! {
    /// What theory tells of a minor.
    pub(super) enum Rule {
        /// No piece can have a model.
        ExcludeMinor,
        /// Contractions lead to a model.
        ContractToMinor,
    }
}

pub(super) enum Finding {
    /// The circuit is false.
    Excluded,
    /// Inputs and negated inputs that make a model, which the circuit may demand more of.
    Model(Vec<Bit>),
}

/// `None` if `root` demands no model of the `variables`, or the theory does not tell.
pub(super) fn find(
    circuit: &mut Circuit,
    variables: &[Variable],
    root: Bit,
) -> Result<Option<Finding>, Exhausted> {
    let Some(Question {
        sets,
        pattern,
        host,
    }) = Question::of(circuit, variables, root)?
    else {
        return Ok(None);
    };
    let _memory = circuit
        .budget
        .reserve(512 * (host.size() + host.edges().count()))?;
    let mut search = Search {
        is_planar: planarity::is_planar(&pattern.neighbours, &mut circuit.meter)?,
        cut: pattern.connectivity(),
        pattern,
        random: Random::default(),
        meter: circuit.budget.meter(),
    };
    let Some(piece) = search.piece(host)? else {
        circuit.budget.note(Rule::ExcludeMinor);
        return Ok(Some(Finding::Excluded));
    };
    for _ in 0..ATTEMPTS {
        let least = search.contracted(piece.clone())?;
        if let Some(images) = search.embedding(&least, &mut Vec::new())? {
            circuit.budget.note(Rule::ContractToMinor);
            let bits = sets.iter().zip(images).flat_map(|(set, image)| {
                let members = least.sets[image].iter().copied().sorted().collect_vec();
                (0..set.len())
                    .map(move |at| set.input(at).signed(members.binary_search(&at).is_ok()))
            });
            return Ok(Some(Finding::Model(bits.collect())));
        }
    }
    Ok(None)
}

struct Search<'a> {
    pattern: Minor,
    is_planar: bool,
    /// Fewer vertices than this do not disconnect the pattern.
    cut: usize,
    random: Random,
    meter: Meter<'a>,
}

impl Search<'_> {
    /// A piece of `graph` that may have a model. If there is none, `graph` has no model.
    fn piece(&mut self, graph: Minor) -> Result<Option<Minor>, Exhausted> {
        // The largest piece of a cut comes last, so few cuts wait at once.
        let (mut next, mut waiting) = (Some(graph), Vec::<Pieces>::new());
        while let Some(graph) = next.take().or_else(|| waiting.last_mut()?.next()) {
            waiting.pop_if(|it| it.is_empty());
            let members: usize = graph.sets.iter().map(Vec::len).sum();
            self.meter.spend(64 * graph.size() + members)?;
            if graph.size() < self.pattern.size()
                || graph.edges().count() < self.pattern.edges().count()
                || (!self.is_planar && planarity::is_planar(&graph.neighbours, &mut self.meter)?)
            {
                continue;
            }
            next = graph.without_low_degrees(self.cut);
            if next.is_none() {
                match graph.cut(self.cut, &mut self.meter)? {
                    Some(cut) => waiting.push(Pieces::new(graph, cut)),
                    None => return Ok(Some(graph)),
                }
            }
        }
        Ok(None)
    }

    /// Contracts random edges, many at a time while that works, until no single one leaves a piece.
    fn contracted(&mut self, mut graph: Minor) -> Result<Minor, Exhausted> {
        let mut batch = graph.size() / 3;
        'smaller: loop {
            let edges = graph
                .edges()
                .map(|it| (self.random.below(1 << 30), it))
                .sorted();
            let edges = edges.map(|it| it.1).collect_vec();
            while batch > 1 {
                batch = batch.min(graph.size() / 3).max(1);
                if let Some(piece) = self.piece(graph.contracted(&edges[..batch]))? {
                    (graph, batch) = (piece, 2 * batch);
                    continue 'smaller;
                }
                batch /= 2;
            }
            for edge in edges {
                if let Some(piece) = self.piece(graph.contracted(&[edge]))? {
                    (graph, batch) = (piece, 2);
                    continue 'smaller;
                }
            }
            return Ok(graph);
        }
    }

    /// Extends `images`, the vertices of `graph` for the first of the pattern, to a copy of the pattern.
    fn embedding(
        &mut self,
        graph: &Minor,
        images: &mut Vec<usize>,
    ) -> Result<Option<Vec<usize>>, Exhausted> {
        let Some(neighbours) = self.pattern.neighbours.get(images.len()).cloned() else {
            return Ok(Some(images.clone()));
        };
        for vertex in 0..graph.size() {
            self.meter.spend(16)?;
            let mut earlier = neighbours.iter().filter_map(|&it| images.get(it));
            if !images.contains(&vertex)
                && graph.neighbours[vertex].len() >= neighbours.len()
                && earlier.all(|it| graph.neighbours[vertex].contains(it))
            {
                images.push(vertex);
                if let Some(found) = self.embedding(graph, images)? {
                    return Ok(Some(found));
                }
                images.pop();
            }
        }
        Ok(None)
    }
}
