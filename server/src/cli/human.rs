//! The report for a person: verdicts under their commands, and diagnostics with source excerpts.

use std::collections::HashMap;
use std::env;
use std::fmt::Display;
use std::io::{self, IsTerminal, Write};

use ariadne::{Color, Config, Fmt, IndexType, Label, ReportKind};
use itertools::Itertools;
use ordo_syntax::internal::{CommandId, Diagnostic, FileId, Severity, Span};

use super::check::{Report, Totals};
use crate::analysis::Analysis;
use crate::files::lines::Unit;
use crate::report::{State, unjustified_use};
use crate::run::{Verdict, current_explanation};
use crate::wording::{counted, printable, shortened};

/// An excerpt of more bytes than this would bury the message.
const EXCERPT: usize = 2000;

const DIM: Color = Color::Fixed(245);

pub(super) struct Human {
    colour: bool,
    excerpts: Excerpts,
}

/// The files of the current analysis that have been shown, with their names.
#[derive(Default)]
struct Excerpts(HashMap<FileId, (String, ariadne::Source)>);

impl ariadne::Cache<FileId> for Excerpts {
    type Storage = String;

    fn fetch(&mut self, id: &FileId) -> Result<&ariadne::Source, impl std::fmt::Debug> {
        self.0
            .get(id)
            .map(|(_, source)| source)
            .ok_or("no such file")
    }

    fn display<'a>(&self, id: &'a FileId) -> Option<impl Display + 'a> {
        self.0.get(id).map(|(name, _)| name.clone())
    }
}

impl Excerpts {
    /// Blanks what a terminal would obey, or ariadne would take for a line break; offsets stay.
    fn add(&mut self, analysis: &Analysis, file: FileId) {
        self.0.entry(file).or_insert_with(|| {
            let harmless = analysis
                .text(file)
                .as_str()
                .chars()
                .map(|character| match character {
                    '\t' | '\n' | '\r' => character,
                    '\0'..' ' | '\u{7f}' => ' ',
                    '\u{80}'..'\u{a0}' => '\u{a0}',
                    '\u{2028}' | '\u{2029}' => '\u{2002}',
                    _ => character,
                });
            (name(analysis, file), harmless.collect::<String>().into())
        });
    }
}

impl Human {
    /// In colour if `stream` is a terminal.
    pub(super) fn on(stream: &impl IsTerminal) -> Self {
        let refused = env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
        let dumb = env::var_os("TERM").is_some_and(|value| value == "dumb");
        Self {
            colour: stream.is_terminal() && !refused && !dumb,
            excerpts: Excerpts::default(),
        }
    }

    pub(super) fn excerpt(
        &mut self,
        output: &mut impl Write,
        analysis: &Analysis,
        diagnostic: &Diagnostic,
    ) -> io::Result<()> {
        let Diagnostic {
            file, span, code, ..
        } = *diagnostic;
        let (word, colour) = match diagnostic.severity {
            Severity::Error => ("error", Color::Red),
            Severity::Warning => ("warning", Color::Yellow),
            Severity::Information => ("note", Color::Cyan),
        };
        writeln!(
            output,
            "{}: {}",
            self.paint(&format!("{word}[{code}]"), colour),
            printable(&diagnostic.message)
        )?;
        let text = analysis.text(file);
        if text.as_str().is_empty() {
            return Ok(());
        } else if !fits(analysis, file, span) {
            let start = text.place(span.start, Unit::Character);
            writeln!(
                output,
                "  at {}:{}:{}",
                name(analysis, file),
                start.line + 1,
                start.column + 1
            )?;
            return diagnostic
                .help
                .iter()
                .try_for_each(|help| writeln!(output, "  Help: {}", printable(help)));
        }
        let config = Config::new()
            .with_color(self.colour)
            .with_index_type(IndexType::Byte);
        let mut report =
            ariadne::Report::build(ReportKind::Error, (file, span.range())).with_config(config);
        let shown = diagnostic
            .labels
            .iter()
            .filter(|label| fits(analysis, label.file, label.span));
        let related =
            shown.map(|label| (label.file, label.span, printable(&label.text), Color::Blue));
        let labels = [(file, span, "here".to_owned(), colour)]
            .into_iter()
            .chain(related);
        // Out of order, ariadne would repeat a file under a heading with the wrong line.
        let labels = labels.sorted_by_key(|&(other, span, ..)| (other != file, other, span));
        for (file, span, message, colour) in labels {
            self.excerpts.add(analysis, file);
            report.add_label(
                Label::new((file, span.range()))
                    .with_message(message)
                    .with_color(colour),
            );
        }
        diagnostic
            .help
            .iter()
            .for_each(|help| report.add_help(printable(help)));
        let mut rendered = Vec::new();
        report
            .finish()
            .write_for_stdout(&mut self.excerpts, &mut rendered)?;
        // The first line is ariadne's own heading.
        String::from_utf8_lossy(&rendered)
            .lines()
            .skip(1)
            .try_for_each(|line| writeln!(output, "{}", line.trim_end()))
    }

    fn paint(&self, text: &str, colour: Color) -> String {
        text.fg(self.colour.then_some(colour)).to_string()
    }
}

impl Report for Human {
    fn file(&mut self, _: &Analysis) {
        self.excerpts = Excerpts::default();
    }

    fn diagnostic(&mut self, analysis: &Analysis, diagnostic: &Diagnostic) -> io::Result<()> {
        self.excerpt(&mut io::stdout().lock(), analysis, diagnostic)
    }

    fn verdict(&mut self, analysis: &Analysis, id: CommandId, verdict: &Verdict) -> io::Result<()> {
        let command = analysis.command(id);
        let (place, text) = heading(analysis, command.file, command.span);
        let state = State::of(analysis, id, verdict);
        let colour = match state {
            State::Failed | State::Error => Color::Red,
            State::Unknown | State::Bounded | State::Waiting | State::Running => Color::Yellow,
            State::False => Color::Magenta,
            State::True | State::Value => Color::Green,
        };
        let (line, details) = match verdict.overflows_line() {
            true => (verdict.headline(), verdict.details()),
            false => (verdict.line(), Vec::new()),
        };
        let line = self.paint(
            &if state == State::Failed {
                format!("FAILED {line}")
            } else {
                line
            },
            colour,
        );
        let provenance = verdict
            .provenance()
            .map(|provenance| self.paint(&format!("  ({provenance})"), DIM));
        let mut output = io::BufWriter::new(io::stdout().lock());
        writeln!(
            output,
            "{}  {text}\n    {line}{}",
            self.paint(&place, DIM),
            provenance.unwrap_or_default()
        )?;
        details
            .iter()
            .try_for_each(|detail| writeln!(output, "      {detail}"))?;
        if let Some(usage) = unjustified_use(analysis, id, verdict) {
            writeln!(output, "      {usage}")?;
        }
        for (depth, line) in current_explanation(analysis, id, verdict)
            .into_iter()
            .flat_map(|it| it.lines())
        {
            writeln!(output, "      {}{line}", "  ".repeat(depth))?;
        }
        output.flush()
    }

    fn finish(&mut self, totals: &Totals) -> io::Result<()> {
        let commands = [
            (totals.failed, "failed"),
            (totals.unknown, "unknown"),
            (totals.not_run, "not run"),
        ];
        let commands = commands
            .iter()
            .filter(|(count, _)| *count > 0)
            .map(|(count, state)| format!("{count} {state}"));
        let diagnostics = [(totals.errors, "error"), (totals.warnings, "warning")];
        let diagnostics = diagnostics
            .iter()
            .filter(|(count, _)| *count > 0)
            .map(|(count, noun)| counted(count, noun));
        let answered = format!("{} answered", counted(totals.answered, "command"));
        writeln!(
            io::stdout(),
            "\n{}",
            [answered]
                .into_iter()
                .chain(commands)
                .chain(diagnostics)
                .join(", ")
        )
    }
}

/// `file:line`, and the first line of the item at `span`.
pub(super) fn heading(analysis: &Analysis, file: FileId, span: Span) -> (String, String) {
    let (text, first) = (analysis.text(file), analysis.first_line(file, span));
    let place = format!("{}:{}", name(analysis, file), text.line_of(span.start) + 1);
    let line = printable(&shortened(&text.as_str()[first.range()], 100).replace('\t', " "));
    (
        place,
        if first == span || line.ends_with('…') {
            line
        } else {
            format!("{line} …")
        },
    )
}

fn name(analysis: &Analysis, file: FileId) -> String {
    printable(&analysis.file(file).path.to_string_lossy())
}

fn fits(analysis: &Analysis, file: FileId, span: Span) -> bool {
    let text = analysis.text(file);
    let line_start = span.start - text.place(span.start, Unit::Utf8).column;
    text.line_end(span.end) - line_start <= EXCERPT
}
