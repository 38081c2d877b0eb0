//! What the commands about one declaration share: finding it, and reporting on it.

use std::io::{self, BufWriter, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use ordo_engine::{Budget, Cancel, Error};
use serde::Serialize;

use super::human::Human;
use super::{Budgets, inputs};
use crate::analysis::{Analysis, Library, Named, Runner, Source, Store, Unavailable, printable};

#[derive(clap::Args)]
pub(super) struct Subject {
    /// An .ordo file, or - for standard input
    file: PathBuf,
    /// A name that the file declares or imports
    pub(super) name: String,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    budgets: Budgets,
}

/// The same findings for a script and for a person.
pub(super) trait Findings: Serialize {
    fn lines(&self) -> Vec<String>;
}

impl From<Error> for Unavailable {
    fn from(error: Error) -> Self {
        match error {
            Error::Unknown(unknown) => Self::OutOfBudget(unknown.to_string()),
            other => Self::Missing(other.to_string()),
        }
    }
}

impl Subject {
    /// Prints what `examine` finds, or else why not on standard error.
    pub(super) fn report<F: Findings>(
        &self,
        examine: impl FnOnce(Named, &Budget) -> Result<F, Unavailable>,
    ) -> io::Result<ExitCode> {
        let (path, text) = inputs::read(self.file.clone());
        let place = printable(&path.to_string_lossy());
        let text =
            text.map_err(|error| io::Error::other(format!("cannot read `{place}`: {error}")))?;
        let analysis = Analysis::new(&path, Source::new(text), &mut Library::default(), None);
        let (store, settings, cancel) =
            (Store::default(), self.budgets.settings(), Cancel::default());
        let runner = Runner {
            analysis: &analysis,
            store: &store,
            settings: &settings,
            cancel: &cancel,
        };
        let (status, why) = match runner
            .named(&self.name)
            .and_then(|named| examine(named, &settings.budget(&cancel)))
        {
            Ok(findings) => return self.print(&findings).map(|()| ExitCode::SUCCESS),
            Err(Unavailable::Missing(why)) => (2, why),
            Err(Unavailable::OutOfBudget(why)) => (3, why),
            Err(Unavailable::Broken(errors)) => {
                let mut human = Human::on(&io::stderr());
                errors
                    .iter()
                    .try_for_each(|error| human.excerpt(&mut io::stderr(), &analysis, error))?;
                (
                    2,
                    format!(
                        "`{}` has an error, or depends on one",
                        printable(&self.name)
                    ),
                )
            }
        };
        writeln!(io::stderr(), "ordo: {place}: {why}")?;
        Ok(ExitCode::from(status))
    }

    fn print(&self, findings: &impl Findings) -> io::Result<()> {
        let mut output = BufWriter::new(io::stdout().lock());
        match self.json {
            true => {
                serde_json::to_writer(&mut output, findings)?;
                writeln!(output)?;
            }
            false => findings
                .lines()
                .iter()
                .try_for_each(|line| writeln!(output, "{line}"))?,
        }
        output.flush()
    }
}
