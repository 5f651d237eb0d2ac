//! The next level's candidates, less those that a look ahead rules out. Large patterns look far ahead.

use super::dice::Dice;
use super::images::{Flood, Placement};
use super::packing::REGION;
use super::plan::Plan;

/// A search from a beacon gives up after this many darts, as it would at a hub.
const BEACON_DARTS: usize = 30_000;

impl Placement<'_> {
    /// Adds to the pool the images of the next level.
    pub(super) fn offer_next(&mut self, plan: &Plan, index: usize) {
        let level = &plan.levels[index];
        let start = self.pool.len();
        if let Some(later) = plan.levels[index - 1].lookahead.filter(|_| !plan.careful)
            && self.size(plan, &plan.levels[later], false) == 0
        {
            return;
        }
        let bound = if plan.top { self.images[0] } else { u32::MAX };
        if plan.gamble > 0 && !self.has_room(plan, bound) {
            return;
        }
        self.offer(plan, level, plan.induced);
        if let Some((target, steps)) = level.beacon.filter(|_| self.pool.len() > start) {
            self.keep_within(start, target, steps, bound);
        }
        if plan.gamble > 0 {
            self.shuffle(start, plan.gamble);
        }
    }

    fn start_flood(&mut self, levels: impl Iterator<Item = usize>) {
        let Flood { steps, queue, expanded } = &mut self.flood;
        steps.resize(self.graph.vertex_count() as usize, 0);
        queue.drain(..).for_each(|v| steps[v as usize] = 0);
        queue.extend(
            levels.map(|level| self.images[level]).filter(|&v| std::mem::replace(&mut steps[v as usize], 1) == 0),
        );
        *expanded = 0;
        self.work += 20;
    }

    /// The vertex that the flood spreads from next, and one more than its distance.
    fn flood_front(&self) -> Option<(u32, usize)> {
        self.flood.queue.get(self.flood.expanded).map(|&u| (u, self.flood.steps[u as usize].into()))
    }

    /// Spreads from `u` to free vertices below `bound`, and blames the levels that are in the way.
    fn spread(&mut self, u: u32, bound: u32) {
        self.flood.expanded += 1;
        self.work += 8 + 3 * self.graph.degree(u) as u64;
        for &v in self.graph.neighbours(u) {
            if let Some(level) = self.level_at(v) {
                self.blame(level);
            } else if v < bound && self.flood.steps[v as usize] == 0 {
                self.flood.steps[v as usize] = self.flood.steps[u as usize] + 1;
                self.flood.queue.push(v);
            }
        }
    }

    /// False if the branches that hang on the placed levels cannot fit in the free vertices below `bound`.
    fn has_room(&mut self, plan: &Plan, bound: u32) -> bool {
        let branches = &plan.levels[self.images.len() - 1].branches;
        let needed: usize = branches.iter().map(|&(_, size)| size).sum();
        if branches.len() > 1 && !branches.chunks(1).all(|branch| self.reaches(branch, branch[0].1, bound)) {
            return false;
        }
        // With half as much room again as it needs, a pattern seldom gets stuck.
        if self.reaches(branches, needed.max(REGION.min(needed + needed / 2)), bound) {
            return true;
        }
        let mut flood = std::mem::take(&mut self.flood);
        let (sources, region) = flood.queue.split_at(flood.queue.partition_point(|&v| flood.steps[v as usize] == 1));
        let mut fits = region.len() >= needed;
        if fits {
            sources.iter().for_each(|&v| flood.steps[v as usize] = 0);
            (1..).zip(region).for_each(|(slot, &v)| flood.steps[v as usize] = slot);
            fits = self.can_pack(plan, region, |v| usize::from(flood.steps[v as usize]).checked_sub(1));
            self.work += (needed * (100 + region.len())) as u64;
            self.blamed.fill(0);
            (0..if fits { 0 } else { self.images.len() }).for_each(|level| self.blame(level));
        }
        self.flood = flood;
        fits
    }

    /// Whether the branches' levels reach `wanted` free vertices. If not, the flood holds all that they reach.
    fn reaches(&mut self, branches: &[(usize, usize)], wanted: usize, bound: u32) -> bool {
        self.start_flood(branches.iter().map(|&(level, _)| level));
        let enough = self.flood.queue.len() + wanted;
        while self.flood.queue.len() < enough {
            let Some((u, _)) = self.flood_front() else {
                branches.iter().for_each(|&(level, _)| self.blame(level));
                return false;
            };
            if self.graph.degree(u) > enough + self.images.len() {
                break;
            }
            self.spread(u, bound);
        }
        self.blamed.fill(0);
        true
    }

    /// Keeps the offered images that free vertices below `bound` join to level `target` in at most `steps` steps.
    /// The farthest come first, since a path that lingers near its end tends to wall itself in.
    fn keep_within(&mut self, start: usize, target: usize, steps: usize, bound: u32) {
        self.start_flood(std::iter::once(target));
        let blamed = self.blamed.clone();
        let mut darts = 0;
        let mut unreached = start;
        let offered = self.pool.len();
        let finished = loop {
            let Some((u, _)) = self.flood_front().filter(|&(_, next)| next <= steps) else { break true };
            while self.pool.get(unreached).is_some_and(|&v| self.flood.steps[v as usize] > 0) {
                unreached += 1;
            }
            darts += self.graph.degree(u);
            if darts > BEACON_DARTS.min(60 * steps * steps) || unreached == offered {
                break false;
            }
            self.spread(u, bound);
        };
        if finished {
            self.blame(target);
            self.keep(start, 2, |this, v| this.flood.steps[v as usize] > 0);
        }
        if self.pool.len() == offered {
            self.blamed = blamed;
        }
        self.pool[start..].sort_by_key(|&v| !self.flood.steps[v as usize].wrapping_sub(1));
    }

    /// Puts the offered images in an order that `seed` and the partial map decide.
    fn shuffle(&mut self, start: usize, seed: u32) {
        let mut dice = Dice(self.images.iter().rev().take(4).fold(seed.into(), |hash, &v| hash << 13 ^ u64::from(v)));
        let offer = &mut self.pool[start..];
        (1..offer.len()).rev().for_each(|place| offer.swap(place, dice.below(place as u64 + 1) as usize));
        self.work += 3 * offer.len() as u64;
        // Warnsdorff's rule: where room is short, keep to the walls.
        if seed % 4 != 1 && offer.len() <= 16 {
            let mut pool = std::mem::take(&mut self.pool);
            let exits =
                |&v: &u32| self.graph.neighbours(v).iter().take(16).filter(|&&w| self.level_at(w).is_none()).count();
            pool[start..].sort_by_key(exits);
            self.work += 20 * (pool.len() - start) as u64;
            self.pool = pool;
        }
    }
}
