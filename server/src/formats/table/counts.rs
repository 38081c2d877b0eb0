//! The numbers of vertices and edges above an edge list: a line `n m`, or SNAP's comment.

use super::Shape;
use super::layout::SampleRow;
use super::names::shown;
use super::output::Output;
use super::remedy::Setting;
use super::source::Source;
use crate::formats::{Reading, count};
use crate::wording::counted;

/// The whole numbers among the names of some edges.
#[derive(Default)]
pub(super) struct Range {
    /// The least and the greatest.
    bounds: Option<(u64, u64)>,
    /// Whether there are other names.
    has_others: bool,
}

impl Range {
    #[inline]
    pub(super) fn add(&mut self, number: Option<u64>) {
        match (number, &mut self.bounds) {
            (Some(it), Some((least, greatest))) => {
                (*least, *greatest) = (it.min(*least), it.max(*greatest))
            }
            (Some(it), bounds) => *bounds = Some((it, it)),
            (None, _) => self.has_others = true,
        }
    }

    /// The first of `size` consecutive numbers that hold all names: 1 if it can be, else 0.
    pub(super) fn first_of(&self, size: u64) -> Option<u64> {
        let (least, greatest) = self.bounds.unwrap_or((1, 0));
        let first = least.min(1);
        (!self.has_others && greatest < size.saturating_add(first)).then_some(first)
    }

    fn greatest(&self) -> u64 {
        self.bounds.map_or(0, |(_, greatest)| greatest)
    }
}

/// Adds the vertices in no edge, for a file that numbers `size` vertices from `first`.
pub(super) fn add_isolated(first: u64, size: u64, output: &mut Output) -> Reading {
    let Some(named) = output.vertices().filter(|&named| named < size) else {
        return Ok(());
    };
    output.note(format!(
        "the vertices were taken to be {first} to {}, which adds {} in no edge",
        size - 1 + first,
        size - named
    ));
    output.numbers(first, size)
}

/// `n`, `n m`, `n n m`, or `n` and `m` on two lines.
pub(super) struct Counts {
    /// The last line that they take.
    line: usize,
    shown: String,
    pub(super) vertices: u64,
    edges: Option<u64>,
}

impl Counts {
    pub(super) fn of(row: &SampleRow) -> Option<Self> {
        let cells = row.cells.iter().filter(|cell| !cell.is_empty()).take(4);
        let numbers: Vec<u64> = cells.map(|cell| count(cell)).collect::<Option<_>>()?;
        let (vertices, edges) = match numbers[..] {
            [vertices] => (vertices, None),
            [vertices, edges] => (vertices, Some(edges)),
            [vertices, again, edges] if again == vertices => (vertices, Some(edges)),
            _ => return None,
        };
        let shown = shown(&row.cells, " ");
        (vertices > 0).then_some(Self {
            line: row.line,
            shown,
            vertices,
            edges,
        })
    }

    /// Takes the counts from the top of a sample, if the rows below agree on another width.
    pub(super) fn take_apart(sample: &mut Vec<SampleRow>) -> Option<Self> {
        let mut counts = Self::of(sample.first()?)?;
        let second = sample.get(1).and_then(Self::of);
        let mut taken = 1;
        if let Some(second) = second.filter(|it| counts.edges.is_none() && it.edges.is_none()) {
            (counts.edges, counts.line, taken) = (Some(second.vertices), second.line, 2);
        }
        let width = sample.get(taken)?.cells.len();
        let is_apart = width > 1
            && (width != sample[0].cells.len() || sample[0].cell(1).is_empty())
            && !sample[0].cell(0).is_empty()
            && sample[taken..]
                .iter()
                .rev()
                .skip(1)
                .all(|row| row.cells.len() == width);
        is_apart.then(|| {
            sample.drain(..taken);
            counts
        })
    }

    /// Whether so many edges with such names are what they announce.
    fn fit(&self, edges: u64, range: &Range) -> bool {
        let are_named = range.bounds.is_none() && range.has_others;
        self.edges == Some(edges)
            && (are_named || (!range.has_others && range.greatest() <= self.vertices))
    }

    /// For counts that were read as the first edge, and have `edges` more below them.
    /// `is_symmetric` tells whether those list each edge both ways.
    pub(super) fn doubt(
        &self,
        edges: u64,
        range: &Range,
        is_symmetric: impl FnOnce() -> Reading<bool>,
        output: &mut Output,
    ) -> Reading {
        let doubt = format!("{} may be the numbers of vertices and edges", self.shown);
        let are_only_other_names = self.edges == Some(edges)
            && edges > 1
            && output.vertices() == self.vertices.checked_add(2)
            && range
                .bounds
                .is_some_and(|(least, _)| least > self.vertices.max(edges));
        let is_chance =
            edges == 0 || (edges == 1 && self.vertices <= range.greatest().saturating_add(1));
        let are_doubled =
            edges > 0 && edges.is_multiple_of(2) && self.fit(edges / 2, range) && is_symmetric()?;
        if are_only_other_names || are_doubled || (self.fit(edges, range) && !is_chance) {
            let answers = [
                Setting::Header(true).when("if so"),
                Setting::Header(false).when("if it is an edge"),
            ];
            return Err(output.ask(self.line, doubt, answers));
        }
        let exceeds_all = |promised| promised > edges.max(self.vertices);
        if edges > 1
            && range.first_of(self.vertices).is_some()
            && self.edges.is_some_and(exceeds_all)
        {
            output.note(format!("{doubt} of a longer list, but was read as an edge"));
        } else if edges == 0 && self.edges == Some(0) {
            output.note(format!(
                "{doubt}, but was read as an edge; if it is none, say `header = true`"
            ));
        }
        Ok(())
    }

    /// For counts that were set apart from the `edges` because of their width.
    pub(super) fn confirm(
        &self,
        source: &Source,
        edges: u64,
        range: &Range,
        output: &mut Output,
    ) -> Reading {
        if source.header == Some(true) {
            return self.apply(edges, range, output);
        } else if self.fit(edges, range) {
            output.note(format!(
                "{} was taken for the numbers of vertices and edges",
                self.shown
            ));
            return self.apply(edges, range, output);
        }
        let remedies = match (range.first_of(self.vertices), self.edges) {
            (Some(_), Some(promised)) if promised > edges => {
                return output
                    .promised(promised, edges)
                    .map_err(|error| error.on(self.line));
            }
            // Rows below a count of 0 are no edges.
            (Some(_), Some(0)) => Vec::new(),
            (Some(_), _) => vec![Setting::Header(true).when("if it counts the vertices")],
            (None, None) => vec![Setting::Skip(self.line).when("to pass over it")],
            (None, Some(_)) => vec![Setting::Format(Shape::Edges).when("if it is an edge")],
        };
        let message = format!(
            "{} does not have the columns of the rows below it",
            self.shown
        );
        Err(output.ask(self.line, message, remedies))
    }

    /// For a header. It is passed over if its numbers cannot be the counts.
    pub(super) fn apply(&self, edges: u64, range: &Range, output: &mut Output) -> Reading {
        let Some(first) = range.first_of(self.vertices) else {
            if self.edges == Some(edges) {
                note_unnamed(self.vertices, output);
            }
            return Ok(());
        };
        match self.edges {
            Some(promised) => output
                .promised(promised, edges)
                .map_err(|error| error.on(self.line))?,
            None if self.vertices == edges && output.vertices().is_some_and(|it| it < edges) => {
                output.note(format!("{} was taken for the number of edges", self.shown));
                return Ok(());
            }
            None => {}
        }
        add_isolated(first, self.vertices, output)
    }
}

/// Says so if a file promises more vertices than it names.
pub(super) fn note_unnamed(promised: u64, output: &mut Output) {
    if let Some(named) = output.vertices().filter(|&named| named < promised) {
        output.note(format!(
            "the header counts {}, and only the {named} that the edges name were loaded",
            counted(promised, "node")
        ));
    }
}

/// Holds the file to a comment at its top such as `# Nodes: 5 Edges: 7`.
pub(super) fn check_snap(source: &Source, edges: u64, output: &mut Output) -> Reading {
    for line in source.filled_lines() {
        let (line, text) = line?;
        if !text.starts_with('#') {
            break;
        }
        let after = |key| {
            count(
                text.split_once(key)?
                    .1
                    .split_whitespace()
                    .next()?
                    .trim_end_matches(','),
            )
        };
        if let (true, Some(promised)) = (text.contains("Nodes:"), after("Edges:")) {
            note_unnamed(after("Nodes:").unwrap_or(0), output);
            return output
                .promised(promised, edges)
                .map_err(|error| error.on(line));
        }
    }
    Ok(())
}
