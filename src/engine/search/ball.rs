//! The vertices near a root, renumbered into the bits of a word.
//!
//! Roots come in descending order and neighbours in that order are near each other, so a ball keeps its rows from
//! root to root until it runs out of bits.

use crate::graph::Graph;
use crate::support::bits::{Word, members};

/// The most levels, and so the greatest radius, that a search in a ball has.
pub(super) const MAX_LEVELS: usize = 31;
/// Slots that may be handed out before a row's end shows that there are too many.
const SLACK: u32 = 256;
/// A root this many numbers below the last one starts a new ball.
const FAR_ROOT: u32 = 16;
/// The work of one ring round the root, with one more for each slot; and of one row, with 1.5 for each dart.
const RING_NANOS: u64 = 8;
const ROW_NANOS: u64 = 5;

/// Each vertex in the ball has a *slot*, and `M` is a set of slots.
pub(super) struct Ball<M> {
    /// `base` plus each vertex's slot. Raising `base` empties the ball.
    slots: Vec<u32>,
    base: u32,
    pub(super) len: u32,
    pub(super) vertices: [u32; SLACK as usize],
    pub(super) rows: [M; 128],
    /// The slots that have a row.
    pub(super) built: M,
    /// The slots of vertices below the root.
    pub(super) lower: M,
    /// The slots within each distance of the root, up to one more than the radius.
    pub(super) near: [M; MAX_LEVELS + 2],
    root: u32,
    pub(super) work: u64,
}

impl<M: Word> Ball<M> {
    pub(super) fn new() -> Self {
        let rows = [M::EMPTY; _];
        let near = [M::EMPTY; _];
        let built = M::EMPTY;
        let lower = M::EMPTY;
        Self { slots: Vec::new(), base: 1, len: 0, vertices: [0; _], rows, built, lower, near, root: 0, work: 0 }
    }

    pub(super) fn clear(&mut self) {
        self.base += self.len;
        if self.base > u32::MAX / 2 {
            self.slots.fill(0);
            self.base = 1;
        }
        self.len = 0;
        self.built = M::EMPTY;
        self.lower = M::EMPTY;
    }

    /// Holds all of a graph that has no more vertices than a mask has bits.
    pub(super) fn hold(&mut self, graph: &Graph) {
        for v in graph.vertices() {
            let heads = graph.neighbours(v).iter();
            self.rows[v as usize] = heads.fold(M::EMPTY, |row, &head| row | M::bit_if(true, head));
        }
        self.built = M::FULL;
        self.near = [M::FULL; _];
    }

    /// Moves to `root` in a graph that it holds whole.
    #[inline(always)]
    pub(super) fn centre_held(&mut self, root: u32) {
        self.near[0] = M::bit_if(true, root);
        self.lower = self.near[0].less_one();
        let around = self.rows[root as usize];
        self.near[2] = members(around).fold(around, |near, slot| near | self.rows[slot]);
    }

    /// Gathers the rows within `radius` of `root`, among the vertices below it if `greatest_root`. False if they do
    /// not fit. Until the next `clear`, roots must descend and `greatest_root` stay the same.
    #[inline(always)]
    pub(super) fn centre(&mut self, graph: &Graph, root: u32, greatest_root: bool, radius: usize) -> bool {
        if self.slots.is_empty() {
            self.slots = vec![0; graph.vertex_count() as usize];
        }
        if self.len > M::BITS - M::BITS / 6 || self.root.wrapping_sub(root) > FAR_ROOT {
            self.clear();
        }
        loop {
            let fresh = self.len == 0;
            if self.gather(graph, root, greatest_root, radius) {
                return true;
            }
            self.clear();
            if fresh {
                return false;
            }
        }
    }

    #[inline(always)]
    fn gather(&mut self, graph: &Graph, root: u32, greatest_root: bool, radius: usize) -> bool {
        if self.len > 0 {
            for passed in root..self.root {
                let slot = self.slots[passed as usize].wrapping_sub(self.base);
                self.lower = self.lower & !M::bit_if(slot < self.len, slot);
            }
        }
        self.root = root;
        let mut slot = self.slots[root as usize].wrapping_sub(self.base);
        if slot >= self.len {
            slot = self.len;
            self.slots[root as usize] = self.base + slot;
            self.vertices[slot as usize] = root;
            self.len += 1;
        }
        let mut ring = M::bit_if(true, slot);
        self.near[0] = ring;
        for distance in 0..=radius {
            for slot in members(ring & !self.built) {
                if !self.build_row(graph, slot, if greatest_root { root } else { u32::MAX }) {
                    return false;
                }
            }
            self.built = self.built | ring;
            let reached = members(ring).fold(M::EMPTY, |reached, slot| reached | self.rows[slot]);
            self.work += RING_NANOS + ring.size();
            ring = reached & !self.near[distance] & if greatest_root { self.lower } else { M::FULL };
            self.near[distance + 1] = self.near[distance] | ring;
        }
        true
    }

    /// Has no branch on the heads: whether one is new is as good as random.
    #[inline(always)]
    fn build_row(&mut self, graph: &Graph, slot: usize, greatest: u32) -> bool {
        let heads = graph.neighbours(self.vertices[slot]);
        if self.len as usize + heads.len() >= SLACK as usize {
            return false;
        }
        let base = self.base;
        let root = self.root;
        let slots = &mut self.slots[..];
        let mut len = self.len;
        let mut row = M::EMPTY;
        let mut lower = self.lower;
        for &head in heads {
            let entry = &mut slots[head as usize];
            let slot = entry.wrapping_sub(base).min(len);
            let wanted = head <= greatest;
            *entry = std::hint::select_unpredictable(wanted, base + slot, 0);
            self.vertices[(len % SLACK) as usize] = head;
            len += u32::from(wanted & (slot == len));
            row = row | M::bit_if(wanted, slot);
            lower = lower | M::bit_if(head < root, slot);
        }
        self.len = len;
        self.rows[slot] = row;
        self.lower = lower;
        self.work += ROW_NANOS + heads.len() as u64 * 3 / 2;
        len <= M::BITS
    }
}
