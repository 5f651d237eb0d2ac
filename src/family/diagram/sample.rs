//! Uniform samples: a random rank is chosen below the exact count, and the member with that rank is found.

use num_bigint::BigUint;
use rand::{RngCore, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::bottom_up::Counts;
use super::{DEAD, Diagram};
use crate::family::budget::MemoryBudget;
use crate::support::{Control, Result};

/// Up to this size the counts of all levels are kept.
const KEEP_ALL_BYTES: u64 = 64 << 20;

/// Long hosts have huge counts at every node, so only some levels' are kept and each batch works out the others.
pub(in crate::family) struct Sampler {
    /// Levels and their counts, from the terminals up to the root.
    kept: Vec<(usize, Counts)>,
    total: BigUint,
    random: ChaCha8Rng,
}

impl Sampler {
    pub(in crate::family) fn new(
        diagram: &Diagram,
        seed: u64,
        budget: &MemoryBudget,
        control: &Control,
    ) -> Result<Self> {
        let depth = diagram.levels.len();
        let mut room = KEEP_ALL_BYTES.min(budget.limit() / 4);
        let mut kept = Vec::new();
        let mut counts = Counts::of_terminals(budget)?;
        for level in (0..depth).rev() {
            let above = counts.above(&diagram.levels[level], false, control)?;
            room = room.saturating_sub(counts.bytes());
            if room > 0 || (depth - 1 - level).is_multiple_of(depth.isqrt()) {
                kept.push((level + 1, counts));
            }
            counts = above;
        }
        Ok(Self { kept, total: counts.get(diagram.root, 0), random: ChaCha8Rng::seed_from_u64(seed) })
    }

    fn sample_rank(&mut self) -> BigUint {
        let bits = self.total.bits();
        loop {
            let digits = (0..bits.div_ceil(32)).map(|_| self.random.next_u32()).collect();
            let rank = BigUint::new(digits) >> (bits.next_multiple_of(32) - bits);
            if rank < self.total {
                return rank;
            }
        }
    }

    /// The next `count` samples, as levels; none if the family is empty. Batch sizes do not change the sequence.
    pub(in crate::family) fn sample(
        &mut self,
        diagram: &Diagram,
        count: usize,
        control: &Control,
    ) -> Result<Vec<Vec<usize>>> {
        if diagram.root == DEAD {
            return Ok(Vec::new());
        }
        let mut walks: Vec<_> = (0..count).map(|_| (diagram.root, self.sample_rank(), Vec::new())).collect();
        let mut level = 0;
        for (bottom, kept) in self.kept.iter().rev() {
            let mut between: Vec<Counts> = Vec::new();
            for nodes in diagram.levels[level + 1..*bottom].iter().rev() {
                between.push(between.last().unwrap_or(kept).above(nodes, false, control)?);
            }
            for below in between.iter().rev().chain([kept]) {
                control.check()?;
                for (node, rank, member) in &mut walks {
                    let [without, with] = diagram.children(level, *node);
                    let skipping = below.get(without, 0);
                    *node = without;
                    if *rank >= skipping {
                        *rank -= skipping;
                        *node = with;
                        member.push(level);
                    }
                }
                level += 1;
            }
        }
        Ok(walks.into_iter().map(|(_, _, member)| member).collect())
    }
}
