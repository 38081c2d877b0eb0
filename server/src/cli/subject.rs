//! What the commands about one declaration share: finding it, and reporting on it.

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use ordo_engine::{Budget, Cancel, Error};
use serde::Serialize;

use super::human::Human;
use super::{Budgets, inputs};
use crate::analysis::Analysis;
use crate::project::{Loader, Source};
use crate::run::{Named, Runner, Store, Unavailable};
use crate::wording::printable;

#[derive(clap::Args)]
pub(super) struct Subject {
    /// An .ordo file, or - for standard input
    file: PathBuf,
    /// A name that the file declares or imports
    pub(super) name: String,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// Print the tree decomposition, in PACE's .td format
    #[arg(long, conflicts_with = "json")]
    pub(super) td: bool,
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

/// Runs `work` on a file. If that finds nothing, says why on standard error, where `what` is the item
/// that was asked for, and gives the exit status.
pub(super) fn on_file<T>(
    file: &Path,
    what: &str,
    budgets: &Budgets,
    work: impl FnOnce(Runner) -> Result<T, Unavailable>,
) -> io::Result<Result<T, ExitCode>> {
    let (path, text) = inputs::read(file.to_owned());
    let place = printable(&path.to_string_lossy());
    let text = text.map_err(|error| io::Error::other(format!("cannot read `{place}`: {error}")))?;
    let analysis = Analysis::new(
        &path,
        Source::new(text),
        &mut Loader::new(budgets.settings()),
        None,
    );
    let (store, settings, cancel) = (Store::default(), budgets.settings(), Cancel::default());
    let runner = Runner::new(&analysis, &store, &settings, &cancel);
    let (status, why) = match work(runner) {
        Ok(found) => return Ok(Ok(found)),
        Err(Unavailable::Missing(why)) => (2, why),
        Err(Unavailable::OutOfBudget(why)) => (3, why),
        Err(Unavailable::Broken(errors)) => {
            let mut human = Human::on(&io::stderr());
            errors
                .iter()
                .try_for_each(|error| human.excerpt(&mut io::stderr(), &analysis, error))?;
            (
                2,
                format!("{} has an error, or depends on one", printable(what)),
            )
        }
    };
    writeln!(io::stderr(), "ordo: {place}: {why}")?;
    Ok(Err(ExitCode::from(status)))
}

impl Subject {
    /// Prints what `examine` finds, or else why not on standard error.
    pub(super) fn report<F: Findings>(
        &self,
        examine: impl FnOnce(Named, &Budget) -> Result<F, Unavailable>,
    ) -> io::Result<ExitCode> {
        let work = |runner: Runner| {
            examine(
                runner.named(&self.name)?,
                &runner.settings.budget(runner.cancel),
            )
        };
        match on_file(&self.file, &format!("`{}`", self.name), &self.budgets, work)? {
            Ok(findings) => self.print(&findings).map(|()| ExitCode::SUCCESS),
            Err(status) => Ok(status),
        }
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
