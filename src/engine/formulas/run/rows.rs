//! Each vertex's higher neighbours, in ascending order; and likewise the ways to extend each longer tuple.

use std::ops::Range;

use super::lanes::{LANES, Lanes, counting_from, load, store};
use super::work::Work;
use crate::engine::contract::Stop;
use crate::graph::Graph;
use crate::support::Error;

/// Pairs are handed over in batches of about this many, which stay in the first cache.
const BATCH: usize = 1024;

/// An entry is a tuple: that of its row, and one more vertex.
#[derive(Default)]
pub(super) struct Rows {
    pub(super) offsets: Vec<u32>,
    /// The last vertex of each entry, and then [`LANES`] spare ones, so that any row can be loaded whole.
    pub(super) heads: Vec<u32>,
    /// The row of each entry.
    pub(super) tails: Vec<u32>,
}

impl Rows {
    /// The edges, each from its lower end.
    pub(super) fn upward(lanes: impl Lanes, graph: &Graph, work: &Work) -> Result<Self, Stop> {
        let edges = graph.edge_count();
        work.hold(4 * graph.offsets.len() + 8 * edges)?;
        let mut offsets = vec![0; graph.offsets.len()];
        let mut heads = vec![0; edges + LANES];
        let mut tails = vec![0; edges + LANES];
        let end = lanes.enable(
            #[inline(always)]
            || {
                let mut end = 0;
                let mut long_row = Vec::new();
                for ((v, row), offset) in (0..).zip(graph.offsets.windows(2)).zip(&mut offsets[1..]) {
                    let darts = row[0] as usize..row[1] as usize;
                    if darts.len() <= LANES && darts.start + LANES <= graph.heads.len() {
                        let (sorted, len) = lanes.sorted_above(&load(&graph.heads, darts.start), darts.len(), v);
                        store(&mut heads, end, sorted);
                        store(&mut tails, end, [v; LANES]);
                        end += len;
                    } else {
                        let above = sorted_above(lanes, &graph.heads[darts], v, &mut long_row);
                        heads.get_mut(end..end + above.len())?.copy_from_slice(above);
                        tails[end..end + above.len()].fill(v);
                        end += above.len();
                    }
                    *offset = (end <= edges).then_some(end as u32)?;
                }
                Some(end)
            },
        );
        if end != Some(edges) {
            return Err(Error::internal("an edge of a window has only one dart").into());
        }
        tails.truncate(edges);
        Ok(Self { offsets, heads, tails })
    }

    /// `tails` ascend, and are below `rows`.
    pub(super) fn new(rows: usize, tails: Vec<u32>, mut heads: Vec<u32>) -> Self {
        let mut offsets = vec![0; rows + 1];
        (1..).zip(&tails).for_each(|(end, &tail)| offsets[tail as usize + 1] = end);
        (0..rows).for_each(|row| offsets[row + 1] = offsets[row + 1].max(offsets[row]));
        heads.extend([0; LANES]);
        Self { offsets, heads, tails }
    }

    pub(super) fn len(&self) -> usize {
        self.tails.len()
    }

    #[inline(always)]
    pub(super) fn entries(&self, row: u32) -> Range<usize> {
        let bounds = &self.offsets[row as usize..row as usize + 2];
        bounds[0] as usize..bounds[1] as usize
    }

    /// The entries of `row` whose heads are `least` or more.
    #[inline(always)]
    pub(super) fn entries_from(&self, lanes: impl Lanes, row: u32, least: u32) -> Range<usize> {
        let Range { mut start, end } = self.entries(row);
        let mut len = end - start;
        while len > LANES {
            let half = len / 2;
            start = std::hint::select_unpredictable(self.heads[start + half] < least, start + half, start);
            len -= half;
        }
        start + lanes.count_below(&load(&self.heads, start), len, least)..end
    }

    /// Where the entry is, or would be; and whether it is there.
    #[inline(always)]
    pub(super) fn find(&self, lanes: impl Lanes, row: u32, head: u32) -> (u32, bool) {
        let Range { start, end } = self.entries_from(lanes, row, head);
        (start as u32, (start < end) & (self.heads[start] == head))
    }
}

#[inline(always)]
fn sorted_above<'a>(lanes: impl Lanes, row: &[u32], bound: u32, buffer: &'a mut Vec<u32>) -> &'a [u32] {
    if buffer.len() < row.len() + LANES {
        buffer.resize(row.len() + LANES, 0);
    }
    let mut len = 0;
    for &head in row {
        buffer[len] = head;
        len += usize::from(head > bound);
    }
    if len <= LANES {
        let sorted = lanes.sorted_above(&load(buffer, 0), len, bound).0;
        store(buffer, 0, sorted);
    } else {
        buffer[..len].sort_unstable();
    }
    &buffer[..len]
}

/// Every two entries of one row, in order, a batch at a time. A loop over a batch has no branch to mispredict.
pub(super) struct Siblings<'a> {
    rows: &'a Rows,
    next: usize,
    firsts: Vec<u32>,
    seconds: Vec<u32>,
}

impl<'a> Siblings<'a> {
    pub(super) fn new(rows: &'a Rows) -> Self {
        let room = BATCH.min(rows.len().saturating_mul(rows.len())) + LANES;
        Self { rows, next: 0, firsts: vec![0; room], seconds: vec![0; room] }
    }

    #[inline(always)]
    pub(super) fn next_batch(&mut self) -> Option<(&[u32], &[u32])> {
        let Self { rows, next, firsts, seconds } = self;
        let mut len = 0;
        let mut first = *next;
        for &tail in rows.tails.get(first..).filter(|rest| !rest.is_empty())? {
            let later = rows.offsets[tail as usize + 1] as usize - first - 1;
            if later > LANES && firsts.len() < len + later + LANES {
                firsts.resize(BATCH + later + LANES, 0);
                seconds.resize(BATCH + later + LANES, 0);
            }
            let mut done = 0;
            loop {
                store(firsts, len + done, [first as u32; LANES]);
                store(seconds, len + done, counting_from((first + 1 + done) as u32));
                done += LANES;
                if done >= later {
                    break;
                }
            }
            len += later;
            first += 1;
            if len >= BATCH {
                break;
            }
        }
        *next = first;
        Some((&firsts[..len], &seconds[..len]))
    }
}
