//! nauty's graph6, sparse6 and digraph6: one graph a line, in six bits a character.

use crate::formats::sink::Sink;
use crate::formats::{DataError, DataFile, Reading};
use crate::resources::metered::Meter;

pub(crate) const HEADERS: [&str; 3] = [">>graph6<<", ">>sparse6<<", ">>digraph6<<"];

const BIAS: u8 = 63;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Form {
    Graph6,
    Sparse6,
    Digraph6,
}

/// One graph, whose line is sound.
#[derive(Clone, Copy)]
pub(crate) struct Line<'a> {
    pub(crate) form: Form,
    pub(crate) size: u64,
    data: &'a [u8],
}

/// A header may stand before any line, since files get joined.
pub(crate) fn without_header(line: &[u8]) -> &[u8] {
    match line.first() {
        Some(b'>') => HEADERS
            .iter()
            .find_map(|header| line.strip_prefix(header.as_bytes()))
            .unwrap_or(line),
        _ => line,
    }
}

pub(crate) fn is_whole(line: &[u8]) -> bool {
    Line::parse(line).is_ok()
}

impl<'a> Line<'a> {
    /// The vertices that a line claims, if they are below 4096.
    #[inline]
    pub(crate) fn size_of(line: &[u8]) -> Option<u64> {
        let digits = line.strip_prefix(b":").unwrap_or(line);
        match digits {
            [b'~', b'?', high @ BIAS..=126, low @ BIAS..=126, ..] => {
                Some(u64::from(high - BIAS) << 6 | u64::from(low - BIAS))
            }
            [only @ BIAS..126, ..] => Some((only - BIAS).into()),
            _ => None,
        }
    }

    #[inline]
    pub(crate) fn parse(line: &'a [u8]) -> Result<Self, String> {
        let (form, rest) = match line {
            [b':', rest @ ..] => (Form::Sparse6, rest),
            [b'&', rest @ ..] => (Form::Digraph6, rest),
            [b';', ..] => {
                return Err("incremental sparse6 is not read; `nauty-copyg -s` converts it".into());
            }
            rest => (Form::Graph6, rest),
        };
        if let Some(at) = rest
            .iter()
            .position(|byte| !(BIAS..2 * BIAS + 1).contains(byte))
        {
            return Err(format!(
                "character {} does not belong in graph6",
                line.len() - rest.len() + at + 1
            ));
        }
        let (digits, data) = match rest {
            [b'~', b'~', rest @ ..] => rest.split_at_checked(6),
            [b'~', rest @ ..] => rest.split_at_checked(3),
            _ => rest.split_at_checked(1),
        }
        .ok_or("the number of vertices is cut short")?;
        let size = digits
            .iter()
            .fold(0, |size, digit| size << 6 | u64::from(digit - BIAS));
        let bits = match (form, u128::from(size)) {
            (Form::Graph6, size) => size * size.saturating_sub(1) / 2,
            (Form::Digraph6, size) => size * size,
            (Form::Sparse6, _) => return Ok(Self { form, size, data }),
        };
        if bits.div_ceil(6) != data.len() as u128 {
            return Err(format!(
                "{size} vertices take {} characters of edges, and the line has {}",
                bits.div_ceil(6),
                data.len()
            ));
        } else if data.last().is_some_and(|last| {
            u128::from((last - BIAS).trailing_zeros()) < 6 * data.len() as u128 - bits
        }) {
            return Err("the last character has bits beyond the graph".into());
        }
        Ok(Self { form, size, data })
    }

    /// Sets the bits of an undirected graph as a [`Census`](ordo_engine::Census) takes them, and tells
    /// whether it dropped a loop or a repeated edge.
    #[inline]
    pub(crate) fn write_bits(&self, words: &mut [u64]) -> bool {
        if self.form == Form::Graph6 {
            for (bit, sextet) in (0..).step_by(6).zip(self.data) {
                let wide = u128::from(sextet - BIAS) << (122 - bit % 64);
                words[bit / 64] |= (wide >> 64) as u64;
                if wide as u64 != 0 {
                    words[bit / 64 + 1] |= wide as u64;
                }
            }
            return false;
        }
        self.edges().fold(false, |dropped, (low, high)| {
            let bit = (high * high.saturating_sub(1) / 2 + low) as usize;
            let mask = 1 << (63 - bit % 64);
            let is_new = low != high && words[bit / 64] & mask == 0;
            if is_new {
                words[bit / 64] |= mask;
            }
            dropped || !is_new
        })
    }

    /// Without a direction, the smaller end is first.
    pub(crate) fn edges(&self) -> Box<dyn Iterator<Item = (u64, u64)> + 'a> {
        self.edges_in(self.data.iter())
    }

    /// The edges that `sextets` hold, which are the line's data or a start of it.
    fn edges_in(
        &self,
        sextets: impl Iterator<Item = &'a u8> + 'a,
    ) -> Box<dyn Iterator<Item = (u64, u64)> + 'a> {
        let mut bits =
            sextets.flat_map(|sextet| (0..6).rev().map(move |bit| (sextet - BIAS) >> bit & 1 == 1));
        let size = self.size;
        let chosen = |(pair, is_set): (_, bool)| is_set.then_some(pair);
        match self.form {
            Form::Graph6 => Box::new(
                (0..size)
                    .flat_map(|high| (0..high).map(move |low| (low, high)))
                    .zip(bits)
                    .filter_map(chosen),
            ),
            Form::Digraph6 => Box::new(
                (0..size)
                    .flat_map(move |from| (0..size).map(move |to| (from, to)))
                    .zip(bits)
                    .filter_map(chosen),
            ),
            Form::Sparse6 => {
                let (width, mut high) = (u64::BITS - size.saturating_sub(1).leading_zeros(), 0);
                let records = std::iter::from_fn(move || {
                    high += u64::from(bits.next()?);
                    let other = (0..width)
                        .try_fold(0, |number, _| Some(2 * number + u64::from(bits.next()?)))?;
                    let edge = (other <= high).then_some((other, high));
                    high = high.max(other);
                    (high < size).then_some(edge)
                });
                Box::new(records.flatten())
            }
        }
    }
}

/// Reads the chosen graph, and tells how many there are.
pub(in crate::formats) fn read(file: &DataFile, sink: &mut Sink) -> Reading<u64> {
    let mut graphs = 0;
    for (number, line) in file
        .lines()
        .map(|(number, line)| (number, without_header(line.as_bytes())))
        .filter(|(_, line)| !line.is_empty())
    {
        let mut take = || -> Reading {
            let line = Line::parse(line).map_err(DataError::from)?;
            if graphs == file.index() {
                sink.numbers(0, line.size)?;
                if line.form != Form::Sparse6 {
                    sink.expect(
                        line.data
                            .iter()
                            .map(|it| (it - BIAS).count_ones() as usize)
                            .sum(),
                    )?;
                }
                // Millions of characters may hold no edge.
                let mut meter = Meter::new(file.budget);
                let sextets = line.data.iter().take_while(move |_| meter.tick().is_ok());
                for (from, to) in line.edges_in(sextets) {
                    let (from, to) = (sink.number(from)?, sink.number(to)?);
                    sink.edge(from, to, line.form == Form::Digraph6)?;
                }
            }
            sink.tick()
        };
        take().map_err(|error| error.on(number))?;
        graphs += 1;
    }
    Ok(graphs)
}
