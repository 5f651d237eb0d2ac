//! A partial map of a half, with marks on the slots from which the next level's candidates are read without a branch.

use super::plan::Level;
use super::split::MOST_LEVELS;
use crate::engine::neighbourhoods::{Ball, LANES, MOST_SLOTS, Slot};

/// A slot's state has a bit for each level whose image it is next to, then one for each level that it may take, and
/// then this one.
const USED: u64 = 1 << 63;
/// A batch ends once it has this many maps.
pub(super) const BATCH_MAPS: usize = 256;
/// More than a batch and a row, and a power of two.
pub(super) const MOST_TAILS: usize = 2 * MOST_SLOTS;

/// For each [`LANES`] darts.
const SCAN_NANOS: u64 = 4;
const PLAIN_SCAN_NANOS: u64 = 3;

/// The bit of a slot's state that lets `level` take it.
#[inline(always)]
pub(super) const fn admission(level: usize) -> u64 {
    1 << (MOST_LEVELS + level)
}

pub(super) struct Marks {
    pub(super) states: Box<[u64; MOST_SLOTS]>,
    /// 1 if the slot is unused and admits the last level, and else 0.
    open: Box<[u8; MOST_SLOTS]>,
    last_level: usize,
    pub(super) images: [Slot; MOST_LEVELS + 1],
    /// The work so far.
    pub(super) nanos: u64,
}

impl Marks {
    pub(super) fn new(last_level: usize) -> Self {
        Self { states: Box::new([0; _]), open: Box::new([0; _]), last_level, images: [0; _], nanos: 0 }
    }

    #[inline(always)]
    pub(super) fn open_last_level(&mut self, ball: &Ball, last: &Level) {
        let len = ball.vertices().len();
        let admission = admission(self.last_level);
        self.states[ball.within(last.distance)..len].iter_mut().for_each(|state| *state &= !admission);
        for (open, state) in self.open.iter_mut().zip(&self.states[..len]) {
            *open = u8::from(state & admission != 0);
        }
    }

    /// Writes the tails of the first few `parents`, and gives the numbers of both. A walk spends most of its time here.
    #[inline(never)]
    pub(super) fn extend_plainly(
        &mut self,
        ball: &Ball,
        parents: &[[Slot; 2]],
        tails: &mut [[Slot; 2]],
    ) -> (usize, usize) {
        let tails = &mut tails[..MOST_TAILS];
        let open = &*self.open;
        let mut taken = 0;
        let mut count = 0;
        let mut scanned = 0;
        for &[_, parent] in parents {
            let row = ball.padded_row(parent);
            for lanes in row {
                for &head in lanes {
                    tails[count % MOST_TAILS] = [parent, head];
                    count += usize::from(open[head as usize % MOST_SLOTS]);
                }
            }
            scanned += row.len();
            taken += 1;
            if count >= BATCH_MAPS {
                break;
            }
        }
        self.nanos += PLAIN_SCAN_NANOS * scanned as u64;
        (taken, count)
    }

    #[inline(always)]
    pub(super) fn place(&mut self, ball: &Ball, level: &Level, at: usize, slot: Slot) {
        self.images[at] = slot;
        self.states[slot as usize % MOST_SLOTS] |= USED;
        self.open[slot as usize % MOST_SLOTS] = 0;
        if level.marks {
            for lanes in ball.padded_row(slot) {
                lanes.iter().for_each(|&head| self.states[head as usize % MOST_SLOTS] |= 1 << at);
                self.nanos += SCAN_NANOS;
            }
        }
    }

    #[inline(always)]
    pub(super) fn remove(&mut self, ball: &Ball, level: &Level, at: usize) {
        let slot = self.images[at];
        let state = &mut self.states[slot as usize % MOST_SLOTS];
        *state &= !USED;
        self.open[slot as usize % MOST_SLOTS] = u8::from(*state & admission(self.last_level) != 0);
        if level.marks {
            for lanes in ball.padded_row(slot) {
                lanes.iter().for_each(|&head| self.states[head as usize % MOST_SLOTS] &= !(1 << at));
            }
        }
    }

    /// Writes the candidates of a level from `out[start]` on, each after the level before's image. Gives their end.
    #[inline(always)]
    pub(super) fn extend(
        &mut self,
        ball: &Ball,
        level: &Level,
        at: usize,
        out: &mut Vec<[Slot; 2]>,
        start: usize,
    ) -> usize {
        let row = ball.padded_row(self.images[level.anchor]);
        if out.len() < start + LANES * row.len() {
            out.resize(2 * (start + LANES * row.len()), [0; 2]);
        }
        let near = ball.within(level.distance) as Slot;
        let bound = level.leader.map_or(near, |leader| near.min(self.images[leader]));
        let wanted = level.adjacent | admission(at);
        let tested = level.tested | admission(at) | USED;
        let before = self.images[at - 1];
        let mut end = start;
        for lanes in row {
            let window = &mut out[end..end + LANES];
            let mut kept = 0;
            for &head in lanes {
                window[kept % LANES] = [before, head];
                kept += usize::from((self.states[head as usize % MOST_SLOTS] & tested == wanted) & (head < bound));
            }
            end += kept;
        }
        self.nanos += SCAN_NANOS * row.len() as u64;
        if level.has_edge_labels { start + self.keep_labelled(ball, level, &mut out[start..end]) } else { end }
    }

    /// Moves the candidates whose edges have the right labels to the front, and counts them.
    fn keep_labelled(&mut self, ball: &Ball, level: &Level, candidates: &mut [[Slot; 2]]) -> usize {
        let mut kept = 0;
        for at in 0..candidates.len() {
            let candidate = candidates[at];
            candidates[kept] = candidate;
            kept += usize::from(level.parents.iter().all(|&(parent, label)| {
                self.nanos += SCAN_NANOS * (1 + ball.padded_row(self.images[parent]).len() as u64);
                ball.edge_label(ball.dart(self.images[parent], candidate[1])) == Some(label)
            }));
        }
        kept
    }
}
