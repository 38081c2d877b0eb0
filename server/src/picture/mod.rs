//! Pictures of structures and of results.
//!
//! A [`Scene`] says what is shown: the [`excerpt`] of a structure, and the [`marks`] on it. It comes from an item of a file
//! ([`items`]) or from the construction of an order ([`constructions`]). The [`layout`] says roughly where each node is, and
//! a [`drawing`] exactly where everything is. [`svg`] and [`tikz`] write that out; [`dot`] leaves the layout to Graphviz.

mod constructions;
mod dot;
mod drawing;
mod excerpt;
mod items;
mod layout;
mod marks;
mod origins;
mod svg;
mod symbols;
mod tikz;

use std::path::Path;

use ordo_syntax::internal::StructureId;

pub(crate) use self::constructions::{Construction, LARGEST_CONSTRUCTION, construction_scene};
pub(crate) use self::items::{can_be_drawn, command_scene, structure_scene};
use self::marks::Mark;
use self::symbols::Tint;
use crate::wording::{printable, shortened};

/// Characters of a heading.
const HEADING: usize = 64;

#[derive(Clone, Copy)]
pub(crate) enum Format {
    Svg,
    Dot,
    Tikz,
}

impl Format {
    pub(crate) fn of_file(path: &Path) -> Result<Self, &'static str> {
        let ending = path
            .extension()
            .map(|it| it.to_string_lossy().to_ascii_lowercase());
        match ending.as_deref() {
            Some("svg") => Ok(Self::Svg),
            Some("dot" | "gv") => Ok(Self::Dot),
            Some("tex" | "tikz") => Ok(Self::Tikz),
            _ => Err("the ending must be .svg, .dot or .gv, or for TikZ .tex or .tikz"),
        }
    }

    pub(crate) fn write(self, scene: &Scene) -> String {
        match self {
            Self::Svg => scene.drawing().svg(),
            Self::Dot => scene.dot(),
            Self::Tikz => scene.drawing().tikz(),
        }
    }
}

pub(crate) struct Scene {
    pub(crate) title: String,
    /// Lines under the title.
    notes: Vec<String>,
    /// Side by side.
    panels: Vec<Panel>,
    legend: Vec<Mark>,
}

#[derive(Clone, Default)]
struct Panel {
    caption: Option<String>,
    /// The declared structure whose elements it shows.
    structure: Option<StructureId>,
    shape: Shape,
    nodes: Vec<PanelNode>,
    links: Vec<Link>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Shape {
    #[default]
    Network,
    /// Each link goes upwards.
    Hasse,
    /// The nodes are the cells of a word.
    Strip,
    /// The links form trees, and each goes from a parent to its child.
    Rooted,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Role {
    #[default]
    Element,
    /// It stands for a tuple of three elements or more.
    Tuple,
    /// A box of text, such as a bag of a decomposition.
    Text,
}

#[derive(Clone, Default)]
struct PanelNode {
    name: String,
    role: Role,
    /// That of a word's cell.
    letter: Option<String>,
    /// Whether it has neighbours that are not shown.
    is_border: bool,
    /// Its place in an order that is shown, from 1.
    rank: Option<usize>,
    /// Its column in a Hasse diagram, if that is prescribed.
    column: Option<usize>,
    /// Positions in the legend.
    marks: Vec<usize>,
    fill: Option<Tint>,
}

#[derive(Clone, Default)]
struct Link {
    ends: [usize; 2],
    is_directed: bool,
    /// Whether it only leads to the successor in an order, and so does not bear on the layout.
    is_step: bool,
    /// Whether it is a pair in `E`, or a cover of a poset.
    is_edge: bool,
    labels: Vec<String>,
    marks: Vec<usize>,
}

impl Link {
    fn between(ends: [usize; 2]) -> Self {
        Self {
            ends,
            ..Self::default()
        }
    }
}

fn heading(text: &str) -> String {
    printable(&shortened(
        &text.split_whitespace().collect::<Vec<_>>().join(" "),
        HEADING,
    ))
}
