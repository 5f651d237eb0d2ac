//! A partial map into a ranked graph, and the candidates that it leaves to a level.
//!
//! Between calls, `states` agrees with `images`: a vertex holds one more than the level placed on it, or 0 if it is
//! *free*, and exactly the root's neighbours are `BESIDE_ROOT`. So injectivity and adjacency to the root take one load.
//!
//! A vertex is a candidate for a level if it is free, is below the level's bound, is adjacent to the image of every
//! parent, and has the right labels; in an induced copy it must also be adjacent to no other image. Any further test
//! only removes vertices that lead to no copy.
//!
//! For backjumping, `conflict_set` must get every level past the root whose image ruled out a candidate. One too many
//! only shortens a jump; one too few loses copies.

use super::plan::{Level, MatchingPlan, Tail};
use super::ranked_graph::{RankedGraph, are_adjacent, dart_between};
use super::wedges::Wedges;
use crate::graph::Graph;
use crate::pattern::ANY;

/// The two fields of a vertex's state.
const BESIDE_ROOT: u16 = 1 << 15;
const LEVEL: u16 = BESIDE_ROOT - 1;
/// Rows up to this long are scanned sooner than reasoned about.
const SHORT_ROW: usize = 16;
/// Fewer common neighbours than this are tested one by one, and not by subtracting the placed ones.
const FEW_MIDDLES: usize = 4;
/// The root's row is scanned only if each other parent's is at least this many times as long.
const ROOT_ROW_FACTOR: usize = 3;
/// So many vertices have this degree that to test for it would not pay.
const COMMON_DEGREE: usize = 3;
/// One test of adjacency takes as long as scanning this many darts.
const DARTS_PER_TEST: usize = 4;

/// The work of starting at a root, and of marking each of its neighbours.
const BEGIN_NANOS: u64 = 20;
const MARK_NANOS: u64 = 2;
const PLACE_NANOS: u64 = 14;
/// The work of scanning a row; each dart takes one more.
const SCAN_NANOS: u64 = 20;
/// The work of looking up the wedges to a vertex, and of reading each one's middle.
const WEDGES_NANOS: u64 = 10;
const MIDDLE_NANOS: u64 = 3;
/// The work for each candidate: of reading one number, of a test of adjacency, and of the test for an induced copy.
pub(super) const LOOKUP_NANOS: u64 = 2;
const TEST_NANOS: u64 = 6;
const INDUCED_NANOS: u64 = 4 * TEST_NANOS;
/// The work of asking whether one placed vertex is in a set.
const MEMBERSHIP_NANOS: u64 = 4;

pub(super) struct PartialMap<'a> {
    pub(super) ranked: &'a RankedGraph<'a>,
    pub(super) graph: &'a Graph,
    /// The image of each placed level.
    pub(super) images: Vec<u32>,
    /// The candidates of the levels, end to end.
    pub(super) pool: Vec<u32>,
    /// For each vertex, one more than the level placed there, and whether it is a neighbour of the root.
    states: Vec<u16>,
    wedges: Wedges,
    pub(super) bfs: FreeBfs,
    /// The levels, as bits, that narrowed the latest level's candidates. Empty unless the search backjumps.
    pub(super) conflict_set: Vec<u64>,
    pub(super) work: u64,
    /// The work that is done once for a root.
    pub(super) root_work: u64,
}

/// The state of a breadth-first search through the free vertices.
#[derive(Default)]
pub(super) struct FreeBfs {
    /// One more than the distance to each vertex reached, and 0 for the others.
    pub(super) steps: Vec<u16>,
    pub(super) queue: Vec<u32>,
    pub(super) expanded: usize,
}

impl<'a> PartialMap<'a> {
    pub(super) fn new(ranked: &'a RankedGraph<'a>) -> Self {
        Self {
            ranked,
            graph: &ranked.graph,
            images: Vec::new(),
            pool: Vec::new(),
            states: Vec::new(),
            wedges: Wedges::default(),
            bfs: FreeBfs::default(),
            conflict_set: Vec::new(),
            work: 0,
            root_work: 0,
        }
    }

    /// Forgets all levels and places the root. What is known of a root is kept for the next plan from it.
    pub(super) fn begin(&mut self, root: u32) {
        if self.images.first() == Some(&root) {
            return self.retract(1);
        }
        if self.states.is_empty() {
            self.states = vec![0; self.graph.vertex_count() as usize];
        }
        if let Some(&old) = self.images.first() {
            self.graph.neighbours(old).iter().for_each(|&v| self.states[v as usize] &= LEVEL);
        }
        self.retract(0);

        self.graph.neighbours(root).iter().for_each(|&v| self.states[v as usize] |= BESIDE_ROOT);
        self.root_work += BEGIN_NANOS + MARK_NANOS * self.graph.degree(root) as u64;
        self.place(root);
    }

    #[inline]
    pub(super) fn place(&mut self, v: u32) {
        self.images.push(v);
        self.states[v as usize] |= self.images.len() as u16;
        self.work += PLACE_NANOS;
    }

    /// Keeps only the first `levels` images.
    #[inline]
    pub(super) fn retract(&mut self, levels: usize) {
        self.images[levels..].iter().for_each(|&v| self.states[v as usize] &= BESIDE_ROOT);
        self.images.truncate(levels);
    }

    /// The ways to place the levels past the core; for twins, the size of the set that they choose from.
    pub(super) fn tail(&mut self, plan: &MatchingPlan) -> u128 {
        let mut size = |set: usize| self.size(plan, &plan.sets[set], plan.induced) as u128;
        let a = size(0);
        if a == 0 || matches!(plan.tail, Tail::Twins(_)) {
            return a;
        }
        match (size(1), plan.tail) {
            (0, _) => 0,
            (b, Tail::Pair) => a * b - size(2),
            (b, _) => {
                let c = size(2);
                // Inclusion and exclusion. A triple of equal members is taken away three times, and so put back twice.
                a * b * c + 2 * size(6) - a * size(3) - b * size(4) - c * size(5)
            }
        }
    }

    /// The level whose image `v` is.
    #[inline]
    pub(super) fn level_at(&self, v: u32) -> Option<usize> {
        usize::from(self.states[v as usize] & LEVEL).checked_sub(1)
    }

    /// The work since this was last asked.
    #[inline]
    pub(super) fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.work) + std::mem::take(&mut self.root_work)
    }

    #[inline]
    pub(super) fn add_conflict(&mut self, level: usize) {
        if let Some(word) = self.conflict_set.get_mut(level / 64) {
            *word |= 1 << (level % 64);
        }
    }

    /// The level's candidates are below this: its restrictions, which let only one map onto each copy through.
    #[inline]
    fn bound(&self, level: &Level) -> u32 {
        let bound = if level.below_root { self.images[0] } else { u32::MAX };
        level.below.iter().fold(bound, |bound, &leader| bound.min(self.images[leader]))
    }

    /// The parent whose row is best to scan. Tests against the root are the cheapest, so it is taken last.
    #[inline]
    fn anchor(&self, level: &Level) -> Option<usize> {
        let cost =
            |&parent: &usize| self.graph.degree(self.images[parent]) * if parent == 0 { ROOT_ROW_FACTOR } else { 1 };
        level.parents.iter().copied().min_by_key(cost)
    }

    #[inline]
    pub(super) fn touches(&self, level: usize, v: u32) -> bool {
        match level {
            0 => self.states[v as usize] & BESIDE_ROOT != 0,
            _ => are_adjacent(self.graph, self.ranked.by_degree, self.images[level], v),
        }
    }

    /// The neighbours of `v`, without those from `bound` up where they are quick to cut off.
    #[inline]
    fn row_below(&self, v: u32, bound: u32) -> &'a [u32] {
        let row = self.graph.neighbours(v);
        let long = self.ranked.by_degree && row.len() > SHORT_ROW;
        if long && row[row.len() - 1] >= bound { &row[..row.partition_point(|&head| head < bound)] } else { row }
    }

    /// Appends the candidates of `level` to the pool. Its parents, and the levels that bound it, must be placed.
    pub(super) fn push_candidates(&mut self, plan: &MatchingPlan, level: &Level, induced: bool) {
        let start = self.pool.len();
        let bound = self.bound(level);
        // 1. Take the free vertices below the bound that are adjacent to one parent, the anchor, and also to the root
        // if that is a parent. A level with no parent takes those two steps from the root.
        let anchor;
        if self.reads_wedges(plan, level) {
            self.gather_wedges(plan);
            anchor = level.parents[1..].iter().copied().min_by_key(|&parent| self.wedges.count(self.images[parent]));
            let middles = self.wedges.middles(self.images[anchor.unwrap_or(0)]);
            self.work += WEDGES_NANOS + MIDDLE_NANOS * middles.len() as u64;
            self.pool.extend(middles.filter(|&v| (self.states[v as usize] & LEVEL == 0) & (v < bound)));
        } else {
            anchor = self.anchor(level);
            let row = match anchor {
                Some(parent) => self.row_below(self.images[parent], bound),
                None => {
                    self.gather_wedges(plan);
                    &self.wedges.ring
                }
            };
            // Whether the root is a parent is tested along with whether a vertex is free.
            let by_root = anchor != Some(0) && level.parents.first() == Some(&0);
            let (mask, wanted) = if by_root { (u16::MAX, BESIDE_ROOT) } else { (LEVEL, 0) };
            // This only makes room: the loop overwrites it, with no branch on the test.
            self.pool.extend_from_slice(row);
            let pool = &mut self.pool[..];
            let states = &self.states[..];
            let mut end = start;
            for &v in row {
                pool[end] = v;
                end += usize::from((states[v as usize] & mask == wanted) & (v < bound));
            }
            self.pool.truncate(end);
            self.work += SCAN_NANOS + row.len() as u64;
        }
        if self.pool.len() == start && self.conflict_set.is_empty() {
            return;
        }
        // 2. The parents and the bounds chose these vertices, and each level on a neighbour of the anchor took one
        // away. A free neighbour names the root, which is harmless: a jump goes there only if nothing else is left.
        if let Some(anchor) = anchor.filter(|_| !self.conflict_set.is_empty()) {
            level.parents.iter().chain(&level.below).for_each(|&earlier| self.add_conflict(earlier));
            for &v in self.row_below(self.images[anchor], bound) {
                self.add_conflict(self.level_at(v).unwrap_or(0));
            }
        }
        // 3. Test the other parents, the degree, the labels, and last the edges that an induced copy must not have.
        for &parent in level.parents.iter().filter(|&&parent| parent != 0 && Some(parent) != anchor) {
            self.keep(start, TEST_NANOS, |this, v| this.touches(parent, v));
        }
        if level.degree > level.parents.len().max(COMMON_DEGREE) || plan.backjumping {
            self.keep(start, LOOKUP_NANOS, |this, v| this.graph.degree(v) >= level.degree);
        }
        if level.label != ANY {
            self.keep(start, LOOKUP_NANOS, |this, v| this.ranked.vertex_labels[v as usize] == level.label);
        }
        for (&parent, &label) in level.parents.iter().zip(&level.edge_labels).filter(|(_, label)| **label != ANY) {
            self.keep(start, TEST_NANOS, |this, v| {
                let dart = dart_between(this.graph, this.ranked.by_degree, this.images[parent], v);
                dart.is_some_and(|dart| this.ranked.edge_labels[dart] == label)
            });
        }
        if induced {
            self.keep(start, INDUCED_NANOS, |this, v| {
                this.adjacent_non_parent(level, v).map(|other| this.add_conflict(other)).is_none()
            });
        }
    }

    /// Keeps the candidates from `start` on that pass `test`, in order.
    #[inline]
    pub(super) fn keep(&mut self, start: usize, nanos_each: u64, test: impl Fn(&mut Self, u32) -> bool) {
        let mut end = start;
        for at in start..self.pool.len() {
            let v = self.pool[at];
            self.pool[end] = v;
            end += usize::from(test(self, v));
        }
        self.work += nanos_each * (self.pool.len() - start) as u64;
        self.pool.truncate(end);
    }

    /// A placed level that is next to `v` but no parent of `level`.
    fn adjacent_non_parent(&self, level: &Level, v: u32) -> Option<usize> {
        let is_non_parent = |other: &usize| !level.parents.contains(other);
        if self.graph.degree(v) > DARTS_PER_TEST * self.images.len() {
            return (0..self.images.len()).filter(is_non_parent).find(|&other| self.touches(other, v));
        }
        self.graph.neighbours(v).iter().filter_map(|&w| self.level_at(w)).find(is_non_parent)
    }

    /// How many candidates `set` has, which for a hub's neighbours takes no scan.
    pub(super) fn size(&mut self, plan: &MatchingPlan, set: &Level, induced: bool) -> usize {
        let plain = !induced && set.label == ANY && set.edge_labels.is_empty();
        let bound = self.bound(set);
        let is_long = |parent: usize| self.graph.degree(self.images[parent]) > SHORT_ROW;
        // Two cases have a count at hand that is exact, but for including placed vertices: a long sorted row cut at
        // the bound, and the wedges to the other parent, if they were gathered under this set's bound.
        let with_placed = match set.parents[..] {
            [parent] if plain && self.ranked.by_degree && is_long(parent) => {
                self.row_below(self.images[parent], bound).len()
            }
            [0, other]
                if plain
                    && set.below.is_empty()
                    && set.below_root == plan.greatest_root
                    && self.reads_wedges(plan, set) =>
            {
                self.gather_wedges(plan);
                self.wedges.count(self.images[other])
            }
            _ => {
                let start = self.pool.len();
                self.push_candidates(plan, set, induced);
                let size = self.pool.len() - start;
                self.pool.truncate(start);
                return size;
            }
        };
        if with_placed < FEW_MIDDLES && self.reads_wedges(plan, set) {
            self.work += WEDGES_NANOS;
            let is_free = |&v: &u32| self.level_at(v).is_none();
            return self.wedges.middles(self.images[set.parents[1]]).filter(is_free).count();
        }
        // Take away the placed vertices that the count includes. An edge of the pattern needs no test in the host.
        let is_member = |&(level, &v): &(usize, &u32)| {
            let joined = |&parent: &usize| {
                plan.levels[level.max(parent)].parents.contains(&level.min(parent)) || self.touches(parent, v)
            };
            v < bound && !set.parents.contains(&level) && set.parents.iter().all(joined)
        };
        let placed = self.images.iter().enumerate().filter(is_member).count();
        self.work += MEMBERSHIP_NANOS * self.images.len() as u64;
        with_placed - placed
    }

    #[inline]
    fn gather_wedges(&mut self, plan: &MatchingPlan) {
        let root = self.images[0];
        self.root_work += self.wedges.gather_once(self.graph, root, if plan.greatest_root { root } else { u32::MAX });
    }

    /// Whether the level's images are best read from the wedges, which pay once a hub is the root.
    #[inline]
    fn reads_wedges(&self, plan: &MatchingPlan, level: &Level) -> bool {
        let at_hub = self.ranked.by_degree && !plan.backjumping && self.graph.degree(self.images[0]) > SHORT_ROW;
        at_hub && level.parents.len() > 1 && level.parents[0] == 0
    }
}
