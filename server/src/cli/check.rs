//! `ordo check`: runs the commands of files, and reports to a person, as JSON or as JUnit's XML.

use std::collections::HashSet;
use std::io;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::builder::PossibleValue;
use ordo_syntax::internal::{CommandId, Diagnostic, FileId, Severity, Span};

use super::progress::Progress;
use super::{Budgets, human, inputs, json, junit};
use crate::analysis::Analysis;
use crate::batch::{Event, run_file};
use crate::project::paths::canonical;
use crate::project::{Loader, Source};
use crate::report::State;
use crate::resources::settings::{EngineChoice, Explaining, Settings};
use crate::run::Verdict;
use crate::wording::printable;

#[derive(clap::Args)]
#[command(
    after_help = "Exit status, the first that applies: 2 an error in the input or the call; \
1 a failed assert, a refuted verify, a missed expect, an order-dependent result or a denied warning; 3 an unknown result; else 0."
)]
pub(crate) struct Check {
    /// Files, folders to search for .ordo files, or - for standard input
    #[arg(required_unless_present = "junit", value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// Report each assert, verify and command with expect as a test, in JUnit's XML: to this file, or else in place of the usual output
    #[arg(long, value_name = "REPORT.xml", num_args = 0..=1)]
    junit: Option<Option<PathBuf>>,
    /// The engine that answers
    #[arg(long, value_name = "NAME", value_enum, default_value = "auto")]
    engine: EngineChoice,
    #[command(flatten)]
    budgets: Budgets,
    /// The most rows that a list shows
    #[arg(long, value_name = "N", default_value_t = Settings::DEFAULT.limit)]
    limit: usize,
    /// Say why each check and assert has its value, and why a verify is not proved
    #[arg(long)]
    explain: bool,
    /// Exit with 1 if there is a warning
    #[arg(long)]
    deny_warnings: bool,
}

impl clap::ValueEnum for EngineChoice {
    fn value_variants<'a>() -> &'a [Self] {
        &Self::ALL
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(PossibleValue::new(self.name).help(self.description))
    }
}

/// Hears of everything as it is found.
pub(super) trait Report {
    /// Begins a file, which the next calls are about.
    fn file(&mut self, analysis: &Analysis);
    fn diagnostic(&mut self, analysis: &Analysis, diagnostic: &Diagnostic) -> io::Result<()>;
    fn verdict(&mut self, analysis: &Analysis, id: CommandId, verdict: &Verdict) -> io::Result<()>;
    fn finish(&mut self, totals: &Totals) -> io::Result<()>;
}

#[derive(Default)]
pub(super) struct Totals {
    pub(super) errors: usize,
    pub(super) warnings: usize,
    pub(super) answered: usize,
    pub(super) failed: usize,
    pub(super) unknown: usize,
    pub(super) not_run: usize,
}

/// One invocation, over all of its files.
struct Pass {
    reports: Vec<Box<dyn Report>>,
    settings: Settings,
    progress: Progress,
    totals: Totals,
    /// A file that several roots import is reported once.
    reported: HashSet<(PathBuf, Span, String)>,
}

impl Check {
    /// The paths to check, and where JUnit's XML goes. A path after `--junit` is one to check, unless it ends in `.xml`.
    fn paths_and_junit(&self) -> (Vec<PathBuf>, Option<&Path>) {
        let printed = Some(Path::new("-"));
        let is_input = |path: &Path| {
            path.is_dir()
                || !path
                    .extension()
                    .is_some_and(|it| it.eq_ignore_ascii_case("xml"))
        };
        match &self.junit {
            Some(Some(path)) if is_input(path) => {
                ([std::slice::from_ref(path), &self.paths].concat(), printed)
            }
            Some(path) => (self.paths.clone(), path.as_deref().or(printed)),
            None => (self.paths.clone(), None),
        }
    }

    pub(crate) fn run(&self) -> io::Result<ExitCode> {
        let ((paths, junit), mut reports) = (self.paths_and_junit(), Vec::<Box<dyn Report>>::new());
        match (junit == Some(Path::new("-")), self.json) {
            _ if paths.is_empty() => {
                return Err(io::Error::other("name a file or folder to check"));
            }
            (true, true) => {
                return Err(io::Error::other(
                    "with --json, name a file for --junit: `--junit report.xml`",
                ));
            }
            (true, false) => {}
            (false, true) => reports.push(Box::new(json::Json::default())),
            (false, false) => reports.push(Box::new(human::Human::on(&io::stdout()))),
        }
        if let Some(path) = junit {
            reports.push(Box::new(junit::Junit::new(path, self.deny_warnings)?));
        }
        let mut pass = Pass {
            reports,
            settings: Settings {
                engine: self.engine.engine,
                limit: self.limit,
                explaining: if self.explain {
                    Explaining::Always
                } else {
                    Explaining::Never
                },
                ..self.budgets.settings()
            },
            progress: Progress::new(),
            totals: Totals::default(),
            reported: HashSet::new(),
        };
        let mut loader = Loader::new(pass.settings);
        for (path, content) in inputs::read_all(&paths) {
            let (text, fault) =
                content.map_or_else(|error| (String::new(), Some(error)), |text| (text, None));
            let analysis = Analysis::new(&path, Source::new(text), &mut loader, None);
            pass.file(&analysis)?;
            if let Some(error) = fault {
                let message = format!(
                    "cannot read `{}`: {error}",
                    printable(&path.to_string_lossy())
                );
                pass.diagnostics(
                    &analysis,
                    &[Diagnostic::error(
                        error.code(),
                        FileId::ROOT,
                        Span::at(0),
                        message,
                    )],
                )?;
            }
        }
        let Pass {
            reports, totals, ..
        } = pass;
        reports
            .into_iter()
            .try_for_each(|mut it| it.finish(&totals))?;
        Ok(ExitCode::from(match totals {
            Totals { errors: 1.., .. } | Totals { not_run: 1.., .. } => 2,
            Totals { failed: 1.., .. } => 1,
            Totals { warnings: 1.., .. } if self.deny_warnings => 1,
            Totals { unknown: 1.., .. } => 3,
            _ => 0,
        }))
    }
}

impl Pass {
    fn file(&mut self, analysis: &Analysis) -> io::Result<()> {
        self.reports.iter_mut().for_each(|it| it.file(analysis));
        let (settings, progress) = (self.settings, self.progress.listener());
        run_file(analysis, &settings, &progress, |event| {
            match event {
                Event::Starts(step) => self.progress.show(analysis, step),
                Event::Ends => self.progress.hide(),
                Event::Diagnostics(diagnostics) => self.diagnostics(analysis, diagnostics)?,
                Event::Verdict(id, verdict) => self.verdict(analysis, id, verdict)?,
            }
            Ok(())
        })
    }

    fn diagnostics(&mut self, analysis: &Analysis, diagnostics: &[Diagnostic]) -> io::Result<()> {
        for diagnostic in diagnostics {
            let file = canonical(&analysis.file(diagnostic.file).path);
            if self
                .reported
                .insert((file, diagnostic.span, diagnostic.message.clone()))
            {
                self.totals.errors += usize::from(diagnostic.severity == Severity::Error);
                self.totals.warnings += usize::from(diagnostic.severity == Severity::Warning);
                self.reports
                    .iter_mut()
                    .try_for_each(|it| it.diagnostic(analysis, diagnostic))?;
            }
        }
        Ok(())
    }

    fn verdict(&mut self, analysis: &Analysis, id: CommandId, verdict: &Verdict) -> io::Result<()> {
        *match State::of(analysis, id, verdict) {
            State::Failed => &mut self.totals.failed,
            State::Unknown => &mut self.totals.unknown,
            State::Error | State::Waiting | State::Running => &mut self.totals.not_run,
            State::True | State::False | State::Value | State::Bounded => &mut self.totals.answered,
        } += 1;
        self.reports
            .iter_mut()
            .try_for_each(|it| it.verdict(analysis, id, verdict))
    }
}
