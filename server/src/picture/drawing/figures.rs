//! The outline of a node, and the text in it.

use super::{Area, filled, width};
use crate::picture::layout::{Point, between};
use crate::picture::{PanelNode, Role, Shape};
use crate::wording::{printable, shortened};

/// Characters of a name inside its node. A tooltip has all of it.
const NAME: usize = 12;

/// The width after which the text in a box starts a new line, and its most lines.
const BOX_WIDTH: f64 = 120.0;
const BOX_LINES: usize = 8;

const RADIUS: f64 = 14.0;
const LEADING: f64 = 15.0;

/// From one badge to the next.
pub(super) const BADGE: f64 = 12.0;

pub(in crate::picture) struct Figure {
    pub(in crate::picture) area: Area,
    lines: Vec<String>,
    pub(in crate::picture) is_round: bool,
    /// Whether it is a cell of a word, which has its letter inside and its name below.
    pub(in crate::picture) is_cell: bool,
    /// The centre of each badge.
    pub(in crate::picture) badges: Vec<Point>,
}

impl Figure {
    pub(super) fn of(node: &PanelNode, shape: Shape) -> Self {
        let is_cell = shape == Shape::Strip && node.role == Role::Element;
        let lines = match node.role {
            Role::Text => wrapped(&node.name),
            _ if is_cell => vec![short(node.letter.as_deref().unwrap_or_default())],
            _ => vec![short(&node.name)],
        };
        let text = lines.iter().map(|it| width(it)).fold(0.0, f64::max) / 2.0;
        let padding = if text > RADIUS - 1.0 { 6.0 } else { 2.0 };
        let radii = match node.role {
            _ if is_cell => [17.0_f64.max(0.4 * width(&node.name) + 2.0), RADIUS],
            Role::Element => [RADIUS.max(text + padding), RADIUS],
            Role::Tuple => [9.0_f64.max(text + padding), 9.0],
            Role::Text => [text + 6.0, LEADING * lines.len() as f64 / 2.0 + 5.0],
        };
        Self {
            area: Area {
                centre: [0.0; 2],
                radii,
            },
            lines,
            is_round: node.role == Role::Element && !is_cell,
            is_cell,
            badges: Vec::new(),
        }
    }

    /// Each line of its text, with its centre.
    pub(in crate::picture) fn lines(&self) -> impl Iterator<Item = (&str, Point)> {
        let ([x, y], middle) = (self.area.centre, (self.lines.len() - 1) as f64 / 2.0);
        let lines = self.lines.iter().enumerate();
        lines.map(move |(at, line)| (line.as_str(), [x, y + LEADING * (at as f64 - middle)]))
    }

    /// The centre of a cell's name.
    pub(in crate::picture) fn below(&self) -> Point {
        [
            self.area.centre[0],
            self.area.centre[1] + self.area.radii[1] + 13.0,
        ]
    }

    /// All that it covers.
    pub(super) fn areas(&self) -> impl Iterator<Item = Area> {
        let badges = self.badges.iter().map(|&centre| Area {
            centre,
            radii: [BADGE / 2.0; 2],
        });
        let name = self.is_cell.then(|| Area {
            centre: self.below(),
            radii: [self.area.radii[0], 6.0],
        });
        badges.chain(name).chain([self.area])
    }

    /// The point of its outline on the way to `target`, and `gap` further.
    pub(super) fn rim(&self, target: Point, gap: f64) -> Point {
        let (way, [across, down]) = (
            between(self.area.centre, target),
            self.area.radii.map(|it| it + gap),
        );
        let mut share = f64::min(across / way[0].abs(), down / way[1].abs()).min(1e9);
        // A round one has a half circle at each end, whose centre lies this far from its own.
        let offset = across - down;
        if self.is_round && share * way[0].abs() > offset {
            let (square, along) = (way[0].powi(2) + way[1].powi(2), offset * way[0].abs());
            share = (along
                + (along.powi(2) - square * (offset.powi(2) - down.powi(2)))
                    .max(0.0)
                    .sqrt())
                / square;
        }
        [0, 1].map(|axis| self.area.centre[axis] + share * way[axis])
    }
}

fn short(name: &str) -> String {
    printable(&shortened(name, NAME))
}

fn wrapped(text: &str) -> Vec<String> {
    let words = text
        .split(' ')
        .map(|word| printable(&shortened(word, NAME + 1)));
    let mut lines = filled(words, BOX_WIDTH);
    if lines.len() > BOX_LINES {
        lines.splice(BOX_LINES - 1.., ["…".to_owned()]);
    }
    lines
}
