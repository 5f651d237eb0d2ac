//! A map's rows, wherever they are: in memory, in scratch, or in a formula.

use super::prefetch;
use crate::support::bits::Bits;

/// Room for a row that is worked out and not stored.
pub(crate) type ShortRow = [u32; 6];

/// How far ahead in a queue memory is fetched: each step of offsets, row, numbers waits for the one before.
const LOOKAHEAD: [usize; 3] = [24, 16, 8];

/// The rotations of a simple graph, or its rows in any order if it is not drawn.
pub(crate) trait Rows {
    fn vertex_count(&self) -> u32;

    /// The number of `v`'s first dart, which the others follow, and their heads.
    fn row<'a>(&'a self, v: u32, spare: &'a mut ShortRow) -> (usize, &'a [u32]);

    fn has_twists(&self) -> bool;

    fn is_twisted(&self, dart: usize) -> bool;

    /// Hints that the rows of `queue` will be read in turn, and `by_vertex` at their heads.
    fn fetch_ahead<T>(&self, queue: &[u32], by_vertex: &[T]);
}

/// Compressed rows with offsets of either width.
pub(super) struct StoredRows<'a, Offset> {
    pub(super) offsets: &'a [Offset],
    pub(super) heads: &'a [u32],
    pub(super) twists: &'a Bits,
}

impl<Offset: Copy + Into<u64>> StoredRows<'_, Offset> {
    #[inline(always)]
    fn first_dart(&self, v: u32) -> usize {
        self.offsets[v as usize].into() as usize
    }

    #[inline(always)]
    fn neighbours(&self, v: u32) -> &[u32] {
        &self.heads[self.first_dart(v)..self.first_dart(v + 1)]
    }
}

impl<Offset: Copy + Into<u64>> Rows for StoredRows<'_, Offset> {
    fn vertex_count(&self) -> u32 {
        (self.offsets.len() - 1) as u32
    }

    #[inline(always)]
    fn row<'a>(&'a self, v: u32, _: &'a mut ShortRow) -> (usize, &'a [u32]) {
        (self.first_dart(v), self.neighbours(v))
    }

    #[inline(always)]
    fn has_twists(&self) -> bool {
        !self.twists.is_empty()
    }

    #[inline(always)]
    fn is_twisted(&self, dart: usize) -> bool {
        self.twists.get(dart)
    }

    #[inline(always)]
    fn fetch_ahead<T>(&self, queue: &[u32], by_vertex: &[T]) {
        let [far, middle, near] = LOOKAHEAD;
        if let Some(&v) = queue.get(far) {
            prefetch(self.offsets, v as usize);
            // A row may cross a cache line.
            [0, 1].into_iter().for_each(|end| prefetch(self.heads, self.first_dart(queue[middle] + end)));
            self.neighbours(queue[near]).iter().for_each(|&head| prefetch(by_vertex, head as usize));
        }
    }
}
