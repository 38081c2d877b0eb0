//! Writes a scene in Graphviz's DOT language, which leaves the layout to Graphviz.

use itertools::Itertools;

use super::marks::Form;
use super::{Link, Panel, PanelNode, Role, Scene, Shape};
use crate::wording::printable;

/// A string with a line for each text. Graphviz reads backslashes and entities in it.
fn label<T: AsRef<str>>(lines: impl IntoIterator<Item = T>) -> String {
    let escaped = |line: T| {
        printable(line.as_ref())
            .replace('\\', r"\\")
            .replace('"', "\\\"")
            .replace('&', "&amp;")
    };
    format!("\"{}\"", lines.into_iter().map(escaped).join(r"\n"))
}

impl Scene {
    pub(super) fn dot(&self) -> String {
        let links = || self.panels.iter().flat_map(|panel| &panel.links);
        let shape = self.panels[0].shape;
        let is_directed = shape == Shape::Hasse || links().any(|link| link.is_directed);
        let legend = self
            .legend
            .iter()
            .filter(|mark| mark.form != Form::Combination)
            .map(|mark| match mark.form {
                Form::Set | Form::Relation => format!("{} {}", mark.tint.character(), mark.text),
                _ => mark.text.clone(),
            });
        let mut lines = vec![
            format!("{} {{", if is_directed { "digraph" } else { "graph" }),
            format!(
                "  label={}",
                label(
                    [self.title.clone()]
                        .into_iter()
                        .chain(self.notes.iter().cloned())
                        .chain(legend)
                )
            ),
            match shape {
                Shape::Network if self.panels.len() == 1 => {
                    "  layout=neato overlap=false".to_owned()
                }
                Shape::Hasse => "  rankdir=BT".to_owned(),
                _ if self.panels.iter().any(|it| it.shape == Shape::Rooted) => {
                    "  rankdir=TB".to_owned()
                }
                _ => "  rankdir=LR".to_owned(),
            },
        ];
        for (panel, number) in self.panels.iter().zip(0..) {
            let id = |node: usize| format!("n{number}_{node}");
            lines.extend(panel.caption.iter().map(|caption| {
                format!("  subgraph cluster_{number} {{ label={}", label([caption]))
            }));
            lines.extend(
                panel
                    .nodes
                    .iter()
                    .enumerate()
                    .map(|(index, node)| format!("  {} [{}]", id(index), self.node(panel, node))),
            );
            let mut edge = |[from, to]: [usize; 2], attributes: String| {
                let attributes = if attributes.is_empty() {
                    attributes
                } else {
                    format!(" [{attributes}]")
                };
                lines.push(format!(
                    "  {} {} {}{attributes}",
                    id(from),
                    if is_directed { "->" } else { "--" },
                    id(to)
                ));
            };
            panel
                .links
                .iter()
                .for_each(|link| edge(link.ends, self.link(link, is_directed)));
            if shape == Shape::Strip {
                let cells = panel
                    .nodes
                    .iter()
                    .positions(|node| node.role == Role::Element);
                cells
                    .tuple_windows()
                    .for_each(|(from, to)| edge([from, to], "style=invis".into()));
            }
            lines.extend(panel.caption.iter().map(|_| "  }".to_owned()));
        }
        lines.join("\n") + "\n}\n"
    }

    fn node(&self, panel: &Panel, node: &PanelNode) -> String {
        let marks = || node.marks.iter().map(|&mark| &self.legend[mark]);
        let tags = marks()
            .map(|mark| mark.name.clone())
            .chain(node.rank.map(|rank| format!("#{rank}")))
            .join(", ");
        let mut attributes = vec![format!(
            "label={}",
            label(node.letter.iter().chain([&node.name]))
        )];
        attributes.extend((!tags.is_empty()).then(|| format!("xlabel={}", label([tags]))));
        attributes.extend(
            (node.role != Role::Element || panel.shape == Shape::Strip)
                .then(|| "shape=box".to_owned()),
        );
        attributes.extend(
            marks()
                .any(|mark| mark.form == Form::Element)
                .then(|| "penwidth=3".to_owned()),
        );
        attributes.extend(
            node.fill
                .map(|tint| format!("fillcolor=\"#{}66\"", tint.colour())),
        );
        let styles = node
            .fill
            .map(|_| "filled")
            .into_iter()
            .chain(node.is_border.then_some("dashed"))
            .join(",");
        attributes.extend((!styles.is_empty()).then(|| format!("style=\"{styles}\"")));
        attributes.join(" ")
    }

    fn link(&self, link: &Link, is_directed: bool) -> String {
        let marks = || link.marks.iter().map(|&mark| &self.legend[mark]);
        let text = link
            .labels
            .iter()
            .chain(marks().map(|mark| &mark.name))
            .join(", ");
        let attributes = [
            (!text.is_empty()).then(|| format!("label={}", label([text]))),
            (is_directed && !link.is_directed).then(|| "dir=none".to_owned()),
            link.is_step
                .then(|| "style=dotted constraint=false".to_owned()),
            marks()
                .next()
                .map(|mark| format!("penwidth=4 color=\"#{}\"", mark.tint.colour())),
        ];
        attributes.into_iter().flatten().join(" ")
    }
}
