//! Draws an element with its marks.

use itertools::Itertools;

use super::{INK, PAPER, escaped, tag, text, width};
use crate::picture::layout::Point;
use crate::picture::marks::{Form, Mark};
use crate::picture::{PanelNode, Shape};
use crate::wording::{printable, shortened};

/// Characters of a name inside its node. A tooltip has all of it.
const LABEL: usize = 12;

const RADIUS: f64 = 14.0;

pub(super) struct Figure {
    pub(super) centre: Point,
    /// Half its width and half its height.
    pub(super) radii: Point,
    label: String,
    is_cell: bool,
}

impl Figure {
    pub(super) fn of(node: &PanelNode, shape: Shape) -> Self {
        let is_cell = shape == Shape::Strip && !node.is_tuple;
        let label = printable(&shortened(
            if is_cell {
                node.letter.as_deref().unwrap_or_default()
            } else {
                &node.name
            },
            LABEL,
        ));
        let least = if node.is_tuple { 9.0 } else { RADIUS };
        let half = if is_cell {
            17.0_f64.max(0.4 * width(&node.name) + 2.0)
        } else {
            least.max(width(&label) / 2.0 + if label.chars().count() > 3 { 8.0 } else { 3.0 })
        };
        Self {
            centre: [0.0; 2],
            radii: [half, least],
            label,
            is_cell,
        }
    }

    /// The point of its outline on the way to `target`, and `gap` further.
    pub(super) fn rim(&self, target: Point, gap: f64) -> Point {
        let way = [0, 1].map(|axis| target[axis] - self.centre[axis]);
        let outside = f64::hypot(
            way[0] / (self.radii[0] + gap),
            way[1] / (self.radii[1] + gap),
        )
        .max(1e-9);
        [0, 1].map(|axis| self.centre[axis] + way[axis] / outside)
    }

    pub(super) fn draw(&self, node: &PanelNode, legend: &[Mark]) -> String {
        let ([x, y], [across, down]) = (self.centre, self.radii);
        let marks = |forms: &'static [Form]| {
            node.marks
                .iter()
                .map(|&mark| &legend[mark])
                .filter(|mark| forms.contains(&mark.form))
        };
        let corner = if self.is_cell || node.is_tuple {
            2.0
        } else {
            down
        };
        let outline = format!(
            r#"x="{:.1}" y="{:.1}" width="{:.1}" height="{:.1}" rx="{corner}""#,
            x - across,
            y - down,
            2.0 * across,
            2.0 * down
        );
        let stroke = if marks(&[Form::Element]).next().is_some() {
            4.0
        } else {
            1.2
        };
        let dashes = if node.is_border && stroke < 2.0 {
            r#" stroke-dasharray="3 3""#
        } else {
            ""
        };
        let mut parts = vec![
            format!("<g><title>{}</title>", escaped(&node.name)),
            format!(
                r#"<rect {outline} class="paper rim" fill="{PAPER}" stroke="{INK}" stroke-width="{stroke}"{dashes}/>"#
            ),
        ];
        let has_sets = legend.iter().any(|mark| mark.form == Form::Set);
        let fill = marks(if has_sets {
            &[Form::Set]
        } else {
            &[Form::Relation]
        })
        .next();
        parts.extend(fill.map(|mark| {
            format!(
                r#"<rect {outline} fill="{}" fill-opacity="0.45"/>"#,
                mark.tint.colour()
            )
        }));
        parts.push(text(self.centre, r#"text-anchor="middle""#, &self.label));
        let badges = marks(&[Form::Set, Form::Relation]).collect_vec();
        let first = x - 6.0 * (badges.len() as f64 - 1.0);
        parts.extend(
            badges
                .iter()
                .enumerate()
                .map(|(at, mark)| badge(mark, [first + 12.0 * at as f64, y + down + 1.0])),
        );
        let names = marks(&[Form::Element, Form::Constant])
            .map(|mark| &mark.name)
            .join(", ");
        if !names.is_empty() {
            let weight = if stroke > 2.0 { "bold" } else { "normal" };
            let (at, anchor) = if self.is_cell {
                ([x, y - down - 11.0], "middle")
            } else {
                ([x + 0.7 * across + 4.0, y - down - 5.0], "start")
            };
            parts.push(tag(
                at,
                &format!(r#"text-anchor="{anchor}" font-style="italic" font-weight="{weight}""#),
                &shortened(&names, 2 * LABEL),
            ));
        }
        parts.extend(node.rank.map(|rank| {
            tag(
                [x - across - 2.0, y - down + 2.0],
                r#"text-anchor="end" font-size="11""#,
                &format!("#{rank}"),
            )
        }));
        parts.extend(self.is_cell.then(|| {
            text(
                [x, y + down + 13.0],
                r#"text-anchor="middle" font-size="10" opacity="0.8""#,
                &node.name,
            )
        }));
        parts.concat() + "</g>"
    }
}

pub(super) fn badge(mark: &Mark, [x, y]: Point) -> String {
    let shape = format!(
        r#"<path transform="translate({x:.1} {y:.1})" d="{}" fill="{}" class="rim" stroke="{INK}" stroke-width="0.8"/>"#,
        mark.tint.badge(),
        mark.tint.colour()
    );
    shape
        + &mark
            .tint
            .round()
            .map(|round| tag([x + 3.0, y + 5.0], r#"font-size="9""#, &round.to_string()))
            .unwrap_or_default()
}
