//! Restarts for large patterns, where one order can thrash while another succeeds at once.
//!
//! Every attempt would list all the copies if it were left alone, and the first to find one is.

use super::dice::Dice;
use super::order;
use super::plan::Plan;
use crate::pattern::Motif;

/// The patience of the shortest gamble.
const UNIT_NANOS: u64 = 1_000_000;

/// Turns of the planned search, each four times the last, with gambles after each.
pub(super) struct Restarts {
    turn_nanos: u64,
    /// The work still to gamble before the next turn.
    stake: u64,
    /// The stake as a multiple of the turn.
    odds: u64,
    gambles: u32,
}

impl Restarts {
    /// An estimate that is small for the window's size is likely to be right, so the first turn allows for it.
    pub(super) fn new(estimated_nanos: f64, vertices: u32) -> Self {
        let (allowance, odds) =
            if estimated_nanos < 2e4 * f64::from(vertices) { (3.0 * estimated_nanos, 1) } else { (0.0, 8) };
        Self { turn_nanos: 4 * UNIT_NANOS + allowance as u64, stake: 0, odds, gambles: 0 }
    }

    /// The patience for the next attempt, and its plan if it is a gamble. `roots` has the likeliest first.
    pub(super) fn next(&mut self, motif: &Motif, roots: &[u32]) -> (u64, Option<Plan>) {
        if self.stake == 0 {
            let turn = self.turn_nanos;
            self.stake = turn.saturating_mul(self.odds);
            self.turn_nanos = turn.saturating_mul(4);
            return (turn, None);
        }
        self.gambles += 1;
        let patience = luby(self.gambles) * UNIT_NANOS * (motif.size() as u64).div_ceil(128).pow(2);
        self.stake = self.stake.saturating_sub(patience);
        let stays = order::is_hub(motif, roots[0]) || self.gambles % 2 == 1;
        let root = roots[if stays { 0 } else { Dice(self.gambles.into()).below(roots.len() as u64) as usize }];
        (patience, Some(Plan::gamble(motif, &order::by_ears(motif, root, self.gambles), self.gambles)))
    }
}

/// 1, 1, 2, 1, 1, 2, 4, 1, ...: within a logarithmic factor of the best fixed patience, whatever that is.
fn luby(mut index: u32) -> u64 {
    while !(index + 1).is_power_of_two() {
        index -= (1 << index.ilog2()) - 1;
    }
    u64::from(index).div_ceil(2)
}
