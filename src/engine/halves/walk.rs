//! The maps of one half into a ball, depth first, in batches that differ in their last two levels only.

use super::plan::Level;
use super::split::MOST_LEVELS;
use crate::engine::neighbourhoods::{Ball, LANES, MOST_SLOTS, Region, Slot};
use crate::pattern::ANY;

/// A slot's state has a bit for each level whose image it is next to, then one for each level that it may take, and
/// then this one.
const USED: u64 = 1 << 63;
/// A batch ends once it has this many maps, or after this much work.
const BATCH_MAPS: usize = 256;
/// More than a batch and a row, and a power of two.
const MOST_TAILS: usize = 2 * MOST_SLOTS;
const BATCH_NANOS: u64 = 1 << 16;

const NODE_NANOS: u64 = 30;
const PARENT_NANOS: u64 = 8;
/// For each [`LANES`] darts.
const SCAN_NANOS: u64 = 4;
const PLAIN_SCAN_NANOS: u64 = 3;
const SLOT_NANOS: u64 = 1;

/// The bit of a slot's state that lets `level` take it.
#[inline(always)]
pub(super) const fn admission(level: usize) -> u64 {
    1 << (MOST_LEVELS + level)
}

/// Says which partial maps to extend.
pub(super) trait Pruner {
    /// For any level but the last two.
    fn enters(&mut self, level: usize, slot: Slot) -> bool;

    /// Whether to ask [`admits_parent`](Self::admits_parent) about the last level but one.
    fn checks_parents(&self) -> bool {
        false
    }

    fn admits_parent(&mut self, _level: usize, _: Slot) -> bool {
        true
    }
}

pub(super) struct KeepAll;

impl Pruner for KeepAll {
    #[inline(always)]
    fn enters(&mut self, _: usize, _: Slot) -> bool {
        true
    }
}

/// Some maps of a half: the images that they share, and each one's last two.
#[derive(Clone, Copy)]
pub(super) struct Batch<'a> {
    pub(super) prefix: &'a [Slot],
    pub(super) tails: &'a [[Slot; 2]],
}

impl Batch<'_> {
    #[inline(always)]
    pub(super) fn image(&self, tail: [Slot; 2], level: usize) -> Slot {
        self.prefix.get(level).copied().unwrap_or_else(|| tail[level - self.prefix.len()])
    }
}

/// One level's candidates, as a part of the stack.
#[derive(Clone, Copy, Default)]
struct Frame {
    start: usize,
    next: usize,
    end: usize,
}

pub(super) struct Walk<'a> {
    levels: &'a [Level],
    /// The levels that a slot of each degree may take, and those that a slot above the root may.
    by_degree: Vec<u64>,
    above_root: u64,
    /// The states before any level is placed.
    admissions: Vec<u64>,
    marks: Marks,
    frames: [Frame; MOST_LEVELS + 1],
    depth: usize,
    /// Each after the image of the level before, as in a tail.
    candidates: Vec<[Slot; 2]>,
    tails: Vec<[Slot; 2]>,
    tail_count: usize,
    /// Whether the last level takes any unused, admitted neighbour of the one before.
    ends_plainly: bool,
}

/// A partial map.
struct Marks {
    states: Box<[u64; MOST_SLOTS]>,
    /// 1 if the slot is unused and admits the last level, and else 0.
    open: Box<[u8; MOST_SLOTS]>,
    last_level: usize,
    images: [Slot; MOST_LEVELS + 1],
    nanos: u64,
}

impl<'a> Walk<'a> {
    pub(super) fn new(levels: &'a [Level]) -> Self {
        let admitted = |wanted: &dyn Fn(&Level) -> bool| {
            (1..levels.len()).filter(|&at| wanted(&levels[at])).fold(0, |set, at| set | admission(at))
        };
        let most_degree = levels.iter().map(|level| level.degree).max().unwrap_or(0);
        let last_level = levels.len() - 1;
        let last = &levels[last_level];
        Self {
            levels,
            by_degree: (0..=most_degree).map(|degree| admitted(&|level| level.degree <= degree)).collect(),
            above_root: admitted(&|level| !level.below_root),
            admissions: Vec::new(),
            marks: Marks { states: Box::new([0; _]), open: Box::new([0; _]), last_level, images: [0; _], nanos: 0 },
            frames: [Frame::default(); _],
            depth: 0,
            candidates: vec![[0; 2]],
            tails: vec![[0; 2]; MOST_TAILS],
            tail_count: 0,
            ends_plainly: last.anchor == last_level - 1
                && last.tested == 0
                && last.leader.is_none()
                && !last.has_edge_labels,
        }
    }

    /// Finds the levels that each slot of a new ball may take. The root takes none, so it serves as padding.
    #[inline(always)]
    pub(super) fn admit(&mut self, ball: &Ball, region: Region, skips_least: bool) {
        let vertices = ball.vertices();
        let most_degree = self.by_degree.len() - 1;
        self.admissions.clear();
        self.admissions.extend(ball.degrees().iter().map(|&degree| self.by_degree[most_degree.min(degree.into())]));
        self.admissions.resize(vertices.len(), self.by_degree[most_degree]);
        self.admissions[0] = 0;
        for (admitted, &v) in self.admissions.iter_mut().zip(vertices) {
            *admitted &= if v < vertices[0] { u64::MAX } else { self.above_root };
        }
        for (at, level) in self.levels.iter().enumerate().filter(|(_, level)| level.label != ANY) {
            for (admitted, &v) in self.admissions.iter_mut().zip(vertices) {
                let is_alike = region.host.vertex_labels.get(v as usize) == Some(&level.label);
                *admitted &= if is_alike { u64::MAX } else { !admission(at) };
            }
        }
        if skips_least && let Some(least) = self.admissions.iter_mut().find(|state| **state & admission(1) != 0) {
            *least &= !admission(1);
        }
        self.marks.nanos += SLOT_NANOS * vertices.len() as u64;
    }

    /// Goes back to the first map. The caller may then take admissions out of the states.
    #[inline(always)]
    pub(super) fn restart(&mut self) -> &mut [u64] {
        self.depth = 0;
        self.frames[0] = Frame { start: 0, next: 0, end: 1 };
        self.tail_count = 0;
        let states = &mut self.marks.states[..self.admissions.len()];
        states.copy_from_slice(&self.admissions);
        states
    }

    /// Moves to the next batch, which may be empty. False at the end.
    #[inline(always)]
    pub(super) fn advance(&mut self, ball: &Ball, pruner: &mut impl Pruner) -> bool {
        let Self { levels, marks, frames, candidates, tails, .. } = self;
        let parent_level = levels.len() - 2;
        let mut depth = self.depth;
        let mut count = 0;
        let mut has_more = true;
        if frames[0].next == 0 {
            marks.open_last_level(ball, &levels[parent_level + 1]);
        }
        while count == 0 && marks.nanos < BATCH_NANOS {
            let Frame { mut next, end, .. } = frames[depth];
            if next == end {
                if depth == 0 {
                    has_more = false;
                    break;
                }
                depth -= 1;
                marks.remove(ball, &levels[depth], depth);
            } else if depth == parent_level && self.ends_plainly {
                let taken;
                (taken, count) = marks.extend_plainly(ball, &candidates[next..end], tails);
                frames[depth].next += taken;
            } else if depth == parent_level {
                while next < end && count < BATCH_MAPS {
                    let slot = candidates[next][1];
                    next += 1;
                    marks.place(ball, &levels[depth], depth, slot);
                    count = marks.extend(ball, &levels[depth + 1], depth + 1, tails, count);
                    marks.remove(ball, &levels[depth], depth);
                    marks.nanos += PARENT_NANOS;
                }
                frames[depth].next = next;
            } else {
                let slot = candidates[next][1];
                frames[depth].next += 1;
                marks.nanos += NODE_NANOS;
                if pruner.enters(depth, slot) {
                    marks.place(ball, &levels[depth], depth, slot);
                    depth += 1;
                    let mut filled = marks.extend(ball, &levels[depth], depth, candidates, end);
                    if depth == parent_level && pruner.checks_parents() {
                        marks.nanos += PARENT_NANOS * (filled - end) as u64;
                        for at in end..std::mem::replace(&mut filled, end) {
                            let candidate = candidates[at];
                            candidates[filled] = candidate;
                            filled += usize::from(pruner.admits_parent(depth, candidate[1]));
                        }
                    }
                    frames[depth] = Frame { start: end, next: end, end: filled };
                }
            }
        }
        self.depth = depth;
        self.tail_count = count;
        has_more
    }

    #[inline(always)]
    pub(super) fn batch(&self) -> Batch<'_> {
        Batch { prefix: &self.marks.images[..self.levels.len() - 2], tails: &self.tails[..self.tail_count] }
    }

    /// With the marks of the batch's prefix.
    #[inline(always)]
    pub(super) fn states(&self) -> &[u64] {
        &self.marks.states[..]
    }

    /// The work since the last call.
    #[inline(always)]
    pub(super) fn take_nanos(&mut self) -> u64 {
        std::mem::take(&mut self.marks.nanos)
    }

    /// The share of the walk that is done, if all siblings have equal subtrees.
    pub(super) fn progress(&self) -> f64 {
        let mut done = 0.0;
        let mut share = 1.0;
        for (depth, frame) in self.frames[..=self.depth].iter().enumerate() {
            if frame.start == frame.end {
                return done + share;
            }
            share /= (frame.end - frame.start) as f64;
            done += share * (frame.next - frame.start - usize::from(depth < self.depth)) as f64;
        }
        done
    }
}

impl Marks {
    #[inline(always)]
    fn open_last_level(&mut self, ball: &Ball, last: &Level) {
        let len = ball.vertices().len();
        let admission = admission(self.last_level);
        self.states[ball.within(last.distance)..len].iter_mut().for_each(|state| *state &= !admission);
        for (open, state) in self.open.iter_mut().zip(&self.states[..len]) {
            *open = u8::from(state & admission != 0);
        }
    }

    /// Writes the tails of the first few `parents`, and gives the numbers of both. A walk spends most of its time here.
    #[inline(never)]
    fn extend_plainly(&mut self, ball: &Ball, parents: &[[Slot; 2]], tails: &mut [[Slot; 2]]) -> (usize, usize) {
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
    fn place(&mut self, ball: &Ball, level: &Level, at: usize, slot: Slot) {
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
    fn remove(&mut self, ball: &Ball, level: &Level, at: usize) {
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
    fn extend(&mut self, ball: &Ball, level: &Level, at: usize, out: &mut Vec<[Slot; 2]>, start: usize) -> usize {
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
