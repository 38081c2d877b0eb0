//! Writes a scene as SVG, with no script and no reference to anything outside it.
//!
//! The picture has its own background. Its attributes give the light theme, and a media query the
//! dark one, so a viewer without CSS still shows it whole.

mod links;
mod nodes;

use self::nodes::Figure;
use super::layout::{self, Point};
use super::marks::{Form, Mark};
use super::{Panel, Scene, Shape};
use crate::wording::printable;

const INK: &str = "#1f2328";
const PAPER: &str = "#ffffff";
const LINE: &str = "#6e7781";

const DARK: &str = "@media (prefers-color-scheme:dark){.paper{fill:#1f1f1f}.ink{fill:#e6e6e6}.rim{stroke:#e6e6e6}\
                    .line{stroke:#9da5b0}.tip{fill:#9da5b0}.halo{stroke:#1f1f1f}}";

const MARGIN: f64 = 20.0;
const LINE_HEIGHT: f64 = 22.0;

/// Around the centres of a panel's nodes, for their tags and loops.
const PADDING: f64 = 36.0;

/// A guess at the width of a text in the 13-pixel font.
fn width(text: &str) -> f64 {
    text.chars()
        .map(|it| {
            if it > '\u{2e7f}' {
                13.5
            } else if it.is_uppercase() || "mw".contains(it) {
                9.5
            } else {
                7.4
            }
        })
        .sum()
}

/// `text` as character data.
fn escaped(text: &str) -> String {
    let text = printable(text).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}");
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
}

fn text([x, y]: Point, attributes: &str, content: &str) -> String {
    format!(
        r#"<text x="{x:.1}" y="{:.1}" class="ink" fill="{INK}" {attributes}>{}</text>"#,
        y + 4.5,
        escaped(content)
    )
}

/// A text that stays readable over lines.
fn tag([x, y]: Point, attributes: &str, content: &str) -> String {
    let halo = format!(
        r#"<text x="{x:.1}" y="{:.1}" class="halo" fill="none" stroke="{PAPER}" stroke-width="4" stroke-linejoin="round" aria-hidden="true" {attributes}>{}</text>"#,
        y + 4.5,
        escaped(content)
    );
    halo + &text([x, y], attributes, content)
}

impl Scene {
    pub(crate) fn svg(&self) -> String {
        let mut body = vec![text([MARGIN, MARGIN], r#"font-weight="bold""#, &self.title)];
        let (mut right, mut y) = (MARGIN + 1.08 * width(&self.title), MARGIN);
        for note in &self.notes {
            y += LINE_HEIGHT;
            body.push(text([MARGIN, y], "", note));
            right = right.max(MARGIN + width(note));
        }
        let (mut x, top) = (MARGIN, y + LINE_HEIGHT);
        for panel in &self.panels {
            let [panel_width, height] = self.panel(panel, [x, top], &mut body);
            (right, y) = (right.max(x + panel_width), y.max(top + height));
            x += panel_width + 2.0 * MARGIN;
        }
        for mark in &self.legend {
            y += LINE_HEIGHT;
            body.push(sample(mark, [MARGIN + 14.0, y]) + &text([MARGIN + 40.0, y], "", &mark.text));
            right = right.max(MARGIN + 40.0 + width(&mark.text));
        }
        let (width, height) = ((right + MARGIN).ceil(), (y + MARGIN).ceil());
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" role="img" font-family="system-ui, sans-serif" font-size="13">
<title>{}</title>
<style>{DARK}</style>
<rect width="{width}" height="{height}" class="paper" fill="{PAPER}"/>
{}
</svg>
"#,
            escaped(&self.title),
            body.join("\n")
        )
    }

    /// Draws a panel from its top left `corner`, and tells its size.
    fn panel(&self, panel: &Panel, mut corner: Point, body: &mut Vec<String>) -> Point {
        let caption = panel.caption.as_deref().unwrap_or_default();
        let heading = if caption.is_empty() { 0.0 } else { LINE_HEIGHT };
        body.extend((!caption.is_empty()).then(|| {
            text(
                [corner[0], corner[1] + 6.0],
                r#"font-style="italic""#,
                caption,
            )
        }));
        corner[1] += heading;
        let mut figures: Vec<Figure> = panel
            .nodes
            .iter()
            .map(|node| Figure::of(node, panel.shape))
            .collect();
        let widest = figures
            .iter()
            .map(|figure| figure.radii[0])
            .fold(0.0, f64::max);
        let is_annotated = panel.nodes.iter().any(|node| node.rank.is_some())
            || panel.links.iter().any(|link| !link.labels.is_empty());
        let scale = match panel.shape {
            Shape::Strip => [2.0 * widest / layout::CELL, 64.0],
            _ => [36.0 + 2.4 * widest, 54.0 + 1.2 * widest]
                .map(|unit| if is_annotated { 1.3 * unit } else { unit }),
        };
        let points = layout::of(panel);
        let border = [PADDING - 14.0 + widest, PADDING];
        for (figure, point) in figures.iter_mut().zip(&points) {
            figure.centre =
                [0, 1].map(|axis| corner[axis] + border[axis] + scale[axis] * point[axis]);
        }
        links::draw(panel, &figures, &self.legend, body);
        body.extend(
            panel
                .nodes
                .iter()
                .zip(&figures)
                .map(|(node, figure)| figure.draw(node, &self.legend)),
        );
        let [_, high] = layout::extent(&points);
        let size = [0, 1].map(|axis| 2.0 * border[axis] + scale[axis] * high[axis]);
        [size[0].max(width(caption)), size[1] + heading]
    }
}

/// What a mark looks like, for the legend.
fn sample(mark: &Mark, [x, y]: Point) -> String {
    let ring = |stroke: f64, fill: &str| {
        format!(
            r#"<circle cx="{x}" cy="{y}" r="7" class="rim" stroke="{INK}" stroke-width="{stroke}" {fill}/>"#
        )
    };
    match mark.form {
        Form::Element => ring(3.0, r#"fill="none""#),
        Form::Constant => text(
            [x, y],
            r#"text-anchor="middle" font-style="italic""#,
            &mark.name.chars().take(3).collect::<String>(),
        ),
        Form::Set => {
            let fill = format!(r#"fill="{}" fill-opacity="0.45""#, mark.tint.colour());
            format!(
                r#"<g transform="translate(-6)">{}</g>{}"#,
                ring(1.0, &fill),
                nodes::badge(mark, [x + 10.0, y])
            )
        }
        Form::Relation => nodes::badge(mark, [x, y]),
        Form::Edge | Form::Edges => links::thick(&format!("M{} {y}h28", x - 14.0), mark, 0),
        Form::Order => text([x, y], r#"text-anchor="middle" font-size="11""#, "#1"),
    }
}
