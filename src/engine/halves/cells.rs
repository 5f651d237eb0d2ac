//! One root's sums, by the slots or darts of its ball.

use super::plan::Level;
use super::walk::Batch;
use crate::engine::neighbourhoods::{Ball, Slot};
use crate::pattern::Roles;

/// Darts are looked up in a matrix if it has at most this many entries, and else searched for in their rows.
const MOST_MATRIX_ENTRIES: usize = 1 << 18;

/// A vertex of a half, or its edge to an earlier level.
#[derive(Clone, Copy)]
pub(super) struct Item {
    from: usize,
    level: usize,
    column: usize,
}

/// The items of the levels from `first` on.
pub(super) fn items(levels: &[Level], first: usize, roles: &Roles) -> Vec<Item> {
    let mut items = Vec::new();
    for (at, level) in levels.iter().enumerate().skip(first) {
        let item = |from: usize| Item { from, level: at, column: roles.column([levels[from].vertex, level.vertex]) };
        if roles.per_edge {
            items.extend(level.parents.iter().map(|&(parent, _)| item(parent)));
        } else {
            items.push(item(at));
        }
    }
    items
}

pub(super) struct Cells {
    per_edge: bool,
    columns: usize,
    /// A row for each slot or dart.
    pub(super) sums: Vec<u64>,
    /// The dart between two adjacent slots. Other entries are stale.
    matrix: Vec<u32>,
    /// The length of the matrix's rows, or 0 if there is none.
    matrix_width: usize,
}

impl Cells {
    pub(super) fn new(roles: &Roles) -> Self {
        Self {
            per_edge: roles.per_edge,
            columns: roles.columns(),
            sums: Vec::new(),
            matrix: Vec::new(),
            matrix_width: 0,
        }
    }

    /// The sums that a ball needs.
    pub(super) fn len_for(&self, ball: &Ball) -> usize {
        self.columns * if self.per_edge { ball.dart_count() } else { ball.vertices().len() }
    }

    pub(super) fn reset(&mut self, ball: &Ball) {
        self.sums.clear();
        self.sums.resize(self.len_for(ball), 0);
        let width = ball.vertices().len();
        let entries = ball.degrees().len() * width;
        self.matrix_width = if self.per_edge && entries <= MOST_MATRIX_ENTRIES { width } else { 0 };
        if self.matrix_width > 0 {
            self.matrix.resize(self.matrix.len().max(entries), 0);
            for (tail, darts) in (0..).zip(self.matrix[..entries].chunks_exact_mut(width)) {
                for (dart, &head) in ball.darts(tail).zip(ball.padded_row(tail).as_flattened()) {
                    darts[head as usize] = dart as u32;
                }
            }
        }
    }

    #[inline(always)]
    pub(super) fn add(&mut self, row: usize, column: usize, amount: u64) {
        let sum = &mut self.sums[row * self.columns + column];
        *sum = sum.wrapping_add(amount);
    }

    /// Adds each half's `partners` to its items, and gives their total.
    #[inline(never)]
    pub(super) fn add_batch(&mut self, ball: &Ball, items: &[Item], batch: Batch, partners: &[u64]) -> u64 {
        let total = partners.iter().sum();
        for &Item { from, level, column } in items.iter().filter(|_| total > 0) {
            let Some(place) = level.checked_sub(batch.prefix.len()) else {
                self.add(self.row(ball, batch.prefix[from], batch.prefix[level]), column, total);
                continue;
            };
            let halves = batch.tails.iter().zip(partners);
            if !self.per_edge {
                halves.for_each(|(tail, &amount)| self.add(tail[place % 2].into(), column, amount));
            } else if let Some(&slot) = batch.prefix.get(from) {
                halves.for_each(|(tail, &amount)| self.add(self.row(ball, slot, tail[place % 2]), column, amount));
            } else {
                halves.for_each(|(tail, &amount)| self.add(self.row(ball, tail[0], tail[1]), column, amount));
            }
        }
        total
    }

    #[inline(always)]
    fn row(&self, ball: &Ball, from: Slot, slot: Slot) -> usize {
        match self.matrix_width {
            _ if !self.per_edge => slot.into(),
            0 => ball.dart(from, slot),
            width => self.matrix[from as usize * width + slot as usize] as usize,
        }
    }
}
