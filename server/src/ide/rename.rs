//! Gives a name a new spelling, unless any name would then mean something else.
//!
//! The edits are tried out: every file that sees the name is resolved again, and each occurrence must
//! come out as before. That one test covers captures, clashes and changes of sort.

use itertools::Itertools;
use ordo_syntax::internal::{FileId, Occurrence, Severity, Sort, Target};

use super::navigation::{Mention, Workspace, mentions_of};
use crate::analysis::Analysis;
use crate::project::paths::canonical;
use crate::project::{Source, standard};
use crate::wording::quoted;

/// The name at `offset`, if it is the author's to change.
pub(crate) fn renamable(analysis: &Analysis, offset: usize) -> Result<&Occurrence, String> {
    let occurrence = analysis
        .occurrence_at(offset)
        .ok_or("There is no name of a variable, formula, structure or symbol here.")?;
    let mut mentions = mentions_of(analysis, occurrence.target).into_iter();
    match occurrence.target {
        _ if mentions.any(|it| it.declares && standard::has(&it.path)) => {
            Err("That name belongs to the standard library.".into())
        }
        Target::Relation(id)
            if analysis.program[id].declared.is_none()
                || analysis.program[id].letter().is_some() =>
        {
            Err(format!("`{}` is built in.", analysis.program[id].name))
        }
        Target::Relation(id) if analysis.awaits_arity(&analysis.program[id].name) => Err(format!(
            "The data file of `{}` is still being read.",
            analysis.program[id].name
        )),
        _ => Ok(occurrence),
    }
}

/// Each occurrence of a file, with what it means in terms that no renaming moves.
fn meanings_in(
    analysis: &Analysis,
    file: FileId,
) -> impl Iterator<Item = (&Occurrence, Result<Target, (usize, Sort)>)> {
    let all = analysis.program.occurrences(file);
    all.iter().map(|occurrence| match occurrence.target {
        Target::Variable { binder, sort } => (
            occurrence,
            Err((all.partition_point(|it| it.span < binder), sort)),
        ),
        target => (occurrence, Ok(target)),
    })
}

/// Why `renamed`, which has `name` in some places, does not mean the same.
fn difference_from(analysis: &Analysis, renamed: &Analysis, name: &str) -> Option<String> {
    let place = |analysis: &Analysis, file: FileId, offset: usize| {
        let path = analysis
            .file(file)
            .path
            .file_name()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned();
        format!("line {} of {path}", analysis.text(file).line_of(offset) + 1)
    };
    let errors = |it: &Analysis| {
        it.diagnostics()
            .iter()
            .filter(|it| it.severity == Severity::Error)
            .cloned()
            .collect_vec()
    };
    for file in (0..analysis.files.len()).map(FileId) {
        let mut pairs = meanings_in(analysis, file)
            .zip_longest(meanings_in(renamed, file))
            .map(|it| it.left_and_right());
        let (occurrence, analysis) =
            match pairs.find(|(old, new)| old.map(|it| it.1) != new.map(|it| it.1)) {
                None | Some((None, None)) => continue,
                Some((Some((_, Err((old, was)))), Some((_, Err((new, sort)))))) if old == new => {
                    return Some(format!(
                        "`{name}` would be {}, not {}: the first letter tells the sort.",
                        sort.describe(),
                        was.describe()
                    ));
                }
                Some((Some((occurrence, _)), _)) => (occurrence, analysis),
                Some((_, Some((occurrence, _)))) => (occurrence, renamed),
            };
        let text = &analysis.text(file).as_str()[occurrence.span.range()];
        return Some(format!(
            "`{name}` is taken: the `{text}` on {} would mean something else.",
            place(analysis, file, occurrence.span.start)
        ));
    }
    let (before, after) = (errors(analysis), errors(renamed));
    let new = after
        .iter()
        .find(|error| !before.iter().any(|it| it.message == error.message));
    new.filter(|_| after.len() > before.len()).map(|it| {
        format!(
            "That would be an error on {}: {}.",
            place(renamed, it.file, it.span.start),
            it.message
        )
    })
}

impl Workspace<'_> {
    /// The places that get `name`, by file and position.
    pub(crate) fn rename(
        &mut self,
        analysis: &Analysis,
        offset: usize,
        name: &str,
    ) -> Result<Vec<Mention>, String> {
        let occurrence = renamable(analysis, offset)?;
        if !ordo_syntax::internal::is_name(name) {
            return Err(format!(
                "{} is no name, or is a reserved word.",
                quoted(name)
            ));
        }
        let (mentions, seeing) = self.references(analysis, occurrence);
        let mut trial = self.loader.snapshot(None);
        for file in mentions.chunk_by(|a, b| a.path == b.path) {
            let (old, mut text, mut from) = (file[0].source.text.as_str(), String::new(), 0);
            for mention in file {
                text.extend([&old[from..mention.span.start], name]);
                from = mention.span.end;
            }
            trial.replace(&file[0].path, Source::new(text + &old[from..]));
        }
        for before in [analysis].into_iter().chain(&seeing) {
            let root = before.file(FileId::ROOT);
            let source = trial
                .source(&canonical(&root.path))
                .unwrap_or_else(|| root.source.clone());
            if let Some(why) = difference_from(
                before,
                &Analysis::new(&root.path, source, &mut trial, None),
                name,
            ) {
                return Err(why);
            }
        }
        Ok(mentions)
    }
}
