//! Restarts for large patterns, where one order can thrash while another succeeds at once.
//!
//! Every attempt would list all the copies if it were left alone, and the first to find one is.

use super::order;
use super::plan::MatchingPlan;
use super::random::RandomGenerator;
use crate::pattern::Motif;

/// The cutoff of the shortest restart.
const UNIT_NANOS: u64 = 1_000_000;
/// A restart's cutoff grows as the square of the pattern's size, in units of this many vertices.
const UNIT_VERTICES: u64 = 128;
const FIRST_TURN_NANOS: u64 = 4 * UNIT_NANOS;
const TURN_GROWTH: u64 = 4;
/// An estimate below this for each vertex of the window is trusted, and the first turn gets this multiple of it.
const TRUSTED_NANOS: f64 = 2e4;
const TRUSTED_MARGIN: f64 = 3.0;
/// Where the estimate is not trusted, restarts get this many times the work of a turn.
const UNTRUSTED_RATIO: u64 = 8;

/// Turns of the planned search, each four times the last, with restarts after each.
pub(super) struct Restarts {
    turn_nanos: u64,
    /// The work left for restarts before the next turn.
    restart_nanos: u64,
    /// The work of the restarts after a turn, as a multiple of the turn.
    restart_ratio: u64,
    restarts: u32,
}

impl Restarts {
    /// An estimate that is small for the window's size is likely to be right, so the first turn allows for it.
    pub(super) fn new(estimated_nanos: f64, vertices: u32) -> Self {
        let (allowance, restart_ratio) = if estimated_nanos < TRUSTED_NANOS * f64::from(vertices) {
            (TRUSTED_MARGIN * estimated_nanos, 1)
        } else {
            (0.0, UNTRUSTED_RATIO)
        };
        Self { turn_nanos: FIRST_TURN_NANOS + allowance as u64, restart_nanos: 0, restart_ratio, restarts: 0 }
    }

    /// The cutoff for the next attempt, and its plan if it is a restart. `roots` has the likeliest first.
    pub(super) fn next(&mut self, motif: &Motif, roots: &[u32]) -> (u64, Option<MatchingPlan>) {
        if self.restart_nanos == 0 {
            let turn = self.turn_nanos;
            self.restart_nanos = turn.saturating_mul(self.restart_ratio);
            self.turn_nanos = turn.saturating_mul(TURN_GROWTH);
            return (turn, None);
        }
        self.restarts += 1;
        let cutoff = luby(self.restarts) * UNIT_NANOS * (motif.size() as u64).div_ceil(UNIT_VERTICES).pow(2);
        self.restart_nanos = self.restart_nanos.saturating_sub(cutoff);
        let stays = order::is_hub(motif, roots[0]) || self.restarts % 2 == 1;
        let root =
            roots[if stays { 0 } else { RandomGenerator(self.restarts.into()).below(roots.len() as u64) as usize }];
        (cutoff, Some(MatchingPlan::for_restart(motif, &order::by_ears(motif, root, self.restarts), self.restarts)))
    }
}

/// 1, 1, 2, 1, 1, 2, 4, 1, ...: within a logarithmic factor of the best fixed cutoff, whatever that is.
fn luby(mut index: u32) -> u64 {
    while !(index + 1).is_power_of_two() {
        index -= (1 << index.ilog2()) - 1;
    }
    u64::from(index).div_ceil(2)
}
