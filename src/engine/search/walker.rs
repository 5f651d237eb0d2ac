//! Backtracking over the rows themselves: any pattern, any degree.

use super::account::{Flow, SearchMeter};
use super::arena::Arena;
use super::images::Placement;
use super::plan::{Plan, Tail};
use super::tally::Tally;

pub(super) struct Walker<'a> {
    pub(super) placement: Placement<'a>,
    /// For each level, its next untried image in the pool and where its images end.
    spans: Vec<(usize, usize)>,
    /// For each level of a careful plan, the earlier levels, as bits, that bear on its failure.
    conflicts: Vec<u64>,
}

impl<'a> Walker<'a> {
    pub(super) fn new(arena: &'a Arena<'a>) -> Self {
        Self { placement: Placement::new(arena), spans: Vec::new(), conflicts: Vec::new() }
    }

    pub(super) fn count(&mut self, plan: &Plan, root: u32, tally: &mut Tally, meter: &mut SearchMeter) -> Flow {
        self.walk(plan, root, plan.core, meter, &mut |placement, _| {
            match placement.tail(plan) {
                size if matches!(plan.tail, Tail::Twins(2..)) => tally.add_twins(size as usize),
                ways => tally.add(ways),
            }
            Ok(())
        })
    }

    pub(super) fn list(
        &mut self,
        plan: &Plan,
        root: u32,
        row: &mut [u32],
        meter: &mut SearchMeter,
        emit: &mut super::Emit,
    ) -> Flow {
        self.walk(plan, root, plan.levels.len(), meter, &mut |placement, meter| {
            for (level, &image) in plan.levels.iter().zip(&placement.images) {
                row[level.vertex as usize] = placement.arena.original(image);
            }
            emit(row, meter)
        })
    }

    /// Calls `finish` for each way to place the first `depth` levels.
    fn walk(
        &mut self,
        plan: &Plan,
        root: u32,
        depth: usize,
        meter: &mut SearchMeter,
        finish: &mut dyn FnMut(&mut Placement, &mut SearchMeter) -> Flow,
    ) -> Flow {
        let words = if plan.careful { depth.div_ceil(64) } else { 0 };
        self.spans.resize(depth, (0, 0));
        self.conflicts.resize(depth * words, 0);
        self.placement.begin(root);
        self.spans[0] = (0, 0);
        // The levels below this have led to a copy, so each of their other images must be tried.
        let mut fruitful = 0;
        loop {
            let placement = &mut self.placement;
            let mut level = placement.images.len();
            meter.spend(placement.take_work())?;
            if level == depth {
                finish(placement, meter)?;
                fruitful = depth;
                level -= 1;
            } else {
                let start = self.spans[level - 1].1;
                placement.pool.truncate(start);
                placement.blamed.clear();
                placement.blamed.extend(std::iter::repeat_n(0, words));
                placement.offer_next(plan, level);
                self.spans[level] = (start, placement.pool.len());
                self.conflicts[level * words..]
                    .iter_mut()
                    .zip(&placement.blamed)
                    .for_each(|(word, blame)| *word = *blame);
            }
            while level > 0 && self.spans[level].0 == self.spans[level].1 {
                level = if plan.careful && level >= fruitful { self.jump(level, words) } else { level - 1 };
            }
            if level == 0 {
                return meter.spend(self.placement.take_work());
            }
            fruitful = fruitful.min(level + 1);
            let placement = &mut self.placement;
            placement.retract(level);
            placement.place(placement.pool[self.spans[level].0]);
            self.spans[level].0 += 1;
        }
    }

    /// The latest level that bears on the failure of `level`, which inherits the blame for the rest.
    fn jump(&mut self, level: usize, words: usize) -> usize {
        let (earlier, own) = self.conflicts.split_at_mut(level * words);
        let latest = |word: usize| own[word].checked_ilog2().map(|bit| 64 * word + bit as usize);
        let target = (0..words).rev().find_map(latest).unwrap_or(0);
        own[target / 64] &= !(1 << (target % 64));
        earlier[target * words..][..words].iter_mut().zip(own).for_each(|(word, blame)| *word |= *blame);
        target
    }
}
