//! Writes a drawing as SVG, with no script and no reference to anything outside it.
//!
//! The picture has its own background. Its attributes give the light theme, and a media query the
//! dark one, so a viewer without CSS still shows it whole.

use itertools::Itertools;

use super::PanelNode;
use super::drawing::{
    Course, Drawing, DrawnPanel, Figure, LEGEND_INDENT, LINE_HEIGHT, Label, MANY_LINKS, MARGIN,
    Style,
};
use super::layout::Point;
use super::marks::{Form, Mark};
use super::symbols::{ROUND_BADGE, Tint};
use crate::wording::xml;

const INK: &str = "#1f2328";
const PAPER: &str = "#ffffff";
const LINE: &str = "#6e7781";

const DARK: &str = "@media (prefers-color-scheme:dark){.paper{fill:#1f1f1f}.ink{fill:#e6e6e6}.rim{stroke:#e6e6e6}\
                    .line{stroke:#9da5b0}.tip{fill:#9da5b0}.halo{stroke:#1f1f1f}}";

const CENTRED: &str = r#"text-anchor="middle""#;

impl Drawing<'_> {
    pub(crate) fn svg(&self) -> String {
        let (scene, [width, height]) = (self.scene, self.size);
        let line = |top: f64, number: usize| top + LINE_HEIGHT * number as f64;
        let bold = self.title.iter().map(|it| (it, r#"font-weight="bold""#));
        let headings = bold
            .chain(scene.notes.iter().map(|it| (it, "")))
            .enumerate();
        let mut body = headings
            .map(|(number, (it, font))| text([MARGIN, line(MARGIN, number)], font, it))
            .collect_vec();
        for drawn in &self.panels {
            let start = [drawn.corner[0], drawn.corner[1] + 6.0];
            body.extend(
                drawn
                    .panel
                    .caption
                    .iter()
                    .map(|it| text(start, r#"font-style="italic""#, it)),
            );
            links(drawn, &scene.legend, &mut body);
            let nodes = drawn.panel.nodes.iter().zip(&drawn.figures);
            body.extend(nodes.map(|(it, figure)| node(it, figure, &scene.legend)));
            body.extend(drawn.labels.iter().map(label));
        }
        for (number, mark) in scene.legend.iter().enumerate() {
            let y = line(self.legend_top, number);
            body.push(
                sample(mark, [MARGIN + 14.0, y])
                    + &text([MARGIN + LEGEND_INDENT, y], "", &mark.text),
            );
        }
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" role="img" font-family="system-ui, sans-serif" font-size="13">
<title>{}</title>
<style>{DARK}</style>
<rect width="{width}" height="{height}" class="paper" fill="{PAPER}"/>
{}
</svg>
"#,
            xml(&scene.title),
            body.join("\n")
        )
    }
}

fn text([x, y]: Point, attributes: &str, content: &str) -> String {
    format!(
        r#"<text x="{x:.1}" y="{:.1}" class="ink" fill="{INK}" {attributes}>{}</text>"#,
        y + 4.5,
        xml(content)
    )
}

/// A text that stays readable over lines.
fn tag([x, y]: Point, attributes: &str, content: &str) -> String {
    let halo = format!(
        r#"<text x="{x:.1}" y="{:.1}" class="halo" fill="none" stroke="{PAPER}" stroke-width="3" stroke-linejoin="round" aria-hidden="true" {attributes}>{}</text>"#,
        y + 4.5,
        xml(content)
    );
    halo + &text([x, y], attributes, content)
}

fn label(label: &Label) -> String {
    let font = match label.style {
        Style::Variable => r#"font-style="italic" font-weight="bold""#,
        Style::Constant => r#"font-style="italic""#,
        Style::Small => r#"font-size="11""#,
    };
    tag(label.area.centre, &format!("{CENTRED} {font}"), &label.text)
}

fn point([x, y]: &Point) -> String {
    format!("{x:.1} {y:.1}")
}

fn polygon(corners: &[Point]) -> String {
    format!("M{}Z", corners.iter().map(point).join("L"))
}

fn path(
    Course {
        ends: [start, end],
        controls,
    }: &Course,
) -> String {
    match controls {
        None => format!(
            "M{:.0} {:.0}L{:.0} {:.0}",
            start[0], start[1], end[0], end[1]
        ),
        Some([first, second]) => format!(
            "M{}C{}",
            point(start),
            [first, second, end].map(point).join(" ")
        ),
    }
}

fn links(drawn: &DrawnPanel, legend: &[Mark], body: &mut Vec<String>) {
    let (mut lines, mut steps, mut tips) = (String::new(), String::new(), String::new());
    for (link, course) in drawn.panel.links.iter().zip(&drawn.courses) {
        let path = path(course);
        *(if link.is_step { &mut steps } else { &mut lines }) += &path;
        tips.extend(link.is_directed.then(|| polygon(&course.arrowhead())));
        let layers = link.marks.iter().enumerate().rev();
        body.extend(layers.map(|(layer, &mark)| thick(&path, &legend[mark], layer)));
    }
    let opacity = if drawn.courses.len() > MANY_LINKS {
        0.3
    } else {
        1.0
    };
    let stroke = format!(r#"fill="none" class="line" stroke="{LINE}" stroke-opacity="{opacity}""#);
    let paths = [
        (lines, format!(r#"{stroke} stroke-width="1.4""#)),
        (
            steps,
            format!(
                r#"{stroke} stroke-width="1.6" stroke-dasharray="0.1 4" stroke-linecap="round""#
            ),
        ),
        (tips, format!(r#"class="tip" fill="{LINE}""#)),
    ];
    let paths = paths.into_iter().filter(|(path, _)| !path.is_empty());
    body.extend(paths.map(|(path, attributes)| format!(r#"<path d="{path}" {attributes}/>"#)));
}

/// A link's path under a mark. A further `layer` is wider, and shows behind the first.
fn thick(path: &str, mark: &Mark, layer: usize) -> String {
    let dashes = match mark.dashes() {
        [] => "none".to_owned(),
        dashes => dashes.iter().join(" "),
    };
    format!(
        r##"<path d="{path}" fill="none" stroke="#{}" stroke-width="{}" stroke-dasharray="{dashes}"/>"##,
        mark.tint.colour(),
        6 + 4 * layer
    )
}

fn fill(tint: Tint) -> String {
    format!(r##"fill="#{}" fill-opacity="0.45""##, tint.colour())
}

fn node(node: &PanelNode, figure: &Figure, legend: &[Mark]) -> String {
    let ([[x, y], _], [across, down]) = (figure.area.corners(), figure.area.radii);
    let outline = format!(
        r#"x="{x:.1}" y="{y:.1}" width="{:.1}" height="{:.1}" rx="{}""#,
        2.0 * across,
        2.0 * down,
        if figure.is_round { down } else { 2.0 }
    );
    let stroke = match (node.is_ringed(legend), node.is_border) {
        (true, _) => r#"stroke-width="4""#,
        (false, true) => r#"stroke-width="1.2" stroke-dasharray="3 3""#,
        (false, false) => r#"stroke-width="1.2""#,
    };
    let mut parts = vec![
        format!("<g><title>{}</title>", xml(&node.name)),
        format!(r#"<rect {outline} class="paper rim" fill="{PAPER}" stroke="{INK}" {stroke}/>"#),
    ];
    parts.extend(
        node.fill
            .map(|tint| format!("<rect {outline} {}/>", fill(tint))),
    );
    parts.extend(
        figure
            .lines()
            .map(|(line, centre)| text(centre, CENTRED, line)),
    );
    parts.extend(
        node.badges(legend)
            .zip(&figure.badges)
            .map(|(tint, &centre)| badge(tint, centre)),
    );
    let small = format!(r#"{CENTRED} font-size="10" opacity="0.8""#);
    parts.extend(
        figure
            .is_cell
            .then(|| text(figure.below(), &small, &node.name)),
    );
    parts.concat() + "</g>"
}

fn badge(tint: Tint, [x, y]: Point) -> String {
    let shape = match tint.badge() {
        [] => format!(r#"circle r="{ROUND_BADGE}""#),
        corners => format!(r#"path d="{}""#, polygon(corners)),
    };
    let number = tint
        .round()
        .map(|round| tag([x + 3.0, y + 5.0], r#"font-size="9""#, &round.to_string()));
    format!(
        r##"<{shape} transform="translate({x:.1} {y:.1})" fill="#{}" class="rim" stroke="{INK}" stroke-width="0.8"/>{}"##,
        tint.colour(),
        number.unwrap_or_default()
    )
}

/// What a mark looks like, for the legend.
fn sample(mark: &Mark, [x, y]: Point) -> String {
    let ring = |x: f64, stroke: f64, fill: &str| {
        format!(
            r#"<circle cx="{x}" cy="{y:.1}" r="7" class="rim" stroke="{INK}" stroke-width="{stroke}" {fill}/>"#
        )
    };
    match mark.form {
        Form::Element => ring(x, 3.0, r#"fill="none""#),
        Form::Constant => text(
            [x, y],
            &format!(r#"{CENTRED} font-style="italic""#),
            &mark.name.chars().take(3).collect::<String>(),
        ),
        Form::Set => ring(x - 6.0, 1.0, &fill(mark.tint)) + &badge(mark.tint, [x + 10.0, y]),
        Form::Combination => ring(x - 6.0, 1.0, &fill(mark.tint)),
        Form::Relation => badge(mark.tint, [x, y]),
        Form::Edge | Form::Edges => thick(&format!("M{} {y:.1}h28", x - 14.0), mark, 0),
        Form::Order => text([x, y], &format!(r#"{CENTRED} font-size="11""#), "#1"),
        Form::Remark => String::new(),
    }
}
