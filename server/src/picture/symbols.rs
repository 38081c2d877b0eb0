//! The colours of marks, each with a shape and a pattern of dashes that say the same without it.
//!
//! The first seven colours are those of Okabe and Ito, which stay apart under the common colour deficiencies.

use super::layout::Point;

struct Symbol {
    /// A relation of this name asks for it.
    name: &'static str,
    colour: u32,
    /// The corners of a badge of radius 5; none for a circle.
    badge: &'static [Point],
    /// A character like the badge.
    character: char,
    /// The lengths of dashes and gaps in turn.
    dashes: &'static [u8],
}

#[rustfmt::skip]
const SYMBOLS: [Symbol; 7] = [
    Symbol { name: "Orange", colour: 0xe69f00, character: '■', dashes: &[],
        badge: &[[-4.0, -4.0], [4.0, -4.0], [4.0, 4.0], [-4.0, 4.0]] },
    Symbol { name: "Blue", colour: 0x0072b2, character: '▲', dashes: &[10, 5],
        badge: &[[0.0, -5.0], [5.0, 4.0], [-5.0, 4.0]] },
    Symbol { name: "Green", colour: 0x009e73, character: '◆', dashes: &[2, 7],
        badge: &[[0.0, -5.5], [5.5, 0.0], [0.0, 5.5], [-5.5, 0.0]] },
    Symbol { name: "Purple", colour: 0xcc79a7, character: '▼', dashes: &[14, 5, 2, 5],
        badge: &[[0.0, 5.0], [5.0, -4.0], [-5.0, -4.0]] },
    Symbol { name: "Red", colour: 0xd55e00, character: '●', dashes: &[5, 5],
        badge: &[] },
    Symbol { name: "Cyan", colour: 0x56b4e9, character: '✚', dashes: &[20, 6],
        badge: &[[-2.0, -5.0], [2.0, -5.0], [2.0, -2.0], [5.0, -2.0], [5.0, 2.0], [2.0, 2.0],
                 [2.0, 5.0], [-2.0, 5.0], [-2.0, 2.0], [-5.0, 2.0], [-5.0, -2.0], [-2.0, -2.0]] },
    Symbol { name: "Yellow", colour: 0xf0e442, character: '✦', dashes: &[2, 7, 2, 14],
        badge: &[[0.0, -6.0], [1.5, -1.5], [6.0, 0.0], [1.5, 1.5], [0.0, 6.0], [-1.5, 1.5], [-6.0, 0.0], [-1.5, -1.5]] },
];

/// The radius of a round badge.
pub(super) const ROUND_BADGE: f64 = 4.5;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Tint(pub(super) usize);

impl Tint {
    /// The first that is not `taken`. A relation called `Red` is red.
    pub(super) fn unlike(name: &str, taken: &[Self]) -> Self {
        let named = SYMBOLS
            .iter()
            .position(|it| it.name.eq_ignore_ascii_case(name));
        named
            .into_iter()
            .chain(0..)
            .map(Self)
            .find(|tint| !taken.contains(tint))
            .unwrap_or(Self(0))
    }

    fn symbol(self) -> &'static Symbol {
        &SYMBOLS[self.0 % SYMBOLS.len()]
    }

    /// One that is not `taken`, with a colour far from theirs and from white. Among many, no colour is far from all.
    pub(super) fn far_from(taken: &[Self]) -> Self {
        const MANY: usize = 40;
        let distance = |a: [u8; 3], b: [u8; 3]| {
            a.into_iter()
                .zip(b)
                .map(|(a, b)| u32::from(a.abs_diff(b)).pow(2))
                .sum::<u32>()
        };
        let nearest = |tint: &Self| {
            taken
                .iter()
                .map(|it| it.channels())
                .chain([[255; 3]])
                .map(|it| distance(it, tint.channels()))
                .min()
        };
        let free = (0..MANY)
            .map(Self)
            .filter(|it| taken.len() < MANY && !taken.contains(it));
        free.max_by_key(nearest)
            .unwrap_or_else(|| Self::unlike("", taken))
    }

    /// Red, green and blue. Further colours step through their cube by irrational amounts, which spreads them evenly.
    fn channels(self) -> [u8; 3] {
        match self.round() {
            None => [16, 8, 0].map(|shift| (self.symbol().colour >> shift) as u8),
            Some(_) => [0.819_172_5, 0.671_043_6, 0.549_700_5]
                .map(|step: f64| (224.0 * (step * self.0 as f64).fract()) as u8),
        }
    }

    /// Six hexadecimal digits.
    pub(super) fn colour(self) -> String {
        self.channels().map(|it| format!("{it:02x}")).concat()
    }

    pub(super) fn badge(self) -> &'static [Point] {
        self.symbol().badge
    }

    pub(super) fn character(self) -> char {
        self.symbol().character
    }

    pub(super) fn dashes(self) -> &'static [u8] {
        self.symbol().dashes
    }

    /// Past the first round of shapes, a number tells the marks apart.
    pub(super) fn round(self) -> Option<usize> {
        Some(self.0 / SYMBOLS.len() + 1).filter(|&round| round > 1)
    }
}
