//! Vertical counters: a count for each bit of some blocks, with one plane of blocks for each binary digit.

use crate::support::cpu::{Block, Instructions};

/// Planes come three at a time, which is how they are summed.
const LEAST_PLANES: usize = 6;

/// The sum's two digits, for each bit.
#[inline(always)]
pub(super) fn full_adder(a: Block, b: Block, c: Block) -> (Block, Block) {
    (a ^ b ^ c, (a & b) | ((a ^ b) & c))
}

/// Adds one to the numbers at the bits of `carry`, none of which may overflow.
#[inline(always)]
pub(super) fn increment(digits: &mut [Block], mut carry: Block) {
    for digit in digits {
        (*digit, carry) = (*digit ^ carry, *digit & carry);
    }
}

#[derive(Default)]
pub(super) struct VerticalCounters {
    /// The blocks in a plane.
    len: usize,
    planes: Vec<Block>,
}

impl VerticalCounters {
    /// The planes that memory is set aside for.
    pub(super) const USUAL_PLANES: usize = 32;

    /// Gives the blocks that it cleared.
    #[inline(always)]
    pub(super) fn reset(&mut self, len: usize) -> usize {
        self.len = len;
        self.planes.clear();
        self.planes.resize(LEAST_PLANES * len, Block::EMPTY);
        self.planes.len()
    }

    /// Adds numbers with these binary digits to the counts of one block.
    #[inline(always)]
    pub(super) fn add<const N: usize>(&mut self, block: usize, digits: [Block; N]) {
        const { assert!(N <= LEAST_PLANES) };
        let mut carry = Block::EMPTY;
        let mut at = block;
        for plane in 0..LEAST_PLANES.min(N + 2) {
            let digit = digits.get(plane).copied().unwrap_or(Block::EMPTY);
            (self.planes[at], carry) = full_adder(self.planes[at], digit, carry);
            at += self.len;
        }
        while !carry.is_empty() {
            if at >= self.planes.len() {
                self.planes.resize(self.planes.len() + 3 * self.len, Block::EMPTY);
            }
            let old = self.planes[at];
            self.planes[at] = old ^ carry;
            carry = old & carry;
            at += self.len;
        }
    }

    /// The total of one block's counts at these bits.
    #[inline(always)]
    pub(super) fn sum(&self, cpu: impl Instructions, block: usize, bits: Block) -> u64 {
        let mut sums = [0u64; 4];
        for planes in self.planes.rchunks_exact(3 * self.len) {
            let digits = [planes[block] & bits, planes[self.len + block] & bits, planes[2 * self.len + block] & bits];
            sums = cpu.add_numbers([sums[0] << 3, sums[1] << 3, sums[2] << 3, sums[3] << 3], [digits]);
        }
        sums.iter().sum()
    }

    /// From the least significant.
    #[inline(always)]
    pub(super) fn planes(&self) -> impl ExactSizeIterator<Item = &[Block]> {
        self.planes.chunks_exact(self.len)
    }
}
