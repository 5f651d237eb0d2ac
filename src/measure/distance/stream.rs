//! Answers a stream of pairs, one to a line.

use std::io::{self, BufRead, BufReader, BufWriter, Read, Write};
use std::path::Path;

use super::DistanceIndex;
use crate::{Control, Error, Result};

const LONGEST_LINE: u64 = 1 << 20;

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
        let (mut line, beyond) = (Vec::new(), format!(">{}", self.oracle.limit()));
        for number in 1.. {
            if memchr::memchr(b'\n', pairs.buffer()).is_none() {
                out.flush()?;
            }
            if number % 64 == 1 {
                control.check()?;
            }
            line.clear();
            let read = (&mut pairs).take(LONGEST_LINE).read_until(b'\n', &mut line);
            if read.map_err(|error| Error::io(error, name))? == 0 {
                break;
            }
            let located = |error: Error| error.in_file(name).at_line(number);
            let Some((from, to)) = parse(&line).map_err(located)? else { continue };
            if json {
                serde_json::to_writer(&mut out, &self.measure(from, to).map_err(located)?).map_err(io::Error::from)?;
            } else {
                let distance = self.distance(from, to).map_err(located)?;
                let mut digits = itoa::Buffer::new();
                out.write_all(distance.map_or(beyond.as_str(), |distance| digits.format(distance)).as_bytes())?;
            }
            out.write_all(b"\n")?;
        }
        Ok(out.flush()?)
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
