//! The commands of the command line.

mod check;
mod draw;
mod export;
mod filter;
mod fmt;
mod human;
mod inputs;
mod inspect;
mod json;
mod junit;
mod order;
mod progress;
mod subject;

use std::io::{self, Write};
use std::path::Path;
use std::time::Duration;

pub(crate) use self::check::Check;
pub(crate) use self::draw::Draw;
pub(crate) use self::export::Export;
pub(crate) use self::filter::Filter;
pub(crate) use self::fmt::Fmt;
pub(crate) use self::inspect::Inspect;
pub(crate) use self::order::Order;
use crate::resources::settings::{Explaining, Settings, timeout};
use crate::wording::printable;

#[derive(clap::Args)]
struct Budgets {
    /// Time for each command [default: 60]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// Memory for each command
    #[arg(long, value_name = "MIB", value_parser = mebibytes, default_value_t = Settings::DEFAULT.mebibytes)]
    memory: usize,
}

impl Budgets {
    fn settings(&self) -> Settings {
        Settings {
            timeout: self.timeout.unwrap_or(Settings::DEFAULT.timeout),
            mebibytes: self.memory,
            explaining: Explaining::Never,
            ..Settings::DEFAULT
        }
    }
}

/// Writes a file, or for `-` standard output.
fn write_output(path: &Path, text: &str) -> io::Result<()> {
    if path == Path::new("-") {
        return io::stdout().write_all(text.as_bytes());
    }
    std::fs::write(path, text).map_err(|error| {
        let path = printable(&path.to_string_lossy());
        io::Error::other(format!("cannot write `{path}`: {error}"))
    })
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    text.parse()
        .ok()
        .and_then(timeout)
        .ok_or("expected a positive number of seconds")
}

fn mebibytes(text: &str) -> Result<usize, &'static str> {
    text.parse()
        .ok()
        .filter(|&size| size > 0)
        .ok_or("expected a positive whole number of MiB")
}
