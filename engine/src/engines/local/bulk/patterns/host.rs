//! The graph in which patterns are counted: all links of a block together.
//!
//! Its vertices are numbered by descending degree, and one with a smaller number is *earlier*. The counts
//! read the row of a vertex once for each of its earlier neighbours, which is Σ min(deg u, deg v) over the
//! edges. That is at most 2dm in a graph of degeneracy d with m edges, however large its hubs are.
//!
//! An edge of the host is two *arcs*. The *type* of an arc is the set of links that hold along or against
//! it, and that of a vertex is the set of its colours and of the links that it has to itself. Any
//! condition on one vertex or arc is then a set of types, with a bit for each.

use std::ops::Range;
use std::{fmt, mem};

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::FxBuildHasher;

use super::expression::Parts;
use crate::engines::local::bulk::crew::Steps;
use crate::engines::local::bulk::numbering::Numbering;
use crate::engines::local::bulk::{Bulk, Stop, require};
use crate::resources::Reservation;
use crate::structure::{Element, Rows};

/// A set of the types of vertices, or of arcs.
pub(super) type TypeSet = u64;

pub(super) struct Host<'a> {
    /// For each vertex, where its arcs start, and where those to later vertices start.
    starts: Vec<[u32; 2]>,
    /// The head of each arc. They ascend for each vertex.
    pub(super) heads: Vec<u32>,
    /// The number of the type of each arc, and of each vertex.
    pub(super) arc_types: Vec<u8>,
    pub(super) vertex_types: Vec<u8>,
    /// For each link: the arcs along which it holds, and the vertices that it links to themselves.
    pub(super) links: Vec<[TypeSet; 2]>,
    /// The vertices of each colour.
    pub(super) colours: Vec<TypeSet>,
    pub(super) all_arcs: TypeSet,
    pub(super) all_vertices: TypeSet,
    /// For each type of arc, that of the opposite arc.
    opposites: Vec<usize>,
    _memory: Reservation<'a>,
}

/// The types that occur, each as a bit for each of its properties.
#[derive(Default)]
struct Types(IndexSet<u64, FxBuildHasher>);

impl Types {
    fn number(&mut self, properties: u64) -> Result<u8, Stop> {
        let number = self.0.insert_full(properties).0;
        require(number < TypeSet::BITS as usize).map(|()| number as u8)
    }

    fn those(&self, holds: impl Fn(u64) -> bool) -> TypeSet {
        self.0
            .iter()
            .positions(|&it| holds(it))
            .map(|it| 1 << it)
            .sum()
    }

    fn with(&self, property: usize) -> TypeSet {
        self.those(|it| it >> property & 1 == 1)
    }
}

impl<'a> Host<'a> {
    pub(super) fn new(bulk: &mut Bulk<'_, 'a>, parts: &Parts) -> Result<Self, Stop> {
        let colours: Vec<_> = parts
            .colours
            .iter()
            .map(|it| bulk.members(it))
            .try_collect()?;
        let stored: Vec<_> = parts.links.iter().map(|it| bulk.store(it)).try_collect()?;
        // A direction is a link read forwards or backwards. A symmetric link has one.
        let forms = bulk.forms();
        let directions: IndexSet<_> = stored
            .iter()
            .flat_map(|&it| [it, it.mirrored(forms)])
            .collect();
        require(directions.len() <= u8::BITS as usize && colours.len() + directions.len() <= 64)?;
        let number = |it| directions.get_index_of(&it).unwrap_or_default();
        let mirrors = directions
            .iter()
            .map(|it| number(it.mirrored(forms)))
            .collect_vec();
        let rows: Vec<_> = directions.iter().map(|it| it.rows(forms)).try_collect()?;
        let degree = |value| {
            rows.iter()
                .map(|it| it.row(Element::at(value)).len() as u32)
                .sum()
        };
        let degrees: Vec<u32> = (0..parts.size).map(degree).collect();
        let arcs: usize = degrees.iter().map(|&it| it as usize).sum();
        require(arcs < u32::MAX as usize)?;
        let memory = bulk.budget().reserve(5 * arcs + 9 * parts.size)?;
        let _for_renumbering = bulk
            .budget()
            .reserve(8 * arcs + (12 + 8 * rows.len()) * parts.size)?;
        let numbering = by_degree(&degrees);
        let rows: Vec<_> = rows
            .iter()
            .map(|it| numbering.rows(it, [parts.size; 2], &bulk.crew))
            .try_collect()?;
        let Merged {
            starts,
            heads,
            mut arcs,
            mut loops,
        } = bulk
            .crew
            .alone(|steps| Merged::of(&rows, parts.size, steps))?;
        let (mut arc_types, mut vertex_types) = (Types::default(), Types::default());
        for (own, old) in loops.iter_mut().zip(numbering.olds()) {
            let colours = colours
                .iter()
                .rfold(0, |all, it| 2 * all + u64::from(it[old.index()]));
            *own = vertex_types.number(colours << directions.len() | u64::from(*own))?;
        }
        let mut known = [None; 256];
        for own in &mut arcs {
            *own = match known[usize::from(*own)] {
                Some(number) => number,
                None => *known[usize::from(*own)].insert(arc_types.number((*own).into())?),
            };
        }
        let opposite = |own: &u64| {
            let turned = mirrors
                .iter()
                .enumerate()
                .map(|(bit, mirror)| (own >> bit & 1) << mirror);
            arc_types
                .0
                .get_index_of(&turned.sum::<u64>())
                .unwrap_or_default()
        };
        Ok(Self {
            starts,
            heads,
            links: stored
                .iter()
                .map(|&it| [arc_types.with(number(it)), vertex_types.with(number(it))])
                .collect(),
            colours: (0..colours.len())
                .map(|it| vertex_types.with(directions.len() + it))
                .collect(),
            all_arcs: arc_types.those(|_| true),
            all_vertices: vertex_types.those(|_| true),
            opposites: arc_types.0.iter().map(opposite).collect(),
            arc_types: arcs,
            vertex_types: loops,
            _memory: memory,
        })
    }

    pub(super) fn size(&self) -> usize {
        self.vertex_types.len()
    }

    /// The numbers of the arcs that leave `vertex`.
    #[inline]
    pub(super) fn arcs(&self, vertex: u32) -> Range<usize> {
        self.starts[vertex as usize][0] as usize..self.starts[vertex as usize + 1][0] as usize
    }

    /// Those of them that lead to earlier vertices.
    #[inline]
    pub(super) fn earlier(&self, vertex: u32) -> Range<usize> {
        let [start, later] = self.starts[vertex as usize];
        start as usize..later as usize
    }

    pub(super) fn max_degree(&self) -> usize {
        (0..self.size() as u32)
            .map(|it| self.arcs(it).len())
            .max()
            .unwrap_or(0)
    }

    /// The types of the arcs that are opposite to those of these types.
    pub(super) fn opposite(&self, types: TypeSet) -> TypeSet {
        self.opposites
            .iter()
            .enumerate()
            .map(|(own, other)| (types >> own & 1) << other)
            .sum()
    }
}

impl fmt::Display for Host<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (size, edges, most) = (self.size(), self.heads.len() / 2, self.max_degree());
        write!(
            f,
            "a graph with {size} vertices, {edges} edges and degrees up to {most}"
        )
    }
}

/// Numbers the values by descending degree.
fn by_degree(degrees: &[u32]) -> Numbering {
    let mut next = vec![0; degrees.iter().max().map_or(0, |&it| it as usize + 1)];
    degrees.iter().for_each(|&it| next[it as usize] += 1);
    next.iter_mut()
        .rfold(0, |start, own| start + mem::replace(own, start));
    let mut olds = vec![Element(0); degrees.len()];
    for (value, &degree) in degrees.iter().enumerate() {
        olds[next[degree as usize]] = Element::at(value);
        next[degree as usize] += 1;
    }
    Numbering::new(olds)
}

/// The rows of all directions together, as a [`Host`] has them.
#[derive(Default)]
struct Merged {
    starts: Vec<[u32; 2]>,
    heads: Vec<u32>,
    /// A bit for each direction that has the arc, and for each that has a loop at the vertex.
    arcs: Vec<u8>,
    loops: Vec<u8>,
}

impl Merged {
    fn of(directions: &[Rows<Element>], size: usize, steps: &mut Steps) -> Result<Self, Stop> {
        let (mut merged, mut row) = (Self::default(), Vec::new());
        merged.heads.reserve(directions.iter().map(Rows::len).sum());
        for vertex in 0..size as u32 {
            for (bit, rows) in directions.iter().enumerate() {
                row.extend(
                    rows.row(Element(vertex))
                        .iter()
                        .map(|it| (it.0, 1_u8 << bit)),
                );
            }
            steps.spend(1 + row.len())?;
            if directions.len() > 1 {
                row.sort_unstable();
                row.dedup_by(|later, first| {
                    first.1 |= if later.0 == first.0 { later.1 } else { 0 };
                    later.0 == first.0
                });
            }
            let (start, earlier) = (
                merged.heads.len(),
                row.iter().filter(|it| it.0 < vertex).count(),
            );
            let has_loop = row.get(earlier).is_some_and(|it| it.0 == vertex);
            merged
                .loops
                .push(if has_loop { row.remove(earlier).1 } else { 0 });
            merged.starts.push([start as u32, (start + earlier) as u32]);
            merged.heads.extend(row.iter().map(|it| it.0));
            merged.arcs.extend(row.drain(..).map(|it| it.1));
        }
        merged.starts.push([merged.heads.len() as u32; 2]);
        Ok(merged)
    }
}
