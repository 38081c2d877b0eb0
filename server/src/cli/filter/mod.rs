//! `ordo filter`: the graphs of a stream that satisfy a sentence.

mod input;

use std::io::{self, BufWriter, Write};
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::thread;

use indicatif::{HumanCount, ProgressFinish};

use super::progress::{FRAME, spinner};
use super::{Budgets, subject};
use crate::formats::graph6::without_header;
use crate::run::{Finding, Judge, Level};
use crate::wording::{counted, quoted};

/// The bad lines that are told one by one.
const MOST_REPORTS: u64 = 100;

#[derive(clap::Args)]
#[command(after_help = "--timeout and --memory are for each graph.\n\n\
Exit status: 2 if the file or a line is at fault; 1 if a `verify` refutes that the sentence is order-invariant; \
3 if a graph is undecided; else 0.")]
pub(crate) struct Filter {
    /// An .ordo file, or a library such as std:graphs
    file: PathBuf,
    /// A sentence that the file declares or imports, with its numbers if it takes any: 'colourable(3)'
    name: String,
    /// Print only how many lines there are
    #[arg(long)]
    count: bool,
    /// Take the graphs that do not satisfy the sentence
    #[arg(long)]
    invert: bool,
    /// Threads [default: one for each core]
    #[arg(long, value_name = "N")]
    threads: Option<NonZero<usize>>,
    #[command(flatten)]
    budgets: Budgets,
}

#[derive(Default)]
struct Tally {
    lines: u64,
    graphs: u64,
    taken: u64,
    bad: u64,
    undecided: u64,
    simplified: u64,
}

impl Filter {
    pub(crate) fn run(&self) -> io::Result<ExitCode> {
        if self.file == Path::new("-") {
            return Err(io::Error::other(
                "standard input is for the graphs; name a file",
            ));
        }
        let name = quoted(&self.name);
        let (sentence, level) =
            match subject::on_file(&self.file, &name, &self.budgets, |runner| {
                runner.conjecture(&self.name)
            })? {
                Ok(found) => found,
                Err(status) => return Ok(status),
            };
        if level == Level::Refuted {
            writeln!(
                io::stderr(),
                "ordo: {name} depends on the order, as a `verify` shows, and a graph has none"
            )?;
            return Ok(ExitCode::from(1));
        } else if level > Level::Proved {
            writeln!(
                io::stderr(),
                "ordo: warning: {name} uses the order, and its invariance is {}: {}",
                level.name(),
                level.meaning()
            )?;
        }
        let threads = self
            .threads
            .or(thread::available_parallelism().ok())
            .map_or(1, usize::from);
        let (mut judge, mut tally) = (
            Judge::new(sentence, self.budgets.settings(), threads),
            Tally::default(),
        );
        match self.stream(&mut judge, &mut tally) {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => return Err(error),
            _ => {}
        }
        if tally.simplified > 0 {
            writeln!(
                io::stderr(),
                "ordo: loops or repeated edges were dropped from {}",
                counted(tally.simplified, "graph")
            )?;
        }
        if tally.bad + tally.undecided > 0 {
            writeln!(
                io::stderr(),
                "ordo: left out {} and {}",
                counted(tally.bad, "bad line"),
                counted(tally.undecided, "undecided graph")
            )?;
        }
        Ok(ExitCode::from(if tally.bad > 0 {
            2
        } else if tally.undecided > 0 {
            3
        } else {
            0
        }))
    }

    fn stream(&self, judge: &mut Judge, tally: &mut Tally) -> io::Result<()> {
        let mut output = BufWriter::with_capacity(1 << 16, io::stdout().lock());
        let progress = spinner().with_finish(ProgressFinish::AndClear);
        progress.enable_steady_tick(FRAME);
        for batch in input::batches()? {
            let batch = batch?;
            let lines = input::lines(&batch);
            judge.decide(&lines, |lines, findings| {
                progress.suspend(|| {
                    lines.iter().zip(findings).try_for_each(|(line, finding)| {
                        self.note(line, finding, tally, &mut output)
                    })?;
                    output.flush()
                })?;
                progress.set_message(format!(
                    "{} of {} graphs",
                    HumanCount(tally.taken),
                    HumanCount(tally.graphs)
                ));
                Ok(())
            })?;
        }
        drop(progress);
        if self.count {
            writeln!(output, "{}", tally.taken)?;
        }
        output.flush()
    }

    fn note(
        &self,
        line: &[u8],
        finding: &Finding,
        tally: &mut Tally,
        output: &mut impl Write,
    ) -> io::Result<()> {
        tally.lines += 1;
        let (count, what, why) = match finding {
            Finding::Blank => return Ok(()),
            Finding::Bad(why) => (&mut tally.bad, "not a graph", why),
            Finding::Undecided(why) => (&mut tally.undecided, "undecided", why),
            &Finding::Value {
                holds,
                is_simplified,
            } => {
                (tally.graphs, tally.simplified) = (
                    tally.graphs + 1,
                    tally.simplified + u64::from(is_simplified),
                );
                tally.taken += u64::from(holds != self.invert);
                if holds != self.invert && !self.count {
                    output.write_all(without_header(line))?;
                    output.write_all(b"\n")?;
                }
                return Ok(());
            }
        };
        *count += 1;
        // Whoever reruns the undecided graphs needs every number.
        if matches!(finding, Finding::Undecided(_)) || *count <= MOST_REPORTS {
            writeln!(io::stderr(), "ordo: line {}: {what}: {why}", tally.lines)?;
        }
        Ok(())
    }
}
