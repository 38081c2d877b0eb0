//! `ordo fmt`: lays files out in the standard way.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use ordo_syntax::internal::{Spelling, format};

use super::inputs;
use crate::files::disk::rewrite;
use crate::project::Source;
use crate::wording::printable;

#[derive(clap::Args)]
#[command(
    after_help = "Exit status: 2 if a file cannot be read or written, or has a syntax error; \
1 if --check finds a file to change; else 0."
)]
pub(crate) struct Fmt {
    /// Files, folders to search for .ordo files, or - to copy standard input to standard output
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Only name the files that would change
    #[arg(long)]
    check: bool,
    /// Write ∀, ∧, → and their kin
    #[arg(long, conflicts_with = "ascii")]
    unicode: bool,
    /// Write forall, &, -> and their kin for the signs that are not ASCII
    #[arg(long)]
    ascii: bool,
}

impl Fmt {
    pub(crate) fn run(&self) -> io::Result<ExitCode> {
        let spelling = match (self.unicode, self.ascii) {
            (true, _) => Spelling::Unicode,
            (_, true) => Spelling::Ascii,
            _ => Spelling::Kept,
        };
        let mut status = 0;
        for (path, text) in inputs::read_all(&self.paths) {
            let place = printable(&path.to_string_lossy());
            let mut faults = Vec::new();
            match text.map(Source::new) {
                Err(error) => faults.push(format!("cannot read `{place}`: {error}")),
                Ok(source) => {
                    let formatted = format(&source.parsed, spelling);
                    let differs = formatted != source.text.as_str();
                    if self.check && differs {
                        status = status.max(1);
                        writeln!(io::stdout(), "{place} is not formatted")?;
                    } else if !self.check && path == Path::new(inputs::STANDARD_INPUT) {
                        io::stdout().write_all(formatted.as_bytes())?;
                    } else if differs {
                        faults.extend(
                            rewrite(&path, &formatted)
                                .err()
                                .map(|error| format!("cannot write `{place}`: {error}")),
                        );
                    }
                    let shown = if self.check {
                        source.clone()
                    } else {
                        Source::new(formatted)
                    };
                    faults.extend(shown.parsed.diagnostics.iter().map(|error| {
                        let line = shown.text.line_of(error.span.start) + 1;
                        format!(
                            "{place}:{line}: {}; this stays as it is",
                            printable(&error.message)
                        )
                    }));
                }
            }
            for fault in faults {
                status = 2;
                writeln!(io::stderr(), "ordo: {fault}")?;
            }
        }
        Ok(ExitCode::from(status))
    }
}
