//! Tells whether the first row of a table is a header.

use itertools::Itertools;

use super::is_number;
use super::layout::{Layout, titled_ends};
use super::rows::BLANKS;
use crate::analysis::data::{DataError, DataFile, Reading, count};
use crate::analysis::wording::quoted;

impl Layout {
    /// `knows` tells of a name whether it is an element, and
    /// `recurs` of some whether a later row has one, where they can.
    pub(super) fn has_header(
        &mut self,
        file: &DataFile,
        knows: impl Fn(&str) -> Option<bool>,
        recurs: impl FnOnce(&[&str]) -> Reading<bool>,
    ) -> Reading<bool> {
        let first = self
            .columns
            .iter()
            .map(|&column| (column, self.first()[column].as_str()))
            .collect_vec();
        let names = first
            .iter()
            .map(|&(_, name)| name)
            .filter(|name| !name.is_empty())
            .collect_vec();
        let by_title = file
            .options
            .ends
            .as_ref()
            .is_some_and(|ends| ends.iter().any(|end| count(end).is_none()));
        if let Some(known) = file
            .options
            .header
            .or(by_title.then_some(true))
            .or(names.is_empty().then_some(false))
        {
            return Ok(known);
        }
        let shown = quoted(&names.join(if self.separator == BLANKS { " " } else { ", " }));
        let doubt = format!("is {shown} a header? Say `header = true` or `header = false`");
        let refusal = Err(DataError::from(&*doubt).on(self.first_line()));
        let (is_titled, has_number) = (
            titled_ends(self.first()).is_some(),
            names.iter().any(|name| is_number(name)),
        );
        let words_over_numbers = first.iter().any(|&(column, name)| {
            !name.is_empty() && !is_number(name) && self.is_numeric_below(column)
        });
        // Such as `v1` over `v3`.
        let stem = |name: &str| {
            Some(
                name.trim_end_matches(|it: char| it.is_ascii_digit())
                    .to_owned(),
            )
            .filter(|stem| stem != name)
        };
        let is_alike = first.iter().all(|&(column, name)| {
            stem(name).is_some() && self.below(column).any(|cell| stem(cell) == stem(name))
        });
        let is_numbering = names.len() > 1
            && names
                .iter()
                .zip(0..)
                .all(|(name, number)| count(name) == Some(number));
        let has_corner = first[0].1.is_empty() && self.sample.len() > 1;
        if has_corner
            || (is_titled && !is_alike && (words_over_numbers || !recurs_in_sample(self, &names)))
        {
            return Ok(true);
        } else if is_numbering
            && first.iter().take(2).all(|&(column, _)| {
                self.below(column).next().is_some() && !self.below(column).any(is_number)
            })
        {
            return refusal;
        } else if has_number || is_alike || names.iter().all(|name| knows(name) == Some(true)) {
            return Ok(false);
        } else if is_titled {
            return refusal;
        }
        let is_spreadsheet =
            ![BLANKS, b'\t'].contains(&self.separator) || ["csv", "tsv"].contains(&&*file.ending);
        let is_unknown = names.iter().all(|name| knows(name) == Some(false));
        match (recurs(&names)?, words_over_numbers) {
            (true, false) => Ok(false),
            (true, true) if first.len() == 2 => Ok(false),
            (true, true) => refusal,
            (false, _) if self.sample.len() == 1 => Ok(false),
            (false, true) if is_spreadsheet || self.sample.len() > 2 => Ok(true),
            (false, _) if is_spreadsheet || is_unknown => refusal,
            (false, _) => {
                self.notes
                    .extend((names.len() > 1 && self.sample.len() > 2).then(|| {
                        format!("{shown} was read as data; if it is a header, say `header = true`")
                    }));
                Ok(false)
            }
        }
    }

    fn is_numeric_below(&self, column: usize) -> bool {
        self.below(column).next().is_some() && self.below(column).all(is_number)
    }
}

fn recurs_in_sample(layout: &Layout, names: &[&str]) -> bool {
    let ends = titled_ends(layout.first()).into_iter().flatten();
    ends.flat_map(|column| layout.below(column))
        .any(|cell| names.contains(&cell))
}
