//! The next level's candidates, less those that a look ahead rules out. Large patterns look far ahead.

use super::images::{FreeBfs, LOOKUP_NANOS, PartialMap};
use super::packing::REGION;
use super::plan::MatchingPlan;
use super::random::RandomGenerator;

/// A search from a landmark gives up after this many darts, as it would at a hub.
const LANDMARK_DARTS: usize = 30_000;
/// It also gives up after this many darts times the square of its radius, which is a disc in a mesh.
const DISC_DARTS: usize = 60;
/// Warnsdorff's rule sorts up to this many candidates, and looks at this many neighbours of each.
const WARNSDORFF_LIMIT: usize = 16;
/// With fewer followers, a level's dead ends cost less than to sort its candidates.
const LEAST_FOLLOWERS: usize = 3;

/// The work of starting a breadth-first search, of expanding a vertex, and of each of that one's darts.
const BFS_NANOS: u64 = 20;
const EXPAND_NANOS: u64 = 8;
const DART_NANOS: u64 = 3;
/// The work of packing one level; each vertex of the region takes one more.
const PACK_NANOS: usize = 100;
/// The work for each candidate: of shuffling it, and of counting its free neighbours.
const SHUFFLE_NANOS: u64 = 3;
const WARNSDORFF_NANOS: u64 = 20;

impl PartialMap<'_> {
    /// Adds to the pool the candidates of level `index`, which is the next.
    pub(super) fn push_next_candidates(&mut self, plan: &MatchingPlan, index: usize) {
        let level = &plan.levels[index];
        let start = self.pool.len();
        // Forward checking: a level of the tail that has no candidate now will have none later. This records no
        // conflicts that a jump could rely on, so a backjumping plan goes without.
        if let Some(later) = plan.levels[index - 1].lookahead.filter(|_| !plan.backjumping)
            && self.size(plan, &plan.levels[later], false) == 0
        {
            return;
        }
        let bound = if plan.greatest_root { self.images[0] } else { u32::MAX };
        if plan.restart_seed > 0 && !self.has_room(plan, bound) {
            return;
        }
        self.push_candidates(plan, level, plan.induced);
        if plan.colours > 0 {
            self.keep_colourful(start, plan);
        }
        if level.followers >= LEAST_FOLLOWERS {
            self.leave_least(start, level.followers);
        }
        if let Some((target, steps)) = level.landmark.filter(|_| self.pool.len() > start) {
            self.keep_within(start, target, steps, bound);
        }
        if plan.restart_seed > 0 {
            self.shuffle(start, plan.restart_seed);
        }
    }

    /// Once each level that is left must bring a new colour, keeps the candidates that do.
    fn keep_colourful(&mut self, start: usize, plan: &MatchingPlan) {
        let labels = &self.ranked.vertex_labels;
        let colour = |v: u32| if labels[v as usize] < plan.colours { 1u32 << labels[v as usize] } else { 0 };
        let met = self.images.iter().fold(0, |met, &v| met | colour(v));
        self.work += self.images.len() as u64;
        if (plan.colours - met.count_ones()) as usize >= plan.levels.len() - self.images.len() {
            self.keep(start, LOOKUP_NANOS, |_, v| colour(v) & !met != 0);
            (0..self.images.len()).for_each(|level| self.add_conflict(level));
        }
    }

    /// Removes the least candidates, which the level's followers need. A hub's leaves would otherwise try every set
    /// that is too small.
    fn leave_least(&mut self, start: usize, followers: usize) {
        let end = self.pool.len();
        self.pool[start..].sort_unstable();
        self.pool.drain(start..end.min(start + followers));
        self.work += LOOKUP_NANOS * (end - start) as u64;
    }

    fn start_bfs(&mut self, levels: impl Iterator<Item = usize>) {
        let FreeBfs { steps, queue, expanded } = &mut self.bfs;
        steps.resize(self.graph.vertex_count() as usize, 0);
        queue.drain(..).for_each(|v| steps[v as usize] = 0);
        queue.extend(
            levels.map(|level| self.images[level]).filter(|&v| std::mem::replace(&mut steps[v as usize], 1) == 0),
        );
        *expanded = 0;
        self.work += BFS_NANOS;
    }

    /// The vertex that the search expands next, and one more than its distance.
    fn bfs_front(&self) -> Option<(u32, usize)> {
        self.bfs.queue.get(self.bfs.expanded).map(|&u| (u, self.bfs.steps[u as usize].into()))
    }

    /// Queues the free neighbours of `u` below `bound`. The levels that are in the way join the conflict set.
    fn expand(&mut self, u: u32, bound: u32) {
        self.bfs.expanded += 1;
        self.work += EXPAND_NANOS + DART_NANOS * self.graph.degree(u) as u64;
        for &v in self.graph.neighbours(u) {
            if let Some(level) = self.level_at(v) {
                self.add_conflict(level);
            } else if v < bound && self.bfs.steps[v as usize] == 0 {
                self.bfs.steps[v as usize] = self.bfs.steps[u as usize] + 1;
                self.bfs.queue.push(v);
            }
        }
    }

    /// False if the branches that hang on the placed levels cannot fit in the free vertices below `bound`.
    fn has_room(&mut self, plan: &MatchingPlan, bound: u32) -> bool {
        let branches = &plan.levels[self.images.len() - 1].branches;
        let needed: usize = branches.iter().map(|&(_, size)| size).sum();
        // Each branch needs room by itself, and then all of them together.
        if branches.len() > 1 && !branches.chunks(1).all(|branch| self.reaches(branch, branch[0].1, bound)) {
            return false;
        }
        // With half as much room again as it needs, a pattern seldom gets stuck.
        if self.reaches(branches, needed.max(REGION.min(needed + needed / 2)), bound) {
            return true;
        }
        // The search ran out, so it holds the whole region. Number its vertices in `steps`, and try to pack it.
        let mut bfs = std::mem::take(&mut self.bfs);
        let (sources, region) = bfs.queue.split_at(bfs.queue.partition_point(|&v| bfs.steps[v as usize] == 1));
        let mut fits = region.len() >= needed;
        if fits {
            sources.iter().for_each(|&v| bfs.steps[v as usize] = 0);
            (1..).zip(region).for_each(|(slot, &v)| bfs.steps[v as usize] = slot);
            fits = self.can_pack(plan, region, |v| usize::from(bfs.steps[v as usize]).checked_sub(1));
            self.work += (needed * (PACK_NANOS + region.len())) as u64;
            // A failure to pack may be due to any level.
            self.conflict_set.fill(0);
            (0..if fits { 0 } else { self.images.len() }).for_each(|level| self.add_conflict(level));
        }
        self.bfs = bfs;
        fits
    }

    /// Whether the branches' levels reach `wanted` free vertices. If not, `bfs.queue` holds all that they reach.
    fn reaches(&mut self, branches: &[(usize, usize)], wanted: usize, bound: u32) -> bool {
        self.start_bfs(branches.iter().map(|&(level, _)| level));
        let enough = self.bfs.queue.len() + wanted;
        while self.bfs.queue.len() < enough {
            let Some((u, _)) = self.bfs_front() else {
                branches.iter().for_each(|&(level, _)| self.add_conflict(level));
                return false;
            };
            if self.graph.degree(u) > enough + self.images.len() {
                break;
            }
            self.expand(u, bound);
        }
        self.conflict_set.fill(0);
        true
    }

    /// Keeps the candidates that free vertices below `bound` join to level `target` in at most `steps` steps.
    /// The farthest come first, since a path that lingers near its end tends to wall itself in.
    fn keep_within(&mut self, start: usize, target: usize, steps: usize, bound: u32) {
        self.start_bfs(std::iter::once(target));
        let conflict_set = self.conflict_set.clone();
        let mut darts = 0;
        let mut unreached = start;
        let end = self.pool.len();
        // Only a search that covers the whole radius may remove candidates. It ends early if it has found them all.
        let finished = loop {
            let Some((u, _)) = self.bfs_front().filter(|&(_, next)| next <= steps) else { break true };
            while self.pool.get(unreached).is_some_and(|&v| self.bfs.steps[v as usize] > 0) {
                unreached += 1;
            }
            darts += self.graph.degree(u);
            if darts > LANDMARK_DARTS.min(DISC_DARTS * steps * steps) || unreached == end {
                break false;
            }
            self.expand(u, bound);
        };
        if finished {
            self.add_conflict(target);
            self.keep(start, LOOKUP_NANOS, |this, v| this.bfs.steps[v as usize] > 0);
        }
        // The levels in the search's way are in conflict only if they cost a candidate.
        if self.pool.len() == end {
            self.conflict_set = conflict_set;
        }
        self.pool[start..].sort_by_key(|&v| !self.bfs.steps[v as usize].wrapping_sub(1));
    }

    /// Puts the candidates in an order that `seed` and the partial map decide.
    fn shuffle(&mut self, start: usize, seed: u32) {
        let mut random =
            RandomGenerator(self.images.iter().rev().take(4).fold(seed.into(), |hash, &v| hash << 13 ^ u64::from(v)));
        let candidates = &mut self.pool[start..];
        (1..candidates.len()).rev().for_each(|place| candidates.swap(place, random.below(place as u64 + 1) as usize));
        self.work += SHUFFLE_NANOS * candidates.len() as u64;
        // Warnsdorff's rule: where room is short, keep to the walls.
        if seed % 4 != 1 && candidates.len() <= WARNSDORFF_LIMIT {
            let mut pool = std::mem::take(&mut self.pool);
            let exits = |&v: &u32| {
                self.graph.neighbours(v).iter().take(WARNSDORFF_LIMIT).filter(|&&w| self.level_at(w).is_none()).count()
            };
            pool[start..].sort_by_key(exits);
            self.work += WARNSDORFF_NANOS * (pool.len() - start) as u64;
            self.pool = pool;
        }
    }
}
