//! Finds room for the badges of nodes, and for the texts beside nodes and links.
//!
//! Each has a list of places, the best first. It takes the one where it covers least of the nodes, arrowheads and earlier
//! labels, and then least of the lines. What is covered is kept in the cells of a grid, so a try takes about constant time.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::figures::BADGE;
use super::{Area, Course, Figure, MANY_LINKS, width};
use crate::picture::Panel;
use crate::picture::layout::{Point, between, extent, length, on_circle};
use crate::picture::marks::{Form, Mark};
use crate::wording::{printable, shortened};

/// Characters of a label.
const LONGEST: usize = 24;

/// The side of a cell.
const CELL: f64 = 32.0;

/// What a square pixel costs where it hides something, and where it lies on a line. A pixel of distance costs about 1.
const HIDING: f64 = 1000.0;
const CROSSING: f64 = 0.6;

pub(in crate::picture) struct Label {
    pub(in crate::picture) text: String,
    pub(in crate::picture) style: Style,
    pub(in crate::picture) area: Area,
}

#[derive(Clone, Copy)]
pub(in crate::picture) enum Style {
    Variable,
    Constant,
    Small,
}

impl Style {
    fn radii(self, text: &str) -> Point {
        let (scale, height) = match self {
            Self::Variable => (1.15, 8.0),
            Self::Constant => (1.0, 8.0),
            Self::Small => (11.0 / 13.0, 7.0),
        };
        [scale * width(text) / 2.0 + 1.5, height]
    }
}

/// What is on the page so far, each with the cost of covering a square pixel of it.
#[derive(Default)]
struct Page(FxHashMap<(i32, i32), Vec<(Area, f64)>>);

impl Page {
    fn cells(area: Area) -> impl Iterator<Item = (i32, i32)> {
        let [low, high] = area
            .corners()
            .map(|corner| corner.map(|it| (it / CELL).floor() as i32));
        (low[0]..=high[0]).cartesian_product(low[1]..=high[1])
    }

    fn add(&mut self, area: Area, cost: f64) {
        Self::cells(area).for_each(|cell| self.0.entry(cell).or_default().push((area, cost)));
    }

    /// What lies in several cells counts for each.
    fn cost(&self, area: Area) -> f64 {
        let near = Self::cells(area)
            .filter_map(|cell| self.0.get(&cell))
            .flatten();
        near.map(|&(other, cost)| cost * area.overlap(other)).sum()
    }

    /// The cheapest of `places`, each of which is a centre with a cost of its own.
    fn best(&self, radii: Point, places: impl Iterator<Item = (Point, f64)>) -> Area {
        let mut best = (
            Area {
                centre: [0.0; 2],
                radii,
            },
            f64::INFINITY,
        );
        for (centre, own) in places {
            let area = Area { centre, radii };
            if own < best.1 {
                best = std::cmp::min_by(best, (area, own + self.cost(area)), |a, b| {
                    a.1.total_cmp(&b.1)
                });
            }
        }
        best.0
    }

    fn label<I: Iterator<Item = (Point, f64)>>(
        &mut self,
        text: &str,
        style: Style,
        places: impl FnOnce(Point) -> I,
    ) -> Label {
        let text = printable(&shortened(text, LONGEST));
        let radii = style.radii(&text);
        let area = self.best(radii, places(radii));
        self.add(area, HIDING);
        Label { text, style, area }
    }
}

/// The labels of a panel. It also gives the `figures` their badges.
pub(super) fn place(
    panel: &Panel,
    figures: &mut [Figure],
    courses: &[Course],
    legend: &[Mark],
) -> Vec<Label> {
    let (mut page, mut labels, is_crowded) =
        (Page::default(), Vec::new(), courses.len() > MANY_LINKS);
    let marks = |marks: &'_ [usize], forms: &[Form]| {
        marks
            .iter()
            .map(|&it| &legend[it])
            .filter(|it| forms.contains(&it.form))
            .collect_vec()
    };
    for (_, course) in panel
        .links
        .iter()
        .zip(courses)
        .filter(|(link, _)| link.is_directed && !is_crowded)
    {
        let [low, high] = extent(&course.arrowhead());
        let centre = [0, 1].map(|axis| low[axis].midpoint(high[axis]));
        page.add(
            Area {
                centre,
                radii: between(centre, high),
            },
            HIDING,
        );
    }
    for (node, figure) in panel.nodes.iter().zip(figures.iter_mut()) {
        let count = node.badges(legend).count();
        let turns = [0.5, 0.0, 0.375, 0.625, 0.125, 0.875]
            .into_iter()
            .take(if figure.is_cell { 1 } else { 6 });
        let places = turns.map(|turn| (figure.rim(from(figure.area.centre, 1.0, turn), 1.0), 0.0));
        let row = page.best([BADGE * count as f64 / 2.0, BADGE / 2.0], places);
        figure.badges = (0..count)
            .map(|at| {
                [
                    row.corners()[0][0] + BADGE * (at as f64 + 0.5),
                    row.centre[1],
                ]
            })
            .collect();
    }
    figures
        .iter()
        .flat_map(Figure::areas)
        .for_each(|area| page.add(area, HIDING));
    for course in courses.iter().filter(|_| !is_crowded) {
        let parts = (length(between(course.ends[0], course.ends[1])) / 5.0).clamp(12.0, 200.0);
        course.points(parts as usize).for_each(|centre| {
            page.add(
                Area {
                    centre,
                    radii: [2.0; 2],
                },
                CROSSING,
            )
        });
    }
    for (node, figure) in panel.nodes.iter().zip(figures.iter()) {
        let names = marks(&node.marks, &[Form::Element, Form::Constant]);
        if !names.is_empty() {
            let style = if names.iter().any(|it| it.form == Form::Element) {
                Style::Variable
            } else {
                Style::Constant
            };
            let text = names.iter().map(|it| &it.name).join(", ");
            let turn = if figure.is_cell { 0.0 } else { 0.125 };
            labels.push(page.label(&text, style, |radii| around(figure.area, radii, turn)));
        }
    }
    for (node, figure) in panel.nodes.iter().zip(figures.iter()) {
        let text = node.rank.map(|rank| format!("#{rank}"));
        labels.extend(text.map(|text| {
            page.label(&text, Style::Small, |radii| {
                around(figure.area, radii, 0.875)
            })
        }));
    }
    for (link, course) in panel.links.iter().zip(courses) {
        let text = link
            .labels
            .iter()
            .chain(
                marks(&link.marks, &[Form::Edge])
                    .into_iter()
                    .map(|it| &it.name),
            )
            .join(", ");
        let tries = if is_crowded { 1 } else { usize::MAX };
        labels.extend((!text.is_empty()).then(|| {
            page.label(&text, Style::Small, |radii| {
                along(course, radii).take(tries)
            })
        }));
    }
    labels
}

fn from(centre: Point, distance: f64, turn: f64) -> Point {
    let way = on_circle(distance, turn);
    [centre[0] + way[0], centre[1] + way[1]]
}

/// The places around an area for a label with these `radii`, from a share of a `turn` after the top.
fn around(area: Area, radii: Point, turn: f64) -> impl Iterator<Item = (Point, f64)> {
    const DIRECTIONS: i32 = 24;
    let steps = (0..DIRECTIONS).map(|step| {
        if step % 2 == 0 {
            step / 2
        } else {
            -(step + 1) / 2
        }
    });
    [1.0, 6.0, 12.0, 20.0, 30.0]
        .into_iter()
        .cartesian_product(steps)
        .map(move |(gap, step)| {
            let way = on_circle(1.0, turn + f64::from(step) / f64::from(DIRECTIONS));
            let distance =
                [0, 1].map(|axis| (area.radii[axis] + radii[axis] + gap) / way[axis].abs());
            let centre =
                [0, 1].map(|axis| area.centre[axis] + way[axis] * distance[0].min(distance[1]));
            (centre, 4.0 * gap + 0.3 * f64::from(step.abs()))
        })
}

/// The places beside a link, from its middle outwards.
fn along(course: &Course, radii: Point) -> impl Iterator<Item = (Point, f64)> {
    let shares = [0.5, 0.4, 0.6, 0.3, 0.7, 0.2, 0.8];
    [0.0, 1.0, -1.0, 2.0, -2.0]
        .into_iter()
        .cartesian_product(shares)
        .map(move |(side, share): (f64, f64)| {
            let way = between(course.at(share - 0.05), course.at(share + 0.05));
            let left = [way[1], -way[0]].map(|it| it / length(way).max(1e-9));
            let clear = left[0].abs() * radii[0] + left[1].abs() * radii[1] + 2.0;
            let centre = [0, 1].map(|axis| course.at(share)[axis] + side * clear * left[axis]);
            (centre, 40.0 * (share - 0.5).abs() + 20.0 * side.powi(2))
        })
}
