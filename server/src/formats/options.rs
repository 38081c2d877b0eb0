//! What a `load` says beside its path.

use encoding_rs::Encoding;
use itertools::Itertools;

use super::format::Format;
use super::{Reading, count, decomposition};
use crate::wording::quoted;

/// Each with what it takes.
pub(crate) const OPTIONS: [(&str, &str); 9] = [
    ("header", "`true` or `false`"),
    ("format", "the name of a format"),
    ("separator", "one ASCII character in quotes, or \"tab\""),
    ("source", "the title of a column, or its number from 1"),
    ("target", "the title of a column, or its number from 1"),
    ("skip", "a number of lines"),
    ("comments", "`true` or `false`"),
    (
        "encoding",
        "a name such as \"windows-1252\" or \"shift_jis\"",
    ),
    (decomposition::OPTION, "the path of a `.td` file"),
];

#[derive(Default)]
pub(super) struct Options {
    pub(super) index: Option<u64>,
    pub(super) format: Option<Format>,
    pub(super) header: Option<bool>,
    /// A space stands for any white space.
    pub(super) separator: Option<u8>,
    /// The columns of the two ends.
    pub(super) ends: Option<[String; 2]>,
    pub(super) skip: usize,
    /// Whether a line that starts with `#` or `%` is a comment even if it would fit the table.
    pub(super) comments: Option<bool>,
    pub(super) encoding: Option<&'static Encoding>,
}

impl Options {
    pub(super) fn new<'o>(
        index: Option<u64>,
        given: impl Iterator<Item = (&'o str, &'o str)> + Clone,
    ) -> Reading<Self> {
        let (mut options, mut ends) = (
            Self {
                index,
                ..Self::default()
            },
            [None, None],
        );
        if let Some(name) = given.clone().map(|(name, _)| name).duplicates().next() {
            return Err(format!("the option {} is given twice", quoted(name)).into());
        }
        for (name, value) in given {
            let Some((_, expected)) = OPTIONS.iter().find(|(known, _)| *known == name) else {
                let known = OPTIONS.iter().map(|(name, _)| quoted(name)).join(", ");
                return Err(
                    format!("there is no option {}; there are {known}", quoted(name)).into(),
                );
            };
            let is_taken = match name {
                "header" => value.parse().ok().map(|it| options.header = Some(it)),
                "comments" => value.parse().ok().map(|it| options.comments = Some(it)),
                "format" => {
                    Format::named(&value.to_lowercase()).map(|it| options.format = Some(it))
                }
                "separator" => match value.as_bytes() {
                    b"tab" | b"\\t" => Some(b'\t'),
                    &[byte] if byte != b'"' => Some(byte),
                    _ => None,
                }
                .map(|it| options.separator = Some(it)),
                "source" | "target" => {
                    Some(value.to_owned()).map(|it| ends[usize::from(name == "target")] = Some(it))
                }
                decomposition::OPTION => {
                    return Err("`decomposition` is only for a `load` that is the whole source of a structure".into());
                }
                "skip" => count(value).map(|it| options.skip = it.try_into().unwrap_or(usize::MAX)),
                _ => Encoding::for_label_no_replacement(value.as_bytes())
                    .map(|it| options.encoding = Some(it)),
            };
            if is_taken.is_none() {
                let formats = format!(
                    ": {}",
                    Format::names().map(|name| format!("\"{name}\"")).join(", ")
                );
                return Err(format!(
                    "{} is no value for `{name}`, which takes {expected}{}",
                    quoted(value),
                    if name == "format" { &formats } else { "" }
                )
                .into());
            }
        }
        options.ends = match ends {
            [Some(source), Some(target)] => Some([source, target]),
            [None, None] => None,
            _ => return Err("`source` and `target` go together".into()),
        };
        Ok(options)
    }

    /// The name of one that is given and means nothing for other formats.
    pub(super) fn for_tables(&self) -> Option<&'static str> {
        let given = [
            (self.header.is_some(), "header"),
            (self.separator.is_some(), "separator"),
            (self.ends.is_some(), "source"),
            (self.comments.is_some(), "comments"),
        ];
        given
            .into_iter()
            .find_map(|(is_given, name)| is_given.then_some(name))
    }
}
