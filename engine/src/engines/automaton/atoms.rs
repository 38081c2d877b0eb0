//! What an atom remembers while it is open, and what joins, renamings and the end make of that.
//!
//! The *place* of an argument is the number of its slot or label, [`GONE`] or [`OUTSIDE`]. For
//! example, `E(x, y)` on a piece that has x in slot 0 and not y has the places `[0, OUTSIDE]`. A join
//! that brings y looks the pair up in its facts. If x is forgotten first, the atom is false, since
//! all neighbours of x have been in the piece by then.

use super::operation::{GONE, OUTSIDE};
use super::state::States;
use super::{Join, Labels, Rename, State};
use crate::resources::Exhausted;

/// For a quantified set, how many set quantifiers lie between its own and an atom. For any other set
/// it is `u32::MAX`. Only [`early_decision`](super::early_decision) reads it.
pub(super) type Distance = u32;

#[derive(Clone, Copy)]
pub(super) enum OpenAtom<'a> {
    /// `x in X`, with x outside.
    Member { set: Distance },
    /// `X subset Y`, which holds in the piece.
    Subset { part: Distance, whole: Distance },
    /// Any other atom that a single leaf decides, and that is true if none does: `=` or a unary relation.
    Waiting,
    /// `R(x, y, …)`, with the number of R among the links of the alphabet.
    Relation { link: u32, labels: &'a [u32] },
    /// `card(X) >= threshold`, with the members in the piece.
    Size { threshold: u32, so_far: u32 },
    /// `card(X) % modulus = remainder`, or the same of a sum of sizes, with the remainder of the piece.
    Residue {
        modulus: u64,
        remainder: u64,
        so_far: u64,
    },
    /// The places of x and y in `x < y`.
    Less([u32; 2]),
    /// The places of x and y in `succ(x, y)`. A gone x was forgotten last, a gone y first.
    Successor([u32; 2]),
    /// `inc(x, e)`, with the place of x, and whether the piece is the leaf of e.
    Incident { place: u32, is_the_edge: bool },
    /// `F(x, y)`, with the places of x and y, and whether the piece is the leaf of an edge in F.
    Linked { places: [u32; 2], is_member: bool },
}

impl OpenAtom<'_> {
    /// Its value if the piece is the whole structure.
    pub(super) fn holds_in_the_end(self) -> bool {
        use OpenAtom::*;
        match self {
            // No leaf has refuted them.
            Member { .. } | Subset { .. } | Waiting => true,
            Residue {
                remainder, so_far, ..
            } => so_far == remainder,
            // They are decided as soon as they are true.
            Relation { .. }
            | Size { .. }
            | Less(_)
            | Successor(_)
            | Incident { .. }
            | Linked { .. } => false,
        }
    }
}

fn is_slot(place: u32) -> bool {
    place < GONE
}

impl States<'_> {
    pub(super) fn unite_atoms(
        &mut self,
        join: &Join,
        left: OpenAtom,
        right: OpenAtom,
    ) -> Result<State, Exhausted> {
        use OpenAtom::*;
        let place = |left: u32, right: u32| match (left, right) {
            (OUTSIDE, label) if is_slot(label) => join.labels[1][label as usize],
            (OUTSIDE, other) => other,
            (label, _) if is_slot(label) => join.labels[0][label as usize],
            (gone, _) => gone,
        };
        let both =
            |left: [u32; 2], right: [u32; 2]| [place(left[0], right[0]), place(left[1], right[1])];
        let decided = |value| Ok(State::constant(value));
        match (left, right) {
            (Member { .. } | Subset { .. } | Waiting, _) => self.atom(left),
            (Relation { link, labels }, Relation { labels: others, .. }) => {
                let labels = labels.iter().zip(others).map(|(&a, &b)| place(a, b));
                let fact: Labels = [link].into_iter().chain(labels).collect();
                let labels = &fact[1..];
                match labels.contains(&OUTSIDE) {
                    true => self.atom(Relation { link, labels }),
                    false => decided(
                        join.facts
                            .binary_search_by(|known| known[..].cmp(&fact))
                            .is_ok(),
                    ),
                }
            }
            (Size { threshold, so_far }, Size { so_far: more, .. }) => self.atom(Size {
                threshold,
                so_far: so_far + more,
            }),
            (
                Residue {
                    modulus,
                    remainder,
                    so_far,
                },
                Residue { so_far: more, .. },
            ) => self.atom(Residue {
                modulus,
                remainder,
                so_far: so_far
                    .checked_sub(modulus - more)
                    .unwrap_or_else(|| so_far + more),
            }),
            (Less(left), Less(right)) => match both(left, right) {
                [GONE, GONE] => decided(left[0] == GONE),
                places => self.less(places, join.is_prefix),
            },
            (Successor(left), Successor(right)) => match both(left, right) {
                [GONE, GONE] => decided(left[0] == GONE),
                [GONE, _] if left[0] == GONE && join.has_gone[1] => decided(false),
                [x, GONE] if x != OUTSIDE || join.is_prefix => decided(false),
                [_, GONE] if right[1] == GONE && join.has_gone[0] => decided(false),
                places => self.atom(Successor(places)),
            },
            (
                Incident { place: left, .. },
                Incident {
                    place: right,
                    is_the_edge,
                },
            ) => match (join.edge, place(left, right)) {
                (Some((ends, _)), place) if is_the_edge => decided(ends.contains(&place)),
                (_, place) => self.atom(Incident {
                    place,
                    is_the_edge: false,
                }),
            },
            (
                Linked { places: left, .. },
                Linked {
                    places: right,
                    is_member,
                },
            ) => match (join.edge, both(left, right)) {
                (Some((ends, both_ways)), [x, y])
                    if ends == [x, y] || (both_ways && ends == [y, x]) =>
                {
                    decided(is_member)
                }
                (_, places) => self.atom(Linked {
                    places,
                    is_member: false,
                }),
            },
            (
                Relation { .. }
                | Size { .. }
                | Residue { .. }
                | Less(_)
                | Successor(_)
                | Incident { .. }
                | Linked { .. },
                _,
            ) => unreachable!("both are states of one atom"),
        }
    }

    pub(super) fn rename_atom(
        &mut self,
        rename: &Rename,
        atom: OpenAtom,
    ) -> Result<State, Exhausted> {
        use OpenAtom::*;
        let moved = |place: u32| match rename.forget {
            Some(slot) if place == slot => GONE,
            Some(slot) if place > slot && is_slot(place) => place - 1,
            _ => place,
        };
        match atom {
            Member { .. } | Subset { .. } | Waiting | Size { .. } | Residue { .. } => {
                self.atom(atom)
            }
            Relation { link, labels } => {
                let renamed = |&label: &u32| match label {
                    OUTSIDE => OUTSIDE,
                    label => rename.labels[label as usize],
                };
                let labels = &labels.iter().map(renamed).collect::<Labels>();
                match labels.contains(&GONE) {
                    true => Ok(State::FALSE),
                    false => self.atom(Relation { link, labels }),
                }
            }
            Less(places) => self.less(places.map(moved), rename.is_prefix),
            Successor(_) if rename.forget.is_none() => self.atom(atom),
            Successor(places) => match (places, places.map(moved)) {
                ([GONE, _], [_, y]) => Ok(State::constant(y == GONE)),
                ([_, GONE], [OUTSIDE, _]) => self.atom(atom),
                (_, [x, GONE]) if x != OUTSIDE || rename.has_gone || rename.is_prefix => {
                    Ok(State::FALSE)
                }
                (_, places) => self.atom(Successor(places)),
            },
            // Every edge at an element is read before the element is forgotten.
            Incident { place, is_the_edge } => match moved(place) {
                GONE => Ok(State::FALSE),
                place => self.atom(Incident { place, is_the_edge }),
            },
            Linked { places, is_member } => match places.map(moved) {
                [GONE, _] | [_, GONE] => Ok(State::FALSE),
                places => self.atom(Linked { places, is_member }),
            },
        }
    }

    /// `x < y` with at most one of them gone. A slot is forgotten after all that is gone.
    fn less(&mut self, places: [u32; 2], is_prefix: bool) -> Result<State, Exhausted> {
        debug_assert_ne!(places, [GONE; 2]);
        match places {
            [GONE, other] | [other, GONE] if is_slot(other) || is_prefix => {
                Ok(State::constant(places[0] == GONE))
            }
            _ => self.atom(OpenAtom::Less(places)),
        }
    }
}
