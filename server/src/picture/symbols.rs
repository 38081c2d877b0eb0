//! The colours of marks, each with a shape and a pattern of dashes that say the same without it.
//!
//! The colours are those of Okabe and Ito, which stay apart under the common colour deficiencies.

/// A name that asks for a colour, the colour, a badge of radius 5 as an SVG path, a character like
/// it, and a pattern of dashes.
const TINTS: [(&str, &str, &str, &str, &str); 7] = [
    ("Orange", "#e69f00", "M-4-4H4V4H-4Z", "■", "none"),
    ("Blue", "#0072b2", "M0-5L5 4H-5Z", "▲", "10 5"),
    ("Green", "#009e73", "M0-5.5L5.5 0L0 5.5L-5.5 0Z", "◆", "2 7"),
    ("Purple", "#cc79a7", "M0 5L5-4H-5Z", "▼", "14 5 2 5"),
    (
        "Red",
        "#d55e00",
        "M-4.5 0A4.5 4.5 0 1 0 4.5 0A4.5 4.5 0 1 0-4.5 0Z",
        "●",
        "5 5",
    ),
    (
        "Cyan",
        "#56b4e9",
        "M-2-5H2V-2H5V2H2V5H-2V2H-5V-2H-2Z",
        "✚",
        "20 6",
    ),
    (
        "Yellow",
        "#f0e442",
        "M0-6L1.5-1.5L6 0L1.5 1.5L0 6L-1.5 1.5L-6 0L-1.5-1.5Z",
        "✦",
        "2 7 2 14",
    ),
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Tint(usize);

impl Tint {
    /// The first that is not `taken`. A relation called `Red` is red.
    pub(super) fn unlike(name: &str, taken: &[Self]) -> Self {
        let named = TINTS
            .iter()
            .position(|tint| tint.0.eq_ignore_ascii_case(name));
        named
            .into_iter()
            .chain(0..)
            .map(Self)
            .find(|tint| !taken.contains(tint))
            .unwrap_or(Self(0))
    }

    pub(super) fn colour(self) -> &'static str {
        TINTS[self.0 % TINTS.len()].1
    }

    pub(super) fn badge(self) -> &'static str {
        TINTS[self.0 % TINTS.len()].2
    }

    pub(super) fn character(self) -> &'static str {
        TINTS[self.0 % TINTS.len()].3
    }

    pub(super) fn dashes(self) -> &'static str {
        TINTS[self.0 % TINTS.len()].4
    }

    /// Past the first round of shapes, a number tells the marks apart.
    pub(super) fn round(self) -> Option<usize> {
        Some(self.0 / TINTS.len() + 1).filter(|&round| round > 1)
    }
}
