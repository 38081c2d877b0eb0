//! The way of each link. One bends where it would hide another, or run through a node.

use itertools::Itertools;

use super::{Figure, MANY_LINKS};
use crate::picture::layout::{Point, between, length};
use crate::picture::{Link, Panel, Shape};

/// A straight line, or a cubic Bézier curve.
pub(in crate::picture) struct Course {
    pub(in crate::picture) ends: [Point; 2],
    pub(in crate::picture) controls: Option<[Point; 2]>,
}

impl Course {
    /// The point after this share of the way.
    pub(super) fn at(&self, share: f64) -> Point {
        let step = |from: Point, to: Point| towards(from, to, share);
        let [start, end] = self.ends;
        let Some([first, second]) = self.controls else {
            return step(start, end);
        };
        let [a, b, c] = [step(start, first), step(first, second), step(second, end)];
        step(step(a, b), step(b, c))
    }

    /// Points that cut it into so many parts.
    pub(super) fn points(&self, parts: usize) -> impl Iterator<Item = Point> {
        (1..parts).map(move |part| self.at(part as f64 / parts as f64))
    }

    /// The corners of an arrowhead at its end, the tip first.
    pub(in crate::picture) fn arrowhead(&self) -> [Point; 3] {
        let [start, end] = self.ends;
        let way = between(self.controls.map_or(start, |[_, last]| last), end);
        let way = way.map(|it| it / length(way).max(1e-9));
        let corner = |side: f64| {
            [
                end[0] - 10.0 * way[0] - side * way[1],
                end[1] - 10.0 * way[1] + side * way[0],
            ]
        };
        [end, corner(4.5), corner(-4.5)]
    }
}

fn towards(from: Point, to: Point, share: f64) -> Point {
    [0, 1].map(|axis| from[axis] + share * (to[axis] - from[axis]))
}

pub(super) fn of(panel: &Panel, figures: &[Figure]) -> Vec<Course> {
    let pair = |link: &Link| {
        [
            link.ends[0].min(link.ends[1]),
            link.ends[0].max(link.ends[1]),
        ]
    };
    let counts = panel
        .links
        .iter()
        .filter(|link| !link.is_step)
        .map(pair)
        .counts();
    let course = |link: &Link| {
        let [from, to] = link.ends.map(|end| &figures[end]);
        if link.ends[0] == link.ends[1] {
            return looped(from);
        }
        let bend = match panel.shape {
            _ if link.is_step => 26.0,
            Shape::Strip => 34.0,
            Shape::Rooted => 0.0,
            _ if counts[&pair(link)] > 1 => 12.0,
            _ if panel.links.len() <= MANY_LINKS => detour(link, figures),
            _ => 0.0,
        };
        curve(from, to, bend)
    };
    panel.links.iter().map(course).collect()
}

/// How far to its left a link must bend to pass the nodes between its ends.
fn detour(link: &Link, figures: &[Figure]) -> f64 {
    let [from, to] = link.ends.map(|end| figures[end].area.centre);
    let (way, length) = (between(from, to), length(between(from, to)));
    let others = figures
        .iter()
        .enumerate()
        .filter(|(node, _)| !link.ends.contains(node));
    let mut beside = others.filter_map(|(_, figure)| {
        let [x, y] = between(from, figure.area.centre);
        let (along, left) = (
            (x * way[0] + y * way[1]) / length,
            (x * way[1] - y * way[0]) / length,
        );
        ((0.0..length).contains(&along) && left.abs() < figure.area.radii[1] + 2.0).then_some(left)
    });
    beside.next().map_or(
        0.0,
        |left| if left > 0.0 { left - 28.0 } else { left + 28.0 },
    )
}

/// Its middle lies about `bend` to the left of the straight line.
fn curve(from: &Figure, to: &Figure, bend: f64) -> Course {
    let (middle, way) = (
        towards(from.area.centre, to.area.centre, 0.5),
        between(from.area.centre, to.area.centre),
    );
    let aside = 2.0 * bend / length(way).max(1e-9);
    let corner = [middle[0] + aside * way[1], middle[1] - aside * way[0]];
    let ends = match bend {
        0.0 => [from.rim(to.area.centre, 0.0), to.rim(from.area.centre, 1.0)],
        _ => [from.rim(corner, 0.0), to.rim(corner, 1.0)],
    };
    let controls = (bend != 0.0).then(|| ends.map(|end| towards(end, corner, 2.0 / 3.0)));
    Course { ends, controls }
}

fn looped(figure: &Figure) -> Course {
    let [x, y] = figure.area.centre;
    let [left, right] = [-20.0, 20.0].map(|across| [x + across, y - 46.0]);
    Course {
        ends: [figure.rim(left, 0.0), figure.rim(right, 1.0)],
        controls: Some([left, right]),
    }
}
