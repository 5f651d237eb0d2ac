//! A listing of one window in parts, each a run of roots, which threads share out.
//!
//! The order of a root's copies depends on where its chunk starts, so chunks follow from the estimate alone. A part has
//! the whole budget to itself, and the parts' work is added up in their order. A listing thus stops at the same row on
//! any number of threads, having spent at most twice its budget.

use super::account::{Flow, Halt, SearchMeter, meter_for};
use super::connected::{Connected, Method, Searchers, chunks};
use super::ranked_graph::RankedGraph;
use crate::support::Control;
use crate::support::meter::Budget;
use crate::support::row_stream::{PartRows, RowStream};
use crate::window::Window;

/// As [`Connected::list`], for a motif that needs no restarts. Returns false if the rows were not all wanted.
pub(super) fn list_in_parts(
    search: &Connected,
    window: &Window,
    ranked: &RankedGraph,
    method: &Method,
    budget_nanos: f64,
    stream: &mut RowStream,
) -> Flow<bool> {
    let thresholds = stream.control.thresholds;
    let first = method.first_root(window, ranked);
    // Any one degree class may have most of the copies.
    let numbers = method.estimate.copies * search.motif.size() as f64;
    let chunks = chunks(ranked, first, (numbers / thresholds.part_numbers as f64) as usize);
    let chunks_in_part = (chunks.len() as f64 * thresholds.part_nanos / method.estimate.list_nanos) as usize;
    let parts: Vec<_> = chunks.chunks(chunks_in_part.max(1)).collect();

    let list_part = |searchers: &mut Searchers, part: u64, rows: &mut PartRows, control: &Control| {
        let budget = Budget::new(budget_nanos, control);
        let mut meter = meter_for(&budget);
        let mut emit = |row: &[u32], _: &mut SearchMeter| {
            let is_owned = first == window.owned_from || row.iter().any(|&v| v >= window.owned_from);
            if !is_owned || rows.push(row) { Ok(()) } else { Err(Halt::Stopped) }
        };
        search.list_from(window, searchers, parts[part as usize].iter().cloned(), &mut meter, &mut emit)?;
        meter.settle().map(|()| budget.spent())
    };
    let budget = Budget::new(budget_nanos, stream.control);
    let add_work = |nanos: u64| if budget.covers(nanos)? { Ok(()) } else { Err(Halt::OverBudget) };
    stream.in_parts(parts.len() as u64, || Searchers::new(ranked, method), list_part, add_work)
}
