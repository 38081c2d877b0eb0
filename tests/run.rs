//! Runs the program to its end, and reads its report.

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use serde_json::Value;

use crate::folder::Folder;

#[derive(Debug)]
pub(crate) struct Run {
    pub(crate) status: i32,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

pub(crate) fn command(folder: &Path, arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_ordo"));
    command.current_dir(folder).args(arguments);
    command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    command
}

pub(crate) fn ordo(folder: &Path, arguments: &[&str], input: &str) -> Run {
    let mut child = command(folder, arguments).spawn().unwrap();
    child
        .stdin
        .take()
        .unwrap()
        .write_all(input.as_bytes())
        .unwrap();
    let output = child.wait_with_output().unwrap();
    Run {
        status: output
            .status
            .code()
            .unwrap_or_else(|| panic!("ended by a signal: {output:?}")),
        stdout: String::from_utf8(output.stdout).unwrap(),
        stderr: String::from_utf8(output.stderr).unwrap(),
    }
}

/// `ordo check --json` on `source`, which lies in `folder`.
pub(crate) fn check_in(folder: &Folder, source: &str, flags: &[&str]) -> Run {
    folder.write("main.ordo", source);
    ordo(
        folder.path(),
        &[&["check", "--json", "main.ordo"], flags].concat(),
        "",
    )
}

pub(crate) fn check(source: &str, flags: &[&str]) -> Run {
    check_in(&Folder::with(&[]), source, flags)
}

impl Run {
    pub(crate) fn report(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error}: {self:?}"))
    }

    /// One field of each entry in a list of the report.
    pub(crate) fn column(&self, list: &str, field: &str) -> Value {
        let report = self.report();
        let entries = report[list].as_array().unwrap();
        entries.iter().map(|entry| entry[field].clone()).collect()
    }

    pub(crate) fn values(&self) -> Value {
        self.column("results", "value")
    }

    pub(crate) fn codes(&self) -> Value {
        self.column("diagnostics", "code")
    }

    /// The messages of the diagnostics of one severity, a line each.
    pub(crate) fn messages(&self, severity: &str) -> String {
        let report = self.report();
        let all = report["diagnostics"].as_array().unwrap().iter();
        let chosen = all.filter(|entry| entry["severity"] == severity);
        let lines: Vec<_> = chosen
            .map(|entry| entry["message"].as_str().unwrap())
            .collect();
        lines.join("\n")
    }
}

#[track_caller]
pub(crate) fn assert_contains(text: &str, part: &str) {
    assert!(text.contains(part), "{part:?} is not in:\n{text}");
}
