//! `ordo export`: the claim of a `verify`, for other provers.

use std::io;
use std::num::NonZero;
use std::path::PathBuf;
use std::process::ExitCode;

use super::{Budgets, subject, write_output};
use crate::analysis::Item;
use crate::run::{Runner, Unavailable};

#[derive(clap::Args)]
pub(crate) struct Export {
    /// An .ordo file, or - for standard input
    file: PathBuf,
    /// The line of a `verify`
    #[arg(long, value_name = "N")]
    line: NonZero<usize>,
    /// The language to write
    #[arg(long, value_name = "FORMAT")]
    to: Format,
    /// The file to write; - is standard output
    #[arg(short, long, value_name = "OUT", default_value = "-")]
    output: PathBuf,
    #[command(flatten)]
    budgets: Budgets,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    /// The first-order language of E, Vampire and other provers
    Tptp,
}

impl Export {
    pub(crate) fn run(&self) -> io::Result<ExitCode> {
        let line = self.line.get();
        let on_line = |fault| match fault {
            Unavailable::Missing(why) => Unavailable::Missing(format!("line {line}: {why}")),
            other => other,
        };
        let work = |runner: Runner| match (runner.analysis.item_on(line - 1), self.to) {
            (Some(Item::Command(id)), Format::Tptp) => runner.tptp(id).map_err(on_line),
            _ => Err(on_line(Unavailable::Missing(
                "there is no `verify` on it".into(),
            ))),
        };
        let what = format!("the command on line {line}");
        match subject::on_file(&self.file, &what, &self.budgets, work)? {
            Ok(text) => write_output(&self.output, &text).map(|()| ExitCode::SUCCESS),
            Err(status) => Ok(status),
        }
    }
}
