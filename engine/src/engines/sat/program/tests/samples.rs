//! Random programs.

use itertools::Itertools;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use crate::engines::sat::program::graph::{Edge, Graph, Shape, Vertex};
use crate::engines::sat::program::{Lit, Program, Row, Variable};
use crate::value::Element;

const SHAPES: [Shape; 3] = [Shape::Connected, Shape::Forest, Shape::Acyclic];

fn with_variables(count: usize, is_costly: impl Fn(usize) -> bool) -> Program {
    let mut program = Program::new();
    for at in 0..count {
        program.add_variable(Variable {
            is_costly: is_costly(at),
            home: Some(Element::at(at * 3 / 4)),
        });
    }
    program
}

/// Of up to 10 variables. Most literals have the sign that they have in a covering problem, so that the rules of
/// the presolve apply, and a few do not.
pub(super) fn programs() -> impl Strategy<Value = Program> {
    let rows = vec((vec(any::<[u8; 3]>(), 1..6), any::<u8>()), 0..12);
    let graphs = vec(
        (
            select(&SHAPES[..]),
            vec(any::<[u8; 2]>(), 1..9),
            vec(any::<[u8; 4]>(), 0..14),
        ),
        0..3,
    );
    (2..=10_usize, any::<u32>(), 0..4_u8, rows, graphs).prop_map(
        |(count, free, noise, rows, graphs)| {
            let is_odd = |pick: u8| pick % 16 < noise;
            let mut program = with_variables(count, |at| !is_odd((free >> (3 * at)) as u8));
            let lit =
                |pick: u8, sign: u8| Lit::at(1 + usize::from(pick) % count).signed(!is_odd(sign));
            for (mut terms, kind) in rows {
                let is_clause = !is_odd(kind) && !is_odd(kind / 16);
                terms.truncate(if kind % 2 == 0 && is_clause { 2 } else { 5 });
                let weight = |pick: u8| {
                    if is_clause {
                        1
                    } else {
                        1 + u32::from(pick % 3)
                    }
                };
                let least = if is_clause {
                    1
                } else {
                    1 + u32::from(kind) % (terms.len() as u32 + 1)
                };
                let terms = terms
                    .iter()
                    .map(|&[pick, sign, own]| (lit(pick, sign), weight(own)));
                program
                    .rows
                    .extend(Row::new(terms, least, Some(Element((kind % 8).into()))));
            }
            for (shape, vertices, edges) in graphs {
                let vertex = |(at, &[pick, sign]): (usize, &[u8; 2])| Vertex {
                    is_present: match pick % 8 {
                        0 => Lit::constant(!is_odd(sign)),
                        1 => lit(pick / 8, sign),
                        _ => lit(at as u8, sign).signed(shape == Shape::Connected),
                    },
                    home: None,
                };
                let edge = |&[from, to, pick, sign]: &[u8; 4]| Edge {
                    ends: [from, to].map(|it| u32::from(it) % vertices.len() as u32),
                    is_open: if is_odd(pick) {
                        lit(pick / 16, sign).signed(sign < 128)
                    } else {
                        Lit::TRUE
                    },
                };
                let edges = edges
                    .iter()
                    .map(edge)
                    .filter(|it| noise > 1 || it.ends[0] != it.ends[1]);
                program.graphs.push(Graph {
                    shape,
                    vertices: vertices.iter().enumerate().map(vertex).collect(),
                    edges: edges.collect(),
                });
            }
            program
        },
    )
}

/// Domination, covers, packings and demands on a sparse graph of a few dozen vertices.
pub(super) fn covers() -> impl Strategy<Value = Program> {
    (16..30_usize, vec(any::<[u8; 2]>(), 10..24), 0..7_usize).prop_map(|(count, chords, kind)| {
        let mut program = with_variables(count, |_| true);
        let chords = chords
            .iter()
            .map(|it| it.map(|end| usize::from(end) % count));
        let edges = (0..count)
            .map(|at| [at, (at + 1) % count])
            .chain(chords)
            .filter(|it| it[0] != it[1]);
        let (edges, lit) = (edges.collect_vec(), |at: usize| Lit::at(at + 1));
        let around = |at: usize| {
            edges
                .iter()
                .filter(move |it| it.contains(&at))
                .flatten()
                .unique()
                .map(|&it| lit(it))
        };
        match kind {
            0 | 3 => (0..count).for_each(|at| program.rows.extend(Row::clause(around(at)))),
            1 => program
                .rows
                .extend(edges.iter().filter_map(|it| Row::clause(it.map(lit)))),
            2 => (0..count).for_each(|at| {
                program
                    .rows
                    .extend(Row::new(around(at).map(|it| (it, 1)), 2, None))
            }),
            6 => (0..count).for_each(|at| {
                program.rows.extend(Row::clause(around(at)));
                program.rows.extend(Row::new(
                    around(at).map(|it| (!it, 1)),
                    around(at).count() as u32 - 2,
                    None,
                ));
            }),
            _ => {}
        }
        if let Some(&shape) = kind.checked_sub(3).and_then(|it| SHAPES.get(it)) {
            let vertex = |at| Vertex {
                is_present: lit(at).signed(shape == Shape::Connected),
                home: None,
            };
            let edge = |ends: &[usize; 2]| Edge {
                ends: ends.map(|it| it as u32),
                is_open: Lit::TRUE,
            };
            program.graphs.push(Graph {
                shape,
                vertices: (0..count).map(vertex).collect(),
                edges: edges.iter().map(edge).collect(),
            });
        }
        program
    })
}
