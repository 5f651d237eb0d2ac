//! A partial map into an arena, and the images that it leaves to a level.

use super::arena::{Arena, dart_between};
use super::plan::{Level, Plan, Tail};
use crate::graph::Graph;
use crate::pattern::ANY;

const BESIDE_ROOT: u16 = 1 << 15;
const LEVEL: u16 = BESIDE_ROOT - 1;
/// Rows up to this long are scanned sooner than reasoned about.
const SHORT_ROW: usize = 16;
/// A search for a beacon gives up after this many darts, as it would at a hub.
const BEACON_DARTS: usize = 30_000;
const PLACE_NANOS: u64 = 14;
const TEST_NANOS: u64 = 6;

pub(super) struct Placement<'a> {
    pub(super) arena: &'a Arena<'a>,
    graph: &'a Graph,
    /// The image of each placed level.
    pub(super) images: Vec<u32>,
    /// The images on offer to the levels, end to end.
    pub(super) pool: Vec<u32>,
    /// For each vertex, one more than the level placed there, and whether it is a neighbour of the root.
    states: Vec<u16>,
    /// For each vertex, how many neighbours it shares with the root; `ring` lists those that share any.
    shared: Vec<u32>,
    ring: Vec<u32>,
    ring_is_current: bool,
    ring_is_below_root: bool,
    /// One more than each vertex's distance from a beacon, during a search from it.
    steps: Vec<u16>,
    queue: Vec<u32>,
    /// The levels, as bits, that narrowed the latest offer. Empty if nobody asks.
    pub(super) blamed: Vec<u64>,
    pub(super) work: u64,
    /// The work that is done once for a root.
    pub(super) root_work: u64,
}

impl<'a> Placement<'a> {
    pub(super) fn new(arena: &'a Arena<'a>) -> Self {
        Self {
            arena,
            graph: &arena.graph,
            images: Vec::new(),
            pool: Vec::new(),
            states: Vec::new(),
            shared: Vec::new(),
            ring: Vec::new(),
            ring_is_current: false,
            ring_is_below_root: false,
            steps: Vec::new(),
            queue: Vec::new(),
            blamed: Vec::new(),
            work: 0,
            root_work: 0,
        }
    }

    /// Forgets all levels and places the root. What is known of a root is kept for the next plan from it.
    pub(super) fn begin(&mut self, plan: &Plan, root: u32) {
        if self.images.first() == Some(&root) {
            self.ring_is_current &= self.ring_is_below_root == plan.top;
            return self.retract(1);
        }
        if self.states.is_empty() {
            self.states = vec![0; self.graph.vertex_count() as usize];
        }
        if let Some(&old) = self.images.first() {
            self.graph.neighbours(old).iter().for_each(|&v| self.states[v as usize] &= LEVEL);
        }
        self.retract(0);
        self.ring_is_current = false;
        self.graph.neighbours(root).iter().for_each(|&v| self.states[v as usize] |= BESIDE_ROOT);
        self.root_work += 20 + 2 * self.graph.degree(root) as u64;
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

    /// Adds to the pool the images of the next level.
    pub(super) fn offer_next(&mut self, plan: &Plan, index: usize) {
        let (level, start) = (&plan.levels[index], self.pool.len());
        if let Some(later) = plan.levels[index - 1].lookahead.filter(|_| !plan.careful)
            && self.size(plan, &plan.levels[later], false) == 0
        {
            return;
        }
        self.offer(plan, level, plan.induced);
        if let Some((target, steps)) = level.beacon.filter(|_| self.pool.len() > start) {
            self.keep_within(start, target, steps, if plan.top { self.images[0] } else { u32::MAX });
        }
    }

    /// The ways to place the levels past the core; for twins, the size of the set that they choose from.
    pub(super) fn tail(&mut self, plan: &Plan) -> u128 {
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
                a * b * c + 2 * size(6) - a * size(3) - b * size(4) - c * size(5)
            }
        }
    }

    /// The work since this was last asked.
    #[inline]
    pub(super) fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.work) + std::mem::take(&mut self.root_work)
    }

    #[inline]
    fn blame(&mut self, level: usize) {
        if let Some(word) = self.blamed.get_mut(level / 64) {
            *word |= 1 << (level % 64);
        }
    }

    /// The level's images are below this.
    #[inline]
    fn bound(&self, level: &Level) -> u32 {
        let bound = if level.below_root { self.images[0] } else { u32::MAX };
        level.below.iter().fold(bound, |bound, &leader| bound.min(self.images[leader]))
    }

    /// The parent whose row is best to scan. Tests against the root are the cheapest, so it is taken last.
    #[inline]
    fn anchor(&self, level: &Level) -> Option<usize> {
        let cost = |&parent: &usize| self.graph.degree(self.images[parent]) * if parent == 0 { 3 } else { 1 };
        level.parents.iter().copied().min_by_key(cost)
    }

    #[inline]
    fn touches(&self, level: usize, v: u32) -> bool {
        match level {
            0 => self.states[v as usize] & BESIDE_ROOT != 0,
            _ => dart_between(self.graph, self.arena.ranked, self.images[level], v).is_some(),
        }
    }

    /// The neighbours of `v`, without those from `bound` up where they are quick to cut off.
    #[inline]
    fn row_below(&self, v: u32, bound: u32) -> &'a [u32] {
        let row = self.graph.neighbours(v);
        let long = self.arena.ranked && row.len() > SHORT_ROW;
        if long && row[row.len() - 1] >= bound { &row[..row.partition_point(|&head| head < bound)] } else { row }
    }

    fn offer(&mut self, plan: &Plan, level: &Level, induced: bool) {
        let (start, bound, anchor) = (self.pool.len(), self.bound(level), self.anchor(level));
        let row = match anchor {
            Some(parent) => self.row_below(self.images[parent], bound),
            None => {
                self.survey_ring(plan);
                &self.ring
            }
        };
        // Whether the root is a parent is tested along with whether a vertex is free.
        let by_root = anchor != Some(0) && level.parents.contains(&0);
        let (mask, wanted) = if by_root { (u16::MAX, BESIDE_ROOT) } else { (LEVEL, 0) };
        self.pool.extend_from_slice(row);
        let mut end = start;
        for &v in row {
            self.pool[end] = v;
            end += usize::from((self.states[v as usize] & mask == wanted) & (v < bound));
        }
        self.pool.truncate(end);
        self.work += 10 + row.len() as u64;
        if let Some(anchor) = anchor.filter(|_| !self.blamed.is_empty()) {
            level.parents.iter().chain(&level.below).for_each(|&earlier| self.blame(earlier));
            for &v in self.row_below(self.images[anchor], bound) {
                self.blame(usize::from(self.states[v as usize] & LEVEL).saturating_sub(1));
            }
        }
        for &parent in level.parents.iter().filter(|&&parent| parent != 0 && Some(parent) != anchor) {
            self.keep(start, TEST_NANOS, |this, v| this.touches(parent, v));
        }
        if level.degree > level.parents.len().max(3) || plan.careful {
            self.keep(start, 2, |this, v| this.graph.degree(v) >= level.degree);
        }
        if level.label != ANY {
            self.keep(start, 2, |this, v| this.arena.vertex_labels[v as usize] == level.label);
        }
        for (&parent, &label) in level.parents.iter().zip(&level.edge_labels).filter(|(_, label)| **label != ANY) {
            self.keep(start, TEST_NANOS, |this, v| {
                let dart = dart_between(this.graph, this.arena.ranked, this.images[parent], v);
                dart.is_some_and(|dart| this.arena.edge_labels[dart] == label)
            });
        }
        if induced {
            self.keep(start, 4 * TEST_NANOS, |this, v| {
                this.stranger_beside(level, v).map(|other| this.blame(other)).is_none()
            });
        }
    }

    #[inline]
    fn keep(&mut self, start: usize, nanos_each: u64, test: impl Fn(&mut Self, u32) -> bool) {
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
    fn stranger_beside(&self, level: &Level, v: u32) -> Option<usize> {
        let is_stranger = |other: &usize| !level.parents.contains(other);
        if self.graph.degree(v) > 4 * self.images.len() {
            return (0..self.images.len()).filter(is_stranger).find(|&other| self.touches(other, v));
        }
        let states = self.graph.neighbours(v).iter().map(|&w| self.states[w as usize] & LEVEL);
        states.filter_map(|state| usize::from(state).checked_sub(1)).find(is_stranger)
    }

    /// How many images `set` has, which for a hub's neighbours takes no scan.
    fn size(&mut self, plan: &Plan, set: &Level, induced: bool) -> usize {
        let plain = !induced && set.label == ANY && set.edge_labels.is_empty();
        let bound = self.bound(set);
        let is_long = |parent: usize| self.graph.degree(self.images[parent]) > SHORT_ROW;
        let with_placed = match set.parents[..] {
            [parent] if plain && self.arena.ranked && is_long(parent) => {
                self.row_below(self.images[parent], bound).len()
            }
            [0, other] | [other, 0] if plain && set.below.is_empty() && plan.top && is_long(0) => {
                self.survey_ring(plan);
                self.shared[self.images[other] as usize] as usize
            }
            _ => {
                let start = self.pool.len();
                self.offer(plan, set, induced);
                let size = self.pool.len() - start;
                self.pool.truncate(start);
                return size;
            }
        };
        let is_member = |&(level, &v): &(usize, &u32)| {
            let joined = |&parent: &usize| {
                plan.levels[level.max(parent)].parents.contains(&level.min(parent)) || self.touches(parent, v)
            };
            v < bound && !set.parents.contains(&level) && set.parents.iter().all(joined)
        };
        let placed = self.images.iter().enumerate().filter(is_member).count();
        self.work += 4 * self.images.len() as u64;
        with_placed - placed
    }

    /// Counts the paths of two steps from the root to each vertex, below the root if the plan stays there.
    fn survey_ring(&mut self, plan: &Plan) {
        if std::mem::replace(&mut self.ring_is_current, true) {
            return;
        }
        if self.shared.is_empty() {
            self.shared = vec![0; self.states.len()];
        }
        self.ring_is_below_root = plan.top;
        self.ring.drain(..).for_each(|v| self.shared[v as usize] = 0);
        let bound = if plan.top { self.images[0] } else { u32::MAX };
        for &middle in self.graph.neighbours(self.images[0]).iter().filter(|&&middle| middle < bound) {
            let row = self.graph.neighbours(middle);
            let mut end = self.ring.len();
            self.ring.extend_from_slice(row);
            for &v in row {
                self.ring[end] = v;
                end += usize::from(self.shared[v as usize] == 0);
                self.shared[v as usize] += 1;
            }
            self.ring.truncate(end);
            self.root_work += 10 + 2 * row.len() as u64;
        }
    }

    /// Keeps the offered images that free vertices below `bound` join to level `target` in at most `steps` steps.
    /// The farthest come first, since a path that lingers near its end tends to wall itself in.
    fn keep_within(&mut self, start: usize, target: usize, steps: usize, bound: u32) {
        if self.steps.is_empty() {
            self.steps = vec![0; self.states.len()];
        }
        self.queue.push(self.images[target]);
        self.steps[self.images[target] as usize] = 1;
        let (mut at, mut darts, mut unreached) = (0, 0, start);
        while let Some(&u) = self.queue.get(at).filter(|&&u| usize::from(self.steps[u as usize]) <= steps) {
            while self.pool.get(unreached).is_some_and(|&v| self.steps[v as usize] > 0) {
                unreached += 1;
            }
            darts += self.graph.degree(u);
            if darts > BEACON_DARTS.min(60 * steps * steps) || unreached == self.pool.len() {
                break;
            }
            at += 1;
            for &v in self.graph.neighbours(u) {
                if let Some(level) = usize::from(self.states[v as usize] & LEVEL).checked_sub(1) {
                    self.blame(level);
                } else if v < bound && self.steps[v as usize] == 0 {
                    self.steps[v as usize] = self.steps[u as usize] + 1;
                    self.queue.push(v);
                }
            }
        }
        if darts <= BEACON_DARTS.min(60 * steps * steps) {
            self.blame(target);
            self.keep(start, 2, |this, v| this.steps[v as usize] > 0);
        }
        self.pool[start..].sort_by_key(|&v| !self.steps[v as usize].wrapping_sub(1));
        self.work += 20 + 3 * darts.min(BEACON_DARTS) as u64;
        self.queue.drain(..).for_each(|v| self.steps[v as usize] = 0);
    }
}
