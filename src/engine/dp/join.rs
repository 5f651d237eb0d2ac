//! The inner loop: which entries of two tables combine, and into what.
//!
//! Sets of host vertices are words, with the bits that the layout gave them. A pair of entries meets a filter of a
//! few instructions, and then [`combine`].
//!
//! # The filter
//!
//! Each entry has a *key*, laid out so that a left key and a right key share a bit only if the pair is part of no copy:
//!
//! | Bits | Over | Left key | Right key | A common bit means |
//! |---|---|---|---|---|
//! | 0..16 | shared vertices | blocked | used | one side uses a vertex that the other blocks |
//! | 16..32 | shared vertices | used | blocked | the same |
//! | 32..36 | forgotten vertices | unsaturated | unused | a vertex misses its last chance of an edge that it needs |
//! | 36..40 | forgotten vertices | unused | unsaturated | the same |
//! | 40..64 | edges | the bit `room` | its edges, in unary | the two have more edges than the pattern |
//!
//! `room` is the number of edges that the left entry lacks. What does not fit in a field is left out, which only lets
//! more pairs through: [`combine`] and the memo make each of these tests again, in full.

use std::sync::Mutex;

use super::depths::Depths;
use super::distances::DistanceMatrix;
use super::fit::PairDistances;
use super::form::{Gluing, RunSource};
use super::leaves::OWNED;
use super::memo::Memo;
use super::shapes::{Outcome, ShapeId, Shapes};
use crate::support::bits::members;
#[cfg(target_arch = "x86_64")]
use crate::support::cpu::Avx2;
use crate::support::cpu::{Instructions, Portable};

/// A join pauses once this many more pairs have passed the filter, or the next many have missed the memo.
pub(super) const PAIRS_PER_PAUSE: u64 = 1 << 14;
pub(super) const MISSES_PER_PAUSE: u64 = 64;
/// Where a key's field for edges starts, and its width.
const EDGES_SHIFT: u32 = 40;
const EDGES_BITS: u32 = u64::BITS - EDGES_SHIFT;

/// A class of partial copies that the rest of the host cannot tell apart.
///
/// A boundary vertex is *open* if it is used and not blocked, *closed* if it is both, and *banned* if it is only
/// blocked: an induced copy cannot use a vertex whose edge to a used one was left out.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Entry {
    pub(super) used: u64,
    pub(super) blocked: u64,
    /// Open vertices that need another edge.
    pub(super) unsaturated: u64,
    pub(super) shape: ShapeId,
    /// The union of the used vertices' marks.
    pub(super) marks: u32,
}

impl Entry {
    /// Entry 0 of every table.
    pub(super) const EMPTY: Self = Self { used: 0, blocked: 0, unsaturated: 0, shape: ShapeId::EMPTY, marks: 0 };

    #[inline(always)]
    pub(super) fn open(&self) -> u64 {
        self.used & !self.blocked
    }

    #[inline(always)]
    fn hash(&self) -> u64 {
        let tail = u64::from(self.shape.0) << 32 | u64::from(self.marks);
        let mixed = self.used.wrapping_mul(0x9e37_79b9_7f4a_7c15) ^ self.blocked.wrapping_mul(0xc2b2_ae3d_27d4_eb4f);
        (mixed.rotate_left(29) ^ tail).wrapping_mul(0xd6e8_feb8_6659_fd93)
    }
}

/// Entries `sides[0]` of the left table and `sides[1]` of the right combine into entry `out`.
#[derive(Clone, Copy)]
pub(super) struct Pair {
    pub(super) out: u32,
    pub(super) sides: [u32; 2],
    /// [`UNCHANGED`] if one side is empty and the other's shape passes through.
    pub(super) transition: u32,
}

pub(super) const UNCHANGED: u32 = u32::MAX;

/// All that is fixed during one join.
pub(super) struct JoinContext<'a> {
    pub(super) shapes: &'a Mutex<Shapes>,
    pub(super) pattern_edges: u32,
    /// The vertices on both sides' boundaries.
    pub(super) shared: u64,
    /// The vertices on a side's boundary and not on the union's. They have no edge outside.
    pub(super) forget: u64,
    /// Distances between the union's boundary vertices, along edges in neither side. Narrow windows may have none.
    pub(super) outside: Option<&'a DistanceMatrix>,
    /// How many paths that share no edge join any two parts of the pattern: 0, 1, or 2 for two or more.
    pub(super) connectivity: u32,
    pub(super) depths: &'a Depths,
    pub(super) adjacency: Option<&'a Adjacency>,
    /// For drawn patterns, by boundary bit.
    pub(super) interleavings: Option<&'a [Vec<RunSource>]>,
}

/// For induced patterns: each boundary vertex's neighbours in the left side, the right side and outside both.
pub(super) struct Adjacency(pub(super) [[u64; 64]; 3]);

impl Adjacency {
    #[inline(always)]
    fn around(&self, place: usize, set: u64) -> u64 {
        members(set).fold(0, |all, bit| all | self.0[place][bit])
    }
}

/// Buffers that outlive a join, and its result.
#[derive(Default)]
pub(super) struct Joiner {
    pub(super) out: Vec<Entry>,
    pub(super) pairs: Vec<Pair>,
    /// Pairs that passed the filter.
    pub(super) tried: u64,
    /// Open addressing into `out`, where 0 is a vacancy.
    slots: Vec<u32>,
    /// For each right entry, its key.
    keys: Vec<u64>,
    /// For each right entry, its open vertices.
    opens: Vec<u64>,
    #[cfg(target_arch = "x86_64")]
    avx2: Option<Avx2>,
}

impl Joiner {
    pub(super) fn new() -> Self {
        Self {
            #[cfg(target_arch = "x86_64")]
            avx2: Avx2::detect(),
            ..Self::default()
        }
    }

    #[cfg(test)]
    pub(super) fn portable() -> Self {
        Self::default()
    }

    /// Combines the left entries from `from` on, which is 0 for a new join, with all right entries. Pauses, so that
    /// the caller can watch time and memory, and returns where to go on.
    pub(super) fn join(&mut self, tables: [&[Entry]; 2], from: usize, context: &JoinContext, memo: &mut Memo) -> usize {
        #[cfg(target_arch = "x86_64")]
        if let Some(cpu) = self.avx2 {
            // SAFETY: `cpu` proves every feature that the function enables.
            return unsafe { self.join_with_avx2(cpu, tables, from, context, memo) };
        }
        self.join_with(Portable, tables, from, context, memo)
    }

    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
    fn join_with_avx2(
        &mut self,
        cpu: Avx2,
        tables: [&[Entry]; 2],
        from: usize,
        context: &JoinContext,
        memo: &mut Memo,
    ) -> usize {
        self.join_with(cpu, tables, from, context, memo)
    }

    #[inline(always)]
    fn join_with(
        &mut self,
        cpu: impl Instructions,
        tables: [&[Entry]; 2],
        from: usize,
        context: &JoinContext,
        memo: &mut Memo,
    ) -> usize {
        let [left, right] = tables;
        let pack = |first: u64, second: u64, third: u64, fourth: u64| {
            let shared = |set: u64| cpu.gather(set, context.shared) & 0xffff;
            let forgotten = |set: u64| cpu.gather(set, context.forget) & 0xf;
            shared(first) | shared(second) << 16 | forgotten(third) << 32 | forgotten(fourth) << 36
        };
        // 1. A new join starts its table, and lays out the right side for the filter, padded to whole vectors.
        if from == 0 {
            self.out.clear();
            self.out.push(Entry::EMPTY);
            self.pairs.clear();
            self.slots.clear();
            self.slots.resize((4 * (left.len() + right.len())).next_power_of_two(), 0);
            self.keys.clear();
            for b in right {
                let edges_in_unary = (1u64 << b.shape.edges().min(EDGES_BITS)) - 1;
                self.keys.push(pack(b.used, b.blocked, !b.used, b.unsaturated) | edges_in_unary << EDGES_SHIFT);
            }
            self.opens.clear();
            self.opens.extend(right.iter().map(Entry::open));
            self.opens.resize(right.len().next_multiple_of(8), 0);
            self.keys.resize(right.len().next_multiple_of(8), u64::MAX);
        }
        let pause = self.tried + PAIRS_PER_PAUSE;
        let pause_misses = memo.misses + MISSES_PER_PAUSE;
        for (i, a) in left.iter().enumerate().skip(from) {
            if self.tried > pause || memo.misses > pause_misses {
                return i;
            }
            // 2. Find what this left entry asks of a partner: a disjoint key, and an open vertex in `near`.
            let room = context.pattern_edges.saturating_sub(a.shape.edges());
            let key = pack(a.blocked, a.used, a.unsaturated, !a.used)
                | if room < EDGES_BITS { 1 << (EDGES_SHIFT + room) } else { 0 };
            // Two parts of a connected pattern share an open vertex, or else a path outside both sides joins them. The
            // shortest is within the left shape's radius. It also has fewer than `room` edges, as the right part takes
            // one, and at most half of that where there are two paths with no edge in common.
            let near = context.outside.filter(|_| context.connectivity > 0 && i > 0).map(|outside| {
                let radius = memo
                    .summary(a.shape)
                    .radius
                    .min((room.saturating_sub(1) >> (context.connectivity - 1)).min(255) as u8);
                outside.near(cpu, a.open() & !context.forget, radius) | a.open()
            });
            // 3. Filter the right entries, 64 at a time.
            for block in (0..right.len()).step_by(64) {
                let mut passed = 0;
                for (at, keys) in self.keys[block..].as_chunks::<8>().0.iter().take(8).enumerate() {
                    passed |= cpu.disjoint(key, keys) << (8 * at);
                }
                if let Some(near) = near {
                    let mut far = 0;
                    for (at, opens) in self.opens[block..].as_chunks::<8>().0.iter().take(8).enumerate() {
                        far |= cpu.disjoint(near, opens) << (8 * at);
                    }
                    // Entry 0 is empty, and so need not be near.
                    passed &= !far | u64::from(block == 0);
                }
                self.tried += u64::from(passed.count_ones());
                // Look-ups miss the cache, and mispredicted branches would keep them from overlapping.
                for b in members(passed).filter(|_| i > 0).filter_map(|offset| right.get(block + offset)) {
                    memo.prefetch([a.shape, b.shape], ranks(cpu, a, b, context.forget));
                }
                // 4. Combine the pairs that passed. Padding may be among them, if the key is 0.
                for j in members(passed).map(|offset| block + offset) {
                    let Some(b) = right.get(j) else { break };
                    if let Some((entry, transition)) = combine(cpu, a, b, context, memo) {
                        let out = self.insert(entry);
                        self.pairs.push(Pair { out, sides: [i as u32, j as u32], transition });
                    }
                }
            }
        }
        left.len()
    }

    /// The index of `entry` in `out`, where it is added if it is new.
    #[inline(always)]
    fn insert(&mut self, entry: Entry) -> u32 {
        if entry.shape == ShapeId::EMPTY {
            return 0;
        }
        let mask = self.slots.len() - 1;
        let mut slot = (entry.hash() >> 32) as usize & mask;
        while self.slots[slot] != 0 {
            if self.out[self.slots[slot] as usize] == entry {
                return self.slots[slot];
            }
            slot = (slot + 1) & mask;
        }
        let index = self.out.len() as u32;
        self.slots[slot] = index;
        self.out.push(entry);
        if 2 * self.out.len() > mask {
            self.grow();
        }
        index
    }

    #[cold]
    fn grow(&mut self) {
        let mask = 4 * self.slots.len() - 1;
        self.slots.clear();
        self.slots.resize(mask + 1, 0);
        for (index, entry) in (0..).zip(&self.out).skip(1) {
            let mut slot = (entry.hash() >> 32) as usize & mask;
            while self.slots[slot] != 0 {
                slot = (slot + 1) & mask;
            }
            self.slots[slot] = index;
        }
    }
}

/// The entry of the union and its transition, unless it is part of no copy that the window must count.
#[inline(always)]
fn combine(
    cpu: impl Instructions,
    a: &Entry,
    b: &Entry,
    context: &JoinContext,
    memo: &mut Memo,
) -> Option<(Entry, u32)> {
    // A closed vertex has all its edges and a banned one may have none, so the other side cannot use either.
    if (a.used & b.blocked) | (a.blocked & b.used) != 0 {
        return None;
    }
    let used = a.used | b.used;
    let mut blocked = a.blocked | b.blocked;
    let mut open = a.open() | b.open();
    // If only one side uses a shared vertex, its edges in the other side are left out of the copy. An induced copy
    // cannot use their other ends, now or later.
    if let Some(adjacency) = context.adjacency {
        let left_out = adjacency.around(1, a.used & !b.used & context.shared)
            | adjacency.around(0, b.used & !a.used & context.shared);
        if left_out & used != 0 {
            return None;
        }
        blocked |= left_out;
    }

    // The union's shape. Beside an empty entry a shape stays as it is, unless an open vertex is forgotten or the runs
    // round one may be renumbered. Otherwise the memo glues the two, and fails if the pattern has no place for that.
    let one_sided = a.shape == ShapeId::EMPTY || b.shape == ShapeId::EMPTY;
    let (shape, transition) =
        if one_sided && open & context.forget == 0 && (context.interleavings.is_none() || open == 0) {
            (ShapeId(a.shape.0 | b.shape.0), UNCHANGED)
        } else {
            let ranks = ranks(cpu, a, b, context.forget);
            let Outcome { shape, transition, closes } = match context.interleavings {
                None => memo.join(context.shapes, [a.shape, b.shape], ranks)?,
                Some(all) => {
                    let interleavings = members(open).map(|bit| all[bit].clone()).collect();
                    let gluing = Gluing { left: ranks[0], right: ranks[1], forget: ranks[2], interleavings };
                    memo.wide(context.shapes, [a.shape, b.shape], gluing)?
                }
            };
            // These were forgotten, or can take no other edge wherever the shape lies in the pattern.
            let closed = cpu.scatter(closes, open);
            blocked |= closed;
            open &= !closed;
            (shape, transition)
        };

    let summary = memo.summary(shape);
    let marks = a.marks | b.marks;
    // Only copies with an owned vertex count. What a part of a connected pattern lacks lies within its radius of an
    // open vertex, so a part with no owned vertex needs one that near.
    if marks & OWNED == 0
        && context.connectivity > 0
        && shape != ShapeId::EMPTY
        && open & context.depths.within(summary.radius) == 0
    {
        return None;
    }
    // The missing edges will lie outside, and a map lengthens no path. So for some placement of the shape, no two open
    // vertices are farther apart outside than they are along the pattern's missing edges.
    let limits = memo.limits(summary);
    if let Some(outside) = context.outside
        && !limits.is_empty()
    {
        let pair_distances = pair_distances(open, outside);
        if !limits.iter().any(|&limit| pair_distances.within(limit)) {
            return None;
        }
    }
    // A closed vertex takes none of its edges outside, so in an induced copy none of them may lead to a used vertex.
    if let Some(adjacency) = context.adjacency
        && adjacency.around(2, used & blocked & !context.forget) & used != 0
    {
        return None;
    }
    // Drop the bits that no later join can depend on, so that more partial copies share an entry: all of them once the
    // pattern is whole, and else the forgotten ones. Unless the copy is induced, a closed vertex also matters only
    // while the rest of the copy could run into it, which is within the radius of an open vertex.
    let mut keep = if summary.whole { 0 } else { !context.forget };
    if let (Some(outside), None) = (context.outside, context.adjacency)
        && blocked & keep != 0
    {
        keep &= outside.near(cpu, open, summary.radius) | open;
    }
    let unsaturated = cpu.scatter(summary.unsaturated, open);
    Some((Entry { used: used & keep, blocked: blocked & keep, unsaturated, shape, marks }, transition))
}

/// The left, right and forgotten sets, by rank among the vertices that are open on either side.
#[inline(always)]
fn ranks(cpu: impl Instructions, a: &Entry, b: &Entry, forget: u64) -> [u64; 3] {
    let open = a.open() | b.open();
    [cpu.gather(a.open(), open), cpu.gather(b.open(), open), cpu.gather(forget, open)]
}

/// `open` has at least two members.
#[inline(always)]
fn pair_distances(open: u64, outside: &DistanceMatrix) -> PairDistances {
    let mut bits = [0; PairDistances::VERTICES];
    let mut rest = open;
    for bit in &mut bits {
        *bit = rest.trailing_zeros() as usize & 63;
        rest &= rest.wrapping_sub(1);
    }
    let distance = |u: usize, v: usize| outside.0[bits[u]][bits[v]];
    // Constant sizes let the compiler unroll.
    match open.count_ones() {
        2 => PairDistances::of(2, distance),
        3 => PairDistances::of(3, distance),
        4 => PairDistances::of(4, distance),
        5 => PairDistances::of(5, distance),
        _ => PairDistances::of(6, distance),
    }
}
