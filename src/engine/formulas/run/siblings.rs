//! The pairs of entries of one row whose last vertices are joined: each is a longer tuple.

use super::lanes::{HALF, LANES, Lanes, load, members_from, store};
use super::rows::Rows;

/// A batch ends after this many comparisons of lanes, so it stays in the first cache.
const BATCH: usize = 512;

/// Finds them in order, a batch at a time.
pub(super) struct Siblings<'a> {
    rows: &'a Rows,
    /// For each entry, the row that has its tuple without the first vertex.
    without_first: &'a [u32],
    next: usize,
    columns: [Vec<u32>; 3],
}

pub(super) struct Batch<'a> {
    /// The first entries, the second ones, and those that join them. Empty if they were only counted.
    pub(super) columns: [&'a mut [u32]; 3],
    pub(super) len: usize,
    pub(super) comparisons: usize,
}

impl<'a> Siblings<'a> {
    pub(super) fn new(rows: &'a Rows, without_first: &'a [u32]) -> Self {
        let longest = rows.offsets.iter().zip(&rows.offsets[1..]).map(|(start, end)| end - start).max().unwrap_or(0);
        // A comparison finds at most `HALF`, and the last entry of a batch at most its row.
        let room = HALF * BATCH.min(rows.len().saturating_mul(longest as usize)) + longest as usize + HALF;
        Self { rows, without_first, next: 0, columns: std::array::from_fn(|_| vec![0; room]) }
    }

    /// They are only counted unless `KEPT`.
    pub(super) fn next_batch<const KEPT: bool>(&mut self, lanes: impl Lanes) -> Option<Batch<'_>> {
        let Rows { offsets, heads, tails } = self.rows;
        let start = Some(self.next).filter(|&next| next < tails.len())?;
        let entries = (start..).zip(tails[start..].iter().zip(&self.without_first[start..]));
        let [firsts, seconds, joins] = self.columns.each_mut().map(Vec::as_mut_slice);
        let (len, comparisons) = lanes.outline(
            #[inline(always)]
            || {
                let offsets = &offsets[..];
                let heads = &heads[..];
                let mut len = 0;
                let mut comparisons = 0;
                let mut next = start;
                for (first, (&tail, &other)) in entries {
                    // The entries after `first` in its row are merged with the other row, a few lanes at a time.
                    let mut few = first + 1..offsets[tail as usize + 1] as usize;
                    let mut many = offsets[other as usize] as usize..offsets[other as usize + 1] as usize;
                    loop {
                        let [few_len, many_len] = [few.end - few.start, many.end - many.start];
                        let [few_lanes, many_lanes] =
                            lanes.matches(&load(heads, few.start), few_len, &load(heads, many.start), many_len);
                        if KEPT {
                            store(firsts, len, [first as u32; HALF]);
                            store(seconds, len, members_from(few_lanes, few.start as u32));
                            store(joins, len, members_from(many_lanes, many.start as u32));
                        }
                        len += many_lanes.count_ones() as usize;
                        comparisons += 1;
                        if (few_len <= HALF) & (many_len <= LANES) {
                            break;
                        }
                        // The lanes that end lower are done with, unless they are the last of their row.
                        let few_end = heads[few.start + HALF - 1] | u32::from(few_len <= HALF) << 31;
                        let many_end = heads[many.start + LANES - 1] | u32::from(many_len <= LANES) << 31;
                        few.start += HALF * usize::from(few_end <= many_end);
                        many.start += LANES * usize::from(many_end <= few_end);
                    }
                    next += 1;
                    if comparisons >= BATCH {
                        break;
                    }
                }
                self.next = next;
                (len, comparisons)
            },
        );
        let columns = [firsts, seconds, joins].map(|column| &mut column[..if KEPT { len } else { 0 }]);
        Some(Batch { columns, len, comparisons })
    }
}
