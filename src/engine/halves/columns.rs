//! A chunk's bit columns. A column has one bit for each stored half, and a table has a column for each slot.

use std::ops::Range;

use super::chunk::Chunk;
use super::marks::admission;
use super::plan::{Adjacency, Level, Plan};
use super::walk::Pruner;
use crate::engine::neighbourhoods::{Ball, LANES, Slot};
use crate::pattern::ANY;
use crate::support::cpu::Block;

/// The work of a pass over this many blocks is a nanosecond.
const BLOCKS_PER_NANO: usize = 2;
const HALF_NANOS: usize = 2;
const RANGE_NANOS: usize = 3;

pub(super) struct Columns<'a> {
    plan: &'a Plan,
    /// The levels that are walked.
    probing: &'a [Level],
    /// The blocks in a column.
    pub(super) width: usize,
    /// For each group, the halves that have one of its levels at the slot.
    pub(super) occupied: Vec<Vec<Block>>,
    /// For each of the plan's adjacencies.
    adjacent: Vec<Vec<Block>>,
    /// The halves that avoid the slot.
    pub(super) avoiding: Vec<Block>,
    /// For each of the plan's conditions, the halves that meet it if a probing level takes the slot.
    compatible: Vec<Vec<Block>>,
    /// For each group, the greatest distance of its levels. For each condition that too, and the levels' admissions.
    group_distances: Vec<usize>,
    condition_users: Vec<(usize, u64)>,
    /// For each probing level, the halves that are compatible with the images up to it, and their nonzero blocks.
    partners: Vec<Block>,
    spans: Vec<Range<usize>>,
    suffix: Vec<Block>,
    checks_parents: bool,
}

impl<'a> Columns<'a> {
    pub(super) fn new(plan: &'a Plan, probing: &'a [Level]) -> Self {
        let mut group_distances = vec![0; plan.groups];
        for level in &plan.stored {
            group_distances[level.table] = level.distance.max(group_distances[level.table]);
        }
        let mut condition_users = vec![(0, 0); plan.conditions.len()];
        for (at, level) in probing.iter().enumerate().skip(1) {
            let (distance, admissions) = &mut condition_users[level.table];
            *distance = level.distance.max(*distance);
            *admissions |= admission(at);
        }
        let parent_level = probing.len() - 2;
        Self {
            plan,
            probing,
            width: 0,
            occupied: vec![Vec::new(); plan.groups],
            adjacent: vec![Vec::new(); plan.adjacencies.len()],
            avoiding: Vec::new(),
            compatible: vec![Vec::new(); plan.conditions.len()],
            group_distances,
            condition_users,
            partners: Vec::new(),
            spans: vec![0..0; probing.len()],
            suffix: Vec::new(),
            checks_parents: parent_level > 0 && plan.conditions[probing[parent_level].table].is_selective(),
        }
    }

    pub(super) fn table_count(&self) -> usize {
        self.occupied.len() + self.adjacent.len() + 1 + self.compatible.len()
    }

    /// Also takes from the probing `states` the admissions that no stored half allows. Gives the work.
    #[inline(always)]
    pub(super) fn build(&mut self, ball: &Ball, chunk: &Chunk, states: &mut [u64]) -> u64 {
        let width = chunk.len().div_ceil(Block::BITS);
        self.width = width;
        self.partners.clear();
        self.partners.resize(width * self.probing.len(), Block::EMPTY);
        Block::fill(&mut self.partners, 0..chunk.len());
        self.spans[0] = 0..width;

        let mut blocks = self.mark_occupied(ball, chunk);
        self.avoiding.clear();
        self.avoiding.resize(width * ball.vertices().len(), Block::EMPTY);
        for column in self.avoiding.chunks_exact_mut(width) {
            column.iter_mut().zip(&self.partners).for_each(|(block, &all)| *block = all);
        }
        for occupied in &self.occupied {
            self.avoiding.iter_mut().zip(occupied).for_each(|(block, &taken)| *block = *block & !taken);
        }
        blocks += 2 * self.avoiding.len();
        for (table, &adjacency) in self.adjacent.iter_mut().zip(&self.plan.adjacencies) {
            blocks += spread(ball, adjacency, &self.occupied[adjacency.group], width, table);
        }
        for index in 0..self.compatible.len() {
            blocks += self.combine(ball, index, states);
        }
        let ranges = chunk.batch_count() * (self.plan.stored.len() - 2);
        (blocks / BLOCKS_PER_NANO + HALF_NANOS * chunk.len() + RANGE_NANOS * ranges) as u64
    }

    /// Gives the blocks that it cleared.
    #[inline(always)]
    fn mark_occupied(&mut self, ball: &Ball, chunk: &Chunk) -> usize {
        let Self { plan, width, .. } = *self;
        let mut blocks = 0;
        for (table, &distance) in self.occupied.iter_mut().zip(&self.group_distances) {
            table.clear();
            table.resize(width * ball.within(distance), Block::EMPTY);
            blocks += 2 * table.len();
        }
        for index in 0..chunk.batch_count() {
            let (start, batch) = chunk.batch(index);
            for (level, &slot) in plan.stored.iter().zip(batch.prefix).skip(1) {
                Block::fill(&mut self.occupied[level.table][slot as usize * width..], start..start + batch.tails.len());
            }
        }
        // The root is in every half, and in no column.
        for (place, level) in
            plan.stored[plan.stored.len() - 2..].iter().enumerate().filter(|(_, level)| level.distance > 0)
        {
            for (word, tails) in chunk.tails().chunks(64).enumerate() {
                mark_word(&mut self.occupied[level.table][word / 4..], width, word % 4, tails, place);
            }
        }
        blocks
    }

    /// Makes the table of one condition, and gives the blocks that it passed over.
    #[inline(always)]
    fn combine(&mut self, ball: &Ball, index: usize, states: &mut [u64]) -> usize {
        let width = self.width;
        let condition = &self.plan.conditions[index];
        let (distance, admissions) = self.condition_users[index];
        let table = &mut self.compatible[index];
        table.clear();
        table.extend_from_slice(&self.avoiding[..width * ball.within(distance)]);
        for &required in &condition.required {
            table.iter_mut().zip(&self.adjacent[required]).for_each(|(block, &next_to)| *block = *block & next_to);
        }
        for &forbidden in &condition.forbidden {
            table.iter_mut().zip(&self.adjacent[forbidden]).for_each(|(block, &next_to)| *block = *block & !next_to);
        }
        if let Some(group) = condition.leader {
            let occupied = &self.occupied[group];
            self.suffix.clear();
            self.suffix.resize(width, Block::EMPTY);
            for start in (0..table.len().max(occupied.len())).step_by(width).rev() {
                for (at, above) in (start..).zip(&mut self.suffix) {
                    if let Some(block) = table.get_mut(at) {
                        *block = *block & *above;
                    }
                    *above = *above | occupied.get(at).copied().unwrap_or(Block::EMPTY);
                }
            }
        }
        if condition.is_selective() {
            for (state, column) in states.iter_mut().zip(table.chunks_exact(width)) {
                let is_empty = column.iter().fold(Block::EMPTY, |any, &block| any | block).is_empty();
                *state &= if is_empty { !admissions } else { u64::MAX };
            }
        }
        table.len()
            * (1 + condition.required.len() + condition.forbidden.len() + 2 * usize::from(condition.is_selective()))
    }

    /// The table of a probing level. The root's column has every half.
    #[inline(always)]
    pub(super) fn of_level(&self, level: usize) -> &[Block] {
        if level == 0 { &self.partners[..self.width] } else { &self.compatible[self.probing[level].table] }
    }

    /// The halves that are compatible with the probing walk's first `levels` images. Only the blocks in the span count.
    #[inline(always)]
    pub(super) fn partners(&self, levels: usize) -> (&[Block], Range<usize>) {
        let last = levels.saturating_sub(1);
        (&self.partners[last * self.width..][..self.width], self.spans[last].clone())
    }
}

/// Sets the bit of each of up to 64 halves, in one word of the column of one of its last two images.
#[inline(never)]
fn mark_word(table: &mut [Block], width: usize, word: usize, tails: &[[Slot; 2]], place: usize) {
    let mut bit = 1u64;
    for tail in tails {
        table[tail[place % 2] as usize * width].0[word % 4] |= bit;
        bit <<= 1;
    }
}

/// ORs each slot's column into those of its neighbours, and gives the blocks that it passed over.
#[inline(always)]
fn spread(ball: &Ball, adjacency: Adjacency, occupied: &[Block], width: usize, table: &mut Vec<Block>) -> usize {
    table.clear();
    table.resize(width * ball.vertices().len(), Block::EMPTY);
    let mut blocks = table.len() + occupied.len();
    for (slot, column) in (0..).zip(occupied.chunks_exact(width)).skip(1) {
        let row = ball.padded_row(slot);
        for (at, &block) in column.iter().enumerate().filter(|(_, block)| !block.is_empty()) {
            for (start, lanes) in ball.darts(slot).step_by(LANES).zip(row) {
                for (dart, &head) in (start..).zip(lanes) {
                    if adjacency.label == ANY || ball.edge_label(dart) == Some(adjacency.label) {
                        let target = &mut table[head as usize * width + at];
                        *target = *target | block;
                    }
                }
            }
            blocks += 2 * row.as_flattened().len();
        }
    }
    blocks
}

impl Pruner for Columns<'_> {
    #[inline(always)]
    fn enters(&mut self, level: usize, slot: Slot) -> bool {
        if level == 0 {
            return true;
        }
        let width = self.width;
        let span = self.spans[level - 1].clone();
        let (earlier, later) = self.partners.split_at_mut(level * width);
        let before = &earlier[(level - 1) * width..][span.clone()];
        let column = &self.compatible[self.probing[level].table][slot as usize * width..][span.clone()];
        let mut nonzero = 0u64;
        for (at, ((after, &before), &compatible)) in later[span.clone()].iter_mut().zip(before).zip(column).enumerate()
        {
            *after = before & compatible;
            nonzero |= u64::from(!after.is_empty()) << at;
        }
        let end = u64::BITS - nonzero.leading_zeros();
        self.spans[level] = span.start + nonzero.trailing_zeros() as usize..span.start + end as usize;
        nonzero != 0
    }

    #[inline(always)]
    fn checks_parents(&self) -> bool {
        self.checks_parents
    }

    #[inline(always)]
    fn admits_parent(&mut self, level: usize, slot: Slot) -> bool {
        let (before, span) = self.partners(level);
        let column = &self.of_level(level)[slot as usize * self.width..][span.clone()];
        !before[span].iter().zip(column).fold(Block::EMPTY, |any, (&a, &b)| any | (a & b)).is_empty()
    }
}
