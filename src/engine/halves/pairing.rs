//! A batch of probing halves against a chunk's columns.

use std::ops::Range;

use super::walk::Batch;
use crate::engine::neighbourhoods::Slot;
use crate::support::cpu::{Block, Instructions};

/// So many blocks of a half's partners are counted together.
const GROUP: usize = 4;
/// The work for one block of one probing half, and for the half itself, in sixteenths of a nanosecond.
const BLOCK_SIXTEENTHS: usize = 16;
const TAIL_SIXTEENTHS: usize = 16;

pub(super) struct Pairing<'a> {
    pub(super) batch: Batch<'a>,
    /// For each slot, the marking levels of the prefix that it is next to, among other bits.
    pub(super) marks: &'a [u64],
    /// The partners of the prefix, of which only the blocks in `span` count.
    pub(super) shared: &'a [Block],
    pub(super) span: Range<usize>,
    /// The tables of the last two levels.
    pub(super) tables: [&'a [Block]; 2],
}

/// `N` consecutive blocks of a pairing's columns.
pub(super) struct Blocks<'a, const N: usize> {
    shared: [Block; N],
    /// So narrow that an index cannot overflow, which spares a check.
    width: u8,
    tables: [&'a [Block]; 2],
}

impl<const N: usize> Blocks<'_, N> {
    #[inline(always)]
    pub(super) fn partners(&self, tail: [Slot; 2]) -> [Block; N] {
        let mut partners = self.shared;
        for (table, slot) in self.tables.into_iter().zip(tail) {
            let start = usize::from(slot) * usize::from(self.width);
            let column = &table[start..start + N];
            for offset in 0..N {
                partners[offset] = partners[offset] & column[offset];
            }
        }
        partners
    }
}

impl Pairing<'_> {
    #[inline(always)]
    pub(super) fn blocks<const N: usize>(&self, at: usize) -> Blocks<'_, N> {
        let mut shared = [Block::EMPTY; N];
        shared.copy_from_slice(&self.shared[at..at + N]);
        Blocks { shared, width: self.shared.len() as u8, tables: [&self.tables[0][at..], &self.tables[1][at..]] }
    }

    /// The pairs in the batch.
    #[inline(always)]
    pub(super) fn count(&self, cpu: impl Instructions) -> u64 {
        cpu.outline(
            #[inline(always)]
            || {
                let mut sums = [0; 4];
                for at in self.span.clone().step_by(GROUP) {
                    sums = match self.span.end - at {
                        1 => self.count_blocks::<1>(cpu, at, sums),
                        2 => self.count_blocks::<2>(cpu, at, sums),
                        3 => self.count_blocks::<3>(cpu, at, sums),
                        _ => self.count_blocks::<GROUP>(cpu, at, sums),
                    };
                }
                sums.iter().sum()
            },
        )
    }

    #[inline(always)]
    fn count_blocks<const N: usize>(&self, cpu: impl Instructions, at: usize, mut sums: [u64; 4]) -> [u64; 4] {
        let blocks = self.blocks::<N>(at);
        for &tail in self.batch.tails {
            sums = cpu.add_ones(sums, blocks.partners(tail));
        }
        sums
    }

    /// Adds each half's number of partners to its count.
    #[inline(always)]
    pub(super) fn count_each(&self, cpu: impl Instructions, counts: &mut [u64]) {
        cpu.outline(
            #[inline(always)]
            || {
                for at in self.span.clone().step_by(GROUP) {
                    match self.span.end - at {
                        1 => self.count_each_in::<1>(cpu, at, counts),
                        2 => self.count_each_in::<2>(cpu, at, counts),
                        3 => self.count_each_in::<3>(cpu, at, counts),
                        _ => self.count_each_in::<GROUP>(cpu, at, counts),
                    }
                }
            },
        );
    }

    #[inline(always)]
    fn count_each_in<const N: usize>(&self, cpu: impl Instructions, at: usize, counts: &mut [u64]) {
        let blocks = self.blocks::<N>(at);
        for (&tail, count) in self.batch.tails.iter().zip(counts) {
            *count += cpu.add_ones([0; 4], blocks.partners(tail)).iter().sum::<u64>();
        }
    }

    /// The work of a [`count`](Self::count).
    #[inline(always)]
    pub(super) fn nanos(&self) -> u64 {
        (self.batch.tails.len() * (TAIL_SIXTEENTHS + BLOCK_SIXTEENTHS * self.span.len()) / 16) as u64
    }
}
