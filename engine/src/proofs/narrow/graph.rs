//! Builds the graph of a piece, by the same steps that gave its state.

use itertools::{Itertools, iproduct};

use super::Piece;
use super::grammar::{Colour, Grammar, Leaf, Step};
use crate::answer::Class;
use crate::engines::automaton::{GONE, Join, Rename};
use crate::error::Error;
use crate::logic::{Term, Vocabulary};
use crate::primitives::Partition;
use crate::proofs::members::{FILL, SAME_LABEL, SAME_PIECE};
use crate::resources::{Budget, Exhausted, Reservation, limits};
use crate::structure::{Builder, EDGES, Element, Kind, Structure};

/// The leaves with each label of a piece. A vertex may be several leaves.
type Labelled = Vec<Vec<usize>>;

pub(super) struct Graph<'a> {
    colours: Vec<Colour>,
    /// The pairs of leaves that are one vertex, and those that are adjacent.
    same: Vec<(usize, usize)>,
    edges: Vec<(usize, usize)>,
    /// Each forgotten leaf, with the slots that stayed.
    forgotten: Vec<(usize, Vec<usize>)>,
    /// The pieces with labels, as they were right after each union.
    unions: Vec<Labelled>,
    memory: Reservation<'a>,
}

pub(super) fn of<'a>(
    grammar: &Grammar,
    kept: &[Piece],
    last: usize,
    budget: &'a Budget,
) -> Result<Graph<'a>, Exhausted> {
    let mut graph = Graph {
        colours: Vec::new(),
        same: Vec::new(),
        edges: Vec::new(),
        forgotten: Vec::new(),
        unions: Vec::new(),
        memory: budget.empty_reservation(),
    };
    let (mut pending, mut done, mut meter) =
        (vec![(last, false)], Vec::<Labelled>::new(), budget.meter());
    while let Some((own, has_parts)) = pending.pop() {
        let rule = &grammar.rules[kept[own].rule];
        meter.spend(256)?;
        graph.memory.grow(256 * rule.steps.len())?;
        if !has_parts {
            pending.push((own, true));
            // The second part comes first, so that a pathwidth order forgets the vertices of a child before others.
            pending.extend(
                kept[own].parts[..rule.takes.len()]
                    .iter()
                    .map(|&it| (it, false)),
            );
            continue;
        }
        let mut parts = done.split_off(done.len() - rule.takes.len());
        let mut piece = parts.pop().unwrap_or_default();
        for (at, step) in rule.steps.iter().enumerate() {
            piece = match *step {
                Step::Rename(rename) => graph.renamed(&grammar.operations[rename], piece),
                Step::Join(join) => graph.joined(
                    &grammar.operations[join],
                    [piece, parts.pop().unwrap_or_default()],
                )?,
                Step::Attach(join, Leaf::Nothing | Leaf::Edge(_)) => {
                    graph.joined(&grammar.operations[join], [piece, Vec::new()])?
                }
                Step::Attach(join, Leaf::Vertex { colour, .. }) => {
                    graph.colours.push(colour);
                    graph.joined(
                        &grammar.operations[join],
                        [piece, vec![vec![graph.colours.len() - 1]]],
                    )?
                }
            };
            if grammar.has_labels && rule.takes.len() == 2 && at == 1 {
                graph.memory.grow(16 * graph.colours.len())?;
                graph.unions.push(piece.clone());
            }
        }
        done.push(piece);
    }
    Ok(graph)
}

impl Graph<'_> {
    fn joined(&mut self, join: &Join, sides: [Labelled; 2]) -> Result<Labelled, Exhausted> {
        let mut union = vec![
            Vec::new();
            join.labels
                .iter()
                .flatten()
                .max()
                .map_or(0, |it| *it as usize + 1)
        ];
        for (leaves, &label) in sides
            .into_iter()
            .zip(&join.labels)
            .flat_map(|(side, labels)| side.into_iter().zip(labels))
        {
            match union[label as usize].first() {
                Some(&shared) => self.same.push((shared, leaves[0])),
                None => union[label as usize] = leaves,
            }
        }
        for [from, to] in join
            .facts
            .iter()
            .map(|fact| [1, 2].map(|it| &union[fact[it] as usize]))
        {
            self.memory.grow(32 * from.len() * to.len())?;
            self.edges
                .extend(iproduct!(from.iter().copied(), to.iter().copied()));
        }
        Ok(union)
    }

    fn renamed(&mut self, rename: &Rename, piece: Labelled) -> Labelled {
        if let Some(slot) = rename.forget {
            let own = piece[slot as usize][0];
            self.forgotten.push((
                own,
                piece
                    .iter()
                    .map(|it| it[0])
                    .filter(|&it| it != own)
                    .collect(),
            ));
        }
        let mut renamed = Labelled::new();
        for (leaves, &label) in piece
            .into_iter()
            .zip(&rename.labels)
            .filter(|it| *it.1 != GONE)
        {
            renamed.resize(renamed.len().max(label as usize + 1), Vec::new());
            renamed[label as usize].extend(leaves);
        }
        renamed
    }

    /// Its order is that in which the vertices were forgotten. The first bits of a colour stand for the `symbols`.
    pub(super) fn structure(
        &self,
        symbols: &[Term],
        vocabulary: &Vocabulary,
        class: &Class,
        budget: &Budget,
    ) -> Result<Structure, Error> {
        let (size, mut classes) = (self.forgotten.len(), Partition::new(self.colours.len()));
        self.same.iter().for_each(|&(a, b)| _ = classes.unite(a, b));
        let mut vertices = vec![Element(0); self.colours.len()];
        (self.forgotten.iter().enumerate())
            .for_each(|(at, it)| vertices[classes.leader(it.0)] = Element::at(at));
        let vertices = (0..vertices.len())
            .map(|it| vertices[classes.leader(it)])
            .collect_vec();
        let mut builder = Builder::numbered(Kind::Graph, size as u128, budget)?;
        self.edges
            .iter()
            .try_for_each(|&(a, b)| builder.add_edge(vertices[a], vertices[b]))?;
        let members = |symbol: Term| {
            let bit = symbols
                .iter()
                .position(|it| *it == symbol)
                .map_or(0, |it| 1 << it);
            self.forgotten
                .iter()
                .positions(|it| self.colours[it.0] & bit != 0)
                .map(Element::at)
                .collect_vec()
        };
        for name in vocabulary.relation_names().filter(|it| ***it != *EDGES) {
            builder.set_relation(name, 1, &members(Term::Relation(name.clone())))?;
        }
        for name in &vocabulary.constants {
            builder.set_constant(
                name,
                members(Term::Constant(name.clone()))
                    .first()
                    .copied()
                    .unwrap_or(Element(0)),
            );
        }
        let fill = self
            .forgotten
            .iter()
            .flat_map(|(own, others)| others.iter().flat_map(|&it| [vertices[*own], vertices[it]]));
        builder.set_relation(FILL, 2, &fill.collect_vec())?;
        if let Class::Cliquewidth(_) = class {
            let _memory = budget.reserve(24 * limits::tuples((size as u128).pow(3))?)?;
            // For each leaf, the last union that it was in and its label there.
            let mut places = (0..size).map(|it| (size + it, 0)).collect_vec();
            let (mut pieces, mut labels) = (Vec::new(), Vec::new());
            for time in 0..size {
                budget.check()?;
                for (label, leaves) in self.unions.get(time).into_iter().flatten().enumerate() {
                    leaves.iter().for_each(|&it| places[it] = (time, label));
                }
                for (a, b) in
                    iproduct!(0..size, 0..size).filter(|&(a, b)| places[a].0 == places[b].0)
                {
                    let triple = [Element::at(time), vertices[a], vertices[b]];
                    pieces.extend(triple);
                    labels.extend(triple.into_iter().filter(|_| places[a] == places[b]));
                }
            }
            builder.set_relation(SAME_PIECE, 3, &pieces)?;
            builder.set_relation(SAME_LABEL, 3, &labels)?;
        }
        builder.set_natural_order();
        builder.finish()
    }
}
