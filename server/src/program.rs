//! The subcommands of `ordo`, and which face serves each.

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use crate::resources::memory;
use crate::{cli, log, lsp};

/// Checks first-order and monadic second-order formulas on finite structures.
#[derive(Parser)]
#[command(name = "ordo", version)]
enum Program {
    /// Run the commands of .ordo files
    Check(cli::Check),
    /// Lay .ordo files out in the standard way
    Fmt(cli::Fmt),
    /// Draw a structure, its order or the result of a command, as SVG, DOT or TikZ
    Draw(cli::Draw),
    /// Write the claim of a `verify` for other provers
    Export(cli::Export),
    /// Measure a structure or a formula
    Inspect(cli::Inspect),
    /// Find an order that keeps a structure tractable, with its certificate
    Order(cli::Order),
    /// Copy the graph6 or sparse6 lines of standard input that satisfy a sentence
    Filter(cli::Filter),
    /// Print the completions for a shell
    Completions { shell: clap_complete::Shell },
    /// Print the manual page, or write all pages to a folder
    Man {
        /// An existing folder
        folder: Option<PathBuf>,
    },
    /// Serve an editor on standard input and output
    Lsp {
        /// Accepted for editors that pass it; there is no other transport
        #[arg(long)]
        stdio: bool,
    },
}

/// Runs the program on the arguments of this process, which it may restart.
pub fn main() -> ExitCode {
    memory::restart_if_limited();
    log::start();
    let outcome = match Program::parse() {
        Program::Check(check) => check.run(),
        Program::Fmt(fmt) => fmt.run(),
        Program::Draw(draw) => draw.run(),
        Program::Export(export) => export.run(),
        Program::Inspect(inspect) => inspect.run(),
        Program::Order(order) => order.run(),
        Program::Filter(filter) => filter.run(),
        Program::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Program::command(), "ordo", &mut script);
            io::stdout().write_all(&script).map(|()| ExitCode::SUCCESS)
        }
        Program::Man { folder } => match folder {
            Some(folder) => clap_mangen::generate_to(Program::command(), folder),
            None => clap_mangen::Man::new(Program::command()).render(&mut io::stdout()),
        }
        .map(|()| ExitCode::SUCCESS),
        Program::Lsp { .. } => lsp::serve(),
    };
    outcome.unwrap_or_else(|error| {
        if error.kind() != io::ErrorKind::BrokenPipe {
            eprintln!("ordo: {error}");
        }
        ExitCode::from(2)
    })
}
