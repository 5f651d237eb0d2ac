//! The copies of one root through each slot or dart of its ball.
//!
//! Each half's number of partners is added to its vertices or edges. A probing half gets that number by a population
//! count, and the stored halves get theirs from vertical counters. An edge between the halves needs the partners by
//! the image of its probing end, so each such end has counters for every slot.

use super::cells::{Cells, Item, items};
use super::consumer::{Consumer, Stored};
use super::counters::{VerticalCounters, full_adder, increment};
use super::pairing::{Blocks, Pairing};
use super::plan::{Level, Plan};
use super::walk::Batch;
use crate::engine::neighbourhoods::{Ball, Slot};
use crate::pattern::Roles;
use crate::support::bits::members;
use crate::support::cpu::{Block, Instructions};

/// Partners are summed in registers, to this many binary digits, before they go to the counters.
const DIGITS: usize = 5;
/// A tally's work on a batch, as a multiple of a count's, and for each half.
const PAIRING_FACTOR: u64 = 3;
const HALF_NANOS: u64 = 4;
const LINK_NANOS: u64 = 3;

/// A probing level with edges to the stored half: their groups and columns, and its partners by slot.
struct LinkedLevel {
    level: usize,
    edges: Vec<(usize, usize)>,
    counters: VerticalCounters,
}

pub(super) struct Tallier {
    stored_items: Vec<Item>,
    probing_items: Vec<Item>,
    linked: Vec<LinkedLevel>,
    counters: VerticalCounters,
    partners: Vec<u64>,
    pub(super) cells: Cells,
    /// The root's copies. No sum is greater, so none has wrapped if this fits in a word.
    pub(super) copies: u128,
}

impl Tallier {
    pub(super) fn new(plan: &Plan, roles: &Roles) -> Self {
        let mut linked = Vec::new();
        for links in plan.links.chunk_by(|a, b| a.1 == b.1).filter(|_| roles.per_edge) {
            let level = links[0].1;
            let edge = |stored: &Level| (stored.table, roles.column([stored.vertex, plan.probing[level].vertex]));
            let edges = links.iter().map(|&(stored, _)| edge(&plan.stored[stored])).collect();
            linked.push(LinkedLevel { level, edges, counters: VerticalCounters::default() });
        }
        Self {
            stored_items: items(&plan.stored, 1, roles),
            probing_items: items(&plan.probing, 0, roles),
            linked,
            counters: VerticalCounters::default(),
            partners: Vec::new(),
            cells: Cells::new(roles),
            copies: 0,
        }
    }

    pub(super) fn start_root(&mut self, ball: &Ball) {
        self.cells.reset(ball);
        self.copies = 0;
    }

    /// Adds the batch's partners in one block to the stored halves' counters.
    #[inline(always)]
    fn count_vertically(&mut self, pairing: &Pairing, at: usize) {
        let Batch { prefix, tails } = pairing.batch;
        let width = pairing.shared.len();
        let blocks = pairing.blocks::<1>(at);
        for tails in tails.chunks((1 << DIGITS) - 1) {
            let digits = sum_vertically(&blocks, tails);
            self.counters.add(at, digits);
            for linked in &mut self.linked {
                if let Some(&slot) = prefix.get(linked.level) {
                    linked.counters.add(slot as usize * width + at, digits);
                    continue;
                }
                for &tail in tails {
                    let slot = tail[linked.level - prefix.len()];
                    linked.counters.add(slot as usize * width + at, blocks.partners(tail));
                }
            }
        }
    }

    /// Adds the edges between the halves, and gives the work.
    #[inline(always)]
    fn add_links(&mut self, cpu: impl Instructions, Stored { ball, columns, .. }: Stored) -> u64 {
        let width = columns.width;
        let mut nanos = 0;
        for LinkedLevel { level, edges, counters } in &self.linked {
            let compatible = columns.of_level(*level);
            for &(group, column) in edges {
                for (slot, occupied) in (0..).zip(columns.occupied[group].chunks_exact(width)).skip(1) {
                    for (at, &halves) in occupied.iter().enumerate().filter(|(_, halves)| !halves.is_empty()) {
                        for (dart, &head) in ball.darts(slot).zip(ball.row(slot)) {
                            let block = head as usize * width + at;
                            if compatible.get(block).is_some_and(|&compatible| !(compatible & halves).is_empty()) {
                                self.cells.add(dart, column, counters.sum(cpu, block, halves));
                                nanos += counters.planes().len() as u64;
                            }
                            nanos += LINK_NANOS;
                        }
                    }
                }
            }
        }
        nanos
    }
}

/// For each stored half of one block, in binary, how many of these probing halves it is a partner of.
#[inline(always)]
fn sum_vertically(blocks: &Blocks<1>, tails: &[[Slot; 2]]) -> [Block; DIGITS] {
    let mut digits = [Block::EMPTY; DIGITS];
    let (fours, rest) = tails.as_chunks::<4>();
    for &[a, b, c, d] in fours {
        let (ones, first_twos) = full_adder(digits[0], blocks.partners(a)[0], blocks.partners(b)[0]);
        let (ones, second_twos) = full_adder(ones, blocks.partners(c)[0], blocks.partners(d)[0]);
        let (twos, carry) = full_adder(digits[1], first_twos, second_twos);
        digits[0] = ones;
        digits[1] = twos;
        increment(&mut digits[2..], carry);
    }
    for &tail in rest {
        increment(&mut digits, blocks.partners(tail)[0]);
    }
    digits
}

impl Consumer for Tallier {
    fn table_count(&self) -> usize {
        self.linked.len() * VerticalCounters::USUAL_PLANES
    }

    #[inline(always)]
    fn start_chunk(&mut self, Stored { ball, columns, .. }: Stored) -> u64 {
        let mut blocks = self.counters.reset(columns.width);
        for linked in &mut self.linked {
            blocks += linked.counters.reset(columns.width * ball.vertices().len());
        }
        blocks as u64 / 2
    }

    #[inline(always)]
    fn take(&mut self, cpu: impl Instructions, stored: Stored, pairing: &Pairing) -> u64 {
        let tails = pairing.batch.tails;
        self.partners.clear();
        self.partners.resize(tails.len(), 0);
        pairing.count_each(cpu, &mut self.partners);
        let total = self.cells.add_batch(stored.ball, &self.probing_items, pairing.batch, &self.partners);
        if total > 0 {
            self.copies += u128::from(total);
            cpu.outline(
                #[inline(always)]
                || {
                    for at in pairing.span.clone() {
                        self.count_vertically(pairing, at);
                    }
                },
            );
        }
        (PAIRING_FACTOR + self.linked.len() as u64) * pairing.nanos() + HALF_NANOS * tails.len() as u64
    }

    #[inline(always)]
    fn finish_chunk(&mut self, cpu: impl Instructions, stored: Stored) -> u64 {
        let Stored { ball, chunk, columns } = stored;
        self.partners.clear();
        self.partners.resize(columns.width * Block::BITS, 0);
        for (digit, plane) in self.counters.planes().enumerate() {
            let words = plane.iter().flat_map(|block| block.0);
            for (partners, word) in self.partners.as_chunks_mut::<64>().0.iter_mut().zip(words) {
                members(word).for_each(|half| partners[half] |= 1 << digit);
            }
        }
        for index in 0..chunk.batch_count() {
            let (start, batch) = chunk.batch(index);
            self.cells.add_batch(ball, &self.stored_items, batch, &self.partners[start..start + batch.tails.len()]);
        }
        2 * HALF_NANOS * chunk.len() as u64 + self.add_links(cpu, stored)
    }
}
