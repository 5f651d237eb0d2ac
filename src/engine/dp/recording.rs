//! A window's copies in parts of equal length, which threads unfold side by side. The parts do not change the order.

use super::trace::Trace;
use super::unfold::no_such_rank;
use crate::engine::contract::Recording;
use crate::support::row_stream::{PartRows, RowStream};
use crate::support::{Control, Result};

pub(super) struct Recorded {
    trace: Trace,
    /// The circuit's saturated counts, if threads are to share the copies.
    counts: Option<Vec<u64>>,
}

impl Recorded {
    pub(super) fn new(trace: Trace, is_parallel: bool) -> Self {
        Self { counts: is_parallel.then(|| trace.circuit.saturated_counts()), trace }
    }
}

impl Recording for Recorded {
    fn stream(&self, stream: &mut RowStream) -> Result<bool> {
        let trace = &self.trace;
        let Some(counts) = &self.counts else {
            return stream.in_one_part(|rows| {
                trace.each_after(0, &[], |row| rows.push(row));
                Ok(())
            });
        };
        let copies = trace.owned_copies().map(|root| counts[root.node as usize]).fold(0, u64::saturating_add);
        let part_copies = stream.control.thresholds.part_numbers.div_ceil(trace.pattern_size) as u64;
        let parts = copies.div_ceil(part_copies);
        let list_part = |_: &mut (), part: u64, rows: &mut PartRows, _: &Control| {
            // The last part runs to the end, so a saturated count loses no copy.
            let is_last = part + 1 == parts;
            let mut listed = 0;
            let has_ended = trace.each_after(part * part_copies, counts, |row| {
                listed += 1;
                rows.push(row) && (is_last || listed < part_copies)
            });
            if has_ended && !is_last { Err(no_such_rank()) } else { Ok(()) }
        };
        stream.in_parts(parts, || (), list_part, Ok)
    }
}
