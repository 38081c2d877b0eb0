//! Resolves test text, and draws its diagnostics under the source.

use ordo_syntax::{
    Diagnostic, FileId, Fix, Program, Severity, SourceFile, Span, internal, parse, resolve,
};

/// The files of a text. A line `=== name` starts a further one, for `import "name"`.
pub(crate) fn files(text: &str) -> Vec<(&str, &str)> {
    let mut parts = text.split("\n=== ");
    let root = parts.next().map(|root| ("root", root));
    root.into_iter()
        .chain(parts.map(|part| part.split_once('\n').unwrap_or((part, ""))))
        .collect()
}

/// Resolves a text. The data file `pairs.csv` has two columns, and no other can be read.
pub(crate) fn program(text: &str) -> Program {
    resolved(text, resolve)
}

/// The same with the items that have no public form, such as those with set terms or numbers.
pub(crate) fn whole_program(text: &str) -> internal::Program {
    resolved(text, internal::resolve)
}

fn resolved<T>(text: &str, resolve: impl Fn(&[SourceFile]) -> T) -> T {
    let files = files(text);
    let parsed: Vec<_> = files.iter().map(|(_, text)| parse(text)).collect();
    let mut sources: Vec<_> = parsed.iter().map(SourceFile::new).collect();
    for source in &mut sources {
        for path in source.parsed.imports() {
            if let Some(index) = files.iter().position(|(name, _)| *name == path.value) {
                source.imports.insert(path.value.clone(), FileId(index));
            }
        }
        for path in source
            .parsed
            .loaded_relations()
            .map(|load| &load.path)
            .filter(|path| path.value == "pairs.csv")
        {
            source.arities.insert(path.span, 2);
        }
    }
    resolve(&sources)
}

/// Resolves a text that must have no error.
#[track_caller]
pub(crate) fn sound(text: &str) -> Program {
    let program = program(text);
    let errors = program
        .diagnostics
        .iter()
        .any(|diagnostic| diagnostic.severity == Severity::Error);
    assert!(!errors, "{}", report(text));
    assert!(program.formulas.iter().all(|formula| !formula.broken));
    assert!(program.structures.iter().all(|structure| !structure.broken));
    assert!(program.commands.iter().all(|command| !command.broken));
    program
}

/// Checks that each line has exactly the diagnostics marked on it by `//! code`, and that a named
/// declaration or a command is broken exactly if its first line has an error or says `//~ broken`.
#[track_caller]
pub(crate) fn check(text: &str) -> Program {
    let (program, files) = (program(text), files(text));
    let line =
        |file: FileId, span: Span| (file.0, files[file.0].1[..span.start].matches('\n').count());
    let (mut expected, mut excused) = (Vec::new(), Vec::new());
    for (file, (_, text)) in files.iter().enumerate() {
        for (number, line) in text.lines().enumerate() {
            let codes = line
                .split("//! ")
                .skip(1)
                .filter_map(|mark| mark.split(' ').next());
            expected.extend(codes.map(|code| ((file, number), code)));
            if line.contains("//~ broken") {
                excused.push((file, number));
            }
        }
    }
    let found: Vec<_> = program
        .diagnostics
        .iter()
        .map(|found| (line(found.file, found.span), found.code.as_str()))
        .collect();
    assert_eq!(found, expected, "\n{}", report(text));

    excused.extend(
        found
            .iter()
            .filter(|(_, code)| *code != "unchecked-invariance")
            .map(|(line, _)| line),
    );
    let formulas = program
        .formulas
        .iter()
        .map(|it| (line(it.file, it.span), it.broken));
    let structures = program
        .structures
        .iter()
        .map(|it| (line(it.file, it.span), it.broken));
    let commands = program
        .commands
        .iter()
        .map(|it| (line(it.file, it.span), it.broken));
    for (line, broken) in formulas.chain(structures).chain(commands) {
        assert_eq!(
            broken,
            excused.contains(&line),
            "(file, line) {line:?} of\n{text}"
        );
    }
    program
}

/// The text after a fix to its root file.
pub(crate) fn apply(text: &str, fix: &Fix) -> String {
    assert!(fix.edits.is_sorted_by(|a, b| a.span.end <= b.span.start));
    let mut text = text.to_owned();
    for edit in fix.edits.iter().rev() {
        text.replace_range(edit.span.range(), &edit.text);
    }
    text
}

/// Every diagnostic of a text, drawn.
pub(crate) fn report(text: &str) -> String {
    let drawn: Vec<_> = whole_program(text)
        .diagnostics
        .iter()
        .map(|diagnostic| draw(text, diagnostic))
        .collect();
    drawn.join("\n")
}

fn draw(text: &str, diagnostic: &Diagnostic) -> String {
    let files = files(text);
    let mut drawn = format!(
        "{}[{}]: {}\n",
        diagnostic.severity.as_str(),
        diagnostic.code,
        diagnostic.message
    );
    drawn += &underline(files[diagnostic.file.0].1, diagnostic.span, "^", "");
    for label in &diagnostic.labels {
        drawn += &underline(files[label.file.0].1, label.span, "-", &label.text);
    }
    if let Some(help) = &diagnostic.help {
        drawn += &format!("help: {help}\n");
    }
    for fix in &diagnostic.fixes {
        drawn += &format!("fix: {}\n", fix.title);
        let before = files[diagnostic.file.0].1;
        for line in apply(before, fix)
            .lines()
            .filter(|line| before.lines().all(|old| old != *line))
        {
            drawn += &format!("  + {line}\n");
        }
    }
    drawn
}

fn underline(text: &str, span: Span, mark: &str, note: &str) -> String {
    const CONTEXT: usize = 70;
    let start = text[..span.start].rfind('\n').map_or(0, |index| index + 1);
    let end = text[span.start..]
        .find('\n')
        .map_or(text.len(), |index| span.start + index);
    let column = text[start..span.start].chars().count();
    let width = text[span.start..span.end.min(end)].chars().count().max(1);
    let hidden = column.saturating_sub(CONTEXT);
    let line: String = text[start..end]
        .chars()
        .skip(hidden)
        .take(2 * CONTEXT)
        .collect();
    let marks = format!(
        "{}{} {note}",
        " ".repeat(column - hidden),
        mark.repeat(width)
    );
    format!("  | {line}\n  | {}\n", marks.trim_end())
}
