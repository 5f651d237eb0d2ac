//! Backtracking over the rows themselves: any pattern, any degree.

use super::account::{Flow, SearchMeter};
use super::images::PartialMap;
use super::plan::{MatchingPlan, Tail};
use super::ranked_graph::RankedGraph;
use super::running_count::RunningCount;

pub(super) struct RowSearch<'a> {
    pub(super) partial: PartialMap<'a>,
    /// For each level, its next untried candidate in the pool and where its candidates end.
    spans: Vec<(usize, usize)>,
    /// For each level of a backjumping plan, the earlier levels, as bits, that bear on its failure.
    conflicts: Vec<u64>,
}

impl<'a> RowSearch<'a> {
    pub(super) fn new(ranked: &'a RankedGraph<'a>) -> Self {
        Self { partial: PartialMap::new(ranked), spans: Vec::new(), conflicts: Vec::new() }
    }

    pub(super) fn count(
        &mut self,
        plan: &MatchingPlan,
        root: u32,
        counter: &mut RunningCount,
        meter: &mut SearchMeter,
    ) -> Flow {
        self.walk(plan, root, plan.core, meter, &mut |partial, _| {
            match partial.tail(plan) {
                size if matches!(plan.tail, Tail::Twins(2..)) => counter.add_twins(size as usize),
                ways => counter.add(ways),
            }
            Ok(())
        })
    }

    pub(super) fn list(
        &mut self,
        plan: &MatchingPlan,
        root: u32,
        row: &mut [u32],
        meter: &mut SearchMeter,
        emit: &mut super::Emit,
    ) -> Flow {
        self.walk(plan, root, plan.levels.len(), meter, &mut |partial, meter| {
            for (level, &image) in plan.levels.iter().zip(&partial.images) {
                row[level.vertex as usize] = partial.ranked.original(image);
            }
            emit(row, meter)
        })
    }

    /// Calls `finish` for each way to place the first `depth` levels.
    ///
    /// Each round of the loop starts with one more vertex just placed. The pool is a stack of the levels' candidates.
    fn walk(
        &mut self,
        plan: &MatchingPlan,
        root: u32,
        depth: usize,
        meter: &mut SearchMeter,
        finish: &mut dyn FnMut(&mut PartialMap, &mut SearchMeter) -> Flow,
    ) -> Flow {
        let words = if plan.backjumping { depth.div_ceil(64) } else { 0 };
        self.spans.resize(depth, (0, 0));
        self.conflicts.resize(depth * words, 0);
        self.partial.begin(root);
        self.spans[0] = (0, 0);
        // The levels below this have led to a copy, so each of their other candidates must be tried.
        let mut solved_levels = 0;
        loop {
            let partial = &mut self.partial;
            let mut level = partial.images.len();
            meter.spend(partial.take_work())?;
            // 1. Hand over a full map, or else find the next level's candidates and its conflict set.
            if level == depth {
                finish(partial, meter)?;
                solved_levels = depth;
                level -= 1;
            } else {
                let start = self.spans[level - 1].1;
                partial.pool.truncate(start);
                partial.conflict_set.clear();
                partial.conflict_set.extend(std::iter::repeat_n(0, words));
                partial.push_next_candidates(plan, level);
                self.spans[level] = (start, partial.pool.len());
                self.conflicts[level * words..]
                    .iter_mut()
                    .zip(&partial.conflict_set)
                    .for_each(|(word, levels)| *word = *levels);
            }
            // 2. Go back to a level that has an untried candidate. Conflict-directed backjumping skips the levels that
            // had no part in a failure, since their other candidates would fail alike.
            while level > 0 && self.spans[level].0 == self.spans[level].1 {
                level = if plan.backjumping && level >= solved_levels { self.jump(level, words) } else { level - 1 };
            }
            if level == 0 {
                return meter.spend(self.partial.take_work());
            }
            // 3. Place that candidate.
            solved_levels = solved_levels.min(level + 1);
            let partial = &mut self.partial;
            partial.retract(level);
            partial.place(partial.pool[self.spans[level].0]);
            self.spans[level].0 += 1;
        }
    }

    /// The latest level that bears on the failure of `level`, which inherits the rest of its conflict set.
    fn jump(&mut self, level: usize, words: usize) -> usize {
        let (earlier, own) = self.conflicts.split_at_mut(level * words);
        let latest = |word: usize| own[word].checked_ilog2().map(|bit| 64 * word + bit as usize);
        let target = (0..words).rev().find_map(latest).unwrap_or(0);
        own[target / 64] &= !(1 << (target % 64));
        earlier[target * words..][..words].iter_mut().zip(own).for_each(|(word, levels)| *word |= *levels);
        target
    }
}
