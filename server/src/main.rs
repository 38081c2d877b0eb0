//! The `ordo` program. The command line ([`cli`]) and the language server ([`lsp`]) are two faces of
//! one [`analysis`], so they cannot disagree.

mod analysis;
mod cli;
mod lsp;

use std::process::ExitCode;

use clap::Parser;

/// A keystroke builds and frees whole syntax trees, which took a third of its time in glibc's `malloc`.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Checks first-order and monadic second-order formulas on finite structures.
#[derive(Parser)]
#[command(name = "ordo", version)]
enum Program {
    /// Run the commands of .ordo files
    Check(cli::Check),
    /// Lay .ordo files out in the standard way
    Fmt(cli::Fmt),
    /// Draw a structure, or the result of a command, as SVG or DOT
    Draw(cli::Draw),
    /// Measure a structure or a formula
    Inspect(cli::Inspect),
    /// Find an order that keeps a structure tractable, with its certificate
    Order(cli::Order),
    /// Serve an editor on standard input and output
    Lsp {
        /// Accepted for editors that pass it; there is no other transport
        #[arg(long)]
        stdio: bool,
    },
}

fn main() -> ExitCode {
    let outcome = match Program::parse() {
        Program::Check(check) => check.run(),
        Program::Fmt(fmt) => fmt.run(),
        Program::Draw(draw) => draw.run(),
        Program::Inspect(inspect) => inspect.run(),
        Program::Order(order) => order.run(),
        Program::Lsp { .. } => lsp::serve(),
    };
    outcome.unwrap_or_else(|error| {
        if error.kind() != std::io::ErrorKind::BrokenPipe {
            eprintln!("ordo: {error}");
        }
        ExitCode::from(2)
    })
}
