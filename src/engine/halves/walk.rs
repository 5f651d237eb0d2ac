//! The maps of one half into a ball, depth first, in batches that differ in their last two levels only.

use super::marks::{BATCH_MAPS, MOST_TAILS, Marks, admission};
use super::plan::Level;
use super::split::MOST_LEVELS;
use crate::engine::neighbourhoods::{Ball, Region, Slot};
use crate::pattern::ANY;

/// A batch ends after this much work, if not sooner.
const BATCH_NANOS: u64 = 1 << 16;

const NODE_NANOS: u64 = 30;
const PARENT_NANOS: u64 = 8;
const SLOT_NANOS: u64 = 1;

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
            marks: Marks::new(last_level),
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
