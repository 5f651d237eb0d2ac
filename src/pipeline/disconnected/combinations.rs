//! Listing a disconnected pattern by trying every combination of its components' copies.

use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::assembly::Assembly;
use crate::pipeline::batches::OnRow;
use crate::pipeline::list::each_copy;
use crate::pipeline::plan::Plan;
use crate::pipeline::prefix::{Prefix, another_order};
use crate::pipeline::task::Task;
use crate::support::{Control, Result};

const TRIES_BETWEEN_CHECKS: u64 = 1 << 16;
/// The caches take at most an eighth of a memory budget, at four bytes a number.
const BUDGET_BYTES_PER_NUMBER: u64 = 32;
/// The sample that judges combinations must hold this many copies.
const SAMPLE_COPIES: u32 = 16;

/// The copies of one kind of component: the first ones, and a plan that lists them all again.
struct CachedCopies {
    plan: Plan,
    rows: Vec<u32>,
    /// The cached copies as they were listed, if there may be more.
    more_after: Option<Prefix>,
}

impl CachedCopies {
    /// `None` if there is no copy.
    fn new(plan: Plan, most_copies: usize) -> Result<Option<Self>> {
        let size = plan.tasks[0].motif.size();
        let mut rows = Vec::new();
        let is_all = each_copy(&plan, &mut |copy| {
            rows.extend_from_slice(copy);
            Ok(rows.len() < most_copies * size)
        })?;
        let more_after = (!is_all).then(|| Prefix::of(&rows, size));
        // A listing gives a hub's copies in a row, and none of those combine.
        if plan.has_hubs() {
            let mut copies: Vec<&[u32]> = rows.chunks(size).collect();
            copies.sort_by_cached_key(|copy| copy.iter().fold(0, |hash, v| xxh3_64_with_seed(&v.to_le_bytes(), hash)));
            rows = copies.concat();
        }
        Ok((!rows.is_empty()).then_some(Self { plan, rows, more_after }))
    }
}

pub(super) struct Combinations<'a> {
    plan: &'a Plan,
    task: &'a Task,
    /// For each kind.
    caches: Vec<CachedCopies>,
    assembly: Assembly<'a>,
}

impl<'a> Combinations<'a> {
    /// `None` if some component has no copy.
    pub(super) fn new(plan: &'a Plan, task: &'a Task) -> Result<Option<Self>> {
        let budget = plan.control.memory_budget().unwrap_or(u64::MAX);
        let numbers = plan.control.thresholds.cached_numbers.min(budget / BUDGET_BYTES_PER_NUMBER);
        let most_copies = (numbers / task.motif.size() as u64).max(1) as usize;
        let mut caches = Vec::new();
        for kind in &task.parts.kinds {
            let Some(cache) = CachedCopies::new(plan.for_component(&kind.motif, task)?, most_copies)? else {
                return Ok(None);
            };
            caches.push(cache);
        }
        Ok(Some(Self { plan, task, caches, assembly: Assembly::new(plan, task)? }))
    }

    /// Whether enough of a fixed sample of combinations are copies, so that trying them all costs little for each.
    pub(super) fn are_often_copies(&mut self) -> Result<bool> {
        // The copies beyond a cache cannot be shuffled, so a hub's would come in a row.
        if self.plan.has_hubs() && self.caches.iter().any(|cache| cache.more_after.is_some()) {
            return Ok(false);
        }
        let kinds = self.task.parts.kinds.iter().zip(&self.caches);
        let places = kinds.flat_map(|(kind, cache)| kind.places.iter().map(move |place| (place, &cache.rows)));
        let mut copies = 0;
        for attempt in 0..SAMPLE_COPIES * self.plan.control.thresholds.tries_per_copy {
            let components = places.clone().map(|(place, rows)| {
                let hash = xxh3_64_with_seed(&place[0].to_le_bytes(), attempt.into());
                let index = (hash % (rows.len() / place.len()) as u64) as usize;
                (place, &rows[index * place.len()..][..place.len()])
            });
            copies += u32::from(self.assembly.combines(components)?);
        }
        Ok(copies >= SAMPLE_COPIES)
    }

    /// Returns false if `on_row` did.
    pub(super) fn list(&mut self, on_row: OnRow) -> Result<bool> {
        // The most plentiful kind goes innermost, where a step costs least.
        let mut kinds: Vec<_> = self.task.parts.kinds.iter().zip(&self.caches).collect();
        kinds.sort_by_key(|(kind, cache)| cache.rows.len() / kind.motif.size());
        let mut levels = Vec::new();
        for (kind, cache) in kinds {
            let places = kind.places.iter().enumerate().rev();
            levels.extend(places.map(|(later, place)| Level { cache, place, later: later as u64 }));
        }
        let mut loops =
            NestedLoops { control: &self.plan.control, levels: &levels, assembly: &mut self.assembly, tries: 0 };
        loops.descend(0, Bound::None, on_row)
    }
}

/// One component.
#[derive(Clone, Copy)]
struct Level<'a> {
    cache: &'a CachedCopies,
    place: &'a [u32],
    /// How many components of its kind come after it.
    later: u64,
}

/// Which copies of its kind a component may take: those that come before the one that its predecessor has.
#[derive(Clone, Copy)]
enum Bound {
    Cached(u64),
    /// The listing up to there, which a second one must repeat.
    Listed(Prefix),
    None,
}

/// One loop for each component.
struct NestedLoops<'a, 'b> {
    control: &'a Control,
    levels: &'a [Level<'a>],
    assembly: &'a mut Assembly<'b>,
    tries: u64,
}

impl NestedLoops<'_, '_> {
    /// Tries the copies below `bound` for one component. Components of one kind take falling indices, so that each
    /// combination comes once. The depth is the pattern's number of components.
    fn descend(&mut self, level: usize, bound: Bound, on_row: OnRow) -> Result<bool> {
        let Level { cache, place, later } = self.levels[level];
        let size = place.len();
        let cached = if let Bound::Cached(index) = bound { index } else { (cache.rows.len() / size) as u64 };
        for index in later..cached {
            if !self.try_copy(level, Bound::Cached(index), &cache.rows[index as usize * size..][..size], on_row)? {
                return Ok(false);
            }
        }
        let (start, end) = match (cache.more_after, bound) {
            (Some(start), Bound::None) => (start, None),
            (Some(start), Bound::Listed(end)) if end != start => (start, Some(end)),
            _ => return Ok(true),
        };
        let mut listed = Prefix::default();
        let mut is_wanted = true;
        each_copy(&cache.plan, &mut |copy| {
            if listed.skip(start, copy, size).ok_or_else(another_order)?.is_empty() {
                return Ok(true);
            }
            is_wanted = listed.rows < later || self.try_copy(level, Bound::Listed(listed), copy, on_row)?;
            listed.extend(copy, size);
            Ok(is_wanted && end.is_none_or(|end| listed.rows < end.rows))
        })?;
        if is_wanted && (listed.rows < start.rows || end.is_some_and(|end| listed != end)) {
            return Err(another_order());
        }
        Ok(is_wanted)
    }

    #[inline]
    fn try_copy(&mut self, level: usize, before: Bound, copy: &[u32], on_row: OnRow) -> Result<bool> {
        let Level { place, later, .. } = self.levels[level];
        self.tries += 1;
        if self.tries.is_multiple_of(TRIES_BETWEEN_CHECKS) {
            self.control.check()?;
        }
        if !self.assembly.place(place, copy) {
            return Ok(true);
        }
        if level + 1 == self.levels.len() {
            return if self.assembly.is_copy()? { on_row(&self.assembly.row) } else { Ok(true) };
        }
        self.assembly.block(copy, 1);
        let is_wanted = self.descend(level + 1, if later > 0 { before } else { Bound::None }, on_row);
        self.assembly.block(copy, -1);
        is_wanted
    }
}
