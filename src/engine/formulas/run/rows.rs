//! Each vertex's higher neighbours, in ascending order; and likewise the ways to extend each longer tuple.

use std::ops::Range;

use super::lanes::{LANES, Lanes, load, store};
use super::ranked::Ranked;
use super::work::Work;
use crate::engine::contract::Stop;
use crate::support::Error;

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
    pub(super) fn upward(lanes: impl Lanes, ranked: &Ranked, work: &Work) -> Result<Self, Stop> {
        let darts = &ranked.heads[..];
        let edges = darts.len() / 2;
        work.hold(4 * ranked.vertex_count() + 8 * edges)?;
        let mut rows = Self {
            offsets: vec![0; ranked.vertex_count() + 1],
            heads: vec![0; edges + LANES],
            tails: vec![0; edges + LANES],
        };
        let found = lanes.outline(
            #[inline(always)]
            || {
                let [offsets, heads, tails] =
                    [&mut rows.offsets, &mut rows.heads, &mut rows.tails].map(Vec::as_mut_slice);
                let mut end = 0;
                let mut long_row = Vec::new();
                for ((v, row), offset) in (0..).zip(ranked.rows()).zip(&mut offsets[1..]) {
                    if row.len() <= LANES && row.start + LANES <= darts.len() {
                        let (sorted, len) = lanes.sorted_above(&load(darts, row.start), row.len(), v);
                        store(heads, end, sorted);
                        store(tails, end, [v; LANES]);
                        end += len;
                    } else {
                        let above = sorted_above(lanes, &darts[row], v, &mut long_row);
                        heads.get_mut(end..end + above.len())?.copy_from_slice(above);
                        tails[end..end + above.len()].fill(v);
                        end += above.len();
                    }
                    *offset = (end <= edges).then_some(end as u32)?;
                }
                Some(end)
            },
        );
        if found != Some(edges) {
            return Err(Error::internal("an edge of a window has only one dart").into());
        }
        rows.tails.truncate(edges);
        Ok(rows)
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
