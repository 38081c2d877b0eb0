//! The commands of the command line.

mod check;
mod draw;
mod filter;
mod fmt;
mod human;
mod inputs;
mod inspect;
mod json;
mod order;
mod progress;
mod subject;

use std::time::Duration;

pub(crate) use self::check::Check;
pub(crate) use self::draw::Draw;
pub(crate) use self::filter::Filter;
pub(crate) use self::fmt::Fmt;
pub(crate) use self::inspect::Inspect;
pub(crate) use self::order::Order;
use crate::resources::settings::{Explaining, Settings, timeout};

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
