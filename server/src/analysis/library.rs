//! Offers the import of the standard library for an unknown name that it has.

use std::path::Path;
use std::sync::OnceLock;

use ordo_syntax::internal::ast::ItemKind;
use ordo_syntax::internal::{Code, Diagnostic, Edit, FileId, Span, nearest};

use crate::project::{File, standard};

/// How many unknown names of one file are searched for among the names that are near.
const MOST_SEARCHES: usize = 100;

/// Each formula of the library, with the path that imports it.
fn formulas() -> &'static [(String, &'static str)] {
    static ALL: OnceLock<Vec<(String, &str)>> = OnceLock::new();
    ALL.get_or_init(|| {
        let mut all = Vec::new();
        for (path, _) in standard::FILES {
            let Ok(source) = standard::source(Path::new(path)) else {
                continue;
            };
            for item in &source.parsed.items {
                if let ItemKind::Formula(formula) = &item.kind {
                    let name = formula.name.map(|it| &source.parsed.text()[it.range()]);
                    all.extend(name.map(|name| (name.to_owned(), path)));
                }
            }
        }
        all
    })
}

/// Rewords the errors of the root about unknown formulas that the library has, or nearly has.
pub(super) fn offer_imports(files: &[File], diagnostics: &mut [Diagnostic]) {
    let root = &files[FileId::ROOT.0].source;
    let is_about_formula = |it: &&mut Diagnostic| {
        (it.code, it.file) == (Code::UnknownName, FileId::ROOT) && it.message.contains("formula `")
    };
    for (index, error) in diagnostics.iter_mut().filter(is_about_formula).enumerate() {
        let written = &root.text.as_str()[error.span.range()];
        let absent = || {
            let is_imported = |path: &str| files.iter().any(|file| file.path.as_os_str() == path);
            formulas()
                .iter()
                .filter(move |(_, path)| !is_imported(path))
        };
        // A name of the file itself is the likelier guess.
        let may_guess = error.fixes.is_empty() && index < MOST_SEARCHES;
        let near = || nearest(written, absent().map(|it| it.0.as_str())).filter(|_| may_guess);
        let named = |name: &str| absent().find(|it| it.0 == name);
        let Some((name, path)) = named(written).or_else(|| named(near()?)) else {
            continue;
        };
        let import = format!("import \"{path}\"");
        let first = root.parsed.items.first();
        let start = first.map_or(0, |it| {
            it.doc.as_ref().map_or(it.span, |doc| doc.span).start
        });
        let line = format!("{import}{}", root.text.line_break());
        let mut edits = vec![Edit::new(Span::at(start), line)];
        let (help, title) = if name == written {
            (
                format!("the standard library has it: add `{import}`"),
                format!("Add `{import}`"),
            )
        } else {
            edits.push(Edit::new(error.span, name));
            (
                format!("did you mean `{name}`? The standard library has that: add `{import}`"),
                format!("Write `{name}` and add `{import}`"),
            )
        };
        *error = error.clone().with_help(help).with_fix(title, edits);
        error.fixes.rotate_right(1);
    }
}
