//! The report of `--junit`: a suite for each file, and a case for each test in it.
//!
//! Whatever else makes the run exit with 1 or 2 gets a case too, so that a report without faults means what it seems to.

use std::fmt::Write;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use itertools::Itertools;
use ordo_syntax::internal::{CommandId, Diagnostic, FileId, Severity};
use rustc_hash::FxHashMap;

use super::check::{Report, Totals};
use super::write_output;
use crate::analysis::Analysis;
use crate::report::{State, TestOutcome, TestResult, is_test, test_name};
use crate::run::Verdict;
use crate::wording::{printable, xml};

pub(super) struct Junit {
    output: PathBuf,
    denies_warnings: bool,
    suites: Vec<Suite>,
}

struct Suite {
    file: String,
    cases: Vec<TestCase>,
}

struct TestCase {
    name: String,
    line: usize,
    result: TestResult,
}

impl Junit {
    /// Finds out before the run whether the report can be written. It replaces no file but an earlier report.
    pub(super) fn new(output: &Path, denies_warnings: bool) -> io::Result<Self> {
        if output.is_file() {
            let mut start = Vec::new();
            File::open(output)?.take(200).read_to_end(&mut start)?;
            if !start.is_empty() && !String::from_utf8_lossy(&start).contains("<testsuite") {
                let path = printable(&output.to_string_lossy());
                return Err(io::Error::other(format!(
                    "--junit would overwrite `{path}`, which is no report"
                )));
            }
        }
        write_output(output, "")?;
        Ok(Self {
            output: output.to_owned(),
            denies_warnings,
            suites: Vec::new(),
        })
    }

    fn add(&mut self, name: String, line: usize, result: TestResult) {
        if let Some(suite) = self.suites.last_mut() {
            suite.cases.push(TestCase { name, line, result });
        }
    }
}

impl Report for Junit {
    fn file(&mut self, analysis: &Analysis) {
        self.suites.push(Suite {
            file: analysis
                .file(FileId::ROOT)
                .path
                .to_string_lossy()
                .into_owned(),
            cases: Vec::new(),
        });
    }

    fn diagnostic(&mut self, analysis: &Analysis, diagnostic: &Diagnostic) -> io::Result<()> {
        let outcome = match diagnostic.severity {
            Severity::Error => TestOutcome::Errored,
            Severity::Warning if self.denies_warnings => TestOutcome::Failed,
            Severity::Warning | Severity::Information => return Ok(()),
        };
        let place = analysis.file_and_line(diagnostic.file, diagnostic.span);
        let name = format!(
            "{}[{}] at {place}",
            diagnostic.severity.as_str(),
            diagnostic.code
        );
        let span = match diagnostic.file {
            FileId::ROOT => diagnostic.span,
            imported => analysis.file(imported).entrance,
        };
        let result = TestResult {
            outcome,
            message: [&diagnostic.message]
                .into_iter()
                .chain(&diagnostic.help)
                .join("\n"),
            seconds: 0.0,
        };
        self.add(
            name,
            analysis.text(FileId::ROOT).line_of(span.start) + 1,
            result,
        );
        Ok(())
    }

    fn verdict(&mut self, analysis: &Analysis, id: CommandId, verdict: &Verdict) -> io::Result<()> {
        if is_test(analysis, id)
            || matches!(
                State::of(analysis, id, verdict),
                State::Failed | State::Error
            )
        {
            let line = analysis
                .text(FileId::ROOT)
                .line_of(analysis.command(id).span.start)
                + 1;
            self.add(
                test_name(analysis, id),
                line,
                TestResult::new(analysis, id, verdict),
            );
        }
        Ok(())
    }

    fn finish(&mut self, _: &Totals) -> io::Result<()> {
        let all = self.suites.iter().flat_map(|suite| &suite.cases);
        let mut text = format!(
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"ordo\" {}>\n",
            tally(all)
        );
        for Suite { file, cases } in &self.suites {
            let (file, mut seen) = (xml(file), FxHashMap::<&str, usize>::default());
            let _ = writeln!(
                text,
                r#"  <testsuite name="{file}" {}>"#,
                tally(cases.iter())
            );
            for TestCase { name, line, result } in cases {
                // Tools tell cases apart by their names.
                let name = match *seen.entry(name).and_modify(|it| *it += 1).or_insert(1) {
                    1 => xml(name),
                    count => format!("{} ({count})", xml(name)),
                };
                let _ = writeln!(
                    text,
                    "    <testcase name=\"{name}\" classname=\"{file}\" file=\"{file}\" line=\"{line}\" time=\"{:.3}\">\n      {}\n    </testcase>",
                    result.seconds,
                    element(result)
                );
            }
            text += "  </testsuite>\n";
        }
        write_output(&self.output, &(text + "</testsuites>\n"))
    }
}

fn element(result: &TestResult) -> String {
    let whole = result.message.lines().map(xml).join("\n");
    let tag = match result.outcome {
        TestOutcome::Passed => return format!("<system-out>{whole}</system-out>"),
        TestOutcome::Failed => "failure",
        TestOutcome::Errored => "error",
        TestOutcome::Skipped => "skipped",
    };
    let first = whole.lines().next().unwrap_or_default();
    format!(r#"<{tag} message="{first}">{whole}</{tag}>"#)
}

/// The attributes that sum up some cases.
fn tally<'a>(cases: impl Iterator<Item = &'a TestCase> + Clone) -> String {
    let count = |outcome| {
        cases
            .clone()
            .filter(|it| it.result.outcome == outcome)
            .count()
    };
    format!(
        r#"tests="{}" failures="{}" errors="{}" skipped="{}" time="{:.3}""#,
        cases.clone().count(),
        count(TestOutcome::Failed),
        count(TestOutcome::Errored),
        count(TestOutcome::Skipped),
        cases.clone().fold(0.0, |sum, it| sum + it.result.seconds)
    )
}
