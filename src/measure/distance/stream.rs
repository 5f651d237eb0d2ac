//! Answers a stream of pairs, one to a line.

use std::io::{self, BufRead, BufReader, BufWriter, Read, Write};
use std::path::Path;

use super::DistanceIndex;
use crate::{Control, Error, Result};

const LONGEST_LINE: u64 = 1 << 20;
/// Pairs answered together, so that their waits for memory overlap.
const BATCH: usize = 32;

impl DistanceIndex {
    /// Writes one line for each pair in `pairs`: the distance or `>L`, or with `json` the whole [`Measurement`].
    ///
    /// A line holds two ids, separated by a tab, by a comma or by spaces. Empty lines and lines that start with `#`
    /// are passed over. Answers are flushed whenever the input runs dry, so the two may be a dialogue. Errors call the
    /// input `name`.
    ///
    /// [`Measurement`]: crate::Measurement
    pub fn answer_pairs(
        &mut self,
        pairs: &mut dyn Read,
        name: &Path,
        out: &mut dyn Write,
        json: bool,
        control: &Control,
    ) -> Result<()> {
        let (mut pairs, mut out) = (BufReader::with_capacity(1 << 16, pairs), BufWriter::new(out));
        let (mut text, mut ends, mut found) = (Vec::new(), Vec::new(), Vec::new());
        let mut first_line = 1;
        loop {
            control.check()?;
            let is_dry = read_batch(&mut pairs, &mut text, &mut ends).map_err(|error| Error::io(error, name))?;
            if ends.is_empty() {
                return Ok(());
            }
            let starts = std::iter::once(&0).chain(&ends);
            let lines: Vec<_> = starts.zip(&ends).map(|(&start, &end)| parse(&text[start..end])).collect();
            for &(from, to) in lines.iter().flatten().flatten() {
                self.directory.prefetch(from);
                self.directory.prefetch(to);
            }
            // The pairs before a bad line are still answered.
            let outcome = (first_line..).zip(lines).try_for_each(|(number, ids)| {
                let find = |(from, to)| Ok([self.directory.vertex(from)?, self.directory.vertex(to)?]);
                let pair = ids.and_then(|ids| ids.map(find).transpose());
                pair.map(|pair| found.extend(pair)).map_err(|error| error.in_file(name).at_line(number))
            });
            self.answer_batch(&mut found, &mut out, json)?;
            if is_dry {
                out.flush()?;
            }
            outcome?;
            first_line += ends.len() as u64;
        }
    }

    fn answer_batch(&mut self, pairs: &mut Vec<[u32; 2]>, out: &mut impl Write, json: bool) -> io::Result<()> {
        pairs.as_flattened().iter().for_each(|&v| self.oracle.prefetch(v));
        let mut digits = itoa::Buffer::new();
        for [u, v] in pairs.drain(..) {
            if json {
                serde_json::to_writer(&mut *out, &self.measure_between(u, v))?;
            } else if let Some(distance) = self.oracle.distance(u, v, &mut self.meeting) {
                out.write_all(digits.format(distance).as_bytes())?;
            } else {
                out.write_all(b">")?;
                out.write_all(digits.format(self.oracle.limit()).as_bytes())?;
            }
            out.write_all(b"\n")?;
        }
        Ok(())
    }
}

/// Reads lines end to end, waiting only for the first. Tells whether the next one would need a wait.
fn read_batch(pairs: &mut BufReader<&mut dyn Read>, text: &mut Vec<u8>, ends: &mut Vec<usize>) -> io::Result<bool> {
    text.clear();
    ends.clear();
    if pairs.take(LONGEST_LINE).read_until(b'\n', text)? > 0 {
        ends.push(text.len());
    }
    let (ready, first) = (pairs.buffer(), text.len());
    ends.extend(memchr::memchr_iter(b'\n', ready).take(BATCH - 1).map(|place| first + place + 1));
    let taken = ends.last().map_or(0, |end| end - first);
    text.extend_from_slice(&ready[..taken]);
    pairs.consume(taken);
    Ok(memchr::memchr(b'\n', pairs.buffer()).is_none())
}

fn parse(line: &[u8]) -> Result<Option<(&str, &str)>> {
    if line.len() as u64 == LONGEST_LINE {
        return Err(Error::input("the line is too long to be a pair of vertex ids"));
    }
    let text = str::from_utf8(line).map_err(|_| Error::input("the line is not UTF-8 text"))?;
    let text = text.trim_start_matches('\u{feff}').trim_ascii();
    if text.is_empty() || text.starts_with('#') {
        return Ok(None);
    }
    // The strongest separator decides, so that ids may hold the weaker ones.
    let separator = [b'\t', b',', b' '].into_iter().find(|separator| text.as_bytes().contains(separator));
    let halves = separator.map(char::from).and_then(|separator| {
        let (from, to) = text.split_once(separator)?;
        Some((from.trim_ascii(), to.trim_ascii()))
            .filter(|(from, to)| !from.is_empty() && !to.is_empty() && !to.contains(separator))
    });
    match halves {
        None => Err(Error::input("the line is not a pair of vertex ids")
            .remedy("give two ids, separated by a tab, a comma or spaces")),
        pair => Ok(pair),
    }
}
