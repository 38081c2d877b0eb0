//! Writes the `tracing` events of Ordo's crates to standard error, if `ORDO_LOG` asks for them.
//!
//! A line has the seconds since the start, the module and the message:
//!
//! ```text
//!    0.002 server::run: main.ordo:2: check starts
//! ```
//!
//! The language server writes there too, since VS Code and Neovim copy a server's standard error to
//! their logs.

use std::env;
use std::fmt::{Debug, Write as _};
use std::io::{self, Write as _};
use std::time::Instant;

use tracing::field::Field;
use tracing::level_filters::LevelFilter;
use tracing::span::{Attributes, Id, Record};
use tracing::{Event, Metadata, Subscriber};

use crate::wording::{printable, quoted};

/// What the names of Ordo's crates start with.
const CRATES: &str = "ordo_";

/// Without a subscriber, an event costs one comparison and its arguments are not evaluated.
pub(crate) fn start() {
    let Some(value) = env::var_os("ORDO_LOG").filter(|value| !value.is_empty()) else {
        return;
    };
    let (value, started) = (value.to_string_lossy(), Instant::now());
    match value.parse() {
        // This fails only if the process has a subscriber already, which then gets the events.
        Ok(level) => drop(tracing::subscriber::set_global_default(Log {
            level,
            started,
        })),
        Err(_) => write_line(&format!(
            "ordo: ORDO_LOG is {}, which is no level, so nothing is logged; \
             use `debug`, or one of `off`, `error`, `warn`, `info` and `trace`",
            quoted(&value)
        )),
    }
}

/// In one piece, so that the lines of threads do not mix. A log that cannot be written stops no work.
fn write_line(line: &str) {
    let _ = io::stderr().write_all(format!("{}\n", printable(line)).as_bytes());
}

struct Log {
    level: LevelFilter,
    started: Instant,
}

impl Subscriber for Log {
    fn enabled(&self, metadata: &Metadata) -> bool {
        !metadata.is_span()
            && *metadata.level() <= self.level
            && metadata.target().starts_with(CRATES)
    }

    fn max_level_hint(&self) -> Option<LevelFilter> {
        Some(self.level)
    }

    fn event(&self, event: &Event) {
        let module = event.metadata().target().trim_start_matches(CRATES);
        let mut line = format!("{:8.3} {module}:", self.started.elapsed().as_secs_f64());
        event.record(&mut |field: &Field, value: &dyn Debug| {
            let _ = match field.name() {
                "message" => write!(line, " {value:?}"),
                name => write!(line, " {name}={value:?}"),
            };
        });
        write_line(&line);
    }

    // No span is enabled, so there is nothing to keep of one.
    fn new_span(&self, _: &Attributes) -> Id {
        Id::from_u64(1)
    }

    fn record(&self, _: &Id, _: &Record) {}

    fn record_follows_from(&self, _: &Id, _: &Id) {}

    fn enter(&self, _: &Id) {}

    fn exit(&self, _: &Id) {}
}
