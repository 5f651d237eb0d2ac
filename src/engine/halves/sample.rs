//! The owned copies of one root that have given ranks.

use super::consumer::{Consumer, Stored};
use super::pairing::Pairing;
use super::plan::Plan;
use crate::engine::neighbourhoods::Slot;
use crate::support::bits::members;
use crate::support::cpu::{Block, Instructions};

pub(super) struct Sampler<'a> {
    plan: &'a Plan,
    owned_from: u32,
    /// Ascending. Each is taken off when its copy is met.
    pub(super) ranks: &'a [u128],
    /// The rank of the next copy.
    pub(super) passed: u128,
    pub(super) rows: Vec<u32>,
    /// The stored halves that have an owned vertex.
    owned: Vec<Block>,
}

impl<'a> Sampler<'a> {
    pub(super) fn new(plan: &'a Plan, owned_from: u32, ranks: &'a [u128], passed: u128) -> Self {
        Self { plan, owned_from, ranks, passed, rows: Vec::new(), owned: Vec::new() }
    }

    /// Takes off the next rank if it is among the next `count` copies, and gives its place among them.
    #[inline(always)]
    fn next_within(&mut self, count: u64) -> Option<usize> {
        let (&rank, rest) = self.ranks.split_first().filter(|&(&rank, _)| rank - self.passed < count.into())?;
        self.ranks = rest;
        Some((rank - self.passed) as usize)
    }

    fn write(&mut self, stored: Stored, half: usize, pairing: &Pairing, tail: [Slot; 2]) {
        let vertices = stored.ball.vertices();
        let start = self.rows.len();
        self.rows.resize(start + self.plan.size(), 0);
        let row = &mut self.rows[start..];
        for (at, level) in self.plan.stored.iter().enumerate() {
            row[level.vertex as usize] = vertices[stored.chunk.image(half, at) as usize];
        }
        for (at, level) in self.plan.probing.iter().enumerate() {
            row[level.vertex as usize] = vertices[pairing.batch.image(tail, at) as usize];
        }
    }
}

impl Consumer for Sampler<'_> {
    fn start_chunk(&mut self, Stored { ball, columns, .. }: Stored) -> u64 {
        self.owned.clear();
        self.owned.resize(columns.width, Block::EMPTY);
        for (&v, avoiding) in ball.vertices().iter().zip(columns.avoiding.chunks_exact(columns.width)) {
            if v >= self.owned_from {
                self.owned.iter_mut().zip(avoiding).for_each(|(owned, &avoiding)| *owned = *owned | !avoiding);
            }
        }
        columns.avoiding.len() as u64
    }

    #[inline(always)]
    fn take(&mut self, cpu: impl Instructions, stored: Stored, pairing: &Pairing) -> u64 {
        let Some(&next_rank) = self.ranks.first() else { return 0 };
        let owned_from = self.owned_from;
        let is_owned = |slot: &Slot| stored.ball.vertices()[*slot as usize] >= owned_from;
        let owns_prefix = pairing.batch.prefix.iter().any(is_owned);
        if owns_prefix {
            let after = self.passed + u128::from(pairing.count(cpu));
            if after <= next_rank {
                self.passed = after;
                return pairing.nanos();
            }
        }
        for &tail in pairing.batch.tails {
            let owns_half = owns_prefix || tail.iter().any(is_owned);
            for at in pairing.span.clone() {
                let [partners] = pairing.blocks(at).partners(tail);
                let partners = if owns_half { partners } else { partners & self.owned[at] };
                for (index, word) in partners.0.into_iter().enumerate() {
                    let count = u64::from(word.count_ones());
                    while let Some(bit) = self.next_within(count).and_then(|place| members(word).nth(place)) {
                        self.write(stored, at * Block::BITS + 64 * index + bit, pairing, tail);
                    }
                    self.passed += u128::from(count);
                }
            }
        }
        4 * pairing.nanos()
    }
}
