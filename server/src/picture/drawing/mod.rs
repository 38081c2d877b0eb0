//! Says where everything in a scene is, in pixels, with y growing downwards.

mod courses;
mod figures;
mod labels;

use itertools::Itertools;
use ordo_syntax::internal::Location;

pub(super) use self::courses::Course;
pub(super) use self::figures::Figure;
pub(super) use self::labels::{Label, Style};
use super::layout::{self, Point};
use super::origins::Origins;
use super::{Panel, Role, Scene, Shape};
use crate::analysis::Analysis;

pub(super) const MARGIN: f64 = 16.0;
pub(super) const LINE_HEIGHT: f64 = 22.0;

/// A longer title is broken, so that a small picture fits a narrow panel at its full size.
const TITLE_WIDTH: f64 = 310.0;

/// How much wider the title's bold font is.
const BOLD: f64 = 1.12;

/// From the left end of the legend to its texts.
pub(super) const LEGEND_INDENT: f64 = 40.0;

/// With more links than this in a panel, all are straight and faint.
pub(super) const MANY_LINKS: usize = 3000;

pub(crate) struct Drawing<'a> {
    pub(super) scene: &'a Scene,
    pub(crate) size: Point,
    /// The lines of the title.
    pub(super) title: Vec<String>,
    pub(super) panels: Vec<DrawnPanel<'a>>,
    /// The middle of the legend's first line.
    pub(super) legend_top: f64,
}

pub(super) struct DrawnPanel<'a> {
    pub(super) panel: &'a Panel,
    /// Where its caption starts.
    pub(super) corner: Point,
    /// One for each node, and one for each link.
    pub(super) figures: Vec<Figure>,
    pub(super) courses: Vec<Course>,
    pub(super) labels: Vec<Label>,
}

/// A rectangle.
#[derive(Clone, Copy)]
pub(super) struct Area {
    pub(super) centre: Point,
    /// Half its width and half its height.
    pub(super) radii: Point,
}

impl Area {
    pub(super) fn corners(self) -> [Point; 2] {
        [-1.0, 1.0].map(|side| [0, 1].map(|axis| self.centre[axis] + side * self.radii[axis]))
    }

    /// The square pixels that the two have in common.
    fn overlap(self, other: Self) -> f64 {
        let ([low, high], [other_low, other_high]) = (self.corners(), other.corners());
        let side = |axis: usize| {
            (high[axis].min(other_high[axis]) - low[axis].max(other_low[axis])).max(0.0)
        };
        side(0) * side(1)
    }
}

/// A guess at the width of a text in the 13-pixel font, which allows for a wide one.
pub(super) fn width(text: &str) -> f64 {
    let of = |character: char| match character {
        '\u{2e80}'.. => 13.5,
        'm' | 'w' | 'M' | 'W' | '#' | '<' | '>' | '=' | '&' | '%' | '@' => 11.5,
        ' ' | ',' | '.' | ':' | ';' | 'i' | 'j' | 'l' | '\'' => 4.5,
        _ if character.is_uppercase() => 9.5,
        _ => 8.0,
    };
    text.chars().map(of).sum()
}

/// Lines with as many `words` each as fit into this width.
fn filled(words: impl Iterator<Item = String>, room: f64) -> Vec<String> {
    let lines = words.coalesce(|line, word| match width(&line) + width(&word) < room {
        true => Ok(format!("{line} {word}")),
        false => Err((line, word)),
    });
    lines.collect()
}

impl Scene {
    pub(crate) fn drawing(&self) -> Drawing<'_> {
        let title = filled(self.title.split(' ').map(String::from), TITLE_WIDTH / BOLD);
        let top = MARGIN + LINE_HEIGHT * (title.len() + self.notes.len()) as f64;
        let (mut panels, mut left, mut bottom) = (Vec::new(), MARGIN, top);
        for panel in &self.panels {
            let (drawn, [width, height]) = self.place(panel, [left, top]);
            (left, bottom) = (left + width + 2.0 * MARGIN, bottom.max(top + height));
            panels.push(drawn);
        }
        let widths = (self.notes.iter().map(|it| width(it)))
            .chain(self.legend.iter().map(|it| LEGEND_INDENT + width(&it.text)))
            .chain(title.iter().map(|it| BOLD * width(it)))
            .chain([left - 3.0 * MARGIN]);
        let size = [
            widths.fold(0.0, f64::max) + 2.0 * MARGIN,
            bottom + LINE_HEIGHT * self.legend.len() as f64 + MARGIN,
        ];
        Drawing {
            scene: self,
            title,
            size: size.map(f64::ceil),
            panels,
            legend_top: bottom + LINE_HEIGHT,
        }
    }

    /// Lays a panel out from its top left `corner`, and tells its size.
    fn place<'a>(&self, panel: &'a Panel, corner: Point) -> (DrawnPanel<'a>, Point) {
        let mut figures: Vec<Figure> = panel
            .nodes
            .iter()
            .map(|node| Figure::of(node, panel.shape))
            .collect();
        let [widest, tallest] = [0, 1].map(|axis| {
            figures
                .iter()
                .map(|it| it.area.radii[axis])
                .fold(0.0, f64::max)
        });
        let is_annotated = panel.nodes.iter().any(|node| node.rank.is_some())
            || panel.links.iter().any(|link| !link.labels.is_empty());
        let scale = match panel.shape {
            Shape::Strip => [2.0 * widest / layout::CELL, 64.0],
            Shape::Rooted => [2.0 * widest + 12.0, 2.0 * tallest + 20.0],
            Shape::Network | Shape::Hasse => [36.0 + 2.4 * widest, 54.0 + 1.2 * widest]
                .map(|unit| if is_annotated { 1.3 * unit } else { unit }),
        };
        for (figure, point) in figures.iter_mut().zip(layout::of(panel)) {
            figure.area.centre = [0, 1].map(|axis| scale[axis] * point[axis]);
        }
        let mut courses = courses::of(panel, &figures);
        let mut labels = labels::place(panel, &mut figures, &courses, &self.legend);
        let areas = figures
            .iter()
            .flat_map(Figure::areas)
            .chain(labels.iter().map(|it| it.area));
        let bent = courses
            .iter()
            .filter(|it| it.controls.is_some())
            .flat_map(|it| it.points(8));
        let [low, high] = layout::extent(
            &areas
                .flat_map(Area::corners)
                .chain(bent)
                .collect::<Vec<_>>(),
        );
        let caption = panel.caption.as_deref();
        let border = [4.0, caption.map_or(4.0, |_| LINE_HEIGHT)];
        let shift = |point: &mut Point| {
            *point = [0, 1].map(|axis| point[axis] + corner[axis] + border[axis] - low[axis])
        };
        for figure in &mut figures {
            figure
                .badges
                .iter_mut()
                .chain([&mut figure.area.centre])
                .for_each(shift);
        }
        labels.iter_mut().for_each(|it| shift(&mut it.area.centre));
        for course in &mut courses {
            course
                .ends
                .iter_mut()
                .chain(course.controls.iter_mut().flatten())
                .for_each(shift);
        }
        let size = [0, 1].map(|axis| border[axis] + high[axis] - low[axis] + 4.0);
        let size = [size[0].max(caption.map_or(0.0, width)), size[1]];
        (
            DrawnPanel {
                panel,
                corner,
                figures,
                courses,
                labels,
            },
            size,
        )
    }
}

impl Drawing<'_> {
    /// Each element with its left, top, right and bottom, and the place that declares it.
    pub(crate) fn elements(
        &self,
        analysis: &Analysis,
    ) -> Vec<(String, [f64; 4], Option<Location>)> {
        let mut elements = Vec::new();
        for DrawnPanel { panel, figures, .. } in &self.panels {
            let origins = panel.structure.map(|id| Origins::of(&analysis.program, id));
            for (node, figure) in panel
                .nodes
                .iter()
                .zip(figures)
                .filter(|(it, _)| it.role == Role::Element)
            {
                let [[left, top], [right, bottom]] = figure.area.corners();
                let place = origins.as_ref().map(|it| it.place(&node.name));
                elements.push((
                    node.name.clone(),
                    [left, top, right, bottom].map(f64::round),
                    place,
                ));
            }
        }
        elements
    }
}
