//! The pairs of entries of one row whose last vertices are joined: each is a longer tuple.

use super::lanes::{HALF, LANES, Lanes, load, members_from, store};
use super::rows::Rows;

/// A batch ends after this many comparisons of lanes, so it stays in the first cache.
const BATCH: usize = 512;
/// The size of each set of [`HALF`] lanes.
const MEMBERS_OF_HALF: [u8; 1 << HALF] = [0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4];

/// Finds them in order, a batch at a time.
pub(super) struct Siblings<'a> {
    rows: &'a Rows,
    /// For each entry, the row that has its tuple without the first vertex.
    without_first: &'a [u32],
    next: usize,
    comparisons: Vec<Comparison>,
    columns: [Vec<u32>; 3],
}

/// Some siblings of `first` against some entries of the other row: where each start, and the lanes that matched.
#[derive(Clone, Copy, Default)]
struct Comparison {
    first: u32,
    starts: [u32; 2],
    lanes: [u8; 2],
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
        // The last entry of a batch may take as many comparisons as its row is long.
        let room = BATCH.min(rows.len().saturating_mul(longest as usize)) + longest as usize;
        let columns = std::array::from_fn(|_| vec![0; HALF * room.min(BATCH) + longest as usize + HALF]);
        Self { rows, without_first, next: 0, comparisons: vec![Comparison::default(); room], columns }
    }

    /// They are only counted unless `KEPT`.
    pub(super) fn next_batch<const KEPT: bool>(&mut self, lanes: impl Lanes) -> Option<Batch<'_>> {
        if self.next == self.rows.len() {
            return None;
        }
        let (len, comparisons) = lanes.outline(
            #[inline(always)]
            || self.compare::<KEPT>(lanes),
        );
        let [firsts, seconds, joins] = self.columns.each_mut().map(Vec::as_mut_slice);
        // Where these go depends on what was found. In the loop that compares, each round would wait for the last.
        let mut end = 0;
        for &Comparison { first, starts, lanes } in &self.comparisons[..if KEPT { comparisons } else { 0 }] {
            store(firsts, end, [first; HALF]);
            store(seconds, end, members_from(lanes[0], starts[0]));
            store(joins, end, members_from(lanes[1], starts[1]));
            end += usize::from(MEMBERS_OF_HALF[usize::from(lanes[0]) % MEMBERS_OF_HALF.len()]);
        }
        Some(Batch { columns: [firsts, seconds, joins].map(|column| &mut column[..end]), len, comparisons })
    }

    /// Returns the matches and the comparisons of a batch.
    #[inline(always)]
    fn compare<const KEPT: bool>(&mut self, lanes: impl Lanes) -> (usize, usize) {
        let offsets = &self.rows.offsets[..];
        let heads = &self.rows.heads[..];
        let comparisons = &mut self.comparisons[..];
        let mut matches = 0;
        let mut len = 0;
        let mut first = self.next;
        for (&tail, &other) in self.rows.tails[first..].iter().zip(&self.without_first[first..]) {
            // The entries after `first` in its row are merged with the other row, a few lanes at a time.
            let mut few = first + 1..offsets[tail as usize + 1] as usize;
            let mut many = offsets[other as usize] as usize..offsets[other as usize + 1] as usize;
            loop {
                let [few_len, many_len] = [few.end - few.start, many.end - many.start];
                let found = lanes.matches(&load(heads, few.start), few_len, &load(heads, many.start), many_len);
                if KEPT {
                    let starts = [few.start as u32, many.start as u32];
                    comparisons[len] = Comparison { first: first as u32, starts, lanes: found };
                }
                matches += found[1].count_ones() as usize;
                len += 1;
                if (few_len <= HALF) & (many_len <= LANES) {
                    break;
                }
                // The lanes that end lower are done with, unless they are the last of their row.
                let few_end = heads[few.start + HALF - 1] | u32::from(few_len <= HALF) << 31;
                let many_end = heads[many.start + LANES - 1] | u32::from(many_len <= LANES) << 31;
                few.start += HALF * usize::from(few_end <= many_end);
                many.start += LANES * usize::from(many_end <= few_end);
            }
            first += 1;
            if len >= BATCH {
                break;
            }
        }
        self.next = first;
        (matches, len)
    }
}
