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
        let (mut line, mut waiting) = (Vec::new(), Vec::new());
        for number in 1.. {
            let is_dry = memchr::memchr(b'\n', pairs.buffer()).is_none();
            if is_dry || waiting.len() == BATCH {
                control.check()?;
                self.answer_batch(&mut waiting, &mut out, json)?;
            }
            if is_dry {
                out.flush()?;
            }
            line.clear();
            let read = (&mut pairs).take(LONGEST_LINE).read_until(b'\n', &mut line);
            if read.map_err(|error| Error::io(error, name))? == 0 {
                break;
            }
            let find = |(from, to)| Ok([self.directory.vertex(from)?, self.directory.vertex(to)?]);
            match parse(&line).and_then(|ids| ids.map(find).transpose()) {
                Ok(pair) => waiting.extend(pair),
                Err(error) => {
                    self.answer_batch(&mut waiting, &mut out, json)?;
                    return Err(error.in_file(name).at_line(number));
                }
            }
        }
        Ok(())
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
