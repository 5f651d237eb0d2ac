//! Answers a stream of pairs, one to a line.

use std::io::{self, BufWriter, Read, Write};
use std::path::Path;

use super::DistanceIndex;
use crate::input::{Pair, Pairs};
use crate::support::{Control, Error, Result};

/// Pairs answered together, so that their waits for memory overlap.
const BATCH: usize = 32;

impl DistanceIndex {
    /// Writes one line for each pair in `pairs`: the distance or `>L`, or with `json` the whole [`Measurement`].
    ///
    /// The lines are those of an edge list, with any header, quotes, comments and further columns. Answers are flushed
    /// whenever the input runs dry, so the two may be a dialogue. Errors call the input `name`.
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
        let blame = |error: Error| error.in_file(name);
        let mut pairs = Pairs::new(pairs, &control.about(&name.display().to_string())).map_err(blame)?;
        let mut out = BufWriter::new(out);
        let mut batch: [Pair; BATCH] = Default::default();
        let mut found = Vec::new();
        loop {
            control.check()?;
            // Only the first line of a batch is waited for.
            let mut count = 0;
            while count < BATCH && (count == 0 || pairs.has_line()) && pairs.read(&mut batch[count]).map_err(blame)? {
                batch[count].numbers().into_iter().flatten().for_each(|id| self.lookup.prefetch(id));
                count += 1;
            }
            // The pairs before a bad line are still answered.
            let find = |id: &str| self.lookup.vertex(id);
            let outcome =
                batch[..count].iter().try_for_each(|pair| pairs.resolve(pair, &find).map(|pair| found.extend(pair)));
            self.answer_batch(&mut found, &mut out, json)?;
            if !pairs.has_line() {
                out.flush()?;
            }
            if outcome.is_err() || count == 0 {
                return outcome.map_err(blame);
            }
        }
    }

    fn answer_batch(&mut self, pairs: &mut Vec<[u32; 2]>, out: &mut impl Write, json: bool) -> io::Result<()> {
        pairs.as_flattened().iter().for_each(|&v| self.oracle.prefetch(v));
        let mut digits = itoa::Buffer::new();
        for [u, v] in pairs.drain(..) {
            if json {
                serde_json::to_writer(&mut *out, &self.measure_between(u, v))?;
            } else if let Some(distance) = self.oracle.distance(u, v, &mut self.search) {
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
