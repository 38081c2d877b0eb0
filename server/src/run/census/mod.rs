//! Decides one sentence on a stream of graph6 or sparse6 lines, for `ordo filter`. A graph is decided by
//! the circuit for its size where that is worth compiling, and else as `check` does.

mod parallel;

use std::io;
use std::time::{Duration, Instant};

use ordo_engine::{Budget, Builder, Census, Definition, Error, Family, Formula, Kind};

use crate::formats::graph6::{Form, Line, without_header};
use crate::resources::panics::guarded;
use crate::resources::settings::Settings;

/// The longest line, in bytes: graph6 of 28,000 vertices.
pub(crate) const LONGEST: usize = 64 << 20;

/// The lines that a thread takes at a time.
const BLOCK: usize = 2048;

/// The steps of compiling that one graph pays for: about what deciding it alone would take.
const STEPS_A_GRAPH: usize = 4000;
const LEAST_STEPS: usize = 200_000;
const MOST_STEPS: usize = 250_000_000;

/// The most memory for compiling.
const MOST_BYTES: usize = 512 << 20;

/// How often results are passed on while graphs are decided one by one.
const PACE: Duration = Duration::from_millis(100);

#[derive(Clone)]
pub(crate) enum Finding {
    Blank,
    Bad(Box<str>),
    Undecided(Box<str>),
    Value { holds: bool, is_simplified: bool },
}

/// What is known for the graphs of one size.
#[derive(Default)]
struct Size {
    graphs: usize,
    /// The most steps that did not suffice.
    failed_at: usize,
    census: Option<Census>,
}

pub(crate) struct Judge {
    sentence: Definition,
    settings: Settings,
    /// The memory for each graph. It is found once, since finding it may read files of the system.
    bytes: usize,
    threads: usize,
    sizes: Vec<Size>,
    /// The graphs that are decided one by one between two reports.
    window: usize,
}

/// `Err` if the line needs no deciding.
#[inline]
fn graph(line: &[u8]) -> Result<Line<'_>, Finding> {
    match without_header(line) {
        [] => Err(Finding::Blank),
        long if long.len() > LONGEST => Err(Finding::Bad(
            format!("it is past the limit of {} MiB", LONGEST >> 20).into(),
        )),
        [b'&', ..] => Err(Finding::Bad(
            "this is digraph6, and only graph6 and sparse6 are filtered".into(),
        )),
        line => Line::parse(line).map_err(|why| Finding::Bad(why.into())),
    }
}

impl Judge {
    pub(crate) fn new(sentence: Definition, settings: Settings, threads: usize) -> Self {
        let sizes = std::iter::repeat_with(Size::default)
            .take(Census::LARGEST + 1)
            .collect();
        Self {
            sentence,
            bytes: settings.bytes_among(threads),
            settings,
            threads,
            sizes,
            window: threads,
        }
    }

    /// Gives `report` all lines with their findings, in order, a part at a time.
    pub(crate) fn decide(
        &mut self,
        mut lines: &[&[u8]],
        mut report: impl FnMut(&[&[u8]], &[Finding]) -> io::Result<()>,
    ) -> io::Result<()> {
        self.compile(lines);
        let mut findings = vec![None; lines.len()];
        parallel::for_each(
            self.threads,
            lines.chunks(BLOCK).zip(findings.chunks_mut(BLOCK)),
            |(lines, findings)| self.together(lines, findings),
        );
        let mut findings = &mut findings[..];
        while !lines.is_empty() {
            let open = findings
                .iter()
                .enumerate()
                .filter(|(_, it)| it.is_none())
                .nth(self.window);
            let end = open.map_or(lines.len(), |(end, _)| end);
            let (own, part) = (
                lines.split_off(..end).unwrap_or_default(),
                findings.split_off_mut(..end).unwrap_or_default(),
            );
            let started = Instant::now();
            let open: Vec<_> = own
                .iter()
                .zip(&mut *part)
                .filter(|(_, it)| it.is_none())
                .collect();
            let is_full = open.len() == self.window;
            parallel::for_each(self.threads, open.into_iter(), |(line, finding)| {
                *finding = Some(self.alone(line))
            });
            self.window = match started.elapsed() < PACE {
                true => self.window << usize::from(is_full),
                false => (self.window / 2).max(4 * self.threads),
            };
            report(
                own,
                &part.iter_mut().filter_map(Option::take).collect::<Vec<_>>(),
            )?;
        }
        Ok(())
    }

    /// Tries again for each size whose graphs have since paid for four times the steps.
    fn compile(&mut self, lines: &[&[u8]]) {
        for size in lines
            .iter()
            .filter_map(|line| Line::size_of(without_header(line)))
        {
            self.sizes
                .get_mut(size as usize)
                .into_iter()
                .for_each(|it| it.graphs += 1);
        }
        let due = self
            .sizes
            .iter_mut()
            .enumerate()
            .filter_map(|(size, known)| {
                let steps = known
                    .graphs
                    .saturating_mul(STEPS_A_GRAPH)
                    .clamp(LEAST_STEPS, MOST_STEPS);
                let is_due =
                    steps >= MOST_STEPS.min(4 * known.failed_at) && known.failed_at < MOST_STEPS;
                (known.graphs > 0 && known.census.is_none() && is_due)
                    .then_some((size, known, steps))
            });
        for (size, known, steps) in due {
            let budget = Budget::default()
                .with_time(self.settings.timeout)
                .with_memory(self.bytes.min(MOST_BYTES));
            (known.census, known.failed_at) =
                (Census::compile(&self.sentence, size, steps, &budget), steps);
        }
    }

    /// Leaves out the graphs that have no circuit.
    fn together(&self, lines: &[&[u8]], findings: &mut [Option<Finding>]) {
        let mut groups = vec![(Vec::new(), Vec::new()); self.sizes.len()];
        for (place, line) in lines.iter().enumerate() {
            match graph(line) {
                Err(finding) => findings[place] = Some(finding),
                Ok(graph)
                    if self
                        .sizes
                        .get(graph.size as usize)
                        .is_some_and(|it| it.census.is_some()) =>
                {
                    let (places, words) = &mut groups[graph.size as usize];
                    let start = words.len();
                    words.resize(start + Census::words(graph.size as usize), 0);
                    places.push((place, graph.write_bits(&mut words[start..])));
                }
                Ok(_) => {}
            }
        }
        for ((places, words), size) in groups
            .into_iter()
            .zip(&self.sizes)
            .filter(|((places, _), _)| !places.is_empty())
        {
            let values = size.census.iter().flat_map(|census| census.decide(&words));
            for ((place, is_simplified), holds) in places.into_iter().zip(values) {
                findings[place] = Some(Finding::Value {
                    holds,
                    is_simplified,
                });
            }
        }
    }

    fn alone(&self, line: &[u8]) -> Finding {
        let decided = graph(line).map(|graph| guarded(|| self.check(graph)));
        match decided {
            Ok(Ok(Ok(finding))) | Err(finding) => finding,
            Ok(Ok(Err(error @ Error::Limit(_)))) => Finding::Bad(error.to_string().into()),
            Ok(Ok(Err(error))) => Finding::Undecided(error.to_string().into()),
            Ok(Err(panic)) => Finding::Undecided(panic.into()),
        }
    }

    fn check(&self, graph: Line) -> Result<Finding, Error> {
        let budget = Budget::default()
            .with_time(self.settings.timeout)
            .with_memory(self.bytes);
        let mut builder = Builder::family(Kind::Graph, Family::Empty(graph.size), &budget)?;
        let (mut records, element) = (0, |builder: &Builder, vertex: u64| {
            builder.element(&vertex.to_string())
        });
        for (from, to) in graph.edges() {
            records += 1;
            if let Some((from, to)) = element(&builder, from)
                .zip(element(&builder, to))
                .filter(|_| from != to)
            {
                builder.add_edge(from, to)?;
            }
        }
        let structure = builder.finish()?;
        let is_simplified = graph.form == Form::Sparse6
            && structure
                .relations()
                .any(|(_, _, pairs)| pairs != 2 * records);
        let sentence = Formula::call(self.sentence.clone(), Vec::new());
        Ok(Finding::Value {
            holds: self
                .settings
                .solver(&budget)
                .check(&structure, &sentence)?
                .value
                .holds,
            is_simplified,
        })
    }
}
