//! Equal neighbourhoods, for engines that count root by root: one root of each class is searched, and stands for all.
//!
//! `repeats` decides by a sample whether to look. `classes` then finds equal balls in two ways: by `shifts`, for a few
//! nanoseconds a vertex, and by the key of each remaining `ball`, which is compared in full.

mod ball;
mod classes;
mod repeats;
mod shifts;
#[cfg(test)]
mod tests;

pub(super) use ball::{Ball, Growth, LANES, MOST_SLOTS, Reach, Region, Slot};
pub(super) use classes::Classes;
pub(super) use repeats::Repeats;
pub(super) use shifts::looks_like_lattice;

/// The most that the keys of one region take.
pub(super) const TABLE_BYTES: u64 = 16 << 20;
