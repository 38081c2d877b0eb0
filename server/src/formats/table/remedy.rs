//! The options that an error suggests. None is suggested unless the whole file can be read with it.

use std::fmt;

use itertools::Itertools;

use super::output::Output;
use super::source::Source;
use super::{SHAPES, Shape, read_source};
use crate::formats::{DataError, Reading};

#[derive(Clone, Copy)]
pub(super) enum Setting {
    Format(Shape),
    Header(bool),
    Separator(u8),
    /// Columns, counted from 0.
    Ends(usize, usize),
    Skip(usize),
    Comments(bool),
}

impl Setting {
    /// As a remedy. `condition` says when it is the right one, such as "for lists of neighbours".
    pub(super) fn when(self, condition: &'static str) -> Remedy {
        Remedy {
            settings: vec![self],
            condition,
        }
    }

    /// `None` if the user has already given this option.
    fn applied<'t>(self, source: &Source<'t>) -> Reading<Option<Source<'t>>> {
        let mut source = source.clone();
        let is_new = match self {
            Self::Format(shape) => source.stated.replace(shape).is_none(),
            Self::Header(header) => source.header.replace(header).is_none(),
            Self::Separator(separator) => source.separator.replace(separator).is_none(),
            Self::Comments(comments) => source.comments.replace(comments).is_none(),
            Self::Ends(from, to) => {
                let ends = [from, to].map(|column| (column + 1).to_string());
                source.ends.replace(ends).is_none()
            }
            Self::Skip(lines) => {
                source = source.below(lines)?;
                source.is_networkx = false;
                true
            }
        };
        Ok(is_new.then_some(source))
    }
}

impl fmt::Display for Setting {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Self::Format(shape) => {
                let named = SHAPES.iter().find(|&&(_, it)| it == shape);
                write!(out, "format = \"{}\"", named.map_or("", |&(name, _)| name))
            }
            Self::Header(header) => write!(out, "header = {header}"),
            Self::Separator(b'\t') => write!(out, "separator = \"tab\""),
            Self::Separator(sign) => write!(out, "separator = \"{}\"", char::from(sign)),
            Self::Ends(from, to) => write!(out, "source = {}, target = {}", from + 1, to + 1),
            Self::Skip(lines) => write!(out, "skip = {lines}"),
            Self::Comments(comments) => write!(out, "comments = {comments}"),
        }
    }
}

/// Options to be added together.
pub(super) struct Remedy {
    settings: Vec<Setting>,
    condition: &'static str,
}

impl Remedy {
    pub(super) fn and(mut self, setting: Setting) -> Self {
        self.settings.push(setting);
        self
    }
}

impl From<Setting> for Remedy {
    fn from(setting: Setting) -> Self {
        setting.when("")
    }
}

/// Ends the message of `error` with the remedies that work.
pub(super) fn advise(
    error: DataError,
    source: &Source,
    offered: Vec<Remedy>,
) -> Reading<DataError> {
    let DataError::Content(line, mut message) = error else {
        return Ok(error);
    };
    let is_about_header = offered
        .iter()
        .any(|it| matches!(it.settings[..], [Setting::Header(false)]));
    let remedies = working(source, offered, true)?;
    // If neither answer helps, the fault that lies behind the question says more.
    if remedies.is_empty()
        && is_about_header
        && let Some(changed) = Setting::Header(false).applied(source)?
        && let Err(fault) = read_source(&changed, &mut Output::trial())
    {
        return Ok(fault);
    }
    if !remedies.is_empty() {
        message += match () {
            () if message.ends_with("cut short?") => " If not, say ",
            () if message.ends_with('?') => " Say ",
            () => "; say ",
        };
        let mut worded = remedies.iter().map(|remedy| {
            let text = format!(
                "`{}` {}",
                remedy.settings.iter().join(", "),
                remedy.condition
            );
            text.trim_end().to_owned()
        });
        message += &worded.join(" or ");
    }
    Ok(DataError::Content(line, message))
}

/// Those with which the file is read. With `may_extend`, a remedy that leads to a second question is
/// joined with each answer to that.
fn working(source: &Source, offered: Vec<Remedy>, may_extend: bool) -> Reading<Vec<Remedy>> {
    let mut remedies = Vec::new();
    for remedy in offered {
        let mut changed = Some(source.clone());
        for setting in &remedy.settings {
            changed = changed.map_or(Ok(None), |it| setting.applied(&it))?;
        }
        let Some(changed) = changed else { continue };
        let mut output = Output::trial();
        match read_source(&changed, &mut output) {
            Ok(()) => remedies.push(remedy),
            Err(DataError::Content(..)) if may_extend => {
                let skips =
                    |it: &Remedy| it.settings.iter().any(|it| matches!(it, Setting::Skip(_)));
                let mut answers = output.into_remedies();
                answers.retain(|answer| !(skips(answer) && skips(&remedy)));
                for answer in working(&changed, answers, false)? {
                    remedies.push(Remedy {
                        settings: [&remedy.settings[..], &answer.settings].concat(),
                        condition: answer.condition,
                    });
                }
            }
            Err(DataError::Content(..)) => {}
            Err(error) => return Err(error),
        }
    }
    let options = |it: &Remedy| {
        it.settings
            .iter()
            .map(Setting::to_string)
            .sorted()
            .collect_vec()
    };
    Ok(remedies.into_iter().unique_by(options).collect())
}
