//! Copies of a disconnected pattern as combinations of its components' copies.
//!
//! In a large host most combinations are disjoint, so trying them all costs little for each copy. A sample tells
//! beforehand whether that holds; where it does not, the DP lists them in strips.

use num_bigint::BigUint;
use num_traits::Zero;
use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::finding::keep_first;
use super::listing::{Emit, another_order};
use super::plan::Plan;
use super::prefix::Prefix;
use super::task::{Engine, Task};
use crate::graph::Graph;
use crate::pattern::symmetry::{Labelled, isomorphism};
use crate::support::{Control, Error, Result};
use crate::window::Window;

/// Combinations are tried when at least one in this many is a copy.
pub(super) const TRIES_PER_COPY: u32 = if cfg!(test) { 3 } else { 24 };
/// The first copies of the components are kept, up to this many numbers. Later ones are listed again when needed.
const KEPT_NUMBERS: u64 = if cfg!(test) { 60 } else { 1 << 24 };
const GREEDY_COPIES: usize = 4096;
const GREEDY_TRIES: u64 = 1 << 20;

/// The copies of one kind of component.
struct Stock {
    plan: Plan,
    kept: Vec<u32>,
    /// The kept copies as they were listed, if there may be more.
    more_after: Option<Prefix>,
}

/// Which copies of a stock a component may take: those that come before the one that its predecessor has.
#[derive(Clone, Copy)]
enum Bound {
    Kept(u64),
    /// The listing up to there, which a second one must repeat.
    Listed(Prefix),
    None,
}

/// Components placed so far, and what they rule out.
pub(super) struct Assembly<'a> {
    task: &'a Task,
    /// The whole host, if edges or colours matter.
    host: Option<Window>,
    /// For each host vertex, how many placed vertices are it or, if induced, next to it.
    blocked: Vec<u16>,
    pub(super) row: Vec<u32>,
}

impl<'a> Assembly<'a> {
    pub(super) fn new(plan: &Plan, task: &'a Task) -> Result<Self> {
        let needs_host = task.motif.induced || task.motif.colours > 0;
        let host = needs_host.then(|| plan.read_whole(0)).transpose()?;
        Ok(Self { task, host, blocked: vec![0; plan.store().vertex_count() as usize], row: vec![0; task.motif.size()] })
    }

    /// Writes `copy` into the row at `place`, unless it touches a blocking one.
    #[inline]
    fn place(&mut self, place: &[u32], copy: &[u32]) -> bool {
        let is_free = copy.iter().all(|&v| self.blocked[v as usize] == 0);
        if is_free {
            place.iter().zip(copy).for_each(|(&p, &v)| self.row[p as usize] = v);
        }
        is_free
    }

    fn block(&mut self, copy: &[u32], change: i16) {
        let edges: Option<&Graph> = self.host.as_ref().filter(|_| self.task.motif.induced).map(|host| &host.map.graph);
        for &v in copy {
            for &u in edges.map_or(&[][..], |graph| graph.neighbours(v)).iter().chain([&v]) {
                self.blocked[u as usize] = self.blocked[u as usize].wrapping_add_signed(change);
            }
        }
    }

    /// Whether one copy for each component, with its place, makes a copy of the pattern, which is then the row.
    pub(super) fn combines<'b>(&mut self, components: impl Iterator<Item = (&'b Vec<u32>, &'b [u32])> + Clone) -> bool {
        let mut fits = true;
        for (place, copy) in components.clone() {
            fits &= self.place(place, copy);
            self.block(copy, 1);
        }
        components.for_each(|(_, copy)| self.block(copy, -1));
        fits && self.has_all_colours()
    }

    /// Whether enough of a fixed sample of combinations are copies.
    fn combines_often(&mut self, stocks: &[Stock]) -> bool {
        const WANTED: u32 = 16;
        let kinds = self.task.parts.kinds.iter().zip(stocks);
        let is_copy = |&attempt: &u32| {
            let components =
                kinds.clone().flat_map(|(kind, stock)| kind.places.iter().map(move |place| (place, stock)));
            self.combines(components.map(|(place, stock)| {
                let index = xxh3_64_with_seed(&place[0].to_le_bytes(), attempt.into())
                    % (stock.kept.len() / place.len()) as u64;
                (place, &stock.kept[index as usize * place.len()..][..place.len()])
            }))
        };
        (0..WANTED * TRIES_PER_COPY).filter(is_copy).count() >= WANTED as usize
    }

    fn has_all_colours(&self) -> bool {
        let meets = |host: &Window, colour: u32| self.row.iter().any(|&v| host.vertex_labels[v as usize] == colour);
        self.host.as_ref().is_none_or(|host| (0..self.task.motif.colours).all(|colour| meets(host, colour)))
    }
}

struct Nest<'a> {
    control: &'a Control,
    stocks: &'a [Stock],
    /// For each component: its kind, its place, and how many of its kind come after it.
    levels: &'a [(usize, &'a [u32], u64)],
    assembly: Assembly<'a>,
    tries: u64,
}

impl Plan {
    /// One plan for each kind of component.
    pub(super) fn component_plans(&self, task: &Task) -> Result<Vec<Self>> {
        task.parts.kinds.iter().map(|kind| self.for_motif(&kind.motif, task)).collect()
    }

    pub(super) fn list_disconnected(&self, query: usize, emit: Emit) -> Result<bool> {
        let task = &self.tasks[query];
        if kinds_overlap(task) {
            return self.list_in_strips(task, emit);
        }
        let numbers = KEPT_NUMBERS.min(self.control.memory_budget().unwrap_or(u64::MAX) / 32);
        let Some(stocks) = self.stocks(task, (numbers / task.motif.size() as u64).max(1) as usize)? else {
            return Ok(true);
        };
        let mut assembly = Assembly::new(self, task)?;
        let is_unshuffled = self.has_hubs() && stocks.iter().any(|stock| stock.more_after.is_some());
        if task.engine == Engine::Search || (!is_unshuffled && assembly.combines_often(&stocks)) {
            return self.nest(task, &stocks, assembly, u64::MAX, emit);
        }
        let copies = self.series(query..query + 1)?[0].count()?;
        if copies.is_zero() {
            return Ok(true);
        }
        let mut rows = 0u64;
        let is_whole = self.list_in_strips(task, &mut |row| emit(row).inspect(|_| rows += 1))?;
        if is_whole && BigUint::from(rows) != copies {
            return Err(Error::internal(format!("{rows} copies were listed, but {copies} were counted")));
        }
        Ok(is_whole)
    }

    /// A copy made of the components' first few copies, if one turns up soon.
    pub(super) fn find_greedily(&self, query: usize) -> Result<Option<Vec<u32>>> {
        let (task, mut found) = (&self.tasks[query], None);
        if let Some(mut stocks) = self.stocks(task, GREEDY_COPIES)? {
            stocks.iter_mut().for_each(|stock| stock.more_after = None);
            let mut keep = |row: &[u32]| Ok(keep_first(&mut found, row, 0));
            self.nest(task, &stocks, Assembly::new(self, task)?, GREEDY_TRIES, &mut keep)?;
        }
        Ok(found)
    }

    /// The first `keep` copies of each kind. `None` if a kind has none.
    fn stocks(&self, task: &Task, keep: usize) -> Result<Option<Vec<Stock>>> {
        let mut stocks = Vec::new();
        for plan in self.component_plans(task)? {
            let mut kept = Vec::new();
            let is_all = plan.each(0, &mut |copy| {
                kept.extend_from_slice(copy);
                Ok(kept.len() < keep * copy.len())
            })?;
            if kept.is_empty() {
                return Ok(None);
            }
            let more_after = (!is_all).then(|| Prefix::of(&kept, plan.tasks[0].motif.size()));
            // A listing gives a hub's copies in a row, and none of those combine.
            if self.has_hubs() {
                let mut copies: Vec<&[u32]> = kept.chunks(plan.tasks[0].motif.size()).collect();
                copies.sort_by_cached_key(|copy| {
                    copy.iter().fold(0, |hash, v| xxh3_64_with_seed(&v.to_le_bytes(), hash))
                });
                kept = copies.concat();
            }
            stocks.push(Stock { plan, kept, more_after });
        }
        Ok(Some(stocks))
    }

    fn nest<'a>(
        &self,
        task: &'a Task,
        stocks: &'a [Stock],
        assembly: Assembly<'a>,
        tries: u64,
        emit: Emit,
    ) -> Result<bool> {
        // The most plentiful kind goes innermost, where a step costs least.
        let mut kinds: Vec<_> = task.parts.kinds.iter().enumerate().collect();
        kinds.sort_by_key(|&(at, kind)| stocks[at].kept.len() / kind.motif.size());
        let mut levels = Vec::new();
        for (at, kind) in kinds {
            levels.extend(kind.places.iter().enumerate().rev().map(|(later, place)| (at, &place[..], later as u64)));
        }
        Nest { control: &self.control, stocks, levels: &levels, assembly, tries }.descend(0, Bound::None, emit)
    }
}

impl Nest<'_> {
    /// Tries the copies below `bound` for one component. Components of one kind take falling indices, so that each
    /// combination comes once. The depth is the pattern's number of components.
    fn descend(&mut self, level: usize, bound: Bound, emit: Emit) -> Result<bool> {
        let (kind, place, later) = self.levels[level];
        let (stock, width) = (&self.stocks[kind], place.len());
        let kept = if let Bound::Kept(index) = bound { index } else { (stock.kept.len() / width) as u64 };
        for index in later..kept {
            if !self.try_copy(level, Bound::Kept(index), &stock.kept[index as usize * width..][..width], emit)? {
                return Ok(false);
            }
        }
        let (start, end) = match (stock.more_after, bound) {
            (Some(start), Bound::None) => (start, None),
            (Some(start), Bound::Listed(end)) if end != start => (start, Some(end)),
            _ => return Ok(true),
        };
        let (mut listed, mut wanted) = (Prefix::default(), true);
        stock.plan.each(0, &mut |copy| {
            if listed.skip(start, copy, width).ok_or_else(another_order)?.is_empty() {
                return Ok(true);
            }
            wanted = listed.rows < later || self.try_copy(level, Bound::Listed(listed), copy, emit)?;
            listed.extend(copy, width);
            Ok(wanted && end.is_none_or(|end| listed.rows < end.rows))
        })?;
        if wanted && (listed.rows < start.rows || end.is_some_and(|end| listed != end)) {
            return Err(another_order());
        }
        Ok(wanted)
    }

    #[inline]
    fn try_copy(&mut self, level: usize, before: Bound, copy: &[u32], emit: Emit) -> Result<bool> {
        let (_, place, later) = self.levels[level];
        self.tries -= 1;
        if self.tries.is_multiple_of(1 << 16) {
            self.control.check()?;
            if self.tries == 0 {
                return Ok(false);
            }
        }
        if !self.assembly.place(place, copy) {
            return Ok(true);
        }
        if level + 1 == self.levels.len() {
            return if self.assembly.has_all_colours() { emit(&self.assembly.row) } else { Ok(true) };
        }
        self.assembly.block(copy, 1);
        let wanted = self.descend(level + 1, if later > 0 { before } else { Bound::None }, emit);
        self.assembly.block(copy, -1);
        wanted
    }
}

/// Whether wildcards may let one subgraph be a copy of two kinds, so that combinations would repeat a copy.
pub(super) fn kinds_overlap(task: &Task) -> bool {
    let kinds = &task.parts.kinds;
    let bare = |at: usize| Labelled::plain(&kinds[at].motif.graph);
    task.motif.has_wildcards() && (0..kinds.len()).any(|a| (0..a).any(|b| isomorphism(bare(a), bare(b)).is_some()))
}
