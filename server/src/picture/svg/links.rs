//! Draws the links of a panel. One bends where it would hide another, or run through a node.

use std::fmt::Write;

use itertools::Itertools;

use super::nodes::Figure;
use super::{LINE, tag};
use crate::picture::layout::Point;
use crate::picture::marks::{Form, Mark};
use crate::picture::{Link, Panel, Shape};
use crate::wording::shortened;

/// With more links than this, all are straight and faint.
const MANY: usize = 3000;

pub(super) fn draw(panel: &Panel, figures: &[Figure], legend: &[Mark], body: &mut Vec<String>) {
    let pair = |link: &Link| {
        [
            link.ends[0].min(link.ends[1]),
            link.ends[0].max(link.ends[1]),
        ]
    };
    let counts = panel
        .links
        .iter()
        .filter(|link| link.is_real)
        .map(pair)
        .counts();
    let (mut lines, mut steps, mut tips, mut above) =
        (String::new(), String::new(), String::new(), Vec::new());
    for link in &panel.links {
        let [from, to] = link.ends.map(|end| &figures[end]);
        let bend = match () {
            () if !link.is_real => 26.0,
            () if panel.shape == Shape::Strip => 34.0,
            () if counts[&pair(link)] > 1 => 12.0,
            () if panel.links.len() <= MANY => detour(link, figures),
            () => 0.0,
        };
        let (path, middle, [before, end]) = if link.ends[0] == link.ends[1] {
            looped(from)
        } else {
            curve(from, to, bend)
        };
        *(if link.is_real { &mut lines } else { &mut steps }) += &path;
        if link.is_directed {
            let way = [0, 1].map(|axis| {
                (end[axis] - before[axis])
                    / f64::hypot(end[0] - before[0], end[1] - before[1]).max(1e-9)
            });
            let corner = |side: f64| {
                format!(
                    "{:.1} {:.1}",
                    end[0] - 10.0 * way[0] - side * way[1],
                    end[1] - 10.0 * way[1] + side * way[0]
                )
            };
            let _ = write!(
                tips,
                "M{:.1} {:.1}L{}L{}Z",
                end[0],
                end[1],
                corner(4.5),
                corner(-4.5)
            );
        }
        let marks = link.marks.iter().map(|&mark| &legend[mark]);
        body.extend(
            marks
                .clone()
                .enumerate()
                .rev()
                .map(|(layer, mark)| thick(&path, mark, layer)),
        );
        let names = marks
            .filter(|mark| mark.form == Form::Edge)
            .map(|mark| &mark.name);
        let label = link.labels.iter().chain(names).join(", ");
        above.extend((!label.is_empty()).then(|| {
            tag(
                middle,
                r#"text-anchor="middle" font-size="11""#,
                &shortened(&label, 24),
            )
        }));
    }
    let opacity = if panel.links.len() > MANY { 0.3 } else { 1.0 };
    let stroke = format!(r#"fill="none" class="line" stroke="{LINE}" stroke-opacity="{opacity}""#);
    body.extend(
        (!lines.is_empty()).then(|| format!(r#"<path d="{lines}" {stroke} stroke-width="1.4"/>"#)),
    );
    body.extend((!steps.is_empty()).then(|| format!(r#"<path d="{steps}" {stroke} stroke-width="1.6" stroke-dasharray="0.1 4" stroke-linecap="round"/>"#)));
    body.extend(
        (!tips.is_empty()).then(|| format!(r#"<path d="{tips}" class="tip" fill="{LINE}"/>"#)),
    );
    body.append(&mut above);
}

/// A link's path under a mark. A further `layer` is wider, and shows behind the first.
pub(super) fn thick(path: &str, mark: &Mark, layer: usize) -> String {
    let dashes = if mark.form == Form::Edges {
        mark.tint.dashes()
    } else {
        "none"
    };
    format!(
        r#"<path d="{path}" fill="none" stroke="{}" stroke-width="{}" stroke-dasharray="{dashes}"/>"#,
        mark.tint.colour(),
        6 + 4 * layer
    )
}

/// How far to its left a link must bend to pass the nodes between its ends.
fn detour(link: &Link, figures: &[Figure]) -> f64 {
    let [from, to] = link.ends.map(|end| figures[end].centre);
    let (way, length) = (
        [to[0] - from[0], to[1] - from[1]],
        f64::hypot(to[0] - from[0], to[1] - from[1]),
    );
    let others = figures
        .iter()
        .enumerate()
        .filter(|(node, _)| !link.ends.contains(node));
    let mut beside = others.filter_map(|(_, figure)| {
        let [x, y] = [0, 1].map(|axis| figure.centre[axis] - from[axis]);
        let (along, left) = (
            (x * way[0] + y * way[1]) / length,
            (x * way[1] - y * way[0]) / length,
        );
        ((0.0..length).contains(&along) && left.abs() < figure.radii[1] + 2.0).then_some(left)
    });
    beside.next().map_or(
        0.0,
        |left| if left > 0.0 { left - 28.0 } else { left + 28.0 },
    )
}

/// The path, its middle, and two points that give the direction at its end.
type Course = (String, Point, [Point; 2]);

fn curve(from: &Figure, to: &Figure, bend: f64) -> Course {
    let (a, b) = (from.centre, to.centre);
    let length = f64::hypot(b[0] - a[0], b[1] - a[1]).max(1e-9);
    let aside = |distance: f64| {
        [
            a[0].midpoint(b[0]) + distance * (b[1] - a[1]) / length,
            a[1].midpoint(b[1]) - distance * (b[0] - a[0]) / length,
        ]
    };
    let control = aside(2.0 * bend);
    let ([x, y], end) = (from.rim(control, 0.0), to.rim(control, 1.0));
    let path = match bend {
        0.0 => format!("M{x:.0} {y:.0}L{:.0} {:.0}", end[0], end[1]),
        _ => format!(
            "M{x:.1} {y:.1}Q{:.1} {:.1} {:.1} {:.1}",
            control[0], control[1], end[0], end[1]
        ),
    };
    (
        path,
        aside(bend),
        [if bend == 0.0 { a } else { control }, end],
    )
}

fn looped(figure: &Figure) -> Course {
    let [x, y] = figure.centre;
    let [left, right] = [-20.0, 20.0].map(|across| [x + across, y - 46.0]);
    let (start, end) = (figure.rim(left, 0.0), figure.rim(right, 1.0));
    let path = format!(
        "M{:.1} {:.1}C{:.1} {:.1} {:.1} {:.1} {:.1} {:.1}",
        start[0], start[1], left[0], left[1], right[0], right[1], end[0], end[1]
    );
    (path, [x, y - 38.0], [right, end])
}
