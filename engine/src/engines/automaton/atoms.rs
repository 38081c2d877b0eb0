//! What joins and renamings do to an open atom.

use super::operation::{GONE, OUTSIDE};
use super::state::{Form, States, Words};
use super::{Join, Rename, State};
use crate::resources::Exhausted;

fn is_slot(place: u32) -> bool {
    place < GONE
}

impl States<'_> {
    pub(super) fn unite_atoms(
        &mut self,
        form: Form,
        join: &Join,
        left: &[u32],
        right: &[u32],
    ) -> Result<State, Exhausted> {
        let place = |index: usize| match (left[index], right[index]) {
            (OUTSIDE, label) if is_slot(label) => join.labels[1][label as usize],
            (OUTSIDE, other) => other,
            (label, _) if is_slot(label) => join.labels[0][label as usize],
            (gone, _) => gone,
        };
        let decided = |value| Ok(State::decided(value));
        match form {
            Form::Relation => {
                let fact: Words = [left[0]]
                    .into_iter()
                    .chain((1..left.len()).map(place))
                    .collect();
                match fact.contains(&OUTSIDE) {
                    true => self.intern(form, &fact),
                    false => decided(
                        join.facts
                            .binary_search_by(|known| known[..].cmp(&fact))
                            .is_ok(),
                    ),
                }
            }
            Form::Size if left[1] + right[1] >= left[0] => decided(true),
            Form::Size => self.intern(form, &[left[0], left[1] + right[1]]),
            Form::Residue => self.intern(form, &[left[0], left[1], (left[2] + right[2]) % left[0]]),
            Form::Less => match [place(0), place(1)] {
                [GONE, GONE] => decided(left[0] == GONE),
                places => self.less(places, join.is_prefix),
            },
            Form::Successor => match [place(0), place(1)] {
                [GONE, GONE] => decided(left[0] == GONE),
                [GONE, _] if left[0] == GONE && join.has_gone[1] => decided(false),
                [x, GONE] if x != OUTSIDE || join.is_prefix => decided(false),
                [_, GONE] if right[1] == GONE && join.has_gone[0] => decided(false),
                places => self.intern(form, &places),
            },
            Form::Incident => match join.edge {
                Some((ends, _)) if right[1] == 1 => decided(ends.contains(&place(0))),
                _ => self.intern(form, &[place(0), 0]),
            },
            Form::Linked => match (join.edge, [place(0), place(1)]) {
                (Some((ends, both_ways)), [x, y])
                    if ends == [x, y] || (both_ways && ends == [y, x]) =>
                {
                    decided(right[2] == 1)
                }
                (_, [x, y]) => self.intern(form, &[x, y, 0]),
            },
            _ => self.intern(form, left),
        }
    }

    pub(super) fn rename_atom(
        &mut self,
        form: Form,
        rename: &Rename,
        words: &mut [u32],
    ) -> Result<State, Exhausted> {
        let moved = |place: u32| match rename.forget {
            Some(slot) if place == slot => GONE,
            Some(slot) if place > slot && is_slot(place) => place - 1,
            _ => place,
        };
        match form {
            Form::Relation => {
                for label in words[1..].iter_mut().filter(|label| **label != OUTSIDE) {
                    *label = rename.labels[*label as usize];
                }
                if words.contains(&GONE) {
                    Ok(State::FALSE)
                } else {
                    self.intern(form, words)
                }
            }
            Form::Less => self.less([moved(words[0]), moved(words[1])], rename.is_prefix),
            Form::Successor if rename.forget.is_some() => {
                match ([words[0], words[1]], [moved(words[0]), moved(words[1])]) {
                    ([GONE, _], [_, y]) => Ok(State::decided(y == GONE)),
                    ([_, GONE], [x, _]) if x == OUTSIDE => self.intern(form, words),
                    (_, [x, GONE]) if x != OUTSIDE || rename.has_gone || rename.is_prefix => {
                        Ok(State::FALSE)
                    }
                    (_, places) => self.intern(form, &places),
                }
            }
            // Every edge at an element is read before the element is forgotten.
            Form::Incident | Form::Linked => {
                let places = words.len() - 1;
                words[..places]
                    .iter_mut()
                    .for_each(|place| *place = moved(*place));
                if words.contains(&GONE) {
                    Ok(State::FALSE)
                } else {
                    self.intern(form, words)
                }
            }
            _ => self.intern(form, words),
        }
    }

    /// `x < y` with at most one of them gone. A slot is forgotten after all that is gone.
    fn less(&mut self, places: [u32; 2], is_prefix: bool) -> Result<State, Exhausted> {
        match places {
            [GONE, other] | [other, GONE] if is_slot(other) || is_prefix => {
                Ok(State::decided(places[0] == GONE))
            }
            _ => self.intern(Form::Less, &places),
        }
    }
}
