//! Some stored halves of one root, numbered in the order of the walk.

use super::walk::Batch;
use crate::engine::neighbourhoods::Slot;

#[derive(Default)]
pub(super) struct Chunk {
    prefix_length: usize,
    /// For each batch: its prefix, and the number of its first half.
    prefixes: Vec<Slot>,
    starts: Vec<usize>,
    tails: Vec<[Slot; 2]>,
}

impl Chunk {
    #[inline(always)]
    pub(super) fn clear(&mut self) {
        self.prefixes.clear();
        self.starts.clear();
        self.tails.clear();
    }

    #[inline(always)]
    pub(super) fn len(&self) -> usize {
        self.tails.len()
    }

    #[inline(always)]
    pub(super) fn push(&mut self, batch: Batch) {
        self.prefix_length = batch.prefix.len();
        self.prefixes.extend_from_slice(batch.prefix);
        self.starts.push(self.tails.len());
        self.tails.extend_from_slice(batch.tails);
    }

    #[inline(always)]
    pub(super) fn tails(&self) -> &[[Slot; 2]] {
        &self.tails
    }

    #[inline(always)]
    pub(super) fn batch_count(&self) -> usize {
        self.starts.len()
    }

    /// With the number of its first half.
    #[inline(always)]
    pub(super) fn batch(&self, index: usize) -> (usize, Batch<'_>) {
        let start = self.starts[index];
        let end = self.starts.get(index + 1).copied().unwrap_or(self.tails.len());
        let prefix = &self.prefixes[index * self.prefix_length..][..self.prefix_length];
        (start, Batch { prefix, tails: &self.tails[start..end] })
    }

    pub(super) fn image(&self, half: usize, level: usize) -> Slot {
        let (_, batch) = self.batch(self.starts.partition_point(|&start| start <= half) - 1);
        batch.image(self.tails[half], level)
    }
}
