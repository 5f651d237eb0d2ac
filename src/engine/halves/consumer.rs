//! What becomes of the pairs that gluing finds.

use super::chunk::Chunk;
use super::columns::Columns;
use super::pairing::Pairing;
use crate::engine::neighbourhoods::Ball;
use crate::support::cpu::Instructions;

/// A chunk, while it is being glued.
#[derive(Clone, Copy)]
pub(super) struct Stored<'a> {
    pub(super) ball: &'a Ball,
    pub(super) chunk: &'a Chunk,
    pub(super) columns: &'a Columns<'a>,
}

/// Each method gives its work, and is inlined where the processor's features are on.
pub(super) trait Consumer {
    /// How many tables' worth of memory it keeps for a chunk.
    fn table_count(&self) -> usize {
        0
    }

    fn start_chunk(&mut self, _: Stored) -> u64 {
        0
    }

    fn take(&mut self, cpu: impl Instructions, stored: Stored, pairing: &Pairing) -> u64;

    fn finish_chunk(&mut self, _: impl Instructions, _: Stored) -> u64 {
        0
    }
}

#[derive(Default)]
pub(super) struct Counter(pub(super) u128);

impl Consumer for Counter {
    #[inline(always)]
    fn take(&mut self, cpu: impl Instructions, _: Stored, pairing: &Pairing) -> u64 {
        self.0 += u128::from(pairing.count(cpu));
        pairing.nanos()
    }
}
