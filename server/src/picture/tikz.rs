//! Writes a drawing as a `tikzpicture`, for a paper that loads `tikz` and nothing else.
//!
//! It is meant to be edited: edges refer to nodes by name, and the looks are styles at the top. The title is a comment,
//! since a figure has a caption of its own.

use itertools::Itertools;

use super::drawing::{Drawing, DrawnPanel, LEGEND_INDENT, LINE_HEIGHT, MARGIN, Style};
use super::layout::Point;
use super::marks::{Form, Mark};
use super::symbols::{ROUND_BADGE, Tint};
use crate::formulas::latex_prose;

/// Pixels in a unit, which is a centimetre. That makes the 13-pixel font one of 10 points.
const UNIT: f64 = 38.0;

/// TeX has no length above 575 cm, so a drawing that is larger than this many is scaled down.
const LARGEST: f64 = 400.0;

const STYLES: &str = r"  element/.style={draw, rounded corners=3pt, inner sep=0pt, fill=white, align=center},
  round/.style={element, circle, sharp corners, minimum size=0.74cm},
  box/.style={element, sharp corners},
  chosen/.style={line width=2.4pt},
  link/.style={draw=black!60, line width=0.8pt},
  successor/.style={link, dotted},
  note/.style={inner sep=0pt}";

impl Drawing<'_> {
    pub(super) fn tikz(&self) -> String {
        let (scene, scale) = (
            self.scene,
            (LARGEST * UNIT / self.size[0].max(self.size[1])).min(1.0),
        );
        let mut lines = [&scene.title]
            .into_iter()
            .chain(&scene.notes)
            .map(|it| format!("% {it}"))
            .collect_vec();
        lines.push(r"% Needs \usepackage{tikz}.".into());
        lines.push(format!(r"\begin{{tikzpicture}}[x={scale:.3}cm, y=-{scale:.3}cm, every node/.style={{scale={scale:.3}}},"));
        lines.push(format!("{STYLES}]"));
        let fills = scene
            .panels
            .iter()
            .flat_map(|it| &it.nodes)
            .filter_map(|it| it.fill);
        for tint in scene.legend.iter().map(|it| it.tint).chain(fills).unique() {
            lines.push(format!(
                r"  \definecolor{{{}}}{{HTML}}{{{}}}",
                colour(tint),
                tint.colour().to_uppercase()
            ));
        }
        for (drawn, letter) in self.panels.iter().zip('a'..) {
            lines.extend(
                panel(drawn, letter, &scene.legend, scale < 1.0)
                    .into_iter()
                    .map(|it| format!("  {it}")),
            );
        }
        lines.extend((!scene.legend.is_empty()).then(|| "  % The legend.".to_owned()));
        for (number, mark) in scene.legend.iter().enumerate() {
            let y = self.legend_top + LINE_HEIGHT * number as f64;
            let text = note("anchor=west", [MARGIN + LEGEND_INDENT, y], &mark.text);
            lines.push(format!("  {}{text}", sample(mark, [MARGIN + 14.0, y])));
        }
        lines.join("\n") + "\n\\end{tikzpicture}\n"
    }
}

fn panel(drawn: &DrawnPanel, letter: char, legend: &[Mark], is_scaled: bool) -> Vec<String> {
    let start = [drawn.corner[0], drawn.corner[1] + 6.0];
    let mut lines = Vec::from_iter(
        drawn
            .panel
            .caption
            .iter()
            .map(|it| note(r"anchor=west, font=\itshape", start, it)),
    );
    let nodes = || drawn.panel.nodes.iter().zip(&drawn.figures);
    for (number, (node, figure)) in nodes().enumerate() {
        let [width, height] = figure.area.radii.map(|it| 2.0 * it / UNIT);
        let size = format!("minimum width={width:.2}cm, minimum height={height:.2}cm");
        let mut options = vec![match figure.is_round {
            true if width == height => "round".to_owned(),
            true => format!("element, {size}"),
            false => format!("box, {size}"),
        }];
        options.extend(node.fill.map(|it| format!("fill={}!45", colour(it))));
        options.extend(node.is_ringed(legend).then(|| "chosen".to_owned()));
        options.extend(node.is_border.then(|| "dashed".to_owned()));
        let text = figure
            .lines()
            .map(|(line, _)| format!("{{{}}}", latex_prose(line)))
            .join(r"\\");
        let text = if figure.lines().count() > 1 {
            format!("{{{text}}}")
        } else {
            text
        };
        lines.push(format!(
            r"\node[{}] ({letter}{number}) at {} {text};",
            options.join(", "),
            point(figure.area.centre)
        ));
    }
    for (link, course) in drawn.panel.links.iter().zip(&drawn.courses) {
        let way = course.controls.map_or("--".to_owned(), |[first, second]| {
            format!(".. controls {} and {} ..", point(first), point(second))
        });
        // TikZ finds the rim of a node at the node's own scale, where the other end may be too far away.
        let [from, to] = match is_scaled {
            true => course.ends.map(point),
            false => link.ends.map(|end| format!("({letter}{end})")),
        };
        let path = format!("{from} {way} {to}");
        lines.extend(
            link.marks
                .iter()
                .enumerate()
                .rev()
                .map(|(layer, &mark)| thick(&path, &legend[mark], layer)),
        );
        let style = if link.is_step { "successor" } else { "link" };
        let tip = if link.is_directed { ", -latex" } else { "" };
        lines.push(format!(r"\draw[{style}{tip}] {path};"));
    }
    for (node, figure) in nodes() {
        lines.extend(
            node.badges(legend)
                .zip(&figure.badges)
                .map(|(tint, &centre)| badge(tint, centre)),
        );
        lines.extend(
            figure
                .is_cell
                .then(|| note(r"font=\scriptsize", figure.below(), &node.name)),
        );
    }
    lines.extend(drawn.labels.iter().map(|label| {
        let font = match label.style {
            Style::Variable => r"font=\bfseries\itshape",
            Style::Constant => r"font=\itshape",
            Style::Small => r"font=\footnotesize",
        };
        note(
            &format!("{font}, fill=white"),
            label.area.centre,
            &label.text,
        )
    }));
    lines
}

fn point([x, y]: Point) -> String {
    format!("({:.2}, {:.2})", x / UNIT, y / UNIT)
}

fn colour(tint: Tint) -> String {
    format!("ordo{}", tint.0)
}

fn note(options: &str, at: Point, text: &str) -> String {
    format!(
        r"\node[note, {options}] at {} {{{}}};",
        point(at),
        latex_prose(text)
    )
}

fn thick(path: &str, mark: &Mark, layer: usize) -> String {
    let dashes = mark
        .dashes()
        .iter()
        .tuples()
        .map(|(on, off)| format!("on {on}pt off {off}pt"))
        .join(" ");
    let dashes = if dashes.is_empty() {
        dashes
    } else {
        format!(", dash pattern={dashes}")
    };
    format!(
        r"\draw[{}, line width={}pt{dashes}] {path};",
        colour(mark.tint),
        4 + 3 * layer
    )
}

fn badge(tint: Tint, [x, y]: Point) -> String {
    let outline = match tint.badge() {
        [] => format!("{} circle ({:.2})", point([x, y]), ROUND_BADGE / UNIT),
        corners => {
            corners
                .iter()
                .map(|it| point([x + it[0], y + it[1]]))
                .join(" -- ")
                + " -- cycle"
        }
    };
    let number = tint
        .round()
        .map(|round| note(r"font=\tiny", [x + 7.0, y + 6.0], &round.to_string()));
    format!(
        r"\draw[fill={}] {outline}; {}",
        colour(tint),
        number.unwrap_or_default()
    )
}

/// What a mark looks like, for the legend.
fn sample(mark: &Mark, [x, y]: Point) -> String {
    let ring =
        |x: f64, options: &str| format!(r"\draw[{options}] {} circle (0.18); ", point([x, y]));
    let filled = || ring(x - 6.0, &format!("fill={}!45", colour(mark.tint)));
    match mark.form {
        Form::Element => ring(x, "chosen"),
        Form::Set => filled() + &badge(mark.tint, [x + 10.0, y]),
        Form::Combination => filled(),
        Form::Relation => badge(mark.tint, [x, y]),
        Form::Edge | Form::Edges => thick(
            &format!("{} -- {}", point([x - 14.0, y]), point([x + 14.0, y])),
            mark,
            0,
        ),
        Form::Order => note(r"font=\footnotesize", [x, y], "#1"),
        Form::Constant | Form::Remark => String::new(),
    }
}
