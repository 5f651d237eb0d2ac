//! The fill edges up to some level.

use std::ops::Range;

use super::lanes::Lanes;
use super::rows::Rows;
use super::work::Work;
use crate::engine::contract::Stop;
use crate::engine::formulas::cost::{ENTRY_NANOS, PAIR_NANOS};
use crate::graph::{Graph, MAX_EDGES};

/// The edges and the fill edges, and the level of each.
///
/// The path of a fill edge has a greatest inner vertex, which cuts it into the paths of two entries of that vertex's
/// row. So each level comes from the pairs of siblings whose levels add up to it.
pub(super) fn fill(lanes: impl Lanes, mut rows: Rows, highest: u8, work: &Work) -> Result<(Rows, Vec<u8>), Stop> {
    let mut levels = vec![1; rows.len()];
    for level in 2..=highest {
        let mut fresh: Vec<(u32, u32)> = Vec::new();
        for start in (0..rows.len()).step_by(BATCH) {
            let before = fresh.len();
            let entries = start..rows.len().min(start + BATCH);
            let pairs = lanes.outline(
                #[inline(always)]
                || add_missing(lanes, (&rows, &levels), entries, level, &mut fresh),
            );
            work.spend(PAIR_NANOS * pairs as f64)?;
            work.hold(FRESH_BYTES * (fresh.len() - before))?;
            if (rows.len() + fresh.len()) as u64 > MAX_EDGES {
                return Err(Stop::OutOfMemory);
            }
        }
        if !fresh.is_empty() {
            work.spend(ENTRY_NANOS * (rows.len() + fresh.len()) as f64)?;
            work.hold(ENTRY_BYTES * (rows.len() + fresh.len()))?;
            let before = rows.len();
            (rows, levels) = merged(&rows, &levels, &fresh, level);
            work.release((FRESH_BYTES + ENTRY_BYTES) * fresh.len() + ENTRY_BYTES * 2 * before);
            work.hold(ENTRY_BYTES * rows.len())?;
        }
    }
    Ok((rows, levels))
}

/// Adds the edges of `level` that `entries` make with later siblings, and tells how many of those it tried.
#[inline(always)]
fn add_missing(
    lanes: impl Lanes,
    (rows, levels): (&Rows, &[u8]),
    entries: Range<usize>,
    level: u8,
    fresh: &mut Vec<(u32, u32)>,
) -> usize {
    let mut pairs = 0;
    for first in entries {
        let low = rows.heads[first];
        let later = first + 1..rows.entries(rows.tails[first]).end;
        pairs += 1 + later.len();
        for second in later.filter(|&second| levels[first] + levels[second] == level) {
            if !rows.find(lanes, low, rows.heads[second]).1 {
                fresh.push((low, rows.heads[second]));
            }
        }
    }
    pairs
}

/// Work is reported after this many entries.
const BATCH: usize = 256;
/// A new edge as it is found, in a list that may be half empty, and then in its row; and an entry of the result.
const FRESH_BYTES: usize = 20;
const ENTRY_BYTES: usize = 8;

/// With the `fresh` edges, which may repeat, at `level`.
fn merged(rows: &Rows, levels: &[u8], fresh: &[(u32, u32)], level: u8) -> (Rows, Vec<u8>) {
    let vertices = rows.offsets.len() - 1;
    let mut fresh = Graph::grouping(vertices as u32, fresh.iter().copied());
    let room = rows.len() + fresh.heads.len();
    let mut tails = vec![0; room];
    let mut heads = vec![0; room];
    let mut all_levels = vec![0; room];
    let mut len = 0;
    for v in 0..vertices as u32 {
        let mut old = rows.entries(v);
        let mut new = fresh.darts(v);
        fresh.heads[new.clone()].sort_unstable();
        let mut last = v;
        while !old.is_empty() || !new.is_empty() {
            let old_head = if old.is_empty() { u32::MAX } else { rows.heads[old.start] };
            let new_head = if new.is_empty() { u32::MAX } else { fresh.heads[new.start] };
            let is_old = old_head < new_head;
            tails[len] = v;
            heads[len] = old_head.min(new_head);
            all_levels[len] = if is_old { levels[old.start] } else { level };
            old.start += usize::from(is_old);
            new.start += usize::from(!is_old);
            len += usize::from(std::mem::replace(&mut last, heads[len]) != heads[len]);
        }
    }
    tails.truncate(len);
    heads.truncate(len);
    all_levels.truncate(len);
    (Rows::new(vertices, tails, heads), all_levels)
}
